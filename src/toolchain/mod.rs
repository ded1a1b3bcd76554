//! Finds compilers, and builds programs with them inside the sandbox.
//!
//! Each language is one file with an implementation of [`Toolchain`].

mod build_folder;
mod c;
mod failure;
mod given_files;
mod java;
mod language;
mod probe;
mod python;
mod runnable;
mod rust;
mod written_driver;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use crate::assignment::Build;
use crate::common::digest::Digest;
use crate::common::files::{Files, file_name, stem};
use crate::common::language::Language;
use crate::common::memo::Memo;
use crate::program::{Kind, Program, Sources, given_alone};
use crate::sandbox::{Fault, Sandbox};

pub use c::SanitizerReport;
pub use failure::{BuildError, BuildFailure};
pub use java::LEAST_MEMORY as LEAST_JAVA_MEMORY;
pub use probe::Tool;
pub use runnable::Runnable;

use build_folder::{BuildJob, Step};
use given_files::first_mistake;
use language::Toolchain;
use runnable::Launch;

/// In the place of a built-in reference's name: a process that ends at once.
pub const IDLE_REFERENCE: &str = "--idle";
/// Before a built-in reference's name, with a number: it does its work so often, and prints nothing.
pub const REPEATED_REFERENCE: &str = "--times";

type Probed<T> = OnceLock<Result<T, Fault>>;

/// The machine's compilers, each probed when first needed. Shared by all threads.
pub struct Toolchains {
    sandbox: Arc<Sandbox>,
    class_size: usize,
    found: BTreeMap<Language, Probed<Box<dyn Toolchain>>>,
    cargo: Probed<rust::Cargo>,
    valgrind: Probed<Tool>,
    /// Each language's sample, built with some flags.
    samples: Memo<(Language, Vec<String>), Result<Files, Fault>>,
    /// By the digest of the instructor's sources.
    driver_mistakes: Memo<Digest, Result<Option<String>, Fault>>,
}

/// What a build made. It holds no path of this machine, so it can be cached.
pub struct Artifact {
    /// Empty for a program that runs as it was handed in.
    pub files: Files,
}

impl Toolchains {
    /// `class_size` says how many builds to expect, so that set-up which pays only for a class
    /// is skipped for one submission.
    pub fn new(sandbox: Arc<Sandbox>, class_size: usize) -> Self {
        Self {
            sandbox,
            class_size,
            found: Language::all().map(|language| (language, OnceLock::new())).collect(),
            cargo: OnceLock::new(),
            valgrind: OnceLock::new(),
            samples: Memo::default(),
            driver_mistakes: Memo::default(),
        }
    }

    fn toolchain(&self, language: Language) -> Result<&dyn Toolchain, Fault> {
        let found = self.found[&language].get_or_init(|| {
            Ok(match language {
                Language::Rust => Box::new(rust::Rustc::find()?),
                Language::Cpp | Language::C => Box::new(c::Compiler::find(language)?),
                Language::Java => Box::new(java::Jdk::find()?),
                Language::Python => Box::new(python::Python::find()?),
            })
        });
        found.as_deref().map_err(Fault::clone)
    }

    fn cargo(&self) -> Result<&rust::Cargo, Fault> {
        self.cargo.get_or_init(rust::Cargo::find).as_ref().map_err(Fault::clone)
    }

    /// The version line of the toolchain that builds and runs `program`; empty for an executable.
    pub fn version(&self, program: &Program) -> Result<String, Fault> {
        match program.language() {
            Some(language) => Ok(self.toolchain(language)?.tool().version.clone()),
            None => Ok(String::new()),
        }
    }

    /// Changes with anything on this machine that `program` is built or run by.
    pub fn stamp(&self, program: &Program) -> Result<String, Fault> {
        Ok(match &program.kind {
            Kind::Sources(sources) => self.toolchain(sources.language)?.stamp(),
            Kind::Cargo { .. } => {
                self.toolchain(Language::Rust)?.stamp() + &self.cargo()?.tool.stamp()
            }
            // Any of the system's programs and libraries.
            Kind::Executable(_) | Kind::Script(_) => {
                let places = probe::SYSTEM_PATH.iter().chain(&["/etc/ld.so.cache"]);
                places.map(|place| probe::stamp(place.as_ref())).collect()
            }
        })
    }

