//! Reads a job's standard output and standard error without blocking.

use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::sandbox::capture::{Ends, Output};
use crate::sandbox::ready::ReadyJob;

/// A pipe's usual capacity.
const CHUNK: usize = 64 * 1024;

/// How long the pipes are left to fill after a short read. Waking the reader for each line would
/// cost a chatty program more CPU time than its printing does.
const REST: Duration = Duration::from_millis(1);

/// The reading ends of a job's standard output and standard error.
pub struct Streams {
    /// Each is `None` once every writer has closed it.
    pipes: [Option<PipeReader>; 2],
    output: Output,
    errors: Ends,
    rest_until: Instant,
}

impl Streams {
    /// Also returns the ends that the job writes.
    pub fn open(ready: &ReadyJob) -> io::Result<(Self, [PipeWriter; 2])> {
        let ((output, stdout), (errors, stderr)) = (io::pipe()?, io::pipe()?);
        let stderr = if ready.joins_streams { stdout.try_clone()? } else { stderr };
        rustix::io::ioctl_fionbio(&output, true)?;
        rustix::io::ioctl_fionbio(&errors, true)?;
        let streams = Self {
            pipes: [Some(output), Some(errors)],
            output: Output::new(ready.limits.output),
            errors: Ends::default(),
            rest_until: Instant::now(),
        };
        Ok((streams, [stdout, stderr]))
    }

    /// Waits until the job prints, one of `others` can be read or `longest` has passed. Keeps what
    /// was printed, and says which of `others` are ready.
    pub fn wait<const N: usize>(
        &mut self,
        others: [Option<BorrowedFd>; N],
        longest: Duration,
    ) -> io::Result<[bool; N]> {
        let rest = self.rest_until.checked_duration_since(Instant::now());
        let pipes = self.pipes.iter().map(|pipe| pipe.as_ref().filter(|_| rest.is_none()));
        let slots: Vec<_> = pipes.map(|pipe| pipe.map(AsFd::as_fd)).chain(others).collect();
        let mut polled: Vec<_> =
            slots.iter().flatten().map(|fd| PollFd::new(fd, PollFlags::IN)).collect();
        let timeout = Timespec::try_from(longest.min(rest.unwrap_or(longest))).ok();
        match poll(&mut polled, timeout.as_ref()) {
            Ok(_) | Err(rustix::io::Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let mut events = polled.iter().map(|fd| !fd.revents().is_empty());
        let ready: Vec<_> =
            slots.iter().map(|fd| fd.is_some() && events.next() == Some(true)).collect();
        let mut largest = 0;
        for stream in (0..2).filter(|&stream| ready[stream]) {
            largest = largest.max(self.read(stream)?);
        }
        if (1..CHUNK / 16).contains(&largest) {
            self.rest_until = Instant::now() + REST;
        }
        Ok(std::array::from_fn(|index| ready[2 + index]))
    }

    fn read(&mut self, stream: usize) -> io::Result<usize> {
        let Some(pipe) = &mut self.pipes[stream] else { return Ok(0) };
        let mut buffer = [0; CHUNK];
        let count = match pipe.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Ok(0),
            count => count?,
        };
        match (count, stream) {
            (0, _) => self.pipes[stream] = None,
            (_, 0) => self.output.push(&buffer[..count]),
            _ => self.errors.push(&buffer[..count]),
        }
        Ok(count)
    }

    /// Reads what an ended job left in the pipes, but not for ever: a writer may have got away.
    pub fn drain(&mut self) -> io::Result<()> {
        for stream in 0..2 {
            for _ in 0..256 {
                if self.read(stream)? == 0 {
                    break;
                }
            }
        }
        Ok(())
    }

    pub fn closed(&self) -> bool {
        self.pipes.iter().all(Option::is_none)
    }

    pub fn overflowed(&self) -> bool {
        self.output.overflowed
    }

    /// Standard output and standard error.
    pub fn into_bytes(self) -> (Vec<u8>, Vec<u8>) {
        (self.output.bytes, self.errors.into_bytes())
    }
}
