//! Timed cases: a program's cost over the reference's.

mod cpu;
mod growth;
mod instructions;
mod reading;
mod rounds;

use std::time::Duration;

pub(super) use self::reading::ReadingTimes;
use self::rounds::{Rounds, Side};
use super::{Finding, Judge, Prepared, Suite, Timing, Verdict, reference};
use crate::assignment::{Assignment, Meter};
use crate::common::language::Language;
use crate::common::text::{count, duration, ratio};
use crate::sandbox::{Fault, Run};
use crate::toolchain::Runnable;

/// Below this, starting the process is too large a part of the reference's time.
pub const SHORTEST_MEASURABLE: Duration = Duration::from_millis(4);

/// The ratios that earn credit, for one language.
#[derive(Debug, Clone, Copy)]
struct Thresholds {
    full: f64,
    /// A larger ratio, and the credit up to it.
    partial: Option<(f64, f64)>,
}

impl Thresholds {
    fn new(assignment: &Assignment, language: Option<Language>) -> Self {
        let speed = &assignment.speed;
        let full = speed.factor_for(language);
        let partial =
            speed.partial.map(|partial| (partial.factor * full / speed.factor, partial.credit));
        Self { full, partial }
    }

    /// Beyond this nothing is earned.
    fn outer(self) -> f64 {
        self.partial.map_or(self.full, |(factor, _)| factor)
    }
}

/// What a meter found.
enum Measured {
    /// A run crashed, broke a limit or printed a wrong answer.
    Failed(Finding),
    Timed {
        rounds: Rounds,
        meter: Meter,
        standing: Standing,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Standing {
    /// Its side of the full limit, and of the outer one.
    Placed { full: Side, outer: Side },
    /// No run finished.
    Stopped,
}

pub(super) fn judge(judge: &Judge<'_>, prepared: &Prepared<'_>) -> Result<Finding, Fault> {
    let assignment = judge.suite.assignment;
    let limits = Thresholds::new(assignment, judge.program.language);
    let measured = match assignment.speed.meter {
        Meter::Cpu => cpu::measure(judge, prepared, limits)?,
        Meter::Instructions => instructions::measure(judge, prepared, limits)?,
    };
    let (rounds, meter, standing) = match measured {
        Measured::Failed(finding) => return Ok(finding),
        Measured::Timed { rounds, meter, standing } => (rounds, meter, standing),
    };
    let mut timing = rounds.timing(limits.full, meter);
    let (verdict, credit) = match standing {
        Standing::Placed { full: Side::Within, .. } => (Verdict::Passed, 1.0),
        Standing::Placed { full: Side::Unclear, .. } => {
            timing.borderline = true;
            (Verdict::Passed, 1.0)
        }
        Standing::Placed { full: Side::Over, outer: Side::Over } => (Verdict::TooSlow, 0.0),
        Standing::Placed { full: Side::Over, outer } => {
            timing.borderline = outer == Side::Unclear;
            (Verdict::TooSlow, limits.partial.map_or(0.0, |(_, credit)| credit))
        }
        Standing::Stopped if timing.ratio > timing.limit => (Verdict::TooSlow, 0.0),
        // The case's own time limit came before the speed limit.
        Standing::Stopped => (Verdict::TimeLimit, 0.0),
    };

    let mut message = summary(&timing);
    if verdict == Verdict::TimeLimit {
        message = format!(
            "stopped at the case's limit of {} of CPU time: {message}",
            duration(prepared.case.limits.time)
        );
    }
    if verdict == Verdict::TooSlow {
        if credit > 0.0 {
            message += &format!(
                "; up to {}× earns {:.0}% of the points",
                ratio(limits.outer()),
                credit * 100.0
            );
        }
        // Feedback never changes a mark, so a fault here only costs the explanation.
        timing.growth = growth::explain(judge, prepared, &timing).ok().flatten();
        if let Some(growth) = &timing.growth {
            message += &format!("\n{}", growth.explanation);
        }
    }
    Ok(Finding { verdict, credit, message, difference: None, timing: Some(Box::new(timing)) })
}

fn summary(timing: &Timing) -> String {
    let [low, high] = timing.range.map(ratio);
    let (measure, rounds) = (ratio(timing.ratio), count(timing.rounds, "round"));
    let what = match timing.meter {
        Meter::Cpu => "CPU time",
        Meter::Instructions => "instructions",
    };
    let measured = if timing.stopped {
        format!("over {measure}× the reference's {what} (stopped in {rounds})")
    } else if low == high {
        format!("{measure}× the reference's {what} ({rounds})")
    } else {
        format!("{measure}× the reference's {what} ({low} to {high} in {rounds})")
    };
    let benefit =
        if timing.borderline { "; too close to call, so the student has the benefit" } else { "" };
    format!("{measured}; the limit is {}×{benefit}", ratio(timing.limit))
}

/// A warning if the case is timed and the reference is too quick on it.
pub(super) fn too_short(assignment: &Assignment, prepared: &Prepared<'_>) -> Option<String> {
    let case = prepared.case;
    (prepared.reference_time? < SHORTEST_MEASURABLE && assignment.speed.meter == Meter::Cpu).then(|| {
        format!(
            "{}: the timed case `{}` is too short to measure: the reference takes under {}; make its input longer",
            case.place,
            case.id,
            duration(SHORTEST_MEASURABLE)
        )
    })
}

fn reference_of<'a>(suite: &'a Suite<'_>) -> Result<&'a Runnable, Fault> {
    suite.reference().ok_or_else(|| Fault("a timed case needs a reference".to_owned()))
}

/// A run of one of the grader's own programs, which must end well.
fn trusted(suite: &Suite<'_>, run: Run) -> Result<Run, Fault> {
    suite.lab.book_as_own(&run);
    match suite.abnormal_end(&run, reference::roomy(suite.assignment.limits)) {
        None => Ok(run),
        Some(finding) => Err(Fault(format!(
            "a run of the reference failed while timing ({})",
            finding.verdict.name()
        ))),
    }
}
