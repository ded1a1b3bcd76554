//! What a program is given for one run.

use std::ffi::OsString;

use super::digest::{Digest, Hasher};
use super::files::{self, Bytes, Files};
use super::text::excerpt;

/// The longest argument. Linux refuses to start a program with one of 128 KiB.
pub const LONGEST_ARGUMENT: usize = 64 << 10;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Invocation {
    pub args: Vec<Arg>,
    pub stdin: Bytes,
    /// Placed in the run's current folder.
    pub files: Files,
    /// A file in that folder, which is read in place of standard output.
    pub output_file: Option<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Arg {
    Word(Bytes),
    /// The full path of a file that holds these bytes. Where people see it, it has this name.
    File(&'static str, Bytes),
}

/// Windows passes arguments as text, so there bytes that are not UTF-8 are lost.
pub fn os_string(bytes: Vec<u8>) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes);
    #[cfg(windows)]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}

impl Invocation {
    /// The arguments as they are typed in a folder that holds [`Self::all_files`].
    pub fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.args.iter().map(|arg| match arg {
            Arg::Word(word) => word,
            Arg::File(name, _) => name.as_bytes(),
        })
    }

    /// The files of the current folder, and those that arguments name.
    pub fn all_files(&self) -> Files {
        let named = self.args.iter().filter_map(|arg| match arg {
            Arg::Word(_) => None,
            Arg::File(name, bytes) => Some(((*name).to_owned(), bytes.clone())),
        });
        named.chain(self.files.clone()).collect()
    }

    /// The bytes of all its parts.
    pub fn size(&self) -> usize {
        let args = self.args.iter().map(|(Arg::Word(bytes) | Arg::File(_, bytes))| bytes);
        args.chain(self.files.values()).chain([&self.stdin]).map(|bytes| bytes.len()).sum()
    }

    /// A few short lines that are safe to show.
    pub fn summary(&self) -> String {
        let quoted = |bytes: &[u8]| format!("\"{}\"", excerpt(bytes, 200));
        let args: Vec<_> = self.words().take(20).map(quoted).collect();
        let args = (!args.is_empty()).then(|| format!("arguments: {}", args.join(" ")));
        let stdin = (!self.stdin.is_empty()).then(|| format!("input:    {}", quoted(&self.stdin)));
        let file =
            |(name, bytes): (&String, &Bytes)| format!("{}: {}", excerpt(name, 40), quoted(bytes));
        let lines: Vec<_> =
            args.into_iter().chain(stdin).chain(self.files.iter().take(5).map(file)).collect();
        if lines.is_empty() { "input:    (nothing)".to_owned() } else { lines.join("\n") }
    }

    pub fn digest(&self) -> Digest {
        let hasher = Hasher::default().field(&self.stdin).field(files::digest(&self.all_files()));
        self.words().fold(hasher.settings(&self.output_file), Hasher::field).finish()
    }
}
