//! `matchgrade grade`.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use indicatif::{ProgressBar, ProgressStyle};

use super::options::{RepairOption, SharedOptions};
use super::{Exit, colour, print, print_report, similar};
use crate::class::shard::MOST_SHARDS;
use crate::class::{
    self, Course, CourseFiles, Effort, Results, Shard, Status, traps, warn_of_shared_failure,
};
use crate::cluster::{ArrayJob, Queued};
use crate::common::diagnostic::Failure;
use crate::common::files::Files;
use crate::common::text::{count, inert};
use crate::judge::Suite;
use crate::lms::{Layout, Submission};
use crate::report::{folder, text};

/// In a shard's folder: its students' source code, which `merge` compares across shards.
pub const SOURCES: &str = "sources.json";

/// Grade a class, and write its reports
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  matchgrade grade submissions.zip
  matchgrade grade class/ --cases homework1 --out marks
  matchgrade grade submissions.zip --roster gradebook.csv --policy late.toml
  matchgrade grade submissions.zip --slurm 32 --sbatch=--partition=teaching")]
pub struct GradeArgs {
    /// A folder with one entry for each student, or the zip from an LMS
    path: PathBuf,
    /// How the names of the files are read
    #[arg(long, value_enum, default_value_t)]
    layout: Layout,
    /// Where the reports go
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// The LMS's gradebook export, so that those who handed in nothing are listed too
    #[arg(long, value_name = "FILE")]
    roster: Option<PathBuf>,
    /// The gradebook column that takes the marks [default: the assignment's name]
    #[arg(long, value_name = "TITLE")]
    column: Option<String>,
    /// What that column is out of, if the roster does not say
    #[arg(long, value_name = "POINTS", value_parser = points)]
    out_of: Option<f64>,
    /// Deadline, extensions and adjustments [default: policy.toml in the assignment's folder or
    /// the current folder]
    #[arg(long, value_name = "FILE")]
    policy: Option<PathBuf>,
    /// Something in the class's folder that is not a submission; may be repeated
    #[arg(long, value_name = "PATH")]
    skip: Vec<PathBuf>,
    /// Grade only part I of N, counted from 1; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Queue the work on Slurm, as an array of N shards and a job that merges them
    #[arg(long, value_name = "N", conflicts_with = "shard")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_SHARDS as u64))]
    slurm: Option<usize>,
    /// Pass this word on to sbatch; may be repeated
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<OsString>,
    #[command(flatten)]
    repair: RepairOption,
}

fn points(text: &str) -> Result<f64, &'static str> {
    let points = text.parse().ok().filter(|points| (0.01..1e9).contains(points));
    points.ok_or("write a number above 0, such as 50 or 12.5")
}

pub fn run(args: &GradeArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let assignment = shared.assignment()?;
    let mut skip = [&args.skip[..], std::slice::from_ref(&args.out)].concat();
    skip.extend(similar::cases_folder(&assignment, &args.path, shared)?);
    let files = CourseFiles {
        class: &args.path,
        layout: args.layout,
        skip: &skip,
        roster: args.roster.as_deref(),
        column: args.column.as_deref(),
        out_of: args.out_of,
        policy: args.policy.as_deref(),
    };
    let mut course = Course::open(&files, &assignment)?;
    if let Some(shards) = args.slurm {
        return queue(shards, args, shared);
    }
    course.class.entries.retain(|entry| args.shard.is_none_or(|shard| shard.holds(&entry.id)));
    let class = &course.class;

    let machine = shared.machine(&assignment, Some(&args.path), &skip, class.entries.len())?;
    let unconfined = shared.accept_sandbox(machine.sandbox.layers())?;
    let suite = Suite::prepare(&machine, &assignment)?;
    // Find out now, not after the whole class, that the results have nowhere to go.
    std::fs::create_dir_all(&args.out)
        .map_err(|error| Failure::io("create the results folder", &args.out, &error))?;

    let bar = progress("grading", class.entries.len());
    let mut results = class::grade(&suite, &class.entries, &bar);
    bar.finish_and_clear();
    results.warnings.extend(unconfined.into_iter().chain(traps::guessable_seed(&assignment)));
    results.shard = args.shard;

    let corpus = similar::corpus(&assignment, &class.entries, shared.jobs());
    let mut extra = Files::new();
    if args.shard.is_some() {
        let json = serde_json::to_vec(&corpus)
            .map_err(|error| Failure::io("write the sources", &args.out, &error.into()))?;
        extra.insert(SOURCES.to_owned(), json.into());
    } else {
        similar::record(&corpus, &mut results, shared.jobs());
    }
    drop(corpus);
    let entries = course.complete(&mut results);
    if !args.repair.no_repair {
        add_lines(&suite, &entries, &mut results, &extra, &args.out)?;
    }
    eprintln!("{}", text::work(machine.work()));
    publish(results, &extra, &args.out, shared)
}

