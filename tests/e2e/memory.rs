//! `[checks] memory`.

use serde_json::Value;

use crate::support::{Desk, Said, have, script, verdicts};

const CASES: &str = "name = 'T'\nmethods = ['brute']\nanswer = 'found'\n\
    [ranges]\nalphabet = 'lowercase'\nlong_pattern = true\nempty_text = true\n\
    [call.c]\nbrute = 'has({text}, {pattern})'\n[call.cpp]\nbrute = 'has({text}, {pattern})'\n\
    [checks]\nmemory = true\n[limits]\nmemory = '16MiB'\n\
    [[case]]\nname = 'yes'\ntext = 'abcd'\npattern = 'cd'\npoints = 4\n\
    [[case]]\nname = 'empty'\ntext = ''\npattern = 'a'\npoints = 2\n\
    [[case]]\nname = 'longer'\nhidden = true\ntext = 'xqz'\npattern = 'xqzxqzx'\npoints = 4\n";

/// Right in every answer, with `extra` on its fifth line.
fn in_c(extra: &str) -> String {
    format!(
        "#include <stdlib.h>\n#include <string.h>\nvolatile int sum;\n\
         int has(char t[1000], char *p) {{ int n = strlen(t), m = strlen(p), i;\n{extra}\n\
         return strstr(t, p) != 0; }}\n"
    )
}

fn in_cpp(parameter: &str, extra: &str) -> String {
    format!(
        "#include <string>\n#include <vector>\nvolatile int sum;\n\
         bool has({parameter} t, const std::string &p) {{ int n = t.size(), m = p.size(); \
         bool found = t.find(p) != t.npos;\n{extra}\nreturn found; }}\n"
    )
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("hw/assignment.toml", CASES);
    desk
}

fn check(desk: &Desk, file: &str, source: String) -> Value {
    desk.write(file, source).run(&format!("check {file} --cases hw --format json")).only()
}

#[track_caller]
fn assert_caught(result: &Value, file: &str) {
    let found = &result["diagnoses"][0];
    assert_eq!(
        (&found["bug"], &found["file"]),
        (&"out-of-bounds".into(), &file.into()),
        "{result:#}"
    );
    assert_eq!((&found["line"], &result["passed"]), (&5.into(), &false.into()));
}

#[test]
fn an_over_read_fails_its_case_and_is_shown_on_a_made_up_input() {
    let (desk, source) = (desk(), in_c("for (i = 0; i < m; i++) sum += t[i];"));
    let result = check(&desk, "a.c", source);
    assert_caught(&result, "a.c");
    assert_eq!(verdicts(&result), ["passed", "passed", "crashed"]);
    assert_eq!((result["score"].as_f64(), result["raw_score"].as_f64()), (Some(6.0), Some(6.0)));
    assert!(!result.to_string().contains("xqz") && result["flags"].is_null(), "{result:#}");

    let priced = format!("{CASES}[marks.bugs]\nout-of-bounds = '10%'");
    let said = desk.write("hw/assignment.toml", priced).run("check a.c --cases hw").exits(1);
    said.says("Final mark: 9 of 10").says("(out-of-bounds), in brute: costs 1");
    desk.write("class/a.c", desk.read("a.c"));
    desk.run("grade class --cases hw").says("0 builds and 0 runs");

    desk.write("hw/assignment.toml", CASES.replace("memory = true", ""));
    desk.run("check a.c --cases hw").exits(0);
}

#[test]
fn arrays_and_freed_blocks_count_in_c() {
    for fault in [
        "static int table[26]; sum = table[*p + 1000];",
        "char copy[4]; strcpy(copy, t); sum = *copy;",
        "char *own = malloc(1); free(own); sum = *own;",
    ] {
        assert_caught(&check(&desk(), "a.c", in_c(fault)), "a.c");
    }
}

#[test]
fn what_stays_inside_its_objects_costs_nothing() {
    let harmless = "sum = t[n] + (malloc(9) != 0) + (0u - m) % 7; sum = 2147483647; sum += m; \
        { volatile char big[6 << 20]; for (i = 0; i < 6 << 20; i += 4096) big[i] = 1; } \
        for (i = 0; i < 40; i++) free(memset(malloc(1 << 20), 1, 1 << 20));";
    let source = format!(
        "inline int twice(int a) {{ return 2 * a; }} int four() {{ return twice(2); }}\n{}",
        in_c(harmless)
    );
    let result = check(&desk(), "a.c", source);
    assert!(result["passed"] == true && result["flags"].is_null(), "{result:#}");
    assert!(result["notes"][0].as_str().unwrap().contains("overflows at a.c:6 on brute/yes"));
}

#[test]
fn a_read_past_a_short_string_shows_in_cpp() {
    if have("g++") {
        for (parameter, fault) in [
            ("const std::string &", "for (int i = 0; i < m; i++) sum += t[i];"),
            ("std::string", "const char *s = &t[0]; for (int i = 0; i < m; i++) sum += s[i];"),
            ("std::string", "std::vector<int> v; v.reserve(9); v.push_back(1); sum = v[1];"),
        ] {
            assert_caught(&check(&desk(), "a.cpp", in_cpp(parameter, fault)), "a.cpp");
        }
    }
}

#[test]
fn a_string_may_grow_and_a_view_may_read_its_nul() {
    if have("g++") {
        let harmless = "std::vector<char> v(t.begin(), t.end()); sum = &v[0] == &v[n]; \
            sum = t[n] + std::string_view(t)[n]; \
            if (n == 4) t += p; else t.push_back('$'), t.push_back('$'); sum = t[n + 1];";
        let result = check(&desk(), "a.cpp", in_cpp("std::string", harmless));
        assert!(result["passed"] == true && result["flags"].is_null(), "{result:#}");
    }
}

#[test]
fn a_fault_in_the_instructors_file_is_flagged_and_free() {
    let desk = Desk::new();
    let cases = "name = 'T'\n[build]\nfiles = ['main.c']\n[checks]\nmemory = true\n\
        [[case]]\nname = 'c'\nstdout = ''";
    let main = "#include <stdlib.h>\nvolatile char *p; int f(void);\nint main() { p = malloc(1); p[1]; return f(); }";
    desk.write("hw/assignment.toml", cases).write("hw/main.c", main);
    let result = check(&desk, "a.c", "int f(void) { return 0; }".into());
    assert_eq!(result["passed"], true);
    assert!(result["flags"][0].as_str().unwrap().contains("so it cost nothing"), "{result:#}");
}

#[test]
fn without_a_sanitizer_the_check_is_said_not_to_be_made() {
    let desk = desk();
    let gcc = "case \"$*\" in *-fsanitize*) echo 'cannot find -lasan' >&2; exit 1; esac\nexec /usr/bin/gcc \"$@\"";
    desk.write("bin/gcc", script(gcc)).write("a.c", in_c("sum = t[n + 1];"));
    Said::by(desk.program("chmod").args(["+x", "bin/gcc"])).exits(0);
    Said::by(desk.command("check a.c --cases hw").env("PATH", desk.path("bin")))
        .exits(0)
        .says("the memory check was not made: the compiler has no AddressSanitizer");
}
