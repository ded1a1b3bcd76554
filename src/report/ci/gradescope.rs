//! Gradescope's `results.json`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::wording;
use crate::class::{Results, Status, SubmissionResult};
use crate::common::text::{count, mark, visible, visible_lines};
use crate::judge::{CaseResult, Verdict};
use crate::report::folder::json;

const ASK_THE_STAFF: &str = "Submit again, and tell the course staff if this message comes back.";

#[derive(Serialize)]
struct GradescopeResults {
    /// Left out after a fault of the grader, which must not be recorded as a zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<f64>,
    output: String,
    // Gradescope's default for `output` renders HTML.
    output_format: &'static str,
    test_output_format: &'static str,
    test_name_format: &'static str,
    visibility: Visibility,
    stdout_visibility: Visibility,
    tests: Vec<GradescopeTest>,
    extra_data: ExtraData,
}

#[derive(Serialize)]
struct ExtraData {
    status: Status,
}

#[derive(Serialize)]
struct GradescopeTest {
    name: String,
    #[serde(flatten)]
    points: Option<TestPoints>,
    status: TestStatus,
    output: String,
    visibility: Visibility,
}

#[derive(Serialize)]
struct TestPoints {
    score: f64,
    max_score: f64,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum TestStatus {
    Passed,
    Failed,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Visibility {
    Visible,
    /// Only the course staff see it.
    Hidden,
}

/// One submission's results; for a class, an object that holds them by id.
pub fn gradescope(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    match results.submissions.as_slice() {
        [only] => json(&report(results, only), out),
        class => {
            let by_id = class.iter().map(|one| (&one.id, report(results, one)));
            json(&by_id.collect::<BTreeMap<_, _>>(), out)
        }
    }
}

/// Results for a run that produced none. Only the course staff see `message`, since a complaint
/// about the assignment may quote a hidden case.
pub fn failure_as_gradescope(message: &str, out: &mut dyn Write) -> io::Result<()> {
    let output = format!("Grader error\n{}\n{ASK_THE_STAFF}", wording::NOT_YOUR_FAULT);
    let details = GradescopeTest {
        visibility: Visibility::Hidden,
        ..GradescopeTest::failed("Grader error", visible_lines(message))
    };
    json(&GradescopeResults::new(Status::GraderError, None, output, vec![details]), out)
}

impl GradescopeResults {
    fn new(status: Status, score: Option<f64>, output: String, tests: Vec<GradescopeTest>) -> Self {
        Self {
            score,
            output,
            output_format: "text",
            test_output_format: "text",
            test_name_format: "text",
            visibility: Visibility::Visible,
            stdout_visibility: Visibility::Hidden,
            tests,
            extra_data: ExtraData { status },
        }
    }
}

impl GradescopeTest {
    fn failed(name: &str, output: String) -> Self {
        let (status, visibility) = (TestStatus::Failed, Visibility::Visible);
        Self { name: name.to_owned(), points: None, status, output, visibility }
    }

    fn of_case(case: &CaseResult) -> Self {
        let tidy = |points: f64| (points * 1e4).round() / 1e4;
        Self {
            name: visible(&*case.id),
            points: Some(TestPoints { score: tidy(case.points), max_score: tidy(case.max_points) }),
            status: if case.verdict == Verdict::Passed {
                TestStatus::Passed
            } else {
                TestStatus::Failed
            },
            output: wording::case_details(case),
            visibility: if case.hidden { Visibility::Hidden } else { Visibility::Visible },
        }
    }
}

fn report(results: &Results, submission: &SubmissionResult) -> GradescopeResults {
    let mut paragraphs = Vec::new();
    let mut tests = Vec::new();
    if let Some((title, mut details)) = wording::obstacle(submission) {
        if submission.status == Status::GraderError {
            details += &format!("\n{ASK_THE_STAFF}");
        }
        paragraphs.push(format!("{title}\n{details}"));
        let points =
            submission.score.map(|score| TestPoints { score, max_score: submission.max_score });
        tests.push(GradescopeTest { points, ..GradescopeTest::failed(title, details) });
    } else {
        paragraphs.push(overview(submission));
        paragraphs.extend(wording::adjustments(submission));
        // Without a top-level score Gradescope adds up the tests, so a fault lists none of them.
        tests.extend(submission.cases.iter().map(GradescopeTest::of_case));
    }
    paragraphs.extend(submission.diagnoses.iter().map(|found| {
        format!("{}\n{}", wording::diagnosis_title(found), wording::diagnosis_details(found))
    }));
    paragraphs.extend(submission.notes.iter().map(|note| visible_lines(note)));
    paragraphs.push(wording::conditions(results));
    GradescopeResults::new(submission.status, submission.score, paragraphs.join("\n\n"), tests)
}

/// It leaves the mark out, since Gradescope withholds the total while any test is hidden.
fn overview(submission: &SubmissionResult) -> String {
    let (hidden, public): (Vec<_>, Vec<_>) = submission.cases.iter().partition(|case| case.hidden);
    let tally = wording::tally(public.into_iter(), "public case");
    if hidden.is_empty() {
        return format!("{tally}.");
    }
    let points = mark(hidden.iter().map(|case| case.max_points).sum());
    format!("{tally}. Not shown: {}, worth {points} points.", count(hidden.len(), "hidden case"))
}
