//! Edits that take out, add or move a statement, or guard one.

use super::Proposer;
use super::scope::Sort;
use super::syntax::*;
use crate::common::language::Language;
use crate::matching::Bug;
use crate::repair::edit::{EditRole, Host};
use crate::repair::idea::Idea;
use crate::source::{Node, children, descendants};

fn host(start: usize, end: usize) -> Option<Host> {
    Some(Host { start, end, role: EditRole::Statement })
}

impl<'t> Proposer<'t> {
    pub(super) fn statement(&mut self, node: Node<'t>) {
        let (parent, field) = self.place();
        if is_simple(node) || field == "body" && is(parent, LOOPS) {
            self.found
                .checkpoints
                .extend(host(node.start_byte(), node.end_byte()).map(|it| (self.file, it)));
        }
        if is_simple(node) {
            self.remove(node);
        }
        if is(node, BRANCHES) || is(node, LOOPS) {
            self.reshape(node);
        }
        if self
            .conditioned()
            .is_some_and(|it| it.child_by_field_name("condition").map(bare) == Some(node))
        {
            self.strengthen(node);
        }
        if is(parent, BLOCKS) && !is(node, "explicit_constructor_invocation") {
            self.guard(node, parent);
            self.follow(node, parent);
            if self.is_in(Language::Python) && is_simple(node) {
                self.indent(node, parent);
            }
        }
    }

