//! Builds under AddressSanitizer, and what their runs report.

use crate::common::files::Bytes;
use crate::driver::is_generated;
use crate::program::Program;
use crate::toolchain::failure::{SOURCES, number_off, tidy};

pub const HEADER: &str = "matchgrade_sanitizer.h";
pub const HEADER_TEXT: &str = include_str!("sanitizer.h");

/// Only uses of memory are looked for, and in the same way by every version.
const OPTIONS: &str = "detect_leaks=0:alloc_dealloc_mismatch=0:new_delete_type_mismatch=0:\
    detect_odr_violation=0:detect_stack_use_after_return=0:allocator_may_return_null=1:\
    handle_segv=0:malloc_context_size=0:print_legend=0:print_summary=0:exitcode=0";

/// As AddressSanitizer names them. A stack overflow or a bad `free` is none.
const OUTSIDE: [&str; 7] = [
    "buffer-overflow",
    "buffer-underflow",
    "container-overflow",
    "unknown-crash",
    "negative-size-param",
    "use-after-free",
    "use-after-scope",
];

/// They come after the assignment's. Unoptimised code makes every read that its source does, and so is
/// tried first. But some code links only when optimised, such as an `inline` function in C.
pub fn flags(is_first_try: bool) -> [String; 4] {
    let level = if is_first_try { "-O0" } else { "-O2" };
    [level, "-g1", "-w", "-fsanitize=address,bounds,signed-integer-overflow"].map(String::from)
}

pub fn header() -> (String, Bytes) {
    (HEADER.to_owned(), HEADER_TEXT.as_bytes().into())
}

/// What one run of a sanitized build wrote to standard error.
pub struct SanitizerReport(String);

impl SanitizerReport {
    /// The environment variable for such a run. Finding lines takes many times as long as a small run.
    pub fn setting(finds_lines: bool) -> (&'static str, String) {
        ("ASAN_OPTIONS", format!("{OPTIONS}:symbolize={}", u8::from(finds_lines)))
    }

    pub fn new(stderr: &[u8]) -> Self {
        Self(String::from_utf8_lossy(stderr).into_owned())
    }

    /// The sanitizer cannot start under some limits, nor at some random addresses.
    pub fn has_started(&self) -> bool {
        self.0.contains("\x1estarted\n")
    }

    /// The account of a use of memory outside an object.
    fn fault(&self) -> Option<&str> {
        if let Some((_, trace)) = self.0.rsplit_once("\x1eindex\n") {
            return Some(trace);
        }
        let (before, account) = self.0.rsplit_once("ERROR: AddressSanitizer: ")?;
        let kind = account.split([' ', ':']).next()?;
        let is_fence = kind == "use-after-poison"
            && before.contains("\x1efenced\n")
            && account.contains("\nREAD of size ");
        // It says so when it has lost track of the stack.
        let is_sure = !before.contains("alse positive");
        (is_sure && (is_fence || OUTSIDE.iter().any(|end| kind.ends_with(end)))).then_some(account)
    }

    pub fn is_out_of_bounds(&self) -> bool {
        self.fault().is_some()
    }

    /// Where that was, by the path as built: the innermost call in a file of `program`.
    pub fn place(&self, program: &Program) -> Option<(String, u32)> {
        let is_frame = |line: &&str| line.trim_start().starts_with('#');
        let frames = self.fault()?.lines().skip_while(|line| !is_frame(line)).take_while(is_frame);
        let mut places = frames.filter_map(|frame| place_in(program, frame.split_once(SOURCES)?.1));
        places.next().filter(|(file, _)| !is_generated(file))
    }

    /// The first place in a file of `program` where a signed number overflowed.
    pub fn overflow(&self, program: &Program) -> Option<(String, u32)> {
        let places = self.0.lines().filter_map(|line| line.strip_prefix("\x1eoverflow "));
        places.filter_map(|place| place_in(program, place.trim_start_matches(SOURCES))).next()
    }
}

/// Reads `FILE:LINE[:COLUMN]`.
fn place_in(program: &Program, place: &str) -> Option<(String, u32)> {
    let whole = number_off(place)?;
    let (file, line) = number_off(whole.0).unwrap_or(whole);
    Some((tidy(file), line)).filter(|(file, _)| program.files.contains_key(file))
}
