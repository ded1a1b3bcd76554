//! One program's verdicts and feedback: from the cache, or from runs. The program is built when the
//! first run is needed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, OnceLock};

use super::SubmissionResult;
use super::observer::Observer;
use super::record::Record;
use crate::common::digest::Digest;
use crate::common::language::Language;
use crate::common::parallel::{self, lock};
use crate::inspection::{self, Inspection};
use crate::judge::{
    CaseResult, Examiner, Excuse, Finding, Judge, Plea, Prepared, Suite, Verdict, feedback, run_all,
};
use crate::matching::Diagnosis;
use crate::program::Program;
use crate::sandbox::Fault;
use crate::toolchain::{BuildError, BuildFailure, Runnable};

/// Why a submission has no verdicts.
pub enum Halt {
    Nothing(String),
    BuildFailed(BuildFailure),
    Fault(Fault),
}

/// What it learns goes into the cache when it is dropped.
pub struct Remembered<'a> {
    suite: &'a Suite<'a>,
    program: &'a Program,
    /// How many of its runs may go on at once.
    lanes: usize,
    observer: &'a dyn Observer,
    key: Digest,
    record: Mutex<Record>,
    built: OnceLock<Result<Runnable, BuildError>>,
}

impl<'a> Remembered<'a> {
    pub fn open(
        suite: &'a Suite<'a>,
        program: &'a Program,
        lanes: usize,
        observer: &'a dyn Observer,
    ) -> Result<Self, Fault> {
        let machine = suite.machine;
        if let Some(language) = program.language() {
            let version = machine.toolchains.version(program)?;
            lock(&machine.versions).insert(language.names().key.to_owned(), version);
        }
        let key = machine.key(program, &suite.assignment.build)?;
        let record = Mutex::new(Record::load(&machine.cache, key));
        Ok(Self { suite, program, lanes, observer, key, record, built: OnceLock::new() })
    }

