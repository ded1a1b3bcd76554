//! Why a program is too slow: how its time grows with the text and with the pattern.

use super::cpu::STOP_AT;
use super::measure::{reference_of, time_reference};
use super::stopwatch::Stopwatch;
use crate::assignment::{Case, Search, Task};
use crate::common::language::Language;
use crate::common::text::ratio;
use crate::judge::inputs::InputFiles;
use crate::judge::{Growth, GrowthKind, GrowthPoint, Judge, Prepared, Timing};
use crate::matching::Query;
use crate::sandbox::{End, Fault, Limit};

const SHORT_PATTERN: usize = 8;
/// Each text is this many times the one before, and each pattern.
const TEXT_STEP: usize = 4;
const PATTERN_STEP: usize = 32;
/// Times under this are mostly the start of the process.
const NOISE_MS: f64 = 2.0;

/// Runs the program on parts of the case's input. Only lengths and times are kept, so a hidden case
/// stays hidden. `None` for a plain case, whose input has no known shape.
pub(super) fn explain(
    judge: &Judge<'_>,
    prepared: &Prepared<'_>,
    timing: &Timing,
) -> Result<Option<Growth>, Fault> {
    let (suite, case) = (judge.suite, prepared.case);
    let Some(Search { format, query, .. }) = case.search() else { return Ok(None) };
    let reference = reference_of(suite)?;
    let (mut own_watch, mut reference_watch) =
        (Stopwatch::new(suite, judge.program)?, Stopwatch::new(suite, reference)?);
    own_watch.calibrate(suite, case.limits)?;
    reference_watch.calibrate(suite, case.limits)?;

    let point = |text_length: usize,
                 pattern_length: usize,
                 most_ms: f64|
     -> Result<Option<GrowthPoint>, Fault> {
        let pattern = near_miss(&query.pattern, pattern_length).into();
        let part = Query { text: query.text[..text_length].into(), pattern, ..*query };
        let invocation = format.invocation(&part);
        let task = Task::Search(Search { format: format.clone(), query: part, expect: None });
        let smaller = Case { invocation, task, ..case.clone() };
        let baseline = time_reference(suite, &smaller, &InputFiles::new(&suite.machine.sandbox)?)?;
        let run = suite.run_once(
            judge.program,
            &smaller.invocation,
            own_watch.allow(most_ms, case.limits),
        )?;
        let stopped = run.end == End::OverLimit(Limit::Cpu);
        let [ms, reference_ms] =
            [own_watch.milliseconds(&run), reference_watch.milliseconds(&baseline)]
                .map(|ms| (ms * 100.0).round() / 100.0);
        Ok((stopped || run.end == End::Exited(0)).then_some(GrowthPoint {
            text_length,
            pattern_length,
            ms,
            reference_ms,
            stopped,
        }))
    };
    // A series ends with its first run that does not finish.
    let series = |sizes: Vec<(usize, usize)>, most_ms: f64| -> Result<Vec<GrowthPoint>, Fault> {
        let mut points: Vec<GrowthPoint> = Vec::new();
        for (text_length, pattern_length) in sizes {
            let Some(next) = point(text_length, pattern_length, most_ms)? else { break };
            points.push(next);
            if next.stopped {
                break;
            }
        }
        Ok(points)
    };

    let reference_ms = prepared.reference_time.unwrap_or_default().as_secs_f64() * 1e3;
    let most_ms = STOP_AT * timing.limit * reference_ms.max(NOISE_MS);
    let short = SHORT_PATTERN.min(query.pattern.len());
    let texts = (0..5).rev().map(|step| query.text.len() / TEXT_STEP.pow(step));
    let by_text = series(
        texts.filter(|&length| length >= 2 * short).map(|length| (length, short)).collect(),
        most_ms,
    )?;

    let mut by_pattern = Vec::new();
    if let Some(&base) = by_text.iter().rfind(|point| !point.stopped) {
        let longest = query.pattern.len().min(base.text_length / 2);
        let longer =
            |&length: &usize| (length < longest).then(|| longest.min(length * PATTERN_STEP));
        let sizes = std::iter::successors(Some(short), longer)
            .skip(1)
            .map(|length| (base.text_length, length));
        by_pattern.push(base);
        by_pattern.extend(series(sizes.collect(), 4.0 * base.ms.max(reference_ms).max(NOISE_MS))?);
    }
    let kind = classify(&by_text, &by_pattern);
    let points = by_text.into_iter().chain(by_pattern.into_iter().skip(1)).collect();
    Ok(Some(Growth {
        kind,
        explanation: explanation(kind, timing, judge.program.language),
        points,
    }))
}

