//! What each column of a roster holds, and which LMS wrote it.

use super::super::{Lms, ids};

/// A heading in lower case, without spaces or punctuation.
pub fn key(heading: &str) -> String {
    ids::words(heading).concat()
}

/// The column under the first of `names` that there is.
fn find(headings: &[String], names: &[&str]) -> Option<usize> {
    let keys: Vec<String> = headings.iter().map(|heading| key(heading)).collect();
    names.iter().find_map(|name| keys.iter().position(|key| key == name))
}

/// The columns of Moodle's grading worksheet that marks are written by.
pub struct WorksheetColumns {
    pub identifier: usize,
    pub grade: usize,
    pub maximum: Option<usize>,
}

impl WorksheetColumns {
    pub fn of(headings: &[String]) -> Option<Self> {
        let german = find(headings, &["bestwertung"]).and(find(headings, &["id"]));
        Some(Self {
            identifier: find(headings, &["identifier", "identifiant", "identificador"])
                .or(german)?,
            grade: find(headings, &["grade", "bewertung", "note", "calificación"])?,
            maximum: find(
                headings,
                &["maximumgrade", "bestwertung", "notemaximale", "calificaciónmáxima"],
            ),
        })
    }
}

pub struct Columns {
    /// `None` for a list that someone typed, or for Gradescope's.
    pub lms: Option<Lms>,
    pub name: Option<usize>,
    pub first_name: Option<usize>,
    pub last_name: Option<usize>,
    pub lms_id: Option<usize>,
    pub username: Option<usize>,
    pub student_id: Option<usize>,
    pub email: Option<usize>,
    pub section: Option<usize>,
    pub group: Option<usize>,
    pub submitted: Option<usize>,
}

impl Columns {
    pub fn of(headings: &[String]) -> Self {
        let find = |names: &[&str]| find(headings, names);
        let has = |names: &[&str]| find(names).is_some();
        let (lms, lms_id) = if let Some(worksheet) = WorksheetColumns::of(headings) {
            (Some(Lms::Moodle), Some(worksheet.identifier))
        } else if has(&["identifier"]) && has(&["fullname"]) {
            (Some(Lms::Moodle), find(&["identifier"]))
        } else if has(&["student"]) && has(&["id"]) && has(&["section", "sisloginid", "sisuserid"])
        {
            (Some(Lms::Canvas), find(&["id"]))
        } else if has(&["orgdefinedid", "endoflineindicator"]) {
            (Some(Lms::Brightspace), None)
        } else {
            (None, None)
        };
        let student_id =
            ["sisuserid", "orgdefinedid", "studentid", "sid", "idnumber", "studentnumber"];
        Self {
            lms,
            name: find(&[
                "student",
                "fullname",
                "name",
                "studentname",
                "vollständigername",
                "nomcomplet",
                "nombrecompleto",
            ]),
            first_name: find(&["firstname", "givenname"]),
            last_name: find(&["lastname", "surname", "familyname"]),
            lms_id,
            username: find(&["sisloginid", "username", "login", "githubusername", "netid"]),
            student_id: find(&student_id)
                .or(find(&["id", "identifier"]).filter(|&id| Some(id) != lms_id)),
            email: find(&[
                "email",
                "emailaddress",
                "emailadresse",
                "adressedecourriel",
                "direccióndecorreo",
            ]),
            section: find(&["section", "sections"]),
            group: find(&["group", "gruppe", "groupe", "grupo"]),
            submitted: find(&["lastmodifiedsubmission"]),
        }
    }

    /// How many columns say who a student is.
    pub fn identifying(&self) -> usize {
        let Self { name, first_name, last_name, lms_id, username, student_id, email, .. } = self;
        [name, first_name, last_name, lms_id, username, student_id, email]
            .into_iter()
            .flatten()
            .count()
    }
}
