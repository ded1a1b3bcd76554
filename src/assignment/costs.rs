//! What takes points beside the cases: prices, and rules on the source.

use serde::Serialize;

use crate::matching::Method;

/// What a fault costs in each method that has it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cost {
    Percent(f64),
    Points(f64),
}

impl Cost {
    pub fn of(self, worth: f64) -> f64 {
        match self {
            Self::Percent(percent) => worth * percent / 100.0,
            Self::Points(points) => points.min(worth),
        }
    }
}

/// As an assignment writes it.
impl Serialize for Cost {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Percent(percent) => serializer.serialize_str(&format!("{percent}%")),
            Self::Points(points) => serializer.serialize_f64(*points),
        }
    }
}

pub(super) const SETS: [&str; 2] = ["library-search", "regex"];

#[derive(Debug, Clone, PartialEq)]
pub struct Rule {
    /// `None` for all the code that any case runs.
    pub methods: Option<Vec<Method>>,
    pub forbid: Vec<Forbidden>,
    /// Of each method that breaks it. Without one it only flags.
    pub cost: Option<Cost>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Forbidden {
    LibrarySearch,
    Regex,
    /// As the assignment writes it, such as `std::hash`.
    Name(String),
}

impl Rule {
    pub fn covers(&self, method: Option<Method>) -> bool {
        self.methods.as_ref().is_none_or(|own| method.is_some_and(|it| own.contains(&it)))
    }
}

impl Forbidden {
    /// The names in `a::b` or `a.b()`.
    pub fn path(written: &str) -> Vec<&str> {
        written.trim_end_matches("()").split(['.', ':']).filter(|it| !it.is_empty()).collect()
    }

    pub fn as_written(&self) -> &str {
        match self {
            Self::LibrarySearch => SETS[0],
            Self::Regex => SETS[1],
            Self::Name(name) => name,
        }
    }

    pub fn in_words(&self) -> String {
        match self {
            Self::LibrarySearch => "the library's search".to_owned(),
            Self::Regex => "a regular expression".to_owned(),
            Self::Name(name) => format!("`{name}`"),
        }
    }
}
