//! The variables of a file: where each can be named, and what its use says of its type.

mod gather;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::syntax::*;
use crate::common::language::Language;
use crate::source::{Node, Tree};

/// How many of the terms in scope are tried at one place: those that were declared last.
const MOST_TERMS: usize = 24;
const LENGTHS: &str = "len size length strlen";
const INDEX: &str = "<index>";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Number,
    /// Or any other object.
    Sequence,
    Flag,
}

/// A variable, a member of `self`, or a length such as `text.size()`.
#[derive(Clone)]
pub struct Term<'t> {
    pub text: &'t str,
    /// The bytes within which it can be named.
    reach: Range<usize>,
    pub value: Option<Node<'t>>,
}

/// A text within the function that starts at this byte; 0 stands for the whole file.
type ScopedName<'t> = (usize, &'t str);

pub struct Scope<'t> {
    tree: &'t Tree,
    terms: Vec<Term<'t>>,
    functions: Vec<Range<usize>>,
    sorts: BTreeSet<(ScopedName<'t>, Sort)>,
    mentions: BTreeMap<ScopedName<'t>, usize>,
    /// Numbers that meet in an expression are of one family. Each points towards its family's head.
    heads: BTreeMap<ScopedName<'t>, ScopedName<'t>>,
    /// What stands to the right of a `%`.
    moduli: BTreeSet<&'t str>,
    numeric_functions: BTreeSet<&'t str>,
}

