//! The reference passes every case as a process, under the limits that students get.

use super::{Check, Remark, Severity, list};
use crate::common::parallel;
use crate::common::text::{count, size};
use crate::judge::{Prepared, Suite, Verdict};
use crate::sandbox::Fault;

pub fn check(suite: &Suite<'_>) -> Result<Vec<Remark>, Fault> {
    if suite.reference().is_none() {
        let message = "there is no reference, so nothing confirms the stated outputs; name one with `reference`";
        return Ok(vec![Check::Reference.says(Severity::Warning, message)]);
    }
    let outcomes = parallel::map(&suite.cases, suite.machine.jobs, |case| objection(suite, case));
    let mut failures = Vec::new();
    for (prepared, outcome) in suite.cases.iter().zip(outcomes) {
        failures.extend(outcome?.map(|why| (&prepared.case.id, why)));
    }
    let judged = suite.cases.iter().filter(|it| suite.reference_for(it.case).is_some()).count();
    Ok(vec![match failures.first() {
        None => Check::Reference.says(Severity::Ok, format!("passes {}", count(judged, "case"))),
        Some((_, why)) => {
            let cases = list(failures.iter().map(|(id, _)| id));
            Check::Reference.says(Severity::Failed, format!("fails {cases}: {why}"))
        }
    }])
}

fn objection(suite: &Suite<'_>, prepared: &Prepared<'_>) -> Result<Option<String>, Fault> {
    let case = prepared.case;
    let length = prepared.output().len() as u64;
    if length > case.limits.output {
        let limit = size(case.limits.output);
        return Ok(Some(format!(
            "the right output is {}, over the limit of {limit}",
            size(length)
        )));
    }
    let finding = suite.judge_reference(prepared)?;
    Ok((finding.verdict != Verdict::Passed).then_some(finding.message))
}
