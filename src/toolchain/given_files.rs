//! Mistakes in the instructor's `[build] files`, told from the students'.
//!
//! The files are built by themselves. Most errors then only say that the student's part is missing,
//! so only those count that no file of a student's could mend.

use super::failure::CompileError;
use crate::common::language::Language;

/// Words of the messages about syntax and types.
fn signs(language: Language) -> &'static [&'static str] {
    match language {
        Language::C | Language::Cpp => &[
            "expected ';'",
            "expected ‘;’",
            "or ‘;’",
            "expected ‘}’",
            "expected '}'",
            "missing terminating",
        ],
        Language::Rust => {
            &["expected one of", "expected `", "delimiter", "unterminated", "mismatched types"]
        }
        Language::Java => &[
            " expected",
            "illegal start",
            "reached end of file",
            "unclosed",
            "not a statement",
            "incompatible types",
            "unreported exception",
        ],
        Language::Python => &["Error"],
    }
}

/// The first of `errors` that no student could mend, as `FILE:LINE: MESSAGE`. Files that are whole
/// need nothing of a student's.
pub fn first_mistake(
    errors: &[CompileError],
    language: Language,
    is_whole: bool,
) -> Option<String> {
    let is_certain = |(index, error): &(usize, &CompileError)| {
        let says = |signs: &[&str]| signs.iter().any(|sign| error.message.contains(sign));
        // One error on a line often brings more.
        let is_first = errors[..*index].iter().all(|earlier| earlier.line != error.line);
        is_whole && !says(&["No such file", "file not found"]) || is_first && says(signs(language))
    };
    let (_, CompileError { file, line, message }) = errors.iter().enumerate().find(is_certain)?;
    Some(format!("{file}:{line}: {message}"))
}
