//! Where a course's programs find the text and the pattern.

use std::collections::BTreeMap;

use super::template::{Part, Placeholder, Template};
use crate::common::files::Bytes;
use crate::common::invocation::{Arg, Invocation, LONGEST_ARGUMENT};
use crate::common::text::{size, visible};
use crate::matching::{Method, Query};

const TEXT_FILE: &str = "text.txt";
const PATTERN_FILE: &str = "pattern.txt";

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct InputLayout {
    pub args: Vec<Template>,
    pub stdin: Template,
    pub files: BTreeMap<String, Template>,
}

/// What a layout can carry as the text, or as the pattern.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Capacity {
    /// Bytes at which a program would take it to end.
    pub barred: Vec<u8>,
    /// It is one word among others, so a program would not notice an empty one.
    pub is_word: bool,
    pub is_argument: bool,
}

impl InputLayout {
    /// `METHOD TEXT_FILE PATTERN_FILE [D Q]`.
    pub fn standard(method: Method) -> Self {
        use Placeholder::{D, PatternFile, Q, TextFile};
        let slots = [Placeholder::Method, TextFile, PatternFile, D, Q];
        let slots = &slots[..if method == Method::Numeric { 5 } else { 3 }];
        let args = slots.iter().map(|&slot| Template(vec![Part::Slot(slot)])).collect();
        Self { args, ..Self::default() }
    }

    fn streams(&self) -> impl Iterator<Item = &Template> {
        [&self.stdin].into_iter().chain(self.files.values())
    }

    pub fn has(&self, wanted: Placeholder) -> bool {
        self.args.iter().chain(self.streams()).flat_map(Template::slots).any(|slot| slot == wanted)
    }

    pub fn invocation(&self, method: Method, query: &Query) -> Invocation {
        let file = |slot| match slot {
            Placeholder::TextFile => Some((TEXT_FILE, query.text.clone())),
            Placeholder::PatternFile => Some((PATTERN_FILE, query.pattern.clone())),
            _ => None,
        };
        let value = |slot| -> Bytes {
            let word = match slot {
                Placeholder::Text => return query.text.clone(),
                Placeholder::Pattern => return query.pattern.clone(),
                Placeholder::TextFile => TEXT_FILE.to_owned(),
                Placeholder::PatternFile => PATTERN_FILE.to_owned(),
                Placeholder::N => query.text.len().to_string(),
                Placeholder::M => query.pattern.len().to_string(),
                Placeholder::D => query.d.to_string(),
                Placeholder::Q => query.q.to_string(),
                Placeholder::Method => method.name().to_owned(),
                Placeholder::Shift | Placeholder::Shifts | Placeholder::Count => String::new(),
            };
            word.into_bytes().into()
        };
        let mut named = Vec::new();
        let mut fill = |template: &Template| -> Bytes {
            named.extend(template.slots().filter_map(file));
            match template.0[..] {
                // Megabytes are shared, not copied.
                [Part::Slot(slot)] => value(slot),
                _ => template.fill(value).into(),
            }
        };
        let args = self.args.iter().map(|arg| match (arg.0.len(), arg.slots().find_map(file)) {
            (1, Some((name, bytes))) => Arg::File(name, bytes),
            _ => Arg::Word(fill(arg)),
        });
        let mut invocation = Invocation { args: args.collect(), ..Invocation::default() };
        invocation.stdin = fill(&self.stdin);
        invocation.files = self.files.iter().map(|(name, it)| (name.clone(), fill(it))).collect();
        invocation.files.extend(named.into_iter().map(|(name, bytes)| (name.to_owned(), bytes)));
        invocation
    }

    /// `slot` is the text or the pattern.
    pub fn capacity(&self, slot: Placeholder) -> Capacity {
        let mut capacity = Capacity::default();
        if self.args.iter().flat_map(Template::slots).any(|other| other == slot) {
            capacity.is_argument = true;
            capacity.barred.push(0);
        }
        for parts in self.streams().map(|template| &template.0) {
            for at in (0..parts.len()).filter(|&at| parts[at] == Part::Slot(slot)) {
                let literal = |at: Option<usize>| match parts.get(at?)? {
                    Part::Literal(text) => Some(text.as_bytes()),
                    Part::Slot(_) => None,
                };
                let before = literal(at.checked_sub(1));
                let ends_at = literal(Some(at + 1)).and_then(<[u8]>::first);
                let follows_a_word = at >= 2 && before.is_some_and(|it| matches!(it, b" " | b"\t"));
                if follows_a_word || matches!(ends_at, Some(b' ' | b'\t')) {
                    capacity.is_word = true;
                    capacity.barred.extend(b" \t\n\x0b\x0c\r");
                } else if let Some(&byte) = ends_at {
                    capacity.barred.extend([byte, b'\n', b'\r']);
                }
            }
        }
        capacity.barred.sort_unstable();
        capacity.barred.dedup();
        capacity
    }

    /// Why `query` would not reach a program whole, if it would not.
    pub fn objection(&self, query: &Query) -> Option<String> {
        let objection = |(slot, bytes): (Placeholder, &Bytes)| {
            let (Capacity { barred, is_word, is_argument }, name) =
                (self.capacity(slot), slot.name());
            if let Some(&byte) = barred.iter().find(|&&byte| memchr::memchr(byte, bytes).is_some())
            {
                let byte =
                    if byte == b' ' { "a space".into() } else { format!("`{}`", visible([byte])) };
                Some(format!("the {name} holds {byte}, at which a program would take it to end"))
            } else if is_word && bytes.is_empty() {
                Some(format!("the {name} is empty, and a program that reads words would skip it"))
            } else {
                let limit = size(LONGEST_ARGUMENT as u64);
                (is_argument && bytes.len() > LONGEST_ARGUMENT)
                    .then(|| format!("the {name} is over {limit}, which no argument can be"))
            }
        };
        [(Placeholder::Text, &query.text), (Placeholder::Pattern, &query.pattern)]
            .into_iter()
            .find_map(objection)
    }
}
