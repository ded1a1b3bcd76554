//! A submission's failures, one problem for each cause.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::class::SubmissionResult;
use crate::common::files::{file_name, stays_inside};
use crate::common::text::count;
use crate::judge::{CaseResult, Verdict};
use crate::report::ci::wording;

pub struct Annotation {
    pub title: String,
    pub details: String,
    /// A file of the repository, and a line of it.
    pub place: Option<(String, u32)>,
}

impl Annotation {
    fn new(title: impl Into<String>, details: String) -> Self {
        Self { title: title.into(), details, place: None }
    }

    pub fn remark(text: &str) -> Self {
        Self::new("matchgrade", text.to_owned())
    }
}

pub fn of(submission: &SubmissionResult, handed_in: &Path) -> Vec<Annotation> {
    let Some((title, details)) = wording::obstacle(submission) else {
        return failures(submission);
    };
    let errors = submission.build.iter().flat_map(|build| &build.errors);
    let mut problems: Vec<Annotation> = Vec::new();
    for error in errors {
        let place = locate(handed_in, &submission.id, &error.file);
        let details = match place {
            Some(_) => error.message.clone(),
            None => format!("{}:{}: {}", error.file, error.line, error.message),
        };
        let place = place.map(|file| (file, error.line.max(1)));
        if !problems.iter().any(|known| known.place == place && known.details == details) {
            problems.push(Annotation { place, ..Annotation::new(title, details) });
        }
    }
    if problems.is_empty() {
        problems.push(Annotation::new(title, details));
    }
    problems
}

/// A diagnosis stands for all the failures of its method. The rest are told apart by verdict.
fn failures(submission: &SubmissionResult) -> Vec<Annotation> {
    let mut groups: BTreeMap<_, Vec<&CaseResult>> = BTreeMap::new();
    for case in submission.cases.iter().filter(|case| case.verdict != Verdict::Passed) {
        groups.entry((case.method(), case.verdict)).or_default().push(case);
    }
    let mut diagnosed: Vec<_> = (submission.diagnoses.iter())
        .map(|found| {
            let details = wording::diagnosis_details(found);
            (Some(found.method.name()), Annotation::new(wording::diagnosis_title(found), details))
        })
        .collect();
    let mut others: Vec<(Option<&str>, Annotation)> = Vec::new();
    for ((method, verdict), cases) in groups {
        let example = cases.iter().find(|case| !case.hidden).unwrap_or(&cases[0]);
        let heading = format!("{} in {}", verdict.name(), count(cases.len(), "case"));
        let details = format!("{}: {}", example.id, wording::case_details(example));
        // Cases are skipped because of earlier failures, so they are no cause of their own.
        let earlier = others.iter_mut().filter(|_| verdict == Verdict::Skipped);
        match diagnosed.iter_mut().chain(earlier).find(|(known, _)| *known == method) {
            Some((_, cause)) => cause.details += &format!("\n\n{heading}, such as {details}"),
            None => {
                let title = method.map_or(heading.clone(), |name| format!("{name}: {heading}"));
                others.push((method, Annotation::new(title, details)));
            }
        }
    }
    let charges = submission.charges().filter(|charge| charge.points < 0.0);
    let charges = charges.map(|charge| Annotation::new("Deduction", charge.reason.clone()));
    diagnosed.into_iter().chain(others).map(|(_, problem)| problem).chain(charges).collect()
}

/// The path from the repository's root to a submission's `file`. A file that came out of an
/// archive, or from the instructor, has none.
fn locate(handed_in: &Path, id: &str, file: &str) -> Option<String> {
    if !stays_inside(file) {
        return None;
    }
    let candidates = if handed_in.is_file() {
        let same = handed_in.file_name().is_some_and(|name| name == file_name(file));
        Vec::from_iter(same.then(|| handed_in.to_owned()))
    } else {
        vec![handed_in.join(file), handed_in.join(id).join(file)]
    };
    let path = candidates.into_iter().find(|path| path.is_file())?.canonicalize().ok()?;
    let clone = path.ancestors().find(|folder| folder.join(".git").exists()).map(Path::to_owned);
    let workspace = std::env::var_os("GITHUB_WORKSPACE").map(PathBuf::from);
    let mut roots = [clone, workspace, std::env::current_dir().ok()].into_iter().flatten();
    let inside = roots.find_map(|root| path.strip_prefix(root.canonicalize().ok()?).ok());
    Some(inside.map_or(file.into(), Path::to_string_lossy).into_owned())
}
