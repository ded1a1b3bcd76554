//! Rosters, as the LMS exports them and as spreadsheets save them again.

use super::fixtures::*;
use crate::support::{Desk, by_id};

const CANVAS: &str = "\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (5500),Homework 1 (5501),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,10.00,(read only)
\"Doe, Jane\",4101,00123,jdoe,A,4,,80
\"Müller, José\",4102,00124,jmuller,B,3,,60
\"Student, Test\",4199,,abc,A,,,
";

fn canvas_desk() -> Desk {
    let desk = desk();
    desk.write("class/doejane_4101_901_kmp.sh", HALF);
    desk
}

#[test]
fn a_roster_reads_the_same_after_a_spreadsheet() {
    let desk = canvas_desk();
    let tabs = CANVAS.replace(',', "\t").replace("\t J", ", J").replace("\t Test", ", Test");
    let semicolons = tabs.replace('\t', ";").replace(".00", ",00").replace('"', "");
    let saved = [
        CANVAS.as_bytes().to_vec(),
        CANVAS.replace(' ', "\u{a0}").into_bytes(),
        format!("\u{feff}{}", CANVAS.replace('\n', "\r\n")).into_bytes(),
        format!("\u{feff}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&semicolons).0.into_owned(),
        format!("sep=;\nName;Algorithms, spring\n;;\n{semicolons};;;\n").into_bytes(),
        CANVAS.replace("4101", "4101.0").replace("00123", "\"=\"\"00123\"\"\"").into_bytes(),
    ];
    for bytes in saved {
        desk.write("roster.csv", &bytes);
        let report = grade(&desk, "class --roster roster.csv");
        assert_eq!(marks(&report), "doejane-4101=50 müllerjosé-4102=nothing-to-grade");
        assert_eq!(report["submissions"][1]["message"], "nothing was handed in");
        let expected = "\
Student,ID,SIS User ID,SIS Login ID,Section,Homework 1 (5501)
Points Possible,,,,,10
\"Doe, Jane\",4101,00123,jdoe,A,5
\"Müller, José\",4102,00124,jmuller,B,0
";
        assert_eq!(desk.read("results/canvas-import.csv"), expected);
    }
}

#[test]
fn the_column_can_be_chosen() {
    let desk = canvas_desk();
    desk.write("roster.csv", CANVAS);
    grade(&desk, "class --roster roster.csv --column quiz");
    let import = desk.read("results/canvas-import.csv");
    assert!(
        import
            .contains("Quiz (5500)\nPoints Possible,,,,,5\n\"Doe, Jane\",4101,00123,jdoe,A,2.5\n"),
        "{import}"
    );
    desk.run("grade class --roster roster.csv --column Essay").exits(2).says("Quiz, Homework 1");
}

#[test]
fn a_roster_that_cannot_be_trusted_stops_the_run() {
    let desk = canvas_desk();
    for (roster, complaint) in [
        (CANVAS.replace("410", "510").into_bytes(), "nobody in this roster"),
        (
            CANVAS.replace("4102", "1.23E+11").into_bytes(),
            "roster.csv:5: a spreadsheet has rounded",
        ),
        (CANVAS.replace("4102", "4101").into_bytes(), "another student's id, on line 4"),
        (
            CANVAS.replace("José\"", "José").replace("\"Student, Test\"", "T").into_bytes(),
            "never closed",
        ),
        (CANVAS.replace('"', "").into_bytes(), "`Jane` is not a student's number"),
        (CANVAS.replace("10.00", "ten").into_bytes(), "`ten`, is not a plain number"),
        (CANVAS.replace("10.00", "\"1,000\"").into_bytes(), "not a plain number"),
        (b"a,b\n1,2\n".to_vec(), "no row of headings"),
        (b"Name,ID\n".to_vec(), "lists no students"),
        (zip(&[("xl/workbook.xml", b"")]), "save it as CSV"),
    ] {
        desk.write("roster.csv", roster);
        desk.run("grade class --roster roster.csv").exits(2).says(complaint);
    }
    assert!(!desk.path("results/results.json").exists());
}

#[test]
fn limits_of_a_roster() {
    let desk = canvas_desk();
    desk.write("roster.csv", "title\n".repeat(29) + CANVAS);
    grade(&desk, "class --roster roster.csv");
    desk.write("roster.csv", "title\n".repeat(30) + CANVAS);
    desk.run("grade class --roster roster.csv").exits(2).says("no row of headings");
    // A workbook is turned away before it is parsed, which keeps this quick.
    for (length, complaint) in [(64 << 20, "workbook"), ((64 << 20) + 1, "limit of 64 MiB")] {
        desk.write("roster.csv", "PK\x03\x04");
        let file = std::fs::File::options().write(true).open(desk.path("roster.csv")).unwrap();
        file.set_len(length).unwrap();
        desk.run("grade class --roster roster.csv").exits(2).says(complaint);
    }
}

#[test]
fn git_clones_are_found_by_login_number_or_name() {
    let desk = desk();
    unpack(
        &desk,
        "class",
        &[("hw1-JDoe/kmp.sh", FULL), ("hw1-00124/kmp.sh", HALF), ("hw1-visitor/kmp.sh", NONE)],
    );
    desk.write(
        "class/roster.csv",
        "Name,ID,Username\nJane Doe,123,jdoe\nRichard Roe,124,rroe\nEdgar Poe,125,epoe\n",
    );
    let report = grade(&desk, "class --roster class/roster.csv");
    assert_eq!(marks(&report), "epoe=nothing-to-grade hw1-00124=50 hw1-JDoe=100 hw1-visitor=0");
    assert_eq!(by_id(&report, "submissions", "hw1-00124")["student"]["name"], "Richard Roe");
    assert_holds(&by_id(&report, "submissions", "hw1-visitor")["flags"], "not found in the roster");
    assert_holds(&report["warnings"], "1 student could not be found");

    unpack(&desk, "named", &[("jose_muller.sh", FULL)]);
    desk.write("canvas.csv", CANVAS);
    assert_eq!(
        marks(&grade(&desk, "named --roster canvas.csv")),
        "jdoe=nothing-to-grade jose_muller=100"
    );
    assert!(desk.read("results/canvas-import.csv").ends_with("4102,00124,jmuller,B,10\n"));
}

#[test]
fn blackboard_and_gradescope_rosters() {
    let desk = desk();
    desk.write("bb/HW1_jdoe_attempt_2026-03-01-14-22-32_kmp.sh", FULL);
    desk.write("bb.xls", "\"Last Name\"\t\"First Name\"\t\"Username\"\t\"Student ID\"\nDoe\tJane\tjdoe\t1\nDoe\tJane\tjdoe2\t2\n");
    assert_eq!(marks(&grade(&desk, "bb --roster bb.xls")), "jdoe=100 jdoe2=nothing-to-grade");

    let (first_entry, _) = super::downloads::GRADESCOPE.split_once("submission_13").unwrap();
    desk.write("gs/submission_metadata.yml", first_entry).write("gs/submission_11/kmp.sh", FULL);
    desk.write(
        "gs.csv",
        "First Name,Last Name,SID,Email\nJ,Doe,123,\nR,Roe,124,\nEdgar,Poe,125,epoe@example.edu\n",
    );
    assert_eq!(
        marks(&grade(&desk, "gs --roster gs.csv")),
        "edgar-poe-125=nothing-to-grade jane-doe-00123=100"
    );
    assert!(desk.read("results/grades.csv").contains("\njane-doe-00123,R Roe,graded,100,"));
}

#[test]
fn a_namesake_in_canvas_is_not_given_the_mark() {
    let desk = canvas_desk();
    desk.write("class/team1_4102_902_kmp.sh", FULL)
        .write("roster.csv", CANVAS.replace("4101", "4777"));
    let report = grade(&desk, "class --roster roster.csv");
    assert_eq!(marks(&report), "doejane-4101=50 doejane-4777=nothing-to-grade team1-4102=100");
    assert_holds(&report["submissions"][2]["flags"], "a group's");
}

#[test]
fn no_file_in_a_legacy_code_page_is_read_in_silence() {
    let desk = canvas_desk();
    let saved = |text: &str| encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    desk.write("testcases/assignment.toml", saved(&ASSIGNMENT.replace("Homework", "Поиск")))
        .write("testcases/more.toml", saved("[[case]]\nname = 'c'\nstdout = 'да'"))
        .write("testcases/ruff.toml", saved("# чужой"))
        .write("policy.toml", saved("# сроки"))
        .write("roster.csv", saved("Name,ID\nИванова Мария,4101\n"));
    let warnings = &grade(&desk, "class --roster roster.csv")["warnings"];
    for file in ["assignment.toml", "more.toml", "policy.toml", "roster.csv"] {
        assert_holds(warnings, &format!("{file} was read as"));
    }
    assert!(!warnings.to_string().contains("ruff"));
}
