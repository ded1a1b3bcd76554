//! The words in which a course's programs answer, and their translation into bare numbers.

use std::borrow::Cow;
use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::sentence::Sentence;
use crate::matching::output::{number, yes_or_no};
use crate::matching::{AnswerForm, Method, Protocol, RETURNED};

/// A prompt ends with one of these, or holds one of these words.
const PROMPT_ENDS: [char; 4] = [':', '>', '?', '='];
const PROMPT_WORDS: [&str; 7] = ["enter", "input", "type", "give", "please", "choose", "choice"];
/// Labels of numbers that programs print beside their answer.
const STATISTICS: [&str; 9] = [
    "time",
    "elapsed",
    "seconds",
    "comparison",
    "steps",
    "length",
    "hash",
    "spurious",
    "collision",
];

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum OtherOutput {
    #[default]
    Reject,
    Ignore,
}

/// The default is bare numbers and nothing else.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Wording {
    pub matched: Option<Sentence>,
    pub none: Option<Sentence>,
    pub yes: Option<Sentence>,
    pub no: Option<Sentence>,
    pub spurious: Option<Sentence>,
    /// Where one run answers for several methods: the words that open this method's part.
    pub heading: Option<Sentence>,
    /// The headings of the other methods, which end it.
    pub other_headings: Vec<Sentence>,
    pub other_output: OtherOutput,
}

/// Why an output has no answer to judge.
pub enum NoAnswer {
    StrayLine(String),
    MatchAndNone,
    NoHeading,
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Match,
    None,
    Yes,
    No,
    Spurious,
}

/// What has been read so far.
#[derive(Default)]
struct LinesRead {
    answer: Vec<String>,
    witness: String,
    said_none: bool,
}

