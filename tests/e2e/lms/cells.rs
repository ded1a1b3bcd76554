//! A cell is written only when it is known whose it is, which column it is in, and what it is out of.

use super::fixtures::*;
use crate::support::{Desk, Said, by_id};

const CANVAS: &str = "canvas-import.csv";

fn run(desk: &Desk, roster: &str, options: &str) -> Said {
    desk.write("roster.csv", roster).run(&format!("grade class --roster roster.csv {options}"))
}

/// Ada Byron's half marks, in a plain class, which may go to any LMS.
fn ada() -> Desk {
    let desk = desk();
    desk.write("class/ada.sh", HALF);
    desk
}

#[test]
fn a_column_is_taken_by_its_title_and_loosely_only_if_it_is_the_only_one() {
    let desk = ada();
    let roster = |a, b| {
        format!("Student,ID,SIS Login ID,{a} (1),{b} (2)\nPoints Possible,,,10,20\nAda,7,ada,,\n")
    };
    run(&desk, &roster("Lab 1.1", "Lab 11"), "--column 'Lab 11'").exits(0);
    assert_eq!(cells(&desk, CANVAS, "ada", "Lab 11 (2)"), "10");
    run(&desk, &roster("Lab 1.1", "Quiz"), "--column 'Lab 11'").exits(2).says("no column");
    run(&desk, &roster("homework-1", "Homework 1"), "").exits(0).never_says("was taken");
    assert_eq!(cells(&desk, CANVAS, "ada", "Homework 1 (2)"), "10");
    run(&desk, &roster("Homework1", "Quiz"), "").exits(0).says("`Homework1` was taken");
    let twins = roster("Homework 1", "Homework 1");
    run(&desk, &twins, "").exits(0).says("more than one column");
    assert!(!desk.path("results/canvas-import.csv").exists());
    run(&desk, &twins, "--column 'Homework 1 (1)'").exits(0);
    assert_eq!(cells(&desk, CANVAS, "ada", "Homework 1 (1)"), "5");
}

#[test]
fn every_shape_of_export_is_scaled() {
    let desk = ada();
    for (file, roster) in [
        (
            CANVAS,
            "LastName,FirstName,ID,SIS Login ID,Section,Homework 1 (5)\nPoints Possible,,,,,50\nByron,Ada,7,ada,A,\n",
        ),
        (CANVAS, "Student,ID,Homework 1 (5)\nPoints Possible,,50\nada,7,\n"),
        (
            "brightspace-import.csv",
            "Username,Homework 1 Points Grade <Numeric MaxPoints:50>\n#ada,\n",
        ),
        ("blackboard-import.csv", "Username\tHomework 1 [Total Pts: 50] |5\nada\t\n"),
        (
            "blackboard-import.csv",
            "Efternavn;Fornavn;Brugernavn;Homework 1 [Point i alt: 50,00 Score] |5\nByron;Ada;ada;\n",
        ),
    ] {
        run(&desk, roster, "").exits(0).says("scaled to the gradebook's 50");
        assert_eq!(cells(&desk, file, "ada", "Homework 1"), "25", "{roster}");
    }
    assert!(
        desk.read("results/blackboard-import.csv")
            .starts_with("\"Brugernavn\",\"Homework 1 [Point i alt: 50,00 Score] |5\",")
    );
}

#[test]
fn without_a_maximum_no_mark_is_written_until_it_is_given() {
    let desk = ada();
    for (file, column, roster) in [
        (CANVAS, "Homework 1", "Student,ID,SIS Login ID,Homework 1 (5)\nAda,7,ada,\n"),
        (
            "brightspace-import.csv",
            "Homework 1 Points",
            "OrgDefinedId,Username,Homework 1 Scheme Symbol\n#7,#ada,\n",
        ),
        ("blackboard-import.csv", "Homework 1", "Username,Homework 1 |5\nada,\n"),
        ("moodle-worksheet.csv", "Grade", "Identifier,Full name,Grade\nParticipant 7,ada,\n"),
    ] {
        run(&desk, roster, "").exits(0).says("--out-of");
        assert!(!desk.path(&format!("results/{file}")).exists(), "{file}");
        run(&desk, roster, "--out-of 8").exits(0);
        assert_eq!(cells(&desk, file, "ada", column), "4");
    }
    let percent = "Username,Homework 1 [Total Pts: 50 Percentage] |5\nada,\n";
    run(&desk, percent, "").exits(0).says("No blackboard-import.csv");
    run(&desk, &percent.replace("Percentage", "Score"), "--out-of 8")
        .exits(2)
        .says("another maximum");
    run(&desk, percent, "--out-of 0").exits(2).says("above 0");
}

const EXPORT: &str = "Student,ID,Section,Homework 1 (5)\nPoints Possible,,,50\n\
                      \"Byron, Ada\",101,A,40\n\"Roe, Bob\",102,A,EX\n\"Poe, Cy\",103,A,\n";

