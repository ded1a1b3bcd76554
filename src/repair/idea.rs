//! The kinds of edit, and what a student is told of each.

use crate::matching::Bug;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Idea {
    Comparison,
    Logic,
    Operator,
    OffByOne,
    Constant,
    Variable,
    Order,
    Grouping,
    Term,
    Modulus,
    Power,
    Type,
    Size,
    Call,
    Flow,
    Extra,
    Missing,
    Guard,
    Verification,
}

impl Idea {
    /// A title for the instructor, and a hint that leaves the edit to the student.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Comparison => (
                "a comparison",
                "Check what is compared here, and how, most of all where the two sides are equal.",
            ),
            Self::Logic => {
                ("a truth value", "Say in words when this should be true, and when it is.")
            }
            Self::Operator => {
                ("an operator", "Check that each operation here is the one you mean.")
            }
            Self::OffByOne => (
                "off by one",
                "Something here is off by one. Work out its first and its last value by hand.",
            ),
            Self::Constant => {
                ("a constant", "Check each fixed value here: is it right for every input?")
            }
            Self::Variable => (
                "one variable for another",
                "Say what each name here stands for. One is out of place.",
            ),
            Self::Order => {
                ("two things swapped", "The right things are here, but check their order.")
            }
            Self::Grouping => {
                ("parentheses", "Work out in which order the operations here are carried out.")
            }
            Self::Term => (
                "a term too few or too many",
                "Derive this expression afresh on paper, and compare it part by part.",
            ),
            Self::Modulus => (
                "a value not reduced mod q",
                "Work out the least and the greatest value that can arise here. Is that what the rest expects?",
            ),
            Self::Power => ("a power", "Check that this power is exact, however large it gets."),
            Self::Type => {
                ("a type", "Compare the values that arise here with what their type can hold.")
            }
            Self::Size => {
                ("a fixed size", "Compare this size with the largest input that is allowed.")
            }
            Self::Call => {
                ("a library call", "Read again what exactly is done by what you call here.")
            }
            Self::Flow => (
                "the flow of control",
                "Follow which statement runs after which here, and when this one runs at all.",
            ),
            Self::Extra => {
                ("a statement too many", "Ask what this statement is for, and what it prevents.")
            }
            Self::Missing => (
                "a missing statement",
                "Something that has to happen about here does not. Follow each variable through one round.",
            ),
            Self::Guard => (
                "a missing guard",
                "From here on, the code takes something for granted that is not always so.",
            ),
            Self::Verification => {
                ("a hit not verified", "Ask whether this condition is enough to prove a match.")
            }
        }
    }

    /// Whether this is how `bug` is usually mended.
    pub fn suits(self, bug: Bug) -> bool {
        let usual: &[Self] = match bug {
            Bug::LastWindow => &[Self::Comparison, Self::OffByOne],
            Bug::OneBased | Bug::WrongPower => &[Self::OffByOne],
            Bug::FirstOnly | Bug::StallsOnSpurious => &[Self::Extra, Self::Flow],
            Bug::NoOverlap => &[Self::Extra, Self::Constant],
            Bug::UnverifiedHit => &[Self::Verification, Self::Logic],
            Bug::NegativeRemainder => &[Self::Modulus],
            Bug::Overflow => &[Self::Modulus, Self::Type, Self::Power],
            Bug::FloatPower => &[Self::Power],
            Bug::OwnModulus => &[Self::Constant, Self::Variable],
            Bug::LongPattern => &[Self::Guard],
            Bug::FirstWord => &[Self::Call],
            Bug::SignedChar => &[Self::Type],
            _ => &[],
        };
        usual.contains(&self)
    }

    /// Whether a program that this mends cannot have had `bug`. A name that only describes what
    /// the program prints stays true whatever the cause.
    pub fn contradicts(self, bug: Bug) -> bool {
        match bug {
            Bug::NoHash => true,
            Bug::FloatPower | Bug::OwnModulus => !self.suits(bug),
            Bug::Overflow | Bug::FirstWord => {
                matches!(self, Self::Comparison | Self::Logic | Self::OffByOne | Self::Order)
            }
            Bug::NegativeRemainder | Bug::SignedChar => {
                matches!(self, Self::OffByOne | Self::Logic)
            }
            _ => false,
        }
    }
}
