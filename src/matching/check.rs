//! Compares what a matcher printed with the right answer, and words the first difference.

use super::oracle::{Tally, Witness};
use super::output::{OutputPiece, OutputPieces, Words, number, spell_all, witness_numbers};
use super::{AnswerForm, Expected, Method, Protocol};
use crate::common::text::excerpt;

/// Words shown before a difference, and in all.
const WORDS_BEFORE: usize = 4;
const WORDS_SHOWN: usize = 12;
/// Characters shown of one word, and of one line.
const WORD_WIDTH: usize = 24;
const LINE_WIDTH: usize = 80;

/// How an output differs from the right one. Every field is safe to show.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mismatch {
    pub kind: MismatchKind,
    /// The first difference, in a sentence.
    pub message: String,
    /// The right output around that difference, on one line.
    pub expected: String,
    /// The program's output around it.
    pub printed: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MismatchKind {
    /// The output holds something that is neither answer nor witness.
    StrayText,
    Answer,
    /// The answer is right; only the witness is wrong, missing or out of place.
    Witness,
}

/// Checks what a matcher printed.
pub fn check(protocol: Protocol, expected: &Expected, stdout: &[u8]) -> Result<(), Mismatch> {
    let checker = Checker {
        protocol,
        expected,
        pieces: OutputPieces::new(protocol, expected.method, stdout),
    };
    let mut right = protocol.numbers(&expected.shifts);
    let (mut agreed, mut difference) = (0, None);
    let (mut witness, mut witness_is_last) = (None, true);
    // Read to the end even after a difference: stray text is the likelier cause of it.
    for piece in checker.pieces.clone() {
        witness_is_last &= witness.is_none();
        match piece {
            OutputPiece::Stray(line) => return Err(checker.stray(line)),
            OutputPiece::Witness(rest) => witness = Some(rest),
            OutputPiece::Number(..) if difference.is_some() => {}
            OutputPiece::Number(value, word) => match right.next() {
                Some(wanted) if wanted == value => agreed += 1,
                wanted => difference = Some((wanted, Some((value, word)))),
            },
        }
    }
    if let Some((wanted, printed)) = difference.or_else(|| Some((Some(right.next()?), None))) {
        return Err(checker.wrong_answer(agreed, wanted, printed));
    }
    match expected.method.witness_word().filter(|_| protocol.witness) {
        Some(word) => checker.check_witness(word, witness, witness_is_last),
        None => Ok(()),
    }
}

struct Checker<'a> {
    protocol: Protocol,
    expected: &'a Expected,
    pieces: OutputPieces<'a>,
}

