//! What `/proc` says about one process. It may end at any moment, so nothing here is an error.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::thread::{self, CapabilitySets};

use crate::sandbox::unix::usage::of_running;

#[derive(Clone, Copy)]
pub struct User {
    pub uid: u32,
    /// The same for all of a sandbox's launchers. Only this group may enter its root folder.
    pub gid: u32,
}

impl User {
    /// Calls `look` with this user's right to look into its processes, which root lacks in Docker.
    pub fn inspect<T>(user: Option<Self>, look: impl FnOnce() -> T) -> T {
        let Some(Self { uid, gid }) = user else { return look() };
        // SAFETY: these calls take and return plain numbers.
        let switch = |uid, gid| unsafe { (libc::setfsuid(uid) as u32, libc::setfsgid(gid) as u32) };
        let (own_uid, own_gid) = switch(uid, gid);
        // That took away the capability that a job may have been lent, and one may look only into
        // a process that has no more than oneself.
        let _ = thread::capabilities(None).and_then(|sets| {
            thread::set_capabilities(None, CapabilitySets { effective: sets.permitted, ..sets })
        });
        let seen = look();
        switch(own_uid, own_gid);
        seen
    }
}

pub struct Process {
    pub pid: i32,
    pub parent: i32,
    pub threads: u64,
    state: char,
    pub address_space: u64,
    own_ticks: u64,
    /// Of the children that it has waited for.
    pub children_cpu: Duration,
}

/// The numbers among the names in a folder: processes in `/proc`, or a process's threads.
pub fn numbered(folder: impl AsRef<Path>) -> impl Iterator<Item = i32> {
    let entries = fs::read_dir(folder).into_iter().flatten().map_while(Result::ok);
    entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok())
}

impl Process {
    pub fn read(pid: i32) -> Option<Self> {
        Self::parse(pid, &text(format!("/proc/{pid}/stat"))?)
    }

    fn parse(pid: i32, stat: &str) -> Option<Self> {
        // The process chooses its own name, which may hold spaces and brackets.
        let fields: Vec<_> = stat.rsplit_once(") ")?.1.split(' ').collect();
        // Numbered as in proc_pid_stat(5).
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        Some(Self {
            pid,
            parent: field(4)? as i32,
            threads: field(20)?.max(1),
            state: fields[0].chars().next()?,
            address_space: field(23)?,
            own_ticks: field(14)? + field(15)?,
            children_cpu: from_ticks(field(16)? + field(17)?),
        })
    }

    /// The time of all its threads, now. `None` once it has been waited for.
    pub fn own_cpu(&self) -> Option<Duration> {
        let exact = of_running(self.pid).map(|(cpu, _)| cpu);
        exact.or_else(|| Self::read(self.pid).map(|now| from_ticks(now.own_ticks)))
    }

    /// Whether it is between `vfork` and `execve`, and its memory is really its parent's.
    pub fn borrows_memory_of(&self, parent: &Self) -> bool {
        self.parent == parent.pid
            && self.address_space == parent.address_space
            && parent.state == 'D'
    }

    /// Bytes resident, swapped out or in page tables. Shared pages count in full.
    pub fn memory(&self) -> u64 {
        self.kilobytes("status", &["VmRSS:", "VmSwap:", "VmPTE:"]).unwrap_or(0)
    }

    /// Like `memory`, with each shared page split among its users. This is slow to find out.
    pub fn share_of_memory(&self) -> u64 {
        match self.kilobytes("smaps_rollup", &["Pss:", "SwapPss:"]) {
            Some(pages) => pages + self.kilobytes("status", &["VmPTE:"]).unwrap_or(0),
            None => self.memory(),
        }
    }

    /// The inode and the size of each deleted file that it holds open.
    pub fn unnamed_files(&self) -> impl Iterator<Item = (u64, u64)> + use<> {
        let open =
            fs::read_dir(self.live_folder().join("fd")).into_iter().flatten().map_while(Result::ok);
        let files = open.filter_map(|entry| fs::metadata(entry.path()).ok());
        files
            .filter(|file| file.is_file() && file.nlink() == 0)
            .map(|file| (file.ino(), file.len()))
    }

    /// For each thread, how long it has been ready to run without a core.
    pub fn waits(&self) -> impl Iterator<Item = (i32, Duration)> + use<> {
        let pid = self.pid;
        numbered(format!("/proc/{pid}/task")).filter_map(move |thread| {
            let times = text(format!("/proc/{pid}/task/{thread}/schedstat"))?;
            Some((thread, Duration::from_nanos(times.split(' ').nth(1)?.parse().ok()?)))
        })
    }

    /// The sum, in bytes, of some lines of a file.
    fn kilobytes(&self, file: &str, labels: &[&str]) -> Option<u64> {
        let text = text(self.live_folder().join(file))?;
        let value = |line: &str| {
            let rest = labels.iter().find_map(|label| line.strip_prefix(label))?;
            rest.split_whitespace().next()?.parse::<u64>().ok()
        };
        Some(text.lines().filter_map(value).sum::<u64>() * 1024)
    }

    /// A process whose first thread has ended shows its memory and files only under another thread.
    fn live_folder(&self) -> PathBuf {
        let pid = self.pid;
        let other = || numbered(format!("/proc/{pid}/task")).find(|&thread| thread != pid);
        match (self.state == 'Z').then(other).flatten() {
            Some(thread) => format!("/proc/{pid}/task/{thread}").into(),
            None => format!("/proc/{pid}").into(),
        }
    }
}

/// Lossy, since a process's name need not be UTF-8.
fn text(path: impl AsRef<Path>) -> Option<String> {
    let mut bytes = [0; 4096];
    let length = std::io::Read::read(&mut fs::File::open(path).ok()?, &mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes[..length]).into_owned())
}

fn from_ticks(ticks: u64) -> Duration {
    Duration::from_millis(ticks * 1000 / rustix::param::clock_ticks_per_second())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_pose_as_the_fields_after_it() {
        let stat = "7 (x) S 1 1 1) R 5 7 7 0 -1 0 0 0 0 0 30 12 100 50 20 0 3 0 99 4096 10";
        let process = Process::parse(7, stat).unwrap();
        assert_eq!((process.state, process.parent, process.threads), ('R', 5, 3));
        assert_eq!((process.own_ticks, process.address_space), (42, 4096));
        assert_eq!(process.children_cpu, from_ticks(150));
    }
}
