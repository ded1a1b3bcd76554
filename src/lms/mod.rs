//! A class as it arrives: a folder or an LMS download, sorted into one entry for each student.

mod ids;
mod plain;
mod roster;
mod student;
mod systems;

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::common::code_page;
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::text::size;
use crate::unpack::{Allowance, Content, Contents, Directory, Named, Unreadable, archive, gather};

pub use roster::{Roster, WorksheetColumns};
pub use student::{Gradebook, Student, Submitted};
pub use systems::Lms;
#[cfg(fuzzing)]
pub use systems::names;

/// A download is looked for inside this many folders that hold nothing else.
const MOST_WRAPPERS: usize = 2;

pub struct Download {
    pub lms: Option<Lms>,
    /// Sorted by id; ids are distinct.
    pub entries: Vec<Submission>,
    pub unplaced: Vec<Unplaced>,
    /// For the instructor, about the class as a whole.
    pub warnings: Vec<String>,
}

impl Download {
    fn new(lms: Option<Lms>, mut entries: Vec<Submission>, unplaced: Vec<Unplaced>) -> Self {
        ids::make_distinct(&mut entries);
        Self { lms, entries, unplaced, warnings: Vec::new() }
    }
}

/// How the names in a class are read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// As an LMS's, where they look like it
    #[default]
    Auto,
    /// Each file or folder is one student
    Plain,
}

/// A file that belongs to no student.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unplaced {
    pub file: String,
    pub reason: String,
}

impl Unplaced {
    fn new(item: &Named, reason: &str) -> Self {
        let reason = if let Content::Refused(own) = &item.node { own } else { reason };
        Self { file: item.name.clone(), reason: reason.to_owned() }
    }
}

/// One submission. Its files are read on demand, so a class of any size takes little memory.
pub struct Submission {
    pub id: String,
    pub student: Student,
    /// For the instructor: what a person should look at.
    pub flags: Vec<String>,
    /// Folders whose contents, and files that themselves, stand at the top of the submission.
    roots: Vec<Directory>,
    parts: Vec<Named>,
    /// Canvas may have numbered the names of `parts`, which stand in the order of their upload.
    renumbered: bool,
    notes: Vec<String>,
    /// The LMS lists the submission, but the download lacks its files.
    lost: bool,
    /// The cells of an absent student's row in the roster.
    roster_row: Vec<String>,
}

impl Submission {
    fn new(id: String, student: Student) -> Self {
        let (flags, roots, parts, notes, roster_row) = Default::default();
        Self { id, student, flags, roots, parts, renumbered: false, notes, lost: false, roster_row }
    }

    /// Adds a file, or all that a folder holds.
    fn add_whole(&mut self, item: Named) {
        match item.node {
            Content::Folder(folder) => self.roots.push(folder),
            _ => self.parts.push(item),
        }
    }

    /// One submission: a file, a folder or an archive. Folders in `skip` are not entered.
    pub fn single(path: &Path, skip: &[PathBuf]) -> Result<Self, Diagnostic> {
        Ok(plain::entry(typed(path, skip)?))
    }

    pub fn contents(&self) -> Result<Contents, Unreadable> {
        if self.lost {
            let why = "the download lists this submission but lacks its files; fetch it again";
            return Err(Unreadable::Fault(why.to_owned()));
        }
        let (mut parts, mut notes) = (self.parts.clone(), self.notes.clone());
        if self.renumbered {
            parts = systems::restore_names(parts, &mut notes);
        }
        for root in &self.roots {
            let fault = |error| Unreadable::Fault(format!("cannot read the folder: {error}"));
            parts.extend(root.children().map_err(fault)?);
        }
        gather(&parts, notes)
    }

    /// Whether `path`, which has no links in it, lies in a folder of this submission.
    pub fn holds(&self, path: &Path) -> bool {
        let folders = self.parts.iter().filter_map(|part| match &part.node {
            Content::Folder(folder) => Some(folder),
            _ => None,
        });
        self.roots.iter().chain(folders).any(|folder| match folder {
            Directory::Disk { path: top, .. } => path.starts_with(top),
            Directory::Packed(_) => false,
        })
    }
}

