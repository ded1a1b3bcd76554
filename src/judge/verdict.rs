//! What is recorded about one case.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::assignment::Meter;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Passed,
    WrongAnswer,
    TooSlow,
    TimeLimit,
    MemoryLimit,
    OutputLimit,
    Crashed,
    Skipped,
    GraderError,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::WrongAnswer => "wrong-answer",
            Self::TooSlow => "too-slow",
            Self::TimeLimit => "time-limit",
            Self::MemoryLimit => "memory-limit",
            Self::OutputLimit => "output-limit",
            Self::Crashed => "crashed",
            Self::Skipped => "skipped",
            Self::GraderError => "grader-error",
        }
    }
}

/// For a hidden case this holds nothing of the input, the right output or the program's output,
/// so every report may show all of it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CaseResult {
    pub id: Arc<str>,
    pub verdict: Verdict,
    pub points: f64,
    pub max_points: f64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub hidden: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<Arc<str>>,
    #[serde(flatten)]
    pub timing: Option<Box<Timing>>,
    pub message: Box<str>,
    /// What the program was given, for a public plain case that it failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub input: Option<Box<str>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub difference: Option<Box<Difference>>,
}

impl CaseResult {
    /// The part of the id before its first `/`: the method, where there is one.
    pub fn method(&self) -> Option<&str> {
        self.id.split_once('/').map(|(method, _)| method)
    }

    pub(super) fn grows_with_pattern(&self) -> bool {
        let growth = self.timing.as_ref().and_then(|timing| timing.growth.as_ref());
        growth.is_some_and(|growth| growth.kind == GrowthKind::WithPattern)
    }
}

/// The right output and the program's, each on one line, around where they first differ.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    pub expected: String,
    pub printed: String,
}

/// The measurement of a timed case.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Timing {
    /// The program's least cost over the reference's least.
    pub ratio: f64,
    /// The most that earns full marks.
    pub limit: f64,
    /// The lowest and the highest ratio that the rounds support.
    pub range: [f64; 2],
    /// Runs of the student's program.
    pub rounds: usize,
    /// Every run was stopped, so `ratio` is a lower bound.
    pub stopped: bool,
    /// Too near a limit to call: the student got the benefit.
    pub borderline: bool,
    pub meter: Meter,
    /// The least costs: milliseconds of CPU time without the runtime's start, or instructions.
    pub cost: f64,
    pub reference_cost: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub growth: Option<Growth>,
}

/// Why a program is too slow, from runs on inputs of several sizes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Growth {
    pub kind: GrowthKind,
    pub explanation: String,
    pub points: Vec<GrowthPoint>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum GrowthKind {
    /// Time grows with the pattern's length.
    WithPattern,
    /// Time grows faster than the text's length.
    FasterThanText,
    /// Time grows as it should, with a large constant.
    Linear,
    /// Most of the time is spent whatever the input.
    FixedCost,
    Unclear,
}

/// The points form two series: one text length with several pattern lengths, and the reverse.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct GrowthPoint {
    pub text_length: usize,
    pub pattern_length: usize,
    pub ms: f64,
    pub reference_ms: f64,
    /// The run was stopped, so `ms` is a lower bound.
    pub stopped: bool,
}
