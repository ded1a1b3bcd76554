//! Edits of declarations. Each needs a build of its own, so few are tried.

use super::Proposer;
use super::syntax::*;
use crate::common::language::Language;
use crate::matching::Bug;
use crate::repair::idea::Idea;
use crate::source::{Node, descendants};

const DECLARATIONS: &str = "declaration field_declaration parameter_declaration function_definition \
    local_variable_declaration formal_parameter let_declaration";
const ALIASES: &str = "type_definition alias_declaration type_item";
/// Room for any input that a case is likely to have.
const ROOMY: &str = "20000000";

impl<'t> Proposer<'t> {
    pub(super) fn types(&mut self) {
        if self.is_in(Language::Python) {
            return;
        }
        for node in descendants(self.tree.root()) {
            if is(node, DECLARATIONS) || is(node, ALIASES) {
                self.retype(node);
            }
            if is(node, "declaration") {
                self.initialise(node);
            }
            let size = match node.kind() {
                "array_declarator" => node.child_by_field_name("size"),
                "preproc_def" | "init_declarator" => node.child_by_field_name("value"),
                _ => None,
            };
            if let Some(size) =
                size.filter(|&it| self.text(it).trim().parse::<u32>().is_ok_and(|it| it >= 50))
            {
                self.add(None, size.byte_range(), ROOMY.to_owned(), Idea::Size, 8);
            }
        }
    }

    fn retype(&mut self, node: Node<'t>) {
        let Some(written) = node.child_by_field_name("type") else { return };
        let (old, is_alias) = (self.text(written), is(node, ALIASES));
        let wide = match self.tree.language {
            Language::Rust => "i64",
            Language::Java => "long",
            _ => "long long",
        };
        let is_narrow = is_among("int short unsigned float double int32_t uint32_t i32 u32", old)
            || old == "unsigned int";
        let is_unsigned = old.starts_with("unsigned long") || is_among("size_t uint64_t u64", old);
        let (other, bug) = match old {
            "char" | "signed char" if self.is_suspected(Bug::SignedChar) => {
                ("unsigned char", Bug::SignedChar)
            }
            "u32" => ("u64", Bug::Overflow),
            _ if is_narrow => (wide, Bug::Overflow),
            _ if is_unsigned && self.is_suspected(Bug::LongPattern) => (wide, Bug::LongPattern),
            _ if is_unsigned => (wide, Bug::NegativeRemainder),
            _ => return,
        };
        let declared = ["declarator", "name", "pattern"]
            .into_iter()
            .flat_map(|field| Vec::from_iter(node.children_by_field_name(field, &mut node.walk())));
        let names: Vec<&str> = declared.filter_map(|it| self.tree.names(it).next()).collect();
        let home = node.parent().filter(|&it| is(it, BLOCKS)).unwrap_or(self.tree.root());
        let hashing = || {
            descendants(home).filter(|&it| {
                Infix::with(it, "= %= *=").is_some()
                    || is(it, "init_declarator variable_declarator")
            })
        };
        let mut hashing = hashing()
            .filter(|&it| self.text(it).contains(['%', '*']) && !self.text(it).contains("alloc"));
        let is_hash =
            hashing.any(|it| self.tree.names(it).next().is_some_and(|name| names.contains(&name)));
        // Where products are cast one by one, a missing cast is likelier than a narrow variable.
        let casts =
            ["(long long)", "(long)", "1LL", "(ll)"].iter().any(|cast| self.source.contains(cast));
        let cost = match (is_alias, is_hash || bug == Bug::SignedChar || bug == Bug::LongPattern) {
            (true, _) => 3,
            (_, true) if !casts => 4,
            (_, true) => 8,
            _ => return,
        };
        self.add(
            None,
            written.byte_range(),
            other.to_owned(),
            Idea::Type,
            if self.is_suspected(bug) { cost } else { 10 },
        );
    }

    /// Gives a value to a C variable that is read before it has one.
    fn initialise(&mut self, node: Node<'t>) {
        let Some(block) = node.parent().filter(|&it| is(it, BLOCKS) || is(it, LOOPS)) else {
            return;
        };
        let is_scalar = node.child_by_field_name("type").is_some_and(|it| {
            is(it, "primitive_type sized_type_specifier") || self.text(it) == "ll"
        });
        let names = Vec::from_iter(node.children_by_field_name("declarator", &mut node.walk()));
        for name in names.into_iter().filter(|&it| is_scalar && is(it, "identifier")) {
            let is_it = |it: &Node| is(*it, "identifier") && self.text(*it) == self.text(name);
            let first_use =
                descendants(block).filter(is_it).find(|it| it.start_byte() > name.start_byte());
            let is_read =
                first_use.and_then(|it| it.parent()).is_some_and(|user| match Infix::of(user) {
                    Some(Infix { sign, right, .. }) if is(sign, "=") => {
                        descendants(right).any(|it| is_it(&it))
                    }
                    Some(Infix { sign, .. }) => !is(sign, ">>"),
                    None => is(user, "update_expression"),
                });
            for value in [" = 0", " = 1"].into_iter().filter(|_| is_read) {
                self.add(
                    None,
                    name.end_byte()..name.end_byte(),
                    value.to_owned(),
                    Idea::Missing,
                    2,
                );
            }
        }
    }
}
