//! Pairs the students of a download with the rows of a roster. A mark in the wrong row is worse
//! than a mark left out, so only pairs that are certain are made, and the rest are flagged.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Member, Roster};
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::text::count;
use crate::lms::conventions::{Numbers, Teams};
use crate::lms::download::{Download, make_distinct};
use crate::lms::ids;
use crate::lms::student::Student;
use crate::lms::submission::Submission;
use crate::lms::systems::Lms;

/// The forms under which a student may be recognised.
type Keys = fn(&Student) -> Vec<String>;

/// Surest first. Spreadsheets drop leading zeros.
const PASSES: [Keys; 6] = [
    |student| student.lms_id.iter().cloned().collect(),
    |student| student.email.iter().map(|email| email.to_lowercase()).collect(),
    logins,
    |student| {
        logins(student).iter().map(|login| login.trim_start_matches('0').to_owned()).collect()
    },
    names,
    names_without_accents,
];

fn logins(student: &Student) -> Vec<String> {
    let mailbox = student.email.as_deref().and_then(|email| email.split('@').next());
    let all = [student.student_id.as_deref(), student.username.as_deref(), mailbox];
    all.into_iter().flatten().map(str::to_lowercase).collect()
}

/// A name's words in any order, and run together as Canvas does; also behind a username.
fn names(student: &Student) -> Vec<String> {
    let Some(name) = &student.name else { return Vec::new() };
    let sorted = |name: &str| {
        let mut words = ids::words(name);
        words.sort();
        words.join(" ")
    };
    let behind_username =
        student.username.as_ref().map(|username| sorted(&format!("{username} {name}")));
    [sorted(name), ids::words(name).concat()].into_iter().chain(behind_username).collect()
}

fn names_without_accents(student: &Student) -> Vec<String> {
    let plain = |name: &String| name.nfd().filter(|&c| !is_combining_mark(c)).collect();
    names(student).iter().map(plain).collect()
}

fn has_numbers(lms: Option<Lms>, kind: Numbers) -> bool {
    lms.is_some_and(|lms| lms.numbers == kind)
}

/// One person of the download: an entry's student, or one of their partners.
struct Submitter {
    entry: usize,
    /// 0 for the student.
    place: usize,
    /// What may be compared with the roster.
    known: Student,
    row: Option<usize>,
    /// Rows that fitted, but not them alone.
    maybe: Vec<usize>,
}

fn people(download: &Download, roster: &Roster, teams: &HashSet<usize>) -> Vec<Submitter> {
    // Git clones are often called `hw1-USERNAME`.
    let names: Vec<&str> = download.entries.iter().map(|entry| entry.id.as_str()).collect();
    let prefix = ids::shared_prefix(&names, &['-', '_']);
    let mut people = Vec::new();
    for (index, entry) in
        download.entries.iter().enumerate().filter(|(index, _)| !teams.contains(index))
    {
        for (place, student) in entry.student.team().enumerate() {
            let mut known = student.clone();
            match download.lms {
                None => {
                    let id = || Some(entry.id.clone());
                    let may_be_theirs = has_numbers(roster.lms, Numbers::Lasting);
                    (known.name, known.username, known.email) = (id(), id(), id());
                    known.student_id = Some(entry.id[prefix..].to_owned());
                    known.lms_id = id().filter(|_| may_be_theirs && ids::is_number(&entry.id));
                }
                // Another system's numbers mean nothing, but a typed list may hold the LMS's.
                lms if roster.lms.is_none() || has_numbers(lms, Numbers::Unconfirmed) => {
                    known.student_id = known.student_id.or(known.lms_id.take());
                }
                lms if lms != roster.lms => known.lms_id = None,
                Some(_) => {}
            }
            people.push(Submitter { entry: index, place, known, row: None, maybe: Vec::new() });
        }
    }
    people
}

/// For each person without a row, the free rows that share a key with them.
fn candidates(
    keys: Keys,
    people: &[Submitter],
    members: &[Member],
    taken: &HashSet<usize>,
) -> Vec<Vec<usize>> {
    let mut rows_by_key: HashMap<String, Vec<usize>> = HashMap::new();
    for (row, member) in members.iter().enumerate().filter(|(row, _)| !taken.contains(row)) {
        for key in keys(&member.student).into_iter().filter(|key| !key.is_empty()) {
            rows_by_key.entry(key).or_default().push(row);
        }
    }
    let rows_of = |person: &Submitter| {
        let keys = if person.row.is_none() { keys(&person.known) } else { Vec::new() };
        let mut rows: Vec<usize> =
            keys.iter().filter_map(|key| rows_by_key.get(key)).flatten().copied().collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    };
    people.iter().map(rows_of).collect()
}

