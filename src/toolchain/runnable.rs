//! A built program, ready to be started.

use std::ffi::OsString;
use std::path::Path;

use super::build_folder::{Step, WARNINGS, io_fault, lay_out};
use super::probe::{SYSTEM_PATH, is_program};
use crate::common::files::{Files, set_mode};
use crate::common::language::Language;
use crate::common::text::{excerpt, visible};
use crate::common::write::quoted;
use crate::program::Shebang;
use crate::sandbox::{Fault, Folder, Job, JobLimits, WorkDir};

/// How a program is started, before its own arguments.
pub struct Launch {
    pub step: Step,
    /// For a runtime that must be told the memory limit: flags that go before all others.
    pub memory_flags: fn(u64) -> Vec<OsString>,
    /// The program is the student's machine code, with no runtime or interpreter around it.
    pub native: bool,
    pub student_command: String,
}

impl Launch {
    pub fn new(step: Step, student_command: String) -> Self {
        Self { step, memory_flags: |_| Vec::new(), native: false, student_command }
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
        let step =
            Step::of("/usr/bin/env").args([found]).args(arguments).args([folder.join(script)]);
        Ok(Self::new(step, shell_path(script)))
    }

    /// An executable that its author knows by the path `own`.
    pub fn native(step: Step, own: &str) -> Self {
        Self { native: true, ..Self::new(step, shell_path(own)) }
    }
}

/// `path` as it is typed in a shell to name a program.
pub fn shell_path(path: &str) -> String {
    shell_word(&format!("./{path}"))
}

pub fn shell_word(word: &str) -> String {
    quoted(&visible(word))
}

/// A built program in a folder of its own, which is removed on drop.
pub struct Runnable {
    pub language: Option<Language>,
    /// The compiler's warnings that may explain a failure. They are safe to show.
    pub warnings: Vec<String>,
    launch: Launch,
    _folder: Option<Folder>,
}

impl Runnable {
    pub(super) fn in_place(launch: Launch) -> Self {
        Self { language: None, warnings: Vec::new(), launch, _folder: None }
    }

    pub(super) fn install(
        folder: Folder,
        files: &Files,
        mut launch: Launch,
        language: Option<Language>,
    ) -> Result<Self, Fault> {
        let write = |path: &Path, bytes: &[u8]| {
            std::fs::write(path, bytes)?;
            set_mode(path, if path == launch.step.program { 0o555 } else { 0o444 })
        };
        lay_out(folder.path(), files, 0o755, write).map_err(io_fault("install a program"))?;
        if !launch.native {
            launch.step = launch.step.read(folder.path());
        }
        let warnings = files.get(WARNINGS).filter(|_| launch.native);
        let warnings = String::from_utf8_lossy(warnings.map_or(&[], |bytes| bytes));
        let warnings = warnings.lines().map(visible).collect();
        Ok(Self { language, warnings, launch, _folder: Some(folder) })
    }

    /// The job that runs it in a fresh folder with empty input. The caller adds what it may read.
    pub fn job(&self, args: Vec<OsString>, limits: JobLimits) -> Job {
        let mut job = self.launch.step.clone().args(args).job(WorkDir::Fresh(Vec::new()), limits);
        job.args.splice(..0, (self.launch.memory_flags)(limits.memory));
        job
    }

    /// How a student would start it from their own folder, such as `python3 matcher.py`.
    pub fn student_command(&self) -> String {
        self.launch.student_command.clone()
    }
}
