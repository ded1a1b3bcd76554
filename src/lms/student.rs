//! Whose submission this is, and when it came.

use std::fmt;

use jiff::Timestamp;
use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};

/// What the download and the roster say about a student.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Student {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The number that the LMS gave them: a user in Canvas, a participant in Moodle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lms_id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub username: Option<String>,
    /// The number that the institution gave them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub student_id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub section: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub submitted: Option<Submitted>,
    /// Their first attempt, if they made several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_submitted: Option<Submitted>,
    /// Canvas called it late, which is all that Canvas says of the time.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub late: bool,
    /// In the roster, and not in the download.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub absent: bool,
    /// Absent, but a 0 might be wrong, so the import file leaves their mark as the LMS has it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub spared: bool,
    /// The others of a team, who get the same mark.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub partners: Vec<Student>,
    /// Their row of Moodle's worksheet, which is handed back with the mark filled in.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub worksheet_row: Vec<String>,
}

impl Student {
    /// The student, then their partners.
    pub fn team(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.partners)
    }

    /// Empty if it is not known.
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or_default()
    }

    /// What best tells them from a namesake; empty if nothing does.
    pub fn number(&self) -> &str {
        let all = [&self.lms_id, &self.student_id, &self.email, &self.username];
        all.into_iter().find_map(Option::as_deref).unwrap_or_default()
    }

    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        let all = [&self.lms_id, &self.username, &self.student_id, &self.email];
        all.into_iter().filter_map(Option::as_deref)
    }
}

/// When a submission came.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Submitted {
    At(Timestamp),
    /// A clock's reading, in a zone that the download does not name.
    Local(DateTime),
}

impl fmt::Display for Submitted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(instant) => instant.strftime("%F %T UTC").fmt(f),
            Self::Local(reading) => reading.strftime("%F %T").fmt(f),
        }
    }
}
