//! The reference's time where CPU time is counted in steps as long as its whole run.
//!
//! On such systems, gVisor and Windows, starting a process can also cost more than the search.
//! Left in, that would let a program far over the limit pass.

use std::time::Duration;

use super::{Finding, Suite};
use crate::assignment::Case;
use crate::sandbox::{Fault, Job, JobLimits};
use crate::toolchain::REPEATED_REFERENCE;

/// The steps of the clock that a measurement spans, and the most runs that it takes.
const TICKS: u32 = 30;
/// A run with at least this many repeats is the last, however few steps it spans.
const ENOUGH_REPEATS: u32 = 60;
/// What the built-in reference takes to start on plain Linux, where that counts as part of its time.
const USUAL_START: Duration = Duration::from_millis(2);
/// Under gVisor a program's one search comes out dearer than one of many in a row, and noisier.
const MARGIN: f64 = 1.125;

impl Suite<'_> {
    /// Whether the start of a process is taken off the reference's time, and so off a program's.
    pub(super) fn discounts_process_start(&self) -> bool {
        self.has_built_in_reference()
            && self.machine.sandbox.clock_grain >= Duration::from_millis(1)
    }

    /// The time of the reference's `job`, of which one run has read `first`.
    pub(super) fn finer_time(
        &self,
        case: &Case,
        job: &Job,
        first: Duration,
    ) -> Result<Result<Duration, Finding>, Fault> {
        let span = TICKS * self.machine.sandbox.clock_grain;
        if !self.discounts_process_start() {
            let (mut runs, mut total) = (1, first);
            while runs < TICKS && total < span {
                match self.run_reference_job(case, job.clone())? {
                    Ok(run) => (runs, total) = (runs + 1, total + run.cpu),
                    Err(finding) => return Ok(Err(finding)),
                }
            }
            return Ok(Ok(total / runs));
        }
        // A first guess is that the work is a quarter of the run.
        let mut more = ((4 * span).div_duration_f64(first).ceil() as u32).clamp(1, TICKS);
        loop {
            let run = self.machine.run(repeated(job, 1 + more))?;
            self.machine.book_as_own(&run);
            if let Some(finding) = self.abnormal_end(&run, case.limits) {
                return Ok(Err(finding));
            }
            let work = run.cpu.saturating_sub(first);
            if work >= span * 2 / 3 || more >= ENOUGH_REPEATS {
                return Ok(Ok((work / more).mul_f64(MARGIN) + USUAL_START));
            }
            more *= 3;
        }
    }
}

/// The built-in reference's `job`, done so many `times` in one process.
fn repeated(job: &Job, times: u32) -> Job {
    let mut job = job.clone();
    job.args.splice(1..1, [REPEATED_REFERENCE.into(), times.to_string().into()]);
    let JobLimits { cpu, wall, .. } = &mut job.limits;
    (*cpu, *wall) = (cpu.saturating_mul(times), wall.saturating_mul(times));
    job
}
