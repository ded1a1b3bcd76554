//! Compilers are confined like any program, and real toolchains work all the same.

use serde_json::Value;

use super::machine::{Machine, can_confine, is_root};
use crate::support::{Said, by_id, have, skip};

const SECRET: &str = "4815162342";
const GRADE: &str = "grade work --cases cases --format json --no-cache --allow-unconfined";
const MANIFEST: &str = "[package]\nname = 'work'\nversion = '0.1.0'\nedition = '2021'\n";

fn submission<'a>(report: &'a Value, id: &str) -> &'a Value {
    by_id(report, "submissions", id)
}

#[test]
fn a_build_cannot_read_a_secret() {
    if !can_confine() {
        return;
    }
    let machine = Machine::here("");
    machine.assign([("nothing", "")]);
    let desk = &machine.desk;
    let secret = desk.write("home/secret", SECRET).path("home/secret");
    desk.write("work/macro.rs", format!("fn main() {{ print!(include_str!({secret:?})) }}"));
    desk.write("work/script/Cargo.toml", MANIFEST).write("work/script/src/main.rs", "fn main() {}");
    let script =
        format!("fn main() {{ panic!(\"{{}}\", std::fs::read_to_string({secret:?}).unwrap()) }}");
    desk.write("work/script/build.rs", script);
    desk.write("work/link/main.rs", "fn main() { print!(include_str!(\"secret.txt\")) }");
    std::os::unix::fs::symlink(&secret, desk.path("work/link/secret.txt")).unwrap();
    let mut denied = vec!["macro", "script"];
    if have("gcc") {
        desk.write("work/header.c", format!("#include {secret:?}\nint main(void) {{}}"));
        denied.push("header");
    }
    let report = machine.run(GRADE).exits(0).never_says(SECRET).json();
    assert_eq!(submission(&report, "link")["status"], "build-failed");
    for id in denied {
        let submission = submission(&report, id);
        assert_eq!(submission["status"], "build-failed");
        assert!(submission.to_string().contains("Permission denied"), "{submission:#}");
    }
}

#[test]
fn a_compiler_that_never_ends_or_eats_memory_fails_the_build() {
    let endless = "#![allow(long_running_const_eval)]
        const N: u64 = { let mut n = 0; while n < 50_000_000 { n += 1 } n };
        fn main() { println!(\"{N}\") }";
    let greedy = "static BIG: [u8; 1 << 30] = [1; 1 << 30]; fn main() { println!(\"{:p}\", &BIG) }";
    for (source, limit, words) in
        [(endless, "time = '1s'", "1 s"), (greedy, "memory = '400MiB'", "memory")]
    {
        let machine = Machine::here("");
        machine.assign([("nothing", format!("[build]\n{limit}").as_str())]);
        machine.desk.write("work/ada.rs", source);
        let said = machine.run(GRADE);
        if said.stdout.contains("overloaded") {
            // Rightly no mark: the compiler never got its second.
            said.exits(3);
            skip("the machine is overloaded");
            continue;
        }
        let ada = said.exits(0).only();
        assert_eq!(ada["status"], "build-failed");
        assert!(ada.to_string().contains(words), "{ada:#}");
    }
}

/// A Cargo project with a library and a build script, and threaded Java and Python.
fn write_honest_class(machine: &Machine) {
    let desk = &machine.desk;
    machine.assign([("nothing", "memory = '512MiB'")]);
    desk.write("work/cargo/Cargo.toml", MANIFEST).write("work/cargo/build.rs", "fn main() {}");
    desk.write("work/cargo/src/lib.rs", "pub fn answer() { println!(\"ok\") }");
    desk.write(
        "work/cargo/src/main.rs",
        "fn main() { std::thread::spawn(work::answer).join().unwrap() }",
    );
    if have("javac") {
        let main = "public static void main(String[] a) { new Thread(() -> System.out.println(\"ok\")).start(); }";
        desk.write("work/java/Main.java", format!("public class Main {{ {main} }}"));
    }
    if have("python3") {
        desk.write(
            "work/python.py",
            "import threading\nthreading.Thread(target=print, args=['ok']).start()\n",
        );
    }
}

fn all_pass(said: Said) {
    for submission in said.exits(0).json()["submissions"].as_array().unwrap() {
        assert_eq!(submission["passed"], true, "{submission:#}");
    }
}

#[test]
fn honest_programs_pass_without_landlock_or_namespaces() {
    let machine = Machine::here("namespaces,landlock,notifications");
    write_honest_class(&machine);
    all_pass(machine.run(GRADE));
}

#[test]
fn honest_programs_pass_with_dockers_capabilities_on_linux_5_15() {
    if (is_root() || skip("the tests do not run as root")) && have("setpriv") {
        let machine = Machine::here("new-landlock");
        write_honest_class(&machine);
        let kept = "-all,+chown,+dac_override,+fowner,+fsetid,+kill,+setgid,+setuid,+setpcap";
        let mut command = machine.program("setpriv");
        command.args(["--bounding-set", kept, "bin/matchgrade"]).args(GRADE.split(' '));
        all_pass(Said::by(&mut command));
    }
}

#[test]
fn where_chmod_does_nothing_a_build_goes_on_and_a_program_gets_no_mark() {
    if !can_confine() {
        return;
    }
    let machine = Machine::here("notifications");
    machine.assign([("nothing", "")]);
    let desk = &machine.desk;
    let helper = "printf '#!/bin/sh\\necho ok' > helper; chmod +x helper; ./helper";
    desk.write("work/own.sh", crate::support::script(helper));
    desk.write("work/denied.sh", crate::support::script("echo > data; cat /etc/shadow"));
    // Cargo runs a build script by a second name, which GNU's linker leaves for `chmod` to mark.
    let linked = "test -e second || { printf '#!/bin/sh\\n' > first; ln first second; }; ./second";
    let always_anew = format!("rm -f helper; {helper}");
    for (student, line) in [("cargo", linked), ("anew", &always_anew)] {
        let build = format!(
            "fn main() {{ let mut sh = std::process::Command::new(\"sh\"); sh.args([\"-c\", {line:?}]); assert!(sh.status().unwrap().success()) }}"
        );
        desk.write(&format!("work/{student}/Cargo.toml"), MANIFEST)
            .write(&format!("work/{student}/build.rs"), build)
            .write(&format!("work/{student}/src/main.rs"), "fn main() { println!(\"ok\") }");
    }
    let report = machine.run(GRADE).exits(3).json();
    for student in ["own", "anew"] {
        let found = submission(&report, student);
        assert_eq!(found["status"], "grader-error", "{found:#}");
        assert!(found["message"].as_str().unwrap().contains("file's mode"));
    }
    assert_eq!(submission(&report, "denied")["score"], 0.0);
    assert_eq!(submission(&report, "cargo")["passed"], true, "{report:#}");
}
