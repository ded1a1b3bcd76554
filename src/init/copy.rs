//! An instructor's own copy of a built-in assignment.

use include_dir::{Dir, DirEntry, include_dir};

use crate::assignment::{self, MAIN_FILE, built_in_files, built_in_names, suggest};
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::files::Files;

static EXAMPLES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/submissions");

const SCHEMA_FILE: &str = "assignment.schema.json";

/// A seed that nobody can guess. Below 2^53, it survives every reader of JSON.
pub fn fresh_seed() -> Result<u64, Failure> {
    getrandom::u64().map(|bits| bits >> 11).map_err(|error| {
        let problem = Diagnostic::new(format!("the system gives no random numbers: {error}"));
        Failure::Grader(problem.help("choose a large secret number, and pass it as --seed"))
    })
}

pub fn files(pack: &str, seed: u64) -> Result<Files, Diagnostic> {
    let mut files = built_in_files(pack).ok_or_else(|| {
        let problem = Diagnostic::new(format!("there is no built-in assignment `{pack}`"));
        problem.help(suggest(pack, &built_in_names()))
    })?;
    if let Some(main) = files.get_mut(MAIN_FILE) {
        *main = with_seed(&String::from_utf8_lossy(main), seed).into_bytes().into();
    }

    let mut pending: Vec<_> = EXAMPLES.get_entry(pack).into_iter().collect();
    while let Some(entry) = pending.pop() {
        pending.extend(entry.children());
        if let (DirEntry::File(file), Ok(path)) = (entry, entry.path().strip_prefix(pack)) {
            files.insert(format!("examples/{}", path.display()), file.contents().into());
        }
    }
    Ok(with_schema(files))
}

/// Adds the schema, and points each of the assignment's TOML files to it.
pub fn with_schema(mut files: Files) -> Files {
    let is_ours = |path: &str| path.ends_with(".toml") && !path.contains('/');
    for (_, bytes) in files.iter_mut().filter(|(path, _)| is_ours(path)) {
        *bytes = [format!("#:schema ./{SCHEMA_FILE}\n\n").as_bytes(), bytes].concat().into();
    }
    files.insert(SCHEMA_FILE.into(), assignment::json_schema().into_bytes().into());
    files
}

pub fn seed_line(seed: u64) -> String {
    format!("seed = {seed}  # Secret: it generates the hidden cases.")
}

fn with_seed(toml: &str, seed: u64) -> String {
    let line = seed_line(seed);
    let mut lines: Vec<&str> = toml.lines().collect();
    match lines.iter_mut().find(|old| old.starts_with("seed =")) {
        Some(old) => *old = &line,
        None => lines.insert(0, &line),
    }
    lines.join("\n") + "\n"
}
