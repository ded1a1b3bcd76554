//! Reports for a person, in plain text.

mod class;
mod lines;
mod page;
mod problems;
mod similar;
mod submission;

pub use similar::similar;

use self::page::{Page, Tone};
use self::submission::Listed;
use crate::class::{Results, SubmissionResult};
use crate::common::text::count;
use crate::judge::{Finding, WorkDone};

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
    submission::describe(&mut page, results, submission, Listed::LostPoints);
    lines::describe(&mut page, submission);
    page.finish()
}

/// What `check` prints.
pub fn check(results: &Results, style: Style) -> String {
    let mut page = Page::new(style.colour);
    heading(&mut page, results);
    for submission in &results.submissions {
        submission::describe(
            &mut page,
            results,
            submission,
            if style.verbose { Listed::All } else { Listed::None },
        );
    }
    page.finish()
}

/// What `check` says of the first case to fail, while the others still run.
pub fn first_problem(id: &str, finding: &Finding, style: Style) -> String {
    let mut page = Page::new(style.colour);
    let verdict = finding.verdict.name();
    page.line(Tone::Bad, &format!("First problem: {verdict} on {id}; the check goes on."));
    page.wrapped(Tone::Plain, "  ", &finding.message);
    page.finish()
}

/// What `check` prints once the faulty lines are found.
pub fn faulty_lines(results: &Results, style: Style) -> String {
    let mut page = Page::new(style.colour);
    results.submissions.iter().for_each(|submission| lines::describe(&mut page, submission));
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
pub fn work(work: WorkDone) -> String {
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
    page.line(Tone::Quiet, &format!("sandbox: {}", super::summary::layers(results, "none")));
    for warning in &results.warnings {
        page.wrapped(Tone::Warning, "warning: ", warning);
    }
}
