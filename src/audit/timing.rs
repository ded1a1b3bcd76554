//! Timed cases are long enough to measure, and tell linear work from quadratic.

use super::{Check, Remark, Severity};
use crate::assignment::{Assignment, Meter};
use crate::class::SubmissionResult;
use crate::common::text::{duration, ratio};
use crate::judge::{Prepared, SHORTEST_MEASURABLE, Suite, Verdict};
use crate::matching::{self, Expected, IoFormat, Method, Protocol, QuadraticWork};

/// An estimate must be this many times the limit to count as over it.
const MARGIN: f64 = 2.0;

pub fn check(suite: &Suite<'_>, examples: &[SubmissionResult]) -> Vec<Remark> {
    let assignment = suite.assignment;
    let timed = suite.cases.iter().filter(|prepared| prepared.case.timed);
    let timed: Vec<_> = timed.map(|prepared| (prepared, work(prepared))).collect();
    let mut findings: Vec<Remark> = timed
        .iter()
        .map(|&(prepared, work)| check_case(assignment, prepared, work, examples))
        .collect();
    for method in [Method::Numeric, Method::Kmp, Method::Horspool] {
        let (name, of_method) =
            (method.name(), |prepared: &Prepared<'_>| method_of(prepared) == Some(method));
        let own = || timed.iter().filter(|(prepared, _)| of_method(prepared));
        let catchers = || {
            own().filter(|(_, work)| work.is_some_and(|work| is_over(assignment, work.comparing)))
        };
        let (status, problem) = if !suite.cases.iter().any(of_method) {
            continue;
        } else if own().next().is_none() {
            (Severity::Warning, "no case is timed, so quadratic work earns full marks")
        } else if catchers().next().is_none() {
            (
                Severity::Failed,
                "a program that compares every window is fast enough on every timed case\n\
                 use a text of one repeated letter, and a pattern of about 100,000 of it and one other",
            )
        } else if catchers().all(|(prepared, _)| prepared.case.hidden) {
            (
                Severity::Failed,
                "a program that compares every window fails only hidden cases, with no warning",
            )
        } else {
            continue;
        };
        findings.push(Check::Timing.says(status, format!("window-cost in {name}: {problem}")));
    }
    findings
}

fn method_of(prepared: &Prepared<'_>) -> Option<Method> {
    Some(prepared.case.search()?.format.method)
}

fn work(prepared: &Prepared<'_>) -> Option<QuadraticWork> {
    let (search, expected) = prepared.search()?;
    let reference = prepared.reference_time.unwrap_or_default();
    Some(QuadraticWork::of(search.format.protocol, &search.query, &expected.shifts, reference))
}

fn is_over(assignment: &Assignment, estimate: f64) -> bool {
    estimate >= MARGIN * assignment.speed.factor
}

fn check_case(
    assignment: &Assignment,
    prepared: &Prepared<'_>,
    work: Option<QuadraticWork>,
    examples: &[SubmissionResult],
) -> Remark {
    let (case, speed) = (prepared.case, &assignment.speed);
    let reference = prepared.reference_time.unwrap_or_default();
    let mut lines = vec![format!(
        "{}: the reference takes {}, and the limit is {}× that",
        case.id,
        duration(reference),
        ratio(speed.factor)
    )];
    let mut problems = Vec::new();
    if speed.meter == Meter::Cpu && reference < SHORTEST_MEASURABLE {
        let least = duration(SHORTEST_MEASURABLE);
        problems.push((
            Severity::Failed,
            format!("too short to measure: lengthen it until the reference takes over {least}"),
        ));
    }
    let loosest = speed.factors.values().copied().fold(speed.factor, f64::max);
    if reference.as_secs_f64() * loosest > case.limits.time.as_secs_f64() {
        let limit = duration(case.limits.time);
        problems.push((
            Severity::Warning,
            format!(
                "its time limit of {limit} comes before {}× the reference, which the slowest language is allowed; raise `time`",
                ratio(loosest)
            ),
        ));
    }
    let hashes = method_of(prepared) == Some(Method::Numeric);
    if let Some(QuadraticWork { rehashing, comparing }) = work {
        let rehashed = if hashes {
            format!(", and rehashing each about {}×", ratio(rehashing))
        } else {
            String::new()
        };
        lines.push(format!(
            "comparing each window would take about {}×{rehashed}",
            ratio(comparing)
        ));
        if !is_over(assignment, rehashing) {
            problems.push((
                Severity::Failed,
                "it cannot tell linear from quadratic work: lengthen the pattern".to_owned(),
            ));
        }
    }
    if let Some((search, expected)) = prepared.search()
        && hashes
        && zero_will_do(search.format.protocol, expected)
    {
        let problem =
            "`spurious 0` is right here, so a library search passes: vary the text, or lower q";
        problems.push((Severity::Failed, problem.to_owned()));
    }

    let seen = |verdict| {
        let results = examples
            .iter()
            .flat_map(|example| example.cases.iter().map(move |result| (example, result)));
        let here =
            results.filter(move |(_, result)| result.id == case.id && result.verdict == verdict);
        here.filter_map(|(example, result)| Some((&example.id, result.timing.as_deref()?)))
    };
    let mut passing: Vec<_> = seen(Verdict::Passed).collect();
    let mut slow: Vec<_> = seen(Verdict::TooSlow).collect();
    for timings in [&mut passing, &mut slow] {
        timings.sort_by(|(_, a), (_, b)| (a.ratio / a.limit).total_cmp(&(b.ratio / b.limit)));
    }
    for (which, nearest) in [
        ("slowest example that passes", passing.last()),
        ("fastest that is too slow", slow.first()),
    ] {
        lines.extend(nearest.map(|(id, timing)| {
            let over = if timing.stopped { "over " } else { "" };
            format!(
                "{which}: {id}, {over}{}× against {}×",
                ratio(timing.ratio),
                ratio(timing.limit)
            )
        }));
    }
    if work.is_none() && slow.is_empty() {
        problems.push((
            Severity::Warning,
            "no example is too slow on it, so nothing shows that it rejects slow work".to_owned(),
        ));
    }
    let status = problems.iter().map(|(status, _)| *status).max().unwrap_or(Severity::Ok);
    lines.extend(problems.into_iter().map(|(_, problem)| problem));
    Check::Timing.says(status, lines.join("\n"))
}

fn zero_will_do(protocol: Protocol, expected: &Expected) -> bool {
    let guess = IoFormat::standard(Method::Numeric, Protocol { witness: false, ..protocol })
        .render(expected)
        + "spurious 0";
    protocol.witness && matching::check(protocol, expected, guess.as_bytes()).is_ok()
}
