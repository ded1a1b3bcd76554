//! A job's own `/tmp`, `/var/tmp` and `/dev/shm`: folders below its work folder, mounted in a
//! namespace that ends with it.

use std::collections::BTreeSet;
use std::ffi::{CStr, CString};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::io::Errno;

use super::syscall::unfiltered;

/// The machine's folders for temporary files, free of links.
pub fn places() -> Vec<PathBuf> {
    let named = ["/tmp", "/var/tmp", "/dev/shm"].iter().map(Path::new);
    let mut places: Vec<_> = named.filter_map(|place| place.canonicalize().ok()).collect();
    places.sort();
    places.dedup_by(|later, earlier| later.starts_with(earlier));
    places
}

struct Bind {
    from: CString,
    to: CString,
    read_only: bool,
}

pub struct Mounts {
    /// What takes the place of the machine's folders. The job may write anything below these.
    pub folders: Vec<PathBuf>,
    binds: Vec<Bind>,
}

impl Mounts {
    /// `work` is fresh. It and `readable` stay where they are, even below one of the `places`.
    pub fn prepare(places: &[PathBuf], work: &Path, readable: &[&Path]) -> io::Result<Self> {
        // Landlock lets a job write all that is mounted below its `/tmp`, so the mounts must not.
        let readable = readable.iter().filter(|path| !path.starts_with(work));
        let mut kept: Vec<_> = readable.map(|&path| (path, true)).chain([(work, false)]).collect();
        kept.sort();
        kept.dedup_by(|later, earlier| later.1 && later.0.starts_with(earlier.0));

        let (mut folders, mut binds, mut covers) = (Vec::new(), Vec::new(), Vec::new());
        // The folders on the way to a mount stand for the machine's, which the job cannot write.
        let mut approaches = BTreeSet::new();
        for (number, place) in places.iter().enumerate() {
            let own = work.join(format!("tmp{number}"));
            make(&own, true)?;
            for &(path, read_only) in &kept {
                let Ok(below) = path.strip_prefix(place) else { continue };
                let mut point = own.clone();
                for (left, part) in (0..below.iter().count()).rev().zip(below) {
                    point.push(part);
                    make(&point, left > 0 || path.is_dir())?;
                }
                if let [top, _, ..] = Vec::from_iter(below)[..] {
                    approaches.insert(c_path(&own.join(top))?);
                }
                binds.push(Bind { from: c_path(path)?, to: c_path(&point)?, read_only });
            }
            let cover = Bind { from: c_path(&own)?, to: c_path(place)?, read_only: false };
            // The place that holds `work` holds the other covers too, so it is covered last.
            covers.insert(if work.starts_with(place) { covers.len() } else { 0 }, cover);
            folders.push(own);
        }
        let closed = |path: CString| Bind { from: path.clone(), to: path, read_only: true };
        let binds = approaches.into_iter().map(closed).chain(binds).chain(covers).collect();
        Ok(Self { folders, binds })
    }

    /// Moves this process into a new namespace. It only makes system calls, so
    /// it may run before `execve`.
    pub fn enter(&self) -> rustix::io::Result<()> {
        const MOUNT_ATTR_RDONLY: u64 = 1;
        const AT_RECURSIVE: usize = 0x8000;
        // `struct mount_attr`: attributes to set and to clear, propagation and a user namespace.
        let read_only: [u64; 4] = [MOUNT_ATTR_RDONLY, 0, 0, 0];
        let bind = (libc::MS_BIND | libc::MS_REC) as usize;
        // SAFETY: the names are C strings and the attributes have the kernel's layout. All outlive
        // the calls.
        unsafe {
            unfiltered(libc::SYS_unshare, [libc::CLONE_NEWNS as usize, 0, 0, 0, 0])?;
            for Bind { from, to, read_only: is_read_only } in &self.binds {
                unfiltered(libc::SYS_mount, [address(from), address(to), 0, bind, 0])?;
                if *is_read_only {
                    let (attributes, size) = (read_only.as_ptr() as usize, size_of_val(&read_only));
                    let arguments = [CWD, address(to), AT_RECURSIVE, attributes, size];
                    unfiltered(libc::SYS_mount_setattr, arguments)?;
                }
            }
        }
        Ok(())
    }
}

const CWD: usize = libc::AT_FDCWD as usize;

fn address(text: &CStr) -> usize {
    text.as_ptr() as usize
}

fn c_path(path: &Path) -> io::Result<CString> {
    Ok(CString::new(path.as_os_str().as_bytes())?)
}

/// A folder or an empty file, unless it is there. The filter would pass the usual calls to the
/// launcher, which cannot answer its own.
fn make(path: &Path, is_folder: bool) -> io::Result<()> {
    let (call, mode) = match is_folder {
        true => (libc::SYS_mkdirat, 0o755),
        false => (libc::SYS_mknodat, libc::S_IFREG | 0o644),
    };
    let path = c_path(path)?;
    // SAFETY: `path` is a C string that outlives the call.
    match unsafe { unfiltered(call, [CWD, address(&path), mode as usize, 0, 0]) } {
        Ok(()) | Err(Errno::EXIST) => Ok(()),
        Err(error) => Err(error.into()),
    }
}
