//! What the names in a program stand for. Types are not worked out, so much of this is a guess, and
//! each question says which way it errs.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use super::piece::{Calling, Piece, hints_at};
use crate::common::language::Language;
use crate::common::text::is_among;
use crate::driver::{Code, Located};

/// How many names are followed, one to the next.
pub const MOST_STEPS: usize = 10;
/// Of one variable, no more are looked at.
const MOST_SETTINGS: usize = 20;

/// One place where a variable is declared or set.
pub struct Setting<'t> {
    pub name: Piece<'t>,
    pub how: SetBy,
    pub value: Option<Piece<'t>>,
    pub written_type: &'t str,
    /// The function that it belongs to. Fields and globals have none.
    pub scope: Option<Piece<'t>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetBy {
    Declaration,
    Assignment,
    /// `+=` and the like.
    Update,
    Loop,
    Caller,
}

pub struct NamedValues<'t> {
    pub code: &'t Code<'t>,
    pub functions: HashMap<&'t str, Vec<&'t Located<'t>>>,
    pub classes: HashMap<&'t str, Vec<Piece<'t>>>,
    /// Macros, globals, inner functions and closures: code that runs only if its name is used.
    pub others: HashMap<&'t str, Vec<Piece<'t>>>,
    /// C++ operators outside a class, which run without being named.
    pub operators: Vec<Piece<'t>>,
    /// The nodes of the functions, the classes and the others.
    pub defined: HashSet<usize>,
    /// The whole path of each name that an import brings in.
    pub imported: HashMap<&'t str, Vec<&'t str>>,
    settings: HashMap<&'t str, Vec<Setting<'t>>>,
    pub calls: HashMap<&'t str, Vec<Calling<'t>>>,
    /// The names that stand in an index, each with its function.
    indices: HashSet<(&'t str, Option<usize>)>,
    /// The functions that the grader calls.
    pub entries: Vec<&'t str>,
    pub inputs: RefCell<HashMap<usize, bool>>,
}

impl<'t> NamedValues<'t> {
    pub fn read(code: &'t Code<'t>, entries: Vec<&'t str>) -> Self {
        let (functions, classes, others, defined, imported, settings, calls, indices, inputs) =
            Default::default();
        let mut names = Self {
            code,
            functions,
            classes,
            others,
            operators: Vec::new(),
            defined,
            imported,
            settings,
            calls,
            indices,
            entries,
            inputs,
        };
        for located in code.definitions() {
            names.functions.entry(located.function.name).or_default().push(located);
            names.defined.insert(located.function.node.id());
        }
        for unit in code.units {
            Piece { unit, node: unit.tree.root() }.all().for_each(|piece| names.learn(piece));
        }
        names
    }

