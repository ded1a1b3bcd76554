//! `[marks.bugs]`: a named bug is charged once, in place of the cases that it explains.

use serde_json::Value;

use crate::support::{Desk, by_id};

/// Worth 100: `middle` 40, `end` 30, `zebra` 20 and `none` 10.
const CASES: &str = "
[ranges]
alphabet = 'lowercase'
d = [2, 256]
q = [1, 1009]

[[case]]
name = 'middle'
points = 40
text = 'abcabcd'
pattern = 'bc'
q = 3

[[case]]
name = 'end'
points = 30
text = 'abcdab'
pattern = 'ab'
q = 3

[[case]]
name = 'zebra'
points = 20
hidden = true
text = 'azebras'
pattern = 'bra'
q = 3

[[case]]
name = 'none'
points = 10
text = 'abcd'
pattern = 'x'
q = 1009
";

/// A class with one program for each list of slips.
fn class(head: &str, cases: &str, programs: &[&str]) -> Desk {
    let desk = Desk::new();
    desk.write("hw/assignment.toml", format!("name = 'x'\nmethods = ['numeric']\n{head}\n{cases}"));
    for slips in programs {
        let macros: String = slips.split('-').map(|slip| format!("#define {slip}\n")).collect();
        let source = macros + include_str!("../data/marks/slips.c");
        desk.write(&format!("class/{slips}.c"), source);
    }
    desk
}

fn grade(desk: &Desk) -> Value {
    desk.run("grade class --cases hw --format json --allow-unconfined").exits(0).json()
}

fn marks(report: &Value, id: &str) -> [f64; 2] {
    let result = by_id(report, "submissions", id);
    ["raw_score", "score"].map(|field| result[field].as_f64().unwrap())
}

#[test]
fn a_bug_excuses_only_the_cases_whose_output_it_foretells() {
    let expected = [
        ("ONE_BASED", [10.0, 90.0]),
        ("LAST_WINDOW", [70.0, 85.0]),
        ("ONE_BASED-LAST_WINDOW", [10.0, 75.0]),
        ("ONE_BASED-WRONG_ON_ZEBRA", [10.0, 70.0]),
        ("ONE_BASED-WRONG_COUNT", [0.0, 0.0]),
        ("WRONG_ON_ZEBRA", [80.0, 80.0]),
    ];
    let prices = "[marks.bugs]\none-based = '10%'\nlast-window = 15";
    let desk = class(prices, CASES, &expected.map(|(id, _)| id));
    let report = grade(&desk);
    for (id, due) in expected {
        assert_eq!(marks(&report, id), due, "{id}");
    }
    let both = by_id(&report, "submissions", "ONE_BASED-LAST_WINDOW");
    assert_eq!(both["adjustments"].as_array().unwrap().len(), 2);
    assert_eq!(both["passed"], false);
    // Only the hidden case's own bytes could show this fault.
    let secret = by_id(&report, "submissions", "WRONG_ON_ZEBRA");
    assert!(secret["diagnoses"].as_array().unwrap().is_empty(), "{secret:#}");

    desk.run("grade class --cases hw --allow-unconfined").exits(0).says("0 builds and 0 runs");
    let line = "shifts are counted from 1 (one-based), in numeric: costs 10 in place of the 90";
    desk.run("check class/ONE_BASED.c --cases hw --format junit").exits(1).says(line);
    desk.run("check class/ONE_BASED.c --cases hw --format gradescope").says(line);
}

#[test]
fn a_slip_costs_no_more_than_its_cases_and_an_unpriced_one_just_those() {
    let desk = class("[marks.bugs]\nlast-window = '80%'", CASES, &["LAST_WINDOW", "ONE_BASED"]);
    let report = grade(&desk);
    assert_eq!(marks(&report, "LAST_WINDOW"), [70.0, 70.0]);
    assert_eq!(marks(&report, "ONE_BASED"), [10.0, 10.0]);
}

#[test]
fn an_excused_answer_must_still_come_in_time() {
    let timed = "[[case]]\nname = 'long'\ntimed = true\npoints = 100\ntime = '10s'\nq = 1009\n\
        text = [{ repeat = 'a', length = 2_000_000 }, 'bc']\npattern = 'aab'";
    let programs = ["ONE_BASED", "ONE_BASED-SLOW"];
    let desk = class("[marks.bugs]\none-based = 10", &format!("{CASES}{timed}"), &programs);
    let report = grade(&desk);
    assert_eq!(marks(&report, "ONE_BASED"), [10.0, 190.0]);
    assert_eq!(marks(&report, "ONE_BASED-SLOW"), [10.0, 90.0]);
}
