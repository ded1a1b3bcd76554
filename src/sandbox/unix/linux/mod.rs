//! The Linux runner. All that is particular to Linux lives below this module.
//!
//! What can be set up once is set up in the launcher and inherited by every job: the namespaces
//! and the seccomp filter. Only the Landlock rules, the user and the rlimits are applied per run.

mod account;
mod calls;
mod disk;
mod files;
mod filter;
mod process;
mod requests;
mod running;
mod sampler;
mod spawn;
mod supervisor;
mod syscall;
mod temporary;
mod tree;
mod watch;

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::outcome::not_started;
use super::streams::Streams;
use super::wire::{LauncherAnswer, Link, Setup};
use crate::sandbox::extras::Extras;
use crate::sandbox::job::Again;
use crate::sandbox::ready::ReadyJob;
use crate::sandbox::{End, Layer, Layers, Run};
use account::Account;
use disk::WorkFolder;
use files::Landlock;
use requests::Listener;
use running::{Lack, Running};
use spawn::{Failed, Spawn, Started};
use supervisor::Namespaces;
use syscall::doing;
use tree::ProcessTree;

const NO_TEMPORARY: &str = "the program writes to /tmp or /dev/shm, as temporary files and process \
    pools do, and without the sandbox's `namespaces` layer it cannot have these to itself; grade it \
    on a machine where `matchgrade doctor` shows that layer";

const NO_CHMOD: &str = "the program runs a file that it has made, and on this machine the sandbox \
    cannot let it set that file's mode; grade it outside WSL2, on Linux 5.13 or later";

const NO_MEMORY: &str = "the machine ran out of memory, and the kernel killed a process; try again \
    with fewer --jobs";

/// Without `/proc` nothing can be measured.
pub fn usable(setup: &Setup) -> bool {
    setup.off.allow(Layer::Limits) && Path::new("/proc/self/stat").exists()
}

pub fn serve(setup: &Setup, link: &mut Link) {
    let served =
        supervisor::supervise(setup, |namespaces| match Runner::start(setup, namespaces) {
            Ok(mut runner) => {
                link.answer(runner.layers(), |ready, grader| runner.run(ready, grader))
            }
            Err(error) => _ = link.send(&LauncherAnswer::<Layers>::Err(error.to_string())),
        });
    if let Err(error) = served {
        let _ = link.send(&LauncherAnswer::<Layers>::Err(format!("no launcher: {error}")));
    }
}

struct Runner {
    namespaces: Option<Namespaces>,
    landlock: Option<Landlock>,
    account: Account,
    seccomp: bool,
    adopts_orphans: bool,
    listener: Option<Listener>,
    /// Readable when a child has ended.
    deaths: OwnedFd,
    /// The `RLIMIT_NPROC` for a job that shares its user with other processes.
    shared_task_limit: u64,
    root: PathBuf,
    /// The folders for temporary files that Landlock closes.
    places: Vec<PathBuf>,
    /// The machine's count of them, when it was last read.
    memory_kills: Option<u64>,
}

impl Runner {
    fn start(setup: &Setup, namespaces: Option<Namespaces>) -> io::Result<Self> {
        spawn::prepare_launcher()?;
        let deaths = watch::child_deaths()?;
        let account = Account::choose(setup);
        let landlock = Landlock::probe(setup, namespaces.is_some());
        let needs = calls::Needs {
            landlock_version: landlock.as_ref().map(Landlock::version),
            scoped_signals: landlock.as_ref().is_some_and(Landlock::scopes_signals),
            namespaces: namespaces.is_some(),
            separate_user: account.is_separate(),
        };
        let filter = filter::install(&setup.off, &needs);
        Ok(Self {
            root: PathBuf::from(&setup.root),
            places: if landlock.is_some() { temporary::places() } else { Vec::new() },
            memory_kills: memory_kills(),
            adopts_orphans: tree::adopt_orphans(),
            namespaces,
            landlock,
            account,
            seccomp: filter.is_some(),
            listener: filter.and_then(|filter| filter.listener).map(Listener::new),
            deaths,
            shared_task_limit: sampler::shared_task_limit(),
        })
    }

    fn layers(&self) -> Layers {
        let holds = |layer: &Layer| match layer {
            Layer::Limits => true,
            Layer::Landlock => self.landlock.is_some(),
            Layer::SignalScope => self.landlock.as_ref().is_some_and(Landlock::scopes_signals),
            Layer::Seccomp => self.seccomp,
            Layer::Namespaces => self.namespaces.is_some(),
            Layer::User => self.account.is_separate(),
        };
        Layers {
            held: Layer::ALL.into_iter().filter(holds).map(|layer| layer.name().into()).collect(),
            // Landlock alone would leave a file's mode, times and attributes open to change.
            files_confined: self.landlock.is_some() && self.seccomp,
            network_confined: self.seccomp,
        }
    }

