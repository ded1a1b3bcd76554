//! The table of a class's marks.

use std::collections::BTreeSet;

use super::page::{Align, Page, Tone};
use crate::class::{Results, Status, SubmissionResult};
use crate::common::text::{count, excerpt, mark, ratio};
use crate::judge::Verdict;
use crate::report::import::{ImportPlan, Preview};
use crate::report::summary::{self, bug_names, cases_passed, times};

/// In one line of the preview.
const MOST_NAMED: usize = 8;

pub fn describe(page: &mut Page, results: &Results) {
    let adjusted = results.submissions.iter().any(|submission| !submission.adjustments.is_empty());
    let columns = [
        ("submission", Align::Left),
        ("raw", Align::Right),
        ("mark", Align::Right),
        ("letter", Align::Left),
        ("cases", Align::Right),
        ("speed", Align::Right),
        ("limit", Align::Right),
        ("result", Align::Left),
    ];
    let rows: Vec<_> =
        results.submissions.iter().map(|submission| row(submission, adjusted)).collect();
    page.gap();
    page.table("  ", &columns, &rows);
    page.gap();
    page.line(Tone::Heading, &summary(&results.submissions));

    let mut attention = Vec::new();
    for submission in &results.submissions {
        if matches!(submission.status, Status::GraderError | Status::NothingToGrade) {
            attention.push(format!("{}: {}", submission.id, submission.message));
        }
    }
    for (flag, students) in summary::flags(&results.submissions) {
        let ids: Vec<&str> = students.iter().map(|&it| &*results.submissions[it].id).collect();
        attention.push(format!("{}: {flag}", ids.join(", ")));
    }
    for lost in &results.unplaced {
        attention.push(format!("{} belongs to no student: {}", lost.file, lost.reason));
    }
    if !results.similar.is_empty() {
        attention
            .push(format!("{}; see report.html", count(results.similar.len(), "similar pair")));
    }
    if !attention.is_empty() {
        page.gap();
        page.line(Tone::Warning, "To look at:");
        attention.iter().for_each(|item| page.wrapped(Tone::Plain, "  - ", item));
    }
    if let Some(plan) = ImportPlan::of(results) {
        preview(page, &plan.preview());
    }
}

fn preview(page: &mut Page, preview: &Preview) {
    page.gap();
    page.line(Tone::Heading, &format!("{}:", preview.title));
    for line in &preview.lines {
        let mut names: Vec<String> =
            line.students.iter().take(MOST_NAMED).map(|(_, name)| name.clone()).collect();
        let more = line.students.len() - names.len();
        names.extend((more > 0).then(|| format!("and {more} more in report.html")));
        let names = if names.is_empty() { String::new() } else { names.join("; ") + ": " };
        let tone = if line.needs_decision { Tone::Warning } else { Tone::Plain };
        page.wrapped(tone, &format!("  {:<10}", line.label), &(names + &line.text));
    }
}

fn row(submission: &SubmissionResult, adjusted: bool) -> (Tone, Vec<String>) {
    let shown = |score: Option<f64>| score.map_or("-".to_owned(), |score| format!("{score:.2}"));
    let cases = format!("{}/{}", cases_passed(submission), submission.cases.len());
    let timing = submission.slowest();
    let (tone, result) = match submission.status {
        Status::Graded if submission.passed => (Tone::Good, "passed".to_owned()),
        Status::Graded => (Tone::Bad, faults(submission)),
        Status::BuildFailed | Status::NothingToGrade => {
            (Tone::Bad, submission.status.name().to_owned())
        }
        Status::GraderError => (Tone::Warning, submission.status.name().to_owned()),
    };
    let cells = vec![
        excerpt(&submission.id, 60),
        if adjusted { shown(submission.raw_score) } else { String::new() },
        shown(submission.score),
        submission.letter.clone().unwrap_or_default(),
        if submission.cases.is_empty() { String::new() } else { cases },
        timing.map(times).unwrap_or_default(),
        timing.map_or_else(String::new, |timing| format!("{}×", ratio(timing.limit))),
        result,
    ];
    (tone, cells)
}

/// `wrong-answer, crashed (last-window)`.
fn faults(submission: &SubmissionResult) -> String {
    let mut verdicts: BTreeSet<Verdict> = submission.cases.iter().map(|it| it.verdict).collect();
    verdicts.remove(&Verdict::Passed);
    let verdicts: Vec<&str> = verdicts.into_iter().map(Verdict::name).collect();
    let bugs = Vec::from_iter(bug_names(submission));
    let named = if bugs.is_empty() { String::new() } else { format!(" ({})", bugs.join(", ")) };
    let verdicts = if verdicts.is_empty() { vec!["deduction"] } else { verdicts };
    verdicts.join(", ") + &named
}

fn summary(submissions: &[SubmissionResult]) -> String {
    let (marks, median) = summary::marks(submissions);
    let passed = submissions.iter().filter(|submission| submission.passed).count();
    let mut summary = format!("{}, {passed} passed", count(submissions.len(), "submission"));
    if let Some((first, median)) = submissions.first().zip(median) {
        summary += &format!(", median mark {} of {}", mark(median), mark(first.max_score));
    }
    if marks.len() < submissions.len() {
        summary += &format!(", {} without a mark", submissions.len() - marks.len());
    }
    summary
}
