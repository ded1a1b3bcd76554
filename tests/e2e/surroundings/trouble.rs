//! The grader's trouble is never a mark, and never cached.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::{DOUBLE, desk, doubler};
use crate::support::{Desk, GRADER, Said, have, script, verdicts};

fn check_under(desk: &Desk, ulimit: &str, file: &str) -> Said {
    let line = format!("ulimit {ulimit} && exec \"$0\" check {file} --jobs 1");
    Said::by(desk.program("sh").args(["-c", &line, GRADER]))
}

fn install(desk: &Desk, path: &str, body: &str) {
    desk.write(path, script(body));
    fs::set_permissions(desk.path(path), PermissionsExt::from_mode(0o755)).unwrap();
}

/// `check` on `file`, with the desk's `module/bin` first on PATH and `variable` set to a folder.
fn check_with_module(desk: &Desk, variable: &str, folder: &str, file: &str) -> Said {
    let path = format!("{}:{}", desk.path("module/bin").display(), std::env::var("PATH").unwrap());
    let mut check = desk.command(&format!("check {file}"));
    Said::by(check.env("PATH", path).env(variable, desk.path(folder)))
}

#[test]
#[cfg(target_os = "linux")]
fn an_inherited_limit_is_named_and_leaves_no_trace() {
    if !have("gcc") {
        return;
    }
    let desk = desk(DOUBLE);
    let threads = "pthread_t t; for (int i = 0; i < 16; i++) if (pthread_create(&t, 0, (void *)pause, 0)) return 1;";
    for (ulimit, work) in [
        (
            "-s 8192",
            "volatile char big[32 << 20]; for (int i = 0; i < 32 << 20; i += 4096) big[i] = 1;",
        ),
        ("-v 2000000", threads),
        ("-f 2000", "FILE *f = fopen(\"f\", \"w\"); fseek(f, 9 << 20, 0); fputc(1, f); fclose(f);"),
    ] {
        desk.write("a.c", format!("#include <pthread.h>\n{}", doubler(work)));
        check_under(&desk, ulimit, "a.c").exits(3).says(&format!("{}`)", &ulimit[..2]));
        desk.run("check a.c").exits(0);
    }
    // A limit that the program never came near excuses nothing.
    check_under(desk.write("a.c", doubler("abort();")), "-v 8000000", "a.c")
        .exits(1)
        .says("aborted");
}

