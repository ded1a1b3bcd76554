//! Takes each submission from its files to its mark.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use super::cache::{Cache, CacheUse};
use super::record::Record;
use super::traps::unfit_factor;
use super::{FORMAT, Provenance, Results, Status, SubmissionResult, award_letters, case_results};
use crate::assignment::{Assignment, Meter, Origin};
use crate::common::diagnostic::Failure;
use crate::common::files;
use crate::common::parallel::{self, lock};
use crate::common::text::{count, round_mark};
use crate::intake::program::{self, NothingToGrade, Program};
use crate::judge::{
    CaseResult, Examiner, Finding, Judge, Lab, Prepared, Suite, Verdict, feedback, run_all,
};
use crate::lms::Submission as Entry;
use crate::sandbox::{Fault, Sandbox};
use crate::toolchain::{BuildError, BuildFailure, Runnable};
use crate::unpack::Unreadable;

/// The sandbox and the cache, open for one command.
pub struct Workshop {
    pub sandbox: Sandbox,
    cache: Cache,
    warnings: Vec<String>,
}

impl Workshop {
    /// No program may read the assignment, the cache, `submissions` or the `private` folders.
    pub fn open(
        assignment: &Assignment,
        submissions: Option<&Path>,
        private: &[PathBuf],
        cache_use: CacheUse,
    ) -> Result<Self, Failure> {
        let mut location = Cache::location();
        let mut private = private.to_vec();
        private.extend(location.iter().cloned().chain(submissions.map(Path::to_owned)));
        if let Origin::Folder(folder) = &assignment.origin {
            private.push(folder.clone());
        }
        let sandbox = Sandbox::start(&private)?;

        let mut warnings = Vec::new();
        let handed_in = |cache: &mut PathBuf| {
            submissions.is_some_and(|folder| files::lies_within(cache, folder))
        };
        if cache_use != CacheUse::Off && location.take_if(handed_in).is_some() {
            let warning = "the cache is not used, since it lies among the submitted files; set MATCHGRADE_CACHE_DIR to a folder elsewhere";
            warnings.push(warning.to_owned());
        }
        let cache = Cache::open(location.as_deref(), cache_use, sandbox.layers());
        Ok(Self { sandbox, cache, warnings })
    }

    /// The assignment's cases with their right answers.
    pub fn suite<'a>(
        &'a self,
        assignment: &'a Assignment,
        jobs: usize,
        class_size: usize,
    ) -> Result<Suite<'a>, Failure> {
        Suite::prepare(Lab::new(&self.sandbox, &self.cache, jobs, class_size), assignment)
    }
}

impl Drop for Workshop {
    fn drop(&mut self) {
        self.cache.trim();
    }
}

pub struct Grader<'a> {
    pub suite: Suite<'a>,
    workshop: &'a Workshop,
    versions: Mutex<BTreeMap<String, String>>,
}

/// Why a submission has no verdicts.
enum Halt {
    Nothing(String),
    BuildFailed(BuildFailure),
    Fault(Fault),
}

impl<'a> Grader<'a> {
    pub fn new(
        workshop: &'a Workshop,
        assignment: &'a Assignment,
        jobs: usize,
        class_size: usize,
    ) -> Result<Self, Failure> {
        let suite = workshop.suite(assignment, jobs, class_size)?;
        let mut versions =
            BTreeMap::from([("matchgrade".to_owned(), env!("CARGO_PKG_VERSION").to_owned())]);
        if assignment.speed.meter == Meter::Instructions
            && assignment.cases.iter().any(|case| case.timed)
        {
            versions
                .insert("valgrind".to_owned(), suite.lab.toolchains.valgrind()?.version.clone());
        }
        Ok(Self { suite, workshop, versions: Mutex::new(versions) })
    }

