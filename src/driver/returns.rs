//! What a function's body says of its answer, where its type does not: whether it prints, and
//! whether the number that it returns is a place or a truth value.

use std::collections::BTreeSet;

use super::code::{Code, Located};
use crate::common::language::Language;
use crate::common::text::is_among;
use crate::source::{Node, Tree, children, descendants, walk};

const PRINTERS: &str =
    "print println printf puts putchar fputs fprintf fwrite cout stdout write writeln pprint";

/// Something that a function may return.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    /// A negative number or a "nothing", written out.
    NoMatch,
    /// 0 or false.
    Zero,
    EmptyList,
    /// 1, true or a comparison.
    One,
    /// What a library's search returns.
    Place,
    /// A variable that is counted up.
    Counter,
    Unknown,
}

pub struct Returned {
    /// With the variables that are returned taken as unknown.
    literal: BTreeSet<Value>,
    /// With whatever is assigned to those variables.
    traced: BTreeSet<Value>,
    pub prints: bool,
}

impl Returned {
    pub fn of<'t>(code: &Code<'t>, located: &Located<'t>) -> Self {
        let [literal, traced] = [false, true].map(|follows| {
            let mut trace = Trace { code, follows, seen: BTreeSet::new(), values: BTreeSet::new() };
            trace.function(located);
            trace.values
        });
        let prints = code.reach(located).into_iter().any(|callee| {
            code.tree(callee).names(callee.function.node).any(|name| is_among(PRINTERS, name))
        });
        Self { literal, traced, prints }
    }

    /// Whether it returns no value that could report a match.
    pub fn are_blank(&self) -> bool {
        self.literal.iter().all(|&value| value <= Value::EmptyList)
    }

    pub fn are_truths(&self) -> bool {
        let is_truth = |value| matches!(value, &(Value::NoMatch | Value::Zero | Value::One));
        self.traced.contains(&Value::One) && self.traced.iter().all(is_truth)
    }

    pub fn are_single(&self) -> bool {
        !self.traced.contains(&Value::EmptyList) && !self.traced.contains(&Value::Unknown)
    }

    /// Whether 0 is a match at the start, since "no match" is said in another way.
    pub fn are_places(&self) -> bool {
        !self.are_truths() && [Value::NoMatch, Value::Place].iter().any(|v| self.traced.contains(v))
    }
}

struct Trace<'a, 't> {
    code: &'a Code<'t>,
    follows: bool,
    /// The functions and variables met so far, each with the start of the function that it is in.
    seen: BTreeSet<(usize, &'t str)>,
    values: BTreeSet<Value>,
}

/// No real function comes near this, and it bounds the recursion.
const MOST_NAMES: usize = 12;

impl<'t> Trace<'_, 't> {
    fn add(&mut self, value: Value) {
        self.values.insert(value);
    }

    fn is_new(&mut self, within: &Located<'t>, name: &'t str) -> bool {
        if self.seen.len() >= MOST_NAMES {
            self.add(Value::Unknown);
            return false;
        }
        self.seen.insert((within.function.node.start_byte(), name))
    }

    fn function(&mut self, located: &Located<'t>) {
        let Some(body) = located.function.body.filter(|_| self.is_new(located, "")) else { return };
        if body.has_error() {
            self.add(Value::Unknown);
        }
        let nested = "function_definition function_item lambda lambda_expression closure_expression class_body";
        for node in walk(body, |node| !is_among(nested, node.kind())).filter(Node::is_named) {
            match (node.kind(), children(node).first()) {
                ("return_statement" | "return_expression", Some(&value)) => {
                    self.expression(located, value);
                }
                ("return_statement", None) => self.add(Value::NoMatch),
                ("yield", _) => self.add(Value::Unknown),
                _ => {}
            }
        }
        match (self.code.language, children(body).pop()) {
            (Language::Rust, _) => self.expression(located, body),
            (Language::Python, Some(last)) if last.kind() != "return_statement" => {
                self.add(Value::NoMatch);
            }
            _ => {}
        }
    }

