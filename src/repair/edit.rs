//! A student's source files, and one small change to them.

use std::ops::Range;

use super::idea::Idea;
use crate::assignment::Build;
use crate::common::decode::decode;
use crate::common::files::file_name;
use crate::common::language::Language;
use crate::driver::is_generated;
use crate::program::{Program, is_header, is_test};

/// Of the student's own code together. The files beyond it get no edits.
const MOST_BYTES: usize = 100_000;

pub struct SourceFile {
    /// Among the program's files.
    pub path: String,
    pub text: String,
    /// Lines are numbered through all the files; such a number is a *site*. This is line 0's.
    pub first_site: usize,
    line_starts: Vec<usize>,
}

impl SourceFile {
    pub fn new(path: &str, text: String, first_site: usize) -> Self {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Self { path: path.to_owned(), line_starts: line_starts.collect(), text, first_site }
    }

    /// The files that the student wrote.
    pub fn all(program: &Program, language: Language, build: &Build) -> Vec<Self> {
        let is_c = matches!(language, Language::C | Language::Cpp);
        let is_code = |path: &str| match Language::of_path(path) {
            Some(Language::C | Language::Cpp) => is_c,
            other => other == Some(language) || is_c && is_header(path),
        };
        let mut own: Vec<_> = (program.files.iter())
            .filter(|(path, _)| is_code(path) && !is_generated(path))
            .filter(|(path, _)| !build.files.contains_key(file_name(path)))
            .collect();
        own.sort_by_key(|(path, bytes)| (is_test(path), bytes.len()));
        let (mut files, mut bytes_so_far) = (Vec::<Self>::new(), 0);
        for (path, bytes) in own {
            bytes_so_far += bytes.len();
            if bytes_so_far <= MOST_BYTES {
                files.push(Self::new(path, decode(bytes), files.last().map_or(0, Self::end_site)));
            }
        }
        files
    }

    /// From 1.
    pub fn line(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte)
    }

    pub fn site(&self, byte: usize) -> usize {
        self.first_site + self.line(byte)
    }

    pub fn end_site(&self) -> usize {
        self.first_site + self.line_starts.len() + 1
    }

    /// The bytes of these lines, as far as there are any, without the last line end.
    pub fn lines(&self, first: usize, last: usize) -> Range<usize> {
        let end = self.line_starts.get(last).map_or(self.text.len(), |next| next - 1);
        self.line_starts.get(first.max(1) - 1).map_or(end, |&start| start.min(end))..end
    }
}

#[derive(Debug, Clone)]
pub struct Edit {
    pub file: usize,
    pub span: Range<usize>,
    pub with: String,
    pub idea: Idea,
    /// How unlikely a slip it undoes, from 1 to 12. Taking something away or changing it costs less
    /// than adding something, since an addition can make up for a fault elsewhere.
    pub cost: u8,
    /// `None` if it needs a build of its own.
    pub host: Option<Host>,
}

/// The code around an edit that can be chosen at run time, from among copies of it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Host {
    pub start: usize,
    pub end: usize,
    pub role: EditRole,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum EditRole {
    Statement,
    Condition,
    /// With the cast that gives every copy one type, where Java needs it.
    Value(String),
    /// An expression whose value is not used.
    Effect,
    /// What a Rust `for` goes through.
    Items,
}

impl Edit {
    /// The part `within` of `text`, edited.
    pub fn apply(&self, text: &str, within: Range<usize>) -> String {
        [&text[within.start..self.span.start], &self.with, &text[self.span.end..within.end]]
            .concat()
    }

    /// The same edit, without what it leaves as it was at either end.
    pub fn trimmed(mut self, text: &str) -> Self {
        fn shared(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
            a.zip(b).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
        }
        let old = &text[self.span.clone()];
        let head = shared(old.chars(), self.with.chars());
        let tail = shared(old[head..].chars().rev(), self.with[head..].chars().rev());
        self.span = self.span.start + head..self.span.end - tail;
        self.with = self.with[head..self.with.len() - tail].to_owned();
        self
    }
}
