//! The Windows runner. It limits a job and ends its whole tree, but confines nothing.
//!
//! There is no launcher: the system ends a job object's processes when the grader's handle closes,
//! however the grader ends.

mod job_object;
mod scratch;

use std::io::{self, PipeReader, Read};
use std::os::windows::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitCode};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;
use windows_sys::Win32::Foundation as status;
use windows_sys::Win32::System::Threading::CREATE_SUSPENDED;

pub use job_object::thread_cpu;
pub use scratch::{is_disk_low, make_root, remove};

use super::capture::{Ends, Output};
use super::extras::Extras;
use super::job::MOST_TASKS;
use super::ready::{Executor, ReadyJob};
use super::{End, Fault, Job, Layer, Layers, Limit, Run, clock};
use crate::common::parallel::lock;
use job_object::JobObject;

/// Between samples.
const TICK: Duration = Duration::from_millis(10);
/// Every this many samples, the work folder is measured.
const DISK_TICKS: u32 = 10;

/// Also says whether jobs' CPU time is counted.
pub fn start(_: &Path, _: Vec<PathBuf>) -> Result<(Box<dyn Executor>, bool), Fault> {
    job_object::silence_error_boxes();
    let counts_cpu = job_object::counts_cpu();
    let layers = Layers { held: vec![Layer::Limits.name().into()], ..Layers::default() };
    Ok((Box::new(JobRunner { layers, counts_cpu }), counts_cpu))
}

/// No process is ever started as a launcher.
pub fn serve_if_launcher() -> Option<ExitCode> {
    None
}

/// Windows has nothing like `ulimit`.
pub fn inherited_limits() -> [Option<u64>; 0] {
    []
}

/// So no inherited limit is ever to blame.
pub fn to_blame(_: &Job, _: &Run) -> Option<String> {
    None
}

pub fn host_name() -> Vec<u8> {
    std::env::var_os("COMPUTERNAME").unwrap_or_default().into_encoded_bytes()
}

struct JobRunner {
    layers: Layers,
    counts_cpu: bool,
}

impl Executor for JobRunner {
    fn layers(&self) -> &Layers {
        &self.layers
    }

    fn run(&self, _: &Job, ready: &ReadyJob) -> Result<Run, Fault> {
        // Nothing keeps a job from writing its inputs, so it always gets copies.
        if ready.extras == Extras::OnDemand {
            return Ok(Run::wanting_extras());
        }
        self.start_and_watch(ready).map_err(|error| Fault(format!("the sandbox failed: {error}")))
    }
}

