//! Starts a job's first process.
//!
//! The child borrows the launcher's memory until `execve`, as with `vfork`, so nothing is copied.
//! In return it may only make system calls, and none that the launcher would have to answer.

use std::ffi::{CStr, CString, OsStr, c_char, c_int, c_void};
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use rustix::process::{self, DumpableBehavior, Pid, Resource, Rlimit, Signal, WaitOptions};
use rustix::stdio::{dup2_stderr, dup2_stdin, dup2_stdout};

use super::account::Identity;
use super::syscall::{doing, errno, unfiltered};
use super::temporary::Mounts;
use super::{disk, files};
use crate::sandbox::job::OPEN_FILES;
use crate::sandbox::ready::ReadyJob;
use crate::sandbox::unix::outcome::when_not_busy;
use crate::sandbox::unix::usage::thread_cpu;

/// Settings that the launcher takes on once, for itself and all its jobs.
pub fn prepare_launcher() -> io::Result<()> {
    // If the machine runs out of memory all the same, a job is the first to go.
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
    // The soft limits of the shell that started the grader must not decide a verdict.
    for resource in [Resource::Nofile, Resource::As, Resource::Data] {
        let maximum = process::getrlimit(resource).maximum;
        let _ = process::setrlimit(resource, Rlimit { current: maximum, maximum });
    }
    // With the same addresses in every run, a program that reads memory which it never set gets
    // the same verdict every time. Docker refuses this.
    // SAFETY: the call takes and returns plain numbers.
    unsafe { libc::personality(libc::ADDR_NO_RANDOMIZE as _) };
    process::set_dumpable_behavior(DumpableBehavior::NotDumpable)?;
    Ok(rustix::thread::set_no_new_privs(true)?)
}

pub struct Spawn<'a> {
    pub ready: &'a ReadyJob,
    /// Standard input, output and error.
    pub streams: [OwnedFd; 3],
    /// Landlock's.
    pub rules: Option<OwnedFd>,
    pub mounts: Option<&'a Mounts>,
    pub add_own_proc: bool,
    pub identity: Identity,
    pub task_limit: u64,
}

pub struct Started {
    pub leader: Pid,
    /// What the process had used before it became the job.
    pub setup_cpu: Duration,
    /// Landlock's rule for the job's folder in `/proc` lasts only while that stays in the cache.
    pub _own_proc: Option<OwnedFd>,
}

pub enum Failed {
    /// The job could not be confined, and was not started.
    Setup(io::Error),
    Exec(io::Error),
}

/// What the child works from, and where it leaves word.
struct Shared<'a> {
    spawn: &'a Spawn<'a>,
    program: &'a CStr,
    current: &'a CStr,
    argv: Vec<*const c_char>,
    envp: Vec<*const c_char>,
    rlimits: [(Resource, Rlimit); 7],
    step: SpawnStep,
    error: Option<Errno>,
    setup_cpu: Duration,
}

#[derive(Clone, Copy)]
enum SpawnStep {
    /// Names what is being done.
    Setup(&'static str),
    Exec,
}

impl Spawn<'_> {
    pub fn start(self) -> Result<Started, Failed> {
        let ReadyJob { program, args, env, current, .. } = self.ready;
        let assignments =
            env.iter().map(|(name, value)| [name.as_os_str(), value].join(OsStr::new("=")));
        let argv = c_strings([program].into_iter().chain(args)).map_err(Failed::Setup)?;
        let current = c_strings([current].into_iter()).map_err(Failed::Setup)?;
        let envp = c_strings(assignments).map_err(Failed::Setup)?;
        if let Some(user) = self.identity.user() {
            // Or the job could not open /dev/stdout.
            let give = |pipe: &OwnedFd| disk::set_owner(pipe.as_fd(), c"", user);
            let _ = self.streams[1..].iter().try_for_each(give);
        }
        let mut shared = Shared {
            spawn: &self,
            program: &argv[0],
            current: &current[0],
            argv: pointers(&argv),
            envp: pointers(&envp),
            rlimits: self.rlimits(),
            step: SpawnStep::Exec,
            error: None,
            setup_cpu: Duration::ZERO,
        };
        let leader = when_not_busy(|| shared.attempt()).map_err(|error| match shared.step {
            SpawnStep::Setup(action) => Failed::Setup(doing(action)(error)),
            SpawnStep::Exec => Failed::Exec(error),
        })?;
        let open = || {
            rustix::fs::open(
                format!("/proc/{leader}"),
                OFlags::PATH | OFlags::CLOEXEC,
                Mode::empty(),
            )
            .ok()
        };
        Ok(Started {
            leader,
            setup_cpu: shared.setup_cpu,
            _own_proc: self.add_own_proc.then(open).flatten(),
        })
    }

