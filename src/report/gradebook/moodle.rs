//! Moodle's grading worksheet and its zip of feedback files.

use std::collections::HashSet;
use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipWriter};

use super::Marks;
use super::sheet::{Cell, Sheet, number, optional, returned, text};
use crate::class::Results;
use crate::lms::WorksheetColumns;
use crate::report;

/// The downloaded worksheet with the marks filled in; or, without one, the least that imports.
pub fn worksheet(marks: &Marks) -> io::Result<Vec<u8>> {
    // Moodle silently skips a mark above the maximum.
    let grade = |mark: f64| number(Some(mark.min(marks.out_of)));
    let headings = &marks.gradebook.worksheet;
    let Some(columns) = WorksheetColumns::of(headings) else {
        let mut sheet = Sheet::new([
            "Identifier",
            "Full name",
            "Grade",
            "Maximum Grade",
            "Last modified (grade)",
        ])?;
        for (_, student, mark) in &marks.rows {
            let Some(participant) = &student.lms_id else { continue };
            let identifier = text(&format!("Participant {participant}"));
            sheet.row([
                identifier,
                optional(&student.name),
                grade(*mark),
                number(Some(marks.out_of)),
                Cell::default(),
            ])?;
        }
        return sheet.finish();
    };
    let mut sheet = Sheet::new(headings.iter().map(String::as_str))?;
    for (_, student, mark) in
        marks.rows.iter().filter(|row| row.1.worksheet_row.len() == headings.len())
    {
        let mut cells: Vec<Cell> =
            student.worksheet_row.iter().map(|cell| returned(cell)).collect();
        cells[columns.grade] = grade(*mark);
        sheet.row(cells)?;
    }
    sheet.finish()
}

pub fn feedback(results: &Results, marks: &Marks) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().last_modified_time(DateTime::default());
    let has_worksheet = !marks.gradebook.worksheet.is_empty();
    let mut served = HashSet::new();
    for (submission, student, _) in &marks.rows {
        // A number that the worksheet lacks may be a team's, and mean another participant.
        let vouched_for = !has_worksheet || !student.worksheet_row.is_empty();
        let Some(participant) =
            student.lms_id.as_ref().filter(|id| vouched_for && served.insert(*id))
        else {
            continue;
        };
        let name = folder_name(student.name.as_deref().unwrap_or_default());
        zip.start_file(
            format!("{name}_{participant}_assignsubmission_file_/feedback.txt"),
            options,
        )?;
        zip.write_all(report::text::feedback(results, submission).as_bytes())?;
    }
    Ok(zip.finish()?.into_inner())
}

/// Moodle splits a folder's name at underscores, and ignores one that starts with `.` or `~`.
fn folder_name(name: &str) -> String {
    let plain = |c: char| if c.is_control() || "_/\\:".contains(c) { ' ' } else { c };
    let name: String = name.chars().take(50).map(plain).collect();
    match name.trim_start_matches(['.', '~', ' ']) {
        "" => "Participant".to_owned(),
        name => name.to_owned(),
    }
}
