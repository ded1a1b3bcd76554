//! One program's fingerprints, and how much of it another program covers.

use std::collections::HashSet;
use std::ops::Range;

use super::corpus::AuthorCode;
use super::runs::{self, RUN, RunToken};
use super::tokens::{self, Phrase, Symbol, Token};
use super::vocabulary::Vocabulary;

/// A run of tokens within one section.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HashedRun {
    pub hash: u64,
    /// Its first token.
    pub start: u32,
    /// What it says to share it, from 0 to 1.
    pub weight: f32,
}

impl HashedRun {
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.start as usize + RUN
    }
}

/// A function, or what stands between two.
pub struct Section {
    pub tokens: Range<usize>,
    /// Whether it is a function that a whole program never calls.
    pub is_spare: bool,
}

/// A string or a comment that may be its author's own.
pub struct OwnPhrase {
    pub phrase: Phrase,
    pub file: u32,
    /// What it says to share it, from 0 to 1.
    pub weight: f32,
}

/// The files of one work that have one vocabulary, end to end and without their idle code.
#[derive(Default)]
pub struct Fingerprints {
    pub shapes: Vec<RunToken>,
    /// The file and the line of each token.
    pub places: Vec<(u32, u32)>,
    pub sections: Vec<Section>,
    /// Sorted by hash, then by place. None lies wholly in starter code.
    pub prints: Vec<HashedRun>,
    /// What each token counts for, from 0 to 1. Starter code counts for nothing.
    pub weights: Vec<f32>,
    /// How unexpected each token is after those before it, in bits.
    pub surprises: Vec<f32>,
    /// Sorted by hash, and distinct.
    pub remarks: Vec<OwnPhrase>,
    /// What could not be parsed.
    pub notes: Vec<String>,
}

/// The hashes of the runs and phrases that students were given.
pub fn given(works: &[AuthorCode], vocabulary: &'static Vocabulary) -> HashSet<u64> {
    let mut hashes = HashSet::new();
    for file in works.iter().flat_map(|work| work.written_in(vocabulary)) {
        let reading = tokens::read(&file.text, vocabulary);
        hashes.extend(reading.phrases.iter().map(|phrase| phrase.hash));
        // What is idle in starter code may be waiting for the student's part.
        for with_idle in [true, false] {
            let kept = reading.tokens.iter().filter(|token| with_idle || !token.is_idle);
            let symbols: Vec<Symbol> = kept.map(|token| token.symbol).collect();
            hashes.extend(runs::shapes(&symbols).windows(RUN).map(runs::hash));
        }
    }
    hashes
}

impl Fingerprints {
    pub fn new(work: &AuthorCode, vocabulary: &'static Vocabulary, given: &HashSet<u64>) -> Self {
        let (mut new, mut tokens) = (Self::default(), Vec::new());
        for (file, source) in (0..).zip(work.written_in(vocabulary)) {
            let mut reading = tokens::read(&source.text, vocabulary);
            reading.tokens.retain(|token| !token.is_idle);
            new.places.extend(reading.tokens.iter().map(|token| (file, token.line)));
            tokens.append(&mut reading.tokens);
            let own = reading.phrases.into_iter().filter(|phrase| !given.contains(&phrase.hash));
            new.remarks.extend(own.map(|phrase| OwnPhrase { phrase, file, weight: 0.0 }));
            new.notes.extend(reading.unparsed.map(|limit| {
                format!("{} {limit}, so some of it is compared as bare words", source.path)
            }));
        }
        new.remarks.sort_by_key(|remark| remark.phrase.hash);
        new.remarks.dedup_by_key(|remark| remark.phrase.hash);
        new.sections = sections(&tokens);
        new.shapes = runs::shapes(&tokens.iter().map(|token| token.symbol).collect::<Vec<_>>());
        new.weights = vec![1.0; tokens.len()];
        for Section { tokens, .. } in &new.sections {
            let runs = (tokens.start as u32..).zip(new.shapes[tokens.clone()].windows(RUN));
            let print = |(start, run)| HashedRun { hash: runs::hash(run), start, weight: 1.0 };
            new.prints.extend(runs.map(print));
        }
        for print in new.prints.iter().filter(|print| given.contains(&print.hash)) {
            new.weights[print.span()].fill(0.0);
        }
        new.prints.retain(|print| new.weights[print.span()].contains(&1.0));
        new.prints.sort_unstable_by_key(|print| (print.hash, print.start));
        new
    }

