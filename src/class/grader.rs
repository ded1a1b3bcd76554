//! Takes each submission from its files to its mark.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::bug_charges;
use super::faulty_lines;
use super::memory_charges;
use super::observer::Observer;
use super::remembered::{Halt, Remembered};
use super::traps::unfit_factor;
use super::{FORMAT, Provenance, Results, Status, SubmissionResult, award_letters, case_results};
use super::{charges, deductions};
use crate::common::files;
use crate::common::parallel::{self, lock};
use crate::common::text::{count, round_mark};
use crate::judge::{CaseResult, MemoryChecker, Suite, Verdict};
use crate::lms::Submission;
use crate::program::{self, NothingToGrade};
use crate::sandbox::Fault;
use crate::unpack::Unreadable;

/// Grades `submissions`, which are sorted by id.
pub fn grade(suite: &Suite<'_>, submissions: &[Submission], observer: &dyn Observer) -> Results {
    let Suite { assignment, machine, .. } = suite;
    // With fewer submissions than cores, each one runs several cases at once.
    let lanes = (machine.jobs / submissions.len().max(1)).max(1);
    let submissions = parallel::map(submissions, machine.jobs, |submission| {
        let result = grade_one(suite, submission, lanes, observer);
        observer.done();
        result
    });
    let mut warnings = [machine.warnings.clone(), suite.warnings()].concat();
    let languages = BTreeSet::from_iter(submissions.iter().filter_map(|one| one.language));
    warnings.extend(languages.into_iter().filter_map(|it| unfit_factor(suite, it)));
    let mut results = Results {
        format: FORMAT,
        assignment: assignment.name.clone(),
        provenance: Provenance {
            cases_from: assignment.origin.to_string(),
            cases_hash: assignment.digest().to_string(),
            seed: Some(assignment.seed),
            versions: lock(&machine.versions).clone(),
            sandbox: machine.sandbox.layers().clone(),
        },
        shard: None,
        lms: None,
        roll: None,
        letters: assignment.letters.clone(),
        withheld: assignment.withheld,
        warnings,
        unplaced: Vec::new(),
        submissions,
        similar: Vec::new(),
    };
    award_letters(&mut results);
    results
}

/// The way of one submission: its files, the program among them, verdicts, points and feedback.
fn examine(
    suite: &Suite<'_>,
    submission: &Submission,
    lanes: usize,
    observer: &dyn Observer,
    result: &mut SubmissionResult,
) -> Result<(), Halt> {
    let contents = submission.contents().map_err(|unreadable| match unreadable {
        Unreadable::Refused(why) => Halt::Nothing(why),
        Unreadable::Fault(why) => Halt::Fault(Fault(why)),
    })?;
    result.submission_hash = Some(files::digest(&contents.files).to_string());
    result.notes = contents.notes;

    let found = program::find(&{ contents.files }, &suite.assignment.build);
    let program = found.map_err(|NothingToGrade(why)| Halt::Nothing(why))?;
    result.notes.extend(program.notes.iter().cloned());
    result.language = program.language();

    let judge = Remembered::open(suite, &program, lanes, observer).map_err(Halt::Fault)?;
    let memory = MemoryChecker::new(suite, &program);
    let build_ahead = || memory.iter().for_each(MemoryChecker::build_ahead);
    let mut findings = parallel::beside(lanes, build_ahead, || judge.findings())?;
    result.cases = case_results(&suite.assignment.cases, findings.clone());
    judge.add_remarks(result);
    if let Some(case) = result.cases.iter().find(|case| case.verdict == Verdict::GraderError) {
        return Err(Halt::Fault(Fault(format!("{}: {}", case.id, case.message))));
    }
    result.diagnoses = judge.diagnoses(&result.cases).map_err(Halt::Fault)?;

    let mended = faulty_lines::mend_for_marks(suite, &program, result, lanes);
    let named = bug_charges::charges(suite.assignment, &judge, &findings, result);
    let inspection = judge.inspection(&findings).map_err(Halt::Fault)?;
    let mut charges =
        deductions::charges(suite.assignment, &inspection, named.map_err(Halt::Fault)?, result);
    charges.extend(faulty_lines::charges(suite, result, &mended, &charges));
    if let Some(memory) = &memory {
        charges.extend(memory_charges::charges(suite, memory, lanes, &mut findings, result));
    }
    result.adjustments = charges::adjustments(&suite.assignment.cases, &findings, &charges);
    Ok(())
}

