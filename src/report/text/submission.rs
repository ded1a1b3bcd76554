//! One submission in detail.

use super::page::Align::{Left, Right};
use super::page::{Page, Tone};
use super::problems;
use crate::class::{Results, Status, SubmissionResult};
use crate::common::text::{count, mark, ratio};
use crate::judge::{CaseResult, Verdict};
use crate::report::summary::{by_method, times};

/// Which cases get a line each, at the end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listed {
    None,
    LostPoints,
    All,
}

/// The mark and its deductions come first, then the problems, then the tables.
pub fn describe(page: &mut Page, results: &Results, submission: &SubmissionResult, listed: Listed) {
    let language = submission.language.map(|language| format!(" ({})", language.names().title));
    let name = format!("{}{}", submission.id, language.unwrap_or_default());
    page.line(Tone::Quiet, &format!("submission: {name}"));
    total(page, results, submission);
    for note in &submission.notes {
        page.wrapped(Tone::Warning, "note: ", note);
    }
    if submission.status != Status::Graded {
        page.gap();
    }
    match (submission.status, &submission.build) {
        (Status::Graded, _) => {
            problems::describe(page, submission);
            page.gap();
            methods(page, &submission.cases);
            speeds(page, &submission.cases);
            cases(page, &submission.cases, listed);
        }
        (Status::BuildFailed, Some(failure)) => {
            page.line(Tone::Bad, "The program does not build:");
            let first = failure.first_error();
            page.block("  | ", if listed == Listed::All { &failure.log } else { &first });
            if listed != Listed::All && failure.errors.len() > 1 {
                page.line(
                    Tone::Quiet,
                    "Mend this error first: the later ones often follow from it.",
                );
            }
        }
        (Status::BuildFailed | Status::NothingToGrade, _) => {
            page.wrapped(Tone::Bad, "Nothing to grade: ", &submission.message)
        }
        (Status::GraderError, _) => {
            let why = "The grader could not judge this submission, so it has no mark yet:";
            page.line(Tone::Warning, why);
            page.wrapped(Tone::Plain, "  ", &submission.message);
        }
    }
}

fn methods(page: &mut Page, cases: &[CaseResult]) {
    let methods = by_method(cases.iter());
    let row = |(method, cases): &(Option<&str>, Vec<&CaseResult>)| {
        let failed = cases.iter().filter(|case| case.verdict != Verdict::Passed).count();
        let sum = |points: fn(&&CaseResult) -> f64| mark(cases.iter().map(points).sum());
        let (tone, result) = if failed == 0 {
            (Tone::Good, "passed".to_owned())
        } else {
            (Tone::Bad, format!("{failed} failed"))
        };
        let cells = vec![
            method.unwrap_or_default().to_owned(),
            format!("{}/{}", cases.len() - failed, cases.len()),
            format!("{} of {}", sum(|case| case.points), sum(|case| case.max_points)),
            result,
        ];
        (tone, cells)
    };
    let columns = [("method", Left), ("cases", Right), ("points", Right), ("result", Left)];
    page.table("  ", &columns, &methods.iter().map(row).collect::<Vec<_>>());
}

fn speeds(page: &mut Page, cases: &[CaseResult]) {
    let row = |case: &CaseResult| {
        let timing = case.timing.as_ref()?;
        let [low, high] = timing.range.map(ratio);
        let has_range = !timing.stopped && timing.rounds != 1;
        let benefit = if timing.borderline { " (too close to call)" } else { "" };
        let cells = vec![
            case.id.to_string(),
            times(timing),
            if has_range { format!("{low} to {high}") } else { String::new() },
            timing.rounds.to_string(),
            format!("{}×", ratio(timing.limit)),
            format!("{}{benefit}", case.verdict.name()),
        ];
        Some((Tone::of(case.verdict), cells))
    };
    let rows: Vec<_> = cases.iter().filter_map(row).collect();
    let columns = [
        ("timed against the reference", Left),
        ("speed", Right),
        ("range", Right),
        ("rounds", Right),
        ("limit", Right),
        ("verdict", Left),
    ];
    if !rows.is_empty() {
        page.gap();
        page.table("  ", &columns, &rows);
    }
}

fn cases(page: &mut Page, cases: &[CaseResult], listed: Listed) {
    let row = |case: &CaseResult| {
        let tone = Tone::of(case.verdict);
        let cells = vec![
            case.id.to_string(),
            if case.hidden { "yes" } else { "" }.to_owned(),
            case.group.as_deref().unwrap_or_default().to_owned(),
            format!("{} of {}", mark(case.points), mark(case.max_points)),
            case.verdict.name().to_owned(),
        ];
        (tone, cells)
    };
    let columns =
        [("case", Left), ("hidden", Left), ("group", Left), ("points", Right), ("verdict", Left)];
    let is_listed = |case: &&CaseResult| match listed {
        Listed::None => false,
        Listed::LostPoints => case.points < case.max_points,
        Listed::All => true,
    };
    let rows: Vec<_> = cases.iter().filter(is_listed).map(row).collect();
    if !rows.is_empty() {
        page.gap();
        page.table("  ", &columns, &rows);
    }
}

fn total(page: &mut Page, results: &Results, submission: &SubmissionResult) {
    let (Some(raw), Some(score)) = (submission.raw_score, submission.score) else { return };
    page.gap();
    let letter =
        submission.letter.as_ref().map(|letter| format!(" ({letter})")).unwrap_or_default();
    let (tone, word) = match submission.passed {
        _ if !submission.adjustments.is_empty() => (Tone::Heading, "Final mark"),
        true => (Tone::Good, "Passed"),
        false => (Tone::Bad, "Failed"),
    };
    let (score, full) = (mark(score), mark(submission.max_score));
    page.line(tone, &format!("{word}: {score} of {full} points{letter}"));
    if !submission.adjustments.is_empty() {
        page.line(Tone::Plain, &format!("  {}  from the cases", mark(raw)));
    }
    for adjustment in &submission.adjustments {
        let sign = if adjustment.points > 0.0 { "+" } else { "" };
        let lead = format!("  {sign}{}  ", mark(adjustment.points));
        page.wrapped(Tone::Plain, &lead, &adjustment.reason);
    }
    let unpaid = |it: &CaseResult| it.verdict == Verdict::Passed && it.points < it.max_points;
    if submission.cases.iter().any(unpaid) {
        let why = "a group earns its points only as a whole";
        page.line(Tone::Plain, &format!("Some cases passed but earn nothing, since {why}."));
    }
    if let Some(withheld) = results.withheld.filter(|withheld| withheld.cases > 0) {
        let (cases, points) = (count(withheld.cases, "hidden case"), mark(withheld.points));
        page.line(Tone::Plain, &format!("Grading also runs {cases}, worth {points} more points."));
    }
}
