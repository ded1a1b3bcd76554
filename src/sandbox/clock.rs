//! How finely this machine counts CPU time.

use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

/// The least step of the CPU clock: under a microsecond on Linux, and 10 ms under gVisor, which
/// claims a nanosecond all the same.
pub fn grain() -> Duration {
    let now = || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
    let step = |_| {
        let start = now();
        let mut steps = std::iter::repeat_with(|| now().saturating_sub(start)).take(10_000_000);
        steps.find(|step| !step.is_zero())
    };
    (0..3).filter_map(step).min().unwrap_or_default()
}
