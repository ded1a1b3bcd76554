//! One program before one suite, and the verdict on a single run of it.

use std::time::Duration;

use super::{Finding, InputFiles, Prepared, Suite, Verdict};
use crate::assignment::Limits;
use crate::common::invocation::Invocation;
use crate::matching::{Method, Observation, Query};
use crate::sandbox::{End, Fault, Limit, Run};
use crate::toolchain::Runnable;

/// The most bytes of an input that a program gets a light start on.
const SMALL_INPUT: usize = 16 << 10;
/// The CPU time of such a run. It is tried only where the true limit is `ROOM` times as much.
const LIGHT_TIME: Duration = Duration::from_millis(250);
const ROOM: u32 = 4;

/// One program before one suite.
#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub suite: &'a Suite<'a>,
    pub program: &'a Runnable,
}

impl Judge<'_> {
    /// Runs the program on an input that is no case, with `time` of CPU time.
    pub fn probe(&self, method: Method, query: &Query, time: Duration) -> Observation {
        let limits = Limits { time, wall: 2 * time, ..self.suite.assignment.limits };
        let input = self.suite.assignment.formats[&method].invocation(query);
        let files = InputFiles::new(&self.suite.machine.sandbox);
        let Ok(run) = files.and_then(|files| self.run_untimed(&files, &input, limits)) else {
            return Observation::Unknown;
        };
        if matches!(run.end, End::OverLimit(Limit::Cpu | Limit::Wall)) {
            return Observation::Hung;
        }
        match self.suite.abnormal_end(&run, limits) {
            Some(finding) => Observation::Crashed(finding.message),
            None => Observation::Printed(run.stdout),
        }
    }

    /// Tries the runtime's light start first. That run stands only if it ends by the program's own
    /// doing, far within the limits; otherwise the usual start decides.
    pub(super) fn run_untimed(
        &self,
        files: &InputFiles,
        input: &Invocation,
        limits: Limits,
    ) -> Result<Run, Fault> {
        let (machine, job) = (self.suite.machine, files.job(self.program, input, limits)?);
        let has_room = limits.time.min(limits.wall) >= ROOM * LIGHT_TIME;
        if let Some(mut light) = self.program.lightened(&job)
            && has_room
            && input.size() <= SMALL_INPUT
        {
            (light.limits.cpu, light.limits.wall) =
                (LIGHT_TIME, (limits.wall / 2).min(ROOM * LIGHT_TIME));
            match machine.run(light) {
                Ok(run) if self.program.trusts_light(&run) => return Ok(run),
                _ => {}
            }
        }
        machine.run(job)
    }

    /// The verdict on one run, speed aside.
    pub(super) fn assess(&self, prepared: &Prepared<'_>, run: &Run) -> Result<Finding, Fault> {
        match self.suite.wrong_end(prepared.case, run, prepared.case.limits) {
            Some(finding) => Ok(finding),
            None => self.suite.check_output(prepared, &run.stdout),
        }
        .and_then(|finding| match &run.excuse {
            Some(excuse) if finding.verdict != Verdict::Passed => Err(Fault(excuse.clone())),
            _ => Ok(finding),
        })
    }
}
