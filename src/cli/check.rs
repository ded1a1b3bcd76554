//! `matchgrade check`.

use std::io::IsTerminal;
use std::path::PathBuf;

use super::live::LiveCheck;
use super::options::{Format, RepairOption, SharedOptions};
use super::{Exit, colour, print, print_report};
use crate::assignment::{Assignment, Case, Origin};
use crate::class::{self, Effort, Results, Status};
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::text::{closest, mark};
use crate::judge::Suite;
use crate::lms::Submission;
use crate::report::{ci, text};

/// Grade one submission, and explain what is wrong
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  matchgrade check matcher.cpp
  matchgrade check --watch --method numeric
  matchgrade check --min-score 80 --format junit > report.xml")]
pub struct CheckArgs {
    /// An executable, a source file, or a folder or zip that holds one
    #[arg(default_value = ".")]
    path: PathBuf,
    /// Run only this method's cases; may be repeated
    #[arg(long, value_name = "M")]
    method: Vec<String>,
    /// Run only this case, given as METHOD/NAME or NAME; may be repeated
    #[arg(long, value_name = "ID")]
    only: Vec<String>,
    /// Succeed with a mark of at least N, even if some cases fail
    #[arg(long, value_name = "N", value_parser = least_mark)]
    min_score: Option<f64>,
    /// Check again whenever the submission changes, until Ctrl-C
    #[arg(long)]
    watch: bool,
    /// List every case
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    repair: RepairOption,
}

fn least_mark(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|mark: &f64| mark.is_finite() && *mark >= 0.0)
        .ok_or("give a mark, such as 80")
}

pub fn run(args: &CheckArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let outcome = check(args, shared);
    // Gradescope shows the student nothing but the results file, so there must always be one.
    if let (Err(failure), Format::Gradescope) = (&outcome, shared.format) {
        let why = match failure {
            Failure::Input(_) => "the assignment or the command is not set up correctly".to_owned(),
            Failure::Grader(problem) => problem.to_string(),
        };
        print(|out| ci::failure_as_gradescope(&why, out))?;
    }
    outcome
}

fn check(args: &CheckArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let mut assignment = shared.assignment()?;
    select(&mut assignment, args)?;
    let skip: Vec<PathBuf> = match &assignment.origin {
        Origin::Folder(folder) => vec![folder.clone()],
        Origin::BuiltIn(_) => Vec::new(),
    };
    let entries = [Submission::single(&args.path, &skip)?];
    if args.watch {
        return super::watch::watch(&args.path, &skip);
    }
    let machine = shared.machine(&assignment, Some(&args.path), &[], 1)?;
    let suite = Suite::prepare(&machine, &assignment)?;
    let style = text::Style { colour: colour(), verbose: args.verbose };
    let live =
        LiveCheck::start(&suite, &args.path, Some(style).filter(|_| shared.format == Format::Text));
    let mut results = class::grade(&suite, &entries, &live);
    live.finish(&results.submissions[0]);
    results.provenance.seed = None;
    results.warnings.extend(super::options::unconfined(machine.sandbox.layers()));
    if shared.format == Format::Text {
        print(|out| out.write_all(text::check(&results, style).as_bytes()))?;
    }
    if !args.repair.no_repair {
        add_lines(&suite, &entries, &mut results);
    }
    let diagnoses = results.submissions.iter_mut().flat_map(|it| &mut it.diagnoses);
    diagnoses.for_each(|found| found.repair = None);
    print_report(shared.format, &results, &args.path, || text::faulty_lines(&results, style))?;
    Ok(gate(&results, args.min_score))
}

fn add_lines(suite: &Suite<'_>, entries: &[Submission], results: &mut Results) {
    let due = class::without_lines(suite, results);
    let due = class::find_lines(suite, entries, results, &due, Effort::Recall, || ());
    let is_watched = !due.is_empty() && std::io::stderr().is_terminal();
    if is_watched {
        eprintln!("\nLooking for the faulty line; Ctrl-C ends that, and the mark stands.");
    }
    let cut_short = class::find_lines(suite, entries, results, &due, Effort::Search, || ());
    let mut diagnoses = results.submissions.iter().flat_map(|it| &it.diagnoses);
    if !cut_short.is_empty() {
        let why = if cfg!(windows) { " On Windows there is none for Python." } else { "" };
        eprintln!("The search for the faulty line was cut short.{why}");
    } else if is_watched && diagnoses.all(|found| found.repair.is_none()) {
        eprintln!("No single small change was found that mends it.");
    }
}

fn gate(results: &Results, min_score: Option<f64>) -> Exit {
    let submission = &results.submissions[0];
    let passes = match (submission.status, min_score) {
        (Status::GraderError, _) => return Exit::CouldNotJudge,
        (Status::BuildFailed | Status::NothingToGrade, _) => false,
        (Status::Graded, None) => submission.passed,
        (Status::Graded, Some(least)) => {
            let reached = submission.score.is_some_and(|score| score >= least);
            let relation = if reached { "reaches" } else { "is below" };
            eprintln!("The mark {relation} --min-score {}.", mark(least));
            if least > submission.max_score {
                let most = mark(submission.max_score);
                eprintln!("No program can reach that: these cases are worth {most} points in all.");
            }
            reached
        }
    };
    if passes { Exit::Success } else { Exit::Failed }
}

/// Keeps the cases that `--method` and `--only` ask for. Asking for none is an error, never a pass.
fn select(assignment: &mut Assignment, args: &CheckArgs) -> Result<(), Diagnostic> {
    let of_method = |case: &Case, method: &str| case.method.as_deref() == Some(method);
    let named = |case: &Case, id: &str| {
        *case.id == *id || case.id.split_once('/').is_some_and(|(_, name)| name == id)
    };
    let all = assignment.cases.len();

    let cases = &mut assignment.cases;
    if let Some(method) =
        args.method.iter().find(|method| !cases.iter().any(|case| of_method(case, method)))
    {
        let known: std::collections::BTreeSet<&str> =
            cases.iter().filter_map(|case| case.method.as_deref()).collect();
        let help = match Vec::from_iter(known).join(", ") {
            none if none.is_empty() => "its cases have no methods; pick one with --only".to_owned(),
            known => format!("its methods are {known}"),
        };
        return Err(Diagnostic::new(format!("the assignment has no method `{method}`")).help(help));
    }
    if let Some(id) = args.only.iter().find(|id| !cases.iter().any(|case| named(case, id))) {
        let help = match closest(id, cases.iter().map(|case| &*case.id)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "`matchgrade check --verbose` lists the cases".to_owned(),
        };
        return Err(Diagnostic::new(format!("there is no case `{id}`")).help(help));
    }
    cases.retain(|case| {
        args.method.is_empty() || args.method.iter().any(|method| of_method(case, method))
    });
    if let Some(id) = args.only.iter().find(|id| !cases.iter().any(|case| named(case, id))) {
        let problem = Diagnostic::new(format!("--method leaves out the case `{id}`"));
        return Err(problem.help("give --only without --method"));
    }
    cases.retain(|case| args.only.is_empty() || args.only.iter().any(|id| named(case, id)));

    if cases.len() < all {
        // A letter for part of the cases would mislead.
        assignment.letters = None;
    }
    Ok(())
}
