//! CPU time without the start of a language's runtime.

use std::sync::Arc;
use std::time::Duration;

use super::measure::trusted;
use crate::assignment::Limits;
use crate::judge::Suite;
use crate::judge::inputs::sandbox_limits;
use crate::sandbox::{Fault, Run};
use crate::toolchain::Runnable;

/// Turns a program's CPU time into its cost, by taking off the start of its language's runtime.
///
/// That start is measured on an idle program of the grader's. Measuring it on the student's own
/// would reward burning time on small inputs.
pub struct Stopwatch {
    idle: Option<Arc<Runnable>>,
    start: Option<Duration>,
}

impl Stopwatch {
    pub fn new(suite: &Suite<'_>, program: &Runnable) -> Result<Self, Fault> {
        Ok(Self { idle: suite.machine.idle(program.language)?, start: None })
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
                trusted(suite, suite.machine.run(idle.job(Vec::new(), sandbox_limits(patient)))?)?;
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
