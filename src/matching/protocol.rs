//! What a matcher is asked, and in what form it answers.

use serde::{Deserialize, Serialize};

use crate::common::files::Bytes;

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    schemars::JsonSchema,
    clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Brute,
    Builtin,
    Numeric,
    Kmp,
    Horspool,
}

impl Method {
    pub fn all() -> impl Iterator<Item = Self> {
        <Self as clap::ValueEnum>::value_variants().iter().copied()
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|method| method.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Brute => "brute",
            Self::Builtin => "builtin",
            Self::Numeric => "numeric",
            Self::Kmp => "kmp",
            Self::Horspool => "horspool",
        }
    }

    /// The first word of the witness line, for a method that owes one.
    pub fn witness_word(self) -> Option<&'static str> {
        match self {
            Self::Brute | Self::Builtin => None,
            Self::Numeric => Some("spurious"),
            Self::Kmp => Some("lps"),
            Self::Horspool => Some("windows"),
        }
    }
}

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum AnswerForm {
    #[default]
    All,
    First,
    Last,
    Count,
    Found,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Protocol {
    pub answer: AnswerForm,
    /// 0 or 1.
    pub first_index: usize,
    pub witness: bool,
}

impl Protocol {
    /// The numbers that stand for these 0-based shifts in this form. Yes is 1 and no is 0.
    pub fn numbers(self, shifts: &[usize]) -> impl Iterator<Item = i64> {
        let place = move |shift: &usize| (shift + self.first_index) as i64;
        let (listed, single) = match self.answer {
            AnswerForm::All => (shifts, None),
            AnswerForm::First => (&[][..], Some(shifts.first().map_or(-1, place))),
            AnswerForm::Last => (&[][..], Some(shifts.last().map_or(-1, place))),
            AnswerForm::Count => (&[][..], Some(shifts.len() as i64)),
            AnswerForm::Found => (&[][..], Some(i64::from(!shifts.is_empty()))),
        };
        listed.iter().map(place).chain(single)
    }

    /// Whether a matcher may stop searching, and counting, at the first match.
    pub(super) fn may_stop_early(self) -> bool {
        matches!(self.answer, AnswerForm::First | AnswerForm::Found)
    }

    /// Whether the answer is made of places in the text.
    pub(super) fn gives_places(self) -> bool {
        matches!(self.answer, AnswerForm::All | AnswerForm::First | AnswerForm::Last)
    }
}

/// One input. `d` and `q` matter to `numeric` alone; both are under 2^32, and `q` is not 0.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Query {
    pub text: Bytes,
    pub pattern: Bytes,
    pub d: u64,
    pub q: u64,
}

impl Query {
    pub fn new(text: impl AsRef<[u8]>, pattern: impl AsRef<[u8]>, d: u64, q: u64) -> Self {
        Self { text: text.as_ref().into(), pattern: pattern.as_ref().into(), d, q }
    }
}

/// The inputs that the assignment's statement allows. Feedback stays within them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Ranges {
    /// The bytes that texts and patterns may hold, sorted.
    pub alphabet: Vec<u8>,
    pub d: std::ops::RangeInclusive<u64>,
    pub q: std::ops::RangeInclusive<u64>,
    pub empty_text: bool,
    /// Whether a pattern may be longer than its text.
    pub long_pattern: bool,
    pub longest_text: usize,
    pub longest_pattern: usize,
}

impl Ranges {
    /// What puts `query` outside the ranges, if anything does.
    pub fn objection(&self, method: Method, query: &Query) -> Option<String> {
        let mut allowed = [false; 256];
        self.alphabet.iter().for_each(|&byte| allowed[usize::from(byte)] = true);
        let mut numbers = [("d", query.d, &self.d), ("q", query.q, &self.q)].into_iter();
        let stray_number = numbers.find(|(_, value, range)| !range.contains(value));
        let mut bytes = query.text.iter().chain(&*query.pattern);
        if let Some((name, value, range)) = stray_number.filter(|_| method == Method::Numeric) {
            Some(format!("{name} = {value} is not from {} to {}", range.start(), range.end()))
        } else if query.pattern.is_empty() {
            Some("the pattern is empty".to_owned())
        } else if query.text.len() > self.longest_text {
            Some(format!("the text has over {} bytes", self.longest_text))
        } else if query.pattern.len() > self.longest_pattern {
            Some(format!("the pattern has over {} bytes", self.longest_pattern))
        } else if query.text.is_empty() && !self.empty_text {
            Some("the text is empty".to_owned())
        } else if !query.text.is_empty()
            && query.pattern.len() > query.text.len()
            && !self.long_pattern
        {
            Some("the pattern is longer than the text".to_owned())
        } else {
            let byte = bytes.find(|&&byte| !allowed[usize::from(byte)])?;
            Some(format!("the byte {byte:#04x} is not in the alphabet"))
        }
    }

    pub(super) fn allow(&self, method: Method, query: &Query) -> bool {
        self.objection(method, query).is_none()
    }
}
