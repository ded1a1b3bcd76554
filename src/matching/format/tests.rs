use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::matching::{RETURNED, oracle};

fn template(source: &str) -> Template {
    Template::parse(source, Placeholder::INPUT).unwrap()
}

/// `keys` are those of `[io]`, as `key=value` parted by `|`.
fn format(answer: AnswerForm, keys: &str) -> IoFormat {
    let protocol = Protocol { answer, first_index: 0, witness: keys.contains("spurious=") };
    let mut wording = Wording::default();
    for key in keys.split('|').filter(|key| !key.is_empty()) {
        let (key, value) = key.split_once('=').unwrap_or((key, ""));
        let slots = [Placeholder::Shift, Placeholder::Shifts, Placeholder::Count];
        let sentence = Sentence::parse(value, if value.contains('{') { &slots } else { &[] }).ok();
        match key {
            "match" => wording.matched = sentence,
            "none" => wording.none = sentence,
            "yes" => wording.yes = sentence,
            "no" => wording.no = sentence,
            "spurious" => wording.spurious = sentence,
            "heading" => wording.heading = sentence,
            "other" => wording.other_headings.extend(sentence),
            _ => wording.other_output = OtherOutput::Ignore,
        }
    }
    IoFormat { wording, ..IoFormat::standard(Method::Numeric, protocol) }
}

/// `iss` is at 1 and 4 in `mississippi`, and `ssp` is nowhere.
fn judge(format: &IoFormat, pattern: &str, stdout: &str) -> Result<(), String> {
    let expected = oracle(Method::Numeric, &Query::new("mississippi", pattern, 256, 101));
    format.check(&expected, stdout.as_bytes()).map_err(|mismatch| mismatch.message)
}

#[test]
fn answers_are_read_among_prompts_and_banners() {
    use AnswerForm::{All, Count, First, Found};
    let index = "match=Pattern found at index {shift}|none=Pattern not found";
    let lenient = &format!("{index}|ignore");
    let parts = "heading=Rabin-Karp|other=Naive|ignore";
    for (answer, keys, pattern, stdout, is_right) in [
        (
            All,
            index,
            "iss",
            "Text: PATTERN  FOUND at index1\r\npattern found at index 4.\r\n",
            true,
        ),
        (All, index, "iss", "Pattern found at index 1 Pattern found at index 4", true),
        (All, index, "iss", "Pattern found at index 1, 4\n", true),
        (All, index, "iss", "Hello\nPattern found at index 1\nPattern found at index 4", false),
        (All, index, "iss", "1 4", false),
        (All, index, "ssp", "Enter patternPattern not found!", true),
        (All, index, "ssp", "", true),
        (
            All,
            lenient,
            "iss",
            "Lab 3\nPattern found at index 1\n7\nPattern found at index 4, 9 steps",
            true,
        ),
        (
            All,
            lenient,
            "iss",
            "Pattern found at index 1\nPattern found at index 4\nPattern not found",
            false,
        ),
        (All, lenient, "iss", "Pattern found at index 1\nPattern found at index 41", false),
        (All, lenient, "ssp", "Pattern found at index 2", false),
        (
            All,
            "ignore",
            "iss",
            "Homework 3\n1. Naive\nText (1-99): Pattern:1\n4\nComparisons: 9\n0.2 s",
            true,
        ),
        (All, "ignore", "iss", "Enter the text Enter the pattern 1 4\nDone in 3 ms", true),
        (All, "ignore", "iss", "Text length: 11\n1 4", true),
        (All, "ignore", "ssp", "Text: Pattern: \nTime: 0", true),
        (All, "ignore", "ssp", "Text: Pattern: 5", false),
        (All, "none=-1", "ssp", "-1\n", true),
        (All, "none=-1", "iss", "1 4 -1\n", false),
        (All, "match=[{shifts}]", "iss", "[1, 4]", true),
        (All, "match=[{shifts}]", "ssp", "[]", true),
        (All, "match=[{shifts}]", "iss", "[4, 1]", false),
        (All, "spurious=False hits: {count}", "iss", "1 4 false hits:0", true),
        (All, "spurious=False hits: {count}", "iss", "False hits: 0\n1 4", true),
        (All, "spurious=False hits: {count}", "iss", "1 4\nFalse hits: 2", false),
        (All, parts, "iss", "Naive and Rabin-Karp\nNaive: 1\nRabin-Karp: 1 4\nNaive\n9", true),
        (All, parts, "iss", "Naive:\n1 4\nRabin-Karp:\n1", false),
        (First, index, "ssp", "-1", true),
        (First, index, "ssp", "Pattern found at index -1", true),
        (First, index, "ssp", "", false),
        (First, "match=at {shift}", "ssp", "", true),
        (First, index, "iss", "Pattern found at index 1\nPattern found at index 4", false),
        (Count, "match={count} match|none=No matches", "iss", "Text: 2 matches", true),
        (Count, "match={count} match|none=No matches", "iss", "12 matches", false),
        (Count, "match={count} match|none=No matches", "ssp", "no matches", true),
        (Found, "yes=found|no=not found", "ssp", "Pattern NOT found", true),
        (Found, "yes=found|no=not found", "iss", "Pattern not found", false),
        (
            Found,
            "yes=YES|no=NO|ignore",
            "iss",
            "Note: text (no spaces)\nPatternYES\nnothing more",
            true,
        ),
        (Found, "yes=Найдено|no=Не найдено", "ssp", "НЕ НАЙДЕНО", true),
        (Found, "yes=YES|no=NO", "iss", "YES NO", false),
    ] {
        let outcome = judge(&format(answer, keys), pattern, stdout);
        assert_eq!(outcome.is_ok(), is_right, "{keys}: {stdout:?}: {outcome:?}");
    }
    let returned = format!("Pattern found at index 7\n{RETURNED}\n1 4\n");
    assert_eq!(judge(&format(All, index), "iss", &returned), Ok(()));
}

