//! `matchgrade similar`.

use std::path::{Path, PathBuf};

use super::options::SharedOptions;
use super::{Exit, print};
use crate::assignment::{Assignment, Build, Origin, Reference};
use crate::class::Results;
use crate::common::diagnostic::{Diagnostic, Failure, Place};
use crate::common::files::{Files, file_name, lies_within};
use crate::common::{parallel, store};
use crate::lms::{self, Layout, Submission};
use crate::program::is_ignored;
use crate::report::{folder, html, text};
use crate::similarity::{AuthorCode, Corpus, DEFAULT_MINIMUM, compare};
use crate::unpack::Unreadable;

/// List the pairs of submissions that look copied
#[derive(clap::Args)]
#[command(after_help = "Example:\n  matchgrade similar submissions.zip --html similar.html")]
pub struct SimilarArgs {
    /// The class: a folder with an entry for each student, or an LMS download
    path: PathBuf,
    /// How the names of the files are read
    #[arg(long, value_enum, default_value_t)]
    layout: Layout,
    /// Also write a page with the matching passages side by side
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// List the pairs that are at least this similar, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = DEFAULT_MINIMUM, value_parser = share)]
    min: f64,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (0.0..=1.0).contains(number));
    number.ok_or("give a number from 0 to 1, such as 0.4")
}

pub fn run(args: &SimilarArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let json = shared.wants_json("similar")?;
    let assignment = shared.assignment()?;
    // Starter code is discounted, so a student's own assignment could hide a copy.
    let skip = Vec::from_iter(cases_folder(&assignment, &args.path, shared)?);
    let class = lms::open(&args.path, &skip, args.layout)?;
    let jobs = shared.jobs();
    let mut findings = compare(&corpus(&assignment, &class.entries, jobs), args.min, jobs);
    if findings.compared == 0 {
        let problem = Diagnostic::new("no submission here holds source code to compare");
        let help = "name a folder or an LMS download with Rust, C++, C, Java or Python sources";
        return Err(problem.at(Place::file(args.path.display())).help(help).into());
    }
    let unplaced = class.unplaced.iter();
    findings
        .notes
        .extend(unplaced.map(|one| format!("{}: not compared: {}", one.file, one.reason)));
    if let Some(page) = &args.html {
        store::write_whole(page, |out| html::write_similar(&assignment.name, &findings, out))
            .map_err(|error| Failure::io("write the page", page, &error))?;
    }
    let origin = assignment.origin.to_string();
    print(|out| match json {
        true => folder::json(&findings, out),
        false => {
            write!(out, "{}", text::similar(&findings, &origin, args.min, args.html.as_deref()))
        }
    })?;
    Ok(Exit::Success)
}

/// The class's sources, with the starter code and the reference to hold them against.
pub fn corpus(assignment: &Assignment, entries: &[Submission], jobs: usize) -> Corpus {
    let works = parallel::map(entries, jobs, |entry| match entry.contents() {
        Ok(contents) => AuthorCode::new(&entry.id, &own_files(contents.files, &assignment.build)),
        Err(Unreadable::Refused(why) | Unreadable::Fault(why)) => {
            AuthorCode::without_source(&entry.id, &why)
        }
    });
    let made = assignment.build.calls.iter().flat_map(|calls| {
        calls.tables.iter().map(|(&language, table)| crate::driver::starter(language, calls, table))
    });
    let made: Vec<Files> = made.collect();
    let given: Vec<&Files> =
        assignment.starters.values().chain(&made).chain([&assignment.build.files]).collect();
    let reference = match &assignment.reference {
        Reference::BuiltIn(_) => (matchgrade_reference::SOURCES.iter())
            .map(|&(path, text)| (path.to_owned(), text.as_bytes().into()))
            .collect(),
        Reference::Own(source) => source.files.clone(),
        Reference::None => Files::new(),
    };
    Corpus::new(works, &given, &reference)
}

/// Adds the class's similar pairs to its results.
pub fn record(corpus: &Corpus, results: &mut Results, jobs: usize) {
    let findings = compare(corpus, DEFAULT_MINIMUM, jobs);
    results.similar = findings.pairs;
    results.warnings.extend(findings.warnings);
}

/// All that was handed in, even what a build would pass over, but for the instructor's files.
fn own_files(mut handed_in: Files, build: &Build) -> Files {
    handed_in.retain(|path, _| {
        !build.files.contains_key(file_name(path))
            && !build.ignore.iter().any(|pattern| is_ignored(pattern, path))
    });
    handed_in
}

/// The assignment's folder. One that was found among the submissions may be a student's, so it
/// counts only when `--cases` names it.
pub fn cases_folder(
    assignment: &Assignment,
    class: &Path,
    shared: &SharedOptions,
) -> Result<Option<PathBuf>, Diagnostic> {
    match &assignment.origin {
        Origin::BuiltIn(_) => Ok(None),
        Origin::Folder(folder) if shared.cases.is_none() && lies_within(folder, class) => {
            let problem = Diagnostic::new(
                "this assignment lies among the submissions, so a student may have written it",
            );
            let help = format!("if it is yours, say so with `--cases {}`", folder.display());
            Err(problem.at(Place::file(folder.join("assignment.toml").display())).help(help))
        }
        Origin::Folder(folder) => Ok(Some(folder.clone())),
    }
}
