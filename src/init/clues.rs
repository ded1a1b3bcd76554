//! What the solution's source suggests about its input. These are guesses, to be tried out.

use crate::common::decode::decode;
use crate::common::files::Files;
use crate::common::language::Language;
use crate::driver::survey::{self, CandidateSearch};
use crate::matching::Method;

/// The most words that are tried as a mode.
const MOST_MODES: usize = 8;
/// How far after a mode the name of its method may stand, in characters.
const NEAR: usize = 240;

pub struct Clues {
    pub source: String,
    pub strings: Vec<String>,
    pub functions: Vec<CandidateSearch>,
}

/// The method that a word of a menu, a heading or the code names.
pub fn method_named(word: &str) -> Option<Method> {
    match &word.to_lowercase()[..] {
        "bf" => Some(Method::Brute),
        word if word.starts_with("std") || word.contains("hashmap") || word == "simple" => None,
        word => survey::named_method(word),
    }
}

impl Clues {
    pub fn read(files: &Files) -> Self {
        let is_source = |path: &&String| Language::of_path(path).is_some() || path.ends_with(".h");
        let sources =
            files.iter().filter(|(path, bytes)| is_source(path) || bytes.starts_with(b"#!"));
        let source = sources.map(|(_, bytes)| decode(bytes)).collect::<Vec<_>>().join("\n");
        Self { source, strings: survey::strings(files), functions: survey::searches(files) }
    }

    /// Without any source, everything is possible.
    pub fn mentions(&self, words: &[&str]) -> bool {
        self.source.is_empty() || words.iter().any(|word| self.source.contains(word))
    }

    pub fn file_names(&self) -> Vec<&str> {
        let is_name = |name: &&str| {
            let ends = [".txt", ".in", ".out", ".dat", ".inp", ".ans"];
            ends.iter().any(|end| name.to_lowercase().ends_with(end) && name.len() > end.len())
                && name.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
        };
        self.strings
            .iter()
            .map(|name| name.trim_start_matches("./"))
            .filter(is_name)
            .take(4)
            .collect()
    }

    /// Words that the program may ask for before the text, those that name a method first.
    pub fn modes(&self) -> Vec<String> {
        let is_word = |word: &&String| {
            word.len() <= 16
                && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
                && !word.starts_with('_')
        };
        let letters = self.source.split('\'').filter(|it| it.len() == 1).map(str::to_owned);
        let words: Vec<String> = self.strings.iter().cloned().chain(letters).collect();
        let mut modes: Vec<String> = Vec::new();
        for word in words.iter().filter(is_word) {
            modes.extend((!modes.contains(word) && self.is_compared(word)).then(|| word.clone()));
        }
        modes.sort_by_cached_key(|mode| self.method_of(mode).is_none());
        modes.truncate(MOST_MODES);
        modes
    }

    fn is_compared(&self, word: &str) -> bool {
        let signs = ["==", "!=", "case", "equals", "cmp", " in ", "=>", "starts", "contains"];
        let holds = |line: &&str| {
            line.contains(&format!("\"{word}\"")) || line.contains(&format!("'{word}'"))
        };
        method_named(word).is_some()
            || self
                .source
                .lines()
                .filter(holds)
                .any(|line| signs.iter().any(|sign| line.contains(sign)))
    }

    /// The method that `mode` picks: by its own name, by a menu, or by the code that tests for it.
    pub fn method_of(&self, mode: &str) -> Option<Method> {
        let by_name = method_named(mode).or((mode == "find").then_some(Method::Builtin));
        let in_menu = || {
            let marks =
                [".", ")", ":", " -", " =", " for", "]"].map(|mark| format!("{mode}{mark}"));
            self.strings
                .iter()
                .find_map(|menu| marks.iter().find_map(|mark| self.named_after(menu, mark, 40)))
        };
        let in_code = || {
            let tests = ["\"{}\"", "'{}'", "== {}", "=={}", "case {}", "{} =>"];
            tests
                .iter()
                .find_map(|test| self.named_after(&self.source, &test.replace("{}", mode), NEAR))
        };
        by_name.or_else(in_menu).or_else(in_code)
    }

    /// The first method that is named soon after `mark`, before the next choice.
    fn named_after(&self, text: &str, mark: &str, reach: usize) -> Option<Method> {
        text.match_indices(mark).find_map(|(at, _)| {
            let (before, rest) = (&text[..at], &text[at + mark.len()..]);
            let runs_on = |side: Option<char>, end: Option<char>| {
                side.zip(end).is_some_and(|(a, b)| a.is_alphanumeric() && b.is_alphanumeric())
            };
            let is_part = runs_on(before.chars().next_back(), mark.chars().next())
                || runs_on(rest.chars().next(), mark.chars().next_back());
            let near: String = rest.chars().take(if is_part { 0 } else { reach }).collect();
            let words = near.split(|c: char| !c.is_alphanumeric() && c != '_');
            let mut words = words.take_while(|word| {
                !["else", "elif", "case", "def", "return", "continue"].contains(word)
            });
            let of_function = |word: &str| self.functions.iter().find(|it| it.name == word)?.method;
            // In code, a variable such as `hash` says nothing of the choice that was made.
            words.find_map(|word| of_function(word).or(method_named(word).filter(|_| reach < NEAR)))
        })
    }

    /// The method of a program that has only one.
    pub fn only_method(&self) -> Method {
        let source = self.source.to_lowercase();
        let has = |signs: &[&str]| signs.iter().any(|sign| source.contains(sign));
        let of_functions = self.functions.iter().filter_map(|function| function.method);
        let by_words = [
            (Method::Numeric, has(&["rabin", "hash"])),
            (Method::Kmp, has(&["kmp", "lps"])),
            (Method::Horspool, has(&["horspool"])),
            (Method::Builtin, has(&[".find(", "indexof(", "strstr("])),
            (Method::Numeric, has(&[" % ", ")%"]) || source.is_empty()),
        ];
        // A quick method may call a slow one to verify a hit, and never the reverse.
        let by_words =
            by_words.into_iter().find_map(|(method, is_there)| is_there.then_some(method));
        of_functions.max().or(by_words).unwrap_or(Method::Brute)
    }
}
