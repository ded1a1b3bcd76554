//! The statement's account of a course's own input and output.

use super::{block, code, codes};
use crate::matching::{AnswerForm, IoFormat, Method, OtherOutput, Placeholder, Template};

pub fn describe(formats: &[&IoFormat]) -> Vec<String> {
    let mut paragraphs = Vec::new();
    for section in [input, output] {
        let mut accounts: Vec<(Vec<&str>, Vec<String>)> = Vec::new();
        for format in formats {
            let (name, account) = (format.method.name(), section(format));
            match accounts.iter_mut().find(|(_, other)| *other == account) {
                Some((methods, _)) => methods.push(name),
                None => accounts.push((vec![name], account)),
            }
        }
        let differ = accounts.len() > 1;
        for (methods, account) in accounts {
            paragraphs.extend(differ.then(|| format!("For {}:", codes(methods))));
            paragraphs.extend(account);
        }
    }
    let meanings = [
        (Placeholder::TextFile, "the name of a file that holds the text and nothing more"),
        (Placeholder::PatternFile, "the name of a file that holds the pattern and nothing more"),
        (Placeholder::N, "the text's length"),
        (Placeholder::M, "the pattern's length"),
        (Placeholder::D, "the hash's base"),
        (Placeholder::Q, "the hash's modulus"),
    ];
    let used = meanings.iter().filter(|(slot, _)| formats.iter().any(|it| it.layout.has(*slot)));
    let mut legend: Vec<_> = used
        .map(|(slot, meaning)| format!("{} is {meaning}.", slot.name().to_uppercase()))
        .collect();
    if formats.iter().any(|format| format.layout.has(Placeholder::Method)) {
        let names = codes(formats.iter().map(|format| format.method.name()));
        legend.push(format!("METHOD is one of {names}."));
    }
    paragraphs.extend((!legend.is_empty()).then(|| legend.join(" ")));
    paragraphs
}

fn shown(template: &Template) -> String {
    String::from_utf8_lossy(&template.fill(|slot| slot.name().to_uppercase())).into_owned()
}

fn input(format: &IoFormat) -> Vec<String> {
    let (layout, mut paragraphs) = (&format.layout, Vec::new());
    if !layout.args.is_empty() {
        let args: Vec<_> = layout.args.iter().map(shown).collect();
        paragraphs.extend(["The program's arguments are".into(), block(&args.join(" "))]);
    }
    let files = layout.files.iter().map(|(name, it)| (format!("The file {}", code(name)), it));
    let stdin = [("Standard input".to_owned(), &layout.stdin)];
    for (place, template) in stdin.into_iter().chain(files).filter(|(_, it)| !it.0.is_empty()) {
        let text = shown(template);
        let ends = if text.contains("\r\n") { ", with CR and LF at each line's end," } else { "" };
        paragraphs.extend([format!("{place}{ends} holds"), block(&text)]);
    }
    paragraphs
}

pub fn output(format: &IoFormat) -> Vec<String> {
    let (protocol, wording) = (format.protocol, &format.wording);
    let counted =
        format!("A shift is where a match starts, counting from {}.", protocol.first_index);
    let what = match protocol.answer {
        AnswerForm::All => format!("every shift in rising order, overlaps included. {counted}"),
        AnswerForm::First => format!("the first shift. {counted}"),
        AnswerForm::Last => format!("the last shift. {counted}"),
        AnswerForm::Count => "the number of matches, overlaps included.".into(),
        AnswerForm::Found => "whether the pattern occurs.".into(),
    };
    let place = format.output_file.as_ref().map(|name| format!(" to the file {}", code(name)));
    let mut text = format!(
        "The answer is {what} Print{} {}.",
        place.unwrap_or_default(),
        format.answer_in_words()
    );
    let is_one = matches!(protocol.answer, AnswerForm::First | AnswerForm::Last);
    match wording.none.as_ref().map(|none| none.with("")) {
        Some(none) if none.is_empty() => text += " With no match, print nothing.",
        None if is_one => text += " With no match, print -1.",
        _ => {}
    }
    text.extend(
        wording.heading.iter().map(|it| format!(" Print {} before it.", code(it.with("")))),
    );
    let spurious = wording.spurious.as_ref().filter(|_| format.method == Method::Numeric);
    if let Some(witness) = witness_of(format.method).filter(|_| protocol.witness) {
        let line = spurious.map_or("`spurious N`".to_owned(), |sentence| code(sentence.with("N")));
        let witness =
            witness.split_once(": ").map_or("", |(_, it)| it).replace("`spurious N`", &line);
        text += &format!(" Then print {witness}");
    }
    text += match wording.other_output {
        OtherOutput::Ignore => " Prompts and other lines do no harm. Exit with 0.",
        OtherOutput::Reject => " Anything else must go to standard error. Exit with 0.",
    };
    vec![text]
}

pub fn witness_of(method: Method) -> Option<String> {
    let line = match method {
        Method::Brute | Method::Builtin => return None,
        Method::Numeric => {
            "`spurious N`, the windows whose hash equals the pattern's although their bytes differ. \
             The hash of bytes c1..cm is (c1·d^(m-1) + ... + cm) mod q."
        }
        Method::Kmp => {
            "`lps` and, for each prefix of the pattern, the length of its longest proper border."
        }
        Method::Horspool => "`windows N`, the alignments tried.",
    };
    Some(format!("`{}`: {line}", method.name()))
}
