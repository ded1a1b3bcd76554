//! The sources to compare, in a form that a shard can store and `merge` can join.

use std::sync::Arc;

use encoding_rs::{UTF_16BE, UTF_16LE};
use serde::{Deserialize, Serialize};

use super::REFERENCE;
use super::vocabulary::{VOCABULARIES, Vocabulary};
use crate::common::decode::{decode, encoding_of};
use crate::common::files::{Files, file_name};
use crate::common::language::Language;
use crate::common::text::size;

/// The version of a stored corpus's shape.
const FORMAT: u32 = 1;
/// Bytes of one submission's source that are compared.
const MOST_SOURCE: usize = 256 << 10;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Corpus {
    format: u32,
    /// Sorted by id.
    pub(super) works: Vec<AuthorCode>,
    /// What the students were given.
    pub(super) given: Vec<AuthorCode>,
    pub(super) reference: AuthorCode,
}

/// One author's source files.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AuthorCode {
    pub(super) id: String,
    pub(super) sources: Vec<ComparedFile>,
    /// What of it cannot be compared, and why.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) note: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct ComparedFile {
    pub path: String,
    pub text: Arc<str>,
}

impl Corpus {
    /// Code that is also in `given` counts for nothing.
    pub fn new(mut works: Vec<AuthorCode>, given: &[&Files], reference: &Files) -> Self {
        works.sort_by(|a, b| a.id.cmp(&b.id));
        let given = given.iter().map(|files| AuthorCode::new("", files)).collect();
        Self { format: FORMAT, works, given, reference: AuthorCode::new(REFERENCE, reference) }
    }

    /// The corpus of a whole class, from those of its shards in any order.
    pub fn join(shards: Vec<Self>) -> Self {
        let add = |mut whole: Self, shard: Self| {
            whole.works.extend(shard.works);
            whole
        };
        let nothing = || Self::new(Vec::new(), &[], &Files::new());
        let mut whole = shards.into_iter().reduce(add).unwrap_or_else(nothing);
        whole.works.sort_by(|a, b| a.id.cmp(&b.id));
        whole
    }
}

impl AuthorCode {
    /// Keeps the source files among `files`.
    pub fn new(id: &str, files: &Files) -> Self {
        let mut sources: Vec<ComparedFile> = Vec::new();
        let mut code: Vec<_> =
            files.iter().filter(|(path, bytes)| vocabulary_of(path, bytes).is_some()).collect();
        // The smallest first, so that a huge file cannot crowd out the program.
        code.sort_by_key(|(_, bytes)| bytes.len());
        let (mut room, mut note) = (MOST_SOURCE, None);
        for (path, bytes) in code {
            let head = &bytes[..bytes.len().min(room)];
            room -= head.len();
            sources.push(ComparedFile { path: path.clone(), text: read(head).into() });
            if head.len() < bytes.len() {
                let most = size(MOST_SOURCE as u64);
                note = Some(format!("only {most} of its source is compared; {path} is cut short"));
                break;
            }
        }
        if sources.is_empty() {
            return Self::without_source(id, "it holds no source file");
        }
        sources.sort_by(|a, b| a.path.cmp(&b.path));
        Self { id: id.to_owned(), sources, note }
    }

    pub fn without_source(id: &str, reason: &str) -> Self {
        let note = Some(format!("not compared: {reason}"));
        Self { id: id.to_owned(), sources: Vec::new(), note }
    }

    pub(super) fn written_in(
        &self,
        vocabulary: &'static Vocabulary,
    ) -> impl Iterator<Item = &ComparedFile> {
        self.sources.iter().filter(move |source| {
            vocabulary_of(&source.path, source.text.as_bytes())
                .is_some_and(|own| std::ptr::eq(own, vocabulary))
        })
    }
}

fn vocabulary_of(path: &str, content: &[u8]) -> Option<&'static Vocabulary> {
    // Mail programs and editors add this.
    let path = path.strip_suffix(".txt").unwrap_or(path);
    let script = || {
        let first_line = content.strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?;
        memchr::memmem::find(first_line, b"python").map(|_| Language::Python)
    };
    let language = Language::of_path(path).or_else(script);
    let extension = file_name(path).rsplit_once('.').map_or("", |(_, extension)| extension);
    VOCABULARIES.iter().find(|vocabulary| match language {
        Some(language) => vocabulary.languages.contains(&language),
        None => vocabulary.headers.iter().any(|header| header.eq_ignore_ascii_case(extension)),
    })
}

/// Source code in UTF-16 is full of zero bytes. Without them, a byte-order mark is only damage.
fn read(bytes: &[u8]) -> String {
    let false_mark = [UTF_16LE, UTF_16BE].contains(&encoding_of(bytes))
        && memchr::memchr_iter(0, bytes).count() * 8 < bytes.len();
    decode(if false_mark { bytes.get(2..).unwrap_or_default() } else { bytes })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_a_vocabulary() {
        for language in Language::all() {
            assert!(vocabulary_of(&format!("a.{}", language.names().extensions[0]), b"").is_some());
        }
    }

    #[test]
    fn source_past_the_limit_is_cut_from_the_largest_file_and_noted() {
        let work = |padding: usize| {
            let files = [("a.c", vec![b' '; padding]), ("b.c", b"int x;".to_vec())];
            AuthorCode::new(
                "ada",
                &files.map(|(path, bytes)| (path.to_owned(), bytes.into())).into(),
            )
        };
        assert_eq!(work(MOST_SOURCE - 6).note, None);
        let over = work(MOST_SOURCE - 5);
        assert!(over.note.unwrap().contains("a.c is cut short"));
        assert_eq!(&*over.sources[1].text, "int x;");
    }
}
