//! What an inspection costs, and how it bears on the bugs that probes named.

use super::SubmissionResult;
use super::charges::Charge;
use crate::assignment::{Assignment, Cost};
use crate::inspection::{Breach, Inspection};
use crate::matching::{Bug, Method};
use crate::reading::{Drag, Rolling};

/// All that takes points, given the `named` bugs' charges. The remarks go into `result`.
pub fn charges(
    assignment: &Assignment,
    found: &Inspection,
    mut named: Vec<(Bug, Charge)>,
    result: &mut SubmissionResult,
) -> Vec<Charge> {
    let charge =
        |method, reason, cost| Charge { method, reason, cost, excuses: Vec::new(), is_slip: false };
    let is_proven = found.no_hash.is_some();
    named.retain(|(bug, charge)| match bug {
        _ if charge.method != Some(Method::Numeric) => true,
        Bug::NoHash => is_proven || found.lacks_hash,
        Bug::OwnModulus => !is_proven,
        Bug::WindowCost => !is_proven && found.rolling == Some(Rolling::No),
        _ => true,
    });
    if is_proven && !named.iter().any(|it| it.0 == Bug::NoHash) {
        let bug = Bug::NoHash;
        let cost = assignment.bug_costs.get(&bug).copied().unwrap_or(Cost::Percent(100.0));
        named.push((bug, Charge::for_bug(bug, Method::Numeric, cost, Vec::new())));
    }
    let mut charges: Vec<Charge> = named.into_iter().map(|it| it.1).collect();
    revise_diagnoses(found, result);
    result.flags.extend_from_slice(&found.flags);
    // A rule that names the same lines says more.
    result.notes.extend(found.notes.iter().filter(|_| found.breaches.is_empty()).cloned());
    for Breach { rule, method, what, is_sure } in &found.breaches {
        match assignment.rules[*rule].cost.filter(|_| *is_sure) {
            Some(cost) => charges.push(charge(*method, format!("a rule forbids {what}"), cost)),
            None => {
                let who = method.map_or("the program".to_owned(), |it| format!("`{}`", it.name()));
                let uses = if *is_sure { "uses" } else { "may use" };
                let remark = format!("{who} {uses} what a rule forbids: {what}");
                result.notes.push(remark.clone());
                result.flags.push(remark);
            }
        }
    }
    charges
}

fn revise_diagnoses(found: &Inspection, result: &mut SubmissionResult) {
    if let Some(proven) = &found.no_hash {
        let is_moot = |bug| matches!(bug, Bug::OwnModulus | Bug::WindowCost);
        result.diagnoses.retain(|it| it.method != proven.method || !is_moot(it.bug));
        // One that the probes named has a small input to show.
        return match result.diagnoses.iter_mut().find(|it| it.bug == Bug::NoHash) {
            Some(named) => named.picture += &format!("\n\n{}", proven.picture),
            None => result.diagnoses.push(proven.clone()),
        };
    }
    let rolls = found.rolling == Some(Rolling::Yes);
    for diagnosis in result.diagnoses.iter_mut().filter(|it| it.method == Method::Numeric) {
        if diagnosis.bug == Bug::NoHash && found.rolling.is_some() && !found.lacks_hash {
            let flag = "`numeric` counts no spurious hits, yet its code may hash; it is not charged for `no-hash`";
            result.flags.push(flag.to_owned());
        }
        let hint = match (diagnosis.bug, found.drag) {
            _ if !rolls => continue,
            (Bug::NoHash, _) => {
                diagnosis.bug = Bug::Unknown;
                "The matches are right and the code has a rolling hash, but the `spurious` line is \
                 missing or does not count that hash's false hits. Hash with the given d and q, and \
                 count each window whose hash agrees and whose bytes do not."
            }
            (Bug::WindowCost, Some(Drag::NoModulus)) => {
                "The hash rolls, but it is never reduced, so it grows as long as the pattern and \
                 so does each step. Take the remainder by q at every step."
            }
            (Bug::WindowCost, Some(Drag::PowerAtEachStep)) => {
                "The hash rolls, but each step works out the power of d anew. That power is the \
                 same for every window: compute it once, modulo q."
            }
            (Bug::WindowCost, None) => {
                "The hash rolls, but something else at each step takes as long as the pattern. Look \
                 for a window that is copied or compared before the hashes are, a power or a length \
                 that is worked out anew, or a hash so weak that most windows collide."
            }
            _ => continue,
        };
        diagnosis.hint = hint.to_owned();
    }
}
