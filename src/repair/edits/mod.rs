//! Every small edit of a file that might mend it. Some will not compile.

mod expressions;
mod hashing;
mod scope;
mod statements;
mod syntax;
mod types;
mod values;

use std::collections::BTreeSet;
use std::ops::Range;

use self::scope::Scope;
use self::syntax::*;
use super::edit::{Edit, EditRole, Host, SourceFile};
use super::idea::Idea;
use crate::common::language::Language;
use crate::matching::Bug;
use crate::source::{Node, Tree};

/// For one file. What stands after the place where they run out gets none.
const MOST_EDITS: usize = 100_000;

#[derive(Default)]
pub struct Proposals {
    /// The cheapest first.
    pub edits: Vec<Edit>,
    /// By file: the statements and loop bodies, which show what a run reaches and whether it ends.
    pub checkpoints: Vec<(usize, Host)>,
}

/// `bugs` are the names that the program's behaviour was given.
pub fn propose(files: &[SourceFile], language: Language, bugs: &[Bug]) -> Proposals {
    let mut all = Proposals::default();
    for (file, SourceFile { text, .. }) in files.iter().enumerate() {
        // A macro's arguments have no tree, and a function's have.
        let macros = ["println!(", "print!(", "writeln!(", "write!(", "format!("];
        let macros = macros.iter().filter(|_| language == Language::Rust);
        let plain =
            macros.fold(text.clone(), |text, name| text.replace(name, &name.replace('!', "_")));
        let parsed = Tree::parse(language, plain.as_bytes()).ok();
        let Some(tree) = parsed.filter(|tree| tree.text == plain) else { continue };
        let (scope, path, found) = (Scope::of(&tree), Vec::new(), Proposals::default());
        let mut proposer = Proposer { tree: &tree, source: text, file, scope, bugs, path, found };
        proposer.visit(tree.root(), "");
        proposer.types();
        all.edits.extend(proposer.found.edits);
        all.checkpoints.extend(proposer.found.checkpoints);
    }
    all.edits.sort_by_key(|edit| edit.cost);
    let mut seen = BTreeSet::new();
    all.edits.retain(|it| seen.insert((it.file, it.span.start, it.span.end, it.with.clone())));
    all
}

struct Proposer<'t> {
    tree: &'t Tree,
    source: &'t str,
    file: usize,
    scope: Scope<'t>,
    bugs: &'t [Bug],
    /// From the root to the node in hand, each with the field that it fills.
    path: Vec<(Node<'t>, &'static str)>,
    found: Proposals,
}

impl<'t> Proposer<'t> {
    fn visit(&mut self, node: Node<'t>, field: &'static str) {
        if self.is_off_limits(node, field) || self.found.edits.len() > MOST_EDITS {
            return;
        }
        self.path.push((node, field));
        self.expression(node);
        self.hashing(node);
        self.statement(node);
        if !self.scope.is_own_member(node) {
            let mut cursor = node.walk();
            let mut has_more = cursor.goto_first_child();
            while has_more {
                self.visit(cursor.node(), cursor.field_name().unwrap_or_default());
                has_more = cursor.goto_next_sibling();
            }
        }
        self.path.pop();
    }

    /// Whether `node` is neither a statement nor a value, nor holds any worth editing.
    fn is_off_limits(&self, node: Node<'t>, field: &str) -> bool {
        const FIELDS: &str =
            "type name pattern parameters field attribute macro return_type superclasses";
        const KINDS: &str = "import_statement import_from_statement import_declaration ERROR \
            package_declaration use_declaration using_declaration attribute_item decorator modifiers \
            preproc_include preproc_def preproc_function_def token_tree template_argument_list \
            qualified_identifier scoped_identifier global_statement nonlocal_statement switch_label \
            enum_specifier static_assert_declaration as_pattern_target sizeof_expression";
        let parent = self.path.last().map_or(node, |&(parent, _)| parent);
        !node.is_named()
            || node.is_extra()
            || is_among(FIELDS, field)
            || is(node, KINDS)
            || field == "declarator" && !is(node, "init_declarator variable_declarator")
            || field == "function" && !is(node, MEMBERS)
            || field == "left" && is(parent, "for_statement for_in_clause")
            || field == "condition" && parent.kind().starts_with("preproc")
            || field == "value" && is(parent, "case_statement")
            || is(node, "mod_item") && self.tree.field(node, "name").starts_with("test")
            || is_simple(node) && self.text(node).contains("matchgrade")
    }

    fn text(&self, node: Node<'_>) -> &'t str {
        &self.source[node.byte_range()]
    }

    /// As an operand of anything.
    fn tight(&self, node: Node<'_>) -> String {
        let is_loose = is(node, BINARIES) || is(node, CASTS) || node.kind().contains("conditional");
        if is_loose { format!("({})", self.text(node)) } else { self.text(node).to_owned() }
    }

    fn is_in(&self, language: Language) -> bool {
        self.tree.language == language
    }

    fn is_suspected(&self, bug: Bug) -> bool {
        self.bugs.contains(&bug)
    }

    /// The parent of the node in hand, and the field of it that the node fills.
    fn place(&self) -> (Node<'t>, &'static str) {
        let (node, field) = self.path[self.path.len() - 1];
        (self.path.iter().rev().nth(1).map_or(node, |&(parent, _)| parent), field)
    }

    /// The innermost node of these kinds around the one in hand, within its function.
    fn around(&self, kinds: &str) -> Option<Node<'t>> {
        let mut outward = self.path.iter().rev().skip(1).map(|&(node, _)| node);
        outward.find(|&node| is(node, kinds) || is(node, FUNCTIONS)).filter(|&node| is(node, kinds))
    }

