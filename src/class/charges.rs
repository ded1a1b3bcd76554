//! What bugs, checks and rules cost, in place of the cases that they explain or on top of them.

use super::marks::case_results;
use crate::assignment::{Case, Cost};
use crate::common::text::{count, mark, round_mark};
use crate::judge::Finding;
use crate::matching::{Bug, Method};
use crate::policy::Adjustment;

/// One fault of one method.
pub struct Charge {
    /// `None` stands for the cases that are of no known method.
    pub method: Option<Method>,
    /// For the student. Charges with the same reason share a line.
    pub reason: String,
    pub cost: Cost,
    /// The cases that fail by this fault alone, by their places in the suite, each with the credit
    /// that it would earn without it.
    pub excuses: Vec<(usize, f64)>,
    /// A slip never costs more than those cases would have.
    pub is_slip: bool,
}

impl Charge {
    pub fn for_bug(bug: Bug, method: Method, cost: Cost, excuses: Vec<(usize, f64)>) -> Self {
        let reason = format!("{} ({})", bug.title(), bug.name());
        let is_slip = !matches!(bug, Bug::NoHash | Bug::WindowCost);
        Self { method: Some(method), reason, cost, excuses, is_slip }
    }
}

/// One line for each reason. With the cases' own points they add up to the mark.
pub fn adjustments(cases: &[Case], findings: &[Finding], charges: &[Charge]) -> Vec<Adjustment> {
    let mut lines: Vec<(&str, Vec<&str>, f64, f64, usize)> = Vec::new();
    for method in Method::all().map(Some).chain([None]) {
        let is_own = |case: &Case| case.known_method() == method;
        let worth: f64 = cases.iter().filter(|case| is_own(case)).map(|case| case.points).sum();
        let earned = |charges: &[&Charge]| -> f64 {
            let mut findings = findings.to_vec();
            for &(place, credit) in charges.iter().flat_map(|charge| &charge.excuses) {
                findings[place].credit = credit.max(findings[place].credit);
            }
            let results = cases.iter().zip(case_results(cases, findings));
            results.filter(|(case, _)| is_own(case)).map(|(_, result)| result.points).sum()
        };
        let own: Vec<&Charge> = charges.iter().filter(|charge| charge.method == method).collect();
        if own.is_empty() {
            continue;
        }
        let (mut left, excused) = (earned(&own), earned(&own));
        for (place, charge) in own.iter().enumerate() {
            let refund = earned(&own[..=place]) - earned(&own[..place]);
            // Where two slips fail one group, each would have cost all of it.
            let others = [&own[..place], &own[place + 1..]].concat();
            let most = if charge.is_slip { refund.max(excused - earned(&others)) } else { worth };
            let spare = if own.iter().all(|it| it.is_slip) { left - earned(&[]) } else { left };
            let cost = charge.cost.of(worth).min(most).min(spare).max(0.0);
            left -= cost;
            let at = lines.iter().position(|line| line.0 == charge.reason).unwrap_or_else(|| {
                lines.push((&charge.reason, Vec::new(), 0.0, 0.0, 0));
                lines.len() - 1
            });
            let (_, methods, costs, refunds, excuses) = &mut lines[at];
            methods.push(method.map_or("the program", Method::name));
            (*costs, *refunds, *excuses) =
                (*costs + cost, *refunds + refund, *excuses + charge.excuses.len());
        }
    }
    let line = |(reason, methods, cost, refund, excuses): (&str, Vec<&str>, f64, f64, usize)| {
        let mut reason = format!("{reason}, in {}: costs {}", methods.join(", "), mark(cost));
        if excuses > 0 {
            reason +=
                &format!(" in place of the {} that {} lost", mark(refund), count(excuses, "case"));
        }
        Adjustment { points: round_mark(refund - cost), reason, charge: true }
    };
    lines.into_iter().map(line).filter(|line| line.points != 0.0).collect()
}
