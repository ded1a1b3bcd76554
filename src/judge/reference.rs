//! The reference's answers, checked against the oracle and against what each case states.

use std::borrow::Cow;
use std::io;
use std::path::Path;
use std::time::Duration;

use super::inputs::InputFiles;
use super::own_program::OwnProgram;
use super::suite::RightAnswer;
use super::{Finding, Machine, Prepared, Suite, Verdict};
use crate::assignment::{Assignment, Build, Case, Limits, Reference, Search, Task};
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::digest::{Digest, Hasher};
use crate::common::files::Files;
use crate::common::invocation::{Invocation, os_string};
use crate::matching::{self, AnswerForm, Expected, IoFormat, Protocol};
use crate::program::{self};
use crate::sandbox::{Fault, Job, Run};

/// The built-in reference is called in this process when even a quadratic method ends within about
/// this many steps. On larger inputs it gets a process, and so the case's limits.
const IN_PROCESS_STEPS: usize = 50_000_000;

/// What the built-in matcher prints, whatever the assignment asks of students.
const FULL_FORM: Protocol = Protocol { answer: AnswerForm::All, first_index: 0, witness: true };

pub fn build(machine: &Machine, assignment: &Assignment) -> Result<Option<OwnProgram>, Failure> {
    match &assignment.reference {
        Reference::None => Ok(None),
        Reference::BuiltIn(name) => Ok(Some(OwnProgram {
            program: machine.toolchains.built_in(name)?,
            key: Digest::of(name),
        })),
        Reference::Own(source) => {
            let build = program::for_reference(&source.files, &assignment.build);
            match OwnProgram::build(machine, "reference", source, &build) {
                // Where students write only functions, the instructor may still have a whole program.
                Err(first @ Failure::Input(_)) if !assignment.build.files.is_empty() => {
                    let alone = Build { files: Files::new(), ..build };
                    OwnProgram::build(machine, "reference", source, &alone).map_err(|_| first)
                }
                outcome => outcome,
            }
            .map(Some)
        }
    }
}

impl Suite<'_> {
    /// How the reference is asked, where students' programs have `format`. An instructor's own is
    /// a program like theirs.
    fn reference_format<'f>(&self, format: &'f IoFormat) -> Cow<'f, IoFormat> {
        match self.has_built_in_reference() {
            true => Cow::Owned(IoFormat::standard(format.method, FULL_FORM)),
            false => Cow::Borrowed(format),
        }
    }

    /// What the reference is given for `case`: the same bytes, in its own way.
    fn reference_input(&self, case: &Case) -> Invocation {
        match case.search().filter(|_| self.has_built_in_reference()) {
            Some(search) => self.reference_format(&search.format).invocation(&search.query),
            None => case.invocation.clone(),
        }
    }

    /// The reference, if it has a say on `case`. The default one knows the matcher protocol alone,
    /// so it has none on a plain case that stands beside matching ones and states its own output.
    pub fn reference_for(&self, case: &Case) -> Option<&OwnProgram> {
        let beside_the_point = case.plain().is_some_and(|it| it.stdout.is_some() && !case.timed)
            && matches!(&self.assignment.reference, Reference::BuiltIn(name) if name == "matcher");
        self.reference.as_ref().filter(|_| !beside_the_point)
    }

    /// The job that runs the reference on `case`, with its files among `inputs`.
    pub(super) fn reference_job(&self, case: &Case, inputs: &InputFiles) -> Result<Job, Fault> {
        let reference =
            self.reference().ok_or_else(|| Fault("a timed case needs a reference".into()))?;
        inputs.job(reference, &self.reference_input(case), roomy(case.limits))
    }

    /// Runs the reference. If it does not end as the case expects, the finding says how. Where
    /// the clock is too coarse for a timed case, more runs find its CPU time.
    pub(super) fn run_reference(
        &self,
        case: &Case,
        inputs: &InputFiles,
    ) -> Result<Result<Run, Finding>, Fault> {
        let job = self.reference_job(case, inputs)?;
        match self.run_reference_job(case, job.clone())? {
            Ok(mut run) if case.timed => Ok(self.finer_time(case, &job, run.cpu)?.map(|cpu| {
                run.cpu = cpu;
                run
            })),
            outcome => Ok(outcome),
        }
    }

    pub(super) fn run_reference_job(
        &self,
        case: &Case,
        job: Job,
    ) -> Result<Result<Run, Finding>, Fault> {
        let run = self.machine.run(job)?;
        self.machine.book_as_own(&run);
        Ok(self.wrong_end(case, &run, roomy(case.limits)).map_or(Ok(run), Err))
    }

    /// The verdict on the reference, run as a process on a case that it has a say on.
    pub fn judge_reference(&self, prepared: &Prepared<'_>) -> Result<Finding, Fault> {
        if self.reference_for(prepared.case).is_none() {
            return Ok(Finding::passed());
        }
        match (self.run_reference(prepared.case, &self.inputs)?, prepared.search()) {
            (Err(finding), _) => Ok(finding),
            (Ok(run), Some((search, expected))) => {
                let outcome = self.reference_format(&search.format).check(expected, &run.stdout);
                Ok(outcome.map_or_else(Finding::from, |()| Finding::passed()))
            }
            (Ok(run), None) => self.check_output(prepared, &run.stdout),
        }
    }
}

