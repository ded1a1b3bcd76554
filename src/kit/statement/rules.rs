//! The statement's protocol, ranges and limits.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::io::witness_of;
use super::{block, bullets, code, codes};
use crate::assignment::{
    Assignment, ByteClass, Case, CompareMode, Comparison, Limits, Meter, Search,
};
use crate::common::language::Language;
use crate::common::text::{duration, mark, size};
use crate::kit::case_files::methods;
use crate::matching::{self, AnswerForm, Method, Protocol};

pub fn protocol(whole: &Assignment, kit: &Assignment) -> Vec<String> {
    let methods = methods(&whole.cases);
    if methods.is_empty() {
        return Vec::new();
    }
    let formats: Vec<_> = methods.iter().map(|method| &*whole.formats[method]).collect();
    if !formats.iter().all(|format| format.is_standard()) {
        return [super::io::describe(&formats), example(kit).unwrap_or_default()].concat();
    }
    let Protocol { answer, first_index, witness } = whole.protocol;
    let (numbers, about) = match methods.contains(&Method::Numeric) {
        true => (" [D Q]", " D and Q are given to `numeric` alone."),
        false => ("", ""),
    };
    let shift = format!("A shift is where a match starts, counting from {first_index}.");
    let answer = match answer {
        AnswerForm::All => format!(
            "every shift in rising order, overlaps included, separated by any whitespace. {shift}"
        ),
        AnswerForm::First => format!("the first shift, or -1 if there is none. {shift}"),
        AnswerForm::Last => format!("the last shift, or -1 if there is none. {shift}"),
        AnswerForm::Count => "the number of matches, overlaps included.".into(),
        AnswerForm::Found => "`yes` or `no` (or `1` or `0`): whether the pattern occurs.".into(),
    };
    let mut paragraphs = vec![
        format!("    matcher METHOD TEXT_FILE PATTERN_FILE{numbers}"),
        format!(
            "The methods are {}. The files hold the exact bytes, with no newline added.{about}",
            codes(methods.iter().map(|method| method.name()))
        ),
        format!("The program prints {answer}"),
    ];
    let witnesses = bullets(methods.iter().filter_map(|&method| witness_of(method)));
    if witness && !witnesses.is_empty() {
        paragraphs.extend(["Then it prints one last line:".into(), witnesses]);
    }
    paragraphs
        .push("It exits with 0. Anything else that you print must go to standard error.".into());
    paragraphs.extend(example(kit).into_iter().flatten());
    paragraphs
}

/// A short public case with a match, for the last of its methods.
fn example(kit: &Assignment) -> Option<Vec<String>> {
    let is_short = |bytes: &[u8]| bytes.len() <= 30 && bytes.iter().all(u8::is_ascii_alphanumeric);
    kit.cases.chunk_by(|a, b| a.name() == b.name()).find_map(|runs| {
        let case = runs.last()?;
        let Search { format, query, .. } = case.search()?;
        let method = &format.method;
        let expected = is_short(&query.text).then(|| matching::oracle(*method, query))?;
        expected.shifts.first()?;
        let numbers = format!(" with d = {} and q = {}", query.d, query.q);
        let numbers =
            if *method == Method::Numeric && !format.has_own_hash() { &numbers[..] } else { "" };
        let (text, pattern, method) = (code(&query.text), code(&query.pattern), method.name());
        let output = format.render(&expected);
        let opening = format!("For {pattern} in {text}, `{method}`{numbers}");
        Some(match &case.invocation.stdin[..] {
            [] => vec![format!("{opening} prints:"), block(&output)],
            stdin => {
                let stdin = block(&String::from_utf8_lossy(stdin));
                vec![format!("{opening} reads"), stdin, "and prints".into(), block(&output)]
            }
        })
    })
}

/// A range that the instructor left unstated is given as the public cases use it, and marked so.
pub fn ranges(whole: &Assignment, kit: &Assignment) -> Vec<String> {
    let stated = &kit.stated_ranges;
    let numeric = &kit.formats[&Method::Numeric];
    // What no method's format can carry is no part of the promise.
    let first = methods(&kit.cases).first().map(|method| kit.formats[method].within(&kit.ranges));
    let alphabet = alphabet(first.as_ref().map_or(&kit.ranges.alphabet, |it| &it.alphabet));
    let ranges = &kit.ranges;
    let between = |name: &str, range: &RangeInclusive<u64>| match range.clone().into_inner() {
        (low, high) if low == high => format!("{name} is {low}."),
        (low, high) => format!("{name} is from {low} to {high}."),
    };
    let empty = if ranges.empty_text { "may be empty" } else { "is never empty" };
    let long = if ranges.long_pattern { "may be" } else { "is never" };
    let mut facts = vec![
        (stated.alphabet.is_some(), None, format!("Texts and patterns hold {alphabet}.")),
        (stated.empty_text.is_some(), None, format!("The text {empty}.")),
        (
            stated.long_pattern.is_some(),
            None,
            format!("The pattern has at least one byte, and {long} longer than the text."),
        ),
    ];
    for (name, longest) in [("text", stated.longest_text), ("pattern", stated.longest_pattern)] {
        facts.extend(
            longest.map(|most| (true, None, format!("The {name} has at most {most} bytes."))),
        );
    }
    for (name, is_own, is_stated, range) in [
        ("d", numeric.own_d, stated.d.is_some(), &ranges.d),
        ("q", numeric.own_q, stated.q.is_some(), &ranges.q),
    ] {
        let fact =
            if is_own { format!("You choose {name} yourself.") } else { between(name, range) };
        facts.push((is_stated || is_own, Some(Method::Numeric), fact));
    }
    facts.retain(|(is_stated, needs, _)| {
        let methods = methods(if *is_stated { &whole.cases } else { &kit.cases });
        needs.map_or(!methods.is_empty(), |method| methods.contains(&method))
    });
    let (sure, seen): (Vec<_>, Vec<_>) =
        facts.into_iter().partition(|(is_stated, ..)| *is_stated || kit.withheld.is_none());
    let [sure, seen] = [sure, seen].map(|facts| bullets(facts.into_iter().map(|(.., fact)| fact)));
    let caveat = "The public cases keep to the following, but hidden ones may not:";
    let caveat = if seen.is_empty() { "" } else { caveat };
    [sure, caveat.into(), seen].into_iter().filter(|paragraph| !paragraph.is_empty()).collect()
}

