//! The hard limits that the grader was started under. It cannot lift them, so they bind every job.

use rustix::process::{Resource, getrlimit};

use crate::common::text::size;
use crate::sandbox::job::{End, Job, Limit, MOST_TASKS, OPEN_FILES, Run, WorkDir};

/// Each with its letter for `ulimit`, and what programs say when they run into it.
const LIMITS: [(Resource, char, &[&str]); 7] = [
    (Resource::Stack, 's', &["has overflowed its stack", "not allowed to raise maximum limit"]),
    (Resource::As, 'v', NO_MEMORY),
    (Resource::Data, 'd', NO_MEMORY),
    (Resource::Fsize, 'f', &["File too large", "File size limit exceeded"]),
    (Resource::Cpu, 't', &["CPU time limit exceeded"]),
    (Resource::Nproc, 'u', &["Resource temporarily unavailable", "new thread", "native thread"]),
    (Resource::Nofile, 'n', &["Too many open files"]),
];

const NO_MEMORY: &[&str] = &[
    "Could not reserve",
    "Could not allocate",
    "Cannot allocate memory",
    "insufficient memory",
    "out of memory",
    "memory exhausted",
    "failed to map segment",
    "Resource temporarily unavailable",
];

/// Their values, for whoever keeps the outcome of a job.
pub fn inherited_limits() -> [Option<u64>; 7] {
    LIMITS.map(|(resource, ..)| getrlimit(resource).maximum)
}

/// The inherited limit that may be why `run` failed, in words.
pub fn to_blame(job: &Job, run: &Run) -> Option<String> {
    let signal = match run.end {
        End::Exited(0) => return None,
        End::Exited(_) | End::NotStarted(_) => 0,
        End::Signalled(signal) => signal,
        End::OverLimit(Limit::Disk) => libc::SIGXFSZ,
        End::OverLimit(_) => return None,
    };
    let said = [&run.stderr, &run.stdout].map(|stream| String::from_utf8_lossy(stream));
    // A compiler says what it lacks. A program may just fail.
    let is_program = matches!(job.work, WorkDir::Fresh(_));
    let limits = &job.limits;
    LIMITS.into_iter().find_map(|(resource, letter, signs)| {
        let most = getrlimit(resource).maximum?;
        let says_so = signs.iter().any(|sign| said.iter().any(|text| text.contains(sign)));
        let (name, is_to_blame) = match resource {
            Resource::Stack => {
                let overflowed = signal == libc::SIGSEGV || says_so;
                let was_refused = said[0].contains(signs[1]);
                (format!("a stack of {}", size(most)), was_refused || overflowed && most < limits.stack())
            }
            Resource::As | Resource::Data => {
                // Room for one more thread, and for all the memory that it may use.
                let room = limits.stack().saturating_add(limits.memory);
                let was_near = run.address_space.is_none_or(|used| used.saturating_add(room) > most);
                (format!("{} of virtual memory", size(most)), says_so || is_program && was_near)
            }
            Resource::Fsize => {
                let was_cut = signal == libc::SIGXFSZ || says_so;
                (format!("files of {}", size(most)), was_cut && most <= limits.disk)
            }
            Resource::Cpu => {
                let was_killed = [libc::SIGKILL, libc::SIGXCPU].contains(&signal) || says_so;
                (format!("{most} s of CPU time"), was_killed && most <= limits.cpu.as_secs())
            }
            Resource::Nproc => {
                let is_low = most < 2 * MOST_TASKS;
                (format!("{most} processes"), is_low && (is_program || says_so))
            }
            _ => (format!("{most} open files"), most < OPEN_FILES && says_so),
        };
        is_to_blame.then(|| {
            format!(
                "the grader was started under a hard limit of {name} (`ulimit -H -{letter}`), which \
                 may be why the program failed; start it without that limit"
            )
        })
    })
}
