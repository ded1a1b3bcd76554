//! The sandbox, the compilers and the cache: what builds and runs programs, and no work twice.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::cache::{Cache, CacheUse};
use crate::assignment::Build;
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::digest::{Digest, Hasher};
use crate::common::files::{Files, lies_within};
use crate::common::language::Language;
use crate::common::memo::Memo;
use crate::common::parallel::lock;
use crate::program::Program;
use crate::sandbox::{Fault, Job, JobLimits, Run, Sandbox};
use crate::toolchain::{Artifact, BuildError, Runnable, Toolchains};

pub struct Machine {
    pub sandbox: Arc<Sandbox>,
    pub toolchains: Toolchains,
    pub cache: Cache,
    /// For whoever runs the grader.
    pub warnings: Vec<String>,
    /// Of matchgrade, and of each tool that a mark rests on.
    pub versions: Mutex<BTreeMap<String, String>>,
    /// How many programs may run at once.
    pub jobs: usize,
    work: Mutex<WorkDone>,
    idle_programs: Memo<Language, Result<Option<Arc<Runnable>>, Fault>>,
    /// By language and memory limit.
    idle_runs: Mutex<BTreeMap<(Language, u64), Option<Run>>>,
}

/// What has been done rather than remembered.
#[derive(Debug, Clone, Copy, Default)]
pub struct WorkDone {
    pub builds: usize,
    pub runs: usize,
    /// The CPU time of compilers and submissions.
    pub cpu: Duration,
    /// The CPU time of the reference, the checker and the idle programs.
    pub own_cpu: Duration,
}

/// What a command asks of the machine.
pub struct Demands<'a> {
    /// No program may read these, nor the cache or the `private` folders.
    pub submissions: Option<&'a Path>,
    pub private: Vec<PathBuf>,
    pub cache_use: CacheUse,
    pub jobs: usize,
    pub class_size: usize,
}

impl Machine {
    pub fn open(mut demands: Demands<'_>) -> Result<Self, Fault> {
        let (mut location, submissions) = (Cache::location(), demands.submissions);
        demands.private.extend(location.iter().cloned().chain(submissions.map(Path::to_owned)));
        let sandbox = Sandbox::start(&demands.private)?;
        let handed_in = |cache: &mut PathBuf| submissions.is_some_and(|it| lies_within(cache, it));
        let is_exposed =
            demands.cache_use != CacheUse::Off && location.take_if(handed_in).is_some();
        let warning = "the cache is not used, since it lies among the submitted files; set MATCHGRADE_CACHE_DIR to a folder elsewhere";
        let warnings = Vec::from_iter(is_exposed.then(|| warning.to_owned()));
        Ok(Self { warnings, ..Self::around(sandbox, location.as_deref(), &demands) })
    }

    pub(crate) fn around(sandbox: Sandbox, cache: Option<&Path>, demands: &Demands<'_>) -> Self {
        let (sandbox, (warnings, work, idle_programs, idle_runs)) =
            (Arc::new(sandbox), Default::default());
        let toolchains = Toolchains::new(Arc::clone(&sandbox), demands.class_size);
        let cache = Cache::open(cache, demands.cache_use, sandbox.layers());
        let versions = Mutex::new([("matchgrade".into(), env!("CARGO_PKG_VERSION").into())].into());
        Self {
            sandbox,
            toolchains,
            cache,
            warnings,
            versions,
            jobs: demands.jobs,
            work,
            idle_programs,
            idle_runs,
        }
    }

    pub fn work(&self) -> WorkDone {
        let work = *lock(&self.work);
        WorkDone { cpu: self.sandbox.spent().saturating_sub(work.own_cpu), ..work }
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
        self.build_noting(program, build, || lock(&self.work).builds += 1)
    }

    /// A program that only starts the runtime of `language`, if that is slow to start.
    pub fn idle(&self, language: Option<Language>) -> Result<Option<Arc<Runnable>>, Fault> {
        let Some(language) = language else { return Ok(None) };
        self.idle_programs.get(language, || {
            let tool = format!("the {} toolchain", language.names().title);
            let build = |idle| self.build_noting(&idle, &Build::default(), || ()).map(Arc::new);
            let built = self.toolchains.idle(language)?.map(build).transpose();
            built.map_err(|error| error.of_sample(&tool, "program"))
        })
    }

    fn build_noting(
        &self,
        program: &Program,
        build: &Build,
        note: impl Fn(),
    ) -> Result<Runnable, BuildError> {
        let key = self.key(program, build).map_err(BuildError::Fault)?;
        let [built, failed] =
            ["built", "failed"].map(|kind| Hasher::default().field(kind).field(key).finish());
        let artifact =
            if let Some(files) = self.cache.get(built).and_then(|bytes| unpack(&bytes).ok()) {
                Artifact { files }
            } else if let Some(Ok(failure)) =
                self.cache.get(failed).map(|json| serde_json::from_slice(&json))
            {
                return Err(BuildError::Failed(failure));
            } else {
                note();
                let outcome = self.toolchains.build(program, build);
                match &outcome {
                    Ok(artifact) => {
                        pack(&artifact.files).iter().for_each(|it| self.cache.put(built, it))
                    }
                    Err(BuildError::Failed(failure)) if !failure.may_pass() => {
                        self.cache.put(failed, &serde_json::to_vec(failure).unwrap_or_default());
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
        limits: JobLimits,
    ) -> Result<Option<Run>, Fault> {
        if let Some(known) = lock(&self.idle_runs).get(&(language, limits.memory)) {
            return Ok(known.clone());
        }
        let idle = self.idle(Some(language))?;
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

fn pack(files: &Files) -> std::io::Result<Vec<u8>> {
    let mut archive = tar::Builder::new(Vec::new());
    for (path, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, path, &bytes[..])?;
    }
    archive.into_inner()
}

fn unpack(packed: &[u8]) -> std::io::Result<Files> {
    let file = |entry: std::io::Result<tar::Entry<'_, _>>| {
        let (mut entry, mut bytes) = (entry?, Vec::new());
        std::io::Read::read_to_end(&mut entry, &mut bytes)?;
        Ok((String::from_utf8_lossy(&entry.path_bytes()).into_owned(), bytes.into()))
    };
    tar::Archive::new(packed).entries()?.map(file).collect()
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Grader(
            Diagnostic::new(fault.0).help("`matchgrade doctor` shows what works on this machine"),
        )
    }
}
