//! A tree of files held in memory.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipWriter};

use super::digest::{Digest, Hasher};

/// Bytes that many owners share.
pub type Bytes = Arc<[u8]>;

/// Files by relative path, with `/` between the parts.
pub type Files = BTreeMap<String, Bytes>;

/// Whether `path` stays below the folder that it is joined to.
pub fn stays_inside(path: &str) -> bool {
    // There `C:x` and `..\x` would leave it.
    let forbidden = if cfg!(windows) { &['\0', '\\', ':'][..] } else { &['\0'] };
    !path.contains(forbidden) && path.split('/').all(|part| !matches!(part, "" | "." | ".."))
}

/// The part of `path` after its last `/`.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The part of `path` before its last `/`; empty at the top.
pub fn folder(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

/// The file's name without its extension.
pub fn stem(path: &str) -> &str {
    let name = file_name(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// A file's name as Windows would compare it.
pub fn loose_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase()
}

pub fn digest(files: &Files) -> Digest {
    let add = |hasher: Hasher, (path, bytes): (&String, &Bytes)| hasher.field(path).field(bytes);
    files.iter().fold(Hasher::default(), add).finish()
}

/// Windows has no modes.
#[cfg_attr(windows, allow(unused_variables))]
pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    #[cfg(unix)]
    fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(mode))?;
    Ok(())
}

/// Makes folders with `mode`, less the umask.
#[cfg_attr(windows, allow(unused_variables, unused_mut))]
pub fn folder_maker(mode: u32) -> fs::DirBuilder {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, mode);
    builder
}

pub fn random_name() -> io::Result<String> {
    Ok(format!("{:016x}", getrandom::u64().map_err(|error| io::Error::other(error.to_string()))?))
}

/// Whether `path`, which need not exist yet, is `folder` or lies below it, links resolved.
pub fn lies_within(path: &Path, folder: &Path) -> bool {
    let (Ok(path), Ok(folder)) = (std::path::absolute(path), folder.canonicalize()) else {
        return false;
    };
    path.ancestors()
        .find_map(|part| part.canonicalize().ok())
        .is_some_and(|real| real.starts_with(folder))
}

/// Writes `files` below `folder`.
#[cfg(test)]
pub fn write_tree(folder: &Path, files: &Files) -> io::Result<()> {
    files.iter().try_for_each(|(path, bytes)| {
        let target = folder.join(path);
        fs::create_dir_all(target.parent().unwrap_or(folder))?;
        fs::write(target, bytes)
    })
}

/// A zip of these names and contents. The same members always give the same bytes.
pub fn zipped(
    members: impl IntoIterator<Item = io::Result<(String, Vec<u8>)>>,
) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(io::Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().last_modified_time(DateTime::default());
    for member in members {
        let (name, bytes) = member?;
        zip.start_file(name, options)?;
        zip.write_all(&bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}
