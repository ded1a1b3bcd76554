//! Which column of which gradebook takes the marks, and what it is out of.

use serde::{Deserialize, Serialize};

use super::Roster;
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::text::excerpt;
use crate::lms::download::Download;
use crate::lms::systems::Lms;
use crate::lms::table::{self, key};

/// The gradebook that marks go back to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Gradebook {
    pub lms: Lms,
    /// The heading of the column that takes the marks.
    pub column: String,
    /// What that column is out of, where the roster says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub out_of: Option<f64>,
    /// The headings of Moodle's worksheet.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub worksheet: Vec<String>,
}

impl Download {
    /// Where the marks go: the roster's LMS if it has one, else the download's. They go under
    /// `column`, or else under the assignment's name. Warns of what the import file will lack.
    pub fn gradebook(
        &mut self,
        roster: Option<&Roster>,
        assignment: &str,
        column: Option<&str>,
    ) -> Result<Option<Gradebook>, Diagnostic> {
        let export = roster.filter(|roster| roster.lms.is_some());
        let lms = export.and_then(|roster| roster.lms).or(self.lms);
        let Some(lms) = lms.filter(|lms| lms.import.is_some()) else { return Ok(None) };
        let title = column.unwrap_or(assignment);
        let heading = title.trim_end_matches(lms.column_suffix).to_owned() + lms.column_suffix;
        let mut gradebook = Gradebook { lms, column: heading, out_of: None, worksheet: Vec::new() };
        let Some(roster) = export else {
            let students = self.entries.iter().map(|entry| &entry.student);
            let present: Vec<_> = students.filter(|student| !student.absent).collect();
            self.warnings.extend((lms.without_export)(&present).map(str::to_owned));
            return Ok(Some(gradebook));
        };
        let mut marks = roster.marks.iter();
        let named = marks.find(|(_, it)| [key(&it.title), key(&it.heading)].contains(&key(title)));
        if lms.worksheet.is_some() {
            gradebook.worksheet = roster.headings.clone();
            gradebook.out_of = roster.out_of(roster.maximum.as_deref())?;
            if let Some(columns) = &roster.worksheet {
                self.spare_the_marked(columns.grade);
            }
        } else if let Some((index, named)) = named {
            gradebook.column = named.heading.clone();
            gradebook.out_of = roster.out_of(named.maximum.as_deref())?;
            self.spare_the_marked(*index);
        } else if !roster.marks.is_empty() {
            let titles: Vec<&str> = roster.marks.iter().map(|(_, it)| it.title.as_str()).collect();
            let missing = format!("the roster has no column of marks called `{title}`");
            let help = format!("give --column one of these: {}", titles.join(", "));
            if column.is_some() {
                return Err(Diagnostic::new(missing).at(Place::file(&roster.file)).help(help));
            }
            self.warnings.push(format!("{missing}, so the import adds one; or {help}"));
        }
        Ok(Some(gradebook))
    }

    /// An absent student with a mark in `column` was excused, or marked by hand.
    fn spare_the_marked(&mut self, column: usize) {
        for entry in &mut self.entries {
            let held = entry.roster_row.get(column).map_or("", |cell| cell.trim());
            if held.contains(|c: char| c.is_alphanumeric() && c != '0') {
                entry.student.spared = true;
                entry.flags.push(format!(
                    "the gradebook holds `{}`, which the import file leaves alone unless the policy adjusts the mark",
                    excerpt(held, 40)
                ));
            }
        }
    }
}

impl Roster {
    /// Marks are scaled by the maximum, so one that cannot be read is an error.
    fn out_of(&self, maximum: Option<&str>) -> Result<Option<f64>, Diagnostic> {
        let Some(written) = maximum else { return Ok(None) };
        let number = table::number(written).ok_or_else(|| {
            let shown = excerpt(written, 40);
            Diagnostic::new(format!("the maximum mark, `{shown}`, is not a plain number"))
                .at(Place::file(&self.file))
                .help("write it like 100 or 12.5, and mark the assignment in points")
        })?;
        Ok((number > 0.0).then_some(number))
    }
}
