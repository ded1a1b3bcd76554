//! `init --from`.

use super::{courses, data, program};
use crate::support::{Desk, Said, by_id, have, repo, verdicts};

const LINES: &str = "line(stdin, text); line(stdin, pattern);";
const PRINT: &str = r#"rabin_karp(); EACH printf("%d\n", at[i]);"#;

/// From the solution alone, a right program passes, and a faulty and a slow one are told why not.
fn grade_courses(half: usize) {
    for (name, course) in courses().into_iter().skip(half).step_by(2) {
        let desk = Desk::new();
        for kind in ["right", "faulty", "slow"] {
            desk.write(&format!("{kind}.c"), program(&course.main, kind));
        }
        let init = desk.run("init hw --from right.c").exits(0);
        for line in &course.finds {
            assert!(desk.read("hw/assignment.toml").contains(line), "{name}: {line}: {init:?}");
        }
        let faulty = desk.run("check faulty.c --cases hw --only numeric/last-window --only numeric/pattern-equals-text --format json");
        let found = &faulty.exits(1).only()["diagnoses"][0];
        assert_eq!(found["bug"], "last-window", "{name}");

        // The command that it shows gives the faulty program that very input.
        let command = found["reproduce"].as_str().unwrap();
        let [faulty, right] = ["faulty", "right"].map(|kind| {
            let script = command.replace("faulty.c", &format!("{kind}.c"));
            Said::by(desk.program("sh").args(["-c", &script])).exits(0).stdout
        });
        assert_ne!(faulty, right, "{name}: {command}");

        let slow =
            desk.run("check slow.c --cases hw --only numeric/long-near-misses --format json");
        assert_eq!(verdicts(&slow.exits(1).only()), ["too-slow"], "{name}");
    }
}

#[test]
fn half_of_the_courses_are_graded_from_their_solutions() {
    grade_courses(0);
}

#[test]
fn so_are_the_others() {
    grade_courses(1);
}

#[test]
fn ranges_are_those_of_the_solution_and_the_result_passes_audit() {
    let desk = Desk::new();
    let main = r#"char word[100], part[20]; if (scanf("%99s %19s", word, part) != 2) return 1;
        strcpy(text, word); strcpy(pattern, part); rabin_karp(); puts(found ? "YES" : "NO");"#;
    desk.write("solution.c", program(main, "right"));
    let said = desk.run("init hw --from solution.c").exits(0);
    said.says("no spaces")
        .says("texts of up to 98 bytes")
        .says("patterns of up to 18")
        .says("no timed cases");
    desk.run("audit --cases hw")
        .exits(0)
        .says("solution is as declared, with 100 of 100")
        .never_says("constant answer earns at most 1");
    desk.run("init hw --from solution.c").exits(2).says("exists already");
    desk.run("init other --from solution.c").exits(0);
    assert_ne!(
        desk.read("hw/assignment.toml").lines().nth(4),
        desk.read("other/assignment.toml").lines().nth(4)
    );
}

