//! Weights and letter scales.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::plan::PlannedCase;
use super::syntax::{At, LettersTable, Map, MarksTable, Points, Problems, Spot, suggest};
use super::{Cost, LetterBasis, Letters};
use crate::common::text::excerpt;
use crate::matching::Bug;

/// Weighs the cases and returns the letter scale. Unless `all_planned`, some cases are unknown, so
/// the weights and the number of groups are not held against them.
pub fn apply(
    table: &MarksTable,
    plans: &mut [PlannedCase],
    all_planned: bool,
    problems: &mut Problems,
) -> Option<Letters> {
    if let Some((weights, spot)) = table.weights.at().filter(|_| all_planned) {
        weigh(plans, weights, spot, problems);
    }
    letters(table.letters.at()?, all_planned.then(|| count_groups(plans)), problems)
}

pub fn bug_costs(table: &MarksTable, problems: &mut Problems) -> BTreeMap<Bug, Cost> {
    let known = || Bug::ALL.iter().copied().filter(|&bug| bug != Bug::Unknown);
    let cost = |(At { value: name, spot }, cost): &(At<String>, Cost)| {
        let bug = known().find(|bug| bug.name() == name).or_else(|| {
            let help = suggest(name, &Vec::from_iter(known().map(Bug::name)));
            problems.add(
                spot,
                format!("there is no bug `{}` to put a cost on", excerpt(name, 40)),
                help,
            )
        });
        Some((bug?, *cost))
    };
    table.bugs.get().into_iter().flat_map(|costs| &costs.0).filter_map(cost).collect()
}

/// Scales each method's points to add up to its weight. Cases without a method keep theirs.
fn weigh(
    plans: &mut [PlannedCase],
    weights: &Map<String, Points>,
    spot: &Spot,
    problems: &mut Problems,
) {
    let mut totals: BTreeMap<Arc<str>, f64> = BTreeMap::new();
    for plan in plans.iter() {
        for (label, points) in
            plan.runs.iter().filter_map(|run| Some((run.label.clone()?, run.points)))
        {
            *totals.entry(label).or_default() += points * plan.members() as f64;
        }
    }
    let labels: Vec<&str> = totals.keys().map(|label| &**label).collect();
    let before = problems.count();
    for (At { value: label, spot }, weight) in &weights.0 {
        match totals.get(label.as_str()) {
            None if labels.is_empty() => {
                let help = format!("give some cases method = \"{label}\", or take out `weights`");
                problems.report(spot, format!("no case has the method `{label}`"), help);
            }
            None => problems.report(
                spot,
                format!("no case has the method `{label}`"),
                suggest(label, &labels),
            ),
            Some(&total) if total == 0.0 && weight.0 > 0.0 => {
                let message = format!("`{label}` has a weight, but its cases have no points");
                problems.report(spot, message, "give one of them points, or make the weight 0");
            }
            Some(_) => {}
        }
    }
    let weight =
        |label: &str| weights.0.iter().find(|(key, _)| key.value == label).map(|(_, w)| w.0);
    // After a misspelt method, the real one is missing too, and saying so adds nothing.
    if problems.count() == before {
        for label in labels.iter().filter(|label| weight(label).is_none()) {
            let help = format!("give every method a weight; {label} = 0 runs it for no marks");
            problems.report(spot, format!("the method `{label}` has no weight"), help);
        }
    }
    for run in plans.iter_mut().flat_map(|plan| &mut plan.runs).filter(|run| run.points > 0.0) {
        if let Some(label) = &run.label {
            run.points = run.points * weight(label).unwrap_or(0.0) / totals[label];
        }
    }
}

/// How many groups a submission can pass. A case outside any group is a group of its own.
fn count_groups(plans: &[PlannedCase]) -> usize {
    let (mut named, mut single) = (BTreeSet::new(), 0);
    for plan in plans {
        for run in &plan.runs {
            match plan.group_of(run) {
                Some(group) => _ = named.insert(group),
                None => single += plan.members(),
            }
        }
    }
    named.len() + single
}

/// `groups` is `None` where mistakes in the cases leave their number in doubt.
fn letters(
    (table, spot): (&LettersTable, &Spot),
    groups: Option<usize>,
    problems: &mut Problems,
) -> Option<Letters> {
    if !table.steps.broken() && table.steps.get().is_none_or(|steps| steps.0.is_empty()) {
        let help = "give the least that earns each letter: steps = { A = 90, B = 80, F = 0 }";
        return problems.add(spot, "`letters` has no `steps`", help);
    }
    let by = table.by.or(LetterBasis::Percent);
    let (most, unit) = match by {
        LetterBasis::Percent => (100.0, "percent"),
        LetterBasis::Groups => (groups.map_or(f64::INFINITY, |groups| groups as f64), "groups"),
    };
    let mut steps: Vec<(String, f64)> = Vec::new();
    for (At { value: letter, spot }, Points(least)) in &table.steps.get()?.0 {
        if let Some((other, _)) = steps.iter().find(|(_, other)| other == least) {
            let message = format!("`{other}` and `{letter}` both start at {least}");
            problems.report(spot, message, "give each letter a step of its own");
        } else if *least > most && !table.by.broken() {
            let message = format!("nobody can earn `{letter}`: it needs {least} of {most} {unit}");
            problems.report(spot, message, format!("lower it to at most {most}"));
        }
        steps.push((letter.clone(), *least));
    }
    steps.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    Some(Letters { by, steps })
}
