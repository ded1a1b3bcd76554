//! How a student would build and start a program in a shell, from the folder that holds it.

use crate::common::language::Language;
use crate::common::text::visible;
use crate::common::write::quoted;
use crate::program::Program;

#[derive(Clone)]
pub struct ByHand {
    /// Empty where there is nothing to build.
    pub build: String,
    /// The words before and after `path` that start it.
    around: [String; 2],
    path: String,
}

impl ByHand {
    pub(super) fn new(before: &str, path: &str, after: &str) -> Self {
        Self { build: String::new(), around: [before, after].map(Into::into), path: path.into() }
    }

    /// Starts it, where the shell knows the student's folder as `folder`.
    pub fn start(&self, folder: &str) -> String {
        let [before, after] = &self.around;
        format!("{before} {folder}/{} {after}", shell_word(&self.path)).trim().to_owned()
    }
}

pub fn shell_word(word: &str) -> String {
    quoted(&visible(word))
}

/// One of the student's files as an argument, which must not look like a flag.
pub fn shell_file(path: &str) -> String {
    shell_word(&if path.starts_with(['-', '@']) { format!("./{path}") } else { path.to_owned() })
}

/// `words` as typed, and then `flags`.
pub fn shell_line(words: &str, flags: &[String]) -> String {
    flags.iter().fold(words.to_owned(), |line, flag| format!("{line} {}", shell_word(flag)))
}

/// With these a compiler of C or C++ shows what the grader's build of `program` did.
pub fn flags_by_hand(program: &Program) -> &'static str {
    match (program.sanitized, program.language()) {
        (false, _) => "-O2",
        (true, Some(Language::C)) => "-g -fsanitize=address,bounds",
        (true, _) => "-g -fsanitize=address,bounds -D_GLIBCXX_ASSERTIONS",
    }
}