    /// For each language, the version of a toolchain that has just built a program in the
    /// sandbox, or why there is none.
    pub fn survey(&self) -> Vec<(Language, Result<String, Fault>)> {
        let try_out = |&language: &Language| {
            let version = || Ok(self.toolchain(language)?.tool().version.clone());
            (language, self.built_sample(language, &[]).and_then(|_| version()))
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        crate::common::parallel::map(&Language::all().collect::<Vec<_>>(), cores, try_out)
    }

    pub fn valgrind(&self) -> Result<Tool, Fault> {
        self.valgrind.get_or_init(probe::valgrind).clone()
    }

    pub fn build(&self, program: &Program, build: &Build) -> Result<Artifact, BuildError> {
        if program.sanitized {
            return self.build_sanitized(program, build).map(|files| Artifact { files });
        }
        let built =
            written_driver::build(program, build, |it| self.compile(it, build, self.class_size));
        if let (Err(BuildError::Failed(failure)), Some(language)) = (&built, program.language()) {
            self.rule_out_others(program, build, language, failure)?;
        }
        built.map(|files| Artifact { files })
    }

    /// Only a compiler that cannot build its sample so is at fault.
    fn build_sanitized(&self, program: &Program, build: &Build) -> Result<Files, BuildError> {
        let compile = |it: &Program| {
            self.compile(&Program { sanitized: true, ..it.clone() }, build, self.class_size)
        };
        let built = written_driver::build(program, build, compile);
        if let (Err(BuildError::Failed(_)), Some(language)) = (&built, program.language()) {
            let sample = compile(&self.sample(language, &program.flags)?);
            sample.map_err(|error| error.of_sample("AddressSanitizer", "program"))?;
        }
        built
    }

    /// Builds and installs sources of the grader's making, in one attempt that lists every error.
    pub fn build_trial(&self, program: &Program, build: &Build) -> Result<Runnable, BuildError> {
        let Kind::Sources(sources) = &program.kind else {
            unreachable!("a trial is made of sources")
        };
        let job = BuildJob {
            sandbox: &self.sandbox,
            program,
            build,
            class_size: self.class_size,
            is_trial: true,
        };
        let files = self.toolchain(sources.language)?.build(&job, sources)?;
        Ok(self.install(program, &Artifact { files })?)
    }

    /// The student is to blame only if these tools and flags can build anything at all, and the
    /// instructor's sources are sound.
    fn rule_out_others(
        &self,
        program: &Program,
        build: &Build,
        language: Language,
        failure: &BuildFailure,
    ) -> Result<(), Fault> {
        self.built_sample(language, &program.flags)?;
        if matches!(program.kind, Kind::Cargo { .. }) && failure.errors.is_empty() {
            let empty = rust::empty_project(&program.flags);
            self.compile(&empty, &Build::default(), 1)
                .map_err(|it| it.of_sample("Cargo", "project"))?;
        }
        if failure.errors.iter().any(|error| build.files.contains_key(file_name(&error.file)))
            && let Some(mistake) = self.driver_mistake(language, build)?
        {
            return Err(Fault(format!("the assignment's driver does not compile: {mistake}")));
        }
        Ok(())
    }

    /// The first mistake in the instructor's sources in `language`, as `FILE:LINE: MESSAGE`.
    pub fn driver_mistake(
        &self,
        language: Language,
        build: &Build,
    ) -> Result<Option<String>, Fault> {
        let Some((program, is_whole)) = given_alone(build, language) else { return Ok(None) };
        self.driver_mistakes.get(program.digest(), || match self.compile(&program, build, 1) {
            Ok(_) => Ok(None),
            Err(BuildError::Failed(it)) => Ok(first_mistake(&it.errors, language, is_whole)),
            Err(BuildError::Fault(fault)) => Err(fault),
        })
    }

    /// Builds `program` as it is.
    fn compile(
        &self,
        program: &Program,
        build: &Build,
        class_size: usize,
    ) -> Result<Files, BuildError> {
        let job = BuildJob { sandbox: &self.sandbox, program, build, class_size, is_trial: false };
        match &program.kind {
            Kind::Sources(sources) => self.toolchain(sources.language)?.build(&job, sources),
            Kind::Cargo { manifest, bin } => self.cargo()?.build(&job, manifest, bin),
            Kind::Executable(_) | Kind::Script(_) => Ok(Files::new()),
        }
    }

    fn sample(&self, language: Language, flags: &[String]) -> Result<Program, Fault> {
        let (name, text) = self.toolchain(language)?.sample();
        let main_class = Some(stem(name).to_owned());
        let sources = Sources { language, units: vec![name.to_owned()], main_class };
        let files = Files::from([(name.to_owned(), text.as_bytes().into())]);
        Ok(Program::new(files, Kind::Sources(sources), flags.to_vec()))
    }

    fn built_sample(&self, language: Language, flags: &[String]) -> Result<Files, Fault> {
        self.samples.get((language, flags.to_vec()), || {
            let with = if flags.is_empty() { "" } else { " with the assignment's flags" };
            let tool = format!("the {} toolchain", language.names().title);
            let built = self.compile(&self.sample(language, flags)?, &Build::default(), 1);
            built.map_err(|error| error.of_sample(&tool, &format!("program{with}")))
        })
    }

    pub fn install(&self, program: &Program, artifact: &Artifact) -> Result<Runnable, Fault> {
        let folder = self.sandbox.folder()?;
        let files = if artifact.files.is_empty() { &program.files } else { &artifact.files };
        let launch = match &program.kind {
            Kind::Executable(file) => Launch::native(Step::of(folder.path().join(file)), file),
            Kind::Script(file) => Launch::script(files, file, folder.path())?,
            Kind::Cargo { manifest, .. } => rust::launch_project(manifest, folder.path()),
            Kind::Sources(sources) => {
                self.toolchain(sources.language)?.launch(program, sources, folder.path())
            }
        };
        Runnable::install(folder, files, launch, program)
    }

    /// A program of the reference crate, run as `matchgrade __reference NAME`.
    pub fn built_in(&self, name: &str) -> Result<Runnable, Fault> {
        let grader = std::env::current_exe()
            .map_err(|error| Fault(format!("cannot find the grader's own executable: {error}")))?;
        Ok(Runnable::in_place(Launch::native(Step::of(grader).args(["__reference", name]), name)))
    }

    /// For a language whose runtime is slow to start: a program that starts it and does next to
    /// nothing. It takes no arguments.
    pub fn idle(&self, language: Language) -> Result<Option<Program>, Fault> {
        self.toolchain(language)?.starts_slowly().then(|| self.sample(language, &[])).transpose()
    }
}
