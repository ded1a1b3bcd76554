//! C and C++ sources, which are compiled together and find each other through the linker.

use std::collections::BTreeSet;

use super::path::{folder, is_test, join, show};
use super::scan::{self, Class, Token, text_at};
use super::source::{Main, Outline, Source, splice};
use super::tray::Tray;
use super::visual_studio;
use crate::common::files::stays_inside;
use crate::common::language::Language;

/// The directive's name and the rest of its line.
fn directive<'a>(token: &Token<'a>) -> Option<(&'a str, &'a str)> {
    let line = token.text.strip_prefix('#').filter(|_| token.class == Class::Directive)?.trim();
    let (name, rest) = line.split_at(line.find(|c: char| !c.is_alphabetic()).unwrap_or(line.len()));
    Some((name, rest.trim()))
}

/// The name of each function that is defined outside any class or function, and whether the
/// definition stands under an `#if`.
pub fn functions<'a>(tokens: &[Token<'a>]) -> Vec<(Token<'a>, bool)> {
    let mut found = Vec::new();
    let (mut braces, mut brackets, mut conditions) = (0_usize, 0_usize, 0_usize);
    // The name before the first `(` of the declaration being read.
    let mut name = None;
    let mut in_namespace_head = false;
    for (index, token) in tokens.iter().enumerate() {
        match (directive(token), token.text) {
            (Some(("if" | "ifdef" | "ifndef", _)), _) => conditions += 1,
            (Some(("endif", _)), _) => conditions = conditions.saturating_sub(1),
            (_, "namespace") => in_namespace_head = true,
            (_, "(") => {
                let before = tokens.get(index.wrapping_sub(1)).filter(|t| t.class == Class::Word);
                let is_method = text_at(tokens, index.wrapping_sub(2)) == ":";
                if let Some(before) = before.filter(|_| braces + brackets == 0)
                    && (name.is_none() || before.text == "main" && !is_method)
                    && !(is_method && before.text == "main")
                {
                    name = Some((*before, conditions > 0));
                }
                brackets += 1;
            }
            (_, ")") => brackets = brackets.saturating_sub(1),
            (_, ";") => (name, in_namespace_head) = (None, false),
            (_, "{") => {
                // What stands in a namespace or in `extern "C"` is still outside.
                let is_transparent = std::mem::take(&mut in_namespace_head)
                    || text_at(tokens, index.wrapping_sub(2)) == "extern";
                found.extend(name.take());
                braces += usize::from(!is_transparent);
            }
            (_, "}") => braces = braces.saturating_sub(1),
            _ => {}
        }
    }
    found
}

pub fn outline(path: &str, text: &str) -> Outline {
    let tokens = scan::tokens(text, Language::Cpp);
    let included = tokens.iter().filter_map(directive).filter_map(|line| match line {
        ("include", rest) => rest.strip_prefix('"')?.split('"').next(),
        _ => None,
    });
    let requires: Vec<String> = included.map(Into::into).collect();
    let mains = functions(&tokens).into_iter().filter(|(name, _)| name.text == "main");
    let main = mains.map(|(_, unsure)| if unsure { Main::Perhaps } else { Main::Present }).max();
    // Unbalanced braces hide a definition from `functions`; the compiler will have its say.
    let is_mentioned =
        tokens.windows(2).any(|pair| (pair[0].text, pair[1].text) == ("int", "main"));
    Outline {
        main: main.unwrap_or(if is_mentioned { Main::Perhaps } else { Main::Absent }),
        provides: [loose_name(path)].into(),
        uses: requires.iter().map(|path| loose_name(path)).collect(),
        requires,
    }
}

/// A file's name as Windows would compare it.
fn loose_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase()
}

