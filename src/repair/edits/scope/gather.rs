//! Reads a file's declarations and uses into its [`Scope`].

use std::ops::Range;

use super::{INDEX, Scope, ScopedName, Sort, Term, is_anchor};
use crate::common::language::Language;
use crate::repair::edits::syntax::*;
use crate::source::{Function, Node, Tree, children, descendants};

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

    fn join(&mut self, a: Option<ScopedName<'t>>, b: Option<ScopedName<'t>>) {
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

/// By the last word of a type.
fn is_numeric_type(word: &str) -> bool {
    is_among("int long short unsigned size_t ll ull char int64_t uint64_t", word) || is_anchor(word)
}
