//! The files that go back to the LMS.

use std::fs;

use super::fixtures::*;

#[test]
fn a_grader_error_is_left_out_and_never_a_zero() {
    let desk = desk();
    desk.write(
        "class.zip",
        damaged_zip(&[("doejane_4101_901_kmp.sh", HALF), ("roerichard_4102_902_kmp.sh", NONE)]),
    );
    desk.run("grade class.zip").exits(3);
    assert!(
        desk.read("results/grades.csv")
            .contains("\nroerichard-4102,roerichard,grader-error,,100,,")
    );
    let expected = "Student,ID,SIS User ID,SIS Login ID,Section,Homework 1\nPoints Possible,,,,,100\ndoejane,4101,,,,50\n";
    assert_eq!(desk.read("results/canvas-import.csv"), expected);
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let desk = desk();
    for name in ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "a;=1", "b\n=1", "é"] {
        desk.write(&format!("class/{name}/kmp.sh"), FULL);
    }
    grade(&desk, "class");
    let sheet = desk.read("results/grades.csv");
    let ids: Vec<&str> = sheet.lines().map(|line| line.split(',').next().unwrap()).collect();
    assert_eq!(
        ids,
        ["\u{feff}id", "' =1", "'+1", "'-1", "'=1+1", "'@SUM(A1)", "a;'=1", "b\\n=1", "é"]
    );
}

#[test]
fn moodles_worksheet_comes_back_filled_in_with_the_feedback_zip() {
    let desk = desk();
    let headings = "Identifier,Full name,Status,Grade,Maximum grade,Last modified (submission),Last modified (grade),Feedback comments";
    let worksheet = |[jane, richard]: [&str; 2]| {
        format!(
            "{headings}\n\
             Participant 7301,Jane Doe,Submitted,{jane},20.00,\"Sunday, 1 March 2026, 10:22 PM\",-,\"two\nlines\"\n\
             Participant 7302,Richard_Roe,No submission,{richard},20.00,-,-,\n"
        )
    };
    desk.write(
        "sheet.csv",
        format!(
            "\u{feff}{}Participant 7303,Edgar Poe,Submitted,7,20.00,-,-,\n",
            worksheet(["", ""])
        ),
    );
    let class: Members = &[
        ("Jane Doe_7301_assignsubmission_file/kmp.sh", HALF),
        ("Edgar Poe_7303_assignsubmission_file/kmp.sh", NONE),
    ];
    desk.write("class.zip", damaged_zip(class));
    desk.run("grade class.zip --roster sheet.csv").exits(3);
    assert_eq!(desk.read("results/moodle-worksheet.csv"), worksheet(["10", "0"]));
    let results = desk.read_json("results/results.json");
    assert_eq!(results["submissions"][1]["student"]["submitted"], "2026-03-01T22:22:00");

    let feedback = unzip(fs::read(desk.path("results/moodle-feedback.zip")).unwrap());
    let names: Vec<&str> = feedback.iter().map(|(name, _)| &**name).collect();
    let expected = [
        "Jane Doe_7301_assignsubmission_file_/feedback.txt",
        "Richard Roe_7302_assignsubmission_file_/feedback.txt",
    ];
    assert_eq!(names, expected);
    assert_eq!(feedback[0].1, desk.read("results/feedback/jane-doe-7301.txt"));
}

#[test]
fn moodle_without_a_worksheet_gets_the_columns_that_import_needs() {
    let desk = desk();
    desk.write("class/=Jane_7301_assignsubmission_file_kmp.sh", HALF);
    assert_holds(&grade(&desk, "class")["warnings"], "--roster");
    let expected = "Identifier,Full name,Grade,Maximum Grade,Last modified (grade)\nParticipant 7301,'=Jane,50,100,\n";
    assert_eq!(desk.read("results/moodle-worksheet.csv"), expected);
}

#[test]
fn a_moodle_teams_mark_goes_to_its_members_and_not_to_its_number() {
    let desk = desk();
    desk.write("class/Team A_3_assignsubmission_file/kmp.sh", FULL);
    let sheet = |[a, b]: [&str; 2]| {
        format!(
            "Identifier,Full name,Group,Grade\nParticipant 3,Cy,Team B,{b}\nParticipant 1,Ada,Team A,{a}\nParticipant 2,Bob,Team A,{a}\n"
        )
    };
    desk.write("sheet.csv", sheet(["", ""]));
    assert_eq!(
        marks(&grade(&desk, "class --roster sheet.csv --out-of 100")),
        "cy-3=nothing-to-grade team-a-3=100"
    );
    assert_eq!(desk.read("results/moodle-worksheet.csv"), sheet(["100", "0"]));
}

