//! The verdict on a case: one run, or as many as the speed rule needs.

use super::{Finding, Judge, Prepared, speed};

impl Judge<'_> {
    /// Runs one case. What comes back is safe to show, even for a hidden case.
    pub fn case(&self, prepared: &Prepared<'_>) -> Finding {
        let case = prepared.case;
        let finding = if case.timed {
            speed::judge(self, prepared, None)
        } else {
            let run = self.run_untimed(&self.suite.inputs, &case.invocation, case.limits);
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
}
