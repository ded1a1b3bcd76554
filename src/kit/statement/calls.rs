//! The statement's account of the functions that students write, and of the languages taken.

use super::{block, code};
use crate::assignment::Assignment;
use crate::common::language::Language;
use crate::driver;

/// `None` if students write whole programs in this language.
pub fn describe(whole: &Assignment, language: Language) -> Option<Vec<String>> {
    let calls = whole.build.calls.as_ref()?;
    let table = calls.tables.get(&language)?;
    let mut paragraphs = vec![
        "The grader calls your functions. It does not run your own `main` or test code.".to_owned(),
    ];
    let mut prints = false;
    for (method, call) in &table.calls {
        let duty = driver::Duty::of(language, calls, table, call);
        let place = duty.owner.map(|owner| format!(", in {}", code(owner))).unwrap_or_default();
        paragraphs.push(format!("For `{}`{place}:", method.name()));
        paragraphs.push(block(&duty.signatures.join("\n")));
        match duty.prints {
            true => paragraphs.extend(super::io::output(&whole.formats[method])),
            false => paragraphs.push(duty.task),
        }
        prints |= duty.prints;
    }
    if !prints {
        paragraphs.push("What a function prints is no part of its answer, but takes time.".into());
    }
    if let Some((header, _)) = &table.header {
        paragraphs.push(format!("If you add to {}, hand it in as well.", code(header)));
    }
    Some(paragraphs)
}

pub fn languages(whole: &Assignment) -> Vec<String> {
    let sentence = |languages: &Vec<Language>| {
        format!("Hand in source code in {}.", Language::any_of(languages))
    };
    whole.build.languages.iter().map(sentence).collect()
}