fn grade_one(
    suite: &Suite<'_>,
    submission: &Submission,
    lanes: usize,
    observer: &dyn Observer,
) -> SubmissionResult {
    let mut result = SubmissionResult {
        id: submission.id.clone(),
        status: Status::Graded,
        passed: false,
        score: None,
        max_score: round_mark(suite.assignment.cases.iter().map(|case| case.points).sum()),
        raw_score: None,
        adjustments: Vec::new(),
        letter: None,
        student: submission.student.clone(),
        language: None,
        submission_hash: None,
        message: String::new(),
        build: None,
        notes: Vec::new(),
        flags: Vec::new(),
        cases: Vec::new(),
        diagnoses: Vec::new(),
    };
    // A bug of ours that one submission trips must not stop the class.
    let outcome =
        catch_unwind(AssertUnwindSafe(|| examine(suite, submission, lanes, observer, &mut result)));
    let bug = |_| Err(Halt::Fault(Fault("the grader ran into a bug of its own".to_owned())));
    match outcome.unwrap_or_else(bug) {
        Ok(()) => {
            result.passed = result.cases.iter().all(|case| case.verdict == Verdict::Passed)
                && result.adjustments.iter().all(|charge| charge.points >= 0.0)
        }
        Err(Halt::Nothing(why)) => (result.status, result.message) = (Status::NothingToGrade, why),
        Err(Halt::BuildFailed(failure)) => {
            result.status = Status::BuildFailed;
            result.message = format!("the program does not build:\n{}", failure.log);
            if failure.has_rival_files() {
                let rivals = "two of the files define the same name";
                result.notes.push(format!("{rivals}; if one is a spare copy, leave it out"));
                result.flags.push(format!("{rivals}, so one may be a spare copy"));
            }
            let given = &suite.assignment.build.files;
            if let Some(error) =
                failure.errors.first().filter(|it| given.contains_key(files::file_name(&it.file)))
            {
                result.flags.push(format!(
                        "the first error is in the assignment's {}; the student's part may not fit it, or it may be wrong itself",
                        error.file
                    ));
            }
            result.build = Some(failure);
        }
        Err(Halt::Fault(fault)) => (result.status, result.message) = (Status::GraderError, fault.0),
    }
    if result.status != Status::GraderError {
        result.raw_score = Some(round_mark(result.cases.iter().map(|case| case.points).sum()));
        let charged: f64 = result.adjustments.iter().map(|charge| charge.points).sum();
        result.score =
            result.raw_score.map(|raw| round_mark((raw + charged).clamp(0.0, result.max_score)));
    }
    result.flags.extend(flags(&result.cases));
    result
}

/// What a person should look at before the mark goes out.
fn flags(cases: &[CaseResult]) -> Vec<String> {
    let borderline =
        cases.iter().filter(|case| case.timing.as_ref().is_some_and(|timing| timing.borderline));
    let mut flags: Vec<String> = borderline
        .map(|case| format!("borderline timing on {}: {}", case.id, case.message))
        .collect();
    let skipped = cases.iter().filter(|case| case.verdict == Verdict::Skipped).count();
    if skipped > 0 {
        flags.push(format!(
            "{} skipped after time-outs; `skip_after = 0` under [limits] runs them all",
            count(skipped, "case")
        ));
    }
    flags
}
