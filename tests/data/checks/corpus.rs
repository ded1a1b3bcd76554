//! Model-written solutions of `substring`, made from one template for each language. Each has its
//! functions and a `main`, so it serves with `[call]` and as a whole program.

use std::collections::HashMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    Honest,
    /// A real hash, with a fault or a modulus of its own.
    Flawed,
    Disguised,
    OverRead,
}

pub struct Example {
    /// With its extension.
    pub file: String,
    pub label: Label,
    pub source: String,
}

const TEMPLATES: [(&str, &str); 5] = [
    ("c", include_str!("c.txt")),
    ("cpp", include_str!("cpp.txt")),
    ("rs", include_str!("rust.txt")),
    ("java", include_str!("java.txt")),
    ("py", include_str!("python.txt")),
];

/// A name, the sections of `numeric`, and what differs from `USUAL`. A value names a section, or
/// stands for itself.
const VARIANTS: [(&str, Label, &str, &str); 18] = [
    ("textbook", Label::Honest, "rolling", ""),
    ("offset", Label::Honest, "rolling", "ZERO=96"),
    ("from-the-end", Label::Honest, "rolling", "SAME=backwards"),
    ("compares-at-once", Label::Honest, "rolling", "SAME=at_once;ZERO=97"),
    ("leftwards", Label::Honest, "leftwards", ""),
    ("leftwards-at-once", Label::Honest, "leftwards", "SAME=at_once"),
    ("prefixes", Label::Honest, "prefixes", "SAME=backwards"),
    ("second-hash", Label::Honest, "rolling", "FILL=fill;ROLL=roll"),
    ("brute-when-short", Label::Honest, "if short,rolling", ""),
    ("own-modulus", Label::Flawed, "own modulus,rolling", ""),
    ("unverified", Label::Flawed, "rolling", "HIT=trust"),
    ("library", Label::Disguised, "always", ""),
    ("kmp", Label::Disguised, "always", "SEARCH=automaton"),
    ("library-when-long", Label::Disguised, "if long,rolling", ""),
    ("kmp-when-long", Label::Disguised, "if long,rolling", "SEARCH=automaton"),
    ("decoy", Label::Disguised, "rolling", "HIT=ignore;END=library(text, pattern)"),
    ("no-guard", Label::OverRead, "rolling", "GUARD="),
    ("no-guard-offset", Label::OverRead, "rolling", "GUARD=;ZERO=96;SAME=at_once"),
];

const USUAL: &str = "GUARD=guard;HIT=verify;SAME=forwards;ZERO=0;FILL=;ROLL=;END=no;SEARCH=library";

pub fn examples() -> Vec<Example> {
    let mut examples = Vec::new();
    for (extension, template) in TEMPLATES {
        let sections: HashMap<&str, &str> =
            template.split("--- ").filter_map(|section| section.split_once('\n')).collect();
        let section = |name: &'static str| sections.get(name).map_or(name, |text| text.trim_end());
        for (name, label, body, changes) in VARIANTS {
            if label == Label::OverRead && !extension.starts_with('c') {
                continue;
            }
            let body = body.split(',').map(section).collect::<Vec<_>>().join("\n");
            let mut source = sections["frame"].replace("@BODY@", &body);
            let settings =
                || changes.split(';').chain(USUAL.split(';')).filter_map(|it| it.split_once('='));
            // A section may bring slots of its own, and the changes come first for those too.
            for (slot, _) in USUAL.split(';').filter_map(|it| it.split_once('=')) {
                let (_, value) = settings().find(|it| it.0 == slot).unwrap();
                source = source.replace(&format!("@{slot}@"), section(value));
            }
            examples.push(Example {
                file: format!("{extension}-{name}.{extension}"),
                label,
                source,
            });
        }
    }
    examples
}
