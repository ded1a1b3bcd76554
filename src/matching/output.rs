//! A matcher's standard output: how to write it, and how to read it piece by piece.

use std::fmt::Write;

use super::oracle::Witness;
use super::{AnswerForm, Expected, Method, Protocol};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
const SENTENCE: [&str; 4] = ["Pattern", "occurs", "with", "shift"];

/// A generated driver prints this before the value that a function returned. What follows it is in
/// bare numbers, and what came before it does not count.
pub const RETURNED: &str = "\x1ereturned";

pub(super) fn witness_numbers(expected: &Expected) -> &[usize] {
    match &expected.witness {
        Witness::None => &[],
        Witness::Spurious(tally, _) | Witness::Windows(tally) => std::slice::from_ref(&tally.whole),
        Witness::Borders(borders) => borders,
    }
}

/// An answer's numbers as a matcher prints them, on one line.
pub(super) fn spell_all(protocol: Protocol, numbers: impl Iterator<Item = i64>) -> String {
    let mut line = String::new();
    for number in numbers {
        let _ = match (protocol.answer, number) {
            (AnswerForm::Found, 0) => write!(line, "no "),
            (AnswerForm::Found, 1) => write!(line, "yes "),
            _ => write!(line, "{number} "),
        };
    }
    line.pop();
    line
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum OutputPiece<'a> {
    /// A part of the answer, and the word that spelled it. Yes is 1 and no is 0.
    Number(i64, &'a [u8]),
    /// The rest of the line after the witness's word.
    Witness(&'a [u8]),
    /// A whole line that holds something else.
    Stray(&'a [u8]),
}

/// Reads an output without copying it. A witness that is not asked for is passed over.
#[derive(Clone)]
pub(super) struct OutputPieces<'a> {
    protocol: Protocol,
    method: Method,
    output: &'a [u8],
    words: Words<'a>,
}

impl<'a> OutputPieces<'a> {
    pub fn new(protocol: Protocol, method: Method, stdout: &'a [u8]) -> Self {
        let output = stdout.strip_prefix(BYTE_ORDER_MARK).unwrap_or(stdout);
        Self { protocol, method, output, words: Words(output) }
    }

    /// The number that ends `Pattern occurs with shift 6`, given its first word.
    fn sentence(&mut self, first: &[u8]) -> Option<OutputPiece<'a>> {
        let mut words = self.words.clone();
        let fits = self.protocol.gives_places()
            && first == SENTENCE[0].as_bytes()
            && SENTENCE[1..].iter().all(|word| words.next() == Some(word.as_bytes()));
        let word = words.next().filter(|_| fits)?;
        let piece = OutputPiece::Number(number(word)?, word);
        self.words = words;
        Some(piece)
    }

    fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = self.words.0;
        let (line, rest) = rest.split_at(memchr::memchr(b'\n', rest).unwrap_or(rest.len()));
        self.words = Words(rest);
        line
    }

    fn whole_line(&mut self) -> &'a [u8] {
        let read = self.output.len() - self.words.0.len();
        let start = memchr::memrchr(b'\n', &self.output[..read]).map_or(0, |newline| newline + 1);
        let end = read + self.rest_of_line().len();
        self.output[start..end].trim_ascii()
    }
}

impl<'a> Iterator for OutputPieces<'a> {
    type Item = OutputPiece<'a>;

    fn next(&mut self) -> Option<OutputPiece<'a>> {
        loop {
            let word = self.words.next()?;
            let value = match self.protocol.answer {
                AnswerForm::Found => yes_or_no(word).or_else(|| number(word)),
                _ => number(word),
            };
            if let Some(value) = value {
                return Some(OutputPiece::Number(value, word));
            }
            let begins_witness =
                |method: Method| method.witness_word().map(str::as_bytes) == Some(word);
            if self.protocol.witness && begins_witness(self.method) {
                return Some(OutputPiece::Witness(self.rest_of_line()));
            }
            if self.protocol.witness || !Method::all().any(begins_witness) {
                return Some(
                    self.sentence(word).unwrap_or_else(|| OutputPiece::Stray(self.whole_line())),
                );
            }
            self.rest_of_line();
        }
    }
}

/// The runs of bytes between whitespace.
#[derive(Clone)]
pub(super) struct Words<'a>(pub &'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        while let [b' ' | b'\t'..=b'\r', rest @ ..] = self.0 {
            self.0 = rest;
        }
        let mut end = 0;
        while end < self.0.len() && !matches!(self.0[end], b' ' | b'\t'..=b'\r') {
            end += 1;
        }
        let (word, rest) = self.0.split_at(end);
        self.0 = rest;
        (end > 0).then_some(word)
    }
}

/// A whole number. One that is too large becomes the largest, which is never a right answer.
pub(super) fn number(word: &[u8]) -> Option<i64> {
    let (sign, digits) = match word {
        [b'-', digits @ ..] => (-1, digits),
        digits => (1, digits),
    };
    let mut value = 0i64;
    for &digit in digits {
        let b'0'..=b'9' = digit else { return None };
        value = value.saturating_mul(10).saturating_add(i64::from(digit - b'0'));
    }
    (!digits.is_empty()).then_some(sign * value)
}

pub(super) fn yes_or_no(word: &[u8]) -> Option<i64> {
    let meanings = [("yes", 1), ("true", 1), ("no", 0), ("false", 0)];
    let known =
        meanings.iter().find(|(spelling, _)| word.eq_ignore_ascii_case(spelling.as_bytes()));
    known.map(|&(_, value)| value)
}
