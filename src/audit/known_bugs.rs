//! Cases stay within the stated ranges, and catch every known bug that can occur in them.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::{Check, Remark, Severity, list};
use crate::assignment::{Assignment, ByteClass, Case};
use crate::judge::Suite;
use crate::matching::{Expected, Method, Mutant, Query, Ranges, mutants};

/// What is assumed where `[ranges]` is silent: the default assignment's statement.
const USUAL_D: RangeInclusive<u64> = 2..=256;
const USUAL_Q: RangeInclusive<u64> = 1..=(1 << 31) - 1;

/// The stated ranges. An unstated one is taken to be wide, or a weak suite would excuse itself.
fn allowed(assignment: &Assignment) -> Ranges {
    let stated = assignment.stated_ranges.clone();
    let used = stated.completed_by(&assignment.cases);
    let widen = |used: &RangeInclusive<u64>, usual: RangeInclusive<u64>| {
        *used.start().min(usual.start())..=*used.end().max(usual.end())
    };
    let bytes: BTreeSet<u8> =
        ByteClass::Ascii.bytes().into_iter().chain(used.alphabet.clone()).collect();
    let long_pattern = stated.long_pattern.unwrap_or(true);
    Ranges {
        alphabet: stated.alphabet.unwrap_or_else(|| bytes.into_iter().collect()),
        d: stated.d.unwrap_or_else(|| widen(&used.d, USUAL_D)),
        q: stated.q.unwrap_or_else(|| widen(&used.q, USUAL_Q)),
        empty_text: stated.empty_text.unwrap_or(long_pattern || used.empty_text),
        long_pattern,
        longest_text: stated.longest_text.unwrap_or(usize::MAX),
        longest_pattern: stated.longest_pattern.unwrap_or(usize::MAX),
    }
}

pub fn check_ranges(assignment: &Assignment) -> Vec<Remark> {
    let ranges = allowed(assignment);
    let queries = assignment
        .cases
        .iter()
        .filter_map(|case| case.search().map(|search| (case, search.format.method, &search.query)));
    let strays = queries.clone().filter_map(|(case, method, query)| {
        let message = format!(
            "{}: {} lies outside [ranges]: {}",
            case.place,
            case.id,
            ranges.objection(method, query)?
        );
        Some(Check::Ranges.says(Severity::Failed, message))
    });
    let mut findings: Vec<Remark> = strays.collect();
    if queries.clone().next().is_none() || !findings.is_empty() {
        return findings;
    }
    let stated = &assignment.stated_ranges;
    let hashes = queries.clone().any(|(_, method, _)| method == Method::Numeric);
    let numeric = &assignment.formats[&Method::Numeric];
    let assumptions = [
        (stated.alphabet.is_none(), "any ASCII text"),
        (stated.d.is_none() && hashes && !numeric.own_d, "any d from 2 to 256"),
        (stated.q.is_none() && hashes && !numeric.own_q, "any q under 2^31"),
        (stated.long_pattern.is_none(), "patterns longer than the text"),
    ];
    let assumed: Vec<&str> =
        assumptions.iter().filter(|(unstated, _)| *unstated).map(|(_, what)| *what).collect();
    findings.push(if assumed.is_empty() {
        Check::Ranges.says(Severity::Ok, "every case lies within [ranges]")
    } else {
        let message = format!(
            "the audit assumes that the statement allows {}\nif it allows less, say so under [ranges]",
            assumed.join(", ")
        );
        Check::Ranges.says(Severity::Warning, message)
    });
    findings
}

/// Programs that compare prefix hashes count more spurious hits unless d and q are coprime.
pub fn check_coprime(suite: &Suite<'_>) -> Option<Remark> {
    fn gcd(a: u64, b: u64) -> u64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    let format = &suite.assignment.formats[&Method::Numeric];
    let mut unfair = cases_of(suite, Method::Numeric);
    unfair.retain(|(_, query, expected)| {
        expected.spurious().is_some_and(|hits| hits > 0) && gcd(query.d, query.q) > 1
    });
    (format.protocol.witness && !unfair.is_empty()).then(|| {
        let message = format!(
            "d and q share a factor in {}, where a correct program that compares prefix hashes can \
             count other spurious hits\nchoose a prime q that does not divide d",
            list(unfair.iter().map(|(case, ..)| &case.id))
        );
        Check::Ranges.says(Severity::Warning, message)
    })
}

/// A mutant that no public case catches, in each of these methods.
struct Survivor {
    mutant: Mutant,
    methods: Vec<Method>,
    caught_in_secret: bool,
}

