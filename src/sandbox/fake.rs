//! A sandbox that starts no process, for tests of what depends on time.

use std::time::Duration;

use super::ready::{Executor, ReadyJob};
use super::{End, Fault, Folder, Job, Layers, Limit, Run, Sandbox};

/// What a job would do with all the time in the world.
#[derive(Default)]
pub struct Behaviour {
    pub cpu: Duration,
    /// How long it is ready to run but gets no core.
    pub starved: Duration,
    pub stdout: String,
}

struct Fake<F>(Layers, F);

impl<F: Fn(&Job) -> Behaviour + Send + Sync> Executor for Fake<F> {
    fn layers(&self) -> &Layers {
        &self.0
    }

    fn run(&self, job: &Job, _: &ReadyJob) -> Result<Run, Fault> {
        let (Behaviour { cpu, starved, stdout }, limits) = (self.1(job), job.limits);
        let (end, cpu) = match cpu.min(limits.cpu) {
            used if used + starved > limits.wall => {
                (End::OverLimit(Limit::Wall), limits.wall.saturating_sub(starved))
            }
            used if used < cpu => (End::OverLimit(Limit::Cpu), used),
            _ => (End::Exited(0), cpu),
        };
        let starved = starved.min(limits.wall);
        Ok(Run { cpu, wall: cpu + starved, starved, stdout: stdout.into(), ..Run::empty(end) })
    }
}

pub fn sandbox(behave: impl Fn(&Job) -> Behaviour + Send + Sync + 'static) -> Sandbox {
    let root = Folder::root(&std::env::temp_dir()).unwrap();
    Sandbox {
        root,
        executor: Box::new(Fake(Layers::default(), behave)),
        spent: Default::default(),
        clock_grain: Duration::ZERO,
        counts_cpu: true,
    }
}
