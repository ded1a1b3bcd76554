//! C and C++, with GCC or Clang.

mod advice;
mod levelling;
mod precompiled;
mod sanitizer;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::build_folder::{BuildJob, EXECUTABLE, OUT, Step, source_path};
use super::failure::{BuildError, BuildFailure, SOURCES};
use super::language::Toolchain;
use super::probe::{self, Tool};
use super::runnable::{Launch, flags_by_hand};
use crate::common::digest::Digest;
use crate::common::files::{self, Files, file_name, folder};
use crate::common::junk::BUILT;
use crate::common::language::Language;
use crate::common::memo::Memo;
use crate::common::shell::{shell_file, shell_line, shell_word};
use crate::program::{Program, Sources, is_header, is_test};
use crate::sandbox::{Fault, Folder};

use levelling::Family;
pub use levelling::WINDOWS_STACK;
use precompiled::Precompiled;
pub use sanitizer::SanitizerReport;

pub struct Compiler {
    language: Language,
    tool: Tool,
    family: Family,
    /// The flag for a linker that is quicker than the default one, if there is such a linker.
    quick_linker: Option<String>,
    headers: Precompiled,
    /// The instructor's sources, by the digest of all their files, their name and their flags.
    drivers: Memo<(Digest, String, Vec<String>), Option<Arc<Folder>>>,
}

/// One way to build a program.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    units: &'a [String],
    standard: &'a str,
    /// Use what saves time, and ask for warnings. A failure is then no verdict: the plain way has the last word.
    shortcuts: bool,
}

/// What a compiler that is not the system's own must be allowed to read.
pub fn reach(compiler: &Path) -> Vec<PathBuf> {
    let prefix = probe::prefix(compiler);
    if prefix == Path::new("/usr") {
        return Vec::new();
    }
    let mut read =
        probe::below(prefix, &["lib", "lib64", "libexec", "include", "bin/as", "bin/ld"]);
    // Conda keeps the C library, the assembler and the linker under the name of the target.
    if let Ok(target) = probe::ask_line(compiler, &["-dumpmachine"]) {
        read.extend(probe::below(prefix, &[&target]).into_iter().filter(|_| target.contains('-')));
        let is_binutil = |path: &PathBuf| {
            path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(&target))
        };
        read.extend(probe::entries(&prefix.join("bin")).into_iter().filter(is_binutil));
    }
    let sysroot = probe::ask_line(compiler, &["-print-sysroot"]).map(PathBuf::from);
    for sysroot in sysroot.iter().filter(|sysroot| sysroot.is_absolute()) {
        read.extend(probe::below(
            sysroot,
            &["lib", "lib64", "usr/lib", "usr/lib64", "usr/include"],
        ));
    }
    read.push(compiler.to_owned());
    read
}

impl Compiler {
    pub fn find(language: Language) -> Result<Self, Fault> {
        let found = match language {
            Language::C => probe::require(&["gcc", "cc", "clang"], "install gcc or clang")?,
            _ => probe::require(&["g++", "c++", "clang++"], "install g++ or clang")?,
        };
        let version = probe::ask_line(&found, &["--version"])?;
        let program = probe::real(&found);
        let is_there = |name: &&str| probe::is_program(Path::new(&format!("/usr/bin/ld.{name}")));
        let linker = ["lld", "gold"]
            .into_iter()
            .find(is_there)
            .filter(|_| cfg!(target_os = "linux") && probe::is_the_systems(&program));
        Ok(Self {
            language,
            family: Family::of(&version),
            quick_linker: linker.map(|name| format!("-fuse-ld={name}")),
            tool: Tool::new(program.clone(), reach(&program), version),
            headers: Precompiled::default(),
            drivers: Memo::default(),
        })
    }

    fn is_clang(&self) -> bool {
        self.family == Family::Clang
    }

    fn step(&self) -> Step {
        // Clang goes by the name that it is called by, and that link has been followed.
        let is_cpp = self.is_clang() && self.language == Language::Cpp;
        Step::new(&self.tool)
            .env(probe::path_for(&self.tool.program))
            .args(is_cpp.then_some("--driver-mode=g++"))
    }

    /// The flags for compiling. The assignment's come last, and so win.
    fn flags(
        &self,
        Attempt { standard, shortcuts, .. }: Attempt,
        assigned: &[String],
    ) -> Vec<String> {
        let wants_warnings =
            assigned.iter().any(|flag| flag.starts_with("-W") || flag.contains("pedantic"));
        let most_errors = if self.is_clang() { "-ferror-limit=10" } else { "-fmax-errors=10" };
        // `char` is unsigned on ARM, and a verdict must not depend on the machine.
        let ours = ["-O2", "-pipe", "-pthread", "-fsigned-char", most_errors];
        let warnings = match (wants_warnings, shortcuts) {
            (true, _) => &[][..],
            (false, true) => &[
                "-Wreturn-type",
                "-Wuninitialized",
                "-Wformat",
                "-Warray-bounds",
                "-Wsequence-point",
            ],
            // This also lets through what is an error only by default, such as narrowing.
            (false, false) => &["-w"],
        };
        let ours = ours.iter().chain(warnings).map(|&flag| flag.to_owned());
        let levelled = self.family.flags(standard, !wants_warnings);
        ours.chain(levelled).chain(assigned.iter().cloned()).collect()
    }

