//! A built program, ready to be started.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use super::build_folder::{BY_HAND, Step, WARNINGS, io_fault, lay_out};
use super::by_hand::{ByHand, flags_by_hand, shell_line, shell_word};
use super::probe::{SYSTEM_PATH, is_program};
use crate::assignment::Call;
use crate::common::files::{Files, set_mode};
use crate::common::language::Language;
use crate::common::text::{excerpt, visible};
use crate::driver::{TryOut, example_call};
use crate::matching::{Method, Query};
use crate::program::{Program, Shebang};
use crate::sandbox::{Fault, Folder, Job, JobLimits, WorkDir};

/// How a program is started, before its own arguments.
pub struct Launch {
    pub step: Step,
    /// For a runtime that must be told the memory limit: flags that go before all others.
    pub memory_flags: fn(u64) -> Vec<OsString>,
    /// The program is the student's machine code, with no runtime or interpreter around it.
    pub native: bool,
    pub by_hand: ByHand,
}

impl Launch {
    pub fn new(step: Step, by_hand: ByHand) -> Self {
        Self { step, memory_flags: |_| Vec::new(), native: false, by_hand }
    }

    /// A script's interpreter is looked up by its name alone, in the folders that any job may run from, and
    /// `env` starts it: a first line must not be a way to be granted a file.
    pub fn script(files: &Files, script: &str, folder: &Path) -> Result<Self, Fault> {
        let Shebang { interpreter, arguments } =
            (files.get(script).and_then(|bytes| Shebang::of(bytes)))
                .unwrap_or(Shebang { interpreter: "bash".to_owned(), arguments: Vec::new() });
        let mut places = SYSTEM_PATH.iter().map(|folder| Path::new(folder).join(&interpreter));
        let Some(found) = places.find(|path| is_program(path)) else {
            return Err(Fault(format!(
                "the script's interpreter, `{}`, is not installed in any of {}",
                excerpt(interpreter, 60),
                SYSTEM_PATH.join(", ")
            )));
        };
        let by_hand = ByHand::new(&shell_line(&shell_word(&interpreter), &arguments), script, "");
        let step =
            Step::of("/usr/bin/env").args([found]).args(arguments).args([folder.join(script)]);
        Ok(Self::new(step, by_hand))
    }

    /// An executable that its author knows by the path `own`.
    pub fn native(step: Step, own: &str) -> Self {
        Self { native: true, ..Self::new(step, ByHand::new("", own, "")) }
    }
}

/// A built program in a folder of its own, which is removed on drop.
pub struct Runnable {
    pub language: Option<Language>,
    /// The compiler's warnings that may explain a failure. They are safe to show.
    pub warnings: Vec<String>,
    launch: Launch,
    try_outs: BTreeMap<Method, TryOut>,
    flags_by_hand: &'static str,
    _folder: Option<Folder>,
}

impl Runnable {
    pub(super) fn in_place(launch: Launch) -> Self {
        let (language, warnings, try_outs, flags_by_hand, _folder) = Default::default();
        Self { language, warnings, launch, try_outs, flags_by_hand, _folder }
    }

    pub(super) fn install(
        folder: Folder,
        files: &Files,
        mut launch: Launch,
        program: &Program,
    ) -> Result<Self, Fault> {
        let (language, flags_by_hand) = (program.language(), flags_by_hand(program));
        let try_outs = program.driven.iter().flat_map(|it| it.try_outs.clone()).collect();
        let write = |path: &Path, bytes: &[u8]| {
            std::fs::write(path, bytes)?;
            set_mode(path, if path == launch.step.program { 0o555 } else { 0o444 })
        };
        lay_out(folder.path(), files, 0o755, write).map_err(io_fault("install a program"))?;
        if !launch.native {
            launch.step = launch.step.read(folder.path());
        }
        if let Some(build) = files.get(BY_HAND).filter(|_| launch.native && language.is_some()) {
            launch.by_hand.build = String::from_utf8_lossy(build).into_owned();
        }
        let warnings = files.get(WARNINGS).filter(|_| launch.native);
        let warnings = String::from_utf8_lossy(warnings.map_or(&[], |bytes| bytes));
        let warnings = warnings.lines().map(visible).collect();
        Ok(Self { language, warnings, launch, try_outs, flags_by_hand, _folder: Some(folder) })
    }

    /// The job that runs it in a fresh folder with empty input. The caller adds what it may read.
    pub fn job(&self, args: Vec<OsString>, limits: JobLimits) -> Job {
        let mut job = self.launch.step.clone().args(args).job(WorkDir::Fresh(Vec::new()), limits);
        job.args.splice(..0, (self.launch.memory_flags)(limits.memory));
        job
    }

    /// A shell command that makes `call` on `query`, or else the call alone, if it is not too long.
    pub fn call_by_hand(&self, method: Method, call: &Call, query: &Query) -> Option<String> {
        let written = example_call(self.language?, call, query)?;
        // Rust has only a literal of bytes for the rest, which is no `&str`.
        let fits = self.language != Some(Language::Rust)
            || query.text.is_ascii() && query.pattern.is_ascii();
        let try_out = self.try_outs.get(&method).filter(|_| fits);
        Some(try_out.map(|it| it.command(&written, self.flags_by_hand)).unwrap_or(written))
    }

    pub fn by_hand(&self) -> &ByHand {
        &self.launch.by_hand
    }

    /// How a student would start it from their own folder, after a line that builds it, if any.
    pub fn student_command(&self) -> String {
        format!("{}\n{}", self.by_hand().build, self.by_hand().start(".")).trim_start().to_owned()
    }
}
