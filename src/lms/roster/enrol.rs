//! Pairs the students of a download with the rows of a roster. A mark in the wrong row is worse
//! than a mark left out, so only pairs that are certain are made, and the rest are flagged.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::super::{Download, Lms, Student, Submission, ids};
use super::{Member, Roster};
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::text::count;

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

/// Two people, whatever else they share.
fn differ(a: &Student, b: &Student) -> bool {
    a.lms_id.as_ref().zip(b.lms_id.as_ref()).is_some_and(|(a, b)| a != b)
}

/// One person of the download: an entry's student, or one of their partners.
struct Seeker {
    entry: usize,
    /// 0 for the student.
    place: usize,
    /// What may be compared with the roster.
    known: Student,
    row: Option<usize>,
    /// Rows that fitted, but not them alone.
    maybe: Vec<usize>,
}

fn seekers(download: &Download, roster: &Roster, teams: &HashSet<usize>) -> Vec<Seeker> {
    // Git clones are often called `hw1-USERNAME`.
    let first = download.entries.first().map_or("", |entry| entry.id.as_str());
    let shared =
        |&end: &usize| download.entries.iter().all(|entry| entry.id.starts_with(&first[..end]));
    let prefix = first.rmatch_indices(['-', '_']).map(|(at, _)| at + 1).find(shared).unwrap_or(0);
    let mut seekers = Vec::new();
    for (index, entry) in
        download.entries.iter().enumerate().filter(|(index, _)| !teams.contains(index))
    {
        for (place, student) in entry.student.team().enumerate() {
            let mut known = student.clone();
            match download.lms {
                None => {
                    let id = || Some(entry.id.clone());
                    let is_number = entry.id.bytes().all(|byte| byte.is_ascii_digit());
                    (known.name, known.username, known.email) = (id(), id(), id());
                    known.student_id = Some(entry.id[prefix..].to_owned());
                    known.lms_id = id().filter(|_| is_number && roster.lms == Some(Lms::Canvas));
                }
                // Another system's numbers mean nothing, but a typed list may hold the LMS's.
                lms if roster.lms.is_none() || lms == Some(Lms::Brightspace) => {
                    known.student_id = known.student_id.or(known.lms_id.take());
                }
                lms if lms != roster.lms => known.lms_id = None,
                Some(_) => {}
            }
            seekers.push(Seeker { entry: index, place, known, row: None, maybe: Vec::new() });
        }
    }
    seekers
}

/// For each seeker without a row, the free rows that share a key with them.
fn candidates(
    keys: Keys,
    seekers: &[Seeker],
    members: &[Member],
    taken: &HashSet<usize>,
) -> Vec<Vec<usize>> {
    let mut rows_by_key: HashMap<String, Vec<usize>> = HashMap::new();
    for (row, member) in members.iter().enumerate().filter(|(row, _)| !taken.contains(row)) {
        for key in keys(&member.student).into_iter().filter(|key| !key.is_empty()) {
            rows_by_key.entry(key).or_default().push(row);
        }
    }
    let rows_of = |seeker: &Seeker| {
        let keys = if seeker.row.is_none() { keys(&seeker.known) } else { Vec::new() };
        let mut rows: Vec<usize> =
            keys.iter().filter_map(|key| rows_by_key.get(key)).flatten().copied().collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    };
    seekers.iter().map(rows_of).collect()
}

