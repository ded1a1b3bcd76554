//! Asks the machine's tools where they really are. No student code is involved, so this happens
//! outside the sandbox.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsString;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

use crate::common::text::excerpt_lines;
use crate::sandbox::Fault;

/// Long enough for a cold network file system.
const PATIENCE: Duration = Duration::from_secs(30);

/// Where every job may run programs from.
pub const SYSTEM_PATH: [&str; 3] = ["/usr/local/bin", "/usr/bin", "/bin"];

/// A program of the machine's, and what it must be allowed to read.
#[derive(Debug, Clone)]
pub struct Tool {
    pub program: PathBuf,
    pub read: Vec<PathBuf>,
    pub env: Vec<(OsString, OsString)>,
    pub version: String,
}

/// The lists of folders by which an environment module makes its tools work.
const SEARCH_PATHS: [&str; 6] = [
    "LD_LIBRARY_PATH",
    "LIBRARY_PATH",
    "CPATH",
    "C_INCLUDE_PATH",
    "CPLUS_INCLUDE_PATH",
    "PYTHONPATH",
];

impl Tool {
    /// One that is not the system's own also gets what a module or conda has put around it.
    pub fn new(program: PathBuf, mut read: Vec<PathBuf>, version: String) -> Self {
        let mut env = Vec::new();
        if !is_the_systems(&program) {
            let conda = program.ancestors().find(|folder| folder.join("conda-meta").is_dir());
            read.extend(conda.map(|prefix| prefix.join("lib")));
            for name in SEARCH_PATHS {
                let list = std::env::var_os(name).unwrap_or_default();
                let mut folders: Vec<_> = std::env::split_paths(&list).collect();
                folders.retain(|folder| {
                    let parts = installed_in(folder);
                    read.extend_from_slice(&parts);
                    !parts.is_empty()
                });
                let list = std::env::join_paths(folders).ok().filter(|list| !list.is_empty());
                env.extend(list.map(|list| (name.into(), list)));
            }
        }
        read.sort();
        read.dedup_by(|later, earlier| real(later).starts_with(real(earlier)));
        Self { program, read, env, version }
    }

    /// Changes when the tool does, even if its version line stays.
    pub fn stamp(&self) -> String {
        format!("{} {} {:?}", self.version, stamp(&self.program), self.env)
    }
}

pub fn is_the_systems(program: &Path) -> bool {
    ["/usr/bin", "/usr/lib", "/usr/lib64", "/bin"].iter().any(|folder| program.starts_with(folder))
}

/// What a job may read of a folder on a search path. That may be anyone's, with a solution in it,
/// so only a folder that is named as installers name theirs is given whole.
fn installed_in(folder: &Path) -> Vec<PathBuf> {
    const NAMES: [&str; 6] = ["lib", "lib64", "lib32", "include", "site-packages", "dist-packages"];
    if !folder.is_absolute() || !folder.is_dir() {
        return Vec::new();
    } else if folder.iter().rev().take(2).any(|part| NAMES.iter().any(|name| part == *name)) {
        return vec![folder.to_owned()];
    }
    let is_library = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        (name.ends_with(".so") || name.contains(".so.")) && path.is_file()
    };
    entries(folder).into_iter().filter(is_library).collect()
}

/// The paths in a folder, in order.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let found = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = found.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// A path with its size and its time of change.
pub fn stamp(path: &Path) -> String {
    let file = path.metadata().ok().map(|file| (file.len(), file.modified().ok()));
    format!("{path:?} {file:?}")
}

pub fn is_program(path: &Path) -> bool {
    #[cfg(unix)]
    if path.metadata().is_ok_and(|file| std::os::unix::fs::MetadataExt::mode(&file) & 0o111 == 0) {
        return false;
    }
    // What the Microsoft Store puts on PATH is a kind of link that only starting it can follow.
    path.is_file() || cfg!(windows) && path.symlink_metadata().is_ok_and(|it| !it.is_dir())
}

/// The program `name` in `folder`.
pub fn program_in(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}{EXE_SUFFIX}"))
}

