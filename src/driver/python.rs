//! Python. The driver runs the student's file as an import would, without its test code.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::binding::BoundCall;
use super::code::UnitRole;
use super::render::{Draft, quoted};
use super::types::words;
use crate::assignment::{CallStep, CallTable, Passed, Slot};
use crate::common::language::Language;
use crate::common::text::is_among;
use crate::source::{Function, Node, Tree, children, descendants};

pub fn write(draft: &mut Draft<'_>, table: &CallTable) {
    let (code, bindings) = (draft.code, draft.bindings);
    let graded: BTreeSet<&str> = table.calls.values().map(|call| &*call.function.name).collect();
    // The names of the graded functions, and of all that lead to them, ask for input or wait.
    let mut busy = graded.clone();
    let mut uses: Vec<(&str, BTreeSet<&str>)> = (code.definitions())
        .map(|located| (located.function.name, used(code.tree(located), located.function.node)))
        .collect();
    busy.extend(WAITING);
    while let Some(at) = uses.iter().position(|(_, names)| !names.is_disjoint(&busy)) {
        busy.insert(uses.swap_remove(at).0);
    }
    for (index, unit) in code.units.iter().enumerate() {
        let is_test_code = |&statement: &Node| is_test_code(&unit.tree, statement, &graded, &busy);
        if unit.role != UnitRole::Given && !unit.tree.root().has_error() {
            for statement in children(unit.tree.root()).into_iter().filter(is_test_code) {
                draft.replace(index, statement.byte_range(), "pass");
            }
        }
    }

    let first = &code.units[bindings.homes[0]];
    let path = first.beside("matchgrade_driver.py");
    let view = |target: &BoundCall| {
        let (call, function) = (target.call, target.function);
        let made = call.constructor.as_ref().map(|made| arguments(made, target.constructor));
        let class = function.map_or(Vec::new(), |function| function.owners.clone());
        let needs_object = function.is_some_and(|function| function.takes_object);
        json!({
            "path": first.way_to(&code.units[target.unit].path),
            "class": class,
            "made": made.or(needs_object.then(String::new)),
            "name": call.function.name,
            "arguments": arguments(&call.function, function),
        })
    };
    let calls: Vec<(&BoundCall, Value)> = bindings.targets.iter().map(|t| (t, view(t))).collect();
    draft.add_template(&path, include_str!("templates/driver.py.jinja"), calls);
    draft.units.push(path);
}

const WAITING: [&str; 3] = ["input", "sleep", "readline"];

/// The names in `node`. A variable that happens to be called `input` is not among them.
fn used<'t>(tree: &'t Tree, node: Node<'t>) -> BTreeSet<&'t str> {
    let names = tree.names(node).filter(|name| !WAITING.contains(name));
    names.chain(tree.calls(node).map(|call| call.name)).collect()
}

/// Whether a statement at the top of a file tries the functions out, rather than sets them up.
fn is_test_code(
    tree: &Tree,
    statement: Node,
    graded: &BTreeSet<&str>,
    busy: &BTreeSet<&str>,
) -> bool {
    let calls_busy = tree.calls(statement).any(|call| busy.contains(call.name));
    let defines = |node: Node| match node.kind() {
        // As in `search = cached(search)`.
        "assignment" => graded.contains(tree.field(node, "left")) && !calls_busy,
        kind => kind.ends_with("_definition"),
    };
    tree.calls(statement).next().is_some()
        && !used(tree, statement).is_disjoint(busy)
        && !descendants(statement).any(defines)
}

fn arguments(step: &CallStep, function: Option<&Function<'_>>) -> String {
    let parameters = function.map_or(&[][..], |function| &function.parameters);
    let list = step.arguments.iter().enumerate().map(|(place, argument)| {
        let named = argument.keyword.as_ref().and_then(|k| parameters.iter().find(|p| p.name == k));
        let annotation = named.or(parameters.get(place)).map_or("", |p| &p.written_type);
        let takes_bytes = words(annotation).next().is_some_and(|w| is_among("bytes bytearray", w));
        let value = match &argument.value {
            Passed::Slot(slot @ (Slot::Text | Slot::Pattern)) if !takes_bytes => {
                format!("{}.decode(\"latin-1\")", slot.name())
            }
            Passed::Slot(slot) => slot.name().to_owned(),
            Passed::Constant(code) => {
                format!("eval({}, vars(module))", quoted(Language::Python, code))
            }
        };
        argument.keyword.as_ref().map_or(value.clone(), |keyword| format!("{keyword}={value}"))
    });
    list.collect::<Vec<_>>().join(", ")
}
