//! What the benchmarks share. Each benchmark is a crate of its own and uses only some of it.
#![allow(dead_code)]

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Instant;
use std::{env, fs};

pub const GRADER: &str = env!("CARGO_BIN_EXE_matchgrade");

pub fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Whether the command line asks for this part: `cargo bench --bench NAME -- PART...`.
pub fn wanted(part: &str) -> bool {
    let parts: Vec<String> = env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    parts.is_empty() || parts.iter().any(|name| name == part)
}

/// `BENCH_SIZE` if it is set, for a quicker look than the published figures take.
pub fn size(default: usize) -> usize {
    env::var("BENCH_SIZE").map_or(default, |size| size.parse().expect("BENCH_SIZE is a number"))
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub fn installed(tool: &str) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(tool).is_file())
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Runs `command`, which must succeed. Returns its wall time in seconds and what it printed.
pub fn timed(command: &mut Command) -> (f64, Output) {
    let start = Instant::now();
    let output = command.output().expect("the command starts");
    let seconds = start.elapsed().as_secs_f64();
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?} failed:\n{stdout}\n{stderr}");
    (seconds, output)
}

/// A temporary current folder, with a cache of its own.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().expect("a folder")).expect("a writable folder");
        fs::write(path, content).expect("a writable file");
    }

    pub fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(shlex::split(arguments).expect("balanced quotes")).current_dir(self.0.path());
        command.env("MATCHGRADE_CACHE_DIR", self.path("cache")).stdin(Stdio::null());
        command.env("MATCHGRADE_NO_REPAIR", "1");
        command
    }

    pub fn grader(&self, arguments: &str) -> Command {
        self.command(GRADER, arguments)
    }
}
