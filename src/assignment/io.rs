//! `[io]`: how a course's own programs are asked, and how they answer.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Formats;
use super::syntax::{AssignmentFile, At, IoTable, Key, Problems, Spot};
use super::{Calls, Slot, StatedRanges};
use crate::common::files::stays_inside;
use crate::common::text::excerpt;
use crate::matching::{
    AnswerForm, BadTemplate, InputLayout, IoFormat, Method, Part, Placeholder, Protocol, Sentence,
    Template, Wording,
};

impl IoTable {
    pub fn of_method(&self, method: Method) -> &Key<Box<Self>> {
        match method {
            Method::Brute => &self.brute,
            Method::Builtin => &self.builtin,
            Method::Numeric => &self.numeric,
            Method::Kmp => &self.kmp,
            Method::Horspool => &self.horspool,
        }
    }

    /// Whether it gives the words of the spurious count.
    pub fn has_witness(&self) -> bool {
        self.spurious.given() || self.numeric.get().is_some_and(|own| own.spurious.given())
    }
}

/// The keys of one method: its own table's, and otherwise those of `[io]`.
struct MethodKeys<'a> {
    shared: &'a IoTable,
    own: Option<&'a IoTable>,
    spot: &'a Spot,
}

impl<'a> MethodKeys<'a> {
    fn key<T>(&self, pick: fn(&IoTable) -> &Key<T>) -> &'a Key<T> {
        self.own.map(pick).filter(|key| key.given()).unwrap_or(pick(self.shared))
    }
}

/// The format of each of `methods`. `None` stands for a list of them that has a mistake.
pub fn formats(
    file: &AssignmentFile,
    protocol: Protocol,
    methods: Option<&[Method]>,
    ranges: &StatedRanges,
    calls: Option<&Calls>,
    problems: &mut Problems,
) -> Formats {
    let mut formats: BTreeMap<_, _> =
        Method::all().map(|method| (method, IoFormat::standard(method, protocol))).collect();
    if let Some(((shared, spot), methods)) = file.io.at().zip(methods) {
        for method in Method::all().filter(|method| !methods.contains(method)) {
            if let Some(spot) = shared.of_method(method).spot() {
                let message = format!("`{}` is not one of the assignment's methods", method.name());
                problems.report(spot, message, "add it to `methods`, or take this table out");
            }
        }
        for (&method, format) in formats.iter_mut().filter(|(method, _)| methods.contains(method)) {
            let own = shared.of_method(method).at();
            let keys = MethodKeys {
                shared,
                own: own.map(|(own, _)| &**own),
                spot: own.map_or(spot, |it| it.1),
            };
            read(format, &keys, file, problems);
            // The words of a spurious count ask for that witness alone.
            format.protocol.witness &= file.witness.given() || method == Method::Numeric;
        }
    }
    let headings: Vec<_> = formats.values().filter_map(|it| it.wording.heading.clone()).collect();
    for format in formats.values_mut() {
        let is_free = |slot: Slot, stated: &Option<std::ops::RangeInclusive<u64>>| {
            let is_given = format.layout.has(slot.placeholder())
                && (format.method != Method::Numeric
                    || calls.is_none_or(|calls| calls.all_pass(format.method, slot)));
            !is_given && stated.as_ref().is_none_or(|it| it.start() < it.end())
        };
        (format.own_d, format.own_q) = (is_free(Slot::D, &ranges.d), is_free(Slot::Q, &ranges.q));
        if let Some(own) = &format.wording.heading {
            format.wording.other_headings =
                headings.iter().filter(|it| *it != own).cloned().collect();
        }
    }
    let numeric = &formats[&Method::Numeric];
    let is_owed =
        numeric.protocol.witness && methods.is_some_and(|it| it.contains(&Method::Numeric));
    if let Some(spot) =
        file.io.spot().or(file.call.spot()).filter(|_| is_owed && numeric.has_own_hash())
    {
        let help = "pass {d} and {q}, or state one of each under [ranges]; or ask for no witness";
        problems.report(
            spot,
            "spurious hits depend on d and q, which programs are not given",
            help,
        );
    }
    formats.into_iter().map(|(method, format)| (method, Arc::new(format))).collect()
}

fn read(
    format: &mut IoFormat,
    keys: &MethodKeys<'_>,
    file: &AssignmentFile,
    problems: &mut Problems,
) {
    for method in Method::all() {
        if let Some(spot) = keys.own.and_then(|own| own.of_method(method).spot()) {
            let help = format!("write [io.{}]", method.name());
            problems.report(spot, "one method's table cannot hold another's", help);
        }
    }
    format.output_file = output_file(keys.key(|io| &io.output_file), problems);
    if !file.answer.broken() {
        format.wording = wording(keys, format.protocol.answer, problems);
    }
    let (args, stdin, files) =
        (keys.key(|io| &io.args), keys.key(|io| &io.stdin), keys.key(|io| &io.files));
    // With none of these, only the words differ from the matcher protocol.
    let Some(spot) = stdin.spot().or(args.spot()).or(files.spot()) else { return };
    let before = problems.count();
    let mut template = |source: &str, spot: &Spot| {
        let parsed = Template::parse(source, Placeholder::INPUT).and_then(separable);
        parsed.map_err(|bad| problems.report(spot, bad.message, bad.help)).unwrap_or_default()
    };
    let named = files.get().into_iter().flat_map(|files| &files.0);
    format.layout = InputLayout {
        args: args.get().into_iter().flatten().map(|it| template(&it.value.0, &it.spot)).collect(),
        stdin: stdin.at().map(|(source, spot)| template(source, spot)).unwrap_or_default(),
        files: named
            .clone()
            .map(|(name, it)| (name.value.clone(), template(&it.value, &it.spot)))
            .collect(),
    };
    let names: Vec<_> = named.map(|(name, _)| name).collect();
    names.iter().for_each(|name| check_file_name(name, &names, problems));
    if problems.count() > before || args.broken() || stdin.broken() || files.broken() {
        return;
    }
    for [bytes, path] in [
        [Placeholder::Text, Placeholder::TextFile],
        [Placeholder::Pattern, Placeholder::PatternFile],
    ] {
        if !format.layout.has(bytes) && !format.layout.has(path) {
            let (name, path) = (bytes.name(), path.name());
            let help = format!("put {{{name}}} or {{{path}}} in `stdin`, `args` or `files`");
            let spot = if keys.own.is_some() { keys.spot } else { spot };
            problems.report(spot, format!("the program is never given the {name}"), help);
        }
    }
}

