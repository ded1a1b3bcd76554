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
mod live;
mod merge;
mod options;
mod output;
mod reference;
mod schema;
mod shipped;
mod similar;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::output::{Exit, colour, complain, print, print_report};

/// An autograder for string-matching assignments.
#[derive(Parser)]
#[command(name = "matchgrade", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: options::SharedOptions,
}

const AFTER_HELP: &str = "\
Examples:
  matchgrade check matcher.cpp       one submission, with feedback
  matchgrade grade submissions.zip   a class; the reports go to results/

Exit codes: 0 done, 1 the submission or audit fails, 2 bad usage or a bad file, 3 the grader could not judge.";

#[derive(Subcommand)]
enum Command {
    Check(check::CheckArgs),
    Grade(grade::GradeArgs),
    Audit(audit::AuditArgs),
    Init(init::InitArgs),
    Handout(handout::HandoutArgs),
    Case(case::CaseArgs),
    Similar(similar::SimilarArgs),
    Merge(merge::MergeArgs),
    Doctor(doctor::DoctorArgs),
    Autograder(autograder::AutograderArgs),
    Schema(schema::SchemaArgs),
    Completions(completions::CompletionsArgs),
}

/// Runs matchgrade with this process's arguments.
///
/// The grader starts its own executable again as the sandbox's launcher and as the reference
/// matcher, so call this first thing in `main`, before any thread is started.
pub fn run() -> ExitCode {
    if let Some(code) = crate::sandbox::serve_if_launcher().or_else(reference::serve_if_reference) {
        return code;
    }
    // Windows' older console shows colours only when asked to.
    #[cfg(windows)]
    let _ = colored::control::set_virtual_terminal(true);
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
        Command::Completions(args) => completions::run(&args, Cli::command(), &shared),
    });
    let exit = match outcome {
        Ok(outcome) => outcome.unwrap_or_else(|failure| complain(&failure)),
        Err(_) => Exit::CouldNotJudge,
    };
    ExitCode::from(exit as u8)
}