    /// The loop or the branch whose condition the node in hand is a part of.
    fn conditioned(&self) -> Option<Node<'t>> {
        let at = self.path.iter().rposition(|&(_, field)| field == "condition")?;
        Some(self.path[at.checked_sub(1)?].0)
    }

    /// Replaces the node in hand, or a part of it.
    fn put(&mut self, part: Node<'_>, with: impl Into<String>, idea: Idea, cost: u8) {
        self.add(self.host(), part.byte_range(), with.into(), idea, cost);
    }

    fn add(&mut self, host: Option<Host>, span: Range<usize>, with: String, idea: Idea, cost: u8) {
        // A hash that is compared with itself would hide any fault of its own.
        let becomes = |side: Node<'t>, other: Node<'t>| {
            let before = self.source.get(side.start_byte()..span.start);
            let parts = before.zip(self.source.get(span.end..side.end_byte()));
            parts.is_some_and(|(before, after)| [before, &with, after].concat() == self.text(other))
        };
        let mut tests =
            self.path.iter().filter_map(|&(node, _)| Infix::with(node, "== != < <= > >="));
        let is_idle = tests.any(|it| becomes(it.left, it.right) || becomes(it.right, it.left));
        if self.source[span.clone()] != with && !is_idle {
            let edit = Edit { file: self.file, span, with, idea, cost, host };
            self.found.edits.push(edit.trimmed(self.source));
        }
    }

    fn host(&self) -> Option<Host> {
        let is_in_function = self.path.iter().any(|&(node, _)| is(node, FUNCTIONS));
        let is_fixed = |&(node, _): &(Node<'t>, _)| match node.kind() {
            "const_item" | "static_item" => true,
            "declaration" | "field_declaration" if !self.is_in(Language::Java) => {
                let mut words = self.text(node).split(' ').take(3);
                let fixed =
                    if is_in_function { "static constexpr" } else { "static constexpr const" };
                words.any(|word| is_among(fixed, word))
                    || !is_in_function && self.is_in(Language::C)
            }
            _ => false,
        };
        if self.path.iter().any(is_fixed) {
            return None;
        }
        (1..self.path.len()).rev().find_map(|at| {
            let (node, _) = self.path[at];
            Some(Host { start: node.start_byte(), end: node.end_byte(), role: self.role(at)? })
        })
    }

    /// What the node at this place of the path can be a host as.
    fn role(&self, at: usize) -> Option<EditRole> {
        let ((node, field), (parent, outer_field)) = (self.path[at], self.path[at - 1]);
        if self.is_in(Language::Python) {
            return (is(parent, "block module") || is(node, "elif_clause"))
                .then_some(EditRole::Statement);
        }
        let is_wrapper = |node| is(node, "parenthesized_expression condition_clause");
        let is_rust = self.is_in(Language::Rust);
        let value = || EditRole::Value(String::new());
        Some(match (parent.kind(), field) {
            _ if is(node, "expression_statement") || is_simple(node) => EditRole::Statement,
            _ if is(
                node,
                "let_condition let_chain initializer_list array_initializer argument_list",
            ) =>
            {
                return None;
            }
            _ if is(node, "declaration local_variable_declaration let_declaration") => return None,
            ("block", _) if is_rust && (is(node, JUMPS) || is(node, ASSIGNMENTS)) => {
                EditRole::Statement
            }
            ("block", _)
            | ("closure_expression", "body")
            | ("match_arm" | "let_condition", "value")
                if is_rust =>
            {
                value()
            }
            ("for_expression", "value") => EditRole::Items,
            ("if_expression" | "while_expression" | "for_statement", "condition") => {
                EditRole::Condition
            }
            ("for_statement", "update" | "init" | "initializer") => EditRole::Effect,
            _ if is_wrapper(parent) && outer_field == "condition" && !is_rust => {
                let owner = self.path[at.checked_sub(2)?].0;
                (is(owner, LOOPS) || is(owner, BRANCHES)).then_some(EditRole::Condition)?
            }
            ("variable_declarator", "value") => {
                let written = self.tree.field(self.path[at.checked_sub(2)?].0, "type");
                let is_cast = is_among("int long short char byte", written)
                    && !self.text(node).starts_with("new");
                EditRole::Value(if is_cast { format!("({written})") } else { String::new() })
            }
            ("init_declarator" | "let_declaration", "value") | (_, "default_value") => value(),
            ("argument_list", _)
                if outer_field == "value"
                    || is(self.path[at.checked_sub(2)?].0, "field_initializer") =>
            {
                value()
            }
            _ => return None,
        })
    }
}
