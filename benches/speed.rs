//! Wrong speed verdicts on a quiet and on a busy machine, beside one wall-clock run.
//!
//! Parts: `quiet`, `serial`, `cpu`, `memory`, `clear`, `instructions`, and `gvisor`, which needs root
//! and `runsc`.

mod support;

use std::hint::black_box;
use std::process::{Child, Command, Stdio};
use std::{env, fs, io, process, thread};

use serde_json::Value;
use support::{Scratch, cores, installed, size, timed, wanted};

const LIMIT: f64 = 10.0;
const GRADE: &str = "grade class --no-cache --format json";
const PACED: &str = include_str!("../tests/data/speed/paced.rs");
const CASE: &str = r#"
[[case]]
name = "long"
methods = ["numeric"]
timed = true
time = "10s"
text = { repeat = "a", length = 2_000_000, sprinkle = { letters = "cdef", count = 40 } }
pattern = [{ repeat = "a", length = 99_999 }, "b"]
q = 32603
"#;

fn main() {
    if let Ok(kind) = env::var("BENCH_BUSY") {
        busy(&kind);
    }
    let bench = Bench::new();
    let gradings = size(200);
    let (under, over) = (bench.calibrate(0.8), bench.calibrate(1.25));

    println!(
        "\n| Machine | Program | Wrong verdicts | Flagged | Ratios | Rounds, mean | Wrong by one wall-clock run | Its ratios |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let conditions = [
        ("serial", None, 1),
        ("quiet", None, cores()),
        ("cpu", Some("cpu"), cores()),
        ("memory", Some("memory"), cores()),
    ];
    for (part, load, jobs) in conditions.into_iter().filter(|(part, ..)| wanted(part)) {
        let _load = load.map(Load::start);
        for (program, share) in [(&under, 0.8), (&over, 1.25)] {
            let cases = bench.grade("cpu", program, gradings, jobs);
            let wall: Vec<f64> =
                (0..gradings).map(|_| bench.wall(Some(program)) / bench.wall(None)).collect();
            let wall_wrong =
                wall.iter().filter(|&&ratio| (ratio <= LIMIT) != (share < 1.0)).count();
            println!(
                "| {part}, --jobs {jobs} | {} | {wall_wrong} of {gradings} | {} |",
                verdicts(&cases, share),
                span(&wall)
            );
        }
    }
    if wanted("gvisor") && installed("runsc") {
        for (program, share) in [(&under, 0.8), (&over, 1.25)] {
            let cases = bench.grade_under_gvisor(program, gradings);
            println!("| gVisor, --jobs {} | {} | | |", cores(), verdicts(&cases, share));
        }
    }
    if wanted("clear") {
        println!();
        for share in [0.48, 2.05] {
            let cases = bench.grade("cpu", &bench.calibrate(share), gradings / 4, cores());
            println!(
                "{share} × limit, {} gradings: {} rounds",
                cases.len(),
                span(&numbers(&cases, "rounds"))
            );
        }
    }
    if wanted("instructions") && installed("valgrind") {
        let mut ratios = numbers(&bench.grade("instructions", &under, 5, 1), "ratio");
        let _load = Load::start("memory");
        ratios.extend(numbers(&bench.grade("instructions", &under, 5, cores()), "ratio"));
        let (low, high) = bounds(&ratios);
        println!(
            "\ninstruction meter, 5 quiet and 5 busy gradings: {low} to {high}, {:.4}% apart",
            100.0 * (high - low) / low
        );
    }
}

struct Bench(Scratch);

impl Bench {
    fn new() -> Self {
        let scratch = Scratch::new();
        for meter in ["cpu", "instructions"] {
            let head =
                format!("name = \"speed\"\n[speed]\nfactor = {LIMIT}\nmeter = \"{meter}\"\n");
            scratch.write(&format!("{meter}/assignment.toml"), head + CASE);
        }
        // The same kind of input, for the runs that go around the grader.
        let mut text = vec![b'a'; 2_000_000];
        (1..=40).for_each(|n| text[n * n * 1237 % 2_000_000] = b"cdef"[n % 4]);
        scratch.write("text", text);
        scratch.write("pattern", "a".repeat(99_999) + "b");
        Self(scratch)
    }

    /// The wall time of one run of `program`, or of the reference.
    fn wall(&self, program: Option<&str>) -> f64 {
        let arguments = "numeric text pattern 256 32603";
        timed(&mut match program {
            Some(program) => self.0.command(self.0.path(program), arguments),
            None => self.0.grader(&format!("__reference matcher {arguments}")),
        })
        .0
    }

