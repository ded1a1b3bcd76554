//! Builds a program whose driver was generated. If that fails, finds out who is at fault, so that
//! one function's signature costs one method, and a mistake in the driver costs nothing.

use std::collections::BTreeSet;

use super::failure::{BuildError, BuildFailure, CompileError};
use crate::assignment::Build;
use crate::common::files::{Files, file_name};
use crate::driver::{self, Allowances, is_generated};
use crate::matching::Method;
use crate::program::{self, Driven, Program};
use crate::sandbox::Fault;

type Built = Result<Files, BuildError>;

/// `compile` builds one program as it is.
pub fn build(program: &Program, build: &Build, compile: impl Fn(&Program) -> Built) -> Built {
    let Some(driven) = &program.driven else { return compile(program) };
    let retry = Retry { driven, build, compile: &compile };
    let failure = match retry.sort_out(program, &Allowances::default()) {
        Err(BuildError::Failed(failure)) if failure.is_explained() => failure,
        built => return built,
    };
    if failure.log.contains("mod matchgrade_driver;")
        && let Some(bare) =
            driven.remade(build, &Allowances { unfinished: true, ..Allowances::default() })
        && let Err(BuildError::Failed(own)) = compile(&bare)
        && own.errors.first().map(|it| &it.message) == failure.errors.first().map(|it| &it.message)
    {
        return Err(BuildError::Failed(own));
    }
    let mut tried = BTreeSet::from([program.digest()]);
    for allowances in [
        Allowances { keeps_prototypes: true, ..Allowances::default() },
        Allowances { fewest_files: true, ..Allowances::default() },
        Allowances { course_header: true, ..Allowances::default() },
    ] {
        let other = driven.remade(build, &allowances).filter(|other| tried.insert(other.digest()));
        if let Some(Ok(files)) = other.map(|other| retry.sort_out(&other, &allowances)) {
            return Ok(files);
        }
    }
    Err(retry.header_mistake(program, &failure).unwrap_or(BuildError::Failed(failure)))
}

struct Retry<'a> {
    driven: &'a Driven,
    build: &'a Build,
    compile: &'a dyn Fn(&Program) -> Built,
}

impl Retry<'_> {
    /// If `failure` starts in the course's header, and even the starter code fails there.
    fn header_mistake(&self, program: &Program, failure: &BuildFailure) -> Option<BuildError> {
        let (calls, language) = (self.build.calls.as_ref()?, program.language()?);
        let table = calls.tables.get(&language)?;
        let (header, _) = table.header.as_ref()?;
        let in_header = |failure: &BuildFailure| {
            failure.errors.first().filter(|error| file_name(&error.file) == header).cloned()
        };
        in_header(failure)?;
        let starter = program::find(&driver::starter(language, calls, table), self.build).ok()?;
        let Err(BuildError::Failed(failure)) = (self.compile)(&starter) else { return None };
        let CompileError { line, message, .. } = in_header(&failure)?;
        let why = format!("the assignment's header does not compile: {header}:{line}: {message}");
        Some(BuildError::Fault(Fault(why)))
    }

    /// Builds `program`, without the calls that the compiler refuses.
    fn sort_out(&self, program: &Program, allowances: &Allowances) -> Built {
        let failure = match (self.compile)(program) {
            Err(BuildError::Failed(failure))
                if failure.is_explained() && !is_students(&failure) =>
            {
                failure
            }
            built => return built,
        };
        let called = program.driven.as_ref().map(|driven| &driven.called).into_iter().flatten();
        let all: BTreeSet<Method> = called.clone().map(|(&method, _)| method).collect();
        let without = |refused: BTreeSet<Method>| match self
            .driven
            .remade(self.build, &Allowances { refused, ..allowances.clone() })
        {
            Some(program) => (self.compile)(&program),
            None => Err(BuildError::Failed(failure.clone())),
        };
        // With no call at all, whatever is wrong is in the student's code.
        match without(all.clone()) {
            Err(BuildError::Failed(own)) if !is_students(&own) && !own.errors.is_empty() => {
                return Err(ours(&own));
            }
            Err(error) => return Err(error),
            Ok(_) => {}
        }
        let mut refused = BTreeSet::new();
        for (&method, &is_doubtful) in called {
            match without(all.iter().copied().filter(|&other| other != method).collect()) {
                Ok(_) => {}
                Err(BuildError::Failed(_)) if is_doubtful => drop(refused.insert(method)),
                // An inline function is linked only once it is called.
                Err(BuildError::Failed(own)) if !own.errors.is_empty() && !is_students(&own) => {
                    return Err(ours(&own));
                }
                Err(error) => return Err(error),
            }
        }
        without(refused)
    }
}

/// Whether the first error is in a file of the student's.
fn is_students(failure: &BuildFailure) -> bool {
    failure.errors.first().is_some_and(|error| !is_generated(&error.file))
}

fn ours(failure: &BuildFailure) -> BuildError {
    let why = failure.errors.first().map_or("", |error| &error.message);
    BuildError::Fault(Fault(format!(
        "the code builds, but the driver written for it does not: {why}; check the calls under [call]"
    )))
}
