//! Compares a plain case's output with the expected one.

use std::ops::Range;

use super::Finding;
use crate::assignment::{CompareMode, Comparison};
use crate::common::text::excerpt;

const BOM: &[u8] = b"\xef\xbb\xbf";
/// How much of a line is shown before the first difference, and in all.
const LEAD: usize = 24;
const SHOWN: usize = 72;

pub fn check(comparison: &Comparison, expected: &[u8], printed: &[u8]) -> Finding {
    let [expected, printed] = [expected, printed].map(|output| match comparison.mode {
        CompareMode::Exact => output,
        _ => output.strip_prefix(BOM).unwrap_or(output),
    });
    if matches!(comparison.mode, CompareMode::Contains | CompareMode::Regex) {
        return search(comparison, expected, printed);
    }
    let same = |a: &[u8], b: &[u8]| {
        if comparison.ignore_case { a.eq_ignore_ascii_case(b) } else { a == b }
    };
    let (mut wanted, mut found) = (pieces(comparison, expected), pieces(comparison, printed));
    let (want, got) = loop {
        match (wanted.next(), found.next()) {
            (None, None) => return Finding::passed(),
            (Some(want), Some(got))
                if same(&expected[want.clone()], &printed[got.clone()])
                    || is_near(comparison, &expected[want.clone()], &printed[got.clone()]) => {}
            differing => break differing,
        }
    };

    let shared = match (&want, &got) {
        (Some(want), Some(got)) => {
            let pairs = expected[want.clone()].iter().zip(&printed[got.clone()]);
            pairs.take_while(|&(&a, &b)| same(&[a], &[b])).count()
        }
        _ => 0,
    };
    let quote =
        |output: &[u8], piece: &Range<usize>| around(output, piece.clone(), piece.start + shared);
    let line =
        |piece: &Range<usize>| memchr::memchr_iter(b'\n', &printed[..piece.start]).count() + 1;
    let message = match (&want, &got) {
        (Some(want), Some(got)) => {
            format!(
                "line {}: expected \"{}\" but found \"{}\"",
                line(got),
                quote(expected, want),
                quote(printed, got)
            )
        }
        (Some(want), None) if printed.is_empty() => {
            format!("the program printed nothing; expected \"{}\" first", quote(expected, want))
        }
        (Some(want), None) => {
            format!("the output ends too soon; expected \"{}\" next", quote(expected, want))
        }
        (None, got) => {
            let got = got.clone().unwrap_or_default();
            format!(
                "line {}: the output should have ended before \"{}\"",
                line(&got),
                quote(printed, &got)
            )
        }
    };
    let context = |output: &[u8], piece: &Option<Range<usize>>| match piece {
        Some(piece) => around(output, line_of(output, piece), piece.start + shared),
        None => match output.trim_ascii_end().len() {
            0 => "(nothing)".to_owned(),
            end => around(output, line_of(&output[..end], &(end..end)), end) + " (end of output)",
        },
    };
    let (wanted, found) = (context(expected, &want), context(printed, &got));
    // If a right line comes next or none was due, this one is most likely a prompt or a debug print.
    let rest = got.as_ref().map(|got| &printed[line_of(printed, got).end..]);
    let stray = match (&want, rest) {
        (Some(want), Some(rest)) => {
            rest.trim_ascii_start().starts_with(&expected[line_of(expected, want)])
        }
        (None, _) => true,
        (Some(_), None) => false,
    };
    let advice = if stray { "; print prompts and debugging to standard error" } else { "" };
    Finding::wrong(message + advice, wanted, found)
}

/// Whether two words are numbers within the tolerance of each other.
fn is_near(comparison: &Comparison, expected: &[u8], printed: &[u8]) -> bool {
    let number = |word| str::from_utf8(word).ok()?.parse().ok().filter(|it: &f64| it.is_finite());
    let Some((expected, printed)) = number(expected).zip(number(printed)) else { return false };
    let relative = comparison.relative_tolerance.map(|share| share * expected.abs());
    // Decimals are not exact in binary, and an error of just the tolerance is within it.
    let is_within = |most: f64| (expected - printed).abs() <= most * (1.0 + 1e-9);
    comparison.absolute_tolerance.into_iter().chain(relative).any(is_within)
}

