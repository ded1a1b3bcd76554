//! What the meters share: the limits, what they find, and the grader's own runs.

use super::rounds::{Rounds, Side};
use crate::assignment::Case;
use crate::assignment::{Assignment, Meter};
use crate::common::language::Language;
use crate::judge::inputs::InputFiles;
use crate::judge::{Finding, Suite, reference};
use crate::sandbox::{Fault, Run};
use crate::toolchain::Runnable;

/// The ratios that earn credit, for one language.
#[derive(Debug, Clone, Copy)]
pub struct Thresholds {
    pub full: f64,
    /// A larger ratio, and the credit up to it.
    pub partial: Option<(f64, f64)>,
}

impl Thresholds {
    pub fn new(assignment: &Assignment, language: Option<Language>) -> Self {
        let speed = &assignment.speed;
        let full = speed.factor_for(language);
        let partial =
            speed.partial.map(|partial| (partial.factor * full / speed.factor, partial.credit));
        Self { full, partial }
    }

    /// Beyond this nothing is earned.
    pub fn outer(self) -> f64 {
        self.partial.map_or(self.full, |(factor, _)| factor)
    }
}

/// What a meter found.
pub enum Measured {
    /// A run crashed, broke a limit or printed a wrong answer.
    Failed(Finding),
    Timed {
        rounds: Rounds,
        meter: Meter,
        standing: Placing,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Placing {
    /// Its side of the full limit, and of the outer one.
    Placed { full: Side, outer: Side },
    /// No run finished.
    Stopped,
    /// The first run was stopped, and so was one on a part of the input.
    StoppedOnPart,
}

pub fn reference_of<'a>(suite: &'a Suite<'_>) -> Result<&'a Runnable, Fault> {
    suite.reference().ok_or_else(|| Fault("a timed case needs a reference".to_owned()))
}

/// A run of one of the grader's own programs, which must end well.
pub fn trusted(suite: &Suite<'_>, run: Run) -> Result<Run, Fault> {
    suite.machine.book_as_own(&run);
    let finding = suite.abnormal_end(&run, reference::roomy(suite.assignment.limits));
    finding.map_or(Ok(run), |finding| Err(failed_while_timing(&finding)))
}

pub fn time_reference(suite: &Suite<'_>, case: &Case, inputs: &InputFiles) -> Result<Run, Fault> {
    suite.run_reference(case, inputs)?.map_err(|finding| failed_while_timing(&finding))
}

fn failed_while_timing(finding: &Finding) -> Fault {
    Fault(format!("a run of the reference failed while timing ({})", finding.verdict.name()))
}
