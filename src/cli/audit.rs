//! `matchgrade audit`.

use std::path::PathBuf;

use super::options::{Shared, unconfined};
use super::{Exit, print};
use crate::assignment::{self, MAIN_FILE};
use crate::audit::{self, Examples, Status};
use crate::class::{Grader, Workshop};
use crate::common::diagnostic::Failure;

/// Test an assignment's cases before they go out
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  matchgrade audit --cases homework1
  matchgrade audit submissions/dna --cases dna")]
pub struct Args {
    /// Example submissions with an expected.toml, or in Kattis's folders [default: the assignment's
    /// examples/ or submissions/]
    path: Option<PathBuf>,
}

pub fn run(args: &Args, shared: &Shared) -> Result<Exit, Failure> {
    let json = shared.wants_json("audit")?;
    let (assignment, folder) = match &args.path {
        // `audit homework1` can only mean the assignment in that folder.
        Some(path) if shared.cases.is_none() && path.join(MAIN_FILE).is_file() => {
            (assignment::load(Some(path), shared.seed)?, None)
        }
        path => (shared.assignment()?, path.clone()),
    };
    let folder = folder.or_else(|| audit::usual_folder(&assignment.origin));
    let examples = Examples::find(folder.as_deref())?;

    let workshop = Workshop::open(&assignment, folder.as_deref(), &[], shared.cache_use())?;
    // The examples are the instructor's own code.
    if let Some(risk) = unconfined(workshop.sandbox.layers()) {
        eprintln!("note: {risk}");
    }
    let grader = Grader::new(&workshop, &assignment, shared.jobs(), examples.count())?;
    let report = audit::audit(&grader, examples)?;
    print(|out| {
        if json {
            serde_json::to_writer_pretty(&mut *out, &report)?;
            writeln!(out)
        } else {
            out.write_all(report.text().as_bytes())
        }
    })?;
    Ok(match report.worst() {
        Status::Ok | Status::Warning => Exit::Success,
        Status::Failed => Exit::Failed,
        Status::GraderError => Exit::CouldNotJudge,
    })
}
