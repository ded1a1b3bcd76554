//! The files of an assignment, on disk or built into the executable.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use include_dir::{Dir, DirEntry, include_dir};

use super::Origin;
use super::syntax::{Problems, Spot};
use crate::common::files::{Bytes, Files, file_name, folder, join, stays_inside};
use crate::common::junk;
use crate::common::store::read_bounded;
use crate::common::text::{closest, excerpt, size};

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/testcases");

/// The largest input or expected output of a case, and the largest file.
pub const LARGEST_SOURCE: u64 = 128 << 20;
/// The most bytes in all cases together, and in all files read.
pub const LARGEST_ASSIGNMENT: u64 = 1 << 30;
/// The most entries below a folder of pairs, of starter code or of a program.
const MOST_ENTRIES: usize = 50_000;
/// How deep such a folder may nest. This also ends a loop of links.
const DEEPEST: usize = 16;

/// The names that `--cases` and `--pack` take, sorted.
pub fn built_in_names() -> Vec<&'static str> {
    let mut names: Vec<_> = BUILT_IN.dirs().filter_map(|pack| pack.path().to_str()).collect();
    names.sort_unstable();
    names
}

/// Every file of a built-in assignment, by its path in that assignment's folder.
pub fn built_in_files(name: &str) -> Option<Files> {
    let origin = Origin::BuiltIn(name.to_owned());
    built_in_names().contains(&name).then(|| AssignmentFolder::new(origin).tree("").ok())?
}

/// A path as an instructor wrote it, made plain. It must stay in the assignment's folder, so that
/// a copy of the folder is the whole assignment.
pub fn inner_path(written: &str, spot: &Spot, problems: &mut Problems) -> Option<String> {
    let parts = written.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."));
    let path = parts.collect::<Vec<_>>().join("/");
    if !written.starts_with(['/', '\\']) && (path.is_empty() || stays_inside(&path)) {
        return Some(path);
    }
    let message = format!("`{}` is outside the assignment's folder", excerpt(written, 80));
    problems.add(spot, message, "copy or link it into that folder, and give its path from there")
}

pub struct FolderEntry {
    pub name: String,
    pub is_folder: bool,
}

pub struct AssignmentFolder {
    pub origin: Origin,
    /// Each file is read once, however many cases use it.
    read: BTreeMap<String, Bytes>,
    bytes_read: u64,
}

impl AssignmentFolder {
    pub fn new(origin: Origin) -> Self {
        Self { origin, read: BTreeMap::new(), bytes_read: 0 }
    }

    /// `path` as messages show it.
    pub fn shown(&self, path: &str) -> String {
        match &self.origin {
            Origin::Folder(root) if root == Path::new(".") && !path.is_empty() => path.to_owned(),
            Origin::Folder(root) => root.join(path).display().to_string(),
            Origin::BuiltIn(_) => format!("{}/{path}", self.origin),
        }
    }

    /// The folder's own name.
    pub fn name(&self) -> String {
        match &self.origin {
            Origin::Folder(root) => {
                let root = root.canonicalize().unwrap_or_else(|_| root.clone());
                root.file_name().unwrap_or(root.as_os_str()).to_string_lossy().into_owned()
            }
            Origin::BuiltIn(name) => name.clone(),
        }
    }

    fn embedded(pack: &str, path: &str) -> Option<&'static DirEntry<'static>> {
        BUILT_IN.get_entry(Path::new(pack).join(path))
    }

    pub fn is_folder(&self, path: &str) -> bool {
        match &self.origin {
            Origin::Folder(root) => root.join(path).is_dir(),
            Origin::BuiltIn(pack) => {
                Self::embedded(pack, path).is_some_and(|e| e.as_dir().is_some())
            }
        }
    }

    /// A dangling link exists too: reading it then says what is wrong.
    pub fn exists(&self, path: &str) -> bool {
        match &self.origin {
            Origin::Folder(root) => root.join(path).symlink_metadata().is_ok(),
            Origin::BuiltIn(pack) => Self::embedded(pack, path).is_some(),
        }
    }

    pub fn was_read(&self, path: &str) -> bool {
        self.read.contains_key(path)
    }

