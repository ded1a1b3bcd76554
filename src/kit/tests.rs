//! A kit's cases are the assignment's public ones, to the byte and to the point.

use super::handout;
use crate::assignment::{self, Assignment, Origin};
use crate::common::files::{Files, write_tree};
use crate::common::language::Language;

fn load(files: &Files, folder: &str) -> Assignment {
    let root = tempfile::tempdir().unwrap();
    write_tree(root.path(), files).unwrap();
    assignment::load(Some(&root.path().join(folder)), None).unwrap()
}

fn kit_files(whole: &Assignment) -> Files {
    handout::kit(whole, Language::Rust, |_| panic!("no case needs the reference")).unwrap().files
}

fn round_trip(whole: &Assignment) {
    let kit = load(&kit_files(whole), "testcases");
    let mut public = whole.clone();
    public.cases.retain(|case| !case.hidden);
    let withheld = whole.cases.len() - public.cases.len();
    public.letters.take_if(|_| withheld > 0);
    assert_eq!(kit.withheld.map_or(0, |withheld| withheld.cases), withheld);
    assert_eq!(kit.digest(), public.digest(), "{}", whole.name);
    assert_eq!(kit.ranges, whole.stated_ranges.completed_by(&public.cases));
}

#[test]
fn of_every_built_in_assignment() {
    for name in assignment::built_in_names() {
        round_trip(&assignment::load_from(Origin::BuiltIn(name.into()), Some(99)).unwrap());
    }
}

#[test]
fn of_an_assignment_that_uses_every_key() {
    let toml = r#"
        name = "Quotes \" and 'more'"
        methods = ["numeric", "brute", "kmp"]
        answer = "last"
        first_index = 1
        witness = false
        checker = "check.py"
        punctuation = "(\"),"
        ranges = { alphabet = { only = { hex = "00ff61" } }, d = 3, q = [2, 9], empty_text = false }
        limits = { time = "1.0005s", memory = "100MB", output = "77B", skip_after = 0 }
        speed = { factor = 2.5, meter = "instructions", partial = { factor = 7, credit = 0.1 } }
        build = { files = ["lib/a.h"], ignore = ["*.x"], flags.c = ["-DX=\"y\""], time = "9s", memory = "1GB" }
        marks.weights = { numeric = 10, brute = 7, kmp = 1, "läbel" = 3 }
        marks.letters = { by = "groups", steps = { "A+" = 2, F = 0 } }

        [[case]]
        name = "partly timed: <é>"
        timed = true
        count = 3
        group = "g"
        text = "a\r\nb\u0000"
        pattern = "\n'''\"\"\"\\\n"

        [[case]]
        name = "plain"
        method = "läbel"
        group = "g"
        time = "10s"
        args = ["", "a\nb"]
        files = { "d/\"in\"\n.txt" = { hex = "ff" }, empty = "" }
        stdout = "\uFEFFx"
        compare = "exact"
        ignore_case = true

        [[case]]
        name = "near"
        stdout = "0.5"
        tolerance.relative = 1e-3
        exit_code = "any"
        output_file = "out.txt"
    "#;
    let files = [("assignment.toml", toml), ("check.py", "exit(42)"), ("lib/a.h", "")];
    round_trip(&load(&files.map(|(path, text)| (path.into(), text.as_bytes().into())).into(), ""));
}

#[test]
fn of_a_course_with_its_own_input_and_output() {
    let toml = r#"
        name = "Own"
        methods = ["brute", "numeric", "kmp"]
        ranges = { longest_text = 70, longest_pattern = 9, d = 10 }
        case = [{ name = "c", text = "aba", pattern = "a" }]

        [io]
        stdin = "{{{n}}}\r\n{text}\r\n"
        files."in put" = "{pattern}"
        match = "At \"{shifts}\""
        none = ""
        other_output = "ignore"
        brute = { heading = "Naive", output_file = "out.txt" }
        numeric = { args = ["-q{q}"], spurious = "{count} hits" }
    "#;
    round_trip(&load(&[("assignment.toml".into(), toml.as_bytes().into())].into(), ""));
}

#[test]
fn a_kit_is_the_same_whatever_the_hidden_cases_hold() {
    let kit_with = |seed: u64, hidden: &str| {
        let toml = format!(
            "name = 'T'\nseed = {seed}\n[[case]]\nname = 'c'\ntext = 'aba'\npattern = 'a'\n\
             [[case]]\nhidden = true\n{hidden}"
        );
        kit_files(&load(&[("assignment.toml".into(), toml.as_bytes().into())].into(), ""))
    };
    let one =
        kit_with(1, "name = 'one'\ngroup = 'g'\ntext = ''\npattern = 'xyz'\nq = 7\ntime = '9s'");
    let other = kit_with(2, "name = 'other'\ngroup = 'h'\ntext = 'a'\npattern = 'a'\nd = 2");
    assert!(one == other);
}
