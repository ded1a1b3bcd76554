//! What sound files load as.

use std::sync::Arc;
use std::time::Duration;

use super::*;
use crate::common::language::Language;

#[test]
fn only_the_name_is_required() {
    let assignment = loaded(CASE);
    assert_eq!(ids(&assignment), ["brute/c", "builtin/c", "numeric/c"]);
    let [first, _, last] = &assignment.cases[..] else { unreachable!() };
    assert!(Arc::ptr_eq(&query(first).text, &query(last).text));
    assert_eq!((query(last).d, query(last).q, last.points), (256, 101, 1.0));
    let (time, wall) = (Duration::from_secs(2), Duration::from_secs(3));
    assert_eq!(last.limits, Limits { time, wall, memory: 512 << 20, output: 16 << 20 });
    assert!(assignment.protocol.witness && !last.hidden && !last.timed);
    assert!(matches!(&assignment.reference, Reference::BuiltIn(name) if name == "matcher"));
    assert_eq!(assignment.ranges.alphabet, b"ab");
}

#[test]
fn slow_languages_follow_the_factor_unless_they_are_listed() {
    let factors = |speed: &str| {
        let speed = loaded(&format!("[speed]\n{speed}\n{CASE}")).speed;
        [Language::C, Language::Java, Language::Python]
            .map(|language| speed.factor_for(Some(language)))
    };
    assert_eq!(factors(""), [10.0, 30.0, 150.0]);
    assert_eq!(factors("factor = 4"), [4.0, 12.0, 60.0]);
    assert_eq!(factors("factors = { java = 20 }"), [10.0, 20.0, 10.0]);
}

#[test]
fn a_timed_case_spares_slow_methods_unless_it_names_them() {
    let timed = |top: &str, own: &str| -> Vec<bool> {
        loaded(&format!("{top}\n{CASE}timed = true\n{own}"))
            .cases
            .iter()
            .map(|case| case.timed)
            .collect()
    };
    assert_eq!(timed("", ""), [false, false, true]);
    assert_eq!(timed("", "methods = ['brute', 'numeric']"), [true, true]);
    assert_eq!(timed("methods = ['brute']", ""), [true]);
}

#[test]
fn a_case_with_more_time_gets_more_wall_time() {
    let wall = |top: &str, own: &str| {
        loaded(&format!("{top}\n{CASE}{own}")).cases[0].limits.wall.as_millis()
    };
    assert_eq!(wall("", "time = '200ms'"), 700);
    assert_eq!(wall("limits.wall = '5s'", ""), 5000);
    assert_eq!(wall("limits.wall = '5s'", "limits = { time = '10s' }"), 15_000);
    assert_eq!(wall("limits.wall = '5s'", "time = '10s'\nwall = '11s'"), 11_000);
}

#[test]
fn expect_is_put_in_the_answer_form() {
    for (answer, expect, printed) in [
        ("all", "[0, 2]", "0 2\n"),
        ("all", "[]", "\n"),
        ("first", "[1, 3]", "1\n"),
        ("last", "[1, 3]", "3\n"),
        ("last", "[]", "-1\n"),
        ("first", "-1", "-1\n"),
        ("count", "[1, 3]", "2\n"),
        ("count", "5", "5\n"),
        ("found", "[0]", "yes\n"),
        ("found", "false", "no\n"),
    ] {
        let assignment = loaded(&format!("answer = '{answer}'\n{CASE}expect = {expect}"));
        let task = &assignment.cases[0].task;
        assert!(
            matches!(task, Task::Search(Search { expect: Some(text), .. }) if text == printed),
            "{task:?}"
        );
    }
}

#[test]
fn weights_scale_each_method_and_groups_stay_within_one() {
    let assignment = loaded(&format!(
        "methods = ['brute', 'numeric']\n[marks]\nweights = {{ brute = 10, numeric = 30 }}\n\
         letters = {{ by = 'groups', steps = {{ F = 0, A = 5 }} }}\n{CASE}points = 3\n\
         [[case]]\nname = 'f'\ncount = 2\ngroup = 'g'\ntext = 'a'\npattern = 'a'\n\
         [[case]]\nname = 'p'\nstdout = ''\npoints = 7"
    ));
    let points: Vec<f64> = assignment.cases.iter().map(|case| case.points).collect();
    assert_eq!(points, [6.0, 18.0, 2.0, 6.0, 2.0, 6.0, 7.0]);
    assert_eq!(ids(&assignment)[5], "numeric/f-2");
    assert_eq!(assignment.cases[5].group.as_deref(), Some("numeric/g"));
    assert_eq!(assignment.letters.unwrap().steps, [("A".into(), 5.0), ("F".into(), 0.0)]);
}

