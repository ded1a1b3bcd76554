//! What the search for the faulty line needs of a diagnosis: inputs, and a place for its result.

use serde::{Deserialize, Serialize};

use super::inputs::{Family, ProbeInputs, RandomWords};
use crate::matching::{Method, Query, Ranges};

/// Plain inputs beyond the screen of their family.
const MORE_PLAIN: usize = 12;

/// One edit that mends a method. It is for the instructor alone, and safe to show.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Repair {
    pub file: String,
    pub line: u32,
    /// In a few words, such as "off by one".
    pub kind: String,
    /// Whole lines.
    pub before: String,
    pub after: String,
    /// The lines around them.
    pub above: String,
    pub below: String,
}

/// A few inputs of every family, which between them show nearly any fault.
pub fn small_inputs(ranges: &Ranges, method: Method) -> Vec<Query> {
    let Some(inputs) = ProbeInputs::new(ranges, method) else { return Vec::new() };
    let screens = Family::SCREENED.into_iter().flat_map(|family| inputs.screen(family));
    let more = inputs.of(Family::Plain).skip(inputs.screen(Family::Plain).count());
    screens.chain(more.take(MORE_PLAIN)).cloned().collect()
}

/// Random inputs of plain letters, which no edit was chosen by.
pub fn fresh_inputs(ranges: &Ranges, method: Method, seed: [u8; 32], count: usize) -> Vec<Query> {
    let Some(inputs) = ProbeInputs::new(ranges, method) else { return Vec::new() };
    let random = &mut RandomWords::from_seed(seed);
    let draw = |round: usize| {
        let letters = inputs.spell(&b"abcz"[..2 + round % 3]);
        let m =
            1 + random.below([4, 6, 30][round % 3]).min(ranges.longest_pattern.saturating_sub(1));
        let n = (m + random.below(120)).min(ranges.longest_text).max(m);
        let (text, start) = (random.word(&letters, n), random.below(n - m + 1));
        let pattern =
            if round % 5 == 4 { random.word(&letters, m) } else { text[start..start + m].to_vec() };
        let (d, q) =
            (2 + random.below(255), 2 + random.below([12, 100, 1 << 15, 1 << 31][round % 4]));
        inputs.query(text, pattern, d as u64, q as u64)
    };
    (0..4 * count).map(draw).filter(|query| ranges.allow(method, query)).take(count).collect()
}