/// The right answer to `case` and, if it is timed, the reference's CPU time on it.
pub fn answer(suite: &Suite<'_>, case: &Case) -> Result<(RightAnswer, Option<Duration>), Failure> {
    let printed = suite.reference_for(case).map(|it| print(suite, it, case)).transpose()?;
    let time = printed.as_ref().filter(|_| case.timed).map(|printed| printed.cpu);
    let stdout = printed.map(|printed| printed.stdout);
    let answer = match &case.task {
        Task::Search(search) => {
            let expected = matching::oracle(search.format.method, &search.query);
            cross_check(suite, case, search, &expected, stdout.as_deref())?;
            RightAnswer::Match(expected)
        }
        Task::Plain(plain) => match (&plain.stdout, stdout) {
            (Some(stated), Some(stdout)) => {
                let answer = RightAnswer::Plain(stated.clone());
                let finding = suite.check_answer(case, &answer, &stdout)?;
                if finding.verdict != Verdict::Passed {
                    let what = "the reference does not print the stated output";
                    return Err(disagreement(
                        case,
                        what,
                        &finding,
                        "correct `stdout`, or the reference",
                    ));
                }
                answer
            }
            (Some(stated), None) => RightAnswer::Plain(stated.clone()),
            (None, Some(stdout)) => RightAnswer::Plain(stdout.into()),
            (None, None) => {
                return Err(problem(
                    case,
                    "no output is expected",
                    "give `stdout`, or a `reference`",
                ));
            }
        },
    };
    Ok((answer, time))
}

fn cross_check(
    suite: &Suite<'_>,
    case: &Case,
    Search { format, expect, .. }: &Search,
    expected: &Expected,
    reference: Option<&[u8]>,
) -> Result<(), Failure> {
    let own = suite.reference_format(format);
    if let Some(Err(mismatch)) = reference.map(|stdout| own.check(expected, stdout)) {
        let help = "the reference must answer as a student's program does; `matchgrade check` it without `reference` to see its bug";
        return Err(disagreement(
            case,
            "the reference disagrees with the oracle",
            &mismatch.into(),
            help,
        ));
    }
    let form = Protocol { witness: false, ..format.protocol };
    match expect.as_ref().map(|stated| matching::check(form, expected, stated.as_bytes())) {
        Some(Err(mismatch)) => {
            let what = format!(
                "`expect` says \"{}\", but the reference and the oracle find \"{}\"",
                mismatch.printed, mismatch.expected
            );
            Err(problem(
                case,
                &what,
                "correct `expect`, the text or the pattern; or leave `expect` out",
            ))
        }
        Some(Ok(())) | None => Ok(()),
    }
}

struct Printed {
    stdout: Vec<u8>,
    cpu: Duration,
}

fn print(suite: &Suite<'_>, reference: &OwnProgram, case: &Case) -> Result<Printed, Failure> {
    let fails = |why: &str| {
        let help = "correct the case or the reference; if the case is too large, limit its `methods` or raise its limits";
        problem(case, &format!("the reference fails: {why}"), help)
    };
    let input = suite.reference_input(case);
    if let Reference::BuiltIn(name) = &suite.assignment.reference
        && let Some(program) = matchgrade_reference::program(name)
        && !case.timed
        && worst_steps(case) <= IN_PROCESS_STEPS
    {
        let stdout = call(program, &input).map_err(|error| fails(&error.to_string()))?;
        return Ok(Printed { stdout, cpu: Duration::ZERO });
    }
    let key = Hasher::default().field("answer").field(reference.key).field(input.digest());
    let key = key.settings((case.limits, case.plain().map(|plain| plain.exit_code))).finish();
    let kept = suite.machine.cache.get(key);
    if let Some((micros, stdout)) = kept.as_deref().and_then(<[u8]>::split_first_chunk) {
        return Ok(Printed {
            stdout: stdout.to_vec(),
            cpu: Duration::from_micros(u64::from_le_bytes(*micros)),
        });
    }
    let run =
        suite.run_reference(case, &suite.inputs)?.map_err(|finding| fails(&finding.message))?;
    suite
        .machine
        .cache
        .put(key, &[&(run.cpu.as_micros() as u64).to_le_bytes(), &run.stdout[..]].concat());
    Ok(Printed { stdout: run.stdout, cpu: run.cpu })
}

/// The limits for the reference. The built-in matcher prints every shift even where students print
/// one word, so the output limit is not for it.
pub fn roomy(limits: Limits) -> Limits {
    Limits { output: limits.output.max(256 << 20), ..limits }
}

fn worst_steps(case: &Case) -> usize {
    let size = case.invocation.size();
    let (n, m) =
        case.search().map_or((size, size), |it| (it.query.text.len(), it.query.pattern.len()));
    n.saturating_mul(m)
}

/// Runs a built-in program with the files in memory.
fn call(program: matchgrade_reference::Program, input: &Invocation) -> io::Result<Vec<u8>> {
    let args: Vec<_> = input.words().map(|word| os_string(word.to_vec())).collect();
    let (mut stdin, files) = (&input.stdin[..], input.all_files());
    let read_file = |path: &Path| {
        let found =
            path.strip_prefix(".").unwrap_or(path).to_str().and_then(|name| files.get(name));
        found.map(|bytes| bytes.to_vec()).ok_or_else(|| io::ErrorKind::NotFound.into())
    };
    let mut stdout = Vec::new();
    program(&mut matchgrade_reference::World {
        args: &args,
        stdin: &mut stdin,
        read_file: &read_file,
        stdout: &mut stdout,
    })?;
    Ok(stdout)
}

fn disagreement(case: &Case, what: &str, finding: &Finding, help: &str) -> Failure {
    problem(case, &format!("{what}: {}", finding.message), help)
}

fn problem(case: &Case, what: &str, help: &str) -> Failure {
    Diagnostic::new(format!("case `{}`: {what}", case.id)).at(case.place.clone()).help(help).into()
}
