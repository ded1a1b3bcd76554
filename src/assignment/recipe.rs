//! Checked sources of bytes: their size is known before any is generated.

use std::ops::RangeInclusive;

use super::random::Random;
use crate::common::files::Bytes;

pub type Amount = RangeInclusive<u64>;

#[derive(Debug, Clone)]
pub enum Recipe {
    Literal(Bytes),
    Joined(Vec<Recipe>),
    /// `unit` is never empty.
    Fill {
        how: Fill,
        unit: Box<Recipe>,
        length: Amount,
        sprinkle: Option<Box<Sprinkle>>,
    },
    /// Cut to the text's length.
    FromText(Amount),
    /// Of at least one.
    Pick(Vec<Recipe>),
    Each {
        item: Box<Recipe>,
        times: Amount,
        separator: Box<Recipe>,
    },
}

#[derive(Debug, Clone, Copy)]
pub enum Fill {
    Repeat,
    Random,
}

#[derive(Debug, Clone)]
pub struct Sprinkle {
    /// Never empty.
    pub letters: Recipe,
    pub count: Amount,
}

impl Recipe {
    pub fn literal(bytes: &[u8]) -> Self {
        Self::Literal(bytes.into())
    }

    /// The fewest bytes that any seed gives, with a text of at least `text` bytes.
    pub fn shortest(&self, text: u64) -> u64 {
        match self {
            Self::Literal(bytes) => bytes.len() as u64,
            Self::Joined(parts) => {
                parts.iter().map(|p| p.shortest(text)).fold(0, u64::saturating_add)
            }
            Self::Fill { length, .. } => *length.start(),
            Self::FromText(length) => text.min(*length.start()),
            Self::Pick(choices) => choices.iter().map(|c| c.shortest(text)).min().unwrap_or(0),
            Self::Each { item, times, separator } => {
                let between =
                    separator.shortest(text).saturating_mul(times.start().saturating_sub(1));
                item.shortest(text).saturating_mul(*times.start()).saturating_add(between)
            }
        }
    }

    /// A bound on the bytes, and so on the work, under any seed. Steps that add nothing, such as
    /// an empty item of `each`, count as a byte.
    pub fn cost(&self) -> u64 {
        match self {
            Self::Literal(bytes) => bytes.len() as u64,
            Self::Joined(parts) => {
                parts.iter().map(|p| p.cost().max(1)).fold(0, u64::saturating_add)
            }
            Self::Fill { unit, length, sprinkle, .. } => {
                let sprinkle =
                    sprinkle.as_ref().map_or(0, |s| s.letters.cost().max(*s.count.end()));
                unit.cost().max(*length.end()).max(sprinkle)
            }
            Self::FromText(length) => *length.end(),
            Self::Pick(choices) => choices.iter().map(Self::cost).max().unwrap_or(0),
            Self::Each { item, times, separator } => {
                item.cost().saturating_add(separator.cost()).max(1).saturating_mul(*times.end())
            }
        }
    }

    pub fn generate(&self, random: &mut Random, text: &[u8]) -> Bytes {
        if let Self::Literal(bytes) = self {
            return bytes.clone();
        }
        let mut out = Vec::new();
        self.append(random, text, &mut out);
        out.into()
    }

    fn append(&self, random: &mut Random, text: &[u8], out: &mut Vec<u8>) {
        match self {
            Self::Literal(bytes) => out.extend_from_slice(bytes),
            Self::Joined(parts) => parts.iter().for_each(|part| part.append(random, text, out)),
            Self::Fill { how, unit, length, sprinkle } => {
                let (start, length) = (out.len(), random.within(length) as usize);
                let unit = unit.generate(random, text);
                match how {
                    Fill::Repeat => repeat(&unit, length, out),
                    Fill::Random => random.letters(&unit, length, out),
                }
                if let Some(sprinkle) = sprinkle.as_ref().filter(|_| length > 0) {
                    let letters = sprinkle.letters.generate(random, text);
                    for _ in 0..random.within(&sprinkle.count) {
                        let place = start + random.index(length);
                        out[place] = letters[random.index(letters.len())];
                    }
                }
            }
            Self::FromText(length) => {
                let length = text.len().min(random.within(length) as usize);
                out.extend_from_slice(&text[random.index(text.len() - length + 1)..][..length]);
            }
            Self::Pick(choices) => choices[random.index(choices.len())].append(random, text, out),
            Self::Each { item, times, separator } => {
                for turn in 0..random.within(times) {
                    if turn > 0 {
                        separator.append(random, text, out);
                    }
                    item.append(random, text, out);
                }
            }
        }
    }
}

/// Doubles what it has written, so that megabytes take a few copies.
fn repeat(unit: &[u8], length: usize, out: &mut Vec<u8>) {
    let start = out.len();
    out.reserve(length);
    out.extend_from_slice(&unit[..unit.len().min(length)]);
    while out.len() - start < length {
        let written = out.len() - start;
        out.extend_from_within(start..start + written.min(length - written));
    }
}
