//! What `find` makes of the things that students hand in.

use super::inventory::{MOST_SOURCE_BYTES, MOST_SOURCES};
use super::*;
use crate::common::language::Language;

type Listing<'a> = &'a [(&'a str, &'a str)];

const C: &str = "int main(void) { return 0; }";
const RUST: &str = "fn main() {}";
const PYTHON: &str = "import sys\nprint(sys.argv)";
const JAVA: &str = "public class Kmp { public static void main(String[] a) {} }";
const MANIFEST: &str = "[package]\nname = 'hw'\n";
/// Too short to name a processor, so it counts as this machine's.
const ELF: &str = "\x7fELF\0";

fn files(listing: Listing) -> Files {
    listing.iter().map(|(path, text)| (path.to_string(), text.as_bytes().into())).collect()
}

/// What would be built, in a line, or why nothing would.
fn found_with(listing: Listing, given: Listing) -> String {
    let build = Build { files: files(given), ignore: vec!["*Old.*".into()], ..Build::default() };
    match find(&files(listing), &build).map(|program| program.kind) {
        Ok(Kind::Sources(Sources { units, main_class, .. })) => {
            units.into_iter().chain(main_class).collect::<Vec<_>>().join(" ")
        }
        Ok(Kind::Cargo { manifest, bin }) => format!("{manifest} {bin}"),
        Ok(Kind::Executable(file) | Kind::Script(file)) => file,
        Err(NothingToGrade(why)) => why,
    }
}

#[track_caller]
fn finds(listing: Listing, expected: &str) {
    assert_eq!(found_with(listing, &[]), expected);
}

#[track_caller]
fn refuses(listing: Listing, given: Listing, words: &str) {
    let said = found_with(listing, given);
    assert!(said.contains(words), "{said}");
}

#[test]
fn source_comes_before_what_was_built_from_it() {
    finds(&[("a.out", ELF), ("hw/m.c", C), ("m.exe", "MZ\0"), ("m.o", ELF)], "hw/m.c");
    finds(&[("a.out", ELF), ("m.c", "int helper;")], "m.c");
    finds(&[("m.c", C), ("build/CMakeFiles/id.c", "int main() {}"), ("run.sh", "")], "m.c");
    finds(&[("m.py", PYTHON), ("env/pyvenv.cfg", ""), ("env/bin/pip", "#!/x/python\nf()")], "m.py");
}

#[test]
#[cfg(target_os = "linux")]
fn an_executable_comes_before_the_scripts_around_it() {
    finds(&[("m", ELF), ("run.sh", "./m"), ("test_m.py", PYTHON), ("README", "")], "m");
    refuses(&[("a", ELF), ("b", "#!/bin/sh")], &[], "more than one program (a, b)");
}

#[test]
fn tests_helpers_and_copies_are_not_second_programs() {
    finds(&[("m.c", C), ("m (1).c", C), ("m_test.c", "int main() {}")], "m.c");
    let guarded = "int f() {}\n#ifdef DEMO\nint main() {}\n#endif";
    finds(&[("m.c", C), ("f.c", guarded), ("g.c", "// int main() {}")], "m.c f.c g.c");
    finds(&[("m.cpp", "#include \"f.cpp\"\nint main() {}"), ("f.cpp", "")], "m.cpp");
    finds(&[("m.rs", "mod f; fn main() {}"), ("f.rs", RUST)], "m.rs");
    let helper = "def f(): pass\nif __name__ == '__main__': f()";
    let user = "from f import f\nf()";
    finds(&[("m.py", user), ("f.py", helper), ("test_m.py", "import m\nm.f()")], "m.py f.py");
    finds(&[("test.py", PYTHON)], "test.py");
}

#[test]
fn two_programs_are_named() {
    refuses(&[("a.c", C), ("b.py", PYTHON)], &[], "more than one program (a.c, b.py)");
    refuses(&[("a.rs", RUST), ("b.rs", "fn main() { }")], &[], "hand in only the one");
    refuses(&[("a.c", "int a;"), ("b.c", "int b;")], &[], "the file with `main`");
}

#[test]
fn what_cannot_run_here_is_told_by_name() {
    refuses(&[("m.exe", "MZ\0")], &[], "m.exe is a Windows executable");
    refuses(&[("m", "\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x02\0\x08\0")], &[], "cannot run");
    refuses(&[("m.cpp.txt", C)], &[], "no program among the files (m.cpp.txt)");
    refuses(&[], &[], "there are no files");
}

#[test]
fn files_get_the_names_that_their_compilers_need() {
    finds(&[("M.CPP", C)], "M.cpp");
    finds(&[("M.C", "using namespace std; int main() {}")], "M.cpp");
    finds(&[("@m.c", C)], "_@m.c");
    finds(&[("m", "#!/usr/bin/env python3\r\nprint()")], "m.py");
    finds(&[("ada-1.java", &format!("package a.b;\n{JAVA}"))], "Kmp.java a.b.Kmp");
    let nested = "class A { static class B { public static void main(String... a) { H.f(); } } }";
    finds(&[("A.java", nested), ("x.java", "class H {}"), ("Z.java", "")], "A.java x.java A$B");
}

