//! Courses whose students write only functions.
//!
//! Each file of `tests/data/calls` is a course. `settings` is the top of its assignment, `files`
//! lie beside that, and each other table is a student: their files, and what must come of them.
//! A student passes every case, except as `fails` (the verdict by method) or `status` says; `says`
//! stands somewhere in their part of the report.

use serde_json::Value;
use toml::Table;

use crate::support::{Desk, Said, by_id, have, repo};

/// A match at the start with overlaps, a later one, and only a window that shares the pattern's hash.
const CASES: &str = r#"
    [ranges]
    alphabet = "lowercase"
    d = 27
    q = 51839
    [[case]]
    name = "overlaps"
    text = "abababxaba"
    pattern = "aba"
    [[case]]
    name = "collision"
    text = "xxbumj"
    pattern = "hash"
    [[case]]
    name = "late"
    text = "mississippi"
    pattern = "ppi"
"#;

fn write_course(desk: &Desk, settings: &str) {
    desk.write("testcases/assignment.toml", format!("name = 'Lab'\n{settings}\n{CASES}"));
}

fn grade(course: &str, tool: &str) {
    if !have(tool) {
        return;
    }
    let text = std::fs::read_to_string(repo(&format!("tests/data/calls/{course}.toml"))).unwrap();
    let mut students: Table = text.parse().unwrap();
    let desk = Desk::new();
    write_course(&desk, students.remove("settings").unwrap().as_str().unwrap());
    let write = |folder: &str, table: &toml::Value| {
        for (path, text) in table.as_table().unwrap().iter().filter(|(key, _)| key.contains('.')) {
            desk.write(&format!("{folder}/{path}"), text.as_str().unwrap());
        }
    };
    students.remove("files").inspect(|files| write("testcases", files));
    students.iter().for_each(|(id, student)| write(&format!("class/{id}"), student));
    let report = desk.run("grade class --format json").json();

    let mut departures = Vec::new();
    for (id, expected) in &students {
        let expected = serde_json::to_value(expected).unwrap();
        let marks = by_id(&report, "submissions", id);
        let mut fails = serde_json::Map::new();
        for case in marks["cases"].as_array().unwrap().iter().filter(|c| c["verdict"] != "passed") {
            let method = case["id"].as_str().unwrap().split('/').next().unwrap();
            fails.insert(method.to_owned(), case["verdict"].clone());
        }
        let fails = if fails.is_empty() { Value::Null } else { fails.into() };
        let shown = marks.to_string();
        if marks["status"] != expected["status"].as_str().unwrap_or("graded")
            || fails != expected["fails"]
            || !shown.contains(expected["says"].as_str().unwrap_or_default())
            || marks["status"] == "build-failed" && shown.to_lowercase().contains("matchgrade")
        {
            let first =
                marks["cases"].as_array().unwrap().iter().find(|c| c["verdict"] != "passed");
            departures.push(format!(
                "{id}: {fails} {} {}",
                marks["message"],
                first.unwrap_or(&fails)
            ));
        }
    }
    assert!(departures.is_empty(), "{}", departures.join("\n\n"));
}

#[test]
fn python_lists() {
    grade("python-lists", "python3");
}

#[test]
fn python_yes_or_no_from_a_class() {
    grade("python-class", "python3");
}

#[test]
fn cpp_with_a_header_and_default_arguments() {
    grade("cpp-header", "g++");
}

#[test]
fn cpp_lists_from_an_object() {
    grade("cpp-object", "g++");
}

#[test]
fn c_filling_an_array() {
    grade("c-array", "gcc");
}

#[test]
fn c_yes_or_no() {
    grade("c-found", "gcc");
}

#[test]
fn java_lists() {
    grade("java-lists", "javac");
}

#[test]
fn rust_first_match() {
    grade("rust-first", "rustc");
}

#[test]
fn a_bad_call_is_an_error_with_its_line_and_its_fix() {
    let desk = Desk::new();
    desk.write("testcases/f.h", "int f(char *text, char *pattern, int q);");
    for (table, line, words) in [
        ("[call.c]\nbrute = 'f({text}, {patern})'", 4, "did you mean `{pattern}`?"),
        ("[call.c]\nbrute = 'f({text}, pattern)'", 4, "write {pattern}, with its braces"),
        ("[call.c]\nbrute = 'f({text}, {pattern}'", 4, "this is not one call in C"),
        ("[call.c]\nbrute = 'f({text}, {pattern}); g()'", 4, "this is not one call in C"),
        ("[call.rust]\nbrute = 'f({text}, {pattern}) + 1'", 4, "this is not one call in Rust"),
        ("[call.c]\nbrute = 'f({text}, {pattern}, {q})'", 4, "only `numeric` has a base"),
        ("[call.c]\nbrute = 'f({text}, {pattern}, strlen({text}))'", 4, "{n} and {m} are the"),
        ("[call.java]\nbrute = '{text}.indexOf({pattern})'", 4, "call the student's function"),
        ("[call.java]\nbrute = 'f({text}, {pattern}, {shifts})'", 4, "only for C and C++"),
        ("[call.python]\nbrute = 'a().b().f({text}, {pattern})'", 4, "too many steps"),
        ("[call.python]\nkmp = 'f({text}, {pattern})'", 4, "add it to `methods`"),
        ("[call.python]\nheader = 'a.h'", 4, "Python has no headers"),
        ("[call.cpp]\nheader = 'a.h'", 4, "`a.h` does not exist"),
        ("[call.c]\nheader = 'f.h'\nbrute = 'f({text}, {pattern})'", 5, "there: 3 arguments"),
        ("[call.cpp]", 3, "has no call for `brute`"),
        ("[call.pyhton]", 3, "did you mean `python`?"),
        ("io.stdin = '{text} {pattern}'\n[call.c]", 3, "`stdin` cannot go with [call]"),
        ("languages = []", 3, "list at least one"),
    ] {
        write_course(&desk, &format!("methods = ['brute']\n{table}"));
        desk.run("check").exits(2).says(&format!("assignment.toml:{line}:")).says(words);
    }
}

