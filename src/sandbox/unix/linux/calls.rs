//! The system calls that a job cannot make freely, and why.

use libc::*;
use rustix::process::Resource;
use seccompiler::SeccompCmpArgLen;
use seccompiler::SeccompCmpOp::{self, Eq, Gt, MaskedEq, Ne};

use super::syscall::KEY;
use crate::sandbox::unix::outcome::KILLING;

/// The last call of Linux 5.17. Later ones answer "not implemented", so that a new kernel opens no
/// new door, and so do x32's numbers. C libraries fall back on older calls.
pub const NEWEST: u32 = 450;

/// In order of precedence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reply {
    Fail(i32),
    /// Report success and do nothing: for calls that honest programs make but do not rely on.
    Pretend,
    /// Let the launcher decide; see `requests`.
    Ask,
}

/// Calls that x86-64 has besides their `…at` forms.
#[cfg(target_arch = "x86_64")]
mod old {
    pub const CHMOD: &[i64] = &[libc::SYS_chmod];
    pub const CHOWN_AND_TOUCH: &[i64] = &[
        libc::SYS_chown,
        libc::SYS_lchown,
        libc::SYS_utime,
        libc::SYS_utimes,
        libc::SYS_futimesat,
    ];
    pub const OPEN: &[i64] = &[libc::SYS_open];
    pub const CREATE: &[i64] = &[libc::SYS_creat, libc::SYS_mkdir, libc::SYS_mknod];
    pub const RENAME: &[i64] = &[libc::SYS_rename];
    pub const RENAMEAT: i64 = libc::SYS_renameat;
}

#[cfg(target_arch = "aarch64")]
mod old {
    pub const CHMOD: &[i64] = &[];
    pub const CHOWN_AND_TOUCH: &[i64] = &[];
    pub const OPEN: &[i64] = &[];
    pub const CREATE: &[i64] = &[];
    pub const RENAME: &[i64] = &[];
    pub const RENAMEAT: i64 = 38;
}

pub use old::{RENAME, RENAMEAT};

/// Each names its target in the first argument.
pub const SIGNALLING: [c_long; 5] =
    [SYS_kill, SYS_tkill, SYS_tgkill, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo];

/// The argument in which one of those names its signal.
pub fn signal_argument(call: c_long) -> u8 {
    if [SYS_tgkill, SYS_rt_tgsigqueueinfo].contains(&call) { 2 } else { 1 }
}

/// For a call that writes or makes a file: the argument that holds its path. One before that holds
/// the folder where the path starts.
pub fn path_argument(call: c_long) -> Option<usize> {
    let is_old = old::OPEN.contains(&call) || old::CREATE.contains(&call);
    [SYS_openat, SYS_mkdirat, SYS_mknodat].contains(&call).then_some(1).or(is_old.then_some(0))
}

pub fn is_chmod(call: c_long) -> bool {
    [SYS_fchmod, SYS_fchmodat].contains(&call) || old::CHMOD.contains(&call)
}

/// What the other layers leave for the filter to do.
pub struct Needs {
    pub landlock_version: Option<i64>,
    pub scoped_signals: bool,
    pub namespaces: bool,
    pub separate_user: bool,
}

/// A test of one argument of a call.
#[derive(Clone)]
pub struct Test(pub u8, pub SeccompCmpArgLen, pub SeccompCmpOp, pub u64);

impl Test {
    pub fn is(argument: u8, value: i32) -> Self {
        Self(argument, SeccompCmpArgLen::Dword, Eq, u64::from(value as u32))
    }

    pub fn is_not(argument: u8, value: u32) -> Self {
        Self(argument, SeccompCmpArgLen::Dword, Ne, value.into())
    }

    /// The bits `mask` of the argument are `value`.
    pub fn bits(argument: u8, mask: i32, value: i32) -> Self {
        Self(argument, SeccompCmpArgLen::Dword, MaskedEq(mask as u64), value as u64)
    }

    /// For a pointer or a size.
    pub fn above(argument: u8, value: u64) -> Self {
        Self(argument, SeccompCmpArgLen::Qword, Gt, value)
    }

    pub fn lacks_key() -> Self {
        Self(5, SeccompCmpArgLen::Qword, Ne, KEY.get().copied().unwrap_or_default())
    }
}

/// A call gets the reply when all of its tests hold.
pub type Guard = (Reply, c_long, Vec<Test>);

#[derive(Default)]
struct Rules(Vec<Guard>);

impl Rules {
    fn always(&mut self, reply: Reply, calls: &[c_long]) {
        self.0.extend(calls.iter().map(|&call| (reply, call, Vec::new())));
    }