#[test]
fn the_preview_says_what_the_import_will_do() {
    let desk = desk();
    unpack(&desk, "class", &[("byronada_101_901_kmp.sh", HALF), ("roebob_102_902_kmp.sh", FULL)]);
    let said = run(&desk, EXPORT, "").exits(0);
    let (_, preview) = said.stdout.split_once("What canvas-import.csv will do:\n").unwrap();
    assert_eq!(
        preview.split_whitespace().collect::<Vec<_>>().join(" "),
        "Column Homework 1 (5) Scale marks out of 100 are scaled to the gradebook's 50 \
         Sets 2 marks, with 1 zero for nothing handed in \
         Changes byronada-101 (40 to 25): replaces 1 mark that the gradebook holds \
         Left out roebob-102: the gradebook holds `EX` or another excusal, which stays; to give \
         the mark, lift it and export again Feedback canvas-feedback.zip has 1 file"
    );
    assert_eq!(cells(&desk, CANVAS, "101 102 103", "Homework 1"), "25 - 0");
    let page = desk.read("results/report.html");
    assert!(page.find("byronada-101 (40 to 25)").unwrap() < page.find("Marks and speed").unwrap());
}

#[test]
fn no_cell_replaces_a_canvas_groups_mark() {
    let desk = desk();
    desk.write("class/herons_101_901_kmp.sh", FULL);
    for (student, expected) in [("103", "50 -"), ("101", "- -"), ("herons-101", "45 -")] {
        desk.write(
            "policy.toml",
            format!("adjustment = [{{ student = '{student}', points = -10, reason = 'x' }}]"),
        );
        run(&desk, EXPORT, "").exits(0);
        assert_eq!(cells(&desk, CANVAS, "101 103", "Homework 1"), expected);
    }
    desk.write("policy.toml", format!("{DEADLINE}extension = [{{ student = '103', days = 1 }}]"));
    run(&desk, EXPORT, "").exits(0).says("poecy-103 has an extension");
}

#[test]
fn a_download_that_seems_partial_gives_no_zeros() {
    let desk = desk();
    unpack(&desk, "class", &[("byronada_101_901_kmp.sh", HALF), ("roebob_102_902_kmp.sh", FULL)]);
    let with = |count, section| {
        (0..count).fold(EXPORT.to_owned(), |rows, n| rows + &format!("S{n},20{n},{section},\n"))
    };
    for (roster, expected) in
        [(with(2, "B"), "0 0"), (with(3, "B"), "0 -"), (with(8, "A"), "0 0"), (with(9, "A"), "- -")]
    {
        run(&desk, &roster, "").exits(0);
        assert_eq!(cells(&desk, CANVAS, "103 200", "Homework 1"), expected);
    }
    desk.write("class/from-email.sh", "");
    run(&desk, EXPORT, "").exits(0);
    assert_eq!(cells(&desk, CANVAS, "103", "Homework 1"), "-");
}

#[test]
fn brightspace_names_with_numbers_and_uploads_in_parts() {
    let desk = desk();
    unpack(
        &desk,
        "class",
        &[
            ("11-9 - 0071 Jane Doe - Mar 1, 2026 922 PM/words.py", NONE),
            ("11-9 - 0071 Jane Doe - Mar 1, 2026 923 PM/kmp.sh", HALF),
            ("12-9 - Jane Doe (72) - 1. März 2026 2122/kmp.sh", FULL),
        ],
    );
    let column = "Homework 1 Points Grade <Numeric MaxPoints:10>";
    let roster =
        format!("OrgDefinedId,Last Name,First Name,{column}\n71,Doe,Jane,\n72,Doe,Jane,\n");
    run(&desk, &format!("{roster}Total,,,0\n"), "")
        .exits(0)
        .says("lacks words.py")
        .never_says("total");
    assert_eq!(cells(&desk, "brightspace-import.csv", "71 72", "Homework 1"), "5 10");
    run(&desk, &format!("OrgDefinedId,{column}\n11,\n12,\n"), "")
        .exits(2)
        .says("first and last names");
}

#[test]
fn blackboards_receipts_are_read_in_any_language() {
    let desk = desk();
    let receipt = |user, comment, file| {
        format!("Navn: X ({user})\nKommentarer:\n{comment}\nFiler:\n\tOprindeligt filnavn: kmp.sh\n\tFilnavn: {file}\n\n").into_bytes()
    };
    unpack(
        &desk,
        "class",
        &[
            ("HW_ada_forsøg_2026-03-01-14-22-32.txt", &receipt("ada", "", "f83a.sh")),
            ("f83a.sh", FULL),
            (
                "HW_bob_forsøg_2026-03-01-14-22-32.txt",
                &receipt("bob", "\ta: kmp.sh\n\tb: f83a.sh", "gone.sh"),
            ),
        ],
    );
    let report = desk.run("grade class --format json").exits(3).json();
    assert_eq!(marks(&report), "ada=100 bob=grader-error");
    assert_eq!(by_id(&report, "submissions", "ada")["student"]["name"], "X");

    unpack(
        &desk,
        "plain",
        &[("hw_ada_2026-03-01-14-22-32_k.sh", FULL), ("hw_bob_2026-03-01-14-22-33_k.sh", FULL)],
    );
    assert!(grade(&desk, "plain")["lms"].is_null());
}
