//! Works out from a few outputs what a solution answers, and in which words.

use super::clues::method_named;
use super::trial::{Solution, spell};
use crate::matching::{
    AnswerForm, IoFormat, Method, OtherOutput, Placeholder, Protocol, Query, Sentence, Wording,
    is_prompt, oracle,
};

/// Stands in an output for an echo of the text or the pattern.
const ECHO: &str = "\0";
const PROMPT_ENDS: [char; 4] = [':', '>', '?', '='];

/// Inputs that even a faulty search gets right, with shifts that no prompt is likely to hold.
pub struct Samples {
    /// Three with matches, then two without.
    pub queries: [Query; 5],
    /// With a match at the very start, which survives most faults of a rolling hash.
    pub opening: Query,
}

impl Samples {
    pub fn new(letters: &[u8]) -> Self {
        let query = |pattern: &str, planted: &str, shifts: &[usize]| {
            let mut text = "e".repeat(38);
            shifts.iter().for_each(|&at| text.replace_range(at..at + planted.len(), planted));
            Query::new(spell(letters, &text), spell(letters, pattern), 251, 241)
        };
        let queries = [
            query("dcg", "dcg", &[11, 17, 24, 31]),
            query("gcd", "gcd", &[13, 22, 27]),
            query("cdg", "cdg", &[19]),
            query("dcg", "dch", &[11, 17, 24, 31]),
            query("gcd", "hcd", &[13]),
        ];
        Self { queries, opening: query("dcg", "dcg", &[0, 17, 24, 31]) }
    }

    /// What the solution prints for each, if it always ends well.
    pub fn outputs(&self, trial: &Solution<'_>, format: &IoFormat) -> Option<Vec<String>> {
        let output = |query| {
            let printout = trial.run(&format.invocation(query));
            printout.ended_well.then_some(printout.text)
        };
        self.queries.iter().map(output).collect()
    }
}

pub fn without_echoes(output: &str, query: &Query) -> String {
    let [text, pattern] = [&query.text, &query.pattern].map(|it| String::from_utf8_lossy(it));
    output.replace(&*text, ECHO).replace(&*pattern, ECHO)
}

/// `format` with the answer's form and words, once for each method that `outputs` have a part for.
pub fn understand(format: &IoFormat, samples: &Samples, outputs: &[String]) -> Vec<IoFormat> {
    let mut headings: Vec<(Method, Sentence)> = Vec::new();
    for line in outputs[0].lines() {
        let words = || line.split(|c: char| !c.is_alphabetic());
        let Some((method, first)) = words().find_map(|word| Some((method_named(word)?, word)))
        else {
            continue;
        };
        let is_rest = |word: &str| ["force", "morris", "pratt"].contains(&&*word.to_lowercase());
        let last = words()
            .rfind(|word| method_named(word) == Some(method) || is_rest(word))
            .unwrap_or(first);
        let phrase =
            line.find(first).zip(line.rfind(last)).map(|(from, to)| &line[from..to + last.len()]);
        if headings.iter().all(|(known, _)| *known != method) {
            headings.extend(phrase.and_then(|it| sentence(it, None, "")).map(|it| (method, it)));
        }
    }
    let part = |(method, heading): &(Method, Sentence)| {
        let others = headings.iter().filter(|(other, _)| other != method).map(|(_, it)| it.clone());
        let wording = Wording {
            heading: Some(heading.clone()),
            other_headings: others.collect(),
            ..Wording::default()
        };
        read(&IoFormat { method: *method, wording, ..format.clone() }, samples, outputs)
    };
    let parts: Vec<_> = headings.iter().filter(|_| headings.len() > 1).filter_map(part).collect();
    if parts.len() > 1 { parts } else { Vec::from_iter(read(format, samples, outputs)) }
}

