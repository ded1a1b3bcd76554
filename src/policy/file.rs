//! Reads the policy file, with every problem at once.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use jiff::tz::TimeZone;
use unicode_normalization::UnicodeNormalization;

use super::clock::Moment;
use super::keys::{ExtensionTable, PolicyFile, Written};
use super::{Adjustment, Deadline, People, Policy, Whom};
use crate::common::code_page::SavedText;
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::digest::Digest;
use crate::common::store::read_bounded;
use crate::common::text::{closest, excerpt};
use crate::common::toml::{At, Document, Key, Problems, Read, Reader, Spot, integer, parse};
use crate::lms::Submission;

const FORMAT: i128 = 1;
const LONGEST_POLICY: u64 = 4 << 20;

impl Policy {
    /// Reads the policy for `class`, which is the whole class even in a shard.
    pub fn load(path: &Path, class: &[Submission]) -> Result<Self, Vec<Diagnostic>> {
        let name = path.display().to_string();
        let bytes = read_bounded(path, LONGEST_POLICY).map_err(|error| {
            vec![Diagnostic::new(format!("cannot read the policy: {error}")).at(Place::file(&name))]
        })?;
        let SavedText { text, warning } = SavedText::of(&name, &bytes);
        let hash = Digest::of(&text).to_string();
        let mut problems = Problems::default();
        let file = read(&Rc::new(Document { name, text }), &mut problems).unwrap_or_default();
        let mut check = PolicyCheck { class, known: identifiers(class), problems };
        let deadline = check.deadline(&file);
        let people = check.people(&file, deadline.as_ref());
        match check.problems.count() {
            0 => Ok(Self { hash, warning, deadline, people }),
            _ => Err(check.problems.into_diagnostics()),
        }
    }
}

fn read(document: &Rc<Document>, problems: &mut Problems) -> Option<PolicyFile> {
    let root = parse(document, problems)?;
    let home_of = |key: &str| PolicyFile::KEYS.contains(&key).then_some("at the top of the file");
    let mut reader = Reader { document, problems, home_of };
    // A later format may have keys that this one would call mistakes, so it is checked first.
    if let Some(format) = root.get_ref().get("format").filter(|it| integer(it) > Some(FORMAT)) {
        let message = "this policy is in a later format than this matchgrade reads";
        return reader.refuse(format, message, "update matchgrade");
    }
    Read::read("", &root, &mut reader)
}

fn identifiers(class: &[Submission]) -> HashMap<String, Vec<(&str, Whom)>> {
    let mut known: HashMap<String, Vec<_>> = HashMap::new();
    for Submission { id, student, .. } in class {
        let is_team = !student.partners.is_empty() || student.for_group;
        known.entry(id.to_lowercase()).or_default().push((id.as_str(), Whom::All));
        for (place, member) in student.team().enumerate() {
            let whom = if is_team { Whom::Member(place) } else { Whom::All };
            for identifier in member.identifiers() {
                known.entry(identifier.to_lowercase()).or_default().push((id, whom));
            }
        }
    }
    known.values_mut().for_each(Vec::dedup);
    known
}

/// Holds the keys against one another, and against the class.
struct PolicyCheck<'a> {
    class: &'a [Submission],
    /// The ids that each identifier, in lower case, could mean.
    known: HashMap<String, Vec<(&'a str, Whom)>>,
    problems: Problems,
}

