//! Verdicts, marks, exit codes and the text report.

use crate::support::{Desk, Said, by_id, script, verdicts};

const ONE_CASE: &str = r#"
name = "One"
methods = ["brute"]
[[case]]
name = "iss"
text = "mississippi"
pattern = "iss"
"#;

fn desk_with(assignment: &str, programs: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    desk.write("testcases/assignment.toml", assignment);
    for (id, body) in programs {
        desk.write(&format!("class/{id}.sh"), script(body));
    }
    desk
}

#[test]
fn each_way_of_ending_has_its_verdict_and_its_words() {
    let programs = [
        ("plain", "echo 1 4", "passed", ""),
        ("windows", r"printf '\357\273\2771 \r\n4\r\n\r\n'", "passed", ""),
        ("noisy", "head -c 3000000 /dev/zero >&2; echo 1 4", "passed", ""),
        ("textbook", "for s in 1 4; do echo Pattern occurs with shift $s; done", "passed", ""),
        ("stray", "echo 'Enter text:'; echo 1 4", "wrong-answer", "standard error"),
        ("bytes", r"printf '1 \377\033[2J'", "wrong-answer", r"\xff\x1b[2J"),
        ("silent", "", "wrong-answer", ""),
        ("exit", "echo 1 4; echo 'no file' >&2; exit 7", "crashed", "code 7"),
        ("segv", "kill -SEGV $$", "crashed", "segmentation fault"),
    ];
    let desk = desk_with(ONE_CASE, &programs.map(|(id, body, ..)| (id, body)));
    let report = desk.run("grade class --format json").exits(0).json();
    assert_eq!(report, desk.read_json("results/results.json"));
    for (id, _, verdict, words) in programs {
        let submission = by_id(&report, "submissions", id);
        assert_eq!(verdicts(submission), [verdict], "{id}");
        assert_eq!(submission["score"], f64::from(verdict == "passed"), "{id}");
        let message = submission["cases"][0]["message"].as_str().unwrap();
        assert!(message.contains(words), "{id}: {message}");
    }
}

#[test]
fn check_exits_with_the_truth() {
    let two =
        format!("{ONE_CASE}[[case]]\nname = \"none\"\ntext = \"a\"\npattern = \"b\"\npoints = 3\n");
    let desk = desk_with(&two, &[("quarter", "echo 1 4")]);
    desk.write("broken.rs", "fn main() { let x: u8 = \"\"; }");
    desk.run("check class/quarter.sh").exits(1).says("Failed: 1 of 4 points");
    desk.run("check class/quarter.sh --only iss").exits(0).says("Passed: 1 of 1 points");
    desk.run("check class/quarter.sh --min-score 1").exits(0);
    desk.run("check class/quarter.sh --min-score 1.01").exits(1);
    desk.run("check broken.rs --min-score 0").exits(1).says("mismatched types");
    desk.run("check class/quarter.sh --only brute/isss").exits(2).says("did you mean `brute/iss`?");
    desk.run("check class/quarter.sh --method kmp").exits(2).says("its methods are brute");
    desk.run("check class/quarter.sh --min-score NaN").exits(2);
    desk.run("check absent.rs").exits(2).says("absent.rs");
    let without_compilers =
        Said::by(desk.command("check broken.rs --format json").env("PATH", desk.path("class")))
            .exits(3);
    assert_eq!(without_compilers.only()["status"], "grader-error");
    assert!(without_compilers.only()["score"].is_null());
}

#[test]
fn a_hidden_case_shows_in_no_report() {
    let hidden = ONE_CASE.replace("mississippi", "xxSECRETiss") + "hidden = true\n";
    let desk = desk_with(&hidden, &[("printer", "cat $2"), ("crasher", "cat $2 >&2; exit 83")]);
    for format in ["text", "json", "junit", "github", "gradescope"] {
        for id in ["printer", "crasher"] {
            desk.run(&format!("check class/{id}.sh -v --format {format}"))
                .exits(1)
                .never_says("SECRET");
        }
    }
    desk.run("grade class").exits(0).never_says("SECRET");
    for file in ["results.json", "feedback/printer.txt", "feedback/crasher.txt"] {
        assert!(!desk.read(&format!("results/{file}")).contains("SECRET"), "{file}");
    }
    let crashed = desk.run("check class/crasher.sh --format json");
    assert!(!crashed.only()["cases"].to_string().contains("83"));
    assert!(crashed.json().get("seed").is_none());
}

