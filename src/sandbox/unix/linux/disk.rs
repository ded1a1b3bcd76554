//! A job's work folder: who owns it, and how much has been put in it.
//!
//! A running job can swap any name for a link at any moment. So everything here goes through
//! descriptors, and nothing follows a link.

use std::ffi::{CStr, CString};
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::path::{Component, Path, PathBuf};

use rustix::fs::{AtFlags, CWD, FileType, Mode, OFlags, Stat};
use rustix::fs::{fstat, fstatvfs, openat, statat};
use rustix::process::{getegid, geteuid};

use super::process::User;
use super::syscall::unfiltered;
use crate::sandbox::extras::COPIES;
use crate::sandbox::ready::ReadyJob;
use crate::sandbox::unix::scratch::{names, open_folder};

/// How many files and folders a job may add to its work folder.
const MOST_FILES: u64 = 4096;

/// How deep it may nest folders.
const DEEPEST: usize = 100;

/// With less free space than this, a job that fails may have failed for want of it.
const NEARLY_FULL: u64 = 1 << 20;

#[derive(Default, Clone, Copy)]
struct Usage {
    files: u64,
    bytes: u64,
}

pub struct WorkFolder {
    path: PathBuf,
    folder: OwnedFd,
    /// The most that it may hold: what it started with, and the job's allowance.
    most: Usage,
    user: Option<User>,
}

impl WorkFolder {
    /// Hands the folder and all in it to `user`, until this is dropped.
    pub fn open(ready: &ReadyJob, user: Option<User>) -> io::Result<Self> {
        let folder = open_folder(CWD, &ready.work)?;
        let mut most = Usage { files: MOST_FILES, bytes: ready.limits.disk };
        let give = |parent: BorrowedFd, name: &CStr| {
            user.map_or(Ok(()), |user| set_owner(parent, name, user))
        };
        if ready.current == ready.work {
            give(folder.as_fd(), c"")?;
        }
        let walked = walk(folder.as_fd(), &mut |parent, name, stat| {
            most.add(stat);
            // A file with a second name may be somebody else's.
            if is_folder(stat) || stat.st_nlink == 1 { give(parent, name) } else { Ok(()) }
        });
        walked.map(|()| Self { path: PathBuf::from(&ready.work), folder, most, user })
    }

    pub fn folder(&self) -> BorrowedFd<'_> {
        self.folder.as_fd()
    }

    /// Whether the job has used more than its allowance. `unnamed` is the size of the files that
    /// it has deleted but holds open.
    pub fn is_overfull(&self, unnamed: u64) -> bool {
        let mut used = Usage { files: 0, bytes: unnamed };
        let fits = |used: Usage| used.files <= self.most.files && used.bytes <= self.most.bytes;
        let walked = walk(self.folder(), &mut |parent, name, stat| {
            used.add(stat);
            if is_folder(stat) {
                // Nothing may hide in a folder that cannot be listed.
                let _ = add_permissions(parent, name, 0o500 & !stat.st_mode);
            }
            if fits(used) { Ok(()) } else { Err(io::ErrorKind::QuotaExceeded.into()) }
        });
        !fits(used) || walked.is_err_and(|error| error.kind() == io::ErrorKind::QuotaExceeded)
    }

    pub fn is_on_a_full_disk(&self) -> bool {
        fstatvfs(&self.folder).is_ok_and(|disk| {
            (disk.f_blocks > 0 && disk.f_bavail.saturating_mul(disk.f_frsize) < NEARLY_FULL)
                || (disk.f_files > 0 && disk.f_favail == 0)
        })
    }

    /// Stands in for `chmod`, which a linker calls on its output. Every file in the folder becomes
    /// executable, so the path that the job named never has to be trusted.
    pub fn make_executable(&self) {
        let mut seen = 0;
        let _ = walk(self.folder(), &mut |parent, name, stat| {
            // For anybody, since a file with a second name is not handed back to the next job.
            let _ = add_permissions(parent, name, 0o111 & !stat.st_mode);
            seen += 1;
            if seen <= self.most.files { Ok(()) } else { Err(io::ErrorKind::QuotaExceeded.into()) }
        });
    }

    /// Whether an executable or a script here lacks the right to be run. The copy of a script that
    /// the grader itself hands to an interpreter does not count.
    pub fn holds_an_unmarked_program(&self) -> bool {
        let copies = open_folder(self.folder(), COPIES);
        unmarked_programs(self.folder()) > copies.map_or(0, |it| unmarked_programs(it.as_fd()))
    }

    /// Renames one absolute path to another. `None` unless both lie in this folder.
    pub fn rename(&self, from: &Path, to: &Path) -> Option<rustix::io::Result<()>> {
        let locate = |path: &Path| {
            let mut parts =
                path.strip_prefix(&self.path).ok()?.components().map(|part| match part {
                    Component::Normal(name) => CString::new(name.as_encoded_bytes()).ok(),
                    _ => None,
                });
            let name = parts.next_back()??;
            let descend =
                |folder: OwnedFd, part: Option<CString>| open_folder(folder.as_fd(), part?).ok();
            Some((parts.try_fold(self.folder.try_clone().ok()?, descend)?, name))
        };
        let ((from_parent, from), (to_parent, to)) = (locate(from)?, locate(to)?);
        let arguments = [
            fd(from_parent.as_fd()),
            from.as_ptr() as _,
            fd(to_parent.as_fd()),
            to.as_ptr() as _,
            0,
        ];
        // SAFETY: both names are C strings that outlive the call.
        Some(unsafe { unfiltered(libc::SYS_renameat2, arguments) })
    }
}

