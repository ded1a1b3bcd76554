//! Landlock: which files a job may open.

use std::collections::HashMap;
use std::io;
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};

use landlock::{ABI, Access, AccessFs, BitFlags, CompatLevel, Compatible, PathBeneath};
use landlock::{Ruleset, RulesetAttr, RulesetCreatedAttr, Scope, make_bitflags};
use rustix::fs::{CWD, FileType, Mode, OFlags, fstat, open};
use rustix::io::Errno;

use super::syscall::errno;
use super::temporary::Mounts;
use crate::sandbox::Layer;
use crate::sandbox::extras::{COPIES, Extras};
use crate::sandbox::ready::ReadyJob;
use crate::sandbox::unix::scratch::open_folder;
use crate::sandbox::unix::wire::Setup;

/// What every job may read. Not all of `/usr`: container images keep projects in `/usr/src`.
const SYSTEM: &str = "
    /bin /sbin /lib /lib64 /nix/store /gnu/store
    /usr/bin /usr/sbin /usr/lib /usr/lib64 /usr/libexec /usr/include /usr/share
    /usr/local/bin /usr/local/lib /usr/local/lib64 /usr/local/libexec /usr/local/include
    /usr/local/share /usr/x86_64-* /usr/aarch64-*
    /etc/ld.so.cache /etc/ld.so.preload /etc/ld-musl* /etc/localtime /etc/os-release /etc/java*
    /etc/python* /etc/clang* /etc/crypto-policies /etc/ssl/openssl.cnf
    /dev/zero /dev/random /dev/urandom /sys/devices/system/cpu /sys/kernel/mm/transparent_hugepage";

/// The parts of `/proc` for a job that shares it with other processes.
const SHARED_PROC: &str = "/proc/cpuinfo /proc/meminfo /proc/stat /proc/sys/vm";

/// An installed grader holds the built-in cases too, even when it is not the one that is running.
const OTHER_GRADERS: [&str; 2] = ["/usr/bin/matchgrade", "/usr/local/bin/matchgrade"];

const READ_FILE: BitFlags<AccessFs> = make_bitflags!(AccessFs::{ReadFile | Execute});
const READ_FOLDER: BitFlags<AccessFs> = make_bitflags!(AccessFs::{ReadFile | Execute | ReadDir});

struct Grant {
    path: PathBuf,
    file: OwnedFd,
    access: BitFlags<AccessFs>,
}

pub struct Landlock {
    version: i64,
    scopes_signals: bool,
    root: PathBuf,
    private: Vec<PathBuf>,
    system: Vec<Grant>,
    /// Grants for paths outside the root folder, which come up in job after job.
    toolchains: HashMap<PathBuf, Vec<Grant>>,
}

impl Landlock {
    /// `own_proc` says that `/proc` shows nothing but the job.
    pub fn probe(setup: &Setup, own_proc: bool) -> Option<Self> {
        // SAFETY: with no attributes and flag 1, the call only returns Landlock's version.
        let newest =
            unsafe { libc::syscall(libc::SYS_landlock_create_ruleset, 0usize, 0usize, 1usize) };
        if newest < 1 || !setup.off.allow(Layer::Landlock) {
            return None;
        }
        let version = if setup.off.new_landlock { 1 } else { newest };
        let other_graders =
            OTHER_GRADERS.iter().filter_map(|path| Path::new(path).canonicalize().ok());
        let private: Vec<_> =
            setup.private.iter().map(PathBuf::from).chain(other_graders).collect();

        let listed = [SYSTEM, if own_proc { "/proc" } else { SHARED_PROC }];
        let paths = listed.iter().flat_map(|list| list.split_whitespace()).flat_map(matching);
        let mut paths: Vec<_> = paths.filter_map(|path| path.canonicalize().ok()).collect();
        paths.sort();
        paths.dedup_by(|later, earlier| later.starts_with(earlier));
        let mut system = Vec::new();
        for path in paths {
            grant_around(&path, &private, &mut system).ok()?;
        }
        let null = Grant::reading(Path::new("/dev/null")).ok()??;
        system.push(Grant { access: AccessFs::ReadFile | AccessFs::WriteFile, ..null });
        Some(Self {
            version,
            scopes_signals: version >= 6 && setup.off.allow(Layer::SignalScope),
            root: PathBuf::from(&setup.root),
            private,
            system,
            toolchains: HashMap::new(),
        })
    }

    pub fn version(&self) -> i64 {
        self.version
    }

    pub fn scopes_signals(&self) -> bool {
        self.scopes_signals
    }

    /// The rule set for one job, not yet in force, and the mounts that give it its own `places`.
    pub fn rules(
        &mut self,
        ready: &ReadyJob,
        places: &[PathBuf],
    ) -> io::Result<(OwnedFd, Option<Mounts>)> {
        let mut own = Vec::new();
        let mut toolchains = Vec::new();
        // Standard input is named too, for programs that open /dev/stdin.
        for path in ready.read.iter().chain([&ready.program]).chain(&ready.stdin).map(Path::new) {
            if path.starts_with(&self.root) {
                own.extend(Grant::reading(path)?);
            } else if let Ok(real) = path.canonicalize() {
                if !self.toolchains.contains_key(&real) {
                    let mut grants = Vec::new();
                    grant_around(&real, &self.private, &mut grants)?;
                    self.toolchains.insert(real.clone(), grants);
                }
                toolchains.push(real);
            }
        }
        let toolchains = toolchains.iter().flat_map(|path| &self.toolchains[path]);
        let grants: Vec<_> = self.system.iter().chain(&own).chain(toolchains).collect();
        let work = PathBuf::from(&ready.work);
        let mounts = (!places.is_empty()).then(|| {
            Mounts::prepare(places, &work, &Vec::from_iter(grants.iter().map(|grant| &*grant.path)))
        });
        let mounts = mounts.transpose()?;
        let copies = (ready.extras == Extras::Provided).then(|| work.join(COPIES));
        let current = PathBuf::from(&ready.current);
        let written =
            mounts.iter().flat_map(|mounts| &mounts.folders).chain(&copies).chain([&current]);
        let written: Vec<_> =
            written.map(|path| open_folder(CWD, path)).collect::<Result<_, _>>()?;
        let rules = self.build(&grants, &written).map_err(io::Error::other)?;
        Ok((rules.ok_or_else(|| io::Error::other("Landlock is gone"))?, mounts))
    }

