//! What sharing a fingerprint says: the more authors wrote it, the less.
//!
//! Copies would make their own code look common, so submissions that are nearly the same count as
//! one author. What tells such a ring from students who were all given the same code is that one of
//! each two has no stretch of its own.

use super::document::Fingerprints;
use super::index::Index;
use crate::common::parallel;

/// Tokens in a row that show that a program is more than a lightly edited copy.
const STRETCH_OF_ITS_OWN: usize = 16;
/// The least share of each of two programs that the other covers, if they have one author.
const NEARLY_THE_SAME: f32 = 0.7;
/// A larger ring that is also most of the class is taken for code that everyone was given.
const LARGEST_MAJORITY_RING: usize = 8;

pub struct Rarity {
    /// By the place of the hash in the index.
    weights: Vec<f32>,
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
        Self {
            weights: index.groups().enumerate().map(weigh).collect(),
            crowd: crowd.map(|ring| sizes[ring]),
        }
    }

    pub fn weight_of(&self, index: &Index, hash: u64) -> f32 {
        index.find(hash).map_or(1.0, |place| self.weights[place])
    }
}

/// For a print that `holders` submissions have, by `authors` of the `class`'s authors.
fn weight(holders: usize, authors: usize, class: usize) -> f32 {
    if holders > 2 && authors > 1 && 2 * authors > class {
        return 0.0;
    }
    // This many authors besides the pair halve it.
    let halving = (class as f32 / 50.0).max(3.0);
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
