//! Java sources, which the compiler wants in files named after their public classes.

use std::ops::Range;

use super::inventory::Inventory;
use super::path::is_test;
use super::source::{Main, Outline, Source, reached, splice};
use super::tokens::{SourceToken, text_at, tokens};
use crate::common::files::{folder, join, stem};
use crate::common::language::Language;

/// What a file declares.
#[derive(Default)]
struct Declarations {
    /// The name, and the bytes of the whole statement.
    package: Option<(String, Range<usize>)>,
    types: Vec<String>,
    public: Option<String>,
    /// The classes that have a `main`, as `Outer$Inner`. One with no class around it is empty.
    mains: Vec<String>,
}

fn declarations(tokens: &[SourceToken]) -> Declarations {
    let mut found = Declarations::default();
    // One entry for each open brace: the type that it opened, if any.
    let mut open: Vec<Option<&str>> = Vec::new();
    let (mut coming, mut public) = (None, false);
    for (index, token) in tokens.iter().enumerate() {
        let (before, next) = (text_at(tokens, index.wrapping_sub(1)), text_at(tokens, index + 1));
        let is_named = tokens.get(index + 1).is_some_and(SourceToken::is_word);
        match token.text {
            "package" if index == 0 => {
                if let Some(end) = tokens.iter().position(|token| token.text == ";") {
                    let name = tokens[1..end].iter().map(|token| token.text).collect();
                    found.package = Some((name, token.at..tokens[end].span().end));
                }
            }
            "public" => public = true,
            "class" | "interface" | "@interface" | "enum" | "record"
                if is_named && before != "." =>
            {
                coming = Some(next);
                if open.is_empty() {
                    found.types.push(next.to_owned());
                    if public {
                        found.public.get_or_insert_with(|| next.to_owned());
                    }
                }
            }
            "main" if before == "void" && next == "(" && open.len() < 8 => {
                found.mains.push(open.iter().flatten().copied().collect::<Vec<_>>().join("$"));
            }
            "{" => open.push(coming.take()),
            "}" => {
                open.pop();
                public = false;
            }
            _ => {}
        }
    }
    found
}

fn declared_in(inventory: &Inventory, path: &str) -> Declarations {
    declarations(&tokens(&inventory.text(path), Language::Java))
}

pub fn outline(tokens: &[SourceToken]) -> Outline {
    let found = declarations(tokens);
    // A string may name a class too, for `Class.forName`.
    let names = tokens.iter().filter(|token| token.is_word() || token.text.starts_with('"'));
    Outline {
        main: if found.mains.is_empty() { Main::Absent } else { Main::Present },
        provides: found.types.into_iter().collect(),
        uses: names.map(|token| token.text.trim_matches('"').to_owned()).collect(),
        ..Outline::default()
    }
}

/// Gives a file the name of its public class, and returns its path.
pub fn name_after_class(inventory: &mut Inventory, path: &str) -> String {
    match declared_in(inventory, path).public.filter(|class| class.len() < 200) {
        Some(class) => inventory.rename(path, &join(folder(path), &format!("{class}.java"))),
        None => path.to_owned(),
    }
}

/// The files to compile, and the class to start.
pub fn arrange(inventory: &mut Inventory, entry: &Source) -> (Vec<String>, Option<String>) {
    let mut units = reached(&inventory.sources, entry);
    let own = || inventory.sources.iter().filter(|s| !s.given && s.language == Language::Java);
    if entry.given && !own().any(|source| units.contains(&source.path)) {
        // The driver finds the student's class in some other way, or the class is misnamed.
        units.extend(own().map(|source| source.path.clone()).filter(|path| !is_test(path)));
    }
    let start = declared_in(inventory, &entry.path);
    for unit in &mut units {
        let found = declared_in(inventory, unit);
        // An IDE puts a new class in a package, where a driver without one does not look.
        if let Some((name, statement)) = found.package
            && entry.given
            && start.package.is_none()
            && !entry.outline.uses.contains(name.rsplit('.').next().unwrap_or_default())
        {
            let text = inventory.text(unit);
            let lines = "\n".repeat(text[statement.clone()].matches('\n').count());
            inventory.files.insert(unit.clone(), splice(&text, statement, &lines));
        }
        *unit = name_after_class(inventory, unit);
    }
    let class = start.mains.iter().find(|&class| Some(class) == start.public.as_ref());
    let class = class.or(start.mains.first()).map(|class| match (class.as_str(), &start.package) {
        ("", _) => stem(&units[0]).to_owned(),
        (class, Some((package, _))) => format!("{package}.{class}"),
        (class, None) => class.to_owned(),
    });
    (units, class)
}