impl Download {
    /// Completes each student from the roster, and adds those who handed in nothing.
    pub fn enrol(&mut self, roster: &Roster) -> Result<(), Diagnostic> {
        let members = &roster.members;
        self.warnings.extend(roster.warnings.iter().cloned());
        let (teams, mut taken) = self.enrol_teams(roster);
        let mut people = people(self, roster, &teams);
        let by_number_alone =
            self.lms == roster.lms && !has_numbers(self.lms, Numbers::Unconfirmed);
        for keys in PASSES {
            let mut candidates = candidates(keys, &people, members, &taken);
            let mut claims: HashMap<usize, usize> = HashMap::new();
            for (person, rows) in people.iter().zip(&mut candidates) {
                rows.retain(|&row| {
                    self.could_be(&person.known, &members[row].student, by_number_alone)
                });
                rows.iter().for_each(|&row| *claims.entry(row).or_default() += 1);
            }
            for (person, rows) in people.iter_mut().zip(candidates) {
                match rows[..] {
                    [row] if claims[&row] == 1 => person.row = taken.insert(row).then_some(row),
                    _ => person.maybe.extend(rows),
                }
            }
        }
        let strangers: Vec<&Submitter> =
            people.iter().filter(|person| person.row.is_none()).collect();
        let doubtful: HashSet<usize> =
            strangers.iter().flat_map(|person| person.maybe.clone()).collect();
        if taken.is_empty() && doubtful.is_empty() {
            return Err(Diagnostic::new("nobody in this roster is among the submissions")
                .at(Place::file(&roster.file))
                .help("use this course's roster (in Moodle, this assignment's worksheet), and a download that is not anonymous"));
        }
        self.complete(&people, roster);
        let absent = members.iter().enumerate().filter(|(row, _)| !taken.contains(row));
        let (unsure, absent): (Vec<_>, Vec<_>) =
            absent.partition(|(row, _)| doubtful.contains(row));
        for (_, Member { student, .. }) in unsure {
            self.warnings.push(format!(
                "{} of the roster cannot be told from a namesake in the download, and is not in the import file",
                absent_id(self.lms, student)
            ));
        }
        // Unless the LMS's numbers say otherwise, a stranger may be an absentee under another name.
        let spared = strangers.iter().any(|stranger| {
            stranger.maybe.is_empty() && !(by_number_alone && stranger.known.lms_id.is_some())
        });
        if !strangers.is_empty() && !absent.is_empty() {
            let advice = ". Until the roster names them as the download does, no absent student is in the import file";
            let advice = if spared { advice } else { "" };
            self.warnings.push(format!(
                "{} could not be found in the roster: check that none of those listed as absent is among them{advice}",
                count(strangers.len(), "student")
            ));
        }
        let lms = self.lms;
        self.entries.extend(absent.into_iter().map(|(_, member)| absentee(lms, member, spared)));
        make_distinct(&mut self.entries);
        Ok(())
    }

    /// Whether a shared key can mean one person. Where the download's number may not be the
    /// roster's, the names must agree as well.
    fn could_be(&self, person: &Student, row: &Student, by_number_alone: bool) -> bool {
        if has_numbers(self.lms, Numbers::Unconfirmed) && row.name.is_some() {
            let theirs = names_without_accents(row);
            return names_without_accents(person).iter().any(|name| theirs.contains(name));
        }
        let numbers = person.lms_id.as_ref().zip(row.lms_id.as_ref());
        !by_number_alone || numbers.is_none_or(|(ours, theirs)| ours == theirs)
    }

    /// Returns the entries that bear a group's name, and the rows of their members.
    fn enrol_teams(&mut self, roster: &Roster) -> (HashSet<usize>, HashSet<usize>) {
        let mut groups: HashMap<Vec<String>, Vec<usize>> = HashMap::new();
        let by_group = self.lms.is_some_and(|lms| lms.teams == Teams::ByGroup);
        for (row, member) in roster.members.iter().enumerate().filter(|_| by_group) {
            if let Some(group) = &member.group {
                groups.entry(ids::words(group)).or_default().push(row);
            }
        }
        let (mut teams, mut taken) = (HashSet::new(), HashSet::new());
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let name = ids::words(entry.student.name());
            let Some(rows) = groups.remove(&name) else { continue };
            let mut team = rows.iter().map(|&row| roster.members[row].student.clone());
            let first = team.next().unwrap_or_default();
            entry.student = Student { partners: team.collect(), ..first };
            teams.insert(index);
            taken.extend(rows);
        }
        (teams, taken)
    }

    fn complete(&mut self, people: &[Submitter], roster: &Roster) {
        for person in people {
            let Submission { student, flags, .. } = &mut self.entries[person.entry];
            let student = match person.place {
                0 => student,
                place => &mut student.partners[place - 1],
            };
            let Some(row) = person.row.map(|row| roster.members[row].student.clone()) else {
                flags.push("not found in the roster, or not told from a namesake there".to_owned());
                if roster.lms.is_some() && roster.lms != self.lms {
                    student.lms_id = None;
                }
                continue;
            };
            let (ours, theirs) = (names_without_accents(student), names_without_accents(&row));
            if self.lms.is_some_and(|lms| lms.teams == Teams::ByOneMember)
                && !theirs.is_empty()
                && !ours.iter().any(|name| theirs.contains(name))
            {
                flags.push("the files bear another name than the roster's; if it is a group's, its other members are listed as absent".to_owned());
            }
            let own = std::mem::take(student);
            *student = Student {
                name: row.name.or(own.name),
                lms_id: row.lms_id.or(own.lms_id),
                username: row.username.or(own.username),
                student_id: own.student_id.or(row.student_id),
                email: own.email.or(row.email),
                submitted: own.submitted.or(row.submitted),
                first_submitted: own.first_submitted,
                late: own.late,
                partners: own.partners,
                ..row
            };
        }
    }
}

/// The id that the student would have had in the download, where the roster tells enough.
fn absent_id(download: Option<Lms>, student: &Student) -> String {
    download.map_or_else(|| ids::of_login(student), |lms| (lms.absent_id)(student))
}

fn absentee(download: Option<Lms>, member: &Member, spared: bool) -> Submission {
    let student = Student { absent: true, spared, submitted: None, ..member.student.clone() };
    let mut entry = Submission::new(absent_id(download, &student), student);
    entry.roster_row = member.cells.clone();
    entry.notes.push("nothing was handed in".to_owned());
    entry
}
