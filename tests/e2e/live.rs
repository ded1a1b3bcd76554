//! What `check` does while it runs: the first problem, the order of the cases, and `--watch`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::support::{Desk, have, script, verdicts};

fn desk(cases: &[&str]) -> Desk {
    let case = |name| format!("[[case]]\nname = '{name}'\nargs = ['{name}']\nstdout = 'ok'\n");
    let (desk, cases) = (Desk::new(), String::from_iter(cases.iter().map(case)));
    desk.write(
        "testcases/assignment.toml",
        format!("name = 'x'\n[limits]\ntime = '200s'\n{cases}"),
    );
    desk
}

/// A grader that runs, and the lines of both its streams.
struct Running(Child, Receiver<String>);

impl Running {
    fn start(desk: &Desk, arguments: &str) -> Self {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), channel());
        let mut command = desk.command(arguments);
        command.stdout(Stdio::from(writer.try_clone().unwrap())).stderr(writer);
        let mut read = BufReader::new(reader).lines().map_while(Result::ok);
        std::thread::spawn(move || read.try_for_each(|line| sender.send(line)));
        Self(command.spawn().unwrap(), lines)
    }

    /// It waits for less time than the programs here sleep.
    #[track_caller]
    fn next_with(&self, words: &str) -> String {
        let mut lines = std::iter::from_fn(|| self.1.recv_timeout(Duration::from_secs(60)).ok());
        lines.find(|line| line.contains(words)).unwrap_or_else(|| panic!("no {words:?}"))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn save(desk: &Desk, body: &str) {
    std::fs::rename(desk.write("new", script(body)).path("new"), desk.path("ada.sh")).unwrap();
}

#[test]
fn a_problem_shows_at_once_and_a_new_save_stops_the_check() {
    let desk = desk(&["a", "b"]);
    save(&desk, "[ $1 = a ] && exit 1; sleep 100");
    let watcher = Running::start(&desk, "check ada.sh --watch --jobs 1");
    // On a busy machine `a` too may take a while.
    let mut early = [(); 2].map(|()| watcher.next_with(": "));
    early.sort();
    assert!(early[0].starts_with("First problem: crashed on a"), "{early:?}");
    assert!(early[1].starts_with("Taking a while"), "{early:?}");
    save(&desk, "echo no");
    watcher.next_with("that check was stopped");
    assert_eq!(watcher.next_with("points"), "Failed: 0 of 2 points");
    watcher.next_with("Watching for changes");
    save(&desk, "echo ok");
    assert_eq!(watcher.next_with("of 2 points"), "Passed: 2 of 2 points");
    watcher.next_with("Watching for changes");
}

#[test]
fn what_failed_last_time_goes_first() {
    let desk = desk(&["a", "b", "c"]);
    save(&desk, "[ $1 = c ] || echo ok");
    desk.run("check ada.sh --jobs 1").exits(1).says("First problem: wrong-answer on c");
    save(&desk, "echo no");
    desk.run("check ada.sh --jobs 1").exits(1).says("First problem: wrong-answer on c");
    desk.run("check ada.sh --jobs 1 --no-cache").exits(1).says("First problem: wrong-answer on a");
    desk.run("check ada.sh --no-cache --format json").exits(1).never_says("First problem");
}

#[test]
fn javas_light_start_turns_no_verdict() {
    if !have("javac") {
        return;
    }
    let desk = desk(&["room", "caught", "work", "huge", "throw"]);
    let java = r#"public class Main { public static void main(String[] a) {
        long sum = 0;
        if (a[0].equals("room")) sum = new byte[300 << 20].length;
        if (a[0].equals("caught")) try { sum = new byte[300 << 20].length; } catch (Throwable t) { return; }
        if (a[0].equals("work")) for (int i = 0; i < 300_000_000; i++) sum += i ^ sum;
        if (a[0].equals("huge")) sum = new byte[600 << 20].length;
        if (a[0].equals("throw")) sum = a[1].length();
        System.out.println(sum == -7 ? "no" : "ok");
    } }"#;
    desk.write("Main.java", java);
    let expected = ["passed", "passed", "passed", "memory-limit", "crashed"];
    assert_eq!(verdicts(&desk.run("check Main.java --format json").exits(1).only()), expected);
    let alone = desk.run("check Main.java --only caught --no-cache --format json").exits(0).only();
    assert_eq!(verdicts(&alone), ["passed"]);
}
