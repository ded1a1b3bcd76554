//! Mistakes in the instructor's `[build] files`, told from the students'.
//!
//! The files are built by themselves. Most errors then only say that the student's part is missing,
//! so only those count that no file of a student's could mend.

use super::failure::CompileError;
use super::{BuildError, Toolchains};
use crate::assignment::Build;
use crate::common::language::Language;
use crate::program::{Kind, Program, given_alone};
use crate::sandbox::Fault;

/// Words of the messages about syntax and types.
fn signs(language: Language) -> &'static [&'static str] {
    match language {
        Language::C | Language::Cpp => &[
            "expected ';'",
            "expected ‘;’",
            "or ‘;’",
            "expected ‘}’",
            "expected '}'",
            "missing terminating",
        ],
        Language::Rust => {
            &["expected one of", "expected `", "delimiter", "unterminated", "mismatched types"]
        }
        Language::Java => &[
            " expected",
            "illegal start",
            "reached end of file",
            "unclosed",
            "not a statement",
            "incompatible types",
            "unreported exception",
        ],
        Language::Python => &["Error"],
    }
}

impl Toolchains {
    /// The first mistake in the instructor's sources in `language`, as `FILE:LINE: MESSAGE`.
    pub fn driver_mistake(
        &self,
        language: Language,
        build: &Build,
    ) -> Result<Option<String>, Fault> {
        let Some((program, is_whole)) = given_alone(build, language) else { return Ok(None) };
        self.driver_mistakes.get(program.digest(), || {
            let errors = self.errors_of(&program, build)?;
            let is_certain = |(index, error): &(usize, &CompileError)| {
                // One error on a line often brings more.
                let is_first = errors[..*index].iter().all(|earlier| earlier.line != error.line);
                let is_missing =
                    ["No such file", "file not found"].iter().any(|it| error.message.contains(it));
                is_whole && !is_missing
                    || is_first && signs(language).iter().any(|sign| error.message.contains(sign))
            };
            let found = errors.iter().enumerate().find(is_certain);
            Ok(found.map(|(_, error)| format!("{}:{}: {}", error.file, error.line, error.message)))
        })
    }

    fn errors_of(&self, program: &Program, build: &Build) -> Result<Vec<CompileError>, Fault> {
        let Kind::Sources(sources) = &program.kind else { return Ok(Vec::new()) };
        let order = super::Order { sandbox: &self.sandbox, program, build, class_size: 1 };
        match self.toolchain(sources.language)?.build(&order, sources) {
            Ok(_) => Ok(Vec::new()),
            Err(BuildError::Failed(failure)) => Ok(failure.errors),
            Err(BuildError::Fault(fault)) => Err(fault),
        }
    }
}
