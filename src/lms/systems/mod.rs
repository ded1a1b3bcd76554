//! Each LMS's way of naming the files in a download.

mod blackboard;
mod brightspace;
mod canvas;
mod gradescope;
mod moodle;
pub mod names;
#[cfg(test)]
mod names_tests;

use std::collections::BTreeMap;
use std::iter;

use serde::{Deserialize, Serialize};

use super::{Download, Student, Submission, Unplaced, plain};
use crate::common::decode::decode;
use crate::common::text::count;
use crate::unpack::{Content, Directory, Named};

pub use canvas::restore_names;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Lms {
    Canvas,
    Moodle,
    Blackboard,
    Brightspace,
    Gradescope,
}

impl Lms {
    /// Canvas comes last, since its names have no word to know them by.
    const ALL: [Self; 5] =
        [Self::Gradescope, Self::Moodle, Self::Blackboard, Self::Brightspace, Self::Canvas];

    pub fn title(self) -> &'static str {
        match self {
            Self::Canvas => "Canvas",
            Self::Moodle => "Moodle",
            Self::Blackboard => "Blackboard",
            Self::Brightspace => "Brightspace",
            Self::Gradescope => "Gradescope",
        }
    }

    /// For each item in turn, whose it is if this LMS wrote it. After those come the submissions
    /// that the LMS lists, and that no item holds.
    fn claims(self, items: &[Named]) -> Vec<Option<Claim>> {
        match self {
            Self::Canvas => canvas::claims(items),
            Self::Moodle => items.iter().map(moodle::claim).collect(),
            Self::Blackboard => blackboard::claims(items),
            Self::Brightspace => brightspace::claims(items),
            Self::Gradescope => gradescope::claims(items),
        }
    }

    /// The LMS's own files at the top of a download.
    fn wrote(self, name: &str) -> bool {
        match self {
            Self::Brightspace => name == "index.html",
            Self::Gradescope => name == gradescope::METADATA,
            Self::Canvas | Self::Moodle | Self::Blackboard => false,
        }
    }
}

/// What an item at the top of a download is, and whose.
struct Claim {
    /// The same for all the items of one student.
    owner: String,
    id: String,
    /// Its time tells one attempt from another.
    student: Student,
    /// The order of the files in an attempt.
    rank: u64,
    share: Share,
}

enum Share {
    /// One file or folder of the submission, under this name.
    Part(String),
    /// The folder of the submission.
    Whole,
    /// Text typed into the LMS, which is no program.
    Typed,
    /// The LMS's record of the attempt.
    Receipt,
    /// Its files are not in the download.
    Lost,
}

/// Sorts the items of an LMS download; `None` if they are not one.
pub fn sort(items: &[Named]) -> Option<Download> {
    let absent = Named { name: String::new(), node: Content::Folder(Directory::empty()) };
    Lms::ALL.into_iter().find_map(|lms| {
        let (mut claimed, mut strays) = (Vec::new(), Vec::new());
        for (item, claim) in items.iter().chain(iter::repeat(&absent)).zip(lms.claims(items)) {
            match claim {
                Some(claim) if !matches!(item.node, Content::Refused(_)) => {
                    claimed.push((claim, item))
                }
                _ if lms.wrote(&item.name) => {}
                _ => strays.push(item),
            }
        }
        // One oddly named student does not make a plain class a download, and a data file
        // such as `case_1_2_in.txt` looks like one of Canvas's.
        let rivals = strays.iter().filter(|item| plain::could_be_program(item)).count();
        let programs = claimed.iter().filter(|(_, item)| plain::could_be_program(item)).count();
        let outnumber = match lms {
            Lms::Canvas if programs + rivals == 0 => claimed.len() >= strays.len(),
            Lms::Canvas => programs > rivals,
            _ => claimed.len() >= rivals,
        };
        (outnumber && !claimed.is_empty()).then(|| assemble(lms, claimed, &strays))
    })
}

fn assemble(lms: Lms, claimed: Vec<(Claim, &Named)>, strays: &[&Named]) -> Download {
    let programs = claimed.iter().filter(|(_, item)| plain::could_be_program(item)).count();
    let mut by_owner: BTreeMap<String, Vec<(Claim, &Named)>> = BTreeMap::new();
    for (claim, item) in claimed {
        by_owner.entry(claim.owner.clone()).or_default().push((claim, item));
    }
    let entries = by_owner.into_values().filter_map(|claims| latest_attempt(lms, claims)).collect();
    let reason = format!("{} does not name a student's file this way", lms.title());
    let unplaced = strays.iter().map(|item| Unplaced::new(item, &reason)).collect();
    let mut download = Download::new(Some(lms), entries, unplaced);
    if lms == Lms::Canvas && download.entries.len() == 1 && programs > 1 {
        download.warnings.push(format!(
            "these {programs} files were read as one student's, from Canvas; if each is a student, give --layout plain"
        ));
    }
    download
}

fn latest_attempt(lms: Lms, mut claims: Vec<(Claim, &Named)>) -> Option<Submission> {
    claims.sort_by_key(|(claim, _)| (claim.student.submitted, claim.rank));
    let (newest, _) = claims.last()?;
    let mut entry = Submission::new(newest.id.clone(), newest.student.clone());
    entry.renumbered = lms == Lms::Canvas;
    let (latest, mut earlier): (Vec<_>, Vec<_>) = claims
        .into_iter()
        .partition(|(claim, _)| claim.student.submitted == entry.student.submitted);
    let has_program =
        |claims: &[(Claim, &Named)]| claims.iter().any(|(_, item)| plain::could_be_program(item));
    if has_program(&earlier) && !has_program(&latest) {
        entry
            .flags
            .push("the latest attempt holds no source file, but an earlier one does".to_owned());
    }
    earlier.dedup_by_key(|(claim, _)| claim.student.submitted);
    if let (Some(time), Some((first, _))) = (entry.student.submitted, earlier.first()) {
        entry.student.first_submitted = first.student.submitted;
        let others = count(earlier.len(), "earlier attempt");
        entry
            .notes
            .push(format!("the latest attempt ({time}) was taken, and {others} passed over"));
    }
    for (claim, item) in latest {
        match claim.share {
            Share::Part(name) => entry.parts.push(Named { name, node: item.node.clone() }),
            Share::Whole => entry.add_whole(item.clone()),
            Share::Typed => {
                let lms = lms.title();
                entry
                    .notes
                    .push(format!("what was typed into {lms} is not graded: hand in a file"));
            }
            Share::Receipt => {}
            Share::Lost => entry.lost = true,
        }
    }
    Some(entry)
}

/// The text of one of the LMS's own files, if it is no longer than `most` bytes.
fn text_of(item: &Named, most: u64) -> Option<String> {
    let Content::File(file) = &item.node else { return None };
    let bytes = (file.size <= most).then(|| file.head(most).ok())??;
    Some(decode(&bytes))
}
