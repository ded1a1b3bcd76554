//! Just enough of a lexer to tell code from comments and strings. It accepts any text.

use crate::common::language::Language;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Word,
    /// A string or a character, with its quotes.
    Literal,
    /// A whole line for the C preprocessor.
    Directive,
    /// Any other single character.
    Sign,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    /// Its first byte in the source.
    pub at: usize,
}

impl Token<'_> {
    pub fn span(&self) -> std::ops::Range<usize> {
        self.at..self.at + self.text.len()
    }
}

/// The text of `tokens[index]`, or nothing beyond either end.
pub fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

pub fn tokens(source: &str, language: Language) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = source[at..].chars().next() {
        let (class, length) = next(&source[at..], first, language);
        if let Some(class) = class {
            tokens.push(Token { class, text: &source[at..at + length], at });
        }
        at += length;
    }
    tokens
}

/// The class and the length of what `rest` starts with. Space and comments have no class.
fn next(rest: &str, first: char, language: Language) -> (Option<Class>, usize) {
    let python = language == Language::Python;
    let c = matches!(language, Language::C | Language::Cpp);
    let line = || rest.find('\n').unwrap_or(rest.len());
    match first {
        _ if first.is_whitespace() => (None, first.len_utf8()),
        '#' if python => (None, line()),
        '#' if c => (Some(Class::Directive), directive(rest)),
        '/' if !python && rest.starts_with("//") => (None, line()),
        '/' if language == Language::Rust && rest.starts_with("/*") => (None, nested_comment(rest)),
        '/' if !python && rest.starts_with("/*") => (None, through(rest, 2, "*/")),
        '\'' if language == Language::Rust && is_lifetime(rest) => (Some(Class::Sign), 1),
        '"' | '\'' => (Some(Class::Literal), quoted(rest, language)),
        _ if is_word(first) => {
            // C++ may write a number as 1'000.
            let goes_on = |next: char| is_word(next) || c && first.is_ascii_digit() && next == '\'';
            let word = rest.find(|next| !goes_on(next)).unwrap_or(rest.len());
            match raw_string(rest, word, language) {
                Some(length) => (Some(Class::Literal), length),
                None => (Some(Class::Word), word),
            }
        }
        _ => (Some(Class::Sign), first.len_utf8()),
    }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

fn is_lifetime(rest: &str) -> bool {
    let mut after = rest.chars().skip(1);
    after.next() != Some('\\') && after.next() != Some('\'')
}

/// The length up to and with the first `end` from `start` on.
fn through(rest: &str, start: usize, end: &str) -> usize {
    rest[start..].find(end).map_or(rest.len(), |found| start + found + end.len())
}

fn directive(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let mut quoted = false;
    for at in 1..bytes.len() {
        match bytes[at..] {
            [b'\n', ..] if bytes[at - 1] != b'\\' => return at,
            [b'"', ..] => quoted = !quoted,
            [b'/', b'/' | b'*', ..] if !quoted => return at,
            _ => {}
        }
    }
    bytes.len()
}

fn nested_comment(rest: &str) -> usize {
    let (bytes, mut at, mut depth) = (rest.as_bytes(), 2, 1);
    while depth > 0 && at < bytes.len() {
        (at, depth) = match bytes[at..] {
            [b'/', b'*', ..] => (at + 2, depth + 1),
            [b'*', b'/', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    at
}

fn quoted(rest: &str, language: Language) -> usize {
    let bytes = rest.as_bytes();
    let triple =
        matches!(language, Language::Python | Language::Java) && bytes.starts_with(&[bytes[0]; 3]);
    let quote = &bytes[..if triple { 3 } else { 1 }];
    let mut at = quote.len();
    while at < bytes.len() {
        match bytes[at] {
            b'\\' => at += 2,
            b'\n' if !triple && language != Language::Rust => return at,
            _ if bytes[at..].starts_with(quote) => return at + quote.len(),
            _ => at += 1,
        }
    }
    bytes.len()
}

/// The length of the raw string, if the first `word` bytes are the prefix of one.
fn raw_string(rest: &str, word: usize, language: Language) -> Option<usize> {
    let after = &rest[word..];
    match (language, &rest[..word]) {
        (Language::Rust, "r" | "br" | "cr") => {
            let hashes = &after[..after.find(|c| c != '#')?];
            let opens = after[hashes.len()..].starts_with('"');
            opens.then(|| through(rest, word + hashes.len() + 1, &format!("\"{hashes}")))
        }
        (Language::Cpp, "R" | "u8R" | "LR") => {
            let after = after.strip_prefix('"')?;
            let tag = &after[..after.bytes().take(17).position(|byte| byte == b'(')?];
            Some(through(rest, word + tag.len() + 2, &format!("){tag}\"")))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn comments_and_strings_hide_their_words() {
        for (language, source) in [
            (Language::Cpp, "#define no \\\n no\na /* no */ R\"x(\" no)x\" '\"' // no\nb"),
            (Language::Rust, "/* /* no */ no */ 'a r#\"\" no\"# '\"' \"\n no\" b"),
            (Language::Java, "a \"\"\"\n\" no\"\"\" '\\'' b"),
            (Language::Python, "a # no\n'''\n' no''' // b \"no"),
        ] {
            let words = tokens(source, language).into_iter().filter(|t| t.class == Class::Word);
            assert_eq!(words.map(|t| t.text).collect::<Vec<_>>(), ["a", "b"], "{source}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]
        #[test]
        fn any_text_is_cut_into_tokens_in_order(source in "[rR1é→#/*'\"\\\\()\n ]{0,24}") {
            for language in Language::all() {
                let tokens = tokens(&source, language);
                prop_assert!(tokens.windows(2).all(|pair| pair[0].span().end <= pair[1].at));
            }
        }
    }
}
