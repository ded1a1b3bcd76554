//! Timed cases: a program's cost over the reference's.

mod cpu;
mod growth;
mod instructions;
mod measure;
mod parts;
mod reading;
mod rounds;
mod stopwatch;

use std::time::Duration;

use self::measure::{Measured, Placing, Thresholds};
use self::rounds::Side;
use super::{Finding, Judge, Prepared, Timing, Verdict};
use crate::assignment::{Assignment, Meter};
use crate::common::text::{count, duration, ratio};
use crate::matching::Fingerprint;
use crate::sandbox::Fault;

/// Below this, starting the process is too large a part of the reference's time.
pub const SHORTEST_MEASURABLE: Duration = Duration::from_millis(4);

/// The wrong answer `forgiven` is timed like the right one.
pub(super) fn judge(
    judge: &Judge<'_>,
    prepared: &Prepared<'_>,
    forgiven: Option<&Fingerprint>,
) -> Result<Finding, Fault> {
    let assignment = judge.suite.assignment;
    let limits = Thresholds::new(assignment, judge.program.language);
    let measured = match assignment.speed.meter {
        Meter::Cpu => cpu::measure(judge, prepared, limits, forgiven)?,
        Meter::Instructions => instructions::measure(judge, prepared, limits, forgiven)?,
    };
    let (rounds, meter, standing) = match measured {
        Measured::Failed(finding) => return Ok(finding),
        Measured::Timed { rounds, meter, standing } => (rounds, meter, standing),
    };
    let mut timing = rounds.timing(limits.full, meter);
    let (verdict, credit) = match standing {
        Placing::Placed { full: Side::Within, .. } => (Verdict::Passed, 1.0),
        Placing::Placed { full: Side::Unclear, .. } => {
            timing.borderline = true;
            (Verdict::Passed, 1.0)
        }
        Placing::Placed { full: Side::Over, outer: Side::Over } => (Verdict::TooSlow, 0.0),
        Placing::Placed { full: Side::Over, outer } => {
            timing.borderline = outer == Side::Unclear;
            (Verdict::TooSlow, limits.partial.map_or(0.0, |(_, credit)| credit))
        }
        Placing::StoppedOnPart => {
            timing.rounds += 1;
            (Verdict::TooSlow, 0.0)
        }
        Placing::Stopped if timing.ratio > timing.limit => (Verdict::TooSlow, 0.0),
        // The case's own time limit came before the speed limit.
        Placing::Stopped => (Verdict::TimeLimit, 0.0),
    };

    let mut message = summary(&timing, standing);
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
    Ok(Finding { credit, timing: Some(Box::new(timing)), ..Finding::failed(verdict, message) })
}

fn summary(timing: &Timing, standing: Placing) -> String {
    let [low, high] = timing.range.map(ratio);
    let (measure, rounds) = (ratio(timing.ratio), count(timing.rounds, "round"));
    let what = match timing.meter {
        Meter::Cpu => "CPU time",
        Meter::Instructions => "instructions",
    };
    let measured = if standing == Placing::StoppedOnPart {
        format!(
            "over {measure}× the reference's {what} (stopped, and again on 1/{} of the input)",
            cpu::PART
        )
    } else if timing.stopped {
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