impl Wording {
    /// The output as a matcher without any wording would have printed it.
    pub fn translate<'a>(
        &self,
        protocol: Protocol,
        method: Method,
        stdout: &'a [u8],
    ) -> Result<Cow<'a, [u8]>, NoAnswer> {
        if let Some(at) = memchr::memmem::rfind(stdout, RETURNED.as_bytes()) {
            return Ok(stdout[at + RETURNED.len()..].into());
        }
        if *self == Self::default() {
            return Ok(stdout.into());
        }
        let text = String::from_utf8_lossy(stdout);
        let lines = text.trim_start_matches('\u{feff}').lines().map(|line| line.chars().collect());
        let mut reading = LinesRead::default();
        let sentences = self.sentences();
        for line in self.own_part(lines)? {
            if !self.read_sentences(&sentences, &line, &mut reading) {
                self.read_bare(protocol, method, &String::from_iter(line), &mut reading)?;
            }
        }
        let LinesRead { mut answer, witness, mut said_none } = reading;
        let none = self.none.as_ref().map(|none| none.with(""));
        if answer.len() == 1 && Some(&answer[0]) == none.as_ref() {
            (answer, said_none) = (Vec::new(), true);
        }
        if protocol.answer == AnswerForm::Found && self.other_output == OtherOutput::Ignore {
            // A prompt may hold a `no`, and the answer comes after the prompts.
            answer.drain(..answer.len().saturating_sub(1));
        }
        let nothing: Vec<String> = protocol.numbers(&[]).map(|it| it.to_string()).collect();
        if said_none && !answer.is_empty() && answer != nothing {
            return Err(NoAnswer::MatchAndNone);
        }
        // Where the course has no words for it, no match is no line.
        let silence_says_none = none.as_ref().map_or(self.matched.is_some(), String::is_empty);
        if answer.is_empty() && (said_none || silence_says_none) {
            answer = nothing;
        }
        Ok(format!("{}\n{witness}", answer.join(" ")).into_bytes().into())
    }

    /// Whether answers come in sentences, so that a bare number is none.
    pub fn is_worded(&self) -> bool {
        self.matched.is_some() || self.yes.is_some()
    }

    fn sentences(&self) -> Vec<(Meaning, &Sentence)> {
        // A `none` such as -1 is read as the number that it is.
        let none = self.none.as_ref().filter(|none| number(none.with("").as_bytes()).is_none());
        let all = [
            (Meaning::None, none),
            (Meaning::No, self.no.as_ref()),
            (Meaning::Yes, self.yes.as_ref()),
            (Meaning::Spurious, self.spurious.as_ref()),
            (Meaning::Match, self.matched.as_ref()),
        ];
        let mut given: Vec<_> = all.into_iter().filter_map(|(is, it)| Some((is, it?))).collect();
        given.sort_by_key(|(_, sentence)| Reverse(sentence.weight()));
        given
    }

    /// The part of `output` that is this method's.
    pub fn own_text(&self, output: &str) -> Option<String> {
        let lines = self.own_part(output.lines().map(|line| line.chars().collect())).ok()?;
        Some(lines.into_iter().flat_map(|line| line.into_iter().chain(['\n'])).collect())
    }

    fn own_part(&self, lines: impl Iterator<Item = Vec<char>>) -> Result<Vec<Vec<char>>, NoAnswer> {
        let Some(heading) = &self.heading else { return Ok(lines.collect()) };
        let end_of = |sentence: &Sentence, line: &[char]| {
            (0..line.len()).find_map(|start| Some(sentence.at(line, start)?.end))
        };
        let (mut part, mut is_open) = (None::<Vec<Vec<char>>>, false);
        for line in lines {
            let is_anothers = self.other_headings.iter().any(|it| end_of(it, &line).is_some());
            match end_of(heading, &line).filter(|_| !is_anothers) {
                Some(end) => {
                    // A banner or a menu may name the method too, so the last part counts.
                    let kept = part.take().filter(|_| is_open).unwrap_or_default();
                    (part, is_open) = (Some([kept, vec![line[end..].to_vec()]].concat()), true);
                }
                None if is_anothers => is_open = false,
                None => part.iter_mut().filter(|_| is_open).for_each(|it| it.push(line.clone())),
            }
        }
        part.ok_or(NoAnswer::NoHeading)
    }

    /// Whether the line holds any.
    fn read_sentences(
        &self,
        sentences: &[(Meaning, &Sentence)],
        line: &[char],
        reading: &mut LinesRead,
    ) -> bool {
        let (mut at, mut any) = (0, false);
        while at < line.len() {
            let seen = sentences.iter().find_map(|(is, it)| Some((*is, it.at(line, at)?)));
            let Some((meaning, sighting)) = seen else {
                at += 1;
                continue;
            };
            match meaning {
                Meaning::Match if sighting.numbers.is_empty() => {}
                Meaning::Match => reading.answer.extend(sighting.numbers),
                Meaning::None => reading.said_none = true,
                Meaning::Yes => reading.answer.push("yes".to_owned()),
                Meaning::No => reading.answer.push("no".to_owned()),
                Meaning::Spurious => {
                    if !any && !self.is_worded() {
                        let before = String::from_iter(&line[..at]);
                        let is_first = reading.answer.is_empty();
                        reading.answer.extend(answer_in(&before, AnswerForm::All, is_first));
                    }
                    reading.witness += &format!("spurious {}\n", sighting.numbers.concat());
                }
            }
            (at, any) = (sighting.end.max(at + 1), true);
        }
        any
    }

    fn read_bare(
        &self,
        protocol: Protocol,
        method: Method,
        line: &str,
        reading: &mut LinesRead,
    ) -> Result<(), NoAnswer> {
        let witness = method.witness_word().and_then(|word| line.rfind(word).zip(Some(word)));
        let witness = witness.filter(|(at, word)| {
            let mut rest = line[at + word.len()..].split_whitespace().peekable();
            rest.peek().is_some() && rest.all(|it| number(it.as_bytes()).is_some())
        });
        let (line, witness) = line.split_at(witness.map_or(line.len(), |(at, _)| at));
        if !witness.is_empty() {
            reading.witness += &format!("{witness}\n");
        }
        let words = match self.other_output {
            OtherOutput::Ignore => answer_in(line, protocol.answer, reading.answer.is_empty()),
            OtherOutput::Reject if self.heading.is_some() => {
                line.trim_start_matches(PROMPT_ENDS).split_whitespace().map(Into::into).collect()
            }
            OtherOutput::Reject => line.split_whitespace().map(Into::into).collect(),
        };
        let says_none = match &words[..] {
            [word] if self.none.as_ref().is_some_and(|none| none.with("") == *word) => true,
            [word] => {
                word == "-1" && matches!(protocol.answer, AnswerForm::First | AnswerForm::Last)
            }
            _ => false,
        };
        let is_bare = |word: &String| is_answer(word, protocol.answer);
        let is_sentence = line.trim_start().starts_with(STANDARD_SENTENCE);
        if says_none || !self.is_worded() && (is_sentence || words.iter().all(is_bare)) {
            reading.answer.extend(words);
        } else if self.other_output == OtherOutput::Reject && !words.is_empty() {
            return Err(NoAnswer::StrayLine(line.trim().to_owned()));
        }
        Ok(())
    }
}

const STANDARD_SENTENCE: &str = "Pattern occurs with shift";

fn is_answer(word: &str, form: AnswerForm) -> bool {
    let word = word.as_bytes();
    number(word).is_some() || form == AnswerForm::Found && yes_or_no(word).is_some()
}

/// Whether text that stands before an answer asks for input, rather than labels that answer.
pub fn is_prompt(text: &str) -> bool {
    let text = text.to_lowercase();
    text.split(|c: char| !c.is_alphabetic()).any(|word| PROMPT_WORDS.contains(&word))
}

/// The bare answer in a line that may hold other text: the whole line, or, if it is the first
/// answer, what follows a prompt. No prompt can follow an answer, since input is read before it.
fn answer_in(line: &str, form: AnswerForm, is_first: bool) -> Vec<String> {
    let (prompts, rest) = line.split_at(line.rfind(PROMPT_ENDS).map_or(0, |at| at + 1));
    let words: Vec<&str> = rest.split_whitespace().collect();
    let bare = words.iter().rev().take_while(|word| is_answer(word, form)).count();
    let (others, answer) = words.split_at(words.len() - bare);
    let label = prompts.rsplit(PROMPT_ENDS).nth(1).unwrap_or_default().to_lowercase();
    let is_statistic = !is_prompt(&label) && STATISTICS.iter().any(|word| label.contains(word));
    let counts = match others.join(" ") {
        others if others.ends_with(STANDARD_SENTENCE) => true,
        others if others.is_empty() => prompts.is_empty() || is_first && !is_statistic,
        others => is_first && is_prompt(&others),
    };
    answer.iter().filter(|_| counts).map(|&word| word.to_owned()).collect()
}
