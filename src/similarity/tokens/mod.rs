//! A file's syntax tree as tokens, without what a copier can change at no cost.
//!
//! Imports, layout, Python's type hints and the separators `{ } ; , :` leave no token. Strings and
//! comments leave none either, and are kept beside the tokens as phrases.

use std::iter::Peekable;
use std::ops::Range;

use super::idle;
use super::vocabulary::{Vocabulary, Word};
use crate::common::language::Language;
use crate::source::{Node, Tree, Unparsed, walk};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    /// A keyword, a number or one character of an operator, by the hash of its spelling.
    Fixed(u64),
    /// An identifier. Its hash serves only to tell it from its neighbours.
    Name(u64),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token {
    pub symbol: Symbol,
    /// From 1.
    pub line: u32,
    /// The hash of the name of the function that it stands in.
    pub function: Option<u64>,
    /// Whether it has no effect.
    pub is_idle: bool,
}

/// One line of a string or a comment, by its words alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Phrase {
    pub hash: u64,
    pub words: u32,
    pub line: u32,
    /// How many tokens precede it. The lines of one comment have the same number.
    pub place: u32,
}

#[derive(Debug, Default)]
pub struct TokenizedFile {
    pub tokens: Vec<Token>,
    pub phrases: Vec<Phrase>,
    /// Why some of the file was read as bare words, with its comments and strings taken for code.
    pub unparsed: Option<Unparsed>,
    is_broken: bool,
}

const NUMBER_TYPE: Symbol = Symbol::Fixed(1 << 63);
/// Fewer words than this are anyone's.
const SHORTEST_PHRASE: usize = 3;

pub fn read(text: &str, vocabulary: &Vocabulary) -> TokenizedFile {
    // Code pasted from a page or a mail has odd spaces, which no grammar knows.
    let is_odd = |c: char| (c.is_whitespace() || c.is_control()) && !matches!(c, '\n' | '\t');
    let text = text.replace(is_odd, " ");
    let mut whole = TokenizedFile::default();
    whole.add(&text, 1, vocabulary);
    if !whole.is_broken {
        return whole;
    }
    // What is over a limit, or opens a string and never closes it, should spoil only its paragraph.
    let (mut pieces, mut line) = (TokenizedFile::default(), 1);
    for paragraph in paragraphs(&text) {
        pieces.add(paragraph, line, vocabulary);
        line += paragraph.matches('\n').count() as u32;
    }
    let hid_code = 2 * pieces.tokens.len() > 3 * whole.tokens.len();
    if hid_code || whole.unparsed.is_some() { pieces } else { whole }
}

/// Cuts before each line that follows an empty one and is not indented.
fn paragraphs(text: &str) -> Vec<&str> {
    let starts = text.match_indices("\n\n").map(|(at, _)| at + 2);
    let starts = starts.filter(|&at| !text[at..].starts_with([' ', '\t']));
    let cuts: Vec<usize> = [0].into_iter().chain(starts).chain([text.len()]).collect();
    cuts.windows(2).map(|cut| &text[cut[0]..cut[1]]).collect()
}

impl TokenizedFile {
    fn add(&mut self, text: &str, first_line: u32, vocabulary: &Vocabulary) {
        let mut at =
            Token { symbol: NUMBER_TYPE, line: first_line, function: None, is_idle: false };
        let tree = match Tree::parse(vocabulary.languages[0], text.as_bytes()) {
            Ok(tree) => tree,
            Err(limit) => {
                (self.unparsed, self.is_broken) = (Some(limit), true);
                return self.spell(text, at, vocabulary);
            }
        };
        self.is_broken |= tree.root().has_error();
        let mut idle = idle::ranges(&tree).into_iter().map(|bytes| (bytes, ())).peekable();
        let functions = tree.functions().into_iter().filter(|function| function.body.is_some());
        let mut functions = functions.map(|it| (it.node.byte_range(), hash(it.name))).peekable();
        for node in walk(tree.root(), |node| leaf(&tree, node).is_none()) {
            let Some(leaf) = leaf(&tree, node) else { continue };
            at.line = first_line + node.start_position().row as u32;
            at.function = around(&mut functions, node.start_byte());
            at.is_idle = around(&mut idle, node.start_byte()).is_some();
            match leaf {
                Leaf::Code => self.spell(tree.text_of(node), at, vocabulary),
                Leaf::Prose => self.quote(tree.text_of(node), at.line),
                Leaf::Noise => {}
            }
        }
    }

