//! Correct programs, and bugs of one line in them. Programs and labels are model-written. The
//! benchmark and the tests both read them through here.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

#[derive(Deserialize)]
struct Listing {
    program: Vec<Correct>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Correct {
    from: String,
    cases: String,
    bugs: Vec<Slip>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Slip {
    old: String,
    new: String,
    bug: Option<String>,
}

pub struct Faulty {
    pub file: String,
    pub source: String,
    /// For [`assignment`].
    pub cases: String,
    /// The wrong line; for one that was left out, also the lines of code before and after it.
    pub lines: Vec<u64>,
    pub new: String,
    /// Its name in the catalogue, if it has one.
    pub bug: Option<String>,
}

fn read(path: impl AsRef<Path>) -> String {
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/data/repair");
    fs::read_to_string(root.join(path)).unwrap()
}

pub fn programs(batch: &str) -> Vec<Faulty> {
    let listing: Listing = toml::from_str(&read(format!("{batch}/programs.toml"))).unwrap();
    let mut all = Vec::new();
    for Correct { from, cases, bugs } in listing.program {
        let right = read(format!("{batch}/{from}"));
        for Slip { old, new, bug } in bugs {
            assert_eq!(right.matches(&old).count(), 1, "{from}: {old}");
            let source = right.replace(&old, &new);
            let line =
                right.lines().zip(source.lines()).take_while(|(a, b)| a == b).count() as u64 + 1;
            let lines = if new.is_empty() { vec![line, line - 1, line + 1] } else { vec![line] };
            let file = from.rsplit('/').next().unwrap().to_owned();
            all.push(Faulty { file, source, cases: cases.clone(), lines, new, bug });
        }
    }
    all
}

/// `whole` programs with two methods, or with only `numeric`; or functions that return `all`
/// shifts or the `first`.
pub fn assignment(kind: &str) -> String {
    let calls = ["rust", "cpp", "c", "java", "python"].map(|language| {
        let class = if language == "java" { "Search." } else { "" };
        format!(
            "[call.{language}]\nbrute = \"{class}brute({{text}}, {{pattern}})\"\n\
             numeric = \"{class}rabin({{text}}, {{pattern}}, {{d}}, {{q}})\"\n"
        )
    });
    let methods = if kind == "numeric" { "\"numeric\"" } else { "\"brute\", \"numeric\"" };
    let head = match kind {
        "whole" | "numeric" => String::new(),
        answer => format!("answer = \"{answer}\"\n{}", calls.concat()),
    };
    format!("name = \"One wrong line\"\nmethods = [{methods}]\n{head}\n{}", read("cases.toml"))
}
