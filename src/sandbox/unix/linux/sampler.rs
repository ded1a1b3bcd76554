//! Samples a running job, and says when it is over a limit.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::process::{Process, User};
use super::running::Running;
use crate::sandbox::job::{JobLimits, Limit, MOST_TASKS};

/// The `RLIMIT_NPROC` for a job with a user of its own. It bounds a fork bomb between two samples.
pub const OWN_TASK_LIMIT: u64 = MOST_TASKS + 128;

/// The work folder and the run queues take longer to read than time and memory do.
const DISK_INTERVAL: Duration = Duration::from_millis(20);
const QUEUE_INTERVAL: Duration = Duration::from_millis(100);

/// `RLIMIT_NPROC` counts all of a user's processes, so this leaves room for those that the machine
/// has now and for honest jobs on every core.
pub fn shared_task_limit() -> u64 {
    let load = std::fs::read_to_string("/proc/loadavg").unwrap_or_default();
    let tasks = load.split(['/', ' ']).nth(4).and_then(|count| count.parse().ok()).unwrap_or(0);
    let cores = rustix::thread::sched_getaffinity(None).map_or(1, |cores| cores.count());
    tasks + MOST_TASKS * (4 + u64::from(cores))
}

#[derive(Default)]
pub struct Sampler {
    /// The own CPU time of each process ever seen, when it was last seen.
    last_seen: HashMap<i32, Duration>,
    /// At least this much has been used.
    pub cpu: Duration,
    /// When these are next due, from the job's start.
    next_disk: Duration,
    next_queue: Duration,
    /// Each thread's time in the run queue, when it was last read.
    waits: HashMap<i32, Duration>,
    /// How long the launcher itself was held up since then.
    stalled: Duration,
    pub starved: Duration,
    /// The largest of any process.
    pub address_space: u64,
}

impl Sampler {
    pub fn new() -> Self {
        Self { next_disk: DISK_INTERVAL, next_queue: QUEUE_INTERVAL, ..Self::default() }
    }

    /// How many processes have been seen.
    pub fn processes(&self) -> usize {
        self.last_seen.len()
    }

    pub fn note_size(&mut self, process: &Process) {
        self.address_space = self.address_space.max(process.address_space);
    }

    pub fn sample(&mut self, job: &Running, limits: &JobLimits) -> Option<Limit> {
        let now = job.started.elapsed();
        let processes = job.tree.processes();
        self.count_cpu(&processes, job.tree.reaped.cpu);
        processes.iter().for_each(|process| self.note_size(process));
        if processes.iter().map(|process| process.threads).sum::<u64>() > MOST_TASKS {
            return Some(Limit::Processes);
        }
        if exceeds_memory(&processes, job.user, limits.memory) {
            return Some(Limit::Memory);
        }
        if now >= self.next_disk {
            let began = Instant::now();
            let unnamed = || processes.iter().flat_map(Process::unnamed_files).collect();
            let unnamed: HashMap<u64, u64> = User::inspect(job.user, unnamed);
            if job.work.is_overfull(unnamed.into_values().fold(0, u64::saturating_add)) {
                return Some(Limit::Disk);
            }
            self.next_disk = now + (began.elapsed() * 10).clamp(DISK_INTERVAL, DISK_INTERVAL * 10);
        }
        if now >= self.next_queue {
            self.count_starvation(&processes);
            self.next_queue = now + QUEUE_INTERVAL;
        }
        (self.cpu.saturating_sub(job.setup_cpu) > limits.cpu).then_some(Limit::Cpu)
    }

    /// Takes the larger of two sums, neither of which can count a process twice. One misses the
    /// children that came and went between samples; the other, those that nobody waited for.
    fn count_cpu(&mut self, processes: &[Process], reaped: Duration) {
        let mut with_children = reaped;
        for process in processes {
            // It still exists, so it was not in its parent's `children_cpu` when that was read.
            let Some(own) = process.own_cpu() else { continue };
            with_children += own + process.children_cpu;
            self.last_seen.insert(process.pid, own);
        }
        self.cpu = self.cpu.max(with_children).max(self.last_seen.values().sum());
    }

    /// Notes that the launcher woke late. What held it up held up the job too, and does not show
    /// in a run queue: a control group's quota, or a paused machine.
    pub fn note_stall(&mut self, length: Duration) {
        self.stalled += length;
    }

    /// Adds the longest wait of any thread since the last call. A sum over the threads would let
    /// a job look starved by crowding itself.
    pub fn count_starvation(&mut self, processes: &[Process]) {
        let waits: HashMap<_, _> = processes.iter().flat_map(Process::waits).collect();
        let growth = waits.iter().map(|(thread, wait)| {
            wait.saturating_sub(self.waits.get(thread).copied().unwrap_or_default())
        });
        self.starved += growth.fold(std::mem::take(&mut self.stalled), Duration::max);
        self.waits = waits;
    }
}

fn exceeds_memory(processes: &[Process], user: Option<User>, limit: u64) -> bool {
    let owns_memory =
        |child: &&Process| !processes.iter().any(|parent| child.borrows_memory_of(parent));
    let owners = || processes.iter().filter(owns_memory);
    let sizes: Vec<u64> = owners().map(Process::memory).collect();
    // Forked processes share most of their pages, which the quick sum counts once for each.
    let exact = || User::inspect(user, || owners().map(Process::share_of_memory).sum::<u64>());
    // A page's share grows when a process ends in the middle of the sum, so it takes two in a row.
    sizes.iter().any(|&size| size > limit)
        || (sizes.iter().sum::<u64>() > limit && exact() > limit && exact() > limit)
}