    /// Backstops, mostly: the launcher's own watch stops a job long before these do.
    fn rlimits(&self) -> [(Resource, Rlimit); 7] {
        let limits = &self.ready.limits;
        let wanted = [
            (Resource::Cpu, limits.cpu_backstop()),
            (Resource::Fsize, limits.disk.saturating_add(1)),
            (Resource::Stack, limits.stack()),
            (Resource::Nproc, self.task_limit),
            (Resource::Nofile, OPEN_FILES),
            (Resource::Msgqueue, 0),
            // Unlike 0, this also keeps a crash from the machine's crash reporter.
            (Resource::Core, 1),
        ];
        wanted.map(|(resource, most)| {
            let inherited = process::getrlimit(resource).maximum;
            let current = Some(most.min(inherited.unwrap_or(most)));
            // A job may ask for a larger stack, which its memory limit bounds.
            let maximum = if resource == Resource::Stack { inherited } else { current };
            (resource, Rlimit { current, maximum })
        })
    }
}

impl Shared<'_> {
    fn attempt(&mut self) -> io::Result<Pid> {
        extern "C" fn child(shared: *mut c_void) -> c_int {
            // SAFETY: this is the `Shared` given to `clone`, whose owner is suspended.
            let shared = unsafe { &mut *shared.cast::<Shared>() };
            shared.error = shared.become_the_job().err();
            127
        }
        (self.step, self.error) = (SpawnStep::Setup("start a process"), None);
        let mut stack = [MaybeUninit::<u128>::uninit(); 4096];
        let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
        // SAFETY: the launcher has one thread and no signal handlers, and sleeps until the child
        // has called `execve` or exited. Until then the child alone uses `stack` and `self`.
        let pid = unsafe {
            libc::clone(child, stack.as_mut_ptr_range().end.cast(), flags, (&raw mut *self).cast())
        };
        let pid = Pid::from_raw(errno(pid)? as i32).ok_or(Errno::CHILD)?;
        let Some(error) = self.error else { return Ok(pid) };
        process::waitpid(Some(pid), WaitOptions::empty())?;
        Err(error.into())
    }

    /// Returns only on failure.
    fn become_the_job(&mut self) -> rustix::io::Result<()> {
        let spawn = self.spawn;
        self.step = SpawnStep::Setup("set up a job's process");
        // SAFETY: `setpgid` takes plain numbers, and an empty `sigset_t` is all zeros.
        unsafe {
            unfiltered(libc::SYS_setpgid, [0; 5])?;
            libc::signal(libc::SIGPIPE, libc::SIG_DFL);
            libc::sigprocmask(libc::SIG_SETMASK, &std::mem::zeroed(), std::ptr::null_mut());
        }
        dup2_stdin(&spawn.streams[0])?;
        dup2_stdout(&spawn.streams[1])?;
        dup2_stderr(&spawn.streams[2])?;
        if let Some(mounts) = spawn.mounts {
            self.step = SpawnStep::Setup("give a job its own /tmp");
            mounts.enter()?;
        }
        process::chdir(self.current)?;

        self.step = SpawnStep::Setup("apply Landlock");
        if let Some(rules) = &spawn.rules {
            files::enforce(rules.as_fd(), spawn.add_own_proc)?;
        }
        self.step = SpawnStep::Setup("set a job's limits");
        for (resource, limit) in self.rlimits {
            match process::setrlimit(resource, limit) {
                // gVisor has no message queues, and so no limit on them.
                Err(_) if resource == Resource::Msgqueue => {}
                set => set?,
            }
        }
        self.step = SpawnStep::Setup("drop privileges");
        spawn.identity.assume()?;
        // A change of user clears this, so it comes last.
        process::set_parent_process_death_signal(Some(Signal::KILL))?;

        self.step = SpawnStep::Exec;
        self.setup_cpu = thread_cpu();
        // SAFETY: both arrays end in a null pointer, and their strings outlive the call.
        errno(unsafe {
            libc::execve(self.program.as_ptr(), self.argv.as_ptr(), self.envp.as_ptr())
        })
        .map(drop)
    }
}

fn c_strings(texts: impl Iterator<Item = impl AsRef<OsStr>>) -> io::Result<Vec<CString>> {
    texts.map(|text| Ok(CString::new(text.as_ref().as_bytes())?)).collect()
}

fn pointers(texts: &[CString]) -> Vec<*const c_char> {
    texts.iter().map(|text| text.as_ptr()).chain([std::ptr::null()]).collect()
}
