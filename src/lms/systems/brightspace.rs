//! Brightspace: a file or a folder for each attempt, with the student and the time in its name.

use super::super::{Student, Submitted, ids};
use super::{Claim, Share, names};
use crate::unpack::Named;

pub fn claims(items: &[Named]) -> Vec<Option<Claim>> {
    let parsed: Vec<_> = items.iter().map(|item| names::brightspace(&item.name)).collect();
    // Which number is the user's is not documented. The assignment's is the same for everyone.
    let varies = |side: usize| {
        let mut numbers = parsed.iter().flatten().map(|name| name.numbers[side]);
        numbers.next().is_some_and(|first| numbers.any(|number| number != first))
    };
    let mut people = parsed.iter().flatten().map(|name| name.name);
    let several_people = people.next().is_some_and(|first| people.any(|name| name != first));
    let user_side = usize::from(several_people && !varies(0) && varies(1));
    let claim = |names::Brightspace { numbers, name, time, file }| {
        let id = ids::join(name, numbers[user_side]);
        let student = Student {
            name: Some(name.to_owned()),
            lms_id: Some(numbers[user_side].to_owned()),
            submitted: Some(Submitted::Local(time)),
            ..Student::default()
        };
        let share = if file.is_empty() { Share::Whole } else { Share::Part(file.to_owned()) };
        let mut words = ids::words(name);
        words.sort();
        Claim {
            owner: format!("{} {}", numbers[user_side], words.join(" ")),
            id,
            student,
            rank: 0,
            share,
        }
    };
    parsed.into_iter().map(|name| name.map(claim)).collect()
}
