//! Reads one submission's files, within limits.

use std::io;

use super::archive::{self, Unopened};
use super::limits::{
    Allowance, LONGEST_NAME, LONGEST_PATH, MOST_BYTES, MOST_DEPTH, MOST_FILES, MOST_NESTING,
};
use super::stored::Stored;
use super::tree::{Named, TreeNode};
use crate::common::files::{Bytes, Files, file_name, stays_inside};
use crate::common::text::{excerpt, size};

/// Files left out beyond this many are counted, not named.
const MOST_NOTES: usize = 10;

const ADVICE: &str = "hand in only the program's source files";

/// A submission's files, with archives opened and junk left out.
pub struct Contents {
    pub files: Files,
    /// What was left out or changed that the student should know of.
    pub notes: Vec<String>,
}

/// Why a submission's files are not to be had.
#[derive(Debug)]
pub enum Unreadable {
    /// The student's doing: nothing handed in, a broken archive, a path that escapes, a limit passed.
    Refused(String),
    /// The machine's: the grader may not read a file, or the disk failed.
    Fault(String),
}

struct Gatherer {
    files: Files,
    left_out: Vec<String>,
    /// The folders that stand for opened archives.
    opened: Vec<String>,
    bytes: u64,
    allowance: Allowance,
}

/// A place in the submission: the path so far, with its `/`, and the archives around it.
#[derive(Clone, Copy)]
struct Inside<'a> {
    folder: &'a str,
    archives: usize,
}

pub fn gather(parts: &[Named], mut notes: Vec<String>) -> Result<Contents, Unreadable> {
    let mut gatherer = Gatherer {
        files: Files::new(),
        left_out: Vec::new(),
        opened: Vec::new(),
        bytes: 0,
        allowance: Allowance::SUBMISSION,
    };
    gatherer.add_all(parts, Inside { folder: "", archives: 0 })?;
    let Gatherer { mut files, left_out, opened, .. } = gatherer;
    opened.iter().for_each(|folder| drop_if_copy(&mut files, folder));
    let unnamed = left_out.len().saturating_sub(MOST_NOTES);
    notes.extend(left_out.into_iter().take(MOST_NOTES));
    notes.extend((unnamed > 0).then(|| format!("{unnamed} more files were left out")));
    if files.is_empty() && !notes.is_empty() {
        return Err(Unreadable::Refused(notes.join("; ")));
    }
    Ok(Contents { files, notes })
}

/// Students often hand in their files and a zip of the same files: that is one program, not two.
fn drop_if_copy(files: &mut Files, folder: &str) {
    let (inside, outside): (Vec<_>, Vec<_>) =
        files.iter().partition(|(path, _)| path.starts_with(folder));
    let copied = |(path, bytes): &(&String, &Bytes)| {
        outside.iter().any(|(other, same)| same == bytes && file_name(other) == file_name(path))
    };
    if inside.iter().all(copied) {
        files.retain(|path, _| !path.starts_with(folder));
    }
}

fn refused(what: impl std::fmt::Display) -> Unreadable {
    Unreadable::Refused(format!("{what}; {ADVICE}"))
}

/// Outside the student's own archives, bytes that cannot be read are no fault of theirs: the disk
/// failed, or the download was damaged on its way.
fn unread(path: &str, error: &io::Error, inside: Inside) -> Unreadable {
    let what = format!("cannot read {}: {error}", excerpt(path, 80));
    match (error.raw_os_error(), inside.archives) {
        (Some(_), _) => Unreadable::Fault(what),
        (None, 0) => Unreadable::Fault(what + "; the download is damaged, so fetch it again"),
        (None, _) => Unreadable::Refused(what + "; make the archive again, as an ordinary zip"),
    }
}

impl Gatherer {
    fn add_all(&mut self, parts: &[Named], inside: Inside) -> Result<(), Unreadable> {
        parts.iter().try_for_each(|part| self.add(part, inside, parts.len() == 1))
    }

