//! What few jobs need and all would pay for: inputs that can be written, and a `/tmp` of their own.
//!
//! A job starts without these. When the launcher sees it reach for one, it is stopped and started
//! afresh with all of them.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Job;
use crate::common::invocation::os_string;

/// The extras lie in the work folder, so that they count towards its limit and go with it. The
/// job's current folder is then this part of it.
const CURRENT: &str = "work";
pub const COPIES: &str = "copies";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Extras {
    OnDemand,
    Provided,
    /// For a job in a folder that is not fresh, which cannot start afresh.
    Never,
}

impl Extras {
    pub fn current_folder(self, work: &Path) -> PathBuf {
        if self == Self::Provided { work.join(CURRENT) } else { work.to_owned() }
    }
}

/// `job`, with copies in `work` in place of its standard input and of what it reads below `root`.
pub fn with_copies(job: &Job, root: &Path, work: &Path) -> io::Result<Job> {
    let (mut job, folder) = (job.clone(), work.join(COPIES));
    fs::create_dir(&folder)?;
    if let Some(stdin) = &mut job.stdin {
        copy(stdin, &folder.join("stdin"))?;
        *stdin = folder.join("stdin");
    }
    for (number, path) in job.read.iter().filter(|path| path.starts_with(root)).enumerate() {
        let own = folder.join(number.to_string());
        let args: Vec<_> = job.args.iter().map(|arg| replace(arg, path, &own)).collect();
        if args != job.args {
            copy(path, &own)?;
            job.args = args;
        }
    }
    Ok(job)
}

/// Copies a file or a tree of the grader's own making. The copy can be written.
pub fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let kind = from.metadata()?;
    if kind.is_dir() {
        fs::create_dir(to)?;
        return fs::read_dir(from)?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name))
        });
    }
    let mut options = File::options();
    #[cfg(unix)]
    {
        use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
        options.mode(kind.permissions().mode() & 0o111 | 0o644);
    }
    let mut target = options.write(true).create_new(true).open(to)?;
    io::copy(&mut File::open(from)?, &mut target).map(drop)
}

fn replace(text: &OsStr, old: &Path, new: &Path) -> OsString {
    let [text, old, new] = [text, old.as_os_str(), new.as_os_str()].map(OsStr::as_encoded_bytes);
    os_string(match memchr::memmem::find(text, old) {
        Some(at) => [&text[..at], new, &text[at + old.len()..]].concat(),
        None => text.to_vec(),
    })
}
