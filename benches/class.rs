//! How long a class takes: cold, unchanged, after small changes, and ten times as large.
//!
//! Parts: `cold`, `scale`. Both need gcc and g++. `BENCH_OTHER` names another matchgrade, which then
//! grades the same class on its own copy of the assignment.

mod support;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use support::{Scratch, cores, repo, size, timed, wanted};

fn main() {
    let students = size(300);
    if wanted("cold") {
        cold_and_warm(students);
    }
    if wanted("scale") {
        scale(students);
    }
}

fn cold_and_warm(students: usize) {
    let scratch = Scratch::new();
    timed(&mut scratch.grader("init cases"));
    write_class(&scratch, students, &["cpp", "c", "rs"]);
    let grade = |what: &str| {
        let (seconds, output) = timed(&mut scratch.grader("grade class --cases cases"));
        let stderr = String::from_utf8_lossy(&output.stderr);
        let work = stderr
            .lines()
            .find_map(|line| line.strip_prefix("Work done: "))
            .expect("a line on the work");
        println!("{what}: {seconds:.2} s; {work}");
        let cpu =
            work.split("; ").nth(1).and_then(|rest| rest.split(' ').next()?.parse::<f64>().ok());
        (seconds, cpu.expect("the CPU time of compilers and submissions"))
    };
    let (cold, cpu) = grade(&format!("{students} submissions, nothing cached"));
    println!(
        "  {:.3} times (CPU time of compilers and submissions ÷ {} cores)",
        cold / (cpu / cores() as f64),
        cores()
    );
    if let Some(released) = std::env::var_os("BENCH_OTHER") {
        timed(&mut scratch.command(&released, "init other"));
        let seconds =
            timed(&mut scratch.command(released, "grade class --cases other --out other-results"))
                .0;
        println!("  {:.2} times the other executable's {seconds:.1} s", cold / seconds);
    }
    let (warm, _) = grade("nothing changed");
    println!("  {:.2}% of the first run", 100.0 * warm / cold);

    let edit = |path: &str, change: &dyn Fn(String) -> String| {
        let before = fs::read_to_string(scratch.path(path)).expect("a file to edit");
        let after = change(before.clone());
        assert_ne!(before, after, "the edit changes {path}");
        scratch.write(path, after);
    };
    edit("class/s1/matcher.c", &|source| source + "// again\n");
    grade("one resubmission");
    edit("cases/timed.toml", &|cases| cases.replace("points = 10", "points = 12"));
    grade("changed points");
    scratch.write(
        "cases/new.toml",
        "[[case]]\nname = \"new\"\nmethods = [\"brute\"]\ntext = \"xyzzy\"\npattern = \"yz\"\n",
    );
    grade("one new case");
    let mut search = scratch.grader("grade class --cases cases");
    let (seconds, _) = timed(search.env_remove("MATCHGRADE_NO_REPAIR"));
    println!("the search for faulty lines, on top: {seconds:.1} s");
}

fn scale(students: usize) {
    let [small, large] = [students, 10 * students].map(|students| {
        let scratch = Scratch::new();
        write_class(&scratch, students, &["c"]);
        let (seconds, peak) = with_peak_memory(&mut scratch.grader("grade class"));
        println!(
            "{students} submissions: {seconds:.1} s, the grader's peak memory {:.0} MB",
            peak as f64 / 1e6
        );
        seconds
    });
    println!("  {:.2} times as long", large / small);
}

/// Every fifth student has one of the faulty examples; the others have an honest one, in turn in
/// each of these languages. A comment makes each source distinct, so nothing is built only once.
fn write_class(scratch: &Scratch, students: usize, extensions: &[&str]) {
    let examples = |folder: &str, honest: bool, extension: &str| {
        let mut paths: Vec<_> = fs::read_dir(repo(folder))
            .expect("examples")
            .flatten()
            .map(|entry| entry.path())
            .collect();
        paths.retain(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.ends_with(&format!(".{extension}")) && name.contains("honest") == honest
        });
        paths.sort();
        paths
    };
    let faulty = examples("submissions/string-matching", false, "rs");
    for student in 0..students {
        let (extension, example) = if student % 5 == 4 {
            ("rs", faulty[student / 5 % faulty.len()].clone())
        } else {
            let extension = extensions[student % extensions.len()];
            let folder = if extension == "rs" {
                "submissions/string-matching"
            } else {
                "submissions/languages"
            };
            let honest = examples(folder, true, extension);
            (extension, honest[student % honest.len()].clone())
        };
        let source =
            fs::read_to_string(example).expect("an example") + &format!("// student {student}\n");
        scratch.write(&format!("class/s{student}/matcher.{extension}"), source);
    }
}

/// Wall seconds, and the process's own peak of resident bytes as Linux reports it.
fn with_peak_memory(command: &mut Command) -> (f64, u64) {
    let start = Instant::now();
    let mut child =
        command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("the grader starts");
    let mut peak = 0;
    loop {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        peak = peak.max(kibibytes.unwrap_or(0_u64) * 1024);
        if let Some(exit) = child.try_wait().expect("the grader can be waited for") {
            assert!(exit.success(), "the grader failed");
            return (start.elapsed().as_secs_f64(), peak);
        }
        thread::sleep(Duration::from_millis(20));
    }
}
