//! Starter code for a whole matcher: it reads the course's input and prints its answer, and leaves
//! the searching to the student.

use serde_json::{Value, json};

use crate::common::files::Files;
use crate::common::language::Language;
use crate::driver;
use crate::matching::{AnswerForm, IoFormat, Method, Placeholder, Sentence, Template};

/// `None` if no simple cutting of the input into lines and fields finds the text and the pattern.
pub fn starter(language: Language, formats: &[&IoFormat]) -> Option<Files> {
    let cells: Vec<_> = formats.iter().map(|format| cells(language, format)).collect();
    // The place in the input whose word tells the methods apart.
    let word_at = |cells: &[InputPart], code: &str| {
        let cell = cells.iter().find(|cell| cell.code == code && !cell.holds.contains(is_slot));
        cell.map(|cell| cell.holds.clone())
    };
    let tells_apart = |cell: &&InputPart| {
        let words: std::collections::BTreeSet<_> =
            cells.iter().filter_map(|it| word_at(it, &cell.code)).collect();
        words.len() == formats.len()
    };
    let mode =
        cells[0].iter().find(tells_apart).filter(|_| formats.len() > 1).map(|cell| &cell.code);
    let mut methods = Vec::new();
    for (format, cells) in formats.iter().zip(&cells) {
        let find = |slot| {
            cells.iter().find(|cell| cell.holds == mark(slot).to_string()).map(|it| it.code.clone())
        };
        let bytes =
            |slot, path| find(slot).or_else(|| Some(call(language, "read_file", &[&find(path)?])));
        let numbers = [Placeholder::D, Placeholder::Q]
            .map(|slot| Some(json!({ "name": slot.name(), "code": find(slot)? })));
        let witness = format.method.witness_word().filter(|_| format.protocol.witness);
        let counted = format.wording.spurious.as_ref().filter(|_| format.method == Method::Numeric);
        methods.push(json!({
            "name": format.method.name(),
            "task": task(format),
            "word": mode.and_then(|mode| word_at(cells, mode)),
            "text": bytes(Placeholder::Text, Placeholder::TextFile)?,
            "pattern": bytes(Placeholder::Pattern, Placeholder::PatternFile)?,
            "numbers": Vec::from_iter(numbers.into_iter().flatten().filter(|_| format.method == Method::Numeric)),
            "witness": witness.map(|word| counted.map_or(json!([format!("{word} "), ""]), sides)),
            "words": words(format),
        }));
    }
    if mode.is_none() && formats[0].wording.heading.is_none() {
        // Every method is asked in the same way, so one answers for all.
        methods.drain(..methods.len() - 1);
    }
    let all_code = json!([mode, methods]).to_string();
    let uses: Vec<_> = ["line", "rest", "field", "read_file"]
        .into_iter()
        .filter(|it| all_code.contains(&format!("{it}(")))
        .collect();
    let protocol = formats[0].protocol;
    let view = json!({
        "methods": methods, "mode": mode, "uses": uses, "answer": protocol.answer,
        "plus": if protocol.first_index == 1 { " + 1" } else { "" },
        "reads_stdin": formats.iter().any(|format| !format.layout.stdin.0.is_empty()),
        "arguments": formats.iter().map(|format| format.layout.args.len()).min(),
        "output_file": formats[0].output_file,
    });
    let (name, template) = match language {
        Language::Rust => ("matcher.rs", include_str!("matcher.rs.jinja")),
        Language::Cpp => ("matcher.cpp", include_str!("matcher.cpp.jinja")),
        Language::C => ("matcher.c", include_str!("matcher.c.jinja")),
        Language::Java => ("Main.java", include_str!("matcher.java.jinja")),
        Language::Python => ("matcher.py", include_str!("matcher.py.jinja")),
    };
    Some([(name.to_owned(), driver::fill(language, template, &view).into_bytes().into())].into())
}

/// A part of the input, and the code that gets it.
struct InputPart {
    code: String,
    /// With a [`mark`] for each placeholder.
    holds: String,
}

/// A private-use character, which no template has a use for.
fn mark(slot: Placeholder) -> char {
    char::from_u32(0xe000 + slot as u32).unwrap_or_default()
}

fn is_slot(c: char) -> bool {
    ('\u{e000}'..'\u{e020}').contains(&c)
}

fn call(language: Language, function: &str, arguments: &[&str]) -> String {
    format!(
        "{}{function}({})",
        if language == Language::Rust { "&" } else { "" },
        arguments.join(", ")
    )
}

