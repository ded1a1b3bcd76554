//! The variables of a file: where each can be named, and what its use says of its type.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::syntax::*;
use crate::common::language::Language;
use crate::source::{Function, Node, Tree, children, descendants};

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
type Key<'t> = (usize, &'t str);

pub struct Scope<'t> {
    tree: &'t Tree,
    terms: Vec<Term<'t>>,
    functions: Vec<Range<usize>>,
    sorts: BTreeSet<(Key<'t>, Sort)>,
    mentions: BTreeMap<Key<'t>, usize>,
    /// Numbers that meet in an expression are of one family. Each points towards its family's head.
    heads: BTreeMap<Key<'t>, Key<'t>>,
    /// What stands to the right of a `%`.
    moduli: BTreeSet<&'t str>,
    numeric_functions: BTreeSet<&'t str>,
}

impl<'t> Scope<'t> {
    pub fn of(tree: &'t Tree) -> Self {
        let functions = descendants(tree.root()).filter(|&node| is(node, FUNCTIONS));
        let functions = functions.map(|node| node.byte_range()).collect();
        let (terms, sorts, mentions, heads, moduli) = Default::default();
        let is_numeric = |function: &Function| match function.returns.rsplit(' ').next() {
            Some("") => {
                tree.language == Language::Python && tree.text_of(function.node).contains('%')
            }
            last => last.is_some_and(is_numeric_type),
        };
        let numeric_functions =
            tree.functions().into_iter().filter(is_numeric).map(|it| it.name).collect();
        let mut scope =
            Self { tree, terms, functions, sorts, mentions, heads, moduli, numeric_functions };
        scope.read(tree.root(), 0..tree.text.len());
        scope
    }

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
        let is_open = |head: Key<'t>| {
            let mut open =
                self.terms.iter().filter(|it| it.value.is_some_and(|it| is(it, NUMBERS)));
            self.tree.language == Language::Rust
                && open.any(|term| self.head(self.key(term.text, term.reach.start)) == head)
        };
        a != Some(b)
            && (is_open(b) || a.is_some_and(|a| is_open(a) || is_anchor(a.1) && is_anchor(b.1)))
    }

    /// The family of `node`, or else that of the place where it stands.
    fn context(&self, node: Node<'t>) -> Option<Key<'t>> {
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

    fn key(&self, text: &'t str, at: usize) -> Key<'t> {
        (if text.starts_with("self.") { 0 } else { self.function(at) }, text)
    }

    fn head(&self, mut key: Key<'t>) -> Key<'t> {
        while let Some(&next) = self.heads.get(&key) {
            key = next;
        }
        key
    }

    fn family(&self, node: Node<'t>) -> Option<Key<'t>> {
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
    fn family_of_type(&self, typed: Node<'t>) -> Option<Key<'t>> {
        let written =
            typed.child_by_field_name("type").filter(|_| self.tree.language == Language::Rust)?;
        let name = self.tree.text_of(written);
        is_anchor(name)
            .then(|| self.key(if name == "usize" { INDEX } else { name }, typed.start_byte()))
    }

    fn join(&mut self, a: Option<Key<'t>>, b: Option<Key<'t>>) {
        let Some((a, b)) = a.zip(b).map(|(a, b)| (self.head(a), self.head(b))) else { return };
        if a != b {
            let (member, head) = if is_anchor(a.1) { (b, a) } else { (a, b) };
            self.heads.insert(member, head);
        }
    }

    fn note(&mut self, node: Node<'t>, sort: Sort) {
        let node = uncast(node);
        if self.is_term(node) || node.kind() == "field_identifier" {
            let text = self.tree.text_of(node);
            self.sorts
                .extend([((self.function(node.start_byte()), text), sort), ((0, text), sort)]);
        }
    }

    fn note_index(&mut self, node: Node<'t>) {
        self.note(node, Sort::Number);
        self.join(self.family(node), Some(self.key(INDEX, node.start_byte())));
    }

    fn note_value(&mut self, name: Node<'t>, value: Node<'t>) {
        let inner = uncast(value);
        if is(inner, NUMBERS)
            || self.tree.call(inner).is_some_and(|call| is_among("pow int ord", call.name))
            || Infix::with(inner, "+ - / % .. ..=").is_some()
            || self.measured(inner).is_some()
        {
            self.note(name, Sort::Number);
        } else if is(inner, "true false boolean_literal") {
            self.note(name, Sort::Flag);
        }
        self.join(self.family(name), self.family(value));
    }

    fn read(&mut self, node: Node<'t>, mut block: Range<usize>) {
        let opens = match self.tree.language {
            Language::Python => {
                is(node, "function_definition lambda list_comprehension generator_expression")
            }
            _ => {
                [BLOCKS, LOOPS, FUNCTIONS].iter().any(|kinds| is(node, kinds))
                    || is(
                        node,
                        "closure_expression lambda_expression class_body field_declaration_list parameter_list",
                    ) && !(is(node, "parameter_list") && self.functions.contains(&block))
            }
        };
        if opens {
            block = node.byte_range();
        }
        self.read_use(node, &block);
        self.read_declaration(node, &block);
        children(node).into_iter().for_each(|child| self.read(child, block.clone()));
    }

    fn read_use(&mut self, node: Node<'t>, block: &Range<usize>) {
        let (text, at) = (self.tree.text_of(node), node.start_byte());
        if node.kind() == "identifier" {
            *self.mentions.entry((self.function(at), text)).or_default() += 1;
        }
        if let Some(sequence) = self.measured(node) {
            self.note(sequence, Sort::Sequence);
            self.note_index(node);
            let name = self.tree.text_of(sequence);
            let owner =
                self.terms.iter().rfind(|term| term.text == name && term.reach.contains(&at));
            let reach = owner.map_or(at..block.end, |owner| owner.reach.clone());
            self.terms.push(Term { text, reach, value: None });
        } else if self.is_own_member(node) {
            let is_called = self.tree.text[node.end_byte()..].starts_with('(');
            let methods = self.functions.iter().filter(|range| {
                !is_called
                    && self.tree.text[(*range).clone()].contains(text.get(..5).unwrap_or(text))
            });
            if self.terms.iter().all(|term| term.text != text) {
                self.terms.extend(methods.map(|reach| Term {
                    text,
                    reach: reach.clone(),
                    value: None,
                }));
            }
        } else if let Some((sequence, index)) = element(node) {
            self.note(sequence, Sort::Sequence);
            let bounds = if is(index, "slice") { children(index) } else { vec![index] };
            bounds.into_iter().for_each(|bound| self.note_index(bound));
        } else if let Some(call) = self.tree.call(node) {
            if is_among("range charAt substr substring at", call.name) {
                call.arguments.iter().for_each(|&argument| self.note_index(argument));
            }
            let is_on_number = is_among("pow rem_euclid min max abs", call.name)
                || call.name.starts_with("wrapping_");
            call.receiver.inspect(|&it| {
                self.note(it, if is_on_number { Sort::Number } else { Sort::Sequence })
            });
        } else if let Some(Infix { left, sign, right }) = Infix::of(node) {
            if is(sign, "=") {
                self.note_value(left, right);
            } else if is(sign, ARITHMETIC)
                || is(sign, ORDERINGS)
                || is(sign, "+= -= *= /= %= .. ..=")
            {
                [left, right].into_iter().for_each(|side| self.note(side, Sort::Number));
                self.join(self.family(left), self.family(right));
            } else if is(sign, "== !=") {
                self.join(self.family(left), self.family(right));
            }
            if is(sign, "% %=") {
                self.moduli.insert(self.tree.text_of(right));
                self.join(self.family(right), Some(self.key("<hash>", at)));
            }
        } else if node.kind() == "update_expression" {
            children(node).into_iter().for_each(|counter| self.note(counter, Sort::Number));
        }
    }

    fn read_declaration(&mut self, node: Node<'t>, block: &Range<usize>) {
        let field = |name| node.child_by_field_name(name);
        let (after, whole) = (node.end_byte(), block.start);
        let in_body = field("body").map_or(after, |body| body.start_byte());
        let (declared, value, from) = match node.kind() {
            "declaration" | "field_declaration" | "parameter_declaration" | "for_range_loop"
                if matches!(self.tree.language, Language::C | Language::Cpp) =>
            {
                for declarator in node.children_by_field_name("declarator", &mut node.walk()) {
                    let inward =
                        |it: &Node<'t>| it.child_by_field_name("declarator").or(it.named_child(0));
                    let chain: Vec<_> = std::iter::successors(Some(declarator), inward).collect();
                    let from = match node.kind() {
                        "field_declaration" => whole,
                        "for_range_loop" => in_body,
                        _ => declarator.end_byte(),
                    };
                    let is_function = chain.iter().any(|&it| is(it, "function_declarator"));
                    if let Some(&name) =
                        chain.last().filter(|_| !is_function || self.function(from) > 0)
                    {
                        if chain.iter().any(|&it| is(it, "pointer_declarator array_declarator")) {
                            self.note(name, Sort::Sequence);
                        } else {
                            self.note_type(name, self.tree.field(node, "type"));
                        }
                        self.declare(
                            name,
                            declarator.child_by_field_name("value"),
                            from..block.end,
                        );
                    }
                }
                return;
            }
            "local_variable_declaration" | "field_declaration"
                if self.tree.language == Language::Java =>
            {
                for declarator in node.children_by_field_name("declarator", &mut node.walk()) {
                    let Some(name) = declarator.child_by_field_name("name") else { continue };
                    let from =
                        if is(node, "field_declaration") { whole } else { declarator.end_byte() };
                    self.note_type(name, self.tree.field(node, "type"));
                    self.declare(name, declarator.child_by_field_name("value"), from..block.end);
                }
                return;
            }
            "preproc_def" | "formal_parameter" => (field("name"), None, after),
            "enhanced_for_statement" => (field("name"), None, in_body),
            "const_item" | "static_item" => (field("name"), field("value"), whole),
            "let_declaration" | "parameter" => (field("pattern"), field("value"), after),
            "for_expression" => (field("pattern"), field("value"), in_body),
            "closure_parameters" | "lambda_parameters" => (Some(node), None, after),
            "parameters" if self.tree.language == Language::Python => (Some(node), None, after),
            "assignment" => (field("left"), field("right"), after),
            "for_statement" => (field("left"), None, in_body),
            "for_in_clause" => (field("left"), None, whole),
            _ => return,
        };
        let Some(declared) = declared.filter(|&it| !is(it, ELEMENTS) && !is(it, MEMBERS)) else {
            return;
        };
        let names = crate::source::walk(declared, |part| part.kind() != "type");
        let names: Vec<_> = names.filter(|&name| is(name, "identifier")).collect();
        let values = match value {
            Some(value) if names.len() > 1 => children(value),
            value => Vec::from_iter(value),
        };
        for (place, &name) in names.iter().enumerate() {
            if names.len() == 1 {
                self.note_type(name, self.tree.field(node, "type"));
                self.join(self.family(name), self.family_of_type(node));
            }
            let value = values.get(place).copied().filter(|_| values.len() == names.len());
            self.declare(name, value, from..block.end);
        }
    }

    fn note_type(&mut self, name: Node<'t>, written: &str) {
        let last = written.rsplit([' ', ':']).next().unwrap_or(written);
        if is_among("bool boolean", last) {
            self.note(name, Sort::Flag);
        } else if written.contains(['[', '<']) || last.to_lowercase().contains("str") {
            self.note(name, Sort::Sequence);
        } else if is_numeric_type(last) {
            self.note(name, Sort::Number);
        }
    }

    fn declare(&mut self, name: Node<'t>, value: Option<Node<'t>>, reach: Range<usize>) {
        let text = self.tree.text_of(name);
        value.inspect(|&value| self.note_value(name, value));
        let is_again = self.tree.language == Language::Python
            && self.terms.iter().any(|term| term.text == text && term.reach.end == reach.end);
        if name.kind().ends_with("identifier")
            && !is_again
            && !is_among("self cls _ argc argv args", text)
        {
            self.terms.push(Term { text, reach, value });
        }
    }
}

/// Whether a family with this head is known for what it is.
fn is_anchor(head: &str) -> bool {
    head.starts_with('<') || is_among("usize isize u8 u32 i32 u64 i64 u128 i128 f64", head)
}

/// By the last word of a type.
fn is_numeric_type(word: &str) -> bool {
    is_among("int long short unsigned size_t ll ull char int64_t uint64_t", word) || is_anchor(word)
}
