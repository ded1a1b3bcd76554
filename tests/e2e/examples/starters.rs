//! Starter code, as students get it in their kit.

use std::collections::BTreeMap;
use std::fs;

use super::{can_build, entries, name};
use crate::support::{Desk, Said, repo};

const MARK: &str = "\"TODO: write ";

/// `source` with each line that holds the mark replaced by a body for the function that it names.
fn fill_in(source: &str, language: &str) -> String {
    let bodies = fs::read_to_string(repo(&format!("tests/data/starters/{language}.toml"))).unwrap();
    let bodies: BTreeMap<String, String> = toml::from_str(&bodies).unwrap();
    let mut filled = String::new();
    for line in source.lines() {
        match line.split_once(MARK) {
            Some((_, rest)) => {
                let indent = &line[..line.len() - line.trim_start().len()];
                let body = &bodies[rest.split('"').next().unwrap()];
                filled.extend(body.lines().map(|line| format!("{indent}{line}\n")));
            }
            None => filled.extend([line, "\n"]),
        }
    }
    filled
}

/// Each starter builds and says what is left to do; with only that done, it earns full marks.
fn try_starters(pack: &str, languages: &[&str]) {
    for language in languages {
        let desk = Desk::new();
        desk.run(&format!("handout kit --cases {pack} --language {language}")).exits(0);
        let mut files = entries(&desk.path("kit"));
        files.retain(|path| fs::read_to_string(path).is_ok_and(|text| text.contains(MARK)));
        let [starter] = &files[..] else {
            panic!("the {language} starter of {pack} is not one file");
        };
        if !can_build(starter) {
            continue;
        }
        Said::by(desk.command("check").current_dir(desk.path("kit"))).exits(1).says("TODO:");

        let source = format!("kit/{}", name(starter));
        desk.write(&source, fill_in(&desk.read(&source), language));
        let marks = desk.run(&format!("check kit --cases {pack} --format json")).exits(0).only();
        assert_eq!(marks["score"], 100.0, "{language}");
    }
}

#[test]
fn string_matching() {
    try_starters("string-matching", &["rust", "cpp", "c", "java", "python"]);
}

#[test]
fn substring() {
    try_starters("substring", &["rust", "cpp"]);
}

#[test]
fn algorithms() {
    try_starters("algorithms", &["rust", "cpp"]);
}

#[test]
fn dna() {
    try_starters("dna", &["rust", "cpp"]);
}

#[test]
fn crossword() {
    try_starters("crossword", &["rust", "cpp"]);
}

#[test]
fn strings() {
    try_starters("strings", &["rust", "cpp"]);
}
