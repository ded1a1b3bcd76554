//! Commands for a POSIX shell.

use std::fmt::Write;

use super::by_hand::{ByHand, LONG_RUN, spare_name};
use crate::common::invocation::{Arg, Invocation};

pub fn quoted(word: &str) -> String {
    shlex::try_quote(word).map_or_else(|_| word.to_owned(), String::from)
}

/// Starts `program`, where the shell knows the student's folder as `folder`.
pub fn start(program: &ByHand, folder: &str) -> String {
    let [before, after] =
        [&program.before, &program.after].map(|it| it.iter().map(|it| quoted(it)));
    let path = format!("{folder}/{}", quoted(&program.path));
    Vec::from_iter(before.chain([path]).chain(after)).join(" ")
}

pub fn run_in(folder: &str, program: &ByHand, input: &Invocation, stdin: &str) -> String {
    let typed = |word| format!(" {}", quoted(&String::from_utf8_lossy(word)));
    let shown = input.output_file.iter().map(|name| format!(" && cat {}", quoted(name)));
    let (arguments, shown) =
        (String::from_iter(input.words().map(typed)), String::from_iter(shown));
    let (folder, start) = (quoted(folder), start(program, "\"$OLDPWD\""));
    format!("(cd -- {folder} && {start}{arguments} < {stdin}{shown})")
}

/// The commands that write the input and start `program`.
pub fn steps(program: &ByHand, invocation: &Invocation) -> Vec<String> {
    let (mut steps, mut run) = (Vec::new(), start(program, "."));
    let mut write = |path: &str, bytes: &[u8]| {
        let folder = path.rsplit_once('/').map(|(folder, _)| word(folder.as_bytes()));
        steps.extend(folder.map(|folder| format!("mkdir -p {folder}")));
        steps.push(format!("{} > {}", write_bytes(bytes), word(path.as_bytes())));
    };
    for arg in &invocation.args {
        run.push(' ');
        run += &match arg {
            Arg::Word(bytes) => word(bytes),
            Arg::File(name, bytes) => {
                let name = spare_name(name);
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
    steps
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

#[cfg(all(test, unix))]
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
