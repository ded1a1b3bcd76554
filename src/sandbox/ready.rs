//! A job as it is handed to whatever starts it.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::extras::Extras;
use super::{Fault, Job, JobLimits, Layers, Run};

/// What runs jobs: real processes, or in tests a fake that says how long each took.
pub trait Executor: Send + Sync {
    fn layers(&self) -> &Layers;
    /// `ready` is `job` with its folder ready.
    fn run(&self, job: &Job, ready: &ReadyJob) -> Result<Run, Fault>;
}

/// What every job's environment starts from. The leak checker of a program built with
/// `-fsanitize=address` needs to trace it, and would fail it on finding that it cannot.
const ENVIRONMENT: [(&str, &str); 5] = [
    ("PATH", "/usr/local/bin:/usr/bin:/bin"),
    ("LANG", "C.UTF-8"),
    ("USER", "student"),
    ("LOGNAME", "student"),
    ("ASAN_OPTIONS", "detect_leaks=0"),
];

/// What programs on Windows need of the grader's environment: to load, and to find their tools.
const KEPT_ON_WINDOWS: &str = "PATH PATHEXT SystemRoot SystemDrive windir ComSpec ProgramData \
    ProgramFiles ProgramFiles(x86) ProgramW6432 LIB INCLUDE PROCESSOR_ARCHITECTURE";

/// A job whose folder is ready and whose environment is complete.
#[derive(Serialize, Deserialize)]
pub struct ReadyJob {
    pub program: OsString,
    pub args: Vec<OsString>,
    pub env: Vec<(OsString, OsString)>,
    pub read: Vec<OsString>,
    pub stdin: Option<OsString>,
    pub joins_streams: bool,
    /// Holds all that the job writes.
    pub work: OsString,
    pub current: OsString,
    pub limits: JobLimits,
    pub extras: Extras,
}

impl ReadyJob {
    pub fn new(job: &Job, work: &Path, extras: Extras) -> Self {
        let mut env = BTreeMap::from(ENVIRONMENT.map(|(name, value)| (name.into(), value.into())));
        let current = OsString::from(extras.current_folder(work));
        env.extend(["HOME", "TMPDIR"].map(|name| (name.into(), current.clone())));
        if cfg!(windows) {
            let kept = |name: &str| Some((name.into(), std::env::var_os(name)?));
            env.extend(KEPT_ON_WINDOWS.split(' ').filter_map(kept));
            env.extend(["TEMP", "TMP", "USERPROFILE"].map(|name| (name.into(), current.clone())));
        }
        env.extend(job.env.iter().cloned());
        Self {
            program: job.program.clone().into(),
            args: job.args.clone(),
            env: env.into_iter().collect(),
            read: job.read.iter().map(Into::into).collect(),
            stdin: job.stdin.clone().map(Into::into),
            joins_streams: job.joins_streams,
            work: work.into(),
            current,
            limits: job.limits,
            extras,
        }
    }

    pub fn open_stdin(&self) -> io::Result<std::fs::File> {
        let empty = if cfg!(windows) { "NUL" } else { "/dev/null" };
        std::fs::File::open(self.stdin.as_deref().unwrap_or(empty.as_ref()))
    }
}
