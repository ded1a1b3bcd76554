//! CPU time without the start of a language's runtime.

use std::sync::Arc;
use std::time::Duration;

use super::measure::{reference_of, trusted};
use crate::assignment::Limits;
use crate::common::language::Language;
use crate::judge::Suite;
use crate::judge::inputs::sandbox_limits;
use crate::sandbox::{Fault, Run};
use crate::toolchain::{IDLE_REFERENCE, Runnable};

/// Turns a program's CPU time into its cost, by taking off the start of its language's runtime.
///
/// That start is measured on an idle program of the grader's. Measuring it on the student's own
/// would reward burning time on small inputs.
pub struct Stopwatch {
    idle: Option<Arc<Runnable>>,
    /// How many times its start is taken off.
    starts: u32,
    start: Option<Duration>,
}

impl Stopwatch {
    pub fn new(suite: &Suite<'_>, program: &Runnable) -> Result<Self, Fault> {
        let mut idle = suite.machine.idle(program.language)?;
        if idle.is_none() && suite.discounts_process_start() {
            idle = Some(Arc::new(suite.machine.toolchains.built_in(IDLE_REFERENCE)?));
        }
        // gVisor charges several times over for the JVM's threads and for the memory that it
        // touches. The reference has next to none of either, and the JVM's start is a measure of both.
        let is_surcharged =
            suite.discounts_process_start() && program.language == Some(Language::Java);
        Ok(Self { idle, starts: 1 + u32::from(is_surcharged), start: None })
    }

    /// The built-in one's runs come with the start of their process already dealt with.
    pub fn for_reference(suite: &Suite<'_>) -> Result<Self, Fault> {
        Ok(Self {
            idle: suite.machine.idle(reference_of(suite)?.language)?,
            starts: 1,
            start: None,
        })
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
            let now = run.cpu * self.starts;
            self.start = Some(self.start.map_or(now, |start| start.min(now)));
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
