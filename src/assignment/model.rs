//! An assignment after loading: every default filled in and every byte generated.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::costs::{Cost, Rule};
use crate::common::diagnostic::Place;
use crate::common::files::{Bytes, Files, file_name};
use crate::common::invocation::Invocation;
use crate::common::language::Language;
use crate::matching::{Bug, IoFormat, Method, Protocol, Query, Ranges};

#[derive(Debug, Clone)]
pub struct Assignment {
    pub name: String,
    pub origin: Origin,
    /// The instructor's text of the task, in Markdown.
    pub statement: Option<String>,
    pub protocol: Protocol,
    /// For every method, whether or not it has cases.
    pub formats: Formats,
    /// What `[ranges]` states, and for the rest what the public cases use. Feedback keeps to these.
    pub ranges: Ranges,
    pub stated_ranges: StatedRanges,
    pub seed: u64,
    pub reference: Reference,
    /// The default for cases.
    pub limits: Limits,
    /// A method is given up once its time-outs outnumber its finished runs by this many; 0 never.
    pub skip_after: usize,
    pub speed: Speed,
    pub build: Build,
    /// The instructor's judge of plain cases' output.
    pub checker: Option<OwnSource>,
    pub checks: Checks,
    /// `[marks.bugs]`.
    pub bug_costs: BTreeMap<Bug, Cost>,
    pub rules: Vec<Rule>,
    /// Those with cases, even if this run leaves the cases out.
    pub methods: Vec<Method>,
    pub letters: Option<Letters>,
    /// In a students' kit: the cases that were left out of it.
    pub withheld: Option<Withheld>,
    /// The starter code in each language, by path in the students' kit.
    pub starters: BTreeMap<Language, Files>,
    /// In the order written; never empty.
    pub cases: Vec<Case>,
    /// What may be a mistake in the files, and may not.
    pub warnings: Vec<String>,
}

/// The keys that `[ranges]` gives.
#[derive(Debug, Clone, Default)]
pub struct StatedRanges {
    pub alphabet: Option<Vec<u8>>,
    pub d: Option<RangeInclusive<u64>>,
    pub q: Option<RangeInclusive<u64>>,
    pub empty_text: Option<bool>,
    pub long_pattern: Option<bool>,
    pub longest_text: Option<usize>,
    pub longest_pattern: Option<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Origin {
    BuiltIn(String),
    Folder(PathBuf),
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(name) => write!(f, "built-in {name}"),
            Self::Folder(folder) => write!(f, "{}", folder.display()),
        }
    }
}

#[derive(Debug, Clone)]
pub enum Reference {
    /// A program of the reference crate, by name.
    BuiltIn(String),
    Own(OwnSource),
    /// Every case is a plain one that states its output, and none is timed.
    None,
}

/// A program of the instructor's: one file, or a folder's files.
#[derive(Debug, Clone)]
pub struct OwnSource {
    pub files: Files,
    /// Where the assignment names it.
    pub place: Place,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    /// CPU time.
    pub time: Duration,
    pub wall: Duration,
    pub memory: u64,
    pub output: u64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Speed {
    pub factor: f64,
    pub factors: BTreeMap<Language, f64>,
    pub meter: Meter,
    pub partial: Option<Partial>,
}

impl Speed {
    /// The most times the reference that earns full marks. An executable has no language.
    pub fn factor_for(&self, language: Option<Language>) -> f64 {
        language.and_then(|language| self.factors.get(&language)).copied().unwrap_or(self.factor)
    }
}

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Meter {
    #[default]
    Cpu,
    Instructions,
}

/// Credit for a program between `Speed::factor` and a second factor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Partial {
    /// Larger than `Speed::factor`. A language with its own factor has this one scaled to match.
    pub factor: f64,
    /// The share of the case's points, from 0 to 1.
    pub credit: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Build {
    /// The instructor's files, by file name. They replace a student's of the same name.
    pub files: Files,
    /// Patterns with `*` and `?` for student files that stay out of the build.
    pub ignore: Vec<String>,
    pub flags: BTreeMap<Language, Vec<String>>,
    /// The CPU time of one build, if not the toolchain's default.
    pub time: Option<Duration>,
    /// Likewise its memory.
    pub memory: Option<u64>,
    /// What may be handed in, if not anything.
    pub languages: Option<Vec<Language>>,
    pub calls: Option<super::Calls>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Checks {
    /// A method's algorithm must be the one that ran.
    pub algorithm: bool,
    /// In C and C++, reading or writing outside an object fails the case.
    pub memory: bool,
}

/// A letter scale, highest step first. A mark earns the first step that it reaches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Letters {
    pub by: LetterBasis,
    pub steps: Vec<(String, f64)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum LetterBasis {
    Percent,
    /// The number of groups passed. A case outside any group is a group of its own.
    Groups,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Withheld {
    pub cases: usize,
    pub points: f64,
}

/// One run of a submission: a `[[case]]` table gives one of these for each method.
#[derive(Debug, Clone)]
pub struct Case {
    /// `METHOD/NAME`, or a plain case's name.
    pub id: Arc<str>,
    /// The method's name; for a plain case, the `method` label that it was given, if any.
    pub method: Option<Arc<str>>,
    /// After weights.
    pub points: f64,
    pub hidden: bool,
    pub timed: bool,
    /// The id of its all-or-nothing group: `METHOD/GROUP`, or `GROUP` without a method.
    pub group: Option<Arc<str>>,
    pub limits: Limits,
    pub invocation: Invocation,
    pub task: Task,
    pub place: Place,
}

impl Case {
    /// Its id without the method. The runs of one `[[case]]` share it.
    pub fn name(&self) -> &str {
        file_name(&self.id)
    }

    /// `None` for a plain case with no label, or one of its own.
    pub fn known_method(&self) -> Option<Method> {
        Method::named(self.method.as_deref()?)
    }

    pub fn search(&self) -> Option<&Search> {
        match &self.task {
            Task::Search(search) => Some(search),
            Task::Plain(_) => None,
        }
    }

    pub fn plain(&self) -> Option<&Plain> {
        match &self.task {
            Task::Search(_) => None,
            Task::Plain(plain) => Some(plain),
        }
    }
}

/// How a case's output is judged.
#[derive(Debug, Clone)]
pub enum Task {
    Search(Search),
    Plain(Plain),
}

/// A text and a pattern, whose answer the oracle knows.
#[derive(Debug, Clone)]
pub struct Search {
    pub format: Arc<IoFormat>,
    pub query: Query,
    /// The case's `expect`, as a matcher would print it in bare numbers, without a witness.
    pub expect: Option<String>,
}

#[derive(Debug, Clone)]
pub struct Plain {
    /// Without it, the reference's output is expected.
    pub stdout: Option<Bytes>,
    pub compare: Comparison,
    /// `None` takes any.
    pub exit_code: Option<u8>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Comparison {
    pub mode: CompareMode,
    pub ignore_case: bool,
    /// With `tokens`: each of these bytes is a token of its own, so space around it is free.
    pub punctuation: Vec<u8>,
    /// With `tokens`: a number may be off by this much.
    pub absolute_tolerance: Option<f64>,
    /// Or by this share of the expected one.
    pub relative_tolerance: Option<f64>,
}

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum CompareMode {
    #[default]
    Tokens,
    Lines,
    Exact,
    Contains,
    Regex,
}

pub type Formats = BTreeMap<Method, Arc<IoFormat>>;
