//! Runs that did not end with exit code 0, explained in a student's words.

use std::path::{MAIN_SEPARATOR, Path};

use super::{Finding, Verdict};
use crate::assignment::Limits;
use crate::common::text::{duration, excerpt, excerpt_lines, size};
use crate::driver::UNCALLABLE;
use crate::sandbox::{End, Limit, Run, signal_name};

/// What runtimes print when an allocation is refused before the sandbox sees the memory in use.
const OUT_OF_MEMORY: [&str; 4] =
    ["memory allocation of ", "std::bad_alloc", "java.lang.OutOfMemoryError", "\nMemoryError"];

/// The finding for a run whose output does not count. `scratch` holds the grader's temporary folders.
///
/// The message has no measurement, process id or temporary path, so it is the same on every run.
pub fn abnormal_end(run: &Run, limits: Limits, scratch: Option<&Path>) -> Option<Finding> {
    let how = match run.end {
        End::Exited(0) => return None,
        End::OverLimit(limit) => return Some(over_limit(limit, run, limits)),
        End::NotStarted(errno) => format!(
            "the system cannot start the program: {}; hand in the source, or an executable for this machine",
            std::io::Error::from_raw_os_error(errno)
        ),
        End::Exited(code) => format!("the program exited with code {code} instead of 0"),
        End::Signalled(signal) => signal_in_words(signal),
    };
    let stderr = without_folders(&String::from_utf8_lossy(&run.stderr), scratch);
    if let Some((_, why)) = stderr.rsplit_once(UNCALLABLE) {
        return Some(Finding::failed(Verdict::Crashed, excerpt(why.trim_end(), 400)));
    }
    let last_words = last_words(&stderr);
    if OUT_OF_MEMORY.iter().any(|sign| format!("\n{}", last_words.text()).contains(sign)) {
        return Some(over_limit(Limit::Memory, run, limits));
    }
    let message = match last_words {
        LastWords::Panic(text) => format!("the program panicked {}", excerpt_lines(text, 4)),
        LastWords::Exception(text) => {
            format!("the program ended with an exception: {}", excerpt_lines(text, 4))
        }
        LastWords::Other(text) if text.is_empty() && matches!(run.end, End::Exited(_)) => {
            format!("{how}; does `main` return 0?")
        }
        LastWords::Other(text) if text.is_empty() => how,
        LastWords::Other(text) => format!("{how}\nits last words: {}", excerpt_lines(text, 4)),
    };
    Some(Finding::failed(Verdict::Crashed, message))
}

fn over_limit(limit: Limit, run: &Run, limits: Limits) -> Finding {
    let (time, wall) = (duration(limits.time), duration(limits.wall));
    let (verdict, message) = match limit {
        Limit::Cpu => (
            Verdict::TimeLimit,
            format!("the program was stopped after {time} of CPU time; does a loop never end?"),
        ),
        Limit::Wall if run.cpu < limits.wall / 2 => (
            Verdict::TimeLimit,
            format!(
                "the program was stopped after {wall}, in which it waited rather than computed; does it sleep, or wait for input or for another process?"
            ),
        ),
        Limit::Wall => (Verdict::TimeLimit, format!("the program was still running after {wall}")),
        Limit::Memory => (
            Verdict::MemoryLimit,
            format!("the program asked for more than {} of memory", size(limits.memory)),
        ),
        Limit::Output => (
            Verdict::OutputLimit,
            format!(
                "the program printed more than {}; does it print in a loop that never ends?",
                size(limits.output)
            ),
        ),
        Limit::Disk => (
            Verdict::OutputLimit,
            "the program wrote too much to disk, or too many files".to_owned(),
        ),
        Limit::Processes => {
            (Verdict::Crashed, "the program started too many processes or threads".to_owned())
        }
    };
    Finding::failed(verdict, message)
}

fn signal_in_words(signal: i32) -> String {
    let name = signal_name(signal);
    let words = match &*name {
        "SIGSEGV" | "SIGBUS" => {
            "segmentation fault: the program used memory that is not its own; look for an index past the end, a bad pointer, endless recursion or a missing `return`"
        }
        "SIGABRT" => "the program aborted",
        "SIGFPE" => "arithmetic error: the program divided, or took a remainder, by zero",
        "SIGILL" | "SIGTRAP" => {
            "illegal instruction; does a function end without returning its value?"
        }
        "SIGSYS" => "the program made a system call that the grader does not allow",
        _ => return format!("the program was ended by {name}"),
    };
    words.to_owned()
}

enum LastWords {
    Panic(String),
    Exception(String),
    Other(String),
}

impl LastWords {
    fn text(&self) -> &str {
        match self {
            Self::Panic(text) | Self::Exception(text) | Self::Other(text) => text,
        }
    }
}

/// The part of standard error that tells why the program died, picked from among its debug prints.
fn last_words(stderr: &str) -> LastWords {
    let after = |sign: &str| stderr.rsplit_once(sign).map(|(_, rest)| rest);
    let said = |line: &&str| {
        !line.trim().is_empty() && !line.starts_with("note: run with `RUST_BACKTRACE")
    };
    if let Some(rest) = after(" panicked ").filter(|rest| rest.starts_with("at ")) {
        return LastWords::Panic(rest.lines().take(2).collect::<Vec<_>>().join(" "));
    }
    if let Some(rest) = after("Traceback (most recent call last):") {
        let place = rest.lines().rfind(|line| line.starts_with("  File ")).unwrap_or_default();
        let error =
            rest.lines().find(|line| said(line) && !line.starts_with(' ')).unwrap_or_default();
        return LastWords::Exception(format!("{error}\n{place}"));
    }
    if let Some((_, rest)) = after("Exception in thread \"").and_then(|rest| rest.split_once("\" "))
    {
        let error = rest.lines().next().unwrap_or_default();
        let own_frame = |line: &&str| line.starts_with("\tat ") && !line.contains("java.base/");
        return LastWords::Exception(format!(
            "{error}\n{}",
            rest.lines().find(own_frame).unwrap_or_default()
        ));
    }
    if let Some(rest) = after("terminate called after throwing an instance of ") {
        return LastWords::Exception(rest.to_owned());
    }
    if stderr.contains("has overflowed its stack") {
        return LastWords::Other(
            "stack overflow; is there endless recursion, or a huge array?".to_owned(),
        );
    }
    let mut tail: Vec<&str> = stderr.lines().rev().filter(said).take(3).collect();
    tail.reverse();
    LastWords::Other(tail.join("\n"))
}

/// Cuts `SCRATCH/FOLDER/` from the front of each path.
fn without_folders(text: &str, scratch: Option<&Path>) -> String {
    let Some(scratch) = scratch.and_then(Path::to_str) else { return text.to_owned() };
    let prefix = format!("{scratch}{MAIN_SEPARATOR}");
    let mut parts = text.split(&prefix);
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |kept, part| {
        kept + part.split_once(MAIN_SEPARATOR).map_or(part, |(_, rest)| rest)
    })
}
