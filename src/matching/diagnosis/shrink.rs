//! Makes a failing input as small and as plain as it can be while it still fails.

use std::mem::discriminant;
use std::ops::Range;

use super::inputs::{Family, ProbeInputs};
use super::probes::{Probe, Probes};
use crate::matching::oracle::shifts;
use crate::matching::{Method, Query};

/// Places tried for a cut of one length. In a short input that is all of them.
const MOST_CUTS: usize = 12;

pub fn size(query: &Query) -> usize {
    query.text.len() + query.pattern.len()
}

/// Shrinks by running the program, which must go on failing in the same way.
pub fn by_running(probes: &mut Probes, seed: Query) -> Query {
    let manner = |probe: &Probe| (probe.fault.as_ref().map(discriminant), probe.kind());
    let original = probes.recall(&seed).map(manner);
    minimise(probes.inputs, seed, &mut |query| probes.run(query).map(manner) == original)
}

/// The one window of a failing input that the program takes for the pattern, if there is one.
pub fn to_false_match(probes: &mut Probes, failing: &Query) -> Option<Query> {
    let Query { text, pattern, d, q } = failing;
    let part = |starts: &Range<usize>| {
        Query::new(&text[starts.start..starts.end - 1 + pattern.len()], pattern, *d, *q)
    };
    let mut starts = 0..text.len().checked_sub(pattern.len())? + 1;
    let probe = probes.recall(failing)?;
    let printed = &probe.reply.as_ref()?.numbers;
    if probes.protocol.gives_places() {
        let shift =
            |number: &i64| usize::try_from(*number).ok()?.checked_sub(probes.protocol.first_index);
        let is_false =
            |shift: &usize| starts.contains(shift) && !text[*shift..].starts_with(pattern);
        let shift = printed.iter().filter_map(shift).find(is_false)?;
        starts = shift..shift + 1;
    } else if printed.iter().copied().le(probes.protocol.numbers(&probe.expected.shifts)) {
        return None;
    }
    while starts.len() > 1 {
        let half = starts.start..starts.start + starts.len() / 2;
        starts = if probes.fails(&part(&half)) { half } else { half.end..starts.end };
    }
    Some(part(&starts)).filter(|window| window.text != window.pattern && probes.fails(window))
}

pub fn minimise(inputs: &ProbeInputs, seed: Query, fails: &mut dyn FnMut(&Query) -> bool) -> Query {
    let mut shrinker = Shrinker { inputs, family: inputs.family(&seed), best: seed, fails };
    loop {
        let before = shrinker.best.clone();
        shrinker.crop();
        shrinker.cut_text();
        shrinker.cut_pattern();
        // Other numbers and letters would upset a hash that a shorter input could still keep.
        if shrinker.best == before {
            shrinker.simplify_letters();
            shrinker.lower_numbers();
        }
        if shrinker.best == before {
            return before;
        }
    }
}

struct Shrinker<'a> {
    inputs: &'a ProbeInputs<'a>,
    family: Family,
    best: Query,
    fails: &'a mut dyn FnMut(&Query) -> bool,
}

impl Shrinker<'_> {
    fn attempt(&mut self, query: Query) -> bool {
        if query == self.best || !self.inputs.ranges.allow(self.inputs.method, &query) {
            return false;
        }
        // Losing the last window, or the whole text, could swap this bug for another.
        let family = self.inputs.family(&query);
        let slips = (family == Family::LongPattern) != (self.family == Family::LongPattern)
            || (query.text.is_empty() && !self.best.text.is_empty());
        let accepted = !slips && (self.fails)(&query);
        if accepted {
            (self.best, self.family) = (query, family);
        }
        accepted
    }

    fn attempt_bytes(&mut self, text: &[u8], pattern: &[u8]) -> bool {
        self.attempt(Query::new(text, pattern, self.best.d, self.best.q))
    }

    /// Most faults show in one match and the byte before it.
    fn crop(&mut self) {
        let Query { text, pattern, .. } = self.best.clone();
        let matches = shifts(&text, &pattern);
        for &shift in matches.first().into_iter().chain(matches.last()) {
            if self.attempt_bytes(&text[shift.saturating_sub(1)..shift + pattern.len()], &pattern) {
                return;
            }
        }
    }

    /// Offers `cut` ever shorter ranges of something whose length is `length(best)`.
    fn each_cut(&mut self, length: fn(&Query) -> usize, cut: fn(&mut Self, Range<usize>) -> bool) {
        let mut width = length(&self.best).div_ceil(2);
        while width > 0 {
            let total = length(&self.best);
            let places = total / width;
            // In a long input only the two ends are tried, which makes this a binary search.
            let inner = (1..places)
                .filter(|_| places <= MOST_CUTS && total <= 100)
                .map(|index| index * width);
            let mut starts =
                total.checked_sub(width).into_iter().chain((places > 0).then_some(0)).chain(inner);
            if !starts.any(|start| cut(self, start..start + width)) {
                width /= 2;
            }
        }
    }

    fn cut_text(&mut self) {
        self.each_cut(
            |query| query.text.len(),
            |this, range| {
                let Query { text, pattern, .. } = this.best.clone();
                this.attempt_bytes(&without(&text, range), &pattern)
            },
        );
    }

    /// Cuts the pattern together with its last copy in the text, or else alone.
    fn cut_pattern(&mut self) {
        self.each_cut(
            |query| query.pattern.len(),
            |this, range| {
                let Query { text, pattern, .. } = this.best.clone();
                let shorter = without(&pattern, range.clone());
                let shift = shifts(&text, &pattern).pop().unwrap_or(0);
                let copy = shift + range.start..shift + range.end;
                (copy.end <= text.len() && this.attempt_bytes(&without(&text, copy), &shorter))
                    || this.attempt_bytes(&text, &shorter)
            },
        );
    }

    fn simplify_letters(&mut self) {
        let Query { text, pattern, .. } = self.best.clone();
        let letters = &self.inputs.letters;
        let first = letters[0];
        let mut used: Vec<u8> = Vec::new();
        for byte in text.iter().chain(&*pattern) {
            if !used.contains(byte) {
                used.push(*byte);
            }
        }
        let rename = |this: &mut Self, name: &dyn Fn(u8) -> u8| {
            let renamed = |bytes: &[u8]| bytes.iter().map(|&byte| name(byte)).collect::<Vec<_>>();
            let (text, pattern) = (renamed(&this.best.text), renamed(&this.best.pattern));
            this.attempt_bytes(&text, &pattern)
        };
        // Bytes take the plain letters in order of appearance.
        let in_order = |byte| {
            used.iter().zip(letters).find(|(old, _)| **old == byte).map_or(byte, |(_, new)| *new)
        };
        if rename(self, &|_| first) || (used.len() <= letters.len() && rename(self, &in_order)) {
            return;
        }
        for &foreign in used.iter().filter(|byte| !letters.contains(byte)).take(MOST_CUTS) {
            rename(self, &|byte| if byte == foreign { first } else { byte });
        }
    }

    /// q stays above 1, where a table of hashes would be all zeros.
    fn lower_numbers(&mut self) {
        if self.inputs.method != Method::Numeric {
            return;
        }
        for q in [3, 7, 13, 101, 1_000_003] {
            if q < self.best.q && self.attempt(Query { q, ..self.best.clone() }) {
                break;
            }
        }
        if self.best.d > 10 {
            self.attempt(Query { d: 10, ..self.best.clone() });
        }
    }
}

fn without(bytes: &[u8], range: Range<usize>) -> Vec<u8> {
    [&bytes[..range.start], &bytes[range.end..]].concat()
}