#[test]
fn a_cargo_project_runs_its_default_or_its_only_program() {
    finds(
        &[("p/Cargo.toml", MANIFEST), ("p/src/main.rs", RUST), ("p/build.rs", RUST)],
        "p/Cargo.toml hw",
    );
    finds(&[("Cargo.toml", MANIFEST), ("main.rs", RUST)], "main.rs");
    let two = |manifest| [("Cargo.toml", manifest), ("src/main.rs", RUST), ("src/bin/b.rs", RUST)];
    refuses(&two(MANIFEST), &[], "`default-run`");
    finds(&two("[package]\nname = 'hw'\ndefault-run = 'b'"), "Cargo.toml b");
}

#[test]
fn a_driver_starts_the_students_functions() {
    let given: Listing = &[
        ("driver.cpp", "#include \"match.h\"\nint main() { return find(); }"),
        ("match.h", "bool find();"),
        ("driver.py", "import os, sys\nimport solution\nsolution.find(sys.argv)"),
        ("driver.rs", "mod solution;\nfn main() {}"),
    ];
    let (find, both) = ("bool find() {}", "bool find() {} int main() {}");
    let own = |listing: Listing, expected: &str| assert_eq!(found_with(listing, given), expected);
    own(
        &[("hw/m.cpp", find), ("hw/try.cpp", C), ("MATCH.H", ""), ("mOld.cpp", "")],
        "hw/driver.cpp hw/m.cpp",
    );
    own(&[("m.cpp", both), ("aTest.cpp", C), ("util.cpp", "")], "driver.cpp util.cpp m.cpp");
    own(&[("ada.py", "def find(): pass"), ("driver.cpp", C)], "driver.py solution.py");
    own(&[("Cargo.toml", MANIFEST), ("src/lib.rs", "")], "src/driver.rs");
    let includes: Listing = &[("driver.cpp", "#include \"search.h\"\nint main() {}")];
    assert_eq!(found_with(&[("hw/ada.hpp", find)], includes), "hw/driver.cpp");
    refuses(&[("Kmp.java", JAVA)], given, "no driver for; hand in the functions as Rust or C++");
    refuses(&[("a.out", ELF)], given, "a.out cannot be built with this assignment's driver");
    refuses(&[("a.rs", ""), ("b.rs", "")], given, "needs a file called solution.rs");
    refuses(&[("a.rs", ""), ("b.py", "")], given, "more than one language");
    refuses(&[("driver.cpp", both)], given, "replaces or leaves out driver.cpp");
}

#[test]
fn the_digest_follows_the_program_and_not_its_junk() {
    let digest = |listing| find(&files(listing), &Build::default()).unwrap().digest();
    assert_eq!(digest(&[("m.c", C)]), digest(&[("m.c", C), ("a.out", ELF), (".idea/x", "")]));
    assert_ne!(digest(&[("m.c", C)]), digest(&[("m.cpp", C)]));
    assert_ne!(digest(&[("m.c", C), ("m.h", "")]), digest(&[("m.c", C), ("m.h", " ")]));
}

#[test]
fn a_file_that_is_too_large_to_parse_or_has_an_error_is_found_all_the_same() {
    for pad in [format!("/*{}*/", " ".repeat(1 << 20)), "? ?".to_owned()] {
        let padded = |code: &str| format!("{pad}\n{code}\n{pad}");
        finds(&[("m.c", &padded(C)), ("f.c", "int f() {}")], "m.c f.c");
        finds(&[("m.rs", &padded(RUST)), ("f.rs", "")], "m.rs");
        finds(&[("m.java", &padded(JAVA))], "Kmp.java Kmp");
        finds(&[("m.py", &padded("import f\nf.g()")), ("f.py", "")], "m.py f.py");
    }
}

#[test]
fn source_code_is_taken_up_to_its_limits() {
    let is_taken = |files: Files| find(&files, &Build::default()).is_ok();
    let large =
        |bytes: usize| files(&[("m.c", &format!("{C}//{}", "x".repeat(bytes - C.len() - 2)))]);
    assert!(is_taken(large(MOST_SOURCE_BYTES)) && !is_taken(large(MOST_SOURCE_BYTES + 1)));
    let many = |count: usize| {
        let headers = (1..count).map(|n| (format!("{n}.h"), [].into()));
        files(&[("m.c", C)]).into_iter().chain(headers).collect()
    };
    assert!(is_taken(many(MOST_SOURCES)) && !is_taken(many(MOST_SOURCES + 1)));
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        cases: 100,
        ..Default::default()
    })]
    #[test]
    fn a_driver_is_written_for_any_text_and_moves_no_line(
        source in "(int |def |fn |class |mod a;|main|contains_brute|return |t, p|\\(t, p\\)|é|[(){}:;=\"\n ]){0,24}"
    ) {
        static BUILD: std::sync::LazyLock<Build> = std::sync::LazyLock::new(|| {
            crate::assignment::load(Some("substring".as_ref()), None).unwrap().build
        });
        for language in Language::all() {
            let path = format!("a.{}", language.names().extensions[0]);
            let program = find(&files(&[(&path, &format!("{source}\n@"))]), &BUILD).unwrap();
            let Kind::Sources(sources) = &program.kind else { panic!("{path} is source code") };
            proptest::prop_assert!(sources.units.iter().all(|unit| program.files.contains_key(unit)));
            let edited = String::from_utf8_lossy(&program.files[&path]).into_owned();
            let line = edited.split('\n').position(|line| line.starts_with('@'));
            proptest::prop_assert_eq!(line, Some(source.matches('\n').count() + 1));
        }
    }
}
