//! Folders that bear a group's name and number, and the rows of its members.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::names::{same_letters, words_found};
use super::{Member, Roster};
use crate::common::text::excerpt;
use crate::lms::download::Download;
use crate::lms::ids;
use crate::lms::student::Student;
use crate::lms::submission::Submission;

/// The forms under which a folder and a group are compared, surest first.
const FORMS: [fn(&str) -> String; 2] =
    [as_file_name, |name| ids::title_words(&as_file_name(name)).join(" ")];

/// What is left of a name in a download.
fn as_file_name(name: &str) -> String {
    let name = name.replace('_', " ").replace(|c| "&<>\"`|':\\/".contains(c), "");
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether a folder is this member's own. Its number alone does not tell, since groups are
/// numbered apart from people.
pub fn is_own_folder(folder: &str, member: &Member, roster: &Roster) -> bool {
    let name = as_file_name(member.student.name());
    let found = words_found(&name, folder);
    // Under blind marking, a folder has the word that stands before each identifier.
    let label = member.label.trim_end_matches(|c: char| c.is_ascii_digit());
    if same_letters(folder, label) || same_letters(folder, &name) {
        return true;
    }
    match roster.has_groups {
        true => !found.is_empty() && !found.contains(&false),
        // People change a name, and a wrong guess of a code page misspells one.
        false => {
            found.is_empty() || found.contains(&true) || !(folder.is_ascii() || name.is_ascii())
        }
    }
}

impl Download {
    /// Returns the entries that bear a group's name, and the rows of their members.
    pub(super) fn enrol_teams(&mut self, roster: &Roster) -> (HashSet<usize>, HashSet<usize>) {
        let mut groups: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (row, member) in roster.members.iter().enumerate() {
            if let Some(group) = &member.group {
                groups.entry(group).or_default().push(row);
            }
        }
        let by_number: HashMap<_, _> =
            roster.members.iter().map(|member| (&member.student.lms_id, member)).collect();
        let is_personal = |Submission { student, .. }: &Submission| {
            let member = by_number.get(&student.lms_id).filter(|_| student.lms_id.is_some());
            member.is_some_and(|member| is_own_folder(student.name(), member, roster))
        };
        let mut folders: Vec<usize> =
            (0..self.entries.len()).filter(|&index| !is_personal(&self.entries[index])).collect();
        let (mut teams, mut taken) = (HashSet::new(), HashSet::new());
        for (pass, form) in FORMS.into_iter().enumerate() {
            let mut alike: HashMap<String, (Vec<usize>, Vec<&str>)> = HashMap::new();
            for &index in &folders {
                alike.entry(form(self.entries[index].student.name())).or_default().0.push(index);
            }
            for group in groups.keys() {
                alike.entry(form(group)).or_default().1.push(group);
            }
            for (indices, names) in alike.into_values() {
                let ([index], [group]) = (&indices[..], &names[..]) else { continue };
                let rows = groups.remove(group).unwrap_or_default();
                let entry = &mut self.entries[*index];
                if pass + 1 == FORMS.len() {
                    let group = excerpt(group, 60);
                    entry.flags.push(format!(
                        "taken for the group `{group}`, whose name is only like the folder's"
                    ));
                }
                let mut team = rows.iter().map(|&row| roster.members[row].student.clone());
                let (first, partners): (_, Vec<_>) =
                    (team.next().unwrap_or_default(), team.collect());
                let times = partners.iter().chain([&first]).filter_map(|member| member.submitted);
                entry.student = Student { submitted: times.min(), partners, ..first };
                teams.insert(*index);
                taken.extend(rows);
            }
            folders.retain(|index| !teams.contains(index));
        }
        (teams, taken)
    }
}
