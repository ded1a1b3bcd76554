//! An assignment's cases, made ready to run: each with its right answer, found once for the class.

use std::time::Duration;

use super::inputs::Inputs;
use super::{Finding, Lab, Verdict, checker, compare, crash, reference, speed};
use crate::assignment::{Assignment, Case, Limits, Reference, Search, Task};
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::digest::{Digest, Hasher};
use crate::common::files::Bytes;
use crate::common::invocation::Invocation;
use crate::common::parallel;
use crate::common::text::visible;
use crate::matching::Expected;
use crate::sandbox::{End, Fault, Run};
use crate::toolchain::Runnable;

pub struct Suite<'a> {
    pub lab: Lab<'a>,
    pub assignment: &'a Assignment,
    /// In the assignment's order.
    pub cases: Vec<Prepared<'a>>,
    pub(super) reference: Option<reference::Helper>,
    pub(super) checker: Option<reference::Helper>,
    pub(super) inputs: Inputs,
    pub(super) reading_times: speed::ReadingTimes,
}

pub struct Prepared<'a> {
    pub case: &'a Case,
    pub answer: Answer,
    /// Over everything but the program that can change what running the case shows.
    pub key: Digest,
    /// On a timed case: the CPU time of one run of the reference.
    pub reference_time: Option<Duration>,
}

pub enum Answer {
    Match(Expected),
    Plain(Bytes),
}

impl<'a> Prepared<'a> {
    /// For a text/pattern case: what is asked, and the oracle's answer.
    pub fn search(&self) -> Option<(&'a Search, &Expected)> {
        match &self.answer {
            Answer::Match(expected) => Some((self.case.search()?, expected)),
            Answer::Plain(_) => None,
        }
    }

    /// What a right program prints.
    pub fn output(&self) -> Bytes {
        match (self.search(), &self.answer) {
            (Some((search, expected)), _) => search.format.render(expected).as_bytes().into(),
            (None, Answer::Plain(stdout)) => stdout.clone(),
            (None, Answer::Match(_)) => Bytes::default(),
        }
    }
}

impl<'a> Suite<'a> {
    /// Finds every right answer. Where the reference, the oracle and the case disagree, the
    /// assignment is at fault and nobody can be marked.
    pub fn prepare(lab: Lab<'a>, assignment: &'a Assignment) -> Result<Self, Failure> {
        let mut suite = Self {
            reference: reference::build(&lab, assignment)?,
            checker: checker::build(&lab, assignment)?,
            inputs: Inputs::new(lab.sandbox)?,
            reading_times: Default::default(),
            cases: Vec::new(),
            lab,
            assignment,
        };
        let prepared = parallel::map(&assignment.cases, suite.lab.jobs, |case| {
            reference::answer(&suite, case)
        });
        let mut problems = Vec::new();
        for (case, outcome) in assignment.cases.iter().zip(prepared) {
            match outcome {
                Ok((answer, reference_time)) => {
                    let key = suite.key(case, &answer);
                    suite.cases.push(Prepared { case, answer, key, reference_time });
                }
                Err(Failure::Input(found)) => problems.extend(found),
                Err(fault) => return Err(fault),
            }
        }
        if problems.is_empty() { Ok(suite) } else { Err(problems.into()) }
    }

    /// What the instructor should know about the cases before trusting the marks.
    pub fn warnings(&self) -> Vec<String> {
        let short = self.cases.iter().filter_map(|case| speed::too_short(self.assignment, case));
        self.assignment.warnings.iter().cloned().chain(short).collect()
    }

    pub fn run(&self, program: &Runnable, case: &Case, limits: Limits) -> Result<Run, Fault> {
        self.lab.run(self.inputs.job(program, &case.invocation, limits)?)
    }

    /// Runs `program` on an input whose files are not worth keeping.
    pub fn run_once(
        &self,
        program: &Runnable,
        input: &Invocation,
        limits: Limits,
    ) -> Result<Run, Fault> {
        let inputs = Inputs::new(self.lab.sandbox)?;
        self.lab.run(inputs.job(program, input, limits)?)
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
        answer: &Answer,
        stdout: &[u8],
    ) -> Result<Finding, Fault> {
        let mut finding = match (answer, &case.task) {
            (Answer::Match(expected), Task::Search(search)) => search
                .format
                .check(expected, stdout)
                .map_or_else(Finding::from, |()| Finding::passed()),
            (Answer::Plain(expected), Task::Plain(plain)) => match &self.checker {
                Some(checker) => checker::ask(self, &checker.program, case, expected, stdout)?,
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

    fn key(&self, case: &Case, answer: &Answer) -> Digest {
        let helper = |helper: &Option<reference::Helper>| helper.as_ref().map(|helper| helper.key);
        let mut key = Hasher::default().field(input_key(case)).settings((case.hidden, case.timed));
        if case.timed {
            key = key.settings((&self.assignment.speed, helper(&self.reference)));
        }
        if let (Answer::Plain(expected), Some(plain)) = (answer, case.plain()) {
            key = key.field(expected).settings((
                &plain.compare,
                plain.exit_code,
                helper(&self.checker),
            ));
        }
        // A format may leave out d and q, and the right answer may depend on them all the same.
        key.settings(case.search().map(|it| (&it.format, it.query.d, it.query.q))).finish()
    }
}

/// Over everything that a program sees of a case.
fn input_key(case: &Case) -> Digest {
    Hasher::default().settings(case.limits).field(case.invocation.digest()).finish()
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Grader(
            Diagnostic::new(fault.0).help("`matchgrade doctor` shows what works on this machine"),
        )
    }
}
