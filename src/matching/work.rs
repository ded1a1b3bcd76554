//! How much work the quadratic ways of searching would do on an input.

use std::time::Duration;

use super::{Protocol, Query};

/// Bytes that a vectorised `memcmp` gets through while the reference takes one step. This errs on
/// the fast side, so that a margin is not overstated.
const BYTES_PER_STEP: f64 = 600.0;
/// What the built-in reference takes for a step of a rolling hash, and to start, at the most.
const STEP: Duration = Duration::from_nanos(5);
const START: Duration = Duration::from_millis(4);

/// Estimates of each way's time in compiled code, as multiples of the reference's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct QuadraticWork {
    /// Hashing each window from scratch.
    pub rehashing: f64,
    /// Comparing each window from the left, up to its first difference.
    pub comparing: f64,
}

impl QuadraticWork {
    pub fn of(protocol: Protocol, query: &Query, shifts: &[usize], reference: Duration) -> Self {
        let (n, m) = (query.text.len(), query.pattern.len());
        let windows = match shifts.first() {
            Some(first) if protocol.may_stop_early() => first + 1,
            _ => (n + 1).saturating_sub(m),
        };
        // The steps that fit in the reference's time: more than one pass if it is a slow one.
        let pass =
            reference.saturating_sub(START).div_duration_f64(STEP).max((n + m).max(1) as f64);
        let compared = agreements(&query.text, &query.pattern, windows) as f64;
        Self {
            rehashing: windows as f64 * m as f64 / pass,
            comparing: (windows as f64 + compared / BYTES_PER_STEP) / pass,
        }
    }
}

/// Over the first `windows` shifts, the sum of the lengths on which text and pattern agree.
fn agreements(text: &[u8], pattern: &[u8], windows: usize) -> usize {
    // The Z-function, first of the pattern and then carried over the text.
    let mut z = vec![pattern.len(); pattern.len()];
    let agreement = |z: &[usize], bytes: &[u8], start: usize, known: &mut (usize, usize)| {
        let (left, right) = *known;
        let mut length = if start < right { z[start - left].min(right - start) } else { 0 };
        while length < pattern.len()
            && start + length < bytes.len()
            && bytes[start + length] == pattern[length]
        {
            length += 1;
        }
        if start + length > right {
            *known = (start, start + length);
        }
        length
    };
    let mut known = (0, 0);
    for start in 1..pattern.len() {
        z[start] = agreement(&z, pattern, start, &mut known);
    }
    known = (0, 0);
    (0..windows).map(|start| agreement(&z, text, start, &mut known)).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::matching::AnswerForm;

    #[test]
    fn a_slow_reference_leaves_quadratic_work_less_far_behind() {
        let query = Query::new("a".repeat(1_000_000), "a".repeat(60_000) + "b", 256, 101);
        let protocol = Protocol { answer: AnswerForm::All, first_index: 0, witness: false };
        let [quick, slow] = [5, 504].map(|ms| {
            QuadraticWork::of(protocol, &query, &[], Duration::from_millis(ms)).comparing
        });
        assert!((89.0..90.0).contains(&quick) && (0.94..0.95).contains(&slow), "{quick} {slow}");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn agreements_are_the_naive_sum(text in "[ab]{0,40}", pattern in "[ab]{1,8}") {
            let (text, pattern) = (text.as_bytes(), pattern.as_bytes());
            let agreed = |window: &[u8]| window.iter().zip(pattern).take_while(|(a, b)| a == b).count();
            let windows = text.windows(pattern.len());
            prop_assert_eq!(agreements(text, pattern, windows.len()), windows.map(agreed).sum::<usize>());
        }
    }
}