    fn build(
        &self,
        grants: &[&Grant],
        written: &[OwnedFd],
    ) -> Result<Option<OwnedFd>, landlock::RulesetError> {
        let all = AccessFs::from_all(match self.version {
            1 => ABI::V1,
            2 => ABI::V2,
            3 | 4 => ABI::V3,
            _ => ABI::V5,
        });
        let mut rules = Ruleset::default()
            .set_compatibility(CompatLevel::HardRequirement)
            .handle_access(all)?;
        if self.scopes_signals {
            rules = rules.scope(Scope::Signal | Scope::AbstractUnixSocket)?;
        }
        let devices = AccessFs::MakeChar | AccessFs::MakeBlock;
        let mut rules = rules.create()?;
        for folder in written {
            rules = rules.add_rule(PathBeneath::new(folder, all & !devices))?;
        }
        for Grant { file, access, .. } in grants {
            rules = rules.add_rule(PathBeneath::new(file, *access))?;
        }
        Ok(rules.into())
    }
}

impl Grant {
    /// `None` for a link, whose target must earn its own grant, and for what cannot be reached.
    fn reading(path: &Path) -> io::Result<Option<Self>> {
        let file =
            match open(path, OFlags::PATH | OFlags::NOFOLLOW | OFlags::CLOEXEC, Mode::empty()) {
                Err(Errno::NOENT | Errno::ACCESS) => return Ok(None),
                file => file?,
            };
        Ok(match FileType::from_raw_mode(fstat(&file)?.st_mode) {
            FileType::Symlink => None,
            FileType::Directory => Some(Self { path: path.into(), file, access: READ_FOLDER }),
            _ => Some(Self { path: path.into(), file, access: READ_FILE }),
        })
    }
}

/// Grants `path`, less the private paths below it. Landlock has no exceptions, so a folder that
/// holds one is granted entry by entry.
fn grant_around(path: &Path, private: &[PathBuf], grants: &mut Vec<Grant>) -> io::Result<()> {
    if !private.iter().any(|private| private.starts_with(path) && private != path) {
        grants.extend(Grant::reading(path)?);
        return Ok(());
    }
    for entry in std::fs::read_dir(path).into_iter().flatten().flatten() {
        if !private.contains(&entry.path()) {
            grant_around(&entry.path(), private, grants)?;
        }
    }
    Ok(())
}

/// The paths that a pattern stands for. It may end in `*`.
fn matching(pattern: &str) -> Vec<PathBuf> {
    let Some((folder, start)) = pattern.strip_suffix('*').and_then(|start| start.rsplit_once('/'))
    else {
        return vec![pattern.into()];
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let found =
        entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(start.as_bytes()));
    found.map(|entry| entry.path()).collect()
}

/// Puts `rules` in force for this process, with its own folder in `/proc` added if asked. It only
/// makes system calls, so it may run before `execve`.
pub fn enforce(rules: BorrowedFd, add_own_proc: bool) -> rustix::io::Result<()> {
    #[repr(C, packed)]
    struct Beneath {
        access: u64,
        folder: i32,
    }
    const PATH_BENEATH: usize = 1;
    let rules = rules.as_raw_fd() as usize;
    if add_own_proc {
        let own = open(c"/proc/self", OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
        let rule = Beneath { access: READ_FOLDER.bits(), folder: own.as_raw_fd() };
        // SAFETY: `rule` has the layout of `landlock_path_beneath_attr`, and outlives the call.
        errno(unsafe {
            libc::syscall(libc::SYS_landlock_add_rule, rules, PATH_BENEATH, &raw const rule, 0usize)
        })?;
    }
    // SAFETY: the call takes plain numbers.
    errno(unsafe { libc::syscall(libc::SYS_landlock_restrict_self, rules, 0usize) }).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn private_paths_are_cut_out_of_a_readable_folder() {
        let top = tempfile::tempdir().unwrap();
        let top = top.path().canonicalize().unwrap();
        for file in ["lib/a", "bin/cc", "bin/grader", "share/doc/b", "share/course/cases/hidden"] {
            std::fs::create_dir_all(top.join(file).parent().unwrap()).unwrap();
            std::fs::write(top.join(file), "").unwrap();
        }
        std::os::unix::fs::symlink(top.join("share/course"), top.join("share/link")).unwrap();
        let private =
            ["bin/grader", "share/course", "share/results-to-come"].map(|path| top.join(path));

        let mut grants = Vec::new();
        grant_around(&top, &private, &mut grants).unwrap();
        let mut granted: Vec<_> = grants.into_iter().map(|grant| grant.path).collect();
        granted.sort();
        assert_eq!(granted, ["bin/cc", "lib", "share/doc"].map(|path| top.join(path)));
    }
}
