//! A submission's files, sorted by what they are, on their way to becoming a program.

use std::collections::BTreeMap;

use super::content::{Content, classify};
use super::path::{self, extension, folder, is_below, join, list, show, stem};
use super::source::{Source, normalise};
use super::{Kind, NothingToGrade, Program};
use crate::assignment::Build;
use crate::common::decode::decode;
use crate::common::files::{Bytes, Files, file_name, stays_inside};
use crate::common::text::size;

/// In one submission, headers included.
pub const MOST_SOURCES: usize = 500;
pub const MOST_SOURCE_BYTES: usize = 4 << 20;

/// The longest name that a file system takes, less room for a changed extension.
const LONGEST_NAME: usize = 250;

#[derive(Default)]
pub struct Tray {
    /// Sources, scripts and data.
    pub files: Files,
    pub sources: Vec<Source>,
    pub scripts: Vec<String>,
    pub executables: Files,
    /// Compiled files that cannot run here, each with the words for it.
    pub foreign: Vec<(String, &'static str)>,
    /// The student's files that have the name of one of the instructor's.
    pub replaced: Vec<String>,
    pub ignored: Vec<String>,
    pub notes: Vec<String>,
    renamed: BTreeMap<String, String>,
}

impl Tray {
    pub fn sort(files: &Files, build: &Build) -> Result<Self, NothingToGrade> {
        let mut tray = Self::default();
        let environments = files.keys().filter(|path| file_name(path) == "pyvenv.cfg");
        let environments: Vec<_> = environments.map(|path| folder(path)).collect();
        let mut sources = Vec::new();
        for (path, bytes) in files {
            let in_environment = |root: &&str| {
                is_below(path, &join(root, "bin")) || is_below(path, &join(root, "Scripts"))
            };
            if path::is_litter(path) || environments.iter().any(in_environment) {
                continue;
            }
            let same_name = |name: &&String| file_name(name).eq_ignore_ascii_case(file_name(path));
            if let Some(name) = build.files.keys().find(same_name) {
                if decode(bytes) != decode(&build.files[name]) {
                    tray.notes.push(format!("{} was replaced by the assignment's own", show(path)));
                }
                tray.replaced.push(path.clone());
            } else if build.ignore.iter().any(|pattern| path::is_ignored(pattern, path)) {
                tray.ignored.push(path.clone());
            } else if !tray.is_free(path) {
                tray.notes.push(format!("{} was left out: no file can have that name", show(path)));
            } else {
                match classify(path, bytes) {
                    Content::Source(language) => {
                        sources.push((path, language, bytes));
                        tray.put(path, bytes.clone());
                    }
                    Content::Script => {
                        tray.scripts.push(path.clone());
                        tray.put(path, bytes.clone());
                    }
                    Content::Executable => {
                        drop(tray.executables.insert(path.clone(), bytes.clone()))
                    }
                    Content::Foreign(what) => tray.foreign.push((path.clone(), what)),
                    Content::Data => tray.put(path, bytes.clone()),
                }
            }
        }
        if !tray.ignored.is_empty() {
            tray.notes.push(format!("left out, as the assignment asks: {}", list(&tray.ignored)));
        }
        let bytes: usize = sources.iter().map(|(_, _, bytes)| bytes.len()).sum();
        if sources.len() > MOST_SOURCES || bytes > MOST_SOURCE_BYTES {
            return Err(NothingToGrade(format!(
                "there is too much source code: the limit is {MOST_SOURCES} files and {} in all; \
                 hand in only the program's own files",
                size(MOST_SOURCE_BYTES as u64)
            )));
        }
        for (path, language, bytes) in sources {
            tray.put(path, normalise(bytes, language));
            let path = tray.rename(path, &plain_name(path, language.names().extensions[0]));
            tray.sources.push(Source::read(&path, language, bytes));
        }
        Ok(tray)
    }

    pub fn put(&mut self, path: &str, bytes: Bytes) {
        self.files.insert(path.to_owned(), bytes);
    }

    pub fn text(&self, path: &str) -> String {
        self.files.get(path).map(|bytes| decode(bytes)).unwrap_or_default()
    }

    /// Whether a new file could be written at `path` beside the others.
    pub fn is_free(&self, path: &str) -> bool {
        let below = format!("{path}/");
        let mut folders = path.match_indices('/').map(|(slash, _)| &path[..slash]);
        stays_inside(path)
            && path.len() <= 8 * LONGEST_NAME
            && path.split('/').all(|name| name.len() <= LONGEST_NAME)
            && !self.files.contains_key(path)
            && !folders.any(|folder| self.files.contains_key(folder))
            && !self.files.range(below.clone()..).next().is_some_and(|(p, _)| p.starts_with(&below))
    }

    /// Moves a file to `to`, or to that name in a folder of its own where `to` is taken.
    /// Returns where it is now.
    pub fn rename(&mut self, from: &str, to: &str) -> String {
        if from == to {
            return to.to_owned();
        }
        let aside = (1..=MOST_SOURCES).map(|n| join(folder(to), &format!("{n}/{}", file_name(to))));
        let free = [to.to_owned()].into_iter().chain(aside).find(|path| self.is_free(path));
        let Some((to, bytes)) = free.and_then(|to| Some((to, self.files.remove(from)?))) else {
            return from.to_owned();
        };
        let own = self.renamed.remove(from).unwrap_or_else(|| from.to_owned());
        self.renamed.insert(to.clone(), own);
        if let Some(source) = self.sources.iter_mut().find(|source| source.path == from) {
            *source = Source { given: source.given, ..Source::read(&to, source.language, &bytes) };
        }
        self.put(&to, bytes);
        to
    }

    pub fn own_path<'a>(&'a self, path: &'a str) -> &'a str {
        self.renamed.get(path).map_or(path, String::as_str)
    }

    pub fn finish(mut self, kind: Kind) -> Program {
        match &kind {
            Kind::Executable(file) => {
                self.executables.retain(|path, _| path == file);
                self.files = self.executables;
                self.renamed.clear();
            }
            Kind::Script(file) => self.put(file, self.text(file).into_bytes().into()),
            Kind::Cargo { .. } | Kind::Sources(_) => {}
        }
        Program {
            files: self.files,
            notes: self.notes,
            kind,
            flags: Vec::new(),
            renamed: self.renamed,
            driven: None,
        }
    }
}

/// A source's path with an extension that its compiler knows, and without a leading `@`, which
/// GCC passes on to programs that take it for a file of flags.
fn plain_name(path: &str, usual_extension: &str) -> String {
    if path::is_header(path) {
        return path.to_owned();
    }
    let is_known = crate::common::language::Language::of_path(path).is_some();
    let (stem, extension) = match is_known && !path.ends_with(".C") {
        true => (stem(path), extension(path)),
        false => (if is_known { stem(path) } else { file_name(path) }, usual_extension.to_owned()),
    };
    let guard = if stem.starts_with('@') { "_" } else { "" };
    join(folder(path), &format!("{guard}{stem}.{extension}"))
}
