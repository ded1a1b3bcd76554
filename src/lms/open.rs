//! Opens what the user named, and finds the level at which the students stand.

use std::path::{Path, PathBuf};
use std::{fs, io};

use unicode_normalization::UnicodeNormalization;

use super::download::{Download, Unplaced};
use super::submission::Submission;
use super::{claims, plain};
use crate::common::code_page;
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::text::size;
use crate::unpack::{Allowance, Directory, Named, TreeNode, archive};

/// A download is looked for inside this many folders that hold nothing else.
const MOST_WRAPPERS: usize = 2;

/// How the names in a class are read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// As an LMS's, where they look like it
    #[default]
    Auto,
    /// Each file or folder is one student
    Plain,
}

impl Submission {
    /// One submission: a file, a folder or an archive. Folders in `skip` are not entered.
    pub fn single(path: &Path, skip: &[PathBuf]) -> Result<Self, Diagnostic> {
        Ok(plain::entry(typed(path, skip)?))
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
    let name = code_page::name(name.as_encoded_bytes()).nfc().collect();
    let skip = skip.iter().filter_map(|path| path.canonicalize().ok()).collect();
    match TreeNode::on_disk(real, &metadata, &skip) {
        TreeNode::Special(what) => Err(Diagnostic::new(format!("this is {what}"))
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
        (TreeNode::Folder(folder), _) => (folder, None),
        (TreeNode::File(file), stem) => match archive::open(&file, &mut { Allowance::CLASS }) {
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
        (TreeNode::Special(_) | TreeNode::Refused(_), _) => (Directory::empty(), None),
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
        items.retain(|item| !plain::is_course_file(item));
        io::Result::Ok(items)
    };
    let mut items = items_of(root)?;
    let mut beside = Vec::new();
    let mut plain_level = (items.clone(), Vec::new());
    for depth in 0..=MOST_WRAPPERS {
        if layout == Layout::Auto
            && let Some(mut download) = claims::sort(&items)
        {
            download.unplaced.extend(beside);
            return Ok(download);
        }
        let (programs, rest): (Vec<_>, Vec<_>) =
            items.iter().partition(|item| plain::could_be_program(item));
        let [Named { name, node: TreeNode::Folder(wrapper) }] = programs[..] else { break };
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
    Ok(plain::sort(plain_level.0, plain_level.1))
}
