//! A call with an input written out, for a student to paste into a test of their own.

use super::render::{in_octal, quoted};
use crate::assignment::Call;
use crate::common::language::Language;
use crate::matching::{Placeholder, Query};

/// The most bytes of a call.
const LONGEST: usize = 8_000;
/// A run of one byte this long is written as a count.
const LONG_RUN: usize = 40;

/// `None` if it would be too long.
pub fn example_call(language: Language, call: &Call, query: &Query) -> Option<String> {
    let filled = call.template.fill(|slot| match slot {
        Placeholder::Text => literal(language, &query.text),
        Placeholder::Pattern => literal(language, &query.pattern),
        Placeholder::N => query.text.len().to_string(),
        Placeholder::M => query.pattern.len().to_string(),
        Placeholder::D => query.d.to_string(),
        Placeholder::Q => query.q.to_string(),
        _ => slot.name().to_owned(),
    });
    String::from_utf8(filled).ok().filter(|call| call.len() <= LONGEST)
}

fn literal(language: Language, bytes: &[u8]) -> String {
    let string = |bytes: &[u8]| match language {
        Language::Rust if !bytes.is_ascii() => format!("b\"{}\"", bytes.escape_ascii()),
        Language::Rust => quoted(language, &String::from_utf8_lossy(bytes)),
        _ => in_octal(bytes),
    };
    let runs = || bytes.chunk_by(|a, b| a == b);
    if runs().all(|run| run.len() < LONG_RUN) || language == Language::Rust && !bytes.is_ascii() {
        return string(bytes);
    }
    let (mut parts, mut start) = (Vec::new(), 0);
    for run in runs() {
        let (one, length, end) = (string(&run[..1]), run.len(), start + run.len() - 1);
        parts.push(match language {
            Language::C => format!("[{start} ... {end}] = {}", run[0]),
            Language::Cpp if length > 1 => format!("std::string({length}, {one}[0])"),
            Language::Python if length > 1 => format!("{one} * {length}"),
            Language::Java if length > 1 => format!("{one}.repeat({length})"),
            Language::Rust => format!("{one}.repeat({length})"),
            Language::Cpp if start == 0 => format!("std::string({one})"),
            Language::Cpp | Language::Python | Language::Java => one,
        });
        start = end + 1;
    }
    match language {
        Language::C => format!("(char[]){{{}, 0}}", parts.join(", ")),
        Language::Rust => format!("&[{}].concat()", parts.join(", ")),
        Language::Cpp | Language::Python | Language::Java => parts.join(" + "),
    }
}
