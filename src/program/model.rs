//! A program, as it is handed to a toolchain.

use std::collections::BTreeMap;

use crate::common::digest::{Digest, Hasher};
use crate::common::files::{self, Files};
use crate::common::language::Language;
use crate::driver::TryOut;
use crate::matching::Method;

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
    /// Whether it is built with AddressSanitizer, as C and C++ can be.
    pub sanitized: bool,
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
    pub fn new(files: Files, kind: Kind, flags: Vec<String>) -> Self {
        let (notes, renamed, driven, sanitized) = Default::default();
        Self { files, notes, kind, flags, renamed, driven, sanitized }
    }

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
        hasher = hasher.field(how.join("\0")).field(self.flags.join("\0")).settings(self.sanitized);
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

/// What a program with a generated driver was made from, so that it can be made again.
#[derive(Debug, Clone)]
pub struct Driven {
    pub(super) handed_in: Files,
    /// The methods that are called, each with whether only the compiler can tell that it fits.
    pub called: BTreeMap<Method, bool>,
    /// Why each other method is not.
    pub uncallable: BTreeMap<Method, String>,
    /// For the functions that a shell command can call.
    pub try_outs: BTreeMap<Method, TryOut>,
}
