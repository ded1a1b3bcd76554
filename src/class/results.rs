//! The results of a run: what `results.json` holds and every report is drawn from.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::assignment::{Letters, Withheld};
use crate::common::language::Language;
use crate::judge::CaseResult;
use crate::lms::{Gradebook, Lms, Student, Unplaced};
use crate::matching::Diagnosis;
use crate::policy::Adjustment;
use crate::sandbox::Layers;
use crate::similarity::SimilarPair;
use crate::toolchain::BuildFailure;

/// The version of the JSON report's shape.
pub const FORMAT: u32 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Results {
    pub format: u32,
    pub assignment: String,
    #[serde(flatten)]
    pub provenance: Provenance,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lms: Option<Lms>,
    /// Set by `grade`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub roll: Option<WholeClass>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub letters: Option<Letters>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub withheld: Option<Withheld>,
    /// For whoever ran the grader; never in a student's feedback file.
    #[serde(default)]
    pub warnings: Vec<String>,
    #[serde(default)]
    pub unplaced: Vec<Unplaced>,
    /// Sorted by id.
    pub submissions: Vec<SubmissionResult>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub similar: Vec<SimilarPair>,
}

/// The class as a whole. Every shard of one run has the same.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WholeClass {
    pub students: usize,
    /// SHA-256 over every id, and what the download and the roster say of each student.
    pub hash: String,
    /// SHA-256 of the policy file's text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub policy_hash: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gradebook: Option<Gradebook>,
}

/// What an appeal needs in order to repeat the run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Provenance {
    /// Where the cases came from: a folder, or `built-in NAME`.
    pub cases_from: String,
    /// SHA-256 over everything in the assignment that can change a mark.
    pub cases_hash: String,
    /// Left out by `check`, whose report students may see.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// Of `matchgrade`, and of each toolchain that was used.
    pub versions: BTreeMap<String, String>,
    pub sandbox: Layers,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// From 1.
    pub index: usize,
    pub of: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Graded,
    BuildFailed,
    NothingToGrade,
    GraderError,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Graded => "graded",
            Self::BuildFailed => "build-failed",
            Self::NothingToGrade => "nothing-to-grade",
            Self::GraderError => "grader-error",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SubmissionResult {
    pub id: String,
    pub status: Status,
    /// Every case passed, and no check or rule took points.
    pub passed: bool,
    /// The final mark: `raw_score` with the adjustments. `None` for a grader error.
    pub score: Option<f64>,
    pub max_score: f64,
    /// The sum of the cases' points.
    pub raw_score: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub adjustments: Vec<Adjustment>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub letter: Option<String>,
    #[serde(default)]
    pub student: Student,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub language: Option<Language>,
    /// SHA-256 over the names and bytes of the files handed in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub submission_hash: Option<String>,
    /// Why the status is not `graded`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub message: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub build: Option<BuildFailure>,
    /// For the student: files passed over, and the like.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// For the instructor: what a person should look at.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<String>,
    /// Empty unless the program was built.
    pub cases: Vec<CaseResult>,
    pub diagnoses: Vec<Diagnosis>,
}

impl SubmissionResult {
    /// The timed case that came nearest to its limit, or went furthest over it.
    pub fn slowest(&self) -> Option<&crate::judge::Timing> {
        let timings = self.cases.iter().filter_map(|case| case.timing.as_deref());
        timings.max_by(|a, b| (a.ratio / a.limit).total_cmp(&(b.ratio / b.limit)))
    }
}
