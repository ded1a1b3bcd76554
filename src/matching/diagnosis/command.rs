//! The shell command that runs a program on a failing input.

use std::fmt::Write;

use crate::common::invocation::{Arg, Invocation};

/// The most bytes of a command.
const LONGEST_COMMAND: usize = 8_000;
/// A run of one byte this long is written as a count.
const LONG_RUN: usize = 40;

/// A POSIX shell command that writes the input and starts `program`, unless it would be too long.
/// Any lines of `program` before its last build it.
pub fn reproduce(program: &str, invocation: &Invocation) -> Option<String> {
    let mut steps: Vec<String> = program.lines().map(Into::into).collect();
    let mut run = steps.pop()?;
    let mut write = |path: &str, bytes: &[u8]| {
        let folder = path.rsplit_once('/').map(|(folder, _)| word(folder.as_bytes()));
        steps.extend(folder.map(|folder| format!("mkdir -p {folder}")));
        steps.push(format!("{} > {}", write_bytes(bytes), word(path.as_bytes())));
    };
    for arg in &invocation.args {
        run.push(' ');
        run += &match arg {
            Arg::Word(bytes) => word(bytes),
            // Not a name that the student may have given a file of their own.
            Arg::File(name, bytes) => {
                let name = name.replace(".txt", ".tmp");
                write(&name, bytes);
                name
            }
        };
    }
    invocation.files.iter().for_each(|(path, bytes)| write(path, bytes));
    steps.push(match &invocation.stdin[..] {
        [] => run,
        stdin => format!("{} | {run}", write_bytes(stdin)),
    });
    steps
        .extend(invocation.output_file.iter().map(|name| format!("cat {}", word(name.as_bytes()))));
    Some(steps.join(" && ")).filter(|line| line.len() <= LONGEST_COMMAND)
}

/// One argument. A shell drops the line breaks that end the output of `$(...)`, so those are lost.
fn word(bytes: &[u8]) -> String {
    let is_typed = bytes.len() < LONG_RUN && bytes.iter().all(|byte| matches!(byte, b' '..=b'~'));
    match shlex::try_quote(&String::from_utf8_lossy(bytes)) {
        Ok(quoted) if is_typed => quoted.into_owned(),
        _ => format!("\"$({})\"", write_bytes(bytes)),
    }
}

fn write_bytes(bytes: &[u8]) -> String {
    let escape = |into: &mut String, byte: u8| {
        let _ = match byte {
            b'\n' => write!(into, "\\n"),
            b'\r' => write!(into, "\\r"),
            b' ' | b'.' | b',' => write!(into, "{}", char::from(byte)),
            _ if byte.is_ascii_alphanumeric() => write!(into, "{}", char::from(byte)),
            _ => write!(into, "\\{byte:03o}"),
        };
    };
    let (mut commands, mut literal) = (Vec::new(), String::new());
    for run in bytes.chunk_by(|a, b| a == b) {
        if run.len() < LONG_RUN {
            run.iter().for_each(|&byte| escape(&mut literal, byte));
            continue;
        }
        if !literal.is_empty() {
            commands.push(format!("printf '{}'", std::mem::take(&mut literal)));
        }
        let mut byte = String::new();
        escape(&mut byte, run[0]);
        commands.push(format!("printf '%{}s' '' | LC_ALL=C tr ' ' '{byte}'", run.len()));
    }
    if !literal.is_empty() || commands.is_empty() {
        commands.push(format!("printf '{literal}'"));
    }
    match &commands[..] {
        [only] => only.clone(),
        several => format!("{{ {}; }}", several.join("; ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_writes_back_the_very_bytes() {
        let every_byte: Vec<u8> = (0..=255).collect();
        let runs = [&b"-%s'"[..], &[b'a'; 5000], &[0xff; 40], b"\\", &[b' '; 99]].concat();
        for bytes in [&b""[..], &every_byte, &runs] {
            let shell = std::process::Command::new("sh").args(["-c", &write_bytes(bytes)]).output();
            assert_eq!(shell.unwrap().stdout, bytes);
        }
    }
}
