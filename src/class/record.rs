//! What the cache knows about one program.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::common::digest::Digest;
use crate::inspection::Inspection;
use crate::judge::{Cache, Excuse, Finding, Prepared, Suite, Verdict};
use crate::matching::Diagnosis;

/// Findings on cases that the assignment does not have now are kept up to this number.
const MOST_SPARE_FINDINGS: usize = 2000;
/// Sets of failures whose diagnoses are kept.
const MOST_DIAGNOSED: usize = 32;

#[derive(Default, Serialize, Deserialize)]
pub struct Record {
    /// By the case's key.
    findings: BTreeMap<String, Finding>,
    /// By the key of the failures that they explain.
    diagnoses: BTreeMap<String, Vec<Diagnosis>>,
    /// By the key of the plea.
    #[serde(default)]
    excuses: BTreeMap<String, Vec<Excuse>>,
    /// By the key of what was asked.
    #[serde(default)]
    inspections: BTreeMap<String, Inspection>,
    /// By the case's key: whether the program ended in a brief run.
    #[serde(default)]
    quick: BTreeMap<String, bool>,
    /// The compiler's.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// How a verdict was seen to change from run to run.
    #[serde(default)]
    pub luck: Option<String>,
}

impl Record {
    pub fn load(cache: &Cache, program: Digest) -> Self {
        cache.get(program).and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default()
    }

    pub fn save(&self, cache: &Cache, program: Digest) {
        if let Ok(json) = serde_json::to_vec(self) {
            cache.put(program, &json);
        }
    }

    pub fn finding(&self, case: &Prepared<'_>) -> Option<Finding> {
        self.findings.get(&case.key.to_string()).cloned()
    }

    pub fn is_quick(&self, case: &Prepared<'_>) -> Option<bool> {
        self.quick.get(&case.key.to_string()).copied()
    }

    pub fn keep_is_quick(&mut self, case: &Prepared<'_>, is_quick: bool) {
        self.quick.insert(case.key.to_string(), is_quick);
    }

    /// Keeps `findings`, which are in the suite's order. A grader's fault is never kept, and a skip
    /// follows from the other findings.
    pub fn keep_findings(&mut self, suite: &Suite<'_>, findings: &[Finding]) {
        if self.findings.len() > findings.len() + MOST_SPARE_FINDINGS {
            self.findings.clear();
            self.quick.clear();
        }
        for (case, finding) in suite.cases.iter().zip(findings) {
            if !matches!(finding.verdict, Verdict::GraderError | Verdict::Skipped) {
                self.findings.insert(case.key.to_string(), finding.clone());
            }
        }
    }

    pub fn diagnoses(&self, failures: Digest) -> Option<Vec<Diagnosis>> {
        self.diagnoses.get(&failures.to_string()).cloned()
    }

    pub fn excuses(&self, plea: Digest) -> Option<Vec<Excuse>> {
        self.excuses.get(&plea.to_string()).cloned()
    }

    pub fn keep_excuses(&mut self, plea: Digest, excuses: &[Excuse]) {
        if self.excuses.len() >= MOST_DIAGNOSED {
            self.excuses.clear();
        }
        self.excuses.insert(plea.to_string(), excuses.to_vec());
    }

    pub fn inspection(&self, key: Digest) -> Option<Inspection> {
        self.inspections.get(&key.to_string()).cloned()
    }

    pub fn keep_inspection(&mut self, key: Digest, inspection: &Inspection) {
        if self.inspections.len() >= MOST_DIAGNOSED {
            self.inspections.clear();
        }
        self.inspections.insert(key.to_string(), inspection.clone());
    }

    pub fn keep_diagnoses(&mut self, failures: Digest, diagnoses: &[Diagnosis]) {
        if self.diagnoses.len() >= MOST_DIAGNOSED {
            self.diagnoses.clear();
        }
        self.diagnoses.insert(failures.to_string(), diagnoses.to_vec());
    }
}
