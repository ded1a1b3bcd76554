//! Rust: sources built with `rustc` alone, and Cargo projects built offline with the release profile.

use std::env::consts::EXE_SUFFIX;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::build_folder::{BuildJob, EXECUTABLE, OUT, Step, source_path};
use super::c;
use super::failure::{BuildError, BuildFailure, SOURCES};
use super::language::Toolchain;
use super::probe::{self, Tool};
use super::runnable::Launch;
use crate::common::files::Files;
use crate::common::junk::BUILT;
use crate::common::shell::{ByHand, shell_file, shell_line};
use crate::program::{Kind, Program, Sources};
use crate::sandbox::Fault;

pub struct Rustc {
    pub tool: Tool,
    /// The variable by which its linker is found.
    path: (OsString, OsString),
    linking: Option<OsString>,
}

impl Rustc {
    pub fn find() -> Result<Self, Fault> {
        let shim = probe::require(&["rustc"], "install Rust from https://rustup.rs")?;
        let sysroot = PathBuf::from(probe::ask_line(&shim, &["--print", "sysroot"])?);
        let own = probe::program_in(&sysroot.join("bin"), "rustc");
        let program = probe::real(if probe::is_program(&own) { &own } else { &shim });
        if cfg!(windows) {
            return Self::on_windows(program);
        }
        let linker = probe::require(&["cc", "gcc", "clang"], "Rust needs it to link; install gcc")?;
        let linker = probe::real(&linker);
        let read = [probe::below(&sysroot, &["lib", "lib64"]), c::reach(&linker)].concat();
        let version = probe::ask_line(&program, &["--version"])?;
        // Naming a linker, even the usual one, switches off the much quicker one that Rust brings.
        let is_usual = linker == probe::real(Path::new("/usr/bin/cc"));
        let linking =
            (!is_usual).then(|| [OsStr::new("-Clinker="), linker.as_ref()].into_iter().collect());
        Ok(Self {
            tool: Tool::new(program, read, version),
            path: probe::path_for(&linker),
            linking,
        })
    }

    /// There Rust finds its own linker, and the size of the stack is written into the program.
    fn on_windows(program: PathBuf) -> Result<Self, Fault> {
        let about = probe::ask(&program, &["-vV"])?;
        let flag = if about.contains("-msvc") { "/STACK:" } else { "-Wl,--stack," };
        let linking = Some(format!("-Clink-arg={flag}{}", c::WINDOWS_STACK).into());
        let (version, path) = (about.lines().next().unwrap_or_default(), probe::path_for(&program));
        Ok(Self { tool: Tool::new(program, Vec::new(), version.to_owned()), path, linking })
    }

    /// What a single file and a Cargo project are both built with.
    fn flags(&self, job: &BuildJob) -> Vec<OsString> {
        let ours = ["-Awarnings", "-Ccodegen-units=1", "-Cstrip=symbols"].map(OsString::from);
        ours.into_iter()
            .chain(self.linking.clone())
            .chain(job.program.flags.iter().map(Into::into))
            .collect()
    }

    fn build_as(
        &self,
        job: &BuildJob,
        entry: &str,
        edition: Option<&str>,
    ) -> Result<Files, BuildError> {
        let output = format!("{OUT}{EXECUTABLE}");
        let has_level = job.program.flags.iter().any(|flag| flag == "-O");
        let step = Step::new(&self.tool)
            .env(self.path.clone())
            .args(["--crate-name", "matcher", "--crate-type", "bin", "-o", &output])
            .args((!has_level).then_some("-Copt-level=3"))
            .args(edition.map(|year| format!("--edition={year}")))
            .args([format!("--remap-path-prefix={SOURCES}=")])
            .args(self.flags(job))
            .args([source_path(entry)]);
        let mut folder = job.folder()?;
        folder.run_rewording(step, |said| from_the_top(said, job, ""))?;
        let edition = edition.map(|year| format!(" --edition {year}")).unwrap_or_default();
        let file = shell_file(job.program.own_path(entry));
        let level = if has_level { "" } else { " -Copt-level=3" };
        let by_hand = format!("rustc{level}{edition} --crate-name built -o {BUILT} {file}");
        folder.executable(&output, &shell_line(&by_hand, &job.program.flags))
    }
}

impl Toolchain for Rustc {
    fn tool(&self) -> &Tool {
        &self.tool
    }

    fn build(&self, job: &BuildJob, sources: &Sources) -> Result<Files, BuildError> {
        let entry = sources.entry();
        if job.program.flags.iter().any(|flag| flag.starts_with("--edition")) {
            return self.build_as(job, entry, None);
        }
        // A lone file does not say which edition it was written in: Cargo starts a project in
        // the newest, and `rustc` alone takes the oldest.
        let mut failure = match self.build_as(job, entry, Some("2021")) {
            Err(BuildError::Failed(failure)) if !failure.errors.is_empty() => failure,
            built => return built,
        };
        for edition in ["2024", "2015"] {
            match self.build_as(job, entry, Some(edition)) {
                Err(BuildError::Failed(other)) if failure.log.contains("Rust 2024") => {
                    failure = other
                }
                Err(BuildError::Failed(_)) => {}
                built => return built,
            }
        }
        Err(BuildError::Failed(failure))
    }