fn alphabet(bytes: &[u8]) -> String {
    match ByteClass::of(bytes) {
        Some(ByteClass::Ascii) => "printable ASCII, spaces and newlines".into(),
        Some(ByteClass::Lowercase) => "only the letters `a` to `z`".into(),
        Some(ByteClass::Letters) => "only the letters `A` to `Z` and `a` to `z`".into(),
        Some(ByteClass::Digits) => "only the digits `0` to `9`".into(),
        Some(ByteClass::Bytes) => "any bytes, from 0 to 255".into(),
        None if bytes.iter().copied().eq(b' '..=b'~') => "printable ASCII and spaces".into(),
        None if bytes.iter().copied().eq(b'!'..=b'~') => "printable ASCII, without spaces".into(),
        None => format!("only the bytes in \"{}\"", code(bytes.escape_ascii().to_string())),
    }
}

pub fn comparison(kit: &Assignment) -> Vec<String> {
    let rule = |case: &Case| {
        let Comparison { mode, ignore_case, punctuation, absolute_tolerance, relative_tolerance } =
            &case.plain()?.compare;
        let mut rule = match mode {
            _ if kit.checker.is_some() => {
                return Some("A checker in `testcases/checker` judges the output.".into());
            }
            CompareMode::Tokens => "Word by word: any whitespace between words will do.",
            CompareMode::Lines => "Line by line: spaces at the end of a line do not matter.",
            CompareMode::Exact => "Byte by byte: every space and newline matters.",
            CompareMode::Contains => "The output must contain the expected text somewhere.",
            CompareMode::Regex => "Some part of the output must fit a regular expression.",
        }
        .to_owned();
        if *mode == CompareMode::Tokens && !punctuation.is_empty() {
            rule += &format!(" Spaces around any of {} are free.", code(punctuation));
        }
        rule.extend(absolute_tolerance.map(|most| format!(" A number may be off by {most}.")));
        rule.extend(
            relative_tolerance.map(|most| format!(" It may be off by {most} times its size.")),
        );
        Some(rule + if *ignore_case { " Capitals count as small letters." } else { "" })
    };
    let mut paragraphs =
        Vec::from_iter(kit.cases.iter().filter_map(rule).collect::<BTreeSet<String>>());
    if paragraphs.len() > 1 {
        paragraphs = vec![
            "Each case in `testcases/cases.toml` names one of these:".into(),
            bullets(paragraphs),
        ];
    }
    if !paragraphs.is_empty() {
        let differs = kit.cases.iter().filter_map(Case::plain).any(|it| it.exit_code != Some(0));
        let unless = if differs { ", unless the case has an `exit_code`" } else { "" };
        paragraphs.push(format!(
            "Exit with 0{unless}. Prompts and debugging output go to standard error."
        ));
    }
    paragraphs
}

pub fn limits(whole: &Assignment, kit: &Assignment, language: Language) -> Vec<String> {
    let amounts = |Limits { time, wall, memory, output }| {
        let (time, wall, memory, output) =
            (duration(time), duration(wall), size(memory), size(output));
        format!(
            "{time} of CPU time, {wall} on the clock, {memory} of memory and {output} of output"
        )
    };
    let mut paragraphs = vec![format!("Each run gets {}.", amounts(whole.limits))];
    if kit.cases.iter().any(|case| case.limits != whole.limits) {
        paragraphs[0] += " Some cases have limits of their own: see `testcases/cases.toml`.";
    }
    if let Some(flags) = whole.build.flags.get(&language).filter(|flags| !flags.is_empty()) {
        paragraphs.push(format!("Your program is built with {}.", code(flags.join(" "))));
    }
    let timed = || whole.cases.iter().filter(|case| case.timed);
    if timed().next().is_none() {
        return paragraphs;
    }
    let methods: BTreeSet<&str> = timed().filter_map(|case| case.method.as_deref()).collect();
    let of = if methods.is_empty() { String::new() } else { format!(" of {}", codes(methods)) };
    let (speed, title) = (&whole.speed, language.names().title);
    let factor = speed.factor_for(Some(language));
    let measure = match speed.meter {
        Meter::Cpu => "CPU time",
        Meter::Instructions => "instructions",
    };
    let mut rule = format!(
        "Some cases{of} are timed. There a program in {title} may take at most {} times the {measure} of the reference solution.",
        mark(factor)
    );
    if let Some(partial) = speed.partial {
        let (most, share) =
            (mark(partial.factor * factor / speed.factor), mark(partial.credit * 100.0));
        rule += &format!(" Up to {most} times earns {share}% of the case's points.");
    }
    if timed().any(|case| !case.hidden) && !kit.cases.iter().any(|case| case.timed) {
        rule += " That solution is not in this kit, so `matchgrade check` tests your answers but not your speed.";
    }
    paragraphs.push(rule);
    paragraphs
}
