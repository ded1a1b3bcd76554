//! Tells an instructor whether an assignment's cases can be trusted.

mod constant;
mod declared;
mod examples;
mod known_bugs;
mod reference;
mod timing;

use std::fmt::Write;

use serde::Serialize;

pub use examples::{Examples, usual_folder};

use crate::class::{Grader, traps};
use crate::common::diagnostic::Failure;
use crate::common::language::Language;
use crate::common::text::{count, visible_lines};

/// The version of the JSON report's shape.
const FORMAT: u32 = 1;

#[derive(Debug, Serialize)]
pub struct Report {
    format: u32,
    assignment: String,
    cases_from: String,
    passed: bool,
    findings: Vec<Finding>,
}

#[derive(Debug, Serialize)]
struct Finding {
    check: Check,
    status: Status,
    message: String,
    /// A `[[case]]` table that mends the problem.
    #[serde(skip_serializing_if = "Option::is_none")]
    case: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Check {
    Files,
    Reference,
    Ranges,
    KnownBugs,
    Timing,
    ConstantAnswer,
    Examples,
}

/// From best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Ok,
    Warning,
    Failed,
    GraderError,
}

impl Check {
    fn says(self, status: Status, message: impl Into<String>) -> Finding {
        Finding { check: self, status, message: message.into(), case: None }
    }

    fn heading(self) -> &'static str {
        match self {
            Self::Files => "Files",
            Self::Reference => "Reference",
            Self::Ranges => "Ranges",
            Self::KnownBugs => "Known bugs",
            Self::Timing => "Timed cases",
            Self::ConstantAnswer => "Constant answers",
            Self::Examples => "Examples",
        }
    }
}

pub fn audit(grader: &Grader<'_>, examples: Examples) -> Result<Report, Failure> {
    let suite = &grader.suite;
    let (about_examples, results) = examples.grade(grader);
    let factors = Language::all().filter_map(|language| traps::unfit_factor(suite, language));
    let traps = factors.chain(traps::guessable_seed(suite.assignment));
    let warnings = suite.assignment.warnings.iter().cloned().chain(traps);
    let mut findings: Vec<_> = warnings.map(|it| Check::Files.says(Status::Warning, it)).collect();
    for language in Language::all() {
        // A language whose compiler is missing here cannot be judged.
        if let Ok(Some(mistake)) =
            suite.lab.toolchains.driver_mistake(language, &suite.assignment.build)
        {
            let message = format!("the driver under [build] does not compile: {mistake}");
            findings.push(Check::Files.says(Status::Failed, message));
        }
    }
    findings.extend(reference::check(suite)?);
    findings.extend(known_bugs::check_ranges(suite.assignment));
    findings.extend(known_bugs::check_coprime(suite));
    findings.extend(known_bugs::check(suite));
    findings.extend(timing::check(suite, &results));
    findings.push(constant::check(suite)?);
    findings.extend(about_examples);
    Ok(Report {
        format: FORMAT,
        assignment: suite.assignment.name.clone(),
        cases_from: suite.assignment.origin.to_string(),
        passed: findings.iter().all(|finding| finding.status <= Status::Warning),
        findings,
    })
}

/// A `[[case]]` table for each known bug that no public case of `suite` catches.
pub fn missing_cases(suite: &crate::judge::Suite<'_>) -> Vec<String> {
    known_bugs::check(suite).into_iter().filter_map(|finding| finding.case).collect()
}

/// `a, b, c and 7 more`.
fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const NAMED: usize = 3;
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.split_at_checked(NAMED) {
        Some((named, rest @ [_, _, ..])) => format!("{} and {} more", named.join(", "), rest.len()),
        _ => items.join(", "),
    }
}

impl Report {
    pub fn worst(&self) -> Status {
        self.findings.iter().map(|finding| finding.status).max().unwrap_or(Status::Ok)
    }

    pub fn text(&self) -> String {
        let mut text = format!("Audit of {} (cases: {})\n", self.assignment, self.cases_from);
        for findings in self.findings.chunk_by(|a, b| a.check == b.check) {
            let _ = writeln!(text, "\n{}", findings[0].check.heading());
            for Finding { status, message, .. } in findings {
                let label = match status {
                    Status::Ok => "ok",
                    Status::Warning => "warning",
                    Status::Failed => "FAILED",
                    Status::GraderError => "ERROR",
                };
                let _ = writeln!(text, "  {label:<8} {}", message.replace('\n', "\n           "));
            }
        }
        let cases: Vec<&str> =
            self.findings.iter().filter_map(|finding| finding.case.as_deref()).collect();
        if !cases.is_empty() {
            let _ = write!(
                text,
                "\n# To catch the bugs above, paste this into a file of cases.\n\n{}",
                cases.join("\n")
            );
        }
        let tally =
            |status| self.findings.iter().filter(|finding| finding.status == status).count();
        let outcome = match self.worst() {
            Status::Ok | Status::Warning => "passed",
            Status::Failed => "failed",
            Status::GraderError => "could not be finished",
        };
        let (problems, warnings) = (tally(Status::Failed), tally(Status::Warning));
        let _ = write!(
            text,
            "\nThe audit {outcome}: {}, {}.",
            count(problems, "problem"),
            count(warnings, "warning")
        );
        visible_lines(&text) + "\n"
    }
}
