//! Pairs the students of a download with the rows of a roster. A mark in the wrong row is worse
//! than a mark left out, so only pairs that are certain are made, and the rest are flagged.

use std::collections::{HashMap, HashSet};

use super::names::{Keys, PASSES, loosely_alike, same_letters, without_zeros};
use super::teams::is_own_folder;
use super::{Member, Roster};
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::text::{count, excerpt};
use crate::lms::conventions::{Numbers, Teams};
use crate::lms::download::{Download, make_distinct};
use crate::lms::ids;
use crate::lms::left_out::LeftOut;
use crate::lms::student::Student;
use crate::lms::submission::Submission;
use crate::lms::systems::Lms;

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
    /// The row was found only in the last pass.
    loosely: bool,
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
            people.push(Submitter {
                entry: index,
                place,
                known,
                row: None,
                loosely: false,
                maybe: Vec::new(),
            });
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
        let (teams, mut taken) = if self.has_teams(Teams::ByGroup) {
            self.enrol_teams(roster)
        } else {
            Default::default()
        };
        let mut people = people(self, roster, &teams);
        for (pass, keys) in PASSES.into_iter().enumerate() {
            let mut candidates = candidates(keys, &people, members, &taken);
            let mut claims: HashMap<usize, usize> = HashMap::new();
            for (person, rows) in people.iter().zip(&mut candidates) {
                rows.retain(|&row| self.could_be(&person.known, &members[row], roster));
                rows.iter().for_each(|&row| *claims.entry(row).or_default() += 1);
            }
            for (person, rows) in people.iter_mut().zip(candidates) {
                match rows[..] {
                    [row] if claims[&row] == 1 => {
                        person.row = taken.insert(row).then_some(row);
                        person.loosely = pass + 1 == PASSES.len();
                    }
                    _ => person.maybe.extend(rows),
                }
            }
        }
        let strangers: Vec<&Submitter> =
            people.iter().filter(|person| person.row.is_none()).collect();
        let doubtful: HashSet<usize> =
            strangers.iter().flat_map(|person| person.maybe.clone()).collect();
        if taken.is_empty() && doubtful.is_empty() {
            return Err(self.nobody_found(roster));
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
        let by_number_alone = self.lms == roster.lms
            && !has_numbers(self.lms, Numbers::Unconfirmed)
            && !roster.has_groups;
        let numbers: HashSet<_> = members.iter().map(|member| &member.student.lms_id).collect();
        let spared = strangers.iter().any(|Submitter { known, maybe, .. }| {
            let is_outsider =
                by_number_alone && known.lms_id.is_some() && !numbers.contains(&known.lms_id);
            maybe.is_empty() && !is_outsider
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
        self.entries.extend(absent.into_iter().map(|(_, member)| absentee(lms, member)));
        self.weigh_evidence(roster, spared.then_some(LeftOut::MaybeUnmatched));
        make_distinct(&mut self.entries);
        Ok(())
    }

    /// Whether a shared key can mean one person.
    fn could_be(&self, person: &Student, member: &Member, roster: &Roster) -> bool {
        let row = &member.student;
        // The download's number may not be the roster's, so the names must agree.
        if has_numbers(self.lms, Numbers::Unconfirmed) {
            return loosely_alike(person, row);
        }
        if self.lms != roster.lms || self.lms.is_none() {
            return true;
        }
        let agree = |ours: &Option<String>, theirs: &Option<String>| {
            let both = ours.as_deref().zip(theirs.as_deref());
            both.is_none_or(|(a, b)| without_zeros(a).eq_ignore_ascii_case(without_zeros(b)))
        };
        agree(&person.lms_id, &row.lms_id)
            && agree(&person.username, &row.username)
            && (!self.has_teams(Teams::ByGroup) || is_own_folder(person.name(), member, roster))
    }

    pub(super) fn has_teams(&self, kind: Teams) -> bool {
        self.lms.is_some_and(|lms| lms.teams == kind)
    }

    fn nobody_found(&self, roster: &Roster) -> Diagnostic {
        let first = self.entries.first().map(|it| it.student.name.as_ref().unwrap_or(&it.id));
        let problem = format!(
            "nobody in this roster is among the submissions, of which the first is from `{}`",
            excerpt(first.map_or("", String::as_str), 60)
        );
        let nameless = roster.members.iter().all(|member| member.student.name.is_none());
        let help = if nameless && has_numbers(self.lms, Numbers::Unconfirmed) {
            "this download tells students apart by their names alone, so export the grades with first and last names"
        } else {
            "use this course's roster (in Moodle, this assignment's worksheet), and a download that is not anonymous"
        };
        Diagnostic::new(problem).at(Place::file(&roster.file)).help(help)
    }

    fn complete(&mut self, people: &[Submitter], roster: &Roster) {
        let (lms, by_one_member) = (self.lms, self.has_teams(Teams::ByOneMember));
        for person in people {
            let Submission { student, flags, .. } = &mut self.entries[person.entry];
            let student = match person.place {
                0 => student,
                place => &mut student.partners[place - 1],
            };
            let Some(row) = person.row.map(|row| roster.members[row].student.clone()) else {
                flags.push("not found in the roster, or not told from a namesake there".to_owned());
                // Only a lasting number is sure to mean this person to the LMS of an export.
                let is_sure = roster.lms == lms && has_numbers(lms, Numbers::Lasting);
                if roster.lms.is_some() && !is_sure || has_numbers(lms, Numbers::Unconfirmed) {
                    student.leave_out(LeftOut::Unidentified);
                }
                if roster.lms.is_some() && (roster.lms != lms || roster.has_groups) {
                    student.lms_id = None;
                }
                continue;
            };
            let for_group =
                by_one_member && row.name.is_some() && !same_letters(student.name(), row.name());
            if for_group {
                flags.push("the files bear another name than the roster's, so they are taken for a group's; the LMS passes the mark on to its other members, unless they are graded one by one".to_owned());
            }
            if person.loosely {
                flags.push(format!(
                    "taken for `{}` of the roster, by a name that is only alike",
                    excerpt(row.name(), 60)
                ));
            }
            let own = std::mem::take(student);
            // A spreadsheet may have taken the zeros from the roster's.
            let username = own.username.clone().filter(|_| roster.lms == lms);
            *student = Student {
                name: row.name.or(own.name),
                lms_id: row.lms_id.or(own.lms_id),
                username: username.or(row.username).or(own.username),
                student_id: own.student_id.or(row.student_id),
                email: own.email.or(row.email),
                submitted: own.submitted.or(row.submitted),
                first_submitted: own.first_submitted,
                late: own.late,
                for_group,
                feedback_name: own.feedback_name,
                partners: own.partners,
                ..row
            };
        }
    }
}

/// The id that the student would have had in the download, where the roster tells enough.
fn absent_id(download: Option<Lms>, student: &Student) -> String {
    download.map_or_else(|| student.login(), |lms| (lms.absent_id)(student))
}

fn absentee(download: Option<Lms>, member: &Member) -> Submission {
    let student = Student { absent: true, submitted: None, ..member.student.clone() };
    Submission::new(absent_id(download, &student), student)
}
