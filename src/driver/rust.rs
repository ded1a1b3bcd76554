//! Rust. The student's file stays the root of the crate, and the driver becomes a module of it.
//! Type inference then picks the type of each argument.

use serde_json::{Value, json};

use super::binding::BoundCall;
use super::code::{Code, UnitRole};
use super::render::{Allowances, Draft};
use super::types::{Type, words};
use crate::assignment::{CallStep, Passed, Slot};
use crate::common::text::is_among;
use crate::source::{Function, Node, Tree, children, walk};

pub fn write(draft: &mut Draft<'_>, allowances: &Allowances) {
    let (code, bindings) = (draft.code, draft.bindings);
    let first = bindings.homes[0];
    // A file that names nothing outside itself is a crate of its own, whatever ails the others.
    let is_part = names_more(&code.units[first].tree);
    let stem = code.units[first].stem();
    let is_module = is_part && allowances.fewest_files && words(stem).eq([stem]);
    let root = if is_part && !is_module { climb(code, first, None).0 } else { first };
    let top = &code.units[root];
    let mut tail = String::new();
    let mut modules = std::collections::BTreeMap::new();
    for &home in &bindings.homes {
        let (own_root, mut path) = climb(code, home, Some(root));
        if own_root != root {
            let name = format!("matchgrade_{own_root}");
            let line =
                format!("#[path = {:?}] mod {name}; ", top.way_to(&code.units[own_root].path));
            if !tail.contains(&line) {
                tail += &line;
            }
            path.insert(0, name);
        } else if is_module {
            path.insert(0, stem.to_owned());
        }
        modules.insert(home, path);
    }
    for (index, unit) in code.units.iter().enumerate() {
        if unit.role == UnitRole::Given || unit.tree.root().has_error() {
            continue;
        }
        for item in children(unit.tree.root()) {
            let text = unit.tree.text_of(item);
            // These would hold for the driver too.
            let is_rule = |word| is_among("deny forbid no_std no_main no_implicit_prelude", word);
            if item.kind() == "inner_attribute_item" && words(text).next().is_some_and(is_rule) {
                draft.replace(index, item.byte_range(), "");
            }
        }
    }
    // The student's `main` may call a function that is not written yet.
    for main in code.definitions().filter(|l| l.is_main() && l.function.owners.is_empty()) {
        let Function { node, .. } = main.function;
        match node.child_by_field_name("name") {
            Some(name) if node.has_error() => {
                draft.replace(main.unit, name.byte_range(), "unused_main")
            }
            _ => draft.replace(main.unit, node.byte_range(), "fn unused_main() {}"),
        }
    }
    for target in &bindings.targets {
        let reached = target.function.into_iter().chain(target.constructor);
        for function in reached.filter(|f| is_module || target.unit != root || !f.owners.is_empty())
        {
            make_public(draft, target.unit, function.node);
        }
    }

    let view = |target: &BoundCall| view(code, target, &modules[&target.unit]);
    let calls: Vec<(&BoundCall, Value)> = bindings.targets.iter().map(|t| (t, view(t))).collect();
    let template = include_str!("templates/driver.rs.jinja");
    draft.add_template(&top.beside("matchgrade_driver.rs"), template, calls);
    tail += "mod matchgrade_driver; fn main() { matchgrade_driver::main() }";
    if is_module {
        let path = top.beside("matchgrade_unit_0.rs");
        draft.add(&path, &format!("mod {stem}; {tail}\n"));
        return draft.units.push(path);
    }
    if !allowances.unfinished {
        draft.append(root, &tail);
    }
    draft.units.push(top.path.clone());
}

/// The file that declares `unit` as a module, with the module's name.
fn parent(code: &Code<'_>, unit: usize) -> Option<(usize, String)> {
    let own = &code.units[unit];
    let name = if own.stem() == "mod" { own.path.rsplit('/').nth(1)? } else { own.stem() };
    let declares = |&other: &usize| {
        let tree = &code.units[other].tree;
        let is_it = |item: Node| {
            item.kind() == "mod_item"
                && tree.field(item, "name") == name
                && tree.field(item, "body").is_empty()
        };
        other != unit && children(tree.root()).into_iter().any(is_it)
    };
    let likelihood = |&other: &usize| (code.units[other].role, code.units[other].stem() != "lib");
    Some(((0..code.units.len()).filter(declares).min_by_key(likelihood)?, name.to_owned()))
}

