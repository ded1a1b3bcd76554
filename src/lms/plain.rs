//! A class in which each file or folder is one student, such as a folder of git clones.

use std::collections::HashMap;

use super::download::{Download, Unplaced};
use super::ids;
use super::student::Student;
use super::submission::Submission;
use crate::common::language::Language;
use crate::unpack::{Directory, Named, TreeNode, archive};

/// Whether this, at the top of a class, is the instructor's or a tool's rather than a student's.
pub fn is_course_file(item: &Named) -> bool {
    let name = item.name.to_lowercase();
    match item.node {
        TreeNode::Refused(_) => false,
        TreeNode::Folder(_) => matches!(name.as_str(), ".github" | ".gitlab"),
        _ if could_be_program(item) => false,
        _ => {
            name.starts_with('.')
                || matches!(name.as_str(), "expected.toml" | "policy.toml")
                || ids::stem(&name) == "readme"
        }
    }
}

/// Whether this is a folder, a source file or an archive.
pub fn could_be_program(item: &Named) -> bool {
    match item.node {
        TreeNode::Folder(_) => true,
        TreeNode::File(_) => {
            Language::of_path(&item.name).is_some() || archive::stem(&item.name).is_some()
        }
        TreeNode::Special(_) | TreeNode::Refused(_) => false,
    }
}

/// Whether a file of this name may hold a program, or a part of one.
pub fn is_source_name(name: &str) -> bool {
    Language::of_path(name).is_some()
        || archive::stem(name).is_some()
        || [".h", ".hpp", ".sh"].iter().any(|end| name.to_lowercase().ends_with(end))
}

/// Whether the one folder in an archive holds a class, rather than one student's program.
pub fn holds_a_class(folder: &Directory, children: &[Named]) -> bool {
    let of_a_project = |item: &Named| {
        let name = item.name.to_lowercase();
        matches!(ids::stem(&name), "cargo" | "makefile" | "cmakelists" | "src" | "main" | "matcher")
            || name.ends_with(".h")
            || name.ends_with(".hpp")
    };
    children.iter().filter(|item| could_be_program(item)).count() > 1
        && !children.iter().any(of_a_project)
        && !folder.holds(".git")
}

pub fn entry(item: Named) -> Submission {
    let id = match item.node {
        TreeNode::Folder(_) => &item.name,
        _ => ids::stem(&item.name),
    };
    let mut entry = Submission::new(id.to_owned(), Student::default());
    entry.add_whole(item);
    entry
}

pub fn sort(items: Vec<Named>, beside: Vec<Unplaced>) -> Download {
    let (mut entries, mut unplaced) = (Vec::new(), Vec::new());
    for item in items {
        if matches!(item.node, TreeNode::Refused(_)) || item.name.starts_with('.') {
            unplaced.push(Unplaced::new(&item, "its name starts with a dot"));
        } else {
            let name = item.name.clone();
            entries.push((entry(item), name));
        }
    }
    Download::new(None, lengthen_clashes(entries), [unplaced, beside].concat())
}

/// Where ids clash, each falls back on its longer form: `ada.rs` and `ada.py`.
fn lengthen_clashes(entries: Vec<(Submission, String)>) -> Vec<Submission> {
    let mut uses = HashMap::new();
    for (entry, _) in &entries {
        *uses.entry(entry.id.clone()).or_insert(0) += 1;
    }
    let settle = |(entry, longer): (Submission, String)| match uses[&entry.id] {
        1 => entry,
        _ => Submission { id: longer, ..entry },
    };
    entries.into_iter().map(settle).collect()
}
