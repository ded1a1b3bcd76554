//! Runs one command under limits. It knows nothing of grading.
//!
//! `docs/security.md` says what each layer promises.
#![allow(unsafe_code)]

mod capture;
mod clock;
mod extras;
#[cfg(test)]
pub mod fake;
mod folder;
mod job;
mod ready;
mod retry;
mod signals;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, io};

pub use folder::Folder;
pub use job::{End, Fault, Job, JobLimits, Layer, Layers, Limit, Run, WorkDir};
pub use signals::signal_name;
pub use system::{host_name, inherited_limits, serve_if_launcher};

use crate::common::files::stays_inside;
use crate::common::parallel::lock;
use extras::Extras;
use ready::{Executor, ReadyJob};
#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;

/// Shared by all threads; `run` may be called from many at once.
pub struct Sandbox {
    // Dropped first: while the folder is being removed, the launchers still stand by to finish that.
    root: Folder,
    executor: Box<dyn Executor>,
    spent: Mutex<Duration>,
    /// The least step in which CPU time is counted.
    pub clock_grain: Duration,
    /// If not, as under Wine, a run's wall time stands in for its CPU time.
    pub counts_cpu: bool,
}

impl Sandbox {
    /// Probes the machine and gets ready to run jobs with every layer that works.
    /// `private` names folders that must stay unread even if they lie below a readable one.
    pub fn start(private: &[PathBuf]) -> Result<Self, Fault> {
        let temporary = resolved(&std::env::temp_dir());
        let root = Folder::root(&temporary).map_err(|error| {
            let place = temporary.display();
            Fault(format!("cannot work in {place}: {error}; set TMPDIR to another folder"))
        })?;
        let own = [root.path().to_owned()].into_iter().chain(std::env::current_exe());
        let private = private.iter().cloned().chain(own).map(|path| resolved(&path));
        let (executor, counts_cpu) = system::start(root.path(), private.collect())?;
        Ok(Self {
            executor,
            root,
            spent: Mutex::default(),
            clock_grain: clock::grain(),
            counts_cpu,
        })
    }

    pub fn layers(&self) -> &Layers {
        self.executor.layers()
    }

    /// A new, empty folder for inputs or built programs, removed on drop. A job can read it only
    /// if `Job::read` names it or a file in it, and write it only as its `WorkDir::Given`.
    pub fn folder(&self) -> Result<Folder, Fault> {
        self.root.child().map_err(|error| self.cannot_write(&error))
    }

    /// Runs `job`, again if the machine got in its way. A run that fails for what may be the
    /// machine's doing is a fault.
    pub fn run(&self, job: &Job) -> Result<Run, Fault> {
        let run = retry::until_fair(job, |job, extras| {
            self.attempt(job, extras).inspect(|run| *lock(&self.spent) += run.cpu)
        })?;
        // Without that layer no job is promised more than the grader has.
        let inherited = self.layers().holds(Layer::Limits).then(|| system::to_blame(job, &run));
        let excuse = || run.excuse.clone().filter(|_| run.end != End::Exited(0));
        inherited.flatten().or_else(excuse).map_or(Ok(run), |why| Err(Fault(why)))
    }

    /// The CPU time of all jobs so far.
    pub fn spent(&self) -> Duration {
        *lock(&self.spent)
    }

    fn attempt(&self, job: &Job, extras: Extras) -> Result<Run, Fault> {
        let files = match &job.work {
            WorkDir::Given(work) => {
                return self.executor.run(job, &ReadyJob::new(job, work, extras));
            }
            WorkDir::Fresh(files) => files,
        };
        let folder = self.folder()?;
        let work = folder.path();
        let prepare = || {
            let current = extras.current_folder(work);
            if current != work {
                fs::create_dir(&current)?;
            }
            copy_into(&current, files)?;
            Ok(match extras {
                Extras::Provided => {
                    ReadyJob::new(&extras::with_copies(job, self.root.path(), work)?, work, extras)
                }
                Extras::OnDemand | Extras::Never => ReadyJob::new(job, work, extras),
            })
        };
        let mut run =
            self.executor.run(job, &prepare().map_err(|error| self.cannot_write(&error))?)?;
        if let Some(name) = &job.output_file {
            let most = job.limits.output;
            run.stdout = read_left(&extras.current_folder(work), name, most.saturating_add(1))
                .map_err(|error| Fault(format!("cannot read a program's {name}: {error}")))?;
            if run.stdout.len() as u64 > most {
                run.end = End::OverLimit(Limit::Output);
            }
        }
        Ok(run)
    }

    fn cannot_write(&self, error: &io::Error) -> Fault {
        let place = self.root.path().display();
        Fault(format!("cannot write in {place}: {error}; free some space, or set TMPDIR"))
    }
}

fn copy_into(work: &Path, files: &[(String, PathBuf)]) -> io::Result<()> {
    for (name, source) in files {
        if !stays_inside(name) {
            return Err(io::Error::other(format!("the name {name:?} leaves its folder")));
        }
        let target = work.join(name);
        fs::create_dir_all(target.parent().unwrap_or(work))?;
        extras::copy(source, &target)?;
    }
    Ok(())
}

/// The first `most` bytes of a file that a job has left. Anything but a regular file is empty.
fn read_left(folder: &Path, name: &str, most: u64) -> io::Result<Vec<u8>> {
    let (path, mut bytes) = (folder.join(name), Vec::new());
    if !name.contains('/') && path.symlink_metadata().is_ok_and(|found| found.is_file()) {
        let mut options = fs::File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::custom_flags(
            &mut options,
            libc::O_NOFOLLOW | libc::O_NONBLOCK,
        );
        match options.read(true).open(path) {
            // The job may have made it unreadable.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {}
            file => _ = file?.take(most).read_to_end(&mut bytes)?,
        }
    }
    Ok(bytes)
}

/// `path` made absolute and free of links. Its end need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolve = |start: &Path| {
        let mut real = dunce::canonicalize(start).ok()?;
        real.extend(path.strip_prefix(start).ok()?);
        Some(real)
    };
    path.ancestors().find_map(resolve).unwrap_or_else(|| path.clone())
}
