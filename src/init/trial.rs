//! Runs the instructor's solution on inputs whose answers the oracle knows.

use std::time::Duration;

use crate::assignment::{self, Assignment, Build, Limits};
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::files::Files;
use crate::common::invocation::Invocation;
use crate::common::language::Language;
use crate::common::write;
use crate::judge::Suite;
use crate::matching::{IoFormat, Query, oracle};
use crate::program::{self, NothingToGrade};
use crate::sandbox::End;
use crate::toolchain::{BuildError, Runnable};

/// The solution, built one way.
pub struct Solution<'a> {
    suite: &'a Suite<'a>,
    program: Runnable,
}

/// What a run printed, and whether it ended with exit code 0.
pub struct Printout {
    pub text: String,
    pub ended_well: bool,
}

/// Why the solution cannot be run in some way.
pub enum Unbuilt {
    Solution(String),
    Grader(Failure),
}

impl<'a> Solution<'a> {
    pub fn build(suite: &'a Suite<'a>, files: &Files, build: &Build) -> Result<Self, Unbuilt> {
        let found =
            program::find(files, build).map_err(|NothingToGrade(why)| Unbuilt::Solution(why))?;
        if let Some(why) = found.driven.as_ref().and_then(|it| it.uncallable.values().next()) {
            return Err(Unbuilt::Solution(why.clone()));
        }
        match suite.machine.build(&found, build) {
            Ok(program) => Ok(Self { suite, program }),
            Err(BuildError::Failed(failure)) => Err(Unbuilt::Solution(failure.log)),
            Err(BuildError::Fault(fault)) => Err(Unbuilt::Grader(fault.into())),
        }
    }

    pub fn language(&self) -> Option<Language> {
        self.program.language
    }

    pub fn jobs(&self) -> usize {
        self.suite.machine.jobs
    }

    /// A wrong guess at the format often leaves a program looping, so a small input gets little time.
    pub fn run(&self, input: &Invocation) -> Printout {
        let bytes =
            input.stdin.len() + input.all_files().values().map(|it| it.len()).sum::<usize>();
        let start = if self.language() == Some(Language::Java) { 1500 } else { 400 };
        let time = Duration::from_millis(start + bytes.min(2_000_000) as u64 / 500);
        let output = (64 << 10) + 16 * bytes as u64;
        let limits = Limits { time, wall: 2 * time, output, ..self.suite.assignment.limits };
        match self.suite.run_once(&self.program, input, limits) {
            Ok(run) => Printout {
                text: String::from_utf8_lossy(&run.stdout).replace("\r\n", "\n"),
                ended_well: run.end == End::Exited(0),
            },
            Err(_) => Printout { text: String::new(), ended_well: false },
        }
    }

    /// Whether the solution answers `query` rightly in this format.
    pub fn passes(&self, format: &IoFormat, query: &Query) -> bool {
        self.answers(format, query, query)
    }

    /// Whether, given `asked`, it prints the right answer to `query`.
    pub fn answers(&self, format: &IoFormat, asked: &Query, query: &Query) -> bool {
        format.layout.objection(asked).is_none() && {
            let Printout { text, ended_well } = self.run(&format.invocation(asked));
            ended_well && format.check(&oracle(format.method, query), text.as_bytes()).is_ok()
        }
    }
}

/// The assignment that `files` would be, with the temporary folder that holds them.
pub fn load(files: &Files) -> Result<(Assignment, tempfile::TempDir), Failure> {
    let folder = tempfile::tempdir().map_err(|error| {
        let problem = Diagnostic::new(format!("cannot make a temporary folder: {error}"));
        Failure::Grader(problem.help("free some space, or set TMPDIR"))
    })?;
    write::without_overwriting(folder.path(), files)?;
    Ok((assignment::load(Some(folder.path()), None)?, folder))
}

/// `template` with each small letter replaced by one of `letters`.
pub fn spell(letters: &[u8], template: &str) -> String {
    let letter = |c: char| match c {
        'a'..='z' => char::from(letters[usize::from(c as u8 - b'a') % letters.len()]),
        other => other,
    };
    template.chars().map(letter).collect()
}
