//! How one method of a course's programs is asked, and how it answers.

mod layout;
mod sentence;
mod template;
#[cfg(test)]
mod tests;
mod wording;

pub use layout::InputLayout;
pub use sentence::Sentence;
pub use template::{BadTemplate, Part, Placeholder, Template};
use wording::NoAnswer;
pub use wording::{OtherOutput, Wording, is_prompt};

use super::output::{spell_all, witness_numbers};
use super::{AnswerForm, Expected, Method, Mismatch, MismatchKind, Protocol, Query, Ranges};
use crate::common::invocation::{Invocation, LONGEST_ARGUMENT};
use crate::common::text::excerpt;

/// Characters shown of a line.
const LINE_WIDTH: usize = 80;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct IoFormat {
    pub method: Method,
    pub protocol: Protocol,
    pub layout: InputLayout,
    pub wording: Wording,
    pub output_file: Option<String>,
    /// Whether the program picks the hash's base itself: it is not given d, and no one d is stated.
    pub own_d: bool,
    /// Likewise the modulus.
    pub own_q: bool,
}

impl IoFormat {
    /// The matcher protocol.
    pub fn standard(method: Method, protocol: Protocol) -> Self {
        let (layout, wording) = (InputLayout::standard(method), Wording::default());
        Self { method, protocol, layout, wording, output_file: None, own_d: false, own_q: false }
    }

    pub fn has_standard_input(&self) -> bool {
        self.layout == InputLayout::standard(self.method)
    }

    pub fn is_standard(&self) -> bool {
        self.has_standard_input()
            && self.wording == Wording::default()
            && self.output_file.is_none()
    }

    /// Whether the hash is one that the grader cannot work out.
    pub fn has_own_hash(&self) -> bool {
        self.method == Method::Numeric && (self.own_d || self.own_q)
    }

    pub fn invocation(&self, query: &Query) -> Invocation {
        let output_file = self.output_file.clone();
        Invocation { output_file, ..self.layout.invocation(self.method, query) }
    }

    /// The keys of `[io]` that give this format.
    pub fn keys(&self) -> toml::Table {
        let Wording { matched, none, yes, no, spurious, heading, other_output, .. } = &self.wording;
        let InputLayout { args, stdin, files } = &self.layout;
        let mut keys = toml::Table::new();
        if !self.has_standard_input() {
            let args: Vec<_> = args.iter().map(Template::to_string).collect();
            let files = files.iter().map(|(name, it)| (name.clone(), it.to_string().into()));
            keys.extend((!args.is_empty()).then(|| ("args".into(), args.into())));
            keys.extend((!stdin.0.is_empty()).then(|| ("stdin".into(), stdin.to_string().into())));
            let files = Some(toml::Table::from_iter(files)).filter(|files| !files.is_empty());
            keys.extend(files.map(|files| ("files".into(), files.into())));
        }
        let names = ["heading", "match", "none", "yes", "no", "spurious"];
        for (key, sentence) in names.into_iter().zip([heading, matched, none, yes, no, spurious]) {
            keys.extend(sentence.as_ref().map(|it| (key.into(), it.template.to_string().into())));
        }
        let ignores = *other_output == OtherOutput::Ignore;
        keys.extend(ignores.then(|| ("other_output".into(), "ignore".into())));
        keys.extend(self.output_file.clone().map(|name| ("output_file".into(), name.into())));
        keys
    }

    /// Of `ranges`, what can reach the program and make a difference to it.
    pub fn within(&self, ranges: &Ranges) -> Ranges {
        let [text, pattern] =
            [Placeholder::Text, Placeholder::Pattern].map(|slot| self.layout.capacity(slot));
        let longest = |stated: usize, is_argument| {
            if is_argument { stated.min(LONGEST_ARGUMENT) } else { stated }
        };
        let only = |usual: u64, range: &std::ops::RangeInclusive<u64>, is_own| {
            let usual = usual.clamp(*range.start(), *range.end());
            if is_own { usual..=usual } else { range.clone() }
        };
        let fits = |byte: &u8| !text.barred.contains(byte) && !pattern.barred.contains(byte);
        Ranges {
            alphabet: ranges.alphabet.iter().copied().filter(fits).collect(),
            d: only(256, &ranges.d, self.own_d),
            q: only(101, &ranges.q, self.own_q),
            empty_text: ranges.empty_text && !text.is_word,
            long_pattern: ranges.long_pattern,
            longest_text: longest(ranges.longest_text, text.is_argument),
            longest_pattern: longest(ranges.longest_pattern, pattern.is_argument),
        }
    }

