//! A built program, ready to be started.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::build_folder::{BY_HAND, Step, WARNINGS, io_fault, lay_out};
use super::probe::{SYSTEM_PATH, is_program, require};
use crate::assignment::Call;
use crate::common::files::{Files, set_mode};
use crate::common::language::Language;
use crate::common::shell::ByHand;
use crate::common::text::{excerpt, visible};
use crate::driver::{TryOut, example_call};
use crate::matching::{Method, Query};
use crate::program::{Program, Shebang};
use crate::sandbox::{End, Fault, Folder, Job, JobLimits, Run, WorkDir};

/// After this many light starts in vain, a program gets no more.
const MOST_MISSES: usize = 3;

/// How a program is started, before its own arguments.
pub struct Launch {
    pub step: Step,
    /// For a runtime that must be told the memory limit: flags that go before all others.
    pub memory_flags: fn(u64) -> Vec<OsString>,
    /// The same for a start that is cheaper, and has less room, where the runtime has one.
    pub light_flags: Option<fn(u64) -> Vec<OsString>>,
    /// The program is the student's machine code, with no runtime or interpreter around it.
    pub native: bool,
    pub by_hand: ByHand,
}

impl Launch {
    pub fn new(step: Step, by_hand: ByHand) -> Self {
        Self { step, memory_flags: |_| Vec::new(), light_flags: None, native: false, by_hand }
    }

    /// A script's interpreter is looked up by its name alone, in the folders that any job may run from, and
    /// `env` starts it: a first line must not be a way to be granted a file.
    pub fn script(files: &Files, script: &str, folder: &Path) -> Result<Self, Fault> {
        let Shebang { interpreter, arguments } =
            (files.get(script).and_then(|bytes| Shebang::of(bytes)))
                .unwrap_or(Shebang { interpreter: "bash".to_owned(), arguments: Vec::new() });
        let words = [&interpreter].into_iter().chain(&arguments).map(String::as_str);
        let by_hand = ByHand::new(&Vec::from_iter(words), script, &[]);
        if cfg!(windows) {
            let found = require(&[&interpreter], "the script's first line asks for it")?;
            return Ok(Self::new(
                Step::of(found).args(arguments).args([folder.join(script)]),
                by_hand,
            ));
        }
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
        Ok(Self::new(step, by_hand))
    }

    /// An executable that its author knows by the path `own`.
    pub fn native(step: Step, own: &str) -> Self {
        Self { native: true, ..Self::new(step, ByHand::executable(own)) }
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
    light_misses: AtomicUsize,
    _folder: Option<Folder>,
}

impl Runnable {
    pub(super) fn in_place(launch: Launch) -> Self {
        let (language, warnings, try_outs, flags_by_hand, light_misses, _folder) =
            Default::default();
        Self { language, warnings, launch, try_outs, flags_by_hand, light_misses, _folder }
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
        Ok(Self {
            language,
            warnings,
            try_outs,
            flags_by_hand,
            _folder: Some(folder),
            ..Self::in_place(launch)
        })
    }

    /// The job that runs it in a fresh folder with empty input. The caller adds what it may read.
    pub fn job(&self, args: Vec<OsString>, limits: JobLimits) -> Job {
        let mut job = self.launch.step.clone().args(args).job(WorkDir::Fresh(Vec::new()), limits);
        job.args.splice(..0, (self.launch.memory_flags)(limits.memory));
        job
    }

    /// `job`, which is one of its own, with the cheaper start. It may fail where `job` would not.
    pub fn lightened(&self, job: &Job) -> Option<Job> {
        let flags = self
            .launch
            .light_flags
            .filter(|_| self.light_misses.load(Ordering::Relaxed) < MOST_MISSES)?;
        let (mut job, memory) = (job.clone(), job.limits.memory);
        job.args.splice(..(self.launch.memory_flags)(memory).len(), flags(memory));
        Some(job)
    }

    /// Whether the usual start would have ended as this light one did. Java throws an `Error` when
    /// it lacks room, and an `Exception` for the program's own mistakes.
    pub fn trusts_light(&self, run: &Run) -> bool {
        let says = |words: &str| memchr::memmem::find(&run.stderr, words.as_bytes()).is_some();
        let has_ended =
            run.end == End::Exited(0) || run.end == End::Exited(1) && says("Exception in thread");
        let is_trusted = has_ended && !says("Error");
        self.light_misses.fetch_add(usize::from(!is_trusted), Ordering::Relaxed);
        is_trusted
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
}

/// With these a compiler of C or C++ shows what the grader's build of `program` did.
pub fn flags_by_hand(program: &Program) -> &'static str {
    match (program.sanitized, program.language()) {
        (false, _) => "-O2",
        (true, Some(Language::C)) => "-g -fsanitize=address,bounds",
        (true, _) => "-g -fsanitize=address,bounds -D_GLIBCXX_ASSERTIONS",
    }
}