impl Download {
    /// Completes each student from the roster, and adds those who handed in nothing.
    pub fn enrol(&mut self, roster: &Roster) -> Result<(), Diagnostic> {
        let members = &roster.members;
        self.warnings.extend(roster.warnings.iter().cloned());
        let (teams, mut taken) = self.enrol_teams(roster);
        let mut seekers = seekers(self, roster, &teams);
        let by_number_alone = self.lms == roster.lms && self.lms != Some(Lms::Brightspace);
        for keys in PASSES {
            let mut candidates = candidates(keys, &seekers, members, &taken);
            let mut claims: HashMap<usize, usize> = HashMap::new();
            for (seeker, rows) in seekers.iter().zip(&mut candidates) {
                rows.retain(|&row| {
                    self.could_be(&seeker.known, &members[row].student, by_number_alone)
                });
                rows.iter().for_each(|&row| *claims.entry(row).or_default() += 1);
            }
            for (seeker, rows) in seekers.iter_mut().zip(candidates) {
                match rows[..] {
                    [row] if claims[&row] == 1 => seeker.row = taken.insert(row).then_some(row),
                    _ => seeker.maybe.extend(rows),
                }
            }
        }
        let strangers: Vec<&Seeker> =
            seekers.iter().filter(|seeker| seeker.row.is_none()).collect();
        let doubtful: HashSet<usize> =
            strangers.iter().flat_map(|seeker| seeker.maybe.clone()).collect();
        if taken.is_empty() && doubtful.is_empty() {
            return Err(Diagnostic::new("nobody in this roster is among the submissions")
                .at(Place::file(&roster.file))
                .help("use this course's roster (in Moodle, this assignment's worksheet), and a download that is not anonymous"));
        }
        self.complete(&seekers, roster);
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
            let advice = if spared {
                ". Until the roster names them as the download does, no absent student is in the import file"
            } else {
                ""
            };
            self.warnings.push(format!(
                "{} could not be found in the roster: check that none of those listed as absent is among them{advice}",
                count(strangers.len(), "student")
            ));
        }
        let lms = self.lms;
        self.entries.extend(absent.into_iter().map(|(_, member)| absentee(lms, member, spared)));
        ids::make_distinct(&mut self.entries);
        Ok(())
    }

    /// Whether a shared key can mean one person. Brightspace's number is probably not the
    /// roster's, so there the names must agree as well.
    fn could_be(&self, seeker: &Student, row: &Student, by_number_alone: bool) -> bool {
        if self.lms == Some(Lms::Brightspace) && row.name.is_some() {
            let theirs = names_without_accents(row);
            return names_without_accents(seeker).iter().any(|name| theirs.contains(name));
        }
        !(by_number_alone && differ(seeker, row))
    }

    /// A Moodle team's folder bears the group's name and number, which is no participant's.
    /// Returns those entries, and the rows of their members.
    fn enrol_teams(&mut self, roster: &Roster) -> (HashSet<usize>, HashSet<usize>) {
        let mut groups: HashMap<Vec<String>, Vec<usize>> = HashMap::new();
        for (row, member) in roster.members.iter().enumerate() {
            if let (Some(group), Some(Lms::Moodle)) = (&member.group, self.lms) {
                groups.entry(ids::words(group)).or_default().push(row);
            }
        }
        let (mut teams, mut taken) = (HashSet::new(), HashSet::new());
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let name = ids::words(entry.student.name.as_deref().unwrap_or_default());
            let Some(rows) = groups.remove(&name) else { continue };
            let mut team = rows.iter().map(|&row| roster.members[row].student.clone());
            let first = team.next().unwrap_or_default();
            entry.student = Student { partners: team.collect(), ..first };
            teams.insert(index);
            taken.extend(rows);
        }
        (teams, taken)
    }

    fn complete(&mut self, seekers: &[Seeker], roster: &Roster) {
        for seeker in seekers {
            let Submission { student, flags, .. } = &mut self.entries[seeker.entry];
            let student = match seeker.place {
                0 => student,
                place => &mut student.partners[place - 1],
            };
            let Some(row) = seeker.row.map(|row| roster.members[row].student.clone()) else {
                flags.push("not found in the roster, or not told from a namesake there".to_owned());
                if roster.lms.is_some() && roster.lms != self.lms {
                    student.lms_id = None;
                }
                continue;
            };
            let (ours, theirs) = (names_without_accents(student), names_without_accents(&row));
            if self.lms == Some(Lms::Canvas)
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
    let name = student.name.as_deref().unwrap_or_default();
    let number = [&student.lms_id, &student.student_id, &student.email, &student.username];
    let number = number.into_iter().find_map(Option::as_deref).unwrap_or_default();
    match (download, student.username.as_ref().or(student.student_id.as_ref())) {
        (Some(Lms::Canvas), _) => ids::join(&ids::words(name).concat(), number),
        (None | Some(Lms::Blackboard), Some(login)) => login.clone(),
        _ => ids::join(name, number),
    }
}

fn absentee(download: Option<Lms>, member: &Member, spared: bool) -> Submission {
    let student = &member.student;
    let mut entry = Submission::new(
        absent_id(download, student),
        Student { absent: true, spared, submitted: None, ..student.clone() },
    );
    entry.roster_row = member.cells.clone();
    entry.notes.push("nothing was handed in".to_owned());
    entry
}
