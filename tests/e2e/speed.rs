//! The speed rule. Every program here is far from its limit, so load cannot turn a verdict; close
//! calls are the benchmark's job.

use serde_json::Value;

use crate::support::{Desk, Said, by_id, have, script};

const CASE: &str = r#"
[[case]]
name = "long"
methods = ["numeric"]
timed = true
limits = { time = "10s", wall = "@WALL@" }
text = { repeat = "a", length = 2_000_000, sprinkle = { letters = "cdef", count = 40 } }
pattern = [{ repeat = "a", length = 99_999 }, "b"]
q = 32603
"#;

/// Each program is a way of wasting work and how many searches' worth it wastes.
fn desk_with(speed: &str, wall: &str, programs: &[(&str, u32)]) -> Desk {
    let desk = Desk::new();
    desk.write(
        "testcases/assignment.toml",
        format!("name = \"S\"\n[speed]\n{speed}\n{}", CASE.replace("@WALL@", wall)),
    );
    for (how, extra) in programs {
        let source = include_str!("../data/speed/paced.rs")
            .replace("@HOW@", how)
            .replace("@EXTRA@", &extra.to_string());
        desk.write(&format!("class/{how}.rs"), source);
    }
    desk
}

fn case<'a>(report: &'a Value, id: &str) -> &'a Value {
    &by_id(report, "submissions", id)["cases"][0]
}

#[test]
fn all_the_work_counts_wherever_it_is_done() {
    let slow = ["thread", "child", "unwaited", "small-inputs", "rehash"];
    let programs: Vec<_> =
        slow.map(|how| (how, 100)).into_iter().chain([("honest", 0), ("miscount", 0)]).collect();
    let report =
        desk_with("factor = 8", "60s", &programs).run("grade class --format json").exits(0).json();
    for how in slow {
        let case = case(&report, how);
        assert_eq!(case["verdict"], "too-slow", "{how}: {case}");
        assert!(
            case["ratio"].as_f64().unwrap() > 8.0 && case["stopped"] == true && case["rounds"] == 2,
            "{how}: {case}"
        );
    }
    let honest = case(&report, "honest");
    assert!(honest["verdict"] == "passed" && honest["limit"] == 8.0, "{honest}");
    let [low, ratio, high] =
        [&honest["range"][0], &honest["ratio"], &honest["range"][1]].map(|n| n.as_f64().unwrap());
    assert!(0.0 < low && low <= ratio && ratio <= high, "{honest}");
    assert_eq!(case(&report, "miscount")["verdict"], "wrong-answer");

    let rehash = case(&report, "rehash");
    assert!(
        rehash["message"].as_str().unwrap().contains("grows with the pattern's length"),
        "{rehash}"
    );
    assert!(rehash["growth"]["points"].as_array().unwrap().len() >= 3);
}

#[test]
fn a_sleeper_is_told_that_it_waited() {
    let desk = desk_with("", "1s", &[("sleep", 0)]);
    let said =
        desk.run("check class/sleep.rs --format json").exits(1).says("waited rather than computed");
    assert_eq!(said.only()["cases"][0]["verdict"], "time-limit");
}

#[test]
fn a_case_too_short_to_measure_is_pointed_out() {
    let desk = Desk::new();
    desk.write("testcases/own.sh", script("")).write("ada.sh", script(""));
    desk.write("testcases/assignment.toml", "name = \"S\"\nreference = \"own.sh\"\n[[case]]\nname = \"t\"\ntimed = true\nstdin = \"a\"\n");
    desk.run("check ada.sh --format json").exits(0).says("too short to measure");
}

#[test]
fn the_instruction_meter_repeats_itself_and_refuses_what_it_cannot_count() {
    let desk = desk_with("meter = \"instructions\"", "60s", &[("loop", 1), ("child", 1)]);
    Said::by(desk.command("grade class").env("PATH", desk.path("class"))).exits(3).says("valgrind");
    if !have("valgrind") {
        return;
    }
    let first = desk.run("grade class --format json").exits(3).json();
    assert_eq!(case(&first, "child")["verdict"], "grader-error");
    assert!(case(&first, "child")["message"].as_str().unwrap().contains("child processes"));
    let again = desk.run("check class/loop.rs --no-cache --format json").exits(0).json();
    let [first, again] =
        [&first, &again].map(|report| case(report, "loop")["ratio"].as_f64().unwrap());
    assert!(first > 1.0 && (first / again - 1.0).abs() < 0.001, "{first} and {again}");
    if have("javac") {
        desk.write("Main.java", "public class Main { public static void main(String[] a) {} }");
        desk.run("check Main.java").exits(3).says("just-in-time");
    }
}
