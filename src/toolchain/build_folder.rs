//! The folder in which one program is built, and the compiler runs there.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use super::failure::{self, BuildError, BuildFailure, SOURCES};
use super::probe::Tool;
use crate::assignment::Build;
use crate::common::files::{Bytes, Files, set_mode, stays_inside};
use crate::common::store::read_bounded;
use crate::common::text::{duration, size};
use crate::program::Program;
use crate::sandbox::{End, Fault, Folder, Job, JobLimits, Limit, Run, Sandbox, WorkDir};

/// What the compilers make goes below this.
pub const OUT: &str = "mg.out/";
/// The file name of a built executable.
pub const EXECUTABLE: &str = if cfg!(windows) { "matcher.exe" } else { "matcher" };
/// Beside it, the compiler's warnings, one on each line.
pub const WARNINGS: &str = "mg.warnings";
/// And the command with which a student would build it.
pub const BY_HAND: &str = "mg.command";

const DEFAULT_TIME: Duration = Duration::from_secs(60);
const DEFAULT_MEMORY: u64 = 2 << 30;
const DISK: u64 = 512 << 20;
const MESSAGES: u64 = 16 << 20;
const LARGEST_ARTIFACT: u64 = 64 << 20;
const MOST_ARTIFACT_FILES: usize = 5000;

/// One program to build, and the terms.
#[derive(Clone, Copy)]
pub struct BuildJob<'a> {
    pub sandbox: &'a Sandbox,
    pub program: &'a Program,
    pub build: &'a Build,
    pub class_size: usize,
    /// One attempt, which lists every error. Nobody is shown the outcome.
    pub is_trial: bool,
}

impl<'a> BuildJob<'a> {
    /// A build folder with the program's files in it.
    pub fn folder(&self) -> Result<BuildFolder<'a>, Fault> {
        self.folder_with(&self.program.files)
    }

    pub fn folder_with(&self, files: &Files) -> Result<BuildFolder<'a>, Fault> {
        let folder = self.sandbox.folder()?;
        let write =
            |path: &Path, bytes: &[u8]| fs::write(path, bytes).and_then(|()| set_mode(path, 0o644));
        // The compiler may run as another user, and Cargo writes beside the sources.
        let prepare = || {
            make_folder(&folder.path().join(OUT), 0o777)?;
            make_folder(&folder.path().join(SOURCES), 0o777)?;
            lay_out(&folder.path().join(SOURCES), files, 0o777, write)
        };
        prepare().map_err(io_fault("prepare a build"))?;
        Ok(BuildFolder { job: *self, folder, spent: Duration::ZERO, warnings: Vec::new() })
    }

    fn limits(&self) -> JobLimits {
        let cpu = self.build.time.unwrap_or(DEFAULT_TIME);
        let memory = self.build.memory.unwrap_or(DEFAULT_MEMORY);
        JobLimits {
            cpu,
            wall: 2 * cpu + Duration::from_secs(1),
            memory,
            output: MESSAGES,
            disk: DISK,
        }
    }
}

/// Once a compiler has run, nothing in the folder is to be trusted: we write there no more, and
/// follow no link when reading.
pub struct BuildFolder<'a> {
    job: BuildJob<'a>,
    folder: Folder,
    /// The CPU limit is for all the steps of a build together.
    spent: Duration,
    /// What the steps that went well have warned of.
    warnings: Vec<String>,
}

/// One run of a compiler, or the start of a built program.
#[derive(Clone)]
pub struct Step {
    pub program: PathBuf,
    args: Vec<OsString>,
    env: Vec<(OsString, OsString)>,
    read: Vec<PathBuf>,
}

impl Step {
    pub fn new(tool: &Tool) -> Self {
        let Tool { program, read, env, .. } = tool.clone();
        Self { program, args: Vec::new(), env, read }
    }

    pub fn of(program: impl Into<PathBuf>) -> Self {
        Self { program: program.into(), args: Vec::new(), env: Vec::new(), read: Vec::new() }
    }

    /// Another program, with what the tool must read and its environment.
    pub fn beside(tool: &Tool, program: PathBuf) -> Self {
        Self { program, ..Self::new(tool) }
    }

    pub fn job(self, work: WorkDir, limits: JobLimits) -> Job {
        let Self { program, args, env, read } = self;
        Job {
            program,
            args,
            env,
            read,
            stdin: None,
            output_file: None,
            joins_streams: false,
            work,
            limits,
        }
    }

