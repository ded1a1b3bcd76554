//! `matchgrade init`.

use std::path::PathBuf;

use super::Exit;
use super::options::SharedOptions;
use super::output::announce;
use crate::assignment::{DEFAULT_PACK, MAIN_FILE};
use crate::common::diagnostic::Failure;
use crate::common::write;
use crate::init::copy;
use crate::init::from_solution::{self, Inferred, Request};
use crate::report::text;

/// Write an assignment with a fresh secret seed: from your solution, or a copy of a built-in one
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  matchgrade init hw2 --from solution.py
  matchgrade init hw3
  matchgrade init hw4 --pack algorithms")]
pub struct InitArgs {
    /// The folder to write; no file in it is overwritten
    dir: PathBuf,
    /// Your solution, a file or a folder: students' programs are to read and print as it does
    #[arg(long, value_name = "PATH", conflicts_with = "pack")]
    from: Option<PathBuf>,
    #[arg(long, value_name = "NAME", help = pack_help())]
    pack: Option<String>,
}

fn pack_help() -> String {
    format!("One of {} [default: {DEFAULT_PACK}]", crate::assignment::built_in_names().join(", "))
}

pub fn run(args: &InitArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let json = shared.wants_json("init")?;
    let seed = shared.seed.map_or_else(copy::fresh_seed, Ok)?;
    let dir = crate::common::shell::quoted(&args.dir.to_string_lossy());
    let Some(solution) = &args.from else {
        let named =
            args.pack.clone().or_else(|| Some(shared.cases.as_ref()?.display().to_string()));
        let pack = named.as_deref().unwrap_or(DEFAULT_PACK);
        let files = copy::files(pack, seed)?;
        write::without_overwriting(&args.dir, &files)?;
        let text = format!("Wrote a copy of {pack} to {dir}. {}", next_steps(&dir, "cpp"));
        return announce(json, &args.dir, &files, &text, []);
    };

    // Before the work, since a fresh seed never gives the files that are there.
    if shared.seed.is_none() {
        write::refuse_existing(&args.dir.join(MAIN_FILE))?;
    }
    let folder = std::path::absolute(&args.dir).unwrap_or_default();
    let name = folder.file_name().map_or("Assignment".into(), |name| name.to_string_lossy().into());
    match from_solution::assignment(&Request { solution, name, seed, jobs: shared.jobs() })? {
        Inferred::Assignment { files, language, interface, notes } => {
            write::without_overwriting(&args.dir, &files)?;
            let mut text =
                format!("{} passes every case of this assignment:\n\n", solution.display());
            text.extend(
                interface.lines().map(|line| format!("{}\n", format!("  {line}").trim_end())),
            );
            text += if interface.is_empty() || notes.is_empty() { "" } else { "\n" };
            text.extend(notes.iter().map(|note| format!("- {note}\n")));
            let language = language.map_or("cpp", |language| language.names().key);
            text += &format!("\nWrote it to {dir}. {}", next_steps(&dir, language));
            announce(json, &args.dir, &files, &text, [("notes", notes.into())])
        }
        Inferred::Unclear { files, problem } => {
            write::without_overwriting(&args.dir, &files)?;
            let template = args.dir.join(MAIN_FILE);
            Err(problem.help(format!("edit the template in {}", template.display())).into())
        }
        Inferred::SolutionFails(results) => {
            let style = text::Style { colour: super::colour(), verbose: false };
            super::print_report(shared.format, &results, solution, || {
                text::check(&results, style)
            })?;
            eprintln!(
                "\nThe solution fails on ordinary input, so nothing was written. Mend it, and run this again."
            );
            Ok(if results.submissions[0].score.is_some() {
                Exit::Failed
            } else {
                Exit::CouldNotJudge
            })
        }
    }
}

fn next_steps(dir: &str, language: &str) -> String {
    format!(
        "\
Keep it from students: it holds the seed, the hidden cases and examples.

Next:
  1. Edit the .toml files there, and put the task in statement.md.
  2. Test the cases:          matchgrade audit --cases {dir}
  3. Write the students' kit: matchgrade handout kit --language {language} --cases {dir}
  4. Grade the class:         matchgrade grade submissions.zip --cases {dir}"
    )
}
