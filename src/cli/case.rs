//! `matchgrade case`.

use std::path::PathBuf;

use super::Exit;
use super::options::SharedOptions;
use crate::assignment::{Assignment, Origin};
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::files::Bytes;
use crate::common::shell::quoted;
use crate::common::text::excerpt_lines;
use crate::judge::Suite;
use crate::kit::case::{self, CaseRunner};
use crate::lms::Submission;
use crate::program;

/// Write one case's input files, and print the command that runs it
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  matchgrade case numeric/textbook-digits debug")]
pub struct CaseArgs {
    /// The case, as reports name it
    id: String,
    /// The folder to write; only an earlier case's files in it are replaced
    dir: PathBuf,
    /// Allow a hidden case
    #[arg(long)]
    hidden: bool,
}

pub fn run(args: &CaseArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let json = shared.wants_json("case")?;
    let mut assignment = shared.assignment()?;
    let case = case::find(&assignment, &args.id)?.clone();
    if case.hidden && !args.hidden {
        let problem = Diagnostic::new(format!("`{}` is a hidden case", case.id));
        return Err(problem.help("if you are the instructor, add --hidden").into());
    }
    assignment.cases = vec![case.clone()];
    let expected: Bytes = solve(&assignment, shared)?.concat().into();
    let runner = runner(args, shared, &assignment).unwrap_or(CaseRunner::Nothing);
    let laid = case::lay_out(&case, expected.clone(), &args.dir, &runner);
    laid.write(&args.dir)?;

    let output = match excerpt_lines(&expected, 10) {
        nothing if nothing.is_empty() => "(nothing)".to_owned(),
        lines => lines.replace('\n', "\n  "),
    };
    let how = match runner {
        CaseRunner::Nothing => {
            "No program that builds is in this folder. Run yours, with its name, as"
        }
        CaseRunner::Program(_) => "Run your program on it with",
        CaseRunner::Grader(_) => "Have your function called on it with",
    };
    let text = format!(
        "Wrote {} (from {}) to {}. {how}\n\n  {}\n\nThe right output is in {}:\n\n  {output}",
        case.id,
        assignment.origin,
        args.dir.display(),
        laid.command,
        args.dir.join(&laid.expected).display(),
    );
    let extra =
        [("command", laid.command.clone().into()), ("expected", laid.expected.clone().into())];
    super::output::announce(json, &args.dir, &laid.files, &text, extra)
}

/// How the program that `check` would find in the current folder is run on the one case.
fn runner(args: &CaseArgs, shared: &SharedOptions, assignment: &Assignment) -> Option<CaseRunner> {
    if assignment.build.calls.is_some() {
        let cases =
            shared.cases.iter().map(|it| format!(" --cases {}", quoted(&it.to_string_lossy())));
        let options =
            String::from_iter(cases.chain(shared.seed.map(|seed| format!(" --seed {seed}"))));
        let id = quoted(&assignment.cases[0].id);
        return Some(CaseRunner::Grader(format!("matchgrade check --only {id}{options}")));
    }
    let mut skip = vec![args.dir.clone()];
    if let Origin::Folder(folder) = &assignment.origin {
        skip.push(folder.clone());
    }
    let files = Submission::single(".".as_ref(), &skip).ok()?.contents().ok()?.files;
    let found = program::find(&files, &assignment.build).ok()?;
    let built = shared.machine(assignment, None, &[], 1).ok()?.build(&found, &assignment.build);
    Some(CaseRunner::Program(built.ok()?.by_hand().clone()))
}

/// The right output of each case, found as grading finds it.
pub(super) fn solve(
    assignment: &Assignment,
    shared: &SharedOptions,
) -> Result<Vec<Bytes>, Failure> {
    let machine = shared.machine(assignment, None, &[], 1)?;
    let suite = Suite::prepare(&machine, assignment)?;
    Ok(suite.cases.iter().map(|case| case.output()).collect())
}
