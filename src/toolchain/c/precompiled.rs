//! Standard headers compiled once for a class.
//!
//! A source is given precompiled headers only if it includes every one of them itself before its
//! first line of code, where the standard lets them come in any order. So it sees the same
//! declarations as without them, and a forgotten `#include` is still an error.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use super::sanitizer::HEADER_TEXT;
use crate::common::decode::decode;
use crate::common::files::{Files, folder, join};
use crate::common::language::Language;
use crate::common::parallel::lock;
use crate::program::{SourceToken, is_header, tokens};
use crate::sandbox::Folder;
use crate::toolchain::build_folder::{BuildJob, OUT, Step, source_path};

/// The headers that take long to parse. Including one twice does nothing.
const HEAVY: &str = "algorithm array bits/stdc++.h bitset chrono cmath deque filesystem fstream \
    functional iomanip iostream istream iterator list map memory numeric optional ostream queue \
    random regex set sstream stack stdexcept string string_view tuple unordered_map unordered_set \
    utility vector";

/// A set is worth compiling once this many sources have had no use of another.
const SIGHTINGS: usize = 2;
/// Or this many have made do with a part of it.
const SIGHTINGS_WITH_A_PART: usize = 10;
const SMALLEST_CLASS: usize = 6;
/// For each set of flags. Each takes 20 to 100 MB of disk.
const MOST_SETS: usize = 8;

type Set = BTreeSet<&'static str>;

#[derive(Default)]
pub struct Precompiled(Mutex<BTreeMap<(Vec<String>, Set), State>>);

enum State {
    Seen(usize),
    /// Being compiled, or it could not be.
    Claimed,
    Ready(Arc<Folder>),
}

enum HeaderChoice {
    Use(Arc<Folder>),
    Make,
    Without,
}

impl Precompiled {
    /// Adds the best precompiled header for `unit` to `step`, which compiles it with `flags`.
    pub fn speed_up(
        &self,
        step: Step,
        job: &BuildJob,
        unit: &str,
        flags: &[String],
        compiler: impl Fn() -> Step,
    ) -> Step {
        if job.class_size < SMALLEST_CLASS || !are_plain(flags) {
            return step;
        }
        let set = leading_headers(&job.program.files, unit);
        let folder = match self.plan(flags, &set) {
            HeaderChoice::Use(folder) => folder,
            HeaderChoice::Without => return step,
            HeaderChoice::Make => {
                let Some(folder) = make(job, compiler().args(flags), &set) else { return step };
                lock(&self.0).insert((flags.to_vec(), set), State::Ready(Arc::clone(&folder)));
                folder
            }
        };
        // GCC takes `NAME.gch` in place of `NAME`.
        step.read(folder.path())
            .args(["-include"])
            .args([folder.path().join(OUT).join("standard.h")])
    }

    fn plan(&self, flags: &[String], set: &Set) -> HeaderChoice {
        let mut states = lock(&self.0);
        let usable = states.iter().filter_map(|((built_with, part), state)| match state {
            State::Ready(folder) if built_with == flags && part.is_subset(set) => {
                Some((part.len(), folder))
            }
            _ => None,
        });
        let best = usable.max_by_key(|(headers, _)| *headers).map(|(_, folder)| Arc::clone(folder));
        let alike = states.iter().filter(|((built_with, _), _)| built_with == flags);
        let has_room =
            alike.filter(|(_, state)| !matches!(state, State::Seen(_))).count() < MOST_SETS;
        let enough = if best.is_some() { SIGHTINGS_WITH_A_PART } else { SIGHTINGS };
        let state = states.entry((flags.to_vec(), set.clone())).or_insert(State::Seen(0));
        if let State::Seen(times) = state {
            *times += 1;
            if *times >= enough && has_room && !set.is_empty() {
                *state = State::Claimed;
                return HeaderChoice::Make;
            }
        }
        best.map_or(HeaderChoice::Without, HeaderChoice::Use)
    }
}

/// No file of a student's is in the build folder.
fn make(job: &BuildJob, compiler: Step, set: &Set) -> Option<Arc<Folder>> {
    let text: String = set.iter().map(|header| format!("#include <{header}>\n")).collect();
    let text = if job.program.sanitized { HEADER_TEXT.to_owned() + &text } else { text };
    let files = Files::from([("standard.h".to_owned(), text.into_bytes().into())]);
    let mut folder = job.folder_with(&files).ok()?;
    let (input, output) = (source_path("standard.h"), format!("{OUT}standard.h.gch"));
    folder.run(compiler.args(["-x", "c++-header", &input, "-o", &output])).ok()?;
    Some(Arc::new(folder.into_folder()))
}

/// Whether the flags leave alone which files an `#include` finds and what comes before it.
fn are_plain(flags: &[String]) -> bool {
    let plain =
        ["-O", "-W", "-w", "-f", "-D", "-std=", "-pipe", "-pthread", "-pedantic", "-l", "-g"];
    flags
        .iter()
        .all(|flag| plain.iter().any(|start| flag.starts_with(start)) && !flag.starts_with("-Wp,"))
}