impl JobRunner {
    fn start_and_watch(&self, ready: &ReadyJob) -> io::Result<Run> {
        let limits = &ready.limits;
        let ((output, stdout), (errors, stderr)) = (io::pipe()?, io::pipe()?);
        let stderr = if ready.joins_streams {
            drop(stderr);
            stdout.try_clone()?
        } else {
            stderr
        };
        let mut command = Command::new(&ready.program);
        command.args(&ready.args).env_clear().envs(ready.env.iter().cloned());
        // Suspended, so that it starts no process before it is in the job.
        command.current_dir(&ready.current).creation_flags(CREATE_SUSPENDED);
        command.stdin(ready.open_stdin()?).stdout(stdout).stderr(stderr);
        let most_bytes = scratch::bytes_in(ready.work.as_ref()).saturating_add(limits.disk);
        let job = JobObject::new(limits.memory)?;
        let mut child = match command.spawn() {
            Ok(child) => child,
            Err(error) => return not_started(error),
        };
        drop(command);
        job.admit(&child).inspect_err(|_| drop(child.kill()))?;
        let started = Instant::now();
        let kept = Arc::new(Mutex::new((Output::new(limits.output), Ends::default())));
        let readers = [
            keep(output, &kept, |kept, bytes| kept.0.push(bytes))?,
            keep(errors, &kept, |kept, bytes| kept.1.push(bytes))?,
        ];

        let cpu = || if self.counts_cpu { job.cpu() } else { Ok(started.elapsed()) };
        let is_overfull = || scratch::bytes_in(ready.work.as_ref()) > most_bytes;
        let watch = |child: &mut Child| {
            for tick in 1.. {
                if child.wait_timeout(TICK)?.is_some() {
                    break;
                }
                let sizes = job.resident_sizes();
                let broken = [
                    (Limit::Output, lock(&kept).0.overflowed),
                    (Limit::Processes, sizes.len() as u64 > MOST_TASKS),
                    (Limit::Memory, sizes.iter().sum::<u64>() > limits.memory),
                    (Limit::Disk, tick % DISK_TICKS == 0 && is_overfull()),
                    (Limit::Cpu, cpu()? > limits.cpu),
                    (Limit::Wall, started.elapsed() >= limits.wall),
                ];
                if let Some((limit, _)) = broken.into_iter().find(|it| it.1) {
                    return Ok(Some(limit));
                }
            }
            io::Result::Ok(None)
        };
        let broken = watch(&mut child)?;
        let (cpu, wall) = (cpu()?, started.elapsed());
        let processes = job.end()?;
        let code = child.wait()?.code().unwrap_or_default();
        // The pipes close with the job's last process.
        readers.into_iter().for_each(|reader| drop(reader.join()));
        let (output, errors) =
            std::mem::replace(&mut *lock(&kept), (Output::new(0), Ends::default()));

        // What happened after the last sample counts too, and time comes last, as on Unix.
        let end = match broken {
            _ if output.overflowed => End::OverLimit(Limit::Output),
            _ if job_object::peak_size(&child) > limits.memory => End::OverLimit(Limit::Memory),
            Some(limit) => End::OverLimit(limit),
            None if is_overfull() => End::OverLimit(Limit::Disk),
            None if cpu > limits.cpu => End::OverLimit(Limit::Cpu),
            None => end_of(code)?,
        };
        let is_in_doubt = end == End::OverLimit(Limit::Wall);
        let starved = if is_in_doubt { clock::starvation(wall, cpu) } else { Duration::ZERO };
        let (stdout, stderr) = (output.bytes, errors.into_bytes());
        Ok(Run { cpu, wall, starved, stdout, stderr, processes, ..Run::empty(end) })
    }
}

/// Reads `pipe` to its end on a thread, since Windows cannot poll one.
fn keep<T: Send + 'static>(
    mut pipe: PipeReader,
    kept: &Arc<Mutex<T>>,
    push: fn(&mut T, &[u8]),
) -> io::Result<JoinHandle<()>> {
    let kept = Arc::clone(kept);
    std::thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; 64 << 10];
        while let Ok(count @ 1..) = pipe.read(&mut buffer) {
            push(&mut lock(&kept), &buffer[..count]);
        }
    })
}

/// A crash shows as an exit code. It is reported as the signal that Unix would send.
fn end_of(code: i32) -> io::Result<End> {
    Ok(End::Signalled(match code {
        status::STATUS_ACCESS_VIOLATION | status::STATUS_STACK_OVERFLOW => libc::SIGSEGV,
        status::STATUS_INTEGER_DIVIDE_BY_ZERO | status::STATUS_INTEGER_OVERFLOW => libc::SIGFPE,
        status::STATUS_ILLEGAL_INSTRUCTION => libc::SIGILL,
        status::STATUS_STACK_BUFFER_OVERRUN | status::STATUS_HEAP_CORRUPTION => libc::SIGABRT,
        status::STATUS_DLL_NOT_FOUND => {
            return Err(io::Error::other("a program needs a DLL that is not on PATH"));
        }
        // Ctrl-C reaches the job too, which must not leave a crash in the cache.
        status::STATUS_CONTROL_C_EXIT => return Err(io::Error::other("a run was interrupted")),
        code => return Ok(End::Exited(code)),
    }))
}

/// A run if the program's file is to blame. Anything else, a virus scanner above all, is a fault.
fn not_started(error: io::Error) -> io::Result<Run> {
    match error.raw_os_error().map(|code| (code, code as u32)) {
        Some((code, status::ERROR_BAD_EXE_FORMAT | status::ERROR_EXE_MACHINE_TYPE_MISMATCH)) => {
            Ok(Run::empty(End::NotStarted(code)))
        }
        _ => Err(io::Error::other(format!("cannot start a program: {error}"))),
    }
}
