//! The options that every command takes.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use crate::assignment::{self, Assignment, Origin};
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::judge::{CacheUse, Demands, Machine};
use crate::sandbox::Layers;

#[derive(clap::Args)]
#[command(next_help_heading = "Shared options")]
pub struct SharedOptions {
    /// The assignment: a folder, or a built-in name [default: the first of ., testcases and
    /// testcases/string-matching that holds an assignment.toml, else the built-in string-matching]
    #[arg(long, global = true, value_name = "DIR|NAME")]
    pub cases: Option<PathBuf>,
    /// What to print on standard output
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// How many programs run at once [default: the number of cores]
    #[arg(long, short, global = true, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Generate the cases from this seed instead of the assignment's
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// Neither read nor write the cache
    #[arg(long, global = true)]
    pub no_cache: bool,
    /// Build and run everything again, and keep the new results in the cache
    #[arg(long, global = true, conflicts_with = "no_cache")]
    pub refresh: bool,
    /// Run submissions even where their access to files or the network cannot be confined
    #[arg(long, global = true)]
    pub allow_unconfined: bool,
}

/// Of `check` and `grade`.
#[derive(clap::Args)]
pub struct RepairOption {
    /// Do not search for the faulty line, unless the mark depends on it
    #[arg(long, env = "MATCHGRADE_NO_REPAIR", value_parser = clap::builder::FalseyValueParser::new())]
    pub no_repair: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Junit,
    Github,
    Gradescope,
}

impl SharedOptions {
    pub fn assignment(&self) -> Result<Assignment, Failure> {
        Ok(assignment::load(self.cases.as_deref(), self.seed)?)
    }

    /// The machine for grading `class_size` submissions. No program may read `private`.
    pub fn machine(
        &self,
        assignment: &Assignment,
        submissions: Option<&Path>,
        private: &[PathBuf],
        class_size: usize,
    ) -> Result<Machine, Failure> {
        let mut private = private.to_vec();
        if let Origin::Folder(folder) = &assignment.origin {
            private.push(folder.clone());
        }
        let cache_use = match (self.no_cache, self.refresh) {
            (true, _) => CacheUse::Off,
            (false, true) => CacheUse::Refresh,
            (false, false) => CacheUse::On,
        };
        Ok(Machine::open(Demands {
            submissions,
            private,
            cache_use,
            jobs: self.jobs(),
            class_size,
        })?)
    }

    pub fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    /// For a command that runs other people's code: refuses a sandbox that cannot confine it, unless
    /// the risk was accepted. Then it returns the warning for the report.
    pub fn accept_sandbox(&self, layers: &Layers) -> Result<Option<String>, Failure> {
        match unconfined(layers) {
            Some(risk) if !self.allow_unconfined => Err(Failure::Grader(Diagnostic::new(risk).help(
                "`matchgrade doctor` shows which layers are missing; to accept the risk, add --allow-unconfined",
            ))),
            warning => Ok(warning),
        }
    }

    /// For a command that prints text or JSON only: whether JSON was asked for.
    pub fn wants_json(&self, command: &str) -> Result<bool, Failure> {
        match self.format {
            Format::Text => Ok(false),
            Format::Json => Ok(true),
            Format::Junit | Format::Github | Format::Gradescope => {
                let problem = Diagnostic::new(format!("`{command}` has no report in that format"));
                Err(problem.help("use `--format text` or `--format json`").into())
            }
        }
    }
}

/// What submissions can reach on this machine that they should not.
pub fn unconfined(layers: &Layers) -> Option<String> {
    let open = match (layers.files_confined, layers.network_confined) {
        (true, true) => return None,
        (false, true) => "files",
        (true, false) => "the network",
        (false, false) => "files and the network",
    };
    Some(format!("on this machine the sandbox cannot confine a program's access to {open}"))
}