/// Whether the instructor's source `name` reads no file but the system's and the instructor's.
/// One that needs a student's `<header>` fails to compile alone, which has the same effect.
pub fn is_self_contained(given: &Files, name: &str, flags: &[String]) -> bool {
    let texts = given.iter().filter(|(other, _)| *other == name || is_header(other));
    are_plain(flags)
        && texts.map(|(_, bytes)| decode(bytes)).all(|text| {
            let tokens = tokens(&text, Language::Cpp);
            let mut quoted = tokens.iter().filter_map(SourceToken::included);
            !text.contains("__has_include") && quoted.all(|name| given.contains_key(name))
        })
}

/// The heavy headers that `unit` includes before anything else that has an effect. A header of
/// the program's own is followed one level, since it is where a course puts the includes.
fn leading_headers(files: &Files, unit: &str) -> Set {
    let text = |path: &str| files.get(path).map(|bytes| decode(bytes)).unwrap_or_default();
    let mut set = Set::new();
    let source = text(unit);
    let stop = gather(leading_lines(&source), files, &mut set);
    if let Some(name) = stop.and_then(|line| line.included()) {
        let header = text(&join(folder(unit), name));
        let mut lines = leading_lines(&header).peekable();
        let guard =
            lines.peek().and_then(|line| line.directive("ifndef")).filter(|name| is_guard(name));
        let is_entered = match guard {
            Some(guard) => lines.nth(1).and_then(|line| line.directive("define")) == Some(guard),
            None => true,
        };
        if is_entered {
            gather(lines.filter(|line| line.directive("pragma") != Some("once")), files, &mut set);
        }
    }
    set
}

/// A name that no standard header looks at.
fn is_guard(name: &str) -> bool {
    !name.starts_with('_')
        && ["_H", "_HPP", "_H_", "_H_INCLUDED"].iter().any(|end| name.ends_with(end))
}

/// Adds the heavy headers among the `#include <...>` lines at the start, and returns the next line.
fn gather<'a>(
    mut lines: impl Iterator<Item = SourceToken<'a>>,
    files: &Files,
    set: &mut Set,
) -> Option<SourceToken<'a>> {
    lines.find(|line| {
        let header =
            line.directive("include").and_then(|rest| rest.strip_prefix('<')?.strip_suffix('>'));
        let Some(header) = header else { return true };
        let heavy = HEAVY.split(' ').find(|heavy| *heavy == header);
        set.extend(heavy);
        // Any other must be a plain header of the system's, which sets up nothing for later ones.
        let is_own = || files.keys().any(|path| path.ends_with(header));
        heavy.is_none() && (header.contains(['/', '>']) || is_own())
    })
}

/// The text's start, as far as its comments can be told with certainty.
fn leading_lines(text: &str) -> impl Iterator<Item = SourceToken<'_>> {
    // A backslash, or its trigraph, can join a line to the next.
    let is_certain = |line: &&str| !line.trim_end().ends_with('\\') && !line.contains("??/");
    let certain = text.split_inclusive('\n').take(1000).take_while(is_certain).map(str::len).sum();
    tokens(&text[..certain], Language::Cpp).into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn leading(source: &str, header: &str) -> String {
        let files = [("a.cpp", source), ("a.h", header)];
        let files = files.map(|(path, text)| (path.to_owned(), text.as_bytes().into())).into();
        Vec::from_iter(leading_headers(&files, "a.cpp")).join(" ")
    }

    #[test]
    fn only_headers_that_certainly_come_first_count() {
        for (source, expected) in [
            (
                "// hw\n/* a\n b */ #include <vector> // v\n#include<cstdio>\n# include <map>",
                "map vector",
            ),
            ("#include <map>\n#define int long\n#include <vector>", "map"),
            ("#include <map>\nint x;\n#include <vector>", "map"),
            ("#define _GLIBCXX_DEBUG\n#include <vector>", ""),
            ("#if 0\n#include <vector>\n#endif", ""),
            ("/*\n#include <vector>\n*/\n// #include <set>\n#include <map>", "map"),
            ("// joined \\\n#include <vector>", ""),
            ("#include <map> /*\n#include <vector>\n*/", "map"),
            ("#include <a.h>\n#include <vector>", ""),
        ] {
            assert_eq!(leading(source, ""), expected, "{source}");
        }
    }

    #[test]
    fn the_first_header_of_the_program_is_followed() {
        let source = "#include <map>\n#include \"a.h\"\n#include <set>";
        for (header, expected) in [
            ("#ifndef A_H\n#define A_H\n#include <string>\nint f();\n#endif", "map string"),
            ("#pragma once\n#include <string>", "map string"),
            ("#ifndef NDEBUG\n#define NDEBUG\n#include <string>\n#endif", "map"),
        ] {
            assert_eq!(leading(source, header), expected, "{header}");
        }
    }
}
