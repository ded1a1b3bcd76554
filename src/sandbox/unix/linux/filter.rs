//! The seccomp filter: which system calls a job may make.
//!
//! Compiling a filter into the kernel costs a good part of a tiny run, so the launcher installs it
//! on itself, once, and jobs inherit it. The few guarded calls that the launcher needs pass when
//! their unused sixth argument is a random key, which lives only in memory that `execve` discards.

use std::collections::BTreeMap;
use std::os::fd::{FromRawFd, OwnedFd};

use libc::c_long;
use rustix::io::Errno;
use seccompiler::{BackendError, SeccompRule, sock_filter};
use seccompiler::{BpfProgram, SeccompAction, SeccompCondition, SeccompFilter};

use super::calls::{self, Needs, Reply, Test};
use super::syscall::{KEY, errno};
use crate::sandbox::Layer;
use crate::sandbox::unix::switches::Switches;

pub struct Filter {
    /// Where the calls arrive that the launcher must answer, if the kernel can pass them on.
    pub listener: Option<OwnedFd>,
}

pub fn available(off: &Switches) -> bool {
    // SAFETY: a null filter is refused, with EFAULT only if filters are supported.
    let probe =
        unsafe { libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, 0usize, 0usize) };
    errno(probe) == Err(Errno::FAULT) && off.allow(Layer::Seccomp)
}

/// Filters this process and all that it starts. `None` if the kernel will not.
pub fn install(off: &Switches, needs: &Needs) -> Option<Filter> {
    if !available(off) {
        return None;
    }
    KEY.set(getrandom::u64().ok()?).ok()?;
    // A call can be let through after a look only from Linux 5.5. There can be only one listener,
    // and some container runtimes have taken it.
    if !off.notifications && kernel_version() >= (5, 5) {
        let program = compile(needs, true).ok()?;
        if let Some(listener) = load(&program, libc::SECCOMP_FILTER_FLAG_NEW_LISTENER) {
            // SAFETY: with that flag the call returns a new descriptor.
            return Some(Filter { listener: Some(unsafe { OwnedFd::from_raw_fd(listener) }) });
        }
    }
    load(&compile(needs, false).ok()?, 0).map(|_| Filter { listener: None })
}

fn kernel_version() -> (u32, u32) {
    let release = rustix::system::uname().release().to_string_lossy().into_owned();
    let mut numbers = release.split(|c: char| !c.is_ascii_digit()).map(|n| n.parse().unwrap_or(0));
    (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0))
}

fn load(program: &BpfProgram, flags: libc::c_ulong) -> Option<i32> {
    let program =
        libc::sock_fprog { len: program.len() as u16, filter: program.as_ptr().cast_mut().cast() };
    // SAFETY: seccompiler's instructions have the kernel's layout, and the kernel only copies them.
    let result = unsafe {
        libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, flags, &raw const program)
    };
    (result >= 0).then_some(result as i32)
}

/// seccompiler makes a program with one reply and knows nothing of listeners. So this makes one
/// for each reply, and turns the "allow" of each into a jump to the next.
fn compile(needs: &Needs, can_ask: bool) -> Result<BpfProgram, BackendError> {
    const PLACEHOLDER: SeccompAction = SeccompAction::Trace(0);
    let step = |code: u32, k: u32| sock_filter { code: code as u16, jt: 0, jf: 0, k };
    let returns = |value: u32| step(libc::BPF_RET | libc::BPF_K, value);

    let mut replies = BTreeMap::<Reply, BTreeMap<c_long, Vec<SeccompRule>>>::new();
    for (reply, call, tests) in calls::guarded(needs, can_ask) {
        let rules = replies.entry(reply).or_default().entry(call).or_default();
        let condition =
            |Test(argument, size, test, value)| SeccompCondition::new(argument, size, test, value);
        if !tests.is_empty() {
            rules.push(SeccompRule::new(
                tests.into_iter().map(condition).collect::<Result<_, _>>()?,
            )?);
        }
    }
    let mut program = vec![
        step(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0),
        sock_filter { jf: 1, ..step(libc::BPF_JMP | libc::BPF_JGT | libc::BPF_K, calls::NEWEST) },
        returns(libc::SECCOMP_RET_ERRNO | libc::ENOSYS as u32),
    ];
    for (reply, rules) in replies {
        let architecture = std::env::consts::ARCH.try_into()?;
        let part = SeccompFilter::new(rules, SeccompAction::Allow, PLACEHOLDER, architecture)?;
        let part = BpfProgram::try_from(part)?;
        let length = part.len();
        program.extend(part.into_iter().enumerate().map(|(index, instruction)| {
            if instruction == returns(libc::SECCOMP_RET_ALLOW) {
                step(libc::BPF_JMP | libc::BPF_JA, (length - index - 1) as u32)
            } else if instruction == returns(PLACEHOLDER.into()) {
                returns(match reply {
                    Reply::Fail(errno) => libc::SECCOMP_RET_ERRNO | errno as u32,
                    Reply::Pretend => libc::SECCOMP_RET_ERRNO,
                    Reply::Ask => libc::SECCOMP_RET_USER_NOTIF,
                })
            } else {
                instruction
            }
        }));
    }
    program.push(returns(libc::SECCOMP_RET_ALLOW));
    Ok(program)
}
