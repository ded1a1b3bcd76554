//! The small inputs that edits are tried on.

use crate::common::invocation::Invocation;
use crate::judge::{CaseResult, Suite, Verdict};
use crate::matching::{Expected, IoFormat, Method, Query, oracle, small_inputs};

/// Of a case that is small enough: the bytes of its text, and their product with the pattern's.
const LONGEST_TEXT: usize = 2_000;
const MOST_WORK: usize = 50_000;
const MOST_CASES: usize = 30;
/// Of each other method, so that an edit of shared code cannot trade one method for another.
const OTHER_CASES: usize = 2;

pub struct Sample<'a> {
    pub invocation: Invocation,
    /// What brute force would take at most.
    pub work: usize,
    format: &'a IoFormat,
    expected: Expected,
}

impl<'a> Sample<'a> {
    pub fn new(format: &'a IoFormat, query: &Query) -> Self {
        let (invocation, expected) = (format.invocation(query), oracle(format.method, query));
        Self { invocation, work: work(query), format, expected }
    }

    pub fn accepts(&self, printed: &[u8]) -> bool {
        self.format.check(&self.expected, printed).is_ok()
    }
}

fn work(query: &Query) -> usize {
    (query.text.len() + 1) * (query.pattern.len() + 1)
}

/// Made-up inputs and small cases, the smallest first.
pub fn for_screening<'a>(
    suite: &'a Suite<'a>,
    method: Method,
    results: &[CaseResult],
) -> Vec<Sample<'a>> {
    let format = &suite.assignment.formats[&method];
    let made_up = small_inputs(&format.within(&suite.assignment.ranges), method);
    let mut samples: Vec<_> = made_up.iter().map(|query| Sample::new(format, query)).collect();
    for other in Method::all() {
        let cases = suite.cases.iter().zip(results).filter_map(|(prepared, result)| {
            let (search, has_passed) = (prepared.case.search()?, result.verdict == Verdict::Passed);
            let is_small =
                search.query.text.len() <= LONGEST_TEXT && work(&search.query) <= MOST_WORK;
            (search.format.method == other && is_small && (other == method || has_passed))
                .then_some((search, has_passed))
        });
        let mut cases: Vec<_> = cases.collect();
        cases.sort_by_key(|&(_, has_passed)| has_passed);
        cases.truncate(if other == method { MOST_CASES } else { OTHER_CASES });
        samples.extend(
            cases.into_iter().map(|(search, _)| Sample::new(&search.format, &search.query)),
        );
    }
    samples.sort_by_key(|sample| sample.work);
    samples
}
