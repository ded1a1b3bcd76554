//! Commands for PowerShell, from Windows' own 5.1 on.
//!
//! That version has no `<`, changes the bytes that it pipes or redirects, and garbles an argument
//! that is empty or holds a double quote. So .NET writes the files, and `Start-Process` starts a
//! program that has standard input or such an argument.

use super::by_hand::{ByHand, LONG_RUN, spare_name};
use crate::common::invocation::{Arg, Invocation};

/// The encoding in which each character is the byte of that number.
const BYTES: &str = ", [Text.Encoding]::GetEncoding(28591)";

fn literal(text: &str) -> String {
    // PowerShell takes the curly ones for quotes too.
    let times = |letter| 1 + usize::from("'‘’‚‛".contains(letter));
    format!("'{}'", String::from_iter(text.chars().flat_map(|it| vec![it; times(it)])))
}

pub fn word(word: &str) -> String {
    let is_plain = word.chars().all(|it| it.is_ascii_alphanumeric() || "_./-=+".contains(it));
    // It would split `-I./x` at the dot, and swallow `--`.
    let is_split = word.starts_with('-') && word.contains('.') || ["", "--"].contains(&word);
    if is_plain && !is_split { word.to_owned() } else { literal(word) }
}

/// An expression for the string of these letters, on one line of ASCII.
fn string(letters: impl Iterator<Item = u16>) -> String {
    let letters: Vec<u16> = letters.collect();
    let (mut parts, mut typed) = (Vec::new(), String::new());
    for run in letters.chunk_by(|a, b| a == b) {
        let plain = u8::try_from(run[0]).ok().filter(|it| matches!(it, b' '..=b'~'));
        let plain = plain.map(|byte| char::from(byte).to_string());
        if let Some(letter) = plain.as_ref().filter(|_| run.len() < LONG_RUN) {
            typed += &letter.repeat(run.len());
            continue;
        }
        parts.extend((!typed.is_empty()).then(|| literal(&std::mem::take(&mut typed))));
        let letter = match (plain, run[0]) {
            (Some(letter), _) => literal(&letter),
            (None, 10) => r#""`n""#.to_owned(),
            (None, number) => format!("[string][char]{number}"),
        };
        parts.push(if run.len() == 1 { letter } else { format!("{letter} * {}", run.len()) });
    }
    parts.extend((!typed.is_empty() || parts.is_empty()).then(|| literal(&typed)));
    parts.join(" + ")
}

/// An expression for the full path, since .NET has a current folder of its own.
fn full(path: &str) -> String {
    match word(path) == path {
        true => format!("\"$PWD/{path}\""),
        false => format!("(\"$PWD/\" + {})", literal(path)),
    }
}

pub fn make_folder(path: &str) -> String {
    format!("$null = [IO.Directory]::CreateDirectory({})", full(path))
}

pub fn write(path: &str, bytes: &[u8]) -> String {
    let encoding = if bytes.is_ascii() { "" } else { BYTES };
    let text = string(bytes.iter().map(|&byte| byte.into()));
    format!("[IO.File]::WriteAllText({}, {text}{encoding})", full(path))
}

/// An argument as Windows programs read it from their command line.
fn escaped(argument: &str) -> String {
    if !argument.is_empty() && !argument.contains([' ', '\t', '\n', '"']) {
        return argument.to_owned();
    }
    let (mut line, mut backslashes) = (String::from('"'), 0);
    for letter in argument.chars() {
        if letter == '"' {
            line += &"\\".repeat(backslashes + 1);
        }
        backslashes = if letter == '\\' { backslashes + 1 } else { 0 };
        line.push(letter);
    }
    line + &"\\".repeat(backslashes) + "\""
}

/// `Start-Process` with `options`. The student's folder is the current one.
fn start_process(program: &ByHand, args: &[&[u8]], options: &str) -> String {
    let args = args.iter().map(|it| String::from_utf8_lossy(it).into_owned());
    let words = program.after.iter().cloned().chain(args);
    let rest = String::from_iter(words.map(|it| format!(" {}", escaped(&it))));
    let (file, line) = match program.before.split_first() {
        None if rest.is_empty() => (full(&program.path), String::new()),
        None => (full(&program.path), format!(" ({})", string(rest[1..].encode_utf16()))),
        Some((tool, flags)) => {
            let head = String::from_iter(flags.iter().map(|it| escaped(it) + " ")) + "\"";
            let tail = string(format!("\"{rest}").encode_utf16());
            (word(tool), format!(" ({} + {} + {tail})", literal(&head), full(&program.path)))
        }
    };
    format!("Start-Process {file}{line} -NoNewWindow -Wait{options}")
}

pub fn start(program: &ByHand, args: &[&[u8]], stdin: Option<&str>) -> String {
    let is_typed = |word: &&[u8]| {
        let survives = |byte: &u8| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte);
        (1..LONG_RUN).contains(&word.len()) && word.iter().all(survives) && *word != b"--%"
    };
    if stdin.is_some() || !args.iter().all(is_typed) {
        let options = stdin.map(|file| format!(" -RedirectStandardInput {}", full(file)));
        return start_process(program, args, &options.unwrap_or_default());
    }
    let args = args.iter().map(|it| String::from_utf8_lossy(it).into_owned());
    let words = program.before.iter().cloned().chain([format!("./{}", program.path)]);
    let words = words.chain(program.after.iter().cloned()).chain(args);
    let line = Vec::from_iter(words.map(|it| word(&it))).join(" ");
    if line.starts_with('\'') { format!("& {line}") } else { line }
}

