//! A program that the assignment brings: its reference or its checker.

use super::Machine;
use crate::assignment::{Build, OwnSource};
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::digest::Digest;
use crate::program::{self, NothingToGrade};
use crate::toolchain::{BuildError, Runnable};

pub struct OwnProgram {
    pub program: Runnable,
    pub key: Digest,
}

impl OwnProgram {
    pub fn build(
        machine: &Machine,
        role: &str,
        source: &OwnSource,
        build: &Build,
    ) -> Result<Self, Failure> {
        let broken = |why: &str| {
            let problem = Diagnostic::new(format!("the {role} cannot be built:\n{why}"));
            Failure::from(
                problem.at(source.place.clone()).help(format!("correct the {role}'s source")),
            )
        };
        let found =
            program::find(&source.files, build).map_err(|NothingToGrade(why)| broken(&why))?;
        if let Some(why) = found.driven.iter().flat_map(|it| it.uncallable.values()).next() {
            return Err(broken(why));
        }
        match machine.build(&found, build) {
            Ok(program) => Ok(Self { program, key: machine.key(&found, build)? }),
            Err(BuildError::Failed(failure)) => Err(broken(&failure.log)),
            Err(BuildError::Fault(fault)) => Err(fault.into()),
        }
    }
}
