//! A job object: a process and all that it starts, measured and ended as one.

use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::process::Child;
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::{FILETIME, HANDLE};
use windows_sys::Win32::System::Diagnostics::Debug::{
    SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SetErrorMode,
};
use windows_sys::Win32::System::JobObjects::*;
use windows_sys::Win32::System::ProcessStatus::{K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, GetCurrentThread, GetThreadTimes, OpenProcess,
    PROCESS_QUERY_LIMITED_INFORMATION,
};

use crate::sandbox::job::MOST_TASKS;

/// The system refuses more processes than this, which bounds a fork bomb between two samples.
const MOST_PROCESSES: usize = MOST_TASKS as usize + 128;

/// The system's own limit counts memory that is merely reserved for use, as by a large global
/// array. So the verdict goes by resident memory, and that limit lies this far above it.
const UNTOUCHED: u64 = 4 << 30;

#[link(name = "ntdll")]
unsafe extern "system" {
    /// The standard library does not hand out a child's first thread, which `ResumeThread` takes.
    fn NtResumeProcess(process: HANDLE) -> i32;
}

/// Dropping it ends its processes.
pub struct JobObject(OwnedHandle);

fn check(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Windows counts in units of 100 ns.
fn time(units: u64) -> Duration {
    Duration::from_nanos(units.saturating_mul(100))
}

impl JobObject {
    fn unlimited() -> io::Result<Self> {
        // SAFETY: both arguments may be null, and a result that is not null is a new handle.
        unsafe {
            let handle = CreateJobObjectW(null(), null());
            check((!handle.is_null()).into()).map(|()| Self(OwnedHandle::from_raw_handle(handle)))
        }
    }

    pub fn new(memory: u64) -> io::Result<Self> {
        let (job, mut limits) =
            (Self::unlimited()?, JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default());
        limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
            | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION
            | JOB_OBJECT_LIMIT_ACTIVE_PROCESS
            | JOB_OBJECT_LIMIT_JOB_MEMORY;
        limits.BasicLimitInformation.ActiveProcessLimit = MOST_PROCESSES as u32;
        limits.JobMemoryLimit = memory.saturating_add(UNTOUCHED).try_into().unwrap_or(usize::MAX);
        let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: `limits` is the structure that the class names, and outlives the call.
        check(unsafe {
            SetInformationJobObject(job.handle(), class, (&raw const limits).cast(), size)
        })?;
        Ok(job)
    }

    fn handle(&self) -> HANDLE {
        self.0.as_raw_handle()
    }

    /// Takes in a suspended process, and lets it run.
    pub fn admit(&self, child: &Child) -> io::Result<()> {
        // SAFETY: both handles are open.
        let status = unsafe {
            check(AssignProcessToJobObject(self.handle(), child.as_raw_handle()))?;
            NtResumeProcess(child.as_raw_handle())
        };
        match status {
            0.. => Ok(()),
            _ => Err(io::Error::other(format!("cannot resume a program: status {status:#x}"))),
        }
    }

    /// # Safety
    /// `T` must be plain numbers, laid out as `class` requires.
    unsafe fn query<T>(&self, class: JOBOBJECTINFOCLASS) -> io::Result<T> {
        // SAFETY: the caller vouches for `T`, and the system writes no more than its size.
        unsafe {
            let (mut answer, size) = (std::mem::zeroed::<T>(), size_of::<T>() as u32);
            let into = (&raw mut answer).cast();
            check(QueryInformationJobObject(self.handle(), class, into, size, null_mut()))?;
            Ok(answer)
        }
    }

    fn accounts(&self) -> io::Result<JOBOBJECT_BASIC_ACCOUNTING_INFORMATION> {
        // SAFETY: that is the structure of this class.
        unsafe { self.query(JobObjectBasicAccountingInformation) }
    }

    /// Of all its processes, live or ended.
    pub fn cpu(&self) -> io::Result<Duration> {
        self.accounts().map(|it| time((it.TotalUserTime + it.TotalKernelTime) as u64))
    }

    /// The resident bytes of each live process.
    pub fn resident_sizes(&self) -> Vec<u64> {
        #[repr(C)]
        struct ProcessIds {
            assigned: u32,
            listed: u32,
            ids: [usize; MOST_PROCESSES],
        }
        // SAFETY: this is `JOBOBJECT_BASIC_PROCESS_ID_LIST`, with room for more than one id.
        let Ok(list) = (unsafe { self.query::<ProcessIds>(JobObjectBasicProcessIdList) }) else {
            return Vec::new();
        };
        let size = |&id: &usize| {
            // SAFETY: the call takes plain numbers, and a result that is not null is a new handle.
            let process = unsafe {
                let handle = OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, 0, id as u32);
                (!handle.is_null()).then(|| OwnedHandle::from_raw_handle(handle))
            };
            process.map_or(0, |process| counters(&process).WorkingSetSize as u64)
        };
        list.ids.iter().take(list.listed as usize).map(size).collect()
    }

    /// Ends every process, and says how many there have been.
    pub fn end(&self) -> io::Result<usize> {
        // SAFETY: the handle is open.
        check(unsafe { TerminateJobObject(self.handle(), 1) })?;
        // They take a moment to go, and hold their files until then.
        let began = Instant::now();
        while self.accounts()?.ActiveProcesses > 0 && began.elapsed() < Duration::from_secs(5) {
            std::thread::sleep(Duration::from_millis(1));
        }
        Ok(self.accounts()?.TotalProcesses as usize)
    }
}

/// All zeros if they cannot be read.
fn counters(process: &impl AsRawHandle) -> PROCESS_MEMORY_COUNTERS {
    let mut counters = PROCESS_MEMORY_COUNTERS::default();
    let size = size_of_val(&counters) as u32;
    // SAFETY: the handle is open, and the system writes no more than `size` bytes.
    unsafe { K32GetProcessMemoryInfo(process.as_raw_handle(), &mut counters, size) };
    counters
}

/// The most resident bytes that it ever had.
pub fn peak_size(child: &Child) -> u64 {
    counters(child).PeakWorkingSetSize as u64
}

pub fn thread_cpu() -> Duration {
    let [mut born, mut ended, mut kernel, mut user] = [FILETIME::default(); 4];
    // SAFETY: the four pointers are valid for the call.
    unsafe { GetThreadTimes(GetCurrentThread(), &mut born, &mut ended, &mut kernel, &mut user) };
    let units = |it: FILETIME| u64::from(it.dwHighDateTime) << 32 | u64::from(it.dwLowDateTime);
    time(units(kernel) + units(user))
}

/// Whether job objects count CPU time, which Wine's do not. To find out, the grader joins one that
/// has no limits, and computes for some steps of the clock.
pub fn counts_cpu() -> bool {
    let probe = || {
        let (job, start) = (JobObject::unlimited()?, thread_cpu());
        // SAFETY: both handles are valid.
        check(unsafe { AssignProcessToJobObject(job.handle(), GetCurrentProcess()) })?;
        let began = Instant::now();
        while job.cpu()?.is_zero() && began.elapsed() < Duration::from_secs(5) {
            if thread_cpu().saturating_sub(start) > Duration::from_millis(50) {
                return Ok(false);
            }
        }
        job.cpu().map(|cpu| !cpu.is_zero())
    };
    // A grader that may not join a job has no reason to doubt the system.
    probe().unwrap_or(true)
}

/// Children inherit this, so a missing DLL or a crash waits for no click.
pub fn silence_error_boxes() {
    // SAFETY: the call takes plain numbers.
    unsafe { SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX) };
}