    /// Grades `entries`, which are sorted by id, and calls `done` after each.
    pub fn grade(&self, entries: &[Entry], done: impl Fn(&SubmissionResult) + Sync) -> Results {
        let (assignment, jobs) = (self.suite.assignment, self.suite.lab.jobs);
        // With fewer submissions than cores, each one runs several cases at once.
        let lanes = (jobs / entries.len().max(1)).max(1);
        let submissions = parallel::map(entries, jobs, |entry| {
            let result = self.grade_one(entry, lanes);
            done(&result);
            result
        });
        let mut warnings = [self.workshop.warnings.clone(), self.suite.warnings()].concat();
        let languages = BTreeSet::from_iter(submissions.iter().filter_map(|one| one.language));
        warnings.extend(languages.into_iter().filter_map(|it| unfit_factor(&self.suite, it)));
        let mut results = Results {
            format: FORMAT,
            assignment: assignment.name.clone(),
            provenance: Provenance {
                cases_from: assignment.origin.to_string(),
                cases_hash: assignment.digest().to_string(),
                seed: Some(assignment.seed),
                versions: lock(&self.versions).clone(),
                sandbox: self.workshop.sandbox.layers().clone(),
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

    fn grade_one(&self, entry: &Entry, lanes: usize) -> SubmissionResult {
        let mut result = SubmissionResult {
            id: entry.id.clone(),
            status: Status::Graded,
            passed: false,
            score: None,
            max_score: round_mark(self.suite.assignment.cases.iter().map(|case| case.points).sum()),
            raw_score: None,
            adjustments: Vec::new(),
            letter: None,
            student: entry.student.clone(),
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
        let outcome = catch_unwind(AssertUnwindSafe(|| self.examine(entry, lanes, &mut result)));
        let bug = |_| Err(Halt::Fault(Fault("the grader ran into a bug of its own".to_owned())));
        match outcome.unwrap_or_else(bug) {
            Ok(()) => {
                result.passed = result.cases.iter().all(|case| case.verdict == Verdict::Passed)
            }
            Err(Halt::Nothing(why)) => {
                (result.status, result.message) = (Status::NothingToGrade, why)
            }
            Err(Halt::BuildFailed(failure)) => {
                result.status = Status::BuildFailed;
                result.message = format!("the program does not build:\n{}", failure.log);
                if failure.has_rival_files() {
                    let rivals = "two of the files define the same name";
                    result.notes.push(format!("{rivals}; if one is a spare copy, leave it out"));
                    result.flags.push(format!("{rivals}, so one may be a spare copy"));
                }
                let given = &self.suite.assignment.build.files;
                if let Some(error) = failure
                    .errors
                    .first()
                    .filter(|it| given.contains_key(files::file_name(&it.file)))
                {
                    result.flags.push(format!(
                        "the first error is in the assignment's {}; the student's part may not fit it, or it may be wrong itself",
                        error.file
                    ));
                }
                result.build = Some(failure);
            }
            Err(Halt::Fault(fault)) => {
                (result.status, result.message) = (Status::GraderError, fault.0)
            }
        }
        if result.status != Status::GraderError {
            result.raw_score = Some(round_mark(result.cases.iter().map(|case| case.points).sum()));
            result.score = result.raw_score;
        }
        result.flags.extend(flags(&result.cases));
        result
    }

    fn examine(
        &self,
        entry: &Entry,
        lanes: usize,
        result: &mut SubmissionResult,
    ) -> Result<(), Halt> {
        let contents = entry.contents().map_err(|unreadable| match unreadable {
            Unreadable::Refused(why) => Halt::Nothing(why),
            Unreadable::Fault(why) => Halt::Fault(Fault(why)),
        })?;
        result.submission_hash = Some(files::digest(&contents.files).to_string());
        result.notes = contents.notes;
        let found = program::find(&contents.files, &self.suite.assignment.build);
        let program = found.map_err(|NothingToGrade(why)| Halt::Nothing(why))?;
        drop(contents.files);
        result.notes.extend(program.notes.iter().cloned());
        result.language = program.language();
        if let Some(language) = result.language {
            let version = self.suite.lab.toolchains.version(&program).map_err(Halt::Fault)?;
            lock(&self.versions).entry(language.names().key.to_owned()).or_insert(version);
        }
        self.judge(&program, lanes, result)
    }

    /// Fills in the cases and the diagnoses. The program is built only if the cache lacks any.
    fn judge(
        &self,
        program: &Program,
        lanes: usize,
        result: &mut SubmissionResult,
    ) -> Result<(), Halt> {
        let (suite, lab) = (&self.suite, &self.suite.lab);
        let key = lab.key(program, &suite.assignment.build).map_err(Halt::Fault)?;
        let record = Mutex::new(Record::load(lab.memo, key));
        let sitting = Sitting { suite, program, record, built: OnceLock::new() };
        let findings = run_all(suite, lanes, &sitting);
        let mut record = lock(&sitting.record);
        match sitting.built.get() {
            Some(Err(BuildError::Failed(failure))) => {
                return Err(Halt::BuildFailed(failure.clone()));
            }
            Some(Err(BuildError::Fault(fault))) => return Err(Halt::Fault(fault.clone())),
            Some(Ok(program)) => {
                record.keep_findings(suite, &findings);
                record.warnings.clone_from(&program.warnings);
                record.luck =
                    record.luck.take().or_else(|| Judge { suite, program }.luck(&findings));
            }
            None => {}
        }
        result.cases = case_results(&suite.assignment.cases, findings);
        let went_wrong =
            |case: &CaseResult| !matches!(case.verdict, Verdict::Passed | Verdict::TooSlow);
        if result.cases.iter().any(went_wrong) {
            let warned =
                |warning| format!("the compiler warned, and this may be the cause: {warning}");
            result.notes.extend(record.warnings.iter().map(warned));
        }
        if let Some(luck) = &record.luck {
            result.flags.push(format!("the mark depends on luck: {luck}"));
            let causes = "look for random numbers, the clock, threads, or memory that is never set";
            result.notes.push(format!("a verdict changes from run to run: {luck}; {causes}"));
        }

        let fault = result.cases.iter().find(|case| case.verdict == Verdict::GraderError);
        let failed =
            if fault.is_none() { feedback::failures(suite, &result.cases) } else { Vec::new() };
        for failures in &failed {
            if let Some(diagnoses) = record.diagnoses(failures.key) {
                result.diagnoses.extend(diagnoses);
            } else if let Some(judge) = sitting.judge() {
                // Feedback never changes a mark, not even by failing.
                let diagnose = AssertUnwindSafe(|| feedback::diagnose(&judge, failures));
                let (diagnoses, is_whole) = catch_unwind(diagnose).unwrap_or_default();
                if is_whole {
                    record.keep_diagnoses(failures.key, &diagnoses);
                }
                result.diagnoses.extend(diagnoses);
            }
        }
        if sitting.built.get().is_some() {
            record.save(lab.memo, key);
        }
        fault.map_or(Ok(()), |case| {
            Err(Halt::Fault(Fault(format!("{}: {}", case.id, case.message))))
        })
    }
}

/// One program's answers: from its record, or from runs. It is built when the first is needed.
struct Sitting<'a> {
    suite: &'a Suite<'a>,
    program: &'a Program,
    record: Mutex<Record>,
    built: OnceLock<Result<Runnable, BuildError>>,
}

impl Sitting<'_> {
    fn judge(&self) -> Option<Judge<'_>> {
        let suite = self.suite;
        let built =
            self.built.get_or_init(|| suite.lab.build(self.program, &suite.assignment.build));
        built.as_ref().ok().map(|program| Judge { suite, program })
    }
}

impl Examiner for Sitting<'_> {
    fn finding(&self, case: &Prepared<'_>) -> Finding {
        let kept = lock(&self.record).finding(case);
        let found = kept.or_else(|| Some(self.judge()?.case(case)));
        found.unwrap_or_else(|| Finding::failed(Verdict::GraderError, ""))
    }

    fn is_quick(&self, case: &Prepared<'_>) -> bool {
        let kept = lock(&self.record).is_quick(case);
        let found = kept.or_else(|| self.judge()?.is_quick(case).ok());
        found.inspect(|&is_quick| lock(&self.record).keep_is_quick(case, is_quick));
        // After a fault the whole run has its say.
        found.unwrap_or(true)
    }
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
