//! What the sandbox is asked to run, and what it answers.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Processes and threads alive at once. A JVM on a large server starts about half as many.
pub const MOST_TASKS: u64 = 512;

/// In one process.
#[cfg(unix)]
pub const OPEN_FILES: u64 = 1024;

#[derive(Debug, Clone)]
pub struct Job {
    /// An absolute path. The job may read and run it.
    pub program: PathBuf,
    pub args: Vec<OsString>,
    /// Added to a clean environment, in which `HOME` and `TMPDIR` are the work folder.
    pub env: Vec<(OsString, OsString)>,
    /// Files and folders that the job may read and run, besides the system's programs and libraries.
    /// In a fresh folder it may write those from `Sandbox::folder` that `args` name: it gets copies.
    pub read: Vec<PathBuf>,
    /// A file to give as standard input, which is otherwise empty.
    pub stdin: Option<PathBuf>,
    /// The name of a file that the job leaves in a fresh folder, to stand for its standard output.
    pub output_file: Option<String>,
    /// Standard error goes to standard output, all of which is kept.
    pub joins_streams: bool,
    pub work: WorkDir,
    pub limits: JobLimits,
}

/// The job's current folder, and the only one that it may write.
#[derive(Debug, Clone)]
pub enum WorkDir {
    /// Made for this run and removed after it. It starts with a copy of each of these files,
    /// under the relative name given.
    Fresh(Vec<(String, PathBuf)>),
    /// From `Sandbox::folder`. What the job leaves there stays, and is not to be trusted.
    Given(PathBuf),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct JobLimits {
    /// Of all the job's threads and processes together.
    pub cpu: Duration,
    pub wall: Duration,
    /// Resident bytes, of all the job's processes together.
    pub memory: u64,
    /// Bytes on standard output.
    pub output: u64,
    /// Bytes added to the work folder.
    pub disk: u64,
}

impl JobLimits {
    /// The stack that a job starts with: half its memory, within bounds. So big local arrays fit,
    /// and endless recursion still reads as a crash.
    #[cfg(unix)]
    pub(super) fn stack(&self) -> u64 {
        (self.memory / 2).clamp(8 << 20, 256 << 20)
    }

    /// The `RLIMIT_CPU` that ends a job whose launcher has died, in seconds. It must never come
    /// first, since its kill would read as a crash. And the kernel counts for it in whole ticks,
    /// which on a busy machine can add up to far more than the true CPU time.
    #[cfg(unix)]
    pub(super) fn cpu_backstop(&self) -> u64 {
        self.wall.max(self.cpu.saturating_mul(4)).as_secs().saturating_add(5)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    Cpu,
    Wall,
    Memory,
    Output,
    /// Bytes or number of files.
    Disk,
    /// Processes and threads alive at once.
    Processes,
}

/// How a job ended. A limit comes before a signal, since the sandbox's own kill is a signal too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum End {
    Exited(i32),
    Signalled(i32),
    OverLimit(Limit),
    /// The kernel refused the program's file with this `errno`: a damaged executable, or a
    /// missing loader or interpreter.
    NotStarted(i32),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Run {
    pub end: End,
    /// User and system time of every thread and process, waited for or not.
    pub cpu: Duration,
    pub wall: Duration,
    /// For a run that hit the wall limit: how long it was ready to run but had no core.
    pub starved: Duration,
    #[serde(skip)]
    pub stdout: Vec<u8>,
    /// The start and the end of standard error; the middle of a long one is dropped.
    #[serde(skip)]
    pub stderr: Vec<u8>,
    /// How many processes it was seen to have, one after another or at once. Short ones are missed.
    pub processes: usize,
    /// What the machine did to the job, or denied it. If its output is wrong, this may be why.
    pub excuse: Option<String>,
    /// The largest address space that a process was seen with, if new threads were watched.
    pub(super) address_space: Option<u64>,
    pub(super) again: Option<Again>,
}

/// Why a run should be repeated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Again {
    WithExtras,
    /// It was killed from outside, as far as can be told, or tripped by the sandbox.
    Disturbed,
}

impl Run {
    /// A run that took no time and printed nothing.
    pub(super) fn empty(end: End) -> Self {
        let (cpu, wall, starved, stdout, stderr, processes, excuse, address_space, again) =
            Default::default();
        Self { end, cpu, wall, starved, stdout, stderr, processes, excuse, address_space, again }
    }

    /// The answer of a runner that cannot tell whether a job will need the extras.
    pub(super) fn wanting_extras() -> Self {
        Self { again: Some(Again::WithExtras), ..Self::empty(End::NotStarted(0)) }
    }
}

/// The sandbox itself failed. This is never the job's doing.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct Fault(pub String);

/// Which layers hold on this machine.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layers {
    /// Their names, such as `landlock`.
    pub held: Vec<String>,
    /// A job can read only what it is given and write only its work folder.
    pub files_confined: bool,
    pub network_confined: bool,
}

impl Layers {
    pub fn holds(&self, layer: Layer) -> bool {
        self.held.iter().any(|name| name == layer.name())
    }
}

/// One means of confinement, which a machine may or may not offer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Layer {
    Limits,
    Landlock,
    SignalScope,
    Seccomp,
    Namespaces,
    User,
}

impl Layer {
    pub const ALL: [Self; 6] = [
        Self::Limits,
        Self::Landlock,
        Self::SignalScope,
        Self::Seccomp,
        Self::Namespaces,
        Self::User,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Limits => "limits",
            Self::Landlock => "landlock",
            Self::SignalScope => "signal-scope",
            Self::Seccomp => "seccomp",
            Self::Namespaces => "namespaces",
            Self::User => "user",
        }
    }
}
