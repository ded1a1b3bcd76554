//! Inputs on which every window's hash is the pattern's, and controls on which hardly any is.
//!
//! The text is one letter with a single match in the middle. The pattern is that letter with a
//! block inside. A block has two letters, so it collides whatever numbers a program gives them, and
//! it reads the same from both ends, so it collides in both digit orders.

use std::collections::HashMap;
use std::time::Duration;

use crate::matching::{Query, Ranges};

/// No machine compares more bytes in a second.
const FASTEST_COMPARISON: f64 = 1e11;
/// The letters in half a block. Two tables of 2^19 sums are enough for any q of 32 bits.
const LONGEST_HALF: usize = 38;

/// Two inputs that differ in two letters of the pattern.
pub struct Twins {
    pub colliding: Query,
    pub control: Query,
}

#[derive(Clone)]
pub struct Collisions {
    d: u64,
    q: u64,
    letters: [u8; 2],
    /// Where the second letter stands in the colliding block, and in the control's.
    blocks: [Vec<bool>; 2],
}

impl Collisions {
    /// `None` where d and q allow no collision, or nothing else.
    pub fn new(ranges: &Ranges) -> Option<Self> {
        let plain = ranges.alphabet.iter().copied().filter(u8::is_ascii_lowercase);
        let mut letters = plain.chain(ranges.alphabet.iter().copied().filter(u8::is_ascii_graphic));
        let first = letters.next()?;
        let letters = [first, letters.find(|&letter| letter != first)?];
        let d = 256.clamp(*ranges.d.start(), *ranges.d.end());
        // Large enough for few chance collisions, and small enough for 32-bit arithmetic.
        let near = 65_521.clamp(*ranges.q.start(), *ranges.q.end());
        let is_prime = |q: &u64| *q > 1 && (2..=q.isqrt()).all(|factor| !q.is_multiple_of(factor));
        let mut nearby = (0..300).flat_map(|step| [near + step, near.saturating_sub(step)]);
        let q = nearby.find(|q| ranges.q.contains(q) && is_prime(q)).unwrap_or(near);
        let blocks = (2..=LONGEST_HALF).step_by(2).find_map(|half| blocks(half, d % q, q))?;
        Some(Self { d, q, letters, blocks })
    }

    pub fn block_length(&self) -> usize {
        self.blocks[0].len()
    }

    /// The two `layout`s, 0 and 1, have the block in other places and the letters exchanged. The
    /// pattern is longer than a block, and the text twice as long as the pattern.
    pub fn twins(&self, [n, m]: [usize; 2], layout: usize) -> Twins {
        let (usual, rare) = (self.letters[layout], self.letters[1 - layout]);
        let before = (m - self.block_length()) * (2 + layout) / 5;
        let [colliding, control] = self.blocks.each_ref().map(|block| {
            let mut pattern = vec![usual; m];
            for (place, _) in block.iter().enumerate().filter(|it| *it.1) {
                pattern[before + place] = rare;
            }
            let mut text = vec![usual; n];
            text[(n - m) / 2..][..m].copy_from_slice(&pattern);
            Query::new(text, pattern, self.d, self.q)
        });
        Twins { colliding, control }
    }
}

/// The least time in which the windows on one side of the match can be compared with the pattern.
pub fn least_time([n, m]: [usize; 2]) -> Duration {
    let windows = ((n - m) / 2).saturating_sub(m / 2);
    Duration::from_secs_f64(windows as f64 * 0.4 * m as f64 / FASTEST_COMPARISON)
}

/// Finds places whose weights add up to 0, by meeting in the middle.
fn blocks(half: usize, d: u64, q: u64) -> Option<[Vec<bool>; 2]> {
    let powers: Vec<u64> =
        std::iter::successors(Some(1 % q), |it| Some(it * d % q)).take(2 * half).collect();
    let weights: Vec<u64> =
        (0..half).map(|at| (powers[at] + powers[2 * half - 1 - at]) % q).collect();
    let sums = |weights: &[u64]| {
        weights.iter().fold(vec![0], |mut sums: Vec<u64>, weight| {
            (0..sums.len()).for_each(|subset| sums.push((sums[subset] + weight) % q));
            sums
        })
    };
    let (low, high) = weights.split_at(half / 2);
    let known: HashMap<u64, usize> = sums(low).into_iter().zip(0..).collect();
    let meets =
        |(upper, sum): (usize, u64)| Some(known.get(&((q - sum) % q))? | upper << low.len());
    let colliding = sums(high).into_iter().enumerate().filter_map(meets).find(|&it| it != 0)?;
    // The control has one pair of letters changed.
    let control = (0..half)
        .map(|at| (at, colliding ^ 1 << at))
        .find(|&(at, it)| weights[at] != 0 && it != 0)?
        .1;
    let block =
        |places: usize| (0..half).chain((0..half).rev()).map(|at| places >> at & 1 == 1).collect();
    Some([block(colliding), block(control)])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            cases: 40,
            ..ProptestConfig::default()
        })]
        #[test]
        fn only_the_block_collides_in_either_order_with_any_digits(
            d in 2..300u64,
            q in prop::sample::select(vec![997, 51_839, 1_000_003, 1_000_000_007]),
            digits in (0..50u64, 50..100u64),
            layout in 0..2usize,
        ) {
            let ranges = Ranges {
                alphabet: b"ACGT".to_vec(),
                d: d..=d,
                q: q..=q,
                empty_text: false,
                long_pattern: false,
                longest_text: 400,
                longest_pattern: 100,
            };
            let Twins { colliding, control } = Collisions::new(&ranges).unwrap().twins([400, 100], layout);
            let step = |hash, byte: &u8| (hash * d + if *byte == b'A' { digits.0 } else { digits.1 }) % q;
            for (query, collides) in [(colliding, true), (control, false)] {
                let (pattern, window) = (query.pattern.iter(), query.text[..100].iter());
                prop_assert_eq!(pattern.clone().fold(0, step) == window.clone().fold(0, step), collides);
                prop_assert_eq!(pattern.rfold(0, step) == window.rfold(0, step), collides);
                prop_assert_eq!(query.text.windows(100).filter(|it| **it == *query.pattern).count(), 1);
            }
        }
    }
}
