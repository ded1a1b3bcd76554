//! Starter code, made from the calls.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::binding::UNWRITTEN;
use super::render::fill;
use super::signature::Duty;
use crate::assignment::{CallTable, Calls};
use crate::common::files::Files;
use crate::common::language::Language;
use crate::matching::Method;

/// The name of the starter's file, without its extension.
pub fn starter_name(language: Language, table: &CallTable) -> &str {
    let header = table.header.as_ref().and_then(|(name, _)| name.split('.').next());
    let owner = table.calls.values().find_map(|call| call.owner.as_deref());
    match language {
        Language::Java => owner.unwrap_or("Search"),
        _ => header.unwrap_or("search"),
    }
}

/// Files that build, and in which each function stops with a word on what is left to do.
pub fn starter(language: Language, calls: &Calls, table: &CallTable) -> Files {
    let usual = starter_name(language, table);
    // By file, then by class.
    let mut files: BTreeMap<&str, BTreeMap<&str, Vec<Value>>> = BTreeMap::new();
    for (&method, call) in &table.calls {
        let Duty { signatures, owner, task, .. } = Duty::of(language, calls, table, call);
        let is_module =
            |owner: &&str| call.constructor.is_none() && owner.starts_with(char::is_lowercase);
        let (file, class) = match (language, owner) {
            (Language::Java, _) => (owner.unwrap_or(usual), owner.unwrap_or(usual)),
            (Language::Python | Language::Rust, Some(owner)) if is_module(&owner) => (owner, ""),
            _ => (usual, owner.unwrap_or_default()),
        };
        let functions = files.entry(file).or_default().entry(class).or_default();
        let how = match method {
            Method::Brute => "Try the pattern at every shift.",
            Method::Builtin => "Use the language's own search.",
            Method::Numeric => "Use Rabin-Karp, with a rolling hash.",
            Method::Kmp => "Use Knuth-Morris-Pratt.",
            Method::Horspool => "Use Horspool's algorithm.",
        };
        let made = ("the constructor", vec!["Keep what the search will need."]);
        let roles = [made, (&call.function.name, vec![&task, how])];
        for (signature, (name, about)) in signatures.iter().zip(&roles[2 - signatures.len()..]) {
            if functions.iter().all(|other| other["signature"] != *signature) {
                functions.push(json!({
                    "signature": signature,
                    "todo": format!("{UNWRITTEN}{name}"),
                    "about": about,
                    "is_static": !class.is_empty() && call.constructor.is_none(),
                }));
            }
        }
    }
    let template = match language {
        Language::Rust => include_str!("templates/starter.rs.jinja"),
        Language::Cpp | Language::C => include_str!("templates/starter.c.jinja"),
        Language::Java => include_str!("templates/starter.java.jinja"),
        Language::Python => include_str!("templates/starter.py.jinja"),
    };
    let header = table.header.as_ref().map(|(name, _)| name);
    let file = |(name, classes): (&str, BTreeMap<&str, Vec<Value>>)| {
        let classes: Vec<_> = classes.into_iter().collect();
        let view = json!({ "language": language, "header": header, "classes": classes });
        let path = format!("{name}.{}", language.names().extensions[0]);
        (path, fill(language, template, &view).into_bytes().into())
    };
    files.into_iter().map(file).chain(table.header.clone()).collect()
}