/// The first reading of `outputs` under which all of them are right.
fn read(format: &IoFormat, samples: &Samples, outputs: &[String]) -> Option<IoFormat> {
    use AnswerForm::{All, Count, First, Found, Last};
    let own_part = |(output, query): (&String, &Query)| {
        without_echoes(&format.wording.own_text(output).unwrap_or_default(), query)
    };
    let parts: Vec<String> = outputs.iter().zip(&samples.queries).map(own_part).collect();
    let (found, missing) = parts.split_at(3);
    let none = words_only_in(missing, found);
    let forms =
        [(All, 0), (All, 1), (First, 0), (First, 1), (Last, 0), (Last, 1), (Count, 0), (Found, 0)];
    forms.into_iter().find_map(|(answer, first_index)| {
        let protocol = Protocol { answer, first_index, witness: false };
        let bare = |none: &Option<Sentence>, other_output| Wording {
            none: none.clone(),
            other_output,
            ..format.wording.clone()
        };
        let silence = Sentence::parse("", &[]).ok();
        let is_number =
            none.as_ref().is_some_and(|it| it.with("").contains(|c: char| c.is_ascii_digit()));
        let nones =
            if is_number { [None, none.clone(), silence] } else { [none.clone(), None, silence] };
        let ignoring = nones.each_ref().map(|none| bare(none, OtherOutput::Ignore));
        let mut wordings = vec![bare(&None, OtherOutput::Reject), bare(&none, OtherOutput::Reject)];
        let mut worded: Vec<Wording> = Vec::new();
        if answer == Found {
            let yes = words_only_in(found, missing);
            // Words that a bare answer may use need no key.
            wordings.push(bare(&None, OtherOutput::Ignore));
            wordings
                .insert(2, Wording { yes: yes.clone(), no: none.clone(), ..ignoring[1].clone() });
            wordings.swap_remove(1);
            wordings.push(Wording { yes, ..ignoring[2].clone() });
        } else {
            let numbers =
                |query: &Query| protocol.numbers(&oracle(Method::Brute, query).shifts).collect();
            let numbers: Vec<Vec<i64>> = samples.queries[..3].iter().map(numbers).collect();
            let slot = if answer == Count { Placeholder::Count } else { Placeholder::Shift };
            for matched in sentences(found, &numbers, slot) {
                // Words that come without a match too may be a prompt, which students word freely.
                let label =
                    matched.with(ECHO).split(ECHO).next().unwrap_or_default().trim().to_owned();
                let list = if missing[0].contains(&label) { &mut worded } else { &mut wordings };
                list.extend(
                    ignoring
                        .iter()
                        .map(|it| Wording { matched: Some(matched.clone()), ..it.clone() }),
                );
            }
            wordings.extend(ignoring);
        }
        let formats = wordings.into_iter().chain(worded).map(|wording| IoFormat {
            protocol,
            wording,
            ..format.clone()
        });
        formats.into_iter().find(|format| {
            let is_right = |(query, output): (&Query, &String)| {
                format.check(&oracle(format.method, query), output.as_bytes()).is_ok()
            };
            samples.queries.iter().zip(outputs).all(is_right)
        })
    })
}

/// `format` with its witness, if the solution counts spurious hits as the oracle does.
pub fn with_witness(trial: &Solution<'_>, format: &IoFormat, letters: &[u8]) -> Option<IoFormat> {
    let text = spell(letters, "abcadcbbadcdacbdbbacdcabadcbcdaabdcacbbdadcabcddbacadbcabdcadbbc");
    let queries =
        [(10, 3), (31, 7), (256, 5)].map(|(d, q)| Query::new(&text, spell(letters, "adc"), d, q));
    let expected = queries.each_ref().map(|query| oracle(format.method, query));
    let outputs = queries.each_ref().map(|query| trial.run(&format.invocation(query)).text);
    let counts: Vec<_> =
        expected.iter().map(|it| Vec::from_iter(it.spurious().map(|n| n as i64))).collect();
    let said = sentences(&outputs, &counts, Placeholder::Count).into_iter().map(Some);
    let protocol = Protocol { witness: true, ..format.protocol };
    [None].into_iter().chain(said).find_map(|spurious| {
        let format = IoFormat {
            protocol,
            wording: Wording { spurious, ..format.wording.clone() },
            ..format.clone()
        };
        let is_right =
            |(expected, output): (_, &String)| format.check(expected, output.as_bytes()).is_ok();
        let fits = expected.iter().zip(&outputs).all(is_right);
        fits.then_some(format)
    })
}

/// What stands before and after each `number` in the lines of `output`.
fn surroundings(output: &str, number: i64) -> Vec<(&str, &str)> {
    let digits = number.to_string();
    let sides = |line| {
        let places = str::match_indices(line, &digits)
            .map(|(at, _)| (&line[..at], &line[at + digits.len()..]));
        places.collect::<Vec<(&str, &str)>>()
    };
    let is_alone = |(before, after): &(&str, &str)| {
        !before.ends_with(|c: char| c.is_ascii_digit())
            && !after.starts_with(|c: char| c.is_ascii_digit())
    };
    output.lines().flat_map(sides).filter(is_alone).take(6).collect()
}

