//! The runner for any Unix: it limits the first process, and confines nothing.

use std::io;
use std::os::fd::BorrowedFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process_group, setrlimit};
use wait_timeout::ChildExt;

use super::outcome::{Seen, not_started, when_not_busy};
use super::streams::Streams;
use super::usage::{cpu_time, of_running, usage_of};
use crate::sandbox::extras::Extras;
use crate::sandbox::ready::ReadyJob;
use crate::sandbox::{JobLimits, Limit, Run, clock};

const TICK: Duration = Duration::from_millis(10);

pub fn run(ready: &ReadyJob, grader: BorrowedFd) -> io::Result<Run> {
    if ready.extras == Extras::OnDemand {
        return Ok(Run::wanting_extras());
    }
    let (mut streams, [stdout, stderr]) = Streams::open(ready)?;
    let mut command = Command::new(&ready.program);
    command.args(&ready.args).env_clear().envs(ready.env.iter().cloned());
    command.current_dir(&ready.current).process_group(0);
    command.stdin(ready.open_stdin()?).stdout(stdout).stderr(stderr);
    let seconds = ready.limits.cpu_backstop();
    let stack = ready.limits.stack().min(getrlimit(Resource::Stack).maximum.unwrap_or(u64::MAX));
    let limit = move || {
        // A limit that cannot be raised to this is tighter already.
        for (resource, most) in [(Resource::Cpu, seconds), (Resource::Core, 0)] {
            let _ = setrlimit(resource, Rlimit { current: Some(most), maximum: Some(most) });
        }
        let _ = setrlimit(
            Resource::Stack,
            Rlimit { current: Some(stack), ..getrlimit(Resource::Stack) },
        );
        Ok(())
    };
    // SAFETY: `limit` only makes system calls.
    unsafe { command.pre_exec(limit) };

    // A launcher has one job at a time, so this counter grows by that job's time alone.
    let before = cpu_time(&usage_of(libc::RUSAGE_CHILDREN));
    let mut child = match when_not_busy(|| command.spawn()) {
        Ok(child) => child,
        Err(error) => return not_started(error),
    };
    drop(command);
    let started = Instant::now();
    let broken = watch(&mut child, &mut streams, &ready.limits, grader);
    let wall = started.elapsed();
    let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
    let _ = child.kill();
    let status = child.wait()?;
    let cpu = cpu_time(&usage_of(libc::RUSAGE_CHILDREN)).saturating_sub(before);
    let broken = broken?;
    let is_in_doubt = broken == Some(Limit::Wall) && cpu <= ready.limits.cpu;
    let starved = if is_in_doubt { clock::starvation(wall, cpu) } else { Duration::ZERO };
    Seen { status, broken, cpu, wall, starved, sent: Vec::new() }.into_run(streams, &ready.limits)
}

/// Returns when the job has ended, or with the limit that it must be killed for.
fn watch(
    child: &mut Child,
    streams: &mut Streams,
    limits: &JobLimits,
    grader: BorrowedFd,
) -> io::Result<Option<Limit>> {
    let started = Instant::now();
    loop {
        // Wait on the pipes while they are open, and on the process after that.
        let (on_pipes, on_child) =
            if streams.closed() { (Duration::ZERO, TICK) } else { (TICK, Duration::ZERO) };
        if streams.wait([Some(grader)], on_pipes)? == [true] {
            return Err(io::Error::other("the grader is gone"));
        } else if streams.overflowed() {
            return Ok(Some(Limit::Output));
        } else if child.wait_timeout(on_child)?.is_some() {
            return Ok(None);
        }
        let (cpu, memory) = of_running(child.id() as i32).unwrap_or_default();
        if memory > limits.memory {
            return Ok(Some(Limit::Memory));
        } else if cpu > limits.cpu {
            return Ok(Some(Limit::Cpu));
        } else if started.elapsed() >= limits.wall {
            return Ok(Some(Limit::Wall));
        }
    }
}