#[test]
#[cfg(target_os = "linux")]
fn a_kill_from_outside_is_not_a_crash_and_one_from_inside_is() {
    fn below(pid: u32) -> Vec<u32> {
        let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
        let lists =
            threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok());
        let children: Vec<u32> =
            lists.collect::<String>().split_whitespace().map(|pid| pid.parse().unwrap()).collect();
        children.iter().flat_map(|&child| below(child)).chain(children.clone()).collect()
    }
    let desk = desk(&format!("{DOUBLE}wall = '30s'"));
    desk.write("a.sh", script("echo 42; exec sleep 1.01"));
    for (kills, code) in [(usize::MAX, 3), (1, 0)] {
        let mut grader = desk.command("check a.sh").stdout(Stdio::null()).spawn().unwrap();
        let mut sent = 0;
        while grader.try_wait().unwrap().is_none() {
            let sleeps = |pid: &u32| {
                fs::read(format!("/proc/{pid}/cmdline"))
                    .is_ok_and(|line| line == b"sleep\x001.01\0")
            };
            if let Some(pid) = below(grader.id()).into_iter().find(sleeps).filter(|_| sent < kills)
            {
                sent += usize::from(
                    kill_process(Pid::from_raw(pid as i32).unwrap(), Signal::KILL).is_ok(),
                );
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        assert_eq!((grader.wait().unwrap().code(), sent > 0), (Some(code), true));
    }
    desk.write("a.sh", script("kill -9 $$")).run("check a.sh").exits(1).says("SIGKILL");
}

#[test]
fn cargo_heeds_nothing_above_the_temporary_folder() {
    let desk = desk(DOUBLE);
    desk.write("work/Cargo.toml", "[package]\nname = 'hw'\nversion = '0.1.0'\nedition = '2021'")
        .write("work/src/main.rs", "fn main() { println!(\"42\") }")
        .write("home/.cargo/config.toml", "[build]\ntarget = 'none'")
        .write("home/Cargo.toml", "[workspace]")
        .write("home/tmp/keep", "");
    Said::by(desk.command("check work").env("TMPDIR", desk.path("home/tmp"))).exits(0);
}

#[test]
fn a_modules_compiler_keeps_its_search_paths_and_a_missing_header_is_not_remembered() {
    if !have("gcc") {
        return;
    }
    let desk = desk(DOUBLE);
    install(&desk, "module/bin/gcc", "exec /usr/bin/gcc \"$@\"");
    desk.write("a.c", format!("#include <course.h>\n{}", doubler("")))
        .write("kit/include/other.h", "");
    check_with_module(&desk, "CPATH", "kit/include", "a.c").exits(1);
    check_with_module(desk.write("kit/include/course.h", ""), "CPATH", "kit/include", "a.c")
        .exits(0);

    install(
        &desk,
        "module/bin/gcc",
        "cat \"$LD_LIBRARY_PATH/libcourse.so.1\" && exec /usr/bin/gcc \"$@\"",
    );
    desk.write("isl/libcourse.so.1", "").write("isl/solution.c", "").write("a.c", doubler(""));
    check_with_module(&desk, "LD_LIBRARY_PATH", "isl", "a.c").exits(0);
    desk.write("a.c", format!("#include {:?}\n{}", desk.path("isl/solution.c"), doubler("")));
    if super::has_every_layer() {
        check_with_module(&desk, "LD_LIBRARY_PATH", "isl", "a.c")
            .exits(1)
            .says("Permission denied");
    }
}

#[test]
fn a_python_module_counts_once_it_is_installed() {
    if !have("python3") {
        return;
    }
    let desk = desk(DOUBLE);
    // A copy of the interpreter, which finds the original's library.
    let copy = "import os, shutil, sys; os.makedirs('module/bin'); shutil.copy(sys.executable, 'module/bin/python3')";
    Said::by(desk.program("python3").args(["-c", copy])).exits(0);
    desk.write("a.py", "import kit\nprint(kit.ANSWER)").write("site-packages/other.py", "");
    check_with_module(&desk, "PYTHONPATH", "site-packages", "a.py").exits(1).says("kit");
    desk.write("site-packages/kit.py", "ANSWER = 42");
    check_with_module(&desk, "PYTHONPATH", "site-packages", "a.py").exits(0);
}

#[test]
fn refresh_measures_again_and_keeps_the_result() {
    let desk = desk(DOUBLE);
    desk.write("a.sh", script("od -An -N8 -tu8 /dev/urandom"));
    let printed = |more: &str| {
        let report = desk.run(&format!("check a.sh --format json {more}")).exits(1).only();
        report["cases"][0]["difference"]["printed"].clone()
    };
    let first = printed("");
    let second = printed("--refresh");
    assert!(first != second && printed("") == second);
}

#[test]
fn a_driver_that_does_not_compile_is_nobodys_zero() {
    let c = doubler("n = twice(n) / 2;");
    let java = "class Driver { public static void main(String[] a) { System.out.println(Twice.of(21)); } }";
    for (tool, driver, sound, broken, file, solution) in [
        ("gcc", "driver.c", &*c, ("&n);", "&n)"), "twice.c", "int twice(int n) { return 2 * n; }"),
        (
            "javac",
            "Driver.java",
            java,
            ("));", "))"),
            "Twice.java",
            "class Twice { static int of(int n) { return 2 * n; } }",
        ),
        (
            "python3",
            "driver.py",
            "import twice\nprint(twice.of(21))",
            ("))", ")"),
            "twice.py",
            "def of(n): return 2 * n",
        ),
        (
            "rustc",
            "driver.rs",
            "mod twice;\nfn main() { println!(\"{}\", twice::of(21)); }",
            ("; }", ";"),
            "twice.rs",
            "pub fn of(n: i32) -> i32 { 2 * n }",
        ),
    ] {
        if !have(tool) {
            continue;
        }
        let desk = desk(&format!("[build]\nfiles = ['{driver}']\n{DOUBLE}"));
        let driver = format!("testcases/{driver}");
        desk.write(&driver, sound.replace(broken.0, broken.1)).write(file, solution);
        desk.run(&format!("check {file}")).exits(3).says("driver does not compile");
        desk.run("audit").exits(1).says("does not compile");
        // With a sound driver, a missing function is the student's.
        desk.write(&driver, sound)
            .write(file, solution.replace("of(", "other(").replace("twice(", "other("));
        desk.run(&format!("check {file}")).exits(1).never_says("driver does not");
        desk.run("audit").never_says("does not compile");
    }
}

#[test]
fn a_failure_that_most_of_a_class_shares_is_said_first() {
    let desk = desk(DOUBLE);
    for id in ["ada", "bob", "cy"] {
        desk.write(
            &format!("class/{id}.sh"),
            format!("echo 'no licence server' >&2; exit 1 # {id}"),
        );
    }
    let report =
        desk.write("class/dee.sh", "echo 42").run("grade class --format json").exits(0).json();
    let warning = report["warnings"][0].as_str().unwrap();
    assert!(warning.contains("(3 of 4)") && warning.contains("no licence server"), "{warning}");
    assert_eq!(verdicts(&report["submissions"][0]), ["crashed"]);
    desk.write("class/cy.sh", "echo 42").run("grade class").exits(0).never_says("MOST OF");
}

#[test]
fn a_diagnosis_that_was_cut_short_is_made_again() {
    if !super::has_every_layer() {
        return;
    }
    let case = "[[case]]\nname = 'iss'\ntext = 'mississippi'\npattern = 'iss'";
    let desk = desk(&format!("methods = ['brute']\n{case}"));
    // Wrong on the case. On any other input it needs what this machine then cannot give.
    let needs_tmp = format!("/tmp/matchgrade-probe-{}", std::process::id());
    desk.write("class/a.sh", script(&format!("grep -q mississippi \"$2\" || echo > {needs_tmp}")));
    let grade = |off| Said::by(desk.command("grade class").env("MATCHGRADE_SANDBOX_OFF", off));
    for (off, is_kept) in [("namespaces", false), ("", true)] {
        grade(off).exits(0);
        assert_eq!(grade(off).stderr.contains(" 0 runs"), is_kept);
    }
}

#[test]
fn a_compiler_that_is_stricter_by_default_gives_the_same_verdict() {
    if !have("/usr/bin/gcc") {
        return;
    }
    let desk = desk(DOUBLE);
    let strict = "-Werror=implicit-function-declaration -Werror=implicit-int";
    install(&desk, "module/bin/gcc", &format!("exec /usr/bin/gcc {strict} \"$@\""));
    desk.write("old.c", "main() { int n; scanf(\"%d\", &n); printf(\"%d\", 2 * n); return 0; }");
    check_with_module(&desk, "UNUSED", "module", "old.c").exits(0);
}
