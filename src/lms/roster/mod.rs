//! The roster: an LMS's gradebook export, or a list that someone typed.

mod columns;
mod enrol;
mod evidence;
mod gradebook;
mod names;
mod teams;

use std::collections::HashMap;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::conventions::{MarkColumn, Standing, WorksheetColumns};
use super::student::{Student, Submitted};
use super::systems::Lms;
use super::table::{self, Row, Table};
use super::times::written_time;
use crate::common::code_page::SavedText;
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::store::read_bounded;
use crate::common::text::excerpt;
use columns::Columns;

pub use gradebook::{Gradebook, Wanted};

const LONGEST_ROSTER: u64 = 64 << 20;

pub struct Roster {
    file: String,
    lms: Option<Lms>,
    members: Vec<Member>,
    headings: Vec<String>,
    /// By their place among the columns.
    marks: Vec<(usize, MarkColumn)>,
    username_heading: Option<String>,
    has_groups: bool,
    warnings: Vec<String>,
}

struct Member {
    student: Student,
    /// Their team, in Moodle.
    group: Option<String>,
    /// The LMS's identifier as written: `Participant 7301`.
    label: String,
    standing: Standing,
    cells: Vec<String>,
}

impl Roster {
    pub fn load(path: &Path) -> Result<Self, Diagnostic> {
        let file = path.display().to_string();
        let problem = |message: &str| Diagnostic::new(message).at(Place::file(&file));
        let export = "export the gradebook from the LMS as CSV";
        let bytes = read_bounded(path, LONGEST_ROSTER)
            .map_err(|error| problem(&format!("cannot read the roster: {error}")).help(export))?;
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(problem("the roster is a workbook, not text").help("save it as CSV"));
        }
        let SavedText { text, warning } = SavedText::of(&file, &bytes);
        let Some(table) = table::read(&text, |row| Columns::of(row).identifying()) else {
            let help = format!("{export}, or give it a heading such as Name, ID or Username");
            return Err(problem("the roster has no row of headings").help(help));
        };
        let mut roster = Self::read(&file, table)?;
        roster.warnings.extend(warning);
        if roster.members.is_empty() {
            return Err(problem("the roster lists no students").help(export));
        }
        Ok(roster)
    }

    fn read(file: &str, Table { headings, rows }: Table) -> Result<Self, Diagnostic> {
        let columns = Columns::of(&headings);
        let mark_column = |(index, heading): (usize, &String)| {
            let plain: String = heading.nfkc().collect();
            let mut column = (columns.lms?.mark_column)(&plain)?;
            if column.heading == plain {
                column.heading.clone_from(heading);
            }
            Some((index, column))
        };
        let mut marks: Vec<_> = headings.iter().enumerate().filter_map(mark_column).collect();
        let worksheet = columns.lms.and_then(|lms| lms.worksheet?(&headings));
        if let Some(WorksheetColumns { grade, maximum, has_scale, .. }) = worksheet {
            let maximum = rows.iter().find_map(|row| row.cell(maximum)).map(str::to_owned);
            let (title, heading) = (headings[grade].clone(), headings[grade].clone());
            marks.push((grade, MarkColumn { title, heading, maximum, in_points: !has_scale }));
        }
        let mut members: Vec<Member> = Vec::new();
        let mut seen = HashMap::new();
        for row in &rows {
            if row.cells.iter().any(|cell| table::key(cell) == "pointspossible") {
                for (index, column) in &mut marks {
                    column.maximum = row.cell(Some(*index)).map(str::to_owned);
                }
                continue;
            }
            let worded = row.cells.iter().filter(|cell| cell.contains(char::is_alphabetic));
            if worded.map(|cell| table::key(cell)).eq(["total"]) {
                continue;
            }
            let at = |problem: Diagnostic| problem.at(Place::line(file, row.line));
            if row.cells.len() < headings.len()
                && row.cells.last().is_some_and(|cell| cell.contains('\n'))
            {
                let problem = Diagnostic::new("a quotation mark in this row is never closed");
                return Err(at(problem.help("close it, or export the gradebook again")));
            }
            let Some(mut student) = student(&columns, row, headings.len()).map_err(at)? else {
                continue;
            };
            let key = student.identifiers().next().map(str::to_owned);
            if let Some(key) = key
                && let Some((line, name)) =
                    seen.insert(key.clone(), (row.line, student.name.clone()))
            {
                // A student in two sections is listed twice.
                if name == student.name {
                    continue;
                }
                let message =
                    format!("{} is another student's id, on line {line}", excerpt(key, 40));
                let help = "correct it, or export the gradebook again";
                return Err(at(Diagnostic::new(message).help(help)));
            }
            let group = row.cell(columns.group).map(str::to_owned);
            let label = row.cell(columns.lms_id).unwrap_or_default().to_owned();
            let standing =
                columns.lms.map(|lms| (lms.standing)(&headings, &row.cells)).unwrap_or_default();
            (student.row, student.due) = (Some(members.len()), standing.due.clone());
            members.push(Member { student, group, label, standing, cells: row.cells.clone() });
        }
        let warnings = rows.iter().find_map(|row| unread_time(file, &columns, row));
        let (file, lms) = (file.to_owned(), columns.lms);
        let username_heading = columns.username.map(|column| headings[column].clone());
        let has_groups = members.iter().any(|member| member.group.is_some());
        let warnings = Vec::from_iter(warnings);
        Ok(Self { file, lms, members, headings, marks, username_heading, has_groups, warnings })
    }
}