    /// Builds a program that takes `share` of the limit. The truth is the least wall time of 30
    /// runs on the quiet machine, taken without the grader.
    fn calibrate(&self, share: f64) -> String {
        let (name, target) = (format!("paced-{share}"), share * LIMIT);
        let mut extra = target;
        for _ in 0..12 {
            self.0.write(
                "paced.rs",
                PACED.replace("@HOW@", "loop").replace("@EXTRA@", &format!("{extra:.4}")),
            );
            timed(&mut self.0.command(
                "rustc",
                &format!("--edition 2021 -O -C strip=symbols paced.rs -o {name}"),
            ));
            let (own, reference): (Vec<f64>, Vec<f64>) =
                (0..30).map(|_| (self.wall(Some(&name)), self.wall(None))).unzip();
            let ratio = bounds(&own).0 / bounds(&reference).0;
            if (ratio / target - 1.0).abs() < 0.01 {
                println!(
                    "calibrated {name}: {ratio:.2} times the reference's {:.1} ms",
                    bounds(&reference).0 * 1e3
                );
                return name;
            }
            extra = (extra + 1.0) * target / ratio - 1.0;
        }
        panic!("the machine is too noisy to calibrate on");
    }

    /// Grades a class of copies of `program` without the cache, and returns each one's case.
    fn grade(&self, meter: &str, program: &str, copies: usize, jobs: usize) -> Vec<Value> {
        let options = format!("--cases {meter} --jobs {jobs}");
        self.grade_by(&mut self.0.grader(&format!("{GRADE} {options}")), program, copies)
    }

    /// The program is calibrated outside, since its verdict should be the one that it gets there.
    fn grade_under_gvisor(&self, program: &str, copies: usize) -> Vec<Value> {
        let mut runsc = self.0.command("runsc", "--network=none do");
        runsc.arg(env!("CARGO_BIN_EXE_matchgrade")).args(GRADE.split(' '));
        self.grade_by(runsc.args(["--cases", "cpu", "--allow-unconfined"]), program, copies)
    }

    fn grade_by(&self, grader: &mut Command, program: &str, copies: usize) -> Vec<Value> {
        let class = self.0.path("class");
        let _ = fs::remove_dir_all(&class);
        fs::create_dir(&class).expect("a class folder");
        for copy in 0..copies {
            fs::hard_link(self.0.path(program), class.join(format!("copy{copy}"))).expect("a copy");
        }
        let (_, output) = timed(grader);
        let report: Value = serde_json::from_slice(&output.stdout).expect("a JSON report");
        let submissions = report["submissions"].as_array().expect("submissions");
        submissions.iter().map(|submission| submission["cases"][0].clone()).collect()
    }
}

/// The table's cells on the gradings of a program that takes `share` of the limit.
fn verdicts(cases: &[Value], share: f64) -> String {
    let wrong = cases.iter().filter(|case| (case["verdict"] == "passed") != (share < 1.0)).count();
    let flagged = cases.iter().filter(|case| case["borderline"] == true).count();
    let rounds = numbers(cases, "rounds").iter().sum::<f64>() / cases.len() as f64;
    let ratios = span(&numbers(cases, "ratio"));
    format!("{share} × limit | {wrong} of {} | {flagged} | {ratios} | {rounds:.1}", cases.len())
}

fn numbers(cases: &[Value], field: &str) -> Vec<f64> {
    cases
        .iter()
        .map(|case| case[field].as_f64().unwrap_or_else(|| panic!("no {field} in {case}")))
        .collect()
}

fn bounds(values: &[f64]) -> (f64, f64) {
    values
        .iter()
        .fold((f64::INFINITY, 0.0), |(low, high), &value| (value.min(low), value.max(high)))
}

fn span(values: &[f64]) -> String {
    let (low, high) = bounds(values);
    format!("{low:.1} to {high:.1}")
}

/// Twice as many busy processes as there are cores.
struct Load(Vec<Child>);

impl Load {
    fn start(kind: &str) -> Self {
        let this = env::current_exe().expect("the benchmark's path");
        let start = |_| {
            Command::new(&this)
                .env("BENCH_BUSY", kind)
                .stdin(Stdio::piped())
                .spawn()
                .expect("a busy process")
        };
        Self((0..2 * cores()).map(start).collect())
    }
}

impl Drop for Load {
    fn drop(&mut self) {
        // Waiting closes a child's input, which ends it.
        self.0.iter_mut().for_each(|child| drop(child.wait()));
    }
}

/// Computes, or sweeps memory far larger than any cache, until standard input closes.
fn busy(kind: &str) -> ! {
    thread::spawn(|| {
        let _ = io::read_to_string(io::stdin());
        process::exit(0)
    });
    let mut cells = vec![1_u64; if kind == "memory" { 32 << 20 } else { 64 }];
    let mut state = 1_u64;
    loop {
        for cell in cells.iter_mut().step_by(8) {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(*cell);
            *cell = state;
        }
        black_box(&mut cells);
    }
}
