//! What the grader and a launcher say to each other: frames, each with its length in front.
//!
//! The grader sends a [`Setup`] and is told the layers. Then it sends one [`ReadyJob`] at a time, and
//! each is answered by a run and its two streams. Paths travel as `OsString`, which serde can
//! write even when they are not UTF-8.

use std::ffi::OsString;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::switches::Switches;
use crate::sandbox::ready::ReadyJob;
use crate::sandbox::{Layers, Run};

#[derive(Clone, Serialize, Deserialize)]
pub struct Setup {
    /// The folder that holds all of this sandbox's folders.
    pub root: OsString,
    pub private: Vec<OsString>,
    pub off: Switches,
    /// No two launchers of a sandbox have the same.
    pub number: u32,
}

/// A launcher's answer: the thing asked for, or what went wrong.
pub type LauncherAnswer<T> = Result<T, String>;

/// Not JSON, which spells out each byte of a path.
fn encoded(message: &impl Serialize) -> io::Result<Vec<u8>> {
    postcard::to_stdvec(message).map_err(io::Error::other)
}

pub struct Link(BufReader<UnixStream>);

impl Link {
    pub fn new(socket: UnixStream) -> Self {
        Self(BufReader::new(socket))
    }

    pub fn send(&self, message: &impl Serialize) -> io::Result<()> {
        self.send_frames(&[&encoded(message)?])
    }

    pub fn receive<T: DeserializeOwned>(&mut self) -> io::Result<T> {
        postcard::from_bytes(&self.receive_frame()?).map_err(io::Error::other)
    }

    /// Reports `layers`, then runs each job. `run` also gets the grader's socket, and must give up
    /// when that becomes readable.
    pub fn answer(
        &mut self,
        layers: Layers,
        mut run: impl FnMut(&ReadyJob, BorrowedFd) -> io::Result<Run>,
    ) {
        let mut sent = self.send(&LauncherAnswer::Ok(layers));
        while let Ok(ready) = sent.and_then(|()| self.receive()) {
            let outcome = run(&ready, self.0.get_ref().as_fd());
            sent = self.send_run(&outcome.map_err(|error| error.to_string()));
        }
    }

    fn send_run(&self, answer: &LauncherAnswer<Run>) -> io::Result<()> {
        match answer {
            Ok(run) => self.send_frames(&[&encoded(answer)?, &run.stdout, &run.stderr]),
            Err(_) => self.send(answer),
        }
    }

    pub fn receive_run(&mut self, patience: Duration) -> io::Result<LauncherAnswer<Run>> {
        self.0.get_ref().set_read_timeout(Some(patience))?;
        let mut answer: LauncherAnswer<Run> = self.receive()?;
        if let Ok(run) = &mut answer {
            (run.stdout, run.stderr) = (self.receive_frame()?, self.receive_frame()?);
        }
        Ok(answer)
    }

    /// Tells the other side that nothing more will come.
    pub fn hang_up(&self) {
        let _ = self.0.get_ref().shutdown(std::net::Shutdown::Both);
    }

    fn send_frames(&self, frames: &[&[u8]]) -> io::Result<()> {
        let mut socket = BufWriter::new(self.0.get_ref());
        for frame in frames {
            socket.write_all(&(frame.len() as u64).to_le_bytes())?;
            socket.write_all(frame)?;
        }
        socket.flush()
    }

    fn receive_frame(&mut self) -> io::Result<Vec<u8>> {
        let mut length = [0; 8];
        self.0.read_exact(&mut length)?;
        let mut frame = vec![0; u64::from_le_bytes(length) as usize];
        self.0.read_exact(&mut frame)?;
        Ok(frame)
    }
}