#[test]
fn brightspace_marks_go_only_to_students_who_are_told_apart() {
    let desk = desk();
    unpack(
        &desk,
        "class",
        &[
            ("11-9 - Roe, Richard - Mar 1, 2026 922 PM - kmp.sh", HALF),
            ("12-9 - Jane Doe - Mar 1, 2026 922 PM - kmp.sh", FULL),
            ("13-9 - abyron Ada Byron - Mar 1, 2026 922 PM - kmp.sh", FULL),
        ],
    );
    assert_holds(&grade(&desk, "class")["warnings"], "--roster");
    desk.write("roster.csv", "\
OrgDefinedId,Username,Last Name,First Name,Homework 1 Points Grade <Numeric MaxPoints:40 Weight:10>,End-of-Line Indicator
#00121,#rroe,Roe,Richard,,#
#00122,#jdoe,Doe,Jane,,#
#00123,#jdoe2,Doe,Jane,,#
#00011,#epoe,Poe,Edgar,,#
#00125,#abyron,Byron,Ada,,#
");
    let report = grade(&desk, "class --roster roster.csv");
    assert_holds(
        &report["warnings"],
        "jane-doe-00123 of the roster cannot be told from a namesake",
    );
    let expected = "\
OrgDefinedId,Username,Homework 1 Points Grade,End-of-Line Indicator
#00125,#abyron,40,#
#00011,#epoe,0,#
#00121,#rroe,20,#
";
    assert_eq!(desk.read("results/brightspace-import.csv"), expected);
}

#[test]
fn an_absent_students_excusal_or_earlier_mark_is_not_replaced_by_zero() {
    let desk = desk();
    desk.write("class/ada_1_901_kmp.sh", HALF);
    let sheet = |rows: &str| {
        format!(
            "Student,ID,SIS User ID,SIS Login ID,Section,Homework 1 (7)\nPoints Possible,,,,,100\n{rows}"
        )
    };
    desk.write(
        "roster.csv",
        sheet("Ada,1,,,,9\nBob,2,,,,EX\nCy,3,,,,\"18,00\"\nDi,4,,,,0.00\nEd,5,,,,\n"),
    );
    desk.run("grade class --roster roster.csv").exits(0).says("the gradebook holds `EX`");
    assert_eq!(
        desk.read("results/canvas-import.csv"),
        sheet("Ada,1,,,,50\nDi,4,,,,0\nEd,5,,,,0\n")
    );

    desk.write(
        "policy.toml",
        "[[adjustment]]\nstudent = 'cy-3'\npoints = 20\nreason = 'on paper'\n",
    );
    grade(&desk, "class --roster roster.csv");
    assert!(desk.read("results/canvas-import.csv").contains("\nCy,3,,,,20\n"));

    desk.write("moodle/Cy_3_assignsubmission_file/kmp.sh", FULL);
    desk.write("sheet.csv", "Identifier,Full name,Grade,Last modified (submission)\nParticipant 3,Cy,,3/8/2026 0:30\nParticipant 4,Di,17.00,-\n");
    desk.run("grade moodle --roster sheet.csv --out-of 20").exits(0).says("`3/8/2026 0:30`");
    assert!(!desk.read("results/moodle-worksheet.csv").contains("Di"));
}

#[test]
fn nobody_is_imported_as_absent_while_a_submission_may_be_theirs() {
    let desk = desk();
    desk.write("class/11-9 - Bill Nick - Mar 1, 2026 922 PM - kmp.sh", FULL);
    desk.write("class/12-9 - Jane Doe - Mar 1, 2026 922 PM - kmp.sh", HALF);
    let roster = "OrgDefinedId,Username,Last Name,First Name,End-of-Line Indicator\n#7,#wn,Nick,William,#\n#8,#jd,Doe,Jane,#\n";
    let imported = |roster: String| {
        desk.write("roster.csv", roster);
        grade(&desk, "class --roster roster.csv");
        desk.read("results/brightspace-import.csv").split_once('\n').unwrap().1.to_owned()
    };
    assert_eq!(imported(roster.to_owned()), "#8,#jd,50,#\n");
    assert_eq!(imported(roster.replace("William", "Bill")), "#7,#wn,100,#\n#8,#jd,50,#\n");
}
