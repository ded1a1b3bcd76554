//! Feedback, in the form that each LMS hands to the student.

use std::fs::{self, File};
use std::io::Read;

use super::fixtures::*;

#[test]
fn canvas_feedback_opens_as_the_file_whose_name_it_bears() {
    let desk = desk();
    unpack(
        &desk,
        "class",
        &[
            ("ada_LATE_101_901_kmp-1.sh", HALF),
            ("ada_LATE_101_902_notes.pdf", b"%PDF"),
            ("team_1_102_903_work.zip", &zip(&[("kmp.sh", FULL)])),
            ("anon_aB3x9_904_work.tar.gz", &tar_gz(&[("kmp.sh", NONE)])),
        ],
    );
    grade(&desk, "class");
    let mut zip =
        zip::ZipArchive::new(File::open(desk.path("results/canvas-feedback.zip")).unwrap())
            .unwrap();
    assert_eq!(zip.len(), 3);
    let mut read = |name| {
        let mut bytes = Vec::new();
        zip.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
        bytes
    };
    let script = String::from_utf8(read("ada_101_901_kmp-1.sh")).unwrap();
    assert!(
        script.lines().all(|line| line.starts_with('#')) && script.contains("50 of 100 points"),
        "{script}"
    );
    assert!(unzip(read("team1_102_903_work.zip"))[0].1.contains("Passed: 100 of 100"));
    let packed = read("anon_aB3x9_904_work.tar.gz");
    let mut tar = tar::Archive::new(flate2::read::GzDecoder::new(&packed[..]));
    let text = std::io::read_to_string(tar.entries().unwrap().next().unwrap().unwrap()).unwrap();
    assert!(text.contains("Failed: 0 of 100"), "{text}");
}

#[test]
fn brightspace_feedback_reaches_namesakes_and_holds_nothing_hidden() {
    let desk = desk();
    desk.write(
        "testcases/more.toml",
        "[[case]]\nname = 'c'\nargs = ['SECRET']\nstdout = 'SECRET!'\nhidden = true",
    );
    unpack(
        &desk,
        "class",
        &[
            ("11-9 - Jane Doe - Mar 1, 2026 922 PM - kmp.sh", FULL),
            ("12-9 - Jane Doe - Mar 1, 2026 923 PM/kmp.sh", HALF),
        ],
    );
    desk.write("roster.csv", "OrgDefinedId,Last Name,First Name\n1,Doe,Jane\n2,Doe,Jane\n");
    grade(&desk, "class --roster roster.csv");
    let files = unzip(fs::read(desk.path("results/brightspace-feedback.zip")).unwrap());
    let expected = [(11, 922), (12, 923)].map(|(user, time)| {
        let name = format!("{user}-9 - Jane Doe - Mar 1, 2026 {time} PM/feedback.txt");
        (name, desk.read(&format!("results/feedback/jane-doe-{user}.txt")))
    });
    assert_eq!(files, expected);
    assert!(files.iter().all(|(_, text)| !text.contains("SECRET")));
}

#[test]
fn blackboard_feedback_is_text_beside_the_mark() {
    let desk = desk();
    desk.write("class/HW_007_attempt_2026-03-01-14-22-32_kmp.sh", "#!/bin/sh\necho '<b>=1;=2'\n");
    desk.run("grade class").exits(0).says("No blackboard-import.csv");
    desk.write("roster.csv", "Username,Homework 1 [Total Pts: 50 Score] |9\n7,Needs Grading\n");
    grade(&desk, "class --roster roster.csv");
    let feedback = cells(&desk, "blackboard-import.csv", "007", "Feedback to Learner");
    assert!(
        feedback.contains("&#60;b&#62;&#61;1;&#61;2")
            && feedback.contains("<br>Failed: 0 of 100 points<br>")
            && feedback.ends_with("</pre>"),
        "{feedback}"
    );
}
