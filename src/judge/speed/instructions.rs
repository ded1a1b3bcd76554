//! The instruction meter: valgrind counts, so the ratio is the same every time.

use std::collections::BTreeSet;
use std::ffi::OsString;

use super::cpu::Race;
use super::measure::{Measured, Placing, Thresholds, reference_of, trusted};
use super::rounds::{Round, Rounds, Side};
use crate::assignment::Meter;
use crate::common::language::Language;
use crate::judge::inputs::sandbox_limits;
use crate::judge::{Judge, Prepared, Suite};
use crate::matching::Fingerprint;
use crate::sandbox::{End, Fault, Job, Run};
use crate::toolchain::Runnable;

/// A program that takes this many times the outer limit in CPU time is too slow to be worth
/// counting, since valgrind would multiply that time again.
const NOT_COUNTED_BEYOND: f64 = 8.0;
/// What valgrind may add to a run.
const SLOWDOWN: u32 = 50;
const EXTRA_MEMORY: u64 = 1 << 30;

/// Keeps standard error for valgrind's log, so that the program's chatter cannot crowd that out.
const ONLY_THE_LOG: &str = r#"exec "$0" "$@" 9>&2 2>/dev/null"#;

const OPTIONS: [&str; 7] = [
    "--log-fd=9",
    "--tool=cachegrind",
    "--cache-sim=no",
    "--branch-sim=no",
    "--cachegrind-out-file=/dev/null",
    // Every process then reports, which is how a child is noticed.
    "--trace-children=yes",
    "--vgdb=no",
];

pub(super) fn measure(
    judge: &Judge<'_>,
    prepared: &Prepared<'_>,
    limits: Thresholds,
    forgiven: Option<&Fingerprint>,
) -> Result<Measured, Fault> {
    let (suite, case) = (judge.suite, prepared.case);
    let reference = reference_of(suite)?;
    if [judge.program, reference].iter().any(|program| program.language == Some(Language::Java)) {
        return Err(refusal(
            "a Java program: its just-in-time compiler does different work on each run",
        ));
    }
    let mut race = Race::new(judge, prepared, forgiven)?;
    while race.rounds.all_stopped() {
        if let Some(measured) = race.round(NOT_COUNTED_BEYOND * limits.outer())? {
            return Ok(measured);
        }
    }

    let run = under_valgrind(suite, suite.reference_job(case, &suite.inputs)?)?;
    let reference = own_count(suite, prepared, reference, &trusted(suite, run)?)?.max(1.0);
    let run =
        under_valgrind(suite, suite.inputs.job(judge.program, &case.invocation, case.limits)?)?;
    if run.end != End::Exited(0) {
        return Err(refusal("this program: it runs by itself but not under valgrind"));
    }
    let finding = suite.check_output(prepared, &run.stdout)?;
    if !finding.will_do(forgiven) {
        return Ok(Measured::Failed(finding));
    }
    let cost = own_count(suite, prepared, judge.program, &run)?;

    let side = |limit: f64| if cost / reference <= limit { Side::Within } else { Side::Over };
    Ok(Measured::Timed {
        rounds: Rounds(vec![Round { reference, cost, stopped: false }]),
        meter: Meter::Instructions,
        standing: Placing::Placed { full: side(limits.full), outer: side(limits.outer()) },
    })
}

/// The instructions of `run`, less those of starting the program's runtime.
fn own_count(
    suite: &Suite<'_>,
    prepared: &Prepared<'_>,
    program: &Runnable,
    run: &Run,
) -> Result<f64, Fault> {
    let start = match suite.machine.idle(program.language)? {
        Some(idle) => {
            let job = idle.job(Vec::new(), sandbox_limits(prepared.case.limits));
            count(&trusted(suite, under_valgrind(suite, job)?)?)?
        }
        None => 0,
    };
    Ok(count(run)?.saturating_sub(start) as f64)
}

fn under_valgrind(suite: &Suite<'_>, mut job: Job) -> Result<Run, Fault> {
    let valgrind = suite.machine.toolchains.valgrind()?;
    let program = std::mem::replace(&mut job.program, "/bin/sh".into());
    let mut args = vec!["-c".into(), ONLY_THE_LOG.into(), valgrind.program.clone().into()];
    args.extend(OPTIONS.iter().map(OsString::from).chain([program.clone().into()]));
    job.args.splice(..0, args);
    job.read.extend(valgrind.read.into_iter().chain([valgrind.program, program]));
    job.env.extend(valgrind.env);
    job.limits.cpu *= SLOWDOWN;
    job.limits.wall *= SLOWDOWN;
    job.limits.memory += EXTRA_MEMORY;
    suite.machine.run(job)
}

/// Reads valgrind's closing line, `==PID== I refs: 1,234`.
///
/// The program can write to the same stream. Whatever it adds can only cause a refusal, because exactly
/// one such line is accepted and valgrind's own comes last.
fn count(run: &Run) -> Result<u64, Fault> {
    let stderr = String::from_utf8_lossy(&run.stderr);
    let (mut processes, mut counts) = (BTreeSet::new(), Vec::new());
    for (process, said) in
        stderr.lines().filter_map(|line| line.strip_prefix("==")?.split_once("== "))
    {
        let Ok(process) = process.parse::<u32>() else { continue };
        processes.insert(process);
        if let ["I", "refs:", number] = said.split_whitespace().collect::<Vec<_>>()[..] {
            counts.extend(number.replace(',', "").parse::<u64>());
        }
    }
    let programs = stderr.matches("== Command: ").count();
    // A child that is killed reports nothing, and a flood drops the middle of the log.
    let is_alone = run.processes <= 1 && !stderr.contains("\n[...]\n");
    match counts[..] {
        [count] if is_alone && processes.len() == 1 && programs <= 1 => Ok(count),
        [] => Err(refusal("this program: valgrind gave no count")),
        _ => Err(refusal(
            "a program that starts other programs or child processes: their work would go uncounted",
        )),
    }
}

fn refusal(what: &str) -> Fault {
    Fault(format!("the instruction meter cannot measure {what}; grade it with `meter = \"cpu\"`"))
}
