//! How often a program with one bug gets that bug's name.
//!
//! `cargo bench --bench diagnosis [-- BATCH...]` grades the corpus in tests/data/diagnosis, which
//! needs all five toolchains. It fails if a batch is under the target, or a correct program is
//! given a diagnosis.

use std::process::{Command, ExitCode};

use serde_json::Value;

#[path = "../tests/data/diagnosis/corpus.rs"]
mod corpus;

const BATCHES: [&str; 2] = ["tuning", "held-out"];
const TARGET: f64 = 0.9;
const SMALL: usize = 12;

#[derive(Default)]
struct Tally {
    faulty: usize,
    right: usize,
    misnamed: usize,
    correct: usize,
    accused: usize,
    examples: usize,
    small: usize,
}

fn grade(suite: Option<&str>, programs: &[&corpus::Program]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    corpus::lay_out(folder.path(), suite, programs);
    let mut grader = Command::new(env!("CARGO_BIN_EXE_matchgrade"));
    grader.args([
        "grade",
        "class",
        "--cases",
        "cases",
        "--format",
        "json",
        "--no-cache",
        "--no-repair",
        "--allow-unconfined",
    ]);
    let output = grader.current_dir(folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

impl Tally {
    fn add(&mut self, program: &corpus::Program, result: &Value) {
        assert_eq!(result["status"], "graded", "{}: {}", program.id, result["message"]);
        let diagnoses = result["diagnoses"].as_array().unwrap();
        let names: Vec<&str> = diagnoses.iter().filter_map(|found| found["bug"].as_str()).collect();
        let example = diagnoses
            .first()
            .map(|found| ["text", "pattern", "d", "q"].map(|key| found[key].to_string()));
        let is_right = names == Vec::from_iter(program.bug.as_deref());
        let passed = if result["passed"] == true { " (passes every case)" } else { "" };
        let outcome = if is_right { "ok" } else { "MISS" };
        println!(
            "{outcome:<5}{:<42}{:<20}{}{passed}",
            program.id,
            names.join(","),
            example.unwrap_or_default().join(" ")
        );
        let Some(bug) = &program.bug else {
            self.correct += 1;
            self.accused += usize::from(!is_right);
            return;
        };
        self.faulty += 1;
        self.right += usize::from(is_right);
        self.misnamed += usize::from(names.iter().any(|name| name != bug && *name != "unknown"));
        // Only a large input can show what a window costs.
        if let Some(found) = diagnoses.first().filter(|_| bug != "window-cost") {
            self.examples += 1;
            self.small += usize::from(found["text"].as_str().unwrap().len() <= SMALL);
        }
    }
}

fn measure(batch: &str) -> bool {
    let programs = corpus::programs(batch);
    let mut tally = Tally::default();
    for suite in corpus::SUITES {
        let class: Vec<_> = programs.iter().filter(|program| program.suite() == suite).collect();
        let report = grade(suite, &class);
        for (program, result) in class.iter().zip(report["submissions"].as_array().unwrap()) {
            assert_eq!(result["id"], program.id);
            tally.add(program, result);
        }
    }
    let Tally { faulty, right, misnamed, correct, accused, examples, small } = tally;
    let rate = right as f64 / faulty as f64;
    println!(
        "\n{batch}: {right} of {faulty} named rightly ({:.0}%), {misnamed} given a wrong name; {accused} of \
         {correct} correct programs diagnosed; {small} of {examples} texts of at most {SMALL} bytes\n",
        100.0 * rate
    );
    rate >= TARGET && accused == 0
}

fn main() -> ExitCode {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let batches = if chosen.is_empty() { BATCHES.map(String::from).to_vec() } else { chosen };
    let missed = batches.iter().filter(|batch| !measure(batch)).count();
    if missed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
