//! Whom a job runs as. A grader started as root gives each launcher a user of its own.

use std::ffi::OsString;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{CWD, FileType};
use rustix::process::{Gid, Pid, Uid, WaitOptions, geteuid, waitpid};
use rustix::thread::{self, CapabilitiesSecureBits, CapabilitySet, CapabilitySets};

use super::disk::{add_permissions, walk};
use super::process::User;
use crate::sandbox::Layer;
use crate::sandbox::ready::ReadyJob;
use crate::sandbox::unix::scratch::open_folder;
use crate::sandbox::unix::wire::Setup;

/// Where to take ids from, as (first, count): far above real accounts or, in a container that has
/// only 65,536 ids, from a range that distributions leave unused.
const ID_RANGES: [(u32, u32); 2] = [(0x7000_0000, 0x0ff0_0000), (61_184, 4_336)];

/// What a launcher needs in order to look after another user's processes and files.
const MINDER: CapabilitySet = CapabilitySet::CHOWN
    .union(CapabilitySet::DAC_OVERRIDE)
    .union(CapabilitySet::FOWNER)
    .union(CapabilitySet::KILL);

#[derive(Clone, Copy)]
pub struct Identity {
    /// `None` is the grader's own.
    user: Option<User>,
    /// The one capability that the job keeps, if any.
    lent: CapabilitySet,
}

impl Identity {
    pub fn user(self) -> Option<User> {
        self.user
    }

    /// Becomes this identity for good. It only makes system calls, so it may run before `execve`.
    pub fn assume(self) -> rustix::io::Result<()> {
        let lends_to_user = self.user.is_some() && !self.lent.is_empty();
        if lends_to_user {
            // Keeps the capability through the change of user, and makes access(2) heed it.
            thread::set_capabilities_secure_bits(CapabilitiesSecureBits::NO_SETUID_FIXUP)?;
        }
        if let Some(User { uid, gid }) = self.user {
            let (uid, gid) = (Uid::from_raw(uid), Gid::from_raw(gid));
            thread::set_thread_groups(&[])?;
            thread::set_thread_res_gid(gid, gid, gid)?;
            thread::set_thread_res_uid(uid, uid, uid)?;
        }
        let inheritable = if lends_to_user { self.lent } else { CapabilitySet::empty() };
        let sets = CapabilitySets { effective: self.lent, permitted: self.lent, inheritable };
        thread::set_capabilities(None, sets)?;
        if lends_to_user {
            thread::configure_capability_in_ambient_set(self.lent, true)?;
        }
        Ok(())
    }

    /// Tries it in a child process.
    fn works(self) -> bool {
        // SAFETY: the launcher has one thread, and the child exits without returning.
        let child = unsafe {
            match libc::fork() {
                0 => libc::_exit(i32::from(self.assume().is_err())),
                child => Pid::from_raw(child.max(0)),
            }
        };
        let ended = child.and_then(|child| waitpid(Some(child), WaitOptions::empty()).ok()?);
        ended.is_some_and(|(_, status)| status.exit_status() == Some(0))
    }
}

pub struct Account {
    root: PathBuf,
    usual: Identity,
    /// For a job whose toolchain lies in a folder closed to other users, such as `/root`.
    /// Landlock still decides what it may open.
    for_closed_folders: Identity,
}

impl Account {
    pub fn choose(setup: &Setup) -> Self {
        let root = PathBuf::from(&setup.root);
        let held = thread::capabilities(None).ok().filter(|_| geteuid().is_root());
        let held = held.map_or(CapabilitySet::empty(), |sets| sets.effective);
        // Docker grants only the second, wider one.
        let keys = [CapabilitySet::DAC_READ_SEARCH, CapabilitySet::DAC_OVERRIDE];
        let key =
            keys.into_iter().find(|&key| held.contains(key)).unwrap_or(CapabilitySet::empty());
        let own = Identity { user: None, lent: key };
        let separate = || {
            let user = ID_RANGES.into_iter().find_map(|range| admit(setup, range))?;
            let usual = Identity { user: Some(user), lent: CapabilitySet::empty() };
            let lending = Identity { lent: key, ..usual };
            if lending.works() {
                Some((usual, lending))
            } else {
                usual.works().then_some((usual, own))
            }
        };
        let possible = setup.off.allow(Layer::User) && held.contains(MINDER);
        let (usual, for_closed_folders) = possible.then(separate).flatten().unwrap_or((own, own));
        Self { root, usual, for_closed_folders }
    }

    pub fn is_separate(&self) -> bool {
        self.usual.user.is_some()
    }

    /// The least identity that can reach the job's files. Those in the sandbox's own folders are
    /// made readable, whatever umask they were written under.
    pub fn identity_for(&self, ready: &ReadyJob) -> io::Result<Identity> {
        if !self.is_separate() {
            return Ok(self.usual);
        }
        let mut open = self.root.parent().is_none_or(can_enter);
        let paths = ready.read.iter().chain([&ready.program]).chain(&ready.stdin);
        for path in paths.map(<OsString as AsRef<Path>>::as_ref) {
            if !path.starts_with(&self.root) {
                open = open && is_open_to_all(path);
            } else if path.exists() {
                self.share(path)?;
            }
        }
        Ok(if open { self.usual } else { self.for_closed_folders })
    }

    fn share(&self, path: &Path) -> io::Result<()> {
        // Others get the owner's right to read and to run.
        let missing = |mode: u32| ((mode & 0o500) >> 3 | (mode & 0o500) >> 6) & !mode;
        for part in path.ancestors().take_while(|part| *part != self.root) {
            add_permissions(CWD, part, missing(fs::symlink_metadata(part)?.mode()))?;
        }
        let Ok(folder) = open_folder(CWD, path) else { return Ok(()) };
        walk(
            folder.as_fd(),
            &mut |parent, name, stat| match FileType::from_raw_mode(stat.st_mode) {
                FileType::Symlink => Ok(()),
                _ => add_permissions(parent, name, missing(stat.st_mode)),
            },
        )
    }
}

/// Picks this launcher's user from a range, and lets its group into the root folder.
fn admit(setup: &Setup, (first, count): (u32, u32)) -> Option<User> {
    // The root folder's name is random, so two graders are unlikely to pick the same ids.
    let mut hasher = DefaultHasher::new();
    setup.root.hash(&mut hasher);
    let id = |number: u32| first + (hasher.finish() as u32 % count + number % count) % count;
    let user = User { uid: id(setup.number), gid: id(0) };
    // This fails for ids that the container does not have.
    std::os::unix::fs::chown(&setup.root, None, Some(user.gid)).ok()?;
    crate::common::files::set_mode(setup.root.as_ref(), 0o710).ok()?;
    Some(user)
}

fn can_enter(folder: &Path) -> bool {
    folder.ancestors().all(|part| fs::metadata(part).is_ok_and(|found| found.mode() & 0o001 != 0))
}

/// Both as it is spelt and where its links lead. A path that does not exist needs no help.
fn is_open_to_all(path: &Path) -> bool {
    let (Ok(real), Ok(found)) = (path.canonicalize(), fs::metadata(path)) else { return true };
    let needed = 0o004 | (found.mode() & 0o100) >> 6;
    found.mode() & needed == needed
        && [path, &real].iter().all(|path| path.parent().is_none_or(can_enter))
}
