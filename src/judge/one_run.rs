//! One program before one suite, and the verdict on a single run of it.

use super::{Finding, Prepared, Suite, Verdict};
use crate::assignment::Limits;
use crate::matching::{Method, Observation, Query};
use crate::sandbox::{End, Fault, Limit, Run};
use crate::toolchain::Runnable;
use std::time::Duration;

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
        let Ok(run) = self.suite.run_once(self.program, &input, limits) else {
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