    fn when(&mut self, reply: Reply, call: c_long, tests: impl Into<Vec<Test>>) {
        self.0.push((reply, call, tests.into()));
    }

    fn for_jobs_only(&mut self, reply: Reply, calls: &[c_long]) {
        self.0.extend(calls.iter().map(|&call| (reply, call, vec![Test::lacks_key()])));
    }
}

const DENY: Reply = Reply::Fail(EPERM);
const ABSENT: Reply = Reply::Fail(ENOSYS);

pub fn guarded(needs: &Needs, can_ask: bool) -> Vec<Guard> {
    let mut rules = Rules::default();
    network(&mut rules);
    kernel(&mut rules);
    other_processes(&mut rules, needs, can_ask);
    files(&mut rules, needs, can_ask);
    accounting(&mut rules, can_ask);
    if can_ask {
        watched(&mut rules);
    }
    rules.0
}

fn network(rules: &mut Rules) {
    rules.always(Reply::Fail(EACCES), &[SYS_socket, SYS_connect, SYS_bind]);
    // Compilers use connected pairs. A datagram pair could still send to any address.
    rules.when(DENY, SYS_socketpair, [Test::is_not(0, AF_UNIX as u32)]);
    for kind in [SOCK_DGRAM, SOCK_RAW] {
        rules.when(DENY, SYS_socketpair, [Test::bits(1, 0xf, kind)]);
    }
}

fn kernel(rules: &mut Rules) {
    // These keep their arguments where a filter cannot see them.
    rules.always(ABSENT, &[SYS_clone3, SYS_openat2, SYS_io_uring_setup]);
    // What these make outlasts the job, or holds memory that no process is charged for.
    rules.always(ABSENT, &[SYS_shmget, SYS_shmat, SYS_shmctl, SYS_semget, SYS_semop, SYS_semctl]);
    rules.always(ABSENT, &[SYS_semtimedop, SYS_msgget, SYS_msgsnd, SYS_msgrcv, SYS_msgctl]);
    rules.always(ABSENT, &[SYS_mq_open, SYS_mq_unlink, SYS_add_key, SYS_request_key, SYS_keyctl]);
    rules.always(ABSENT, &[SYS_memfd_create, SYS_memfd_secret]);
    rules.always(DENY, &[SYS_bpf, SYS_perf_event_open, SYS_userfaultfd, SYS_syslog]);
    rules.always(DENY, &[SYS_setns, SYS_open_tree, SYS_chroot]);
    rules.for_jobs_only(DENY, &[SYS_unshare, SYS_mount, SYS_mount_setattr]);
    // Every other kind of namespace needs this one first.
    rules.when(DENY, SYS_clone, [Test::bits(0, CLONE_NEWUSER, CLONE_NEWUSER)]);
    rules.always(Reply::Pretend, &[SYS_sync, SYS_syncfs]);
}

fn other_processes(rules: &mut Rules, needs: &Needs, can_ask: bool) {
    rules.always(DENY, &[SYS_ptrace, SYS_process_vm_readv, SYS_process_vm_writev, SYS_kcmp]);
    rules.always(DENY, &[SYS_pidfd_getfd, SYS_process_madvise, SYS_migrate_pages, SYS_move_pages]);
    rules.when(DENY, SYS_prlimit64, [Test::is_not(0, 0)]);
    // A descriptor's owner gets signals, and a lease holds up whoever opens the file next.
    const F_SETOWN_EX: i32 = 15;
    for command in [F_SETOWN, F_SETOWN_EX, F_SETLEASE] {
        rules.when(DENY, SYS_fcntl, [Test::is(1, command)]);
    }
    if needs.namespaces {
        return;
    }
    // The job stays one process group, which can be counted and killed at a stroke.
    rules.for_jobs_only(Reply::Pretend, &[SYS_setsid, SYS_setpgid]);
    if !needs.scoped_signals && (can_ask || !needs.separate_user) {
        rules.for_jobs_only(if can_ask { Reply::Ask } else { DENY }, &SIGNALLING);
        rules.always(ABSENT, &[SYS_pidfd_send_signal]);
    }
}

/// Each with the argument that holds its flags.
fn opens() -> impl Iterator<Item = (c_long, u8)> {
    old::OPEN.iter().map(|&call| (call, 1)).chain([(SYS_openat, 2)])
}

