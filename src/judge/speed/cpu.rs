//! The CPU-time meter: the reference and the program take turns until the answer is clear.

use std::time::Duration;

use super::rounds::{Round, Rounds};
use super::{Measured, Standing, Thresholds, reading, reference_of, trusted};
use crate::assignment::{Limits, Meter};
use crate::judge::inputs::sandbox_limits;
use crate::judge::{Judge, Prepared, Suite, Verdict};
use crate::sandbox::{End, Fault, Limit, Run};
use crate::toolchain::Runnable;

/// A run is stopped at this many times the outer limit.
pub const STOP_AT: f64 = 2.0;
/// A reference that is quicker counts as taking this long, so that on a case that is too short the
/// noise of starting a process fails nobody.
const LEAST_REFERENCE_MS: f64 = 2.0;

/// Turns a program's CPU time into its cost, by taking off the start of its language's runtime.
///
/// That start is measured on an idle program of the grader's. Measuring it on the student's own
/// would reward burning time on small inputs.
pub struct Stopwatch {
    idle: Option<Runnable>,
    start: Option<Duration>,
}

impl Stopwatch {
    pub fn new(suite: &Suite<'_>, program: &Runnable) -> Result<Self, Fault> {
        let idle =
            program.language.map(|language| suite.lab.toolchains.idle(language)).transpose()?;
        Ok(Self { idle: idle.flatten(), start: None })
    }

    /// Measures the runtime's start once more.
    pub fn calibrate(&mut self, suite: &Suite<'_>, limits: Limits) -> Result<(), Fault> {
        if let Some(idle) = &self.idle {
            let patient = Limits {
                time: limits.time.max(Duration::from_secs(5)),
                wall: limits.wall.max(Duration::from_secs(10)),
                ..limits
            };
            let run =
                trusted(suite, suite.lab.run(idle.job(Vec::new(), sandbox_limits(patient)))?)?;
            self.start = Some(self.start.map_or(run.cpu, |start| start.min(run.cpu)));
        }
        Ok(())
    }

    pub fn milliseconds(&self, run: &Run) -> f64 {
        run.cpu.saturating_sub(self.start.unwrap_or_default()).as_secs_f64() * 1e3
    }

    /// `limits`, tightened so that a run is stopped once it has cost `milliseconds`.
    pub fn allow(&self, milliseconds: f64, limits: Limits) -> Limits {
        let cost = Duration::try_from_secs_f64(milliseconds / 1e3).unwrap_or(limits.time);
        Limits {
            time: limits.time.min(cost.saturating_add(self.start.unwrap_or_default())),
            ..limits
        }
    }
}

pub(super) fn measure(
    judge: &Judge<'_>,
    prepared: &Prepared<'_>,
    limits: Thresholds,
) -> Result<Measured, Fault> {
    let mut trial = Trial::new(judge, prepared)?;
    loop {
        if let Some(measured) = trial.round(STOP_AT * limits.outer())? {
            return Ok(measured);
        }
        let rounds = &trial.rounds;
        if let (false, Some(full), Some(outer)) =
            (rounds.all_stopped(), rounds.side(limits.full), rounds.side(limits.outer()))
        {
            let standing = Standing::Placed { full, outer };
            return Ok(Measured::Timed { rounds: trial.rounds, meter: Meter::Cpu, standing });
        }
    }
}

/// The rounds of one program on one case.
pub(super) struct Trial<'a> {
    judge: &'a Judge<'a>,
    prepared: &'a Prepared<'a>,
    own: Stopwatch,
    reference: Stopwatch,
    /// Added to the reference's time, so that the limit grows by the time that reading takes.
    reading: f64,
    pub rounds: Rounds,
}

impl<'a> Trial<'a> {
    pub fn new(judge: &'a Judge<'a>, prepared: &'a Prepared<'a>) -> Result<Self, Fault> {
        let own = Stopwatch::new(judge.suite, judge.program)?;
        let reference = Stopwatch::new(judge.suite, reference_of(judge.suite)?)?;
        let language = judge.program.language;
        let reading = reading::allowance(judge.suite, prepared.case, language)?
            / judge.suite.assignment.speed.factor_for(language);
        Ok(Self { judge, prepared, own, reference, reading, rounds: Rounds::default() })
    }

    /// Adds a round in which the program is stopped at the ratio `stop_at`. Returns the outcome if
    /// that ends the trial: the run failed, or it is the second in a row to be stopped.
    pub fn round(&mut self, stop_at: f64) -> Result<Option<Measured>, Fault> {
        let (suite, case) = (self.judge.suite, self.prepared.case);
        self.own.calibrate(suite, case.limits)?;
        self.reference.calibrate(suite, case.limits)?;
        let run = suite.run_reference(reference_of(suite)?, case)?;
        let reference = self.reference.milliseconds(&trusted(suite, run)?).max(LEAST_REFERENCE_MS)
            + self.reading;

        let run = suite.run(
            self.judge.program,
            case,
            self.own.allow(reference * stop_at, case.limits),
        )?;
        let stopped = run.end == End::OverLimit(Limit::Cpu);
        if !stopped {
            let finding = self.judge.assess(self.prepared, &run)?;
            if finding.verdict != Verdict::Passed {
                return Ok(Some(Measured::Failed(finding)));
            }
        }
        self.rounds.0.push(Round { reference, cost: self.own.milliseconds(&run), stopped });
        Ok((self.rounds.all_stopped() && self.rounds.0.len() >= 2).then(|| Measured::Timed {
            rounds: std::mem::take(&mut self.rounds),
            meter: Meter::Cpu,
            standing: Standing::Stopped,
        }))
    }
}
