//! `matchgrade autograder`.

use std::path::{Path, PathBuf};

use super::options::SharedOptions;
use super::shipped::{PORTABLE, Shipped, refusal};
use super::{Exit, print};
use crate::assignment::{self, Assignment, Origin};
use crate::common::diagnostic::{Diagnostic, Failure, Place};
use crate::common::language::Language;
use crate::common::store::write_whole;
use crate::common::text::{count, size, visible};
use crate::gradescope::{Autograder, Misfit};

/// What Gradescope's default 768 MB leave for a program, beside the grader and the system.
const ROOM_FOR_A_PROGRAM: u64 = 600 << 20;

/// Write the zip to upload to Gradescope as an autograder
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  matchgrade autograder autograder.zip --cases homework1 --language cpp"
)]
pub struct AutograderArgs {
    /// The zip to write
    #[arg(value_name = "FILE.zip")]
    file: PathBuf,
    /// A language that students may use; may be repeated [default: all that the assignment takes]
    #[arg(long, value_name = "L", value_enum, value_delimiter = ',')]
    language: Vec<Language>,
    /// The matchgrade to put in the zip [default: this one]
    #[arg(long, value_name = "PATH")]
    executable: Option<PathBuf>,
    /// The time-out that the assignment has in Gradescope
    #[arg(long, value_name = "MINUTES", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=40))]
    timeout: u32,
}

pub fn run(args: &AutograderArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    // So that a slip cannot replace a submission or a file of cases.
    if !args.file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip")) {
        let problem = Diagnostic::new("the file to write must end in .zip");
        let help = "give a name such as autograder.zip, and the assignment with --cases";
        return Err(problem.at(Place::file(args.file.display())).help(help).into());
    }
    let assignment = shared.assignment()?;
    let files = assignment::needed_files(assignment.origin.clone())?;
    let mut warnings = doubts_about(&assignment);
    let executable = executable(args.executable.as_deref(), &mut warnings)?;
    let taken = assignment.build.languages.clone().unwrap_or_else(|| Language::all().collect());
    let languages = if args.language.is_empty() { taken } else { args.language.clone() };
    let autograder = Autograder {
        assignment: &assignment,
        files: &files,
        executable: &executable,
        languages: &languages,
        seed: shared.seed,
        minutes: args.timeout,
    };
    write_whole(&args.file, |out| out.write_all(&autograder.zip()?))
        .map_err(|error| Failure::io("write the zip", &args.file, &error))?;

    warnings.iter().for_each(|warning| eprintln!("warning: {}", visible(warning)));
    print(|out| {
        let (cases, origin) =
            (count(assignment.cases.len(), "case"), assignment.origin.to_string());
        writeln!(out, "Wrote {}: {cases} from {}.", args.file.display(), visible(origin))?;
        writeln!(out, "It sets up: {}.", autograder.toolchains().join(", "))?;
        writeln!(
            out,
            "Upload it under Configure Autograder. It holds the hidden cases: keep it private."
        )
    })?;
    Ok(Exit::Success)
}

fn executable(named: Option<&Path>, warnings: &mut Vec<String>) -> Result<Vec<u8>, Failure> {
    let Shipped { path, bytes, misfit } = Shipped::read(named)?;
    match misfit {
        Some(misfit @ Misfit::NotLinux) => {
            return Err(refusal(&path, format!("this {misfit}")).into());
        }
        // A course may have chosen another image. If not, setup.sh fails before anyone submits.
        Some(misfit) => warnings.push(format!("{} {misfit}; {PORTABLE}", path.display())),
        None => {}
    }
    Ok(bytes)
}

fn doubts_about(assignment: &Assignment) -> Vec<String> {
    let mut doubts = Vec::from_iter(crate::class::traps::guessable_seed(assignment));
    if let Origin::BuiltIn(name) = &assignment.origin {
        doubts.push(format!(
            "anyone with matchgrade has the hidden cases of a built-in assignment; \
             `matchgrade init DIR --pack {name}` makes a copy with a secret seed"
        ));
    }
    if assignment.withheld.is_some_and(|withheld| withheld.cases > 0) {
        doubts.push("this is a students' kit, which lacks the hidden cases; name your own folder with --cases".to_owned());
    }
    let memory = assignment.cases.iter().map(|case| case.limits.memory).max().unwrap_or(0);
    if memory > ROOM_FOR_A_PROGRAM {
        doubts.push(format!(
            "a case allows {}, which Gradescope's default container of 768 MB cannot give; \
             choose a larger one in the assignment's settings there",
            size(memory)
        ));
    }
    doubts
}
