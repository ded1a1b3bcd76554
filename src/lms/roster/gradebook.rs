//! Which column of which gradebook takes the marks, and what it is out of.

use serde::{Deserialize, Serialize};

use super::Roster;
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::text::excerpt;
use crate::lms::conventions::MarkColumn;
use crate::lms::download::Download;
use crate::lms::ids::{is_number, title_words};
use crate::lms::left_out::LeftOut;
use crate::lms::student::Student;
use crate::lms::systems::Lms;
use crate::lms::table;

/// The gradebook that marks go back to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Gradebook {
    pub lms: Lms,
    /// The heading of the column that takes the marks.
    pub column: String,
    /// What that column is out of, where the roster or the instructor says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub out_of: Option<f64>,
    /// The headings of Moodle's worksheet.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub worksheet: Vec<String>,
    /// Blackboard wants it back in the instructor's language.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub username_heading: Option<String>,
    /// Why no import file is written, and what to do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub obstacle: Option<String>,
}

impl Gradebook {
    /// Why a student who has a mark gets no row. `adjusted`: the policy changes that mark.
    pub fn left_out(&self, student: &Student, adjusted: bool) -> Option<LeftOut> {
        let identified = self.lms.import.as_ref().is_some_and(|it| (it.identifies)(student))
            && (self.worksheet.is_empty() || !student.worksheet_row.is_empty());
        // Stored results may have `spared` without a reason.
        match student.left_out.or(student.spared.then_some(LeftOut::Marked)) {
            _ if !identified => Some(LeftOut::Unidentified),
            Some(LeftOut::Marked) if adjusted => None,
            reason => reason,
        }
    }
}

/// What the instructor says of the column.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub assignment: &'a str,
    /// In place of the assignment's name.
    pub column: Option<&'a str>,
    /// For an export that does not say.
    pub out_of: Option<f64>,
}

impl Wanted<'_> {
    fn title(&self) -> &str {
        self.column.unwrap_or(self.assignment)
    }
}

/// The forms under which titles are compared, surest first. The last is loose.
const FORMS: [fn(&str) -> String; 3] = [
    |title| table::tidy(title),
    |title| table::tidy(title).to_lowercase().split_whitespace().collect::<Vec<_>>().join(" "),
    |title| title_words(title).join(" "),
];

const GIVE_MAXIMUM: &str = "export it again with its points, or give --out-of POINTS";

impl Download {
    /// Where the marks go: the roster's LMS if it has one, else the download's. Warns of what the
    /// import file will lack.
    pub fn gradebook(
        &mut self,
        roster: Option<&Roster>,
        wanted: Wanted,
    ) -> Result<Option<Gradebook>, Diagnostic> {
        let export = roster.filter(|roster| roster.lms.is_some());
        let Some(lms) = export.and_then(|roster| roster.lms).or(self.lms) else { return Ok(None) };
        let Some(import) = &lms.import else { return Ok(None) };
        let column =
            wanted.title().trim_end_matches(lms.column_suffix).to_owned() + lms.column_suffix;
        let mut gradebook = Gradebook {
            lms,
            column,
            out_of: wanted.out_of,
            worksheet: Vec::new(),
            username_heading: None,
            obstacle: None,
        };
        let Some(export) = export else {
            let students = self.entries.iter().map(|entry| &entry.student);
            let present: Vec<_> = students.filter(|student| !student.absent).collect();
            self.warnings.extend((lms.without_export)(&present).map(str::to_owned));
            if let Some(roster) = roster.filter(|_| wanted.out_of.is_none()) {
                self.warnings.push(format!(
                    "{} is not a gradebook export of {}, so the column's maximum is unknown and the marks are not scaled",
                    roster.file, lms.title
                ));
            }
            gradebook.obstacle = import.needs_column.map(str::to_owned);
            return Ok(Some(gradebook));
        };
        gradebook.username_heading = import.needs_column.and(export.username_heading.clone());
        if lms.worksheet.is_some() {
            gradebook.worksheet = export.headings.clone();
        }
        match export.choose(wanted, &mut self.warnings)? {
            Choice::Column(index, column) => {
                self.read_earlier_marks(export, index);
                gradebook.column = column.heading.clone();
                let stated = export.out_of(column.maximum.as_deref().filter(|_| column.in_points))?;
                if stated.zip(wanted.out_of).is_some_and(|(stated, given)| stated != given) {
                    let problem = format!("`{}` has another maximum than --out-of", column.heading);
                    return Err(export.problem(problem).help("leave --out-of out, or export again"));
                }
                gradebook.out_of = stated.or(wanted.out_of);
                let name = excerpt(&column.heading, 80);
                gradebook.obstacle = match gradebook.out_of {
                    _ if !column.in_points => Some(format!(
                        "`{name}` is marked on a scale or in percent, not in points; set it to points and export again, or enter the marks from grades.csv"
                    )),
                    None => Some(format!("the export gives no maximum for `{name}`; {GIVE_MAXIMUM}")),
                    Some(_) => None,
                };
            }
            Choice::Other(index) => {
                self.read_earlier_marks(export, index);
                let name = excerpt(&export.headings[index], 80);
                let lack = format!("the export has `{name}`, but no points and no maximum for it; {GIVE_MAXIMUM}");
                gradebook.obstacle = import.needs_column.map(str::to_owned).or(wanted.out_of.is_none().then_some(lack));
            }
            Choice::Several(problem) => gradebook.obstacle = Some(problem),
            Choice::Missing(problem) if import.needs_column.is_some() || lms.worksheet.is_some() => {
                gradebook.obstacle = Some(problem);
            }
            Choice::Missing(problem) => self.warnings.push(format!(
                "{problem}. Otherwise the import adds a column, and the marks are not scaled to any maximum there"
            )),
        }
        let obstacle = gradebook.obstacle.iter();
        self.warnings.extend(obstacle.map(|why| format!("{} is not written: {why}", import.file)));
        Ok(Some(gradebook))
    }
}

