//! A driver in the making: its templates, and the edits to the student's files.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde_json::{Value, json};

use super::binding::{Bindings, BoundCall};
use super::code::Code;
use super::try_out::TryOut;
use crate::assignment::Calls;
use crate::common::files::{Files, file_name};
use crate::common::language::Language;
use crate::matching::{Method, RETURNED};

/// Starts the line of standard error in which a driver says why it cannot call a function.
pub const UNCALLABLE: &str = "\x1euncallable ";

/// What is done otherwise after a build has failed.
#[derive(Debug, Clone, Default)]
pub struct Allowances {
    /// These methods are not called.
    pub refused: BTreeSet<Method>,
    /// The course's header replaces the student's copy.
    pub course_header: bool,
    /// The header keeps even the prototypes that seem not to fit their definitions.
    pub keeps_prototypes: bool,
    /// Of the other C and C++ files, only those whose functions are called are compiled. In Rust
    /// the file with the functions is a module of an empty crate.
    pub fewest_files: bool,
    /// Rust's root file gets no last line. It cannot build so, but its errors quote nothing of ours.
    pub unfinished: bool,
}

pub struct Driver {
    /// New files, and those of the student's that were edited.
    pub files: Files,
    /// The files that the build starts from. The program starts in the first.
    pub units: Vec<String>,
    /// The methods that are called, each with whether only the compiler can tell that it fits.
    pub called: BTreeMap<Method, bool>,
    /// Why each other method is not.
    pub uncallable: BTreeMap<Method, String>,
    pub try_outs: BTreeMap<Method, TryOut>,
    /// The student's files that hold the functions.
    pub homes: Vec<String>,
    pub notes: Vec<String>,
}

/// Whether a driver is written to files of this name.
pub fn is_generated(path: &str) -> bool {
    let starts =
        ["matchgrade_driver.", "matchgrade_calls_", "matchgrade_unit_", "MatchgradeDriver."];
    starts.iter().any(|start| file_name(path).starts_with(start))
}

pub struct Draft<'a> {
    pub code: &'a Code<'a>,
    pub bindings: &'a Bindings<'a>,
    calls: &'a Calls,
    edits: BTreeMap<usize, Vec<(Range<usize>, String)>>,
    files: Files,
    pub units: Vec<String>,
}

impl<'a> Draft<'a> {
    pub fn new(code: &'a Code<'a>, calls: &'a Calls, bindings: &'a Bindings<'a>) -> Self {
        let (edits, files, units) = Default::default();
        Self { code, bindings, calls, edits, files, units }
    }

    /// Replaces bytes of a student's file, and keeps their line ends so that no line moves.
    pub fn replace(&mut self, unit: usize, span: Range<usize>, with: &str) {
        let old = self.code.units[unit].tree.text.get(span.clone()).unwrap_or_default();
        let with = with.to_owned() + &"\n".repeat(old.matches('\n').count());
        self.edits.entry(unit).or_default().push((span, with));
    }

    pub fn append(&mut self, unit: usize, text: &str) {
        let end = self.code.units[unit].tree.text.len();
        self.replace(unit, end..end, &format!("\n\n{text}\n"));
    }

    pub fn add(&mut self, path: &str, text: &str) {
        self.files.insert(path.to_owned(), text.as_bytes().into());
    }

    /// Fills in a template. Each of `calls` is a target, with what its language adds to it.
    pub fn add_template(
        &mut self,
        path: &str,
        template: &str,
        calls: Vec<(&BoundCall<'_>, Value)>,
    ) {
        let call = |(target, mut call): (&BoundCall<'_>, Value)| {
            call["method"] = target.method.name().into();
            call["prints"] = target.prints.into();
            call["zero_is_place"] = target.zero_is_place.into();
            call["complaint"] = target.complaint.clone().into();
            call
        };
        let uncallable = self.bindings.uncallable.iter();
        let view = json!({
            "answer": self.calls.answer,
            "first_index": self.calls.first_index,
            "calls": calls.into_iter().map(call).collect::<Vec<_>>(),
            "uncallable": uncallable.map(|(method, why)| (method.name(), why)).collect::<Vec<_>>(),
            "RETURNED": format!("\n{RETURNED}\n"),
            "UNCALLABLE": format!("\n{UNCALLABLE}"),
        });
        self.add(path, &fill(self.code.language, template, &view));
    }

    pub fn finish(mut self) -> Driver {
        let path = |&unit: &usize| self.code.units[unit].path.clone();
        for (unit, mut edits) in self.edits {
            let old = &self.code.units[unit].tree.text;
            edits.sort_by_key(|(span, _)| (span.start, span.end));
            let (mut new, mut done, mut made) = (String::new(), 0, BTreeSet::new());
            for (span, with) in &edits {
                if let Some(kept) = old.get(done..span.start)
                    && made.insert((span.start, with))
                {
                    new.extend([kept, with]);
                    done = span.end;
                }
            }
            new += old.get(done..).unwrap_or_default();
            self.files.insert(path(&unit), new.into_bytes().into());
        }
        let Bindings { targets, uncallable, homes, notes } = self.bindings;
        let try_out = |it: &BoundCall| Some((it.method, TryOut::of(self.code, it, &self.units)?));
        Driver {
            try_outs: targets.iter().filter_map(try_out).collect(),
            files: self.files,
            units: self.units,
            called: targets.iter().map(|target| (target.method, target.is_doubtful)).collect(),
            uncallable: uncallable.clone(),
            homes: homes.iter().map(path).collect(),
            notes: notes.clone(),
        }
    }
}

/// In a template, the filter `quoted` makes a string literal of the language.
pub fn fill(language: Language, template: &str, view: &Value) -> String {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    let mut syntax = SyntaxConfig::builder();
    syntax.trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true);
    environment.set_syntax(syntax.build().unwrap_or_default());
    environment.add_filter("quoted", move |text: &str| quoted(language, text));
    let linked = environment.add_template("links", include_str!("templates/links.h.jinja"));
    let text = linked.and_then(|()| environment.render_str(template, Serde(view)));
    text.expect("the templates suit their views")
}

pub fn quoted(language: Language, text: &str) -> String {
    match language {
        Language::Rust => format!("{text:?}"),
        Language::Cpp | Language::C => in_octal(text.as_bytes()),
        Language::Java | Language::Python => Value::from(text).to_string(),
    }
}

/// A string literal for any language but Rust. `?` is escaped, since two may start a trigraph.
pub fn in_octal(bytes: &[u8]) -> String {
    let spelled = bytes.iter().map(|&byte| match byte {
        b' ' | b'!' | b'#'..=b'>' | b'@'..=b'[' | b']'..=b'~' => char::from(byte).to_string(),
        b'\n' => "\\n".to_owned(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", String::from_iter(spelled))
}