fn cannot_read(path: &Path, error: &io::Error) -> Diagnostic {
    let problem = match error.kind() {
        io::ErrorKind::NotFound => {
            Diagnostic::new("there is no such file or folder").help("check how the path is spelled")
        }
        _ => Diagnostic::new(format!("cannot read it: {error}")).help("check its permissions"),
    };
    problem.at(Place::file(path.display()))
}

/// What the user named. This path alone may be a link, and it keeps the name that they typed.
fn typed(path: &Path, skip: &[PathBuf]) -> Result<Named, Diagnostic> {
    let real = path.canonicalize().map_err(|error| cannot_read(path, &error))?;
    let metadata = fs::metadata(&real).map_err(|error| cannot_read(path, &error))?;
    let name = path.file_name().or(real.file_name()).unwrap_or("submission".as_ref());
    let name = code_page::name(name.as_bytes()).nfc().collect();
    let skip = skip.iter().filter_map(|path| path.canonicalize().ok()).collect();
    match Content::on_disk(real, &metadata, &skip) {
        Content::Special(what) => Err(Diagnostic::new(format!("this is {what}"))
            .at(Place::file(path.display()))
            .help("give an ordinary file or a folder")),
        node => Ok(Named { name, node }),
    }
}

/// Opens a class. Entries of the folder that are in `skip` are not submissions.
pub fn open(path: &Path, skip: &[PathBuf], layout: Layout) -> Result<Download, Diagnostic> {
    let problem = |message: String| Diagnostic::new(message).at(Place::file(path.display()));
    let Named { name, node } = typed(path, skip)?;
    let (root, archive_stem) = match (node, archive::stem(&name)) {
        (Content::Folder(folder), _) => (folder, None),
        (Content::File(file), stem) => match archive::open(&file, &mut { Allowance::CLASS }) {
            Ok(folder) => (folder, stem.or(Some(&name))),
            Err(archive::Unopened::TooLarge | archive::Unopened::TooMany) if stem.is_some() => {
                let Allowance { bytes, members } = Allowance::CLASS;
                let limits = format!("{} and {members} files and folders", size(bytes));
                return Err(problem(format!("this archive is past the limits of {limits}"))
                    .help("unpack it and give the folder"));
            }
            Err(error) if stem.is_some() => {
                return Err(problem(format!("cannot open this archive: {error}"))
                    .help("download it again, or unpack it and give the folder"));
            }
            Err(_) => {
                return Err(problem("this is neither a folder nor an archive".to_owned())
                    .help("for one submission, use `matchgrade check`"));
            }
        },
        (Content::Special(_) | Content::Refused(_), _) => (Directory::empty(), None),
    };
    let download = sort(&root, archive_stem, layout).map_err(|error| cannot_read(path, &error))?;
    if download.entries.is_empty() {
        return Err(problem("there are no submissions here".to_owned())
            .help("give a folder with one file or folder for each student, or an LMS download"));
    }
    Ok(download)
}

/// Finds the level at which the students stand, and sorts it.
fn sort(root: &Directory, archive_stem: Option<&str>, layout: Layout) -> io::Result<Download> {
    let items_of = |folder: &Directory| {
        let mut items = folder.children()?;
        items.retain(|item| !plain::is_furniture(item));
        io::Result::Ok(items)
    };
    let with = |mut download: Download, beside: Vec<Unplaced>| {
        download.unplaced.extend(beside);
        download
    };
    let mut items = items_of(root)?;
    let mut beside = Vec::new();
    let mut plain_level = (items.clone(), Vec::new());
    for depth in 0..=MOST_WRAPPERS {
        if layout == Layout::Auto
            && let Some(download) = systems::sort(&items)
        {
            return Ok(with(download, beside));
        }
        let (programs, rest): (Vec<_>, Vec<_>) =
            items.iter().partition(|item| plain::could_be_program(item));
        let [Named { name, node: Content::Folder(wrapper) }] = programs[..] else { break };
        // A folder that cannot be listed is one student's fault of the grader, not the class's.
        let Ok(inner) = items_of(wrapper) else { break };
        beside.extend(
            rest.iter().map(|item| Unplaced::new(item, "it stands beside the class's folder")),
        );
        let zipped_class = |stem| stem == name || plain::holds_a_class(wrapper, &inner);
        if depth == 0 && archive_stem.is_some_and(zipped_class) {
            plain_level = (inner.clone(), beside.clone());
        }
        items = inner;
    }
    Ok(with(plain::sort(plain_level.0), plain_level.1))
}
