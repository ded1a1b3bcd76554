//! Takes sources and returns the pairs that look copied.
//!
//! `tokens` reads a program's syntax tree, less what `idle` finds to have no effect, and `runs` and
//! `document` make fingerprints of it. `index` finds who shares them, `rarity` says what sharing each
//! is worth, `score` rates a pair, `ranking` picks the pairs and `passages` finds their lines.

mod corpus;
mod document;
mod idle;
mod index;
mod passages;
mod ranking;
mod rarity;
mod runs;
mod score;
mod tokens;
mod vocabulary;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use corpus::{AuthorCode, Corpus};
pub use ranking::compare;
#[cfg(fuzzing)]
pub use {tokens::read, vocabulary::VOCABULARIES};

/// Pairs below this are not listed unless asked for.
pub const DEFAULT_MINIMUM: f64 = 0.6;
/// Stands in a pair where a student's id would.
pub const REFERENCE: &str = "(reference)";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SimilarPair {
    pub a: String,
    pub b: String,
    /// From 0 to 1.
    pub similarity: f64,
    /// In the order of `a`'s files.
    #[serde(default)]
    pub passages: Vec<Passage>,
}

/// Lines of each program that match.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Passage {
    pub a: Lines,
    pub b: Lines,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Lines {
    pub file: String,
    /// From 1.
    pub first_line: usize,
    pub last_line: usize,
    /// The whole file, for pages that show the lines. It stays out of JSON reports.
    #[serde(skip)]
    pub source: Arc<str>,
}

#[derive(Serialize)]
pub struct SimilarityReport {
    /// Best first.
    pub pairs: Vec<SimilarPair>,
    /// How many submissions had source code.
    pub compared: usize,
    /// Why the list may lack pairs that are in the class.
    pub warnings: Vec<String>,
    /// What could not be compared, and why.
    pub notes: Vec<String>,
}
