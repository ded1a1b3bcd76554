//! Code that has no effect, which a copier can add anywhere at no risk.
//!
//! A statement is needed if it acts (it calls, returns, or stores into anything but a plain
//! variable), if it sets a variable that a needed statement reads, or if it holds a needed one.
//! Whatever is not understood is needed. Variables are told apart by name and function alone, so
//! this is no compiler's analysis; where it errs, it errs alike in a program and in its copy.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::common::language::Language;
use crate::source::{Node, Tree};

/// Calls that only work out a value.
const PURE_CALLS: [&str; 14] = [
    "abs",
    "int",
    "len",
    "length",
    "list",
    "max",
    "min",
    "ord",
    "pow",
    "range",
    "size",
    "static_cast",
    "str",
    "strlen",
];
/// Stands for the file, both as a statement and as a variable's scope.
const FILE: usize = 0;

/// The bytes of `tree` that have no effect, by where they start. They may overlap.
pub fn ranges(tree: &Tree) -> Vec<Range<usize>> {
    let file = Statement { acts: true, ..Statement::default() };
    let mut survey =
        Survey { tree, statements: vec![file], locals: HashSet::new(), idle: Vec::new() };
    survey.visit_children(tree.root(), FILE, NameRole::Read);
    let needed = survey.needed();
    let unneeded = survey.statements.into_iter().zip(needed).filter(|(_, needed)| !needed);
    survey.idle.extend(unneeded.map(|(statement, _)| statement.bytes));
    survey.idle.sort_by_key(|range| range.start);
    survey.idle
}

/// What a statement does itself, apart from the statements in it.
#[derive(Default)]
struct Statement<'t> {
    bytes: Range<usize>,
    parent: usize,
    /// The outermost function around it.
    scope: usize,
    acts: bool,
    reads: Vec<&'t str>,
    sets: Vec<&'t str>,
    /// What the head of a loop declares, which nothing outside the loop can read.
    counters: Vec<&'t str>,
}

/// What is done with the names in a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NameRole {
    Read,
    Assigned,
    Declared,
}

struct Survey<'t> {
    tree: &'t Tree,
    statements: Vec<Statement<'t>>,
    /// With their scopes.
    locals: HashSet<(usize, &'t str)>,
    idle: Vec<Range<usize>>,
}

impl<'t> Survey<'t> {
    fn visit_children(&mut self, node: Node<'t>, at: usize, role: NameRole) {
        let (kind, mut cursor) = (node.kind(), node.walk());
        let is_block = matches!(kind, "block" | "compound_statement");
        let (mut has_left, mut more) = (false, cursor.goto_first_child());
        while more {
            let child = cursor.node();
            has_left &= !matches!(child.kind(), "labeled_statement" | "case_statement");
            if has_left && child.is_named() {
                self.idle.push(child.byte_range());
            } else if child.is_named() && !child.kind().ends_with("comment") {
                // A Rust block's last expression is its value.
                let is_statement = may_be_idle(child.kind()) || child.kind() == "empty_statement";
                self.statements[at].acts |=
                    is_block && self.tree.language == Language::Rust && !is_statement;
                self.visit(child, kind, at, role_of(kind, cursor.field_name(), role));
                has_left = is_block && !node.has_error() && leaves_its_block(child);
            }
            more = cursor.goto_next_sibling();
        }
    }

    fn visit(&mut self, node: Node<'t>, parent: &str, mut at: usize, role: NameRole) {
        let (tree, kind) = (self.tree, node.kind());
        if changes_nothing(tree, node, parent) {
            return self.idle.push(node.byte_range());
        }
        if let Some(body) = always_taken(tree, node) {
            self.idle.push(node.start_byte()..body.start_byte());
        }
        let is_declaration = matches!(kind, "declaration" | "local_variable_declaration");
        let in_head = matches!(parent, "for_statement" | "condition_clause" | "init_statement");
        let is_function = matches!(
            kind,
            "function_definition"
                | "function_item"
                | "method_declaration"
                | "constructor_declaration"
        );
        if is_function || is_declaration && !in_head || may_be_idle(kind) {
            let (parent, outer) = (at, self.statements[at].scope);
            at = self.statements.len();
            let scope = if is_function && outer == FILE { at } else { outer };
            let bytes = node.byte_range();
            self.statements.push(Statement { bytes, parent, scope, ..Statement::default() });
        }
        let statement = &mut self.statements[at];
        statement.acts |= is_function || acts(tree, node, role);
        if node.child_count() == 0 || matches!(kind, "string_content" | "token_tree") {
            let text = tree.text_of(node);
            match role {
                // A format string or a macro may name variables.
                _ if kind != "identifier" => {
                    statement.reads.extend(text.split(|c: char| !c.is_alphanumeric() && c != '_'));
                }
                NameRole::Read => statement.reads.push(text),
                NameRole::Assigned | NameRole::Declared => statement.sets.push(text),
            }
            if role == NameRole::Declared {
                self.locals.insert((statement.scope, text));
            }
            return;
        }
        let earlier = statement.sets.len();
        self.visit_children(node, at, role);
        let statement = &mut self.statements[at];
        if is_declaration && in_head {
            statement.counters.extend(statement.sets.drain(earlier..));
        } else if is_function {
            // The caller may see what is done to a parameter.
            statement.reads.append(&mut statement.sets);
        }
    }

