//! What commands print, and how they end.

use super::options::Format;
use crate::class::Results;
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::files::Files;
use crate::common::text::visible_lines;
use crate::report::{ci, folder};
use std::io::{IsTerminal, Write};
use std::path::Path;

/// How a command that did its job ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    /// The submission or the audit fails.
    Failed = 1,
    BadInput = 2,
    CouldNotJudge = 3,
}

/// Prints a failure on standard error.
pub fn complain(failure: &Failure) -> Exit {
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
pub fn print(fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<(), Failure> {
    let mut stdout = std::io::BufWriter::new(std::io::stdout().lock());
    match fill(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Failure::Grader(Diagnostic::new(format!("cannot write the output: {error}"))))
        }
        _ => Ok(()),
    }
}

/// Whether standard output gets colour: on a terminal, unless `NO_COLOR` is set.
pub fn colour() -> bool {
    colored::control::SHOULD_COLORIZE.should_colorize()
}

/// `submitted` is where the sources lie, for annotations at their lines.
pub fn print_report(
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

/// Tells what a command wrote: as `text`, or as JSON with these `extra` fields.
pub fn announce<const N: usize>(
    json: bool,
    folder: &Path,
    files: &Files,
    text: &str,
    extra: [(&str, serde_json::Value); N],
) -> Result<Exit, Failure> {
    let paths: Vec<_> = files.keys().collect();
    let mut report =
        serde_json::json!({ "format": 1, "folder": folder.to_string_lossy(), "files": paths });
    for (key, value) in extra {
        report[key] = value;
    }
    let output = if json { format!("{report:#}") } else { visible_lines(text) };
    print(|out| writeln!(out, "{output}"))?;
    Ok(Exit::Success)
}
