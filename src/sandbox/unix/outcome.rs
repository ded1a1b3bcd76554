//! Decides how a job ended, from what its runner saw.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use super::streams::Streams;
use crate::sandbox::job::Again;
use crate::sandbox::{End, JobLimits, Limit, Run, signal_name};

/// What the kernel sends when memory runs out, and what people and batch systems send.
pub const KILLING: [i32; 4] = [libc::SIGKILL, libc::SIGTERM, libc::SIGINT, libc::SIGHUP];

pub struct Seen {
    pub status: ExitStatus,
    /// The limit for which the runner killed the job, or found it at fault afterwards.
    pub broken: Option<Limit>,
    pub cpu: Duration,
    pub wall: Duration,
    pub starved: Duration,
    /// The signals that the job itself sent.
    pub sent: Vec<i32>,
}

impl Seen {
    pub fn into_run(self, mut streams: Streams, limits: &JobLimits) -> io::Result<Run> {
        streams.drain()?;
        let overflowed = streams.overflowed();
        let (stdout, stderr) = streams.into_bytes();
        let end = match self.limit(limits, overflowed) {
            Some(limit) => End::OverLimit(limit),
            None => match self.status.signal() {
                Some(signal) => End::Signalled(signal),
                None => End::Exited(self.status.code().unwrap_or_default()),
            },
        };
        let is_foreign = |signal| KILLING.contains(&signal) && !self.sent.contains(&signal);
        let (again, excuse) = match end {
            End::Signalled(signal) if is_foreign(signal) => {
                let name = signal_name(signal);
                let why = format!(
                    "the program was killed from outside, by {name}; the machine may be short of memory"
                );
                (Some(Again::Disturbed), Some(why))
            }
            // So a shell or a JVM reports such a signal, but any program may exit this way.
            End::Exited(code) if is_foreign(code - 128) => (Some(Again::Disturbed), None),
            _ => (None, None),
        };
        let Self { cpu, wall, starved, .. } = self;
        Ok(Run { cpu, wall, starved, stdout, stderr, again, excuse, ..Run::empty(end) })
    }

    /// Time comes last: a flood of any kind takes time too, and the flood is what to fix.
    fn limit(&self, limits: &JobLimits, overflowed: bool) -> Option<Limit> {
        match self.broken {
            _ if overflowed => Some(Limit::Output),
            Some(Limit::Wall) if self.cpu > limits.cpu => Some(Limit::Cpu),
            Some(limit) => Some(limit),
            None if self.status.signal() == Some(libc::SIGXFSZ) => Some(Limit::Disk),
            None => (self.cpu > limits.cpu).then_some(Limit::Cpu),
        }
    }
}

/// Calls `start` again while the program's file is busy. That happens for a moment when one thread
/// of the grader forks while another is still writing the file.
pub fn when_not_busy<T>(mut start: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let began = Instant::now();
    loop {
        match start() {
            Err(error)
                if error.raw_os_error() == Some(libc::ETXTBSY)
                    && began.elapsed().as_secs() < 10 =>
            {
                std::thread::sleep(Duration::from_millis(1));
            }
            outcome => return outcome,
        }
    }
}

/// The answer when `execve` fails: a run if the program's file is to blame, a fault if the machine is.
pub fn not_started(error: io::Error) -> io::Result<Run> {
    match error.raw_os_error() {
        None
        | Some(
            libc::EAGAIN | libc::ENOMEM | libc::EMFILE | libc::ENFILE | libc::ETXTBSY | libc::E2BIG,
        ) => Err(io::Error::other(format!("cannot start a program: {error}"))),
        Some(errno) => Ok(Run::empty(End::NotStarted(errno))),
    }
}
