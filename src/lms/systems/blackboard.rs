//! Blackboard: every attempt's files in one folder, with a receipt for each attempt.

use std::collections::HashMap;

use super::super::{Student, Submitted};
use super::{Claim, Share, names, text_of};
use crate::common::files::file_name;
use crate::unpack::Named;

const LONGEST_RECEIPT: u64 = 1 << 20;

/// What the receipts add to the names of the files.
#[derive(Default)]
struct Receipts<'a> {
    /// The full name and the username, by `ASSIGNMENT_USERNAME`.
    people: HashMap<&'a str, (String, String)>,
    /// The name that the student gave a file, by its name in the download.
    originals: HashMap<(&'a str, String), String>,
}

impl<'a> Receipts<'a> {
    fn read(&mut self, head: &'a str, text: &str) {
        let mut original = None;
        for (label, value) in text.lines().filter_map(|line| line.split_once(':')) {
            let value = value.trim();
            match label.trim() {
                "Name" => {
                    // Students type comments into a receipt, so it must agree with its own name.
                    let person = value.strip_suffix(')').and_then(|value| value.rsplit_once('('));
                    if let Some((name, username)) = person
                        && head.strip_suffix(username).is_some_and(|rest| rest.ends_with('_'))
                    {
                        self.people
                            .entry(head)
                            .or_insert((name.trim().to_owned(), username.to_owned()));
                    }
                }
                "Original filename" => {
                    original = Some(file_name(&value.replace('\\', "/")).to_owned())
                }
                "Filename" => {
                    let original = original.take().filter(|name| !name.is_empty());
                    self.originals.extend(original.map(|name| ((head, value.to_owned()), name)));
                }
                _ => {}
            }
        }
    }
}

pub fn claims(items: &[Named]) -> Vec<Option<Claim>> {
    let parsed: Vec<_> = items.iter().map(|item| names::blackboard(&item.name)).collect();
    let mut receipts = Receipts::default();
    for (item, name) in items.iter().zip(&parsed) {
        if let Some(names::Blackboard { head, file: None, .. }) = name {
            receipts.read(head, &text_of(item, LONGEST_RECEIPT).unwrap_or_default());
        }
    }
    let heads: Vec<&str> = parsed.iter().flatten().map(|name| name.head).collect();
    let prefix = shared_prefix(&heads);
    let claim = |item: &Named, &names::Blackboard { head, time, file }: &names::Blackboard| {
        let (name, username) = match receipts.people.get(head) {
            Some((name, username)) => (Some(name.clone()), username.as_str()),
            None => (None, Some(&head[prefix..]).filter(|rest| !rest.is_empty()).unwrap_or(head)),
        };
        let original = receipts.originals.get(&(head, item.name.clone())).map(String::as_str);
        let share =
            file.map_or(Share::Receipt, |file| Share::Part(original.unwrap_or(file).to_owned()));
        let student = Student {
            name,
            username: Some(username.to_owned()),
            submitted: Some(Submitted::Local(time)),
            ..Student::default()
        };
        Claim { owner: head.to_owned(), id: username.to_owned(), student, rank: 0, share }
    };
    items.iter().zip(&parsed).map(|(item, name)| Some(claim(item, name.as_ref()?))).collect()
}

/// The length of the assignment's name: as much as all heads share, up to an underscore.
fn shared_prefix(heads: &[&str]) -> usize {
    let Some(first) = heads.first() else { return 0 };
    let mut ends = first.rmatch_indices('_').map(|(at, _)| at + 1);
    ends.find(|&end| heads.iter().all(|head| head.starts_with(&first[..end]))).unwrap_or(0)
}
