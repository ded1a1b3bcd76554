//! Moodle: a folder for each student, or one flat folder with the same prefixes.

use super::super::{Student, ids};
use super::{Claim, Share, names};
use crate::unpack::Named;

pub fn claim(item: &Named) -> Option<Claim> {
    let names::Moodle { name, participant, plugin, file } = names::moodle(&item.name)?;
    let share = match (plugin, file) {
        ("file", "") => Share::Whole,
        ("file", file) => Share::Part(file.to_owned()),
        _ => Share::Typed,
    };
    let student = Student {
        name: Some(name.to_owned()),
        lms_id: participant.map(str::to_owned),
        ..Student::default()
    };
    let id = ids::join(name, participant.unwrap_or_default());
    Some(Claim { owner: id.clone(), id, student, rank: 0, share })
}
