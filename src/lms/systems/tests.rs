use jiff::civil::date;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::blackboard::{self, BlackboardName};
use super::brightspace::{self, BrightspaceName};
use super::canvas::{self, CanvasName, without_copy_number};
use super::moodle::{self, MoodleName};
use crate::lms::times::written_time;

#[test]
fn canvas_names() {
    let read = |text| canvas::parse(text).map(|name| (name.name, name.late, name.user, name.file));
    let jane = Some("doejane");
    for (text, expected) in [
        ("doejane_LATE_4101_98765_kmp-1.py", (jane, true, "4101", Some((98765, "kmp-1.py")))),
        ("doejane_late_4101_98765_k.py", (jane, true, "4101", Some((98765, "k.py")))),
        ("doejane_4101_98765_2026_1_k.py", (jane, false, "4101", Some((98765, "2026_1_k.py")))),
        ("doejane_4101_98765_LATE_1_2_k", (jane, false, "4101", Some((98765, "LATE_1_2_k")))),
        ("anon__98_4101_k.py", (Some("anon_"), false, "98", Some((4101, "k.py")))),
        ("doejane_7_9_k.py", (jane, false, "7", Some((9, "k.py")))),
        ("team_1_4101_98765_k.py", (Some("team_1"), false, "4101", Some((98765, "k.py")))),
        ("late_4101_98765_k.py", (Some("late"), false, "4101", Some((98765, "k.py")))),
        ("LATE_anon_aB3x9_98765_k.py", (None, true, "aB3x9", Some((98765, "k.py")))),
        ("doejane_LATE_4101_text.html", (jane, true, "4101", None)),
    ] {
        assert_eq!(read(text), Some(expected), "{text}");
    }
    for text in ["", "_", "ada.py", "ada_1.py", "ada_1_2_", "hw_2026_03_ada.py", "a b_1_2_c.py"] {
        assert_eq!(read(text), None, "{text}");
    }
}

#[test]
fn copy_numbers() {
    for (text, expected) in [
        ("Main-1.java", Some("Main.java")),
        ("a-12.tar.gz", Some("a.tar.gz")),
        ("a-123e4567-e89b-12d3-a456-426614174000.py", Some("a.py")),
        ("Makefile-2", Some("Makefile")),
        ("hw-2026.py", None),
        ("rabin-karp.py", None),
        ("-1.py", None),
    ] {
        assert_eq!(without_copy_number(text).as_deref(), expected, "{text}");
    }
}

#[test]
fn noon_midnight_and_unpadded_hours() {
    for (text, hour, minute) in [
        ("Mar 1, 2026 1222 AM", 0, 22),
        ("Mar 1, 2026 1222 PM", 12, 22),
        ("Mar 1, 2026 222 PM", 14, 22),
        ("March 1, 2026 0222\u{202f}a.m.", 2, 22),
        ("Sunday, 1 March 2026, 10:05 PM", 22, 5),
        ("1 March, 2026 2205", 22, 5),
    ] {
        assert_eq!(written_time(text), Some(date(2026, 3, 1).at(hour, minute, 0, 0)), "{text}");
    }
    for text in ["Feb 30, 2026 222 PM", "Mar 1, 2026 1322 PM", "3/1/2026 10:05", "-"] {
        assert_eq!(written_time(text), None, "{text}");
    }
}

fn text_of(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(pieces), 1..6).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn whatever_the_student_called_the_file_comes_back(
        name in text_of(&["doe", "é", "王"]),
        file in text_of(&["a", "_", "12", "345", " - ", "LATE", "é", ".py", "_attempt_", "_assignsubmission_"]),
    ) {
        let text = format!("{name}_4101_98765_{file}");
        let expected = CanvasName { name: Some(&name), late: false, user: "4101", file: Some((98765, &file)) };
        prop_assert_eq!(canvas::parse(&text), Some(expected));

        let text = format!("{name}_7301_assignsubmission_file_{file}");
        let expected = MoodleName { name: &name, participant: Some("7301"), plugin: "file", file: &file };
        prop_assert_eq!(moodle::parse(&text), Some(expected));

        let time = date(2026, 3, 1).at(22, 22, 0, 0);
        let text = format!("{name}_attempt_2026-03-01-22-22-00_{file}");
        prop_assert_eq!(blackboard::parse(&text), Some(BlackboardName { head: &name, word: "attempt", time, file: Some(&file) }));

        let name = format!("{name} - Smith");
        let text = format!("12-34 - {name} - Mar 1, 2026 1022 PM - {file}");
        let expected = BrightspaceName { numbers: ["12", "34"], name: &name, time, file: &file };
        prop_assert_eq!(brightspace::parse(&text), Some(expected));
    }
}
