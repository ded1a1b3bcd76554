//! GitHub Actions: a log, annotations and a step summary.

mod problems;
mod summary;

use std::io::{self, Write};
use std::path::Path;

use super::wording;
use crate::class::Results;
use crate::common::text::{count, excerpt, visible_lines};
use problems::Annotation;

/// GitHub shows no more than this many annotations of one level from a step.
const MOST_ANNOTATIONS: usize = 10;

/// `handed_in` is the submission's or the class's path, which leads to the files to annotate.
pub fn github(results: &Results, handed_in: &Path, out: &mut dyn Write) -> io::Result<()> {
    let is_class = results.submissions.len() > 1;
    let mut errors = Vec::new();
    for submission in &results.submissions {
        log(&format!("{}: {}", submission.id, wording::score(submission)), out)?;
        wording::adjustments(submission).try_for_each(|line| log(&line, out))?;
        for mut problem in problems::of(submission, handed_in) {
            log(&format!("\n{}\n{}", problem.title, problem.details), out)?;
            if is_class {
                problem.title = format!("{}: {}", submission.id, problem.title);
            }
            errors.push(problem);
        }
        if let Some(build) = submission.build.as_ref().filter(|build| !build.errors.is_empty()) {
            log(&format!("\n{}", build.log), out)?;
        }
        submission.notes.iter().try_for_each(|note| log(&format!("note: {note}"), out))?;
    }
    log(&wording::conditions(results), out)?;

    let mut warnings: Vec<_> =
        results.warnings.iter().map(|text| Annotation::remark(text)).collect();
    if let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty())
        && let Err(error) = summary::append(results, handed_in, Path::new(&path))
    {
        warnings.insert(0, Annotation::remark(&format!("cannot write the step summary: {error}")));
    }
    annotate("error", &errors, out)?;
    annotate("warning", &warnings, out)?;
    let verdict = match results.submissions.as_slice() {
        [only] => {
            format!("{}; {}", wording::score(only), wording::tally(only.cases.iter(), "case"))
        }
        class => {
            let passed = class.iter().filter(|submission| submission.passed).count();
            format!("{passed} of {} passed", count(class.len(), "submission"))
        }
    };
    let left_out = match errors.len().saturating_sub(MOST_ANNOTATIONS) {
        0 => String::new(),
        more => format!(". The log has {}.", count(more, "more problem")),
    };
    annotate("notice", &[Annotation::remark(&(verdict + &left_out))], out)
}

/// The runner takes a line for a command if it starts with `::` after any white space, so each
/// line starts with a bar.
fn log(text: &str, out: &mut dyn Write) -> io::Result<()> {
    let text = visible_lines(text);
    text.lines().try_for_each(|line| writeln!(out, "{}", format!("| {line}").trim_end()))
}

fn annotate(level: &str, problems: &[Annotation], out: &mut dyn Write) -> io::Result<()> {
    for Annotation { title, details, place } in problems.iter().take(MOST_ANNOTATIONS) {
        write!(out, "::{level} ")?;
        if let Some((file, line)) = place {
            write!(out, "file={},line={line},", property(file))?;
        }
        writeln!(out, "title={}::{}", property(&excerpt(title, 200)), data(details))?;
    }
    Ok(())
}

fn data(text: &str) -> String {
    visible_lines(text).replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