    fn launch(&self, _: &Program, _: &Sources, folder: &Path) -> Launch {
        Launch::native(Step::of(folder.join(EXECUTABLE)), BUILT)
    }

    fn sample(&self) -> (&'static str, &'static str) {
        ("sample.rs", "fn main() {\n    println!(\"{}\", std::fs::read(\"x\").is_ok());\n}\n")
    }
}

/// Makes the paths in `said` whole again. They were shortened so that a panic names the student's
/// own file; under Cargo they start at the workspace, which is at `manifest` or above it.
fn from_the_top(said: &str, job: &BuildJob, manifest: &str) -> String {
    let fix = |line: &str| {
        let (margin, place) =
            line.split_once("--> ").filter(|(margin, _)| margin.trim().is_empty())?;
        let place = &place.replace(std::path::MAIN_SEPARATOR, "/");
        let file = place.rsplitn(3, ':').last()?;
        let roots = manifest.rmatch_indices('/').map(|(slash, _)| &manifest[..=slash]).chain([""]);
        let mut roots =
            roots.filter(|root| job.program.files.contains_key(&format!("{root}{file}")));
        Some(format!("{margin}--> {SOURCES}{}{place}", roots.next()?))
    };
    said.lines().map(|line| fix(line).unwrap_or_else(|| line.to_owned()) + "\n").collect()
}

pub struct Cargo {
    pub tool: Tool,
    rustc: Rustc,
}

impl Cargo {
    pub fn find() -> Result<Self, Fault> {
        let rustc = Rustc::find()?;
        let beside = rustc.tool.program.with_file_name(format!("cargo{EXE_SUFFIX}"));
        let program = match probe::is_program(&beside) {
            true => beside,
            false => probe::require(&["cargo"], "install Rust from https://rustup.rs")?,
        };
        let version = probe::ask_line(&program, &["--version"])?;
        let read = [&rustc.tool.read[..], std::slice::from_ref(&rustc.tool.program)].concat();
        Ok(Self { tool: Tool::new(probe::real(&program), read, version), rustc })
    }

    pub fn build(&self, job: &BuildJob, manifest: &str, bin: &str) -> Result<Files, BuildError> {
        let mut folder = job.folder()?;
        // Paths would otherwise hold the build folder's name, and no two builds would be the same.
        let mut flags = self.rustc.flags(job);
        flags.push(format!("--remap-path-prefix={}/{SOURCES}=", folder.path().display()).into());
        let place = folder.path().display().to_string();
        // Cargo looks for `.cargo/config.toml` from its current folder upwards, and for a workspace
        // from the sources up to its home.
        let step = Step::new(&self.tool)
            .env(self.rustc.path.clone())
            .env(("CARGO_HOME", &place))
            .env(("RUSTC", &self.rustc.tool.program))
            .env(("CARGO_ENCODED_RUSTFLAGS", flags.join(OsStr::new("\x1f"))))
            .args(["build", "--release", "--offline", "--quiet", "--jobs=1"])
            .args(["--ignore-rust-version"])
            .args([format!("--target-dir={place}/{OUT}"), format!("--bin={bin}")])
            .args([format!("--manifest-path={place}/{}", source_path(manifest))])
            .in_the_root();
        match folder.run_rewording(step, |said| from_the_top(said, job, manifest)) {
            Ok(()) => folder.executable(&format!("{OUT}release/{bin}{EXE_SUFFIX}"), ""),
            Err(BuildError::Failed(failure)) => Err(BuildError::Failed(explain(failure))),
            Err(fault) => Err(fault),
        }
    }
}

/// One that Cargo builds wherever it works.
pub fn empty_project(flags: &[String]) -> Program {
    let manifest = "[package]\nname = 'sample'\nversion = '0.1.0'\nedition = '2021'\n";
    let files = [("Cargo.toml", manifest), ("src/main.rs", "fn main() {}\n")];
    let files = files.map(|(path, text)| (path.to_owned(), text.as_bytes().into())).into();
    let kind = Kind::Cargo { manifest: "Cargo.toml".into(), bin: "sample".into() };
    Program::new(files, kind, flags.to_vec())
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

pub fn launch_project(manifest: &str, folder: &Path) -> Launch {
    let by_hand =
        ByHand::new(&["cargo", "run", "-q", "--release", "--manifest-path"], manifest, &["--"]);
    Launch { native: true, ..Launch::new(Step::of(folder.join(EXECUTABLE)), by_hand) }
}
