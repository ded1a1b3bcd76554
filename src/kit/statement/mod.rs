//! The students' statement: the instructor's text, then the rules as the grader applies them.

mod algorithm;
mod calls;
mod io;
mod markdown;
mod marks;
mod rules;

use self::markdown::{block, bullets, code, codes};
use crate::assignment::Assignment;
use crate::common::files::Files;
use crate::common::language::Language;
use crate::common::text::visible;

/// `whole` is the instructor's assignment, and `kit` the part of it that students get. Of a
/// hidden case, only its method, group, points and whether it is timed have any effect.
pub fn markdown(
    whole: &Assignment,
    kit: &Assignment,
    language: Language,
    starter: &Files,
) -> String {
    let opening = whole.statement.clone().unwrap_or_else(|| format!("# {}", visible(&whole.name)));
    let sections = [
        match calls::describe(whole, language) {
            Some(paragraphs) => ("What you write", paragraphs),
            None => ("How your program is run", rules::protocol(whole, kit)),
        },
        ("Languages", calls::languages(whole)),
        ("Ranges", rules::ranges(whole, kit)),
        ("How output is compared", rules::comparison(kit)),
        ("Limits", rules::limits(whole, kit, language)),
        ("What your code must do", algorithm::section(whole)),
        ("Marks", marks::section(whole)),
        ("Checking your work", checking(kit, starter)),
    ];
    let mut text = format!("{}\n", opening.trim());
    for (title, paragraphs) in sections.iter().filter(|(_, paragraphs)| !paragraphs.is_empty()) {
        text += &format!("\n## {title}\n\n{}\n", paragraphs.join("\n\n"));
    }
    text
}

fn checking(kit: &Assignment, starter: &Files) -> Vec<String> {
    let (given, own): (Vec<_>, Vec<_>) =
        starter.keys().partition(|path| kit.build.files.contains_key(*path));
    let start = if own.is_empty() {
        "Write your program in this folder.".into()
    } else {
        format!("Start from {}.", codes(own))
    };
    let example = kit.cases.first();
    let id = crate::common::shell::quoted(example.map_or("", |case| &case.id));
    let mut commands = vec![
        ("check".to_owned(), "run the public cases"),
        ("check --watch".to_owned(), "and again whenever you save"),
        (format!("check --only {id}"), "run one case"),
        (format!("case {id} debug"), "write its files to debug/"),
    ];
    if let Some(method) = example.and_then(|case| case.method.as_deref()) {
        commands.insert(
            2,
            (format!("check --method {}", crate::common::shell::quoted(method)), "run one method"),
        );
    }
    let width = commands.iter().map(|(command, _)| command.chars().count()).max().unwrap_or(0);
    let lines =
        commands.iter().map(|(command, why)| format!("    matchgrade {command:width$}  # {why}"));
    let mut paragraphs =
        vec![format!("{start} Test it from here:"), lines.collect::<Vec<_>>().join("\n")];
    if !given.is_empty() {
        paragraphs
            .push(format!("The grader uses its own {}, whatever you change there.", codes(given)));
    }
    paragraphs
}
