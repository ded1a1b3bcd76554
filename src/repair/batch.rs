//! The plan for a runtime that starts too slowly to be started for each try.
//!
//! A plan is lines of fields, with names and bytes in base64:
//!
//! | Line | Meaning |
//! |---|---|
//! | `main NAME` | the class or the file that starts the program |
//! | `source PATH BYTES`, `sites PATH FIRST` | Python: a file of the program; its first site |
//! | `edit PATH ID START END BYTES` | Python: an edit |
//! | `input STDIN`, then `arg WORD`, `file NAME BYTES`, `output NAME` | the input of the next tries |
//! | `try ID HOST FUEL WATCHED` | one run |
//!
//! Each try is answered by a line: its exit code, its output, and if watched the sites it reached.

use std::collections::BTreeSet;
use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::edit::{Edit, SourceFile};
use crate::common::invocation::{Arg, Invocation};
use crate::program::Program;

#[derive(Default, Clone)]
pub struct Plan(pub String);

pub struct Answer {
    pub code: i32,
    pub printed: Vec<u8>,
    pub reached: BTreeSet<usize>,
}

fn field(bytes: impl AsRef<[u8]>) -> String {
    BASE64_STANDARD.encode(bytes)
}

impl Plan {
    pub fn new(main: &str) -> Self {
        Self(format!("main {}\n", field(main)))
    }

    pub fn line(&mut self, line: std::fmt::Arguments<'_>) {
        let _ = writeln!(self.0, "{line}");
    }

    pub fn sources(&mut self, program: &Program, own: &[SourceFile]) {
        for (path, bytes) in program.files.iter().filter(|(path, _)| path.ends_with(".py")) {
            let file = own.iter().find(|file| file.path == *path);
            let bytes = file.map_or(&**bytes, |file| file.text.as_bytes());
            self.line(format_args!("source {} {}", field(path), field(bytes)));
            file.inspect(|file| {
                self.line(format_args!("sites {} {}", field(path), file.first_site))
            });
        }
    }

    pub fn edit(&mut self, id: usize, path: &str, Edit { span, with, .. }: &Edit) {
        self.line(format_args!(
            "edit {} {id} {} {} {}",
            field(path),
            span.start,
            span.end,
            field(with)
        ));
    }

    pub fn input(&mut self, input: &Invocation) {
        self.line(format_args!("input {}", field(&input.stdin)));
        for (place, arg) in input.args.iter().enumerate() {
            match arg {
                Arg::Word(word) => self.line(format_args!("arg {}", field(word))),
                Arg::File(_, bytes) => {
                    let name = field(format!("matchgrade.{place}"));
                    self.line(format_args!("file {name} {}\narg {name}", field(bytes)));
                }
            }
        }
        for (name, bytes) in &input.files {
            self.line(format_args!("file {} {}", field(name), field(bytes)));
        }
        input
            .output_file
            .as_ref()
            .inspect(|name| self.line(format_args!("output {}", field(name))));
    }
}

/// As far as they are whole.
pub fn answers(printed: &[u8]) -> Vec<Answer> {
    let answer = |line: &[u8]| {
        let mut fields = str::from_utf8(line).ok()?.strip_suffix('\n')?.split(' ');
        let (code, printed) =
            (fields.next()?.parse().ok()?, BASE64_STANDARD.decode(fields.next()?).ok()?);
        Some(Answer {
            code,
            printed,
            reached: fields.filter_map(|site| site.parse().ok()).collect(),
        })
    };
    printed.split_inclusive(|&byte| byte == b'\n').map_while(answer).collect()
}
