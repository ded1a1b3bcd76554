//! The functions that a source defines, with their signatures as written.

use super::calls::split;
use super::{Node, Tree, children, descendants};
use crate::common::language::Language;

#[derive(Debug, Clone)]
pub struct Function<'t> {
    pub name: &'t str,
    /// The namespaces, modules and classes around it, outermost first.
    pub owners: Vec<&'t str>,
    /// Whether the last of its owners is a class, or may be: C++ writes `A::f` for both.
    pub in_class: bool,
    /// Whether it is called on an object. Its `self` is not among the parameters.
    pub takes_object: bool,
    pub parameters: Vec<Parameter<'t>>,
    /// Empty where none is written. In C and C++ it has words such as `static` as well.
    pub returns: String,
    pub node: Node<'t>,
    /// `None` for a prototype.
    pub body: Option<Node<'t>>,
}

#[derive(Debug, Clone)]
pub struct Parameter<'t> {
    /// Empty where a prototype gives none.
    pub name: &'t str,
    /// Empty where none is written.
    pub written_type: String,
    pub default: Option<&'t str>,
    /// Whether it takes any number of arguments.
    pub is_rest: bool,
}

impl Tree {
    /// Definitions, and the prototypes of C and C++. Those inside a function are left out.
    pub fn functions(&self) -> Vec<Function<'_>> {
        let mut found = Vec::new();
        self.gather(self.root(), &[], false, &mut found);
        found
    }

    fn gather<'t>(
        &'t self,
        scope: Node<'t>,
        owners: &[&'t str],
        in_class: bool,
        found: &mut Vec<Function<'t>>,
    ) {
        for node in children(scope) {
            let inside = |field| {
                let name = node.child_by_field_name(field).map(|name| self.text_of(split(name).1));
                owners.iter().copied().chain(name).collect::<Vec<_>>()
            };
            match node.kind() {
                "namespace_definition" => {
                    let names = self.field(node, "name").split("::").map(str::trim);
                    let names = owners.iter().copied().chain(names.filter(|name| !name.is_empty()));
                    self.gather(node, &names.collect::<Vec<_>>(), false, found);
                }
                "preproc_if" if self.field(node, "condition") == "0" => {
                    if let Some(other) = node.child_by_field_name("alternative") {
                        self.gather(other, owners, in_class, found);
                    }
                }
                "mod_item" => self.gather(node, &inside("name"), false, found),
                "impl_item" => self.gather(node, &inside("type"), true, found),
                "class_specifier"
                | "struct_specifier"
                | "class_definition"
                | "class_declaration"
                | "interface_declaration"
                | "enum_declaration"
                | "record_declaration"
                | "trait_item" => {
                    self.gather(node, &inside("name"), true, found);
                }
                "object_creation_expression" | "lambda_expression" | "compound_statement" => {}
                _ => match self.function(node, owners, in_class) {
                    Some(function) => found.push(function),
                    None => self.gather(node, owners, in_class, found),
                },
            }
        }
    }

    fn function<'t>(
        &'t self,
        node: Node<'t>,
        owners: &[&'t str],
        in_class: bool,
    ) -> Option<Function<'t>> {
        let is_c = matches!(self.language, Language::C | Language::Cpp);
        let returns = match node.kind() {
            "function_definition" | "declaration" | "field_declaration" if is_c => {
                return self.c_function(node, owners, in_class);
            }
            "function_definition" | "function_item" => self.field(node, "return_type"),
            "method_declaration" | "constructor_declaration" => self.field(node, "type"),
            _ => return None,
        };
        let mut listed = children(node.child_by_field_name("parameters")?);
        let takes_object = match self.language {
            Language::Java => {
                let modifiers = node.child(0).filter(|first| first.kind() == "modifiers");
                in_class
                    && !modifiers.into_iter().flat_map(descendants).any(|m| m.kind() == "static")
            }
            Language::Rust => listed.first().is_some_and(|first| first.kind() == "self_parameter"),
            // A class that is only a place to keep functions gives them no `self`.
            _ => {
                let first = listed.first().and_then(|&first| self.names(first).next());
                in_class && matches!(first, Some("self" | "cls" | "this"))
            }
        };
        if takes_object && self.language != Language::Java {
            listed.remove(0);
        }
        listed
            .retain(|node| !node.kind().ends_with("_separator") && node.kind() != "attribute_item");
        Some(Function {
            name: self.field(node, "name"),
            owners: owners.to_vec(),
            in_class,
            takes_object,
            parameters: listed.into_iter().map(|node| self.parameter(node)).collect(),
            returns: tidy(returns),
            node,
            body: node.child_by_field_name("body"),
        })
    }

    fn parameter<'t>(&'t self, node: Node<'t>) -> Parameter<'t> {
        let named = node.child_by_field_name("name").or(node.child_by_field_name("pattern"));
        let is_rest = |part: Node| part.kind().ends_with("splat_pattern");
        Parameter {
            name: self.names(named.unwrap_or(node)).next().unwrap_or_default(),
            written_type: tidy(
                &[self.field(node, "type"), self.field(node, "dimensions")].concat(),
            ),
            default: node.child_by_field_name("value").map(|value| self.text_of(value)),
            is_rest: node.kind() == "spread_parameter" || descendants(node).any(is_rest),
        }
    }

    fn c_function<'t>(
        &'t self,
        node: Node<'t>,
        owners: &[&'t str],
        in_class: bool,
    ) -> Option<Function<'t>> {
        let declarator = declarators(node).find(|node| node.kind() == "function_declarator")?;
        let full_name = declarator.child_by_field_name("declarator")?;
        let (class, name) = split(full_name);
        if !name.kind().ends_with("identifier") {
            return None;
        }
        let mut owners = owners.to_vec();
        let qualifiers = self.text.get(full_name.start_byte()..name.start_byte())?.split("::");
        owners.extend(qualifiers.map(str::trim).filter(|owner| !owner.is_empty()));
        let trailing =
            children(declarator).into_iter().find(|n| n.kind() == "trailing_return_type");
        let leading = self.without_comments(node, full_name.start_byte());
        let returns =
            trailing.map_or(&*leading, |arrow| self.text_of(arrow).trim_start_matches("->"));
        let mut listed = children(declarator.child_by_field_name("parameters")?);
        listed.retain(|&parameter| self.text_of(parameter) != "void");
        Some(Function {
            name: self.text_of(name),
            owners,
            in_class: in_class || class.is_some(),
            takes_object: in_class && !leading.split_whitespace().any(|word| word == "static"),
            parameters: listed.into_iter().map(|node| self.c_parameter(node)).collect(),
            returns: tidy(returns),
            node,
            body: node.child_by_field_name("body"),
        })
    }

    fn c_parameter<'t>(&'t self, node: Node<'t>) -> Parameter<'t> {
        let default = node.child_by_field_name("default_value");
        let name = declarators(node).find(|node| node.kind() == "identifier");
        let end = default.map_or(node.end_byte(), |default| default.start_byte());
        let after = name.and_then(|name| self.text.get(name.end_byte()..end)).unwrap_or_default();
        let before = self.without_comments(node, name.map_or(end, |name| name.start_byte()));
        Parameter {
            name: name.map_or("", |name| self.text_of(name)),
            written_type: tidy((before + after).trim_end().trim_end_matches('=')),
            default: default.map(|default| self.text_of(default)),
            is_rest: node.kind().starts_with("variadic"),
        }
    }

    /// The text of `node` up to the byte `end`.
    fn without_comments(&self, node: Node<'_>, end: usize) -> String {
        let parts = descendants(node).take_while(|part| part.start_byte() < end);
        let text = self.text.get(node.start_byte()..end).unwrap_or_default().to_owned();
        let comments = parts.filter(|part| part.kind() == "comment");
        comments.fold(text, |text, comment| text.replacen(self.text_of(comment), " ", 1))
    }
}

/// The declarators of a C declaration, from the outermost in to the name.
fn declarators(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(declaration.child_by_field_name("declarator"), |&node| {
        match node.kind() {
            "reference_declarator" | "parenthesized_declarator" => children(node).pop(),
            _ => node.child_by_field_name("declarator"),
        }
    })
}

fn tidy(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
