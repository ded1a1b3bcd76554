//! How often a program with one wrong line is told that line, and how soon.
//!
//! `cargo bench --bench repair [-- BATCH...]` checks each program of tests/data/repair, which needs
//! all five toolchains. It fails if a batch misses a target. `BENCH_ONLY=TEXT` keeps the programs
//! that have this text in their file's name or their wrong line.

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::time::Instant;

use serde_json::Value;

#[path = "../tests/data/repair/corpus.rs"]
mod corpus;
mod support;

use support::{Scratch, median, wanted};

#[derive(Default)]
struct Tally {
    right: usize,
    wrong: usize,
    /// No line, but a few suspects with the right one among them.
    among: usize,
    none: usize,
    seconds: Vec<f64>,
    cpu: Vec<f64>,
}

/// The JSON report of one program, the seconds that it took, and its compilers' and runs' CPU time.
fn grade(desk: &Scratch, search: bool) -> (Value, f64, f64) {
    let mut grader = desk.grader("grade class --cases cases --format json --allow-unconfined");
    let start = Instant::now();
    let output = grader.env("MATCHGRADE_NO_REPAIR", (!search).to_string()).output().unwrap();
    let (seconds, said) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{said}");
    let cpu = said.split(" s of CPU time").next().unwrap().rsplit(' ').next().unwrap();
    let mut report: Value = serde_json::from_slice(&output.stdout).unwrap();
    (report["submissions"][0].take(), seconds, cpu.parse().unwrap())
}

fn measure(batch: &str) -> bool {
    let mut tallies: BTreeMap<String, Tally> = BTreeMap::new();
    // For bugs in the catalogue and outside it: the right name, another name, none.
    let mut names = [[0; 3]; 2];
    let only = std::env::var("BENCH_ONLY").unwrap_or_default();
    for program in corpus::programs(batch)
        .iter()
        .filter(|it| it.file.contains(&only) || it.new.contains(&only))
    {
        let desk = Scratch::new();
        desk.write("cases/assignment.toml", corpus::assignment(&program.cases));
        desk.write(&format!("class/one/{}", program.file), &program.source);
        let (marked, ..) = grade(&desk, false);
        assert_eq!(marked["status"], "graded", "{}: {}", program.new, marked["message"]);
        if marked["passed"] == true {
            println!("left out, since it passes every case: {} {}", program.file, program.new);
            continue;
        }
        let of = |result: &Value, key: &str| -> Vec<Value> {
            let values =
                result["diagnoses"].as_array().unwrap().iter().map(|found| found[key].clone());
            values.filter(|value| !value.is_null() && value != "unknown").collect()
        };
        let named = of(&marked, "bug");
        let is_named = named.iter().any(|name| name.as_str() == program.bug.as_deref());
        names[usize::from(program.bug.is_none())]
            [if is_named { 0 } else { 1 + usize::from(named.is_empty()) }] += 1;

        // The verdicts are in the cache by now, so this is the search alone.
        let (result, seconds, cpu) = grade(&desk, true);
        let (lines, suspects) =
            (of(&result, "line"), Value::from(of(&result, "suspects")).to_string());
        let is_right = |line: &Value| program.lines.contains(&line.as_u64().unwrap());
        let mut outcome = "";
        for row in [result["language"].as_str().unwrap(), "~ all"] {
            let tally = tallies.entry(row.to_owned()).or_default();
            let (count, word) = match (lines.is_empty(), lines.iter().all(is_right)) {
                (false, true) => (&mut tally.right, "right"),
                (false, false) => (&mut tally.wrong, "WRONG"),
                _ if program.lines.iter().any(|line| suspects.contains(&format!(":{line}\""))) => {
                    (&mut tally.among, "AMONG")
                }
                _ => (&mut tally.none, "NONE"),
            };
            (*count, outcome) = (*count + 1, word);
            tally.seconds.push(seconds);
            tally.cpu.push(cpu);
        }
        let after = of(&result, "repair")
            .first()
            .map(|repair| repair["after"].as_str().unwrap().trim().to_owned());
        println!(
            "{outcome:<6}{seconds:>5.1} s {cpu:>5.1} s  {}:{}  {:?} -> {:?}",
            program.file,
            program.lines[0],
            program.new,
            after.unwrap_or_default()
        );
    }
    println!(
        "\n| {batch} | Programs | Right line | Wrong line | Among suspects | No line | Median time | Median CPU time |"
    );
    for (row, Tally { right, wrong, among, none, seconds, cpu }) in &tallies {
        let (all, seconds, cpu) = (seconds.len(), median(seconds.clone()), median(cpu.clone()));
        println!(
            "| {} | {all} | {right} | {wrong} | {among} | {none} | {seconds:.1} s | {cpu:.1} s |",
            row.trim_start_matches("~ ")
        );
    }
    let [[right, wrong, none], [_, misnamed, unnamed]] = names;
    println!(
        "By behaviour alone, in the catalogue: {right} named rightly, {wrong} wrongly, {none} not at all."
    );
    println!("Outside it: {misnamed} given a name of the catalogue, {unnamed} none.\n");
    let Tally { right, wrong, seconds, .. } = &tallies["~ all"];
    10 * right >= 9 * seconds.len() && 50 * wrong < seconds.len() && median(seconds.clone()) <= 5.0
}

fn main() -> ExitCode {
    let missed =
        ["tuning", "held-out"].into_iter().filter(|batch| wanted(batch) && !measure(batch)).count();
    if missed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
