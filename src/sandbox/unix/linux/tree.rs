//! A job's processes: finding, killing and reaping them.
//!
//! The launcher inherits every orphan and has one job at a time. So all its descendants are that
//! job, and the job is gone exactly when the launcher has no child left. gVisor gives orphans to
//! nobody but process 1; there the job is its process group.

use std::collections::HashSet;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use rustix::io::Errno;
use rustix::process::{Pid, getpid};

use super::process::{Process, numbered};
use super::syscall::unfiltered;
use crate::sandbox::unix::usage::cpu_time;

/// How the job's processes are told from all others.
#[derive(Clone, Copy)]
enum Bond {
    /// There are no others.
    Namespace,
    /// The filter keeps them in their leader's process group.
    Group,
    /// Only by following parents, which takes a look at every process on the machine.
    Descent,
}

pub struct ProcessTree {
    leader: i32,
    bond: Bond,
    adopts: bool,
    pub reaped: Reaped,
}

/// What the processes that the launcher has waited for add up to, with those that they waited for.
#[derive(Default)]
pub struct Reaped {
    /// The leader's.
    pub status: Option<ExitStatus>,
    pub cpu: Duration,
    /// The most resident bytes that any one of them had.
    pub peak_memory: u64,
    pub count: u64,
}

impl ProcessTree {
    /// `has_namespace` only in process 1 of one made for it: the job is then all other processes.
    pub fn new(leader: Pid, has_namespace: bool, filtered: bool, adopts: bool) -> Self {
        let bond = match has_namespace {
            true => Bond::Namespace,
            false if filtered || !adopts => Bond::Group,
            false => Bond::Descent,
        };
        Self { leader: leader.as_raw_pid(), bond, adopts, reaped: Reaped::default() }
    }

    pub fn processes(&self) -> Vec<Process> {
        let all = numbered("/proc");
        match self.bond {
            Bond::Namespace => all.filter(|&pid| pid != 1).filter_map(Process::read).collect(),
            Bond::Group => {
                all.filter(|&pid| group_of(pid) == self.leader).filter_map(Process::read).collect()
            }
            Bond::Descent => descendants(),
        }
    }

    /// Whether the job may signal `target`, given as to kill(2).
    pub fn check_target(&self, target: i32) -> Result<(), Errno> {
        match target {
            _ if matches!(self.bond, Bond::Namespace) => Ok(()),
            _ if target == 0 || target == -self.leader => Ok(()),
            ..0 => Err(Errno::PERM),
            _ => match group_of(target) {
                -1 => Err(Errno::SRCH),
                group if group == self.leader => Ok(()),
                _ => Err(Errno::PERM),
            },
        }
    }

    /// Reaps the children that have ended, and says whether any are left.
    pub fn reap(&mut self) -> bool {
        self.reap_with(libc::WNOHANG)
    }

    /// Returns when every process of the job is gone.
    pub fn kill(&mut self) {
        if !self.reap() && self.adopts {
            return;
        }
        match self.bond {
            Bond::Namespace => kill(-1),
            Bond::Group => kill(-self.leader),
            Bond::Descent => return self.hunt(),
        }
        self.reap_with(0);
    }

    /// Kills one by one. A process may fork between the look and the kill, so this repeats.
    fn hunt(&mut self) {
        while self.reap() {
            descendants().iter().for_each(|process| kill(process.pid));
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn reap_with(&mut self, options: i32) -> bool {
        loop {
            let mut status = 0;
            // SAFETY: `rusage` is plain numbers, and both pointers are valid for the call.
            let (pid, usage) = unsafe {
                let mut usage: libc::rusage = std::mem::zeroed();
                (libc::wait4(-1, &mut status, options | libc::__WALL, &mut usage), usage)
            };
            if pid <= 0 {
                return pid == 0;
            }
            let reaped = &mut self.reaped;
            reaped.cpu += cpu_time(&usage);
            reaped.peak_memory = reaped.peak_memory.max(usage.ru_maxrss as u64 * 1024);
            reaped.count += 1;
            if pid == self.leader {
                reaped.status.get_or_insert(ExitStatus::from_raw(status));
            }
        }
    }
}

/// Asks to inherit the orphans among this process's descendants, and says whether it will.
pub fn adopt_orphans() -> bool {
    rustix::process::set_child_subreaper(Some(getpid())).is_ok()
}

/// For the supervisor, when the launcher has died and left it a job.
pub fn kill_descendants() {
    ProcessTree { leader: 0, bond: Bond::Descent, adopts: true, reaped: Reaped::default() }.hunt();
}

fn descendants() -> Vec<Process> {
    let mut others: Vec<_> = numbered("/proc").filter_map(Process::read).collect();
    let mut family = HashSet::from([getpid().as_raw_pid()]);
    let mut found = Vec::new();
    loop {
        let known = found.len();
        found.extend(others.extract_if(.., |process| {
            family.contains(&process.parent) && family.insert(process.pid)
        }));
        if found.len() == known {
            return found;
        }
    }
}

/// -1 if there is no such process or thread.
fn group_of(pid: i32) -> i32 {
    // SAFETY: the call takes and returns plain numbers.
    unsafe { libc::getpgid(pid) }
}

fn kill(target: i32) {
    // SAFETY: the call takes plain numbers.
    let _ = unsafe { unfiltered(libc::SYS_kill, [target as _, libc::SIGKILL as _, 0, 0, 0]) };
}
