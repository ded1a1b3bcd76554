//! An assignment's cases, made ready to run: each with its right answer, found once for the class.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use super::inputs::InputFiles;
use super::own_program::OwnProgram;
use super::{Finding, Machine, Verdict, checker, compare, crash};
use crate::assignment::{Assignment, Case, Limits, Reference, Search, Task};
use crate::common::digest::Digest;
use crate::common::files::Bytes;
use crate::common::invocation::Invocation;
use crate::common::language::Language;
use crate::common::text::visible;
use crate::matching::{Expected, Fingerprint};
use crate::sandbox::{End, Fault, Run};
use crate::toolchain::Runnable;

pub struct Suite<'a> {
    pub machine: &'a Machine,
    pub assignment: &'a Assignment,
    /// In the assignment's order.
    pub cases: Vec<Prepared<'a>>,
    pub(super) reference: Option<OwnProgram>,
    pub(super) checker: Option<OwnProgram>,
    pub(super) inputs: InputFiles,
    /// The milliseconds that reading takes, by language and case.
    pub(super) reading_times: Mutex<BTreeMap<(Language, String), f64>>,
}

pub struct Prepared<'a> {
    pub case: &'a Case,
    pub answer: RightAnswer,
    /// Over everything but the program that can change what running the case shows.
    pub key: Digest,
    /// On a timed case: the CPU time of one run of the reference.
    pub reference_time: Option<Duration>,
}

pub enum RightAnswer {
    Match(Expected),
    Plain(Bytes),
}

impl<'a> Prepared<'a> {
    /// For a text/pattern case: what is asked, and the oracle's answer.
    pub fn search(&self) -> Option<(&'a Search, &Expected)> {
        match &self.answer {
            RightAnswer::Match(expected) => Some((self.case.search()?, expected)),
            RightAnswer::Plain(_) => None,
        }
    }

    /// What a right program prints.
    pub fn output(&self) -> Bytes {
        match (self.search(), &self.answer) {
            (Some((search, expected)), _) => search.format.render(expected).as_bytes().into(),
            (None, RightAnswer::Plain(stdout)) => stdout.clone(),
            (None, RightAnswer::Match(_)) => Bytes::default(),
        }
    }
}

impl<'a> Suite<'a> {
    pub fn run(&self, program: &Runnable, case: &Case, limits: Limits) -> Result<Run, Fault> {
        self.machine.run(self.inputs.job(program, &case.invocation, limits)?)
    }

    /// Runs `program` on an input whose files are not worth keeping.
    pub fn run_once(
        &self,
        program: &Runnable,
        input: &Invocation,
        limits: Limits,
    ) -> Result<Run, Fault> {
        let inputs = InputFiles::new(&self.machine.sandbox)?;
        self.machine.run(inputs.job(program, input, limits)?)
    }

    pub(super) fn has_built_in_reference(&self) -> bool {
        matches!(self.assignment.reference, Reference::BuiltIn(_))
    }

    pub fn reference(&self) -> Option<&Runnable> {
        self.reference.as_ref().map(|reference| &reference.program)
    }

    /// Whether `stdout` is a right answer to the case.
    pub fn check_output(&self, prepared: &Prepared<'_>, stdout: &[u8]) -> Result<Finding, Fault> {
        self.check_answer(prepared.case, &prepared.answer, stdout)
    }

    pub(super) fn check_answer(
        &self,
        case: &Case,
        answer: &RightAnswer,
        stdout: &[u8],
    ) -> Result<Finding, Fault> {
        let mut finding = match (answer, &case.task) {
            (RightAnswer::Match(expected), Task::Search(Search { format, .. })) => {
                format.check(expected, stdout).map_or_else(
                    |mismatch| {
                        let printed = Fingerprint::of(format, expected, stdout).map(Box::new);
                        Finding { printed, ..mismatch.into() }
                    },
                    |()| Finding::passed(),
                )
            }
            (RightAnswer::Plain(expected), Task::Plain(plain)) => match &self.checker {
                Some(checker) => checker::ask(
                    self.machine,
                    &self.inputs,
                    &checker.program,
                    case,
                    expected,
                    stdout,
                )?,
                None => compare::check(&plain.compare, expected, stdout),
            },
            _ => unreachable!("a case's answer is of its own kind"),
        };
        let is_silent = finding.verdict != Verdict::Passed && stdout.is_empty();
        if let Some(name) = case.invocation.output_file.as_ref().filter(|_| is_silent) {
            finding.message =
                format!("the answer belongs in {}, which is missing or empty", visible(name));
        }
        Ok(finding)
    }

    /// The finding for a run of `case` that did not end as the case expects.
    pub fn wrong_end(&self, case: &Case, run: &Run, limits: Limits) -> Option<Finding> {
        match (run.end, case.plain().map_or(Some(0), |plain| plain.exit_code)) {
            (End::Exited(_), None) => None,
            (End::Exited(code), Some(due)) if code == i32::from(due) => None,
            (End::Exited(code), Some(due @ 1..)) => Some(Finding::failed(
                Verdict::WrongAnswer,
                format!("the program exited with code {code} instead of {due}"),
            )),
            _ => self.abnormal_end(run, limits),
        }
    }

    pub fn abnormal_end(&self, run: &Run, limits: Limits) -> Option<Finding> {
        crash::abnormal_end(run, limits, self.inputs.folder().parent())
    }
}
