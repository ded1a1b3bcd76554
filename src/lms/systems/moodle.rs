//! Moodle: a folder for each student, or one flat folder with the same prefixes.

use std::collections::HashSet;
use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipWriter};

use crate::common::sheet::{Cell, Sheet, number, optional, returned, text};
use crate::lms::conventions::*;
use crate::lms::ids::{self, is_number};
use crate::lms::student::Student;
use crate::lms::table::find;
use crate::unpack::Named;

const WITHOUT_EXPORT: &str = "give Moodle's grading worksheet as --roster: without it, the import \
                              assumes the same maximum as here, no teams and no earlier marks";

pub const MOODLE: Conventions = Conventions {
    title: "Moodle",
    claims: |items| items.iter().map(claim).collect(),
    why_no_time: "Moodle has times only in its worksheet, in English, given as --roster",
    teams: Teams::ByGroup,
    export,
    headings: &[
        (Detail::Name, "vollständigername nomcomplet nombrecompleto"),
        (Detail::Email, "emailadresse adressedecourriel direccióndecorreo"),
        (Detail::Group, "group gruppe groupe grupo"),
        (Detail::Submitted, "lastmodifiedsubmission"),
    ],
    worksheet: Some(worksheet_columns),
    without_export: |_| Some(WITHOUT_EXPORT),
    import: Some(import),
    ..USUAL
};

#[derive(Debug, PartialEq, Eq)]
pub struct MoodleName<'a> {
    pub name: &'a str,
    /// The default team has none.
    pub participant: Option<&'a str>,
    pub plugin: &'a str,
    /// Empty for the student's folder.
    pub file: &'a str,
}

/// `NAME_PARTICIPANT_assignsubmission_PLUGIN[_[FILE]]`.
pub fn parse(text: &str) -> Option<MoodleName<'_>> {
    let (head, tail) = text.split_once("_assignsubmission_")?;
    let (plugin, file) = tail.split_once('_').unwrap_or((tail, ""));
    let (name, participant) = match head.rsplit_once('_') {
        Some((name, number)) if is_number(number) => (name, Some(number)),
        _ => (head, None),
    };
    (!head.is_empty() && !plugin.is_empty()).then_some(MoodleName {
        name,
        participant,
        plugin,
        file,
    })
}

fn claim(item: &Named) -> Option<Claim> {
    let MoodleName { name, participant, plugin, file } = parse(&item.name)?;
    let role = match (plugin, file) {
        ("file", "") => Role::Whole,
        ("file", file) => Role::Part(file.to_owned()),
        _ => Role::Typed,
    };
    let student = Student {
        name: Some(name.to_owned()),
        lms_id: participant.map(str::to_owned),
        ..Student::default()
    };
    let id = ids::join(name, participant.unwrap_or_default());
    Some(Claim { owner: id.clone(), id, student, rank: 0, role })
}

fn export(headings: &[String]) -> Option<Export> {
    let without_marks = || find(headings, "fullname").and(find(headings, "identifier"));
    let lms_id = worksheet_columns(headings).map(|it| it.identifier).or_else(without_marks);
    lms_id.map(|_| Export { lms_id })
}

fn worksheet_columns(headings: &[String]) -> Option<WorksheetColumns> {
    let german = find(headings, "bestwertung").and(find(headings, "id"));
    Some(WorksheetColumns {
        identifier: find(headings, "identifier identifiant identificador").or(german)?,
        grade: find(headings, "grade bewertung note calificación")?,
        maximum: find(headings, "maximumgrade bestwertung notemaximale calificaciónmáxima"),
    })
}

fn import(marks: &Marks) -> ImportFiles {
    Ok(vec![("moodle-worksheet.csv", worksheet(marks)?), ("moodle-feedback.zip", feedback(marks)?)])
}

/// The downloaded worksheet with the marks filled in; or, without one, the least that imports.
fn worksheet(marks: &Marks) -> io::Result<Vec<u8>> {
    // Moodle silently skips a mark above the maximum.
    let grade = |row: &ImportRow| number(Some(row.mark.min(marks.out_of)));
    let Some(columns) = worksheet_columns(marks.worksheet) else {
        let least = ["Identifier", "Full name", "Grade", "Maximum Grade", "Last modified (grade)"];
        let mut sheet = Sheet::new(least)?;
        for row in &marks.rows {
            let Student { lms_id: Some(participant), name, .. } = row.student else { continue };
            let (id, most) = (text(&format!("Participant {participant}")), Some(marks.out_of));
            sheet.row([id, optional(name), grade(row), number(most), Cell::default()])?;
        }
        return sheet.finish();
    };
    let mut sheet = Sheet::new(marks.worksheet.iter().map(String::as_str))?;
    for row in &marks.rows {
        let mut cells: Vec<_> = row.student.worksheet_row.iter().map(|it| returned(it)).collect();
        if cells.len() == marks.worksheet.len() {
            cells[columns.grade] = grade(row);
            sheet.row(cells)?;
        }
    }
    sheet.finish()
}

fn feedback(marks: &Marks) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().last_modified_time(DateTime::default());
    let mut served = HashSet::new();
    for ImportRow { student, feedback, .. } in &marks.rows {
        // A number that the worksheet lacks may be a team's, and mean another participant.
        let vouched_for = marks.worksheet.is_empty() || !student.worksheet_row.is_empty();
        if let Some(id) = student.lms_id.as_ref().filter(|id| vouched_for && served.insert(*id)) {
            let name = folder_name(student.name());
            zip.start_file(format!("{name}_{id}_assignsubmission_file_/feedback.txt"), options)?;
            zip.write_all(feedback().as_bytes())?;
        }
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
