//! What the five grammars have in common.

use crate::source::{Node, children};

pub fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Whether the node's kind is one of these, which stand with a space between.
pub fn is(node: Node<'_>, kinds: &str) -> bool {
    is_among(kinds, node.kind())
}

pub const NUMBERS: &str = "number_literal decimal_integer_literal integer_literal integer";
pub const BLOCKS: &str = "block compound_statement constructor_body";
pub const LOOPS: &str = "for_statement while_statement do_statement for_range_loop \
    enhanced_for_statement for_expression while_expression loop_expression";
pub const BRANCHES: &str = "if_statement if_expression elif_clause";
pub const FUNCTIONS: &str =
    "function_definition function_item method_declaration constructor_declaration";
pub const CASTS: &str = "cast_expression type_cast_expression";
pub const ASSIGNMENTS: &str =
    "assignment_expression compound_assignment_expr assignment augmented_assignment";
pub const BINARIES: &str = "binary_expression binary_operator boolean_operator comparison_operator";
pub const ELEMENTS: &str = "subscript_expression subscript array_access index_expression";
pub const MEMBERS: &str = "attribute field_expression field_access";
pub const JUMPS: &str = "return_statement break_statement continue_statement \
    return_expression break_expression continue_expression";
pub const ARITHMETIC: &str = "+ - * / // %";
pub const ORDERINGS: &str = "< <= > >=";

/// An operator between two operands: also an assignment, or a range in Rust.
#[derive(Clone, Copy)]
pub struct Infix<'t> {
    pub left: Node<'t>,
    pub sign: Node<'t>,
    pub right: Node<'t>,
}

impl<'t> Infix<'t> {
    pub fn of(node: Node<'t>) -> Option<Self> {
        if !(is(node, BINARIES) || is(node, ASSIGNMENTS) || node.kind() == "range_expression") {
            return None;
        }
        let parts: Vec<_> = node.children(&mut node.walk()).filter(|it| !it.is_extra()).collect();
        match parts[..] {
            [left, sign, right] => Some(Self { left, sign, right }),
            _ => None,
        }
    }

    pub fn with(node: Node<'t>, signs: &str) -> Option<Self> {
        Self::of(node).filter(|infix| is(infix.sign, signs))
    }
}

/// Without its parentheses.
pub fn bare(mut node: Node<'_>) -> Node<'_> {
    while is(node, "parenthesized_expression condition_clause")
        && let [inner] = children(node)[..]
    {
        node = inner;
    }
    node
}

/// Without its parentheses and casts.
pub fn uncast(node: Node<'_>) -> Node<'_> {
    let node = bare(node);
    node.child_by_field_name("value").filter(|_| is(node, CASTS)).map_or(node, uncast)
}

/// The sequence and the index of `a[i]`.
pub fn element(node: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let [sequence, index] = is(node, ELEMENTS).then(|| children(node))?[..] else { return None };
    match index.kind() {
        "subscript_argument_list" => Some((sequence, *children(index).first()?)),
        _ => Some((sequence, index)),
    }
}

/// The expression that a statement consists of, or the statement itself.
pub fn content(statement: Node<'_>) -> Node<'_> {
    statement.named_child(0).filter(|_| is(statement, "expression_statement")).unwrap_or(statement)
}

/// A statement that holds no other.
pub fn is_simple(node: Node<'_>) -> bool {
    let inner = content(node);
    let is_compound =
        is(inner, LOOPS) || is(inner, "if_expression match_expression block unsafe_block");
    is(node, "expression_statement return_statement break_statement continue_statement")
        && !is_compound
}
