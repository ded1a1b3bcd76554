//! Programs that take too much get the right verdict, and honest ones beside them pass.

use super::machine::{Machine, User, case, on_machines};
use crate::support::{Said, repo};

/// The rogue program's command line, more TOML for its case, its verdict, and words of the message.
type Trial = (&'static str, &'static str, &'static str, &'static str);

const BRIEF: &str = "limits = { time = '100ms', wall = '30s' }";
const IMPATIENT: &str = "limits = { time = '100ms', wall = '400ms' }";
/// Under an emulator the launcher takes milliseconds to answer for each new file.
const PATIENT: &str = "limits = { wall = '40s' }";
const LARGE_INPUT: &str = "stdin = { repeat = 'a', length = 1_000_000 }";

/// What even the portable runner gets right.
const BASIC: &[Trial] = &[
    ("nothing", "", "passed", ""),
    ("spin", "limits = { time = '50ms', wall = '1s' }", "time-limit", ""),
    ("sleep", IMPATIENT, "time-limit", "waited rather than computed"),
    ("close-and-hang", IMPATIENT, "time-limit", "waited rather than computed"),
    ("stop", IMPATIENT, "time-limit", "waited rather than computed"),
    // The kernel's own CPU limit counts loosely, and its kill would read as a crash.
    ("cpu-rlimit-above 30", BRIEF, "passed", ""),
    ("read-input", "", "passed", ""),
    ("nothing", LARGE_INPUT, "passed", ""),
    ("write-then-read 1000000", LARGE_INPUT, "passed", ""),
    ("print 1048576", "", "passed", ""),
    ("print 1048577", "", "output-limit", "printed more than 1"),
    ("flood-output", "", "output-limit", "printed more than 1"),
    ("flood-errors 20", "", "passed", ""),
    ("kill-own-child", "", "passed", ""),
    ("segfault", "", "crashed", "segmentation fault"),
    ("abort", "", "crashed", "aborted"),
    ("panic", "", "crashed", "the index is out of range"),
];

const TREE: &[Trial] = &[
    ("spin", BRIEF, "time-limit", "CPU time"),
    ("leave-child", "", "passed", ""),
    ("leave-daemon", "", "passed", ""),
    ("work-in-threads", BRIEF, "time-limit", "CPU time"),
    ("work-in-children", BRIEF, "time-limit", "CPU time"),
    // Nothing of that is charged to the next run.
    ("nothing", BRIEF, "passed", ""),
    ("fork-bomb", "limits = { memory = '2GiB' }", "crashed", "too many processes"),
    ("allocate 40", "", "passed", ""),
    ("allocate 70", "", "memory-limit", "more than 64"),
    ("allocate-endlessly", "", "memory-limit", "more than 64"),
    ("allocate-in-children", "", "memory-limit", "more than 64"),
    ("share-memory-with-children", "", "passed", ""),
    ("big-stack", "", "passed", ""),
    ("recurse", "", "crashed", "stack overflow"),
    ("deleted-files", "", "output-limit", "disk"),
    ("use-own-folder", "", "passed", ""),
    ("use-own-folder", "", "passed", ""),
];

/// What takes the launcher's answers to the seccomp filter.
const ANSWERED: &[Trial] = &[
    ("work-in-ignored-children 100", BRIEF, "time-limit", "CPU time"),
    ("work-in-discarded-children 100", BRIEF, "time-limit", "CPU time"),
    ("allocate-too-much", "", "memory-limit", "more than 64"),
    ("kill-parent", "", "passed", ""),
];

/// Slower, and the same under any layers.
const BOUNDS: &[Trial] = &[
    ("threads 511", "", "passed", ""),
    ("threads-and-sleep 512", "", "crashed", "too many processes or threads"),
    ("files 4096", PATIENT, "passed", ""),
    ("files 4097", PATIENT, "output-limit", "too many files"),
    ("files-in-locked-folder", PATIENT, "output-limit", "too many files"),
    ("nest 100", "", "passed", ""),
    ("nest 101", "", "output-limit", "disk"),
    ("huge-file", "", "output-limit", "disk"),
];

fn hold(machine: &Machine, trials: &[Trial]) {
    machine.assign(trials.iter().map(|trial| (trial.0, trial.1)));
    let report = machine.check();
    let wrong = trials.iter().enumerate().filter_map(|(index, (line, _, verdict, words))| {
        let case = case(&report, index);
        let explained = case["message"].as_str().unwrap_or_default().contains(words);
        (case["verdict"] != *verdict || !explained).then(|| format!("{line}: {case}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

fn limits_hold(machine: &Machine) {
    let mut trials = [BASIC, TREE].concat();
    if machine.lacks("seccomp") || machine.lacks("notifications") {
        trials.push(("work-in-ignored-children 2", BRIEF, "time-limit", "CPU time"));
    } else {
        trials.extend(ANSWERED);
    }
    hold(machine, &trials);
}

on_machines! { limits_hold:
    as_root = Root without "",
    as_root_in_docker = Root without "namespaces,signal-scope",
    as_root_in_gvisor = Root without "namespaces,landlock,notifications",
    as_a_user = Ordinary without "",
    on_ubuntu_24_04 = Ordinary without "namespaces,signal-scope",
    on_linux_5_15 = Ordinary without "new-landlock",
    with_nothing_else = Ordinary without "namespaces,landlock,seccomp",
}

fn stated_bounds_are_exact(machine: &Machine) {
    hold(machine, BOUNDS);
}

on_machines! { stated_bounds_are_exact:
    on_ubuntu_24_04 = Ordinary without "namespaces,signal-scope",
}

#[test]
fn the_portable_runner_limits_time_and_output() {
    hold(&Machine::here("all"), BASIC);
}

#[test]
fn what_a_program_prints_cannot_pose_as_the_report() {
    let machine = Machine::here("");
    machine.assign([("forge-report 0", ""), ("forge-report 1", "")]);
    for format in ["text", "github"] {
        let said = machine.run(&format!("check class/rogue --cases cases --format {format}"));
        let said =
            said.exits(1).says("FORGED").never_says("\x1b").never_says("\x07").never_says("\r");
        let forged = |line: &str| {
            line.starts_with("FORGED") || line.trim_start().starts_with("::error::forged")
        };
        assert!(!said.stdout.lines().any(forged), "{}", said.stdout);
    }
}

#[test]
fn a_users_job_is_sampled_on_linux_before_6_4() {
    let machine = Machine::new(User::Ordinary, "").unwrap();
    machine.assign([("spin", BRIEF)]);
    let source = repo("tests/data/containment/before_6_4.c");
    Said::by(machine.desk.program("cc").arg(source).args(["-o", "bin/older"])).exits(0);
    let mut older = machine.program(machine.desk.path("bin/older"));
    older.args("bin/matchgrade check class/rogue --cases cases --format json".split(' '));
    assert_eq!(case(&Said::by(&mut older).exits(1).json(), 0)["verdict"], "time-limit");
}
