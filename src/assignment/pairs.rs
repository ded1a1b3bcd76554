//! `.in` files with their `.ans` or `.out` files, as Kattis and DMOJ keep cases.

use std::collections::BTreeMap;

use super::folder::{AssignmentFolder, inner_path};
use super::plan::{PlainInput, PlannedCase, PlannedInput, PlannedRun};
use super::recipe::Recipe;
use super::settings::Defaults;
use super::syntax::{AssignmentFile, At, Name, Problems};
use crate::common::decode::without_mark;
use crate::common::diagnostic::Place;
use crate::common::files::{Bytes, file_name};

/// Searched without being listed. Other folders are not: they may be students' work.
const USUAL_FOLDERS: &[&str] = &[
    "cases", "data", "hidden", "pairs", "private", "public", "sample", "samples", "secret",
    "testdata", "tests",
];

fn is_usual(folder: &str) -> bool {
    USUAL_FOLDERS.contains(&&folder.to_lowercase()[..])
}

#[derive(Default)]
struct Pair {
    input: Option<String>,
    answer: Option<String>,
}

impl Pair {
    fn is_whole(&self) -> bool {
        self.input.is_some() && self.answer.is_some()
    }
}

/// By their paths without the extension.
type Pairs = BTreeMap<String, Pair>;

fn pair_up(paths: Vec<String>) -> Pairs {
    let mut pairs = Pairs::new();
    for path in paths {
        let Some((stem, extension)) = path.rsplit_once('.') else { continue };
        let (stem, extension) = (stem.to_owned(), extension.to_ascii_lowercase());
        match &extension[..] {
            "in" => pairs.entry(stem).or_default().input = Some(path),
            "ans" => pairs.entry(stem).or_default().answer = Some(path),
            // Beside an `.ans`, an `.out` is usually what some program printed.
            "out" => _ = pairs.entry(stem).or_default().answer.get_or_insert(path),
            _ => {}
        }
    }
    pairs
}

/// The pairs in the usual places, less the files that the assignment has put to another use.
fn unlisted(folder: &AssignmentFolder, problems: &mut Problems) -> Pairs {
    let (folders, files): (Vec<_>, Vec<_>) =
        folder.list("").unwrap_or_default().into_iter().partition(|entry| entry.is_folder);
    let mut places = vec![files.into_iter().map(|entry| entry.name).collect()];
    for name in folders.iter().map(|entry| &entry.name[..]).filter(|name| is_usual(name)) {
        match folder.walk(name) {
            Ok(paths) => places.push(paths),
            Err(error) => {
                let message = format!("cannot look for .in files here: {error}");
                let help = "list the folders to search in `pairs`, or write pairs = []";
                problems.report_at(Place::file(folder.shown(name)), message, help);
            }
        }
    }
    let unused = |paths| {
        let mut pairs = pair_up(paths);
        pairs.retain(|_, pair| !pair.input.iter().chain(&pair.answer).any(|p| folder.was_read(p)));
        // What a C compiler leaves behind.
        pairs.retain(|stem, pair| pair.input.is_some() || file_name(stem) != "a");
        pairs
    };
    // Without one whole pair beside them, `Makefile.in` and `x.out` are not halves of cases.
    places
        .into_iter()
        .map(unused)
        .filter(|pairs| pairs.values().any(Pair::is_whole))
        .flatten()
        .collect()
}

/// A warning for each folder of pairs that the search does not enter.
pub fn passed_over(folder: &AssignmentFolder) -> Vec<String> {
    let others = folder.list("").unwrap_or_default().into_iter();
    let others = others.filter(|entry| entry.is_folder && !is_usual(&entry.name));
    let holds_pairs = |name: &String| {
        let entries = folder.list(name).unwrap_or_default().into_iter();
        let paths = entries.map(|entry| format!("{name}/{}", entry.name));
        pair_up(paths.filter(|path| !folder.was_read(path)).collect()).values().any(Pair::is_whole)
    };
    let warn = |name: String| {
        let place = folder.shown(&name);
        format!("{place}: these .in files are not cases; list every folder of cases in `pairs`")
    };
    others.map(|entry| entry.name).filter(holds_pairs).map(warn).collect()
}

