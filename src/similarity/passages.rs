//! The lines of two programs that match.

use std::cmp::Reverse;
use std::ops::Range;

use super::corpus::{AuthorCode, ComparedFile};
use super::document::{Fingerprints, HashedRun};
use super::vocabulary::Vocabulary;
use super::{Lines, Passage};

/// A passage goes on across an edit of up to this many tokens.
const GAP: usize = 24;
/// The longest this many are kept.
const MOST_PASSAGES: usize = 12;

pub fn between(
    a: (&AuthorCode, &Fingerprints),
    b: (&AuthorCode, &Fingerprints),
    vocabulary: &'static Vocabulary,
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
    let [ours, theirs] = [a.0, b.0].map(|work| work.written_in(vocabulary).collect::<Vec<_>>());
    let passage = |in_a: &[(u32, u32)], in_b: &[(u32, u32)]| {
        Some(Passage { a: lines(&ours, in_a)?, b: lines(&theirs, in_b)? })
    };
    let code = kept.into_iter().filter_map(|(x, y)| passage(&a.1.places[x], &b.1.places[y]));
    let mut passages: Vec<Passage> = code.collect();
    let remarks = a.1.remarks_in(b.1).filter_map(|both| {
        let [x, y] = both.map(|remark| (remark.file, remark.phrase.line));
        passage(&[x], &[y])
    });
    for remark in remarks {
        let shows_it = |Passage { a, .. }: &Passage| {
            a.file == remark.a.file && (a.first_line..=a.last_line).contains(&remark.a.first_line)
        };
        if passages.len() < MOST_PASSAGES && !passages.iter().any(shows_it) {
            passages.push(remark);
        }
    }
    passages.sort_by(|x, y| (&x.a.file, x.a.first_line).cmp(&(&y.a.file, y.a.first_line)));
    passages
}

fn mostly_in(span: &Range<usize>, other: &Range<usize>) -> bool {
    2 * span.end.min(other.end).saturating_sub(span.start.max(other.start)) > span.len()
}

/// Chains the shared prints, in the order of `a`, for as long as they follow each other in `b` too.
fn matching_spans(a: &Fingerprints, b: &Fingerprints) -> Vec<(Range<usize>, Range<usize>)> {
    let mut shared: Vec<&HashedRun> = a.shared_with(b).collect();
    shared.sort_unstable_by_key(|print| print.start);
    let mut spans: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    for print in shared {
        let first_from = |start: usize| {
            let place = b
                .prints
                .partition_point(|other| (other.hash, other.span().start) < (print.hash, start));
            b.prints.get(place).filter(|other| other.hash == print.hash).map(HashedRun::span)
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

/// A span that crosses files is shown in the one that holds most of it.
fn lines(files: &[&ComparedFile], places: &[(u32, u32)]) -> Option<Lines> {
    let part = places.chunk_by(|a, b| a.0 == b.0).max_by_key(|part| part.len())?;
    let (&(file, first), &(_, last)) = (part.first()?, part.last()?);
    let ComparedFile { path, text } = files[file as usize];
    let (first_line, last_line) = (first as usize, last as usize);
    Some(Lines { file: path.clone(), first_line, last_line, source: text.clone() })
}
