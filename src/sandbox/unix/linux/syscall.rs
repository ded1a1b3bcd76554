//! Making system calls from the launcher.

use std::io;
use std::sync::OnceLock;

use libc::c_long;
use rustix::io::Errno;

/// The sixth argument with which a call passes the filter.
pub static KEY: OnceLock<u64> = OnceLock::new();

/// Makes a call that the filter keeps from jobs.
///
/// # Safety
/// The arguments must be valid for the call.
pub unsafe fn unfiltered(call: c_long, [a, b, c, d, e]: [usize; 5]) -> rustix::io::Result<()> {
    // SAFETY: the caller vouches for five arguments, and the kernel ignores the sixth.
    errno(unsafe { libc::syscall(call, a, b, c, d, e, KEY.get().copied().unwrap_or_default()) })
        .map(drop)
}

/// The result of a call made through `libc`, in a form that needs no allocation.
pub fn errno(result: impl Into<i64>) -> rustix::io::Result<i64> {
    match result.into() {
        -1 => Err(Errno::from_io_error(&io::Error::last_os_error()).unwrap_or(Errno::IO)),
        value => Ok(value),
    }
}

/// Adds to an error what could not be done.
pub fn doing(action: &str) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::other(format!("cannot {action}: {error}"))
}

/// Blocks signals in this process, and returns them as a set.
pub fn block(signals: &[i32]) -> libc::sigset_t {
    // SAFETY: an empty `sigset_t` is all zeros, and the pointers are valid for the calls.
    unsafe {
        let mut set = std::mem::zeroed();
        for &signal in signals {
            libc::sigaddset(&mut set, signal);
        }
        libc::sigprocmask(libc::SIG_BLOCK, &set, std::ptr::null_mut());
        set
    }
}
