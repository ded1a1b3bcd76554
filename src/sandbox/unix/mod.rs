//! What Linux, macOS and other Unix systems share.
//!
//! The grader never starts a job itself. Each calling thread borrows a *launcher* from a pool: this
//! same executable, started again, small and single-threaded. The launcher confines the job,
//! watches it, kills what it leaves behind and sends back one [`Run`](super::Run).

mod inherited;
mod launcher;
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod linux;
mod outcome;
mod pool;
mod portable;
mod scratch;
mod streams;
mod switches;
mod usage;
mod wire;

use std::path::{Path, PathBuf};

pub use inherited::{inherited_limits, to_blame};
pub use launcher::serve_if_launcher;
pub use scratch::{is_disk_low, make_root, remove};
pub use usage::thread_cpu;

use super::Fault;
use super::ready::Executor;

/// Also says whether jobs' CPU time is counted, which here it always is.
pub fn start(root: &Path, private: Vec<PathBuf>) -> Result<(Box<dyn Executor>, bool), Fault> {
    let off = switches::Switches::from_environment()?;
    let private = private.into_iter().map(Into::into).collect();
    let setup = wire::Setup { root: root.into(), private, off, number: 0 };
    Ok((Box::new(pool::Pool::start(setup)?), true))
}

pub fn host_name() -> Vec<u8> {
    rustix::system::uname().nodename().to_bytes().to_vec()
}
