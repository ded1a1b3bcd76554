//! Cargo projects, built offline with the release profile.

use std::ffi::OsStr;
use std::path::Path;

use super::probe::{self, Tool};
use super::runnable::Launch;
use super::rust::{Rustc, from_the_top};
use super::site::{EXECUTABLE, OUT, Order, SOURCES, Step, source_path};
use super::{BuildError, BuildFailure};
use crate::assignment::Build;
use crate::common::files::Files;
use crate::program::Program;
use crate::sandbox::Fault;

pub struct Cargo {
    pub tool: Tool,
    rustc: Rustc,
}

impl Cargo {
    pub fn find() -> Result<Self, Fault> {
        let rustc = Rustc::find()?;
        let beside = rustc.tool.program.with_file_name("cargo");
        let program = match probe::is_program(&beside) {
            true => beside,
            false => probe::require(&["cargo"], "install Rust from https://rustup.rs")?,
        };
        let version = probe::ask_line(&program, &["--version"])?;
        let read = [&rustc.tool.read[..], std::slice::from_ref(&rustc.tool.program)].concat();
        Ok(Self { tool: Tool::new(probe::real(&program), read, version), rustc })
    }

    /// Fails unless Cargo can build an empty project on the terms of `order`.
    pub fn try_out(&self, order: &Order) -> Result<(), Fault> {
        let manifest = "[package]\nname = 'sample'\nversion = '0.1.0'\nedition = '2021'\n";
        let files = [("Cargo.toml", manifest), ("src/main.rs", "fn main() {}\n")];
        let files = files.map(|(path, text)| (path.to_owned(), text.as_bytes().into())).into();
        let program = &Program { files, ..order.program.clone() };
        match self.build(
            &Order { program, build: &Build::default(), ..*order },
            "Cargo.toml",
            "sample",
        ) {
            Ok(_) => Ok(()),
            Err(BuildError::Fault(fault)) => Err(fault),
            Err(BuildError::Failed(BuildFailure { log, .. })) => {
                Err(Fault(format!("Cargo cannot build a correct project:\n{log}")))
            }
        }
    }

    pub fn build(&self, order: &Order, manifest: &str, bin: &str) -> Result<Files, BuildError> {
        let mut site = order.site()?;
        // Paths would otherwise hold the site's name, and no two builds would be the same.
        let mut flags = self.rustc.flags(order);
        flags.push(format!("--remap-path-prefix={}/{SOURCES}=", site.path().display()).into());
        let place = site.path().display().to_string();
        // Cargo looks for `.cargo/config.toml` from its current folder upwards, and for a workspace
        // from the sources up to its home.
        let step = Step::new(&self.tool)
            .env(probe::path_for(&self.rustc.linker))
            .env(("CARGO_HOME", &place))
            .env(("RUSTC", &self.rustc.tool.program))
            .env(("CARGO_ENCODED_RUSTFLAGS", flags.join(OsStr::new("\x1f"))))
            .args(["build", "--release", "--offline", "--quiet", "--jobs=1"])
            .args(["--ignore-rust-version"])
            .args([format!("--target-dir={place}/{OUT}"), format!("--bin={bin}")])
            .args([format!("--manifest-path={place}/{}", source_path(manifest))])
            .in_the_root();
        match site.run_rewording(step, |said| from_the_top(said, order, manifest)) {
            Ok(()) => site.executable(&format!("{OUT}release/{bin}")),
            Err(BuildError::Failed(failure)) => Err(BuildError::Failed(explain(failure))),
            Err(fault) => Err(fault),
        }
    }
}

fn explain(mut failure: BuildFailure) -> BuildFailure {
    if failure.errors.is_empty() && failure.log.contains("offline") {
        let cause = failure.log.lines().next().unwrap_or_default();
        failure.log = format!(
            "{cause}\nProjects are built offline, so a dependency that is not among the files \
             handed in is not to be had. Remove it from Cargo.toml and use the standard library."
        );
    }
    failure
}

pub fn launch(folder: &Path) -> Launch {
    Launch { native: true, ..Launch::new(folder.join(EXECUTABLE), "cargo run --release --".into()) }
}
