//! C and C++ sources, which are compiled together and find each other through the linker.

use std::collections::BTreeSet;

use super::inventory::Inventory;
use super::path::{is_test, show};
use super::source::{Main, Outline, Source, splice};
use super::tokens::{SourceToken, text_at, tokens};
use crate::common::files::{file_name, folder, join, loose_name, stays_inside};
use crate::common::language::Language;

/// The name of each function that is defined outside any class or function, and whether the
/// definition stands under an `#if`.
fn functions<'a>(tokens: &[SourceToken<'a>]) -> Vec<(SourceToken<'a>, bool)> {
    let mut found = Vec::new();
    let (mut braces, mut brackets, mut conditions) = (0_usize, 0_usize, 0_usize);
    // The name before the first `(` of the declaration being read.
    let mut name = None;
    let mut in_namespace_head = false;
    for (index, token) in tokens.iter().enumerate() {
        match token.text {
            _ if token.directive("if").is_some() => conditions += 1,
            _ if token.directive("endif").is_some() => conditions = conditions.saturating_sub(1),
            "namespace" => in_namespace_head = true,
            "(" => {
                let before = tokens.get(index.wrapping_sub(1)).filter(|t| t.is_word());
                let is_method = text_at(tokens, index.wrapping_sub(2)).ends_with(':');
                if let Some(before) = before.filter(|_| braces + brackets == 0)
                    && (name.is_none() || before.text == "main" && !is_method)
                    && !(is_method && before.text == "main")
                {
                    name = Some((*before, conditions > 0));
                }
                brackets += 1;
            }
            ")" => brackets = brackets.saturating_sub(1),
            ";" => (name, in_namespace_head) = (None, false),
            "{" => {
                // What stands in a namespace or in `extern "C"` is still outside.
                let is_transparent = std::mem::take(&mut in_namespace_head)
                    || text_at(tokens, index.wrapping_sub(2)) == "extern";
                found.extend(name.take());
                braces += usize::from(!is_transparent);
            }
            "}" => braces = braces.saturating_sub(1),
            _ => {}
        }
    }
    found
}

pub fn outline(path: &str, tokens: &[SourceToken]) -> Outline {
    let requires: Vec<String> =
        tokens.iter().filter_map(SourceToken::included).map(Into::into).collect();
    let defined = functions(tokens);
    let mains = defined.iter().filter(|(name, _)| name.text == "main");
    let main = mains.map(|&(_, unsure)| if unsure { Main::Perhaps } else { Main::Present }).max();
    // Unbalanced braces hide a definition from `functions`; the compiler will have its say.
    let is_mentioned =
        tokens.windows(2).any(|pair| (pair[0].text, pair[1].text) == ("int", "main"));
    Outline {
        main: main.unwrap_or(if is_mentioned { Main::Perhaps } else { Main::Absent }),
        provides: [loose_name(path)].into(),
        uses: requires.iter().map(|path| loose_name(path)).collect(),
        requires,
        defines: defined.iter().map(|(name, _)| name.text.to_owned()).collect(),
    }
}

/// The files to compile: `entry`, and each other source that is neither a program of its own
/// nor included by one that is compiled.
pub fn arrange(inventory: &mut Inventory, entry: &Source) -> Vec<String> {
    let others =
        inventory.sources.iter().filter(|s| s.goes_with(entry.language) && s.path != entry.path);
    let (headers, sources): (Vec<Source>, Vec<Source>) =
        others.cloned().partition(Source::is_header);
    let (mut programs, mut parts): (Vec<Source>, Vec<Source>) =
        sources.into_iter().partition(|source| source.outline.main == Main::Present);
    if entry.given {
        programs.retain(|program| !program.given);
        parts.extend(take_solutions(inventory, &mut programs, &parts));
        for source in parts.iter().chain(&headers).filter(|source| !source.given) {
            put_main_aside(inventory, source);
        }
        for program in &programs {
            let file = show(inventory.own_path(&program.path));
            inventory.notes.push(format!("{file} was left out: it has a `main` of its own"));
        }
    }
    let users: Vec<&Source> = [entry].into_iter().chain(&parts).chain(&headers).collect();
    let mut seen = BTreeSet::from([inventory.files[&entry.path].clone()]);
    let mut units = vec![entry.path.clone()];
    for part in &parts {
        if !users.iter().any(|user| user.uses(part))
            && seen.insert(inventory.files[&part.path].clone())
        {
            units.push(part.path.clone());
        }
    }
    for user in users {
        supply_includes(inventory, user);
    }
    wrap_void_main(inventory, entry);
    units
}