    fn add(&mut self, part: &Named, inside: Inside, alone: bool) -> Result<(), Unreadable> {
        let path = format!("{}{}", inside.folder, part.name);
        let shown = excerpt(&path, 80);
        let other_archive = [".rar", ".7z", ".zst", ".lz", ".lzma"]
            .iter()
            .any(|end| path.to_lowercase().ends_with(end));
        match &part.node {
            TreeNode::Refused(reason) => Err(refused(reason)),
            _ if !stays_inside(&path) => {
                Err(refused(format!("the path {shown} leaves its folder")))
            }
            _ if path.split('/').count() > MOST_DEPTH => {
                Err(refused(format!("{shown} is nested deeper than the limit of {MOST_DEPTH}")))
            }
            _ if path.len() > LONGEST_PATH || part.name.len() > LONGEST_NAME => {
                Err(refused(format!("the path {shown} is too long")))
            }
            TreeNode::Special(what) => self.leave_out(&shown, &format!("it is {what}")),
            TreeNode::Folder(folder) => {
                let children = folder.children().map_err(|error| unread(&path, &error, inside))?;
                self.add_all(&children, Inside { folder: &format!("{path}/"), ..inside })
            }
            TreeNode::File(file) if archive::stem(&part.name).is_some() => {
                self.add_archive(&path, file, inside, alone)
            }
            TreeNode::File(_) if other_archive => {
                self.leave_out(&shown, "only zip and tar.gz, tar.xz or tar.bz2 are opened")
            }
            TreeNode::File(file) => self.add_file(path, file, inside),
        }
    }

    fn leave_out(&mut self, shown: &str, why: &str) -> Result<(), Unreadable> {
        self.left_out.push(format!("{shown} was left out: {why}"));
        Ok(())
    }

    fn make_room(&self) -> Result<(), Unreadable> {
        if self.files.len() + self.opened.len() >= MOST_FILES {
            return Err(refused(format!("there are more files than the limit of {MOST_FILES}")));
        }
        Ok(())
    }

    fn add_file(&mut self, path: String, file: &Stored, inside: Inside) -> Result<(), Unreadable> {
        let shown = excerpt(&path, 80);
        self.make_room()?;
        self.bytes = self.bytes.saturating_add(file.size);
        if self.bytes > MOST_BYTES {
            let limit = size(MOST_BYTES);
            return Err(refused(format!("with {shown}, the files pass the limit of {limit}")));
        }
        let bytes = file.head(file.size + 1).map_err(|error| unread(&path, &error, inside))?;
        if bytes.len() as u64 > file.size {
            return Err(Unreadable::Fault(format!("{shown} grew while it was read")));
        }
        self.files.insert(path, bytes.into());
        Ok(())
    }

    /// An archive that stands `alone` gives way to its files; any other becomes a folder.
    fn add_archive(
        &mut self,
        path: &str,
        file: &Stored,
        inside: Inside,
        alone: bool,
    ) -> Result<(), Unreadable> {
        let shown = excerpt(path, 80);
        let refuse = |why: String| Err(refused(format!("{shown} {why}")));
        if inside.archives == MOST_NESTING {
            return refuse(format!(
                "passes the limit of {MOST_NESTING} archives inside one another"
            ));
        }
        let Allowance { bytes, members } = Allowance::SUBMISSION;
        let root = match archive::open(file, &mut self.allowance) {
            Ok(root) => root,
            Err(Unopened::Unread(error)) => return Err(unread(path, &error, inside)),
            Err(Unopened::TooLarge) => {
                return refuse(format!("takes the archives past the limit of {}", size(bytes)));
            }
            Err(Unopened::TooMany) => {
                return refuse(format!("holds more files and folders than the limit of {members}"));
            }
            Err(Unopened::Damaged(error)) => {
                return self.leave_out(&shown, &format!("it is not a sound archive ({error})"));
            }
        };
        let children = root.children().map_err(|error| unread(path, &error, inside))?;
        let folder = if alone { inside.folder.to_owned() } else { format!("{path}/") };
        if !alone {
            self.make_room()?;
            self.opened.push(folder.clone());
        }
        self.add_all(&children, Inside { folder: &folder, archives: inside.archives + 1 })
    }
}
