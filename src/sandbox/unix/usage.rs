//! How much CPU time and memory processes have used.

use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

pub fn thread_cpu() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

/// User and system time together.
pub fn cpu_time(usage: &libc::rusage) -> Duration {
    let time = |t: libc::timeval| Duration::new(t.tv_sec as u64, t.tv_usec as u32 * 1000);
    time(usage.ru_utime) + time(usage.ru_stime)
}

/// What this process (`RUSAGE_SELF`) or its reaped children (`RUSAGE_CHILDREN`) have used.
pub fn usage_of(who: libc::c_int) -> libc::rusage {
    // SAFETY: `rusage` is plain numbers, and the pointer is valid for the call.
    unsafe {
        let mut usage = std::mem::zeroed();
        libc::getrusage(who, &mut usage);
        usage
    }
}

/// The CPU time and the resident bytes of a running process, without its children.
#[cfg(target_os = "macos")]
#[allow(deprecated, reason = "libc points to another crate for this one call")]
pub fn of_running(pid: i32) -> Option<(Duration, u64)> {
    // SAFETY: both structures are plain numbers, and `usage` is of the kind that the flag names.
    let (usage, tick) = unsafe {
        let (mut usage, mut tick): (libc::rusage_info_v2, libc::mach_timebase_info) =
            std::mem::zeroed();
        let failed = libc::proc_pid_rusage(pid, libc::RUSAGE_INFO_V2, (&raw mut usage).cast()) != 0
            || libc::mach_timebase_info(&mut tick) != 0;
        (!failed).then_some((usage, tick))?
    };
    // A tick is a nanosecond only on Intel.
    let ticks = (usage.ri_user_time + usage.ri_system_time) * u64::from(tick.numer);
    Some((Duration::from_nanos(ticks.checked_div(tick.denom.into())?), usage.ri_resident_size))
}

/// The CPU time of a running process, without its children. Its memory counts as none.
#[cfg(not(target_os = "macos"))]
pub fn of_running(pid: i32) -> Option<(Duration, u64)> {
    let (mut clock, mut time) = (0, libc::timespec { tv_sec: 0, tv_nsec: 0 });
    // SAFETY: both pointers are valid for the calls.
    let read = unsafe {
        libc::clock_getcpuclockid(pid, &mut clock) == 0
            && libc::clock_gettime(clock, &mut time) == 0
    };
    read.then(|| (Duration::new(time.tv_sec as u64, time.tv_nsec as u32), 0))
}
