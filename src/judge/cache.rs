//! Results of earlier work on disk, found by their content.
//!
//! Nothing here can fail a run: an entry that cannot be read, or written, is work done again.

use std::env;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use crate::common::digest::{Digest, Hasher};
use crate::common::files::folder_maker;
use crate::common::store::{read_bounded, write_whole};
use crate::sandbox::{Layers, host_name, inherited_limits};

/// Opens every entry. Each format has a folder of its own, so releases can share a cache.
const HEADER: &[u8] = b"matchgrade cache format 1\n";
const FOLDER: &str = "format-1";
const DEFAULT_LIMIT_MIB: u64 = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CacheUse {
    On,
    /// Write it, but take nothing from it.
    Refresh,
    Off,
}

pub struct Cache {
    how: CacheUse,
    /// `None` when the cache is off.
    folder: Option<PathBuf>,
    /// Mixed into every key: this build of the grader, this machine, the sandbox's layers and the
    /// limits that the grader inherited.
    context: Digest,
    limit: u64,
    /// Bytes written since the last trim.
    written: AtomicU64,
}

impl Cache {
    /// Where the environment puts the cache.
    pub fn location() -> Option<PathBuf> {
        let set = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let usual =
            || if cfg!(windows) { set("LOCALAPPDATA") } else { Some(set("HOME")?.join(".cache")) };
        let user_caches = || set("XDG_CACHE_HOME").or_else(usual);
        set("MATCHGRADE_CACHE_DIR").or_else(|| Some(user_caches()?.join("matchgrade")))
    }

    pub fn open(location: Option<&Path>, how: CacheUse, layers: &Layers) -> Self {
        let folder =
            location.filter(|_| how != CacheUse::Off).map(|location| location.join(FOLDER));
        let create = |folder: &PathBuf| folder_maker(0o700).recursive(true).create(folder).is_ok();
        let mebibytes = env::var("MATCHGRADE_CACHE_MIB").ok().and_then(|value| value.parse().ok());
        let build =
            Hasher::default().field(env!("CARGO_PKG_VERSION")).field(env!("MATCHGRADE_BUILD"));
        Self {
            how,
            folder: folder.filter(create),
            context: build.field(machine()).settings((layers, inherited_limits())).finish(),
            limit: mebibytes.unwrap_or(DEFAULT_LIMIT_MIB).saturating_mul(1 << 20),
            written: AtomicU64::new(0),
        }
    }

    fn path(&self, key: Digest) -> Option<PathBuf> {
        let name = Hasher::default().field(self.context).field(key).finish();
        Some(self.folder.as_ref()?.join(name.to_string()))
    }

    /// Removes the entries that were used longest ago, until the rest fit the limit.
    fn trim(&self) {
        if self.written.swap(0, Ordering::Relaxed) == 0 {
            return;
        }
        let Some(Ok(listing)) = self.folder.as_ref().map(fs::read_dir) else { return };
        let describe = |entry: fs::DirEntry| {
            let metadata = entry.metadata().ok()?;
            Some((metadata.modified().ok()?, metadata.len(), entry.path()))
        };
        let mut entries: Vec<_> = listing.flatten().filter_map(describe).collect();
        entries.sort_unstable();
        let mut kept = 0;
        for (_, size, path) in entries.into_iter().rev() {
            kept += size;
            if kept > self.limit {
                let _ = fs::remove_file(path);
            }
        }
    }

    /// It may have forgotten any entry.
    pub fn get(&self, key: Digest) -> Option<Vec<u8>> {
        let path = self.path(key).filter(|_| self.how == CacheUse::On)?;
        let entry = read_bounded(&path, self.limit).ok()?;
        let (seal, value) = entry.strip_prefix(HEADER)?.split_first_chunk()?;
        let _ = File::options()
            .write(true)
            .open(&path)
            .and_then(|file| file.set_modified(SystemTime::now()));
        (*seal == checksum(key, value).0).then(|| value.to_vec())
    }

    pub fn put(&self, key: Digest, value: &[u8]) {
        let Some(path) = self.path(key) else { return };
        let seal = checksum(key, value);
        let _ = write_whole(&path, |out| {
            [HEADER, seal.as_ref(), value].iter().try_for_each(|part| out.write_all(part))
        });
        if self.written.fetch_add(value.len() as u64 + 1, Ordering::Relaxed) > self.limit / 8 {
            self.trim();
        }
    }
}

impl Drop for Cache {
    fn drop(&mut self) {
        self.trim();
    }
}

/// It covers the key too, so that an entry under the wrong name reads as damaged.
fn checksum(key: Digest, value: &[u8]) -> Digest {
    Hasher::default().field(key).field(value).finish()
}

/// Tells this machine from others that share a home folder, since timings hold only where taken.
fn machine() -> Digest {
    let start_of = |path| {
        let mut text = String::new();
        let _ = File::open(path).map(|file| file.take(512).read_to_string(&mut text));
        text
    };
    let processor = start_of("/proc/cpuinfo");
    let model = processor.lines().find(|line| line.starts_with("model name")).unwrap_or_default();
    Hasher::default().field(host_name()).field(start_of("/etc/machine-id")).field(model).finish()
}
