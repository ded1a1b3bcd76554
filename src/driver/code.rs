//! A submission's sources in one language, and the functions in them.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::files::{file_name, stem};
use crate::common::language::Language;
use crate::source::{Function, Node, Tree, descendants};

/// Beyond these, only a library is left, since the largest files come last.
const MOST_FUNCTIONS: usize = 3000;

/// One source file.
pub struct Unit {
    pub path: String,
    pub tree: Tree,
    pub role: UnitRole,
    pub is_header: bool,
}

/// What a file's name says that it is, from the likeliest to hold the work to the least likely.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum UnitRole {
    /// It is named as the starter is.
    Expected,
    Other,
    /// Named like `search_old.c` or `search (1).c`.
    Spare,
    Test,
    /// The instructor's.
    Given,
}

impl Unit {
    /// Its name without the extension.
    pub fn stem(&self) -> &str {
        stem(&self.path)
    }

    /// The path of `name` in this file's folder.
    pub fn beside(&self, name: &str) -> String {
        format!("{}{name}", &self.path[..self.path.len() - file_name(&self.path).len()])
    }

    /// The way from this file's folder to `path`.
    pub fn way_to(&self, path: &str) -> String {
        match path.strip_prefix(&self.beside("")) {
            Some(below) => below.to_owned(),
            None => "../".repeat(self.path.matches('/').count()) + path,
        }
    }
}

/// A function or a prototype, with the index of its file.
pub struct Located<'t> {
    pub unit: usize,
    pub function: Function<'t>,
}

impl Located<'_> {
    pub fn is_main(&self) -> bool {
        let Function { name, in_class, body, node, .. } = &self.function;
        *name == "main" && body.is_some() && (!in_class || node.kind() == "method_declaration")
    }
}

pub struct Code<'t> {
    pub language: Language,
    pub units: &'t [Unit],
    pub functions: Vec<Located<'t>>,
    /// What `typedef`, `using`, `type` and `#define` stand for.
    pub aliases: BTreeMap<&'t str, String>,
}

impl<'t> Code<'t> {
    pub fn read(language: Language, units: &'t [Unit]) -> Self {
        let (mut functions, mut aliases) = (Vec::new(), BTreeMap::new());
        let mut order: Vec<_> = units.iter().enumerate().collect();
        order.sort_by_key(|(_, unit)| (unit.role, unit.tree.text.len()));
        for (unit, Unit { tree, .. }) in order {
            functions
                .extend(tree.functions().into_iter().map(|function| Located { unit, function }));
            for (name, meaning) in descendants(tree.root()).filter_map(|node| alias(tree, node)) {
                aliases.entry(name).or_insert(meaning);
            }
        }
        functions.truncate(MOST_FUNCTIONS);
        Self { language, units, functions, aliases }
    }

    pub fn is_c(&self) -> bool {
        matches!(self.language, Language::C | Language::Cpp)
    }

    pub fn tree(&self, located: &Located<'t>) -> &'t Tree {
        &self.units[located.unit].tree
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Located<'t>> {
        self.functions.iter().filter(|located| located.function.body.is_some())
    }

    pub fn has_main(&self, unit: usize) -> bool {
        self.functions.iter().any(|located| located.unit == unit && located.is_main())
    }

    /// The prototypes that may be of `definition`.
    pub fn prototypes(&self, definition: &Function<'t>) -> impl Iterator<Item = &Located<'t>> {
        let (name, owner) = (definition.name, definition.owners.last().copied());
        self.functions.iter().filter(move |Located { function, .. }| {
            function.body.is_none()
                && function.name == name
                && function.owners.last().copied() == owner
        })
    }

    /// `start`, and every function that it may call, going by names alone.
    pub fn reach<'a>(&'a self, start: &'a Located<'t>) -> Vec<&'a Located<'t>> {
        self.reach_from(self.tree(start), start.function.node, vec![start])
    }

    /// `found`, and the functions that `node` may call, however indirectly.
    pub fn reach_from<'a>(
        &'a self,
        tree: &'t Tree,
        node: Node<'t>,
        mut found: Vec<&'a Located<'t>>,
    ) -> Vec<&'a Located<'t>> {
        let mut by_name: BTreeMap<&str, Vec<&Located>> = BTreeMap::new();
        for located in self.definitions().filter(|l| !found.iter().any(|f| std::ptr::eq(*f, *l))) {
            let Function { name, owners, .. } = &located.function;
            let class = owners.last().filter(|_| *name == "__init__");
            by_name.entry(class.unwrap_or(name)).or_default().push(located);
        }
        let mut pending = vec![(tree, node)];
        while let Some((tree, node)) = pending.pop() {
            let names: BTreeSet<&str> = tree.calls(node).map(|call| call.name).collect();
            for callee in names.iter().filter_map(|name| by_name.remove(name)).flatten() {
                pending.push((self.tree(callee), callee.function.node));
                found.push(callee);
            }
        }
        found
    }
}

fn alias<'t>(tree: &'t Tree, node: Node<'t>) -> Option<(&'t str, String)> {
    let field = |name| tree.field(node, name);
    match node.kind() {
        "alias_declaration" | "type_item" => Some((field("name"), field("type").to_owned())),
        "preproc_def" => {
            Some((field("name"), field("value").split("//").next()?.trim().to_owned()))
        }
        "type_definition" => {
            let name = field("declarator").trim_start_matches(['*', '&', ' ']);
            let stars = &field("declarator")[..field("declarator").len() - name.len()];
            Some((name, format!("{}{stars}", field("type"))))
        }
        _ => None,
    }
}
