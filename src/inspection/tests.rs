//! The collision test with a fake executor: every time here is exact.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::trial::{CollisionTest, Response};
use crate::assignment::Assignment;
use crate::judge::fake::with_judge;
use crate::matching::Method;
use crate::sandbox::Fault;
use crate::sandbox::fake::{self, Behaviour};

fn assignment(toml: &str) -> Assignment {
    let case = "[[case]]\nname = 'c'\ntext = 'ab'\npattern = 'a'";
    let head = "methods = ['numeric']\nanswer = 'found'\nwitness = false";
    crate::judge::fake::assignment(&format!("{head}\n{toml}\n{case}"))
}

/// The response of a program whose runs take these milliseconds, and how many it needed. A time
/// of 0 stands for a run that gets no core.
fn response(suspect: bool, times: &'static [u64]) -> (Result<Response, Fault>, usize) {
    let (assignment, runs) = (assignment(""), std::sync::Arc::new(AtomicUsize::new(0)));
    let counter = runs.clone();
    let sandbox = fake::sandbox(move |job| {
        let is_reference = job.args.first().is_some_and(|it| it == "__reference");
        let run = counter.fetch_add(usize::from(!is_reference), Ordering::Relaxed);
        let time = if is_reference { 1 } else { times[run.min(times.len() - 1)] };
        let starved = Duration::from_secs(if time == 0 { 9_999 } else { 0 });
        Behaviour { cpu: Duration::from_millis(time), starved, stdout: "yes".into() }
    });
    let test = CollisionTest::new(&assignment, Method::Numeric, None).unwrap();
    (
        with_judge(&assignment, sandbox, |judge| test.response(judge, suspect)),
        runs.load(Ordering::Relaxed),
    )
}

#[test]
fn one_slow_run_clears_a_program_and_two_quick_ones_are_needed_against_it() {
    let time = Duration::from_millis;
    let alike = Response::Indifferent { colliding: time(11), control: time(10), is_right: true };
    for (suspect, times, expected, runs) in [
        (false, &[10, 900][..], Response::Hashes, 2),
        (true, &[10, 900], Response::Hashes, 4),
        (false, &[10, 11, 10, 11], alike, 4),
        // A disturbed run hides no cheat, and a disturbed control accuses nobody.
        (true, &[10, 90, 11, 10, 11], alike, 5),
        (true, &[200, 150, 10, 150], Response::Hashes, 6),
        (true, &[9_000], Response::Slow(time(1_500)), 2),
        (true, &[9_000, 10, 900], Response::Hashes, 5),
        // Comparing every window would add too little to this to be seen.
        (true, &[1_200], Response::Unclear, 2),
    ] {
        let (found, ran) = response(suspect, times);
        assert_eq!((found.unwrap(), ran), (expected, runs), "{times:?}");
    }
}

#[test]
fn a_run_that_the_machine_cuts_short_is_no_evidence() {
    assert!(response(true, &[10, 11, 0]).0.is_err());
}

#[test]
fn there_is_no_test_where_no_input_could_tell() {
    for (toml, exists) in [
        ("[ranges]\nd = 256\nq = 4294967291", true),
        ("[ranges]\nlongest_text = 5000", false),
        ("[ranges]\nlongest_pattern = 100", false),
        ("[ranges]\nq = 1", false),
        (
            "[ranges]\nlongest_text = 2000000\nlongest_pattern = 2000000\n[io]\nargs = ['{text}', '{pattern}', '{d}', '{q}']",
            false,
        ),
        (
            "[ranges]\nlongest_text = 2000000\nlongest_pattern = 2000000\n[io]\nargs = ['{text_file}', '{pattern_file}']",
            false,
        ),
    ] {
        assert_eq!(
            CollisionTest::new(&assignment(toml), Method::Numeric, None).is_some(),
            exists,
            "{toml}"
        );
    }
}
