//! `[checks] algorithm` and `[[rule]]`: what a program's behaviour and its source say together.

mod algorithm;
mod collisions;
mod outcome;
#[cfg(test)]
mod tests;
mod trial;

use std::collections::BTreeSet;

use crate::assignment::{Assignment, Case};
use crate::common::digest::{Digest, Hasher};
use crate::judge::{Finding, Suite};
use crate::matching::{Bug, Method};
use crate::program::Program;
use crate::reading::{self, Reading};
use crate::sandbox::Fault;

use algorithm::CaseRecord;
pub use outcome::{Breach, Inspection};
use outcome::{LazyJudge, quoted};

/// Whether the assignment has any use for an inspection.
pub fn is_wanted(assignment: &Assignment) -> bool {
    assignment.checks.algorithm || !assignment.rules.is_empty() || asks_of_hash(assignment)
}

fn asks_of_hash(assignment: &Assignment) -> bool {
    let is_priced =
        [Bug::NoHash, Bug::WindowCost].iter().any(|it| assignment.bug_costs.contains_key(it));
    assignment.methods.contains(&Method::Numeric) && (assignment.checks.algorithm || is_priced)
}

/// Over everything but the program that an inspection depends on.
pub fn key(suite: &Suite<'_>, findings: &[Finding]) -> Digest {
    let Assignment { checks, rules, methods, ranges, formats, limits, .. } = suite.assignment;
    let rules: Vec<_> = rules.iter().map(|rule| (&rule.methods, &rule.forbid)).collect();
    let standings: Vec<_> = Method::all().map(|it| CaseRecord::of(suite, findings, it)).collect();
    let run: BTreeSet<_> = suite.assignment.cases.iter().map(Case::known_method).collect();
    let settings = (
        checks.algorithm,
        asks_of_hash(suite.assignment),
        run,
        rules,
        methods,
        ranges,
        formats,
        limits,
        standings,
    );
    Hasher::default().settings(settings).finish()
}

/// `findings` are in the suite's order.
pub fn inspect(
    suite: &Suite<'_>,
    program: &Program,
    findings: &[Finding],
    runner: &LazyJudge<'_>,
) -> Result<Inspection, Fault> {
    let (assignment, mut found) = (suite.assignment, Inspection::default());
    let mut examine = |reading: Option<&Reading<'_>>| {
        found.breaches = reading.map(|it| breaches(assignment, it)).unwrap_or_default();
        let numeric = reading.filter(|_| asks_of_hash(assignment));
        if let Some(code) = numeric.and_then(|it| it.method(Some(Method::Numeric), None)) {
            (found.rolling, found.drag) = (Some(code.rolling()), code.drag());
            found.lacks_hash = code.searches_without_hash();
        }
        Method::all().filter(|_| assignment.checks.algorithm).find_map(|method| {
            let standing = CaseRecord::of(suite, findings, method)?;
            let subject =
                algorithm::Subject { assignment, program, reading, runner, method, standing };
            subject.check(&mut found).err()
        })
    };
    let read = reading::read(program, assignment, |reading| examine(Some(reading)));
    let fault = read.clone().unwrap_or_else(|_| examine(None));
    if let Err(why) = read
        && (program.language().is_some() || !assignment.rules.is_empty())
    {
        found.flags.push(format!("the source was not checked, since {why}"));
    }
    fault.map_or(Ok(found), Err)
}

fn breaches(assignment: &Assignment, reading: &Reading<'_>) -> Vec<Breach> {
    let has_cases = |method: &Option<Method>| {
        assignment.cases.iter().any(|case| case.known_method() == *method)
    };
    let mut breaches = Vec::new();
    for method in Method::all().map(Some).chain([None]).filter(has_cases) {
        let mut rules =
            assignment.rules.iter().enumerate().filter(|it| it.1.covers(method)).peekable();
        let Some(code) = rules.peek().and_then(|_| reading.method(method, None)) else { continue };
        for (place, rule) in rules {
            let uses: Vec<_> = rule.forbid.iter().map(|it| (it, code.uses(it))).collect();
            let is_sure = uses.iter().any(|(_, uses)| !uses.sure.is_empty());
            let shown = uses.iter().filter_map(|(forbidden, uses)| {
                let lines = if is_sure { &uses.sure } else { &uses.doubtful };
                (!lines.is_empty()).then(|| format!("{} ({})", forbidden.in_words(), quoted(lines)))
            });
            let what = shown.collect::<Vec<_>>().join(" and ");
            breaches.extend((!what.is_empty()).then_some(Breach {
                rule: place,
                method,
                what,
                is_sure,
            }));
        }
    }
    breaches
}