    fn semicolon(&self) -> &'static str {
        if self.is_in(Language::Python) { "" } else { ";" }
    }

    /// What stands before `node` on its line, if that is blank.
    fn margin(&self, node: Node<'t>) -> Option<&'t str> {
        self.source[..node.start_byte()].rsplit('\n').next().filter(|it| it.trim().is_empty())
    }

    fn separator(&self, node: Node<'t>) -> String {
        self.margin(node).map_or(" ".to_owned(), |margin| format!("\n{margin}"))
    }

    fn remove(&mut self, node: Node<'t>) {
        let (inner, end) = (content(node), self.semicolon());
        let in_loop = self.around(LOOPS).is_some();
        let is_return = inner.kind().starts_with("return");
        // Java and Rust would miss the value on another line.
        let is_first_value = matches!(self.tree.language, Language::Java | Language::Rust)
            && Infix::with(inner, "=").is_some_and(|it| {
                let terms = self.scope.terms(node.start_byte());
                terms.iter().any(|term| term.text == self.text(it.left) && term.value.is_none())
            });
        if (in_loop || !is_return) && !is_first_value && !is(inner, "string") {
            let nothing = match self.tree.language {
                Language::Python => "pass",
                _ if is(self.place().0, BLOCKS) => "",
                _ => ";",
            };
            self.put(node, nothing, Idea::Extra, if is(inner, JUMPS) { 4 } else { 7 });
        }
        if is(inner, JUMPS) && in_loop {
            for jump in ["break", "continue"] {
                self.put(node, format!("{jump}{end}"), Idea::Flow, if is_return { 6 } else { 5 });
            }
        }
    }

    fn reshape(&mut self, node: Node<'t>) {
        let (whole, start) = (host(node.start_byte(), node.end_byte()), node.start_byte());
        let body = node.child_by_field_name("consequence").or(node.child_by_field_name("body"));
        // The `;` of `if (a); b;` leaves the body outside.
        if let Some(empty) = body.filter(|&body| self.text(body) == ";")
            && let Some(next) = node.next_named_sibling()
        {
            self.add(
                host(start, next.end_byte()),
                empty.byte_range(),
                String::new(),
                Idea::Flow,
                2,
            );
        }
        let is_alone = is(self.place().0, "block compound_statement expression_statement");
        match node.child_by_field_name("alternative").filter(|_| is_alone) {
            Some(other) if is(other, "elif_clause") => {
                self.add(
                    whole,
                    other.start_byte()..other.start_byte() + 2,
                    String::new(),
                    Idea::Flow,
                    7,
                );
            }
            Some(_) if !self.is_in(Language::Python) => {
                let after = body.map_or(start, |body| body.end_byte());
                let word = self.source[after..node.end_byte()].find("else").map(|at| after + at);
                let may_return = self.text(node).contains("return")
                    || self.is_in(Language::Rust) && !self.text(node).contains(';');
                if let Some(word) = word.filter(|_| !may_return) {
                    self.add(whole, word..word + 4, String::new(), Idea::Flow, 7);
                }
            }
            None if is_alone && is(node, "if_statement if_expression") && self.could_loop(node) => {
                self.add(whole, start..start + 2, "while".to_owned(), Idea::Flow, 9);
            }
            _ => {}
        }
    }

    /// Whether a branch tests an element and changes what it tests, as in a step back along a table.
    fn could_loop(&self, branch: Node<'t>) -> bool {
        let parts = ["condition", "consequence"].map(|field| branch.child_by_field_name(field));
        let [Some(test), Some(body)] = parts else { return false };
        let mut changed = descendants(body).filter(|&it| is(it, ASSIGNMENTS)).filter_map(Infix::of);
        descendants(test).any(|it| is(it, ELEMENTS) || self.text(it) == "charAt")
            && changed.any(|it| self.tree.names(test).any(|name| name == self.text(it.left)))
    }

    /// Adds to a condition, or replaces that of a guard.
    fn strengthen(&mut self, node: Node<'t>) {
        let (at, owner) = (node.start_byte(), self.conditioned());
        if is(node, "true boolean_literal let_condition let_chain declaration") {
            return;
        }
        let and = if self.is_in(Language::Python) { "and" } else { "&&" };
        let old = if Infix::with(node, "|| or").is_some() {
            self.tight(node)
        } else {
            self.text(node).to_owned()
        };
        let lengths = self.scope.lengths(at);
        let indices = descendants(node)
            .filter_map(|it| Some(element(it)?.1))
            .filter(|&it| self.may_be_number(it));
        for index in Vec::from_iter(indices.take(2)) {
            for length in &lengths {
                self.put(
                    node,
                    format!("{} < {length} {and} {old}", self.text(index)),
                    Idea::Guard,
                    9,
                );
            }
        }
        for term in self.scope.terms(at) {
            if self.scope.sorts(term.text, at).contains(&Sort::Flag) {
                self.put(node, format!("{old} {and} {}", term.text), Idea::Logic, 9);
            }
        }
        let is_guard = owner.is_some_and(|it| is(it, BRANCHES) && self.text(it).contains("return"));
        if is_guard && self.around(LOOPS).is_none() {
            self.misfits(at).into_iter().for_each(|test| self.put(node, test, Idea::Comparison, 7));
        }
    }

    /// Tests for inputs that have no window.
    fn misfits(&self, at: usize) -> Vec<String> {
        let lengths = self.scope.lengths(at);
        let against = |a: &&str| {
            Vec::from_iter(
                lengths
                    .iter()
                    .map(|b| if a == b { format!("{a} == 0") } else { format!("{a} > {b}") }),
            )
        };
        lengths.iter().flat_map(against).collect()
    }

    /// Leaves the function or the loop before `node`.
    fn guard(&mut self, node: Node<'t>, block: Node<'t>) {
        let (at, end) = (node.start_byte(), self.semicolon());
        let Some(&(owner, _)) = self.path.iter().rev().nth(2) else { return };
        let (tests, exits, cost) = if is(owner, LOOPS) && children(block).first() != Some(&node) {
            (Vec::from_iter(self.last_round(owner)), vec![format!("break{end}")], 9)
        } else if is(owner, FUNCTIONS) && self.is_suspected(Bug::LongPattern) {
            (self.misfits(at), self.exits(block, at), 9)
        } else if is(owner, FUNCTIONS) {
            (self.misfits(at), self.exits(block, at), 12)
        } else {
            return;
        };
        for (test, exit) in tests.iter().flat_map(|test| exits.iter().map(move |exit| (test, exit)))
        {
            let guard = match self.tree.language {
                Language::Python => format!("if {test}: {exit}"),
                Language::Rust => format!("if {test} {{ {exit} }}"),
                _ => format!("if ({test}) {{ {exit} }}"),
            };
            self.add(host(at, at), at..at, guard + &self.separator(node), Idea::Guard, cost);
        }
    }

    /// A test for the last round of a loop.
    fn last_round(&self, owner: Node<'t>) -> Option<String> {
        let field = |name| owner.child_by_field_name(name);
        let (counter, bound, is_reached) = if let Some(condition) = field("condition") {
            let Infix { left, sign, right } = Infix::with(bare(condition), "< <=")?;
            (left, right, is(sign, "<="))
        } else if let Some(range) = field("value").and_then(Infix::of) {
            (field("pattern")?, range.right, is(range.sign, "..="))
        } else {
            let call = self.tree.call(field("right")?).filter(|call| call.name == "range")?;
            (field("left")?, *call.arguments.get(1).or(call.arguments.first())?, false)
        };
        let step = if is_reached { "" } else { " + 1" };
        Some(format!("{}{step} >= {}", self.text(counter), self.text(bound)))
    }

    /// Ways to end a function at `at` as it ends when it has found nothing.
    fn exits(&self, body: Node<'t>, at: usize) -> Vec<String> {
        let (statements, end) = (children(body), self.semicolon());
        let (known, later) = (self.scope.terms(at), self.scope.terms(body.end_byte() - 1));
        // What is not yet declared stands there as its first value.
        let early = |statement: Node<'t>| {
            let first_value = |name: Node<'t>| {
                let text = self.text(name);
                let term = later
                    .iter()
                    .find(|term| term.text == text)
                    .filter(|_| known.iter().all(|it| it.text != text))?;
                Some((name, term.value.map_or("{}", |value| self.text(value))))
            };
            self.rewritten(
                statement,
                descendants(statement).filter(|&it| is(it, "identifier")).filter_map(first_value),
            )
        };
        let exits = match statements[..] {
            [.., before, last] if is(content(last), JUMPS) && is_simple(before) => {
                vec![
                    early(last),
                    format!(
                        "{}{} {}",
                        early(before),
                        if end.is_empty() { ";" } else { "" },
                        early(last)
                    ),
                ]
            }
            [.., last] if is(content(last), JUMPS) => vec![early(last)],
            [.., last] if is_simple(last) => {
                let zero = if self.is_in(Language::Cpp)
                    && self.around(FUNCTIONS).is_some_and(|it| self.tree.field(it, "type") == "int")
                {
                    " 0"
                } else {
                    ""
                };
                vec![format!("{}; return{zero}{end}", early(last).trim_end_matches(';'))]
            }
            [.., last] if self.is_in(Language::Rust) && !is(last, "expression_statement") => {
                vec![format!("return {};", early(last))]
            }
            _ => vec![format!("return{end}")],
        };
        exits.into_iter().filter(|exit| !exit.contains('\n')).collect()
    }

    /// Adds a statement after the last one of a block in a loop.
    fn follow(&mut self, node: Node<'t>, block: Node<'t>) {
        let is_finished =
            !self.is_in(Language::Rust) || is(node, "expression_statement let_declaration");
        if children(block).last() != Some(&node)
            || self.around(LOOPS).is_none()
            || is(content(node), JUMPS)
            || !is_finished
        {
            return;
        }
        let (at, end) = (node.end_byte(), self.semicolon());
        let mut added = vec![(format!("break{end}"), 10)];
        for term in self.scope.terms(at - 1) {
            if term.value.is_some_and(|value| is(value, NUMBERS)) {
                let cost = if self.scope.mentions(term.text, at - 1) < Some(3) { 9 } else { 11 };
                added.extend([
                    (format!("{} += 1{end}", term.text), cost),
                    (format!("{} = 0{end}", term.text), 11),
                ]);
            }
        }
        let place =
            if self.is_in(Language::Python) { host(node.start_byte(), at) } else { host(at, at) };
        for (statement, cost) in added {
            self.add(place.clone(), at..at, self.separator(node) + &statement, Idea::Missing, cost);
        }
    }

    /// Moves a Python statement out of its block, or into the one before it.
    fn indent(&mut self, node: Node<'t>, block: Node<'t>) {
        let Some(margin) = self.margin(node) else { return };
        let span = node.start_byte() - margin.len()..node.start_byte();
        let outer = self.path.iter().rev().nth(2).map(|&(owner, _)| owner);
        let outer = outer.filter(|&it| !is(it, FUNCTIONS) && children(block).last() == Some(&node));
        let inner = node.prev_named_sibling().and_then(|before| {
            let body = descendants(before)
                .filter(|&it| is(it, "block") && it.end_byte() == before.end_byte());
            body.take(1).last()?.named_child(0)
        });
        let start = self
            .around(FUNCTIONS)
            .and_then(|it| it.child_by_field_name("body"))
            .unwrap_or(block)
            .start_byte();
        for other in
            Vec::from_iter([outer, inner].into_iter().flatten().filter_map(|it| self.margin(it)))
        {
            // It has an effect even on a run that does not reach it, so its host is the function's start.
            self.add(host(start, start), span.clone(), other.to_owned(), Idea::Flow, 6);
        }
    }
}
