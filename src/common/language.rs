//! The languages that submissions may be written in.

use serde::{Deserialize, Serialize};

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
pub enum Language {
    Rust,
    Cpp,
    C,
    Java,
    Python,
}

/// A language's names.
pub struct Names {
    /// In TOML, JSON and on the command line.
    pub key: &'static str,
    /// In sentences.
    pub title: &'static str,
    /// Of source files, the usual one first.
    pub extensions: &'static [&'static str],
}

impl Language {
    pub fn all() -> impl Iterator<Item = Self> {
        <Self as clap::ValueEnum>::value_variants().iter().copied()
    }

    pub fn names(self) -> Names {
        let (key, title, extensions): (_, _, &[_]) = match self {
            Self::Rust => ("rust", "Rust", &["rs"]),
            Self::Cpp => ("cpp", "C++", &["cpp", "cc", "cxx", "c++"]),
            Self::C => ("c", "C", &["c"]),
            Self::Java => ("java", "Java", &["java"]),
            Self::Python => ("python", "Python", &["py"]),
        };
        Names { key, title, extensions }
    }

    /// `C, Java or Python`.
    pub fn any_of(languages: &[Self]) -> String {
        let titles: Vec<_> = languages.iter().map(|language| language.names().title).collect();
        match titles.split_last() {
            Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
            _ => titles.concat(),
        }
    }

    /// The language of a source file, by its extension in any case. Headers have none.
    pub fn of_path(path: &str) -> Option<Self> {
        let extension = path.rsplit_once('.')?.1.to_ascii_lowercase();
        Self::all().find(|language| language.names().extensions.contains(&extension.as_str()))
    }
}