    /// The entries of a folder by name, without those that tools and editors leave behind.
    pub fn list(&self, path: &str) -> io::Result<Vec<FolderEntry>> {
        let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into();
        let mut entries: Vec<FolderEntry> = match &self.origin {
            Origin::Folder(root) => fs::read_dir(root.join(path))?
                .map(|entry| entry.map(|entry| entry.path()))
                .map(|path| {
                    path.map(|path| FolderEntry { name: name(&path), is_folder: path.is_dir() })
                })
                .collect::<io::Result<_>>()?,
            Origin::BuiltIn(pack) => {
                let folder = Self::embedded(pack, path).and_then(DirEntry::as_dir);
                let entries = folder.ok_or(io::ErrorKind::NotFound)?.entries().iter();
                entries
                    .map(|e| FolderEntry { name: name(e.path()), is_folder: e.as_dir().is_some() })
                    .collect()
            }
        };
        entries.retain(|entry| !junk::in_assignment(&entry.name, entry.is_folder));
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(entries)
    }

    /// The paths of all files below a folder, sorted.
    pub fn walk(&self, top: &str) -> io::Result<Vec<String>> {
        let (mut files, mut pending, mut seen) = (Vec::new(), vec![(top.to_owned(), 0)], 0);
        while let Some((folder, depth)) = pending.pop() {
            for entry in self.list(&folder)? {
                seen += 1;
                if seen > MOST_ENTRIES || depth > DEEPEST {
                    return Err(io::Error::other(format!(
                        "it holds over {MOST_ENTRIES} files, or folders over {DEEPEST} deep"
                    )));
                }
                let path = join(&folder, &entry.name);
                if entry.is_folder {
                    pending.push((path, depth + 1));
                } else {
                    files.push(path);
                }
            }
        }
        files.sort();
        Ok(files)
    }

    /// A file's bytes, which are not kept.
    pub fn read_at_most(&self, path: &str, limit: u64) -> io::Result<Bytes> {
        match &self.origin {
            Origin::Folder(root) => read_bounded(&root.join(path), limit).map(Bytes::from),
            Origin::BuiltIn(pack) => {
                let file = Self::embedded(pack, path).and_then(DirEntry::as_file);
                Ok(file.ok_or(io::ErrorKind::NotFound)?.contents().into())
            }
        }
    }

    pub fn read(&mut self, path: &str) -> io::Result<Bytes> {
        if let Some(bytes) = self.read.get(path) {
            return Ok(bytes.clone());
        }
        if self.bytes_read > LARGEST_ASSIGNMENT {
            let limit = size(LARGEST_ASSIGNMENT);
            return Err(io::Error::other(format!(
                "the assignment's files are over {limit} in all"
            )));
        }
        let bytes = self.read_at_most(path, LARGEST_SOURCE)?;
        self.bytes_read += bytes.len() as u64;
        self.read.insert(path.to_owned(), bytes.clone());
        Ok(bytes)
    }

    /// The files that were read, and those at the top that `is_needed` picks.
    pub fn into_needed(mut self, is_needed: fn(&Self, &str) -> bool) -> io::Result<Files> {
        for FolderEntry { name, is_folder } in self.list("")? {
            if !is_folder && is_needed(&self, &name) {
                self.read(&name)?;
            }
        }
        Ok(self.read)
    }

    /// All files below a folder, by their paths from it.
    pub fn tree(&mut self, top: &str) -> io::Result<Files> {
        let paths = self.walk(top)?;
        let file = |path: String| {
            Ok((path[top.len()..].trim_start_matches('/').to_owned(), self.read(&path)?))
        };
        paths.into_iter().map(file).collect()
    }

    /// The file that the assignment names at `spot`, with its plain path.
    pub fn named_file(
        &mut self,
        written: &str,
        spot: &Spot,
        problems: &mut Problems,
    ) -> Option<(String, Bytes)> {
        let path = inner_path(written, spot, problems)?;
        let bytes =
            self.read(&path).map_err(|error| self.unreadable(&path, &error, spot, problems));
        Some((path, bytes.ok()?))
    }

    pub fn unreadable(&self, path: &str, error: &io::Error, spot: &Spot, problems: &mut Problems) {
        let shown = excerpt(path, 80);
        if error.kind() != io::ErrorKind::NotFound {
            let help = "name a file that can be read and is within the limit";
            return problems.report(spot, format!("cannot read `{shown}`: {error}"), help);
        }
        let parent = folder(path);
        let siblings = self.list(parent).unwrap_or_default();
        let help = match closest(file_name(path), siblings.iter().map(|entry| &entry.name[..])) {
            Some(near) if near != file_name(path) => {
                format!("did you mean `{}`?", join(parent, near))
            }
            _ => format!("put it at {}, or correct the path", self.shown(path)),
        };
        problems.report(spot, format!("`{shown}` does not exist"), help);
    }
}
