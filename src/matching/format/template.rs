//! Text with placeholders, such as `{text}\n{pattern}\n`.

use std::fmt;

use crate::common::text::{closest, excerpt};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Placeholder {
    Text,
    Pattern,
    TextFile,
    PatternFile,
    N,
    M,
    D,
    Q,
    Method,
    Shift,
    Shifts,
    Count,
}

impl Placeholder {
    /// Those that a program's input may hold.
    pub const INPUT: &[Self] = &[
        Self::Text,
        Self::Pattern,
        Self::TextFile,
        Self::PatternFile,
        Self::N,
        Self::M,
        Self::D,
        Self::Q,
        Self::Method,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Pattern => "pattern",
            Self::TextFile => "text_file",
            Self::PatternFile => "pattern_file",
            Self::N => "n",
            Self::M => "m",
            Self::D => "d",
            Self::Q => "q",
            Self::Method => "method",
            Self::Shift => "shift",
            Self::Shifts => "shifts",
            Self::Count => "count",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Part {
    Literal(String),
    Slot(Placeholder),
}

/// No two literals are neighbours, and none is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Template(pub Vec<Part>);

/// What is wrong with a template, and its fix.
#[derive(Debug)]
pub struct BadTemplate {
    pub message: String,
    pub help: String,
}

impl BadTemplate {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into() }
    }
}

impl Template {
    pub fn parse(mut source: &str, allowed: &[Placeholder]) -> Result<Self, BadTemplate> {
        let (mut parts, mut literal) = (Vec::new(), String::new());
        while let Some(at) = source.find(['{', '}']) {
            literal += &source[..at];
            source = &source[at..];
            if source.starts_with("{{") || source.starts_with("}}") {
                literal += &source[..1];
                source = &source[2..];
                continue;
            }
            let Some((name, rest)) = source.strip_prefix('{').and_then(|it| it.split_once('}'))
            else {
                let help = "close the placeholder, or write {{ or }} for a brace itself";
                return Err(BadTemplate::new("a brace stands alone", help));
            };
            let slot = allowed.iter().find(|slot| slot.name() == name);
            let slot = slot.ok_or_else(|| unknown(name, allowed))?;
            parts.extend([Part::Literal(std::mem::take(&mut literal)), Part::Slot(*slot)]);
            source = rest;
        }
        parts.push(Part::Literal(literal + source));
        parts.retain(|part| !matches!(part, Part::Literal(text) if text.is_empty()));
        Ok(Self(parts))
    }

    pub fn slots(&self) -> impl Iterator<Item = Placeholder> {
        self.0.iter().filter_map(|part| match part {
            Part::Literal(_) => None,
            Part::Slot(slot) => Some(*slot),
        })
    }

    pub fn fill<T: AsRef<[u8]>>(&self, value: impl Fn(Placeholder) -> T) -> Vec<u8> {
        let mut filled = Vec::new();
        for part in &self.0 {
            match part {
                Part::Literal(text) => filled.extend_from_slice(text.as_bytes()),
                Part::Slot(slot) => filled.extend_from_slice(value(*slot).as_ref()),
            }
        }
        filled
    }
}

fn unknown(name: &str, allowed: &[Placeholder]) -> BadTemplate {
    let names = || allowed.iter().map(|slot| slot.name());
    let help = match closest(name, names()) {
        _ if allowed.is_empty() => "give only the words that never change".to_owned(),
        Some(near) => format!("did you mean `{{{near}}}`?"),
        None => format!("use {{{}}}", names().collect::<Vec<_>>().join("}, {")),
    };
    BadTemplate::new(format!("there is no placeholder `{{{}}}` here", excerpt(name, 40)), help)
}

/// As it is written in an assignment.
impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|part| match part {
            Part::Literal(text) => f.write_str(&text.replace('{', "{{").replace('}', "}}")),
            Part::Slot(slot) => write!(f, "{{{}}}", slot.name()),
        })
    }
}
