//! The geometry of the class's charts. Places are percentages of a chart's width or height.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::class::SubmissionResult;
use crate::common::text::{mark, round_mark, visible};
use crate::judge::Timing;

/// The marks in one tenth of the scale, or the full marks.
#[derive(Serialize)]
pub struct Bin {
    label: String,
    students: usize,
    height: f64,
}

pub fn marks(class: &[SubmissionResult]) -> Vec<Bin> {
    let mut bins = [0usize; 11];
    for one in class.iter().filter(|one| one.max_score > 0.0) {
        if let Some(score) = one.score {
            // The nudge keeps 0.7 of 1 out of the bin below.
            bins[((score / one.max_score * 10.0 + 1e-9) as usize).min(10)] += 1;
        }
    }
    let tallest = bins.into_iter().max().unwrap_or(0).max(1);
    let bin = |(tenth, students): (usize, usize)| Bin {
        label: if tenth == 10 { "100".to_owned() } else { format!("{}+", tenth * 10) },
        students,
        height: percent(students, tallest),
    };
    bins.into_iter().enumerate().map(bin).collect()
}

pub fn percent(part: usize, whole: usize) -> f64 {
    round_mark(100.0 * part as f64 / whole.max(1) as f64)
}

/// Each student's slowest timed case on a logarithmic axis, in a lane for each limit.
#[derive(Serialize)]
pub struct SpeedChart {
    ticks: Vec<Tick>,
    lanes: Vec<Lane>,
}

#[derive(Serialize)]
struct Tick {
    label: String,
    x: f64,
}

#[derive(Serialize)]
struct Lane {
    languages: String,
    limit: Tick,
    over: usize,
    dots: Vec<Dot>,
}

#[derive(Serialize)]
struct Dot {
    student: usize,
    title: String,
    x: f64,
    y: usize,
    tone: &'static str,
    stopped: bool,
}

pub fn speed(class: &[SubmissionResult]) -> Option<SpeedChart> {
    let drawable = |value: f64| value.is_finite() && value > 0.0;
    let mut lanes: BTreeMap<u64, Vec<(usize, &Timing)>> = BTreeMap::new();
    for (student, one) in class.iter().enumerate() {
        if let Some(timing) = one.slowest().filter(|timing| drawable(timing.limit)) {
            // Positive numbers sort as their bits do.
            lanes.entry(timing.limit.to_bits()).or_default().push((student, timing));
        }
    }
    let values =
        lanes.values().flatten().flat_map(|(_, timing)| [timing.ratio, timing.limit * 1.5]);
    let powers = || values.clone().filter(|&value| drawable(value)).map(f64::log10);
    let high = powers().reduce(f64::max)?.ceil().clamp(1.0, 6.0);
    let low = powers().reduce(f64::min)?.floor().clamp(-2.0, 0.0);
    let x = |ratio: f64| round_mark(100.0 * (ratio.log10().clamp(low, high) - low) / (high - low));
    let tick = |ratio: f64| Tick { label: format!("{}×", mark(ratio)), x: x(ratio) };
    let lane = |(limit, timings): (&u64, &Vec<(usize, &Timing)>)| {
        let mut languages: Vec<_> =
            timings.iter().map(|&(student, _)| language(&class[student])).collect();
        languages.sort_unstable();
        languages.dedup();
        let dot = |(place, &(student, timing)): (usize, &(usize, &Timing))| Dot {
            student,
            title: format!("{}: {}", visible(&class[student].id), ratio(timing)),
            x: x(timing.ratio),
            // Steps near the golden ratio spread neighbours evenly over the lane.
            y: 10 + (40 + place * 49) % 80,
            tone: speed_tone(timing),
            stopped: timing.stopped,
        };
        let dots: Vec<Dot> = timings.iter().enumerate().map(dot).collect();
        let over = dots.iter().filter(|dot| dot.tone == "bad").count();
        Lane { languages: languages.join(", "), limit: tick(f64::from_bits(*limit)), over, dots }
    };
    let ticks = (low as i32..=high as i32).map(|power| tick(10f64.powi(power))).collect();
    Some(SpeedChart { ticks, lanes: lanes.iter().map(lane).collect() })
}

fn language(submission: &SubmissionResult) -> &'static str {
    submission.language.map_or("executable", |language| language.names().title)
}

/// `2.4×`, or `≥ 31×` for a program that was stopped.
pub fn ratio(timing: &Timing) -> String {
    let bound = if timing.stopped { "≥ " } else { "" };
    let decimals = usize::from(timing.ratio < 100.0);
    format!("{bound}{:.decimals$}×", timing.ratio)
}

pub fn speed_tone(timing: &Timing) -> &'static str {
    match timing {
        Timing { borderline: true, .. } => "warn",
        Timing { ratio, limit, stopped, .. } if ratio > limit || *stopped => "bad",
        _ => "fine",
    }
}
