//! Reads the policy file, with every problem at once.

use std::collections::HashMap;
use std::collections::hash_map::Entry as Slot;
use std::path::Path;

use jiff::Span;
use jiff::tz::TimeZone;
use toml::Value;
use unicode_normalization::UnicodeNormalization;

use super::clock::Moment;
use super::written::{Field, Written, WrittenAdjustment, WrittenExtension, WrittenTime};
use super::{Adjustment, Deadline, Penalty, Personal, Policy};
use crate::common::code_page::SavedText;
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::digest::Digest;
use crate::common::store::read_bounded;
use crate::common::text::{closest, excerpt};
use crate::lms::Submission;

const FORMAT: i64 = 1;
const LONGEST_POLICY: u64 = 4 << 20;

struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
    class: &'a [Submission],
    /// The entries that each identifier, in lower case, could mean.
    known: HashMap<String, Vec<&'a str>>,
    problems: Vec<Diagnostic>,
}

impl Policy {
    /// Reads the policy for `class`, which is the whole class even in a shard.
    pub fn load(path: &Path, class: &[Submission]) -> Result<Self, Vec<Diagnostic>> {
        let bytes = read_bounded(path, LONGEST_POLICY).map_err(|error| {
            vec![
                Diagnostic::new(format!("cannot read the policy: {error}"))
                    .at(Place::file(path.display())),
            ]
        })?;
        let SavedText { text, warning } = SavedText::of(&path.display().to_string(), &bytes);
        let mut reader =
            Reader { path, text: &text, class, known: identifiers(class), problems: Vec::new() };
        // A later format may have keys that this one would call mistakes, so it is checked first.
        let later = |format: &Value| format.as_integer().is_some_and(|format| format > FORMAT);
        if text.parse::<toml::Table>().is_ok_and(|table| table.get("format").is_some_and(later)) {
            let problem =
                Diagnostic::new("this policy is in a later format than this matchgrade reads");
            return Err(vec![problem.at(Place::file(path.display())).help("update matchgrade")]);
        }
        let written = toml::from_str(&text).map_err(|error| vec![reader.syntax(&error)])?;
        let policy = Self { warning, ..reader.policy(&written) };
        if reader.problems.is_empty() { Ok(policy) } else { Err(reader.problems) }
    }
}

fn identifiers(class: &[Submission]) -> HashMap<String, Vec<&str>> {
    let mut known: HashMap<String, Vec<&str>> = HashMap::new();
    for entry in class {
        let others = entry.student.team().flat_map(|student| student.identifiers());
        for identifier in others.chain([entry.id.as_str()]) {
            known.entry(identifier.to_lowercase()).or_default().push(&entry.id);
        }
    }
    known.values_mut().for_each(Vec::dedup);
    known
}

/// A string, or a bare number or date, as it was written.
fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.trim().to_owned(),
        other => other.to_string(),
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.abs() < 1e9)
}