fn cells(language: Language, format: &IoFormat) -> Vec<InputPart> {
    let marked = |template: &Template| {
        let value = |slot| {
            if slot == Placeholder::Method {
                format.method.name().to_owned()
            } else {
                mark(slot).to_string()
            }
        };
        String::from_utf8_lossy(&template.fill(value)).into_owned()
    };
    let borrow = if language == Language::Rust { "&" } else { "" };
    let args = format.layout.args.iter().enumerate();
    let mut lines: Vec<_> = args
        .map(|(at, arg)| InputPart { code: format!("{borrow}args[{at}]"), holds: marked(arg) })
        .collect();
    let files = format.layout.files.iter();
    let files = files
        .map(|(name, it)| (call(language, "read_file", &[&driver::quoted(language, name)]), it));
    for (stream, template) in
        [(format!("{borrow}data"), &format.layout.stdin)].into_iter().chain(files)
    {
        for (at, line) in marked(template).split_inclusive('\n').enumerate() {
            let code = match (line.ends_with('\n'), at) {
                (false, 0) => stream.clone(),
                (is_line, _) => call(
                    language,
                    if is_line { "line" } else { "rest" },
                    &[&stream, &at.to_string()],
                ),
            };
            lines.push(InputPart { code, holds: line.trim_end_matches(['\r', '\n']).to_owned() });
        }
    }
    let fields = |line: InputPart| {
        let chars: Vec<char> = line.holds.chars().collect();
        let beside_a_slot = chars.windows(2).find(|pair| is_slot(pair[0]) != is_slot(pair[1]));
        let separator = beside_a_slot.and_then(|pair| pair.iter().copied().find(char::is_ascii));
        let Some(separator) = separator else { return vec![line] };
        let quoted = driver::quoted(language, &separator.to_string());
        let field = |(at, holds): (usize, &str)| InputPart {
            code: call(language, "field", &[&line.code, &quoted, &at.to_string()]),
            holds: holds.to_owned(),
        };
        line.holds.split(separator).enumerate().map(field).collect()
    };
    lines.into_iter().flat_map(fields).collect()
}

fn task(format: &IoFormat) -> String {
    let how = match format.method {
        Method::Brute => "by trying each one",
        Method::Builtin => "by the standard library",
        Method::Numeric => "with a rolling hash",
        Method::Kmp => "with Knuth-Morris-Pratt",
        Method::Horspool => "with Horspool's algorithm",
    };
    let more = match format.method {
        Method::Builtin => " This one is written for you.",
        Method::Numeric if format.protocol.witness => {
            " Add the number of spurious hits to `witness`."
        }
        Method::Kmp if format.protocol.witness => " Add each prefix's longest border to `witness`.",
        Method::Horspool if format.protocol.witness => {
            " Add the number of alignments to `witness`."
        }
        _ => "",
    };
    format!("Every shift of the pattern, from 0 and in rising order, found {how}.{more}")
}

/// What stands before and after the number.
fn sides(sentence: &Sentence) -> Value {
    json!(sentence.with("\0").split('\0').collect::<Vec<_>>())
}

/// What is printed: `opening`, each number and `between` them, then `closing`; or else `none`.
fn words(format: &IoFormat) -> Value {
    let (wording, said) =
        (&format.wording, |sentence: &Option<Sentence>| sentence.as_ref().map(|it| it.with("")));
    let heading = said(&wording.heading).map(|heading| heading + "\n").unwrap_or_default();
    let each = wording.matched.as_ref().map_or("\0".to_owned(), |sentence| sentence.with("\0"));
    let (before, after) = each.split_once('\0').unwrap_or_default();
    let between = match &wording.matched {
        Some(list) if list.is_list() => (if before.contains('[') { ", " } else { " " }).to_owned(),
        _ => format!("{after}\n{before}"),
    };
    let none =
        said(&wording.no).or(said(&wording.none)).unwrap_or_else(|| match format.protocol.answer {
            AnswerForm::All => String::new(),
            AnswerForm::First | AnswerForm::Last => "-1".to_owned(),
            AnswerForm::Count => format!("{before}0{after}"),
            AnswerForm::Found => "no".to_owned(),
        });
    let yes = said(&wording.yes).unwrap_or("yes".to_owned());
    let opening = if format.protocol.answer == AnswerForm::Found { &yes } else { before };
    json!([
        format!("{heading}{opening}"),
        between,
        format!("{after}\n"),
        format!("{heading}{none}\n")
    ])
}
