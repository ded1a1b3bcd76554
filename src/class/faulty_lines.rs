//! When the faulty line is looked for: before the mark if `one-edit` has a price, else after it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::charges::Charge;
use super::{Results, Status, SubmissionResult};
use crate::common::digest::Hasher;
use crate::common::parallel;
use crate::judge::{Suite, Verdict};
use crate::lms::Submission;
use crate::matching::{Bug, Method};
use crate::program::{self, Program};
use crate::repair::{self, Remedy};
use crate::sandbox::Fault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Take only what the cache has.
    Recall,
    Search,
}

/// The submissions whose lines are still to be found, by their places in the results.
pub fn without_lines(suite: &Suite<'_>, results: &Results) -> Vec<usize> {
    let is_done = suite.assignment.bug_costs.contains_key(&Bug::OneEdit);
    let is_due = |result: &SubmissionResult| {
        result.status == Status::Graded
            && result.language.is_some()
            && !repair::ailing(suite, &result.cases).is_empty()
    };
    (0..results.submissions.len())
        .filter(|&place| !is_done && is_due(&results.submissions[place]))
        .collect()
}

/// Adds the lines to the diagnoses at these `places`, and returns those that need more effort.
/// No mark changes.
pub fn find_lines(
    suite: &Suite<'_>,
    submissions: &[Submission],
    results: &mut Results,
    places: &[usize],
    effort: Effort,
    done: impl Fn() + Sync,
) -> Vec<usize> {
    let (jobs, assignment) = (suite.machine.jobs, suite.assignment);
    let found = parallel::map(places, jobs, |&place| {
        let result = &results.submissions[place];
        let contents = submissions.iter().find(|it| it.id == result.id)?.contents().ok()?;
        // The files may have been saved again since they were marked.
        let hash = crate::common::files::digest(&contents.files).to_string();
        let program = program::find(&contents.files, &assignment.build)
            .ok()
            .filter(|_| result.submission_hash == Some(hash))?;
        let remedies = remedies(suite, &program, result, (jobs / places.len()).max(1), effort);
        done();
        remedies.ok()?
    });
    let mut left = Vec::new();
    for (&place, remedies) in places.iter().zip(found) {
        left.extend(remedies.is_none().then_some(place));
        for remedy in remedies.iter().flatten() {
            // The mark rests on a name that has a price, or that a check has borne out.
            remedy.explain(&mut results.submissions[place].diagnoses, |bug| {
                assignment.bug_costs.contains_key(&bug)
                    || bug == Bug::NoHash && assignment.checks.algorithm
            });
        }
    }
    left
}

/// If `one-edit` has a price: adds the lines to the diagnoses, and returns the methods that one
/// edit makes wholly right.
pub(super) fn mend_for_marks(
    suite: &Suite<'_>,
    program: &Program,
    result: &mut SubmissionResult,
    lanes: usize,
) -> Vec<Method> {
    if !suite.assignment.bug_costs.contains_key(&Bug::OneEdit)
        || repair::ailing(suite, &result.cases).is_empty()
    {
        return Vec::new();
    }
    let remedies = remedies(suite, program, result, lanes, Effort::Search).unwrap_or_else(|why| {
        result.flags.push(format!(
            "the search for one edit was cut short, so the mark may be too low: {why}"
        ));
        None
    });
    let remedies = remedies.unwrap_or_default();
    remedies.iter().for_each(|remedy| remedy.explain(&mut result.diagnoses, |_| false));
    remedies.iter().filter(|remedy| remedy.is_whole).map(|remedy| remedy.method).collect()
}

/// The price of one edit, for each `mended` method in which no named bug excuses a case.
pub(super) fn charges(
    suite: &Suite<'_>,
    result: &SubmissionResult,
    mended: &[Method],
    named: &[Charge],
) -> Vec<Charge> {
    let charge = |&method: &Method| {
        let failed = result.cases.iter().enumerate().filter(|(_, case)| {
            case.method() == Some(method.name()) && case.verdict != Verdict::Passed
        });
        let cost = *suite.assignment.bug_costs.get(&Bug::OneEdit)?;
        let excuses = failed.map(|(place, _)| (place, 1.0)).collect();
        Some(Charge::for_bug(Bug::OneEdit, method, cost, excuses))
    };
    mended
        .iter()
        .filter(|&&method| {
            named.iter().all(|it| it.method != Some(method) || it.excuses.is_empty())
        })
        .filter_map(charge)
        .collect()
}

/// `None` if it would take a search, and none is wanted.
fn remedies(
    suite: &Suite<'_>,
    program: &Program,
    result: &SubmissionResult,
    lanes: usize,
    effort: Effort,
) -> Result<Option<Vec<Remedy>>, Fault> {
    let (machine, SubmissionResult { cases, diagnoses, .. }) = (suite.machine, result);
    let names: Vec<_> = diagnoses.iter().map(|found| (found.method, found.bug)).collect();
    let key =
        Hasher::default().field("remedies").field(machine.key(program, &suite.assignment.build)?);
    let key = key.field(repair::key(suite, cases)).settings(names).finish();
    let kept = machine.cache.get(key).and_then(|json| serde_json::from_slice(&json).ok());
    if kept.is_some() || effort == Effort::Recall {
        return Ok(kept);
    }
    let found =
        catch_unwind(AssertUnwindSafe(|| repair::search(suite, program, cases, diagnoses, lanes)));
    let found = found.map_err(|_| Fault("the grader ran into a bug of its own".to_owned()))??;
    serde_json::to_vec(&found).iter().for_each(|json| machine.cache.put(key, json));
    Ok(Some(found))
}