impl Drop for WorkFolder {
    /// Takes back what the job owns, or a later job of the same user could change it.
    fn drop(&mut self) {
        let Some(user) = self.user else { return };
        let own = User { uid: geteuid().as_raw(), gid: getegid().as_raw() };
        let _ = set_owner(self.folder(), c"", own);
        let _ = walk(self.folder(), &mut |parent, name, stat| match stat.st_uid == user.uid {
            true => set_owner(parent, name, own),
            false => Ok(()),
        });
    }
}

impl Usage {
    fn add(&mut self, stat: &Stat) {
        self.files += 1;
        if !is_folder(stat) {
            self.bytes = self.bytes.saturating_add(stat.st_size as u64);
        }
    }
}

fn unmarked_programs(folder: BorrowedFd) -> usize {
    let mut found = 0;
    let _ = walk(folder, &mut |parent, name, stat| {
        let is_file = FileType::from_raw_mode(stat.st_mode) == FileType::RegularFile;
        if is_file && stat.st_mode & 0o100 == 0 {
            let (flags, mut head) =
                (OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC, [0; 18]);
            let file = openat(parent, name, flags, Mode::empty());
            let _ = file.and_then(|file| rustix::io::read(file, &mut head));
            // Types 2 and 3 are executables, and 1 is an object file.
            found += usize::from(matches!(
                head,
                [b'#', b'!', b'/' | b' ', ..] | [0x7f, b'E', b'L', b'F', .., 2 | 3, 0]
            ));
        }
        Ok(())
    });
    found
}

fn is_folder(stat: &Stat) -> bool {
    FileType::from_raw_mode(stat.st_mode) == FileType::Directory
}

fn fd(fd: BorrowedFd) -> usize {
    fd.as_raw_fd() as usize
}

/// Visits all that lies below `folder`, each folder before its contents, and passes over what
/// vanishes meanwhile. A tree that is too deep is `QuotaExceeded`.
pub fn walk(
    folder: BorrowedFd,
    visit: &mut impl FnMut(BorrowedFd, &CStr, &Stat) -> io::Result<()>,
) -> io::Result<()> {
    walk_from(0, folder, visit)
}

fn walk_from(
    depth: usize,
    folder: BorrowedFd,
    visit: &mut impl FnMut(BorrowedFd, &CStr, &Stat) -> io::Result<()>,
) -> io::Result<()> {
    if depth > DEEPEST {
        return Err(io::ErrorKind::QuotaExceeded.into());
    }
    for name in names(folder) {
        let Ok(stat) = statat(folder, &name, AtFlags::SYMLINK_NOFOLLOW) else { continue };
        visit(folder, &name, &stat)?;
        if is_folder(&stat)
            && let Ok(inner) = open_folder(folder, &name)
        {
            walk_from(depth + 1, inner.as_fd(), visit)?;
        }
    }
    Ok(())
}

/// Adds the mode `bits` to anything but a link.
pub fn add_permissions(
    parent: BorrowedFd,
    name: impl rustix::path::Arg,
    bits: u32,
) -> io::Result<()> {
    if bits == 0 {
        return Ok(());
    }
    let file =
        openat(parent, name, OFlags::PATH | OFlags::NOFOLLOW | OFlags::CLOEXEC, Mode::empty())?;
    let mode = fstat(&file)?.st_mode;
    if FileType::from_raw_mode(mode) == FileType::Symlink {
        return Ok(());
    }
    let path = CString::new(format!("/proc/self/fd/{}", file.as_raw_fd()))?;
    let arguments = [fd(CWD), path.as_ptr() as _, (mode & 0o777 | bits) as _, 0, 0];
    // SAFETY: `path` is a C string that outlives the call.
    Ok(unsafe { unfiltered(libc::SYS_fchmodat, arguments) }?)
}

/// An empty `name` means `parent` itself.
pub fn set_owner(parent: BorrowedFd, name: &CStr, user: User) -> io::Result<()> {
    let flags = libc::AT_SYMLINK_NOFOLLOW | libc::AT_EMPTY_PATH;
    let arguments = [fd(parent), name.as_ptr() as _, user.uid as _, user.gid as _, flags as _];
    // SAFETY: `name` is a C string that outlives the call.
    Ok(unsafe { unfiltered(libc::SYS_fchownat, arguments) }?)
}
