//! `matchgrade handout`.

use std::path::{Path, PathBuf};

use super::Exit;
use super::options::SharedOptions;
use super::shipped::{PORTABLE, Shipped, refusal};
use crate::assignment::Origin;
use crate::common::diagnostic::{Diagnostic, Failure, Place};
use crate::common::language::Language;
use crate::common::text::{count, mark};
use crate::common::{shell, write};
use crate::gradescope::Misfit;
use crate::kit::handout::{self, Kit};

/// `ubuntu-latest` has at least glibc 2.39.
const HOSTED_GLIBC: u32 = 39;

/// Write the students' kit: statement, starter code, public cases and a CI workflow
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  matchgrade handout kit --language cpp --cases hw3")]
pub struct HandoutArgs {
    /// The folder to write; no file in it is overwritten
    dir: PathBuf,
    /// The language of the starter code
    #[arg(long, value_enum, value_name = "L")]
    language: Language,
    /// The matchgrade for x86-64 Linux that the kit's workflow runs [default: this one]
    #[arg(long, value_name = "PATH")]
    executable: Option<PathBuf>,
}

pub fn run(args: &HandoutArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let json = shared.wants_json("handout")?;
    let assignment = shared.assignment()?;
    keep_apart(&args.dir, &assignment.origin)?;
    let mut kit =
        handout::kit(&assignment, args.language, |open| super::case::solve(open, shared))?;
    add_grader(&mut kit, args.executable.as_deref())?;
    write::without_overwriting(&args.dir, &kit.files)?;

    let (dir, cases) = (shell::quoted(&args.dir.to_string_lossy()), &kit.public.cases);
    let mut text = format!(
        "Wrote the {} kit of {} (from {}) to {dir}, with {} worth {}.\n",
        args.language.names().title,
        assignment.name,
        assignment.origin,
        count(cases.len(), "public case"),
        mark(cases.iter().map(|case| case.points).sum()),
    );
    if let Some(withheld) = kit.public.withheld {
        let (cases, points) = (count(withheld.cases, "hidden case"), mark(withheld.points));
        text += &format!("Left out: {cases} worth {points}.\n");
    }
    text.extend(kit.notes.iter().map(|note| format!("Note: {note}\n")));
    text += "Students run `matchgrade check` in that folder.";
    super::output::announce(
        json,
        &args.dir,
        &kit.files,
        &text,
        [("notes", kit.notes.clone().into())],
    )
}

fn add_grader(kit: &mut Kit, named: Option<&Path>) -> Result<(), Failure> {
    let Shipped { path, bytes, misfit } = Shipped::read(named)?;
    if matches!(misfit, None | Some(Misfit::NewerGlibc(..=HOSTED_GLIBC))) {
        return kit.add_grader(&bytes).map_err(|error| Failure::io("pack", &path, &error));
    }
    let unfit = "would not start on GitHub's x86-64 Ubuntu";
    if named.is_some() {
        return Err(refusal(&path, format!("this executable {unfit}")).into());
    }
    kit.notes.push(format!(
        "This matchgrade {unfit}, so the kit's workflow needs the variable MATCHGRADE_URL. Or, {PORTABLE}."
    ));
    Ok(())
}

/// The kit's folder gets published, so the assignment must not lie in it.
fn keep_apart(kit: &Path, origin: &Origin) -> Result<(), Diagnostic> {
    if let Origin::Folder(folder) = origin
        && let (Ok(outer), Ok(inner)) = (kit.canonicalize(), folder.canonicalize())
        && inner.starts_with(outer)
    {
        let problem = Diagnostic::new("this folder holds the assignment, hidden cases and all");
        return Err(problem.at(Place::file(kit.display())).help("name a new folder for the kit"));
    }
    Ok(())
}
