//! Runs a built program on the cases and decides each verdict.

mod checker;
mod compare;
mod crash;
mod doubt;
pub mod feedback;
mod finding;
mod inputs;
mod lab;
mod order;
mod reference;
mod speed;
mod suite;
mod verdict;

use std::time::Duration;

pub use finding::Finding;
pub use lab::{Lab, Memo, Work};
pub use order::{Examiner, run_all};
pub use speed::SHORTEST_MEASURABLE;
pub use suite::{Prepared, Suite};
pub use verdict::{CaseResult, Difference, Growth, GrowthKind, GrowthPoint, Timing, Verdict};

use crate::assignment::Limits;
use crate::matching::{Method, Observation, Query};
use crate::sandbox::{End, Fault, Limit, Run};
use crate::toolchain::Runnable;

/// One program before one suite.
#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub suite: &'a Suite<'a>,
    pub program: &'a Runnable,
}

impl Judge<'_> {
    /// Runs one case. What comes back is safe to show, even for a hidden case.
    pub fn case(&self, prepared: &Prepared<'_>) -> Finding {
        let case = prepared.case;
        let finding = if case.timed {
            speed::judge(self, prepared)
        } else {
            let run = self.suite.run(self.program, case, case.limits);
            run.and_then(|run| self.assess(prepared, &run))
        };
        let finding = finding.and_then(|finding| {
            self.rule_out_the_runtime(finding.verdict, case.limits).map(|()| finding)
        });
        match finding {
            Ok(finding) if case.hidden => finding.concealed(),
            Ok(finding) => finding,
            Err(fault) => Finding::fault(&fault),
        }
    }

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
    fn assess(&self, prepared: &Prepared<'_>, run: &Run) -> Result<Finding, Fault> {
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
