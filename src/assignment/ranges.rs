//! The inputs that an assignment allows: as stated, or else as its cases use them.

use std::collections::BTreeSet;

use super::random::Random;
use super::settings::{DEFAULT_D, DEFAULT_Q};
use super::sources::SourceReader;
use super::syntax::{Alphabet, ByteClass, RangesTable, Spot};
use super::{Case, Search, StatedRanges};
use crate::matching::{Method, Query, Ranges};

/// No program is expected to have less room than this.
const SHORT_ENOUGH: usize = 64;

pub fn stated(table: &RangesTable, sources: &mut SourceReader<'_>) -> StatedRanges {
    StatedRanges {
        alphabet: table.alphabet.at().and_then(|(given, spot)| alphabet(given, spot, sources)),
        d: table.d.get().map(|d| d.range()),
        q: table.q.get().map(|q| q.range()),
        empty_text: table.empty_text.get().copied(),
        long_pattern: table.long_pattern.get().copied(),
        longest_text: table.longest_text.get().map(|most| most.0 as usize),
        longest_pattern: table.longest_pattern.get().map(|most| most.0 as usize),
    }
}

fn alphabet(given: &Alphabet, spot: &Spot, sources: &mut SourceReader<'_>) -> Option<Vec<u8>> {
    let only = match given {
        Alphabet::Class(class) => return Some(class.bytes()),
        Alphabet::Only(table) => &table.only,
    };
    let recipe = if only.given() { Some(sources.key(only)?) } else { None };
    let Some(recipe) = recipe.filter(|recipe| sources.never_empty(recipe)) else {
        return sources.problems.add(
            spot,
            "the alphabet is empty",
            "write it like { only = \"ACGT\" }",
        );
    };
    Some(bytes_in([&recipe.generate(&mut Random::new(0, "", "alphabet"), &[])[..]]))
}

impl ByteClass {
    /// The class of exactly these sorted bytes.
    pub fn of(alphabet: &[u8]) -> Option<Self> {
        let all = [Self::Ascii, Self::Lowercase, Self::Letters, Self::Digits, Self::Bytes];
        all.into_iter().find(|class| class.bytes() == alphabet)
    }

    /// Sorted.
    pub fn bytes(self) -> Vec<u8> {
        let holds = |byte: &u8| match self {
            Self::Ascii => byte.is_ascii_graphic() || matches!(byte, b' ' | b'\n'),
            Self::Lowercase => byte.is_ascii_lowercase(),
            Self::Letters => byte.is_ascii_alphabetic(),
            Self::Digits => byte.is_ascii_digit(),
            Self::Bytes => true,
        };
        (0..=u8::MAX).filter(holds).collect()
    }
}

fn bytes_in<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut seen = [false; 256];
    // The methods of one case share their bytes, which need only one look.
    let mut done = BTreeSet::new();
    for text in texts.into_iter().filter(|text| done.insert((text.as_ptr(), text.len()))) {
        for &byte in text {
            seen[byte as usize] = true;
        }
    }
    (0..=u8::MAX).filter(|&byte| seen[byte as usize]).collect()
}

impl StatedRanges {
    /// The stated ranges, and for the others what `cases` use.
    pub fn completed_by<'a>(&self, cases: impl IntoIterator<Item = &'a Case>) -> Ranges {
        let searches: Vec<&Search> = cases.into_iter().filter_map(Case::search).collect();
        let all = || searches.iter().map(|search| &search.query);
        // A course's own programs may well have buffers that fit its cases and no more.
        let is_own = searches.iter().any(|search| !search.format.has_standard_input());
        let longest = |length: fn(&Query) -> usize| match is_own {
            true => all().map(length).fold(SHORT_ENOUGH, usize::max),
            false => usize::MAX,
        };
        let used = |value: fn(&Query) -> u64, default: u64| {
            let hashed = searches.iter().filter(|search| search.format.method == Method::Numeric);
            let values = hashed.map(|search| value(&search.query));
            values.clone().min().unwrap_or(default)..=values.max().unwrap_or(default)
        };
        let bytes = || bytes_in(all().flat_map(|query| [&query.text[..], &query.pattern[..]]));
        Ranges {
            alphabet: self.alphabet.clone().unwrap_or_else(bytes),
            d: self.d.clone().unwrap_or_else(|| used(|query| query.d, DEFAULT_D)),
            q: self.q.clone().unwrap_or_else(|| used(|query| query.q, DEFAULT_Q)),
            empty_text: self.empty_text.unwrap_or_else(|| all().any(|query| query.text.is_empty())),
            long_pattern: self
                .long_pattern
                .unwrap_or_else(|| all().any(|query| query.pattern.len() > query.text.len())),
            longest_text: self.longest_text.unwrap_or_else(|| longest(|query| query.text.len())),
            longest_pattern: self
                .longest_pattern
                .unwrap_or_else(|| longest(|query| query.pattern.len())),
        }
    }
}
