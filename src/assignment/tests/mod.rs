//! Loading, from folders made for each test.

mod generators;
mod limits;
mod meaning;
mod mistakes;
mod schema;

use super::*;
use crate::common::files::{Files, write_tree};
use crate::matching::Query;

/// A sound case, for tests that are about something else.
const CASE: &str = "[[case]]\nname = 'c'\ntext = 'aba'\npattern = 'a'\n";

/// Loads a folder of these files. Problems come back as lines, with paths from that folder.
fn try_files(files: &[(&str, impl AsRef<[u8]>)]) -> Result<Assignment, Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    let files: Files =
        files.iter().map(|(path, bytes)| ((*path).into(), bytes.as_ref().into())).collect();
    write_tree(folder.path(), &files).unwrap();
    let prefix = format!("{}/", folder.path().display());
    let lines = |problems: Vec<Diagnostic>| {
        problems.iter().map(|p| p.to_string().replace(&prefix, "")).collect()
    };
    load(Some(folder.path()), None).map_err(lines)
}

/// Loads `toml`, which follows a `name` line.
fn try_toml(toml: &str) -> Result<Assignment, Vec<String>> {
    try_files(&[(MAIN_FILE, format!("name = 'T'\n{toml}"))])
}

#[track_caller]
fn loaded(toml: &str) -> Assignment {
    try_toml(toml).unwrap()
}

/// There is exactly one problem, and its line holds `words`.
#[track_caller]
fn refused(outcome: Result<Assignment, Vec<String>>, words: &str) {
    let problems = outcome.map(|assignment| assignment.cases.len()).expect_err(words);
    assert!(
        matches!(&problems[..], [only] if only.contains(words)),
        "not just {words:?}: {problems:#?}"
    );
}

fn query(case: &Case) -> &Query {
    &case.search().unwrap().query
}

fn plain(case: &Case) -> &Plain {
    case.plain().unwrap()
}

fn ids(assignment: &Assignment) -> Vec<&str> {
    assignment.cases.iter().map(|case| &*case.id).collect()
}

#[test]
fn every_built_in_assignment_loads_and_is_marked_out_of_100() {
    assert!(built_in_names().contains(&DEFAULT_PACK));
    for name in built_in_names() {
        let assignment = load_from(Origin::BuiltIn(name.into()), None).unwrap();
        let total: f64 = assignment.cases.iter().map(|case| case.points).sum();
        assert!((total - 100.0).abs() < 1e-9, "{name}: {total}");
    }
}
