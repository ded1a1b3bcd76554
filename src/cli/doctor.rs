//! `matchgrade doctor`.

use std::io::{self, Write};
use std::time::Duration;

use colored::Colorize;
use serde::Serialize;

use super::options::SharedOptions;
use super::{Exit, print};
use crate::common::diagnostic::Failure;
use crate::common::text::{excerpt_lines, visible};
use crate::sandbox::{End, Fault, JobLimits, Layer, Layers, Sandbox};
use crate::toolchain::Toolchains;

/// The reference is timed this often, on a text of the size that timed cases have.
const TIMED_RUNS: usize = 15;
const TEXT_BYTES: usize = 2_000_000;

/// A machine is called noisy when its usual run takes this many times its fastest.
const NOISY: f64 = 1.25;

/// Show this machine's toolchains, sandbox layers and timing noise
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  matchgrade doctor
  matchgrade doctor --format json

Exits with 0 if `matchgrade grade` can run here, else 3. A missing toolchain does not fail it.")]
pub struct DoctorArgs {}

#[derive(Serialize)]
struct Checkup {
    format: u32,
    version: &'static str,
    can_grade: bool,
    /// Why not.
    problems: Vec<String>,
    sandbox: Layers,
    toolchains: Vec<ToolStatus>,
    timing: Option<Noise>,
}

/// Has a version or a problem.
#[derive(Serialize)]
struct ToolStatus {
    name: &'static str,
    version: Option<String>,
    problem: Option<String>,
}

#[derive(Serialize)]
struct Noise {
    runs: usize,
    cpu_ms: Spread,
    wall_ms: Spread,
    noisy: bool,
    /// The least step of the CPU clock.
    clock_grain_ms: f64,
    /// If not, wall time stands in for it.
    counts_cpu: bool,
}

#[derive(Serialize)]
struct Spread {
    least: f64,
    median: f64,
    most: f64,
}

pub fn run(_args: &DoctorArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let json = shared.wants_json("doctor")?;
    let checkup = examine(shared);
    print(|out| match json {
        true => writeln!(out, "{}", serde_json::to_string_pretty(&checkup)?),
        false => describe(&checkup, out),
    })?;
    Ok(if checkup.can_grade { Exit::Success } else { Exit::CouldNotJudge })
}

fn examine(shared: &SharedOptions) -> Checkup {
    let mut checkup = Checkup {
        format: 1,
        version: env!("CARGO_PKG_VERSION"),
        can_grade: false,
        problems: Vec::new(),
        sandbox: Layers::default(),
        toolchains: Vec::new(),
        timing: None,
    };
    let sandbox = match Sandbox::start(&[]) {
        Ok(sandbox) => sandbox,
        Err(fault) => return Checkup { problems: vec![fault.0], ..checkup },
    };
    checkup.sandbox = sandbox.layers().clone();
    if let Some(risk) =
        super::options::unconfined(sandbox.layers()).filter(|_| !shared.allow_unconfined)
    {
        checkup.problems.push(format!("{risk}; to accept the risk, add --allow-unconfined"));
    }
    let sandbox = std::sync::Arc::new(sandbox);
    let toolchains = Toolchains::new(sandbox.clone(), 1);
    // Before the compilers, which would be noise themselves.
    match time_the_reference(&sandbox, &toolchains) {
        Ok(timing) => checkup.timing = Some(timing),
        Err(fault) => checkup.problems.push(fault.0),
    }
    let languages =
        toolchains.survey().into_iter().map(|(language, found)| (language.names().key, found));
    let valgrind = ("valgrind", toolchains.valgrind().map(|tool| tool.version));
    let found = |(name, found): (_, Result<String, Fault>)| match found {
        Ok(version) => ToolStatus { name, version: Some(version), problem: None },
        Err(fault) => ToolStatus { name, version: None, problem: Some(fault.0) },
    };
    checkup.toolchains = languages.chain([valgrind]).map(found).collect();
    Checkup { can_grade: checkup.problems.is_empty(), ..checkup }
}

