//! A class, sorted into one submission for each student.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::submission::Submission;
use super::systems::Lms;
use crate::unpack::{Named, TreeNode};

pub struct Download {
    pub lms: Option<Lms>,
    /// Sorted by id; ids are distinct.
    pub entries: Vec<Submission>,
    pub unplaced: Vec<Unplaced>,
    /// For the instructor, about the class as a whole.
    pub warnings: Vec<String>,
}

impl Download {
    pub(super) fn new(
        lms: Option<Lms>,
        mut entries: Vec<Submission>,
        unplaced: Vec<Unplaced>,
    ) -> Self {
        make_distinct(&mut entries);
        Self { lms, entries, unplaced, warnings: Vec::new() }
    }
}

/// A file that belongs to no student.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unplaced {
    pub file: String,
    pub reason: String,
}

impl Unplaced {
    pub(super) fn new(item: &Named, reason: &str) -> Self {
        let reason = if let TreeNode::Refused(own) = &item.node { own } else { reason };
        Self { file: item.name.clone(), reason: reason.to_owned() }
    }
}

/// Numbers the later of any entries that still share an id, and sorts them all.
pub fn make_distinct(entries: &mut [Submission]) {
    let mut taken: HashSet<String> = entries.iter().map(|entry| entry.id.clone()).collect();
    let mut seen = HashSet::new();
    for entry in entries.iter_mut().filter(|entry| !seen.insert(entry.id.clone())) {
        let numbered =
            (2..).map(|n| format!("{}~{n}", entry.id)).find(|id| taken.insert(id.clone()));
        entry.id = numbered.unwrap_or_default();
    }
    entries.sort_by(|a, b| a.id.cmp(&b.id));
}
