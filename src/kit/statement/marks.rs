//! The statement's table of marks, with its groups and letters.

use std::collections::BTreeSet;

use super::code;
use crate::assignment::{Assignment, Case, Cost, LetterBasis};
use crate::common::text::{count, mark, visible};
use crate::matching::Bug;

pub fn section(whole: &Assignment) -> Vec<String> {
    let mut paragraphs = vec![table(whole)];
    if whole.cases.iter().any(|case| case.hidden) {
        paragraphs.push(
            "Hidden cases are not in this kit. When you are graded you see their verdicts, \
             but not their input or output."
                .into(),
        );
    }
    let groups = |hidden: bool| -> BTreeSet<&str> {
        let cases = whole.cases.iter().filter(|case| case.hidden == hidden);
        cases.filter_map(|case| case.group.as_deref()).collect()
    };
    let (public, hidden) = (groups(false), groups(true));
    let named = public.union(&hidden).count();
    if named > 0 {
        let mut text = format!(
            "Cases form {}. A group earns its points only when all its cases pass.",
            count(named, "group")
        );
        if let mixed @ 1.. = public.intersection(&hidden).count() {
            text += &format!(
                " Hidden cases share {} with public ones, so points that `matchgrade check` shows \
                 there are yours only if the hidden cases pass too.",
                count(mixed, "group")
            );
        }
        paragraphs.push(text);
    }
    if !whole.bug_costs.is_empty() {
        let row = |(bug, cost): (&Bug, &Cost)| {
            let cost = match cost {
                Cost::Percent(percent) => format!("{}% of the method", mark(*percent)),
                Cost::Points(points) => format!("{} points", mark(*points)),
            };
            format!("\n| {} | {cost} |", bug.title())
        };
        let rows: String = whole.bug_costs.iter().map(row).collect();
        paragraphs.push(
            "A known mistake is charged once in each method, in place of the cases that it fails."
                .into(),
        );
        paragraphs.push(format!("| Mistake | Cost |\n|---|---|{rows}"));
    }
    if let Some(letters) = &whole.letters {
        let total = named + whole.cases.iter().filter(|case| case.group.is_none()).count();
        let basis = match letters.by {
            LetterBasis::Percent => "Percent".to_owned(),
            LetterBasis::Groups => format!("Groups passed, of {total}"),
        };
        let row = |(letter, least): &(String, f64)| {
            format!("\n| {} | {} or more |", visible(letter), mark(*least))
        };
        let rows: String = letters.steps.iter().map(row).collect();
        paragraphs.push(format!("| Letter | {basis} |\n|---|---|{rows}"));
    }
    paragraphs
}

fn table(whole: &Assignment) -> String {
    let row = |title: &str, belongs: &dyn Fn(&Case) -> bool| {
        let cases = || whole.cases.iter().filter(|case| belongs(case));
        let [public, hidden] = [false, true].map(|hidden| {
            let points: Vec<f64> =
                cases().filter(|case| case.hidden == hidden).map(|case| case.points).collect();
            format!("{} in {}", mark(points.iter().sum()), count(points.len(), "case"))
        });
        format!(
            "\n| {title} | {} | {public} | {hidden} |",
            mark(cases().map(|case| case.points).sum())
        )
    };
    let mut table = "| | Points | Public | Hidden |\n|---|---|---|---|".to_owned();
    let methods: BTreeSet<Option<&str>> =
        whole.cases.iter().map(|case| case.method.as_deref()).collect();
    for &method in methods.iter().filter(|_| methods.len() > 1) {
        table +=
            &row(&method.map_or("Others".into(), code), &|case| case.method.as_deref() == method);
    }
    table + &row("All", &|_| true)
}
