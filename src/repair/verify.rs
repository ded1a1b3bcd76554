//! The last word on an edit: it is made in the source, built as any submission is, and judged.

use super::patient::Patient;
use super::samples::Sample;
use crate::common::language::Language;
use crate::common::parallel;
use crate::judge::{CaseResult, Judge, Prepared, Verdict};
use crate::matching::{Method, Observation, fresh_inputs};
use crate::sandbox::Fault;
use crate::toolchain::Runnable;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cure {
    None,
    /// No answer is wrong any more, but a timed case takes too long.
    Slow,
    Whole,
}

/// If not, the failure was luck or one that only the memory check sees, and any edit would pass.
pub fn fails_again(unedited: &Judge<'_>, method: Method, results: &[CaseResult]) -> bool {
    let mut failed: Vec<_> = unedited.suite.cases.iter().zip(results).collect();
    failed.retain(|(_, it)| {
        it.method() == Some(method.name())
            && !matches!(it.verdict, Verdict::Passed | Verdict::TooSlow)
    });
    failed.sort_by_key(|(prepared, result)| (prepared.case.timed, result.verdict));
    failed.into_iter().any(|(prepared, _)| unedited.case(prepared).verdict != Verdict::Passed)
}

/// `results` are those of the program as it was handed in.
pub fn verify(
    patient: &Patient<'_>,
    edited: &Runnable,
    method: Method,
    results: &[CaseResult],
) -> Result<Cure, Fault> {
    let Patient { suite, lanes, .. } = *patient;
    let judge = Judge { suite, program: edited };
    let mut cases: Vec<(&Prepared, &CaseResult)> = suite.cases.iter().zip(results).collect();
    cases.retain(|(prepared, _)| prepared.case.method.as_deref() == Some(method.name()));
    cases.sort_by_key(|(_, result)| result.verdict == Verdict::Passed);
    let (timed, untimed): (Vec<_>, Vec<_>) = cases.into_iter().partition(|(it, _)| it.case.timed);
    let verdict = |prepared| {
        let finding = judge.case(prepared);
        if finding.verdict == Verdict::GraderError {
            Err(Fault(finding.message))
        } else {
            Ok(finding.verdict)
        }
    };
    for some in untimed.chunks(2 * lanes) {
        for verdict in parallel::map(some, lanes, |&(prepared, _)| verdict(prepared)) {
            if verdict? != Verdict::Passed {
                return Ok(Cure::None);
            }
        }
    }

    let (format, time) = (&suite.assignment.formats[&method], suite.assignment.limits.time);
    let count = if matches!(patient.language, Language::Java | Language::Python) { 10 } else { 40 };
    let fresh = fresh_inputs(
        &format.within(&suite.assignment.ranges),
        method,
        patient.program.digest().0,
        count,
    );
    for (query, seen) in
        fresh.iter().zip(parallel::map(&fresh, lanes, |query| judge.probe(method, query, time)))
    {
        match seen {
            Observation::Printed(printed) if Sample::new(format, query).accepts(&printed) => {}
            Observation::Unknown => return Err(Fault("a run could not be made".to_owned())),
            _ => return Ok(Cure::None),
        }
    }

    let mut cure = Cure::Whole;
    for (prepared, before) in timed {
        match verdict(prepared)? {
            Verdict::Passed => {}
            Verdict::TooSlow | Verdict::TimeLimit if before.verdict != Verdict::Passed => {
                cure = Cure::Slow
            }
            _ => return Ok(Cure::None),
        }
    }
    Ok(cure)
}
