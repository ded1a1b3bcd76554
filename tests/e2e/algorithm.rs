//! `[checks] algorithm` and `[[rule]]`.

use serde_json::{Value, json};

use crate::support::{Desk, by_id};

#[path = "../data/checks/corpus.rs"]
mod corpus;

const SETTINGS: &str = r#"
name = "Search"
answer = "found"
methods = ["brute", "numeric"]
ranges = { alphabet = "lowercase", d = 27, q = 51839, longest_text = 2000000, longest_pattern = 500000 }
marks.weights = { brute = 40, numeric = 60 }
call.c = { brute = "contains_brute({text}, {pattern})", numeric = "contains_numeric({text}, {pattern}, {d}, {q})" }
case = [{ name = "yes", text = "abcab", pattern = "ca" }, { name = "no", text = "abcab", pattern = "cb" }]
"#;

fn desk(settings: &str, names: &[&str]) -> Desk {
    let desk = Desk::new();
    desk.write("cases/assignment.toml", format!("{SETTINGS}{settings}"));
    for example in corpus::examples() {
        if let Some(name) = names.iter().find(|name| example.file == format!("c-{name}.c")) {
            assert!(example.label != corpus::Label::OverRead);
            desk.write(&format!("class/{name}.c"), example.source);
        }
    }
    desk
}

#[test]
fn disguised_searches_lose_the_method_and_real_hashes_lose_nothing() {
    let (real, disguised) = (["leftwards", "own-modulus"], ["library", "kmp-when-long", "decoy"]);
    let desk = desk("checks.algorithm = true", &[&real[..], &disguised].concat());
    let grade = || desk.run("grade class --cases cases --format json --allow-unconfined").exits(0);
    let report = grade().json();
    for id in real {
        let result = by_id(&report, "submissions", id);
        assert_eq!(
            (&result["score"], &result["passed"]),
            (&json!(100.0), &json!(true)),
            "{result:#}"
        );
        assert_eq!(
            result["flags"].to_string().contains("of its own"),
            id == "own-modulus",
            "{result:#}"
        );
    }
    for id in disguised {
        let result = by_id(&report, "submissions", id);
        let seen = [
            &result["raw_score"],
            &result["score"],
            &result["passed"],
            &result["diagnoses"][0]["bug"],
        ];
        assert_eq!(
            seen,
            [&json!(100.0), &json!(40.0), &json!(false), &json!("no-hash")],
            "{result:#}"
        );
    }
    assert_eq!(grade().says("0 runs").json()["submissions"], report["submissions"]);
    desk.run("check class/library.c --cases cases")
        .exits(1)
        .says("[no-hash]")
        .says("collide")
        .says("library.c:20");
    desk.run("check class/library.c --cases cases --format junit").exits(1).says("<failure");
}

#[test]
fn a_rule_shows_its_line_costs_only_with_a_price_and_goes_into_the_kit() {
    let rule = "[[rule]]\nmethods = ['brute', 'numeric']\nforbid = ['library-search', 'rand']\n";
    let desk = desk(rule, &["library"]);
    let check =
        |cases: &str| desk.run(&format!("check class/library.c --cases {cases} --format json"));
    let result = check("cases").exits(0).only();
    assert!(result["notes"].to_string().contains("library.c:20: return memmem("), "{result:#}");
    assert_eq!(result["adjustments"], Value::Null);

    desk.write("cases/assignment.toml", format!("{SETTINGS}{rule}cost = '50%'"));
    desk.run("handout kit --cases cases --language c").exits(0);
    assert!(
        desk.read("kit/README.md")
            .contains("Do not use the library's search or `rand` in `brute` and `numeric`")
    );
    for cases in ["cases", "kit/testcases"] {
        let result = check(cases).exits(1).only();
        assert_eq!((&result["score"], &result["passed"]), (&json!(70.0), &json!(false)));
    }
    check("cases --method brute").exits(0);
}

#[test]
fn a_rule_covers_plain_cases_and_its_mistakes_are_named() {
    let desk = Desk::new();
    let settings =
        "name = 'Hello'\ncase = [{ name = 'hi', stdout = 'hi', points = 10 }]\n[[rule]]\n";
    desk.write("hi.c", "#include <stdio.h>\nint main(void) { puts(\"hi\"); }");
    desk.write("cases/assignment.toml", format!("{settings}forbid = ['puts']\ncost = 3"));
    desk.run("check hi.c --cases cases").exits(1).says("hi.c:2").says("7 of 10");
    for (keys, complaint) in [
        ("cost = 1", "the rule forbids nothing"),
        ("forbid = ['library_search']", "neither a set nor a name"),
        ("forbid = ['re']\nmethods = ['kmp']", "`kmp` is not one of the assignment's methods"),
    ] {
        desk.write("cases/assignment.toml", format!("{settings}{keys}"));
        desk.run("check hi.c --cases cases").exits(2).says(complaint);
    }
}
