//! Which column of which gradebook takes the marks, and what it is out of.

use unicode_normalization::UnicodeNormalization;

use super::super::{Download, Gradebook, Lms};
use super::columns::{WorksheetColumns, key};
use super::{Roster, table};
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::text::excerpt;

const BRIGHTSPACE_SUFFIX: &str = " Points Grade";

/// A column of marks in a Canvas or Brightspace export.
pub struct Item {
    pub index: usize,
    /// What the instructor calls it.
    title: String,
    /// What an import calls it.
    heading: String,
    /// As written.
    pub maximum: Option<String>,
}

impl Item {
    /// `Homework 1 (5501)` in Canvas; `Homework 1 Points Grade <Numeric MaxPoints:10>` in Brightspace.
    pub fn of(lms: Lms, index: usize, heading: &str) -> Option<Self> {
        let heading: String = heading.nfkc().collect();
        if lms == Lms::Canvas {
            let (title, number) = heading.strip_suffix(')')?.rsplit_once('(')?;
            number.parse::<u64>().ok()?;
            return Some(Self { index, title: title.trim().to_owned(), heading, maximum: None });
        }
        let lower = heading.to_ascii_lowercase().replace('_', " ");
        let (name, details) = lower.rsplit_once(&BRIGHTSPACE_SUFFIX.to_ascii_lowercase())?;
        let details = details.replace("max points", "maxpoints");
        let after =
            details.split_once("maxpoints").map(|(_, rest)| rest.trim_start_matches([':', ' ']));
        let maximum = after.and_then(|rest| rest.split([' ', '>']).next()).map(str::to_owned);
        let title = heading[..name.len()].to_owned();
        Some(Self { index, heading: format!("{title}{BRIGHTSPACE_SUFFIX}"), title, maximum })
    }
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
        let Some(lms) = export.and_then(|roster| roster.lms).or(self.lms) else { return Ok(None) };
        let title = column.unwrap_or(assignment);
        let heading = match lms {
            Lms::Blackboard | Lms::Gradescope => return Ok(None),
            Lms::Brightspace => {
                format!("{}{BRIGHTSPACE_SUFFIX}", title.trim_end_matches(BRIGHTSPACE_SUFFIX))
            }
            Lms::Canvas | Lms::Moodle => title.to_owned(),
        };
        let mut gradebook = Gradebook { lms, column: heading, out_of: None, worksheet: Vec::new() };
        let Some(roster) = export else {
            self.warnings.extend(self.lack_without_export(lms).map(str::to_owned));
            return Ok(Some(gradebook));
        };
        let is_named =
            |item: &&Item| key(&item.title) == key(title) || key(&item.heading) == key(title);
        if lms == Lms::Moodle {
            gradebook.worksheet = roster.headings.clone();
            gradebook.out_of = roster.out_of(roster.maximum.as_deref())?;
            if let Some(columns) = WorksheetColumns::of(&roster.headings) {
                self.spare_the_marked(columns.grade);
            }
        } else if let Some(item) = roster.items.iter().find(is_named) {
            gradebook.column = item.heading.clone();
            gradebook.out_of = roster.out_of(item.maximum.as_deref())?;
            self.spare_the_marked(item.index);
        } else if !roster.items.is_empty() {
            let titles: Vec<&str> = roster.items.iter().map(|item| item.title.as_str()).collect();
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

    fn lack_without_export(&self, lms: Lms) -> Option<&'static str> {
        let mut present = self.entries.iter().filter(|entry| !entry.student.absent);
        match lms {
            Lms::Moodle => Some(
                "give Moodle's grading worksheet as --roster: without it, the import assumes the \
                 same maximum as here, no teams and no earlier marks",
            ),
            Lms::Brightspace => Some(
                "give Brightspace's grade export as --roster: the download lacks the identifiers \
                 and the maximum that the import needs",
            ),
            Lms::Canvas if present.any(|entry| entry.student.lms_id.is_none()) => {
                Some("anonymous submissions have no Canvas id, so they are not in the import file")
            }
            Lms::Canvas | Lms::Blackboard | Lms::Gradescope => None,
        }
    }
}

impl Roster {
    /// Marks are scaled by the maximum, so one that cannot be read is an error.
    fn out_of(&self, maximum: Option<&str>) -> Result<Option<f64>, Diagnostic> {
        let Some(written) = maximum else { return Ok(None) };
        let number = table::number(written).ok_or_else(|| {
            Diagnostic::new(format!(
                "the maximum mark, `{}`, is not a plain number",
                excerpt(written, 40)
            ))
            .at(Place::file(&self.file))
            .help("write it like 100 or 12.5, and mark the assignment in points")
        })?;
        Ok((number > 0.0).then_some(number))
    }
}