    fn attempt(&self, job: &BuildJob, how: Attempt) -> Result<Files, BuildError> {
        let is_sanitized = job.program.sanitized;
        let added = sanitizer::flags(how.shortcuts).into_iter().filter(|_| is_sanitized);
        let mut flags = [self.flags(how, &job.program.flags), added.clone().collect()].concat();
        let every_error = if self.is_clang() { "-ferror-limit=0" } else { "-fmax-errors=0" };
        flags.extend(job.is_trial.then(|| every_error.to_owned()));
        let mut files = self.family.with_additions(&job.program.files);
        files.extend(is_sanitized.then(sanitizer::header));
        let mut folder = job.folder_with(&files)?;
        let mut link = self.step();
        for (index, unit) in how.units.iter().enumerate() {
            if let Some(driver) = how.shortcuts.then(|| self.driver(job, unit, &flags)).flatten() {
                link = link.read(driver.path()).args([driver.path().join(object(0))]);
                continue;
            }
            let mut step = self.step().args(header_folders(&files));
            if self.is_c_among_cpp(job, unit) {
                step = step
                    .args(self.flags(Attempt { standard: C_STANDARD, ..how }, &[]))
                    .args(added.clone())
                    .args(["-x", "c"]);
            } else {
                step = step.args(&flags).args(self.is_clang().then_some("-Qunused-arguments"));
                let may_precompile =
                    how.shortcuts && self.language == Language::Cpp && !self.is_clang();
                if may_precompile {
                    step = self.headers.speed_up(step, job, unit, &flags, || self.step());
                }
            }
            if is_sanitized {
                step = step.args(["-include", &source_path(sanitizer::HEADER)]);
            }
            folder.run(step.args(["-c", &source_path(unit), "-o", &object(index)]))?;
            link = link.args([object(index)]);
        }
        let output = format!("{OUT}{EXECUTABLE}");
        // A compiler that is not the system's has a newer library than the one found at run time.
        let brings_library = self.language == Language::Cpp && !self.tool.read.is_empty();
        let link = link
            .args(self.quick_linker.iter().filter(|_| how.shortcuts))
            .args(brings_library.then_some("-static-libstdc++"))
            .args([
                "-pthread",
                if is_sanitized { "-fsanitize=address" } else { "-s" },
                "-o",
                &output,
            ])
            .args(levelling::for_linking())
            .args(&job.program.flags)
            .args(["-lm"]);
        folder.run(link)?;
        folder.executable(&output, &self.by_hand(job.program, how))
    }

    /// A shell command that builds the same.
    fn by_hand(&self, program: &Program, how: Attempt) -> String {
        let names = if cfg!(windows) { ["gcc", "g++"] } else { ["cc", "c++"] };
        let compiler = names[usize::from(self.language != Language::C)];
        let usual = flags_by_hand(program);
        let headers = program.files.keys().filter(|path| is_header(path)).map(|path| folder(path));
        let folders: BTreeSet<_> = headers.filter(|&it| it != folder(&how.units[0])).collect();
        let searched = folders.iter().map(|folder| shell_word(&format!("-I./{folder}")));
        let units = how.units.iter().map(|unit| shell_file(program.own_path(unit)));
        let files = Vec::from_iter(searched.chain(units)).join(" ");
        shell_line(
            &format!(
                "{compiler} {} {usual} -o {BUILT} {files} -lm",
                self.family.standard(how.standard)
            ),
            &program.flags,
        )
    }

    /// `g++ main.cpp helper.c` compiles both as C++, unless the C++ side says that it expects C.
    fn is_c_among_cpp(&self, job: &BuildJob, unit: &str) -> bool {
        let expects_c =
            |bytes: &files::Bytes| memchr::memmem::find(bytes, b"extern \"C\"").is_some();
        self.language == Language::Cpp
            && unit.ends_with(".c")
            && job.program.files.values().any(expects_c)
    }

    /// The folder with the object of `unit`, if that is a source of the instructor's which comes
    /// out the same for every student.
    fn driver(&self, job: &BuildJob, unit: &str, flags: &[String]) -> Option<Arc<Folder>> {
        let (given, name) = (&job.build.files, file_name(unit));
        let is_same = given.get(name).is_some() && Language::of_path(name) == Some(self.language);
        if job.class_size < 2
            || job.program.sanitized
            || !is_same
            || !precompiled::is_self_contained(given, name, flags)
        {
            return None;
        }
        self.drivers.get((files::digest(given), name.to_owned(), flags.to_vec()), || {
            let mut folder = job.folder_with(given).ok()?;
            let step = self.step().args(flags).args(["-c", &source_path(name), "-o", &object(0)]);
            folder.run(step).ok().map(|()| Arc::new(folder.into_folder()))
        })
    }

