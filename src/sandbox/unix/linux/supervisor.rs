//! Splits the launcher in two, so that neither's death leaves a job running.
//!
//! The child takes the jobs. Where namespaces work it is process 1 of its own PID namespace:
//! jobs see no other process and cannot signal it, and the kernel kills them when it ends.
//! Elsewhere the parent, its *supervisor*, inherits its jobs and kills them.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;

use rustix::mount::{MountFlags, MountPropagationFlags, mount, mount_change};
use rustix::process::{Pid, Signal, WaitOptions, getegid, geteuid, getpid, kill_process, waitpid};

use super::syscall::{block, errno};
use super::tree;
use crate::sandbox::Layer;
use crate::sandbox::unix::wire::Setup;

/// How the child exits when it got its namespaces but may not use them, as on Ubuntu 24.04.
const UNUSABLE: i32 = 75;

/// Proof that this process is the first of a PID namespace made for it, with its own `/proc`.
pub struct Namespaces {
    last_pid: Option<File>,
}

impl Namespaces {
    /// Gives the next job the same process id as the last, which could otherwise leave a message
    /// in how far it had counted.
    pub fn restart_numbering(&self) {
        if let Some(file) = &self.last_pid {
            let _ = file.write_at(b"1", 0);
        }
    }
}

/// Calls `serve` in a child process, and returns when that and all its descendants have ended.
pub fn supervise(setup: &Setup, serve: impl FnOnce(Option<Namespaces>)) -> io::Result<()> {
    // A signal to all of the grader's processes must end the grader alone, or nobody could clean up.
    block(&[libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM]);
    let _ = rustix::thread::set_name(c"matchgrade");
    tree::adopt_orphans();
    let ids = (geteuid().as_raw(), getegid().as_raw());
    let mut flags = libc::CLONE_NEWPID | libc::CLONE_NEWNS;
    if ids.0 != 0 {
        flags |= libc::CLONE_NEWUSER;
    }
    if !super::filter::available(&setup.off) {
        // These are slow to make and to free, and the filter leaves nothing for them to guard.
        flags |= libc::CLONE_NEWNET | libc::CLONE_NEWIPC;
    }
    if setup.off.allow(Layer::Namespaces) {
        match fork(flags) {
            Ok(None) => match settle_in(ids) {
                Ok(namespaces) => live(|| serve(Some(namespaces))),
                Err(_) => exit(UNUSABLE),
            },
            Ok(Some(child)) if outlive(child)? != Some(UNUSABLE) => return Ok(()),
            Ok(Some(_)) | Err(_) => {}
        }
    }
    let Some(child) = fork(0)? else { live(|| serve(None)) };
    let ended = outlive(child);
    tree::kill_descendants();
    ended.map(drop)
}

fn fork(flags: i32) -> io::Result<Option<Pid>> {
    // SAFETY: without a new stack this is `fork`, and the process has one thread.
    let pid =
        unsafe { libc::syscall(libc::SYS_clone, i64::from(flags | libc::SIGCHLD), 0, 0, 0, 0) };
    Ok(Pid::from_raw(errno(pid)? as i32))
}

fn settle_in((uid, gid): (u32, u32)) -> io::Result<Namespaces> {
    if !getpid().is_init() {
        return Err(io::ErrorKind::Unsupported.into());
    }
    if uid != 0 {
        fs::write("/proc/self/setgroups", "deny")?;
        fs::write("/proc/self/uid_map", format!("{uid} {uid} 1"))?;
        fs::write("/proc/self/gid_map", format!("{gid} {gid} 1"))?;
    }
    // First make sure that the new /proc cannot spread to the rest of the machine.
    mount_change("/", MountPropagationFlags::DOWNSTREAM | MountPropagationFlags::REC)?;
    let flags = MountFlags::NOSUID | MountFlags::NODEV | MountFlags::NOEXEC;
    mount("proc", "/proc", "proc", flags, c"hidepid=2")?;
    let last_pid = File::options().write(true).open("/proc/sys/kernel/ns_last_pid").ok();
    Ok(Namespaces { last_pid })
}

/// The child's whole life. It must never return into the supervisor's code.
fn live(serve: impl FnOnce()) -> ! {
    let served = std::panic::catch_unwind(std::panic::AssertUnwindSafe(serve));
    exit(i32::from(served.is_err()))
}

fn exit(code: i32) -> ! {
    // SAFETY: ends the process without running anything that belongs to its parent.
    unsafe { libc::_exit(code) }
}

/// Waits for `child` to end, and returns its exit code.
fn outlive(child: Pid) -> io::Result<Option<i32>> {
    loop {
        match waitpid(Some(child), WaitOptions::UNTRACED)? {
            // With too few layers a job can stop its launcher, which would then never stop the job.
            Some((_, status)) if status.stopped() => kill_process(child, Signal::CONT)?,
            ended => return Ok(ended.and_then(|(_, status)| status.exit_status())),
        }
    }
}
