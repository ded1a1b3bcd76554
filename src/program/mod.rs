//! Picks the program out of a submission's files.
//!
//! `inventory` sorts the files. `choose` finds where a whole program starts, `given` joins functions
//! to the instructor's driver, and `functions` to one that is written for them. One file for each
//! language says what its sources hold and which of them go to the compiler.

mod c;
mod choose;
mod content;
mod functions;
mod given;
mod inventory;
mod java;
mod languages;
mod model;
mod path;
mod python;
mod rust;
mod source;
mod tokens;

use crate::assignment::Build;
use crate::common::files::Files;
use crate::common::language::Language;
use crate::driver::Allowances;

pub use content::Shebang;
pub use given::given_alone;
pub use model::{Driven, Kind, NothingToGrade, Program, Sources};
pub use path::{fits, is_header, is_ignored, is_spare, is_test};
pub use tokens::{SourceToken, tokens};

impl Driven {
    /// The same submission with another driver.
    pub fn remade(&self, build: &Build, allowances: &Allowances) -> Option<Program> {
        find_with(&self.handed_in, build, allowances).ok()
    }
}

pub fn find(files: &Files, build: &Build) -> Result<Program, NothingToGrade> {
    find_with(files, build, &Allowances::default())
}

/// The build for the instructor's own solution. It may be in any language, and it is a whole
/// program unless it has every function that `[call]` names.
pub fn for_reference(files: &Files, build: &Build) -> Build {
    let own = Build { languages: None, ..build.clone() };
    let lacks =
        |program: &Program| program.driven.as_ref().is_some_and(|it| !it.uncallable.is_empty());
    let starts = || {
        languages::read_all(files, &own).is_ok_and(|inventory| {
            inventory.sources.iter().any(|source| source.outline.main == source::Main::Present)
        })
    };
    if own.calls.is_none() || !starts() || find(files, &own).is_ok_and(|program| !lacks(&program)) {
        return own;
    }
    Build { calls: None, ..own }
}

fn find_with(
    files: &Files,
    build: &Build,
    allowances: &Allowances,
) -> Result<Program, NothingToGrade> {
    let mut inventory = languages::read_all(files, build)?;
    if let Some(allowed) = &build.languages {
        languages::restrict(&mut inventory, allowed)?;
    }
    let given = given::Given::read(build);
    let mut driving = None;
    if let Some(calls) = &build.calls
        && let Some(language) = functions::language(&inventory, calls)?
    {
        let table = &calls.tables[&language];
        driving = Some(functions::Driving { language, calls, table, given: &given, allowances });
    }
    let (kind, driven) = match driving {
        Some(driving) => driving.drive(&mut inventory, files).map(|(kind, it)| (kind, Some(it)))?,
        None if given.has_driver() => (given.drive(&mut inventory)?, None),
        None => (choose::choose(&mut inventory, &given)?, None),
    };
    let mut program = Program { driven, ..inventory.finish(kind) };
    let flags = program.language().and_then(|language| build.flags.get(&language));
    program.flags.extend_from_slice(flags.map_or(&[], Vec::as_slice));
    let is_strict = program.flags.iter().any(|flag| flag.starts_with("-Werror"));
    if is_strict && program.driven.is_some() && program.language() != Some(Language::Java) {
        // Whatever only the student's own `main` used is unused now.
        program.flags.extend(["-Wno-unused-function", "-Wno-unused-variable"].map(String::from));
    }
    Ok(program)
}

#[cfg(test)]
mod tests;