    /// The output in bare numbers, if it can be read at all.
    pub(super) fn translate<'a>(&self, stdout: &'a [u8]) -> Option<std::borrow::Cow<'a, [u8]>> {
        self.wording.translate(self.protocol, self.method, stdout).ok()
    }

    /// Checks what a program printed.
    pub fn check(&self, expected: &Expected, stdout: &[u8]) -> Result<(), Mismatch> {
        let Wording { none, spurious, heading, .. } = &self.wording;
        let words = |sentence: &Option<Sentence>| sentence.as_ref().map(|it| it.with("N"));
        let misworded = |message: String, printed: &[u8]| Mismatch {
            kind: MismatchKind::StrayText,
            message,
            expected: excerpt(self.render(expected).trim_end(), LINE_WIDTH),
            printed: excerpt(printed.trim_ascii(), LINE_WIDTH),
        };
        let translated = self.wording.translate(self.protocol, self.method, stdout);
        let bare = translated.map_err(|unreadable| match unreadable {
            NoAnswer::StrayLine(line) => {
                let (shown, form) = (excerpt(&line, LINE_WIDTH), self.answer_in_words());
                let message = format!(
                    "unexpected text \"{shown}\": print only {form}, and anything else to standard error"
                );
                misworded(message, line.as_bytes())
            }
            NoAnswer::MatchAndNone => {
                let none = words(none).unwrap_or_default();
                misworded(format!("printed \"{none}\" as well as a match"), stdout)
            }
            NoAnswer::NoHeading => {
                let heading = words(heading).unwrap_or_default();
                misworded(format!("no line has the heading \"{heading}\""), stdout)
            }
        })?;
        let Err(mut mismatch) = super::check(self.protocol, expected, &bare) else { return Ok(()) };
        let has_witness = memchr::memmem::find(&bare, b"spurious").is_some();
        if let (MismatchKind::Witness, false, Some(line)) =
            (mismatch.kind, has_witness, words(spurious))
        {
            mismatch.message = format!("the answer is right, but the line \"{line}\" is missing");
        } else if self.misses_the_words(expected, stdout) {
            return Err(misworded(
                format!("found no answer: print {}", self.answer_in_words()),
                stdout,
            ));
        }
        Err(mismatch)
    }

    /// Whether the first right number is there, but in words that were passed over.
    fn misses_the_words(&self, expected: &Expected, stdout: &[u8]) -> bool {
        let Self { protocol, method, wording, .. } = self;
        if wording.other_output == OtherOutput::Reject || stdout.trim_ascii().is_empty() {
            return false;
        }
        let unsaid = Wording { none: None, ..wording.clone() };
        let read = |wording: &Wording, stdout| wording.translate(*protocol, *method, stdout).ok();
        let is_silent = [wording, &unsaid].iter().all(|it| read(it, stdout) == read(it, b""));
        let first = protocol.numbers(&expected.shifts).next().map(|number| number.to_string());
        let mut numbers = stdout.split(|byte| !byte.is_ascii_digit());
        let is_there = numbers.any(|number| Some(number) == first.as_ref().map(String::as_bytes));
        is_silent && (is_there || protocol.answer == AnswerForm::Found)
    }

    /// Completes "print ...".
    pub fn answer_in_words(&self) -> String {
        let Wording { matched, none, yes, no, .. } = &self.wording;
        let quoted = |sentence: &Sentence| {
            format!("\"{}\"", sentence.with(if sentence.is_list() { "N ..." } else { "N" }))
        };
        let said: Vec<String> =
            [matched, yes, no, none].into_iter().flatten().map(quoted).collect();
        let bare = match self.protocol.answer {
            AnswerForm::All => "the shifts as bare numbers",
            AnswerForm::First | AnswerForm::Last => "the shift as a bare number",
            AnswerForm::Count => "the number of matches",
            AnswerForm::Found => "yes or no",
        };
        let bare = (!self.wording.is_worded()).then(|| bare.to_owned());
        bare.into_iter().chain(said).filter(|it| it != "\"\"").collect::<Vec<_>>().join(" or ")
    }

    /// What a right program prints.
    pub fn render(&self, expected: &Expected) -> String {
        let Wording { matched, none, yes, no, spurious, heading, .. } = &self.wording;
        let numbers = || self.protocol.numbers(&expected.shifts);
        let mut lines: Vec<String> = heading.iter().map(|heading| heading.with("")).collect();
        let verdict =
            if expected.shifts.is_empty() { no.as_ref().or(none.as_ref()) } else { yes.as_ref() };
        match (verdict, matched) {
            (Some(sentence), _) => lines.push(sentence.with("")),
            (None, Some(list)) if list.is_list() => {
                let between = if list.with("").contains('[') { ", " } else { " " };
                let numbers: Vec<_> = numbers().map(|number| number.to_string()).collect();
                lines.push(list.with(&numbers.join(between)));
            }
            (None, Some(each)) if numbers().all(|number| number >= 0) => {
                lines.extend(numbers().map(|number| each.with(&number.to_string())));
            }
            (None, _) => lines.push(spell_all(self.protocol, numbers())),
        }
        if let Some(word) = self.method.witness_word().filter(|_| self.protocol.witness) {
            let counts: String =
                witness_numbers(expected).iter().map(|it| format!(" {it}")).collect();
            lines.push(match spurious.as_ref().filter(|_| self.method == Method::Numeric) {
                Some(sentence) => sentence.with(counts.trim()),
                None => format!("{word}{counts}"),
            });
        }
        lines.iter().map(|line| format!("{line}\n")).collect()
    }
}
