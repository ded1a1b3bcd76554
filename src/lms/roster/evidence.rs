//! Whose cells an import must leave alone. A 0 needs evidence that nothing was handed in.

use std::collections::HashMap;

use super::Roster;
use crate::lms::conventions::{Progress, Teams};
use crate::lms::download::Download;
use crate::lms::left_out::LeftOut;
use crate::lms::student::Student;
use crate::lms::{plain, table};

/// A section this large, with nobody in the download, was probably filtered out of it.
const LEAST_SECTION: usize = 3;
/// So were this many absent students, if they are most of the class.
const LEAST_ABSENT: usize = 10;

/// Cells, as keys, of a student who is excused, and of work that waits for its mark.
const EXCUSED: &str = "ex excused exempt exempted befreit ausgenommen entschuldigt dispensé exempté \
                       excusé exento excusado vrijgesteld";
const WAITING: &str = "needsgrading needsmarking inprogress";

impl Download {
    /// Holds each student against their row. `doubt` hangs over everyone who is absent.
    pub(super) fn weigh_evidence(&mut self, roster: &Roster, doubt: Option<LeftOut>) {
        // Only its name gives a group away, so without names any files may be a group's.
        let unchecked = self.has_teams(Teams::ByOneMember)
            && roster.members.iter().all(|it| it.student.name.is_none());
        let has_group = unchecked || self.entries.iter().any(|entry| entry.student.for_group);
        let doubt = has_group.then_some(LeftOut::MaybeInGroup).or(doubt);
        let has_stray = self.unplaced.iter().any(|stray| plain::is_source_name(&stray.file));
        let mut sections: HashMap<String, Vec<bool>> = HashMap::new();
        for student in self.entries.iter().flat_map(|entry| entry.student.team()) {
            let section = student.section.clone().unwrap_or_default();
            sections.entry(section).or_default().push(student.absent);
        }
        let absent = sections.values().flatten().filter(|&&absent| absent).count();
        let most_absent = absent >= LEAST_ABSENT && 2 * absent > roster.members.len();
        let unseen = |student: &Student| {
            let section = student.section.as_ref().and_then(|section| sections.get(section));
            most_absent
                || section.is_some_and(|it| it.len() >= LEAST_SECTION && !it.contains(&false))
        };
        let standing = |student: &Student| student.row.map(|row| &roster.members[row].standing);
        let progress = |student: &Student| standing(student).and_then(|it| it.progress);
        for entry in &mut self.entries {
            let shown: Vec<_> = entry.student.team().filter_map(progress).collect();
            let handed_in = shown.iter().any(|&it| it != Progress::Nothing);
            if shown.contains(&Progress::Draft) && !entry.student.absent {
                entry.flags.push("the worksheet shows a draft that was never submitted; it was marked all the same".to_owned());
            } else if !shown.is_empty() && !handed_in && !entry.student.absent {
                entry.flags.push("the worksheet shows no submission, so it may be older than the download; export it again".to_owned());
            }
            entry.student.for_each_member(|student| {
                let reason = match (student.absent, progress(student)) {
                    _ if standing(student).is_some_and(|it| it.locked) => Some(LeftOut::Locked),
                    (false, Some(Progress::Nothing)) if handed_in => Some(LeftOut::NotInTeam),
                    (false, _) => None,
                    (true, Some(Progress::Draft | Progress::Submitted)) => {
                        Some(LeftOut::NotDownloaded)
                    }
                    (true, Some(Progress::Nothing)) => doubt,
                    (true, None) => doubt
                        .or(has_stray.then_some(LeftOut::MaybeStray))
                        .or(unseen(student).then_some(LeftOut::PartOfClass)),
                };
                reason.into_iter().for_each(|reason| student.leave_out(reason));
            });
        }
    }

    /// Notes what the export holds in the column that takes the marks.
    pub(super) fn read_earlier_marks(&mut self, roster: &Roster, column: usize) {
        let read = |student: &mut Student| {
            let cell = student.row.and_then(|row| roster.members[row].cells.get(column));
            let Some(cell) = cell.filter(|cell| cell.contains(char::is_alphanumeric)) else {
                return;
            };
            let is_among = |keys: &str| keys.split(' ').any(|key| key == table::key(cell));
            if is_among(EXCUSED) {
                student.leave_out(LeftOut::Excused);
            } else if student.absent && is_among(WAITING) {
                student.leave_out(LeftOut::NotDownloaded);
            } else if student.absent && table::number(cell) != Some(0.0) {
                student.leave_out(LeftOut::Marked);
            }
            student.earlier_mark = (!is_among(WAITING)).then(|| cell.clone());
        };
        self.entries.iter_mut().for_each(|entry| entry.student.for_each_member(read));
    }
}
