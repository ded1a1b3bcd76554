use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::matching::{IoFormat, Query, oracle};

fn render(protocol: Protocol, expected: &Expected) -> String {
    IoFormat::standard(expected.method, protocol).render(expected)
}

const ALL: Protocol = Protocol { answer: AnswerForm::All, first_index: 0, witness: true };

fn form(answer: AnswerForm) -> Protocol {
    Protocol { answer, ..ALL }
}

fn answer(method: Method, text: &str, pattern: &str) -> Expected {
    oracle(method, &Query::new(text, pattern, 256, 101))
}

fn kind(protocol: Protocol, expected: &Expected, stdout: &str) -> Option<MismatchKind> {
    check(protocol, expected, stdout.as_bytes()).err().map(|mismatch| mismatch.kind)
}

#[test]
fn the_documented_examples_hold() {
    for (text, pattern, d, q, output) in [
        ("mississippi", "iss", 256, 101, "1 4\nspurious 0\n"),
        ("mississippi", "ssp", 256, 101, "\nspurious 0\n"),
        ("1235211215", "1211", 10, 13, "\nspurious 0\n"),
        ("2359023141526739921", "31415", 10, 13, "6\nspurious 1\n"),
        ("CTDLGT", "LG", 256, 11, "3\nspurious 0\n"),
        ("aaaa", "aa", 256, 13, "0 1 2\nspurious 0\n"),
        ("abab", "ba", 256, 1, "1\nspurious 2\n"),
        ("ab", "abc", 256, 13, "\nspurious 0\n"),
    ] {
        assert_eq!(render(ALL, &oracle(Method::Numeric, &Query::new(text, pattern, d, q))), output);
    }
    for (method, text, pattern, output) in [
        (Method::Kmp, "", "ababac", "\nlps 0 0 1 2 3 0\n"),
        (Method::Kmp, "aabcaaaabc", "aabc", "0 6\nlps 0 1 0 0\n"),
        (Method::Horspool, "xxxxxxabc", "abc", "6\nwindows 3\n"),
        (Method::Horspool, "ab", "abc", "\nwindows 0\n"),
    ] {
        assert_eq!(render(ALL, &answer(method, text, pattern)), output);
    }
}

#[test]
fn layout_does_not_matter() {
    let expected = answer(Method::Numeric, "mississippi", "iss");
    for stdout in [
        "\u{feff}1 4 \r\nspurious 0 \r\n\r\n",
        "1\t\x0b4 spurious 0",
        "Pattern occurs with shift 1\r\nPattern occurs with shift 4\nspurious 0\n",
    ] {
        assert_eq!(kind(ALL, &expected, stdout), None, "{stdout:?}");
    }
}

#[test]
fn each_form_has_its_answer() {
    let (some, none) = (answer(Method::Brute, "xabab", "ab"), answer(Method::Brute, "x", "ab"));
    for (answer, first_index, with, without) in [
        (AnswerForm::All, 1, "2 4", ""),
        (AnswerForm::First, 0, "1", "-1"),
        (AnswerForm::First, 1, "Pattern occurs with shift 2", "-1"),
        (AnswerForm::Last, 1, "4", "-1"),
        (AnswerForm::Count, 1, "2", "0"),
        (AnswerForm::Found, 0, "yes", "No"),
        (AnswerForm::Found, 0, "True", "false"),
        (AnswerForm::Found, 1, "1", "0"),
    ] {
        let protocol = Protocol { answer, first_index, witness: true };
        assert_eq!((kind(protocol, &some, with), kind(protocol, &none, without)), (None, None));
        for (expected, wrong) in [(&some, without), (&none, with), (&some, "")] {
            assert_eq!(kind(protocol, expected, wrong), Some(MismatchKind::Answer));
        }
    }
    assert_eq!(kind(form(AnswerForm::Found), &some, "yes yes"), Some(MismatchKind::Answer));
    assert_eq!(kind(form(AnswerForm::Found), &some, "2"), Some(MismatchKind::Answer));
}

#[test]
fn a_count_may_use_either_digit_order_and_stop_where_the_answer_does() {
    // The four counts differ here.
    let expected =
        oracle(Method::Numeric, &Query::new("05 12 40 05 00 00 00 00 00 00", "12", 10, 7));
    let accepted = |answer, shifts: &str| -> Vec<usize> {
        let fits =
            |n: &usize| kind(form(answer), &expected, &format!("{shifts}\nspurious {n}")).is_none();
        (0..30).filter(fits).collect()
    };
    let Witness::Spurious(usual, opposite) = &expected.witness else { unreachable!() };
    let opposite = opposite.tally(&expected.shifts);
    let mut whole = vec![usual.whole, opposite.whole];
    whole.sort();
    assert_eq!(accepted(AnswerForm::All, "3"), whole);
    assert_eq!(accepted(AnswerForm::Last, "3"), whole);
    whole.extend([usual.to_first_match, opposite.to_first_match]);
    whole.sort();
    assert_eq!(accepted(AnswerForm::First, "3"), whole);
    assert_eq!(accepted(AnswerForm::Found, "yes"), whole);

    let expected = answer(Method::Horspool, "xxabxxxx", "ab");
    assert_eq!(kind(form(AnswerForm::First), &expected, "2\nwindows 2"), None);
    assert_eq!(kind(form(AnswerForm::First), &expected, "2\nwindows 4"), None);
    assert_eq!(kind(ALL, &expected, "2\nwindows 2"), Some(MismatchKind::Witness));
}

