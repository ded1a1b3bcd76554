//! Second looks at a failure, for causes that are not the program's faults: limits that its
//! runtime cannot live in, and luck.

use std::time::{Duration, Instant};

use super::inputs::sandbox_limits;
use super::{Finding, Judge, Prepared, Verdict};
use crate::assignment::Limits;
use crate::common::language::Language;
use crate::common::text::{duration, size};
use crate::sandbox::{End, Fault, Limit};
use crate::toolchain::LEAST_JAVA_MEMORY;

/// How many runs look for a verdict that changes, unless they take longer than this together.
const REPEATS: usize = 10;
const REPEATS_TIME: Duration = Duration::from_secs(1);

impl Judge<'_> {
    /// Fails if a program in this language could hardly have escaped `verdict` under `limits`.
    pub(super) fn rule_out_the_runtime(
        &self,
        verdict: Verdict,
        limits: Limits,
    ) -> Result<(), Fault> {
        let is_abnormal =
            matches!(verdict, Verdict::Crashed | Verdict::TimeLimit | Verdict::MemoryLimit);
        let Some(language) = self.program.language.filter(|_| is_abnormal) else { return Ok(()) };
        let title = language.names().title;
        let too_small = |key: &str, limit: String, least: String| {
            Err(Fault(format!(
                "the assignment's {key} limit of {limit} is too small for {title}; set `{key}` to {least} or more"
            )))
        };
        if (language, verdict) == (Language::Java, Verdict::MemoryLimit)
            && limits.memory < LEAST_JAVA_MEMORY
        {
            return too_small("memory", size(limits.memory), size(LEAST_JAVA_MEMORY));
        }
        let roomy =
            Limits { time: Duration::from_secs(10), wall: Duration::from_secs(30), ..limits };
        let Some(idle) = self.suite.machine.idle_run(language, sandbox_limits(roomy))? else {
            return Ok(());
        };
        // A program that uses the standard library takes a few times as long to start.
        let least = 3 * idle.cpu;
        match self.suite.abnormal_end(&idle, roomy) {
            Some(Finding { message, .. }) => Err(Fault(format!(
                "a {title} program that does nothing fails under the assignment's limits too: {message}"
            ))),
            None if verdict == Verdict::TimeLimit && limits.time.min(limits.wall) < least => {
                let key = if limits.time < least { "time" } else { "wall" };
                too_small(key, duration(limits.time.min(limits.wall)), duration(2 * least))
            }
            None => Ok(()),
        }
    }

    /// Whether the program ends in a small part of the case's time. This is cheap to find out.
    pub fn is_quick(&self, prepared: &Prepared<'_>) -> Result<bool, Fault> {
        let start = Duration::from_millis(match self.program.language {
            Some(Language::Java) => 250,
            Some(Language::Python) => 60,
            Some(Language::Rust | Language::Cpp | Language::C) | None => 30,
        });
        let limits = prepared.case.limits;
        let time = (limits.time / 50).max(start).min(limits.time);
        self.ends_within(prepared, Limits { time, wall: limits.wall.min(3 * time), ..limits })
    }

    fn ends_within(&self, prepared: &Prepared<'_>, limits: Limits) -> Result<bool, Fault> {
        let run = self.suite.run(self.program, prepared.case, limits)?;
        Ok(!matches!(run.end, End::OverLimit(Limit::Cpu | Limit::Wall)))
    }

    /// Like any repeat of a run, this is not counted as work left to do.
    fn repeat(&self, prepared: &Prepared<'_>) -> Result<Finding, Fault> {
        let (suite, case) = (self.suite, prepared.case);
        let job = suite.inputs.job(self.program, &case.invocation, case.limits)?;
        self.assess(prepared, &suite.machine.sandbox.run(&job)?)
    }

    /// For a program that lost points: how its mark could have come out otherwise, if repeating a
    /// few cases shows that. `findings` are in the suite's order.
    pub fn luck(&self, findings: &[Finding]) -> Option<String> {
        let with = |wanted: &'static [Verdict]| {
            let all = self.suite.cases.iter().zip(findings);
            all.filter(|(prepared, found)| !prepared.case.timed && wanted.contains(&found.verdict))
        };
        // Skipped cases have a flag of their own, and their program has cost enough.
        if with(&[Verdict::Skipped]).next().is_none()
            && let Some((prepared, _)) = with(&[Verdict::TimeLimit]).next()
        {
            let limits = prepared.case.limits;
            let (time, wall) = (limits.time.mul_f64(1.25), limits.wall.mul_f64(1.25));
            if self.ends_within(prepared, Limits { time, wall, ..limits }).is_ok_and(|ends| ends) {
                let id = &prepared.case.id;
                return Some(format!("{id} ran out of time, and then ended with a quarter more"));
            }
        }
        let failed = with(&[Verdict::WrongAnswer, Verdict::Crashed]).cycle();
        let mut passed = with(&[Verdict::Passed]).cycle();
        let in_turn = failed.flat_map(|failed| [Some(failed), passed.next()]).flatten();
        let began = Instant::now();
        let mut repeats = in_turn.take(REPEATS).take_while(|_| began.elapsed() < REPEATS_TIME);
        repeats.find_map(|(prepared, first)| {
            let second = self.repeat(prepared).ok()?;
            (second.credit != first.credit).then(|| {
                let (id, first, second) =
                    (&prepared.case.id, first.verdict.name(), second.verdict.name());
                format!("{id} gave `{first}` and then `{second}` on the same input")
            })
        })
    }
}