pub fn check(suite: &Suite<'_>) -> Vec<Remark> {
    let ranges = allowed(suite.assignment);
    let mut findings = Vec::new();
    let mut survivors: Vec<Survivor> = Vec::new();
    for method in Method::all() {
        let cases = cases_of(suite, method);
        if cases.is_empty() {
            continue;
        }
        let (mut caught, mut missed) = (Vec::new(), Vec::new());
        let format = &suite.assignment.formats[&method];
        for mutant in mutants(format.protocol, &format.within(&ranges), method) {
            let catcher = cases.iter().find(|(_, query, expected)| mutant.fails(query, expected));
            if catcher.is_some_and(|(case, ..)| !case.hidden) {
                caught.push(mutant.bug.name());
                continue;
            }
            missed.push(mutant.bug.name());
            let caught_in_secret = catcher.is_some();
            let same = |other: &&mut Survivor| {
                (other.mutant.habit, &other.mutant.example, other.caught_in_secret)
                    == (mutant.habit, &mutant.example, caught_in_secret)
            };
            match survivors.iter_mut().find(same) {
                Some(other) => other.methods.push(method),
                None => {
                    survivors.push(Survivor { mutant, methods: vec![method], caught_in_secret })
                }
            }
        }
        caught.dedup();
        caught.retain(|name| !missed.contains(name));
        if !caught.is_empty() {
            let message = format!("{}: public cases catch {}", method.name(), caught.join(", "));
            findings.push(Check::KnownBugs.says(Severity::Ok, message));
        }
    }
    let ids = suite.cases.iter().filter_map(|prepared| prepared.case.id.rsplit('/').next());
    let mut names: BTreeSet<String> = ids.map(str::to_owned).collect();
    findings.extend(survivors.iter().map(|survivor| report(survivor, &mut names)));
    findings
}

/// Public cases first, and small ones before large.
fn cases_of<'a>(suite: &'a Suite<'_>, method: Method) -> Vec<(&'a Case, &'a Query, &'a Expected)> {
    let cases = suite.cases.iter().filter_map(|prepared| {
        let (search, expected) = prepared.search().filter(|it| it.0.format.method == method)?;
        Some((prepared.case, &search.query, expected))
    });
    let mut cases: Vec<_> = cases.collect();
    cases.sort_by_key(|(case, query, _)| (case.hidden, query.text.len()));
    cases
}

fn report(survivor: &Survivor, names: &mut BTreeSet<String>) -> Remark {
    let Survivor { mutant: Mutant { bug, habit, example, .. }, methods, caught_in_secret } =
        survivor;
    let mut name = format!("catches-{}", bug.name());
    for number in 2.. {
        if names.insert(name.clone()) {
            break;
        }
        name = format!("catches-{}-{number}", bug.name());
    }
    let method_names: Vec<&str> = methods.iter().map(|method| method.name()).collect();
    let (text, pattern) = (source(&example.text), source(&example.pattern));
    let mut case = format!(
        "[[case]]\nname = {name:?}\nmethods = {method_names:?}\ntext = {text}\npattern = {pattern}\n"
    );
    if methods.contains(&Method::Numeric) {
        case += &format!("d = {}\nq = {}\n", example.d, example.q);
    }
    let fate = if *caught_in_secret {
        "fails only hidden cases, with no warning"
    } else {
        "passes every case"
    };
    let message = format!(
        "{} in {}: a program that {habit} {fate}; add `{name}`",
        bug.name(),
        list(&method_names)
    );
    Remark { case: Some(case), ..Check::KnownBugs.says(Severity::Failed, message) }
}

/// The bytes as a TOML source.
fn source(bytes: &[u8]) -> String {
    if bytes.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n')) {
        serde_json::Value::from(String::from_utf8_lossy(bytes)).to_string()
    } else {
        let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        format!("{{ hex = \"{hex}\" }}")
    }
}

#[cfg(test)]
mod tests {
    use crate::assignment::{Origin, load_from};
    use crate::matching::Bug;

    #[test]
    fn whatever_a_random_built_in_case_catches_a_fixed_one_does() {
        for name in ["string-matching", "substring", "algorithms"] {
            let load = |seed| load_from(Origin::BuiltIn(name.into()), Some(seed)).unwrap();
            let seeded = [1, 2, 3].map(load);
            for (&method, format) in &seeded[0].formats {
                let [first, second, third] = seeded.each_ref().map(|assignment| {
                    let searches = assignment.cases.iter().filter_map(|case| case.search());
                    let own = searches.filter(|it| it.format.method == method).map(|it| &it.query);
                    Vec::from_iter(own.filter(|query| query.text.len() < 2_500))
                });
                let fixed = Vec::from_iter(first.iter().copied().filter(|it| second.contains(it)));
                let random = [first, second, third].concat();
                for bug in Bug::ALL {
                    assert!(!bug.is_caught_by_luck(format, &fixed, &random), "{name}: {bug:?}");
                }
            }
        }
    }
}
