//! Temporary folders, and their removal whatever a job has left in them.

use std::ffi::{CStr, CString};
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Dir, Mode, OFlags, StatVfsMountFlags};
use rustix::fs::{chmodat, openat, renameat, statvfs, unlinkat};

use crate::common::files::random_name;

/// Makes a folder in `parent` that other users cannot enter.
pub fn make_root(parent: &Path, prefix: &str) -> io::Result<PathBuf> {
    if forbids_programs(statvfs(parent)?.f_flag) {
        return Err(io::Error::other("it is mounted `noexec`, so programs cannot run there"));
    }
    let mut builder = tempfile::Builder::new();
    builder.prefix(prefix).permissions(PermissionsExt::from_mode(0o700));
    Ok(builder.tempdir_in(parent)?.keep())
}

/// Whether the disk of `folder` has less than `bytes` free, or hardly room for a file.
pub fn is_disk_low(folder: &Path, bytes: u64) -> bool {
    statvfs(folder).map_or(true, |disk| {
        disk.f_bavail.saturating_mul(disk.f_frsize) < bytes
            || disk.f_files > 0 && disk.f_favail < 1000
    })
}

#[cfg(target_os = "linux")]
fn forbids_programs(flags: StatVfsMountFlags) -> bool {
    flags.contains(StatVfsMountFlags::NOEXEC)
}

#[cfg(not(target_os = "linux"))]
fn forbids_programs(_: StatVfsMountFlags) -> bool {
    false
}

/// Opens a folder, but not through a link.
pub fn open_folder(parent: BorrowedFd, name: impl rustix::path::Arg) -> io::Result<OwnedFd> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    Ok(openat(parent, name, flags, Mode::empty())?)
}

/// The names in a folder, as far as they can be read.
pub fn names(folder: BorrowedFd) -> impl Iterator<Item = CString> + use<> {
    let entries = Dir::read_from(folder).into_iter().flatten().map_while(Result::ok);
    let names = entries.map(|entry| entry.file_name().to_owned());
    names.filter(|name| !matches!(name.to_bytes(), b"." | b".."))
}

/// Removes a tree in which no job is running any more.
///
/// `remove_dir_all` gives up on a folder without permissions, and needs stack and a descriptor for
/// each level. This moves inner folders up to the top instead, so that depth costs nothing.
pub fn remove(path: &Path) {
    while std::fs::remove_dir(path).is_err() {
        let _ = chmodat(CWD, path, Mode::RWXU, AtFlags::empty());
        let Ok(top) = open_folder(CWD, path) else { return };
        let listed: Vec<_> = names(top.as_fd()).collect();
        if listed.iter().filter(|name| dissolve(top.as_fd(), name)).count() == 0 {
            let _ = std::fs::remove_dir(path);
            return;
        }
    }
}

/// Removes `name` from `top`, moving the folders in it up. Says whether anything changed.
fn dissolve(top: BorrowedFd, name: &CStr) -> bool {
    if unlink_or_unlock(top, name) {
        return true;
    }
    let Ok(folder) = open_folder(top, name) else { return false };
    let lift = |inner: &CString| {
        unlink_or_unlock(folder.as_fd(), inner)
            || random_name().is_ok_and(|new| renameat(&folder, inner, top, new).is_ok())
    };
    let lifted = names(folder.as_fd()).filter(lift).count();
    unlinkat(top, name, AtFlags::REMOVEDIR).is_ok() || lifted > 0
}

/// Removes a file, a link or an empty folder. A full folder stays, and gets its permissions back.
fn unlink_or_unlock(parent: BorrowedFd, name: &CStr) -> bool {
    let removed = unlinkat(parent, name, AtFlags::empty())
        .or_else(|_| unlinkat(parent, name, AtFlags::REMOVEDIR));
    if removed == Err(rustix::io::Errno::NOTEMPTY) {
        let _ = chmodat(parent, name, Mode::RWXU, AtFlags::empty());
    }
    removed.is_ok()
}

#[cfg(test)]
mod tests {
    use rustix::fs::{fchmod, mkdirat, symlinkat};

    use super::*;

    #[test]
    fn a_deep_locked_tree_is_removed_and_its_links_are_not_followed() {
        let outside = tempfile::tempdir().unwrap();
        std::fs::write(outside.path().join("kept"), "").unwrap();
        let root = crate::sandbox::Folder::root(outside.path()).unwrap();
        let path = root.path().to_owned();
        let mut folder = open_folder(CWD, &path).unwrap();
        for _ in 0..2500 {
            mkdirat(&folder, "deeper", Mode::RWXU).unwrap();
            symlinkat(outside.path(), &folder, "link").unwrap();
            let inner = open_folder(folder.as_fd(), "deeper").unwrap();
            fchmod(std::mem::replace(&mut folder, inner), Mode::empty()).unwrap();
        }
        drop((folder, root));
        assert!(!path.exists());
        assert!(outside.path().join("kept").exists());
    }
}
