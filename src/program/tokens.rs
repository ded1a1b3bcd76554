//! A source's words and signs, without its comments. They say enough of a file's part in a program,
//! and macros that mislead the parser about its structure leave them as they are.

use std::ops::Range;
use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::common::language::Language;
use crate::source::{Node, Tree, walk};

/// Parsing more than this only to find the program would take longer than building it.
const MOST_PARSED: usize = 128 << 10;

/// A word, a sign, a literal with its quotes, or a whole line for the C preprocessor.
#[derive(Debug, Clone, Copy)]
pub struct SourceToken<'a> {
    pub text: &'a str,
    /// Its first byte in the source.
    pub at: usize,
    pub starts_line: bool,
}

impl<'a> SourceToken<'a> {
    pub fn span(&self) -> Range<usize> {
        self.at..self.at + self.text.len()
    }

    pub fn is_word(&self) -> bool {
        self.text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$')
    }

    /// What follows `#name`, if it is that directive.
    pub fn directive(&self, name: &str) -> Option<&'a str> {
        Some(self.text.strip_prefix('#')?.trim_start().strip_prefix(name)?.trim())
    }

    /// The path in `#include "path"`.
    pub fn included(&self) -> Option<&'a str> {
        self.directive("include")?.strip_prefix('"')?.split('"').next()
    }
}

/// The text of `tokens[index]`, or nothing beyond either end.
pub fn text_at<'a>(tokens: &[SourceToken<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

pub fn tokens(text: &str, language: Language) -> Vec<SourceToken<'_>> {
    tokens_among(text, language, text.len())
}

/// For one of several files that have `total` bytes together.
pub fn tokens_among(text: &str, language: Language, total: usize) -> Vec<SourceToken<'_>> {
    let is_c = matches!(language, Language::C | Language::Cpp);
    let parsed = (total <= MOST_PARSED).then(|| leaves(text, language)).flatten();
    let mut tokens: Vec<SourceToken> = Vec::new();
    for span in parsed.unwrap_or_else(|| rough(text, language)) {
        let piece = text.get(span.clone()).filter(|it| !matches!(it.trim(), "" | "\\"));
        let Some(piece) = piece else { continue };
        let gap = tokens.last().and_then(|last| text.get(last.span().end..span.start));
        let starts_line = gap.is_none_or(|gap| gap.replace("\\\n", "").contains('\n'));
        match tokens.last_mut() {
            Some(last) if is_c && !starts_line && last.text.starts_with('#') => {
                last.text = &text[last.at..span.end];
            }
            _ => tokens.push(SourceToken { text: piece, at: span.start, starts_line }),
        }
    }
    tokens
}

fn leaves(text: &str, language: Language) -> Option<Vec<Range<usize>>> {
    let tree = Tree::parse(language, text.as_bytes()).ok()?;
    let is_comment = |node: &Node| node.kind().ends_with("comment");
    let is_leaf = |node: &Node| {
        let is_literal = node.kind().contains("string") || node.kind() == "char_literal";
        node.child_count() == 0 || is_literal || is_comment(node)
    };
    let leaves = walk(tree.root(), |node| !is_leaf(&node)).filter(is_leaf);
    let spans = leaves.filter(|node| !is_comment(node)).map(|node| node.byte_range());
    (tree.text == text && !tree.root().has_error()).then(|| spans.collect())
}

/// For a text that is too large to parse, or has an error, around which the parser may skip code.
fn rough(text: &str, language: Language) -> Vec<Range<usize>> {
    fn pattern(special: &str) -> Regex {
        let usual =
            r#"/\*(?s:.*?)(\*/|\z)|"(\\.|[^"\\\n])*"?|'(\\.|[^'\\\n])*'?|[\w$\x80-\xff]+|\S"#;
        Regex::new(&format!("(?-u){special}|{usual}")).expect("the patterns are sound")
    }
    static C: LazyLock<Regex> =
        LazyLock::new(|| pattern(r#"//(\\\n|.)*|R"\w*\((?s:.*?)(\)\w*"|\z)|\d[\w']*"#));
    static RUST: LazyLock<Regex> =
        LazyLock::new(|| pattern(r##"//.*|r#+"(?s:.*?)("#|\z)|"(?s:\\.|[^"\\])*"?|'\\?.'|'"##));
    static JAVA: LazyLock<Regex> = LazyLock::new(|| pattern(r#"//.*|"""(?s:.*?)("""|\z)"#));
    static PYTHON: LazyLock<Regex> =
        LazyLock::new(|| pattern(r#"/|#.*|"""(?s:.*?)("""|\z)|'''(?s:.*?)('''|\z)"#));
    let (pattern, comments): (&Regex, &[&str]) = match language {
        Language::C | Language::Cpp => (&C, &["//", "/*"]),
        Language::Rust => (&RUST, &["//", "/*"]),
        Language::Java => (&JAVA, &["//", "/*"]),
        Language::Python => (&PYTHON, &["#"]),
    };
    let spans = pattern.find_iter(text.as_bytes()).map(|found| found.range());
    let is_comment =
        |at: usize| comments.iter().any(|it| text.as_bytes()[at..].starts_with(it.as_bytes()));
    spans.filter(|span| !is_comment(span.start)).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn comments_and_strings_hide_their_words() {
        for (language, source) in [
            (Language::Cpp, "#define no \\\n no\nA a /* no */ {R\"x(\" no)x\", '\"'}; // no\nA b;"),
            (Language::Rust, "/* no */ A!('a, r#\"\" no\"#, '\"', \"\n no\", b);"),
            (Language::Java, "A a = A(\"\"\"\n\" no\"\"\", '\\'', b);"),
            (Language::Python, "a # no\n'''\n' no''' // b"),
        ] {
            assert!(leaves(source, language).is_some(), "{source}");
            for total in [0, usize::MAX] {
                let mut words = tokens_among(source, language, total);
                words.retain(|token| token.is_word() && token.text != "A");
                assert_eq!(Vec::from_iter(words.iter().map(|t| t.text)), ["a", "b"], "{source}");
            }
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