/// Refuses a template in which a program could not tell where the text or the pattern ends.
fn separable(template: Template) -> Result<Template, BadTemplate> {
    use Placeholder::{M, N, Pattern, Text};
    let has_length = template.slots().any(|slot| matches!(slot, N | M));
    let runs_on = |pair: &[Part]| matches!(pair, [Part::Slot(Text | Pattern), Part::Slot(_)]);
    if template.0.windows(2).any(runs_on) && !has_length {
        let help = "put \\n or a space between the two placeholders";
        return Err(BadTemplate::new("nothing shows where the text or the pattern ends", help));
    }
    if template.0.iter().any(|part| matches!(part, Part::Literal(text) if text.contains("\\n"))) {
        let help = "put the template in double quotes, where \\n is a line break";
        return Err(BadTemplate::new("this sends a backslash and an `n`, not a line break", help));
    }
    Ok(template)
}

/// `all` are the names of the files that go in one folder.
pub fn check_file_name(
    At { value: name, spot }: &At<String>,
    all: &[&At<String>],
    problems: &mut Problems,
) {
    let is_folder = all.iter().any(|other| {
        other.value.strip_prefix(name.as_str()).is_some_and(|rest| rest.starts_with('/'))
    });
    if !stays_inside(name) || is_folder || name.split('/').any(|part| part.len() > 255) {
        let message = format!("a case's file cannot be called `{}`", excerpt(name, 80));
        let help = "use a name such as \"in.txt\", without `..`, that is not also a folder's";
        problems.report(spot, message, help);
    }
}

pub fn output_file(key: &Key<String>, problems: &mut Problems) -> Option<String> {
    let (name, spot) = key.at()?;
    if stays_inside(name) && !name.contains(['/', '\\']) && name.len() <= 255 {
        return Some(name.clone());
    }
    let message = format!("the output file cannot be called `{}`", excerpt(name, 80));
    problems.add(spot, message, "give a name in the run's own folder, such as \"output.txt\"")
}

fn wording(keys: &MethodKeys<'_>, answer: AnswerForm, problems: &mut Problems) -> Wording {
    let (matched, none) = (keys.key(|io| &io.r#match), keys.key(|io| &io.none));
    let (yes, no) = (keys.key(|io| &io.yes), keys.key(|io| &io.no));
    let numbers: &[Placeholder] = match answer {
        AnswerForm::All => &[Placeholder::Shift, Placeholder::Shifts],
        AnswerForm::First | AnswerForm::Last => &[Placeholder::Shift],
        AnswerForm::Count => &[Placeholder::Count],
        AnswerForm::Found => &[],
    };
    let misfit = match (answer, matched.spot(), yes.spot(), no.spot()) {
        (AnswerForm::Found, Some(spot), ..) => {
            Some((spot, "a `found` answer has no `match`", "give its words as `yes` and `no`"))
        }
        (AnswerForm::Found, _, Some(spot), None) if !none.given() => Some((
            spot,
            "`yes` needs a `no`",
            "add no = \"...\", or no = \"\" if nothing is printed",
        )),
        (AnswerForm::Found, _, None, Some(spot)) => {
            Some((spot, "`no` needs a `yes`", "add yes = \"...\""))
        }
        (AnswerForm::Found, ..) | (_, _, None, None) => None,
        (_, _, Some(spot), _) | (.., Some(spot)) => Some((
            spot,
            "`yes` and `no` need answer = \"found\"",
            "set that, or use `match` and `none`",
        )),
    };
    if let Some((spot, message, help)) = misfit {
        return problems.add(spot, message, help).unwrap_or_default();
    }
    let mut sentence = |key: &Key<String>, slots| {
        let (source, spot) = key.at()?;
        Sentence::parse(source, slots)
            .map_err(|bad| problems.report(spot, bad.message, bad.help))
            .ok()
    };
    let is_silent = no.get().is_some_and(|words| words.trim().is_empty());
    Wording {
        matched: sentence(matched, numbers),
        none: sentence(if is_silent { no } else { none }, &[]),
        yes: sentence(yes, &[]),
        no: sentence(no, &[]).filter(|_| !is_silent),
        spurious: sentence(keys.key(|io| &io.spurious), &[Placeholder::Count]),
        heading: sentence(keys.key(|io| &io.heading), &[]),
        other_headings: Vec::new(),
        other_output: keys.key(|io| &io.other_output).or(Default::default()),
    }
}
