//! `check --watch`. Each check is a process of its own, so a new save can end it at any moment and
//! leave nothing half done: the sandbox outlives no grader, and the cache is written whole.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::Exit;
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::files;
use crate::lms::Submission;

const INTERVAL: Duration = Duration::from_millis(100);

/// Runs this same command without `--watch` whenever the files at `path` change.
pub fn watch(path: &Path, skip: &[PathBuf]) -> Result<Exit, Failure> {
    let state = || {
        let contents = Submission::single(path, skip).ok()?.contents();
        Some(contents.ok().map(|contents| files::digest(&contents.files)))
    };
    let mut args = Vec::from_iter(std::env::args_os().skip(1));
    args.iter().position(|arg| arg == "--watch").map(|at| args.remove(at));
    let failed = |error| Failure::Grader(Diagnostic::new(format!("cannot run a check: {error}")));
    let grader = std::env::current_exe().map_err(failed)?;
    loop {
        let checked = state();
        let (mut check, mut has_ended) =
            (Command::new(&grader).args(&args).spawn().map_err(failed)?, false);
        // Some editors save by removing the file first.
        while state().is_none_or(|now| Some(now) == checked) {
            std::thread::sleep(INTERVAL);
            if !has_ended && check.try_wait().map_err(failed)?.is_some() {
                has_ended = true;
                eprintln!("\nWatching for changes; Ctrl-C ends it.");
            }
        }
        check.kill().and_then(|()| check.wait()).map_err(failed)?;
        if !has_ended {
            eprintln!("\nSaved again, so that check was stopped.");
        }
        eprintln!("\n{}\n", "-".repeat(60));
    }
}
