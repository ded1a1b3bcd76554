//! Marks as spreadsheets: `grades.csv`, and what the class's LMS imports.

use std::io;

use crate::class::Results;
use crate::common::files::Files;
use crate::common::sheet::{Sheet, number, optional, text};
use crate::common::text::mark;
use crate::lms::{Gradebook, ImportRow, Marks};

/// The same results always give the same bytes.
pub fn files(results: &Results) -> io::Result<Files> {
    let mut files = vec![("grades.csv", grades(results)?)];
    if let Some(gradebook) = results.roll.as_ref().and_then(|roll| roll.gradebook.as_ref())
        && let Some(import) = gradebook.lms.import
    {
        files.extend(import(&marks(results, gradebook))?);
    }
    Ok(files.into_iter().map(|(name, bytes)| (name.to_owned(), bytes.into())).collect())
}

/// A grader error has no row, since a blank cell might erase a mark that the LMS already holds.
fn marks<'a>(results: &'a Results, gradebook: &'a Gradebook) -> Marks<'a> {
    let full = results.submissions.first().map_or(0.0, |submission| submission.max_score);
    let out_of = gradebook.out_of.unwrap_or(full);
    let scale = if full > 0.0 { out_of / full } else { 1.0 };
    let mut rows = Vec::new();
    for one in &results.submissions {
        let is_imported = !one.student.spared || !one.adjustments.is_empty();
        let Some(score) = one.score.filter(|_| is_imported) else { continue };
        for student in one.student.team() {
            let feedback = Box::new(|| super::text::feedback(results, one));
            rows.push(ImportRow { student, mark: score * scale, feedback });
        }
    }
    Marks { column: &gradebook.column, worksheet: &gradebook.worksheet, out_of, rows }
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