#[test]
fn messages_give_the_courses_words() {
    let format =
        format(AnswerForm::All, "match=Found at {shift}|spurious={count} false hits|ignore");
    let message = |stdout| judge(&format, "iss", stdout).unwrap_err();
    assert_eq!(message("index 1, index 4"), "found no answer: print \"Found at N\"");
    assert_eq!(message("Text: Pattern: "), "missed the match at shift 1");
    assert!(message("Found at 1 4").ends_with("the line \"N false hits\" is missing"));
}

#[test]
fn a_layout_refuses_what_it_cannot_carry() {
    let reading = |stdin| InputLayout { stdin: template(stdin), ..InputLayout::default() };
    let arguments = InputLayout { args: vec![template("{text}")], ..reading("{pattern}") };
    for (layout, text, fits) in [
        (reading("{text}\n{pattern}\n"), "a b", true),
        (reading("{text}\n{pattern}\n"), "", true),
        (reading("{text}\r\n{pattern}\r\n"), "a\nb", false),
        (reading("{pattern} {text}\n"), "a b", false),
        (reading("{text} {pattern}\n"), "", false),
        (reading("{text}#{pattern}\n"), "a#b", false),
        (reading("{pattern}\n{text}"), "a\nb", true),
        (arguments.clone(), "a\n b", true),
        (arguments.clone(), "a\0b", false),
        (arguments, &"a".repeat(LONGEST_ARGUMENT + 1), false),
    ] {
        let objection = layout.objection(&Query::new(text, "a", 2, 3));
        assert_eq!(objection.is_none(), fits, "{layout:?}: {objection:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_template_is_written_as_it_was_read(source in r"([a \n]|\{\{|\}\}|\{text\}|\{q\}){0,8}") {
        prop_assert_eq!(template(&source).to_string(), source);
    }

    #[test]
    fn only_the_right_answer_passes_in_any_wording(text in "[ab]{0,9}", other in "[ab]{0,9}") {
        use AnswerForm::{All, Count, First, Found, Last};
        for (answer, keys) in [
            (All, "match=at {shift}|none=nowhere"),
            (All, "match=[{shifts}]|ignore"),
            (All, "heading=Hashing|none=-1"),
            (First, "match={shift} is first"),
            (Last, "none=|ignore"),
            (Count, "match={count} times"),
            (Found, "yes=there|no=not there"),
        ] {
            let format = format(answer, keys);
            let [right, other] = [&text, &other].map(|it| oracle(Method::Numeric, &Query::new(it, "ab", 2, 3)));
            let same = format.protocol.numbers(&right.shifts).eq(format.protocol.numbers(&other.shifts));
            let outcome = format.check(&right, format.render(&other).as_bytes());
            prop_assert_eq!(outcome.is_ok(), same, "{}: {:?}", keys, outcome);
        }
    }
}
