//! Tells an instructor whether an assignment's cases can be trusted.

mod constant;
mod declared;
mod examples;
mod known_bugs;
mod reference;
mod report;
mod timing;

pub use examples::{Examples, usual_folder};
pub use report::Severity;

use self::report::{Check, FORMAT, Remark, Report, list};
use crate::judge::Suite;

use crate::class::traps;
use crate::common::diagnostic::Failure;
use crate::common::language::Language;

pub fn audit(suite: &Suite<'_>, examples: Examples) -> Result<Report, Failure> {
    let (about_examples, results) = examples.grade(suite);
    let factors = Language::all().filter_map(|language| traps::unfit_factor(suite, language));
    let traps = factors.chain(traps::guessable_seed(suite.assignment));
    let warnings = suite.assignment.warnings.iter().cloned().chain(traps);
    let mut findings: Vec<_> =
        warnings.map(|it| Check::Files.says(Severity::Warning, it)).collect();
    for language in Language::all() {
        // A language whose compiler is missing here cannot be judged.
        if let Ok(Some(mistake)) =
            suite.machine.toolchains.driver_mistake(language, &suite.assignment.build)
        {
            let message = format!("the driver under [build] does not compile: {mistake}");
            findings.push(Check::Files.says(Severity::Failed, message));
        }
    }
    findings.extend(reference::check(suite)?);
    findings.extend(known_bugs::check_ranges(suite.assignment));
    findings.extend(known_bugs::check_coprime(suite));
    findings.extend(known_bugs::check(suite));
    findings.extend(timing::check(suite, &results));
    findings.push(constant::check(suite)?);
    findings.extend(about_examples);
    Ok(Report {
        format: FORMAT,
        assignment: suite.assignment.name.clone(),
        cases_from: suite.assignment.origin.to_string(),
        passed: findings.iter().all(|finding| finding.status <= Severity::Warning),
        findings,
    })
}

/// A `[[case]]` table for each known bug that no public case of `suite` catches.
pub fn missing_cases(suite: &Suite<'_>) -> Vec<String> {
    known_bugs::check(suite).into_iter().filter_map(|finding| finding.case).collect()
}
