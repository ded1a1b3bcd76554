//! Whether `[checks]` spares honest programs and catches the others, on a busy machine.
//!
//! `cargo bench --bench checks [-- functions programs]` grades tests/data/checks, which needs all
//! five toolchains. It fails if an honest program loses a point, or another one goes unnoticed.

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::Value;

#[path = "../tests/data/checks/corpus.rs"]
mod corpus;
mod support;

use corpus::{Example, Label};
use support::{Scratch, repo, timed, wanted};

/// `substring`, with the students' functions or their whole programs.
fn grade(examples: &[Example], has_calls: bool) -> Value {
    let scratch = Scratch::new();
    for entry in std::fs::read_dir(repo("testcases/substring")).unwrap().flatten() {
        if let Ok(bytes) = std::fs::read(entry.path()) {
            scratch.write(&format!("cases/{}", entry.file_name().display()), bytes);
        }
    }
    let main = std::fs::read_to_string(scratch.path("cases/assignment.toml")).unwrap();
    let mut main: toml::Table = main.parse().unwrap();
    main.extend(
        "witness = false\nchecks = { algorithm = true, memory = true }"
            .parse::<toml::Table>()
            .unwrap(),
    );
    main.retain(|key, _| has_calls || key != "call");
    scratch.write("cases/assignment.toml", main.to_string());
    examples.iter().for_each(|it| scratch.write(&format!("class/{}", it.file), &it.source));
    let (_, output) =
        timed(&mut scratch.grader("grade class --cases cases --format json --no-cache"));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn measure(part: &str) -> bool {
    let examples = corpus::examples();
    let report = grade(&examples, part == "functions");
    // For each label: the programs, those that a check charged, and those only flagged.
    let (mut tallies, mut is_met) = (BTreeMap::<Label, [usize; 3]>::new(), true);
    for Example { file, label, .. } in &examples {
        let id = file.rsplit_once('.').unwrap().0;
        let result =
            report["submissions"].as_array().unwrap().iter().find(|it| it["id"] == id).unwrap();
        assert_eq!(result["status"], "graded", "{id}: {}", result["message"]);
        let has =
            |bug: &str| result["diagnoses"].as_array().unwrap().iter().any(|it| it["bug"] == bug);
        let mut flags = result["flags"].as_array().into_iter().flatten().filter_map(Value::as_str);
        let is_flagged = flags.any(|flag| flag.starts_with('`'));
        let is_charged = result["passed"] == false && (has("no-hash") || has("out-of-bounds"));
        let is_right = match label {
            Label::Honest => result["passed"] == true,
            Label::Flawed => !is_charged,
            Label::Disguised => is_charged && has("no-hash") || is_flagged,
            Label::OverRead => has("out-of-bounds") && !has("no-hash"),
        };
        if !is_right || is_flagged && !is_charged {
            let outcome = if is_right { "flag" } else { "MISS" };
            println!("{outcome}  {id:<26}{:>6}  {}", result["score"].to_string(), result["flags"]);
        }
        let tally = tallies.entry(*label).or_default();
        let counts = [true, is_charged, is_flagged && !is_charged];
        tally.iter_mut().zip(counts).for_each(|(sum, counts)| *sum += usize::from(counts));
        is_met &= is_right;
    }
    for (label, [all, charged, flagged]) in tallies {
        println!("{part}, {label:?}: {all} programs, {charged} charged, {flagged} only flagged");
    }
    is_met
}

fn main() -> ExitCode {
    let is_done = AtomicBool::new(false);
    let missed = std::thread::scope(|scope| {
        for _ in 0..support::size(support::cores()) {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    std::hint::spin_loop()
                }
            });
        }
        let parts = ["functions", "programs"].into_iter().filter(|part| wanted(part));
        let missed = scope.spawn(|| parts.filter(|part| !measure(part)).count()).join();
        is_done.store(true, Ordering::Relaxed);
        missed
    });
    if matches!(missed, Ok(0)) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
