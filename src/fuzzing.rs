//! What the targets in `fuzz/` run. Each function takes any bytes, and panics on a broken promise.
//!
//! This module exists only under `--cfg fuzzing`, and is no part of the library's interface.

use std::sync::LazyLock;

use crate::assignment::{self, Assignment, Build, parse_duration, parse_size};
use crate::common::decode::decode;
use crate::common::files::{Files, stays_inside};
use crate::common::text::visible;
use crate::lms::systems::{blackboard, brightspace, canvas, moodle};
use crate::lms::times::written_time;
use crate::matching::{self, AnswerForm, Method, Protocol, Query};
use crate::program::{self, Kind};
use crate::similarity;

/// The first two bytes choose the protocol and the question; the rest is the output.
pub fn matcher_output(data: &[u8]) {
    use AnswerForm::{All, Count, First, Found, Last};
    let [form, input, output @ ..] = data else { return };
    let (form, input) = (usize::from(*form), usize::from(*input));
    let answer = [All, First, Last, Count, Found][form % 5];
    let protocol = Protocol { answer, first_index: form / 5 % 2, witness: form / 10 % 2 == 0 };
    let Some(method) = Method::all().nth(input / 4 % Method::all().count()) else { return };
    let pattern = ["ab", "aba", "c", "abababababa"][input % 4];
    let expected = matching::oracle(method, &Query::new("aababab", pattern, 3, 2));
    let verdict = matching::check(protocol, &expected, output);
    if let Err(mismatch) = &verdict {
        for shown in [&mismatch.message, &mismatch.expected, &mismatch.printed] {
            assert_eq!(&visible(shown), shown, "a message is safe to show");
            assert!(shown.len() < 4000, "a message is short");
        }
    }
    let with_crlf = output.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b" \r\n"[..]);
    assert_eq!(matching::check(protocol, &expected, &with_crlf).is_ok(), verdict.is_ok());
    let right = matching::IoFormat::standard(method, protocol).render(&expected);
    assert_eq!(matching::check(protocol, &expected, right.as_bytes()), Ok(()));
}

pub fn units(data: &[u8]) {
    let text = String::from_utf8_lossy(data);
    let padded = format!(" {text} ");
    assert_eq!(parse_size(&padded), parse_size(&text));
    assert_eq!(parse_duration(&padded), parse_duration(&text));
    if let Some(bytes) = parse_size(&text) {
        assert_eq!(parse_size(&format!("{bytes} B")), Some(bytes));
    }
    if let Some(time) = parse_duration(&text) {
        let exact = format!("{}.{:09}s", time.as_secs(), time.subsec_nanos());
        assert_eq!(parse_duration(&exact), Some(time));
    }
}

pub fn lms_names(data: &[u8]) {
    let name = String::from_utf8_lossy(data);
    if let Some(canvas) = canvas::parse(&name) {
        assert!(!canvas.user.is_empty(), "a file has an owner");
        assert!(canvas.file.is_none_or(|(_, file)| name.ends_with(file)));
    }
    if let Some(restored) = canvas::without_copy_number(&name) {
        assert!(restored.len() < name.len());
    }
    let _ = (moodle::parse(&name), blackboard::parse(&name), brightspace::parse(&name));
    let _ = written_time(&name);
}

/// The parser, and the walks that make tokens of its tree.
pub fn source_parser(data: &[u8]) {
    let source = decode(data);
    let lines = source.split('\n').count() as u32;
    for vocabulary in &similarity::VOCABULARIES {
        let tokens = similarity::read(&source, vocabulary).tokens;
        assert!(tokens.is_sorted_by_key(|token| token.line));
        assert!(tokens.iter().all(|token| (1..=lines).contains(&token.line)));
    }
}

/// The first byte chooses the language of the source, which is read for the checks and for edits.
pub fn source_analysis(data: &[u8]) {
    static ASSIGNMENT: LazyLock<Assignment> =
        LazyLock::new(|| assignment::load(None, None).expect("the built-in assignment"));
    let [language, source @ ..] = data else { return };
    let name = ["m.c", "m.cpp", "Main.java", "m.py", "m.rs"][usize::from(*language) % 5];
    let Ok(program) =
        program::find(&Files::from([(name.into(), source.into())]), &Build::default())
    else {
        return;
    };
    let _ = crate::reading::read(&program, &ASSIGNMENT, |reading| {
        for code in Method::all().filter_map(|method| reading.method(Some(method), Some([99, 9]))) {
            let _ = (code.rolling(), code.drag(), code.library_searches());
            let _ = (code.searches_without_hash(), code.has_decoy_hash());
        }
    });
    program
        .language()
        .inspect(|&language| crate::repair::apply_every_edit(language, &decode(source)));
}

/// Before a zero byte, the top of an assignment with its `[io]` or `[call]`; after it, an output.
pub fn course_format(data: &[u8]) {
    let (top, output) = data.split_at(memchr::memchr(0, data).unwrap_or(data.len()));
    let case = b"\n[[case]]\nname = 'c'\ntext = 'abab'\npattern = 'ab'\n";
    let folder = tempfile::tempdir().expect("a temporary folder");
    let toml = [b"name = 'T'\n", top, case].concat();
    std::fs::write(folder.path().join(assignment::MAIN_FILE), toml).expect("a writable folder");
    let Ok(assignment) = assignment::load(Some(folder.path()), None) else { return };
    for search in assignment.cases.iter().filter_map(|case| case.search()) {
        let expected = matching::oracle(search.format.method, &search.query);
        if let Err(mismatch) = search.format.check(&expected, output.get(1..).unwrap_or_default()) {
            assert_eq!(visible(&mismatch.message), mismatch.message, "a message is safe to show");
        }
    }
}

/// Files are parted by zero bytes. The first line of each is its path, with `!` before the name
/// of an instructor's file.
pub fn submission(data: &[u8]) {
    let (mut files, mut build) = (Files::new(), Build::default());
    for file in data.split(|&byte| byte == 0) {
        let (path, bytes) = file.split_at(memchr::memchr(b'\n', file).unwrap_or(file.len()));
        let path = String::from_utf8_lossy(path);
        match path.strip_prefix('!').filter(|name| stays_inside(name) && !name.contains('/')) {
            Some(name) => build.files.insert(name.to_owned(), bytes.into()),
            None => files.insert(path.into_owned(), bytes.into()),
        };
    }
    // An input of odd length is taken for functions, which are parsed and given a driver.
    if data.len() % 2 == 1 {
        static CALLS: LazyLock<Option<crate::assignment::Calls>> = LazyLock::new(|| {
            let origin = crate::assignment::Origin::BuiltIn("substring".into());
            crate::assignment::load_from(origin, None).ok()?.build.calls
        });
        build.calls = CALLS.clone();
    }
    let Ok(program) = program::find(&files, &build) else { return };
    let needed = match &program.kind {
        Kind::Executable(file) | Kind::Script(file) => std::slice::from_ref(file),
        Kind::Cargo { manifest, .. } => std::slice::from_ref(manifest),
        Kind::Sources(sources) => &sources.units,
    };
    assert!(needed.iter().all(|path| program.files.contains_key(path)), "{needed:?}");
    for path in program.files.keys() {
        let below = format!("{path}/");
        let is_also_a_folder = program.files.keys().any(|other| other.starts_with(&below));
        assert!(stays_inside(path) && !is_also_a_folder, "{path:?} can be written");
    }
}
