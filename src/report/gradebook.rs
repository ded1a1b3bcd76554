//! Marks as spreadsheets: `grades.csv`, and what the class's LMS imports.

use std::io;

use super::import::ImportPlan;
use crate::class::Results;
use crate::common::files::Files;
use crate::common::sheet::{Sheet, number, optional, text};
use crate::common::text::mark;

/// The same results always give the same bytes.
pub fn files(results: &Results) -> io::Result<Files> {
    let mut files = vec![("grades.csv", grades(results)?)];
    if let Some(plan) = ImportPlan::of(results) {
        files.extend(plan.files(super::text::feedback)?);
    }
    Ok(files.into_iter().map(|(name, bytes)| (name.to_owned(), bytes.into())).collect())
}

/// One row for each person.
fn grades(results: &Results) -> io::Result<Vec<u8>> {
    let headings = "id name status score max_score raw_score adjustments letter submitted \
                    lms_id username student_id email section flags";
    let mut sheet = Sheet::new(headings.split(' '))?;
    for submission in &results.submissions {
        let submitted = match submission.student.submitted {
            Some(time) => time.to_string(),
            None if submission.student.late => "late".to_owned(),
            None => String::new(),
        };
        for student in submission.student.team() {
            let own = submission.for_member(student, results.letters.as_ref());
            let adjustments: Vec<_> = own
                .adjustments
                .iter()
                .map(|change| format!("{} [{}]", change.reason, mark(change.points)))
                .collect();
            sheet.row([
                text(&submission.id),
                optional(&student.name),
                text(submission.status.name()),
                number(own.score),
                number(Some(submission.max_score)),
                number(submission.raw_score),
                text(&adjustments.join(" | ")),
                optional(&own.letter),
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
