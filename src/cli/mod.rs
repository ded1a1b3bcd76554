//! The command line: one file for each command.

mod audit;
mod autograder;
mod case;
mod check;
mod completions;
mod doctor;
mod grade;
mod handout;
mod init;
mod merge;
mod options;
mod schema;
mod similar;

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::options::Format;
use crate::class::Results;
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::report::{ci, folder};

/// An autograder for string-matching assignments.
#[derive(Parser)]
#[command(name = "matchgrade", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: options::Shared,
}

const AFTER_HELP: &str = "\
Examples:
  matchgrade check matcher.cpp       one submission, with feedback
  matchgrade grade submissions.zip   a class; the reports go to results/

Exit codes: 0 done, 1 the submission or audit fails, 2 bad usage or a bad file, 3 the grader could not judge.";

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Grade(grade::GradeArgs),
    Audit(audit::Args),
    Init(init::Args),
    Handout(handout::Args),
    Case(case::Args),
    Similar(similar::SimilarArgs),
    Merge(merge::MergeArgs),
    Doctor(doctor::Args),
    Autograder(autograder::Args),
    Schema(schema::Args),
    Completions(completions::Args),
}

/// How a command that did its job ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// The submission or the audit fails.
    Failed = 1,
    BadInput = 2,
    CouldNotJudge = 3,
}

/// Runs matchgrade with this process's arguments.
///
/// The grader starts its own executable again as the sandbox's launcher and as the reference
/// matcher, so call this first thing in `main`, before any thread is started.
pub fn run() -> ExitCode {
    if let Some(code) = crate::sandbox::serve_if_launcher().or_else(serve_if_reference) {
        return code;
    }
    let Cli { command, shared } = Cli::parse();
    // A panic has printed its message by now. What matters is that it reads as our fault.
    let outcome = std::panic::catch_unwind(|| match command {
        Command::Check(args) => check::run(&args, &shared),
        Command::Grade(args) => grade::run(&args, &shared),
        Command::Audit(args) => audit::run(&args, &shared),
        Command::Init(args) => init::run(&args, &shared),
        Command::Handout(args) => handout::run(&args, &shared),
        Command::Case(args) => case::run(&args, &shared),
        Command::Similar(args) => similar::run(&args, &shared),
        Command::Merge(args) => merge::run(&args, &shared),
        Command::Doctor(args) => doctor::run(&args, &shared),
        Command::Autograder(args) => autograder::run(&args, &shared),
        Command::Schema(args) => schema::run(&args, &shared),
        Command::Completions(args) => completions::run(&args, &shared),
    });
    let exit = match outcome {
        Ok(outcome) => outcome.unwrap_or_else(|failure| complain(&failure)),
        Err(_) => Exit::CouldNotJudge,
    };
    ExitCode::from(exit as u8)
}

/// `matchgrade __reference NAME ARGS...` is the built-in reference program NAME.
fn serve_if_reference() -> Option<ExitCode> {
    let mut args = std::env::args_os().skip(1);
    if args.next()? != "__reference" {
        return None;
    }
    let program = matchgrade_reference::program(args.next()?.to_str()?)?;
    Some(matchgrade_reference::run_as_process(program, args.collect()))
}

/// Prints a failure on standard error.
fn complain(failure: &Failure) -> Exit {
    let (problems, exit) = match failure {
        Failure::Input(problems) => (problems.as_slice(), Exit::BadInput),
        Failure::Grader(problem) => (std::slice::from_ref(problem), Exit::CouldNotJudge),
    };
    let mut stderr = std::io::stderr().lock();
    let colour = stderr.is_terminal() && colour();
    for problem in problems {
        let _ = writeln!(stderr, "{}", problem.render(colour));
    }
    exit
}

/// Writes a command's output. A reader that has gone away, as `head` does, is not a failure.
fn print(fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<(), Failure> {
    let mut stdout = std::io::BufWriter::new(std::io::stdout().lock());
    match fill(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Failure::Grader(Diagnostic::new(format!("cannot write the output: {error}"))))
        }
        _ => Ok(()),
    }
}

/// Whether standard output gets colour: on a terminal, unless `NO_COLOR` is set.
fn colour() -> bool {
    colored::control::SHOULD_COLORIZE.should_colorize()
}

/// `submitted` is where the sources lie, for annotations at their lines.
fn print_report(
    format: Format,
    results: &Results,
    submitted: &Path,
    text: impl FnOnce() -> String,
) -> Result<(), Failure> {
    print(|out| match format {
        Format::Text => out.write_all(text().as_bytes()),
        Format::Json => folder::json(results, out),
        Format::Junit => ci::junit(results, out),
        Format::Github => ci::github(results, submitted, out),
        Format::Gradescope => ci::gradescope(results, out),
    })
}