    fn judge(&self) -> Option<Judge<'_>> {
        let suite = self.suite;
        let is_timed = || suite.cases.iter().any(|it| it.case.timed);
        let idle_ahead =
            || drop(suite.machine.idle(self.program.language().filter(|_| is_timed())));
        let build = || suite.machine.build(self.program, &suite.assignment.build);
        let built = self.built.get_or_init(|| parallel::beside(self.lanes, idle_ahead, build));
        built.as_ref().ok().map(|program| Judge { suite, program })
    }

    /// In the suite's order.
    pub fn findings(&self) -> Result<Vec<Finding>, Halt> {
        let (suite, findings) = (self.suite, run_all(self.suite, self.lanes, self));
        match self.built.get() {
            Some(Err(BuildError::Failed(failure))) => {
                return Err(Halt::BuildFailed(failure.clone()));
            }
            Some(Err(BuildError::Fault(fault))) => return Err(Halt::Fault(fault.clone())),
            Some(Ok(program)) => {
                let mut record = lock(&self.record);
                record.keep_findings(suite, &findings);
                record.warnings.clone_from(&program.warnings);
                record.luck =
                    record.luck.take().or_else(|| Judge { suite, program }.luck(&findings));
            }
            None => {}
        }
        Ok(findings)
    }

    /// The compiler's warnings if they may matter, and whether luck does.
    pub fn add_remarks(&self, result: &mut SubmissionResult) {
        let record = lock(&self.record);
        let went_wrong =
            |case: &CaseResult| !matches!(case.verdict, Verdict::Passed | Verdict::TooSlow);
        if result.cases.iter().any(went_wrong) {
            let warned =
                |warning| format!("the compiler warned, and this may be the cause: {warning}");
            result.notes.extend(record.warnings.iter().map(warned));
            result.notes.extend((cfg!(windows) && has_a_narrow_long(self.program)).then(|| {
                "on Windows `long` has 32 bits, and where you are graded it may have 64; `long long` has 64 everywhere".to_owned()
            }));
        }
        if let Some(luck) = &record.luck {
            result.flags.push(format!("the mark depends on luck: {luck}"));
            let causes = "look for random numbers, the clock, threads, or memory that is never set";
            result.notes.push(format!("a verdict changes from run to run: {luck}; {causes}"));
        }
    }

    pub fn inspection(&self, findings: &[Finding]) -> Result<Inspection, Fault> {
        if !inspection::is_wanted(self.suite.assignment) {
            return Ok(Inspection::default());
        }
        let key = inspection::key(self.suite, findings);
        if let Some(kept) = lock(&self.record).inspection(key) {
            return Ok(kept);
        }
        let found = inspection::inspect(self.suite, self.program, findings, &|| self.judge())?;
        if let Some(Err(BuildError::Fault(fault))) = self.built.get() {
            return Err(fault.clone());
        }
        let mut record = lock(&self.record);
        record.keep_inspection(key, &found);
        // Reading the source needs no build, and without one nothing is saved on drop.
        self.built.get().is_none().then(|| record.save(&self.suite.machine.cache, self.key));
        Ok(found)
    }

    pub fn diagnoses(&self, cases: &[CaseResult]) -> Result<Vec<Diagnosis>, Fault> {
        let of_method = |failures: &feedback::Failures<'_>| {
            if let Some(kept) = lock(&self.record).diagnoses(failures.key) {
                return Ok(kept);
            }
            let search = || Some(feedback::diagnose(&self.judge()?, failures));
            let found = catch_unwind(AssertUnwindSafe(search)).ok().flatten();
            let (diagnoses, is_whole) = found.unwrap_or_default();
            if is_whole {
                lock(&self.record).keep_diagnoses(failures.key, &diagnoses);
            } else if !self.suite.assignment.bug_costs.is_empty() {
                // Without prices a diagnosis is only feedback, which may fail.
                return Err(cut_short());
            }
            Ok(diagnoses)
        };
        let found = parallel::map(&feedback::failures(self.suite, cases), self.lanes, of_method);
        Ok(found.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }

    pub fn excuses(&self, plea: &Plea<'_>) -> Result<Vec<Excuse>, Fault> {
        let key = plea.key(self.suite);
        if let Some(kept) = lock(&self.record).excuses(key) {
            return Ok(kept);
        }
        let excuses = plea.hear(&self.judge().ok_or_else(cut_short)?)?;
        lock(&self.record).keep_excuses(key, &excuses);
        Ok(excuses)
    }
}

fn has_a_narrow_long(program: &Program) -> bool {
    let has_one = |text: &str| {
        let words = Vec::from_iter(text.split(|it: char| !it.is_alphanumeric() && it != '_'));
        words.chunk_by(|a, b| a == b).any(|run| run == ["long"])
    };
    matches!(program.language(), Some(Language::C | Language::Cpp))
        && program.files.values().any(|bytes| has_one(&String::from_utf8_lossy(bytes)))
}

fn cut_short() -> Fault {
    Fault("the search for named bugs was cut short, and the mark depends on it".to_owned())
}

impl Drop for Remembered<'_> {
    fn drop(&mut self) {
        if matches!(self.built.get(), Some(Ok(_))) {
            lock(&self.record).save(&self.suite.machine.cache, self.key);
        }
    }
}

impl Examiner for Remembered<'_> {
    fn finding(&self, case: &Prepared<'_>) -> Finding {
        let kept = lock(&self.record).finding(case);
        let found = kept.or_else(|| {
            let judge = self.judge()?;
            self.observer.starts(case.case);
            Some(judge.case(case)).inspect(|found| self.observer.found(case.case, found))
        });
        found.unwrap_or_else(|| Finding::failed(Verdict::GraderError, ""))
    }

    fn goes_first(&self, case: &Prepared<'_>) -> bool {
        self.observer.goes_first(case.case)
    }

    fn is_quick(&self, case: &Prepared<'_>) -> bool {
        let kept = lock(&self.record).is_quick(case);
        let found = kept.or_else(|| self.judge()?.is_quick(case).ok());
        found.inspect(|&is_quick| lock(&self.record).keep_is_quick(case, is_quick));
        // After a fault the whole run has its say.
        found.unwrap_or(true)
    }
}
