//! A scratch folder to run the grader in, and ways to look at what it said.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Once;

use serde_json::Value;

pub const GRADER: &str = env!("CARGO_BIN_EXE_matchgrade");

/// A path in the repository.
pub fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Whether `tool` is on PATH. Without it the test says that it skipped, or fails under `CI=true`.
pub fn have(tool: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let file = format!("{tool}{}", std::env::consts::EXE_SUFFIX);
    std::env::split_paths(&path).any(|folder| folder.join(&file).is_file())
        || skip(&format!("{tool} is not installed"))
}

/// Says that the test skipped, and returns false. Under `CI=true` nothing may skip.
pub fn skip(reason: &str) -> bool {
    use std::io::Write;
    assert!(std::env::var("CI").as_deref() != Ok("true"), "{reason}, and CI=true");
    // Straight to the stream: the harness swallows `eprintln!` in a test that passes.
    let thread = std::thread::current();
    let _ = writeln!(std::io::stderr(), "skipped {}: {reason}", thread.name().unwrap_or("a test"));
    false
}

/// An empty current folder with a cache of its own.
pub struct Desk {
    root: tempfile::TempDir,
    cache: PathBuf,
}

impl Desk {
    pub fn new() -> Self {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("desk")).unwrap();
        Self { cache: root.path().join("cache"), root }
    }

    /// For the tests that grade the same examples, which share a cache for one run of the suite.
    pub fn for_examples() -> Self {
        static EMPTIED: Once = Once::new();
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("examples-cache");
        EMPTIED.call_once(|| _ = fs::remove_dir_all(&cache));
        Self { cache, ..Self::new() }
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.root.path().join("desk").join(path)
    }

    pub fn cache(&self) -> PathBuf {
        self.cache.clone()
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    pub fn read_json(&self, path: &str) -> Value {
        serde_json::from_str(&self.read(path)).unwrap()
    }

    /// `program`, set to run in this folder with this cache.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).stdin(Stdio::null());
        command.env("MATCHGRADE_CACHE_DIR", self.cache()).env_remove("GITHUB_STEP_SUMMARY");
        // The search for the faulty line has tests of its own, and would slow all the others.
        command.env("MATCHGRADE_NO_REPAIR", "1");
        command
    }

    /// The grader, with its arguments split as a shell would split them.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(GRADER);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Said {
        Said::by(&mut self.command(arguments))
    }
}

/// What a command printed, and its exit code.
#[derive(Debug)]
pub struct Said {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Said {
    pub fn by(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Either stream holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        let found = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(found, "no {text:?} in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        let found = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(!found, "{text:?} in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}:\n{}\n{}", self.stdout, self.stderr))
    }

    /// The first submission of a JSON report.
    #[track_caller]
    pub fn only(&self) -> Value {
        self.json()["submissions"][0].take()
    }
}

/// The element of `parent[list]` with this id: a submission of a report, or a case of a submission.
#[track_caller]
pub fn by_id<'a>(parent: &'a Value, list: &str, id: &str) -> &'a Value {
    let found =
        parent[list].as_array().and_then(|items| items.iter().find(|item| item["id"] == id));
    found.unwrap_or_else(|| panic!("no {id} among the {list} of {parent:#}"))
}

/// A shell script, which is the quickest submission to "build".
pub fn script(body: &str) -> String {
    format!("#!/bin/sh\n{body}\n")
}

/// The verdicts of a submission's cases, in order.
pub fn verdicts(submission: &Value) -> Vec<&str> {
    let cases = submission["cases"].as_array().unwrap();
    cases.iter().map(|case| case["verdict"].as_str().unwrap()).collect()
}
