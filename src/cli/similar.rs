//! `matchgrade similar`.

use std::io::{self, Write};
use std::path::PathBuf;

use unicode_width::UnicodeWidthStr;

use super::options::Shared;
use super::{Exit, grade, print};
use crate::assignment::{Assignment, Build, Origin, Reference};
use crate::class::Results;
use crate::common::diagnostic::{Diagnostic, Failure, Place};
use crate::common::files::{Files, file_name};
use crate::common::text::{count, visible};
use crate::common::{parallel, store};
use crate::intake::program::is_ignored;
use crate::lms::{self, Layout, Submission};
use crate::report::html;
use crate::similarity::{Corpus, DEFAULT_MINIMUM, Findings, Lines, Pair, Work};
use crate::unpack::Unreadable;

/// List the pairs of submissions that look copied
#[derive(clap::Args)]
#[command(after_help = "Example:\n  matchgrade similar submissions.zip --html similar.html")]
pub struct Args {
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

pub fn run(args: &Args, shared: &Shared) -> Result<Exit, Failure> {
    let json = shared.wants_json("similar")?;
    let assignment = shared.assignment()?;
    // Starter code is discounted, so a student's own assignment could hide a copy.
    let skip = Vec::from_iter(grade::cases_folder(&assignment, &args.path, shared)?);
    let class = lms::open(&args.path, &skip, args.layout)?;
    let jobs = shared.jobs();
    let mut findings = corpus(&assignment, &class.entries, jobs).compare(args.min, jobs);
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
    print(|out| {
        if json {
            serde_json::to_writer_pretty(&mut *out, &findings)?;
            return writeln!(out);
        }
        describe(&findings, args, &assignment.origin, out)
    })?;
    Ok(Exit::Success)
}

/// The class's sources, with the starter code and the reference to hold them against.
pub fn corpus(assignment: &Assignment, entries: &[Submission], jobs: usize) -> Corpus {
    let works = parallel::map(entries, jobs, |entry| match entry.contents() {
        Ok(contents) => Work::new(&entry.id, &own_files(contents.files, &assignment.build)),
        Err(Unreadable::Refused(why) | Unreadable::Fault(why)) => {
            Work::without_source(&entry.id, &why)
        }
    });
    let given: Vec<&Files> =
        assignment.starters.values().chain([&assignment.build.files]).collect();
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
    let findings = corpus.compare(DEFAULT_MINIMUM, jobs);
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

fn describe(
    findings: &Findings,
    args: &Args,
    origin: &Origin,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Findings { pairs, compared, warnings, notes } = findings;
    let (compared, origin) = (count(*compared, "submission"), visible(origin.to_string()));
    writeln!(out, "Compared {compared}, without the starter code of {origin}.")?;
    if pairs.is_empty() {
        writeln!(out, "No pair is {:.0}% similar or more.", args.min * 100.0)?;
    } else {
        let names = |pair: &Pair| format!("{}  {}", visible(&pair.a), visible(&pair.b));
        let widest = pairs.iter().map(|pair| names(pair).width()).max().unwrap_or(0).clamp(4, 60);
        writeln!(out, "\nSimilar  {:widest$}  Longest passage", "Pair")?;
        for pair in pairs {
            let (names, percent) = (names(pair), pair.similarity * 100.0);
            let padding = " ".repeat(widest.saturating_sub(names.width()));
            writeln!(out, "{percent:6.0}%  {names}{padding}  {}", longest_passage(pair))?;
        }
        writeln!(out, "\nSimilarity is a reason to read two programs, not proof of copying.")?;
    }
    match &args.html {
        Some(page) => writeln!(out, "Wrote {}.", page.display())?,
        None if pairs.is_empty() => {}
        None => writeln!(out, "`--html FILE` writes the passages side by side.")?,
    }
    warnings.iter().chain(notes).try_for_each(|note| writeln!(out, "note: {}", visible(note)))
}

fn longest_passage(pair: &Pair) -> String {
    let place = |at: &Lines| format!("{}:{}-{}", visible(&at.file), at.first_line, at.last_line);
    let longest = pair.passages.iter().max_by_key(|one| one.a.last_line - one.a.first_line);
    longest.map(|one| format!("{}  {}", place(&one.a), place(&one.b))).unwrap_or_default()
}
