//! Moodle: a folder for each student, or one flat folder with the same prefixes.

use std::io;

use crate::common::sheet::{Cell, Sheet, number, optional, returned, text};
use crate::lms::conventions::*;
use crate::lms::ids::{self, is_number};
use crate::lms::left_out::LeftOut;
use crate::lms::student::{OwnDeadline, Student};
use crate::lms::table::{find, key};
use crate::lms::times::{closing_time, written_time};
use crate::unpack::Named;

const WITHOUT_EXPORT: &str = "give Moodle's grading worksheet as --roster: without it, the import \
                              assumes the same maximum as here, no teams and no earlier marks";

// Headings as keys, in English, German, French and Spanish.
const SUBMITTED: &str = "lastmodifiedsubmission zuletztgeändertabgabe dernièremodificationtravailremis \
                         dernièremodificationremise últimamodificaciónentrega últimamodificaciónenvío";
const GRADED: &str = "lastmodifiedgrade zuletztgeändertbewertung dernièremodificationnote \
                      últimamodificacióncalificación";
const DUE: &str = "duedate fälligkeitsdatum abgabetermin datederemise datedéchéance fechadeentrega";
const CHANGEABLE: &str = "gradecanbechanged bewertungkanngeändertwerden lanotepeutêtremodifiée \
                          lacalificaciónpuedesercambiada";

/// How a status starts, as a key.
const STATUSES: [(Progress, &str); 3] = [
    (
        Progress::Nothing,
        "nosubmission noattempt keineabgabe pasdetravail aucuntravail sinentrega sinenvío noentregado",
    ),
    (Progress::Draft, "draft entwurf brouillon borrador"),
    (Progress::Submitted, "submitted reopened zurbewertung erneut remis rouvert enviado reabiert"),
];

pub const MOODLE: Conventions = Conventions {
    title: "Moodle",
    claims: |items| items.iter().map(claim).collect(),
    why_no_time: "Moodle has times only in its worksheet, given as --roster",
    teams: Teams::ByGroup,
    export,
    headings: &[
        (Detail::Name, "vollständigername nomcomplet nombrecompleto"),
        (Detail::Email, "emailadresse adressedecourriel direccióndecorreo"),
        (Detail::Group, "group gruppe groupe grupo"),
        (Detail::Submitted, SUBMITTED),
    ],
    worksheet: Some(worksheet_columns),
    without_export: |_| Some(WITHOUT_EXPORT),
    standing,
    import: Some(Import {
        file: "moodle-worksheet.csv",
        identifies: |student| student.lms_id.is_some(),
        needs_column: None,
        write: worksheet,
    }),
    feedback: Some(FeedbackZip {
        file: "moodle-feedback.zip",
        name: feedback_name,
        content: |_, text| Ok(text.into()),
    }),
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
    lms_id.map(|_| Export { lms_id, ..Export::default() })
}

fn worksheet_columns(headings: &[String]) -> Option<WorksheetColumns> {
    let german = find(headings, "bestwertung skala").and(find(headings, "id"));
    Some(WorksheetColumns {
        identifier: find(headings, "identifier identifiant identificador").or(german)?,
        grade: find(headings, "grade bewertung note calificación")?,
        maximum: find(headings, "maximumgrade bestwertung notemaximale calificaciónmáxima"),
        has_scale: find(headings, "scale skala barème escala").is_some(),
    })
}

fn standing(headings: &[String], cells: &[String]) -> Standing {
    let cell = |keys| Some(cells.get(find(headings, keys)?)?.as_str());
    let is_date = |cell: &&str| cell.contains(char::is_numeric);
    let status = cell("status statut estado estatus");
    let starts = |words: &str| {
        words.split(' ').any(|word| status.is_some_and(|status| key(status).starts_with(word)))
    };
    let said = STATUSES.iter().find(|(_, words)| starts(words)).map(|(progress, _)| *progress);
    let progress = said.or(match cell(SUBMITTED) {
        Some(time) if is_date(&time) => Some(Progress::Submitted),
        Some(_) => Some(Progress::Nothing),
        // A status that is not understood is no evidence for a 0.
        None => status.filter(|status| !status.is_empty()).map(|_| Progress::Submitted),
    });

    // In any language, the one date that a status holds is that of an extension.
    let is_extension = |part: &&str| {
        part.split(|c: char| !c.is_ascii_digit()).any(|number| number.len() == 4)
            || ["extension", "verläng", "prolong", "prórroga"]
                .iter()
                .any(|it| key(part).contains(it))
    };
    let extension = status.and_then(|status| status.split(" - ").find(is_extension));
    let unread = |text: &str| OwnDeadline::Unread(text.to_owned());
    let due = match (extension, cell(DUE)) {
        (Some(part), _) => Some(closing_time(part).map_or_else(|| unread(part), OwnDeadline::At)),
        (None, Some(date)) => Some(date)
            .filter(is_date)
            .map(|date| written_time(date).map_or_else(|| unread(date), OwnDeadline::At)),
        // A later date under a heading that is not known may be their deadline.
        (None, None) => cell(SUBMITTED).and_then(written_time).and_then(|submitted| {
            let known = [find(headings, GRADED), find(headings, "cutoffdate")];
            let others =
                cells.iter().enumerate().filter(|(index, _)| !known.contains(&Some(*index)));
            others
                .map(|(_, cell)| cell)
                .find(|cell| written_time(cell) > Some(submitted))
                .map(|cell| unread(cell))
        }),
    };
    let locked = cell(CHANGEABLE).is_some_and(|cell| matches!(&*key(cell), "no" | "nein" | "non"));
    Standing { progress, due, locked }
}

/// The downloaded worksheet with the marks filled in; or, without one, the least that imports.
fn worksheet(marks: &Marks) -> io::Result<Vec<u8>> {
    let grade = |row: &ImportRow| number(Some(row.mark));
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

fn feedback_name(student: &Student) -> Option<String> {
    // A number that the worksheet lacks may be a team's, and mean another participant.
    let id = student.lms_id.as_ref().filter(|_| student.left_out != Some(LeftOut::Unidentified))?;
    Some(format!("{}_{id}_assignsubmission_file_/feedback.txt", folder_name(student.name())))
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
