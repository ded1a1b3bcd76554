//! Reports for a person, in plain text.

mod class;
mod page;
mod problems;
mod submission;

use self::page::{Page, Tone};
use crate::class::{Results, SubmissionResult};
use crate::common::text::count;
use crate::judge::{CaseResult, Timing, Work};

/// How much a report shows, and how.
#[derive(Debug, Clone, Copy, Default)]
pub struct Style {
    pub colour: bool,
    /// List every case.
    pub verbose: bool,
}

/// One student's feedback, without colour. It names no other student and no hidden input.
pub fn feedback(results: &Results, submission: &SubmissionResult) -> String {
    let mut page = Page::new(false);
    page.line(Tone::Heading, &results.assignment);
    submission::describe(&mut page, results, submission, true);
    page.finish()
}

/// What `check` prints.
pub fn check(results: &Results, style: Style) -> String {
    let mut page = Page::new(style.colour);
    heading(&mut page, results);
    for submission in &results.submissions {
        submission::describe(&mut page, results, submission, style.verbose);
    }
    page.finish()
}

/// What `grade` and `merge` print.
pub fn class(results: &Results, style: Style) -> String {
    let mut page = Page::new(style.colour);
    heading(&mut page, results);
    class::describe(&mut page, results);
    page.finish()
}

/// How much of a run the cache did not cover.
pub fn work(work: Work) -> String {
    format!(
        "Work done: {} and {}; {:.2} s of CPU time in compilers and submissions, {:.2} s in the reference.",
        count(work.builds, "build"),
        count(work.runs, "run"),
        work.cpu.as_secs_f64(),
        work.own_cpu.as_secs_f64()
    )
}

fn heading(page: &mut Page, results: &Results) {
    let provenance = &results.provenance;
    page.line(Tone::Heading, &results.assignment);
    page.line(Tone::Quiet, &format!("cases: {}", provenance.cases_from));
    if let Some(lms) = results.lms {
        page.line(Tone::Quiet, &format!("download: {}", lms.title));
    }
    let layers = provenance.sandbox.held.join(", ");
    page.line(
        Tone::Quiet,
        &format!("sandbox: {}", if layers.is_empty() { "none" } else { &layers }),
    );
    for warning in &results.warnings {
        page.wrapped(Tone::Warning, "warning: ", warning);
    }
}

/// `1.3×`, or `>20.0×` for a lower bound.
fn times(timing: &Timing) -> String {
    format!("{}{:.1}×", if timing.stopped { ">" } else { "" }, timing.ratio)
}

/// The cases of each method, with the methods in the order of their first cases.
fn by_method<'a>(
    cases: impl Iterator<Item = &'a CaseResult>,
) -> Vec<(Option<&'a str>, Vec<&'a CaseResult>)> {
    let mut methods: Vec<(Option<&str>, Vec<&CaseResult>)> = Vec::new();
    for case in cases {
        match methods.iter_mut().find(|(method, _)| *method == case.method()) {
            Some((_, cases)) => cases.push(case),
            None => methods.push((case.method(), vec![case])),
        }
    }
    methods
}
