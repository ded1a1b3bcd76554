//! Finds and reads an assignment's TOML files, and leaves other tools' files alone.

use std::rc::Rc;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use toml::de::DeValue;

use super::folder::{AssignmentFolder, FolderEntry};
use super::syntax::{AssignmentFile, Document, Parsed, Problems};
use crate::common::code_page;
use crate::common::decode::{decode, encoding_of};
use crate::common::diagnostic::Place;
use crate::common::text::closest;

pub const MAIN_FILE: &str = "assignment.toml";
const LARGEST_DOCUMENT: u64 = 16 << 20;

/// Files of other tools and commands. They are read only if they have a `[[case]]` line.
const FOREIGN: &[&str] = &[
    "cargo",
    "clippy",
    "deny",
    "expected",
    "policy",
    "pyproject",
    "ruff",
    "rust-toolchain",
    "rustfmt",
    "taplo",
    "uv",
];

/// Keys that mark a table as a case, whatever the table is called.
const CASE_KEYS: &[&str] = &["text", "pattern", "stdin", "stdout"];

/// Settings that would silently do nothing in a file that was passed over.
const SETTINGS: &[&str] = &["methods", "limits", "speed", "marks", "ranges", "seed"];

/// `assignment.toml`, or `None` if it is too broken to read.
pub fn main_file(folder: &AssignmentFolder, problems: &mut Problems) -> Option<AssignmentFile> {
    let document = open(folder, MAIN_FILE, problems)?;
    let file = Parsed::new(&document, problems)?.read(problems)?;
    if !file.name.given() {
        let help = "put a line such as name = \"String matching\" at the top";
        problems.report_at(Place::line(&document.name, 1), "the assignment has no `name`", help);
    }
    if let Some((_, spot)) = file.name.at().filter(|(name, _)| name.trim().is_empty()) {
        problems.report(spot, "the `name` is empty", "give the title that reports will show");
    }
    Some(file)
}

/// The case files beside it, by name.
pub fn case_files(folder: &AssignmentFolder, problems: &mut Problems) -> Vec<AssignmentFile> {
    let entries = folder.list("").unwrap_or_else(|error| {
        let (place, message) = (Place::file(folder.shown("")), format!("cannot list it: {error}"));
        problems.report_at(place, message, "check the folder's permissions");
        Vec::new()
    });
    let names = entries.iter().filter(|entry| !entry.is_folder && entry.name != MAIN_FILE);
    let read = |entry: &FolderEntry| {
        let before = problems.count();
        let file = case_file(folder, &entry.name, problems);
        let has_cases = file.as_ref().is_some_and(|file| file.case.get().is_some());
        problems.cases_unknown |= problems.count() > before && !has_cases;
        file
    };
    names.filter_map(read).collect()
}

/// Whether `name` is one of the assignment's TOML files, and not, say, a private `policy.toml`.
pub fn is_document(folder: &AssignmentFolder, name: &str) -> bool {
    name == MAIN_FILE || case_file(folder, name, &mut Problems::default()).is_some()
}

/// A warning for each of those files that does not say its encoding. No other code page is
/// guessed, since a wrong guess would change the bytes of a case.
pub fn in_legacy_code_page(folder: &AssignmentFolder) -> Vec<String> {
    let is_legacy = |name: &String| {
        name.to_lowercase().ends_with(".toml")
            && folder
                .read_at_most(name, LARGEST_DOCUMENT)
                .is_ok_and(|it| encoding_of(&it) == WINDOWS_1252)
            && is_document(folder, name)
    };
    let names = folder.list("").unwrap_or_default().into_iter().map(|entry| entry.name);
    names
        .filter(is_legacy)
        .map(|name| code_page::warning(&folder.shown(&name), WINDOWS_1252.name()))
        .collect()
}

fn case_file(
    folder: &AssignmentFolder,
    name: &str,
    problems: &mut Problems,
) -> Option<AssignmentFile> {
    let lower = name.to_lowercase();
    let document = if FOREIGN.contains(&lower.strip_suffix(".toml")?) {
        let document = open(folder, name, &mut Problems::default())?;
        document.text.lines().any(|line| line.trim().starts_with("[[case")).then_some(document)?
    } else {
        open(folder, name, problems)?
    };
    let parsed = Parsed::new(&document, problems).filter(|parsed| is_ours(parsed.root()))?;
    let file = parsed.read(problems)?;
    for key in AssignmentFile::KEYS.iter().filter(|key| !matches!(**key, "format" | "case")) {
        if let Some(spot) = file.spot_of(key) {
            let help = format!("move it to {MAIN_FILE}, or under a [[case]] if it is one case's");
            problems.report(spot, format!("`{key}` cannot be set in a file of cases"), help);
        }
    }
    Some(file)
}

fn open(folder: &AssignmentFolder, name: &str, problems: &mut Problems) -> Option<Rc<Document>> {
    match folder.read_at_most(name, LARGEST_DOCUMENT) {
        Ok(bytes) => {
            if let Some(line) = stray_byte(&bytes) {
                let message =
                    "the file is UTF-8, but a character in this line is in another encoding";
                let help = "type that character again, and save the file as UTF-8";
                problems.report_at(Place::line(folder.shown(name), line), message, help);
            }
            Some(Rc::new(Document { name: folder.shown(name), text: decode(&bytes) }))
        }
        Err(error) => {
            let (place, message) =
                (Place::file(folder.shown(name)), format!("cannot read it: {error}"));
            let help =
                "make it readable, and keep long inputs in files of their own: { file = \"...\" }";
            problems.report_at(place, message, help);
            None
        }
    }
}

/// The line of the first byte that is not UTF-8, in a file whose other accents are. Either way of
/// decoding such a file would change the bytes of some case.
fn stray_byte(bytes: &[u8]) -> Option<usize> {
    let at = str::from_utf8(bytes).err()?.valid_up_to();
    let is_utf16 = [UTF_16LE, UTF_16BE].contains(&encoding_of(bytes));
    let is_mixed = !is_utf16 && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    is_mixed.then(|| memchr::memchr_iter(b'\n', &bytes[..at]).count() + 1)
}

/// Whether a file was meant for this assignment, even if its tables are misnamed.
fn is_ours(root: &DeValue<'_>) -> bool {
    let is_case = |value: &DeValue<'_>| CASE_KEYS.iter().any(|key| value.get(*key).is_some());
    let is_ours = |key: &str, value: &DeValue<'_>| {
        let mut items = value.as_array().into_iter().flat_map(|items| items.iter());
        matches!(&key.to_lowercase()[..], "case" | "cases")
            || SETTINGS.contains(&key)
            || is_case(value)
            || items.any(|item| {
                let item = item.get_ref();
                is_case(item) || item.is_table() && closest(key, ["case"]).is_some()
            })
    };
    let mut entries = root.as_table().into_iter().flatten();
    is_case(root) || entries.any(|(key, value)| is_ours(key.get_ref(), value.get_ref()))
}
