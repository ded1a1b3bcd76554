//! Why a program is too slow: how its time grows with the text and with the pattern.

use super::parts::{Parts, SHORT_PATTERN};
use super::rounds::STOP_AT;
use crate::common::language::Language;
use crate::common::text::ratio;
use crate::judge::{Growth, GrowthKind, GrowthPoint, Judge, Prepared, Timing};
use crate::sandbox::Fault;

/// Each text is this many times the one before, and each pattern.
const TEXT_STEP: usize = 4;
const PATTERN_STEP: usize = 32;
/// Times under this are mostly the start of the process.
const NOISE_MS: f64 = 2.0;
/// A first look goes no further than a text that takes this long, or this share of the limit.
const BRIEF_MS: f64 = 50.0;
const BRIEF_SHARE: f64 = 1.0 / 32.0;

/// `None` for a plain case.
pub(super) fn explain(
    judge: &Judge<'_>,
    prepared: &Prepared<'_>,
    timing: &Timing,
) -> Result<Option<Growth>, Fault> {
    let Some(parts) = Parts::new(judge, prepared)? else { return Ok(None) };
    let reference_ms = prepared.reference_time.unwrap_or_default().as_secs_f64() * 1e3;
    let limit_ms = timing.limit * reference_ms.max(NOISE_MS);
    let look = |enough_ms| survey(&parts, reference_ms, STOP_AT * limit_ms, enough_ms);
    // A cost that grows too fast shows early. Only the whole text can rule one out.
    let (kind, points) = match look(BRIEF_MS.max(BRIEF_SHARE * limit_ms))? {
        found @ (GrowthKind::WithPattern | GrowthKind::FasterThanText, _) => found,
        (kind, points) if points.iter().any(|it| it.text_length == parts.lengths()[0]) => {
            (kind, points)
        }
        _ => look(f64::INFINITY)?,
    };
    let explanation = explanation(kind, timing, judge.program.language);
    Ok(Some(Growth { kind, explanation, points }))
}

/// Longer and longer texts until one takes `enough_ms`, and then longer and longer patterns.
fn survey(
    parts: &Parts<'_>,
    reference_ms: f64,
    most_ms: f64,
    enough_ms: f64,
) -> Result<(GrowthKind, Vec<GrowthPoint>), Fault> {
    // A series ends with its first run that does not finish.
    let series = |sizes: Vec<[usize; 2]>, most_ms: f64, enough_ms: f64| {
        let mut points: Vec<GrowthPoint> = Vec::new();
        for lengths @ [text_length, pattern_length] in sizes {
            let Some((ms, stopped)) = parts.time(lengths, most_ms)? else { break };
            let [ms, reference_ms] =
                [ms, parts.time_reference(lengths)?].map(|ms| (ms * 100.0).round() / 100.0);
            points.push(GrowthPoint { text_length, pattern_length, ms, reference_ms, stopped });
            if stopped || points.len() > 1 && ms >= enough_ms {
                break;
            }
        }
        Ok::<_, Fault>(points)
    };
    let [n, m] = parts.lengths();
    let short = SHORT_PATTERN.min(m);
    let texts = (0..5).rev().map(|step| n / TEXT_STEP.pow(step));
    let sizes = texts.filter(|&length| length >= 2 * short).map(|length| [length, short]);
    let by_text = series(sizes.collect(), most_ms, enough_ms)?;

    let mut by_pattern = Vec::new();
    if let Some(&base) = by_text.iter().rfind(|point| !point.stopped) {
        let longest = m.min(base.text_length / 2);
        let longer =
            |&length: &usize| (length < longest).then(|| longest.min(length * PATTERN_STEP));
        let sizes = std::iter::successors(Some(short), longer).skip(1);
        let sizes = sizes.map(|length| [base.text_length, length]).collect();
        by_pattern.push(base);
        by_pattern.extend(series(
            sizes,
            4.0 * base.ms.max(reference_ms).max(NOISE_MS),
            f64::INFINITY,
        )?);
    }
    let kind = classify(&by_text, &by_pattern);
    Ok((kind, by_text.into_iter().chain(by_pattern.into_iter().skip(1)).collect()))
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
    fn each_shape_of_cost_is_told_apart() {
        assert_eq!(kind_of(|n, m| n * (5.0 + m / 100.0)), GrowthKind::WithPattern);
        assert_eq!(kind_of(|n, _| n * n * 300.0), GrowthKind::FasterThanText);
        assert_eq!(kind_of(|n, _| n * 70.0), GrowthKind::Linear);
        assert_eq!(kind_of(|n, _| 150.0 + n * 5.0), GrowthKind::FixedCost);
        assert_eq!(kind_of(|n, _| n * 5.0), GrowthKind::Unclear);
    }
}