enum Choice<'a> {
    Column(usize, &'a MarkColumn),
    /// The assignment has a column, but not one that marks can go into.
    Other(usize),
    Several(String),
    Missing(String),
}

impl Roster {
    fn problem(&self, message: String) -> Diagnostic {
        Diagnostic::new(message).at(Place::file(&self.file))
    }

    fn choose(&self, wanted: Wanted, warnings: &mut Vec<String>) -> Result<Choice<'_>, Diagnostic> {
        let title = wanted.title();
        if self.lms.is_some_and(|lms| lms.worksheet.is_some()) {
            let lack =
                || Choice::Missing("the worksheet has no column `Grade`; download it again".into());
            return Ok(self
                .marks
                .first()
                .map_or_else(lack, |(index, it)| Choice::Column(*index, it)));
        }
        let mut found = Vec::new();
        for (pass, form) in FORMS.into_iter().enumerate() {
            let fits =
                |it: &MarkColumn| [form(&it.title), form(&it.heading)].contains(&form(title));
            found = self.marks.iter().filter(|(_, it)| fits(it)).collect();
            if let [(index, column)] = found[..] {
                if pass + 1 == FORMS.len() {
                    warnings.push(format!(
                        "no column is called `{title}`, so `{}` was taken; --column names another",
                        column.title
                    ));
                }
                return Ok(Choice::Column(*index, column));
            } else if !found.is_empty() {
                break;
            }
        }
        let (choice, problem, names): (fn(_) -> _, _, Vec<&str>) = if found.is_empty() {
            if let Some(index) = self.other_column(title) {
                return Ok(Choice::Other(index));
            }
            let titles = self.marks.iter().map(|(_, it)| it.title.as_str()).collect();
            (Choice::Missing, format!("the roster has no column of marks called `{title}`"), titles)
        } else {
            let headings = found.iter().map(|(_, it)| it.heading.as_str()).collect();
            (Choice::Several, format!("more than one column could be `{title}`"), headings)
        };
        if names.is_empty() {
            return Ok(choice(format!("{problem}; export the gradebook with that column")));
        }
        let help = format!("give --column one of these: {}", names.join(", "));
        match wanted.column {
            Some(_) => Err(self.problem(problem).help(help)),
            None => Ok(choice(format!("{problem}; {help}"))),
        }
    }

    /// A heading such as `TITLE Scheme Symbol`.
    fn other_column(&self, title: &str) -> Option<usize> {
        let title = title_words(title);
        (0..self.headings.len()).find(|index| {
            let words = title_words(&self.headings[*index]);
            let rest = words.strip_prefix(&title[..]);
            rest.is_some_and(|rest| rest.first().is_none_or(|next| !is_number(next)))
                && self.marks.iter().all(|(marks, _)| marks != index)
        })
    }

    /// Marks are scaled by the maximum, so one that cannot be read is an error.
    fn out_of(&self, maximum: Option<&str>) -> Result<Option<f64>, Diagnostic> {
        let Some(written) = maximum else { return Ok(None) };
        let number = table::number(written).ok_or_else(|| {
            let shown = excerpt(written, 40);
            self.problem(format!("the maximum mark, `{shown}`, is not a plain number"))
                .help("write it like 100 or 12.5, and mark the assignment in points")
        })?;
        Ok((number > 0.0).then_some(number))
    }
}
