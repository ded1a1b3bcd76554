//! Looks for the smallest input on which a program fails, and for the bug's name.

use std::time::{Duration, Instant};

use super::{CaseResult, Judge, Suite, Verdict};
use crate::assignment::{Case, Search};
use crate::common::digest::{Digest, Hasher};
use crate::common::language::Language;
use crate::driver::CANNOT_CALL;
use crate::matching::{Bug, Diagnosis, Inquiry, Method, Observation, Prober, Query};

/// The budget is counted in runs, so that the same program always gets the same feedback. This ends
/// the search of a program that makes every run slow, unless the mark depends on the search.
const BACKSTOP: Duration = Duration::from_secs(60);

/// For each method: the most runs, and the CPU time after which a small input counts as a hang.
fn budget(language: Option<Language>) -> (usize, Duration) {
    match language {
        Some(Language::Java) => (60, Duration::from_millis(1000)),
        Some(Language::Python) => (80, Duration::from_millis(400)),
        Some(Language::Rust | Language::Cpp | Language::C) => (300, Duration::from_millis(100)),
        // An executable may be a script that starts anything.
        None => (150, Duration::from_millis(400)),
    }
}

/// The cases of one method that a program failed.
pub struct Failures<'a> {
    /// Over everything but the program that their diagnosis depends on.
    pub key: Digest,
    method: Method,
    cases: Vec<FailedCase<'a>>,
}

/// For each method that has any. `results` has one entry for each of the suite's cases, in order.
pub fn failures<'a>(suite: &'a Suite<'_>, results: &'a [CaseResult]) -> Vec<Failures<'a>> {
    let assignment = suite.assignment;
    let of_method = |method: Method| {
        let mut key = Hasher::default().settings((&assignment.ranges, assignment.limits));
        let mut cases = Vec::new();
        for (prepared, result) in suite.cases.iter().zip(results) {
            if let Some(Search { format, query, .. }) = prepared.case.search()
                && format.method == method
                && result.verdict != Verdict::Passed
            {
                let failed = FailedCase { case: prepared.case, query, result };
                key =
                    key.field(prepared.key).settings((result.verdict, result.grows_with_pattern()));
                cases.push(failed);
            }
        }
        // No input is to blame for a function that cannot be called.
        let is_uncalled = cases.iter().any(|failed| failed.result.message.starts_with(CANNOT_CALL));
        (!cases.is_empty() && !is_uncalled).then(|| Failures { key: key.finish(), method, cases })
    };
    // Where nothing public says which letters are allowed, any input could be one that is not.
    Method::all().filter(|_| !assignment.ranges.alphabet.is_empty()).filter_map(of_method).collect()
}

struct FailedCase<'a> {
    case: &'a Case,
    query: &'a Query,
    result: &'a CaseResult,
}

impl FailedCase<'_> {
    fn hung(&self) -> bool {
        self.result.verdict == Verdict::TimeLimit && !self.case.timed
    }

    /// Whether a small input might show the same fault.
    fn is_misbehaviour(&self) -> bool {
        match self.result.verdict {
            Verdict::WrongAnswer
            | Verdict::Crashed
            | Verdict::MemoryLimit
            | Verdict::OutputLimit => true,
            Verdict::TimeLimit => self.hung(),
            Verdict::Passed | Verdict::TooSlow | Verdict::Skipped | Verdict::GraderError => false,
        }
    }
}

/// Also says whether the search ran its course. If not, another may find more.
pub fn diagnose(judge: &Judge<'_>, failures: &Failures<'_>) -> (Vec<Diagnosis>, bool) {
    let (method, failures) = (failures.method, &failures.cases);
    let assignment = judge.suite.assignment;
    let (runs, hang) = budget(judge.program.language);
    let command = judge.program.by_hand();
    let format = &assignment.formats[&method];
    let call = judge.program.language.and_then(|language| {
        let call = assignment.build.calls.as_ref()?.tables.get(&language)?.calls.get(&method)?;
        Some(move |query: &Query| judge.program.call_by_hand(method, call, query))
    });
    let (call, ranges) = (call.as_ref().map(|call| call as _), &format.within(&assignment.ranges));
    let inquiry = Inquiry { format, ranges, command, call, runs };
    let (mut diagnoses, mut is_whole) = (Vec::new(), true);
    if failures.iter().any(FailedCase::is_misbehaviour) {
        // Unless a case hung, a slow run is given its time rather than taken for a hang.
        let usual = assignment.limits.time;
        let time = if failures.iter().any(FailedCase::hung) { hang.min(usual) } else { usual };
        let public =
            failures.iter().filter(|failed| !failed.case.hidden && failed.is_misbehaviour());
        let leads: Vec<Query> = public.map(|failed| failed.query.clone()).collect();
        let deadline = assignment.bug_costs.is_empty().then(|| Instant::now() + BACKSTOP);
        let mut prober = Probing { judge, time, deadline, is_whole };
        diagnoses = inquiry.diagnose(&mut prober, &leads);
        is_whole = prober.is_whole;
    }
    // These bugs compare far more windows than they should, so the slowness is theirs.
    let explained = diagnoses
        .iter()
        .any(|found| matches!(found.bug, Bug::NoHash | Bug::OwnModulus | Bug::StallsOnSpurious));
    if !explained && failures.iter().any(|failed| failed.result.grows_with_pattern()) {
        diagnoses.extend(inquiry.window_cost());
    }
    (diagnoses, is_whole)
}

struct Probing<'a> {
    judge: &'a Judge<'a>,
    time: Duration,
    deadline: Option<Instant>,
    is_whole: bool,
}

impl Prober for Probing<'_> {
    fn probe(&mut self, method: Method, query: &Query) -> Observation {
        let seen = match self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            true => Observation::Unknown,
            false => self.judge.probe(method, query, self.time),
        };
        self.is_whole &= !matches!(seen, Observation::Unknown);
        seen
    }
}
