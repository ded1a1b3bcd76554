//! The means to build and run programs, without doing the same work twice.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use crate::assignment::Build;
use crate::common::digest::{Digest, Hasher};
use crate::common::files::Files;
use crate::common::language::Language;
use crate::common::parallel::lock;
use crate::intake::program::Program;
use crate::sandbox::{Fault, Job, Limits, Run, Sandbox};
use crate::toolchain::{Artifact, BuildError, Runnable, Toolchains};

/// Keeps results of earlier work. It may forget any of them at any time.
pub trait Memo: Sync {
    fn get(&self, key: Digest) -> Option<Vec<u8>>;
    fn put(&self, key: Digest, value: &[u8]);
}

pub struct Lab<'a> {
    pub sandbox: &'a Sandbox,
    pub toolchains: Toolchains<'a>,
    pub memo: &'a dyn Memo,
    /// How many programs may run at once.
    pub jobs: usize,
    work: Mutex<Work>,
    /// By language and memory limit.
    idle_runs: Mutex<BTreeMap<(Language, u64), Option<Run>>>,
}

/// What has been done rather than remembered.
#[derive(Debug, Clone, Copy, Default)]
pub struct Work {
    pub builds: usize,
    pub runs: usize,
    /// The CPU time of compilers and submissions.
    pub cpu: Duration,
    /// The CPU time of the reference, the checker and the idle programs.
    pub own_cpu: Duration,
}

impl<'a> Lab<'a> {
    pub fn new(sandbox: &'a Sandbox, memo: &'a dyn Memo, jobs: usize, class_size: usize) -> Self {
        let toolchains = Toolchains::new(sandbox, class_size);
        Self {
            sandbox,
            toolchains,
            memo,
            jobs,
            work: Mutex::default(),
            idle_runs: Mutex::default(),
        }
    }

    pub fn work(&self) -> Work {
        let work = *lock(&self.work);
        Work { cpu: self.sandbox.spent().saturating_sub(work.own_cpu), ..work }
    }

    /// Books a run to the grader and not to a submission.
    pub(super) fn book_as_own(&self, run: &Run) {
        lock(&self.work).own_cpu += run.cpu;
    }

    /// Equal for programs that are built from the same files by the same tools.
    pub fn key(&self, program: &Program, build: &Build) -> Result<Digest, Fault> {
        let tools = self.toolchains.stamp(program)?;
        // The instructor's files are among the program's by now.
        let settings = Build { files: Files::new(), ..build.clone() };
        Ok(Hasher::default().field(program.digest()).field(tools).settings(settings).finish())
    }

    /// Builds `program`, or takes the outcome of an earlier build.
    pub fn build(&self, program: &Program, build: &Build) -> Result<Runnable, BuildError> {
        let key = self.key(program, build).map_err(BuildError::Fault)?;
        let [built, failed] =
            ["built", "failed"].map(|kind| Hasher::default().field(kind).field(key).finish());
        let artifact = if let Some(files) = self.memo.get(built).and_then(|bytes| unpack(&bytes)) {
            Artifact { files }
        } else if let Some(Ok(failure)) =
            self.memo.get(failed).map(|json| serde_json::from_slice(&json))
        {
            return Err(BuildError::Failed(failure));
        } else {
            lock(&self.work).builds += 1;
            let outcome = self.toolchains.build(program, build);
            match &outcome {
                Ok(artifact) => self.memo.put(built, &pack(&artifact.files)),
                Err(BuildError::Failed(failure)) if !failure.may_pass() => {
                    self.memo.put(failed, &serde_json::to_vec(failure).unwrap_or_default());
                }
                Err(_) => {}
            }
            outcome?
        };
        self.toolchains.install(program, &artifact).map_err(BuildError::Fault)
    }

    /// A run of a program that only starts the runtime of `language`, if it has one.
    pub(super) fn idle_run(
        &self,
        language: Language,
        limits: Limits,
    ) -> Result<Option<Run>, Fault> {
        if let Some(known) = lock(&self.idle_runs).get(&(language, limits.memory)) {
            return Ok(known.clone());
        }
        let idle = self.toolchains.idle(language)?;
        let run = idle.map(|idle| self.run(idle.job(Vec::new(), limits))).transpose()?;
        run.iter().for_each(|run| self.book_as_own(run));
        lock(&self.idle_runs).insert((language, limits.memory), run.clone());
        Ok(run)
    }

    pub fn run(&self, job: Job) -> Result<Run, Fault> {
        lock(&self.work).runs += 1;
        self.sandbox.run(&job)
    }
}

/// Each path and each content behind its length.
fn pack(files: &Files) -> Vec<u8> {
    let mut packed = Vec::new();
    for field in files.iter().flat_map(|(path, bytes)| [path.as_bytes(), bytes]) {
        packed.extend((field.len() as u64).to_le_bytes());
        packed.extend(field);
    }
    packed
}

fn unpack(mut packed: &[u8]) -> Option<Files> {
    fn field<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
        let length = u64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?);
        rest.split_off(..usize::try_from(length).ok()?)
    }
    let mut files = Files::new();
    while !packed.is_empty() {
        let path = String::from_utf8(field(&mut packed)?.to_vec()).ok()?;
        files.insert(path, field(&mut packed)?.into());
    }
    Some(files)
}
