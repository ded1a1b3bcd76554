//! What a file is, by its bytes. An upload keeps no execute bit to go by.

use std::env::consts::{ARCH, OS};

use super::path::{extension, is_header};
use crate::common::decode::decode;
use crate::common::files::file_name;
use crate::common::language::Language;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// A header counts as C++.
    Source(Language),
    Script,
    /// Runs on this machine.
    Executable,
    /// Compiled, but nothing that runs here; with the words for it.
    Foreign(&'static str),
    Data,
}

pub fn classify(path: &str, bytes: &[u8]) -> Content {
    if let Some(compiled) = compiled(path, bytes) {
        return compiled;
    }
    if let Some(language) = Language::of_path(path) {
        // By an old convention `.C` is C++, but it is also how some systems spell `.c`.
        let has = |words: &str| memchr::memmem::find(bytes, words.as_bytes()).is_some();
        let cpp = path.ends_with(".C") && (has("std::") || has("using namespace"));
        return Content::Source(if cpp { Language::Cpp } else { language });
    }
    if is_header(path) {
        return Content::Source(Language::Cpp);
    }
    match Shebang::of(bytes) {
        Some(line) if ["python", "pypy"].iter().any(|name| line.interpreter.starts_with(name)) => {
            Content::Source(Language::Python)
        }
        Some(_) => Content::Script,
        None if matches!(&*extension(path), "sh" | "bash") => Content::Script,
        None => Content::Data,
    }
}

fn compiled(path: &str, bytes: &[u8]) -> Option<Content> {
    const PART: Content = Content::Foreign("a compiled part of a program");
    let is_part = matches!(&*extension(path), "o" | "obj" | "so" | "dylib" | "dll" | "a" | "pyc")
        || file_name(path).contains(".so.");
    Some(match bytes {
        _ if is_part => PART,
        [0x7f, b'E', b'L', b'F', ..] => match bytes.get(16..20) {
            Some([1 | 4, 0, ..]) => PART,
            _ if OS != "linux" => Content::Foreign("a Linux executable"),
            Some(&[_, _, low, high]) if !is_this_processor(u16::from_le_bytes([low, high])) => {
                Content::Foreign("an executable for another kind of processor")
            }
            _ => Content::Executable,
        },
        [b'M', b'Z', rest @ ..] if rest.contains(&0) || extension(path) == "exe" => {
            if cfg!(windows) {
                Content::Executable
            } else {
                Content::Foreign("a Windows executable")
            }
        }
        // A class file has its version, 45 or more, where a universal binary counts its parts.
        [0xca, 0xfe, 0xba, 0xbe, _, _, _, 45..=255, ..] => {
            Content::Foreign("a compiled Java class")
        }
        [b'P', b'K', ..] if extension(path) == "jar" => Content::Foreign("a Java archive"),
        [0xce | 0xcf, 0xfa, 0xed, 0xfe, ..]
        | [0xfe, 0xed, 0xfa, 0xce | 0xcf, ..]
        | [0xca, 0xfe, 0xba, 0xbe | 0xbf, ..] => match OS {
            "macos" => Content::Executable,
            _ => Content::Foreign("a macOS executable"),
        },
        _ => return None,
    })
}

/// Whether ELF's `e_machine` is ours. On a processor not listed here the kernel decides.
fn is_this_processor(machine: u16) -> bool {
    match ARCH {
        "x86" => machine == 3,
        "x86_64" => machine == 62,
        "aarch64" => machine == 183,
        "riscv64" => machine == 243,
        _ => true,
    }
}

/// A script's first line, without the folders and the `env` that differ between machines.
#[derive(Debug, PartialEq, Eq)]
pub struct Shebang {
    pub interpreter: String,
    pub arguments: Vec<String>,
}

impl Shebang {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let head = decode(&bytes[..bytes.len().min(512)]);
        let mut words = head.trim_start().lines().next()?.strip_prefix("#!")?.split_whitespace();
        let mut interpreter = file_name(words.next()?);
        if interpreter == "env" {
            let is_program = |word: &&str| !word.starts_with('-') && !word.contains('=');
            interpreter = file_name(words.find(is_program)?);
        }
        Some(Self {
            interpreter: interpreter.to_owned(),
            arguments: words.map(Into::into).collect(),
        })
    }
}
