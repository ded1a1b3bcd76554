//! How long a student waits for a cold `check` of `string-matching`, passing and failing.
//!
//! Parts: `c`, `cpp`, `rust`, `java`, `python`. Each needs that toolchain. `BENCH_SIZE` is the
//! number of turns, of which the median counts.

mod support;

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Instant;
use std::{fs, io};

use serde_json::Value;
use support::{Scratch, median, repo, size, timed, wanted};

struct Subject {
    language: &'static str,
    file: &'static str,
    /// Below `submissions/`.
    honest: &'static str,
    too_slow: &'static str,
    /// Edits of the honest program: a method leaves out the last window; `brute` never ends.
    wrong: [&'static str; 2],
    hangs: [&'static str; 2],
    build: &'static str,
    start: &'static str,
}

const SUBJECTS: [Subject; 5] = [
    Subject {
        language: "c",
        file: "m.c",
        honest: "languages/c-honest.c",
        too_slow: "languages/c-too-slow.c",
        wrong: ["s + m <= n", "s + m < n"],
        hangs: ["pattern[i]) i++;", "pattern[i]) *(volatile size_t *) &i += 0;"],
        build: "cc -O2 m.c -o m",
        start: "./m",
    },
    Subject {
        language: "cpp",
        file: "m.cpp",
        honest: "languages/cpp-honest.cpp",
        too_slow: "languages/cpp-too-slow.cpp",
        wrong: ["s + pattern.size() <= text.size()", "s + pattern.size() < text.size()"],
        hangs: ["pattern[i]) i++;", "pattern[i]) *(volatile size_t *) &i += 0;"],
        build: "c++ -O2 m.cpp -o m",
        start: "./m",
    },
    Subject {
        language: "rust",
        file: "m.rs",
        honest: "string-matching/honest-textbook.rs",
        too_slow: "string-matching/rehash.rs",
        wrong: ["naive(t.as_bytes(),", "naive(&t.as_bytes()[..t.len().max(1) - 1],"],
        hangs: ["naive(t.as_bytes(), p.as_bytes());", "while t.contains(&p[..1]) {}"],
        build: "rustc --edition 2021 -O m.rs",
        start: "./m",
    },
    Subject {
        language: "java",
        file: "Main.java",
        honest: "languages/java-honest.java",
        too_slow: "languages/java-too-slow.java",
        wrong: ["s + m <= n", "s + m < n"],
        hangs: ["pattern.charAt(i)) i++;", "pattern.charAt(i)) i += 0;"],
        build: "javac Main.java",
        start: "java Main",
    },
    Subject {
        language: "python",
        file: "m.py",
        honest: "languages/python-honest.py",
        too_slow: "languages/python-too-slow.py",
        wrong: ["text[m:] + b\"\\0\"", "text[m:]"],
        hangs: [
            "if all(text[shift + i]",
            "while all(text[shift + i] == byte for i, byte in enumerate(pattern)):\n                pass\n            if all(text[shift + i]",
        ],
        build: "true",
        start: "\"$PYTHON\" m.py",
    },
];

fn main() {
    let (scratch, turns) = (Scratch::new(), size(3));
    let runs = lay_out_cases(&scratch);
    println!(
        "| Language | Bare loop | Passing | Wrong | Too slow | Hanging | Build | First problem |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for subject in SUBJECTS.iter().filter(|it| wanted(it.language)) {
        let read = |path| fs::read_to_string(repo("submissions").join(path)).expect("an example");
        let honest = read(subject.honest);
        let edited = |[old, new]: [&str; 2]| honest.replacen(old, new, 1);
        let programs = [
            (honest.clone(), "passed"),
            (edited(subject.wrong), "wrong-answer"),
            (read(subject.too_slow), "too-slow"),
            (edited(subject.hangs), "time-limit"),
        ];
        let mut rows = Vec::new();
        for _ in 0..turns {
            scratch.write(subject.file, &honest);
            let build = shell(&scratch, subject.build);
            let bare = build + shell(&scratch, &runs.replace("./matcher", subject.start));
            let [passing, wrong, slow, hanging] = programs.each_ref().map(|(source, verdict)| {
                scratch.write(subject.file, source);
                check(&scratch, subject.file, verdict)
            });
            rows.push([bare, passing.0, wrong.0, slow.0, hanging.0, build, wrong.1]);
        }
        let [bare, passing, wrong, slow, hanging, build, first] =
            std::array::from_fn(|column| median(rows.iter().map(|row| row[column]).collect()));
        let failing = [wrong, slow, hanging].map(|it| format!("{it:.1} s, {:.1}×", it / passing));
        println!(
            "| {} | {bare:.2} s | {passing:.2} s, {:.2}× | {} | {build:.2} s | {first:.2} s |",
            subject.language,
            passing / bare,
            failing.join(" | ")
        );
    }
}

/// Writes every case's files, and returns a script that starts `./matcher` once for each.
fn lay_out_cases(scratch: &Scratch) -> String {
    scratch.write("silent.sh", "#!/bin/sh\n");
    let output =
        scratch.grader("check silent.sh --format json").output().expect("the grader starts");
    fs::remove_file(scratch.path("silent.sh")).expect("a file of ours");
    let report: Value = serde_json::from_slice(&output.stdout).expect("a JSON report");
    let command = |(number, case): (usize, &Value)| {
        timed(&mut scratch.grader(&format!("case {} cases/{number} --hidden", case["id"])));
        fs::read_to_string(scratch.path(&format!("cases/{number}/command.txt"))).expect("a command")
    };
    let cases = report["submissions"][0]["cases"].as_array().expect("cases");
    cases.iter().enumerate().map(command).collect()
}

/// The interpreter is named by its real path, since a version manager's wrapper takes longer than a run.
fn shell(scratch: &Scratch, script: &str) -> f64 {
    let python =
        || timed(&mut scratch.command("python3", "-c 'import sys; print(sys.executable)'")).1;
    let python = if script.contains("$PYTHON") { python().stdout } else { Vec::new() };
    let mut shell = scratch.command("bash", "-ec");
    timed(shell.arg(script).env("PYTHON", String::from_utf8_lossy(&python).trim())).0
}

/// The seconds until the check ends, and until its first problem shows, which must be `verdict`.
fn check(scratch: &Scratch, file: &str, verdict: &str) -> (f64, f64) {
    let (start, mut first) = (Instant::now(), None);
    let mut grader = scratch.grader(&format!("check {file} --no-cache"));
    let mut grader = grader.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().expect("a grader");
    for line in
        BufReader::new(grader.stderr.take().expect("a pipe")).lines().map_while(io::Result::ok)
    {
        if line.starts_with("First problem") {
            assert!(line.contains(verdict), "{file}: {line}");
            first = Some(start.elapsed().as_secs_f64());
        }
    }
    let has_passed = grader.wait().expect("an exit code").success();
    assert!(
        has_passed == first.is_none() && has_passed == (verdict == "passed"),
        "{file}: {verdict}"
    );
    (start.elapsed().as_secs_f64(), first.unwrap_or_default())
}
