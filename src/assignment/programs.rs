//! The instructor's own files: reference, checker, build files, starter code and statement.

use std::collections::BTreeMap;

use super::folder::{AssignmentFolder, inner_path};
use super::syntax::{AssignmentFile, At, BuildTable, Key, Problems, suggest};
use super::{Build, OwnSource, Reference, call_tables, settings};
use crate::common::decode::decode;
use crate::common::diagnostic::Place;
use crate::common::files::{Files, file_name};
use crate::common::language::Language;
use crate::matching::Method;

/// Starts the name of a reference that is built in.
pub const BUILT_IN_PREFIX: &str = "builtin:";
/// The built-in reference of text/pattern cases.
const MATCHER: &str = "matcher";

pub fn reference(
    key: &Key<String>,
    has_matching_case: bool,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> Reference {
    let Some((written, spot)) = key.at() else {
        return if has_matching_case {
            Reference::BuiltIn(MATCHER.into())
        } else {
            Reference::None
        };
    };
    let Some(name) = written.strip_prefix(BUILT_IN_PREFIX) else {
        return program(key, folder, problems).map_or(Reference::None, Reference::Own);
    };
    if matchgrade_reference::program(name).is_none() {
        let names: Vec<_> = matchgrade_reference::PROGRAMS.iter().map(|(name, _)| *name).collect();
        problems.report(
            spot,
            format!("there is no built-in reference `{name}`"),
            suggest(name, &names),
        );
    }
    Reference::BuiltIn(name.to_owned())
}

/// The file or folder that a key names.
pub fn program(
    key: &Key<String>,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> Option<OwnSource> {
    let (written, spot) = key.at()?;
    let path = inner_path(written, spot, problems)?;
    let files = if path.is_empty() {
        Ok(Files::new())
    } else if folder.is_folder(&path) {
        folder.tree(&path)
    } else {
        folder.read(&path).map(|bytes| Files::from([(file_name(&path).to_owned(), bytes)]))
    };
    let files = files.map_err(|error| folder.unreadable(&path, &error, spot, problems)).ok()?;
    if files.is_empty() {
        let help = "name a source file, or a folder that holds the program and nothing else";
        return problems.add(spot, format!("`{written}` is not a program"), help);
    }
    Some(OwnSource { files, place: spot.place() })
}

/// `methods` is `None` if that list has a mistake.
pub fn build(
    file: &AssignmentFile,
    methods: Option<&[Method]>,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> Build {
    let no_table = BuildTable::default();
    let table = file.build.get().unwrap_or(&no_table);
    let mut files = Files::new();
    for At { value, spot } in table.files.get().into_iter().flatten() {
        if let Some((path, bytes)) = folder.named_file(value, spot, problems)
            && files.insert(file_name(&path).to_owned(), bytes).is_some()
        {
            let message = format!("two build files are called `{}`", file_name(&path));
            problems.report(spot, message, "they go in one folder, so rename or remove one");
        }
    }
    let flags = table.flags.get().into_iter().flat_map(|flags| &flags.0);
    Build {
        files,
        languages: call_tables::languages(file, problems),
        calls: call_tables::calls(file, settings::protocol(file), methods, folder, problems),
        time: table.time.get().map(|time| time.0),
        memory: table.memory.get().map(|size| size.0),
        ignore: table.ignore.get().cloned().unwrap_or_default(),
        flags: flags
            .map(|(key, flags)| (key.value, flags.iter().map(|f| f.0.clone()).collect()))
            .collect(),
    }
}

pub fn starters(
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> BTreeMap<Language, Files> {
    let starter = |language: Language| {
        let path = format!("starter/{}", language.names().key);
        let files = folder.is_folder(&path).then(|| folder.tree(&path))?.map_err(|error| {
            let message = format!("cannot read the starter code: {error}");
            problems.report_at(
                Place::file(folder.shown(&path)),
                message,
                "keep only source files there",
            );
        });
        Some((language, files.ok().filter(|files| !files.is_empty())?))
    };
    Language::all().filter_map(starter).collect()
}

pub fn statement(
    file: &AssignmentFile,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> Option<String> {
    const USUAL: &str = "statement.md";
    let bytes = match file.statement.at() {
        Some((path, spot)) => folder.named_file(path, spot, problems)?.1,
        None => folder
            .exists(USUAL)
            .then(|| folder.read(USUAL))?
            .map_err(|error| {
                let message = format!("cannot read the statement: {error}");
                problems.report_at(
                    Place::file(folder.shown(USUAL)),
                    message,
                    "fix or remove the file",
                );
            })
            .ok()?,
    };
    Some(decode(&bytes))
}
