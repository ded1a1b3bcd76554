//! What several reports say of a submission or a class.

use std::collections::{BTreeSet, HashMap};

use crate::class::{Results, SubmissionResult};
use crate::judge::{CaseResult, Timing, Verdict};
use crate::lms::LeftOut;
use crate::matching::Bug;

pub fn cases_passed(one: &SubmissionResult) -> usize {
    one.cases.iter().filter(|case| case.verdict == Verdict::Passed).count()
}

pub fn named_bugs(one: &SubmissionResult) -> impl Iterator<Item = Bug> {
    one.diagnoses.iter().map(|found| found.bug).filter(|&bug| bug != Bug::Unknown)
}

pub fn bug_names(one: &SubmissionResult) -> BTreeSet<&'static str> {
    named_bugs(one).map(Bug::name).collect()
}

/// The marks that there are, lowest first, and their median.
pub fn marks(class: &[SubmissionResult]) -> (Vec<f64>, Option<f64>) {
    let mut marks: Vec<f64> = class.iter().filter_map(|one| one.score).collect();
    marks.sort_by(f64::total_cmp);
    let median =
        marks.get(marks.len() / 2).map(|upper| upper.midpoint(marks[(marks.len() - 1) / 2]));
    (marks, median)
}

/// `1.3×`, or `>20.0×` for a lower bound.
pub fn times(timing: &Timing) -> String {
    format!("{}{:.1}×", if timing.stopped { ">" } else { "" }, timing.ratio)
}

/// The cases of each method, with the methods in the order of their first cases.
pub fn by_method<'a>(
    cases: impl Iterator<Item = &'a CaseResult>,
) -> Vec<(Option<&'a str>, Vec<&'a CaseResult>)> {
    let mut methods: Vec<(Option<&str>, Vec<&CaseResult>)> = Vec::new();
    for case in cases {
        match methods.iter_mut().find(|(method, _)| *method == case.method()) {
            Some((_, cases)) => cases.push(case),
            None => methods.push((case.method(), vec![case])),
        }
    }
    methods
}

/// Each flag once, with the places of the submissions that have it. Who is left out of the import
/// file is for the preview to say.
pub fn flags(class: &[SubmissionResult]) -> Vec<(&str, Vec<usize>)> {
    let (mut flags, mut places) = (Vec::new(), HashMap::new());
    for (student, one) in class.iter().enumerate() {
        for flag in one.flags.iter().filter(|flag| !flag.starts_with(LeftOut::FLAG)) {
            let place = *places.entry(flag).or_insert_with(|| {
                flags.push((flag.as_str(), Vec::new()));
                flags.len() - 1
            });
            flags[place].1.push(student);
        }
    }
    flags
}

/// The sandbox's layers, or `none`.
pub fn layers(results: &Results, none: &str) -> String {
    let held = &results.provenance.sandbox.held;
    if held.is_empty() { none.to_owned() } else { held.join(", ") }
}
