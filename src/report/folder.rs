//! The results folder. Every file in it is always whole, and comes from a run that finished.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{gradebook, html, text};
use crate::class::{Results, Status};
use crate::common::diagnostic::Failure;
use crate::common::digest::Digest;
use crate::common::files::{Files, stays_inside};
use crate::common::store::write_whole;

pub const RESULTS: &str = "results.json";
/// Held while writing, so that two runs on one folder take turns.
const LOCK: &str = ".lock";
/// Files are written here, and moved into place only when all are whole.
const STAGE: &str = ".staging";
/// The files that the grader wrote, one a line. It removes no others.
const LISTING: &str = ".written";
/// Takes the results of a run that would otherwise replace marks with grader errors.
const INCOMPLETE: &str = "incomplete";

/// Writes every report, and the `extra` files, into `out`. Returns the folder that they went to.
pub fn write(out: &Path, results: &Results, extra: &Files) -> Result<PathBuf, Failure> {
    let attempt = || {
        fs::create_dir_all(out)?;
        let lock = File::create(out.join(LOCK))?;
        // Some network file systems have no locks; the files are still replaced whole there.
        let _ = lock.lock();
        let folder =
            if would_lose_marks(out, results) { out.join(INCOMPLETE) } else { out.to_owned() };
        let mut stage = Stage::new(&folder)?;
        for submission in &results.submissions {
            let name = format!("feedback/{}.txt", file_stem(&submission.id));
            stage.bytes(&name, text::feedback(results, submission).as_bytes())?;
            for member in submission.student.team().filter(|member| member.own_mark.is_some()) {
                let own = submission.for_member(member, results.letters.as_ref());
                let stem = file_stem(&format!("{}+{}", submission.id, member.number()));
                stage.bytes(
                    &format!("feedback/{stem}.txt"),
                    text::feedback(results, &own).as_bytes(),
                )?;
            }
        }
        gradebook::files(results)?.iter().try_for_each(|(name, bytes)| stage.bytes(name, bytes))?;
        extra.iter().try_for_each(|(name, bytes)| stage.bytes(name, bytes))?;
        stage.stream("report.html", |out| html::write(results, out))?;
        // Last, so that new results imply new reports.
        stage.stream(RESULTS, |out| json(results, out))?.sync_data()?;
        stage.commit()?;
        if folder == out && remove_listed(&out.join(INCOMPLETE), &BTreeSet::new()).is_ok() {
            let _ = fs::remove_file(out.join(INCOMPLETE).join(LISTING));
            let _ = fs::remove_dir(out.join(INCOMPLETE));
        }
        Ok(folder)
    };
    attempt().map_err(|error: io::Error| Failure::io("write the results", out, &error))
}

pub fn json(report: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer_pretty(&mut out, report)?;
    writeln!(out)?;
    out.flush()
}

/// Whether someone who has a mark in the folder's results has a grader error in these.
fn would_lose_marks(out: &Path, results: &Results) -> bool {
    #[derive(Deserialize)]
    struct Earlier {
        submissions: Vec<Mark>,
    }
    #[derive(Deserialize)]
    struct Mark {
        id: String,
        score: Option<f64>,
    }
    let faults =
        results.submissions.iter().filter(|submission| submission.status == Status::GraderError);
    let faults: BTreeSet<&str> = faults.map(|submission| submission.id.as_str()).collect();
    let earlier =
        || serde_json::from_reader(io::BufReader::new(File::open(out.join(RESULTS)).ok()?)).ok();
    let lost = |mark: &Mark| mark.score.is_some() && faults.contains(mark.id.as_str());
    !faults.is_empty()
        && earlier().is_some_and(|earlier: Earlier| earlier.submissions.iter().any(lost))
}

/// An id as a file name. Ids that have to be changed stay distinct.
fn file_stem(id: &str) -> String {
    let safe = |c: char| if c.is_control() || "/\\:*?\"<>|".contains(c) { '_' } else { c };
    let stem: String = id.trim_start_matches('.').chars().take(60).map(safe).collect();
    if stem == id { stem } else { format!("{stem}-{}", &Digest::of(id).to_string()[..8]) }
}

struct Stage<'a> {
    folder: &'a Path,
    /// Every file of this run.
    names: BTreeSet<String>,
    /// Those that changed; each waits under its index.
    waiting: Vec<String>,
}

impl<'a> Stage<'a> {
    fn new(folder: &'a Path) -> io::Result<Self> {
        fs::create_dir_all(folder.join(STAGE))?;
        Ok(Self { folder, names: BTreeSet::new(), waiting: Vec::new() })
    }

    fn place(&self, index: usize) -> PathBuf {
        self.folder.join(STAGE).join(index.to_string())
    }

    fn bytes(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        if fs::read(self.folder.join(name)).is_ok_and(|present| present == bytes) {
            self.names.insert(name.to_owned());
            return Ok(());
        }
        self.stream(name, |out| out.write_all(bytes)).map(drop)
    }

    fn stream(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<File> {
        let mut out = BufWriter::new(File::create(self.place(self.waiting.len()))?);
        fill(&mut out)?;
        self.names.insert(name.to_owned());
        self.waiting.push(name.to_owned());
        out.into_inner().map_err(io::IntoInnerError::into_error)
    }

    fn commit(self) -> io::Result<()> {
        remove_listed(self.folder, &self.names)?;
        write_whole(&self.folder.join(LISTING), |out| {
            self.names.iter().try_for_each(|name| writeln!(out, "{name}"))
        })?;
        for (index, name) in self.waiting.iter().enumerate() {
            let target = self.folder.join(name);
            fs::create_dir_all(target.parent().unwrap_or(self.folder))?;
            fs::rename(self.place(index), target)?;
        }
        Ok(())
    }
}

impl Drop for Stage<'_> {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.folder.join(STAGE));
    }
}

/// Removes the files that an earlier run wrote into `folder`, except those to `keep`.
fn remove_listed(folder: &Path, keep: &BTreeSet<String>) -> io::Result<()> {
    let listing = match fs::read_to_string(folder.join(LISTING)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        listing => listing?,
    };
    for name in listing.lines().filter(|name| stays_inside(name) && !keep.contains(*name)) {
        let _ = fs::remove_file(folder.join(name));
        if let Some((parent, _)) = name.rsplit_once('/') {
            // This succeeds only once it is empty.
            let _ = fs::remove_dir(folder.join(parent));
        }
    }
    Ok(())
}