    /// With shortcuts, and again without them if they could be why that failed.
    fn build_as(
        &self,
        job: &BuildJob,
        units: &[String],
        standard: &str,
    ) -> Result<Files, BuildError> {
        let how = Attempt { units, standard, shortcuts: true };
        match self.attempt(job, how) {
            Err(BuildError::Failed(failure))
                if failure.is_explained()
                    && (job.class_size > 1
                        || failure.errors.is_empty()
                        || has_warnings(&failure)) =>
            {
                self.attempt(job, Attempt { shortcuts: false, ..how })
            }
            built => built,
        }
    }
}

/// Whether the log has warnings, which would bury the errors, or errors that a flag could lift.
fn has_warnings(failure: &BuildFailure) -> bool {
    failure.log.contains("warning: ") || failure.log.contains(" [-")
}

const C_STANDARD: &str = "-std=gnu17";

fn object(index: usize) -> String {
    format!("{OUT}{index}.o")
}

/// Lets a source find a header in any folder of the program, but never before the system's.
fn header_folders(files: &Files) -> Vec<String> {
    let folders: BTreeSet<_> =
        files.keys().filter(|path| is_header(path)).map(|path| folder(path)).collect();
    let with_parents: BTreeSet<_> =
        folders.iter().flat_map(|&inner| [inner, folder(inner)]).collect();
    with_parents
        .into_iter()
        .flat_map(|path| ["-idirafter".to_owned(), format!("{SOURCES}{path}")])
        .collect()
}

impl Toolchain for Compiler {
    fn tool(&self) -> &Tool {
        &self.tool
    }

    fn build(&self, job: &BuildJob, sources: &Sources) -> Result<Files, BuildError> {
        // No standard takes all that the others do: C++17 added `std::size` and `std::byte`, which
        // clash with a student's own, C++20 dropped `cin >> pointer`, and C23 old-style declarations.
        let (usual, others) = match self.language {
            Language::C => (C_STANDARD, &["-std=gnu2x"][..]),
            _ => ("-std=gnu++17", &["-std=gnu++2a", "-std=gnu++14"][..]),
        };
        let units = &sources.units[..];
        if job.program.sanitized && cfg!(windows) {
            return Err(Fault("MinGW has no AddressSanitizer".to_owned()).into());
        }
        if job.is_trial {
            return self.attempt(job, Attempt { units, standard: usual, shortcuts: true });
        }
        let mut failure = match self.build_as(job, units, usual) {
            Err(BuildError::Failed(failure)) if failure.is_explained() => failure,
            built => return built,
        };
        let is_open = !failure.errors.is_empty()
            && !job.program.flags.iter().any(|flag| flag.starts_with("-std="));
        for &standard in others.iter().filter(|_| is_open) {
            match self.attempt(job, Attempt { units, standard, shortcuts: false }) {
                Err(BuildError::Failed(other))
                    if (1..failure.errors.len()).contains(&other.errors.len()) =>
                {
                    failure = other
                }
                Err(BuildError::Failed(_)) => {}
                // Once more, for its warnings.
                Ok(plain) => {
                    return self
                        .attempt(job, Attempt { units, standard, shortcuts: true })
                        .or(Ok(plain));
                }
                fault => return fault,
            }
        }
        // The other files may be tests or drafts that the program has no need of.
        let no_tests = units[..1].iter().chain(units[1..].iter().filter(|unit| !is_test(unit)));
        let mut choices = vec![units.to_vec(), no_tests.cloned().collect(), units[..1].to_vec()];
        choices.dedup();
        for fewer in &choices[1..] {
            match self.build_as(job, fewer, usual) {
                Err(BuildError::Failed(_)) => {}
                built => return built,
            }
        }
        Err(BuildError::Failed(advice::explain(failure)))
    }

    fn launch(&self, _: &Program, _: &Sources, folder: &Path) -> Launch {
        // For the shared libraries of a compiler that is not the system's.
        Launch::native(Step::beside(&self.tool, folder.join(EXECUTABLE)), BUILT)
    }

    fn sample(&self) -> (&'static str, &'static str) {
        match self.language {
            Language::C => (
                "sample.c",
                "#include <stdio.h>\nint main(void) { return !fopen(\"x\", \"r\"); }\n",
            ),
            _ => (
                "sample.cpp",
                "#include <cstdio>\nint main() { delete new int; return !std::fopen(\"x\", \"r\"); }\n",
            ),
        }
    }
}