    /// Gives each print its weight, and each token the mean of the prints that it lies in. A print
    /// of no weight takes its tokens out altogether, as starter code does.
    pub fn weigh(&mut self, weight_of: impl Fn(u64) -> f32) {
        let mut sums = vec![(0.0, 0.0f32); self.weights.len()];
        for print in &mut self.prints {
            print.weight = weight_of(print.hash);
            if print.weight == 0.0 {
                self.weights[print.span()].fill(0.0);
            }
            for (sum, count) in &mut sums[print.span()] {
                (*sum, *count) = (*sum + print.weight, *count + 1.0);
            }
        }
        for (weight, (sum, count)) in self.weights.iter_mut().zip(sums) {
            *weight *= sum / count.max(1.0);
        }
        let counts =
            |print: &HashedRun| self.weights[print.span()].iter().any(|&weight| weight > 0.0);
        self.prints.retain(counts);
    }

    /// For each token, the hash of up to `length` tokens before it in its section, and the hash of
    /// those with the token itself.
    pub fn contexts(&self, length: usize) -> impl Iterator<Item = [u64; 2]> {
        self.sections.iter().flat_map(move |section| {
            let shapes = &self.shapes[section.tokens.clone()];
            (0..shapes.len()).map(move |at| {
                [at, at + 1].map(|end| runs::hash(&shapes[at.saturating_sub(length)..end]))
            })
        })
    }

    /// The prints that `other` has too.
    pub fn shared_with<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a HashedRun> {
        let mut theirs = other.prints.iter().map(|print| print.hash).peekable();
        self.prints.iter().filter(move |print| {
            while theirs.next_if(|&hash| hash < print.hash).is_some() {}
            theirs.peek() == Some(&print.hash)
        })
    }

    /// The remarks that both have, where sharing them says something.
    pub fn remarks_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = [&'a OwnPhrase; 2]> {
        self.remarks.iter().filter(|remark| remark.weight > 0.0).filter_map(|ours| {
            let at = other.remarks.binary_search_by_key(&ours.phrase.hash, |it| it.phrase.hash);
            Some([ours, &other.remarks[at.ok()?]])
        })
    }

    /// How much of each token's weight `other` accounts for. Sharing a common run earns little,
    /// even where the token also lies in a rare one.
    pub fn covered_by(&self, other: &Self) -> Vec<f32> {
        let mut covered = vec![0.0f32; self.weights.len()];
        for print in self.shared_with(other) {
            for (cover, weight) in covered[print.span()].iter_mut().zip(&self.weights[print.span()])
            {
                *cover = cover.max(print.weight.min(*weight));
            }
        }
        covered
    }

    pub fn total(&self) -> f32 {
        self.weights.iter().sum()
    }
}

fn sections(tokens: &[Token]) -> Vec<Section> {
    let main = tokens::hash("main");
    let functions: HashSet<u64> = tokens.iter().filter_map(|token| token.function).collect();
    let (mut called, mut is_whole) = (HashSet::from([main]), functions.contains(&main));
    for token in tokens {
        let (Symbol::Name(name) | Symbol::Fixed(name)) = token.symbol;
        if token.function != Some(name) && functions.contains(&name) {
            called.insert(name);
            // A script calls its functions from outside them.
            is_whole |= token.function.is_none();
        }
    }
    let mut end = 0;
    let section = |tokens: &[Token]| {
        end += tokens.len();
        let is_spare = is_whole && tokens[0].function.is_some_and(|name| !called.contains(&name));
        Section { tokens: end - tokens.len()..end, is_spare }
    };
    tokens.chunk_by(|a, b| a.function == b.function).map(section).collect()
}