/// Sentences in which each of `outputs` may be giving its `numbers`.
fn sentences(outputs: &[String], numbers: &[Vec<i64>], slot: Placeholder) -> Vec<Sentence> {
    let varies = |c: char| c.is_ascii_digit() || ECHO.contains(c);
    let in_a_list = |c: char| c.is_ascii_digit() || ", ".contains(c);
    let Some(&first) = numbers[0].first() else { return Vec::new() };
    let candidate = |(mut before, after): (&str, &str)| {
        let second = numbers[0].get(1).map(i64::to_string);
        let is_list =
            second.is_some_and(|it| after.trim_start_matches([',', ' ']).starts_with(&it));
        let mut after = if is_list { after.trim_start_matches(in_a_list) } else { after };
        let others = outputs.iter().zip(numbers).flat_map(|(output, numbers)| {
            numbers
                .iter()
                .take(if is_list { 1 } else { 2 })
                .map(move |&number| surroundings(output, number))
        });
        for places in others {
            let shared = |other: &str| {
                before
                    .chars()
                    .rev()
                    .zip(other.chars().rev())
                    .take_while(|(a, b)| a == b)
                    .map(|(a, _)| a.len_utf8())
                    .sum::<usize>()
            };
            let &(other, other_after) = places.iter().max_by_key(|(other, _)| shared(other))?;
            let other_after =
                if is_list { other_after.trim_start_matches(in_a_list) } else { other_after };
            let same = after.chars().zip(other_after.chars()).take_while(|(a, b)| a == b);
            let ends = same.map(|(a, _)| a.len_utf8()).sum();
            (before, after) = (&before[before.len() - shared(other)..], &after[..ends]);
        }
        let before = before.rsplit(varies).next().unwrap_or_default().trim_start();
        let label = before.trim_end_matches(|c: char| !c.is_alphanumeric());
        let before = &before[label.rfind(PROMPT_ENDS).map_or(0, |at| at + 1)..];
        let before = if is_prompt(before) || label.is_empty() {
            before.rfind(['[', '(', '{']).map_or("", |at| &before[at..])
        } else {
            before.trim_start_matches(|c: char| !c.is_alphanumeric())
        };
        let after =
            after.split(varies).next().unwrap_or_default().trim_end_matches(['.', '!', ',', ' ']);
        // Words after the number are asked of students only where none come before it.
        let after = if before.contains(char::is_alphabetic) && !after.starts_with([']', ')', '}']) {
            ""
        } else {
            after
        };
        sentence(before, Some(if is_list { Placeholder::Shifts } else { slot }), after)
            .filter(|it| it.weight() > 0 || is_list)
    };
    surroundings(&outputs[0], first).into_iter().filter_map(candidate).collect()
}

/// The words of a line that all of `these` outputs have, and none of `those`.
fn words_only_in(these: &[String], those: &[String]) -> Option<Sentence> {
    let has = |output: &String, line: &str| output.lines().any(|other| other.trim() == line);
    let is_telling = |line: &&str| {
        !line.is_empty()
            && these.iter().all(|it| has(it, line))
            && !those.iter().any(|it| has(it, line))
    };
    let line = these[0].lines().map(str::trim).find(is_telling)?;
    // Prompts come before either answer.
    let ends = line.rmatch_indices(PROMPT_ENDS).map(|(at, _)| at + 1);
    let prompts = ends.into_iter().find(|&end| those[0].contains(&line[..end])).unwrap_or(0);
    let pieces = line[prompts..]
        .split(ECHO)
        .map(|it| it.trim_matches(|c: char| !c.is_alphanumeric() && c != '-'));
    let is_new = |piece: &&str| piece.contains(char::is_alphanumeric) && !those[0].contains(piece);
    let longest = pieces.max_by_key(|piece| (is_new(piece), piece.len()))?;
    sentence(longest, None, "").filter(|it| it.weight() > 0)
}

fn sentence(before: &str, slot: Option<Placeholder>, after: &str) -> Option<Sentence> {
    let [before, after] = [before, after].map(|text| text.replace('{', "{{").replace('}', "}}"));
    let name = slot.map(|slot| format!("{{{}}}", slot.name())).unwrap_or_default();
    Sentence::parse(&format!("{before}{name}{after}"), slot.as_slice()).ok()
}