/// Calls that the launcher only looks at, to learn what a job needs and whose doing its end is.
fn watched(rules: &mut Rules) {
    for (call, flags) in opens() {
        for mode in [O_WRONLY, O_RDWR] {
            rules.when(Reply::Ask, call, [Test::bits(flags, mode, mode), Test::lacks_key()]);
        }
    }
    rules.for_jobs_only(Reply::Ask, &[&[SYS_mkdirat, SYS_mknodat], old::CREATE].concat());
    for call in [SYS_kill, SYS_tkill, SYS_tgkill] {
        for signal in KILLING {
            let tests = [Test::is(signal_argument(call), signal), Test::lacks_key()];
            rules.when(Reply::Ask, call, tests);
        }
    }
    let is_limited = |resource| rustix::process::getrlimit(resource).maximum.is_some();
    if [Resource::As, Resource::Data].into_iter().any(is_limited) {
        rules.when(Reply::Ask, SYS_clone, [Test::bits(0, CLONE_THREAD, CLONE_THREAD)]);
    }
}

/// What Landlock does not cover.
fn files(rules: &mut Rules, needs: &Needs, can_ask: bool) {
    rules.always(DENY, &[SYS_open_by_handle_at, SYS_inotify_add_watch, SYS_fanotify_init]);
    let unsupported = Reply::Fail(EOPNOTSUPP);
    rules.always(unsupported, &[SYS_setxattr, SYS_lsetxattr, SYS_fsetxattr]);
    rules.always(unsupported, &[SYS_removexattr, SYS_lremovexattr, SYS_fremovexattr]);
    // This one can take space without regard to the limit on a file's size.
    rules.always(unsupported, &[SYS_fallocate]);
    const F_SET_RW_HINT: i32 = 1036;
    rules.when(DENY, SYS_fcntl, [Test::is(1, F_SET_RW_HINT)]);
    // Other requests can set a file's flags through a descriptor that is open for reading.
    let harmless =
        [FIONREAD, FIONBIO, FIOCLEX, FIONCLEX].map(|request| Test::is_not(1, request as u32));
    rules.when(Reply::Fail(ENOTTY), SYS_ioctl, [&harmless[..], &[Test::lacks_key()]].concat());

    rules.for_jobs_only(Reply::Pretend, &[SYS_fchown, SYS_fchownat, SYS_utimensat]);
    rules.always(Reply::Pretend, old::CHOWN_AND_TOUCH);
    if can_ask || needs.landlock_version.is_some() {
        let reply = if can_ask { Reply::Ask } else { Reply::Pretend };
        rules.for_jobs_only(reply, &[&[SYS_fchmod, SYS_fchmodat], old::CHMOD].concat());
    }
    if needs.landlock_version.is_some_and(|version| version < 3) {
        rules.always(DENY, &[SYS_truncate]);
        for (call, flags) in opens() {
            // Modes 0 and 3 truncate without asking for the right to write.
            for mode in [O_RDONLY, 3] {
                rules.when(DENY, call, [Test::bits(flags, 3 | O_TRUNC, mode | O_TRUNC)]);
            }
        }
    }
    // The first Landlock forbids every move between folders, which rustc needs for a library.
    if needs.landlock_version == Some(1) && can_ask {
        rules.for_jobs_only(Reply::Ask, &[&[RENAMEAT, SYS_renameat2], RENAME].concat());
    }
}

/// Calls that would spoil the measurements.
fn accounting(rules: &mut Rules, can_ask: bool) {
    // A job that starved itself would pass for the victim of a busy machine.
    rules.always(Reply::Pretend, &[SYS_setpriority, SYS_ioprio_set, SYS_sched_setaffinity]);
    rules.always(Reply::Pretend, &[SYS_sched_setscheduler, SYS_sched_setparam, SYS_sched_setattr]);
    rules.when(Reply::Pretend, SYS_prctl, [Test::is(0, PR_SET_DUMPABLE)]);
    if !can_ask {
        return;
    }
    rules.when(Reply::Ask, SYS_rt_sigaction, [Test::is(0, SIGCHLD), Test::above(1, 0)]);
    // The kernel refuses a block larger than the machine's memory, and the program then crashes.
    let machine = rustix::system::sysinfo();
    let memory = (machine.totalram + machine.totalswap) * u64::from(machine.mem_unit);
    let committed = [Test::bits(2, PROT_WRITE, PROT_WRITE), Test::bits(3, MAP_NORESERVE, 0)];
    rules.when(Reply::Ask, SYS_mmap, [&committed[..], &[Test::above(1, memory)]].concat());
    rules.when(Reply::Ask, SYS_mremap, [Test::above(2, memory)]);
}
