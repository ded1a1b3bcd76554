//! A toolchain that is missing or broken is the grader's fault, and nobody's zero.

use super::{C, Class, RUST, desk, install};
use crate::support::{Desk, Said, by_id, have};

fn grade_with_own_path(desk: &Desk) -> Class {
    let mut grade = desk.command("grade class --format json");
    Class(Said::by(grade.env("PATH", desk.path("bin"))).exits(3).json())
}

#[test]
fn a_missing_or_broken_compiler_leaves_the_mark_out() {
    let desk = desk("");
    desk.write("class/rust.rs", RUST)
        .write("class/c.c", C)
        .write("class/cpp.cpp", C)
        .write("class/python.py", "print('ok')")
        .write("class/exotic", "#!/usr/bin/env no-such-interpreter\n")
        .write("class/shell.sh", "echo ok");
    install(&desk, "gcc", "echo 'cannot load libisl' >&2; exit 127");
    install(
        &desk,
        "g++",
        "test $1 = --version && echo 'g++ 1.0' && exit; echo 'no cc1plus' >&2; exit 1",
    );
    let class = grade_with_own_path(&desk);
    class
        .all_pass("shell")
        .has("rust", "grader-error", "`rustc` is not installed")
        .has("python", "grader-error", "`python3` is not installed")
        .has("exotic", "grader-error", "`no-such-interpreter`, is not installed")
        .has("c", "grader-error", "cannot load libisl")
        .has("cpp", "grader-error", "cannot build a correct program");
    assert!(by_id(&class.0, "submissions", "cpp")["score"].is_null());
}

#[test]
fn a_flag_that_the_compiler_refuses_is_not_the_students_fault() {
    let desk = desk("[build]\nflags = { rust = ['--no-such-flag'] }");
    desk.write("a.rs", RUST).run("check a.rs").exits(3).says("with the assignment's flags");
}

#[test]
fn a_source_cannot_pass_its_error_off_as_the_machines() {
    if have("gcc") {
        let desk = desk("");
        desk.write("class/a.c", "#error Input/output error\nint main() {}");
        Class::grade(&desk).fails_at("a", "a.c", 1);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn clang_with_its_own_library_takes_what_gcc_does() {
    if !crate::support::have("clang++") {
        return;
    }
    let desk = crate::support::Desk::new();
    let cases = "name = 'x'\n[build]\nflags = { cpp = ['-stdlib=libc++'] }\n[[case]]\nname = 'c'\nstdout = '2'";
    let cpp = "#include <bits/stdc++.h>\nint main(int n, char **) { register long k = n; \
        std::map<int, int> m; int two{k + 1}; std::cout << two; }";
    desk.write("hw/assignment.toml", cases).write("class/new.cpp", cpp);
    desk.write(
        "class/old.c",
        "f() { return; }\nmain() { int *p = 2; printf(\"%d\", p); return 0; }",
    );
    let path = std::env::var_os("PATH").unwrap();
    std::fs::create_dir(desk.path("bin")).unwrap();
    for name in ["clang", "clang++"] {
        let found = std::env::split_paths(&path).map(|it| it.join(name)).find(|it| it.is_file());
        std::os::unix::fs::symlink(found.unwrap(), desk.path("bin").join(name)).unwrap();
    }
    let mut grade = desk.command("grade class --cases hw --format json --allow-unconfined");
    let report = crate::support::Said::by(grade.env("PATH", desk.path("bin"))).exits(0).json();
    assert!(report["versions"]["cpp"].as_str().unwrap().contains("clang"));
    for submission in report["submissions"].as_array().unwrap() {
        assert_eq!(submission["passed"], true, "{submission:#}");
    }
}
