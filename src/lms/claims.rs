//! Finds which LMS wrote a download, and gathers each student's latest attempt.

use std::collections::{BTreeMap, BTreeSet};
use std::iter;

use super::conventions::{Claim, Role};
use super::download::{Download, Unplaced};
use super::plain;
use super::submission::Submission;
use super::systems::{ALL, Lms};
use crate::common::text::{count, excerpt};
use crate::unpack::{Directory, Named, TreeNode, archive};

/// Sorts the items of an LMS download; `None` if they are not one.
pub fn sort(items: &[Named]) -> Option<Download> {
    let absent = Named { name: String::new(), node: TreeNode::Folder(Directory::empty()) };
    let mut systems = ALL.to_vec();
    systems.sort_by_key(|lms| lms.ambiguous_names);
    systems.into_iter().find_map(|lms| {
        let (mut claimed, mut strays) = (Vec::new(), Vec::new());
        for (item, claim) in items.iter().chain(iter::repeat(&absent)).zip((lms.claims)(items)) {
            match claim {
                Some(claim) if !matches!(item.node, TreeNode::Refused(_)) => {
                    claimed.push((claim, item))
                }
                _ if lms.own_file == Some(&item.name) => {}
                _ => strays.push(item),
            }
        }
        // One oddly named student does not make a plain class a download, and a data file
        // such as `case_1_2_in.txt` looks like one of Canvas's.
        let rivals = strays.iter().filter(|item| plain::could_be_program(item)).count();
        let programs = claimed.iter().filter(|(_, item)| plain::could_be_program(item)).count();
        let outnumber = match lms.ambiguous_names {
            true if programs + rivals == 0 => claimed.len() >= strays.len(),
            true => programs > rivals,
            false => claimed.len() >= rivals,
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
    let reason = format!("{} does not name a student's file this way", lms.title);
    let unplaced = strays.iter().map(|item| Unplaced::new(item, &reason)).collect();
    let mut download = Download::new(Some(lms), entries, unplaced);
    if lms.ambiguous_names && download.entries.len() == 1 && programs > 1 {
        download.warnings.push(format!(
            "these {programs} files were read as one student's, from {}; if each is a student, give --layout plain", lms.title
        ));
    }
    download
}

/// The sources at the top of these attempts.
fn source_names(claims: &[(Claim, &Named)]) -> BTreeSet<String> {
    let names = claims.iter().flat_map(|(claim, item)| match (&claim.role, &item.node) {
        (Role::Part(name), _) => vec![name.clone()],
        // A folder that cannot be listed is reported when it is gathered.
        (Role::Whole, TreeNode::Folder(folder)) => {
            folder.children().unwrap_or_default().into_iter().map(|child| child.name).collect()
        }
        _ => Vec::new(),
    });
    names.filter(|name| plain::is_source_name(name)).collect()
}

fn latest_attempt(lms: Lms, mut claims: Vec<(Claim, &Named)>) -> Option<Submission> {
    claims.sort_by_key(|(claim, _)| (claim.student.submitted, claim.rank));
    let (newest, _) = claims.last()?;
    let mut entry = Submission::new(newest.id.clone(), newest.student.clone());
    entry.restore_names = lms.restore_names;
    let (latest, mut earlier): (Vec<_>, Vec<_>) = claims
        .into_iter()
        .partition(|(claim, _)| claim.student.submitted == entry.student.submitted);
    let has_program =
        |claims: &[(Claim, &Named)]| claims.iter().any(|(_, item)| plain::could_be_program(item));
    if has_program(&earlier) && !has_program(&latest) {
        let flag = "the latest attempt holds no source file, but an earlier one does";
        entry.flags.push(flag.to_owned());
    }
    let taken = source_names(&latest);
    let dropped = Vec::from_iter(source_names(&earlier).difference(&taken).cloned());
    if entry.flags.is_empty() && !dropped.is_empty() {
        entry.flag_on_failure = Some(format!(
            "only the latest upload was graded, and it lacks {} of an earlier one; if they are one program, put them in one attempt and grade again",
            excerpt(dropped.join(", "), 120)
        ));
    }
    // Feedback may be shown under the name of one of the files, and a source's suits it best.
    let named = latest.iter().filter_map(|(claim, _)| claim.student.feedback_name.as_ref());
    entry.student.feedback_name = named
        .max_by_key(|name| (plain::is_source_name(name), archive::stem(name).is_none()))
        .cloned();
    earlier.dedup_by_key(|(claim, _)| claim.student.submitted);
    if let (Some(time), Some((first, _))) = (entry.student.submitted, earlier.first()) {
        entry.student.first_submitted = first.student.submitted;
        let others = count(earlier.len(), "earlier attempt");
        let note = format!("the latest attempt ({time}) was taken, and {others} passed over");
        entry.notes.push(note);
    }
    for (claim, item) in latest {
        match claim.role {
            Role::Part(name) => entry.parts.push(Named { name, node: item.node.clone() }),
            Role::Whole => entry.add_whole(item.clone()),
            Role::Typed => {
                let note =
                    format!("what was typed into {} is not graded: hand in a file", lms.title);
                entry.notes.push(note);
            }
            Role::Receipt => {}
            Role::Lost => entry.lost = true,
        }
    }
    Some(entry)
}
