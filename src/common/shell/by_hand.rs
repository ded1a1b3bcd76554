//! How a student would build and start a program, from the folder that holds it.

use crate::common::text::visible;

/// A run of one byte this long is written as a count.
pub(super) const LONG_RUN: usize = 40;

#[derive(Clone)]
pub struct ByHand {
    /// A command; empty where there is nothing to build.
    pub build: String,
    /// The words before and after `path` that start it. All are safe to show.
    pub(super) before: Vec<String>,
    pub(super) path: String,
    pub(super) after: Vec<String>,
}

impl ByHand {
    pub fn new(before: &[&str], path: &str, after: &[&str]) -> Self {
        let [before, after] = [before, after].map(|words| words.iter().map(visible).collect());
        Self { build: String::new(), before, path: visible(path), after }
    }

    pub fn executable(path: &str) -> Self {
        Self::new(&[], path, &[])
    }
}

/// For a file that an argument names: not a name that the student may have given one of their own.
pub(super) fn spare_name(name: &str) -> String {
    name.replace(".txt", ".tmp")
}
