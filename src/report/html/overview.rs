//! What the templates show of a class. Every string from outside has been made visible.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::charts::{self, percent};
use crate::class::{Results, Status, SubmissionResult};
use crate::common::text::{count, excerpt, mark, visible};
use crate::judge::Verdict;
use crate::matching::Repair;
use crate::report::import::{ImportPlan, Preview, PreviewLine};
use crate::report::summary::{self, bug_names, cases_passed, named_bugs};
use crate::similarity::{SimilarPair, SimilarityReport};

#[derive(Serialize)]
pub struct Overview {
    assignment: String,
    /// A label and a value.
    figures: Vec<(&'static str, String)>,
    concerns: Vec<Concern>,
    /// What the import file will do: a title, and lines.
    preview: Option<(String, Vec<Concern>)>,
    marks: Vec<charts::Bin>,
    speed: Option<charts::SpeedChart>,
    bugs: Vec<Bar>,
    cases: Vec<Bar>,
    edits: Vec<Concern>,
    rows: Vec<StudentRow>,
    pairs: Vec<PairRow>,
    provenance: Vec<(String, String)>,
}

/// Something that a person should look at.
#[derive(Serialize)]
struct Concern {
    kind: &'static str,
    tone: &'static str,
    /// Each with the place of their submission.
    students: Vec<(usize, String)>,
    subject: String,
    text: String,
}

#[derive(Serialize)]
struct Bar {
    label: String,
    note: &'static str,
    students: usize,
    width: f64,
}

#[derive(Serialize)]
struct StudentRow {
    id: String,
    name: Option<String>,
    language: &'static str,
    score: Option<f64>,
    mark: String,
    share: f64,
    letter: Option<String>,
    passed: usize,
    cases: usize,
    ratio: Option<f64>,
    speed: String,
    speed_tone: &'static str,
    result: String,
    tone: &'static str,
}

#[derive(Serialize)]
struct PairRow {
    a: String,
    b: String,
    percent: u8,
    passages: String,
}

#[derive(Serialize)]
pub struct SimilarOverview {
    assignment: String,
    compared: String,
    notes: Vec<String>,
    pairs: Vec<PairRow>,
}

pub fn of(results: &Results) -> Overview {
    let class = &results.submissions;
    Overview {
        assignment: visible(&results.assignment),
        figures: figures(class),
        concerns: concerns(results),
        preview: ImportPlan::of(results).map(|plan| import(plan.preview())),
        marks: charts::marks(class),
        speed: charts::speed(class),
        bugs: bars(class, |one| named_bugs(one).map(|bug| (bug.title(), bug.name())).collect()),
        cases: bars(class, |one| {
            let failed = one.cases.iter().filter(|case| {
                !matches!(case.verdict, Verdict::Passed | Verdict::Skipped | Verdict::GraderError)
            });
            failed.map(|case| (&*case.id, if case.hidden { "hidden" } else { "" })).collect()
        }),
        edits: edits(class),
        rows: class.iter().map(row).collect(),
        pairs: results.similar.iter().map(pair_row).collect(),
        provenance: provenance(results),
    }
}

pub fn of_similar(assignment: &str, findings: &SimilarityReport) -> SimilarOverview {
    SimilarOverview {
        assignment: visible(assignment),
        compared: count(findings.compared, "submission"),
        notes: findings.warnings.iter().chain(&findings.notes).map(visible).collect(),
        pairs: findings.pairs.iter().map(pair_row).collect(),
    }
}

fn figures(class: &[SubmissionResult]) -> Vec<(&'static str, String)> {
    let (scores, median) = summary::marks(class);
    let mut figures = vec![("submissions", class.len().to_string())];
    if let Some((first, median)) = class.first().zip(median) {
        let out_of = |score: f64| format!("{} / {}", mark(score), mark(first.max_score));
        figures.push(("median", out_of(median)));
        figures.push(("mean", out_of(scores.iter().sum::<f64>() / scores.len() as f64)));
    }
    figures.push(("passed every case", class.iter().filter(|one| one.passed).count().to_string()));
    if scores.len() < class.len() {
        figures.push(("without a mark", (class.len() - scores.len()).to_string()));
    }
    figures
}

fn concerns(results: &Results) -> Vec<Concern> {
    let concern = |kind, tone, subject: &str, text: &str| Concern {
        kind,
        tone,
        students: Vec::new(),
        subject: visible(subject),
        text: excerpt(text.replace('\n', " "), 400),
    };
    let mut all: Vec<Concern> =
        results.warnings.iter().map(|text| concern("Warning", "warn", "", text)).collect();
    let class = &results.submissions;
    let named = |&place: &usize| (place, visible(&class[place].id));
    for (place, one) in class.iter().enumerate().filter(|(_, it)| it.status == Status::GraderError)
    {
        let fault = concern("Grader fault", "bad", "", &format!("No mark: {}", one.message));
        all.push(Concern { students: vec![named(&place)], ..fault });
    }
    for (flag, places) in summary::flags(class) {
        let students = places.iter().map(named).collect();
        all.push(Concern { students, ..concern("Flag", "warn", "", flag) });
    }
    let unplaced = results.unplaced.iter();
    all.extend(unplaced.map(|one| concern("Not placed", "warn", &one.file, &one.reason)));
    all.sort_by_key(|concern| concern.tone != "bad");
    all
}

fn import(preview: Preview) -> (String, Vec<Concern>) {
    let line = |line: PreviewLine| Concern {
        kind: line.label,
        tone: if line.needs_decision { "warn" } else { "quiet" },
        students: line.students.into_iter().map(|(place, name)| (place, visible(name))).collect(),
        subject: String::new(),
        text: visible(line.text),
    };
    (preview.title, preview.lines.into_iter().map(line).collect())
}

/// The students whom the same edit helps, the commonest edit first.
fn edits(class: &[SubmissionResult]) -> Vec<Concern> {
    let mut groups: BTreeMap<String, BTreeSet<usize>> = BTreeMap::new();
    for (place, one) in class.iter().enumerate() {
        for repair in one.diagnoses.iter().filter_map(|found| found.repair.as_ref()) {
            let change = change(repair).map(|change| format!(", {change}")).unwrap_or_default();
            groups.entry(format!("{}{change}", repair.kind)).or_default().insert(place);
        }
    }
    let group = |(text, places): (String, BTreeSet<usize>)| Concern {
        kind: "One edit",
        tone: "quiet",
        students: places.into_iter().map(|place| (place, visible(&class[place].id))).collect(),
        subject: String::new(),
        text: visible(text),
    };
    let mut groups: Vec<Concern> = groups.into_iter().map(group).collect();
    groups.sort_by_key(|group| Reverse(group.students.len()));
    groups
}

/// What an edit changes, unless that has a name in it: students choose their own.
fn change(repair: &Repair) -> Option<String> {
    let words = |line: &str| -> Vec<String> {
        let sort = |c: &char| (c.is_alphanumeric() || *c == '_', "+-*/%<>=!&|.".contains(*c));
        let letters: Vec<char> = line.chars().collect();
        let words = letters.chunk_by(|a, b| sort(a) == sort(b) && sort(a) != (false, false));
        words.map(String::from_iter).filter(|word| word != " ").collect()
    };
    let (mut old, mut new) = (words(&repair.before), words(&repair.after));
    for _ in 0..2 {
        while !old.is_empty() && old.last() == new.last() {
            (_, _) = (old.pop(), new.pop());
        }
        old.reverse();
        new.reverse();
    }
    let change = match (old.join(" "), new.join(" ")) {
        (old, new) if [&old, &new].iter().any(|it| it.contains(char::is_alphabetic)) => {
            return None;
        }
        (old, new) if old.is_empty() => format!("add {new}"),
        (old, new) if new.is_empty() => format!("drop {old}"),
        (old, new) => format!("{old} becomes {new}"),
    };
    Some(change)
}

/// How many students each label hit, the commonest first.
fn bars<'a>(
    class: &'a [SubmissionResult],
    hits: impl Fn(&'a SubmissionResult) -> BTreeSet<(&'a str, &'static str)>,
) -> Vec<Bar> {
    let mut counts = BTreeMap::new();
    class.iter().flat_map(hits).for_each(|hit| *counts.entry(hit).or_insert(0) += 1);
    let bar = |((label, note), students): ((&str, _), _)| Bar {
        label: visible(label),
        note,
        students,
        width: percent(students, class.len()),
    };
    let mut bars: Vec<Bar> = counts.into_iter().map(bar).collect();
    bars.sort_by_key(|bar| Reverse(bar.students));
    bars
}

fn row(one: &SubmissionResult) -> StudentRow {
    let timing = one.slowest();
    let (result, tone) = result(one);
    let share = 100.0 * one.score.unwrap_or(0.0) / one.max_score.max(1e-9);
    StudentRow {
        id: visible(&one.id),
        name: one.student.name.as_ref().filter(|&name| *name != one.id).map(visible),
        language: one.language.map_or("", |language| language.names().title),
        score: one.score,
        mark: one.score.map_or("none".to_owned(), mark),
        share: share.clamp(0.0, 100.0).round(),
        letter: one.letter.as_ref().map(visible),
        passed: cases_passed(one),
        cases: one.cases.len(),
        ratio: timing.map(|timing| timing.ratio),
        speed: timing.map(charts::ratio).unwrap_or_default(),
        speed_tone: timing.map_or("", charts::speed_tone),
        result,
        tone,
    }
}

/// What went wrong, in a few words, and its colour.
fn result(one: &SubmissionResult) -> (String, &'static str) {
    match one.status {
        Status::Graded if one.passed => ("passed".to_owned(), "good"),
        Status::Graded => {
            let mut causes = bug_names(one);
            if causes.is_empty() {
                let failed = one.cases.iter().filter(|case| case.verdict != Verdict::Passed);
                causes.extend(failed.map(|case| case.verdict.name()));
            }
            (Vec::from_iter(causes).join(", "), "")
        }
        Status::BuildFailed | Status::NothingToGrade => (one.status.name().to_owned(), "warn"),
        Status::GraderError => (one.status.name().to_owned(), "bad"),
    }
}

fn pair_row(pair: &SimilarPair) -> PairRow {
    PairRow {
        a: visible(&pair.a),
        b: visible(&pair.b),
        percent: (pair.similarity * 100.0).round() as u8,
        passages: count(pair.passages.len(), "passage"),
    }
}

fn provenance(results: &Results) -> Vec<(String, String)> {
    let from = &results.provenance;
    let confined = |is: bool| if is { "confined" } else { "NOT confined" };
    let (files, network) =
        (confined(from.sandbox.files_confined), confined(from.sandbox.network_confined));
    let layers = summary::layers(results, "no layer");
    let mut facts = vec![
        ("Cases", from.cases_from.clone()),
        ("Their hash", from.cases_hash.clone()),
        ("Sandbox", format!("{layers}; files {files}, network {network}")),
    ];
    facts.extend(from.seed.map(|seed| ("Seed", seed.to_string())));
    facts.extend(results.shard.map(|shard| ("Shard", format!("{} of {}", shard.index, shard.of))));
    facts.extend(from.versions.iter().map(|(tool, version)| (tool.as_str(), version.clone())));
    facts.into_iter().map(|(label, value)| (visible(label), visible(value))).collect()
}
