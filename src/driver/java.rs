//! Java. The driver finds the method by reflection, so it builds whatever the signature is.

use serde_json::{Value, json};

use super::binding::BoundCall;
use super::render::Draft;
use crate::assignment::{CallStep, Passed};
use crate::source::children;

pub fn write(draft: &mut Draft<'_>) {
    let (code, bindings) = (draft.code, draft.bindings);
    // The student's `main` may call a method that is not written yet.
    for main in code.definitions().filter(|l| l.is_main() && l.function.returns == "void") {
        if let Some(body) = main.function.body.filter(|_| !code.tree(main).root().has_error()) {
            draft.replace(main.unit, body.byte_range(), "{}");
        }
    }
    let view = |target: &BoundCall| {
        let unit = &code.units[target.unit];
        let mut top = children(unit.tree.root()).into_iter();
        let package = top.find(|node| node.kind() == "package_declaration");
        let package = package.into_iter().flat_map(|package| unit.tree.names(package));
        // A method outside any class is in one that is named after the file.
        let classes = target.function.map(|function| function.owners.join("$"));
        let class = classes.filter(|class| !class.is_empty()).or(target
            .call
            .owner
            .clone()
            .filter(|_| target.function.is_none()));
        let class = class.unwrap_or(unit.stem().to_owned());
        json!({
            "class": package.chain([&*class]).collect::<Vec<_>>().join("."),
            "made": target.call.constructor.as_ref().map(arguments).unwrap_or_default(),
            "name": target.call.function.name,
            "arguments": arguments(&target.call.function),
        })
    };
    let calls: Vec<(&BoundCall, Value)> = bindings.targets.iter().map(|t| (t, view(t))).collect();
    let path = "MatchgradeDriver.java";
    draft.add_template(path, include_str!("templates/driver.java.jinja"), calls);
    draft.units.push(path.to_owned());
}

fn arguments(step: &CallStep) -> String {
    let values = step.arguments.iter().map(|argument| match &argument.value {
        Passed::Slot(slot) => slot.name(),
        Passed::Constant(code) => code,
    });
    values.collect::<Vec<_>>().join(", ")
}