/// A part of the pattern with its first odd byte in it. Without that it would match a text of one
/// letter everywhere, and the time would go on printing and comparing.
fn near_miss(pattern: &[u8], length: usize) -> &[u8] {
    let odd = pattern.iter().position(|&byte| byte != pattern[0]);
    let end = odd.map_or(pattern.len(), |odd| length.max(odd + 1));
    &pattern[end - length..end]
}

fn classify(by_text: &[GrowthPoint], by_pattern: &[GrowthPoint]) -> GrowthKind {
    let growth = |from: &GrowthPoint, to: &GrowthPoint| to.ms / from.ms.max(NOISE_MS);
    let (Some(smallest), Some(largest)) = (by_text.first(), by_text.last()) else {
        return GrowthKind::Unclear;
    };
    if let [base, .., longest] = by_pattern
        && growth(base, longest)
            >= 2.5 * (longest.reference_ms / base.reference_ms.max(NOISE_MS)).max(1.0)
    {
        GrowthKind::WithPattern
    } else if by_text.windows(2).any(|pair| growth(&pair[0], &pair[1]) >= 2.25 * TEXT_STEP as f64) {
        GrowthKind::FasterThanText
    } else if largest.ms < 2.0 * largest.reference_ms.max(NOISE_MS) {
        // It is quick on every part of the input, so the cause lies elsewhere.
        GrowthKind::Unclear
    } else if growth(smallest, largest) < 2.0 {
        GrowthKind::FixedCost
    } else {
        GrowthKind::Linear
    }
}

fn explanation(kind: GrowthKind, timing: &Timing, language: Option<Language>) -> String {
    let times = format!("{}{}", if timing.stopped { "over " } else { "" }, ratio(timing.ratio));
    // The grader optimises whatever it builds itself.
    let build = if language.is_none() { " Is this a debug build?" } else { "" };
    match kind {
        GrowthKind::WithPattern => {
            "time grows with the pattern's length, so some work on each window depends on it".to_owned()
        }
        GrowthKind::FasterThanText => {
            "time grows faster than the text's length; is the text measured or copied again at each step?".to_owned()
        }
        GrowthKind::Linear => format!(
            "time grows as it should but is {times} times slower; does each step do needless work, such as printing, or reading the input in small pieces?{build}"
        ),
        GrowthKind::FixedCost => "a short text takes almost as long, so the time goes on something other than the search".to_owned(),
        GrowthKind::Unclear => "runs on shorter texts and patterns show no single cause".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kind_of(cost: impl Fn(f64, f64) -> f64) -> GrowthKind {
        let point = |(text_length, pattern_length): (usize, usize)| GrowthPoint {
            text_length,
            pattern_length,
            ms: 0.5 + cost(text_length as f64 / 1e6, pattern_length as f64),
            reference_ms: 0.5 + 5.0 * text_length as f64 / 1e6,
            stopped: false,
        };
        let by_text = [7_812, 31_250, 125_000, 500_000, 2_000_000].map(|n| point((n, 8)));
        classify(&by_text, &[8, 256, 8_192].map(|m| point((2_000_000, m))))
    }

    #[test]
    fn a_shorter_pattern_keeps_the_byte_that_makes_it_miss() {
        let parts = [2, 4, 6].map(|length| near_miss(b"aaabaaa", length));
        assert_eq!(parts, [&b"ab"[..], b"aaab", b"aaabaa"]);
        assert_eq!(near_miss(b"aaaa", 2), b"aa");
    }

    #[test]
    fn each_shape_of_cost_is_told_apart() {
        assert_eq!(kind_of(|n, m| n * (5.0 + m / 100.0)), GrowthKind::WithPattern);
        assert_eq!(kind_of(|n, _| n * n * 300.0), GrowthKind::FasterThanText);
        assert_eq!(kind_of(|n, _| n * 70.0), GrowthKind::Linear);
        assert_eq!(kind_of(|n, _| 150.0 + n * 5.0), GrowthKind::FixedCost);
        assert_eq!(kind_of(|n, _| n * 5.0), GrowthKind::Unclear);
    }
}
