//! Cases' input files, written once for the whole class.

use std::fs;
use std::path::{Path, PathBuf};

use crate::assignment::Limits;
use crate::common::files::{Bytes, random_name, set_mode};
use crate::common::invocation::{Arg, Invocation, os_string};
use crate::common::memo::Memo;
use crate::sandbox::{self, Fault, Folder, Job, Sandbox, WorkDir};
use crate::toolchain::Runnable;

/// What a run may write to its own folder, unless the output limit is higher.
const SCRATCH_BYTES: u64 = 64 << 20;

pub struct InputFiles {
    folder: Folder,
    /// By the address of the bytes, which the entry keeps alive.
    written: Memo<usize, (Bytes, Result<PathBuf, Fault>)>,
}

impl InputFiles {
    pub fn new(sandbox: &Sandbox) -> Result<Self, Fault> {
        Ok(Self { folder: sandbox.folder()?, written: Memo::default() })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// A read-only file that holds `bytes`. Its name tells nothing and cannot be guessed.
    pub fn file(&self, bytes: &Bytes) -> Result<PathBuf, Fault> {
        let write = || {
            let path = self.folder().join(random_name()?);
            fs::write(&path, bytes).and_then(|()| set_mode(&path, 0o444)).map(|()| path)
        };
        let failed = |error: std::io::Error| Fault(format!("cannot write a case's input: {error}"));
        self.written.get(bytes.as_ptr().addr(), || (bytes.clone(), write().map_err(failed))).1
    }

    /// The job that runs `program`, and can read this run's files alone.
    pub fn job(
        &self,
        program: &Runnable,
        input: &Invocation,
        limits: Limits,
    ) -> Result<Job, Fault> {
        let mut job = program.job(Vec::new(), sandbox_limits(limits));
        for arg in &input.args {
            job.args.push(match arg {
                Arg::Word(word) => os_string(word.to_vec()),
                Arg::File(_, bytes) => {
                    let path = self.file(bytes)?;
                    job.read.push(path.clone());
                    path.into()
                }
            });
        }
        if !input.stdin.is_empty() {
            job.stdin = Some(self.file(&input.stdin)?);
        }
        let placed = input.files.iter().map(|(name, bytes)| Ok((name.clone(), self.file(bytes)?)));
        job.work = WorkDir::Fresh(placed.collect::<Result<_, Fault>>()?);
        job.output_file.clone_from(&input.output_file);
        Ok(job)
    }
}

pub fn sandbox_limits(limits: Limits) -> sandbox::JobLimits {
    let Limits { time, wall, memory, output } = limits;
    sandbox::JobLimits { cpu: time, wall, memory, output, disk: SCRATCH_BYTES.max(output) }
}
