use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::edit::{Edit, SourceFile};
use super::edits::propose;
use super::idea::Idea;
use super::*;
use crate::common::language::Language;

const PROGRAMS: [(Language, &str); 5] = [
    (Language::C, include_str!("../../tests/data/diagnosis/tuning/pointers.c")),
    (Language::Cpp, include_str!("../../tests/data/diagnosis/tuning/prefixes.cpp")),
    (Language::Java, include_str!("../../tests/data/diagnosis/tuning/Search.java")),
    (Language::Python, include_str!("../../tests/data/diagnosis/tuning/loop.py")),
    (Language::Rust, include_str!("../../tests/data/diagnosis/tuning/roller.rs")),
];

fn edits(language: Language, text: &str) -> Vec<Edit> {
    propose(&[SourceFile::new("a", text.to_owned(), 0)], language, Bug::ALL).edits
}

fn edited(language: Language, text: &str) -> Vec<String> {
    edits(language, text).iter().map(|edit| edit.apply(text, 0..text.len())).collect()
}

#[test]
fn common_slips_are_undone() {
    let slips = [
        (0, "at + m <= txt", "at + m < txt"),
        (0, "typedef long long num", "typedef int num"),
        (1, "scale * base % mod", "scale * base"),
        (1, "<< i <<", "<< i + 1 <<"),
        (2, "txtHash + q - weight", "txtHash - weight"),
        (2, "println(end - m)", "println(end)"),
        (3, "        i += 1", "            i += 1"),
        (3, "radix + b", "radix + a"),
        (4, "Word = u64", "Word = u32"),
        (4, "needle.len() - 1", "needle.len()"),
    ];
    for (program, old, new) in slips {
        let (language, right) = PROGRAMS[program];
        assert!(right.contains(old), "{old}");
        assert!(edited(language, &right.replace(old, new)).iter().any(|it| it == right), "{new}");
    }
}

#[test]
fn no_edit_switches_the_hash_off() {
    let text = "def f(t, p, i, a, b):\n    a = (a + b) % 7\n    if a == b and t[i:] == p:\n        print(i)\n";
    let all = edited(Language::Python, text);
    assert!(all.iter().any(|it| it.contains("if a != b and")));
    for bypass in ["if t[i:] == p:", "a <= b", "a >= b", "if a == a", "if b == b"] {
        assert!(all.iter().all(|it| !it.contains(bypass)), "{bypass}");
    }
}

#[test]
fn an_edit_settles_an_unknown_and_overrules_a_name_unless_the_mark_rests_on_it() {
    let name_after = |bug: Bug, idea: Idea, is_fixed: bool| {
        let (file, kind, before, after, above, below) = Default::default();
        let remedy = Remedy {
            method: Method::Numeric,
            is_whole: true,
            repair: Repair { file, line: 7, kind, before, after, above, below },
            idea: String::new(),
            suspects: Vec::new(),
            contradicted: Vec::from_iter(idea.contradicts(bug).then_some(bug)),
        };
        let mut diagnoses = vec![Diagnosis::without_input(bug, Method::Numeric)];
        remedy.explain(&mut diagnoses, |_| is_fixed);
        assert_eq!((diagnoses.len(), diagnoses[0].line), (1, Some(7)));
        diagnoses[0].bug
    };
    assert_eq!(name_after(Bug::Unknown, Idea::Variable, false), Bug::OneEdit);
    assert_eq!(name_after(Bug::Overflow, Idea::Modulus, false), Bug::Overflow);
    assert_eq!(name_after(Bug::Overflow, Idea::OffByOne, false), Bug::OneEdit);
    assert_eq!(name_after(Bug::Overflow, Idea::OffByOne, true), Bug::Overflow);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 25, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
    #[test]
    fn even_in_damaged_code_an_edit_lies_within_its_host(program in 0..5usize, at in 0..800usize, cut in 0..40usize, junk in "[é(){}\n;a =]{0,4}") {
        let (language, right) = PROGRAMS[program];
        let text = [&right[..at], &junk, &right[at + cut..]].concat();
        for edit in edits(language, &text) {
            prop_assert_ne!(edit.apply(&text, 0..text.len()), text.as_str());
            if let Some(host) = edit.host.as_ref().filter(|_| language != Language::Python) {
                prop_assert!(host.start <= edit.span.start && edit.span.end <= host.end, "{edit:?}");
            }
        }
    }
}
