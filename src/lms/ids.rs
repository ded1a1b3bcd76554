//! Ids: readable, the same in every download, and distinct.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Submission;
use crate::unpack::archive;

/// Keeps an id short enough to be a file's name in any script.
const LONGEST_SLUG: usize = 40;

/// The words of a name, in lower case.
pub fn words(name: &str) -> Vec<String> {
    let name: String = name.to_lowercase().nfc().filter(|c| !matches!(c, '\'' | '’')).collect();
    let words = name.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// `jane-doe-7301`: the name for people, and the LMS's identifier to tell namesakes apart.
pub fn join(name: &str, identifier: &str) -> String {
    let slug = |text| words(text).join("-").chars().take(LONGEST_SLUG).collect::<String>();
    let id = format!("{}-{}", slug(name), slug(identifier));
    match id.trim_matches('-') {
        "" => "unnamed".to_owned(),
        id => id.to_owned(),
    }
}

/// A file's name without its extension.
pub fn stem(name: &str) -> &str {
    let stem = archive::stem(name).or_else(|| name.rsplit_once('.').map(|(stem, _)| stem));
    stem.filter(|stem| !stem.is_empty()).unwrap_or(name)
}

/// Where ids clash, each falls back on its longer form: `ada.rs` and `ada.py`.
pub fn lengthen_clashes(entries: Vec<(Submission, String)>) -> Vec<Submission> {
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
