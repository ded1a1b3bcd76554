//! Finds a small input that a program gets wrong, and names the bug by its behaviour.
//!
//! Inputs come in families, each of which adds one difficulty to plain ones. The family in which
//! the program first fails narrows the suspects. A bug is then named in one of two ways: a model of
//! it foretells every answer that the program gave (`fit`), or the program passes and fails a set
//! of controlled experiments as only that bug would (`signatures`).

mod bounds;
mod bugs;
mod coverage;
mod explain;
mod fit;
mod for_repair;
mod forecast;
mod inputs;
mod models;
mod probes;
mod rolling;
mod show;
mod shrink;
mod signatures;

use serde::{Deserialize, Serialize};

pub use bugs::Bug;
pub use coverage::{Mutant, collisions, mutants};
pub use explain::{Conduct, Fingerprint, Trial, explain};
pub use for_repair::{Repair, fresh_inputs, small_inputs};
use forecast::{Model, Scene};
use inputs::{Family, ProbeInputs};
pub use probes::{Observation, Prober};
use probes::{Probe, Probes};

use super::{IoFormat, Method, MismatchKind, Protocol, Query, Ranges, oracle};
use crate::common::shell::{self, ByHand};

/// Failing public cases that are tried when the made-up inputs all pass.
const LEADS: usize = 3;
/// Fresh plain inputs that are tried after those.
const LATE_TRIES: usize = 60;
/// The fewest answers that show a program to count from 1.
const SHIFTED_ANSWERS: usize = 3;

/// One problem of one method. Nothing in it comes from a hidden case.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Diagnosis {
    pub bug: Bug,
    pub method: Method,
    /// The smallest failing input that was found. Bytes that are not UTF-8 are spelled `\xNN`, and
    /// a very long text is cut short with `…`.
    pub text: String,
    pub pattern: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub d: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub q: Option<u64>,
    pub hint: String,
    /// For a fixed-width font, safe to show: the text with the expected and the printed matches
    /// marked under it, and the windows' hashes where they matter.
    pub picture: String,
    /// A shell command that runs the program on this input, or the call that does.
    pub reproduce: String,
    /// The faulty line, where it is known. The file is named as the student knows it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    /// What to think about at that line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub idea: Option<String>,
    /// In place of a line, where several serve equally: each as `FILE:LINE`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub suspects: Vec<String>,
    /// Never shown to a student.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repair: Option<Repair>,
}

impl Diagnosis {
    /// For a fault that no small input is known for.
    pub fn without_input(bug: Bug, method: Method) -> Self {
        let (text, pattern, d, q, picture, reproduce, file, line, idea, suspects, repair) =
            Default::default();
        let hint = bug.hint().to_owned();
        Self {
            bug,
            method,
            text,
            pattern,
            d,
            q,
            hint,
            picture,
            reproduce,
            file,
            line,
            idea,
            suspects,
            repair,
        }
    }

    /// What the search for the faulty line has to tell the student.
    pub fn where_to_look(&self) -> Option<String> {
        match (&self.file, self.line, &self.idea) {
            (Some(file), Some(line), Some(idea)) => {
                Some(format!("{file}:{line}: one small change here mends it. {idea}"))
            }
            _ if self.suspects.is_empty() => None,
            _ => Some(format!(
                "One small change mends it, but these lines do not agree and the fault could be in any of them: {}.",
                self.suspects.join(", ")
            )),
        }
    }
}

type CallWriter<'a> = dyn Fn(&Query) -> Option<String> + 'a;

/// The method to look into, and the rules that it plays by.
#[derive(Clone, Copy)]
pub struct Inquiry<'a> {
    pub format: &'a IoFormat,
    /// Those that the format can carry.
    pub ranges: &'a Ranges,
    pub command: &'a ByHand,
    /// Where students write only functions: the call with an input written out, to show instead.
    pub call: Option<&'a CallWriter<'a>>,
    /// The most runs to spend. A large input counts as several.
    pub runs: usize,
}

struct FoundBug {
    bug: Bug,
    /// Where more can be said than the bug's own hint says.
    hint: Option<&'static str>,
    query: Query,
}

