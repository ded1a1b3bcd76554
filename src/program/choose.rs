//! Decides which of the things handed in is the program.

use std::collections::BTreeSet;
use std::env::consts::{ARCH, OS};

use super::cargo::{self, Package};
use super::driver::Given;
use super::path::{folder, is_below, is_chore, is_test, list, show};
use super::source::{self, Main, Source};
use super::tray::Tray;
use super::{Kind, NothingToGrade};
use crate::common::language::Language;

enum Candidate {
    Cargo(Package),
    Source(Source),
    Script(String),
    Executable(String),
}

/// How likely a candidate is to be the program, most likely first. Only a tie is ambiguous.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Program,
    /// Its `main` is under an `#if`, or it is Python that may only set up constants.
    Doubtful,
    /// A program that is named as a test, or that another file uses.
    Accessory,
    /// Source code comes before an executable, which may be older than it.
    WithoutMain,
    Runnable,
    /// A script that is named as a test or a build step.
    Chore,
}

impl Candidate {
    fn path(&self) -> &str {
        match self {
            Self::Cargo(package) => &package.manifest,
            Self::Source(source) => &source.path,
            Self::Script(path) | Self::Executable(path) => path,
        }
    }
}

pub fn choose(tray: &mut Tray, given: &Given) -> Result<Kind, NothingToGrade> {
    let mut candidates = candidates(tray);
    candidates.sort_by_key(|(rank, candidate)| {
        (*rank, candidate.path().len(), candidate.path().to_owned())
    });
    // A second copy of a file, such as `matcher (1).cpp`, is not a second program.
    let mut seen = BTreeSet::new();
    candidates.retain(|(_, candidate)| {
        let path = candidate.path();
        matches!(candidate, Candidate::Cargo(_))
            || seen.insert(tray.files.get(path).or(tray.executables.get(path)))
    });
    let Some(&(best, _)) = candidates.first() else { return Err(nothing(tray)) };
    let names = |wanted: &dyn Fn(Rank) -> bool| -> Vec<String> {
        let found = candidates.iter().filter(|(rank, _)| wanted(*rank));
        found.map(|(_, candidate)| tray.own_path(candidate.path()).to_owned()).collect()
    };
    let tied = names(&|rank| rank == best);
    let passed_over = names(&|rank| rank != best && rank != Rank::WithoutMain);
    if tied.len() > 1 {
        return Err(NothingToGrade(match best {
            Rank::WithoutMain => format!(
                "no program starts in any of {}; hand in the file with `main` as well",
                list(tied)
            ),
            _ => format!(
                "there is more than one program ({}); hand in only the one to be graded",
                list(tied)
            ),
        }));
    }
    if !passed_over.is_empty() {
        tray.notes.push(format!("{} was graded, not {}", show(&tied[0]), list(passed_over)));
    }
    match candidates.swap_remove(0).1 {
        Candidate::Cargo(package) => cargo::arrange(tray, package),
        Candidate::Source(entry) => {
            given.add_to(tray, entry.language, folder(&entry.path));
            Ok(source::arrange(tray, &entry))
        }
        Candidate::Script(path) => Ok(Kind::Script(path)),
        Candidate::Executable(path) => Ok(Kind::Executable(path)),
    }
}

fn candidates(tray: &Tray) -> Vec<(Rank, Candidate)> {
    let packages = cargo::packages(tray);
    let in_package = |path: &str| packages.iter().any(|p| is_below(path, folder(&p.manifest)));
    let mut found = Vec::new();
    for source in tray.sources.iter().filter(|source| !source.is_header()) {
        match (in_package(&source.path), rank(source, &tray.sources)) {
            (true, _) if source.language == Language::Rust => {}
            (true, Some(rank)) => found.push((rank.max(Rank::Accessory), source)),
            (false, Some(rank)) => found.push((rank, source)),
            (_, None) => {}
        }
    }
    let mut found: Vec<_> =
        found.into_iter().map(|(rank, source)| (rank, Candidate::Source(source.clone()))).collect();
    for script in &tray.scripts {
        let rank = if is_chore(script) || is_test(script) { Rank::Chore } else { Rank::Runnable };
        found.push((rank, Candidate::Script(script.clone())));
    }
    let executables = tray.executables.keys().cloned().map(Candidate::Executable);
    found.extend(executables.map(|executable| (Rank::Runnable, executable)));
    found.extend(packages.into_iter().map(|package| (Rank::Program, Candidate::Cargo(package))));
    found
}

/// `None` for a file that is only a part of another.
fn rank(source: &Source, all: &[Source]) -> Option<Rank> {
    // Two files that use each other say nothing about which one starts.
    let is_user =
        |other: &Source| !is_test(&other.path) && other.uses(source) && !source.uses(other);
    let is_side_script = source.language == Language::Python
        && (is_test(&source.path) || source.provides("setup.py"));
    Some(match (source.outline.main, all.iter().any(is_user)) {
        (Main::Absent | Main::Perhaps, true) => return None,
        _ if is_side_script && all.iter().all(|other| !source.uses(other)) => Rank::Chore,
        (Main::Absent, false) => Rank::WithoutMain,
        (Main::Present, true) => Rank::Accessory,
        _ if is_test(&source.path) || is_side_script => Rank::Accessory,
        (Main::Perhaps, false) => Rank::Doubtful,
        (Main::Present, false) => Rank::Program,
    })
}

/// Says what was there instead of a program.
pub fn nothing(tray: &Tray) -> NothingToGrade {
    let kinds = Language::all().map(|language| format!(".{}", language.names().extensions[0]));
    let wanted = format!("hand in the source code ({})", kinds.collect::<Vec<_>>().join(", "));
    let others: Vec<&str> = tray.files.keys().map(|path| tray.own_path(path)).collect();
    let set_aside: Vec<_> = tray.replaced.iter().chain(&tray.ignored).collect();
    let foreign = tray.foreign.iter().find(|(_, what)| what.contains("executable"));
    NothingToGrade(if let Some((path, what)) = foreign.or(tray.foreign.first()) {
        let path = show(path);
        format!("{path} is {what}, which this machine ({OS}, {ARCH}) cannot run; {wanted}")
    } else if !set_aside.is_empty() {
        format!(
            "the assignment replaces or leaves out {}, and there is no other source file; \
             hand in your own code in a file with another name",
            list(set_aside)
        )
    } else if others.is_empty() {
        format!("there are no files to grade; {wanted}")
    } else {
        format!("there is no program among the files ({}); {wanted}", list(others))
    })
}
