//! Finds the faulty line: searches small edits of a program until one mends a method.
//!
//! `edits` proposes them, `assemble` builds many into one program, `screen` tries them on small
//! inputs, and `verify` puts the best that is left to the ordinary judge. `search` sets the order.

mod assemble;
mod batch;
mod edit;
mod edits;
mod idea;
mod patient;
mod samples;
mod screen;
mod search;
mod switchboard;
#[cfg(test)]
mod tests;
mod verify;

use serde::{Deserialize, Serialize};

use self::edit::SourceFile;
use self::patient::Patient;
use self::search::{EditSearch, Found};
use self::verify::{Cure, fails_again};
use crate::common::digest::{Digest, Hasher};
use crate::common::text::{excerpt, visible};
use crate::driver::CANNOT_CALL;
use crate::judge::{CaseResult, Judge, Suite, Verdict};
use crate::matching::{Bug, Diagnosis, Method, Repair};
use crate::program::Program;
use crate::sandbox::Fault;
use crate::toolchain::BuildError;

/// The lines that are shown on either side of an edit, and how much of each.
const CONTEXT: usize = 3;
const LONGEST_LINE: usize = 300;

/// A verified edit, and what follows from it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Remedy {
    pub method: Method,
    /// Every case of the method passes with it, the timed ones too.
    pub is_whole: bool,
    repair: Repair,
    idea: String,
    /// As `FILE:LINE`, if several lines serve equally.
    suspects: Vec<String>,
    contradicted: Vec<Bug>,
}

/// The methods that give a wrong answer, crash or hang.
pub fn ailing(suite: &Suite<'_>, results: &[CaseResult]) -> Vec<Method> {
    let ails = |&method: &Method| {
        let own = || {
            let all = suite.cases.iter().zip(results);
            all.filter(move |(it, _)| it.case.search().is_some_and(|it| it.format.method == method))
        };
        own().all(|(_, result)| !result.message.starts_with(CANNOT_CALL))
            && own().any(|(prepared, result)| match result.verdict {
                Verdict::WrongAnswer
                | Verdict::Crashed
                | Verdict::MemoryLimit
                | Verdict::OutputLimit => true,
                Verdict::TimeLimit => !prepared.case.timed,
                Verdict::Passed | Verdict::TooSlow | Verdict::Skipped | Verdict::GraderError => {
                    false
                }
            })
    };
    Method::all().filter(ails).collect()
}

/// Over everything but the program that the search depends on.
pub fn key(suite: &Suite<'_>, results: &[CaseResult]) -> Digest {
    let key = Hasher::default().settings((&suite.assignment.ranges, suite.assignment.limits));
    let cases = suite.cases.iter().zip(results);
    cases.fold(key, |key, (case, result)| key.field(case.key).settings(result.verdict)).finish()
}

/// At most one remedy for each method. `results` has an entry for each of the suite's cases.
pub fn search(
    suite: &Suite<'_>,
    program: &Program,
    results: &[CaseResult],
    diagnoses: &[Diagnosis],
    lanes: usize,
) -> Result<Vec<Remedy>, Fault> {
    if cfg!(windows) && program.language() == Some(crate::common::language::Language::Python) {
        return Err(Fault("in Python it needs `fork`, which Windows lacks".to_owned()));
    }
    let all_bugs: Vec<Bug> = diagnoses.iter().map(|found| found.bug).collect();
    let Some(patient) = Patient::new(suite, program, &all_bugs, lanes) else {
        return Ok(Vec::new());
    };
    let (mut search, mut remedies) = (EditSearch::new(&patient, results), Vec::new());
    let unedited = match suite.machine.build(program, &suite.assignment.build) {
        Err(BuildError::Fault(fault)) => return Err(fault),
        Err(BuildError::Failed(_)) => return Ok(remedies),
        Ok(built) => built,
    };
    let judge = Judge { suite, program: &unedited };
    for method in ailing(suite, results).into_iter().filter(|&it| fails_again(&judge, it, results))
    {
        let bugs: Vec<Bug> =
            diagnoses.iter().filter(|it| it.method == method).map(|it| it.bug).collect();
        remedies.extend(
            search.mend(method, &bugs)?.map(|found| Remedy::new(&patient, method, &bugs, found)),
        );
    }
    Ok(remedies)
}

impl Remedy {
    fn new(
        patient: &Patient<'_>,
        method: Method,
        bugs: &[Bug],
        Found { id, cure, mut rivals }: Found,
    ) -> Self {
        let edit = patient.edit(id);
        let (file, (kind, idea)) = (&patient.files[edit.file], edit.idea.words());
        let name = |file: &SourceFile| visible(patient.program.own_path(&file.path));
        let (first, last) = (file.line(edit.span.start), file.line(edit.span.end));
        let shown = |text: &str| {
            Vec::from_iter(
                text.lines().map(|line| excerpt(line.replace('\t', "    "), LONGEST_LINE)),
            )
            .join("\n")
        };
        let lines = |first, last| shown(&file.text[file.lines(first, last)]);
        let repair = Repair {
            file: name(file),
            line: first as u32,
            kind: kind.to_owned(),
            before: lines(first, last),
            after: shown(&edit.apply(&file.text, file.lines(first, last))),
            above: if first > 1 {
                lines(first.saturating_sub(CONTEXT), first - 1)
            } else {
                String::new()
            },
            below: lines(last + 1, last + CONTEXT),
        };
        if !rivals.is_empty() {
            rivals.insert(patient.site(id));
        }
        let place = |site: usize| {
            let file = patient.files.iter().rfind(|file| file.first_site < site)?;
            Some(format!("{}:{}", name(file), site - file.first_site))
        };
        Self {
            method,
            is_whole: cure == Cure::Whole,
            repair,
            idea: idea.to_owned(),
            suspects: rivals.into_iter().filter_map(place).collect(),
            contradicted: bugs.iter().copied().filter(|&bug| edit.idea.contradicts(bug)).collect(),
        }
    }

    /// Puts the line into the method's diagnosis, and settles or overrules its name. A name that
    /// `is_fixed` stays.
    pub fn explain(&self, diagnoses: &mut Vec<Diagnosis>, is_fixed: impl Fn(Bug) -> bool) {
        let is_open = |found: &Diagnosis| {
            found.method == self.method && found.line.is_none() && found.bug != Bug::WindowCost
        };
        if !diagnoses.iter().any(is_open) {
            diagnoses.push(Diagnosis::without_input(Bug::OneEdit, self.method));
        }
        let Some(found) = diagnoses.iter_mut().find(|found| is_open(found)) else { return };
        if found.bug == Bug::Unknown {
            found.bug = Bug::OneEdit;
        } else if self.contradicted.contains(&found.bug) && !is_fixed(found.bug) {
            (found.bug, found.hint) = (Bug::OneEdit, Bug::OneEdit.hint().to_owned());
        }
        if self.suspects.is_empty() {
            (found.file, found.line) = (Some(self.repair.file.clone()), Some(self.repair.line));
            found.idea = Some(self.idea.clone());
        }
        found.suspects.clone_from(&self.suspects);
        found.repair = Some(self.repair.clone());
    }
}

/// No edit of any source may fall outside it, or split a letter.
#[cfg(fuzzing)]
pub fn apply_every_edit(language: crate::common::language::Language, text: &str) {
    let file = SourceFile::new("m", text.to_owned(), 0);
    for edit in edits::propose(&[file], language, &[]).edits {
        edit.apply(text, 0..text.len());
    }
}
