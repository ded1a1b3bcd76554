//! A node with its file, and what the five grammars have in common.

use crate::common::language::Language;
use crate::common::text::is_among;
use crate::driver::Unit;
use crate::source::{Node, children, descendants};

#[derive(Clone, Copy)]
pub struct Piece<'t> {
    pub unit: &'t Unit,
    pub node: Node<'t>,
}

pub struct Calling<'t> {
    pub receiver: Option<Piece<'t>>,
    pub name: &'t str,
    pub arguments: Vec<Piece<'t>>,
}

/// Whether `text` holds one of `parts`, in any letter case.
pub fn hints_at(text: &str, parts: &str) -> bool {
    let text = text.to_lowercase();
    parts.split_whitespace().any(|part| text.contains(part))
}

impl<'t> Piece<'t> {
    pub fn at(self, node: Node<'t>) -> Self {
        Self { node, ..self }
    }

    pub fn id(self) -> usize {
        self.node.id()
    }

    pub fn kind(self) -> &'static str {
        self.node.kind()
    }

    pub fn is(self, kinds: &str) -> bool {
        kinds.contains(self.kind()) && is_among(kinds, self.kind())
    }

    pub fn language(self) -> Language {
        self.unit.tree.language
    }

    pub fn text(self) -> &'t str {
        self.unit.tree.text_of(self.node)
    }

    /// The first of these fields that it has.
    pub fn field(self, names: &str) -> Option<Self> {
        names.split(' ').find_map(|name| self.node.child_by_field_name(name)).map(|it| self.at(it))
    }

    pub fn parts(self) -> Vec<Self> {
        children(self.node).into_iter().map(|node| self.at(node)).collect()
    }

    /// It and all that it holds.
    pub fn all(self) -> impl Iterator<Item = Self> {
        descendants(self.node).filter(Node::is_named).map(move |node| self.at(node))
    }

    pub fn parent(self) -> Option<Self> {
        self.node.parent().map(|node| self.at(node))
    }

    /// What holds it, from the inside out.
    pub fn around(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |piece| piece.parent())
    }

    pub fn encloses(self, other: Self) -> bool {
        let (outer, inner) = (self.node.byte_range(), other.node.byte_range());
        std::ptr::eq(self.unit, other.unit) && outer.start <= inner.start && inner.end <= outer.end
    }

    pub fn is_name(self) -> bool {
        self.node.child_count() == 0 && self.kind().ends_with("identifier")
    }

    pub fn names(self) -> impl Iterator<Item = &'t str> {
        self.unit.tree.names(self.node)
    }

    /// `a.b` or `a::b`.
    pub fn is_path(self) -> bool {
        self.is("attribute field_expression field_access scoped_identifier qualified_identifier \
                 method_reference scoped_type_identifier")
    }

    /// A name, or the last name of a path.
    pub fn as_name(self) -> Option<Self> {
        let mut path =
            std::iter::successors(Some(self), |it| it.is_path().then(|| it.parts().pop())?);
        path.find(|it| it.is_name())
    }

    /// For a name: what stands before its `.`, `->` or `::`.
    pub fn qualifier(self) -> Option<Self> {
        let mut own = self;
        let mut parent = self.parent()?;
        if parent.is("template_function template_method template_type") {
            (own, parent) = (parent, parent.parent()?);
        }
        let first = *parent.parts().first()?;
        let follows_dot = || own.node.prev_sibling().is_some_and(|it| is_among(". ::", it.kind()));
        match parent.kind() {
            "token_tree" if follows_dot() => own.node.prev_named_sibling().map(|it| self.at(it)),
            "method_invocation" if follows_dot() => Some(first),
            _ => (parent.is_path() && first.id() != own.id()).then_some(first),
        }
    }

    pub fn call(self) -> Option<Calling<'t>> {
        if let Some(site) = self.unit.tree.call(self.node) {
            let arguments = site.arguments.iter().map(|&node| self.at(node)).collect();
            let receiver = site.receiver.map(|node| self.at(node));
            return Some(Calling { receiver, name: site.name, arguments });
        }
        // What a Rust macro is given is only tokens.
        let is_token = self.language() == Language::Rust && self.is_name();
        let given = self.at(is_token.then(|| self.node.next_sibling())??);
        (given.is("token_tree") && given.text().starts_with('(')).then(|| Calling {
            receiver: self.qualifier(),
            name: self.text(),
            arguments: given.parts(),
        })
    }

    /// For a name: the call that it is the name of.
    pub fn called(self) -> Option<Calling<'t>> {
        let mut calls = [self].into_iter().chain(self.around().take(3)).filter_map(Self::call);
        calls.find(|call| std::ptr::eq(call.name, self.text()))
    }

    /// Its operator with both sides. Of `+=` and the like, the operator is given whole.
    pub fn operation(self) -> Option<(Self, &'t str, Self)> {
        if self.is("comparison_operator") {
            let [left, right] = self.parts()[..] else { return None };
            let between = self.unit.tree.text.get(left.node.end_byte()..right.node.start_byte())?;
            return Some((left, between.trim(), right));
        }
        Some((self.field("left")?, self.field("operator")?.text(), self.field("right")?))
    }

    /// Without parentheses, casts and borrowing.
    pub fn bare(self) -> Self {
        let inner = match self.kind() {
            "parenthesized_expression" | "condition_clause" => self.parts().pop(),
            "cast_expression"
            | "type_cast_expression"
            | "reference_expression"
            | "keyword_argument" => self.field("value"),
            _ => None,
        };
        inner.map_or(self, Self::bare)
    }

    pub fn number(self) -> Option<u64> {
        let is_number = self.is("integer integer_literal number_literal decimal_integer_literal");
        let digits = is_number.then(|| self.text().replace(['_', '\''], ""))?;
        digits.split(['u', 'U', 'l', 'L', 'i']).next()?.parse().ok()
    }

    pub fn is_string(self) -> bool {
        self.is("string string_literal raw_string_literal concatenated_string")
    }

    pub fn is_literal(self) -> bool {
        self.kind().ends_with("_literal") || self.is("string integer float true false none null")
    }

    pub fn is_subscript(self) -> bool {
        self.is("subscript subscript_expression array_access index_expression")
    }

    /// The `i` of `a[i]` or `a.charAt(i)`.
    pub fn index(self) -> Option<Self> {
        match self.call() {
            Some(call) => {
                call.arguments.first().copied().filter(|_| is_among("charAt at get", call.name))
            }
            None => self.is_subscript().then(|| self.parts().pop())?,
        }
    }

    pub fn is_loop(self) -> bool {
        self.is("for_statement while_statement do_statement for_range_loop enhanced_for_statement \
                 for_expression while_expression loop_expression")
    }

    pub fn is_closure(self) -> bool {
        self.is("lambda lambda_expression closure_expression")
    }

    pub fn is_function(self) -> bool {
        self.is("function_definition function_item method_declaration constructor_declaration")
    }

    pub fn is_import(self) -> bool {
        self.is("import_statement import_from_statement import_declaration use_declaration \
                 using_declaration preproc_include package_declaration namespace_alias_definition")
    }
}
