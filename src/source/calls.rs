//! The calls that a source makes.

use super::{Node, Tree, children, descendants};

/// A call of a function, a method, a constructor or a Rust macro.
#[derive(Debug, Clone)]
pub struct CallSite<'t> {
    /// What stands before the last `.`, `->` or `::`.
    pub receiver: Option<Node<'t>>,
    pub name: &'t str,
    pub arguments: Vec<Node<'t>>,
}

impl Tree {
    /// The call that `node` is, if it is one.
    pub fn call<'t>(&'t self, node: Node<'t>) -> Option<CallSite<'t>> {
        let field = |name| node.child_by_field_name(name);
        let (receiver, name) = match node.kind() {
            "call" | "call_expression" => split(field("function")?),
            "method_invocation" => (field("object"), field("name")?),
            "object_creation_expression" | "new_expression" => split(field("type")?),
            "macro_invocation" => split(field("macro")?),
            _ => return None,
        };
        let arguments = field("arguments").map(children).unwrap_or_default();
        Some(CallSite { receiver, name: self.text_of(name), arguments })
    }

    /// Every call in `node`, in the order written.
    pub fn calls<'t>(&'t self, node: Node<'t>) -> impl Iterator<Item = CallSite<'t>> {
        descendants(node).filter_map(|node| self.call(node))
    }
}

/// `a.b` and `a::b<T>` are `a` and `b`.
pub(super) fn split(mut node: Node<'_>) -> (Option<Node<'_>>, Node<'_>) {
    let mut before = None;
    loop {
        let parts = children(node);
        let inner = match node.kind() {
            "generic_function" | "template_function" | "template_method" | "generic_type"
            | "template_type" => parts.first(),
            "attribute"
            | "field_expression"
            | "scoped_identifier"
            | "qualified_identifier"
            | "scoped_type_identifier" => {
                before = parts.first().copied().filter(|_| parts.len() > 1).or(before);
                parts.last()
            }
            _ => None,
        };
        let Some(&inner) = inner else { return (before, node) };
        node = inner;
    }
}