impl PolicyCheck<'_> {
    fn needed<'k, T>(&mut self, key: &'k Key<T>, name: &str, table: &Spot) -> Option<&'k T> {
        if !key.given() {
            let help = "docs/policy.md has an example of every key";
            self.problems.report(table, format!("this table lacks `{name}`"), help);
        }
        key.get()
    }

    fn moment(&mut self, key: &Key<Written>, zone: &TimeZone) -> Option<Moment> {
        let (Written(text), spot) = key.at()?;
        Moment::parse(text, zone)
            .map_err(|(what, help)| self.problems.report(spot, what, help))
            .ok()
    }

    /// The id of the one submission that the key names, and whom of its students.
    fn student(&mut self, key: &Key<Written>, table: &Spot) -> Option<(String, Whom)> {
        let written: String = self.needed(key, "student", table)?.0.nfc().collect();
        if self.class.binary_search_by(|entry| entry.id.cmp(&written)).is_ok() {
            return Some((written, Whom::All));
        }
        let (shown, spot) = (excerpt(&written, 60), key.spot()?);
        match self.known.get(&written.to_lowercase()).map(Vec::as_slice) {
            Some([(id, whom)]) => Some(((*id).to_owned(), *whom)),
            Some(meant) => {
                let ids: Vec<&str> = meant.iter().map(|(id, _)| *id).collect();
                let help = format!("write one of these: {}", ids.join(", "));
                self.problems.add(spot, format!("`{shown}` could be more than one student"), help)
            }
            None => {
                let help = match closest(&written, self.class.iter().map(|entry| entry.id.as_str())) {
                    Some(id) => format!("did you mean `{id}`?"),
                    None => "use an id from grades.csv; for someone who has handed in nothing, give --roster".to_owned(),
                };
                self.problems.add(
                    spot,
                    format!("there is no student `{shown}` in this class"),
                    help,
                )
            }
        }
    }

    fn deadline(&mut self, file: &PolicyFile) -> Option<Deadline> {
        let Some(spot) = file.deadline.spot() else {
            let settings = [file.penalty_per_day.spot(), file.grace.spot(), file.max_days.spot()];
            let extension = items(&file.extension).first().map(|table| &table.spot);
            let time = items(&file.submitted).first().map(|table| &table.spot);
            let needy = settings.into_iter().chain([extension, time]).flatten().next()?;
            let help = "add `deadline` and `zone` at the top of the file";
            return self.problems.add(needy, "this needs a deadline", help);
        };
        if !file.zone.given() {
            let help = "add, for example, zone = \"America/New_York\"";
            self.problems.report(spot, "the deadline has no time zone", help);
        }
        let zone = file.zone.get().map_or(TimeZone::UTC, |zone| zone.0.clone());
        Some(Deadline {
            due: self.moment(&file.deadline, &zone)?,
            grace: file.grace.get().map(|grace| grace.0).unwrap_or_default(),
            per_day: file.penalty_per_day.get().map(|penalty| penalty.0),
            max_days: file.max_days.get().map(|days| days.0.into()),
            download_zone: file.download_zone.get().map(|zone| zone.0.clone()),
        })
    }

    fn people(&mut self, file: &PolicyFile, deadline: Option<&Deadline>) -> People {
        let mut people = People::new();
        for At { value, spot } in items(&file.adjustment) {
            let id = self.student(&value.student, spot);
            let points = self.needed(&value.points, "points", spot);
            let reason = self.needed(&value.reason, "reason", spot);
            let (Some((id, whom)), Some(points), Some(reason)) = (id, points, reason) else {
                continue;
            };
            let adjustment =
                Adjustment { points: points.0, reason: reason.0.clone(), charge: false };
            people.entry(id).or_default().adjustments.push((whom, adjustment));
        }
        let Some(Deadline { due, .. }) = deadline else { return people };
        let help = "keep one of the two";
        for At { value, spot } in items(&file.extension) {
            let given = self.student(&value.student, spot).zip(self.end(value, spot, due));
            let Some(((id, whom), end)) = given else { continue };
            let extensions = &mut people.entry(id).or_default().extensions;
            if extensions.iter().any(|(other, _)| *other == whom) {
                self.problems.report(spot, "this student already has an extension", help);
            }
            extensions.push((whom, end));
        }
        for At { value, spot } in items(&file.submitted) {
            self.needed(&value.at, "at", spot);
            let time = self.moment(&value.at, due.at.time_zone()).map(|time| time.at.timestamp());
            if let Some(((id, _), time)) = self.student(&value.student, spot).zip(time)
                && people.entry(id).or_default().submitted.replace(time).is_some()
            {
                self.problems.report(spot, "this student already has a time", help);
            }
        }
        people
    }

    fn end(&mut self, extension: &ExtensionTable, spot: &Spot, due: &Moment) -> Option<Moment> {
        let ExtensionTable { until, days, .. } = extension;
        if until.given() == days.given() {
            let message = "an extension needs `until` or `days`";
            return self.problems.add(spot, message, "give exactly one of the two");
        }
        let Some(spot) = until.spot() else { return due.after_days(days.get()?.0.into()) };
        let end = self.moment(until, due.at.time_zone())?;
        if end.at < due.at {
            self.problems.report(spot, "this extension ends before the deadline", "check its date");
        }
        Some(end)
    }
}

fn items<T>(list: &Key<Vec<T>>) -> &[T] {
    list.get().map_or(&[], Vec::as_slice)
}
