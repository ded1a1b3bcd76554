//! Finds compilers, and builds programs with them inside the sandbox.
//!
//! Each language is one file with an implementation of [`Toolchain`].

mod c;
mod cargo;
mod driven;
mod drivers;
mod failure;
mod java;
mod memo;
mod probe;
mod python;
mod runnable;
mod rust;
mod script;
mod site;
mod valgrind;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use crate::assignment::Build;
use crate::common::digest::Digest;
use crate::common::files::{Files, file_name, stem};
use crate::common::language::Language;
use crate::program::{Kind, Program, Sources};
use crate::sandbox::{Fault, Sandbox};

pub use failure::{BuildError, BuildFailure};
pub use java::LEAST_MEMORY as LEAST_JAVA_MEMORY;
pub use probe::Tool;
pub use runnable::Runnable;

use memo::Memo;
use runnable::Launch;
use site::Order;

/// What one language needs in order to be graded.
trait Toolchain: Send + Sync {
    /// The compiler or the interpreter.
    fn tool(&self) -> &Tool;

    /// Changes with anything about the toolchain that can change a verdict.
    fn stamp(&self) -> String {
        self.tool().stamp()
    }

    /// The files to install. None at all means the program's own.
    fn build(&self, order: &Order, sources: &Sources) -> Result<Files, BuildError>;

    /// How to start a program that is installed in `folder`. The assignment's `flags` are for
    /// the runtime only where there is no compiler to take them.
    fn launch(&self, sources: &Sources, flags: &[String], folder: &std::path::Path) -> Launch;

    /// The name and the text of a program that builds wherever the toolchain works. It does what
    /// every matcher must before its real work: it starts, reads a file and prints.
    fn sample(&self) -> (&'static str, &'static str);

    /// Whether starting the runtime costs enough to be taken off a timing.
    fn starts_slowly(&self) -> bool {
        false
    }
}

type Probed<T> = OnceLock<Result<T, Fault>>;

/// The machine's compilers, each probed when first needed. Shared by all threads.
pub struct Toolchains {
    sandbox: Arc<Sandbox>,
    class_size: usize,
    found: BTreeMap<Language, Probed<Box<dyn Toolchain>>>,
    cargo: Probed<cargo::Cargo>,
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

    fn cargo(&self) -> Result<&cargo::Cargo, Fault> {
        self.cargo.get_or_init(cargo::Cargo::find).as_ref().map_err(Fault::clone)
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
        self.valgrind.get_or_init(valgrind::find).clone()
    }

    pub fn build(&self, program: &Program, build: &Build) -> Result<Artifact, BuildError> {
        let Some(language) = program.language() else {
            return Ok(Artifact { files: Files::new() });
        };
        let order = Order { sandbox: &self.sandbox, program, build, class_size: self.class_size };
        let built = match &program.kind {
            Kind::Sources(_) => self.build_sources(&order, language),
            Kind::Cargo { manifest, bin } => self.cargo()?.build(&order, manifest, bin),
            Kind::Executable(_) | Kind::Script(_) => Ok(Files::new()),
        };
        if let Err(BuildError::Failed(failure)) = &built {
            self.rule_out_others(&order, language, failure)?;
        }
        built.map(|files| Artifact { files })
    }

    /// The student is to blame only if these tools and flags can build anything at all, and the
    /// instructor's sources are sound.
    fn rule_out_others(
        &self,
        order: &Order,
        language: Language,
        failure: &BuildFailure,
    ) -> Result<(), Fault> {
        self.built_sample(language, &order.program.flags)?;
        if matches!(order.program.kind, Kind::Cargo { .. }) && failure.errors.is_empty() {
            self.cargo()?.try_out(order)?;
        }
        if failure.errors.iter().any(|error| order.build.files.contains_key(file_name(&error.file)))
            && let Some(mistake) = self.driver_mistake(language, order.build)?
        {
            return Err(Fault(format!("the assignment's driver does not compile: {mistake}")));
        }
        Ok(())
    }

    fn build_sources(&self, order: &Order, language: Language) -> Result<Files, BuildError> {
        driven::build(order.program, order.build, |program| match &program.kind {
            Kind::Sources(sources) => {
                self.toolchain(language)?.build(&Order { program, ..*order }, sources)
            }
            _ => Ok(Files::new()),
        })
    }

    fn sample(&self, language: Language, flags: &[String]) -> Result<(Program, Sources), Fault> {
        let (name, text) = self.toolchain(language)?.sample();
        let main_class = Some(stem(name).to_owned());
        let sources = Sources { language, units: vec![name.to_owned()], main_class };
        let files = Files::from([(name.to_owned(), text.as_bytes().into())]);
        let program = Program::new(files, Kind::Sources(sources.clone()), flags.to_vec());
        Ok((program, sources))
    }

    fn built_sample(&self, language: Language, flags: &[String]) -> Result<Files, Fault> {
        self.samples.get((language, flags.to_vec()), || {
            let (program, sources) = self.sample(language, flags)?;
            let build = Build::default();
            let order =
                Order { sandbox: &self.sandbox, program: &program, build: &build, class_size: 1 };
            self.toolchain(language)?.build(&order, &sources).map_err(|error| match error {
                BuildError::Fault(fault) => fault,
                BuildError::Failed(BuildFailure { log, .. }) => {
                    let title = language.names().title;
                    let with = if flags.is_empty() { "" } else { " with the assignment's flags" };
                    Fault(format!(
                        "the {title} toolchain cannot build a correct program{with}:\n{log}"
                    ))
                }
            })
        })
    }

    pub fn install(&self, program: &Program, artifact: &Artifact) -> Result<Runnable, Fault> {
        let folder = self.sandbox.folder()?;
        let files = if artifact.files.is_empty() { &program.files } else { &artifact.files };
        let launch = match &program.kind {
            Kind::Executable(file) => Launch::native(folder.path().join(file), file),
            Kind::Script(file) => script::launch(files, file, folder.path())?,
            Kind::Cargo { .. } => cargo::launch(folder.path()),
            Kind::Sources(sources) => {
                self.toolchain(sources.language)?.launch(sources, &program.flags, folder.path())
            }
        };
        Runnable::install(folder, files, launch, program.language())
    }

    /// A program of the reference crate, run as `matchgrade __reference NAME`.
    pub fn built_in(&self, name: &str) -> Result<Runnable, Fault> {
        let grader = std::env::current_exe()
            .map_err(|error| Fault(format!("cannot find the grader's own executable: {error}")))?;
        let args = vec!["__reference".into(), name.into()];
        Ok(Runnable::in_place(Launch { args, ..Launch::native(grader, name) }))
    }

    /// For a language whose runtime is slow to start: a program that starts it and does next to
    /// nothing. It takes no arguments.
    pub fn idle(&self, language: Language) -> Result<Option<Runnable>, Fault> {
        if !self.toolchain(language)?.starts_slowly() {
            return Ok(None);
        }
        let artifact = Artifact { files: self.built_sample(language, &[])? };
        self.install(&self.sample(language, &[])?.0, &artifact).map(Some)
    }
}