    pub fn piece(&self, located: &Located<'t>) -> Piece<'t> {
        Piece { unit: &self.code.units[located.unit], node: located.function.node }
    }

    fn learn(&mut self, piece: Piece<'t>) {
        let name = piece.field("name").map(Piece::text);
        let is_class = piece.is("class_specifier struct_specifier class_definition struct_item \
            class_declaration interface_declaration enum_declaration record_declaration enum_item");
        let is_macro = piece.is("preproc_def preproc_function_def macro_definition");
        let is_inner =
            piece.is("function_definition function_item") && !self.defined.contains(&piece.id());
        if let Some(name) = name.filter(|_| is_class || is_macro || is_inner) {
            let kept = if is_class { &mut self.classes } else { &mut self.others };
            kept.entry(name).or_default().push(piece);
            self.defined.insert(piece.id());
        }
        if let Some(call) = piece.call() {
            self.calls.entry(call.name).or_default().push(call);
        }
        if piece.is("operator_name") {
            let function = piece.around().find(|it| it.is_function());
            self.operators.extend(
                function.filter(|it| !it.around().any(|it| it.is("field_declaration_list"))),
            );
        }
        if let Some(index) = piece.index() {
            let home = home(piece);
            self.indices.extend(index.names().map(|name| (name, home)));
        }
        if piece.is_import() {
            self.learn_import(piece);
        }
        let (value, target) =
            (piece.field("value right"), piece.field("left pattern declarator name"));
        let how = match piece.kind() {
            "assignment_expression" if piece.operation().is_some_and(|it| it.1 != "=") => {
                SetBy::Update
            }
            "augmented_assignment" | "compound_assignment_expr" => SetBy::Update,
            "assignment" | "assignment_expression" | "named_expression" => SetBy::Assignment,
            "for_statement"
            | "for_in_clause"
            | "for_range_loop"
            | "enhanced_for_statement"
            | "for_expression" => SetBy::Loop,
            "init_declarator"
            | "variable_declarator"
            | "let_declaration"
            | "const_item"
            | "static_item"
            | "preproc_def" => SetBy::Declaration,
            "declaration" | "field_declaration" => {
                let is_bare = |part: &Piece| {
                    part.is("identifier field_identifier pointer_declarator array_declarator")
                        && !part.all().any(|it| it.is("function_declarator"))
                };
                for part in piece.parts().into_iter().filter(is_bare) {
                    self.set(part, part, SetBy::Declaration, None);
                }
                return;
            }
            "parameters" | "parameter_list" | "formal_parameters" | "closure_parameters"
            | "lambda_parameters" => {
                for part in piece.parts() {
                    let target = part.field("pattern declarator name").unwrap_or(part);
                    self.set(part, target, SetBy::Caller, None);
                }
                return;
            }
            _ => return,
        };
        target.into_iter().for_each(|target| self.set(piece, target, how, value));
    }

    fn learn_import(&mut self, import: Piece<'t>) {
        let is_last = |name: &Piece| {
            let rest = import.unit.tree.text.get(name.node.end_byte()..).unwrap_or_default();
            let rest = rest.trim_start_matches(' ');
            !rest.starts_with(['.', ':'])
                && !rest.starts_with("as ")
                && !rest.starts_with("import ")
        };
        let mut path = Vec::new();
        let mut shared = 0;
        for name in import.all().filter(|it| it.is_name()) {
            let parent = name.parent().filter(|it| it.is("aliased_import use_as_clause"));
            let is_alias =
                parent.and_then(|it| it.field("alias")).is_some_and(|it| it.id() == name.id());
            path.extend((!is_alias).then(|| name.text()));
            let rest = import.unit.tree.text.get(name.node.end_byte()..).unwrap_or_default();
            if rest.starts_with("::{")
                || rest.trim_start().starts_with("import ") && !is_last(&name)
            {
                shared = path.len();
            } else if is_last(&name) {
                self.imported.insert(name.text(), path.clone());
                path.truncate(shared);
            }
        }
    }

    fn set(&mut self, whole: Piece<'t>, target: Piece<'t>, how: SetBy, value: Option<Piece<'t>>) {
        if target.is("pattern_list tuple_pattern tuple_expression slice_pattern list_pattern") {
            let values = value.filter(|it| it.is("expression_list tuple tuple_expression"));
            let values = values.map(Piece::parts).unwrap_or_default();
            for (place, part) in target.parts().into_iter().enumerate() {
                self.set(whole, part, how, values.get(place).copied());
            }
            return;
        }
        let first = || target.all().find(|it| it.is("identifier field_identifier"));
        let Some(name) = target.as_name().or_else(first).filter(|_| !target.is_subscript()) else {
            return;
        };
        let declaration = whole.parent().filter(|it| it.kind().ends_with("declaration"));
        let written_type = whole.field("type").or(declaration.and_then(|it| it.field("type")));
        let is_pointer = how != SetBy::Assignment && target.text().contains(['*', '[']);
        let written_type = match written_type.map_or("", Piece::text) {
            letters if is_pointer && hints_at(letters, "char int8") => "",
            written => written,
        };
        let scope = whole.around().find(|it| it.is_function() || it.is("function_declarator"));
        // The parameters of a prototype belong to nothing.
        let scope = scope.map(|it| match it.is_function() {
            true => it,
            false => it.around().take(3).find(|it| it.is_function()).unwrap_or(it),
        });
        let is_local = how != SetBy::Assignment || whole.language() == Language::Python;
        let outer = self.settings.get(name.text()).into_iter().flatten();
        let is_local = !target.is_path()
            && (is_local
                || outer
                    .rev()
                    .take(MOST_SETTINGS)
                    .any(|it| it.scope.is_some_and(|s| s.encloses(name))));
        let is_global = scope.is_none() && how != SetBy::Caller;
        if let Some(value) = value.filter(|it| it.is_closure() || is_global && !whole.is_loop()) {
            self.others.entry(name.text()).or_default().push(value);
            self.defined.extend(value.is_closure().then(|| value.id()));
        }
        let scope = scope.filter(|_| is_local);
        let setting = Setting { name, how, value, written_type, scope };
        self.settings.entry(name.text()).or_default().push(setting);
    }

    /// Where the variable or field that `piece` names is set.
    pub fn settings(&self, piece: Piece<'t>) -> Vec<&Setting<'t>> {
        let Some(name) = piece.as_name() else { return Vec::new() };
        let all = || self.settings.get(name.text()).into_iter().flatten();
        let is_near = |it: &&Setting| it.scope.is_some_and(|scope| scope.encloses(piece));
        let local: Vec<_> =
            all().filter(|_| !piece.is_path()).filter(is_near).take(MOST_SETTINGS).collect();
        match local.is_empty() {
            true => all().filter(|it| it.scope.is_none()).take(MOST_SETTINGS).collect(),
            false => local,
        }
    }

    /// Whether the function around `place` has `name` in an index.
    pub fn is_index(&self, name: &'t str, place: Piece<'t>) -> bool {
        self.indices.contains(&(name, home(place)))
    }

    pub fn is_local(&self, name: Piece<'t>) -> bool {
        self.settings(name).iter().any(|setting| setting.scope.is_some())
    }

    /// The value of a name that is set once.
    pub fn only_value(&self, piece: Piece<'t>) -> Option<Piece<'t>> {
        match self.settings(piece)[..] {
            [only] if only.how != SetBy::Loop => only.value,
            _ => None,
        }
    }

    /// A number that is written out, named, or a simple product.
    pub fn constant(&self, piece: Piece<'t>, steps: usize) -> Option<u64> {
        let (piece, steps) = (piece.bare(), steps.checked_sub(1)?);
        match piece.operation() {
            Some((left, operator, right)) => {
                let (left, right) =
                    (self.constant(left, steps / 2)?, self.constant(right, steps / 2)?);
                match operator {
                    "*" => left.checked_mul(right),
                    "<<" => left.checked_shl(right.try_into().ok()?),
                    "**" => left.checked_pow(right.try_into().ok()?),
                    _ => None,
                }
            }
            None if piece.is("preproc_arg") => piece.text().trim().parse().ok(),
            None => piece.number().or_else(|| self.constant(self.only_value(piece)?, steps)),
        }
    }

    /// Whether it is the length of something, or a name for one.
    pub fn is_length(&self, piece: Piece<'t>) -> bool {
        let measures = |piece: Piece| {
            let name = piece.call().map(|call| call.name).or(piece.as_name().map(Piece::text));
            name.is_some_and(|name| is_among("n m strlen", name) || hints_at(name, "len size"))
        };
        let values = self.settings(piece.bare()).into_iter().filter_map(|it| it.value);
        measures(piece.bare()) || values.map(Piece::bare).any(measures)
    }

    /// Whether `receiver` is a class or a module of the student's, or an object of such a class.
    pub fn is_own(&self, receiver: Piece<'t>) -> bool {
        let settings = self.settings(receiver.bare());
        let typed =
            settings.iter().flat_map(|it| it.written_type.split(|c: char| !c.is_alphanumeric()));
        let made = settings.iter().filter_map(|it| it.value).flat_map(Piece::names);
        let is_class = |name| self.classes.contains_key(name);
        is_among("self this Self super super() crate cls", receiver.text())
            || !receiver.is_path() && receiver.names().chain(typed).chain(made).any(is_class)
    }

    /// The student's functions that this name may stand for.
    pub fn functions_named(
        &self,
        name: &str,
        qualifier: Option<Piece<'t>>,
    ) -> Vec<&'t Located<'t>> {
        let imported = self.imported.get(name).and_then(|path| path.last());
        let name = imported.filter(|_| qualifier.is_none()).unwrap_or(&name);
        let mut found = self.functions.get(name).cloned().unwrap_or_default();
        let Some(qualifier) = qualifier else { return found };
        let owner = qualifier.names().last().unwrap_or(qualifier.text());
        let owner = self.imported.get(owner).and_then(|path| path.last()).unwrap_or(&owner);
        let is_owner = |it: &&Located| {
            it.function.owners.last().map_or(self.code.units[it.unit].stem(), |it| *it) == *owner
        };
        if found.iter().any(is_owner) {
            found.retain(|it| is_owner(it));
        } else if !is_among("self crate super", owner) && !self.code.aliases.contains_key(owner) {
            found.retain(|it| it.function.in_class);
        }
        found
    }
}

fn home(piece: Piece<'_>) -> Option<usize> {
    piece.around().find(|it| it.is_function()).map(Piece::id)
}