impl<'t> Scope<'t> {
    /// What can be named at this byte.
    pub fn terms(&self, at: usize) -> Vec<Term<'t>> {
        let mut seen = BTreeSet::new();
        let visible = self.terms.iter().rev().filter(|term| term.reach.contains(&at));
        visible.filter(|term| seen.insert(term.text)).take(MOST_TERMS).cloned().collect()
    }

    pub fn is_term(&self, node: Node<'t>) -> bool {
        let text = self.tree.text_of(node);
        node.kind() == "identifier" && !is_among("self cls", text)
            || self.is_own_member(node)
            || self.measured(node).is_some()
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.terms.iter().any(|term| term.text == name)
    }

    pub fn may_return_number(&self, function: &str) -> bool {
        self.numeric_functions.contains(function)
    }

    pub fn is_own_member(&self, node: Node<'t>) -> bool {
        is(node, MEMBERS)
            && node.child(0).is_some_and(|it| is_among("self this", self.tree.text_of(it)))
    }

    /// What `node` is the length of.
    pub fn measured(&self, node: Node<'t>) -> Option<Node<'t>> {
        match self.tree.call(node) {
            Some(call) if is_among(LENGTHS, call.name) => {
                call.arguments.first().copied().or(call.receiver)
            }
            None if is(node, "field_access") && self.tree.field(node, "field") == "length" => {
                node.child(0)
            }
            _ => None,
        }
    }

    /// Empty where its use tells nothing.
    pub fn sorts(&self, text: &'t str, at: usize) -> Vec<Sort> {
        let within = |function| {
            let all = [Sort::Number, Sort::Sequence, Sort::Flag].into_iter();
            Vec::from_iter(all.filter(|&sort| self.sorts.contains(&((function, text), sort))))
        };
        Some(within(self.function(at))).filter(|own| !own.is_empty()).unwrap_or_else(|| within(0))
    }

    pub fn may_be(&self, sort: Sort, text: &'t str, at: usize) -> bool {
        let sorts = self.sorts(text, at);
        sorts.is_empty() || sorts.contains(&sort)
    }

    /// How often it is written in the function at this byte, its declaration included.
    pub fn mentions(&self, text: &'t str, at: usize) -> Option<usize> {
        let is_local =
            |term: &Term| term.text == text && self.function(term.reach.start) == self.function(at);
        let is_name = !text.contains(['.', '(', '>']);
        self.mentions
            .get(&(self.function(at), text))
            .copied()
            .filter(|_| is_name && self.terms.iter().any(is_local))
    }

    /// Whether one of the two is known to be an index and the other not, or their types differ.
    pub fn are_strangers(&self, node: Node<'t>, text: &'t str) -> bool {
        let at = node.start_byte();
        let (a, b) = (self.context(node).map(|it| self.head(it)), self.head(self.key(text, at)));
        // In Rust, `let h = 1` takes the type of whatever it meets first, even in another edit.
        let is_open = |head: ScopedName<'t>| {
            let mut open =
                self.terms.iter().filter(|it| it.value.is_some_and(|it| is(it, NUMBERS)));
            self.tree.language == Language::Rust
                && open.any(|term| self.head(self.key(term.text, term.reach.start)) == head)
        };
        a != Some(b)
            && (is_open(b) || a.is_some_and(|a| is_open(a) || is_anchor(a.1) && is_anchor(b.1)))
    }

    /// The family of `node`, or else that of the place where it stands.
    fn context(&self, node: Node<'t>) -> Option<ScopedName<'t>> {
        let at = node.start_byte();
        self.family(node).or_else(|| {
            if let Some(term) = self.terms.iter().find(|term| term.value == Some(node)) {
                return Some(self.key(term.text, at));
            }
            let parent = node.parent()?;
            match (Infix::of(parent), element(parent)) {
                (Some(it), _) => self.family(it.left).or_else(|| self.family(it.right)),
                (_, Some(_)) => Some(self.key(INDEX, at)),
                _ => None,
            }
        })
    }

    pub fn moduli(&self, at: usize) -> Vec<&'t str> {
        let is_modulus = |text: &&str| {
            let name =
                text.rsplit(['.', '>']).next().unwrap_or(text).trim_matches('_').to_lowercase();
            self.moduli.contains(text) || is_among("q mod modulus modulo prime", &name)
        };
        let named = self.terms(at).into_iter().map(|term| term.text).filter(is_modulus);
        let is_literal =
            |text: &&str| text.len() > 1 && text.starts_with(|c: char| c.is_ascii_digit());
        named.chain(self.moduli.iter().copied().filter(is_literal)).take(3).collect()
    }

    pub fn lengths(&self, at: usize) -> Vec<&'t str> {
        let is_length = |term: &Term<'t>| {
            let name = term.text.to_lowercase();
            is_among("n m", &name)
                || name.contains("len")
                || name.contains("size")
                || term.value.is_some_and(|value| self.measured(uncast(value)).is_some())
        };
        let terms = self.terms(at);
        let named = |text: &str| {
            terms
                .iter()
                .any(|it| it.value.is_some_and(|value| self.tree.text_of(uncast(value)) == text))
        };
        terms
            .iter()
            .filter(|term| is_length(term) && !named(term.text))
            .map(|term| term.text)
            .take(4)
            .collect()
    }

    fn function(&self, at: usize) -> usize {
        self.functions.iter().find(|range| range.contains(&at)).map_or(0, |range| range.start + 1)
    }

    fn key(&self, text: &'t str, at: usize) -> ScopedName<'t> {
        (if text.starts_with("self.") { 0 } else { self.function(at) }, text)
    }

    fn head(&self, mut key: ScopedName<'t>) -> ScopedName<'t> {
        while let Some(&next) = self.heads.get(&key) {
            key = next;
        }
        key
    }

    fn family(&self, node: Node<'t>) -> Option<ScopedName<'t>> {
        let (node, at) = (bare(node), node.start_byte());
        if self.is_term(node) {
            return Some(self.key(self.tree.text_of(node), at));
        }
        if node.kind() == "type_cast_expression" {
            return self.family_of_type(node);
        }
        let infix =
            Infix::of(node).filter(|it| is(it.sign, ARITHMETIC) || is(it.sign, ".. ..="))?;
        self.family(infix.left).or_else(|| self.family(infix.right))
    }

    /// Only Rust refuses to mix types.
    fn family_of_type(&self, typed: Node<'t>) -> Option<ScopedName<'t>> {
        let written =
            typed.child_by_field_name("type").filter(|_| self.tree.language == Language::Rust)?;
        let name = self.tree.text_of(written);
        is_anchor(name)
            .then(|| self.key(if name == "usize" { INDEX } else { name }, typed.start_byte()))
    }
}

/// Whether a family with this head is known for what it is.
fn is_anchor(head: &str) -> bool {
    head.starts_with('<') || is_among("usize isize u8 u32 i32 u64 i64 u128 i128 f64", head)
}
