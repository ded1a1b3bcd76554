//! Tries edits on small inputs, in a program that holds many of them.

use std::collections::BTreeSet;
use std::time::Duration;

use super::assemble::Assembly;
use super::batch::{Answer, Plan, answers};
use super::patient::Patient;
use super::samples::Sample;
use crate::assignment::Limits;
use crate::common::invocation::Invocation;
use crate::common::language::Language;
use crate::common::parallel;
use crate::judge::InputFiles;
use crate::program::Kind;
use crate::sandbox::{End, Fault};

/// The exit code of a try that has used up its fuel. Counting steps ends an endless loop sooner
/// than a clock could, and the same way on every machine.
const OUT_OF_FUEL: i32 = 113;
/// For a try that takes long between two steps.
const TIME: Duration = Duration::from_millis(300);
/// How often a batch goes on after a try has brought its runtime down.
const MOST_RESTARTS: usize = 10;
/// Each try loads its classes again, and none runs for long.
const QUICK_JVM: [&str; 4] = [
    "-XX:-PrintWarnings",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
    "-XX:TieredStopAtLevel=1",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Right,
    Wrong,
    Endless,
}

pub struct Tried {
    pub ending: Ending,
    /// Empty unless it was watched.
    pub reached: BTreeSet<usize>,
}

pub struct Screen<'a> {
    pub patient: &'a Patient<'a>,
    pub assembly: &'a Assembly,
    /// The steps that a try may take whatever its input.
    pub fuel: usize,
}

/// An edit, or 0 for none, and an input.
type Try<'a> = (usize, &'a Sample<'a>);

impl Screen<'_> {
    /// What one edit does on each sample, and where it comes by.
    pub fn watch(&self, id: usize, samples: &[&Sample<'_>]) -> Result<Vec<Tried>, Fault> {
        self.run(&Vec::from_iter(samples.iter().map(|&sample| (id, sample))), true)
    }

    /// The edits that get every sample right. Most go out on the first.
    pub fn survivors(
        &self,
        mut ids: Vec<usize>,
        mut samples: &[&Sample<'_>],
    ) -> Result<Vec<usize>, Fault> {
        // As many tries as take the time of one start.
        let worthwhile = match self.patient.language {
            Language::Java => 400,
            Language::Python => 30,
            Language::Rust | Language::Cpp | Language::C => 4,
        };
        while !ids.is_empty() && !samples.is_empty() {
            let (now, later) = samples.split_at((worthwhile / ids.len()).clamp(1, samples.len()));
            let tries: Vec<Try> =
                now.iter().flat_map(|&sample| ids.iter().map(move |&id| (id, sample))).collect();
            let tried = tries.iter().zip(self.run(&tries, false)?);
            let failed: BTreeSet<usize> = tried
                .filter(|(_, it)| it.ending != Ending::Right)
                .map(|(&(id, _), _)| id)
                .collect();
            ids.retain(|id| !failed.contains(id));
            samples = later;
        }
        Ok(ids)
    }

    fn run(&self, tries: &[Try<'_>], is_watched: bool) -> Result<Vec<Tried>, Fault> {
        let (inputs, lanes) =
            (InputFiles::new(&self.patient.suite.machine.sandbox)?, self.patient.lanes);
        let answers: Vec<Answer> =
            if matches!(self.patient.language, Language::Java | Language::Python) {
                let least = if self.patient.language == Language::Java { 500 } else { 20 };
                let batches: Vec<_> =
                    tries.chunks(tries.len().div_ceil(lanes).max(least)).collect();
                let answers = parallel::map(&batches, lanes, |batch| {
                    self.together(&inputs, batch, is_watched)
                });
                answers.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect()
            } else {
                let answers =
                    parallel::map(tries, lanes, |&one| self.alone(&inputs, one, is_watched));
                answers.into_iter().collect::<Result<_, _>>()?
            };
        let judge = |(&(_, sample), Answer { code, printed, reached }): (&Try, Answer)| {
            let ending = match code {
                0 if sample.accepts(&printed) => Ending::Right,
                OUT_OF_FUEL => Ending::Endless,
                _ => Ending::Wrong,
            };
            Tried { ending, reached }
        };
        Ok(tries.iter().zip(answers).map(judge).collect())
    }

    fn order(&self, (id, sample): Try<'_>, is_watched: bool) -> String {
        let host = self.assembly.hosts.get(&id).unwrap_or(&0);
        format!("{id} {host} {} {}", self.fuel + 20 * sample.work, u8::from(is_watched))
    }

    fn limits(&self, time: Duration, output: u64) -> Limits {
        Limits {
            time,
            wall: 2 * time + Duration::from_secs(2),
            output,
            ..self.patient.suite.assignment.limits
        }
    }

    fn alone(&self, inputs: &InputFiles, one: Try<'_>, is_watched: bool) -> Result<Answer, Fault> {
        let mut job =
            inputs.job(&self.assembly.program, &one.1.invocation, self.limits(TIME, 1 << 20))?;
        job.env.push(("MATCHGRADE_TRY".into(), self.order(one, is_watched).into()));
        let run = self.patient.suite.machine.run(job)?;
        let said = String::from_utf8_lossy(&run.stderr);
        let reached =
            said.lines().filter_map(|line| line.strip_prefix("matchgrade-site ")?.parse().ok());
        let code = if let End::Exited(code) = run.end { code } else { 1 };
        Ok(Answer { code, reached: reached.collect(), printed: run.stdout })
    }

    fn together(
        &self,
        inputs: &InputFiles,
        tries: &[Try<'_>],
        is_watched: bool,
    ) -> Result<Vec<Answer>, Fault> {
        let (mut answered, lost) =
            (Vec::new(), || Answer { code: 1, printed: Vec::new(), reached: BTreeSet::new() });
        for _ in 0..=MOST_RESTARTS {
            let rest = &tries[answered.len()..];
            let input = Invocation {
                stdin: self.plan(rest, is_watched).0.into_bytes().into(),
                ..Invocation::default()
            };
            let time = Duration::from_secs(3) + TIME / 10 * rest.len() as u32;
            let mut job =
                inputs.job(&self.assembly.program, &input, self.limits(time, 64 << 20))?;
            if self.patient.language == Language::Java {
                job.args.splice(..0, QUICK_JVM.map(Into::into));
            }
            answered.extend(
                answers(&self.patient.suite.machine.run(job)?.stdout).into_iter().take(rest.len()),
            );
            if answered.len() < tries.len() {
                answered.push(lost());
            }
            if answered.len() == tries.len() {
                return Ok(answered);
            }
        }
        answered.resize_with(tries.len(), lost);
        Ok(answered)
    }

    fn plan(&self, tries: &[Try<'_>], is_watched: bool) -> Plan {
        let Patient { program, files, language, .. } = self.patient;
        let Kind::Sources(sources) = &program.kind else { return Plan::default() };
        let mut plan = Plan::new(
            sources
                .main_class
                .as_deref()
                .filter(|_| *language == Language::Java)
                .unwrap_or(sources.entry()),
        );
        if *language == Language::Python {
            plan.sources(program, files);
            for id in BTreeSet::from_iter(tries.iter().map(|&(id, _)| id).filter(|&id| id > 0)) {
                plan.edit(id, &files[self.patient.edit(id).file].path, self.patient.edit(id));
            }
        }
        for group in tries.chunk_by(|a, b| std::ptr::eq(a.1, b.1)) {
            plan.input(&group[0].1.invocation);
            group
                .iter()
                .for_each(|&one| plan.line(format_args!("try {}", self.order(one, is_watched))));
        }
        plan
    }
}
