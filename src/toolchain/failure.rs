//! Turns what a compiler printed into something to show the student.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::assignment::Build;
use crate::common::files::file_name;
use crate::common::text::{excerpt, excerpt_lines, visible};
use crate::program::Program;
use crate::sandbox::Fault;

/// The program's files lie below this. Its odd name makes it safe to cut out of messages.
pub const SOURCES: &str = "mg.src/";

const STOPPED: &str = "the build was stopped: ";
const MOST_LINES: usize = 40;
pub const MOST_ERRORS: usize = 10;
/// Lines after an error, when it is shown alone.
const MOST_NOTES: usize = 16;
/// In each line of advice that follows a log.
pub const ONLY_WINDOWS: &str = "is only for Windows and Visual Studio";

#[derive(Debug)]
pub enum BuildError {
    Failed(BuildFailure),
    /// A missing or broken compiler, or a fault of the sandbox.
    Fault(Fault),
}

impl BuildError {
    /// When `tool` was given a `sample` that is known to be correct.
    pub fn of_sample(self, tool: &str, sample: &str) -> Fault {
        match self {
            Self::Fault(fault) => fault,
            Self::Failed(it) => {
                Fault(format!("{tool} cannot build a correct {sample}:\n{}", it.log))
            }
        }
    }
}

impl From<Fault> for BuildError {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// The program does not compile. Every field is safe to show.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BuildFailure {
    /// The compiler's first errors as it printed them, or the limit that it broke.
    pub log: String,
    pub errors: Vec<CompileError>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CompileError {
    /// Relative to the submission.
    pub file: String,
    pub line: u32,
    pub message: String,
}

impl BuildFailure {
    /// Whether a header, a library or a package is missing, which someone may yet install.
    pub fn may_pass(&self) -> bool {
        let signs =
            ["No such file", "file not found", "cannot find -l", "find library", "does not exist"];
        signs.iter().any(|words| self.log.contains(words))
    }

    /// The log without the errors after the first, which often only follow from it.
    pub fn first_error(&self) -> String {
        let is_error = |line: &&str| {
            let is_placed = [": error: ", ": fatal error: "].iter().any(|it| line.contains(it));
            line.starts_with("error") || is_placed && !line.starts_with([' ', '\t'])
        };
        let (mut lines, advice): (Vec<_>, Vec<_>) = self
            .log
            .lines()
            .partition(|line| !line.starts_with('`') || !line.contains(ONLY_WINDOWS));
        if let Some(first) = lines.iter().position(is_error) {
            let own = lines[first + 1..].iter().take_while(|line| !is_error(line));
            lines.truncate(first + 1 + own.take(MOST_NOTES).count());
            // These lead up to the next.
            let leads = |line: &&str| {
                let signs =
                    [": In ", ": At ", "In file included from ", "   from ", "   required from "];
                line.is_empty() || signs.iter().any(|sign| line.contains(sign))
            };
            while lines.len() > first + 1 && lines.last().is_some_and(leads) {
                lines.pop();
            }
        }
        [lines, advice].concat().join("\n")
    }

    /// Whether the linker found one name defined in two files.
    pub fn has_rival_files(&self) -> bool {
        ["multiple definition of", "duplicate symbol"].iter().any(|words| self.log.contains(words))
    }

    /// A failure that is ours to explain, such as a limit.
    pub(super) fn stopped(why: &str) -> Self {
        Self { log: format!("{STOPPED}{why}"), errors: Vec::new() }
    }

    /// Whether the compiler got to say what is wrong. If not, another try would end the same way.
    pub(super) fn is_explained(&self) -> bool {
        !self.log.starts_with(STOPPED)
    }

