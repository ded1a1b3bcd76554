//! The lines of two programs that match.

use std::cmp::Reverse;
use std::ops::Range;

use super::corpus::{AuthorCode, ComparedFile};
use super::document::{Fingerprint, Fingerprints};
use super::lexer::{self, Syntax};
use super::{Lines, Passage};

/// A passage goes on across an edit of up to this many tokens.
const GAP: usize = 24;
/// The longest this many are kept.
const MOST_PASSAGES: usize = 12;

pub fn between(
    a: (&AuthorCode, &Fingerprints),
    b: (&AuthorCode, &Fingerprints),
    syntax: &'static Syntax,
) -> Vec<Passage> {
    let mut spans = matching_spans(a.1, b.1);
    spans.sort_by_key(|(ours, _)| Reverse(ours.len()));
    // An idiom that also stands elsewhere is shown once, in the longest passage that has it.
    let mut kept: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    for (ours, theirs) in spans {
        let is_shown = kept.iter().any(|(a, b)| mostly_in(&ours, a) || mostly_in(&theirs, b));
        if !is_shown && kept.len() < MOST_PASSAGES {
            kept.push((ours, theirs));
        }
    }
    kept.sort_by_key(|(ours, _)| ours.start);
    let (ours, theirs) = (places(a.0, syntax), places(b.0, syntax));
    let passage = |(a, b): (Range<usize>, Range<usize>)| {
        Some(Passage { a: lines(&ours[a])?, b: lines(&theirs[b])? })
    };
    kept.into_iter().filter_map(passage).collect()
}

fn mostly_in(span: &Range<usize>, other: &Range<usize>) -> bool {
    2 * span.end.min(other.end).saturating_sub(span.start.max(other.start)) > span.len()
}

/// Chains the shared prints, in the order of `a`, for as long as they follow each other in `b` too.
fn matching_spans(a: &Fingerprints, b: &Fingerprints) -> Vec<(Range<usize>, Range<usize>)> {
    let mut shared: Vec<&Fingerprint> = a.shared_with(b).collect();
    shared.sort_unstable_by_key(|print| print.start);
    let mut spans: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    for print in shared {
        let first_from = |start: usize| {
            let place = b
                .prints
                .partition_point(|other| (other.hash, other.span().start) < (print.hash, start));
            b.prints.get(place).filter(|other| other.hash == print.hash).map(Fingerprint::span)
        };
        let ours = print.span();
        let open = spans.iter_mut().rev().take(4).filter(|(a, _)| ours.start <= a.end + GAP);
        let continued = open.filter_map(|chain| {
            let theirs = first_from(chain.1.end - ours.len() + 1)?;
            (theirs.start <= chain.1.end + GAP).then_some((chain, theirs))
        });
        match continued.max_by_key(|(chain, _)| chain.0.len()) {
            Some((chain, theirs)) => (chain.0.end, chain.1.end) = (ours.end, theirs.end),
            None => spans.extend(first_from(0).map(|theirs| (ours, theirs))),
        }
    }
    spans
}

/// The file and the line of each token.
fn places<'a>(work: &'a AuthorCode, syntax: &'static Syntax) -> Vec<(&'a ComparedFile, usize)> {
    let of_file = |source: &'a ComparedFile| {
        lexer::tokens(source.text.as_bytes(), syntax)
            .into_iter()
            .map(move |token| (source, token.line))
    };
    work.written_in(syntax).flat_map(of_file).collect()
}

/// A span that crosses files is shown in the one that holds most of it.
fn lines(tokens: &[(&ComparedFile, usize)]) -> Option<Lines> {
    let part = tokens.chunk_by(|a, b| std::ptr::eq(a.0, b.0)).max_by_key(|part| part.len())?;
    let (&(source, first_line), &(_, last_line)) = (part.first()?, part.last()?);
    Some(Lines { file: source.path.clone(), first_line, last_line, source: source.text.clone() })
}
