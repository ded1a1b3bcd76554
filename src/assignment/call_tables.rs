//! Reads and checks `[call]` and `languages`.

use std::collections::BTreeMap;

use super::calls::{Call, CallTable, Calls};
use super::folder::AssignmentFolder;
use super::syntax::{AssignmentFile, At, CallKeys, HashParameter, IoTable, Key, Problems, Spot};
use crate::common::files::{Bytes, file_name};
use crate::common::language::Language;
use crate::common::text::count;
use crate::matching::{Method, Protocol};
use crate::source::{Function, Tree};

impl CallKeys {
    fn of_method(&self, method: Method) -> &Key<String> {
        match method {
            Method::Brute => &self.brute,
            Method::Builtin => &self.builtin,
            Method::Numeric => &self.numeric,
            Method::Kmp => &self.kmp,
            Method::Horspool => &self.horspool,
        }
    }
}

/// `None` takes any submission.
pub fn languages(file: &AssignmentFile, problems: &mut Problems) -> Option<Vec<Language>> {
    let mut languages: Vec<Language> = match file.languages.at() {
        Some((given, spot)) if given.is_empty() => {
            let help = "list at least one, or take the line out";
            return problems.add(spot, "`languages` is empty", help);
        }
        Some((given, _)) => given.clone(),
        None => file.call.get()?.0.iter().map(|(language, _)| language.value).collect(),
    };
    languages.sort();
    languages.dedup();
    Some(languages)
}

/// `methods` is `None` if that list has a mistake.
pub fn calls(
    file: &AssignmentFile,
    protocol: Protocol,
    methods: Option<&[Method]>,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> Option<Calls> {
    let (given, spot) = file.call.at()?;
    if given.0.is_empty() {
        let help = "name a language, as in [call.python], and give a call for each method";
        return problems.add(spot, "[call] is empty", help);
    }
    let mut tables = BTreeMap::new();
    for (At { value: language, spot }, keys) in &given.0 {
        let header = header(*language, keys, folder, problems);
        let calls = of_methods(*language, keys, spot, methods, problems);
        if let Some((name, bytes)) = &header
            && let Ok(tree) = Tree::parse(*language, bytes)
        {
            for (method, call) in &calls {
                if let Some((spot, help)) = keys.of_method(*method).spot().zip(misfit(&tree, call))
                {
                    problems.report(spot, format!("the call does not fit {name}"), help);
                }
            }
        }
        tables.insert(*language, CallTable { header, calls });
    }
    let io = file.io.get().into_iter().flat_map(|io| {
        Method::all().filter_map(|method| io.of_method(method).get().map(|own| &**own)).chain([io])
    });
    let io: Vec<&IoTable> = io.collect();
    for io in &io {
        for key in ["args", "stdin", "files", "output_file"] {
            if let Some(spot) = io.spot_of(key) {
                let help =
                    "take out this line, or [call]: a function is given what its call passes";
                problems.report(spot, format!("`{key}` cannot go with [call]"), help);
            }
        }
    }
    let has_words = |io: &IoTable| io.r#match.given() || io.yes.given();
    let ranges = file.ranges.get();
    let most = |key: Option<&Key<HashParameter>>| Some(*key?.get()?.range().end());
    let (d, q) = (most(ranges.map(|it| &it.d)), most(ranges.map(|it| &it.q)));
    Some(Calls {
        tables,
        answer: protocol.answer,
        first_index: protocol.first_index,
        prints: protocol.witness || io.into_iter().any(has_words),
        hash_is_narrow: d.zip(q).is_some_and(|(d, q)| (d + 256).saturating_mul(q) < 1 << 31),
    })
}

fn header(
    language: Language,
    keys: &CallKeys,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> Option<(String, Bytes)> {
    let (written, spot) = keys.header.at()?;
    if !matches!(language, Language::C | Language::Cpp) {
        let message = format!("{} has no headers", language.names().title);
        return problems.add(spot, message, "list a file that every build needs in [build] files");
    }
    let extension = written.rsplit_once('.').map_or("", |(_, extension)| extension);
    if !matches!(&*extension.to_lowercase(), "h" | "hpp" | "hh" | "hxx") || written.contains('"') {
        let help = "name the .h or .hpp file that declares the functions";
        return problems.add(spot, "this is not the name of a header", help);
    }
    let (path, bytes) = folder.named_file(written, spot, problems)?;
    Some((file_name(&path).to_owned(), bytes))
}

/// The fix, if the header declares the function, but never with as many parameters as it is given.
fn misfit(header: &Tree, call: &Call) -> Option<String> {
    let given = call.function.arguments.len();
    let mut declared = header.functions();
    declared.retain(|function| function.name == call.function.name);
    let fits = |Function { parameters, .. }: &Function| {
        parameters.iter().any(|parameter| parameter.is_rest)
            || parameters
                .get(given..)
                .is_some_and(|rest| rest.iter().all(|it| it.default.is_some()))
    };
    let first = declared.first().filter(|_| !declared.iter().any(fits))?;
    Some(format!(
        "pass what `{}` takes there: {}",
        first.name,
        count(first.parameters.len(), "argument")
    ))
}

fn of_methods(
    language: Language,
    keys: &CallKeys,
    table: &Spot,
    methods: Option<&[Method]>,
    problems: &mut Problems,
) -> BTreeMap<Method, Call> {
    let mut calls = BTreeMap::new();
    for method in Method::all() {
        let (key, name) = (keys.of_method(method), method.name());
        match (key.at(), methods.map(|methods| methods.contains(&method))) {
            (Some((_, spot)), Some(false)) => {
                let message = format!("`{name}` is not one of the assignment's methods");
                problems.report(spot, message, "add it to `methods`, or take this line out");
            }
            (Some((written, spot)), _) => match Call::parse(language, method, written) {
                Ok(call) => drop(calls.insert(method, call)),
                Err(bad) => problems.report(spot, bad.message, bad.help),
            },
            (None, Some(true)) if !key.given() => {
                let message = format!("[call.{}] has no call for `{name}`", language.names().key);
                let help = format!(
                    "add one, such as {name} = \"search({{text}}, {{pattern}})\", or list the others in `methods`"
                );
                problems.report(table, message, help);
            }
            (None, _) => {}
        }
    }
    calls
}