/// Whether a folder without an `assignment.toml` is an assignment all the same.
pub fn any_in(folder: &AssignmentFolder) -> bool {
    !unlisted(folder, &mut Problems::default()).is_empty()
}

fn listed(folders: &[At<String>], folder: &AssignmentFolder, problems: &mut Problems) -> Pairs {
    let mut all = Pairs::new();
    for At { value, spot } in folders {
        let Some(path) = inner_path(value, spot, problems) else { continue };
        match folder.walk(&path).map(pair_up) {
            Ok(pairs) if pairs.is_empty() => {
                let help = "put NAME.in and NAME.ans files there, or take it out of `pairs`";
                problems.report(spot, format!("`{value}` holds no .in file"), help);
            }
            Ok(pairs) => all.extend(pairs),
            Err(error) => folder.unreadable(&path, &error, spot, problems),
        }
    }
    all
}

/// Call this after every other file has been read.
pub fn plans(
    file: &AssignmentFile,
    defaults: &Defaults,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> Vec<PlannedCase> {
    let pairs = match file.pairs.get() {
        Some(folders) => listed(folders, folder, problems),
        None if file.pairs.broken() => Pairs::new(),
        None => unlisted(folder, problems),
    };
    let answerable = file.reference.given() || defaults.has_checker;
    let mut plans = Vec::new();
    for (stem, Pair { input, answer }) in pairs {
        let place = Place::file(folder.shown(input.as_ref().or(answer.as_ref()).unwrap_or(&stem)));
        let mut report =
            |message: &str, help: String| problems.report_at(place.clone(), message, help);
        let name = stem.strip_prefix("data/").unwrap_or(&stem).replace('/', "-");
        let Some(input) = input else {
            report("this answer has no input", format!("add {stem}.in, or remove this file"));
            continue;
        };
        if answer.is_none() && !answerable {
            report("this input has no answer", format!("add {stem}.ans, or name a `reference`"));
        }
        if !Name::is_safe(&name) {
            report("this file's name cannot be a case's id", "give it a short, plain name".into());
        }
        let mut read = |path: &str| {
            let bytes = folder.read(path).map(as_text).unwrap_or_else(|error| {
                report(&format!("cannot read {path}: {error}"), "fix or remove the pair".into());
                Bytes::default()
            });
            Recipe::Literal(bytes)
        };
        let stdin = read(&input);
        let stdout = answer.as_deref().map(read);
        let stdout = stdout.or_else(|| (!file.reference.given()).then(|| Recipe::literal(b"")));
        let compare = defaults.compare.clone();
        let input = PlainInput {
            args: Vec::new(),
            stdin,
            files: BTreeMap::new(),
            stdout,
            compare,
            exit_code: Some(0),
            output_file: None,
        };
        plans.push(PlannedCase {
            name,
            count: None,
            hidden: is_secret(&stem, folder),
            group: None,
            limits: defaults.limits,
            runs: vec![PlannedRun { label: None, points: 1.0, timed: false }],
            input: Some(PlannedInput::Plain(input)),
            place,
        });
    }
    plans
}

/// `--cases data/secret` names the secret folder itself, so its own name counts too.
fn is_secret(stem: &str, folder: &AssignmentFolder) -> bool {
    let own =
        if folder.exists(super::documents::MAIN_FILE) { String::new() } else { folder.name() };
    let mut folders = stem.rsplit('/').skip(1).chain([own.as_str()]);
    folders.any(|name| matches!(&name.to_lowercase()[..], "secret" | "hidden" | "private"))
}

/// A pair's file without the marks of the editor that saved it. Binary data stays as it is.
fn as_text(bytes: Bytes) -> Bytes {
    let bytes = without_mark(bytes);
    if memchr::memchr(b'\r', &bytes).is_none() || memchr::memchr(0, &bytes).is_some() {
        return bytes;
    }
    let ends_line = |at: usize| bytes[at..].starts_with(b"\r\n");
    (0..bytes.len()).filter(|&at| !ends_line(at)).map(|at| bytes[at]).collect()
}