    /// Adds the words, numbers and signs of `text`, which starts where `at` stands.
    fn spell(&mut self, text: &str, mut at: Token, vocabulary: &Vocabulary) {
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let goes_on = |c| is_letter(c) || c == '\'' && first.is_ascii_digit();
            let length = match is_letter(first) {
                true => rest.find(|c| !goes_on(c)).unwrap_or(rest.len()),
                false => first.len_utf8(),
            };
            let word;
            (word, rest) = rest.split_at(length);
            at.line += u32::from(first == '\n');
            let last = self.tokens.last().map(|token| token.symbol);
            at.symbol = match first {
                '{' | '}' | ';' | ',' | ':' | '#' | '\\' | '"' | '\'' => continue,
                // A number counts by its leading digits, whatever its separators and suffix.
                '0'..='9' => {
                    let digits = word.split(char::is_alphabetic).next().unwrap_or_default();
                    Symbol::Fixed(hash(&digits.replace(['_', '\''], "")))
                }
                _ if is_letter(first) => match vocabulary.word(word) {
                    Some(Word::Noise) => continue,
                    // `long long` is one type.
                    Some(Word::NumberType) if last == Some(NUMBER_TYPE) => continue,
                    Some(Word::NumberType) => NUMBER_TYPE,
                    Some(Word::Keyword) => Symbol::Fixed(hash(word)),
                    Some(Word::Method) if last == Some(Symbol::Fixed(hash("."))) => {
                        Symbol::Fixed(hash(word))
                    }
                    Some(Word::Method) | None => Symbol::Name(hash(word)),
                },
                _ if first.is_ascii_punctuation() => Symbol::Fixed(hash(word)),
                _ => continue,
            };
            self.tokens.push(at);
        }
    }

    fn quote(&mut self, text: &str, first_line: u32) {
        for (line, text) in (first_line..).zip(text.lines()) {
            let text = text.to_lowercase().replace("\\n", " ").replace("\\t", " ");
            let words = text.split(|c: char| !c.is_alphabetic());
            let words: Vec<&str> = words.filter(|word| word.len() > 1).collect();
            if words.len() >= SHORTEST_PHRASE {
                let (hash, place) = (hash(&words.join(" ")), self.tokens.len() as u32);
                self.phrases.push(Phrase { hash, words: words.len() as u32, line, place });
            }
        }
    }
}

enum Leaf {
    Code,
    Prose,
    Noise,
}

/// `None` for a node that is read through its children.
fn leaf(tree: &Tree, node: Node<'_>) -> Option<Leaf> {
    let is_python = tree.language == Language::Python;
    match node.kind() {
        "comment" | "line_comment" | "block_comment" | "string" | "string_literal"
        | "raw_string_literal"
            if node.is_named() =>
        {
            let text = tree.text_of(node);
            let is_open = text.starts_with("/*") && !text.ends_with("*/");
            Some(if is_open { Leaf::Code } else { Leaf::Prose })
        }
        "char_literal"
        | "character_literal"
        | "preproc_call"
        | "preproc_include"
        | "using_declaration"
        | "use_declaration"
        | "import_declaration"
        | "package_declaration"
        | "import_statement"
        | "import_from_statement" => Some(Leaf::Noise),
        "type" | "->" if is_python => Some(Leaf::Noise),
        _ => (node.child_count() == 0).then_some(Leaf::Code),
    }
}

/// What the range that holds `byte` stands for. Ranges come by their start, and `byte` only rises.
fn around<T: Copy>(
    ranges: &mut Peekable<impl Iterator<Item = (Range<usize>, T)>>,
    byte: usize,
) -> Option<T> {
    while ranges.next_if(|(range, _)| range.end <= byte).is_some() {}
    ranges.peek().filter(|(range, _)| range.start <= byte).map(|&(_, value)| value)
}

/// FNV-1a, which gives the same values in every release and on every machine.
pub fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

#[cfg(test)]
mod tests;
