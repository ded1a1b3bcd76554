//! The published schema against the reader.

use std::rc::Rc;

use serde_json::{Value, json};

use super::super::syntax::{Document, Parsed};
use super::*;

#[test]
fn the_committed_schema_is_current() {
    let committed = include_str!("../../../schema/assignment.schema.json");
    assert!(committed == json_schema(), "run: cargo run -- schema > schema/assignment.schema.json");
}

/// `schema`, or what its `$ref` stands for.
fn resolved<'a>(root: &'a Value, schema: &'a Value) -> &'a Value {
    let reference = schema["$ref"].as_str().or(schema["allOf"][0]["$ref"].as_str());
    reference.map_or(schema, |path| root.pointer(&path[1..]).unwrap())
}

/// Validation by the keywords that the schema uses, but for a name's spelling.
fn allows(root: &Value, schema: &Value, value: &Value) -> bool {
    let Some(rules) = resolved(root, schema).as_object() else { return *schema == true };
    let length = value.as_array().map(|items| items.len() as f64);
    rules.iter().all(|(keyword, rule)| match &keyword[..] {
        "type" => match rule.as_str().unwrap() {
            "object" => value.is_object(),
            "array" => value.is_array(),
            "string" => value.is_string(),
            "boolean" => value.is_boolean(),
            "integer" => value.is_i64(),
            _ => value.is_number(),
        },
        "anyOf" | "oneOf" => rule.as_array().unwrap().iter().any(|one| allows(root, one, value)),
        "enum" => rule.as_array().unwrap().contains(value),
        "const" => rule == value,
        "minimum" => !value.is_number() || value.as_f64() >= rule.as_f64(),
        "maximum" => value.as_f64() <= rule.as_f64(),
        "minItems" => length.is_none() || length >= rule.as_f64(),
        "maxItems" => length <= rule.as_f64(),
        "items" => value.as_array().into_iter().flatten().all(|item| allows(root, rule, item)),
        "additionalProperties" => value.as_object().into_iter().flatten().all(|(key, item)| {
            allows(
                root,
                rules.get("properties").and_then(|known| known.get(key)).unwrap_or(rule),
                item,
            )
        }),
        "properties" | "pattern" | "maxLength" => true,
        "$schema" | "definitions" | "description" | "examples" | "title" => true,
        other => panic!("this test does not know `{other}`"),
    })
}

/// Documents that put each of `values` at each place that `schema` describes.
fn documents(root: &Value, schema: &Value, values: &[Value], depth: usize) -> Vec<Value> {
    let schema = resolved(root, schema);
    let mut found = values.to_vec();
    let Some(depth) = depth.checked_sub(1) else { return found };
    for (key, inner) in schema["properties"].as_object().into_iter().flatten() {
        found.extend(documents(root, inner, values, depth).into_iter().map(|v| json!({ key: v })));
    }
    if let Some(inner) = schema.get("items") {
        found.extend(documents(root, inner, values, depth).into_iter().map(|v| json!([v])));
    }
    for inner in schema["anyOf"].as_array().into_iter().flatten() {
        found.extend(documents(root, inner, values, depth).split_off(values.len()));
    }
    found
}

#[test]
fn the_schema_and_the_reader_take_the_same_values() {
    let root: Value = serde_json::from_str(&json_schema()).unwrap();
    // "1m" is a name, a duration and a size at once.
    let values = json!([
        "1m", "brute", "tokens", -2, 0, 1, 3, 5_000_000_000i64, 0.5, true,
        [], [1], [1, 3], ["1m"], {}, { "nonsense": 1 }, { "brute": 1 },
    ]);
    let (mut accepted, mut refused) = (0, 0);
    for value in
        documents(&root, &root, values.as_array().unwrap(), 5).iter().filter(|v| v.is_object())
    {
        let document =
            Rc::new(Document { name: String::new(), text: toml::to_string(value).unwrap() });
        let mut problems = Problems::default();
        Parsed::new(&document, &mut problems).unwrap().read(&mut problems);
        let problems: String =
            problems.into_diagnostics().iter().map(ToString::to_string).collect();
        // The schema leaves the spelling of a duration, a size or a cost to the reader.
        let reads = problems.is_empty()
            || problems.contains("is not a duration")
            || problems.contains("is not a size")
            || problems.contains("is not a cost");
        assert_eq!(allows(&root, &root, value), reads, "{value}: {problems}");
        *(if reads { &mut accepted } else { &mut refused }) += 1;
    }
    assert!(accepted > 300 && refused > 1000, "{accepted}, {refused}");
}
