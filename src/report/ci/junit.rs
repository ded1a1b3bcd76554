//! JUnit XML: a suite for each submission and a test for each case.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::wording;
use crate::assignment::Meter;
use crate::class::{Results, Status, SubmissionResult};
use crate::common::text::{excerpt, visible, visible_lines};
use crate::judge::{CaseResult, Verdict};

#[derive(Clone, Copy, PartialEq, Eq)]
enum JunitTag {
    Failure,
    /// The grader's fault.
    Error,
    Skipped,
}

struct JunitTest<'a> {
    name: &'a str,
    seconds: f64,
    trouble: Option<Trouble>,
}

struct Trouble {
    tag: JunitTag,
    kind: &'static str,
    body: String,
}

pub fn junit(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let everyone = || results.submissions.iter().flat_map(tests);
    writeln!(out, r#"<testsuites name="{}" {}>"#, line(&results.assignment), totals(everyone()))?;
    for submission in &results.submissions {
        let id = line(&submission.id);
        writeln!(out, r#"  <testsuite name="{id}" {}>"#, totals(tests(submission)))?;
        for test in tests(submission) {
            write_test(&id, &test, out)?;
        }
        let mut said = vec![format!("Mark: {}", wording::score(submission))];
        said.extend(wording::adjustments(submission));
        said.extend(submission.notes.iter().cloned());
        said.push(wording::conditions(results));
        writeln!(out, "    <system-out>{}</system-out>", lines(&said.join("\n")))?;
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

/// A submission that was not graded has a failing test that says why, so it cannot look green.
fn tests(submission: &SubmissionResult) -> impl Iterator<Item = JunitTest<'_>> {
    let obstacle = wording::obstacle(submission).map(|(title, details)| {
        let (name, tag) = match submission.status {
            Status::BuildFailed => ("build", JunitTag::Failure),
            Status::Graded | Status::NothingToGrade => ("submission", JunitTag::Failure),
            Status::GraderError => ("grader", JunitTag::Error),
        };
        let (kind, body) = (submission.status.name(), format!("{title}\n{details}"));
        JunitTest { name, seconds: 0.0, trouble: Some(Trouble { tag, kind, body }) }
    });
    // GitLab shows only a failure's body, so a method's diagnoses go with its first failure.
    let mut explained = BTreeSet::new();
    let cases = submission.cases.iter().map(move |case| {
        let mut trouble = trouble(case);
        let failure = trouble.as_mut().filter(|trouble| trouble.tag == JunitTag::Failure);
        if let Some(failure) = failure.filter(|_| explained.insert(case.method())) {
            let diagnoses = submission.diagnoses.iter();
            for found in diagnoses.filter(|found| Some(found.method.name()) == case.method()) {
                let title = wording::diagnosis_title(found);
                failure.body += &format!("\n\n{title}\n{}", wording::diagnosis_details(found));
            }
        }
        let timing = case.timing.as_ref().filter(|timing| timing.meter == Meter::Cpu);
        JunitTest {
            name: &case.id,
            seconds: timing.map_or(0.0, |timing| timing.cost / 1e3),
            trouble,
        }
    });
    // A check or a rule can take points from a program that passes every case.
    let charges = submission.charges().filter(|charge| charge.points < 0.0).map(|charge| {
        let (tag, body) = (JunitTag::Failure, charge.reason.clone());
        let trouble = Some(Trouble { tag, kind: "deduction", body });
        JunitTest { name: &charge.reason, seconds: 0.0, trouble }
    });
    obstacle.into_iter().chain(cases).chain(charges)
}

fn trouble(case: &CaseResult) -> Option<Trouble> {
    let tag = match case.verdict {
        Verdict::Passed => return None,
        Verdict::Skipped => JunitTag::Skipped,
        Verdict::GraderError => JunitTag::Error,
        Verdict::WrongAnswer
        | Verdict::TooSlow
        | Verdict::TimeLimit
        | Verdict::MemoryLimit
        | Verdict::OutputLimit
        | Verdict::Crashed => JunitTag::Failure,
    };
    Some(Trouble { tag, kind: case.verdict.name(), body: wording::case_details(case) })
}

fn totals<'a>(tests: impl Iterator<Item = JunitTest<'a>>) -> String {
    let tags: Vec<_> = tests.map(|test| test.trouble.map(|trouble| trouble.tag)).collect();
    let with = |wanted| tags.iter().filter(|&&tag| tag == Some(wanted)).count();
    let [failures, errors, skipped] =
        [JunitTag::Failure, JunitTag::Error, JunitTag::Skipped].map(with);
    let all = tags.len();
    format!(r#"tests="{all}" failures="{failures}" errors="{errors}" skipped="{skipped}""#)
}

fn write_test(class: &str, test: &JunitTest<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (name, seconds) = (line(test.name), test.seconds);
    write!(out, r#"    <testcase classname="{class}" name="{name}" time="{seconds:.3}""#)?;
    let Some(Trouble { tag, kind, body }) = &test.trouble else {
        return writeln!(out, "/>");
    };
    let message = line(&excerpt(body.lines().next().unwrap_or_default(), 300));
    let (tag, kind) = match tag {
        JunitTag::Failure => ("failure", format!(r#" type="{kind}""#)),
        JunitTag::Error => ("error", format!(r#" type="{kind}""#)),
        JunitTag::Skipped => ("skipped", String::new()),
    };
    writeln!(out, ">\n      <{tag}{kind} message=\"{message}\">{}</{tag}>", lines(body))?;
    writeln!(out, "    </testcase>")
}

fn line(text: &str) -> String {
    escape(&visible(text))
}

fn lines(text: &str) -> String {
    escape(&visible_lines(text))
}

/// `visible` has already spelled out every character that XML forbids.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
