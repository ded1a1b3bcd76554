//! The sandbox's temporary folders.

use std::io;
use std::path::{Path, PathBuf};

use super::system;
use crate::common::files::{folder_maker, random_name};

/// Removed on drop.
pub struct Folder(PathBuf);

impl Folder {
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Whether its disk has less than `bytes` free.
    pub fn is_disk_low(&self, bytes: u64) -> bool {
        system::is_disk_low(&self.0, bytes)
    }

    /// A folder in `parent` that other users cannot enter.
    pub(super) fn root(parent: &Path) -> io::Result<Self> {
        system::make_root(parent, "matchgrade-").map(Self)
    }

    /// Its name cannot be guessed, which hides it from a job that cannot list this folder.
    pub(super) fn child(&self) -> io::Result<Self> {
        let path = self.0.join(random_name()?);
        folder_maker(0o755).create(&path).map(|()| Self(path))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        system::remove(&self.0);
    }
}
