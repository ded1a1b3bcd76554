//! A job that has started.

use std::path::Path;
use std::time::{Duration, Instant};

use super::disk::WorkFolder;
use super::process::User;
use super::tree::ProcessTree;

pub struct Running<'a> {
    pub tree: ProcessTree,
    pub work: &'a WorkFolder,
    pub user: Option<User>,
    pub setup_cpu: Duration,
    /// Taken before the job's start, since the job may run for a while before the launcher wakes.
    pub started: Instant,
    /// What the job lacks in order to write at a path, if anything.
    pub lack: &'a dyn Fn(&Path) -> Option<Lack>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lack {
    Extras,
    /// A folder for temporary files, which this machine cannot give it.
    Temporary,
}