#[test]
fn languages_limits_whole_programs_too() {
    let desk = Desk::new();
    desk.write(
        "testcases/assignment.toml",
        "name = 'T'\nlanguages = ['c']\n[[case]]\nname = 'c'\nstdout = ''",
    )
    .write("class/c/a.c", "int main(void) { return 0; }")
    .write("class/c/plot.py", "print(1)")
    .write("class/python.py", "pass")
    .write("class/script", "#!/bin/sh");
    let report = desk.run("grade class --format json").exits(0).json();
    assert_eq!(by_id(&report, "submissions", "c")["passed"], true);
    for (id, what) in [("python", "python.py is Python"), ("script", "script is not source code")] {
        let message = format!("{what}; this assignment takes C source code");
        assert_eq!(by_id(&report, "submissions", id)["message"], message);
    }
}

#[test]
fn a_call_or_a_header_that_cannot_compile_is_no_students_mark() {
    let desk = Desk::new();
    write_course(&desk, "methods = ['brute']\ncall.c.brute = 'f({text}, {pattern}, UNDEFINED)'");
    desk.write("a.c", "void f(char *t, char *p, int q) {}");
    let marks = desk.run("check a.c --format json").exits(3).says("[call]").only();
    assert_eq!((&marks["status"], &marks["score"]), (&"grader-error".into(), &Value::Null));

    let table = "[call.c]\nheader = 'f.h'\nbrute = 'f({text}, {pattern})'";
    write_course(&desk, &format!("methods = ['brute']\n{table}"));
    desk.write("testcases/f.h", "\nunknown_t g(void);")
        .write("a.c", "#include \"f.h\"\nvoid f(char *t, char *p) {}");
    desk.run("check a.c").exits(3).says("header does not compile: f.h:2");

    let signature = "struct hits f(char *t, char *p)";
    desk.write("testcases/f.h", format!("struct hits {{ int n; }};\n{signature};"))
        .write("a.c", format!("#include \"f.h\"\n{signature} {{ return (struct hits){{0}}; }}"));
    desk.run("check a.c").exits(3).says("the driver written for it does not");
}

#[test]
fn a_reference_may_be_functions_or_a_whole_program_in_any_language() {
    let desk = Desk::new();
    let search = "#include <string.h>\nchar *f(char *t, char *p) { return strstr(t, p); }";
    desk.write("a.c", search)
        .write("testcases/functions.c", search)
        .write("testcases/misnamed.c", search.replace("*f(", "*g("))
        .write("testcases/whole", "#!/bin/sh\ngrep -c -f \"$3\" \"$2\"; true");
    let check = |reference: &str| {
        let call = "call.c.brute = 'f({text}, {pattern})'";
        let settings = format!("methods = ['brute']\nanswer = 'found'\nreference = '{reference}'");
        write_course(&desk, &format!("{settings}\n{call}"));
        desk.run("check a.c")
    };
    check("functions.c").exits(0);
    check("whole").exits(0);
    check("misnamed.c").exits(2).says("cannot call `f`, which is missing");
}

#[test]
fn a_starter_follows_the_calls_and_builds() {
    for (language, tool, call, signature) in [
        ("c", "gcc", "f({text}, {n}, {pattern}, {shifts})", "int f(const char *text, int n, "),
        ("cpp", "g++", "A({pattern}).f({text})", "std::vector<int> f(const std::string& text)"),
        ("java", "javac", "new A({pattern}).f({text})", "public List<Integer> f(String text)"),
        ("python", "python3", "A.f({pattern}, {text})", "def f(pattern: str, text: str) -> list"),
        ("rust", "rustc", "A::new({pattern}).f({text})", "pub fn f(&self, text: &str) -> Vec"),
    ] {
        if !have(tool) {
            continue;
        }
        let desk = Desk::new();
        write_course(&desk, &format!("methods = ['brute']\ncall.{language}.brute = '{call}'"));
        desk.write(&format!("testcases/starter/{language}/notes.txt"), "from an earlier year");
        desk.run(&format!("handout kit --language {language}")).exits(0).says("was made from");
        assert!(desk.read("kit/README.md").contains(signature), "{}", desk.read("kit/README.md"));
        let mut check = desk.command("check --only brute/late");
        Said::by(check.current_dir(desk.path("kit"))).exits(1).says("TODO: write ");
    }
}
