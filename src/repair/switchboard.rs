//! Writes many edits into one source, which picks one of them at run time.
//!
//! Each host becomes a choice between itself and a copy for each edit. Every copy has lines of its
//! own, so the line of a compiler's error says which edit to drop.

use std::cmp::Reverse;

use super::edit::{Edit, EditRole, Host, SourceFile};
use crate::common::language::Language;

/// A path in the student's crate.
const RUST_SWITCH: &str = concat!("crate", "::matchgrade_switch::at");

/// Where a line of the switchboard comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Author {
    /// The student's code from this byte on.
    Student(usize),
    Edit(usize),
}

/// A host, with its number and its edits and theirs.
pub struct Switch<'a> {
    pub number: usize,
    pub host: &'a Host,
    pub edits: Vec<(usize, &'a Edit)>,
}

pub struct Switchboard<'a> {
    file: &'a SourceFile,
    language: Language,
    pub text: String,
    /// Of each line.
    pub authors: Vec<Author>,
}

impl<'a> Switchboard<'a> {
    pub fn write(file: &'a SourceFile, language: Language, mut switches: Vec<Switch<'_>>) -> Self {
        // What is put before a statement comes first, and then the outer of two hosts.
        switches.sort_by_key(|Switch { host, .. }| {
            (host.start, host.start < host.end, Reverse(host.end))
        });
        let mut board =
            Self { file, language, text: String::new(), authors: vec![Author::Student(0)] };
        let mut start = 0;
        if matches!(language, Language::C | Language::Cpp) {
            // After the first includes, so that they can still be precompiled.
            let includes = file.text.split_inclusive('\n').take_while(|line| {
                line.starts_with("#include") && !line.contains("/*") || line.trim().is_empty()
            });
            start = includes.map(str::len).sum();
            board.copy(0, start);
            board.push(include_str!("runtime/switch.h"), Author::Student(start));
        }
        board.fill(start, file.text.len(), &mut &switches[..]);
        board
    }

    fn push(&mut self, text: &str, author: Author) {
        self.text += text;
        self.authors.extend(text.matches('\n').map(|_| author));
    }

    fn copy(&mut self, start: usize, end: usize) {
        let text = &self.file.text[start..end];
        self.text += text;
        self.authors
            .extend(text.match_indices('\n').map(|(at, _)| Author::Student(start + at + 1)));
    }

    /// Writes the source from `start` to `end`, taking from `switches` those that lie in it.
    fn fill(&mut self, mut start: usize, end: usize, switches: &mut &[Switch<'_>]) {
        while let Some((switch, rest)) =
            switches.split_first().filter(|(it, _)| it.host.start < end)
        {
            *switches = rest;
            if switch.host.start >= start && switch.host.end <= end {
                self.copy(start, switch.host.start);
                self.switch(switch, switches);
                start = switch.host.end;
            }
        }
        self.copy(start, end);
    }

    /// The student's code comes first, so that it settles whatever type is inferred.
    fn switch(&mut self, Switch { number, host, edits }: &Switch<'_>, inner: &mut &[Switch<'_>]) {
        let (site, is_java) = (self.file.site(host.start), self.language == Language::Java);
        let (prefix, own) = (
            if is_java { "matchgrade.Screen." } else { "matchgrade_" },
            Author::Student(host.start),
        );
        let (is_here, edit) = (format!("{prefix}at({site}, {number})"), format!("{prefix}edit"));
        let is_rust = self.language == Language::Rust;
        let (open, before, after, close) = match (&host.role, is_rust) {
            (EditRole::Statement, true) => ("{ ", "{ ", " }", " }"),
            (EditRole::Items, true) => (
                "({ let matchgrade_value: Box<dyn Iterator<Item = _>>; ",
                "{ matchgrade_value = Box::new(IntoIterator::into_iter(",
                ")); }",
                " matchgrade_value })",
            ),
            (_, true) => (
                "({ let matchgrade_value; ",
                "{ matchgrade_value = ",
                "; }",
                " matchgrade_value })",
            ),
            (EditRole::Statement, _) => ("{ ", "{ ", " }", " }"),
            (EditRole::Effect, _) if is_java => {
                ("matchgrade.Screen.ignore(", "(Object) (", ")", ")")
            }
            (EditRole::Effect, _) => ("(", "(void) (", ")", ")"),
            (EditRole::Condition, _) if is_java => ("(", "(boolean) (", ")", ")"),
            (EditRole::Condition, _) => ("(", "!!(", ")", ")"),
            (EditRole::Value(cast), _) => ("(", &*format!("{cast}("), ")", ")"),
            (EditRole::Items, _) => ("(", "(", ")", ")"),
        };
        let is_statement = host.role == EditRole::Statement;
        let test = match (is_rust, is_statement) {
            (true, _) => format!("match {RUST_SWITCH}({site}, {number}) {{ 0 => "),
            _ if edits.is_empty() => format!("{is_here}; "),
            (_, true) => format!("if (!{is_here}) "),
            (_, false) => format!("!{is_here} ? "),
        };
        self.push(&format!("{open}{test}{before}"), own);
        self.fill(host.start, host.end, inner);
        self.push(after, own);
        for (place, &(id, change)) in edits.iter().enumerate() {
            let test = match (is_rust, is_statement, place + 1 == edits.len()) {
                (true, ..) => format!("{id} => "),
                (_, true, true) => "else ".to_owned(),
                (_, true, false) => format!("else if ({edit} == {id}) "),
                (_, false, true) => ": ".to_owned(),
                (_, false, false) => format!(": {edit} == {id} ? "),
            };
            let copy = change.apply(&self.file.text, host.start..host.end);
            self.push(&format!("\n{test}{before}{copy}{after}"), Author::Edit(id));
        }
        let rest = if is_rust { "_ => loop {} }" } else { "" };
        self.push(&format!("\n{rest}{close}"), Author::Student(host.end));
    }
}
