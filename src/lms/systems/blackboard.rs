//! Blackboard: every attempt's files in one folder, with a receipt for each attempt.

use std::collections::HashMap;

use jiff::civil::DateTime;

use crate::common::decode::decode;
use crate::common::files::file_name;
use crate::lms::conventions::{Claim, Conventions, Role, USUAL};
use crate::lms::ids;
use crate::lms::student::{Student, Submitted};
use crate::unpack::{Named, TreeNode};

pub const BLACKBOARD: Conventions =
    Conventions { title: "Blackboard", claims, absent_id: ids::of_login, ..USUAL };

#[derive(Debug, PartialEq, Eq)]
pub struct BlackboardName<'a> {
    /// `ASSIGNMENT_USERNAME`; either may hold underscores of its own.
    pub head: &'a str,
    pub time: DateTime,
    /// `None` for the attempt's receipt.
    pub file: Option<&'a str>,
}

/// `ASSIGNMENT_USERNAME_attempt_2026-03-01-14-22-32` and then `_FILE` or `.txt`.
pub fn parse(text: &str) -> Option<BlackboardName<'_>> {
    text.match_indices("_attempt_").find_map(|(at, marker)| {
        let (stamp, rest) = text[at + marker.len()..].split_at_checked(19)?;
        let time = DateTime::strptime("%Y-%m-%d-%H-%M-%S", stamp).ok()?;
        let file = match rest {
            ".txt" => None,
            _ => Some(rest.strip_prefix('_').filter(|file| !file.is_empty())?),
        };
        (at > 0).then_some(BlackboardName { head: &text[..at], time, file })
    })
}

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
                        let person = (name.trim().to_owned(), username.to_owned());
                        self.people.entry(head).or_insert(person);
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

fn claims(items: &[Named]) -> Vec<Option<Claim>> {
    let parsed: Vec<_> = items.iter().map(|item| parse(&item.name)).collect();
    let mut receipts = Receipts::default();
    for (item, name) in items.iter().zip(&parsed) {
        if let Some(BlackboardName { head, file: None, .. }) = name
            && let TreeNode::File(receipt) = &item.node
            && receipt.size <= LONGEST_RECEIPT
        {
            receipts.read(head, &decode(&receipt.head(LONGEST_RECEIPT).unwrap_or_default()));
        }
    }
    let heads: Vec<&str> = parsed.iter().flatten().map(|name| name.head).collect();
    // What all heads share is the assignment's name.
    let prefix = ids::shared_prefix(&heads, &['_']);
    let claim = |item: &Named, &BlackboardName { head, time, file }: &BlackboardName| {
        let (name, username) = match receipts.people.get(head) {
            Some((name, username)) => (Some(name.clone()), username.as_str()),
            None => (None, Some(&head[prefix..]).filter(|rest| !rest.is_empty()).unwrap_or(head)),
        };
        let original = receipts.originals.get(&(head, item.name.clone())).map(String::as_str);
        let role =
            file.map_or(Role::Receipt, |file| Role::Part(original.unwrap_or(file).to_owned()));
        let student = Student {
            name,
            username: Some(username.to_owned()),
            submitted: Some(Submitted::Local(time)),
            ..Student::default()
        };
        Claim { owner: head.to_owned(), id: username.to_owned(), student, rank: 0, role }
    };
    items.iter().zip(&parsed).map(|(item, name)| Some(claim(item, name.as_ref()?))).collect()
}
