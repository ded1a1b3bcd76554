//! Marks as spreadsheets: `grades.csv` and the import file of each LMS.

mod moodle;
mod sheet;

use std::io;

use crate::class::{Results, SubmissionResult};
use crate::common::files::Files;
use crate::common::text::mark;
use crate::lms::{Gradebook, Lms, Student};
use sheet::{Cell, Sheet, number, optional, text};

/// The same results always give the same bytes.
pub fn files(results: &Results) -> io::Result<Files> {
    let mut files = vec![("grades.csv", grades(results)?)];
    if let Some(gradebook) = results.roll.as_ref().and_then(|roll| roll.gradebook.as_ref()) {
        let marks = Marks::new(results, gradebook);
        match gradebook.lms {
            Lms::Canvas => files.push(("canvas-import.csv", canvas(&marks)?)),
            Lms::Brightspace => files.push(("brightspace-import.csv", brightspace(&marks)?)),
            Lms::Moodle => {
                files.push(("moodle-worksheet.csv", moodle::worksheet(&marks)?));
                files.push(("moodle-feedback.zip", moodle::feedback(results, &marks)?));
            }
            Lms::Blackboard | Lms::Gradescope => {}
        }
    }
    Ok(files.into_iter().map(|(name, bytes)| (name.to_owned(), bytes.into())).collect())
}

/// What goes into an LMS's gradebook.
struct Marks<'a> {
    gradebook: &'a Gradebook,
    out_of: f64,
    /// Everyone who has a mark, which is scaled to `out_of`. A grader error has no row, since a
    /// blank cell might erase a mark that the LMS already holds.
    rows: Vec<(&'a SubmissionResult, &'a Student, f64)>,
}

impl<'a> Marks<'a> {
    fn new(results: &'a Results, gradebook: &'a Gradebook) -> Self {
        let full = results.submissions.first().map_or(0.0, |submission| submission.max_score);
        let out_of = gradebook.out_of.unwrap_or(full);
        let scale = if full > 0.0 { out_of / full } else { 1.0 };
        let marked = results
            .submissions
            .iter()
            .filter(|submission| !submission.student.spared || !submission.adjustments.is_empty())
            .filter_map(|submission| Some((submission, submission.score?)));
        let rows = marked.flat_map(|(submission, score)| {
            submission.student.team().map(move |student| (submission, student, score * scale))
        });
        Self { gradebook, out_of, rows: rows.collect() }
    }
}

/// One row for each person.
fn grades(results: &Results) -> io::Result<Vec<u8>> {
    let headings = "id name status score max_score raw_score adjustments letter submitted \
                    lms_id username student_id email section flags";
    let mut sheet = Sheet::new(headings.split(' '))?;
    for submission in &results.submissions {
        let adjustments = submission.adjustments.iter();
        let adjustments: Vec<_> = adjustments
            .map(|change| format!("{} [{}]", change.reason, mark(change.points)))
            .collect();
        let submitted = match submission.student.submitted {
            Some(time) => time.to_string(),
            None if submission.student.late => "late".to_owned(),
            None => String::new(),
        };
        for student in submission.student.team() {
            sheet.row([
                text(&submission.id),
                optional(&student.name),
                text(submission.status.name()),
                number(submission.score),
                number(Some(submission.max_score)),
                number(submission.raw_score),
                text(&adjustments.join(" | ")),
                optional(&submission.letter),
                text(&submitted),
                optional(&student.lms_id),
                optional(&student.username),
                optional(&student.student_id),
                optional(&student.email),
                optional(&student.section),
                text(&submission.flags.join(" | ")),
            ])?;
        }
    }
    let bytes = sheet.finish()?;
    // Excel reads accents only behind a byte-order mark, and scripts do better without one.
    Ok(if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() })
}

fn canvas(marks: &Marks) -> io::Result<Vec<u8>> {
    let mut sheet = Sheet::new([
        "Student",
        "ID",
        "SIS User ID",
        "SIS Login ID",
        "Section",
        &marks.gradebook.column,
    ])?;
    let blanks = vec![Cell::default(); 4];
    sheet.row(
        [text("Points Possible")].into_iter().chain(blanks).chain([number(Some(marks.out_of))]),
    )?;
    for (_, student, mark) in marks.rows.iter().filter(|(_, student, _)| student.lms_id.is_some()) {
        let Student { name, lms_id, student_id, username, section, .. } = student;
        sheet.row(
            [name, lms_id, student_id, username, section]
                .map(optional)
                .into_iter()
                .chain([number(Some(*mark))]),
        )?;
    }
    sheet.finish()
}

/// Only a roster has the identifiers that Brightspace imports by. Without any, the rows bear
/// names, for the instructor to fill the identifiers in.
fn brightspace(marks: &Marks) -> io::Result<Vec<u8>> {
    let identified = |student: &Student| student.student_id.is_some() || student.username.is_some();
    let by_hand = !marks.rows.iter().any(|(_, student, _)| identified(student));
    let headings = ["OrgDefinedId", "Username"].into_iter().chain(by_hand.then_some("Name"));
    let mut sheet =
        Sheet::new(headings.chain([marks.gradebook.column.as_str(), "End-of-Line Indicator"]))?;
    for (_, student, mark) in
        marks.rows.iter().filter(|(_, student, _)| by_hand || identified(student))
    {
        let identifiers = [&student.student_id, &student.username]
            .map(|id| optional(&id.as_ref().map(|id| format!("#{id}"))));
        let name = by_hand.then(|| optional(&student.name));
        sheet.row(identifiers.into_iter().chain(name).chain([number(Some(*mark)), text("#")]))?;
    }
    sheet.finish()
}
