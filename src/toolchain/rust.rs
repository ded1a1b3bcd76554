//! Rust sources, built with `rustc` alone.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::probe::{self, Tool};
use super::runnable::Launch;
use super::site::{EXECUTABLE, OUT, Order, SOURCES, Step, source_path};
use super::{BuildError, Toolchain, c};
use crate::common::files::{Files, stem};
use crate::program::Sources;
use crate::sandbox::Fault;

pub struct Rustc {
    pub tool: Tool,
    pub linker: PathBuf,
}

impl Rustc {
    pub fn find() -> Result<Self, Fault> {
        let shim = probe::require(&["rustc"], "install Rust from https://rustup.rs")?;
        let sysroot = PathBuf::from(probe::ask_line(&shim, &["--print", "sysroot"])?);
        let own = sysroot.join("bin/rustc");
        let program = probe::real(if probe::is_program(&own) { &own } else { &shim });
        let linker = probe::require(&["cc", "gcc", "clang"], "Rust needs it to link; install gcc")?;
        let linker = probe::real(&linker);
        let read = [probe::below(&sysroot, &["lib", "lib64"]), c::reach(&linker)].concat();
        let version = probe::ask_line(&program, &["--version"])?;
        Ok(Self { tool: Tool::new(program, read, version), linker })
    }

    /// What a single file and a Cargo project are both built with.
    pub fn flags(&self, order: &Order) -> Vec<OsString> {
        let mut linker = OsString::from("-Clinker=");
        linker.push(&self.linker);
        // Naming a linker, even the usual one, switches off the much quicker one that Rust brings.
        let is_usual = self.linker == probe::real(Path::new("/usr/bin/cc"));
        let linker = (!is_usual).then_some(linker);
        let ours = ["-Awarnings", "-Ccodegen-units=1", "-Cstrip=symbols"].map(OsString::from);
        ours.into_iter().chain(linker).chain(order.program.flags.iter().map(Into::into)).collect()
    }

    fn build_as(
        &self,
        order: &Order,
        entry: &str,
        edition: Option<&str>,
    ) -> Result<Files, BuildError> {
        let output = format!("{OUT}{EXECUTABLE}");
        let has_level = order.program.flags.iter().any(|flag| flag == "-O");
        let step = Step::new(&self.tool)
            .env(probe::path_for(&self.linker))
            .args(["--crate-name", EXECUTABLE, "--crate-type", "bin", "-o", &output])
            .args((!has_level).then_some("-Copt-level=3"))
            .args(edition.map(|year| format!("--edition={year}")))
            .args([format!("--remap-path-prefix={SOURCES}=")])
            .args(self.flags(order))
            .args([source_path(entry)]);
        let mut site = order.site()?;
        site.run_rewording(step, |said| from_the_top(said, order, ""))?;
        site.executable(&output)
    }
}

impl Toolchain for Rustc {
    fn tool(&self) -> &Tool {
        &self.tool
    }

    fn build(&self, order: &Order, sources: &Sources) -> Result<Files, BuildError> {
        let entry = sources.entry();
        if order.program.flags.iter().any(|flag| flag.starts_with("--edition")) {
            return self.build_as(order, entry, None);
        }
        // A lone file does not say which edition it was written in: Cargo starts a project in
        // the newest, and `rustc` alone takes the oldest.
        let mut failure = match self.build_as(order, entry, Some("2021")) {
            Err(BuildError::Failed(failure)) if !failure.errors.is_empty() => failure,
            built => return built,
        };
        for edition in ["2024", "2015"] {
            match self.build_as(order, entry, Some(edition)) {
                Err(BuildError::Failed(other)) if failure.log.contains("Rust 2024") => {
                    failure = other
                }
                Err(BuildError::Failed(_)) => {}
                built => return built,
            }
        }
        Err(BuildError::Failed(failure))
    }

    fn launch(&self, sources: &Sources, _flags: &[String], folder: &Path) -> Launch {
        Launch::native(folder.join(EXECUTABLE), stem(sources.entry()))
    }

    fn sample(&self) -> (&'static str, &'static str) {
        ("sample.rs", "fn main() {\n    println!(\"{}\", std::fs::read(\"x\").is_ok());\n}\n")
    }
}

/// Makes the paths in `said` whole again. They were shortened so that a panic names the student's
/// own file; under Cargo they start at the workspace, which is at `manifest` or above it.
pub fn from_the_top(said: &str, order: &Order, manifest: &str) -> String {
    let fix = |line: &str| {
        let (margin, place) =
            line.split_once("--> ").filter(|(margin, _)| margin.trim().is_empty())?;
        let file = place.rsplitn(3, ':').last()?;
        let roots = manifest.rmatch_indices('/').map(|(slash, _)| &manifest[..=slash]).chain([""]);
        let mut roots =
            roots.filter(|root| order.program.files.contains_key(&format!("{root}{file}")));
        Some(format!("{margin}--> {SOURCES}{}{place}", roots.next()?))
    };
    said.lines().map(|line| fix(line).unwrap_or_else(|| line.to_owned()) + "\n").collect()
}
