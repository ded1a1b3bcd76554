//! The launcher's side: takes jobs until the grader hangs up or dies.
//!
//! Standard output is the socket to the grader. Standard input is a lifeline: if it ends without
//! a byte, the grader has died and its folders are ours to remove.

use std::io::{self, Read};
use std::os::fd::FromRawFd;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::ExitCode;

use super::wire::{Link, Setup};
use super::{portable, scratch};
use crate::sandbox::Layers;

pub const ARGUMENT: &str = "__launcher";

/// Serves as the launcher if this process was started as one. The program calls this first.
pub fn serve_if_launcher() -> Option<ExitCode> {
    (std::env::args_os().nth(1)? == ARGUMENT)
        .then(|| serve().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS))
}

fn serve() -> io::Result<()> {
    forget_the_graders_state();
    // SAFETY: descriptor 1 is open, and nothing else in a launcher uses or closes it.
    let mut link = Link::new(unsafe { UnixStream::from_raw_fd(1) });
    let setup: Setup = link.receive()?;
    take_jobs(&setup, &mut link);
    link.hang_up();
    if io::stdin().read(&mut [0])? == 0 {
        scratch::remove(Path::new(&setup.root));
    }
    Ok(())
}

#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn take_jobs(setup: &Setup, link: &mut Link) {
    #[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
    if super::linux::usable(setup) {
        return super::linux::serve(setup, link);
    }
    link.answer(Layers::default(), portable::run);
}

/// Drops what the grader inherited from whoever started it, so that no job inherits it in turn:
/// the terminal, open descriptors, the umask, and ignored or blocked signals.
fn forget_the_graders_state() {
    // In a session of its own the launcher also outlives a Ctrl-C, and can clean up after it.
    // SAFETY: the call takes nothing. gVisor returns 0 for the new id, which rustix cannot hold.
    unsafe { libc::setsid() };
    rustix::process::umask(rustix::fs::Mode::from_raw_mode(0o022));
    let listing = std::fs::read_dir("/proc/self/fd").or_else(|_| std::fs::read_dir("/dev/fd"));
    let names = listing.into_iter().flatten().flatten().map(|entry| entry.file_name());
    let open: Vec<i32> = names.filter_map(|name| name.to_str()?.parse().ok()).collect();
    // SAFETY: no object owns a descriptor above 2 yet, there is one thread, and the launcher
    // relies on no signal handler. An empty `sigset_t` is all zeros.
    unsafe {
        for fd in open.into_iter().filter(|&fd| fd > 2) {
            libc::close(fd);
        }
        for signal in (1..=64).filter(|&signal| signal != libc::SIGPIPE) {
            libc::signal(signal, libc::SIG_DFL);
        }
        libc::sigprocmask(libc::SIG_SETMASK, &std::mem::zeroed(), std::ptr::null_mut());
    }
}
