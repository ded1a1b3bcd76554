//! Picks the program out of a submission's files.
//!
//! `tray` sorts the files, `choose` or `driver` finds where the program starts, and one file for
//! each language says what its sources hold and which of them go to the compiler.

mod c;
mod cargo;
mod choose;
mod content;
mod driver;
mod functions;
mod java;
mod languages;
mod path;
mod python;
mod rust;
mod scan;
mod source;
mod tray;
mod visual_studio;

use std::collections::BTreeMap;

use crate::assignment::Build;
use crate::common::digest::{Digest, Hasher};
use crate::common::files::{self, Files};
use crate::common::language::Language;
use crate::driver::Allowances;

pub use content::Shebang;
pub use driver::given_alone;
pub use functions::Driven;
pub use path::{fits, folder, is_header, is_ignored, is_test, join, stem};

/// Everything that goes into a build, the instructor's files included.
#[derive(Debug, Clone)]
pub struct Program {
    pub files: Files,
    /// What was passed over or replaced that the student should know of.
    pub notes: Vec<String>,
    pub kind: Kind,
    /// The assignment's flags for its language.
    pub flags: Vec<String>,
    /// The student's own path for each file that is built under another.
    pub renamed: BTreeMap<String, String>,
    /// If its `main` was written from `[call]`.
    pub driven: Option<Driven>,
}

/// How a program is built. Every path is a key of [`Program::files`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Kind {
    /// Machine code for this machine.
    Executable(String),
    /// A file that names its own interpreter.
    Script(String),
    Cargo {
        manifest: String,
        bin: String,
    },
    Sources(Sources),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sources {
    pub language: Language,
    /// The files to hand to the compiler, never none. The program starts in the first.
    pub units: Vec<String>,
    /// The class that holds `main`, in a language that is started by naming one.
    pub main_class: Option<String>,
}

impl Sources {
    pub fn entry(&self) -> &str {
        &self.units[0]
    }
}

impl Program {
    /// `None` for an executable or a script.
    pub fn language(&self) -> Option<Language> {
        match &self.kind {
            Kind::Executable(_) | Kind::Script(_) => None,
            Kind::Cargo { .. } => Some(Language::Rust),
            Kind::Sources(sources) => Some(sources.language),
        }
    }

    /// Equal for programs that build the same way from the same bytes.
    pub fn digest(&self) -> Digest {
        let mut hasher = Hasher::default().field(files::digest(&self.files));
        let how: Vec<&str> = match &self.kind {
            Kind::Executable(file) => vec!["executable", file],
            Kind::Script(file) => vec!["script", file],
            Kind::Cargo { manifest, bin } => vec!["cargo", manifest, bin],
            Kind::Sources(Sources { language, units, main_class }) => {
                let head = [language.names().key, main_class.as_deref().unwrap_or_default()];
                head.into_iter().chain(units.iter().map(String::as_str)).collect()
            }
        };
        hasher = hasher.field(how.join("\0")).field(self.flags.join("\0"));
        self.renamed.iter().fold(hasher, |hasher, (new, old)| hasher.field(new).field(old)).finish()
    }

    /// The path that the student knows the file `built` by.
    pub fn own_path<'a>(&'a self, built: &'a str) -> &'a str {
        self.renamed.get(built).map_or(built, String::as_str)
    }
}

/// No program, or several: the message says what to hand in.
#[derive(Debug)]
pub struct NothingToGrade(pub String);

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
        tray::Tray::sort(files, &own).is_ok_and(|tray| {
            tray.sources.iter().any(|source| source.outline.main == source::Main::Present)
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
    let mut tray = tray::Tray::sort(files, build)?;
    if let Some(allowed) = &build.languages {
        languages::restrict(&mut tray, allowed)?;
    }
    let given = driver::Given::read(build);
    let mut driving = None;
    if let Some(calls) = &build.calls
        && let Some(language) = functions::language(&tray, calls)?
    {
        let table = &calls.tables[&language];
        driving = Some(functions::Driving { language, calls, table, given: &given, allowances });
    }
    let (kind, driven) = match driving {
        Some(driving) => driving.drive(&mut tray, files).map(|(kind, it)| (kind, Some(it)))?,
        None if given.has_driver() => (given.drive(&mut tray)?, None),
        None => (choose::choose(&mut tray, &given)?, None),
    };
    let mut program = Program { driven, ..tray.finish(kind) };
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
