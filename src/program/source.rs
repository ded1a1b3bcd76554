//! One source file: whether a program can start in it, and which other files it uses.

use std::collections::BTreeSet;
use std::ops::Range;

use super::path::is_header;
use crate::common::files::{Bytes, folder};
use crate::common::language::Language;

#[derive(Debug, Clone)]
pub struct Source {
    pub path: String,
    pub language: Language,
    /// The instructor's rather than the student's.
    pub given: bool,
    pub outline: Outline,
}

#[derive(Debug, Clone, Default)]
pub struct Outline {
    pub main: Main,
    /// The names by which other files refer to this one.
    pub provides: BTreeSet<String>,
    /// Names that may refer to other files.
    pub uses: BTreeSet<String>,
    /// Files that it cannot do without, as it spells them.
    pub requires: Vec<String>,
    /// Its functions, in C and C++.
    pub defines: Vec<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Main {
    #[default]
    Absent,
    /// Something that may or may not start a program, such as a `main` under `#ifdef`.
    Perhaps,
    Present,
}

impl Source {
    pub fn is_header(&self) -> bool {
        is_header(&self.path)
    }

    /// Whether it can be part of a program in `language`.
    pub fn goes_with(&self, language: Language) -> bool {
        match (self.language, language) {
            (Language::C, Language::Cpp) => true,
            (Language::Cpp, Language::C) => self.is_header(),
            (own, language) => own == language,
        }
    }

    pub fn provides(&self, name: &str) -> bool {
        self.outline.provides.contains(name)
    }

    pub fn uses(&self, other: &Self) -> bool {
        (other.goes_with(self.language) || self.goes_with(other.language))
            && !other.outline.provides.is_disjoint(&self.outline.uses)
    }
}

/// `entry`, then every file that it uses, however indirectly. Of several files that go by one
/// name, those in the user's own folder hide the others.
pub fn reached(sources: &[Source], entry: &Source) -> Vec<String> {
    let mut found = vec![entry];
    let mut seen = BTreeSet::from([&entry.path]);
    let mut next = 0;
    while let Some(&user) = found.get(next) {
        let (near, far): (Vec<_>, Vec<_>) = (sources.iter().filter(|other| user.uses(other)))
            .partition(|other| folder(&other.path) == folder(&user.path));
        let taken: BTreeSet<_> = near.iter().flat_map(|near| &near.outline.provides).collect();
        let unhidden =
            |far: &&Source| !far.outline.provides.iter().any(|name| taken.contains(name));
        let used = near.iter().copied().chain(far.into_iter().filter(unhidden));
        found.extend(used.filter(|used| seen.insert(&used.path)));
        next += 1;
    }
    found.into_iter().map(|source| source.path.clone()).collect()
}

/// `text` with `span` replaced.
pub fn splice(text: &str, span: Range<usize>, with: &str) -> Bytes {
    [&text[..span.start], with, &text[span.end..]].concat().into_bytes().into()
}
