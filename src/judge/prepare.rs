//! Makes an assignment's cases ready to run, once for the class.

use super::inputs::InputFiles;
use super::own_program::OwnProgram;
use super::suite::RightAnswer;
use super::{Machine, Prepared, Suite, reference, speed};
use crate::assignment::{Assignment, Case};
use crate::assignment::{Build, Meter};
use crate::common::diagnostic::Failure;
use crate::common::digest::{Digest, Hasher};
use crate::common::parallel;
use crate::common::parallel::lock;

impl<'a> Suite<'a> {
    /// Finds every right answer. Where the reference, the oracle and the case disagree, the
    /// assignment is at fault and nobody can be marked.
    pub fn prepare(machine: &'a Machine, assignment: &'a Assignment) -> Result<Self, Failure> {
        if assignment.speed.meter == Meter::Instructions
            && assignment.cases.iter().any(|case| case.timed)
        {
            lock(&machine.versions)
                .insert("valgrind".into(), machine.toolchains.valgrind()?.version);
        }
        let checker = |source| OwnProgram::build(machine, "checker", source, &Build::default());
        let mut suite = Self {
            reference: reference::build(machine, assignment)?,
            checker: assignment.checker.as_ref().map(checker).transpose()?,
            inputs: InputFiles::new(&machine.sandbox)?,
            reading_times: Default::default(),
            cases: Vec::new(),
            machine,
            assignment,
        };
        let prepared = parallel::map(&assignment.cases, suite.machine.jobs, |case| {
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

    fn key(&self, case: &Case, answer: &RightAnswer) -> Digest {
        let key_of = |key_of: &Option<OwnProgram>| key_of.as_ref().map(|key_of| key_of.key);
        let mut key = Hasher::default().field(input_key(case)).settings((case.hidden, case.timed));
        if case.timed {
            key = key.settings((&self.assignment.speed, key_of(&self.reference)));
        }
        if let (RightAnswer::Plain(expected), Some(plain)) = (answer, case.plain()) {
            key = key.field(expected).settings((
                &plain.compare,
                plain.exit_code,
                key_of(&self.checker),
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