/// The first of `names` on PATH. A relative entry is passed over, since the current folder may be
/// a student's; so is a compiler cache, which could not reach its store from the sandbox.
pub fn on_path(names: &[&str]) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_else(|| SYSTEM_PATH.join(":").into());
    let is_cache = |path: &Path| {
        real(path)
            .file_name()
            .is_some_and(|name| ["ccache", "sccache", "distcc"].iter().any(|cache| name == *cache))
    };
    names.iter().find_map(|name| {
        let folders = std::env::split_paths(&path).filter(|folder| folder.is_absolute());
        folders
            .map(|folder| program_in(&folder, name))
            .find(|path| is_program(path) && !is_cache(path))
    })
}

/// [`on_path`], or a fault that says how to get the tool.
pub fn require(names: &[&str], remedy: &str) -> Result<PathBuf, Fault> {
    on_path(names)
        .ok_or_else(|| Fault(format!("`{}` is not installed or not on PATH; {remedy}", names[0])))
}

/// `path` with its links followed.
pub fn real(path: &Path) -> PathBuf {
    dunce::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The folder that holds the `bin` that holds `program`.
pub fn prefix(program: &Path) -> &Path {
    program.ancestors().nth(2).unwrap_or(Path::new("/"))
}

/// Those of `parts` that exist below `prefix`. The prefix itself is never given to a job: it may
/// be someone's home folder.
pub fn below(prefix: &Path, parts: &[&str]) -> Vec<PathBuf> {
    parts.iter().map(|part| prefix.join(part)).filter(|path| path.exists()).collect()
}

/// A job's PATH, with the folder of `program` first.
pub fn path_for(program: &Path) -> (OsString, OsString) {
    let mut path = program.parent().map(OsString::from).unwrap_or_default();
    match std::env::var_os("PATH").filter(|_| cfg!(windows)) {
        Some(own) => path.extend([";".into(), own]),
        None => path.push(format!(":{}", SYSTEM_PATH.join(":"))),
    }
    ("PATH".into(), path)
}

/// What `program` prints on standard output, then on standard error.
pub fn ask(program: &Path, args: &[&str]) -> Result<String, Fault> {
    let broken = |why: String| Fault(format!("{} does not work: {why}", program.display()));
    let attempt = || -> std::io::Result<_> {
        // Files, unlike pipes, cannot fill up while we wait.
        let streams = [tempfile::tempfile()?, tempfile::tempfile()?];
        let mut child = Command::new(program)
            .args(args)
            // A version manager would obey a file in the current folder, which may be a student's.
            .current_dir(std::path::MAIN_SEPARATOR_STR)
            .envs([("RUSTUP_AUTO_INSTALL", "0"), ("LC_ALL", "C")])
            .stdin(Stdio::null())
            .stdout(streams[0].try_clone()?)
            .stderr(streams[1].try_clone()?)
            .spawn()?;
        let status = child.wait_timeout(PATIENCE)?;
        if status.is_none() {
            child.kill()?;
            child.wait()?;
        }
        let mut said = Vec::new();
        for mut stream in streams {
            stream.rewind()?;
            stream.take(1 << 16).read_to_end(&mut said)?;
        }
        Ok((status, said))
    };
    match attempt().map_err(|error| broken(error.to_string()))? {
        (Some(status), said) if status.success() && !said.is_empty() => {
            Ok(String::from_utf8_lossy(&said).into_owned())
        }
        (Some(status), said) if said.is_empty() => {
            Err(broken(format!("it said nothing ({status})")))
        }
        (Some(_), said) => Err(broken(excerpt_lines(said, 3))),
        (None, _) => Err(broken(format!("no answer in {} s", PATIENCE.as_secs()))),
    }
}

/// The first line of [`ask`].
pub fn ask_line(program: &Path, args: &[&str]) -> Result<String, Fault> {
    Ok(ask(program, args)?.lines().next().unwrap_or_default().trim().to_owned())
}

/// For counting instructions.
pub fn valgrind() -> Result<Tool, Fault> {
    let remedy = "install it, or set `meter = \"cpu\"` under [speed]";
    let found = real(&require(&["valgrind"], remedy)?);
    // Debian's is a shell script around the real one, and only points it at debugging libraries.
    let inner = found.with_extension("bin");
    let program = if is_program(&inner) { inner } else { found };
    let read = below(prefix(&program), &["libexec/valgrind", "lib/valgrind"]);
    let version = ask_line(&program, &["--version"])?;
    Ok(Tool::new(program, read, version))
}