    /// Reads the output of a compiler that ran in `folder`.
    pub(super) fn read(said: &str, folder: &Path, program: &Program, most_errors: usize) -> Self {
        let mut said = said.replace(&format!("{}/", folder.display()), "");
        let mut errors = placed(&said, "error");
        errors.retain(|error| program.files.contains_key(&error.file));
        errors.dedup();
        errors.truncate(most_errors);
        for error in &mut errors {
            error.file = visible(program.own_path(&error.file));
        }
        for (built, own) in &program.renamed {
            said = said.replace(&format!("{SOURCES}{built}"), own);
        }
        let said = said.replace(SOURCES, "");
        // The linker's command line is ours, and full of names that differ from build to build.
        let is_ours = |line: &&str| {
            let line = line.trim_start();
            line.starts_with("= note: ") && line.contains("\" \"-")
                || line.starts_with("= note: some arguments")
        };
        let lines: Vec<_> = said.lines().filter(|line| !is_ours(line)).collect();
        match excerpt_lines(lines.join("\n").trim_start(), MOST_LINES) {
            log if log.is_empty() => Self::stopped("the compiler failed without a message"),
            log => Self { log, errors },
        }
    }
}

/// The warnings about the student's own files that may explain a crash or a wrong answer.
pub fn warnings(said: &str, program: &Program, build: &Build) -> Vec<String> {
    const TELLING: &str = "return-type uninitialized format array-bounds return-local-addr \
        return-stack-address implicit-function int-conversion incompatible-pointer overflow \
        div-by-zero division-by-zero aggressive-loop sequence-point unsequenced shift-count \
        infinite-recursion use-after-free free-nonheap sizeof-array-argument -Waddress";
    let tells = |warning: &CompileError| {
        let flag = warning.message.rsplit_once(" [").map_or("", |(_, flag)| flag);
        TELLING.split(' ').any(|kind| flag.contains(kind))
            && program.files.contains_key(&warning.file)
            && !build.files.contains_key(file_name(&warning.file))
    };
    let show = |CompileError { file, line, message }| {
        format!("{}:{line}: {message}", visible(program.own_path(&file)))
    };
    placed(said, "warning").into_iter().filter(tells).map(show).take(MOST_ERRORS).collect()
}

/// The messages of a `kind` in the two layouts that compilers use: `FILE:LINE[:COLUMN]: error: MESSAGE`, and
/// `error: MESSAGE` with `--> FILE:LINE:COLUMN` on the next line.
fn placed(said: &str, kind: &str) -> Vec<CompileError> {
    let (usual, fatal) = (format!(": {kind}: "), format!(": fatal {kind}: "));
    let mut before = "";
    let found = said.lines().filter_map(|line| {
        let before = std::mem::replace(&mut before, line);
        let (place, message) = match line.trim_start().strip_prefix("--> ") {
            Some(place) => (place, before.strip_prefix(kind)?.split_once(": ")?.1),
            None => line.split_once(&usual).or_else(|| line.split_once(&fatal))?,
        };
        let (mut file, mut line) = number_off(place)?;
        if let Some(shorter) = number_off(file) {
            (file, line) = shorter;
        }
        let file = tidy(file.strip_prefix(SOURCES)?);
        Some(CompileError { file, line, message: excerpt(message.replace(SOURCES, ""), 300) })
    });
    found.collect()
}

pub fn number_off(place: &str) -> Option<(&str, u32)> {
    let (rest, number) = place.rsplit_once(':')?;
    Some((rest, number.parse().ok()?))
}

/// `src/../include/a.h` is `include/a.h`.
pub fn tidy(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// The line in which a tool says that the machine failed it. A source file can make a compiler
/// say the same words, so lines that quote one count only when the disk really is low.
pub fn machine_trouble(said: &str, is_disk_low: bool) -> Option<String> {
    const SIGNS: &[&str] = &[
        "Disk quota exceeded",
        "Input/output error",
        "Killed signal terminated program",
        "Too many open files in system",
        "Resource temporarily unavailable",
    ];
    let is_about_source = |line: &str| {
        line.contains(SOURCES) && !line.contains("error writing to")
            || line.contains(" | ")
            || line.starts_with([' ', '\t'])
    };
    let mut lines = said.lines().peekable();
    while let Some(line) = lines.next() {
        let has_place = lines.peek().is_some_and(|next| next.trim_start().starts_with(['-', '^']));
        let is_tools_own = !is_about_source(line) && !has_place;
        if is_disk_low && line.contains("No space left on device")
            || is_tools_own && SIGNS.iter().any(|sign| line.contains(sign))
        {
            return Some(excerpt(line, 200));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_are_read_in_both_layouts_and_warnings_are_not() {
        let said = "mg.src/a b.c:3:7: error: expected ';'\n\
                    mg.src/a b.c:4:1: warning: unused\n\
                    mg.src/src/../x.h:1:10: fatal error: y.h: No such file\n\
                    mg.src/Main.java:9: error: cannot find symbol\n\
                    /usr/include/stdio.h:2:1: error: not the student's\n\
                    warning: unused\n --> mg.src/m.rs:1:1\n\
                    error[E0308]: mismatched types\n  --> mg.src/m.rs:12:5\n";
        let found: Vec<_> =
            placed(said, "error").into_iter().map(|e| (e.file, e.line, e.message)).collect();
        let expected = [
            ("a b.c", 3, "expected ';'"),
            ("x.h", 1, "y.h: No such file"),
            ("Main.java", 9, "cannot find symbol"),
            ("m.rs", 12, "mismatched types"),
        ];
        assert_eq!(found, expected.map(|(file, line, text)| (file.into(), line, text.into())));
    }

    #[test]
    fn the_machine_is_blamed_for_its_own_troubles_only() {
        let full = "mg.src/a.c:9:1: fatal error: error writing to x.s: No space left on device";
        assert!(machine_trouble(full, true).is_some());
        assert!(machine_trouble(full, false).is_none());
        let killed = "g++: fatal error: Killed signal terminated program cc1plus";
        assert!(machine_trouble(killed, false).is_some());
        for forged in [
            "mg.src/a.c:1:2: error: #error Input/output error\n    1 | #error Input/output error",
            "error: Disk quota exceeded\n --> mg.src/a.rs:1:1",
        ] {
            assert_eq!(machine_trouble(forged, true), None);
        }
    }
}