/// The files to compile: `entry`, and each other source that is neither a program of its own
/// nor included by one that is compiled.
pub fn arrange(tray: &mut Tray, entry: &Source) -> Vec<String> {
    let others =
        tray.sources.iter().filter(|s| s.goes_with(entry.language) && s.path != entry.path);
    let (headers, sources): (Vec<Source>, Vec<Source>) =
        others.cloned().partition(Source::is_header);
    let (mut programs, mut parts): (Vec<Source>, Vec<Source>) =
        sources.into_iter().partition(|source| source.outline.main == Main::Present);
    if entry.given {
        programs.retain(|program| !program.given);
        parts.extend(take_solutions(tray, &mut programs, &parts));
        for source in parts.iter().chain(&headers).filter(|source| !source.given) {
            put_main_aside(tray, source);
        }
        for program in &programs {
            let file = show(tray.own_path(&program.path));
            tray.notes.push(format!("{file} was left out: it has a `main` of its own"));
        }
    }
    let users: Vec<&Source> = [entry].into_iter().chain(&parts).chain(&headers).collect();
    let mut seen = BTreeSet::from([tray.files[&entry.path].clone()]);
    let mut units = vec![entry.path.clone()];
    for part in &parts {
        if !users.iter().any(|user| user.uses(part)) && seen.insert(tray.files[&part.path].clone())
        {
            units.push(part.path.clone());
        }
    }
    for user in users {
        supply_includes(tray, user);
    }
    visual_studio::wrap_void_main(tray, entry, functions);
    units
}

/// Takes from `programs` those that define a function which the driver needs and `parts` lack:
/// the student tested the functions in the file that holds them.
fn take_solutions(tray: &Tray, programs: &mut Vec<Source>, parts: &[Source]) -> Vec<Source> {
    let names = |source: &Source| -> Vec<String> {
        let text = tray.text(&source.path);
        functions(&scan::tokens(&text, Language::Cpp)).iter().map(|f| f.0.text.to_owned()).collect()
    };
    let given = || tray.sources.iter().filter(|source| source.given);
    let mut wanted = BTreeSet::new();
    for source in given() {
        let text = tray.text(&source.path);
        wanted.extend(scan::tokens(&text, Language::Cpp).iter().map(|token| token.text.to_owned()));
    }
    for name in given().chain(parts).flat_map(names) {
        wanted.remove(&name);
    }
    programs.sort_by_key(|program| is_test(&program.path));
    let is_solution = |program: &mut Source| {
        names(program).iter().filter(|&name| wanted.remove(name)).count() > 0
    };
    let solutions: Vec<Source> = programs.extract_if(.., is_solution).collect();
    if solutions.is_empty() && parts.iter().all(|part| part.given) && !programs.is_empty() {
        // The compiler is the one to say what this file lacks.
        return vec![programs.remove(0)];
    }
    solutions
}

/// Renames the `main` of a student's file, which would clash with the driver's.
fn put_main_aside(tray: &mut Tray, source: &Source) {
    let text = tray.text(&source.path);
    let defined = functions(&scan::tokens(&text, Language::Cpp));
    let mains = defined.iter().filter(|(name, _)| name.text == "main");
    if let Some((main, _)) = mains.min_by_key(|(_, is_conditional)| *is_conditional) {
        tray.put(&source.path, splice(&text, main.span(), "unused_main"));
        let file = show(tray.own_path(&source.path));
        tray.notes.push(format!("the `main` in {file} is not run: the assignment has its own"));
    }
}

/// Stands in for the files that `user` includes under names that only its author's machine knows.
pub fn supply_includes(tray: &mut Tray, user: &Source) {
    answer_loose_includes(tray, user);
    visual_studio::supply_generated_headers(tray, user);
}

/// Makes `#include "Match.h"` and `#include "lib\match.h"` find `match.h`, as on Windows, and
/// `#include "lib/match.h"` too after an upload has lost the folders.
fn answer_loose_includes(tray: &mut Tray, user: &Source) {
    // Each takes a pass over all the files, and no real source comes near this many.
    for spelled in user.outline.requires.iter().filter(|path| stays_inside(path)).take(50) {
        let expected = join(folder(&user.path), spelled);
        let suffix = format!("/{spelled}");
        if tray.sources.iter().any(|s| s.path == *spelled || s.path.ends_with(&suffix)) {
            continue;
        }
        let name = loose_name(spelled);
        let found =
            tray.sources.iter().find(|source| source.provides(&name)).map(|s| s.path.clone());
        if let Some(found) = found.filter(|found| *found != user.path) {
            forward(tray, &expected, &found);
        }
    }
}

/// Puts at `from` a header that only includes `to`. A copy would defeat `#pragma once`.
pub fn forward(tray: &mut Tray, from: &str, to: &str) {
    if tray.is_free(from) {
        let up = "../".repeat(from.matches('/').count());
        tray.files.insert(from.to_owned(), format!("#include \"{up}{to}\"\n").into_bytes().into());
    }
}
