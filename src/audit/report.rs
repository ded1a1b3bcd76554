//! What an audit found, as JSON and as text.

use crate::common::text::{count, visible_lines};
use serde::Serialize;
use std::fmt::Write;

/// The version of the JSON report's shape.
pub const FORMAT: u32 = 1;

#[derive(Debug, Serialize)]
pub struct Report {
    pub format: u32,
    pub assignment: String,
    pub cases_from: String,
    pub passed: bool,
    pub findings: Vec<Remark>,
}

#[derive(Debug, Serialize)]
pub struct Remark {
    pub check: Check,
    pub status: Severity,
    pub message: String,
    /// A `[[case]]` table that mends the problem.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub case: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Check {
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
pub enum Severity {
    Ok,
    Warning,
    Failed,
    GraderError,
}

impl Check {
    pub fn says(self, status: Severity, message: impl Into<String>) -> Remark {
        Remark { check: self, status, message: message.into(), case: None }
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

/// `a, b, c and 7 more`.
pub fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const NAMED: usize = 3;
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.split_at_checked(NAMED) {
        Some((named, rest @ [_, _, ..])) => format!("{} and {} more", named.join(", "), rest.len()),
        _ => items.join(", "),
    }
}

impl Report {
    pub fn worst(&self) -> Severity {
        self.findings.iter().map(|finding| finding.status).max().unwrap_or(Severity::Ok)
    }

    pub fn text(&self) -> String {
        let mut text = format!("Audit of {} (cases: {})\n", self.assignment, self.cases_from);
        for findings in self.findings.chunk_by(|a, b| a.check == b.check) {
            let _ = writeln!(text, "\n{}", findings[0].check.heading());
            for Remark { status, message, .. } in findings {
                let label = match status {
                    Severity::Ok => "ok",
                    Severity::Warning => "warning",
                    Severity::Failed => "FAILED",
                    Severity::GraderError => "ERROR",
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
            Severity::Ok | Severity::Warning => "passed",
            Severity::Failed => "failed",
            Severity::GraderError => "could not be finished",
        };
        let (problems, warnings) = (tally(Severity::Failed), tally(Severity::Warning));
        let _ = write!(
            text,
            "\nThe audit {outcome}: {}, {}.",
            count(problems, "problem"),
            count(warnings, "warning")
        );
        visible_lines(&text) + "\n"
    }
}
