//! Which documents hold each fingerprint, so that not every pair needs comparing.

use super::document::Fingerprints;

/// How many holders are visited for one document. It keeps the work linear in the class's size.
const VISITS: usize = 12_000;

pub struct Index {
    /// Sorted and distinct.
    hashes: Vec<u64>,
    /// Where each hash's holders start, and then the end of the last.
    starts: Vec<u32>,
    holders: Vec<u32>,
    documents: usize,
}

impl Index {
    pub fn new(documents: &[Fingerprints]) -> Self {
        let mut held = Vec::with_capacity(documents.iter().map(|one| one.prints.len()).sum());
        for (number, document) in documents.iter().enumerate() {
            held.extend(document.prints.iter().map(|print| (print.hash, number as u32)));
        }
        held.sort_unstable();
        held.dedup();
        let (mut hashes, mut starts) = (Vec::new(), vec![0]);
        let mut holders = Vec::new();
        // A hash with one holder links nobody.
        for group in held.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
            hashes.push(group[0].0);
            holders.extend(group.iter().map(|&(_, holder)| holder));
            starts.push(holders.len() as u32);
        }
        Self { hashes, starts, holders, documents: documents.len() }
    }

    /// The place of `hash` among [`Self::groups`], if several documents hold it.
    pub fn find(&self, hash: u64) -> Option<usize> {
        self.hashes.binary_search(&hash).ok()
    }

    /// The holders of each shared hash.
    pub fn groups(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.hashes.len()).map(|place| self.group(place))
    }

    fn group(&self, place: usize) -> &[u32] {
        &self.holders[self.starts[place] as usize..self.starts[place + 1] as usize]
    }

    /// Up to `most` other documents that hold at least the `share` of the rarer prints of
    /// `document`, by weight; those that hold more come first.
    pub fn neighbours(
        &self,
        number: usize,
        document: &Fingerprints,
        share: f32,
        most: usize,
    ) -> Vec<usize> {
        let distinct = document.prints.chunk_by(|a, b| a.hash == b.hash).map(|same| same[0]);
        let mut groups: Vec<(&[u32], f32)> = distinct
            .map(|print| {
                (self.find(print.hash).map_or(&[][..], |place| self.group(place)), print.weight)
            })
            .collect();
        groups.sort_by_key(|(holders, _)| holders.len());
        let mut overlaps = vec![0.0f32; self.documents];
        let (mut visits, mut visited) = (0, 0.0);
        for (holders, weight) in groups {
            if visits >= VISITS {
                break;
            }
            holders.iter().for_each(|&holder| overlaps[holder as usize] += weight);
            (visits, visited) = (visits + holders.len(), visited + weight);
        }
        overlaps[number] = 0.0;
        let near = |&other: &usize| overlaps[other] > share * visited;
        let mut found: Vec<usize> = (0..self.documents).filter(near).collect();
        found.sort_by(|&a, &b| overlaps[b].total_cmp(&overlaps[a]));
        found.truncate(most);
        found
    }
}
