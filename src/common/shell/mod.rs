//! Commands for a student to paste: into PowerShell on Windows, and elsewhere into a POSIX shell.

mod by_hand;
mod posix;
pub mod powershell;

pub use by_hand::ByHand;

use super::invocation::Invocation;
use super::text::visible;

/// The most bytes of a command.
const LONGEST_COMMAND: usize = 8_000;

/// Between two commands. Windows' own PowerShell has no `&&`.
pub const THEN: &str = if cfg!(windows) { "; " } else { " && " };

/// `word` as it would be typed.
pub fn quoted(word: &str) -> String {
    if cfg!(windows) { powershell::word(word) } else { posix::quoted(word) }
}

/// The same for a word of a student's, which is made safe to show.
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

pub fn make_folder(path: &str) -> String {
    if cfg!(windows) { powershell::make_folder(path) } else { format!("mkdir -p {}", quoted(path)) }
}

/// `command`, after the one that builds `program` if there is one.
pub fn after_build(program: &ByHand, command: &str) -> String {
    if program.build.is_empty() { command.into() } else { [&program.build, command].join(THEN) }
}

/// Builds the program, writes its input and starts it, unless that would be too long.
pub fn reproduce(program: &ByHand, input: &Invocation) -> Option<String> {
    let steps = if cfg!(windows) { powershell::steps } else { posix::steps };
    Some(after_build(program, &steps(program, input).join(THEN)))
        .filter(|line| line.len() <= LONGEST_COMMAND)
}

/// Starts the program in `folder`, which holds its files and, as `stdin`, its standard input.
pub fn run_in(folder: &str, program: &ByHand, input: &Invocation, stdin: &str) -> String {
    let run = if cfg!(windows) { powershell::run_in } else { posix::run_in };
    run(folder, program, input, stdin)
}

/// Starts the program from the student's folder.
pub fn run(program: &ByHand, args: &[String]) -> String {
    if cfg!(windows) {
        return powershell::start(
            program,
            &Vec::from_iter(args.iter().map(|it| it.as_bytes())),
            None,
        );
    }
    args.iter().fold(posix::start(program, "."), |line, word| format!("{line} {}", quoted(word)))
}
