//! The code that a student starts from.

use crate::assignment::{Assignment, Build, CallTable, Calls, DEFAULT_PACK, built_in_files};
use crate::common::diagnostic::Diagnostic;
use crate::common::files::Files;
use crate::common::language::Language;
use crate::driver;
use crate::matching::{AnswerForm, IoFormat, Method, Protocol};
use crate::program::{self, NothingToGrade};

const USUAL: Protocol = Protocol { answer: AnswerForm::All, first_index: 0, witness: true };

/// The built-in assignments whose starters are whole matchers that answer in the usual form, with
/// the methods that they have.
const MATCHERS: [(&str, &[Method]); 2] = [
    (DEFAULT_PACK, &[Method::Brute, Method::Builtin, Method::Numeric]),
    ("algorithms", &[Method::Brute, Method::Numeric, Method::Kmp, Method::Horspool]),
];

/// The starter, and beside it the instructor's build files that it needs to compile.
pub fn files(
    assignment: &Assignment,
    language: Language,
    notes: &mut Vec<String>,
) -> Result<Files, Diagnostic> {
    let (key, title) = (language.names().key, language.names().title);
    if let Some(allowed) = assignment.build.languages.as_ref().filter(|it| !it.contains(&language))
    {
        let keys: Vec<_> = allowed.iter().map(|language| language.names().key).collect();
        let help = format!("use --language {}", keys.join(" or "));
        return Err(Diagnostic::new(format!("the assignment does not take {title}")).help(help));
    }
    let build = &assignment.build.files;
    let calls = assignment.build.calls.as_ref();
    if let Some((calls, table)) = calls.and_then(|it| Some((it, it.tables.get(&language)?))) {
        let own = assignment.starters.get(&language);
        let mut files = from_calls(language, calls, table, own, notes);
        files.extend(needed(build, language));
        return Ok(files);
    }
    let drivers: Vec<Language> = build.keys().filter_map(|path| Language::of_path(path)).collect();
    let methods = super::case_files::methods(&assignment.cases);
    let own = assignment.starters.get(&language);
    if own.is_none() && !drivers.is_empty() && !drivers.contains(&language) {
        let keys: Vec<_> =
            Language::all().filter(|l| drivers.contains(l)).map(|l| l.names().key).collect();
        let help =
            format!("use --language {}, or add starter/{key}/ and a driver", keys.join(" or "));
        return Err(
            Diagnostic::new(format!("the assignment has no build files in {title}")).help(help)
        );
    }

    let formats: Vec<_> = methods.iter().map(|method| &*assignment.formats[method]).collect();
    let is_usual = |format: &&IoFormat| format.is_standard() && format.protocol == USUAL;
    // A copy that `init` wrote and nobody edited follows the assignment, as a generated one does.
    let is_stale = |own: &&Files| {
        let is_copy = |(pack, has): &(&str, &[Method])| {
            built_in(pack, language) == **own
                && !(formats.iter().all(is_usual) && methods.iter().all(|it| has.contains(it)))
        };
        MATCHERS.iter().any(is_copy)
    };
    let generated = || {
        let is_matcher = !formats.is_empty() && drivers.is_empty();
        is_matcher.then(|| super::matcher::starter(language, &formats)).flatten()
    };
    let mut files =
        own.filter(|own| !is_stale(own)).cloned().or_else(generated).unwrap_or_else(|| {
            notes.push(format!(
                "The kit has no starter code. To add some, put it in starter/{key}/."
            ));
            Files::new()
        });
    files.extend(needed(build, language));
    Ok(files)
}

/// The instructor's own starter if it has every function that is called, and else one made to fit.
fn from_calls(
    language: Language,
    calls: &Calls,
    table: &CallTable,
    own: Option<&Files>,
    notes: &mut Vec<String>,
) -> Files {
    let Some(own) = own else { return driver::starter(language, calls, table) };
    let build = Build { calls: Some(calls.clone()), ..Build::default() };
    let misfit = match program::find(own, &build) {
        Ok(found) => found.driven.and_then(|driven| driven.uncallable.into_values().next()),
        Err(NothingToGrade(why)) => Some(why),
    };
    let Some(why) = misfit else {
        return own.clone().into_iter().chain(table.header.clone()).collect();
    };
    let key = language.names().key;
    notes.push(format!("The starter was made from [call.{key}], since in starter/{key}/ {why}."));
    driver::starter(language, calls, table)
}

fn needed(build: &Files, language: Language) -> Files {
    let is_needed = |path: &str| match Language::of_path(path) {
        Some(other) => other == language,
        None if path.ends_with(".h") || path.ends_with(".hpp") => {
            matches!(language, Language::C | Language::Cpp)
        }
        None => true,
    };
    build.clone().into_iter().filter(|(path, _)| is_needed(path)).collect()
}

fn built_in(pack: &str, language: Language) -> Files {
    let folder = format!("starter/{}/", language.names().key);
    let files = built_in_files(pack).unwrap_or_default().into_iter();
    files
        .filter_map(|(path, bytes)| Some((path.strip_prefix(&folder)?.to_owned(), bytes)))
        .collect()
}
