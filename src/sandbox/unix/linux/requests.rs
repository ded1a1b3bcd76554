//! Answers the system calls that the filter passes to the launcher.

use std::ffi::OsStr;
use std::fs::File;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::calls;
use super::process::User;
use super::running::Running;
use super::syscall::unfiltered;

enum Decision {
    /// The kernel carries out the call.
    Proceed,
    /// The call returns this, and the kernel does nothing.
    Return(rustix::io::Result<()>),
}

/// What answering a call has shown about the job.
pub enum Noted {
    Nothing,
    HugeAllocation,
    /// It writes or makes the file at this absolute path.
    Writes(PathBuf),
    Sends(i32),
    /// This thread starts another.
    NewThread(i32),
}

pub struct Listener(OwnedFd);

impl Listener {
    pub fn new(listener: OwnedFd) -> Self {
        Self(listener)
    }

    pub fn fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }

    /// Answers one call. Its caller may have been killed meanwhile, which is no error.
    pub fn answer(&self, job: &Running) -> Noted {
        let control = |request: libc::Ioctl, data: usize| {
            // SAFETY: `data` is the address of the structure that `request` takes.
            unsafe {
                unfiltered(
                    libc::SYS_ioctl,
                    [self.0.as_raw_fd() as _, request as u32 as _, data, 0, 0],
                )
            }
        };
        // SAFETY: the structure is plain numbers, and the kernel wants it zeroed.
        let mut request: libc::seccomp_notif = unsafe { std::mem::zeroed() };
        if control(libc::SECCOMP_IOCTL_NOTIF_RECV, (&raw mut request) as _).is_err() {
            return Noted::Nothing;
        }
        let caller = Caller { thread: request.pid, user: job.user };
        let call = i64::from(request.data.nr);
        // Before the answer, after which the caller's memory may change.
        let noted = note(&caller, call, request.data.args);
        let (error, flags) = match decide(job, &caller, call, request.data.args) {
            Decision::Proceed => (0, libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32),
            Decision::Return(result) => (result.err().map_or(0, |errno| -errno.raw_os_error()), 0),
        };
        let mut response = libc::seccomp_notif_resp { id: request.id, val: 0, error, flags };
        let _ = control(libc::SECCOMP_IOCTL_NOTIF_SEND, (&raw mut response) as _);
        noted
    }
}

fn note(caller: &Caller, call: i64, arguments: [u64; 6]) -> Noted {
    if let Some(at) = calls::path_argument(call) {
        let folder = at.checked_sub(1).map_or(libc::AT_FDCWD, |before| arguments[before] as i32);
        return caller.path(folder, arguments[at]).map_or(Noted::Nothing, Noted::Writes);
    }
    match call {
        libc::SYS_mmap | libc::SYS_mremap => Noted::HugeAllocation,
        libc::SYS_clone => Noted::NewThread(caller.thread as i32),
        _ if calls::SIGNALLING.contains(&call) => {
            Noted::Sends(arguments[usize::from(calls::signal_argument(call))] as i32)
        }
        _ => Noted::Nothing,
    }
}

fn decide(job: &Running, caller: &Caller, call: i64, arguments: [u64; 6]) -> Decision {
    let [first, second, third, fourth, fifth, _] = arguments;
    let path = |address| caller.path(libc::AT_FDCWD, address);
    let rename = |from, to| {
        let renamed = job.work.rename(&path(from)?, &path(to)?);
        renamed.map(Decision::Return)
    };
    let from_current_folder = [first, third].iter().all(|&folder| folder as i32 == libc::AT_FDCWD);
    let decision = match call {
        // The kernel discards the CPU time of children whose parent ignores their end. So a wish
        // to ignore it is not granted: they stay zombies, and are counted like any other child.
        libc::SYS_rt_sigaction => {
            caller.discards_children(second).then_some(Decision::Return(Ok(())))
        }
        _ if calls::SIGNALLING.contains(&call) => {
            job.tree.check_target(first as i32).err().map(|errno| Decision::Return(Err(errno)))
        }
        _ if calls::is_chmod(call) => {
            job.work.make_executable();
            Some(Decision::Return(Ok(())))
        }
        _ if calls::RENAME.contains(&call) => rename(first, second),
        calls::RENAMEAT if from_current_folder => rename(second, fourth),
        libc::SYS_renameat2 if from_current_folder && fifth == 0 => rename(second, fourth),
        _ => None,
    };
    decision.unwrap_or(Decision::Proceed)
}

struct Caller {
    thread: u32,
    user: Option<User>,
}

impl Caller {
    /// Reads the caller's memory, and returns how much of `buffer` that filled.
    fn read(&self, address: u64, buffer: &mut [u8]) -> Option<usize> {
        let memory = User::inspect(self.user, || File::open(format!("/proc/{}/mem", self.thread)));
        memory.ok()?.read_at(buffer, address).ok()
    }

    /// Whether the `sigaction` at `address`, a handler and then flags, has children reaped unseen.
    fn discards_children(&self, address: u64) -> bool {
        let mut action = [[0; 8]; 2];
        self.read(address, action.as_flattened_mut());
        let [handler, flags] = action.map(usize::from_ne_bytes);
        handler == libc::SIG_IGN || flags & libc::SA_NOCLDWAIT as usize != 0
    }

    /// The path at `address`, made absolute. It starts at the descriptor `folder`.
    fn path(&self, folder: i32, address: u64) -> Option<PathBuf> {
        let mut buffer = [0; libc::PATH_MAX as usize];
        let length = self.read(address, &mut buffer)?;
        let path = Path::new(OsStr::from_bytes(&buffer[..memchr::memchr(0, &buffer[..length])?]));
        let link = match folder {
            _ if path.is_absolute() => return Some(path.to_owned()),
            libc::AT_FDCWD => format!("/proc/{}/cwd", self.thread),
            _ => format!("/proc/{}/fd/{folder}", self.thread),
        };
        Some(User::inspect(self.user, || std::fs::read_link(link)).ok()?.join(path))
    }
}
