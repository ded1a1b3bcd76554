//! The grader's side: launchers started as they are needed, and lent to one caller at a time.

use std::io::{self, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use super::launcher::ARGUMENT;
use super::wire::{LauncherAnswer, Link, Setup};
use crate::common::parallel::lock;
use crate::sandbox::ready::{Executor, ReadyJob};
use crate::sandbox::{Fault, Job, Layers, Run};

/// How long after a job's wall limit its launcher is given up for stuck.
const PATIENCE: Duration = Duration::from_secs(120);

/// A job's peak memory starts from its launcher's, so a launcher that has held more output than
/// this is replaced.
const BLOATED: usize = 1 << 20;

pub struct Pool {
    setup: Setup,
    layers: Layers,
    idle: Mutex<Vec<Launcher>>,
    started: AtomicU32,
}

impl Pool {
    pub fn start(setup: Setup) -> Result<Self, Fault> {
        let (first, layers) = Launcher::start(&setup)?;
        Ok(Self { setup, layers, idle: Mutex::new(vec![first]), started: AtomicU32::new(1) })
    }
}

impl Executor for Pool {
    fn layers(&self) -> &Layers {
        &self.layers
    }

    fn run(&self, _: &Job, ready: &ReadyJob) -> Result<Run, Fault> {
        let idle = lock(&self.idle).pop();
        // One that died while idle has cost nobody a run.
        let mut launcher = match idle.filter(|launcher| launcher.link.send(ready).is_ok()) {
            Some(launcher) => launcher,
            None => {
                let launcher = self.another()?;
                launcher.link.send(ready).map_err(lost)?;
                launcher
            }
        };
        let answer = launcher.link.receive_run(ready.limits.wall.saturating_add(PATIENCE));
        if answer.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock) {
            // Or dropping it would wait for ever.
            let _ = launcher.process.kill();
        }
        let run = answer.map_err(lost).and_then(|answer| answer.map_err(failed));
        // The successor comes first, so that somebody is always there to clean up after us.
        let next = match &run {
            Ok(run) if run.stdout.len() <= BLOATED => Some(launcher),
            _ => self.another().ok(),
        };
        lock(&self.idle).extend(next);
        run
    }
}

impl Pool {
    fn another(&self) -> Result<Launcher, Fault> {
        let number = self.started.fetch_add(1, Ordering::Relaxed);
        let (launcher, layers) = Launcher::start(&Setup { number, ..self.setup.clone() })?;
        match self.layers.held.iter().find(|layer| !layers.held.contains(layer)) {
            Some(layer) => Err(failed(format!("its `{layer}` layer no longer holds"))),
            None => Ok(launcher),
        }
    }
}

impl Drop for Pool {
    /// Lets the launchers end side by side before each is waited for.
    fn drop(&mut self) {
        lock(&self.idle).iter_mut().for_each(Launcher::dismiss);
    }
}

struct Launcher {
    link: Link,
    process: Child,
}

impl Launcher {
    fn start(setup: &Setup) -> Result<(Self, Layers), Fault> {
        let mut launcher =
            Self::spawn().map_err(|error| failed(format!("no launcher: {error}")))?;
        launcher.link.send(setup).map_err(lost)?;
        let layers =
            launcher.link.receive::<LauncherAnswer<Layers>>().map_err(lost)?.map_err(failed)?;
        Ok((launcher, layers))
    }

    fn spawn() -> io::Result<Self> {
        // The link in /proc still leads to this very program after an upgrade has replaced it.
        let running = Path::new("/proc/self/exe");
        let program = if running.exists() { running.to_owned() } else { std::env::current_exe()? };
        let (ours, theirs) = UnixStream::pair()?;
        let mut command = Command::new(program);
        command.arg0("matchgrade").arg(ARGUMENT).current_dir("/").env_clear();
        command.envs(std::env::vars_os().filter(|(name, _)| name == "LD_LIBRARY_PATH"));
        command.stdin(Stdio::piped()).stdout(OwnedFd::from(theirs)).stderr(Stdio::null());
        Ok(Self { link: Link::new(ours), process: command.spawn()? })
    }

    /// A byte on its standard input tells the launcher that the grader is alive and well.
    fn dismiss(&mut self) {
        if let Some(mut lifeline) = self.process.stdin.take() {
            let _ = lifeline.write_all(b".");
            self.link.hang_up();
        }
    }
}

impl Drop for Launcher {
    fn drop(&mut self) {
        self.dismiss();
        let _ = self.process.wait();
    }
}

fn lost(error: io::Error) -> Fault {
    failed(match error.kind() {
        io::ErrorKind::WouldBlock => "its launcher stopped answering".into(),
        _ => format!("its launcher ended unexpectedly ({error})"),
    })
}

fn failed(reason: String) -> Fault {
    Fault(format!("the sandbox failed: {reason}"))
}