fn progress(task: &str, submissions: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template(&format!("{task} {{bar:30}} {{pos}}/{{len}}, {{eta}} left"));
    let bar = ProgressBar::new(submissions as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.tick();
    bar
}

/// Before a search the marks are written to `out`, so that an interrupt loses only the lines.
fn add_lines(
    suite: &Suite<'_>,
    entries: &[Submission],
    results: &mut Results,
    extra: &Files,
    out: &Path,
) -> Result<(), Failure> {
    let due = class::without_lines(suite, results);
    let due = class::find_lines(suite, entries, results, &due, Effort::Recall, || ());
    if due.is_empty() {
        return Ok(());
    }
    let mut marked = results.clone();
    marked.shard.is_none().then(|| warn_of_shared_failure(&mut marked));
    let written = folder::write(out, &marked, extra)?.join("");
    drop(marked);
    let programs = count(due.len(), "program");
    let news = format!(
        "The marks are in {}; looking for the faulty lines of {programs}.",
        written.display()
    );
    eprintln!("{}", inert(&news));
    let bar = progress("searching", due.len());
    let cut_short = class::find_lines(suite, entries, results, &due, Effort::Search, || bar.inc(1));
    bar.finish_and_clear();
    if !cut_short.is_empty() {
        eprintln!("The search was cut short for {}.", count(cut_short.len(), "program"));
    }
    Ok(())
}

/// `--NAME=VALUE`, which is safe for a value that starts with a hyphen.
fn option(name: &str, value: impl AsRef<OsStr>) -> OsString {
    [format!("--{name}=").as_ref(), value.as_ref()].into_iter().collect()
}

/// Queues this same command on Slurm, once for each shard.
fn queue(shards: usize, args: &GradeArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let json = shared.wants_json("grade --slurm")?;
    let SharedOptions { cases, seed, no_cache, refresh, allow_unconfined, jobs, format: _ } =
        shared;
    let mut grade = vec!["grade".into(), Path::new(".").join(&args.path).into()];
    let paths = [("cases", cases), ("roster", &args.roster), ("policy", &args.policy)];
    grade.extend(paths.iter().filter_map(|(name, path)| Some(option(name, path.as_ref()?))));
    grade.extend(args.skip.iter().chain([&args.out]).map(|path| option("skip", path)));
    grade.extend(args.column.as_ref().map(|column| option("column", column)));
    grade.extend(args.out_of.map(|points| option("out-of", points.to_string())));
    grade.extend((args.layout == Layout::Plain).then(|| option("layout", "plain")));
    grade.extend(seed.map(|seed| option("seed", seed.to_string())));
    grade.extend(args.repair.no_repair.then(|| "--no-repair".into()));
    grade.extend(no_cache.then(|| "--no-cache".into()));
    grade.extend(refresh.then(|| "--refresh".into()));
    grade.extend(allow_unconfined.then(|| "--allow-unconfined".into()));
    let merge = vec!["merge".into(), option("out", &args.out)];
    let jobs = jobs.map(usize::from);
    let queued =
        ArrayJob { shards, out: &args.out, grade, merge, jobs, sbatch: &args.sbatch }.submit()?;
    print(|out| {
        if json {
            return folder::json(&queued, out);
        }
        let Queued { array_job, merge_job, folder } = &queued;
        let (shards, reports) = (count(shards, "shard"), args.out.join(""));
        writeln!(out, "Queued {shards} as job {array_job}, and their merge as job {merge_job}.")?;
        writeln!(out, "The reports will be in {}; the logs are in {folder}", reports.display())
    })?;
    Ok(Exit::Success)
}

/// Writes the results folder and prints the class's report.
pub fn publish(
    mut results: Results,
    extra: &Files,
    out: &Path,
    shared: &SharedOptions,
) -> Result<Exit, Failure> {
    // A shard is too little to judge the class by.
    let alike = results.shard.is_none().then(|| warn_of_shared_failure(&mut results)).flatten();
    let results = &results;
    let written = folder::write(out, results, extra)?;
    let style = text::Style { colour: colour(), verbose: false };
    print_report(shared.format, results, Path::new("."), || text::class(results, style))?;
    if written != out {
        eprintln!("This run could not judge everyone, so the earlier results were kept.");
    }
    eprintln!("{}", inert(&format!("Reports are in {}", written.join("").display())));
    // Once more, since a long table has pushed the first warning off the screen.
    alike.iter().for_each(|warning| eprintln!("warning: {}", inert(warning)));
    let judged =
        results.submissions.iter().all(|submission| submission.status != Status::GraderError);
    Ok(if judged { Exit::Success } else { Exit::CouldNotJudge })
}
