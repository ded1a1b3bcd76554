//! One student's work in a class.

use std::path::Path;

use super::conventions::RestoreNames;
use super::left_out::LeftOut;
use super::student::Student;
use crate::unpack::{Contents, Directory, Named, TreeNode, Unreadable, gather};

/// One submission. Its files are read on demand, so a class of any size takes little memory.
#[derive(Default)]
pub struct Submission {
    pub id: String,
    pub student: Student,
    /// For the instructor: what a person should look at.
    pub flags: Vec<String>,
    /// A flag that matters only if the work does not pass.
    pub flag_on_failure: Option<String>,
    /// Folders whose contents, and files that themselves, stand at the top of the submission.
    pub(super) roots: Vec<Directory>,
    pub(super) parts: Vec<Named>,
    /// The LMS may have renamed `parts`.
    pub(super) restore_names: Option<RestoreNames>,
    pub(super) notes: Vec<String>,
    /// The LMS lists the submission, but the download lacks its files.
    pub(super) lost: bool,
}

impl Submission {
    pub(super) fn new(id: String, student: Student) -> Self {
        Self { id, student, ..Self::default() }
    }

    /// Adds a file, or all that a folder holds.
    pub(super) fn add_whole(&mut self, item: Named) {
        match item.node {
            TreeNode::Folder(folder) => self.roots.push(folder),
            _ => self.parts.push(item),
        }
    }

    pub fn contents(&self) -> Result<Contents, Unreadable> {
        if self.lost {
            let why = "the download lists this submission but lacks its files; fetch it again";
            return Err(Unreadable::Fault(why.to_owned()));
        }
        if self.student.absent {
            let is_sure =
                matches!(self.student.left_out, None | Some(LeftOut::Excused | LeftOut::Marked));
            let why = if is_sure {
                "nothing was handed in"
            } else {
                "the download has no files under this name"
            };
            return Err(Unreadable::Refused(why.to_owned()));
        }
        let (mut parts, mut notes) = (self.parts.clone(), self.notes.clone());
        if let Some(restore_names) = self.restore_names {
            parts = restore_names(parts, &mut notes);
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
            TreeNode::Folder(folder) => Some(folder),
            _ => None,
        });
        self.roots.iter().chain(folders).any(|folder| match folder {
            Directory::Disk { path: top, .. } => path.starts_with(top),
            Directory::Packed(_) => false,
        })
    }
}
