//! The CPU-time meter: the reference and the program take turns until the answer is clear.

use super::measure::{Measured, Placing, Thresholds, time_reference};
use super::parts::{Parts, SHORT_PATTERN};
use super::reading;
use super::rounds::{Round, Rounds, STOP_AT};
use super::stopwatch::Stopwatch;
use crate::assignment::Meter;
use crate::judge::{Judge, Prepared};
use crate::matching::Fingerprint;
use crate::sandbox::{End, Fault, Limit};

/// A reference that is quicker counts as taking this long, so that on a case that is too short the
/// noise of starting a process fails nobody.
const LEAST_REFERENCE_MS: f64 = 2.0;
/// On this fraction of the input, a program that takes `FAR_OVER` times that fraction of the limit is
/// too slow, unless that time is under `LEAST_PART_MS`.
pub const PART: usize = 16;
const FAR_OVER: f64 = 4.0;
const LEAST_PART_MS: f64 = 20.0;

pub(super) fn measure(
    judge: &Judge<'_>,
    prepared: &Prepared<'_>,
    limits: Thresholds,
    forgiven: Option<&Fingerprint>,
) -> Result<Measured, Fault> {
    let mut race = Race::new(judge, prepared, forgiven)?;
    loop {
        if let Some(measured) = race.round(STOP_AT * limits.outer())? {
            return Ok(measured);
        }
        if let [Round { stopped: true, reference, cost }] = race.rounds.0[..]
            && cost >= STOP_AT * limits.outer() * reference
            && is_far_over_on_a_part(judge, prepared, limits.outer() * reference)?
        {
            let standing = Placing::StoppedOnPart;
            return Ok(Measured::Timed { rounds: race.rounds, meter: Meter::Cpu, standing });
        }
        let rounds = &race.rounds;
        if let (false, Some(full), Some(outer)) =
            (rounds.all_stopped(), rounds.side(limits.full), rounds.side(limits.outer()))
        {
            let standing = Placing::Placed { full, outer };
            return Ok(Measured::Timed { rounds: race.rounds, meter: Meter::Cpu, standing });
        }
    }
}

/// The second round of a program that was stopped in the first. A costly step shows on a part of
/// the input, where waiting for it is cheap. A cost that every run has is taken off.
fn is_far_over_on_a_part(
    judge: &Judge<'_>,
    prepared: &Prepared<'_>,
    limit_ms: f64,
) -> Result<bool, Fault> {
    let Some(parts) = Parts::new(judge, prepared)? else { return Ok(false) };
    let [n, m] = parts.lengths();
    let (tiny, short) = (n / PART / PART, m.min(SHORT_PATTERN));
    let grain_ms = judge.suite.machine.sandbox.clock_grain.as_secs_f64() * 1e3;
    let allowed = (FAR_OVER * limit_ms / PART as f64).max(LEAST_PART_MS).max(5.0 * grain_ms);
    if tiny < 2 * SHORT_PATTERN || m > n {
        return Ok(false);
    }
    let Some((fixed, false)) = parts.time([tiny, short], allowed)? else { return Ok(false) };
    let part = parts.time([n / PART, short.max(m / PART)], allowed + 2.0 * fixed)?;
    Ok(part.is_some_and(|(ms, stopped)| stopped && ms >= allowed + 2.0 * fixed))
}

/// The rounds of one program on one case.
pub(super) struct Race<'a> {
    judge: &'a Judge<'a>,
    prepared: &'a Prepared<'a>,
    forgiven: Option<&'a Fingerprint>,
    own: Stopwatch,
    reference: Stopwatch,
    /// Added to the reference's time, so that the limit grows by the time that reading takes.
    reading: f64,
    pub rounds: Rounds,
}

impl<'a> Race<'a> {
    pub fn new(
        judge: &'a Judge<'a>,
        prepared: &'a Prepared<'a>,
        forgiven: Option<&'a Fingerprint>,
    ) -> Result<Self, Fault> {
        let own = Stopwatch::new(judge.suite, judge.program)?;
        let reference = Stopwatch::for_reference(judge.suite)?;
        let language = judge.program.language;
        let reading = reading::allowance(judge.suite, prepared.case, language)?
            / judge.suite.assignment.speed.factor_for(language);
        Ok(Self { judge, prepared, forgiven, own, reference, reading, rounds: Rounds::default() })
    }

    /// Adds a round in which the program is stopped at the ratio `stop_at`. Returns the outcome if
    /// that ends the race: the run failed, or it is the second in a row to be stopped.
    pub fn round(&mut self, stop_at: f64) -> Result<Option<Measured>, Fault> {
        let (suite, case) = (self.judge.suite, self.prepared.case);
        self.own.calibrate(suite, case.limits)?;
        self.reference.calibrate(suite, case.limits)?;
        let run = time_reference(suite, case, &suite.inputs)?;
        let reference = self.reference.milliseconds(&run).max(LEAST_REFERENCE_MS) + self.reading;

        let run = suite.run(
            self.judge.program,
            case,
            self.own.allow(reference * stop_at, case.limits),
        )?;
        let stopped = run.end == End::OverLimit(Limit::Cpu);
        if !stopped {
            let finding = self.judge.assess(self.prepared, &run)?;
            if !finding.will_do(self.forgiven) {
                return Ok(Some(Measured::Failed(finding)));
            }
        }
        self.rounds.0.push(Round { reference, cost: self.own.milliseconds(&run), stopped });
        Ok((self.rounds.all_stopped() && self.rounds.0.len() >= 2).then(|| Measured::Timed {
            rounds: std::mem::take(&mut self.rounds),
            meter: Meter::Cpu,
            standing: Placing::Stopped,
        }))
    }
}