impl Inquiry<'_> {
    /// What is wrong with the method. `leads` are inputs of public cases that it failed.
    pub fn diagnose(&self, prober: &mut dyn Prober, leads: &[Query]) -> Vec<Diagnosis> {
        let Some(inputs) = ProbeInputs::new(self.ranges, self.format.method) else {
            return Vec::new();
        };
        let mut probes = Probes::new(self.format, &inputs, prober, self.runs);
        let mut findings = screen_families(&mut probes);
        if let Some(query) = counts_from_one(&probes) {
            let shown = findings.into_iter().find(|found| found.bug == Bug::OneBased);
            let found = shown.unwrap_or(FoundBug { bug: Bug::OneBased, hint: None, query });
            let mut diagnoses = Vec::from_iter(self.describe(&probes, found));
            // That slip fails nearly every input, and so would hide any other.
            let protocol = Protocol { first_index: 1, ..self.format.protocol };
            let format = &IoFormat { protocol, ..self.format.clone() };
            let runs = probes.runs_left;
            let others = Inquiry { format, runs, ..*self }.diagnose(prober, &[]);
            diagnoses.extend(others.into_iter().filter(|found| found.bug != Bug::Unknown));
            return diagnoses;
        }
        if findings.is_empty() {
            findings.extend(search_further(&mut probes, leads));
        }
        // What has no name is often a side effect of what has one.
        if findings.iter().any(|finding| finding.bug != Bug::Unknown) {
            findings.retain(|finding| finding.bug != Bug::Unknown);
        }
        findings.into_iter().filter_map(|found| self.describe(&probes, found)).collect()
    }

    fn describe(&self, probes: &Probes, found: FoundBug) -> Option<Diagnosis> {
        let FoundBug { bug, hint, query } = found;
        let picture = show::picture(self.format, probes.recall(&query)?, bug);
        self.diagnosis(bug, hint.unwrap_or(bug.facts().hint), &query, picture)
    }

    /// For a method whose time was measured to grow with the pattern's length.
    pub fn window_cost(&self) -> Option<Diagnosis> {
        let n = self.ranges.longest_text.min(1_000_000);
        let m = self.ranges.longest_pattern.min(n.div_ceil(20));
        let query = ProbeInputs::new(self.ranges, self.format.method)?.near_misses(n, m);
        let bug = Bug::WindowCost;
        self.diagnosis(bug, bug.facts().hint, &query, show::near_misses(&query))
    }

    fn diagnosis(&self, bug: Bug, hint: &str, query: &Query, picture: String) -> Option<Diagnosis> {
        let [d, q] = show::numbers(self.format, query);
        Some(Diagnosis {
            text: show::field(&query.text),
            pattern: show::field(&query.pattern),
            d,
            q,
            hint: hint.to_owned(),
            picture,
            reproduce: match self.call {
                Some(call) => call(query).unwrap_or_default(),
                None => shell::reproduce(self.command, &self.format.invocation(query))?,
            },
            ..Diagnosis::without_input(bug, self.format.method)
        })
    }
}

fn screen_families(probes: &mut Probes) -> Vec<FoundBug> {
    let mut findings: Vec<FoundBug> = Vec::new();
    let mut failed = Vec::new();
    for family in Family::SCREENED {
        if family.rests_on().iter().any(|basis| failed.contains(basis)) || !probes.screen(family) {
            continue;
        }
        failed.push(family);
        let (bug, model) = identify(probes, family);
        let is_news = |old: &FoundBug| old.bug != bug && bug != Bug::Unknown;
        if findings.iter().all(is_news) {
            findings.extend(exhibit(probes, family, bug, model));
        }
    }
    findings
}

/// The smallest of several inputs on which all places are one too large, if none is ever right.
fn counts_from_one(probes: &Probes) -> Option<Query> {
    let from_one = Protocol { first_index: 1, ..probes.protocol };
    let is_one_more = |probe: &&Probe| {
        let places = from_one.numbers(&probe.expected.shifts);
        probe.reply.as_ref().is_some_and(|reply| places.eq(reply.numbers.iter().copied()))
    };
    let matched = || probes.tried(Family::Plain).filter(|it| !it.expected.shifts.is_empty());
    let shifted: Vec<&Query> = matched().filter(is_one_more).map(|probe| &probe.query).collect();
    let holds = shifted.len() >= SHIFTED_ANSWERS && !matched().any(Probe::answered);
    let is_possible = probes.protocol.gives_places() && probes.protocol.first_index == 0;
    shifted.into_iter().min_by_key(|it| shrink::size(it)).filter(|_| holds && is_possible).cloned()
}

