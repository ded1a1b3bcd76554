//! A built program, ready to be started.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::build_folder::{WARNINGS, io_fault, lay_out};
use super::probe::{SYSTEM_PATH, Tool, is_program};
use crate::common::files::{Files, set_mode};
use crate::common::language::Language;
use crate::common::text::{excerpt, visible};
use crate::program::Shebang;
use crate::sandbox::{Fault, Folder, Job, JobLimits, WorkDir};

/// How a program is started, before its own arguments.
pub struct Launch {
    pub program: PathBuf,
    pub args: Vec<OsString>,
    pub env: Vec<(OsString, OsString)>,
    pub read: Vec<PathBuf>,
    /// For a runtime that must be told the memory limit: flags that go before `args`.
    pub memory_flags: fn(u64) -> Vec<OsString>,
    /// `program` is the student's machine code, with no runtime or interpreter around it.
    pub native: bool,
    pub student_command: String,
}

impl Launch {
    pub fn new(program: PathBuf, student_command: String) -> Self {
        let (args, env, read) = Default::default();
        Self {
            program,
            args,
            env,
            read,
            memory_flags: |_| Vec::new(),
            native: false,
            student_command,
        }
    }

    /// With what `tool` must read, and its environment.
    pub fn beside(mut self, tool: &Tool) -> Self {
        self.read.extend_from_slice(&tool.read);
        self.env.extend_from_slice(&tool.env);
        self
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
        let mut args = vec![found.into()];
        args.extend(arguments.into_iter().map(Into::into));
        args.push(folder.join(script).into());
        Ok(Launch { args, ..Launch::new("/usr/bin/env".into(), shell_path(script)) })
    }

    /// An executable that its author knows by the path `own`.
    pub fn native(program: PathBuf, own: &str) -> Self {
        Self { native: true, ..Self::new(program, shell_path(own)) }
    }
}

/// `path` as it is typed in a shell to name a program.
pub fn shell_path(path: &str) -> String {
    shell_word(&format!("./{path}"))
}

pub fn shell_word(word: &str) -> String {
    let word = visible(word);
    shlex::try_quote(&word).map_or_else(|_| word.clone(), Into::into)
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
            set_mode(path, if path == launch.program { 0o555 } else { 0o444 })
        };
        lay_out(folder.path(), files, 0o755, write).map_err(io_fault("install a program"))?;
        if !launch.native {
            launch.read.push(folder.path().to_owned());
        }
        let warnings = files.get(WARNINGS).filter(|_| launch.native);
        let warnings = String::from_utf8_lossy(warnings.map_or(&[], |bytes| bytes));
        let warnings = warnings.lines().map(visible).collect();
        Ok(Self { language, warnings, launch, _folder: Some(folder) })
    }

    /// The job that runs it in a fresh folder with empty input. The caller adds what it may read.
    pub fn job(&self, args: Vec<OsString>, limits: JobLimits) -> Job {
        let Launch { program, env, read, memory_flags, .. } = &self.launch;
        Job {
            program: program.clone(),
            args: [memory_flags(limits.memory), self.launch.args.clone(), args].concat(),
            env: env.clone(),
            read: read.clone(),
            stdin: None,
            output_file: None,
            work: WorkDir::Fresh(Vec::new()),
            limits,
        }
    }

    /// How a student would start it from their own folder, such as `python3 matcher.py`.
    pub fn student_command(&self) -> String {
        self.launch.student_command.clone()
    }
}
