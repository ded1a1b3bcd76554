//! Temporary folders on Windows.

use std::os::windows::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::time::Duration;
use std::{fs, io};

use windows_sys::Win32::Storage::FileSystem::GetDiskFreeSpaceExW;

/// Marks a root folder as ours, whatever else has such a name.
const MARK: &str = "made-by-matchgrade";
const ABANDONED: Duration = Duration::from_secs(24 * 60 * 60);

/// Makes a folder in `parent`, which Windows keeps for each user. Nobody cleans up after a grader
/// that is killed, so this also removes the folders that have not changed for a day.
pub fn make_root(parent: &Path, prefix: &str) -> io::Result<PathBuf> {
    for entry in fs::read_dir(parent)?.flatten() {
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if entry.file_name().to_string_lossy().starts_with(prefix)
            && age().is_some_and(|age| age > ABANDONED)
            && entry.path().join(MARK).is_file()
        {
            remove(&entry.path());
        }
    }
    let root = tempfile::Builder::new().prefix(prefix).tempdir_in(parent)?;
    fs::write(root.path().join(MARK), "")?;
    Ok(root.keep())
}

/// A virus scanner may hold a new file for a moment. What stays goes with the root folder.
pub fn remove(path: &Path) {
    if fs::remove_dir_all(path).is_err() {
        std::thread::sleep(Duration::from_millis(20));
        let _ = fs::remove_dir_all(path);
    }
}

/// The size of the files below `folder`. No link is followed.
pub fn bytes_in(folder: &Path) -> u64 {
    let (mut folders, mut bytes) = (vec![folder.to_owned()], 0_u64);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()) {
            // A listing has the size that a file had when it was last closed.
            match path.symlink_metadata() {
                Ok(found) if found.is_dir() => folders.push(path),
                found => bytes = bytes.saturating_add(found.map_or(0, |file| file.len())),
            }
        }
    }
    bytes
}

pub fn is_disk_low(folder: &Path, bytes: u64) -> bool {
    let (name, mut free) = (Vec::from_iter(folder.as_os_str().encode_wide().chain([0])), 0);
    // SAFETY: `name` ends in a zero, and the last two pointers may be null.
    unsafe { GetDiskFreeSpaceExW(name.as_ptr(), &mut free, null_mut(), null_mut()) };
    free < bytes
}