/// For a fault that the screens missed: one that is rare, or needs a large input.
fn search_further(probes: &mut Probes, leads: &[Query]) -> Option<FoundBug> {
    let inputs = probes.inputs;
    let mut leads = leads.to_vec();
    leads.sort_by_key(shrink::size);
    leads.truncate(LEADS);
    let fresh = inputs.of(Family::Plain).take(LATE_TRIES).cloned();
    let has_own_hash = probes.format.has_own_hash();
    let bait = has_own_hash.then(|| signatures::bait(inputs, &mut inputs::RandomWords::new()));
    let mut tries = leads.into_iter().chain(bait).chain(inputs.large()).chain(fresh);
    let failing = tries.find(|query| probes.fails(query))?;
    // Shrinking would spend the budget on a collision that no change of a byte survives.
    let window = has_own_hash.then(|| shrink::to_false_match(probes, &failing)).flatten();
    let family = inputs.family(&window.unwrap_or_else(|| shrink::by_running(probes, failing)));
    let (bug, model) = identify(probes, family);
    exhibit(probes, family, bug, model)
}

fn identify(probes: &mut Probes, family: Family) -> (Bug, Option<Model>) {
    if probes.format.has_own_hash() && signatures::trusts_its_own_hash(probes, family) {
        return (Bug::UnverifiedHit, None);
    }
    let (fitted, model) = fit::best(probes, family).unzip();
    let fitted = fitted.unwrap_or(Bug::Unknown);
    // A lost power finds next to nothing however it was lost, so one of its many models can fit by luck.
    if fitted != Bug::Unknown && family != Family::BigPowers {
        return (fitted, model);
    }
    let shows = |bug: &Bug| {
        let facts = bug.facts();
        facts.methods.contains(&probes.inputs.method)
            && facts.signatures.iter().any(|&(home, holds)| home == family && holds(probes))
    };
    match Bug::ALL.iter().copied().filter(shows).collect::<Vec<_>>()[..] {
        [bug] if bug != fitted => (bug, None),
        _ => (fitted, model),
    }
}

/// The smallest input of this family that the program is seen to fail.
fn exhibit(
    probes: &mut Probes,
    family: Family,
    bug: Bug,
    model: Option<Model>,
) -> Option<FoundBug> {
    let (protocol, inputs) = (probes.protocol, probes.inputs);
    let mut failures: Vec<_> = probes.failures(family).collect();
    // A wrong answer says more than a wrong witness; an empty text, or a hash at q = 1, says little.
    failures.sort_by_key(|probe| {
        let only_witness = probe.kind() == Some(MismatchKind::Witness);
        (probe.query.text.is_empty(), only_witness, probe.query.q == 1, shrink::size(&probe.query))
    });
    let seeds: Vec<Query> = failures.iter().map(|probe| probe.query.clone()).collect();
    // A model can be asked for nothing, which leaves one run to confirm what it says.
    let foretold = model.as_ref().and_then(|model| {
        let breaks = |query: &Query| {
            let expected = oracle(inputs.method, query);
            model.breaks(&Scene { protocol, query, expected: &expected })
        };
        let seeds = seeds.iter().filter(|seed| breaks(seed)).take(3);
        let small = seeds.map(|seed| shrink::minimise(inputs, seed.clone(), &mut |q| breaks(q)));
        small.min_by_key(|query| (query.text.is_empty(), query.q == 1, shrink::size(query)))
    });
    let query = match foretold.filter(|query| probes.fails(query)) {
        Some(query) => query,
        None => shrink::by_running(probes, seeds.into_iter().next()?),
    };
    let hint = model.and_then(|model| model.hint).or_else(|| {
        let fault = probes.recall(&query)?.fault.as_ref().filter(|_| bug == Bug::Unknown)?;
        bugs::hint_for_unknown(inputs, &query, fault)
    });
    Some(FoundBug { bug, hint, query })
}

#[cfg(test)]
mod tests;
