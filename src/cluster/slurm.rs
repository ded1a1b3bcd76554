//! Hands a class to Slurm: an array with one task for each shard, then a job that merges them.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, io};

use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::files::set_mode;
use crate::common::text::excerpt_lines;

/// A shard counts as done only when everyone in it was judged.
const TASK: &str = r#"
index=${1:-$SLURM_ARRAY_TASK_ID}
grade --shard "$index/$shards" --out "$run/shard-$index" && touch "$run/shard-$index.done"
"#;

/// Runs however the tasks ended, and grades again what they left undone.
const MERGE: &str = r#"
set --
index=1
while [ "$index" -le "$shards" ]; do
    if [ ! -e "$run/shard-$index.done" ]; then
        echo "shard $index/$shards did not finish; grading it again" >&2
        sh "$run/task.sh" "$index"
    fi
    set -- "$@" "$run/shard-$index"
    index=$((index + 1))
done
merge "$@"
"#;

pub struct ArrayJob<'a> {
    pub shards: usize,
    pub out: &'a Path,
    /// Of `matchgrade`, to which each task adds its shard and its folder.
    pub grade: Vec<OsString>,
    /// Of `matchgrade`, to which the shards' folders are added.
    pub merge: Vec<OsString>,
    /// Without it, a job uses the cores that Slurm gave it.
    pub jobs: Option<usize>,
    pub sbatch: &'a [OsString],
}

#[derive(serde::Serialize)]
pub struct Queued {
    pub array_job: String,
    pub merge_job: String,
    /// Holds the scripts, the logs and the shards.
    pub folder: String,
}

fn quoted<'a>(words: impl IntoIterator<Item = &'a OsStr>) -> io::Result<Vec<u8>> {
    shlex::bytes::try_join(words.into_iter().map(OsStr::as_encoded_bytes)).map_err(io::Error::other)
}

impl ArrayJob<'_> {
    pub fn submit(&self) -> Result<Queued, Failure> {
        let is_array = |option: &OsString| {
            [&b"--array"[..], b"-a"].iter().any(|name| option.as_encoded_bytes().starts_with(name))
        };
        if self.sbatch.iter().any(is_array) {
            let problem = Diagnostic::new("the array's range cannot be passed with --sbatch");
            return Err(problem.help("--slurm N sets it").into());
        }
        let run = self
            .write_scripts()
            .map_err(|error| Failure::io("write the job scripts", self.out, &error))?;
        let array = [format!("--array=1-{}", self.shards)];
        let array_job = self
            .sbatch(&run, "task", "-%a", &array)
            .inspect_err(|_| drop(fs::remove_dir_all(&run)))?;
        // `afterok` would wait for ever on a task that died.
        let dependency = [format!("--dependency=afterany:{array_job}")];
        let merge_job = self.sbatch(&run, "merge", "", &dependency).map_err(|failure| {
            let problem = format!("the array was queued as job {array_job}, but its merge was not");
            let script = run.join("merge.sh");
            let help = format!("when the array has ended, run the script {}", script.display());
            let advice = Diagnostic::new(problem).help(help);
            match failure {
                Failure::Input(problems) => Failure::Input([problems, vec![advice]].concat()),
                Failure::Grader(_) => Failure::Grader(advice),
            }
        })?;
        Ok(Queued { array_job, merge_job, folder: run.display().to_string() })
    }

    /// Each run has a new folder, so that no shard of an earlier one can stand in for a dead task.
    fn write_scripts(&self) -> io::Result<PathBuf> {
        fs::create_dir_all(self.out)?;
        let run =
            tempfile::Builder::new().prefix("slurm-").tempdir_in(self.out.canonicalize()?)?.keep();
        let (grader, here) = (std::env::current_exe()?, std::env::current_dir()?);
        let jobs =
            self.jobs.map_or("\"${SLURM_CPUS_ON_NODE:-1}\"".to_owned(), |jobs| jobs.to_string());
        for (script, function, arguments, body) in
            [("task.sh", "grade", &self.grade, TASK), ("merge.sh", "merge", &self.merge, MERGE)]
        {
            let command =
                [grader.as_os_str()].into_iter().chain(arguments.iter().map(OsString::as_os_str));
            let text: [&[u8]; 8] = [
                b"#!/bin/sh\ncd ",
                &quoted([here.as_os_str()])?,
                b" || exit 3\nrun=",
                &quoted([run.as_os_str()])?,
                &format!("\nshards={}\n{function}() {{\n    ", self.shards).into_bytes(),
                &quoted(command)?,
                &format!(" --jobs {jobs} \"$@\"\n}}\n").into_bytes(),
                body.as_bytes(),
            ];
            fs::write(run.join(script), text.concat())?;
            set_mode(&run.join(script), 0o755)?;
        }
        Ok(run)
    }

    /// Queues a script and returns its job's id. The user's options override our name and log.
    fn sbatch(
        &self,
        run: &Path,
        script: &str,
        log_suffix: &str,
        fixed: &[String],
    ) -> Result<String, Failure> {
        let folder = run.display().to_string().replace('%', "%%");
        let log = format!("--output={folder}/{script}{log_suffix}.log");
        let output = Command::new("sbatch")
            .args([format!("--job-name=matchgrade-{script}"), log])
            .args(self.sbatch)
            .arg("--parsable")
            .args(fixed)
            .arg(run.join(format!("{script}.sh")))
            .stdin(Stdio::null())
            .output()
            .map_err(|error| {
                let help = "run this on a cluster's login node, or leave out --slurm";
                Failure::Grader(Diagnostic::new(format!("cannot run sbatch: {error}")).help(help))
            })?;
        // `ID` or `ID;CLUSTER`, after whatever the site's wrapper prints. With `--wait`, sbatch
        // also ends as the job did, and a dead task is no reason to leave out the merge.
        let printed = String::from_utf8_lossy(&output.stdout);
        let id = |line: &str| line.split(';').next()?.trim().parse::<u64>().ok();
        printed.lines().rev().find_map(id).map(|id| id.to_string()).ok_or_else(|| {
            let complaint = excerpt_lines(&output.stderr, 10);
            let problem = Diagnostic::new(format!("sbatch queued no job:\n{complaint}"));
            problem.help("check the options given with --sbatch, each of which is one word").into()
        })
    }
}
