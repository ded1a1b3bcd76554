//! What the sandbox adds to one tiny run, layer by layer.
//!
//! `cargo bench --bench sandbox [-- CASES]` checks a program that does nothing on CASES cases, one
//! at a time, and on one case. The difference, for each extra case, is the cost of a run with all
//! the grader's work on it. Rounds are interleaved, and the least time of each kind counts.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const ROUNDS: usize = 7;

/// Values of `MATCHGRADE_SANDBOX_OFF`.
const SWITCHED_OFF: [&str; 5] = ["", "namespaces,signal-scope,user", "landlock", "seccomp", "all"];

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let cases = std::env::args().find_map(|word| word.parse::<u32>().ok()).unwrap_or(1000).max(2);
    let desk = tempfile::tempdir()?;
    let desk = desk.path();
    fs::write(desk.join("idle.rs"), "fn main() { println!(\"ok\") }")?;
    time(Command::new("rustc").args(["-O", "-Cstrip=symbols", "idle.rs"]).current_dir(desk))?;
    write_assignment(&desk.join("one"), 1)?;
    write_assignment(&desk.join("many"), cases)?;

    let mut bare = Duration::MAX;
    let mut least = [[Duration::MAX; 2]; SWITCHED_OFF.len()];
    for _ in 0..ROUNDS {
        let mut idle = Command::new(desk.join("idle"));
        let runs = (0..cases).map(|_| time(idle.env_clear()));
        bare = bare.min(runs.sum::<Outcome<Duration>>()? / cases);
        for (off, least) in SWITCHED_OFF.iter().zip(&mut least) {
            for (assignment, least) in ["one", "many"].iter().zip(least) {
                let mut check = Command::new(env!("CARGO_BIN_EXE_matchgrade"));
                check.args(["check", "idle", "--no-cache", "--jobs", "1", "--cases", assignment]);
                check.current_dir(desk).env("MATCHGRADE_SANDBOX_OFF", off);
                *least = time(&mut check)?.min(*least);
            }
        }
    }

    let milliseconds = |time: Duration| time.as_secs_f64() * 1000.0;
    println!("| Layers switched off | One more run | In bare runs | A check of one case |");
    println!("|---|---|---|---|");
    println!("| (a bare run, no grader) | {:.2} ms | 1.00 | |", milliseconds(bare));
    for (off, [one, many]) in SWITCHED_OFF.iter().zip(least) {
        let run = many.saturating_sub(one) / (cases - 1);
        let (name, ratio) = (if off.is_empty() { "none" } else { off }, run.div_duration_f64(bare));
        println!(
            "| {name} | {:.2} ms | {ratio:.2} | {:.1} ms |",
            milliseconds(run),
            milliseconds(one)
        );
    }
    Ok(())
}

fn write_assignment(folder: &Path, cases: u32) -> Outcome<()> {
    let case =
        |number| format!("[[case]]\nname = 'c{number}'\nargs = ['{number}']\nstdout = 'ok'\n");
    let cases: String = (0..cases).map(case).collect();
    fs::create_dir(folder)?;
    Ok(fs::write(folder.join("assignment.toml"), format!("name = 'Tiny'\n{cases}"))?)
}

/// The wall time of a command that must succeed. Its output is read through pipes.
fn time(command: &mut Command) -> Outcome<Duration> {
    let started = Instant::now();
    let output = command.stdin(Stdio::null()).output()?;
    match output.status.success() {
        true => Ok(started.elapsed()),
        false => {
            Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into())
        }
    }
}