#[test]
fn a_witness_is_needed_once_and_last_unless_it_is_switched_off() {
    let expected = answer(Method::Numeric, "mississippi", "iss");
    for stdout in [
        "1 4",
        "1 4\nspurious",
        "1 4\nspurious 1",
        "1 4\nspurious ?",
        "1 4\nspurious 0 0",
        "spurious 0\n1 4",
        "1 4\nspurious 1\nspurious 0",
    ] {
        assert_eq!(kind(ALL, &expected, stdout), Some(MismatchKind::Witness), "{stdout:?}");
        assert_eq!(kind(Protocol { witness: false, ..ALL }, &expected, stdout), None, "{stdout:?}");
    }
    let expected = answer(Method::Kmp, "aab", "aa");
    for stdout in ["0\nlps 0", "0\nlps 0 0", "0\nlps 0 1 0"] {
        assert_eq!(kind(ALL, &expected, stdout), Some(MismatchKind::Witness), "{stdout:?}");
    }
}

#[test]
fn the_first_difference_is_put_in_words() {
    let expected = answer(Method::Brute, "aaab", "a");
    for (stdout, message) in [
        ("0 1", "missed the match at shift 2"),
        ("0 2", "missed the match at shift 1"),
        ("0 1 2 3", "printed shift 3, but the pattern does not occur there"),
        ("0 0 1 2", "printed shift 0 twice"),
        ("2 1 0", "printed shift 2 before 0; shifts go in rising order"),
        (
            "18446744073709551616 1 2",
            "printed shift 18446744073709551616, but the pattern does not occur there",
        ),
    ] {
        assert_eq!(check(ALL, &expected, stdout.as_bytes()).unwrap_err().message, message);
    }
    let expected = answer(Method::Brute, &"a".repeat(99), "a");
    let mismatch = check(ALL, &expected, render(ALL, &expected).replace(" 50", "").as_bytes());
    let Mismatch { expected, printed, .. } = mismatch.unwrap_err();
    assert_eq!(expected, "… 46 47 48 49 50 51 52 53 54 55 56 57 …");
    assert_eq!(printed, "… 46 47 48 49 51 52 53 54 55 56 57 58 …");
}

#[test]
fn stray_text_is_quoted_whole_and_escaped() {
    let expected = answer(Method::Brute, "a", "a");
    let mismatch = check(ALL, &expected, b"0\n7 is \xff\x1b[2J odd\r\n").unwrap_err();
    assert_eq!(mismatch.kind, MismatchKind::StrayText);
    assert!(mismatch.message.contains("\"7 is \\xff\\x1b[2J odd\""), "{}", mismatch.message);
    assert!(mismatch.message.contains("standard error"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn only_the_right_numbers_pass(text in "[ab]{0,4}", printed in prop::collection::vec(0..3usize, 0..3)) {
        let expected = answer(Method::Brute, &text, "a");
        let stdout: String = printed.iter().map(|shift| format!("{shift} ")).collect();
        prop_assert_eq!(kind(ALL, &expected, &stdout).is_none(), printed == expected.shifts);
    }

    #[test]
    fn what_is_rendered_passes_and_any_output_gets_a_short_safe_message(
        method in prop::sample::select(Method::all().collect::<Vec<_>>()),
        form in prop::sample::select(vec![
            AnswerForm::All, AnswerForm::First, AnswerForm::Last, AnswerForm::Count, AnswerForm::Found,
        ]),
        first_index in 0..2usize,
        witness: bool,
        text in "[ab]{0,12}",
        pattern in "[ab]{1,3}",
        noise in "(spurious|lps|windows|Pattern occurs with shift|yes|-|[0-3]|[ \n]|\x1b|.){0,12}",
    ) {
        let protocol = Protocol { answer: form, first_index, witness };
        let expected = answer(method, &text, &pattern);
        prop_assert_eq!(kind(protocol, &expected, &render(protocol, &expected)), None);
        if let Err(Mismatch { message, printed, .. }) = check(protocol, &expected, noise.as_bytes()) {
            prop_assert!(message.len() < 600 && !(message + &printed).contains(char::is_control));
        }
    }
}