impl Reader<'_> {
    fn place(&self, span: std::ops::Range<usize>) -> Place {
        Place::span(self.path.display(), self.text, span)
    }

    fn syntax(&self, error: &toml::de::Error) -> Diagnostic {
        let problem = Diagnostic::new(error.message()).at(self.place(error.span().unwrap_or(0..0)));
        let mut quoted = error.message().split('`').skip(1).step_by(2);
        let unknown = quoted.next().filter(|_| error.message().starts_with("unknown field"));
        match unknown.and_then(|key| closest(key, quoted)) {
            Some(key) => problem.help(format!("did you mean `{key}`?")),
            None if self.text.contains(['“', '”']) => {
                problem.help("write straight quotation marks: \"")
            }
            None => problem.help("docs/policy.md has an example of every key"),
        }
    }

    fn report<T>(&mut self, field: &Field, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|problem| self.problems.push(problem.at(self.place(field.span())))).ok()
    }

    fn complain(&mut self, field: &Field, message: &str, help: &str) {
        self.report::<()>(field, Err(Diagnostic::new(message).help(help)));
    }

    /// The value that `parse` makes of the field; else a complaint that it is not `what`.
    fn read<T>(
        &mut self,
        field: &Field,
        what: &str,
        example: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let problem = || {
            Diagnostic::new(format!("this is not {what}"))
                .help(format!("write, for example, {example}"))
        };
        self.report(field, parse(&text_of(field.get_ref())).ok_or_else(problem))
    }

    fn zone(&mut self, field: &Field) -> Option<TimeZone> {
        // EST and its kin are fixed offsets, which would be an hour out all summer.
        let parse = |name: &str| {
            TimeZone::get(name)
                .ok()
                .filter(|_| name.contains('/') || name.eq_ignore_ascii_case("UTC"))
        };
        self.read(field, "the name of a time zone", "\"America/New_York\" or \"UTC\"", parse)
    }

    fn days(&mut self, field: &Field) -> Option<i64> {
        self.read(field, "a whole number of days", "2", |text| {
            text.parse::<u16>().ok().map(i64::from)
        })
    }

    fn moment(&mut self, field: &Field, zone: &TimeZone) -> Option<Moment> {
        // A bare TOML time is taken from the file, which shows whether it had seconds.
        let text = match field.get_ref() {
            Value::Datetime(_) => self.text.get(field.span()).unwrap_or_default().to_owned(),
            other => text_of(other),
        };
        self.report(field, Moment::parse(&text, zone))
    }

    /// The id of the one student that the field names.
    fn student(&mut self, field: &Field) -> Option<String> {
        let written: String = text_of(field.get_ref()).nfc().collect();
        if self.class.binary_search_by(|entry| entry.id.cmp(&written)).is_ok() {
            return Some(written);
        }
        let shown = excerpt(&written, 60);
        let outcome = match self.known.get(&written.to_lowercase()).map(Vec::as_slice) {
            Some([id]) => Ok((*id).to_owned()),
            Some(ids) => Err(Diagnostic::new(format!("`{shown}` could be more than one student"))
                .help(format!("write one of these: {}", ids.join(", ")))),
            None => {
                let help = match closest(&written, self.class.iter().map(|entry| entry.id.as_str())) {
                    Some(id) => format!("did you mean `{id}`?"),
                    None => "use an id from grades.csv; for someone who has handed in nothing, give --roster".to_owned(),
                };
                Err(Diagnostic::new(format!("there is no student `{shown}` in this class"))
                    .help(help))
            }
        };
        self.report(field, outcome)
    }

    fn policy(&mut self, written: &Written) -> Policy {
        if let Some(format) = &written.format {
            self.read(format, "a format of policy files", "1", |text| {
                (text.parse() == Ok(FORMAT)).then_some(())
            });
        }
        let deadline = self.deadline(written);
        let mut people: HashMap<String, Personal> = HashMap::new();
        for WrittenAdjustment { student, points, reason } in &written.adjustment {
            let student = self.student(student);
            let points = self.read(points, "a number of points", "5 or -2.5", number);
            let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
            let reason = self.read(reason, "a reason", "\"appeal upheld\"", given);
            if let (Some(student), Some(points), Some(reason)) = (student, points, reason) {
                people.entry(student).or_default().adjustments.push(Adjustment { points, reason });
            }
        }
        if let Some(deadline) = &deadline {
            for (id, due) in self.extensions(&written.extension, &deadline.due) {
                people.entry(id).or_default().due = Some(due);
            }
            for (id, time) in self.times(&written.submitted, deadline.due.at.time_zone()) {
                people.entry(id).or_default().submitted = Some(time.at.timestamp());
            }
        }
        Policy { hash: Digest::of(self.text).to_string(), warning: None, deadline, people }
    }

    fn deadline(&mut self, written: &Written) -> Option<Deadline> {
        let Some(due) = &written.deadline else {
            let settings =
                [&written.penalty_per_day, &written.grace, &written.max_days].into_iter().flatten();
            let extensions = written.extension.iter().map(|extension| &extension.student);
            let needy = settings
                .chain(extensions)
                .chain(written.submitted.iter().map(|time| &time.student))
                .next()?;
            self.complain(
                needy,
                "this needs a deadline",
                "add `deadline` and `zone` at the top of the file",
            );
            return None;
        };
        if written.zone.is_none() {
            self.complain(
                due,
                "the deadline has no time zone",
                "add, for example, zone = \"America/New_York\"",
            );
        }
        let zone = written.zone.as_ref().and_then(|zone| self.zone(zone));
        let due = self.moment(due, &zone.unwrap_or(TimeZone::UTC));
        let length = |text: &str| text.parse::<Span>().ok().filter(|span| !span.is_negative());
        let grace = written
            .grace
            .as_ref()
            .and_then(|grace| self.read(grace, "a length of time", "\"15m\" or \"2h\"", length));
        let penalty = |text: &str| match text.strip_suffix('%') {
            Some(percent) => number(percent)
                .filter(|percent| (0.0..=100.0).contains(percent))
                .map(Penalty::Percent),
            None => number(text).filter(|&points| points >= 0.0).map(Penalty::Points),
        };
        let example = "\"10%\" (of full marks) or 5 (points)";
        let per_day = written
            .penalty_per_day
            .as_ref()
            .and_then(|field| self.read(field, "a penalty", example, penalty));
        let max_days = written.max_days.as_ref().and_then(|days| self.days(days));
        let download_zone = written.download_zone.as_ref().and_then(|zone| self.zone(zone));
        Some(Deadline {
            due: due?,
            grace: grace.unwrap_or_default(),
            per_day,
            max_days,
            download_zone,
        })
    }

    /// Records `moment` for the student in `field`, who may have only one `what`.
    fn once(
        &mut self,
        found: &mut HashMap<String, Moment>,
        field: &Field,
        moment: Option<Moment>,
        what: &str,
    ) {
        let Some((id, moment)) = self.student(field).zip(moment) else { return };
        match found.entry(id) {
            Slot::Vacant(slot) => drop(slot.insert(moment)),
            Slot::Occupied(_) => self.complain(
                field,
                &format!("this student already has {what}"),
                "keep one of the two",
            ),
        }
    }

    fn extensions(
        &mut self,
        written: &[WrittenExtension],
        due: &Moment,
    ) -> HashMap<String, Moment> {
        let mut found = HashMap::new();
        for WrittenExtension { student, until, days, .. } in written {
            let end = match (until, days) {
                (Some(until), None) => {
                    let end = self.moment(until, due.at.time_zone());
                    if end.as_ref().is_some_and(|end| end.at < due.at) {
                        self.complain(
                            until,
                            "this extension ends before the deadline",
                            "check its date",
                        );
                    }
                    end
                }
                (None, Some(days)) => self.days(days).and_then(|days| due.after_days(days)),
                _ => {
                    self.complain(
                        student,
                        "an extension needs `until` or `days`",
                        "give exactly one of the two",
                    );
                    None
                }
            };
            self.once(&mut found, student, end, "an extension");
        }
        found
    }

    fn times(&mut self, written: &[WrittenTime], zone: &TimeZone) -> HashMap<String, Moment> {
        let mut found = HashMap::new();
        for WrittenTime { student, at } in written {
            let time = self.moment(at, zone);
            self.once(&mut found, student, time, "a time");
        }
        found
    }
}