    pub fn args<T: Into<OsString>>(mut self, args: impl IntoIterator<Item = T>) -> Self {
        self.args.extend(args.into_iter().map(Into::into));
        self
    }

    pub fn env(mut self, (name, value): (impl Into<OsString>, impl Into<OsString>)) -> Self {
        self.env.push((name.into(), value.into()));
        self
    }

    /// Has the tool start in `/`, where it finds nobody's settings in the folders above it. On
    /// Windows those folders are the user's own.
    pub fn in_the_root(mut self) -> Self {
        if cfg!(windows) {
            return self;
        }
        let tool = std::mem::replace(&mut self.program, "/bin/sh".into());
        self.args
            .splice(..0, ["-c".into(), r#"cd / && exec "$0" "$@""#.into(), tool.clone().into()]);
        self.read(&tool)
    }

    pub fn read(mut self, path: &Path) -> Self {
        self.read.push(path.to_owned());
        self
    }
}

/// How a compiler is to name one of the program's files. It never starts with `-` or `@`.
pub fn source_path(path: &str) -> String {
    format!("{SOURCES}{path}")
}

impl BuildFolder<'_> {
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn into_folder(self) -> Folder {
        self.folder
    }

    pub fn run(&mut self, step: Step) -> Result<(), BuildError> {
        self.run_rewording(step, str::to_owned)
    }

    /// For a tool whose messages must pass through `reword` to name files by [`source_path`].
    pub fn run_rewording(
        &mut self,
        step: Step,
        reword: impl Fn(&str) -> String,
    ) -> Result<(), BuildError> {
        let whole = self.job.limits();
        let cpu = whole.cpu.saturating_sub(self.spent).max(Duration::from_millis(1));
        let mut step = step.job(WorkDir::Given(self.path().to_owned()), JobLimits { cpu, ..whole });
        // Of standard error, only the start and the end are kept.
        step.joins_streams = self.job.is_trial;
        let run = self.job.sandbox.run(&step)?;
        self.spent += run.cpu;
        match run.end {
            End::Exited(0) => {
                let said = with_slashes(&String::from_utf8_lossy(&run.stderr), self.path());
                self.warnings.extend(failure::warnings(&said, self.job.program, self.job.build));
                Ok(())
            }
            _ => Err(self.blame(&step.program, &run, reword)),
        }
    }

    /// Whose doing a failed step is. In doubt it is the grader's: that costs no marks.
    fn blame(&self, program: &Path, run: &Run, reword: impl Fn(&str) -> String) -> BuildError {
        let fault = |why: String| Fault(format!("{} {why}", program.display())).into();
        let stopped = |why: String| BuildError::Failed(BuildFailure::stopped(&why));
        let limits = self.job.limits();
        match run.end {
            End::NotStarted(errno) => {
                fault(format!("did not start: {}", io::Error::from_raw_os_error(errno)))
            }
            End::OverLimit(Limit::Cpu | Limit::Wall) => stopped(format!(
                "it did not finish within the time limit of {}",
                duration(limits.cpu)
            )),
            End::OverLimit(Limit::Memory) => {
                stopped(format!("it needed more than the memory limit of {}", size(limits.memory)))
            }
            End::OverLimit(Limit::Output) => {
                stopped(format!("it printed more than {}", size(MESSAGES)))
            }
            End::OverLimit(Limit::Disk) => {
                stopped(format!("it wrote more than {}, or too many files", size(DISK)))
            }
            End::OverLimit(Limit::Processes) => stopped("it started too many processes".to_owned()),
            End::Exited(_) | End::Signalled(_) => {
                let (most_bytes, most_errors) = if self.job.is_trial {
                    (usize::MAX, usize::MAX)
                } else {
                    (1 << 16, failure::MOST_ERRORS)
                };
                let said =
                    [&run.stderr[..], &run.stdout[..run.stdout.len().min(most_bytes)]].concat();
                let said = reword(&with_slashes(&String::from_utf8_lossy(&said), self.path()));
                match failure::machine_trouble(&said, self.folder.is_disk_low(DISK)) {
                    Some(line) => fault(format!("was hindered by the machine: {line}")),
                    None => BuildError::Failed(BuildFailure::read(
                        &said,
                        self.path(),
                        self.job.program,
                        most_errors,
                    )),
                }
            }
        }
    }

    /// The executable at `path` below the build folder, as the files of an artifact.
    pub fn executable(&self, path: &str, by_hand: &str) -> Result<Files, BuildError> {
        let mut files = Files::from([(EXECUTABLE.to_owned(), self.take(path, LARGEST_ARTIFACT)?)]);
        files.insert(BY_HAND.to_owned(), by_hand.as_bytes().into());
        if !self.warnings.is_empty() {
            files.insert(WARNINGS.to_owned(), self.warnings.join("\n").into_bytes().into());
        }
        Ok(files)
    }

    /// The regular file at `path` below the build folder.
    pub fn take(&self, path: &str, limit: u64) -> Result<Bytes, BuildError> {
        let no_program = || BuildError::Failed(BuildFailure::stopped("it made no program"));
        if !stays_inside(path) {
            return Err(no_program());
        }
        // No process of the build is left to swap a part for a link between the look and the read.
        let mut reached = self.path().to_owned();
        for part in path.split('/') {
            reached.push(part);
            if !reached.symlink_metadata().is_ok_and(|found| found.is_dir() || found.is_file()) {
                return Err(no_program());
            }
        }
        match read_bounded(&reached, limit) {
            Ok(bytes) => Ok(bytes.into()),
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Err(too_large()),
            Err(_) if reached.is_dir() => Err(no_program()),
            Err(error) => Err(io_fault("read a built program")(error).into()),
        }
    }

    /// Every file below [`OUT`].
    pub fn take_all(&self) -> Result<Files, BuildError> {
        let (mut files, mut room) = (Files::new(), LARGEST_ARTIFACT);
        let mut folders = vec![String::new()];
        while let Some(folder) = folders.pop() {
            let entries =
                fs::read_dir(self.path().join(OUT).join(&folder)).and_then(Iterator::collect);
            let entries: Vec<fs::DirEntry> = entries.map_err(io_fault("read a built program"))?;
            for entry in entries {
                let path = format!("{folder}{}", entry.file_name().to_string_lossy());
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.push(path + "/");
                } else if files.len() == MOST_ARTIFACT_FILES {
                    return Err(too_large());
                } else {
                    let bytes = self.take(&format!("{OUT}{path}"), room)?;
                    room -= bytes.len() as u64;
                    files.insert(path, bytes);
                }
            }
        }
        Ok(files)
    }
}

