//! A submission's files, sorted by what they are, on their way to becoming a program.

use std::collections::{BTreeMap, BTreeSet};
use std::env::consts::{ARCH, OS};

use super::content::{Content, classify};
use super::model::{Kind, NothingToGrade, Program};
use super::path::{self, is_below, list, show};
use super::source::Source;
use crate::assignment::Build;
use crate::common::decode::decode;
use crate::common::files::{Bytes, Files, file_name, folder, join, stays_inside};
use crate::common::junk;
use crate::common::language::Language;
use crate::common::text::size;

/// In one submission, headers included.
pub const MOST_SOURCES: usize = 500;
pub const MOST_SOURCE_BYTES: usize = 4 << 20;

/// The longest name that a file system takes, less room for a changed extension.
const LONGEST_NAME: usize = 250;

#[derive(Default)]
pub struct Inventory {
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

impl Inventory {
    /// Also gives the paths of the sources, which are yet to be read.
    pub fn sort(
        files: &Files,
        build: &Build,
    ) -> Result<(Self, Vec<(String, Language)>), NothingToGrade> {
        let mut inventory = Self::default();
        let environments = files.keys().filter(|path| file_name(path) == "pyvenv.cfg");
        let environments: Vec<_> = environments.map(|path| folder(path)).collect();
        let mut sources = Vec::new();
        for (path, bytes) in files {
            let in_environment = |root: &&str| {
                is_below(path, &join(root, "bin")) || is_below(path, &join(root, "Scripts"))
            };
            if junk::in_program(path) || environments.iter().any(in_environment) {
                continue;
            }
            let same_name = |name: &&String| file_name(name).eq_ignore_ascii_case(file_name(path));
            if let Some(name) = build.files.keys().find(same_name) {
                if decode(bytes) != decode(&build.files[name]) {
                    inventory
                        .notes
                        .push(format!("{} was replaced by the assignment's own", show(path)));
                }
                inventory.replaced.push(path.clone());
            } else if build.ignore.iter().any(|pattern| path::is_ignored(pattern, path)) {
                inventory.ignored.push(path.clone());
            } else if !inventory.is_free(path) {
                inventory
                    .notes
                    .push(format!("{} was left out: no file can have that name", show(path)));
            } else {
                match classify(path, bytes) {
                    Content::Source(language) => {
                        sources.push((path.clone(), language));
                        inventory.put(path, bytes.clone());
                    }
                    Content::Script => {
                        inventory.scripts.push(path.clone());
                        inventory.put(path, bytes.clone());
                    }
                    Content::Executable => {
                        drop(inventory.executables.insert(path.clone(), bytes.clone()))
                    }
                    Content::Foreign(what) => inventory.foreign.push((path.clone(), what)),
                    Content::Data => inventory.put(path, bytes.clone()),
                }
            }
        }
        if !inventory.ignored.is_empty() {
            inventory
                .notes
                .push(format!("left out, as the assignment asks: {}", list(&inventory.ignored)));
        }
        let bytes: usize = sources.iter().map(|(path, _)| files[path].len()).sum();
        if sources.len() > MOST_SOURCES || bytes > MOST_SOURCE_BYTES {
            return Err(NothingToGrade(format!(
                "there is too much source code: the limit is {MOST_SOURCES} files and {} in all; \
                 hand in only the program's own files",
                size(MOST_SOURCE_BYTES as u64)
            )));
        }
        Ok((inventory, sources))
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
            source.path = to.clone();
        }
        self.put(&to, bytes);
        to
    }

    pub fn own_path<'a>(&'a self, path: &'a str) -> &'a str {
        self.renamed.get(path).map_or(path, String::as_str)
    }

    /// The executables and the scripts, and then what cannot run here.
    pub fn not_sources(&self) -> impl Iterator<Item = &String> {
        self.executables.keys().chain(&self.scripts).chain(self.foreign.iter().map(|it| &it.0))
    }

    /// The language of `written`, in which C counts for nothing beside C++. `None` unless the
    /// assignment `takes` it.
    pub fn sole_language(
        &self,
        written: &[&Source],
        takes: impl Fn(Language) -> bool,
    ) -> Result<Option<Language>, NothingToGrade> {
        let mut languages: BTreeSet<_> = written.iter().map(|source| source.language).collect();
        if languages.contains(&Language::Cpp) {
            languages.remove(&Language::C);
        }
        match languages.iter().copied().find(|&language| takes(language)) {
            Some(_) if languages.len() > 1 => Err(NothingToGrade(format!(
                "there is code in more than one language ({}); hand in only the one to be graded",
                list(written.iter().map(|source| self.own_path(&source.path)))
            ))),
            language => Ok(language),
        }
    }

    /// Says what was there instead of a program.
    pub fn no_program(&self) -> NothingToGrade {
        let kinds = Language::all().map(|language| format!(".{}", language.names().extensions[0]));
        let wanted = format!("hand in the source code ({})", kinds.collect::<Vec<_>>().join(", "));
        let others: Vec<&str> = self.files.keys().map(|path| self.own_path(path)).collect();
        let set_aside: Vec<_> = self.replaced.iter().chain(&self.ignored).collect();
        let foreign = self.foreign.iter().find(|(_, what)| what.contains("executable"));
        NothingToGrade(if let Some((path, what)) = foreign.or(self.foreign.first()) {
            let path = show(path);
            format!("{path} is {what}, which this machine ({OS}, {ARCH}) cannot run; {wanted}")
        } else if !set_aside.is_empty() {
            format!(
                "the assignment replaces or leaves out {}, and there is no other source file; \
             hand in your own code in a file with another name",
                list(set_aside)
            )
        } else if others.is_empty() {
            format!("there are no files to grade; {wanted}")
        } else {
            format!("there is no program among the files ({}); {wanted}", list(others))
        })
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
            notes: self.notes,
            renamed: self.renamed,
            ..Program::new(self.files, kind, Vec::new())
        }
    }
}
