//! Uses of what the student did not write. A name of their own is never one.

use super::names::NamedValues;
use super::piece::{Calling, Piece};
use crate::assignment::Forbidden;
use crate::common::language::Language;
use crate::common::text::is_among;

/// Whether `piece` is a use of `forbidden`.
pub fn uses<'t>(names: &NamedValues<'t>, piece: Piece<'t>, forbidden: &Forbidden) -> bool {
    match forbidden {
        Forbidden::LibrarySearch => searches(names, piece),
        Forbidden::Regex => is_regex(names, piece),
        Forbidden::Name(written) if written == "in" => {
            piece.operation().is_some() && searches(names, piece)
        }
        Forbidden::Name(written) => is_named(names, piece, &Forbidden::path(written)),
    }
}

/// The call that `piece` is, with its path as the library knows it, unless it is the student's own.
fn library_call<'t>(
    names: &NamedValues<'t>,
    piece: Piece<'t>,
) -> Option<(Calling<'t>, Vec<&'t str>)> {
    let call = piece.call()?;
    let path = full_path(names, call.name, call.receiver, piece)?;
    Some((call, path))
}

/// `r.search` is `re.search` after `import re as r`. An object is no part of a path.
fn full_path<'t>(
    names: &NamedValues<'t>,
    name: &'t str,
    qualifier: Option<Piece<'t>>,
    place: Piece<'t>,
) -> Option<Vec<&'t str>> {
    let own = names.functions_named(name, qualifier);
    let is_object = qualifier.is_some_and(|it| {
        !names.settings(it).is_empty() || it.as_name().is_none() || names.is_own(it)
    });
    let is_own = match qualifier {
        // In Python and Rust, only `self.f()` calls a method.
        None => own.iter().any(|it| {
            !it.function.in_class || !matches!(place.language(), Language::Python | Language::Rust)
        }),
        Some(qualifier) if is_object => {
            !own.is_empty() && (names.is_own(qualifier) || !names.may_be_input(qualifier))
        }
        Some(qualifier) => !own.is_empty() && qualifier.text() != "std",
    };
    let alias = names.others.get(name).into_iter().flatten().next().filter(|_| qualifier.is_none());
    if let Some(alias) = alias {
        // `#define look strstr`, or `look = str.find`.
        let value = alias.field("value").filter(|_| alias.is("preproc_def"));
        let path = alias.as_name().map(|_| alias.names().collect());
        return value.map(|it| vec![it.text().trim()]).or(path);
    }
    let mut path: Vec<&str> =
        qualifier.filter(|_| !is_object).into_iter().flat_map(Piece::names).collect();
    path.push(name);
    if let Some(whole) = names.imported.get(path[0]).filter(|_| !is_object) {
        path.splice(..1, whole.iter().copied());
    }
    (!is_own).then_some(path)
}

/// Whether it has the library look for one input in another.
pub fn searches<'t>(names: &NamedValues<'t>, piece: Piece<'t>) -> bool {
    let is_input = |piece: &Piece<'t>| names.may_be_input(*piece);
    if let Some((needle, "in" | "not in", haystack)) = piece.operation() {
        return is_input(&needle) && is_input(&haystack);
    }
    let Some((call, path)) = library_call(names, piece) else { return false };
    let (members, functions) = match piece.language() {
        Language::Rust => (
            "find rfind contains match_indices rmatch_indices matches split rsplit split_once replace",
            "find find_iter",
        ),
        Language::Java => ("indexOf lastIndexOf contains replace", ""),
        Language::Python => (
            "find rfind index rindex count split rsplit partition rpartition replace __contains__",
            "find rfind index count contains __contains__",
        ),
        Language::Cpp | Language::C => {
            ("find rfind contains", "strstr memmem strcasestr strnstr search find_end")
        }
    };
    let name = path.last().copied().unwrap_or_default();
    match (call.receiver, &call.arguments[..]) {
        (Some(haystack), [needle, ..]) if path.len() == 1 => {
            is_among(members, name) && is_input(needle) && is_input(&haystack)
        }
        (_, [haystack, needle]) => {
            is_among(functions, name) && is_input(needle) && is_input(haystack)
        }
        (_, [_, second, third, ..]) => {
            let needle = if is_among("memmem search find_end", name) { third } else { second };
            is_among(functions, name) && is_input(needle)
        }
        _ => false,
    }
}

/// Whether it makes a regex of an input. One that is written out only reads the input.
pub fn is_regex<'t>(names: &NamedValues<'t>, piece: Piece<'t>) -> bool {
    let is_input = |piece: Option<&Piece<'t>>| piece.is_some_and(|&it| names.may_be_input(it));
    if piece.is("declaration") && piece.field("type").is_some_and(|it| it.text().ends_with("regex"))
    {
        let lists = piece.all().filter(|it| it.is("argument_list initializer_list parameter_list"));
        let first = lists.take(1).flat_map(Piece::parts).next();
        // `regex r(pattern)` parses as a prototype.
        return first.is_some_and(|it| it.is("parameter_declaration")) || is_input(first.as_ref());
    }
    let Some((call, path)) = library_call(names, piece) else { return false };
    match path[..] {
        ["re" | "regex", name] if name != "escape" => is_input(call.arguments.first()),
        [.., "Pattern", "compile" | "matches"] | [.., "Regex", "new"] | [.., "regex"] => {
            is_input(call.arguments.first())
        }
        ["regcomp"] => is_input(call.arguments.get(1)),
        ["matches" | "replaceAll" | "replaceFirst" | "split"] => {
            piece.language() == Language::Java && is_input(call.arguments.first())
        }
        ["finditer" | "findall"] if call.receiver.is_none() => is_input(call.arguments.first()),
        _ => false,
    }
}

fn is_named<'t>(names: &NamedValues<'t>, piece: Piece<'t>, wanted: &[&str]) -> bool {
    if !piece.is_name() {
        return false;
    }
    let word = piece.text();
    let may_stand_for = names.imported.contains_key(word) || names.others.contains_key(word);
    if wanted.last() != Some(&word) && !may_stand_for {
        return false;
    }
    let qualifier = piece.qualifier();
    let whole = qualifier.and_then(|_| piece.parent().filter(|it| it.is_path())).unwrap_or(piece);
    let is_variable = !names.settings(whole).is_empty() && piece.called().is_none()
        || qualifier.is_none() && names.is_local(piece);
    let is_label =
        piece.parent().is_some_and(|it| it.is("keyword_argument") && it.text().starts_with(word));
    let path = full_path(names, word, qualifier, piece).unwrap_or_default();
    if is_variable || is_label || names.classes.contains_key(word) {
        return false;
    }
    match (wanted, &path[..]) {
        // A string's own method, or a name that `using namespace` brought in.
        ([.., owner, name], [used]) if name == used => match qualifier {
            Some(object) => {
                is_among("str string String bytes string_view", owner) && names.may_be_input(object)
            }
            None => *owner == "std",
        },
        _ => path.windows(wanted.len()).any(|part| part == wanted),
    }
}
