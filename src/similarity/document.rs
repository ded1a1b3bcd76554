//! One program's fingerprints, and how much of it another program covers.

use std::collections::HashSet;
use std::ops::Range;

use super::corpus::AuthorCode;
use super::lexer::{self, Kind, Syntax};
use super::winnow::{self, RUN};

/// A run of tokens that winnowing kept.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fingerprint {
    pub hash: u64,
    /// Its first token.
    pub start: u32,
    /// What it says to share it, from 0 to 1.
    pub weight: f32,
}

impl Fingerprint {
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.start as usize + RUN
    }
}

/// The files of one work that are in one syntax, end to end.
pub struct Fingerprints {
    /// Sorted by hash, then by place. None lies wholly in starter code.
    pub prints: Vec<Fingerprint>,
    /// What each token counts for, from 0 to 1. Starter code counts for nothing.
    pub weights: Vec<f32>,
}

/// The hash of every run of tokens in a work, and the number of its tokens.
pub fn runs(work: &AuthorCode, syntax: &'static Syntax) -> (Vec<u64>, usize) {
    let tokens =
        work.written_in(syntax).flat_map(|file| lexer::tokens(file.text.as_bytes(), syntax));
    let kinds: Vec<Kind> = tokens.map(|token| token.kind).collect();
    (winnow::hashes(&kinds), kinds.len())
}

impl Fingerprints {
    pub fn new(work: &AuthorCode, syntax: &'static Syntax, given: &HashSet<u64>) -> Self {
        let (hashes, length) = runs(work, syntax);
        let mut weights = vec![1.0; length];
        for (start, _) in hashes.iter().enumerate().filter(|(_, hash)| given.contains(hash)) {
            weights[start..start + RUN].fill(0.0);
        }
        let print =
            |start: usize| Fingerprint { hash: hashes[start], start: start as u32, weight: 1.0 };
        let mut prints: Vec<Fingerprint> = winnow::winnow(&hashes).into_iter().map(print).collect();
        prints.retain(|print| weights[print.span()].contains(&1.0));
        prints.sort_unstable_by_key(|print| (print.hash, print.start));
        prints.shrink_to_fit();
        Self { prints, weights }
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
            |print: &Fingerprint| self.weights[print.span()].iter().any(|&weight| weight > 0.0);
        self.prints.retain(counts);
    }

    /// The prints that `other` has too.
    pub fn shared_with<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a Fingerprint> {
        let mut theirs = other.prints.iter().map(|print| print.hash).peekable();
        self.prints.iter().filter(move |print| {
            while theirs.next_if(|&hash| hash < print.hash).is_some() {}
            theirs.peek() == Some(&print.hash)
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
