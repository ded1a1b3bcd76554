//! `matchgrade audit`.

use std::path::PathBuf;

use super::options::{SharedOptions, unconfined};
use super::{Exit, print};
use crate::assignment::{self, MAIN_FILE};
use crate::audit::{self, Examples, Severity};
use crate::common::diagnostic::Failure;
use crate::judge::Suite;

/// Test an assignment's cases before they go out
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  matchgrade audit --cases homework1
  matchgrade audit submissions/dna --cases dna")]
pub struct AuditArgs {
    /// Example submissions with an expected.toml, or in Kattis's folders [default: the assignment's
    /// examples/ or submissions/]
    path: Option<PathBuf>,
}

pub fn run(args: &AuditArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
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

    let machine = shared.machine(&assignment, folder.as_deref(), &[], examples.count())?;
    // The examples are the instructor's own code.
    if let Some(risk) = unconfined(machine.sandbox.layers()) {
        eprintln!("note: {risk}");
    }
    let report = audit::audit(&Suite::prepare(&machine, &assignment)?, examples)?;
    print(|out| {
        if json {
            serde_json::to_writer_pretty(&mut *out, &report)?;
            writeln!(out)
        } else {
            out.write_all(report.text().as_bytes())
        }
    })?;
    Ok(match report.worst() {
        Severity::Ok | Severity::Warning => Exit::Success,
        Severity::Failed => Exit::Failed,
        Severity::GraderError => Exit::CouldNotJudge,
    })
}
