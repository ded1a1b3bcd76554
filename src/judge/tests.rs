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
    judged_by_clock(0, toml, lanes, behave)
}

/// The milliseconds of work in a job of the built-in reference, for which one search takes `search`.
fn reference_work(job: &Job, search: u64) -> Option<u64> {
    match Vec::from_iter(job.args.iter().map(|it| it.to_str().unwrap()))[..] {
        ["__reference", "--idle"] => Some(0),
        ["__reference", "--times", times, ..] => Some(search * times.parse::<u64>().unwrap()),
        ["__reference", ..] => Some(search),
        _ => None,
    }
}

fn judged_by_clock(
    grain: u64,
    toml: &str,
    lanes: usize,
    behave: impl Fn(usize, &Job) -> Behaviour + Send + Sync + 'static,
) -> (Vec<Finding>, usize) {
    let runs = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&runs);
    let mut sandbox = fake::sandbox(move |job| match reference_work(job, 8) {
        Some(work) => takes(2 + work),
        None => behave(counter.fetch_add(1, Ordering::Relaxed), job),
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
        ("", 159, TooSlow, 0.0, 5, false),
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
        let says = |words| found.message.contains(words);
        let told = [says("earns "), says("at the case's limit"), timing.growth.is_some()];
        assert_eq!(told, [credit == 0.25, verdict == Verdict::TimeLimit, verdict == TooSlow]);
    }
}

#[test]
fn a_coarse_clock_and_a_costly_start_turn_no_verdict() {
    // On plain Linux the reference takes 2 ms to start and 11 to search, so the limit is 130.
    // The margin for a coarse clock makes that 144.
    for (start, work, verdict) in [2, 45, 150]
        .into_iter()
        .flat_map(|start| [(start, 128, Verdict::Passed), (start, 185, Verdict::TooSlow)])
    {
        let phase = AtomicUsize::new(0);
        let mut sandbox = fake::sandbox(move |job| {
            let work = reference_work(job, 11).unwrap_or(work);
            takes((start + work + phase.fetch_add(7, Ordering::Relaxed) as u64 % 10) / 10 * 10)
        });
        sandbox.clock_grain = Duration::from_millis(10);
        let found = with_judge(&assignment(TIMED), sandbox, |judge| run_all(judge.suite, 1, judge));
        assert_eq!(found[0].verdict, verdict, "{start} + {work} ms");
    }
}

#[test]
fn a_coarse_clock_takes_the_mean_of_an_own_reference() {
    // 13 ms, in ticks of 10.
    let readings = [10, 10, 20, 10, 10, 20, 10, 10, 10, 20];
    for (milliseconds, verdict) in [(120, Verdict::Passed), (160, Verdict::TooSlow)] {
        let turn = AtomicUsize::new(0);
        let mut sandbox = fake::sandbox(move |job| {
            let mut words = job.args.iter().map(|it| it.as_os_str()).chain([job.program.as_ref()]);
            match words.any(|word| word.to_string_lossy().ends_with("own.sh")) {
                true => takes(readings[turn.fetch_add(1, Ordering::Relaxed) % readings.len()]),
                false => takes(milliseconds),
            }
        });
        sandbox.clock_grain = Duration::from_millis(10);
        let assignment = assignment(&format!("reference = 'own.sh'\n{TIMED}"));
        let found = with_judge(&assignment, sandbox, |judge| run_all(judge.suite, 1, judge));
        assert_eq!(found[0].verdict, verdict, "{milliseconds} ms");
    }
}

#[test]
fn one_disturbed_run_fails_nobody_and_one_wrong_answer_does() {
    let found = &judged(TIMED, 1, |run, _| takes(if run == 0 { 900 } else { 60 })).0[0];
    let timing = found.timing.as_ref().unwrap();
    assert_eq!((found.verdict, timing.ratio, timing.range), (Verdict::Passed, 6.0, [6.0, 16.0]));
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
            let said = format!("after {} time-out", with(Verdict::TimeLimit));
            assert!(
                found.iter().all(|it| it.verdict != Verdict::Skipped || it.message.contains(&said))
            );
        }
    }
}

