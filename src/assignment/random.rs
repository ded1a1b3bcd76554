//! Random draws that are the same in every release.
//!
//! Only ChaCha's stream is taken from a crate. How it becomes numbers and letters is fixed here,
//! since a change would alter every generated case and so marks already given.

use std::ops::RangeInclusive;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::common::digest::Hasher;

pub struct Random(ChaCha8Rng);

impl Random {
    /// Each field of each case has its own stream, so editing one changes no other, and a public
    /// case's bytes say nothing about a hidden one's.
    pub fn new(seed: u64, case: &str, field: &str) -> Self {
        let key = Hasher::default().field(seed.to_le_bytes()).field(case).field(field).finish();
        Self(ChaCha8Rng::from_seed(key.0))
    }

    /// Every value is equally likely. The range is not empty and not all of `u64`.
    pub fn within(&mut self, range: &RangeInclusive<u64>) -> u64 {
        let choices = range.end() - range.start() + 1;
        if choices == 1 {
            return *range.start();
        }
        let fair = u64::MAX - u64::MAX % choices;
        loop {
            let draw = self.0.next_u64();
            if draw < fair {
                return range.start() + draw % choices;
            }
        }
    }

    /// An index into something of this positive length.
    pub fn index(&mut self, length: usize) -> usize {
        self.within(&(0..=length as u64 - 1)) as usize
    }

    /// Appends `length` bytes drawn from `letters`, which is not empty.
    pub fn letters(&mut self, letters: &[u8], length: usize, out: &mut Vec<u8>) {
        if letters.len() > 256 {
            return out.extend((0..length).map(|_| letters[self.index(letters.len())]));
        }
        // One byte of the stream for each letter, less those that would favour the first letters.
        let fair = 256 - 256 % letters.len();
        let table = letters.repeat(fair / letters.len());
        let (table, mut filled) = (&table[..], out.len());
        out.resize(filled + length, 0);
        let (end, out) = (out.len(), &mut out[..]);
        while filled < end {
            let mut next = filled;
            self.0.fill_bytes(&mut out[next..]);
            while next < end {
                let draw = out[next] as usize;
                if draw < fair {
                    out[filled] = table[draw];
                    filled += 1;
                }
                next += 1;
            }
        }
    }
}
