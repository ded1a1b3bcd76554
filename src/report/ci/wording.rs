//! The sentences that the three formats share. All of them are free of control characters.

use std::fmt::Write;

use crate::class::{Results, Status, SubmissionResult};
use crate::common::text::{count, mark, visible, visible_lines};
use crate::judge::{CaseResult, Verdict};
use crate::lms::Adjustment;
use crate::matching::Diagnosis;
use crate::report::summary::layers;

pub const NOT_YOUR_FAULT: &str =
    "The grader could not judge this submission. This is not a mark, and not the student's fault.";

/// A heading and an explanation for a submission that has no mark of its own making.
pub fn obstacle(submission: &SubmissionResult) -> Option<(&'static str, String)> {
    let (title, opening) = match submission.status {
        Status::Graded => return None,
        Status::BuildFailed => ("The build failed", ""),
        Status::NothingToGrade => ("Nothing to grade", ""),
        Status::GraderError => ("Grader error", NOT_YOUR_FAULT),
    };
    let details = submission.build.as_ref().map_or(&submission.message, |build| &build.log);
    let parts = [opening, details].into_iter().filter(|part| !part.is_empty());
    Some((title, visible_lines(&parts.collect::<Vec<_>>().join("\n"))))
}

/// What is known about one case, on as many lines as it takes.
pub fn case_details(case: &CaseResult) -> String {
    let mut text = case.message.to_string();
    if text.is_empty() {
        text.push_str(case.verdict.name());
    }
    text.extend(case.input.iter().map(|input| format!("\n{input}")));
    if let Some(difference) = &case.difference {
        let _ =
            write!(text, "\nexpected: {}\nprinted:  {}", difference.expected, difference.printed);
    }
    let growth = case.timing.as_ref().and_then(|timing| timing.growth.as_ref());
    if let Some(growth) = growth.filter(|growth| !text.contains(&growth.explanation)) {
        let _ = write!(text, "\n{}", growth.explanation);
    }
    visible_lines(&text)
}

pub fn diagnosis_title(diagnosis: &Diagnosis) -> String {
    format!("{}: {}", diagnosis.method.name(), diagnosis.bug.title())
}

pub fn diagnosis_details(diagnosis: &Diagnosis) -> String {
    let reproduce = match diagnosis.reproduce.as_str() {
        "" => String::new(),
        command => format!("To see it yourself:\n{command}"),
    };
    let place = diagnosis.where_to_look().unwrap_or_default();
    let parts = [diagnosis.hint.as_str(), &place, diagnosis.picture.trim_end(), &reproduce];
    let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    visible_lines(&parts.join("\n\n"))
}

/// `71.5 / 100`, or that there is no mark.
pub fn score(submission: &SubmissionResult) -> String {
    match submission.score {
        Some(score) => format!("{} / {}", mark(score), mark(submission.max_score)),
        None => "no mark".to_owned(),
    }
}

/// A line for each change to the cases' points.
pub fn adjustments(submission: &SubmissionResult) -> impl Iterator<Item = String> {
    submission.adjustments.iter().map(|Adjustment { points, reason, .. }| {
        visible(format!("{}{}  {reason}", if *points > 0.0 { "+" } else { "" }, mark(*points)))
    })
}

/// `3 of 4 cases passed`.
pub fn tally<'a>(cases: impl Iterator<Item = &'a CaseResult>, noun: &str) -> String {
    let (passed, all) = cases.fold((0, 0), |(passed, all), case| {
        (passed + usize::from(case.verdict == Verdict::Passed), all + 1)
    });
    format!("{passed} of {} passed", count(all, noun))
}

/// Where the cases came from and what confined the programs, which every report says.
pub fn conditions(results: &Results) -> String {
    let (provenance, layers) = (&results.provenance, layers(results, "none"));
    let mut text = format!("Cases: {}. Sandbox layers: {layers}.", provenance.cases_from);
    if let Some(withheld) = results.withheld.filter(|withheld| withheld.cases > 0) {
        let (cases, points) = (count(withheld.cases, "hidden case"), mark(withheld.points));
        let _ = write!(text, " Not run here: {cases}, worth {points} points.");
    }
    visible(text)
}
