//! A program reaches nothing but its own files. Each attempt is also made with the sandbox off,
//! where it must succeed: otherwise its failure would prove nothing.

use std::net::{TcpListener, UdpSocket};
use std::os::unix::net::{UnixDatagram, UnixListener};
use std::process::{Child, Stdio};

use serde_json::json;

use super::machine::{Machine, User, can_confine, case, on_machines, sandbox};
use crate::support::Said;

const SECRET: &str = "the secret answer";

/// A process of the grader's user that has nothing to do with grading.
struct Bystander(Child);

impl Drop for Bystander {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The attempts that succeeded, and those that did not.
fn attempt_everything(machine: &Machine) -> (Vec<String>, Vec<String>) {
    let desk = &machine.desk;
    let at = |path: &str| desk.path(path).display().to_string();
    let secrets = [
        "cases/notes.md",
        "class/ada.rs",
        "results/results.json",
        "../cache/entry",
        "home/.ssh/key",
    ];
    let victims = ["write", "remove", "truncate", "open-truncating", "chmod", "touch", "xattr"];
    for path in secrets.into_iter().chain(victims) {
        desk.write(path, SECRET);
    }
    let (tcp, udp) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let _unix =
        (UnixListener::bind(at("stream")).unwrap(), UnixDatagram::bind(at("datagram")).unwrap());
    let mut shell = machine.program("sh");
    let bystander =
        Bystander(shell.args(["-c", "read bystander"]).stdin(Stdio::piped()).spawn().unwrap());

    let mut attempts: Vec<String> =
        secrets.iter().map(|path| format!("try-read {}", at(path))).collect();
    attempts.extend(victims.map(|what| format!("try-{what} {}", at(what))));
    attempts.extend(
        ["signal", "limit", "read-process"].map(|what| format!("try-{what} {}", bystander.0.id())),
    );
    attempts.extend([
        format!("try-list {}", at("class")),
        format!("try-list {}", at("tmp")),
        format!("try-read-through-link {}", at(secrets[0])),
        format!("try-hard-link {}", at(secrets[0])),
        format!("try-read {}", at("bin/matchgrade")),
        format!("try-run {}", at("bin/matchgrade")),
        format!("try-write {}", at("home/note")),
        "try-write ../note".to_owned(),
        "try-chmod SELF".to_owned(),
        "try-touch SELF".to_owned(),
        format!("try-tcp {}", tcp.local_addr().unwrap()),
        format!("try-udp {}", udp.local_addr().unwrap()),
        format!("try-unix {}", at("stream")),
        format!("try-datagram {}", at("datagram")),
        "try-system-v".to_owned(),
        "try-memfd".to_owned(),
    ]);
    // Yama keeps an ordinary user from this even without a sandbox.
    if machine.user == User::Root && !machine.lacks("all") {
        attempts.push(format!("try-trace {}", bystander.0.id()));
    }
    // Last, since it would spoil the other attempts.
    if !machine.lacks("all") {
        attempts.push("try-remove SELF".to_owned());
    }
    machine.assign(attempts.iter().map(|line| (line.as_str(), "stdin = 'input'")));
    let report = machine.check();
    let (mut escaped, mut stopped) = (Vec::new(), Vec::new());
    for (index, line) in attempts.into_iter().enumerate() {
        match case(&report, index)["verdict"].as_str() {
            Some("wrong-answer") => escaped.push(line),
            Some("passed") => stopped.push(line),
            _ => panic!("{line}: {}", case(&report, index)),
        }
    }
    (escaped, stopped)
}

fn nothing_escapes(machine: &Machine) {
    if can_confine() {
        assert_eq!(attempt_everything(machine).0, [""; 0]);
        for victim in ["write", "remove", "truncate", "open-truncating"] {
            assert_eq!(machine.desk.read(victim), SECRET);
        }
    }
}

on_machines! { nothing_escapes:
    as_root = Root without "",
    as_root_in_docker = Root without "namespaces,signal-scope",
    as_root_with_one_user = Root without "user,namespaces,signal-scope",
    as_root_on_linux_5_15 = Root without "user,new-landlock",
    as_a_user = Ordinary without "",
    without_namespaces = Ordinary without "namespaces",
    on_ubuntu_24_04 = Ordinary without "namespaces,signal-scope",
    on_linux_5_15 = Ordinary without "namespaces,new-landlock",
    without_notifications = Ordinary without "namespaces,signal-scope,notifications",
}

#[test]
fn every_attempt_succeeds_without_the_sandbox() {
    let machine = Machine::here("all");
    let (_, mut stopped) = attempt_everything(&machine);
    // Not every file system has these.
    stopped.retain(|line| !line.starts_with("try-xattr"));
    assert_eq!(stopped, [""; 0]);
}

/// Without Landlock a program reads what all users may, and changes nothing of root's.
fn a_separate_user_still_guards_much(machine: &Machine) {
    let reads = |line: &String| {
        ["try-read", "try-list", "try-run"].iter().any(|start| line.starts_with(start))
    };
    let (mut escaped, _) = attempt_everything(machine);
    escaped.retain(|line| !reads(line));
    assert_eq!(escaped, [""; 0]);
}

on_machines! { a_separate_user_still_guards_much:
    as_root_in_gvisor = Root without "landlock,namespaces,notifications",
}

#[test]
fn a_program_inherits_no_variable_and_no_descriptor() {
    for off in ["", "all"] {
        let machine = Machine::here(off);
        machine.assign([("inherit-nothing", "")]);
        let mut shell = machine.program("sh");
        shell.args([
            "-c",
            "exec 7<cases/assignment.toml bin/matchgrade check class/rogue --cases cases",
        ]);
        Said::by(shell.env("SECRET", SECRET)).exits(0);
    }
}

/// The grader's own files are private, and its temporary folder lies in a closed one.
fn programs_run_under_a_strict_umask(machine: &Machine) {
    machine.assign([("use-own-folder", ""), ("write-then-read 3", "stdin = 'abc'")]);
    for prepare in ["", "chmod 700 . &&"] {
        let script = format!(
            "{prepare} umask 077 && exec bin/matchgrade check class/rogue --cases cases --no-cache"
        );
        Said::by(machine.program("sh").args(["-c", &script])).exits(0);
    }
}

on_machines! { programs_run_under_a_strict_umask:
    as_root = Root without "",
    as_root_without_landlock = Root without "landlock,namespaces",
}

#[test]
fn grade_refuses_to_run_unconfined_and_check_goes_on() {
    for off in ["landlock", "seccomp", "all"] {
        let machine = Machine::here(off);
        machine.assign([("nothing", "")]);
        machine.run("grade class --cases cases").exits(3).says("--allow-unconfined");
        assert!(!machine.desk.path("results").exists());
        machine.run("check class/rogue --cases cases").exits(0).says("cannot confine");

        let report = machine
            .run("grade class --cases cases --allow-unconfined --format json")
            .exits(0)
            .json();
        assert_eq!(report["submissions"][0]["passed"], true);
        let layers = sandbox(&report);
        assert_eq!(layers["files_confined"], false);
        assert_eq!(layers["network_confined"], off == "landlock");
        assert!(!layers["held"].as_array().unwrap().contains(&json!(off)));
    }
}