    fn expression(&mut self, within: &Located<'t>, node: Node<'t>) {
        let tree = self.code.tree(within);
        if let Some(value) = spelled(tree.text_of(node)) {
            return self.add(value);
        }
        let (parts, field) = (children(node), |name| node.child_by_field_name(name));
        let is_test = is_among("== != < > <= >= && || !", tree.field(node, "operator"));
        let inner: Vec<Option<Node>> = match node.kind() {
            "return_expression" => Vec::new(),
            "parenthesized_expression" | "block" | "else_clause" | "expression_statement" => {
                vec![parts.last().copied()]
            }
            "cast_expression" | "type_cast_expression" => vec![field("value")],
            "conditional_expression" if self.code.language == Language::Python => {
                vec![parts.first().copied(), parts.last().copied()]
            }
            "conditional_expression" | "ternary_expression" | "if_expression" => {
                vec![field("consequence"), field("alternative")]
            }
            "match_expression" => {
                let arms = field("body").map(children).unwrap_or_default();
                arms.iter().map(|arm| arm.child_by_field_name("value")).collect()
            }
            "comparison_operator" | "not_operator" => return self.add(Value::One),
            _ if is_test => return self.add(Value::One),
            "identifier" if self.follows => return self.variable(within, tree.text_of(node)),
            _ => return self.call(within, node),
        };
        inner.into_iter().flatten().for_each(|inner| self.expression(within, inner));
    }

    fn call(&mut self, within: &Located<'t>, node: Node<'t>) {
        let (code, tree) = (self.code, self.code.tree(within));
        let Some(call) = tree.call(node) else { return self.add(Value::Unknown) };
        let is_own =
            call.receiver.is_none_or(|r| matches!(tree.text_of(r), "self" | "this" | "Self"));
        let own = code.definitions().find(|located| is_own && located.function.name == call.name);
        let has_default = || {
            call.arguments.iter().any(|&node| spelled(tree.text_of(node)) == Some(Value::NoMatch))
        };
        match (own, &call.arguments[..]) {
            (Some(callee), _) => self.function(callee),
            (None, &[inner]) if is_among("int static_cast", call.name) => {
                self.expression(within, inner)
            }
            _ if call.name == "print" => self.add(Value::NoMatch),
            _ if is_among("find rfind indexOf lastIndexOf", call.name) || has_default() => {
                self.add(Value::Place);
            }
            _ => self.add(Value::Unknown),
        }
    }

    fn variable(&mut self, within: &Located<'t>, name: &'t str) {
        if !self.is_new(within, name) {
            return;
        }
        let tree = self.code.tree(within);
        let mut given = assignments(tree, within.function.node, name);
        // Only a constant is looked for outside the function.
        if given.is_empty() && !name.contains(char::is_lowercase) {
            given = assignments(tree, tree.root(), name);
        }
        if given.is_empty() {
            let meaning = self.code.aliases.get(name).and_then(|meaning| spelled(meaning));
            self.add(meaning.unwrap_or(Value::Unknown));
        }
        for value in given {
            match value {
                Some(value) => self.expression(within, value),
                None => self.add(Value::Counter),
            }
        }
    }
}

/// What is assigned to `name` in `scope`, and `None` for each change in place.
fn assignments<'t>(tree: &'t Tree, scope: Node<'t>, name: &str) -> Vec<Option<Node<'t>>> {
    let assignment = |node: Node<'t>| {
        let field = |fields: &[&str]| fields.iter().find_map(|name| node.child_by_field_name(name));
        if node.kind() == "update_expression" {
            return tree.names(node).eq([name]).then_some(None);
        }
        let kinds = "assignment assignment_expression augmented_assignment compound_assignment_expr \
                     init_declarator variable_declarator let_declaration const_item";
        is_among(kinds, node.kind()).then_some(())?;
        field(&["left", "declarator", "name", "pattern"])
            .filter(|&left| tree.text_of(left) == name)?;
        let value = field(&["right", "value"])?;
        Some(matches!(tree.field(node, "operator"), "" | "=" | "|=").then_some(value))
    };
    descendants(scope).filter_map(assignment).collect()
}

fn spelled(text: &str) -> Option<Value> {
    let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
    let is_negative = text.strip_prefix('-').is_some_and(|rest| rest.starts_with(char::is_numeric));
    let is_name = !text.contains([' ', '(', '=', '<', '>']);
    Some(match text {
        "0" | "false" | "False" | "FALSE" => Value::Zero,
        "1" | "true" | "True" | "TRUE" => Value::One,
        "[]" | "()" | "" | "{}" => Value::EmptyList,
        "None" | "null" | "NULL" | "nullptr" | "SIZE_MAX" | "usize::MAX" => Value::NoMatch,
        _ if is_name && (is_negative || text.ends_with("::npos")) => Value::NoMatch,
        _ => return None,
    })
}
