//! An assignment and a program before it, for tests in which no process runs.

use super::{CacheUse, Demands, Judge, Machine, Suite};
use crate::assignment::{self, Assignment};
use crate::common::files::Files;
use crate::program;
use crate::sandbox::Sandbox;

/// It may name `own.sh` as its reference.
pub fn assignment(toml: &str) -> Assignment {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.sh"), "#!/bin/sh\n").unwrap();
    std::fs::write(folder.path().join("assignment.toml"), format!("name = 'T'\n{toml}")).unwrap();
    assignment::load(Some(folder.path()), None).unwrap()
}

/// Puts a script before `assignment`. What it does is up to the `sandbox`.
pub fn with_judge<T>(
    assignment: &Assignment,
    sandbox: Sandbox,
    test: impl FnOnce(&Judge<'_>) -> T,
) -> T {
    let (submissions, private) = Default::default();
    let demands =
        Demands { submissions, private, cache_use: CacheUse::Off, jobs: 1, class_size: 1 };
    let machine = Machine::around(sandbox, None, &demands);
    let suite = &Suite::prepare(&machine, assignment).unwrap();
    let files = Files::from([("program".into(), b"#!/bin/sh\n"[..].into())]);
    let found = program::find(&files, &assignment.build).unwrap();
    test(&Judge { suite, program: &machine.build(&found, &assignment.build).ok().unwrap() })
}