#[test]
fn pairs_load_from_the_usual_folders_only() {
    let assignment = try_files(&[
        (
            MAIN_FILE,
            &b"name = 'T'\n[[case]]\nname = 'own'\nstdin.file = 'data/used.in'\nstdout = ''"[..],
        ),
        ("data/used.in", b"x"),
        ("data/sample/1.in", b"\xef\xbb\xbfa\r\nb\r\n"),
        ("data/sample/1.ans", b"\xff\xfeo\0k\0\r\0\n\0"),
        ("data/sample/1.out", b"what some program printed"),
        ("data/secret/big/2.in", b"\0\r\n"),
        ("data/secret/big/2.out", b""),
        ("Makefile.in", b""),
        ("a.out", b""),
        ("class/ada/1.in", b""),
        ("class/ada/1.ans", b""),
    ])
    .unwrap();
    assert_eq!(ids(&assignment), ["own", "sample-1", "secret-big-2"]);
    let seen = |case: &Case| {
        (case.hidden, case.invocation.stdin.to_vec(), plain(case).stdout.clone().unwrap().to_vec())
    };
    assert_eq!(seen(&assignment.cases[1]), (false, b"a\nb\n".to_vec(), b"ok\n".to_vec()));
    assert_eq!(seen(&assignment.cases[2]), (true, b"\0\r\n".to_vec(), Vec::new()));
    assert!(matches!(assignment.reference, Reference::None));

    assert_eq!(ids(&try_files(&[("t.1.in", "1"), ("t.1.out", "2")]).unwrap()), ["t.1"]);
    refused(
        try_files(&[("1.in", ""), ("1.ans", ""), ("2.in", "")]),
        "2.in: this input has no answer",
    );
    refused(
        try_files(&[("1.in", ""), ("1.ans", ""), ("2.ans", "")]),
        "2.ans: this answer has no input",
    );
}

#[test]
fn other_tools_files_are_left_alone_but_misnamed_cases_are_not() {
    let main = format!("name = 'T'\n{CASE}");
    let beside = |name: &str, text: &str| try_files(&[(MAIN_FILE, &main[..]), (name, text)]);
    for (name, text) in [
        ("Cargo.toml", "[package]\nname = 'x'\n[[test]]\nname = 't'\nbroken ="),
        ("policy.toml", "format = 1\ndeadline = 2026-03-01T23:59:00"),
        ("late-work.toml", "format = 1\n[[extension]]\nid = 'ada'"),
        ("expected.toml", "format = 1\n[case]\n[speed]"),
        ("._cases.toml", "\0\u{5}\u{16}"),
        ("empty.toml", ""),
    ] {
        assert_eq!(beside(name, text).unwrap().cases.len(), 3, "{name}");
    }
    let other = CASE.replace("'c'", "'d'");
    assert_eq!(beside("expected.toml", &other).unwrap().cases.len(), 6);
    assert_eq!(beside("MORE.TOML", &other).unwrap().cases.len(), 6);
    for (header, words) in [
        ("[[cases]]", "did you mean `case`?"),
        ("[[Case]]", "did you mean `case`?"),
        ("[[test]]", "unknown key `test`"),
        ("[case]", "double brackets"),
        ("[[case]", "not TOML"),
    ] {
        refused(beside("more.toml", &other.replace("[[case]]", header)), words);
    }
    refused(beside("more.toml", "[limits]\ntime = '1s'"), "move it to assignment.toml");
    refused(
        beside("more.toml", CASE),
        "more.toml:2: duplicate case name `c`, first used at assignment.toml:3",
    );
}

#[test]
fn the_needed_files_leave_out_what_only_lies_beside_them() {
    let needed = [(MAIN_FILE, "name = 'T'"), ("c.toml", CASE), ("1.in", ""), ("1.ans", "")];
    let beside = [("policy.toml", "format = 1"), ("late.toml", "format = 1"), ("notes.md", "")];
    let tree = |files: &[(&str, &str)]| -> Files {
        files.iter().map(|(path, text)| ((*path).into(), text.as_bytes().into())).collect()
    };
    let folder = tempfile::tempdir().unwrap();
    write_tree(folder.path(), &tree(&[&needed[..], &beside].concat())).unwrap();
    assert_eq!(needed_files(Origin::Folder(folder.path().into())).unwrap(), tree(&needed));
}

#[test]
fn the_digest_follows_what_can_change_a_mark() {
    let base = "text = { random = 'ab', length = 50 }\npattern = 'a'\n";
    let digest = |top: &str, own: &str| {
        loaded(&format!("{top}\n[[case]]\nname = 'c'\n{base}{own}")).digest()
    };
    let tops = [
        "",
        "seed = 1",
        "answer = 'count'",
        "first_index = 1",
        "witness = false",
        "methods = ['kmp']",
        "limits.time = '3s'",
        "limits.skip_after = 0",
        "speed.factor = 9",
        "speed.factors.c = 9",
        "speed.meter = 'instructions'",
        "speed.partial.factor = 20",
        "build.ignore = ['x']",
        "build.flags.c = ['-O0']",
        "build.time = '1s'",
        "marks.letters.steps.A = 1",
        "reference = 'builtin:dna'",
    ];
    let owns = [
        "points = 2",
        "hidden = true",
        "timed = true",
        "group = 'g'",
        "d = 3",
        "q = 3",
        "memory = '1GiB'",
    ];
    let all = tops.map(|top| digest(top, "")).into_iter().chain(owns.map(|own| digest("", own)));
    assert_eq!(all.collect::<std::collections::BTreeSet<_>>().len(), tops.len() + owns.len());
    // Each load is from another folder, too.
    assert_eq!(digest("", ""), digest("# A comment.\nwitness = true", "q = 101"));
}