fn time_the_reference(sandbox: &Sandbox, toolchains: &Toolchains) -> Result<Noise, Fault> {
    let inputs = sandbox.folder()?;
    let (text, pattern) = (inputs.path().join("text"), inputs.path().join("pattern"));
    std::fs::write(&text, "a".repeat(TEXT_BYTES))
        .and_then(|()| std::fs::write(&pattern, "ab"))
        .map_err(|error| Fault(format!("cannot write in {}: {error}", inputs.path().display())))?;

    let (cpu, wall) = (Duration::from_secs(10), Duration::from_secs(60));
    let limits = JobLimits { cpu, wall, memory: 512 << 20, output: 1 << 20, disk: 0 };
    let args = vec!["numeric".into(), text.into(), pattern.into(), "256".into(), "65521".into()];
    let mut job = toolchains.built_in("matcher")?.job(args, limits);
    job.read.push(inputs.path().to_owned());

    let runs = (0..TIMED_RUNS).map(|_| match sandbox.run(&job)? {
        run if run.end == End::Exited(0) => Ok(run),
        run => {
            let said = excerpt_lines(&run.stderr, 3);
            Err(Fault(format!("the reference does not run in the sandbox: {:?} {said}", run.end)))
        }
    });
    let runs = runs.collect::<Result<Vec<_>, _>>()?;
    let cpu_ms = Spread::of(runs.iter().map(|run| run.cpu).collect());
    let wall_ms = Spread::of(runs.iter().map(|run| run.wall).collect());
    let clock_grain_ms = sandbox.clock_grain.as_secs_f64() * 1e3;
    let noisy = cpu_ms.median > cpu_ms.least * NOISY + clock_grain_ms;
    Ok(Noise {
        runs: runs.len(),
        noisy,
        cpu_ms,
        wall_ms,
        clock_grain_ms,
        counts_cpu: sandbox.counts_cpu,
    })
}

impl Spread {
    fn of(mut times: Vec<Duration>) -> Self {
        times.sort();
        let at = |index: usize| times[index].as_micros() as f64 / 1000.0;
        Self { least: at(0), median: at(times.len() / 2), most: at(times.len() - 1) }
    }
}

fn describe(checkup: &Checkup, out: &mut dyn Write) -> io::Result<()> {
    let row = |out: &mut dyn Write, good: bool, name: &str, text: &str| {
        let mark = if good { "yes".green() } else { "no ".yellow() };
        writeln!(out, "  {mark}  {name:13}{}", text.replace('\n', &format!("\n{:20}", "")))
    };
    writeln!(out, "matchgrade {}", checkup.version)?;
    // Without a sandbox nothing else was tried.
    if !checkup.toolchains.is_empty() {
        writeln!(out, "\n{}", "Toolchains".bold())?;
        for ToolStatus { name, version, problem } in &checkup.toolchains {
            let text = version.as_ref().or(problem.as_ref()).map(|text| excerpt_lines(text, 4));
            row(out, version.is_some(), name, &text.unwrap_or_default())?;
        }
        writeln!(out, "\n{}", "Sandbox".bold())?;
        for layer in Layer::ALL {
            let (purpose, need) = about(layer);
            let holds = checkup.sandbox.holds(layer);
            row(out, holds, layer.name(), if holds { purpose } else { need })?;
        }
    }
    if let Some(timing) = &checkup.timing {
        writeln!(out, "\n{} ({} runs of the reference)", "Timing".bold(), timing.runs)?;
        for (name, Spread { least, median, most }) in
            [("CPU time", &timing.cpu_ms), ("wall time", &timing.wall_ms)]
        {
            writeln!(
                out,
                "  {name:10} least {least:.1} ms, median {median:.1} ms, most {most:.1} ms"
            )?;
        }
        let judgement = match timing.noisy {
            true => {
                "Noisy: speed verdicts near the limit will take more rounds. `meter = \"instructions\"` has no noise."
            }
            false => "Steady enough for speed verdicts.",
        };
        writeln!(out, "  {judgement}")?;
        if !timing.counts_cpu {
            writeln!(out, "  This system counts no CPU time, so wall time stands in for it.")?;
        } else if timing.clock_grain_ms >= 0.5 {
            let grain = timing.clock_grain_ms;
            writeln!(
                out,
                "  CPU time is counted in steps of {grain:.0} ms, so the reference is timed over many searches."
            )?;
        }
    }
    writeln!(out)?;
    for problem in &checkup.problems {
        writeln!(out, "{} {}", "Grading cannot run:".red().bold(), visible(problem))?;
    }
    if checkup.can_grade {
        writeln!(out, "{}", "Grading can run.".green().bold())?;
    }
    Ok(())
}

/// What a layer does, and what to know when it is missing.
fn about(layer: Layer) -> (&'static str, &'static str) {
    match layer {
        Layer::Limits => (
            "time, memory, output, disk and processes are limited",
            "only a program's first process is limited; the rest needs Linux or Windows",
        ),
        Layer::Landlock => (
            "a program opens only its own files and its toolchain's",
            "files are not confined; needs Linux 5.13 or later with Landlock enabled",
        ),
        Layer::SignalScope => (
            "a program cannot signal other processes",
            "optional, since seccomp stands in; needs Linux 6.12 or later",
        ),
        Layer::Seccomp => (
            "no network, no tracing, nothing left for a later run",
            "the network and files are not confined; needs Linux with seccomp filters",
        ),
        Layer::Namespaces => (
            "a program sees no other process",
            "optional; Ubuntu 24.04 and Docker block them by default",
        ),
        Layer::User => (
            "programs run as unprivileged users of their own",
            "optional; used only when the grader runs as root",
        ),
    }
}
