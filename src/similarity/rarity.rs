//! What sharing a fingerprint says: the more authors wrote it, the less.
//!
//! Copies would make their own code look common, so submissions that are nearly the same count as
//! one author. What tells such a ring from students who were all given the same code is that one of
//! each two has no stretch of its own.

use std::collections::HashMap;

use super::document::Fingerprints;
use super::index::Index;
use crate::common::parallel;

/// Tokens in a row that show that a program is more than a lightly edited copy.
const STRETCH_OF_ITS_OWN: usize = 16;
/// The least share of each of two programs that the other covers, if they have one author.
const NEARLY_THE_SAME: f32 = 0.7;
/// A larger ring that is also most of the class is taken for code that everyone was given.
const LARGEST_MAJORITY_RING: usize = 8;
/// A token's surprise is judged by what other authors wrote after the same so many tokens.
const CONTEXT: usize = 12;
/// The chance of a token where the class says nothing.
const PRIOR: f32 = 0.75;
/// The prior has the say of this many authors.
const IMAGINED_AUTHORS: f32 = 2.0;
/// A phrase that more authors than this have besides a pair, or a tenth of the class, is not rare.
const MOST_OTHERS: f32 = 3.0;
/// With this many other authors who lack it, a phrase has half its weight.
const HALF_TRUSTED: f32 = 10.0;

pub struct Rarity {
    /// By the place of the hash in the index.
    weights: Vec<f32>,
    contexts: AuthorCounts,
    phrases: AuthorCounts,
    /// How many authors the class has.
    authors: usize,
    /// The size of the ring that was taken for given code, if there is one.
    pub crowd: Option<usize>,
}

impl Rarity {
    pub fn new(documents: &[Fingerprints], index: &Index, threads: usize) -> Self {
        let mut authors = rings(documents, index, threads);
        let mut sizes = vec![0; documents.len()];
        authors.iter().for_each(|&author| sizes[author] += 1);
        let crowd =
            sizes.iter().position(|&size| size > LARGEST_MAJORITY_RING.max(documents.len() / 2));
        for (number, author) in authors.iter_mut().enumerate() {
            if Some(*author) == crowd {
                *author = number;
            }
        }
        let class =
            authors.iter().enumerate().filter(|&(number, &author)| number == author).count();

        let mut counted_in = vec![usize::MAX; documents.len()];
        let weigh = |(place, holders): (usize, &[u32])| {
            let is_new = |&&holder: &&u32| {
                std::mem::replace(&mut counted_in[authors[holder as usize]], place) != place
            };
            weight(holders.len(), holders.iter().filter(is_new).count(), class)
        };
        let mut by_author: Vec<(usize, &Fingerprints)> =
            authors.iter().copied().zip(documents).collect();
        by_author.sort_by_key(|&(author, _)| author);
        let (mut contexts, mut phrases) = (AuthorCounts::default(), AuthorCounts::default());
        for (author, document) in by_author {
            document.contexts(CONTEXT).for_each(|[before, with]| {
                contexts.add(before, author);
                contexts.add(with, author);
            });
            document.remarks.iter().for_each(|remark| phrases.add(remark.phrase.hash, author));
        }
        Self {
            weights: index.groups().enumerate().map(weigh).collect(),
            contexts,
            phrases,
            authors: class,
            crowd: crowd.map(|ring| sizes[ring]),
        }
    }

    /// Sets the weights and the surprises of `document`.
    pub fn weigh(&self, document: &mut Fingerprints, index: &Index) {
        document.weigh(|hash| index.find(hash).map_or(1.0, |place| self.weights[place]));
        let surprise = |hashes: [u64; 2]| {
            let [could, did] = hashes.map(|hash| self.contexts.besides_a_pair(hash));
            ((could + IMAGINED_AUTHORS) / (did + IMAGINED_AUTHORS * PRIOR)).log2().max(0.0)
        };
        document.surprises = document.contexts(CONTEXT).map(surprise).collect();
        // Only a class can show that a wording is rare: two students may have it from the handout.
        let witnesses = self.authors.saturating_sub(2) as f32;
        let trust = witnesses / (witnesses + HALF_TRUSTED);
        for remark in &mut document.remarks {
            let others = self.phrases.besides_a_pair(remark.phrase.hash);
            let is_rare = others <= MOST_OTHERS.min(witnesses / 10.0);
            remark.weight = if is_rare { trust / (1.0 + others) } else { 0.0 };
        }
    }
}

/// How many authors have each hash, and the last of them.
#[derive(Default)]
struct AuthorCounts(HashMap<u64, (u32, usize)>);

impl AuthorCounts {
    /// Each author's hashes must come together.
    fn add(&mut self, hash: u64, author: usize) {
        let (count, last) = self.0.entry(hash).or_insert((1, author));
        *count += u32::from(std::mem::replace(last, author) != author);
    }

    fn besides_a_pair(&self, hash: u64) -> f32 {
        self.0.get(&hash).map_or(0, |(count, _)| count.saturating_sub(2)) as f32
    }
}

/// For a print that `holders` submissions have, by `authors` of the `class`'s authors.
fn weight(holders: usize, authors: usize, class: usize) -> f32 {
    if holders > 2 && authors > 1 && 2 * authors > class {
        return 0.0;
    }
    // This many authors besides the pair halve it.
    let halving = (class as f32 / 10.0).max(3.0);
    halving / (halving + authors.saturating_sub(2) as f32)
}

/// For each document, the first of those that it is linked to by being nearly the same.
fn rings(documents: &[Fingerprints], index: &Index, threads: usize) -> Vec<usize> {
    let numbers: Vec<usize> = (0..documents.len()).collect();
    let links = parallel::map(&numbers, threads, |&number| {
        let mut near = index.neighbours(number, &documents[number], 0.25, 4);
        near.retain(|&other| nearly_the_same(&documents[number], &documents[other]));
        near
    });
    let mut parents = numbers.clone();
    for (number, near) in links.into_iter().enumerate() {
        for other in near {
            let (a, b) = (root(&mut parents, number), root(&mut parents, other));
            parents[a.max(b)] = a.min(b);
        }
    }
    numbers.into_iter().map(|number| root(&mut parents, number)).collect()
}

fn root(parents: &mut [usize], mut at: usize) -> usize {
    while parents[at] != at {
        parents[at] = parents[parents[at]];
        at = parents[at];
    }
    at
}

fn nearly_the_same(a: &Fingerprints, b: &Fingerprints) -> bool {
    let look = |one: &Fingerprints, other: &Fingerprints| {
        let covered = one.covered_by(other);
        let own: Vec<bool> =
            covered.iter().zip(&one.weights).map(|(cover, weight)| cover < weight).collect();
        let has_stretch = own.split(|own| !own).any(|run| run.len() >= STRETCH_OF_ITS_OWN);
        (covered.iter().sum::<f32>() >= NEARLY_THE_SAME * one.total(), has_stretch)
    };
    let ((a_is_covered, a_has_stretch), (b_is_covered, b_has_stretch)) = (look(a, b), look(b, a));
    a_is_covered && b_is_covered && !(a_has_stretch && b_has_stretch)
}