/// Takes from `programs` those that define a function which the driver needs and `parts` lack:
/// the student tested the functions in the file that holds them.
fn take_solutions(
    inventory: &Inventory,
    programs: &mut Vec<Source>,
    parts: &[Source],
) -> Vec<Source> {
    let given = || inventory.sources.iter().filter(|source| source.given);
    let mut wanted = BTreeSet::new();
    for source in given() {
        let text = inventory.text(&source.path);
        wanted.extend(tokens(&text, Language::Cpp).iter().map(|token| token.text.to_owned()));
    }
    for name in given().chain(parts).flat_map(|source| &source.outline.defines) {
        wanted.remove(name);
    }
    programs.sort_by_key(|program| is_test(&program.path));
    let is_solution = |program: &mut Source| {
        program.outline.defines.iter().filter(|&name| wanted.remove(name)).count() > 0
    };
    let solutions: Vec<Source> = programs.extract_if(.., is_solution).collect();
    if solutions.is_empty() && parts.iter().all(|part| part.given) && !programs.is_empty() {
        // The compiler is the one to say what this file lacks.
        return vec![programs.remove(0)];
    }
    solutions
}

/// Renames the `main` of a student's file, which would clash with the driver's.
fn put_main_aside(inventory: &mut Inventory, source: &Source) {
    let text = inventory.text(&source.path);
    let defined = functions(&tokens(&text, Language::Cpp));
    let mains = defined.iter().filter(|(name, _)| name.text == "main");
    if let Some((main, _)) = mains.min_by_key(|(_, is_conditional)| *is_conditional) {
        inventory.put(&source.path, splice(&text, main.span(), "unused_main"));
        let file = show(inventory.own_path(&source.path));
        inventory
            .notes
            .push(format!("the `main` in {file} is not run: the assignment has its own"));
    }
}

/// Stands in for the files that `user` includes under names that only its author's machine knows.
pub fn supply_includes(inventory: &mut Inventory, user: &Source) {
    answer_loose_includes(inventory, user);
    supply_generated_headers(inventory, user);
}

/// Makes `#include "Match.h"` and `#include "lib\match.h"` find `match.h`, as on Windows, and
/// `#include "lib/match.h"` too after an upload has lost the folders.
fn answer_loose_includes(inventory: &mut Inventory, user: &Source) {
    // Each takes a pass over all the files, and no real source comes near this many.
    for spelled in user.outline.requires.iter().filter(|path| stays_inside(path)).take(50) {
        let expected = join(folder(&user.path), spelled);
        let suffix = format!("/{spelled}");
        if inventory.sources.iter().any(|s| s.path == *spelled || s.path.ends_with(&suffix)) {
            continue;
        }
        let name = loose_name(spelled);
        let found =
            inventory.sources.iter().find(|source| source.provides(&name)).map(|s| s.path.clone());
        if let Some(found) = found.filter(|found| *found != user.path) {
            forward(inventory, &expected, &found);
        }
    }
}

/// Puts at `from` a header that only includes `to`. A copy would defeat `#pragma once`.
pub fn forward(inventory: &mut Inventory, from: &str, to: &str) {
    if inventory.is_free(from) {
        let up = "../".repeat(from.matches('/').count());
        inventory
            .files
            .insert(from.to_owned(), format!("#include \"{up}{to}\"\n").into_bytes().into());
    }
}

/// Headers that Visual Studio's project templates make, and that students leave behind.
const GENERATED: [&str; 4] = ["pch.h", "stdafx.h", "targetver.h", "framework.h"];

/// Calls the student's function whatever parameters it takes. `volatile` keeps the optimiser from
/// noticing that they may differ.
const REAL_MAIN: &str = "

int main(int argc, char **argv) {
    void (*volatile own)(int, char **) = (void (*)(int, char **))(void (*)(void))void_main;
    own(argc, argv);
    return 0;
}
";

/// Puts an empty header in the place of each generated one that `user` includes in vain.
fn supply_generated_headers(inventory: &mut Inventory, user: &Source) {
    let is_generated = |name: &&String| GENERATED.iter().any(|it| name.eq_ignore_ascii_case(it));
    for name in user.outline.requires.iter().filter(is_generated) {
        let path = join(folder(&user.path), name);
        if inventory.files.keys().all(|other| file_name(other) != name) && inventory.is_free(&path)
        {
            inventory.put(&path, [].into());
            let name = show(name);
            inventory
                .notes
                .push(format!("Visual Studio's {name} was not handed in, and counts as empty"));
        }
    }
}

/// A `void main` leaves the exit code to chance in C, and does not compile in C++. This gives it
/// another name, and a `main` that calls it.
fn wrap_void_main(inventory: &mut Inventory, entry: &Source) {
    let (text, mut bytes) = (inventory.text(&entry.path), inventory.files[&entry.path].to_vec());
    let tokens = tokens(&text, Language::Cpp);
    let mut mains = functions(&tokens).into_iter().filter(|(name, _)| name.text == "main");
    let (Some((main, false)), None) = (mains.next(), mains.next()) else { return };
    if !tokens.windows(2).any(|pair| pair[0].text == "void" && pair[1].at == main.at) {
        return;
    }
    // The bytes are the text, or Windows-1252 with one for each character.
    let is_text = text.len() == bytes.len();
    let calls = tokens.windows(2).filter(|pair| (pair[0].text, pair[1].text) == ("main", "("));
    for pair in calls.rev().take(10) {
        let at = if is_text { pair[0].at } else { text[..pair[0].at].chars().count() };
        bytes.splice(at..at, *b"void_");
    }
    bytes.extend(REAL_MAIN.bytes());
    inventory.put(&entry.path, bytes.into());
}
