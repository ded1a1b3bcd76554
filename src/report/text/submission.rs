//! One submission in detail.

use super::page::Align::{Left, Right};
use super::page::{Page, Tone};
use super::problems;
use crate::class::{Results, Status, SubmissionResult};
use crate::common::text::{count, mark, ratio};
use crate::judge::{CaseResult, Verdict};
use crate::report::summary::{by_method, times};

pub fn describe(page: &mut Page, results: &Results, submission: &SubmissionResult, verbose: bool) {
    let language = submission.language.map(|language| format!(" ({})", language.names().title));
    let name = format!("{}{}", submission.id, language.unwrap_or_default());
    page.line(Tone::Quiet, &format!("submission: {name}"));
    for note in &submission.notes {
        page.wrapped(Tone::Warning, "note: ", note);
    }
    page.gap();
    match (submission.status, &submission.build) {
        (Status::Graded, _) => {
            methods(page, &submission.cases);
            speeds(page, &submission.cases);
            problems::describe(page, submission);
            if verbose {
                cases(page, &submission.cases);
            }
        }
        (Status::BuildFailed, Some(failure)) => {
            page.line(Tone::Bad, "The program does not build:");
            page.block("  | ", &failure.log);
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
    total(page, results, submission);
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

fn cases(page: &mut Page, cases: &[CaseResult]) {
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
    page.gap();
    page.table("  ", &columns, &cases.iter().map(row).collect::<Vec<_>>());
}

fn total(page: &mut Page, results: &Results, submission: &SubmissionResult) {
    let (Some(raw), Some(score)) = (submission.raw_score, submission.score) else { return };
    page.gap();
    let unpaid = |it: &CaseResult| it.verdict == Verdict::Passed && it.points < it.max_points;
    if submission.cases.iter().any(unpaid) {
        let why = "a group earns its points only as a whole";
        page.line(Tone::Plain, &format!("Some cases passed but earn nothing, since {why}."));
    }
    if !submission.adjustments.is_empty() {
        page.line(Tone::Plain, &format!("Raw mark: {}", mark(raw)));
    }
    for adjustment in &submission.adjustments {
        let sign = if adjustment.points > 0.0 { "+" } else { "" };
        let lead = format!("  {sign}{}  ", mark(adjustment.points));
        page.wrapped(Tone::Plain, &lead, &adjustment.reason);
    }
    let letter =
        submission.letter.as_ref().map(|letter| format!(" ({letter})")).unwrap_or_default();
    let (tone, word) = match submission.passed {
        _ if !submission.adjustments.is_empty() => (Tone::Heading, "Final mark"),
        true => (Tone::Good, "Passed"),
        false => (Tone::Bad, "Failed"),
    };
    let (score, full) = (mark(score), mark(submission.max_score));
    page.line(tone, &format!("{word}: {score} of {full} points{letter}"));
    if let Some(withheld) = results.withheld.filter(|withheld| withheld.cases > 0) {
        let (cases, points) = (count(withheld.cases, "hidden case"), mark(withheld.points));
        page.line(Tone::Plain, &format!("Grading also runs {cases}, worth {points} more points."));
    }
}
