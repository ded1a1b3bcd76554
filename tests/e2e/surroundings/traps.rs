//! An assignment's traps are pointed out, and its hidden cases stay hidden.

use super::{DOUBLE, desk, doubler};
use crate::support::{have, script};

const PYTHON: &str = "print(2 * int(input()))";

#[test]
fn a_factor_that_does_not_suit_a_language_is_pointed_out() {
    if !have("python3") {
        return;
    }
    for (reference, factors, warning) in [
        ("r.sh", "factors = { java = 40 }", Some("leaves out `python`")),
        ("r.py", "", Some("may take 150× its time")),
        ("r.py", "factors = { python = 10 }", None),
        ("r.sh", "", None),
    ] {
        let desk =
            desk(&format!("reference = '{reference}'\n[speed]\n{factors}\n{DOUBLE}timed = true"));
        desk.write("testcases/r.sh", "echo 42")
            .write("testcases/r.py", PYTHON)
            .write("a.py", PYTHON);
        for command in ["check a.py --format json", "audit --format json"] {
            let said = desk.run(command);
            match warning {
                Some(warning) => said.says(warning),
                None => said.never_says("`factors`"),
            };
        }
    }
}

#[test]
fn a_guessable_seed_is_told_to_the_instructor_alone() {
    for (seed, stdin, is_guessable) in [
        ("", "{ random = '123', length = 9 }", true),
        ("seed = 20270301", "{ random = '123', length = 9 }", true),
        ("seed = 738201958402716", "{ random = '123', length = 9 }", false),
        ("seed = 1", "'123'", false),
    ] {
        let hidden =
            format!("[[case]]\nname = 'secret'\nhidden = true\nstdin = {stdin}\nstdout = '42'");
        let desk = desk(&format!("{seed}\n{DOUBLE}{hidden}"));
        desk.write("class/a.sh", "echo 42").run("check class/a.sh").never_says("guess");
        for command in ["audit", "grade class", "handout kit --language c"] {
            assert_eq!(
                desk.run(command).stdout.contains("guess"),
                is_guessable,
                "{command}, {seed}"
            );
        }
    }
}

#[test]
fn feedback_does_not_depend_on_what_hidden_cases_hold() {
    let feedback = |secret: &str| {
        let public = "[[case]]\nname = 'public'\ntext = 'abab'\npattern = 'ab'";
        let desk = desk(&format!(
            "methods = ['numeric']\n{public}\n[[case]]\nname = 's'\nhidden = true\n{secret}"
        ));
        // Right on the public case alone.
        desk.write(
            "a.sh",
            script(r#"test "$(cat "$2") $5" = 'abab 101' && echo 0 2 && echo spurious 0"#),
        );
        desk.run("check a.sh --format json").exits(1).only()["diagnoses"].take()
    };
    let shown = feedback("text = '@~@~'\npattern = '@~'\nq = 7");
    assert!(shown[0].is_object(), "{shown}");
    assert_eq!(shown, feedback("text = '#%#%'\npattern = '#%'\nq = 1999999973"));
}

#[test]
fn the_audit_wants_d_and_q_coprime_where_spurious_hits_count() {
    for (settings, q, warns) in [("", 4, true), ("", 3, false), ("witness = false", 4, false)] {
        let case =
            format!("[[case]]\nname = 'c'\ntext = 'abcbdbeb'\npattern = 'ab'\nd = 2\nq = {q}");
        let said = desk(&format!("methods = ['numeric']\n{settings}\n{case}")).run("audit");
        assert_eq!(said.stdout.contains("share a factor"), warns, "{}", said.stdout);
    }
}

#[test]
fn the_instruction_meter_sees_a_child_behind_any_chatter() {
    if !have("gcc") || !have("valgrind") {
        return;
    }
    let speed = "reference = 'r.c'\n[speed]\nmeter = 'instructions'";
    let desk = desk(&format!("{speed}\n{DOUBLE}timed = true"));
    let chatter = "for (int i = 0; i < 800; i++) fprintf(stderr, \"%99d\\n\", i);";
    let work = "for (volatile int i = 0; i < 3000000; i++) {}";
    desk.write("testcases/r.c", doubler(work));
    desk.write("a.c", doubler(chatter)).run("check a.c").exits(0);
    let forks = format!("{chatter} if (!fork()) {{ {work} raise(SIGKILL); }} wait(0); {chatter}");
    let forks = format!("#include <sys/wait.h>\n{}", doubler(&forks));
    desk.write("a.c", forks).run("check a.c").exits(3).says("starts other programs");
}