impl Checker<'_> {
    fn stray(&self, line: &[u8]) -> Mismatch {
        let printed = excerpt(line, LINE_WIDTH);
        let answer = match self.protocol.answer {
            AnswerForm::All => "the shifts, separated by whitespace,",
            AnswerForm::First | AnswerForm::Last => "the shift, or -1,",
            AnswerForm::Count => "the number of matches",
            AnswerForm::Found => "yes or no",
        };
        let owed = self.expected.method.witness_word().filter(|_| self.protocol.witness);
        let witness = owed.map(|word| format!(" and the line `{word} ...`")).unwrap_or_default();
        let message = format!(
            "unexpected text \"{printed}\": print only {answer}{witness} to standard output, \
             and print anything else to standard error"
        );
        Mismatch { kind: MismatchKind::StrayText, message, expected: self.right_around(0), printed }
    }

    fn right_around(&self, index: usize) -> String {
        let numbers = self.protocol.numbers(&self.expected.shifts);
        around(numbers, index, |number| spell_all(self.protocol, [number].into_iter()))
    }

    fn printed_numbers(&self) -> impl Iterator<Item = (i64, &[u8])> {
        self.pieces.clone().filter_map(|piece| match piece {
            OutputPiece::Number(value, word) => Some((value, word)),
            _ => None,
        })
    }

    /// The first `agreed` numbers were right; then `printed` stood where `wanted` should.
    fn wrong_answer(
        &self,
        agreed: usize,
        wanted: Option<i64>,
        printed: Option<(i64, &[u8])>,
    ) -> Mismatch {
        let word = printed.map(|(_, word)| excerpt(word, WORD_WIDTH));
        let expected = self.right_around(agreed);
        let noun = match self.protocol.answer {
            AnswerForm::All => None,
            AnswerForm::First => Some("the first shift"),
            AnswerForm::Last => Some("the last shift"),
            AnswerForm::Count => Some("the number of matches"),
            AnswerForm::Found => Some("the answer"),
        };
        let message = match (noun, wanted, &word) {
            (None, ..) => self.wrong_shift(wanted, printed.map(|(value, _)| value), word),
            (Some(noun), None, _) => format!("printed more than one answer; print only {noun}"),
            (Some(noun), _, None) => format!("printed no answer, but {noun} is {expected}"),
            (Some(noun), _, Some(word)) => format!("printed {word}, but {noun} is {expected}"),
        };
        let printed = around(self.printed_numbers(), agreed, |(_, word)| excerpt(word, WORD_WIDTH));
        Mismatch { kind: MismatchKind::Answer, message, expected, printed }
    }

    fn wrong_shift(&self, wanted: Option<i64>, value: Option<i64>, word: Option<String>) -> String {
        let word = word.unwrap_or_default();
        let is_match = |value| self.protocol.numbers(&self.expected.shifts).any(|n| n == value);
        let is_printed = |wanted| self.printed_numbers().any(|(value, _)| value == wanted);
        match (wanted, value) {
            (_, Some(-1)) if self.expected.shifts.is_empty() => {
                "printed -1, but when there is no match, no shift is printed".to_owned()
            }
            (_, Some(value)) if !is_match(value) => {
                format!("printed shift {word}, but the pattern does not occur there")
            }
            (Some(wanted), value) if value.is_none_or(|value| value > wanted) => {
                if is_printed(wanted) {
                    format!("printed shift {word} before {wanted}; shifts go in rising order")
                } else {
                    format!("missed the match at shift {wanted}")
                }
            }
            _ => format!("printed shift {word} twice"),
        }
    }

    fn check_witness(
        &self,
        word: &str,
        rest: Option<&[u8]>,
        is_last: bool,
    ) -> Result<(), Mismatch> {
        let right = witness_numbers(self.expected);
        let words = || Words(rest.unwrap_or_default());
        let agreed = words().zip(right).take_while(|&(w, &n)| number(w) == Some(n as i64)).count();
        let message = match rest {
            None => format!("the answer is right, but the last line, `{word} ...`, is missing"),
            Some(_) if !is_last => format!("the `{word}` line must come once, and last"),
            Some(_) if witness_fits(self.protocol, self.expected, words().map(number)) => {
                return Ok(());
            }
            Some(_) => format!("the answer is right, but {}", self.wrong_witness(agreed)),
        };
        let expected = format!("{word} {}", around(right.iter(), agreed, usize::to_string));
        let printed = match rest {
            Some(_) => format!("{word} {}", around(words(), agreed, |w| excerpt(w, WORD_WIDTH))),
            None => around(std::iter::empty(), 0, |nothing: String| nothing),
        };
        Err(Mismatch { kind: MismatchKind::Witness, message, expected, printed })
    }

    fn wrong_witness(&self, agreed: usize) -> String {
        let right = witness_numbers(self.expected);
        match (self.expected.method, right.get(agreed)) {
            (Method::Kmp, Some(border)) => format!(
                "the `lps` line is not: the longest proper border of the prefix of length {} has \
                 length {border}",
                agreed + 1
            ),
            (_, None) => "the last line goes on after its last number".to_owned(),
            (Method::Horspool, Some(count)) => {
                format!("the number of alignments to try is {count}")
            }
            (_, Some(count)) => format!(
                "the number of spurious hits (windows with the pattern's hash but other bytes) is \
                 {count}"
            ),
        }
    }
}

/// Whether these numbers are one of the witnesses that the protocol accepts.
pub(super) fn witness_fits(
    protocol: Protocol,
    expected: &Expected,
    mut printed: impl Iterator<Item = Option<i64>>,
) -> bool {
    if let Witness::Borders(borders) = &expected.witness {
        return printed.eq(borders.iter().map(|&border| Some(border as i64)));
    }
    let (Some(Some(count)), None) = (printed.next(), printed.next()) else { return false };
    let fits = |tally: Tally| {
        count == tally.whole as i64
            || (protocol.may_stop_early() && count == tally.to_first_match as i64)
    };
    match &expected.witness {
        Witness::Spurious(usual, opposite) => {
            fits(*usual) || fits(opposite.tally(&expected.shifts))
        }
        Witness::Windows(tally) => fits(*tally),
        Witness::None | Witness::Borders(_) => false,
    }
}

/// A few items on either side of `index`, with `…` for what is left out.
fn around<T>(items: impl Iterator<Item = T>, index: usize, show: impl Fn(T) -> String) -> String {
    let start = index.saturating_sub(WORDS_BEFORE);
    let mut items = items.skip(start);
    let mut shown: Vec<String> = items.by_ref().take(WORDS_SHOWN).map(show).collect();
    if start > 0 {
        shown.insert(0, "…".to_owned());
    }
    if items.next().is_some() {
        shown.push("…".to_owned());
    }
    if shown.is_empty() { "(nothing)".to_owned() } else { shown.join(" ") }
}

#[cfg(test)]
mod tests;