pub fn run_in(folder: &str, program: &ByHand, input: &Invocation, stdin: &str) -> String {
    let inside = |name| literal(&format!("{folder}/{name}"));
    let options =
        format!(" -WorkingDirectory {} -RedirectStandardInput {}", literal(folder), inside(stdin));
    let shown =
        input.output_file.iter().map(|it| format!("; Get-Content -LiteralPath {}", inside(it)));
    start_process(program, &Vec::from_iter(input.words()), &options) + &String::from_iter(shown)
}

/// The commands that write the input and start `program`.
pub fn steps(program: &ByHand, input: &Invocation) -> Vec<String> {
    let (mut steps, mut args) = (Vec::new(), Vec::new());
    for arg in &input.args {
        args.push(match arg {
            Arg::Word(word) => word.to_vec(),
            Arg::File(name, bytes) => {
                steps.push(write(&spare_name(name), bytes));
                spare_name(name).into_bytes()
            }
        });
    }
    for (path, bytes) in &input.files {
        steps.extend(path.rsplit_once('/').map(|(folder, _)| make_folder(folder)));
        steps.push(write(path, bytes));
    }
    let stdin = (!input.stdin.is_empty()).then_some("stdin.tmp");
    steps.extend(stdin.map(|name| write(name, &input.stdin)));
    steps.push(start(program, &Vec::from_iter(args.iter().map(Vec::as_slice)), stdin));
    steps.extend(
        input.output_file.iter().map(|it| format!("Get-Content -LiteralPath {}", word(it))),
    );
    steps
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::Command;

    use super::*;

    /// What the commands print, or `None` without PowerShell.
    fn pasted(folder: &std::path::Path, commands: &str) -> Option<Vec<u8>> {
        let mut shell = Command::new("pwsh");
        shell.args(["-NoProfile", "-Command", commands]).env("POWERSHELL_TELEMETRY_OPTOUT", "1");
        let Ok(output) = shell.current_dir(folder).output() else {
            assert!(std::env::var("CI").as_deref() != Ok("true"), "pwsh is not installed");
            std::io::Write::write_all(&mut std::io::stderr(), b"skipped: no pwsh\n").unwrap();
            return None;
        };
        assert!(output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
        Some(output.stdout)
    }

    #[test]
    fn powershell_passes_on_the_very_bytes() {
        let folder = tempfile::Builder::new().prefix("it's here").tempdir().unwrap();
        let script = "#!/bin/sh\nprintf '<%s>' \"$@\"; cat text.tmp 'a b/c'\n";
        std::fs::write(folder.path().join("my $own.sh"), script).unwrap();
        crate::common::files::set_mode(&folder.path().join("my $own.sh"), 0o755).unwrap();
        let bytes = [&Vec::from_iter(0..=255)[..], &[b'\''; 99], &[0xff; 2]].concat();
        let plain = ["a b", "$x", "-I./y", "it's", "007", "1e3", "1kb", "--"];
        let hard = ["", "say \"x\\\" \\", "é’\n", "\t"];
        let (mut commands, mut expected) = (Vec::new(), Vec::new());
        for before in [&[][..], &["sh", "-e"]] {
            for (words, stdin) in [(&plain[..], ""), (&hard, ""), (&[], "in")] {
                let args = words.iter().map(|word| Arg::Word(word.as_bytes().into()));
                let args = args.chain([Arg::File("text.txt", bytes.clone().into())]).collect();
                let files = [("a b/c".to_owned(), b"!"[..].into())].into();
                let input =
                    Invocation { args, files, stdin: stdin.as_bytes().into(), output_file: None };
                commands.extend(steps(&ByHand::new(before, "my $own.sh", &[]), &input));
                let shown = String::from_iter(words.iter().map(|word| format!("<{word}>")));
                expected.extend([shown.as_bytes(), b"<text.tmp>", &bytes, b"!"].concat());
            }
        }
        let Some(printed) = pasted(folder.path(), &commands.join("; ")) else { return };
        assert_eq!(printed.escape_ascii().to_string(), expected.escape_ascii().to_string());
    }

    #[test]
    fn a_case_runs_in_its_folder_with_its_standard_input() {
        let folder = tempfile::tempdir().unwrap();
        let files = [
            ("p.sh", "cat - beside > out"),
            ("de bug/stdin.txt", "in "),
            ("de bug/beside", "file"),
        ];
        let files = files.map(|(name, text)| (name.to_owned(), text.as_bytes().into())).into();
        crate::common::files::write_tree(folder.path(), &files).unwrap();
        let input = Invocation { output_file: Some("out".into()), ..Invocation::default() };
        let command = run_in("de bug", &ByHand::new(&["sh"], "p.sh", &[]), &input, "stdin.txt");
        let Some(printed) = pasted(folder.path(), &command) else { return };
        assert_eq!(String::from_utf8_lossy(&printed).replace('\n', ""), "in file");
    }
}
