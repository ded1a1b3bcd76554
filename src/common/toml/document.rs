//! A TOML file, places in it, and its problems.

use std::ops::Range;
use std::rc::Rc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::common::diagnostic::{Diagnostic, Place};

pub type Node<'a> = Spanned<DeValue<'a>>;

/// Problems past this many are counted but not shown.
const MOST_PROBLEMS: usize = 200;

/// A TOML file, decoded.
#[derive(Debug)]
pub struct Document {
    /// As messages show it.
    pub name: String,
    pub text: String,
}

/// A place in a document. Finding its line is put off until it is shown.
#[derive(Debug, Clone)]
pub struct Spot {
    pub(super) document: Rc<Document>,
    pub(super) span: Range<usize>,
}

impl Spot {
    pub fn place(&self) -> Place {
        Place::span(&self.document.name, &self.document.text, self.span.clone())
    }
}

/// Everything that is wrong so far.
#[derive(Default)]
pub struct Problems {
    shown: Vec<(Place, Diagnostic)>,
    count: usize,
    /// Whether a problem has kept some cases from being read at all.
    pub cases_unknown: bool,
}

impl Problems {
    /// Returns `None`, for the caller to return in place of the value that is wrong.
    pub fn add<T>(
        &mut self,
        spot: &Spot,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.report(spot, message, help);
        None
    }

    pub fn report(&mut self, spot: &Spot, message: impl Into<String>, help: impl Into<String>) {
        if self.count < MOST_PROBLEMS {
            self.report_at(spot.place(), message, help);
        } else {
            self.count += 1;
        }
    }

    pub fn report_at(&mut self, place: Place, message: impl Into<String>, help: impl Into<String>) {
        self.count += 1;
        if self.count <= MOST_PROBLEMS {
            self.shown.push((place.clone(), Diagnostic::new(message).at(place).help(help)));
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// By file and line.
    pub fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        self.shown.sort_by(|(a, _), (b, _)| (&a.file, a.line).cmp(&(&b.file, b.line)));
        let mut all: Vec<_> = self.shown.into_iter().map(|(_, problem)| problem).collect();
        all.dedup();
        if self.count > MOST_PROBLEMS {
            let rest = format!("and {} more", self.count - MOST_PROBLEMS);
            all.push(Diagnostic::new(rest).help("fix those above, then run the command again"));
        }
        all
    }
}

/// The document's root, if it is valid TOML.
pub fn parse<'a>(document: &'a Rc<Document>, problems: &mut Problems) -> Option<Node<'a>> {
    let (table, errors) = DeTable::parse_recoverable(&document.text);
    // One slip often trips the parser several times in a line.
    let mut lines = std::collections::BTreeSet::new();
    for error in errors.iter().take(MOST_PROBLEMS) {
        let span = error.span().unwrap_or_default();
        let place = Spot { document: Rc::clone(document), span: span.clone() }.place();
        if lines.insert(place.line) {
            let line = document.text.lines().nth(place.line.unwrap_or(1) - 1);
            let help = syntax_help(error.message(), line.unwrap_or_default());
            problems.report_at(place, format!("this is not TOML: {}", error.message()), help);
        }
    }
    let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
    errors.is_empty().then_some(root)
}

fn syntax_help(message: &str, line: &str) -> &'static str {
    if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes (\"), not the curly ones of a word processor"
    } else if line.contains(['\u{a0}', '\u{200b}', '\u{202f}']) {
        "the line has a no-break or zero-width space, as text from a web page may; type it again"
    } else if line.starts_with("```") {
        "delete this line, which is Markdown"
    } else if message.contains("duplicate") {
        "give each key once in a table; a table that repeats has double brackets, as in [[case]]"
    } else if message.contains("escape") {
        "write a backslash as \\\\, or put the text in single quotes"
    } else {
        "write each line as key = value, with text in quotes and every bracket closed"
    }
}
