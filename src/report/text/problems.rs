//! Failed cases, gathered by their cause.

use std::collections::BTreeMap;

use super::page::{Page, Tone};
use crate::class::SubmissionResult;
use crate::common::text::count;
use crate::judge::{CaseResult, Verdict};
use crate::matching::{Bug, Diagnosis};
use crate::report::summary::by_method;

/// How many of a problem's cases are named.
const NAMED: usize = 4;

struct Problem<'a> {
    diagnosis: Option<&'a Diagnosis>,
    methods: Vec<&'a str>,
    cases: Vec<&'a CaseResult>,
}

pub fn describe(page: &mut Page, submission: &SubmissionResult) {
    let problems = gather(submission);
    for (number, problem) in (1..).zip(&problems) {
        let mut by_verdict: BTreeMap<Verdict, Vec<&CaseResult>> = BTreeMap::new();
        for case in &problem.cases {
            by_verdict.entry(case.verdict).or_default().push(case);
        }
        let title = match named(problem.diagnosis) {
            Some(bug) => format!("{} [{}]", bug.title(), bug.name()),
            None => by_verdict.keys().next().map_or("", |verdict| verdict.name()).to_owned(),
        };
        let methods = match problem.methods.join(", ") {
            none if none.is_empty() => none,
            methods => format!(" in {methods}"),
        };
        page.gap();
        page.line(Tone::Bad, &format!("Problem {number} of {}{methods}: {title}", problems.len()));
        if let Some(diagnosis) = problem.diagnosis {
            explain(page, diagnosis);
        }
        by_verdict.into_iter().for_each(|(verdict, cases)| list(page, verdict, cases));
    }
}

fn named(diagnosis: Option<&Diagnosis>) -> Option<Bug> {
    diagnosis.map(|found| found.bug).filter(|&bug| bug != Bug::Unknown)
}

/// Each place where memory is misused is a problem of its own.
fn line(diagnosis: Option<&Diagnosis>) -> Option<(&Option<String>, Option<u32>)> {
    diagnosis.filter(|found| found.bug == Bug::OutOfBounds).map(|found| (&found.file, found.line))
}

/// Methods with the same named bug share a problem, and so do methods that fail in the same words.
fn gather(submission: &SubmissionResult) -> Vec<Problem<'_>> {
    let failed = submission.cases.iter().filter(|case| case.verdict != Verdict::Passed);
    let mut problems: Vec<Problem<'_>> = Vec::new();
    for (method, mut cases) in by_method(failed) {
        let of_method = |found: &&Diagnosis| Some(found.method.name()) == method;
        let mut causes: Vec<_> = submission.diagnoses.iter().filter(of_method).map(Some).collect();
        if causes.is_empty() {
            causes.push(None);
        }
        // A method's cases are listed once, under its first cause.
        for diagnosis in causes {
            let cases = std::mem::take(&mut cases);
            let words = |cases: &[&CaseResult]| {
                cases.iter().find(|case| !case.hidden).map(|case| case.message.clone())
            };
            let same = |other: &&mut Problem<'_>| match (named(diagnosis), named(other.diagnosis)) {
                (None, None) => words(&cases).is_some() && words(&cases) == words(&other.cases),
                (this, that) => this == that && line(diagnosis) == line(other.diagnosis),
            };
            if let Some(problem) = problems.iter_mut().find(same) {
                problem.methods.extend(method);
                problem.cases.extend(cases);
            } else {
                problems.push(Problem { diagnosis, methods: Vec::from_iter(method), cases });
            }
        }
    }
    // The algorithm check can find fault with a method that fails no case.
    for diagnosis in &submission.diagnoses {
        let method = diagnosis.method.name();
        if !problems.iter().any(|problem| problem.methods.contains(&method)) {
            let (diagnosis, methods) = (Some(diagnosis), vec![method]);
            problems.push(Problem { diagnosis, methods, cases: Vec::new() });
        }
    }
    problems
}

fn explain(page: &mut Page, diagnosis: &Diagnosis) {
    page.wrapped(Tone::Plain, "  ", &diagnosis.hint);
    if !diagnosis.picture.is_empty() {
        page.gap();
        page.block("    ", &diagnosis.picture);
    }
    if !diagnosis.reproduce.is_empty() {
        page.gap();
        page.line(Tone::Quiet, "  To see it yourself:");
        page.block("    ", &diagnosis.reproduce);
    }
    page.gap();
}

/// The cases with one verdict, and what the first public one showed.
fn list(page: &mut Page, verdict: Verdict, mut cases: Vec<&CaseResult>) {
    cases.sort_by_key(|case| case.hidden);
    let mut names: Vec<String> = cases.iter().take(NAMED).map(|case| case.id.to_string()).collect();
    if cases.len() > NAMED {
        names.push(format!("and {} more", cases.len() - NAMED));
    }
    let hidden = cases.iter().filter(|case| case.hidden).count();
    let hidden = if hidden == 0 { String::new() } else { format!(" ({hidden} hidden)") };
    let heading = format!("{} on {}{hidden}", verdict.name(), count(cases.len(), "case"));
    page.wrapped(Tone::Quiet, "  ", &format!("{heading}: {}", names.join(", ")));
    let Some(first) = cases.first() else { return };
    page.wrapped(Tone::Plain, "    ", &format!("{}: {}", first.id, first.message));
    if let Some(input) = &first.input {
        page.block("      ", input);
    }
    if let Some(difference) = &first.difference {
        page.line(Tone::Plain, &format!("      expected: {}", difference.expected));
        page.line(Tone::Plain, &format!("      printed:  {}", difference.printed));
    }
}
