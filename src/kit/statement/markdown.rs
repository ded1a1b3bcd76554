//! Text as Markdown.

use crate::common::text::visible;

/// `a`, `b` and `c`, each as code.
pub fn codes(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut words: Vec<_> = words.into_iter().map(|word| code(word.as_ref())).collect();
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} and {last}", words.join(", ")) }
}

pub fn code(word: impl AsRef<[u8]>) -> String {
    let word = visible(word);
    if word.contains('`') { format!("`` {word} ``") } else { format!("`{word}`") }
}

/// As a block of code.
pub fn block(text: &str) -> String {
    text.trim_end()
        .lines()
        .map(|line| format!("    {}", visible(line)))
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn bullets(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().map(|item| format!("- {item}")).collect::<Vec<_>>().join("\n")
}
