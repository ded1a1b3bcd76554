//! What a student does, on Linux, macOS and Windows alike. The tests in `e2e/` need a Unix shell.

#[allow(dead_code, reason = "the other test crate uses the rest")]
#[path = "e2e/support.rs"]
mod support;

use std::time::Duration;

use support::{Desk, Said, by_id, have, verdicts};

/// The speed limit is so loose that no load can turn the verdict.
const SEARCH: &str = "name = 'S'\nmethods = ['brute', 'numeric']\n[limits]\ntime = '20s'\n\
    [speed]\nfactor = 1000\n\
    [[case]]\nname = 'end'\ntext = 'abcab'\npattern = 'ab'\n\
    [[case]]\nname = 'long'\ntimed = true\ntext = { random = 'ab', length = 300_000 }\npattern = 'abbaabbaabba'\n";

const C: &str = include_str!("../submissions/languages/c-honest.c");
const PYTHON: &str = include_str!("../submissions/languages/python-honest.py");

fn have_python() -> bool {
    have(if cfg!(windows) { "python" } else { "python3" })
}

fn desk(assignment: &str, file: &str, source: &str) -> Desk {
    let desk = Desk::new();
    desk.write("my work/testcases/assignment.toml", assignment);
    desk.write(&format!("my work/{file}"), source.replace('\n', "\r\n"));
    desk
}

fn check(desk: &Desk, options: &str) -> Said {
    Said::by(desk.command(&format!("check {options}")).current_dir(desk.path("my work")))
}

#[test]
fn honest_c_and_cpp_pass() {
    check(&desk(SEARCH, "src/matcher.c", C), "").exits(0);
    let cpp = include_str!("../submissions/languages/cpp-honest.cpp");
    if have("g++") {
        check(&desk(SEARCH, "m.cpp", &format!("#include <bits/stdc++.h>\n{cpp}")), "").exits(0);
    }
}

#[test]
fn honest_python_passes() {
    have_python().then(|| check(&desk(SEARCH, "src/matcher.py", PYTHON), "").exits(0));
}

#[test]
fn honest_java_passes() {
    let java = include_str!("../submissions/languages/java-honest.java");
    have("javac").then(|| check(&desk(SEARCH, "Main.java", java), "").exits(0));
}

#[test]
fn honest_rust_passes() {
    let rust = include_str!("../submissions/string-matching/honest-textbook.rs");
    check(&desk(SEARCH, "matcher.rs", rust), "").exits(0);
}

#[test]
fn functions_alone_pass() {
    let calls = "name = 'F'\nmethods = ['brute']\nanswer = 'first'\n\
        [call.c]\nbrute = 'first({text}, {pattern})'\n[call.python]\nbrute = 'first({text}, {pattern})'\n\
        [[case]]\nname = 'c'\ntext = 'xxab'\npattern = 'ab'\n";
    let c = "#include <stdio.h>\n#include <string.h>\nint first(const char *t, const char *p) {\n\
        puts(\"debug\"); return strstr(t, p) ? strstr(t, p) - t : -1; }\n";
    check(&desk(calls, "f.c", c), "").exits(0);
    let python = "def first(t, p):\n    print('debug')\n    return t.find(p)\n";
    have_python().then(|| check(&desk(calls, "f.py", python), "").exits(0));
}

#[test]
fn no_byte_is_changed_on_its_way_in_or_out() {
    let bytes = r#""a\r\nb\nc\u001Ad""#;
    let echo = format!(
        "name = 'E'\n[[case]]\nname = 'c'\nargs = ['*', 'a \"b\"']\ncompare = 'exact'\nstdin = {bytes}\n\
         stdout = ['*a \"b\"', {bytes}]\n"
    );
    // No header, as old courses teach and new compilers refuse.
    let c = "main(int n, char **words) { printf(\"%s%s\", words[1], words[2]);\n\
        while ((n = getchar()) >= 0) putchar(n); return 0; }\n";
    check(&desk(&echo, "echo.c", c), "").exits(0);
    let python = "import sys\nprint(*sys.argv[1:], sys.stdin.read(), sep='', end='')\nexit()\n";
    have_python().then(|| check(&desk(&echo, "echo.py", python), "").exits(0));
}

#[test]
fn a_compile_error_has_its_file_and_line() {
    let desk = desk(SEARCH, "src/main.c", "#include \"lib/own.h\"\nint main(void) {}\n");
    desk.write("my work/src/lib/own.h", "\nint broken = ;\n");
    let error = &check(&desk, "--format json").exits(1).only()["build"]["errors"][0];
    assert_eq!((&error["file"], &error["line"]), (&"src/lib/own.h".into(), &2.into()));
}

#[test]
fn limits_hold_and_no_process_outlives_its_run() {
    let brief = "limits = { time = '300ms', wall = '2s' }";
    let trials = [
        ("spin", brief, "time-limit"),
        ("sleep", brief, "time-limit"),
        ("flood", "limits = { output = '1MiB' }", "output-limit"),
        ("null", "", "crashed"),
        ("stack", "", "passed"),
        ("untouched", "limits = { memory = '64MiB' }", "passed"),
        ("orphan", "", "passed"),
        ("memory", "limits = { memory = '64MiB' }", "memory-limit"),
    ];
    let desk = desk("", "unruly.c", include_str!("data/laptop/unruly.c"));
    let trace = desk.path("trace");
    let case = |(does, more, _): &(&str, &str, &str)| {
        format!(
            "[[case]]\nname = '{does}'\nmethod = '{does}'\nargs = ['{does}', {trace:?}]\nstdout = 'ok'\n{more}\n"
        )
    };
    let cases = String::from_iter(trials.iter().map(case));
    desk.write(
        "my work/testcases/assignment.toml",
        format!("name = 'L'\n[limits]\ntime = '10s'\n{cases}"),
    );
    // Unconfined, so that an orphan that survived could leave its trace.
    let mut command = desk.command("check --format json --jobs 4");
    command.current_dir(desk.path("my work")).env("MATCHGRADE_SANDBOX_OFF", "landlock,user");
    let report = Said::by(&mut command).exits(1).only();
    assert_eq!(verdicts(&report), Vec::from_iter(trials.iter().map(|it| it.2)), "{report:#}");
    let crash = by_id(&report, "cases", "null");
    assert!(crash["message"].as_str().unwrap().contains("segmentation fault"), "{crash}");
    std::thread::sleep(Duration::from_secs(3));
    assert!(!trace.exists());
}

#[test]
fn a_failing_command_can_be_pasted() {
    let desk = desk(SEARCH, "it's mine.c", &C.replace("s + m <= n", "s + m < n"));
    let report = check(&desk, "--only brute/end --format json").exits(1).only();
    let found = &report["diagnoses"][0];
    assert_eq!(found["bug"], "last-window");
    let [shell, option] = if cfg!(windows) { ["powershell", "-Command"] } else { ["sh", "-c"] };
    // Pasted beside the right program, it prints the match that was missed.
    desk.write("my work/it's mine.c", C);
    let mut paste = desk.program(shell);
    paste.args([option, found["reproduce"].as_str().unwrap()]).current_dir(desk.path("my work"));
    let last = found["text"].as_str().unwrap().len() - found["pattern"].as_str().unwrap().len();
    assert!(Said::by(&mut paste).exits(0).stdout.trim_end().ends_with(&last.to_string()));
}
