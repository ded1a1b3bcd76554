//! What `[checks] memory` does to a submission's result.

use super::charges::Charge;
use super::marks::case_results;
use super::results::SubmissionResult;
use crate::judge::{Finding, MemoryCheck, MemoryChecker, Suite};
use crate::matching::{Bug, Method};

/// Fails the cases in which the program strays outside an object, and prices that if the assignment does.
pub fn charges(
    suite: &Suite<'_>,
    checker: &MemoryChecker<'_>,
    lanes: usize,
    findings: &mut [Finding],
    result: &mut SubmissionResult,
) -> Vec<Charge> {
    let check = MemoryCheck::of(checker, findings, lanes).unwrap_or_else(|why| {
        let remark = format!("the memory check was not made: {why}");
        result.notes.push(remark.clone());
        result.flags.push(remark);
        MemoryCheck::default()
    });
    let (cases, failed) = (&suite.assignment.cases, check.fail(suite, findings));
    if !failed.is_empty() {
        result.cases = case_results(cases, findings.to_vec());
    }
    result.notes.extend(check.note(suite));
    result.flags.extend(check.flag(suite));
    result.diagnoses.extend(check.diagnoses);
    let bug = Bug::OutOfBounds;
    let charge = |method: Method| {
        let cost = *suite.assignment.bug_costs.get(&bug)?;
        let mut excuses = failed.clone();
        excuses.retain(|&(place, _)| cases[place].method.as_deref() == Some(method.name()));
        (!excuses.is_empty()).then(|| Charge::for_bug(bug, method, cost, excuses))
    };
    Method::all().filter_map(charge).collect()
}
