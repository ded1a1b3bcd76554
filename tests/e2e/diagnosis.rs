//! Feedback on real programs: the bug's name, a small input, and a command that shows it.

use serde_json::Value;

use crate::support::{Desk, Said, by_id};

#[path = "../data/diagnosis/corpus.rs"]
mod corpus;

fn names(submission: &Value) -> Vec<&str> {
    let diagnoses = submission["diagnoses"].as_array().unwrap();
    diagnoses.iter().map(|found| found["bug"].as_str().unwrap()).collect()
}

/// The corpus's correct Rust program, with `old` replaced.
fn roller(old: &str, new: &str) -> String {
    let source = include_str!("../data/diagnosis/tuning/roller.rs");
    assert!(source.contains(old));
    source.replace(old, new)
}

fn desk_with(cases: &str, source: &str) -> Desk {
    let desk = Desk::new();
    let head = "name = 'x'\nmethods = ['numeric']\n";
    desk.write("cases/assignment.toml", format!("{head}{cases}")).write("matcher.rs", source);
    desk
}

#[test]
fn the_rust_programs_of_the_corpus_get_their_names() {
    let programs = corpus::programs("tuning");
    for suite in &corpus::SUITES[..2] {
        let chosen =
            |program: &&corpus::Program| program.file.ends_with(".rs") && program.suite() == *suite;
        let class: Vec<_> = programs.iter().filter(chosen).collect();
        let desk = Desk::new();
        corpus::lay_out(&desk.path(""), *suite, &class);
        let report =
            desk.run("grade class --cases cases --format json --allow-unconfined").exits(0).json();
        for program in class {
            let submission = by_id(&report, "submissions", &program.id);
            assert_eq!(names(submission), Vec::from_iter(program.bug.as_deref()), "{submission:#}");
        }
    }
}

#[test]
fn a_hidden_failure_is_shown_on_a_fresh_input_that_the_command_reproduces() {
    let cases = "[ranges]\nalphabet = 'ascii'\n\
        [[case]]\nname = 'a'\nhidden = true\ntext = 'XQZ7-XQZ7'\npattern = 'XQZ7'";
    let desk =
        desk_with(cases, &roller("hay.windows(", "hay[..hay.len().saturating_sub(1)].windows("));
    let said = desk.run("check matcher.rs --cases cases --format json").exits(1).never_says("XQZ");
    let found = &said.only()["diagnoses"][0];
    assert_eq!([&found["bug"], &found["text"], &found["pattern"]], ["last-window", "a", "a"]);
    desk.run("check matcher.rs --cases cases").exits(1).says("expected  ^").never_says("XQZ");

    let by_hand =
        Said::by(desk.program("sh").args(["-c", found["reproduce"].as_str().unwrap()])).exits(0);
    assert_eq!(by_hand.stdout, "spurious 0\n");
    assert_eq!([desk.read("text.tmp"), desk.read("pattern.tmp")], ["a", "a"]);
}

#[test]
fn a_wrong_hash_comes_with_a_table_of_right_ones() {
    let cases =
        "answer = 'count'\n[[case]]\nname = 'a'\ntext = 'abcabdbca'\npattern = 'ab'\nd = 10\nq = 3";
    let source = roller("slice == needle", "true").replace(
        "found.iter().for_each(|start| println!(\"{start}\"))",
        "println!(\"{}\", found.len())",
    );
    let said = desk_with(cases, &source).run("check matcher.rs --cases cases").exits(1);
    said.says("unverified-hit").says("right hash").says("spurious hit");
}

#[test]
fn what_a_program_prints_on_a_probe_stays_text() {
    let cases = "[[case]]\nname = 'a'\ntext = 'abab'\npattern = 'ab'";
    let desk = desk_with(
        cases,
        &roller("    found.iter()", "    println!(\"\\x1b[2Jdone\");\n    found.iter()"),
    );
    let submission = desk.run("check matcher.rs --cases cases --format json").exits(1).only();
    assert_eq!(names(&submission), ["unknown"]);
    let found = &submission["diagnoses"][0];
    assert!(found["picture"].as_str().unwrap().contains("\\x1b[2Jdone"), "{found:#}");
    assert!(found["hint"].as_str().unwrap().contains("standard error"), "{found:#}");
}