/// For the comparisons that look for `wanted` anywhere in the output.
fn search(comparison: &Comparison, wanted: &[u8], printed: &[u8]) -> Finding {
    let tidy = |output: &[u8]| {
        let lines = output.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
        lines.collect::<Vec<_>>().join(&b'\n')
    };
    let small = |mut text: Vec<u8>| {
        if comparison.ignore_case {
            text.make_ascii_lowercase();
        }
        text
    };
    let (is_there, what) = if comparison.mode == CompareMode::Regex {
        let fits =
            |regex: regex::bytes::Regex| regex.is_match(printed) || regex.is_match(&tidy(printed));
        (comparison.regex(wanted).is_ok_and(fits), "no part of the output fits the expression")
    } else {
        let found = memchr::memmem::find(&small(tidy(printed)), small(tidy(wanted)).trim_ascii());
        (found.is_some(), "the output does not contain")
    };
    if is_there {
        return Finding::passed();
    }
    let [wanted, printed] = [wanted, printed].map(|output| match output.trim_ascii() {
        [] => "(nothing)".to_owned(),
        output => excerpt(output, 2 * SHOWN),
    });
    Finding::wrong(format!("{what} \"{wanted}\""), wanted, printed)
}

/// The places of the parts that must agree one by one.
fn pieces<'a>(
    comparison: &'a Comparison,
    output: &'a [u8],
) -> impl Iterator<Item = Range<usize>> + 'a {
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t'..=b'\r');
    let output = match comparison.mode {
        CompareMode::Exact => output,
        _ => output.trim_ascii_end(),
    };
    let mut next = 0;
    std::iter::from_fn(move || {
        if comparison.mode == CompareMode::Tokens {
            next += output[next..].iter().take_while(|byte| is_space(byte)).count();
        }
        let (start, rest) = (next, &output[next..]);
        let first = rest.first()?;
        let length = match comparison.mode {
            CompareMode::Tokens if comparison.punctuation.contains(first) => 1,
            CompareMode::Tokens => rest
                .iter()
                .take_while(|byte| !is_space(byte) && !comparison.punctuation.contains(byte))
                .count(),
            _ => memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1),
        };
        next += length;
        let kept = match comparison.mode {
            CompareMode::Lines => rest[..length].trim_ascii_end().len(),
            _ => length,
        };
        Some(start..start + kept)
    })
}

/// `piece`, widened to its whole line.
fn line_of(output: &[u8], piece: &Range<usize>) -> Range<usize> {
    let start = memchr::memrchr(b'\n', &output[..piece.start]).map_or(0, |newline| newline + 1);
    let end =
        memchr::memchr(b'\n', &output[piece.start..]).map_or(output.len(), |end| piece.start + end);
    start..end.max(piece.end)
}

/// `part` of `output`, cut so that the byte `at` is in view.
fn around(output: &[u8], part: Range<usize>, at: usize) -> String {
    let start =
        if part.len() <= SHOWN { part.start } else { at.saturating_sub(LEAD).max(part.start) };
    let cut = if start > part.start { "…" } else { "" };
    format!("{cut}{}", excerpt(&output[start..part.end], SHOWN))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::judge::Verdict;

    fn naive(mode: CompareMode, output: &str) -> Vec<String> {
        match mode {
            CompareMode::Tokens => {
                output.replace(',', " , ").split_whitespace().map(String::from).collect()
            }
            CompareMode::Lines => {
                output.trim_end().lines().map(|line| line.trim_end().to_owned()).collect()
            }
            _ => vec![output.to_owned()],
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn agrees_with_a_naive_comparison(a in "[a, \r\n]{0,4}", b in "[a, \r\n]{0,4}") {
            for mode in [CompareMode::Tokens, CompareMode::Lines, CompareMode::Exact] {
                let comparison = Comparison { mode, punctuation: vec![b','], ..Comparison::default() };
                let passed = check(&comparison, a.as_bytes(), b.as_bytes()).verdict == Verdict::Passed;
                prop_assert_eq!(passed, naive(mode, &a) == naive(mode, &b));
            }
        }
    }

    #[test]
    fn the_first_difference_is_in_view_and_visible() {
        let exact = Comparison { mode: CompareMode::Exact, ..Comparison::default() };
        let long = "x".repeat(500);
        let finding =
            check(&exact, format!("a\n{long}\n").as_bytes(), format!("a\n{long}\r\n").as_bytes());
        let tail = "x".repeat(LEAD);
        assert_eq!(
            finding.message,
            format!("line 2: expected \"…{tail}\\n\" but found \"…{tail}\\r\\n\"")
        );
    }
}