/// A spreadsheet writes `3/8/2026`, which does not say which number is the month.
fn unread_time(file: &str, columns: &Columns, row: &Row) -> Option<String> {
    let cell = row.cell(columns.submitted)?;
    (cell.contains(char::is_numeric) && written_time(cell).is_none()).then(|| {
        format!(
            "{}: the time `{}` is not read, since it names no month in a language that matchgrade knows; use the worksheet as it came from Moodle",
            Place::line(file, row.line),
            excerpt(cell, 40)
        )
    })
}

/// The digits that end an LMS's id: Moodle writes `Participant 7301`, in the site's language.
fn lms_number(id: String) -> Result<String, Diagnostic> {
    match &id[id.trim_end_matches(|c: char| c.is_ascii_digit()).len()..] {
        "" => Err(Diagnostic::new(format!("`{}` is not a student's number", excerpt(&id, 40)))
            .help("check that this row's cells stand under their headings")),
        number => Ok(number.to_owned()),
    }
}

/// The student of a row; `None` for a row of settings or totals.
fn student(columns: &Columns, row: &Row, width: usize) -> Result<Option<Student>, Diagnostic> {
    let text = |column| row.cell(column).map(str::to_owned);
    let identifier = |column| match row.cell(column) {
        Some(cell) if table::is_rounded(cell) => {
            let problem = format!("a spreadsheet has rounded an id to {}", excerpt(cell, 40));
            let help = "use the export as it came from the LMS, or format the column as text";
            // The LMS's own id, or else its username, is enough to import by.
            let enough = columns.lms_id.or(columns.lms.and(columns.username));
            let is_spare = enough.is_some_and(|id| Some(id) != column);
            if is_spare { Ok(None) } else { Err(Diagnostic::new(problem).help(help)) }
        }
        cell => Ok(cell.map(table::identifier).filter(|identifier| !identifier.is_empty())),
    };
    let halves = [columns.first_name, columns.last_name].map(|half| row.cell(half));
    let mut halves: Vec<&str> = halves.into_iter().flatten().collect();
    if columns.surname_first {
        halves.reverse();
    }
    let joint = if columns.surname_first { ", " } else { " " };
    let mut student = Student {
        name: text(columns.name).or_else(|| (!halves.is_empty()).then(|| halves.join(joint))),
        lms_id: identifier(columns.lms_id)?.map(lms_number).transpose()?,
        username: identifier(columns.username)?,
        student_id: identifier(columns.student_id)?,
        email: text(columns.email),
        section: text(columns.section),
        submitted: row.cell(columns.submitted).and_then(written_time).map(Submitted::Local),
        ..Student::default()
    };
    if columns.lms.is_some_and(|lms| lms.worksheet.is_some()) {
        student.worksheet_row = row.cells.clone();
        student.worksheet_row.resize(width, String::new());
    }
    let is_student = match columns.lms.and_then(|lms| lms.test_student) {
        Some(name) if student.name() == name => false,
        _ if columns.lms_id.is_some() => student.lms_id.is_some(),
        _ if table::key(student.name()) == "total" => false,
        _ => student.name.is_some() || student.identifiers().next().is_some(),
    };
    Ok(is_student.then_some(student))
}
