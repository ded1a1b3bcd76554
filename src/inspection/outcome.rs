//! What an inspection finds, and how it quotes the source.

use serde::{Deserialize, Serialize};

use crate::judge::Judge;
use crate::matching::{Diagnosis, Method};
use crate::reading::{Drag, Quote, Rolling};

/// How many lines a remark quotes.
pub const MOST_QUOTES: usize = 3;

/// It carries no points, so the cache keeps it when they change.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Inspection {
    /// For the instructor.
    pub flags: Vec<String>,
    /// For the student.
    pub notes: Vec<String>,
    /// If it is proven that `numeric` does not hash.
    pub no_hash: Option<Diagnosis>,
    /// Whether the code of `numeric` has a rolling update, if it was read.
    pub rolling: Option<Rolling>,
    /// Whether that code surely has no hash of any kind.
    pub lacks_hash: bool,
    pub drag: Option<Drag>,
    pub breaches: Vec<Breach>,
}

/// A rule that a method breaks, or may.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Breach {
    /// Its place among the assignment's rules.
    pub rule: usize,
    /// `None` for the cases that have no method.
    pub method: Option<Method>,
    /// What is used, and where.
    pub what: String,
    /// If not, the lines may be another method's.
    pub is_sure: bool,
}

/// Builds the program when a run is needed.
pub type LazyJudge<'a> = dyn Fn() -> Option<Judge<'a>> + 'a;

pub fn quoted(lines: &[Quote]) -> String {
    let mut shown: Vec<_> = lines.iter().take(MOST_QUOTES).map(Quote::to_string).collect();
    shown
        .extend((lines.len() > MOST_QUOTES).then(|| format!("{} more", lines.len() - MOST_QUOTES)));
    shown.join(" | ")
}