/// What a compiler said in `folder`, with the program's paths written as on Unix.
fn with_slashes(said: &str, folder: &Path) -> String {
    if !cfg!(windows) {
        return said.to_owned();
    }
    let mend = |line: &str| {
        let start = line.find(SOURCES.trim_end_matches('/')).unwrap_or(line.len());
        let end = line[start..].find(':').map_or(line.len(), |length| start + length);
        [&line[..start], &line[start..end].replace('\\', "/"), &line[end..], "\n"].concat()
    };
    said.replace(&format!("{}\\", folder.display()), "").lines().map(mend).collect()
}

fn too_large() -> BuildError {
    let limit = format!("{} or {MOST_ARTIFACT_FILES} files", size(LARGEST_ARTIFACT));
    BuildError::Failed(BuildFailure::stopped(&format!("the built program is over {limit}")))
}

pub fn io_fault(action: &str) -> impl Fn(io::Error) -> Fault + '_ {
    move |error| Fault(format!("cannot {action}: {error}"))
}

fn make_folder(path: &Path, mode: u32) -> io::Result<()> {
    fs::create_dir(path).and_then(|()| set_mode(path, mode))
}

/// Writes `files` below `root` with `write`, in folders whose mode does not depend on the umask.
pub fn lay_out(
    root: &Path,
    files: &Files,
    folder_mode: u32,
    write: impl Fn(&Path, &[u8]) -> io::Result<()>,
) -> io::Result<()> {
    for (path, bytes) in files {
        if !stays_inside(path) {
            return Err(io::Error::other(format!("the path {path:?} leaves its folder")));
        }
        let folders = path.match_indices('/').map(|(slash, _)| root.join(&path[..slash]));
        for folder in folders.filter(|folder| !folder.is_dir()) {
            make_folder(&folder, folder_mode)?;
        }
        write(&root.join(path), bytes)?;
    }
    Ok(())
}
