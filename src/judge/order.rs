//! The order in which a submission's cases run, and when a method is given up.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Finding, Prepared, Suite, Verdict};
use crate::common::parallel;
use crate::common::text::count;

/// Answers for one program, from runs or from memory.
pub trait Examiner: Sync {
    fn finding(&self, case: &Prepared<'_>) -> Finding;

    /// Whether the program ends on `case` in a small part of its time.
    fn is_quick(&self, case: &Prepared<'_>) -> bool;

    /// Whether `case` is likely to fail, and so is worth running before its turn.
    fn goes_first(&self, _case: &Prepared<'_>) -> bool {
        false
    }
}

/// Puts every case to `examiner`, up to `lanes` at once, and returns the findings in the suite's order.
///
/// A method is given up once its time-outs outnumber its finished runs by `skip_after`. Before
/// that, its other cases get a brief run each, and those that end in it move to the front. Which
/// cases are skipped depends on the findings alone, never on `lanes`, on names or on which go first.
pub fn run_all(suite: &Suite<'_>, lanes: usize, examiner: &impl Examiner) -> Vec<Finding> {
    let findings: Vec<OnceLock<Finding>> = suite.cases.iter().map(|_| OnceLock::new()).collect();
    let given_up = |earlier: &[usize]| {
        let known = earlier.iter().map_while(|&index| findings[index].get());
        give_up_point(known.map(|finding| finding.verdict), suite.assignment.skip_after)
    };
    let is_timed = |index: usize| suite.cases[index].case.timed;
    let find = |index: usize| findings[index].get_or_init(|| examiner.finding(&suite.cases[index]));
    let has_hung = AtomicBool::new(false);
    let run = |methods: &[Vec<usize>]| {
        // Each case with the cases of its method that come before it. The methods take turns.
        let steps = methods.iter().flat_map(|queue| {
            queue.iter().enumerate().map(|(place, &index)| (index, Some(&queue[..place])))
        });
        let mut steps = Vec::from_iter(steps.filter(|&(index, _)| findings[index].get().is_none()));
        steps.sort_by_key(|&(index, earlier)| (is_timed(index), earlier.map(<[_]>::len)));
        let early = steps.iter().filter(|(index, _)| examiner.goes_first(&suite.cases[*index]));
        let steps = Vec::from_iter(early.map(|&(index, _)| (index, None)).chain(steps.clone()));
        parallel::map(&steps, lanes, |&(index, earlier)| {
            // Out of turn nothing is given up, so the first time-out ends that.
            let is_due = match earlier {
                Some(earlier) => given_up(earlier).is_none(),
                None => !has_hung.load(Ordering::Relaxed),
            };
            if is_due && find(index).verdict == Verdict::TimeLimit {
                has_hung.store(true, Ordering::Relaxed);
            }
        });
    };
    let mut methods = queues(suite);
    run(&methods);
    for queue in &mut methods {
        let Some(ran) = given_up(queue) else { continue };
        let is_quick = |&index: &usize| !is_timed(index) && examiner.is_quick(&suite.cases[index]);
        let quick = parallel::map(&queue[ran..], lanes, is_quick);
        let quick: BTreeSet<usize> = queue[ran..]
            .iter()
            .zip(quick)
            .filter_map(|(&index, quick)| quick.then_some(index))
            .collect();
        queue.sort_by_key(|index| !quick.contains(index));
    }
    run(&methods);

    let mut settled: Vec<Option<Finding>> =
        findings.iter().map(|finding| finding.get().cloned()).collect();
    for queue in &methods {
        let Some(ran) = given_up(queue) else { continue };
        let hung = |&&index: &&usize| {
            findings[index].get().is_some_and(|found| found.verdict == Verdict::TimeLimit)
        };
        let time_outs = count(queue[..ran].iter().filter(hung).count(), "time-out");
        let message =
            format!("skipped: this method was given up after {time_outs} in {}", count(ran, "run"));
        for &index in &queue[ran..] {
            settled[index] = Some(Finding::failed(Verdict::Skipped, &message));
        }
    }
    settled.into_iter().map(|finding| finding.expect("a case is either run or skipped")).collect()
}

/// For each method, its cases in running order: the first one written, the other untimed ones
/// shuffled by their contents, then the timed ones. Cases of a kind stand together in a file, and one
/// bug that hangs on that kind must not cost the rest.
fn queues(suite: &Suite<'_>) -> Vec<Vec<usize>> {
    let mut queues: BTreeMap<Option<&str>, Vec<usize>> = BTreeMap::new();
    for (index, prepared) in suite.cases.iter().enumerate() {
        queues.entry(prepared.case.method.as_deref()).or_default().push(index);
    }
    for queue in queues.values_mut() {
        let first = queue[0];
        queue.sort_by_cached_key(|&index| {
            let prepared = &suite.cases[index];
            (prepared.case.timed, index != first, prepared.key)
        });
    }
    queues.into_values().collect()
}

/// After how many of these verdicts the method is given up, if it is.
fn give_up_point(verdicts: impl Iterator<Item = Verdict>, skip_after: usize) -> Option<usize> {
    if skip_after == 0 {
        return None;
    }
    let mut time_outs = 0;
    for (ran, verdict) in (1..).zip(verdicts) {
        time_outs += usize::from(verdict == Verdict::TimeLimit);
        if time_outs >= (ran - time_outs).saturating_add(skip_after) {
            return Some(ran);
        }
    }
    None
}
