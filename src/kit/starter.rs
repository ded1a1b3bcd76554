//! The code that a student starts from.

use crate::assignment::{Assignment, Build, CallTable, Calls, DEFAULT_PACK, built_in_files};
use crate::common::diagnostic::Diagnostic;
use crate::common::files::Files;
use crate::common::language::Language;
use crate::driver;
use crate::intake::program::{self, NothingToGrade};
use crate::matching::{AnswerForm, Method, Protocol};

/// The built-in assignments whose starters are whole matchers, with the methods that they have.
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

    let matchers = MATCHERS.map(|(pack, has)| (built_in(pack, language), has));
    let lacking = |has: &[Method]| -> Vec<_> {
        methods.iter().filter(|method| !has.contains(method)).map(|method| method.name()).collect()
    };
    // A copy that `init` wrote and nobody edited follows the assignment as the built-in one does.
    let edited = own.filter(|own| matchers.iter().all(|(files, _)| files != *own));
    let usable = matchers.iter().filter(|(files, _)| !files.is_empty());
    let nearest = usable.min_by_key(|(_, has)| lacking(has).len());
    let mut files = match (edited, nearest) {
        (Some(own), _) => own.clone(),
        (None, Some((files, has))) if !methods.is_empty() && drivers.is_empty() => {
            let lacking = lacking(has).join(", ");
            if !lacking.is_empty() {
                notes.push(format!(
                    "The starter has no function for {lacking}. Put your own in starter/{key}/."
                ));
            }
            adapted(files, language, assignment.protocol)
        }
        (None, _) => {
            notes.push(format!(
                "The kit has no starter code. To add some, put it in starter/{key}/."
            ));
            Files::new()
        }
    };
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

/// A built-in starter that prints the assignment's form of answer. The functions that students
/// write stay the same: they find every shift, counted from 0.
fn adapted(files: &Files, language: Language, protocol: Protocol) -> Files {
    let adapt = |bytes: &[u8]| {
        let source = String::from_utf8_lossy(bytes).into_owned();
        edits(language, protocol).iter().fold(source, |source, (old, new)| source.replace(old, new))
    };
    files.iter().map(|(path, bytes)| (path.clone(), adapt(bytes).into_bytes().into())).collect()
}

const RUST_PRINT: &str = r#"shifts.iter().map(|shift| format!("{shift}\n")).collect();"#;
const CPP_PRINT: &str = r"for (std::size_t shift : shifts) std::cout << shift << '\n';";
const C_PRINT: &str = "void report(size_t shift) {\n    printf(\"%zu\\n\", shift);\n}";
const JAVA_PRINT: &str =
    "for (int shift : shifts) {\n            output.append(shift).append('\\n');\n        }";

/// What to replace in a starter, and by what.
fn edits(language: Language, protocol: Protocol) -> Vec<(&'static str, String)> {
    let plus = if protocol.first_index == 1 { " + 1" } else { "" };
    let [first, last, count, found] = match language {
        Language::Rust => [
            format!("shifts.first().map_or(-1, |&shift| shift as i64{plus})"),
            format!("shifts.last().map_or(-1, |&shift| shift as i64{plus})"),
            "shifts.len()".into(),
            r#"if shifts.is_empty() { "no" } else { "yes" }"#.into(),
        ],
        Language::Cpp => [
            format!("shifts.empty() ? -1 : static_cast<long long>(shifts.front()){plus}"),
            format!("shifts.empty() ? -1 : static_cast<long long>(shifts.back()){plus}"),
            "shifts.size()".into(),
            r#"shifts.empty() ? "no" : "yes""#.into(),
        ],
        Language::C => [
            format!("if (answer < 0) answer = shift{plus};"),
            format!("answer = shift{plus};"),
            "(void)shift;\n    answer++;".into(),
            "(void)shift;\n    answer = 1;".into(),
        ],
        Language::Java => [
            format!("shifts.isEmpty() ? -1 : shifts.get(0){plus}"),
            format!("shifts.isEmpty() ? -1 : shifts.get(shifts.size() - 1){plus}"),
            "shifts.size()".into(),
            r#"shifts.isEmpty() ? "no" : "yes""#.into(),
        ],
        Language::Python => [
            format!("shifts[0]{plus} if shifts else -1"),
            format!("shifts[-1]{plus} if shifts else -1"),
            "len(shifts)".into(),
            r#""yes" if shifts else "no""#.into(),
        ],
    };
    let (answer, none) = match protocol.answer {
        AnswerForm::All if plus.is_empty() => return Vec::new(),
        AnswerForm::All => return counted_from_one(language),
        AnswerForm::First => (first, -1),
        AnswerForm::Last => (last, -1),
        AnswerForm::Count => (count, 0),
        AnswerForm::Found => (found, 0),
    };
    match language {
        Language::Rust => vec![(RUST_PRINT, format!(r#"format!("{{}}\n", {answer});"#))],
        Language::Cpp => vec![(CPP_PRINT, format!(r"std::cout << ({answer}) << '\n';"))],
        Language::Java => vec![(JAVA_PRINT, format!(r"output.append({answer}).append('\n');"))],
        Language::Python => python_printing(&answer),
        Language::C => vec![
            (
                C_PRINT,
                format!("long answer = {none};\n\nvoid report(size_t shift) {{\n    {answer}\n}}"),
            ),
            ("    size_t n, m;\n", "    size_t n, m;\n    long spurious = -1;\n".into()),
            (r#"printf("spurious %ld\n", numeric("#, "spurious = numeric(".into()),
            ("atoll(argv[5])));", "atoll(argv[5]));".into()),
            (
                "    free(text);",
                r#"    printf("%ld\n", answer);
    if (spurious >= 0) printf("spurious %ld\n", spurious);
    free(text);"#
                    .into(),
            ),
        ],
    }
}

fn counted_from_one(language: Language) -> Vec<(&'static str, String)> {
    let (line, old, new) = match language {
        Language::Rust => (RUST_PRINT, r#""{shift}\n""#, r#""{}\n", shift + 1"#),
        Language::Cpp => (CPP_PRINT, "<< shift", "<< shift + 1"),
        Language::C => (C_PRINT, ", shift", ", shift + 1"),
        Language::Java => (JAVA_PRINT, "(shift)", "(shift + 1)"),
        Language::Python => return python_printing("*(shift + 1 for shift in shifts)"),
    };
    vec![(line, line.replace(old, new))]
}

fn python_printing(answer: &str) -> Vec<(&'static str, String)> {
    let function =
        format!("def show(shifts: list[int]) -> None:\n    print({answer})\n\n\ndef main(");
    vec![("print(*", "show(".into()), ("def main(", function)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_edit_finds_its_place_in_the_built_in_starters() {
        for (pack, language) in
            MATCHERS.iter().flat_map(|(pack, _)| Language::all().map(move |l| (pack, l)))
        {
            let files = built_in(pack, language);
            assert!(*pack != DEFAULT_PACK || files.len() == 1, "{language:?}");
            for (source, answer) in
                files.values().flat_map(|f| [(f, AnswerForm::All), (f, AnswerForm::Last)])
            {
                for (old, _) in edits(language, Protocol { answer, first_index: 1, witness: true })
                {
                    assert!(
                        String::from_utf8_lossy(source).contains(old),
                        "{pack}, {language:?}: {old}"
                    );
                }
            }
        }
    }
}
