//! What this thread's CPU clock shows about the machine.

use std::time::{Duration, Instant};

use super::system::thread_cpu;

/// The least step of the CPU clock: under a microsecond on Linux, 16 ms on Windows, and 10 ms under
/// gVisor, which claims a nanosecond all the same.
pub fn grain() -> Duration {
    let step = |_| {
        let start = thread_cpu();
        let steps = std::iter::repeat_with(|| thread_cpu().saturating_sub(start));
        steps.take(10_000_000).find(|step| !step.is_zero())
    };
    (0..3).filter_map(step).min().unwrap_or_default()
}

/// How long a job that has just run out of `wall` time went without a core, where the system does
/// not say. This thread asks for a core for a moment, and takes its own share for the job's.
pub fn starvation(wall: Duration, cpu: Duration) -> Duration {
    let (began, start) = (Instant::now(), thread_cpu());
    while began.elapsed() < Duration::from_millis(250) {}
    starved_at(thread_cpu().saturating_sub(start).div_duration_f64(began.elapsed()), wall, cpu)
}

fn starved_at(share: f64, wall: Duration, cpu: Duration) -> Duration {
    let offered = wall.mul_f64(share.clamp(0.0, 1.0)).max(cpu);
    // A job that took next to nothing of what was on offer was asleep.
    if cpu * 10 < offered { Duration::ZERO } else { wall.saturating_sub(offered) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_job_that_wanted_a_busy_core_was_starved() {
        for (share, cpu, starved) in
            [(1.0, 900, 0), (0.25, 900, 3000), (0.25, 5, 0), (0.1, 2000, 2000)]
        {
            let seen = starved_at(share, Duration::from_secs(4), Duration::from_millis(cpu));
            assert_eq!(seen.as_millis(), starved, "{share} {cpu}");
        }
    }
}
