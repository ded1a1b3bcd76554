//! Whose submission this is, and when it came.

use std::fmt;

use jiff::Timestamp;
use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};

use super::left_out::LeftOut;
use super::{ids, table};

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
    /// Why the import file leaves their cell alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left_out: Option<LeftOut>,
    /// What their cell held in the export.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earlier_mark: Option<String>,
    /// The extension or the due date that the export shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due: Option<OwnDeadline>,
    /// The files seem to be a group's, whose other members the download does not name.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub for_group: bool,
    /// The name in a zip under which the LMS takes their feedback.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feedback_name: Option<String>,
    /// In place of the team's, if the policy adjusts this member alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_mark: Option<OwnMark>,
    /// Their place in the roster, while the class is enrolled.
    #[serde(skip)]
    pub(super) row: Option<usize>,
    /// The others of a team.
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

    pub fn for_each_member(&mut self, mut change: impl FnMut(&mut Self)) {
        change(self);
        self.partners.iter_mut().for_each(change);
    }

    /// Of two reasons, the one that is declared first stands.
    pub fn leave_out(&mut self, reason: LeftOut) {
        self.left_out = Some(self.left_out.map_or(reason, |earlier| earlier.min(reason)));
        self.spared = self.absent;
    }

    /// What the export holds for them, unless that is `mark`.
    pub fn mark_other_than(&self, mark: f64) -> Option<&str> {
        let is_same = |cell| table::number(cell).is_some_and(|held| (held - mark).abs() < 0.005);
        self.earlier_mark.as_deref().filter(|&cell| !is_same(cell))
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

    /// Their id in a class whose ids are logins.
    pub fn login(&self) -> String {
        let login = self.username.clone().or_else(|| self.student_id.clone());
        login.unwrap_or_else(|| ids::join(self.name(), self.number()))
    }

    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        let all = [&self.lms_id, &self.username, &self.student_id, &self.email];
        all.into_iter().filter_map(Option::as_deref)
    }
}

/// A change to a raw mark.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Adjustment {
    /// Negative for a penalty.
    pub points: f64,
    pub reason: String,
    /// It follows from the program: a bug, a check or a rule. The others follow from the policy.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub charge: bool,
}

/// The final mark of one member of a team.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OwnMark {
    pub score: f64,
    pub adjustments: Vec<Adjustment>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum OwnDeadline {
    /// In the zone of the download's times.
    At(DateTime),
    /// As written.
    Unread(String),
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
