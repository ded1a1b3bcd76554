//! Stays with a job from its start until its last process is gone.

use std::io;
use std::os::fd::{BorrowedFd, FromRawFd, OwnedFd};
use std::time::Duration;

use super::process::Process;
use super::requests::{Listener, Noted};
use super::running::{Lack, Running};
use super::sampler::Sampler;
use super::syscall::{block, errno};
use crate::sandbox::job::{JobLimits, Limit, MOST_TASKS, Run};
use crate::sandbox::unix::outcome::{KILLING, Seen};
use crate::sandbox::unix::streams::Streams;
use crate::sandbox::unix::usage::usage_of;

/// Between samples. A job that ends sooner is never sampled.
const TICK: Duration = Duration::from_millis(10);

/// Waking later than this is no longer ordinary scheduling.
const STALL: Duration = Duration::from_millis(30);

/// A descriptor that becomes readable when a child ends, an inherited orphan included.
pub fn child_deaths() -> io::Result<OwnedFd> {
    let set = block(&[libc::SIGCHLD]);
    // SAFETY: the set is valid, and the call returns a new descriptor.
    unsafe {
        let fd = errno(libc::signalfd(-1, &set, libc::SFD_CLOEXEC | libc::SFD_NONBLOCK))?;
        Ok(OwnedFd::from_raw_fd(fd as i32))
    }
}

/// What wakes the launcher, besides the job's output.
pub struct Wakers<'a> {
    pub deaths: BorrowedFd<'a>,
    pub listener: Option<&'a Listener>,
    pub grader: BorrowedFd<'a>,
}

/// How the watch ended.
#[derive(Default)]
struct Stop {
    /// `None` if the leader ended by itself, or is to start afresh.
    limit: Option<Limit>,
    asked_for_too_much: bool,
    lack: Option<Lack>,
    sent: Vec<i32>,
}

impl Running<'_> {
    pub fn watch(
        mut self,
        limits: &JobLimits,
        mut streams: Streams,
        wakers: &Wakers,
    ) -> io::Result<(Run, Option<Lack>)> {
        let started = self.started;
        let mut sampler = Sampler::new();
        let stop = self.until_stop(limits, &mut streams, wakers, &mut sampler);
        let wall = started.elapsed();
        let reaped_before = self.tree.reaped.count;
        self.tree.kill();
        let Stop { limit, asked_for_too_much, lack, sent } = stop?;

        let reaped = &self.tree.reaped;
        let status =
            reaped.status.ok_or_else(|| io::Error::other("a job's exit status was lost"))?;
        // A process's peak starts from its parent's, so a peak below the launcher's says nothing.
        let own_peak = || usage_of(libc::RUSAGE_SELF).ru_maxrss as u64 * 1024;
        let peaked = reaped.peak_memory > limits.memory && reaped.peak_memory > own_peak();
        // What happened after the last sample counts too, so that a verdict does not hang on timing.
        let broken = match limit {
            Some(Limit::Processes | Limit::Memory | Limit::Disk | Limit::Output) => limit,
            _ if reaped.count - reaped_before >= MOST_TASKS => Some(Limit::Processes),
            _ if peaked || (asked_for_too_much && limit.is_none() && !status.success()) => {
                Some(Limit::Memory)
            }
            _ if self.work.is_overfull(0) => Some(Limit::Disk),
            _ => limit,
        };
        if broken.is_none() && !status.success() && self.work.is_on_a_full_disk() {
            return Err(io::Error::other("the disk is full; free some space, or set TMPDIR"));
        }
        let cpu = reaped.cpu.max(sampler.cpu).saturating_sub(self.setup_cpu);
        let seen = Seen { status, broken, cpu, wall, starved: sampler.starved.min(wall), sent };
        let address_space = wakers.listener.map(|_| sampler.address_space);
        let processes = sampler.processes();
        Ok((Run { processes, address_space, ..seen.into_run(streams, limits)? }, lack))
    }

    fn until_stop(
        &mut self,
        limits: &JobLimits,
        streams: &mut Streams,
        wakers: &Wakers,
        sampler: &mut Sampler,
    ) -> io::Result<Stop> {
        let started = self.started;
        let mut next_sample = TICK.min(limits.wall);
        let mut stop = Stop::default();
        stop.limit = loop {
            let watched =
                [Some(wakers.deaths), wakers.listener.map(Listener::fd), Some(wakers.grader)];
            let before = started.elapsed();
            let [death, call, hung_up] =
                streams.wait(watched, next_sample.saturating_sub(before))?;
            let now = started.elapsed();
            if hung_up {
                return Err(io::Error::other("the grader is gone"));
            }
            if let Some(listener) = wakers.listener.filter(|_| call) {
                match listener.answer(self) {
                    Noted::HugeAllocation => stop.asked_for_too_much = true,
                    Noted::Writes(path) => stop.lack = (self.lack)(&path).or(stop.lack),
                    Noted::Sends(signal) if KILLING.contains(&signal) => {
                        stop.sent.retain(|&earlier| earlier != signal);
                        stop.sent.push(signal);
                    }
                    Noted::NewThread(by) => {
                        Process::read(by).iter().for_each(|by| sampler.note_size(by))
                    }
                    Noted::Sends(_) | Noted::Nothing => {}
                }
            }
            let due = now >= next_sample;
            if death || due {
                let _ =
                    rustix::io::read(wakers.deaths, &mut [0; size_of::<libc::signalfd_siginfo>()]);
                self.tree.reap();
            }
            if streams.overflowed() {
                break Some(Limit::Output);
            } else if self.tree.reaped.status.is_some() || stop.lack == Some(Lack::Extras) {
                break None;
            } else if !due {
                continue;
            }
            let late = now - next_sample.max(before);
            if late > STALL {
                sampler.note_stall(late);
            }
            if let Some(limit) = sampler.sample(self, limits) {
                break Some(limit);
            } else if now >= limits.wall {
                sampler.count_starvation(&self.tree.processes());
                break Some(Limit::Wall);
            }
            next_sample = (started.elapsed() + TICK).min(limits.wall);
        };
        Ok(stop)
    }
}
