//! Finds which of a solution's functions search, by calling each as its signature suggests.

use super::answers::{self, Samples};
use super::clues::{Clues, method_named};
use super::trial::{self, Solution, Unbuilt};
use crate::assignment::{Build, MAIN_FILE};
use crate::common::diagnostic::Failure;
use crate::common::files::{Files, file_name};
use crate::common::language::Language;
use crate::common::parallel;
use crate::driver::survey::CandidateSearch;
use crate::judge::Suite;
use crate::matching::{AnswerForm, IoFormat, Method, Protocol};

/// The most functions that are tried, and the most calls of each. Each try is a build.
const MOST_FUNCTIONS: usize = 6;
const MOST_CALLS: usize = 3;
pub const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyz";

/// The functions that students are to write.
#[derive(Clone)]
pub struct Functions {
    pub language: Language,
    /// The course's header, if there is one.
    pub header: Files,
    pub calls: Vec<(Method, String)>,
}

impl Functions {
    pub fn table(&self) -> String {
        let header = self.header.keys().map(|name| ("header", name));
        let keys = header.chain(self.calls.iter().map(|(method, call)| (method.name(), call)));
        let lines =
            keys.map(|(key, value)| format!("{key} = {}\n", super::toml_text::quoted(value)));
        format!("[call.{}]\n{}", self.language.names().key, String::from_iter(lines))
    }

    /// The settings that build a solution with the driver of these calls.
    pub fn build(&self, protocol: Protocol) -> Result<Build, Failure> {
        let methods: Vec<_> = self.calls.iter().map(|(method, _)| method.name()).collect();
        let toml = format!(
            "name = 'Solution'\nmethods = {methods:?}\n{}{}[[case]]\nname = 'c'\ntext = 'a'\npattern = 'a'\n",
            super::toml_text::answer_keys(protocol),
            self.table()
        );
        let mut files = self.header.clone();
        files.insert(MAIN_FILE.into(), toml.into_bytes().into());
        Ok(trial::load(&files)?.0.build)
    }
}

pub enum NoFunctions {
    /// None of these calls gave right answers.
    Nothing(Vec<String>),
    /// These functions all do, for one method.
    Rivals(Method, Vec<String>),
    Grader(Failure),
}

pub fn discover(
    suite: &Suite<'_>,
    solution: &Files,
    clues: &Clues,
) -> Result<(Functions, Vec<IoFormat>), NoFunctions> {
    let candidates = &clues.functions[..clues.functions.len().min(MOST_FUNCTIONS)];
    let outcomes = parallel::map(candidates, suite.machine.jobs, |it| attempt(suite, solution, it));
    let mut fits = Vec::new();
    for (candidate, outcome) in candidates.iter().zip(outcomes) {
        fits.extend(
            outcome.map_err(NoFunctions::Grader)?.map(|(it, format)| (candidate, it, format)),
        );
    }
    let mut chosen: Vec<(Functions, IoFormat)> = Vec::new();
    for method in Method::all() {
        let mut own: Vec<_> = fits.iter().filter(|(.., format)| format.method == method).collect();
        // A function that is named after the method wins over one that only resembles it.
        if own.iter().any(|(candidate, ..)| method_named(&candidate.name).is_some()) {
            own.retain(|(candidate, ..)| method_named(&candidate.name).is_some());
        }
        // Of overloads, and of a function and its helper, the outermost comes first.
        let is_rival = |(other, ..): &&&(&CandidateSearch, _, _)| {
            other.name != own[0].0.name && !other.is_helper
        };
        if own.iter().any(|it| is_rival(&it)) {
            return Err(NoFunctions::Rivals(
                method,
                own.iter().map(|(_, it, _)| it.calls[0].1.clone()).collect(),
            ));
        }
        let is_alone = fits.iter().all(|(other, ..)| other.is_helper);
        let first = own
            .first()
            .filter(|(it, ..)| !it.is_helper || is_alone || method_named(&it.name).is_some());
        chosen.extend(first.map(|(_, functions, format)| (functions.clone(), format.clone())));
    }
    let is_lost = |it: &&CandidateSearch| {
        let method = method_named(&it.name)
            .filter(|_| !it.is_helper && !it.name.to_lowercase().contains("hash"));
        method.is_some_and(|method| chosen.iter().all(|(_, format)| format.method != method))
    };
    if let Some(lost) = candidates.iter().find(is_lost) {
        return Err(NoFunctions::Nothing(lost.calls.iter().take(MOST_CALLS).cloned().collect()));
    }
    let Some((first, _)) = chosen.first() else {
        let tried = candidates.iter().flat_map(|it| it.calls.iter().take(MOST_CALLS).cloned());
        return Err(NoFunctions::Nothing(tried.collect()));
    };
    let functions = Functions {
        language: first.language,
        header: chosen.iter().flat_map(|(it, _)| it.header.clone()).take(1).collect(),
        calls: chosen.iter().flat_map(|(it, _)| it.calls.clone()).collect(),
    };
    Ok((functions, chosen.into_iter().map(|(_, format)| format).collect()))
}

fn attempt(
    suite: &Suite<'_>,
    solution: &Files,
    candidate: &CandidateSearch,
) -> Result<Option<(Functions, IoFormat)>, Failure> {
    let samples = Samples::new(LETTERS);
    let header = candidate
        .header
        .iter()
        .filter_map(|path| Some((file_name(path).to_owned(), solution.get(path)?.clone())));
    let header: Files = header.collect();
    for call in candidate.calls.iter().take(MOST_CALLS) {
        let hashes = call.contains("{d}") || call.contains("{q}");
        let method =
            if hashes { Method::Numeric } else { candidate.method.unwrap_or(Method::Brute) };
        let functions = Functions {
            language: candidate.language,
            header: header.clone(),
            calls: vec![(method, call.clone())],
        };
        // The driver takes a list for `all`, any number for `first`, and a truth value for `found`.
        for answer in [AnswerForm::All, AnswerForm::First, AnswerForm::Found] {
            let protocol = Protocol { answer, first_index: 0, witness: false };
            let Ok(build) = functions.build(protocol) else { break };
            let trial = match Solution::build(suite, solution, &build) {
                Ok(trial) => trial,
                Err(Unbuilt::Solution(_)) => continue,
                Err(Unbuilt::Grader(failure)) => return Err(failure),
            };
            let format = IoFormat::standard(method, protocol);
            let outputs = samples.outputs(&trial, &format).unwrap_or_default();
            if let Some(format) = (!outputs.is_empty())
                .then(|| answers::understand(&format, &samples, &outputs).pop())
                .flatten()
            {
                return Ok(Some((functions, IoFormat { method, ..format })));
            }
        }
    }
    Ok(None)
}
