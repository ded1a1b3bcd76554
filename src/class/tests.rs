//! From findings to points, charges and letters.

use serde_json::json;

use super::charges::{Charge, adjustments};
use super::*;
use crate::assignment::{Case, Cost};
use crate::judge::{Finding, Verdict};
use crate::matching::{Bug, Method};

/// `numeric` is worth 100: 40, 30, and a group of 20 and 10. `brute` is worth 50.
fn cases() -> Vec<Case> {
    let case = |(name, method, points, more): (&str, &str, u32, &str)| {
        let input = "text = 'ab'\npattern = 'a'";
        format!(
            "[[case]]\nname = '{name}'\nmethods = ['{method}']\npoints = {points}\n{input}\n{more}\n"
        )
    };
    let all = [
        ("a", "numeric", 40, ""),
        ("b", "numeric", 30, ""),
        ("c", "numeric", 20, "group = 'g'"),
        ("d", "numeric", 10, "group = 'g'"),
        ("e", "brute", 50, ""),
    ];
    let mut cases = crate::judge::fake::assignment(&all.map(case).concat()).cases;
    cases.sort_by_key(|case| case.name().to_owned());
    cases
}

/// A case passes at `.`, earns half at `h`, and else fails.
fn findings(outcomes: &str) -> Vec<Finding> {
    let finding = |outcome| match outcome {
        '.' => Finding::passed(),
        'h' => Finding { credit: 0.5, ..Finding::failed(Verdict::TooSlow, "slow") },
        _ => Finding::failed(Verdict::WrongAnswer, "wrong"),
    };
    outcomes.chars().map(finding).collect()
}

#[test]
fn a_group_earns_its_least_credit_and_says_so() {
    let results = case_results(&cases(), findings("xh.h."));
    let seen: Vec<_> = results.iter().map(|it| (it.points, it.max_points, &*it.message)).collect();
    let held = "the group `numeric/g` earns its points only as a whole";
    let expected = [
        (0.0, 40.0, "wrong"),
        (15.0, 30.0, "slow"),
        (10.0, 20.0, held),
        (5.0, 10.0, "slow"),
        (50.0, 50.0, ""),
    ];
    assert_eq!(seen, expected);
}

#[test]
fn only_a_failed_public_plain_case_shows_its_input() {
    let case = |name, more| format!("[[case]]\nname = '{name}'\nstdout = ''\n{more}\n");
    let searched = "[[case]]\nname = 'd'\nmethods = ['brute']\ntext = 'a'\npattern = 'a'\n";
    let toml = case("a", "") + &case("b", "") + &case("c", "hidden = true") + searched;
    let results = case_results(&crate::judge::fake::assignment(&toml).cases, findings("x.xx"));
    assert!(results.iter().map(|it| it.input.is_some()).eq([true, false, false, false]));
}

fn charged(outcomes: &str, bugs: &[(Bug, f64, &[usize])]) -> Vec<(f64, String)> {
    let cases = cases();
    let charge = |&(bug, points, places): &(Bug, f64, &[usize])| {
        let method = places.first().and_then(|&place| cases[place].known_method());
        let excuses = places.iter().map(|&place| (place, 1.0)).collect();
        Charge::for_bug(bug, method.unwrap_or(Method::Numeric), Cost::Points(points), excuses)
    };
    let lines = adjustments(&cases, &findings(outcomes), &Vec::from_iter(bugs.iter().map(charge)));
    lines.into_iter().map(|line| (line.points, line.reason)).collect()
}

#[test]
fn a_slip_costs_its_price_or_its_cases_and_no_method_goes_below_nothing() {
    use Bug::{LastWindow, NoHash, OneBased};
    for (outcomes, bugs, points) in [
        ("x....", &[(OneBased, 10.0, &[0][..])][..], &[30.0][..]),
        ("x....", &[(OneBased, 60.0, &[0])], &[]),
        ("xx...", &[(OneBased, 10.0, &[0]), (LastWindow, 5.0, &[1])], &[30.0, 25.0]),
        ("xx...", &[(OneBased, 60.0, &[0]), (LastWindow, 5.0, &[1])], &[25.0]),
        // Each of two slips would have cost the group, and together they cost no more.
        ("..xx.", &[(OneBased, 10.0, &[2]), (LastWindow, 5.0, &[3])], &[-10.0, 25.0]),
        ("..xx.", &[(OneBased, 20.0, &[2]), (LastWindow, 20.0, &[3])], &[-20.0, 20.0]),
        (".....", &[(NoHash, 70.0, &[])], &[-70.0]),
        ("x....", &[(NoHash, 100.0, &[])], &[-60.0]),
        ("x....", &[(OneBased, 10.0, &[0]), (NoHash, 100.0, &[])], &[30.0, -90.0]),
    ] {
        let seen: Vec<f64> = charged(outcomes, bugs).into_iter().map(|line| line.0).collect();
        assert_eq!(seen, points, "{outcomes} {bugs:?}");
    }
}

#[test]
fn one_bug_in_two_methods_has_one_line() {
    let lines = charged("xx..x", &[(Bug::OneBased, 10.0, &[0, 1]), (Bug::OneBased, 5.0, &[4])]);
    let end = "(one-based), in brute, numeric: costs 15 in place of the 120 that 3 cases lost";
    assert!(matches!(&lines[..], [(105.0, reason)] if reason.ends_with(end)), "{lines:?}");
    let lines = charged(".....", &[(Bug::NoHash, 70.0, &[])]);
    assert!(lines[0].1.ends_with("(no-hash), in numeric: costs 70"), "{lines:?}");
}

#[test]
fn a_letter_goes_by_the_mark_or_by_the_groups() {
    let (percent, groups) = (json!([["A", 80], ["B", 60]]), json!([["A", 3], ["B", 2]]));
    // An adjustment is for a bug if `true`, and else the policy's.
    for (by, outcomes, adjustment, letter) in [
        ("percent", ".x...", None, Some("A")),
        ("percent", "x....", None, Some("B")),
        ("percent", "xx...", None, None),
        ("groups", "x....", None, Some("A")),
        ("groups", "x.x..", None, Some("B")),
        ("groups", "xxx..", None, None),
        ("groups", ".....", Some((-100.0, false)), Some("A")),
        ("groups", ".....", Some((-75.0, true)), Some("B")),
        ("groups", "xxx..", Some((70.0, true)), Some("A")),
    ] {
        let cases = case_results(&cases(), findings(outcomes));
        let raw: f64 = cases.iter().map(|case| case.points).sum();
        let score = raw + adjustment.map_or(0.0, |it| it.0);
        let line = |(points, charge)| json!({ "points": points, "reason": "", "charge": charge });
        let mut results: Results = serde_json::from_value(json!({
            "format": 1, "assignment": "", "cases_from": "", "cases_hash": "", "versions": {},
            "sandbox": crate::sandbox::Layers::default(),
            "letters": { "by": by, "steps": if by == "percent" { &percent } else { &groups } },
            "submissions": [{
                "id": "", "status": "graded", "passed": false, "score": score, "max_score": 150,
                "raw_score": raw, "adjustments": Vec::from_iter(adjustment.map(line)),
                "cases": cases, "diagnoses": [],
            }],
        }))
        .unwrap();
        award_letters(&mut results);
        let result = &results.submissions[0];
        assert_eq!(result.letter.as_deref(), letter, "{by} {outcomes}");
        assert_eq!(result.is_adjusted_by_policy(), adjustment.is_some_and(|it| !it.1));
    }
}