#[test]
fn running_cases_out_of_turn_changes_no_verdict() {
    struct Eager<'a>(&'a Judge<'a>, usize);
    impl Examiner for Eager<'_> {
        fn finding(&self, case: &Prepared<'_>) -> Finding {
            self.0.case(case)
        }

        fn is_quick(&self, case: &Prepared<'_>) -> bool {
            self.0.is_quick(case).unwrap()
        }

        fn goes_first(&self, case: &Prepared<'_>) -> bool {
            self.1 >> case.case.id.parse::<usize>().unwrap() & 1 == 1
        }
    }
    // At `s` the program is right, but too slow for a brief run.
    let case =
        |(at, does)| format!("[[case]]\nname = '{at}'\nargs = ['{does}', '{at}']\nstdout = '0'\n");
    let cases = String::from_iter("xsxx.xsx".chars().enumerate().map(case));
    let assignment = assignment(&format!("[limits]\nskip_after = 1\n{cases}"));
    let hangs = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&hangs);
    let sandbox = fake::sandbox(move |job| match job.args[job.args.len() - 2].to_str() {
        Some("x") => {
            counter.fetch_add(usize::from(job.limits.cpu.as_secs() > 0), Ordering::Relaxed);
            takes(9_000)
        }
        does => takes(if does == Some("s") { 500 } else { 1 }),
    });
    with_judge(&assignment, sandbox, |judge| {
        let run = |first| {
            (run_all(judge.suite, 1, &Eager(judge, first)), hangs.swap(0, Ordering::Relaxed))
        };
        let (in_turn, least_hangs) = run(0);
        let with = |verdict| in_turn.iter().filter(|it| it.verdict == verdict).count();
        // No case is run in vain, and the first one written is never skipped.
        assert!(with(Verdict::Skipped) > 0 && least_hangs == with(Verdict::TimeLimit));
        assert_eq!(in_turn[0].verdict, Verdict::TimeLimit);
        for (found, hangs) in (1..256).map(run) {
            assert!(found == in_turn && hangs <= least_hangs + 2, "{hangs} time-outs: {found:?}");
        }
    });
}

#[test]
fn a_part_of_the_input_confirms_only_a_cost_that_grows() {
    use Verdict::{Passed, TooSlow};
    let toml = TIMED.replace("text = 'a'", "text = ['a', { repeat = 'b', length = 65_535 }]");
    // The limit is 100 ms. The first run is disturbed, and the others take the two costs.
    for (fixed, for_all, verdict, is_by_part) in [
        (0, 5_000, TooSlow, true),
        (0, 480, TooSlow, true),
        (0, 400, TooSlow, false),
        (20, 1_000, TooSlow, true),
        (20, 700, TooSlow, false),
        (0, 40, Passed, false),
        (80, 0, Passed, false),
    ] {
        let (found, _) = judged(&toml, 1, move |run, job| {
            let files =
                job.read.iter().filter_map(|it| it.metadata().ok().filter(|it| it.is_file()));
            let n = files.map(|it| it.len()).max().unwrap();
            takes(if run == 0 { 9_000 } else { fixed + for_all * n / 65_536 })
        });
        let seen = (found[0].verdict, found[0].message.contains("again on 1/16 of the input"));
        assert_eq!(seen, (verdict, is_by_part), "{fixed} and {for_all} ms");
        assert!(!is_by_part || found[0].timing.as_ref().unwrap().rounds == 2);
    }
    // A part proves nothing if the first run had less than its due, if it is too small for the
    // clock or for a short pattern, or if the program gets through it.
    let (brief, small) =
        (format!("[limits]\ntime = '150ms'\n{toml}"), toml.replace("65_535", "4_000"));
    for (toml, grain, on_part) in
        [(&brief, 0, 9_000), (&small, 0, 9_000), (&toml, 10, 45), (&toml, 0, 26)]
    {
        let (found, _) = judged_by_clock(grain, toml, 1, move |run, _| {
            takes([9_000, 1, on_part].get(run).copied().unwrap_or(9_000))
        });
        assert!(!found[0].message.contains("again on"), "{toml}: {}", found[0].message);
    }
    let (found, _) =
        judged(&toml.replace("65_535", "4_095"), 1, |run, _| takes([9_000, 1, 28][run.min(2)]));
    assert!(found[0].message.contains("again on"), "{}", found[0].message);
}

#[test]
fn a_reference_that_is_too_quick_is_warned_of() {
    for (milliseconds, warnings) in [(3, 1), (4, 0), (10, 0)] {
        let sandbox = fake::sandbox(move |_| takes(milliseconds));
        let said = with_judge(&assignment(TIMED), sandbox, |judge| judge.suite.warnings());
        assert!(
            said.len() == warnings && said.iter().all(|it| it.contains("too short")),
            "{said:?}"
        );
    }
}