#[test]
fn a_wrong_expectation_stops_everything_before_anyone_is_marked() {
    let desk = desk_with(&format!("{ONE_CASE}expect = [1, 5]\n"), &[("ada", "echo 1 5")]);
    desk.run("grade class").exits(2).says("assignment.toml:").says("\"1 5\"").says("\"1 4\"");
    assert!(!desk.path("results").exists());
}

#[test]
fn cases_are_never_taken_from_among_the_submissions() {
    let desk = Desk::new();
    desk.write("testcases/assignment.toml", ONE_CASE).write("ada.sh", script("echo 1 4"));
    desk.run("grade .").exits(2).says("--cases testcases");
    let report = desk.run("grade . --cases testcases --format json").exits(0).json();
    assert_eq!(report["submissions"].as_array().unwrap().len(), 1);
}

#[test]
fn a_method_that_always_hangs_is_given_up_alike_with_any_number_of_jobs() {
    let mut assignment =
        "name = \"Hangs\"\n[limits]\ntime = \"100ms\"\nwall = \"30s\"\n".to_owned();
    for n in 0..12 {
        assignment += &format!(
            "[[case]]\nname = \"c{n}\"\nmethod = \"m\"\nargs = [\"{n}\"]\nstdout = \"\"\n"
        );
    }
    let desk = desk_with(&assignment, &[("always", "while :; do :; done")]);
    let tally = |arguments: &str| {
        let submission =
            desk.run(&format!("check --no-cache --format json {arguments}")).exits(1).only();
        let verdicts = verdicts(&submission);
        (
            ["time-limit", "skipped"]
                .map(|verdict| verdicts.iter().filter(|&&v| v == verdict).count()),
            submission["cases"].clone(),
        )
    };
    let serial = tally("class/always.sh --jobs 1");
    assert_eq!(serial.0, [3, 9]);
    assert_eq!(tally("class/always.sh --jobs 4"), serial);
}

#[test]
fn the_class_table_reads_well_and_has_colour_only_when_asked() {
    let desk = desk_with(
        &ONE_CASE.replace("text = \"mississippi\"\npattern = \"iss\"", "stdout = \"ok\""),
        &[("ada", "echo ok"), ("zoë", "echo no")],
    );
    desk.write("class/李/notes.txt", "to do");
    let table = desk.run("grade class").exits(0).never_says("\x1b").stdout;
    let table: Vec<&str> =
        table.lines().skip_while(|line| !line.is_empty()).skip(1).take(6).collect();
    insta::assert_snapshot!(format!(".\n{}", table.join("\n")), @r"
    .
      submission  mark  cases  result
      ada         1.00    1/1  passed
      zoë         0.00    0/1  wrong-answer
      李          0.00         nothing-to-grade

    3 submissions, 1 passed, median mark 0 of 1
    ");
    Said::by(desk.command("grade class").env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR"))
        .says("\x1b[32mpassed");
}

#[test]
fn a_students_words_are_no_commands_to_a_ci_log() {
    let desk = desk_with(
        ONE_CASE,
        &[("::error::x", "echo a >&2; echo '::add-mask::x ##[error]y' >&2; exit 1")],
    );
    for command in ["grade class", "check 'class/::error::x.sh'"] {
        let said = desk.run(command).never_says("##[");
        assert!(said.stdout.contains("::error::x"));
        assert!(
            said.stdout.lines().all(|line| !line.trim_start().starts_with("::")),
            "{}",
            said.stdout
        );
    }
}
