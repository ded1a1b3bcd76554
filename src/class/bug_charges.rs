//! What `[marks.bugs]` charges for the bugs that were named by probing.

use super::SubmissionResult;
use super::charges::Charge;
use super::remembered::Remembered;
use crate::assignment::Assignment;
use crate::judge::{CaseResult, Finding, Plea, Verdict};
use crate::matching::{Bug, Method};
use crate::sandbox::Fault;

/// `result` has its cases and its diagnoses.
pub fn charges(
    assignment: &Assignment,
    judge: &Remembered<'_>,
    findings: &[Finding],
    result: &SubmissionResult,
) -> Result<Vec<(Bug, Charge)>, Fault> {
    let mut charges = Vec::new();
    for method in Method::all() {
        let named = result.diagnoses.iter().filter(|found| found.method == method);
        let bugs: Vec<Bug> = named
            .map(|found| found.bug)
            .filter(|bug| *bug != Bug::OneEdit && assignment.bug_costs.contains_key(bug))
            .collect();
        if bugs.is_empty() {
            continue;
        }
        let excused = judge.excuses(&Plea { method, bugs: bugs.clone(), findings })?;
        let is_own = |(_, case): &(usize, &CaseResult)| case.method() == Some(method.name());
        let cases = || result.cases.iter().enumerate().filter(is_own);
        for bug in bugs {
            let cost = assignment.bug_costs[&bug];
            let own = excused.iter().filter(|excuse| excuse.bug == bug);
            let mut excuses: Vec<_> = own.map(|excuse| (excuse.place, excuse.credit)).collect();
            if bug == Bug::WindowCost {
                // The speed rule still applies, so this price can only add to what it took.
                let slow = || {
                    cases().filter(|(_, case)| {
                        case.timing.is_some() && case.verdict != Verdict::Passed
                    })
                };
                let lost: f64 = slow().map(|(_, case)| case.max_points - case.points).sum();
                if cost.of(cases().map(|(_, case)| case.max_points).sum()) <= lost {
                    continue;
                }
                excuses.extend(slow().map(|(place, _)| (place, 1.0)));
            }
            let charge = Charge::for_bug(bug, method, cost, excuses);
            if !(charge.is_slip && charge.excuses.is_empty()) {
                charges.push((bug, charge));
            }
        }
    }
    Ok(charges)
}