#[test]
fn a_hash_of_the_programs_own_is_not_shown_and_its_bug_is_named() {
    if !have("python3") {
        return;
    }
    let (desk, solution) = (Desk::new(), data("modes.py"));
    desk.write("class/ada.py", &solution);
    desk.write(
        "class/bob.py",
        solution.replace(" and text[i:i+m] == pattern", "").replace("13, 256", "29, 1009"),
    );
    desk.run("init hw --from class/ada.py").exits(0).says(r#"stdin = "I\n{pattern}\n{text}\n""#);
    std::fs::remove_file(desk.path("hw/timed.toml")).unwrap();
    let results = desk.run("grade class --cases hw --format json").exits(0).json();
    assert_eq!(by_id(&results, "submissions", "ada")["score"], 100.0);
    let found = &by_id(&results, "submissions", "bob")["diagnoses"][0];
    assert_eq!((&found["bug"], found.get("q")), (&"unverified-hit".into(), None));
    assert!(!desk.read("results/feedback/bob.txt").contains("right hash"));
}

#[test]
fn functions_are_found_by_their_signatures() {
    let desk = Desk::new();
    let from = |name: &str| {
        format!("init {name} --from {}", repo(&format!("tests/data/courses/{name}")).display())
    };
    if have("g++") {
        let said = desk
            .run(&from("header"))
            .exits(0)
            .says("header = \"Search.h\"")
            .says("answer = \"found\"");
        said.says("brute = \"findByHand({text}, {pattern})\"")
            .says("findNumeric({text}, {pattern}, {d}, {q})");
    }
    if have("python3") {
        let said = desk.run(&from("prints.py")).exits(0).says("search({pattern}, {text}, {q})");
        said.says("Pattern found at index {shift}").says("no pattern longer than its text");
    }
}

#[test]
fn a_wrong_solution_is_reported_and_nothing_is_written() {
    let desk = Desk::new();
    desk.write("solution.c", program(&format!("{LINES}{PRINT}"), "faulty"));
    desk.run("init hw --from solution.c")
        .exits(1)
        .says("[last-window]")
        .says("nothing was written");
    assert!(!desk.path("hw").exists());

    // One wrong method of three is not quietly left out.
    let example = repo("submissions/string-matching/negative-remainder.rs");
    desk.run(&format!("init hw --from {}", example.display()))
        .exits(2)
        .says("its answers are wrong");
}

#[test]
fn no_format_or_two_leave_a_template_that_works() {
    let either = format!(
        "{LINES} if (strlen(text) < strlen(pattern)) {{ char kept[99]; strcpy(kept, text); strcpy(text, pattern); strcpy(pattern, kept); }} {PRINT}"
    );
    for (main, why) in [(&either[..], "two formats fit"), ("getchar();", "input formats")] {
        let desk = Desk::new();
        let source = if main == either {
            program(main, "right")
        } else {
            format!("#include <stdio.h>\nint main(void) {{ {main} return 0; }}")
        };
        desk.write("solution.c", source)
            .write("right.c", program(&format!("{LINES}{PRINT}"), "right"));
        desk.run("init hw --from solution.c").exits(2).says(why).says("hw/assignment.toml");
        desk.run("check right.c --cases hw").exits(0);
    }
}

#[test]
fn the_courses_own_tests_come_along() {
    let desk = Desk::new();
    let solution = program(&format!("{LINES}{PRINT}"), "right").replace("2100000", "999");
    let tests = r#"{ "tests": [
        { "name": "Two hits", "run": "./a.out", "input": "abab\r\nab", "output": "0\r\n2", "comparison": "exact", "points": 3 },
        { "name": "Somewhere", "run": "make && ./a.out < in.txt", "output": "^1$", "comparison": "regex", "points": null },
        { "name": "Unit tests", "run": "make test", "input": "", "output": "" } ] }"#;
    desk.write("repo/main.c", &solution).write("repo/in.txt", "xab\nab\n");
    desk.write("repo/.github/classroom/autograding.json", format!("\u{feff}{tests}"));
    desk.run("init hw --from repo/main.c")
        .exits(0)
        .says("2 plain cases")
        .says("\"Unit tests\" is left out");
    let marks = desk.run("check repo --cases hw --format json").exits(0).only();
    assert_eq!(
        (&marks["score"], &by_id(&marks, "cases", "classroom-1-two-hits")["points"]),
        (&104.0.into(), &3.0.into())
    );
    desk.run("audit --cases hw").exits(0);

    desk.write("package/submissions/accepted/main.c", &solution);
    desk.write("package/problem.yaml", "name: Search\nvalidator_flags: float_tolerance 0.5\n");
    desk.write("package/data/secret/1.in", "aba\nba\n")
        .write("package/data/secret/1.ans", "1.25\n");
    desk.run("init kattis --from package").exits(0).says("1 plain case");
    desk.write("package/problem.yaml", "name: Search\n");
    desk.run("init strict --from package").exits(1).says("secret-1");
}
