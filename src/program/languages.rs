//! Hands each source to the file for its language, and holds a submission to `languages`.

use encoding_rs::WINDOWS_1252;

use super::inventory::Inventory;
use super::model::{Kind, NothingToGrade, Sources};
use super::path::{extension, is_header, show};
use super::source::{Main, Source, reached};
use super::tokens::tokens_among;
use super::{c, java, python, rust};
use crate::assignment::Build;
use crate::common::decode::{decode, encoding_of};
use crate::common::files::{Bytes, Files, file_name, folder, join, stem};
use crate::common::language::Language;

/// The files sorted, with each source read, and named and encoded as its compiler wants it.
pub fn read_all(files: &Files, build: &Build) -> Result<Inventory, NothingToGrade> {
    let (mut inventory, sources) = Inventory::sort(files, build)?;
    let total = sources.iter().map(|(path, _)| files[path].len()).sum();
    for (path, language) in sources {
        let bytes = &files[&path];
        inventory.put(&path, normalise(bytes, language));
        let path = inventory.rename(&path, &plain_name(&path, language.names().extensions[0]));
        inventory.sources.push(read(&path, language, bytes, total));
    }
    Ok(inventory)
}

/// `total` is the size of all the sources that are being read.
pub fn read(path: &str, language: Language, bytes: &[u8], total: usize) -> Source {
    let text = decode(bytes);
    let tokens = tokens_among(&text, language, total);
    let mut outline = match language {
        Language::Rust => rust::outline(path, &tokens),
        Language::Cpp | Language::C => c::outline(path, &tokens),
        Language::Java => java::outline(&tokens),
        Language::Python => python::outline(path, &text, &tokens),
    };
    outline.uses.retain(|name| !outline.provides.contains(name));
    Source { path: path.to_owned(), language, given: false, outline }
}

/// An instructor's source, and its bytes as its compiler wants them.
pub fn read_given(path: &str, language: Language, bytes: &[u8]) -> (Source, Bytes) {
    (Source { given: true, ..read(path, language, bytes, bytes.len()) }, normalise(bytes, language))
}

/// Readies the inventory for the program that starts in `entry`, and says how to build it.
pub fn arrange(inventory: &mut Inventory, entry: &Source) -> Kind {
    let (units, main_class) = match entry.language {
        Language::Rust => (vec![entry.path.clone()], None),
        Language::Cpp | Language::C => (c::arrange(inventory, entry), None),
        Language::Java => java::arrange(inventory, entry),
        Language::Python => (reached(&inventory.sources, entry), None),
    };
    Kind::Sources(Sources { language: entry.language, units, main_class })
}

/// The source as its compiler wants it, which is UTF-8 with LF and no byte-order mark.
fn normalise(bytes: &[u8], language: Language) -> Bytes {
    // C takes the bytes of a literal as they are, and Python obeys a `coding:` comment.
    let keeps_bytes = match language {
        Language::C | Language::Cpp => encoding_of(bytes) == WINDOWS_1252,
        Language::Python => encoding_of(bytes) == WINDOWS_1252 && python::names_encoding(bytes),
        Language::Rust | Language::Java => false,
    };
    if keeps_bytes { bytes.into() } else { decode(bytes).into_bytes().into() }
}

/// A source's path with an extension that its compiler knows, and without a leading `@`, which
/// GCC passes on to programs that take it for a file of flags.
fn plain_name(path: &str, usual_extension: &str) -> String {
    if is_header(path) {
        return path.to_owned();
    }
    let is_known = Language::of_path(path).is_some();
    let (stem, extension) = match is_known && !path.ends_with(".C") {
        true => (stem(path), extension(path)),
        false => (if is_known { stem(path) } else { file_name(path) }, usual_extension.to_owned()),
    };
    let guard = if stem.starts_with('@') { "_" } else { "" };
    join(folder(path), &format!("{guard}{stem}.{extension}"))
}

/// Leaves only what can be part of a program in one of `allowed`.
pub fn restrict(inventory: &mut Inventory, allowed: &[Language]) -> Result<(), NothingToGrade> {
    let is_own = |source: &Source| match source.is_header() {
        true => allowed.iter().any(|&language| source.goes_with(language)),
        false => allowed.contains(&source.language),
    };
    let has_own = inventory.sources.iter().any(|source| is_own(source) && !source.is_header());
    let other = inventory.sources.iter().find(|source| !is_own(source) && !source.is_header());
    let problem = match (other, inventory.not_sources().min()) {
        _ if has_own => None,
        (Some(source), _) => Some(format!(
            "{} is {}",
            show(inventory.own_path(&source.path)),
            source.language.names().title
        )),
        (None, Some(path)) if !inventory.sources.iter().any(is_own) => {
            Some(format!("{} is not source code", show(path)))
        }
        (None, _) => None,
    };
    if let Some(problem) = problem {
        let titles = Language::any_of(allowed);
        return Err(NothingToGrade(format!(
            "{problem}; this assignment takes {titles} source code"
        )));
    }
    // A C file may help a C++ program, but not start one.
    let helps = |source: &Source| {
        source.outline.main == Main::Absent
            && allowed.iter().any(|&language| source.goes_with(language))
    };
    inventory.sources.retain(|source| is_own(source) || helps(source));
    inventory.scripts.clear();
    inventory.executables.clear();
    if !allowed.contains(&Language::Rust) {
        inventory.files.retain(|path, _| file_name(path) != "Cargo.toml");
    }
    Ok(())
}
