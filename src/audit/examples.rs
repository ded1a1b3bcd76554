//! Finds the example submissions, and compares their results with what is declared.

use std::path::{Path, PathBuf};

use super::declared::{self, Declared};
use super::{Check, Remark, Severity, list};
use crate::assignment::Origin;
use crate::class::{self, SubmissionResult};
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::text::{closest, mark};
use crate::judge::Suite;
use crate::lms::{self as download, Submission};

pub struct Examples {
    /// Those with a declaration, sorted by id, and the declarations in the same order.
    entries: Vec<Submission>,
    declared: Vec<Declared>,
    findings: Vec<Remark>,
}

/// Where an assignment's examples are, when nobody says.
pub fn usual_folder(origin: &Origin) -> Option<PathBuf> {
    let places = match origin {
        Origin::BuiltIn(pack) => vec![Path::new("submissions").join(pack)],
        Origin::Folder(folder) => {
            let packs = folder.parent().filter(|parent| parent.ends_with("testcases"));
            let beside = packs
                .zip(folder.file_name())
                .map(|(packs, pack)| packs.with_file_name("submissions").join(pack));
            [folder.join("examples"), folder.join("submissions")]
                .into_iter()
                .chain(beside)
                .collect()
        }
    };
    places.into_iter().find(|place| place.is_dir())
}

impl Examples {
    pub fn find(folder: Option<&Path>) -> Result<Self, Vec<Diagnostic>> {
        let mut examples = Self { entries: Vec::new(), declared: Vec::new(), findings: Vec::new() };
        let Some(folder) = folder else {
            examples.note(
                Severity::Warning,
                "there are none; put some in `examples/` in the assignment's folder",
            );
            return Ok(examples);
        };
        if !folder.is_dir() {
            let problem = Diagnostic::new("this is not a folder").at(Place::file(folder.display()));
            return Err(vec![problem.help(
                "give a folder of example submissions; the assignment goes after `--cases`",
            )]);
        }
        let mut declarations = declared::read(folder)?;
        let mut found = Vec::new();
        let mut skip = vec![folder.join(declared::FILE)];
        for (name, declaration) in declared::kattis_folders() {
            let inner = folder.join(name);
            if !inner.is_dir() || declarations.contains_key(name) {
                continue;
            }
            for mut entry in entries(&inner, &[])? {
                entry.id = format!("{name}/{}", entry.id);
                declarations.entry(entry.id.clone()).or_insert_with(|| declaration.clone());
                found.push(entry);
            }
            skip.push(inner);
        }
        found.extend(entries(folder, &skip)?);
        found.sort_by(|a, b| a.id.cmp(&b.id));

        let mut undeclared = Vec::new();
        for entry in found {
            match declarations.remove(&entry.id) {
                Some(declaration) => {
                    examples.entries.push(entry);
                    examples.declared.push(declaration);
                }
                None => undeclared.push(entry.id),
            }
        }
        let file = folder.join(declared::FILE).display().to_string();
        for name in declarations.keys() {
            let meant = closest(name, undeclared.iter().map(String::as_str));
            let guess = meant.map(|id| format!("; did you mean `{id}`?")).unwrap_or_default();
            examples.note(
                Severity::Failed,
                format!("{name} is declared in {file}, but is missing{guess}"),
            );
        }
        if !undeclared.is_empty() {
            examples.note(
                Severity::Warning,
                format!("not declared in {file}, so not run: {}", list(&undeclared)),
            );
        } else if examples.entries.is_empty() {
            examples.note(Severity::Warning, format!("there are none in {}", folder.display()));
        }
        Ok(examples)
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    fn note(&mut self, status: Severity, message: impl Into<String>) {
        self.findings.push(Check::Examples.says(status, message));
    }

    pub(super) fn grade(self, suite: &Suite<'_>) -> (Vec<Remark>, Vec<SubmissionResult>) {
        let results = class::grade(suite, &self.entries, &()).submissions;
        let judged =
            self.declared.iter().zip(&results).map(|(declared, result)| compare(declared, result));
        (judged.chain(self.findings).collect(), results)
    }
}

/// A folder without submissions is no error here: Kattis packages often have empty ones.
fn entries(folder: &Path, skip: &[PathBuf]) -> Result<Vec<Submission>, Vec<Diagnostic>> {
    match download::open(folder, skip, download::Layout::Plain) {
        Ok(download) => Ok(download.entries),
        Err(_) if folder.read_dir().is_ok() => Ok(Vec::new()),
        Err(problem) => Err(vec![problem]),
    }
}

fn compare(declared: &Declared, result: &SubmissionResult) -> Remark {
    let id = &result.id;
    let Some(score) = result.score.filter(|_| result.status != class::Status::GraderError) else {
        return Check::Examples
            .says(Severity::GraderError, format!("{id} could not be judged: {}", result.message));
    };
    let departures = declared.departures(result);
    if departures.is_empty() {
        Check::Examples.says(
            Severity::Ok,
            format!("{id} is as declared, with {} of {}", mark(score), mark(result.max_score)),
        )
    } else {
        Check::Examples.says(Severity::Failed, format!("{id}: {}", departures.join("\n")))
    }
}