    fn run(&mut self, ready: &ReadyJob, grader: BorrowedFd) -> io::Result<Run> {
        if ready.extras == Extras::OnDemand && self.listener.is_none() {
            return Ok(Run::wanting_extras());
        }
        let (mut run, lack) = self.start_and_watch(ready, grader)?;
        if lack == Some(Lack::Extras) {
            return Ok(Run { again: Some(Again::WithExtras), ..run });
        }
        // The victim may have been a child, whose parent then failed in any way at all.
        let has_failed = run.end != End::Exited(0);
        if has_failed
            && std::mem::replace(&mut self.memory_kills, memory_kills()) != self.memory_kills
        {
            (run.again, run.excuse) = (Some(Again::Disturbed), Some(NO_MEMORY.into()));
        } else if lack == Some(Lack::Temporary) || self.says_that_it_lacked_temporary(ready, &run) {
            run.excuse = Some(NO_TEMPORARY.into());
        }
        Ok(run)
    }

    /// What a job lacks in order to write at `path`, if it ought to be able to.
    fn lack(&self, ready: &ReadyJob, path: &Path) -> Option<Lack> {
        let is_input = match path.starts_with(&self.root) {
            true => ready.read.iter().any(|input| path.starts_with(input)),
            false => ["/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"]
                .iter()
                .any(|stdin| path == Path::new(stdin)),
        };
        let is_temporary = !path.starts_with(&self.root)
            && self.places.iter().any(|place| path.starts_with(place));
        match ready.extras {
            Extras::Never => None,
            _ if is_temporary && self.namespaces.is_none() => Some(Lack::Temporary),
            Extras::OnDemand if is_input || is_temporary => Some(Lack::Extras),
            Extras::OnDemand | Extras::Provided => None,
        }
    }

    /// Where no call can be watched, only the job's own words can tell.
    fn says_that_it_lacked_temporary(&self, ready: &ReadyJob, run: &Run) -> bool {
        let is_blind = self.listener.is_none() && self.namespaces.is_none();
        is_blind && ready.extras == Extras::Provided && !self.places.is_empty() && {
            let said = String::from_utf8_lossy(&run.stderr);
            let said = said.replace(&*self.root.to_string_lossy(), "");
            said.contains("Permission denied") && (said.contains("tmp") || said.contains("SemLock"))
        }
    }

    fn start_and_watch(
        &mut self,
        ready: &ReadyJob,
        grader: BorrowedFd,
    ) -> io::Result<(Run, Option<Lack>)> {
        let identity = self.account.identity_for(ready).map_err(doing("share a job's files"))?;
        let has_own = ready.extras == Extras::Provided && self.namespaces.is_some();
        let places = if has_own { &self.places[..] } else { &[] };
        let rules = self.landlock.as_mut().map(|landlock| landlock.rules(ready, places));
        let (rules, mounts) = rules.transpose().map_err(doing("confine a job's files"))?.unzip();
        let work =
            WorkFolder::open(ready, identity.user()).map_err(doing("prepare a work folder"))?;
        let (streams, [stdout, stderr]) = Streams::open(ready)?;
        let spawn = Spawn {
            ready,
            streams: [ready.open_stdin()?.into(), stdout.into(), stderr.into()],
            rules,
            mounts: mounts.as_ref().and_then(Option::as_ref),
            add_own_proc: self.namespaces.is_none(),
            identity,
            task_limit: identity.user().map_or(self.shared_task_limit, |_| sampler::OWN_TASK_LIMIT),
        };
        self.namespaces.iter().for_each(Namespaces::restart_numbering);
        let started = Instant::now();
        let Started { leader, setup_cpu, _own_proc } = match spawn.start() {
            Ok(started) => started,
            Err(Failed::Exec(error)) => return Ok((not_started(error)?, None)),
            Err(Failed::Setup(error)) => return Err(error),
        };
        let tree =
            ProcessTree::new(leader, self.namespaces.is_some(), self.seccomp, self.adopts_orphans);
        let (user, lack) = (identity.user(), &|path: &Path| self.lack(ready, path));
        let job = Running { tree, work: &work, user, setup_cpu, started, lack };
        let wakers =
            watch::Wakers { deaths: self.deaths.as_fd(), listener: self.listener.as_ref(), grader };
        let (mut run, lack) = job.watch(&ready.limits, streams, &wakers)?;
        // Here the filter has only pretended to carry out `chmod`. A build goes on where it stopped.
        let pretends = self.seccomp && self.landlock.is_some() && self.listener.is_none();
        let was_denied = || memchr::memmem::find(&run.stderr, b"Permission denied").is_some();
        if pretends && was_denied() && work.holds_an_unmarked_program() {
            work.make_executable();
            (run.again, run.excuse) = (Some(Again::Disturbed), Some(NO_CHMOD.into()));
        }
        Ok((run, lack))
    }
}

/// How many processes the kernel has killed for want of memory.
fn memory_kills() -> Option<u64> {
    let counts = std::fs::read_to_string("/proc/vmstat").ok()?;
    counts.lines().find_map(|line| line.strip_prefix("oom_kill ")?.parse().ok())
}
