//! Ids: readable, and the same in every download.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::unpack::archive;

/// Keeps an id short enough to be a file's name in any script.
const LONGEST_SLUG: usize = 40;

/// The words of a name, in lower case.
pub fn words(name: &str) -> Vec<String> {
    let name: String = name.to_lowercase().nfc().filter(|c| !matches!(c, '\'' | '’')).collect();
    let words = name.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// The words of a title, with each number as a word of its own: `Lab11` is `Lab 11`, and
/// neither is `Lab 1.1`.
pub fn title_words(title: &str) -> Vec<String> {
    let mut pieces = Vec::new();
    for word in words(&title.nfkc().collect::<String>()) {
        let letters: Vec<char> = word.chars().collect();
        let runs = letters.chunk_by(|a, b| a.is_numeric() == b.is_numeric());
        pieces.extend(runs.map(String::from_iter));
    }
    pieces
}

/// `jane-doe-7301`: the name for people, and the LMS's identifier to tell namesakes apart.
pub fn join(name: &str, identifier: &str) -> String {
    let slug = |text| words(text).join("-").chars().take(LONGEST_SLUG).collect::<String>();
    let id = format!("{}-{}", slug(name), slug(identifier));
    match id.trim_matches('-') {
        "" => "unnamed".to_owned(),
        id => id.to_owned(),
    }
}

/// A file's name without its extension.
pub fn stem(name: &str) -> &str {
    let stem = archive::stem(name).or_else(|| name.rsplit_once('.').map(|(stem, _)| stem));
    stem.filter(|stem| !stem.is_empty()).unwrap_or(name)
}

pub fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The length of what all of `names` start with, up to one of the `separators`.
pub fn shared_prefix(names: &[&str], separators: &[char]) -> usize {
    let Some(first) = names.first() else { return 0 };
    let mut ends = first.rmatch_indices(separators).map(|(at, _)| at + 1);
    ends.find(|&end| names.iter().all(|name| name.starts_with(&first[..end]))).unwrap_or(0)
}
