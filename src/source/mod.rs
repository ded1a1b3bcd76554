//! Source code as a syntax tree, in any of the five languages. Broken code still gets a tree.

mod calls;
mod functions;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tree_sitter::{ParseOptions, ParseState, Parser};

use crate::common::decode::decode;
use crate::common::language::Language;

pub use calls::CallSite;
pub use functions::{Function, Parameter};
pub use tree_sitter::Node;

pub const LARGEST_SOURCE: usize = 1 << 20;
/// Code that walks a tree may recurse this deep.
pub const DEEPEST: u32 = 500;
/// The parser reports after every hundred steps. Counting those gives every machine the same limit.
const MOST_REPORTS: usize = 30_000;
/// For input on which single steps are slow.
const LONGEST: Duration = Duration::from_secs(20);

pub struct Tree {
    pub language: Language,
    /// Decoded, with LF line ends. The nodes' byte ranges are of this.
    pub text: String,
    tree: tree_sitter::Tree,
}

/// The limit that a source is over.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Unparsed {
    #[error("is over {} MiB long", LARGEST_SOURCE >> 20)]
    Large,
    #[error("nests over {DEEPEST} levels deep")]
    Deep,
    #[error("takes too long to parse")]
    Slow,
}

impl Tree {
    pub fn parse(language: Language, bytes: &[u8]) -> Result<Self, Unparsed> {
        if bytes.len() > LARGEST_SOURCE {
            return Err(Unparsed::Large);
        }
        let text = decode(bytes);
        let grammar = match language {
            Language::Rust => tree_sitter_rust::LANGUAGE,
            Language::Cpp => tree_sitter_cpp::LANGUAGE,
            Language::C => tree_sitter_c::LANGUAGE,
            Language::Java => tree_sitter_java::LANGUAGE,
            Language::Python => tree_sitter_python::LANGUAGE,
        };
        let mut parser = Parser::new();
        parser.set_language(&grammar.into()).expect("the grammars suit the parser's version");
        let (start, mut reports) = (Instant::now(), 0);
        let mut go_on = |_: &ParseState| {
            reports += 1;
            match reports > MOST_REPORTS || start.elapsed() > LONGEST {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let options = ParseOptions::new().progress_callback(&mut go_on);
        let mut read = |at, _| text.as_bytes().get(at..).unwrap_or_default();
        let tree = parser.parse_with_options(&mut read, None, Some(options));
        let tree = tree.ok_or(Unparsed::Slow)?;
        if with_depths(tree.root_node(), |_| true).any(|(_, depth)| depth > DEEPEST) {
            return Err(Unparsed::Deep);
        }
        Ok(Self { language, text, tree })
    }

    pub fn root(&self) -> Node<'_> {
        self.tree.root_node()
    }

    pub fn text_of(&self, node: Node<'_>) -> &str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    /// The text of a node's field; empty if it has none.
    pub fn field(&self, node: Node<'_>, field: &str) -> &str {
        node.child_by_field_name(field).map_or("", |child| self.text_of(child))
    }

    /// The names in `node`, in order. Comments and strings hold none.
    pub fn names<'t>(&'t self, node: Node<'t>) -> impl Iterator<Item = &'t str> {
        let is_name = |node: &Node| node.child_count() == 0 && node.kind().ends_with("identifier");
        descendants(node).filter(is_name).map(|name| self.text_of(name))
    }

    /// What stands between the quotes of each string literal, with its escapes as written.
    /// The names of included files are none.
    pub fn strings(&self) -> impl Iterator<Item = &str> {
        let is_string = |node: &Node| {
            node.is_named()
                && matches!(node.kind(), "string" | "string_literal" | "raw_string_literal")
        };
        let strings = walk(self.root(), |node| node.kind() != "preproc_include").filter(is_string);
        strings.map(|string| {
            let is_inside = |part: &Node| {
                !matches!(part.kind(), "string_start" | "string_end" | "raw_string_delimiter")
            };
            let parts: Vec<Node> = children(string).into_iter().filter(is_inside).collect();
            let span = parts.first().zip(parts.last()).map(|(a, b)| a.start_byte()..b.end_byte());
            span.and_then(|span| self.text.get(span)).unwrap_or_default()
        })
    }
}

/// The named children of `node`, without comments.
pub fn children(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk())
        .filter(|child| !child.kind().ends_with("comment"))
        .collect()
}

/// `node` and all that it holds, in the order written.
pub fn descendants(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    walk(node, |_| true)
}

/// [`descendants`], without the insides of those that `enter` refuses.
pub fn walk<'t>(
    node: Node<'t>,
    enter: impl Fn(Node<'t>) -> bool,
) -> impl Iterator<Item = Node<'t>> {
    with_depths(node, enter).map(|(node, _)| node)
}

fn with_depths<'t>(
    top: Node<'t>,
    enter: impl Fn(Node<'t>) -> bool,
) -> impl Iterator<Item = (Node<'t>, u32)> {
    let (mut cursor, mut depth) = (top.walk(), 0);
    std::iter::successors(Some((top, 0)), move |&(node, _)| {
        if enter(node) && cursor.goto_first_child() {
            depth += 1;
        } else {
            while !cursor.goto_next_sibling() {
                cursor.goto_parent().then_some(())?;
                depth -= 1;
            }
        }
        Some((cursor.node(), depth))
    })
}

#[cfg(test)]
mod tests;