/// Whether a file names anything of its crate outside itself.
fn names_more(tree: &Tree) -> bool {
    let is_outer = |node: Node| match node.kind() {
        "mod_item" => node.child_by_field_name("body").is_none(),
        kind => matches!(kind, "crate" | "super"),
    };
    let enter = |node: Node| !matches!(node.kind(), "mod_item" | "visibility_modifier");
    walk(tree.root(), enter).any(is_outer)
}

/// Goes up from `unit` as far as `root`, or as there is a parent. Also gives the modules on the way.
fn climb(code: &Code<'_>, mut unit: usize, root: Option<usize>) -> (usize, Vec<String>) {
    let mut path = Vec::new();
    // Modules may declare each other.
    while let Some((above, name)) =
        parent(code, unit).filter(|_| Some(unit) != root && path.len() < 8)
    {
        path.insert(0, name);
        unit = above;
    }
    (unit, path)
}

/// Adds `pub` to a function and to the modules around it.
fn make_public(draft: &mut Draft<'_>, unit: usize, function: Node<'_>) {
    let items = std::iter::successors(Some(function), Node::parent);
    let is_of_trait = items.clone().any(|item| item.child_by_field_name("trait").is_some());
    let is_private = |item: &Node| {
        (item.kind() == "mod_item" || item.kind() == "function_item" && !is_of_trait)
            && item.child(0).is_some_and(|first| first.kind() != "visibility_modifier")
    };
    for item in items.filter(is_private) {
        draft.replace(unit, item.start_byte()..item.start_byte(), "pub ");
    }
}

fn view(code: &Code<'_>, target: &BoundCall<'_>, modules: &[String]) -> Value {
    let (call, function) = (target.call, target.function);
    let owners = function.map_or(Vec::new(), |function| function.owners.clone());
    let path = ["crate"].into_iter().chain(modules.iter().map(String::as_str)).chain(owners);
    let owner = path.collect::<Vec<_>>().join("::");
    let object = match &call.constructor {
        Some(made) => {
            Some(format!("{owner}::{}({})", made.name, arguments(code, made, target.constructor)))
        }
        None => function.filter(|f| f.takes_object).map(|_| format!("{owner}::new()")),
    };
    let returns = Type::new(code, function.map_or("", |function| &function.returns));
    let is_code = |passed: &Passed| matches!(passed, Passed::Constant(code) if code.starts_with(char::is_uppercase));
    let mut passed = call.steps().flat_map(|step| &step.arguments);
    json!({
        "callee": object.map_or(owner + "::", |object| object + ".") + &call.function.name,
        "arguments": arguments(code, &call.function, function),
        "is_iterator": returns.has("Iterator"),
        "names_more": passed.any(|argument| is_code(&argument.value)),
    })
}

fn arguments(code: &Code<'_>, step: &CallStep, function: Option<&Function<'_>>) -> String {
    let generics = function.and_then(|function| {
        let located = code.functions.iter().find(|l| l.function.node == function.node)?;
        Some(code.tree(located).field(function.node, "type_parameters"))
    });
    let list = step.arguments.iter().enumerate().map(|(place, argument)| {
        let slot = match &argument.value {
            Passed::Slot(slot) => *slot,
            Passed::Constant(code) => return code.clone(),
        };
        let parameter = function.and_then(|function| function.parameters.get(place));
        let taken = Type::new(code, parameter.map_or("", |parameter| &parameter.written_type));
        // Inference has nothing to go by where the parameter is generic.
        let is_generic = taken.has("impl")
            || words(generics.unwrap_or_default()).any(|word| {
                word.len() <= 2 && word.starts_with(char::is_uppercase) && taken.has(word)
            });
        let has_bytes = taken.pointers() > 0 || generics.is_some_and(|text| text.contains("[u8]"));
        let (kind, usual) = match slot {
            Slot::Text | Slot::Pattern => ("Text", if has_bytes { "&[u8]" } else { "&str" }),
            _ => ("Number", "u64"),
        };
        format!(
            "<{} as self::{kind}>::of(input.{})",
            if is_generic { usual } else { "_" },
            slot.name()
        )
    });
    list.collect::<Vec<_>>().join(", ")
}
