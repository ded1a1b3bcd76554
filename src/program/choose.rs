//! Decides which of the things handed in is the program.

use std::collections::BTreeSet;

use super::given::Given;
use super::inventory::Inventory;
use super::languages;
use super::model::{Kind, NothingToGrade};
use super::path::{is_below, is_chore, is_test, list, show};
use super::rust::{self, Package};
use super::source::{Main, Source};
use crate::common::files::folder;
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

pub fn choose(inventory: &mut Inventory, given: &Given) -> Result<Kind, NothingToGrade> {
    let mut candidates = candidates(inventory);
    candidates.sort_by_key(|(rank, candidate)| {
        (*rank, candidate.path().len(), candidate.path().to_owned())
    });
    // A second copy of a file, such as `matcher (1).cpp`, is not a second program.
    let mut seen = BTreeSet::new();
    candidates.retain(|(_, candidate)| {
        let path = candidate.path();
        matches!(candidate, Candidate::Cargo(_))
            || seen.insert(inventory.files.get(path).or(inventory.executables.get(path)))
    });
    let Some(&(best, _)) = candidates.first() else { return Err(inventory.no_program()) };
    let names = |wanted: &dyn Fn(Rank) -> bool| -> Vec<String> {
        let found = candidates.iter().filter(|(rank, _)| wanted(*rank));
        found.map(|(_, candidate)| inventory.own_path(candidate.path()).to_owned()).collect()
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
        inventory.notes.push(format!("{} was graded, not {}", show(&tied[0]), list(passed_over)));
    }
    match candidates.swap_remove(0).1 {
        Candidate::Cargo(package) => rust::arrange(inventory, package),
        Candidate::Source(entry) => {
            given.add_to(inventory, entry.language, folder(&entry.path));
            Ok(languages::arrange(inventory, &entry))
        }
        Candidate::Script(path) => Ok(Kind::Script(path)),
        Candidate::Executable(path) => Ok(Kind::Executable(path)),
    }
}

fn candidates(inventory: &Inventory) -> Vec<(Rank, Candidate)> {
    let packages = rust::packages(inventory);
    let in_package = |path: &str| packages.iter().any(|p| is_below(path, folder(&p.manifest)));
    let mut found = Vec::new();
    for source in inventory.sources.iter().filter(|source| !source.is_header()) {
        match (in_package(&source.path), rank(source, &inventory.sources)) {
            (true, _) if source.language == Language::Rust => {}
            (true, Some(rank)) => found.push((rank.max(Rank::Accessory), source)),
            (false, Some(rank)) => found.push((rank, source)),
            (_, None) => {}
        }
    }
    let mut found: Vec<_> =
        found.into_iter().map(|(rank, source)| (rank, Candidate::Source(source.clone()))).collect();
    for script in &inventory.scripts {
        let rank = if is_chore(script) || is_test(script) { Rank::Chore } else { Rank::Runnable };
        found.push((rank, Candidate::Script(script.clone())));
    }
    let executables = inventory.executables.keys().cloned().map(Candidate::Executable);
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