    /// Whether each statement is needed.
    fn needed(&self) -> Vec<bool> {
        let variable = |scope: usize, name: &'t str| match self.locals.contains(&(scope, name)) {
            true => (scope, name),
            false => (FILE, name),
        };
        let mut setters: HashMap<(usize, &str), Vec<usize>> = HashMap::new();
        for (at, statement) in self.statements.iter().enumerate() {
            let counters: HashSet<_> = statement.counters.iter().collect();
            for name in statement.sets.iter().filter(|name| !counters.contains(name)) {
                setters.entry(variable(statement.scope, name)).or_default().push(at);
            }
        }
        let mut needed = vec![false; self.statements.len()];
        let mut open: Vec<usize> =
            (0..needed.len()).filter(|&at| self.statements[at].acts).collect();
        while let Some(at) = open.pop() {
            if !std::mem::replace(&mut needed[at], true) {
                let Statement { parent, scope, reads, .. } = &self.statements[at];
                open.push(*parent);
                for name in reads {
                    open.extend(setters.remove(&variable(*scope, name)).unwrap_or_default());
                }
            }
        }
        needed
    }
}

/// The role of the `field` of a node of this `kind`, whose own role is `outer`.
fn role_of(kind: &str, field: Option<&str>, outer: NameRole) -> NameRole {
    match (kind, field.unwrap_or_default()) {
        (_, "declarator")
        | ("let_declaration", "pattern")
        | ("variable_declarator" | "named_expression", "name")
        | ("assignment" | "augmented_assignment", "left") => NameRole::Declared,
        ("assignment_expression" | "compound_assignment_expr", "left")
        | ("update_expression", _) => NameRole::Assigned,
        ("pattern_list" | "tuple_pattern" | "mut_pattern" | "reference_declarator", _) => outer,
        _ => NameRole::Read,
    }
}

fn may_be_idle(kind: &str) -> bool {
    matches!(
        kind,
        "expression_statement"
            | "let_declaration"
            | "if_statement"
            | "while_statement"
            | "for_statement"
            | "for_range_loop"
            | "enhanced_for_statement"
    )
}

fn acts(tree: &Tree, node: Node<'_>, role: NameRole) -> bool {
    match node.kind() {
        "compound_statement" | "pass_statement" | "empty_statement" | "init_statement" => false,
        "ERROR"
        | "yield"
        | "await"
        | "return_expression"
        | "break_expression"
        | "continue_expression"
        | "try_expression"
        | "delete_expression"
        | "field_declaration"
        | "field_declaration_list"
        | "match_expression" => true,
        // These may read or print.
        "binary_expression" if tree.language == Language::Cpp => {
            matches!(tree.field(node, "operator"), "<<" | ">>")
        }
        kind if kind.ends_with("_statement") => !may_be_idle(kind),
        kind if role == NameRole::Read => {
            kind != "identifier" && tree.call(node).is_some_and(|c| !PURE_CALLS.contains(&c.name))
        }
        // What is stored in an element or a field may be read under another name.
        kind => !(kind == "identifier" || kind.ends_with("declarator") || kind.contains("pattern")),
    }
}

fn leaves_its_block(statement: Node<'_>) -> bool {
    let inner = statement.named_child(0).filter(|_| statement.kind() == "expression_statement");
    let verb = inner.unwrap_or(statement).kind().split_once('_');
    matches!(verb, Some(("return" | "break" | "continue", "statement" | "expression")))
}

/// `x = x`, `x += 0`, `if (false) ...`, a prototype, and their like.
fn changes_nothing(tree: &Tree, node: Node<'_>, parent: &str) -> bool {
    match node.kind() {
        "assignment"
        | "augmented_assignment"
        | "assignment_expression"
        | "compound_assignment_expr" => {
            let (left, right) = (tree.field(node, "left"), tree.field(node, "right"));
            let operator = tree.field(node, "operator").trim_end_matches('=');
            let change = match operator {
                "" => right.strip_prefix(left).filter(|_| !right.is_empty()),
                _ => Some(right),
            };
            let change = change.map(|change| operator.to_owned() + &change.replace(' ', ""));
            parent == "expression_statement"
                && matches!(change.as_deref(), Some("" | "+0" | "-0" | "*1" | "/1" | "//1"))
        }
        "if_statement" | "if_expression" | "while_statement" | "while_expression" => {
            matches!(sole_condition(tree, node), "false" | "False" | "0")
        }
        "declaration" => {
            let declarator = node.child_by_field_name("declarator");
            parent == "translation_unit"
                && declarator.is_some_and(|it| it.kind() == "function_declarator")
        }
        _ => false,
    }
}

/// The body of an `if (true)`.
fn always_taken<'t>(tree: &Tree, node: Node<'t>) -> Option<Node<'t>> {
    let is_certain = matches!(node.kind(), "if_statement" | "if_expression")
        && matches!(sole_condition(tree, node), "true" | "True" | "1");
    is_certain.then(|| node.child_by_field_name("consequence"))?
}

/// Empty where there is an `else`.
fn sole_condition<'t>(tree: &'t Tree, node: Node<'_>) -> &'t str {
    match node.child_by_field_name("alternative") {
        Some(_) => "",
        None => tree.field(node, "condition").trim_matches(['(', ')', ' ']),
    }
}
