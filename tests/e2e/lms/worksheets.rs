//! What Moodle's worksheet says of deadlines, drafts and teams.

use super::fixtures::*;
use crate::support::{Desk, by_id};

fn desk_with(folders: &[&str], worksheet: &str) -> Desk {
    let desk = desk();
    for folder in folders {
        desk.write(&format!("class/{folder}_assignsubmission_file/kmp.sh"), FULL);
    }
    desk.write("sheet.csv", worksheet).write("policy.toml", DEADLINE);
    desk
}

fn imported(desk: &Desk, students: &str) -> String {
    cells(desk, "moodle-worksheet.csv", students, "Grade")
}

#[test]
fn extensions_and_overrides_count_in_each_language() {
    for (headings, status, date, column) in [
        (
            "Identifier;Full name;Status;Due date;Grade;Maximum Grade;Last modified (submission)",
            "Submitted for grading - Extension granted until: ",
            "Monday, DAY March 2026, 11:59 PM",
            "Grade",
        ),
        (
            "ID;Vollständiger Name;Status;Fälligkeitsdatum;Bewertung;Bestwertung;Zuletzt geändert (Abgabe)",
            "Zur Bewertung abgegeben - Verlängertes Abgabeende bis: ",
            "Montag, DAY. März 2026, 23:59",
            "Bewertung",
        ),
        (
            "Identifiant;Nom complet;Statut;Date de remise;Note;Note maximale;Dernière modification (travail remis)",
            "Remis pour évaluation - Prolongation accordée jusqu’au ",
            "lundi DAY mars 2026, 23:59",
            "Note",
        ),
        (
            "Identificador;Nombre completo;Estado;Fecha de entrega;Calificación;Calificación máxima;Última modificación (entrega)",
            "Enviado para calificar - Prórroga concedida hasta: ",
            "lunes, DAY de marzo de 2026, 23:59",
            "Calificación",
        ),
    ] {
        let [d7, d8, d9] = ["7", "8", "9"].map(|day| date.replace("DAY", day));
        let (plain, _) = status.split_once(" - ").unwrap();
        let sheet = format!(
            "{headings}\nP 1;Ada;{status}{d9};{d7};;50;{d9}\nP 2;Bob;{plain};{d9};;50;{d9}\nP 3;Cy;{plain};{d7};;50;{d9}\n\
             P 4;Di;{status}{d8};{d9};;50;{d9}\nP 5;Ed;{plain};3/9/2026 23:59;;50;{d9}\nP 6;Flo;{plain};{d7};;50;{d7}\n"
        );
        let desk = desk_with(&["Ada_1", "Bob_2", "Cy_3", "Di_4", "Ed_5"], &sheet);
        let report = grade(&desk, "class --roster sheet.csv");
        assert_eq!(
            cells(&desk, "moodle-worksheet.csv", "Ada Bob Cy Di Ed Flo", column),
            "50 50 40 45 50 -",
            "{headings}"
        );
        assert_holds(&by_id(&report, "submissions", "ed-5")["flags"], "may be an extension");
    }
}

#[test]
fn a_zero_needs_a_row_that_shows_no_submission() {
    let sheet = "Identifier,Full name,Status,Grade,Maximum Grade,Grade can be changed\n\
                 P 1,Ada,Draft (not submitted),,50,Yes\nP 2,Bob,Submitted for grading,,50,Yes\n\
                 P 3,Cy,No submission,,50,Yes\nP 4,Di,Reopened,,50,Yes\nP 5,Ed,Submitted for grading,,50,No\n";
    let desk = desk_with(&["Ada_1", "Ed_5"], sheet);
    desk.write("policy.toml", "adjustment = [{ student = '2', points = 2, reason = 'bonus' }]");
    desk.run("grade class --roster sheet.csv")
        .exits(0)
        .says("ada-1: the worksheet shows a draft")
        .says("bob-2; di-4: the export")
        .says("locked")
        .says("cy-3: nothing was handed in")
        .never_says("bob-2: nothing");
    assert_eq!(imported(&desk, "Ada Bob Cy Di Ed"), "50 - 0 - -");
}

#[test]
fn a_scale_gets_feedback_and_no_marks() {
    let desk =
        desk_with(&["Ada_1"], "Identifier,Full name,Grade,Scale\nP 1,Ada,,\"Not yet\nPass\"\n");
    desk.run("grade class --roster sheet.csv --out-of 5").exits(0).says("on a scale");
    assert!(!desk.path("results/moodle-worksheet.csv").exists());
    assert!(desk.path("results/moodle-feedback.zip").exists());
}

const TEAMS: &str = "Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade\n\
                     P 1,Ada,ada@x.edu,Submitted,Red/Blue,,50\nP 2,Bob,bob@x.edu,Submitted,Red/Blue,,50\n\
                     P 3,Cy,cy@x.edu,Submitted,C++,,50\nP 4,Di,di@x.edu,No submission,C#,,50\n";

#[test]
fn a_teams_folder_goes_to_that_team_or_to_nobody() {
    let marks = |folders: &[&str], sheet: &str| {
        let desk = desk_with(folders, sheet);
        grade(&desk, "class --roster sheet.csv");
        imported(&desk, "Ada Bob Cy Di")
    };
    assert_eq!(marks(&["RedBlue_4", "C++_1"], TEAMS), "50 50 50 0");
    assert_eq!(marks(&["Renamed_4", "C++_1"], TEAMS), "- - 50 -");
    assert_eq!(marks(&["RedBlue_4", "C++_1"], &TEAMS.replace("C#", "RedBlue")), "- - 50 -");
    assert_eq!(marks(&["RedBlue_9", "C++_1"], &TEAMS.replace("C#", "C++")), "50 50 50 -");
    assert_eq!(marks(&["RedBlue_4", "Cy_3"], &TEAMS.replace("Group", "Other")), "- - 50 -");
    // Older versions have a folder for each member.
    assert_eq!(marks(&["RedBlue-Ada_1", "RedBlue-Bob_2", "C++-Cy_3"], TEAMS), "50 50 50 0");
}

#[test]
fn an_adjustment_moves_one_member_and_only_they_read_why() {
    let desk = desk_with(&["RedBlue_7"], TEAMS);
    desk.write(
        "policy.toml",
        "adjustment = [{ student = 'ada@x.edu', points = -40, reason = 'missed the talk' }]",
    );
    desk.run("grade class --roster sheet.csv").exits(0).says("Ada in redblue-7 (30)");
    assert_eq!(imported(&desk, "Ada Bob"), "30 50");
    assert_eq!(cells(&desk, "grades.csv", "Ada Bob", "score"), "60 100");
    let zip = unzip(std::fs::read(desk.path("results/moodle-feedback.zip")).unwrap());
    let told = zip.iter().filter(|(_, text)| text.contains("missed the talk"));
    assert_eq!(told.map(|(name, _)| &name[..5]).collect::<Vec<_>>(), ["Ada_1"]);
    assert!(!desk.read("results/feedback/redblue-7.txt").contains("missed"));
    assert!(desk.read("results/feedback/redblue-7+1.txt").contains("Final mark: 60"));

    desk.write(
        "policy.toml",
        "adjustment = [{ student = 'redblue-7', points = -40, reason = 'all' }]",
    );
    grade(&desk, "class --roster sheet.csv");
    assert_eq!(imported(&desk, "Ada Bob"), "30 30");
}
