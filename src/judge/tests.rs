//! Rounds, retries and giving up, with a fake executor: every time here is exact.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::fake::{assignment, with_judge};
use super::*;
use crate::sandbox::Job;
use crate::sandbox::fake::{self, Behaviour};

const TIMED: &str =
    "[[case]]\nname = 't'\nmethods = ['brute']\ntimed = true\ntext = 'a'\npattern = 'a'";

impl Examiner for Judge<'_> {
    fn finding(&self, case: &Prepared<'_>) -> Finding {
        self.case(case)
    }

    fn is_quick(&self, case: &Prepared<'_>) -> bool {
        Judge::is_quick(self, case).unwrap()
    }
}

fn takes(milliseconds: u64) -> Behaviour {
    Behaviour {
        cpu: Duration::from_millis(milliseconds),
        stdout: "0".into(),
        ..Behaviour::default()
    }
}

/// The findings of a program that behaves so in its nth run. The reference always takes 10 ms.
fn judged(
    toml: &str,
    lanes: usize,
    behave: impl Fn(usize, &Job) -> Behaviour + Send + Sync + 'static,
) -> (Vec<Finding>, usize) {
    judged_by_clock(0, &[10], toml, lanes, behave)
}

/// On a clock with this `grain`, the reference's runs read these milliseconds in turn.
fn judged_by_clock(
    grain: u64,
    readings: &'static [u64],
    toml: &str,
    lanes: usize,
    behave: impl Fn(usize, &Job) -> Behaviour + Send + Sync + 'static,
) -> (Vec<Finding>, usize) {
    let runs = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&runs);
    let turn = AtomicUsize::new(0);
    let mut sandbox =
        fake::sandbox(move |job| match job.args.first().is_some_and(|it| it == "__reference") {
            true => takes(readings[turn.fetch_add(1, Ordering::Relaxed) % readings.len()]),
            false => behave(counter.fetch_add(1, Ordering::Relaxed), job),
        });
    sandbox.clock_grain = Duration::from_millis(grain);
    let found = with_judge(&assignment(toml), sandbox, |judge| run_all(judge.suite, lanes, judge));
    (found, runs.load(Ordering::Relaxed))
}

#[test]
fn rounds_go_on_until_the_ratio_is_clear() {
    use Verdict::{Passed, TooSlow};
    let partial = "[speed]\npartial = { factor = 20, credit = 0.25 }\n";
    for (settings, milliseconds, verdict, credit, rounds, borderline) in [
        ("", 50, Passed, 1.0, 1, false),
        ("", 51, Passed, 1.0, 2, false),
        ("", 97, Passed, 1.0, 11, false),
        ("", 104, Passed, 1.0, 11, true),
        ("", 106, TooSlow, 0.0, 11, false),
        ("", 125, TooSlow, 0.0, 5, false),
        ("", 5_000, TooSlow, 0.0, 2, false),
        (partial, 130, TooSlow, 0.25, 5, false),
        (partial, 202, TooSlow, 0.25, 11, true),
        (partial, 330, TooSlow, 0.0, 2, false),
        ("[limits]\ntime = '80ms'\n", 90, Verdict::TimeLimit, 0.0, 2, false),
    ] {
        let found = &judged(&format!("{settings}{TIMED}"), 1, move |_, _| takes(milliseconds)).0[0];
        let timing = found.timing.as_ref().unwrap();
        let seen = (found.verdict, found.credit, timing.rounds, timing.borderline);
        assert_eq!(seen, (verdict, credit, rounds, borderline), "{milliseconds} ms");
    }
}

#[test]
fn a_coarse_clock_turns_no_verdict() {
    // 13 ms, in ticks of 10.
    let readings = &[10, 10, 20, 10, 10, 20, 10, 10, 10, 20];
    for (milliseconds, verdict) in [(120, Verdict::Passed), (160, Verdict::TooSlow)] {
        let (found, _) = judged_by_clock(10, readings, TIMED, 1, move |_, _| takes(milliseconds));
        assert_eq!(found[0].verdict, verdict, "{milliseconds} ms");
    }
}

#[test]
fn one_disturbed_run_fails_nobody_and_one_wrong_answer_does() {
    let found = &judged(TIMED, 1, |run, _| takes(if run == 0 { 900 } else { 60 })).0[0];
    let timing = found.timing.as_ref().unwrap();
    assert_eq!((found.verdict, timing.ratio, timing.range), (Verdict::Passed, 6.0, [6.0, 20.0]));
    let wrong_later = |run, _: &Job| Behaviour { stdout: format!("{}", run / 2), ..takes(90) };
    assert_eq!(judged(TIMED, 1, wrong_later).0[0].verdict, Verdict::WrongAnswer);
}

#[test]
fn a_run_that_gets_no_core_is_repeated_and_never_marked() {
    for (seconds, verdict, runs) in [
        (1, Verdict::Passed, 1),
        (5, Verdict::Passed, 2),
        (20, Verdict::Passed, 3),
        (60, Verdict::GraderError, 3),
    ] {
        let starved = Duration::from_secs(seconds);
        let (found, ran) = judged("[[case]]\nname = 'c'\nstdout = '0'", 1, move |_, _| Behaviour {
            starved,
            ..takes(1)
        });
        assert_eq!((found[0].verdict, ran), (verdict, runs), "{seconds} s");
    }
}

#[test]
fn a_method_is_given_up_by_its_time_outs_alone() {
    for (skip_after, hangs, passed, skipped) in [
        (3, "xxxxxxxx", 0, 5),
        (0, "xxxxxxxx", 0, 0),
        (3, "xxx.....", 5, 0),
        (3, ".....xxx", 5, 0),
        (1, "xxxxxx..", 2, 3),
    ] {
        let case =
            |(at, does)| format!("[[case]]\nname = 'c{at}'\nargs = ['{does}']\nstdout = '0'\n");
        let toml = format!(
            "[limits]\nskip_after = {skip_after}\n{}",
            String::from_iter(hangs.chars().enumerate().map(case))
        );
        for lanes in [1, 4] {
            let (found, _) = judged(&toml, lanes, |_, job| {
                takes(if job.args.last().unwrap() == "x" { 9_000 } else { 1 })
            });
            let with = |verdict| found.iter().filter(|it| it.verdict == verdict).count();
            assert_eq!(
                (with(Verdict::Passed), with(Verdict::Skipped)),
                (passed, skipped),
                "{hangs} {skip_after}"
            );
        }
    }
}
