//! No student pays for the grader's surroundings.

mod by_hand;
mod luck;
mod traps;
mod trouble;

use crate::support::{Desk, Said, skip};

const DOUBLE: &str = "[[case]]\nname = 'double'\nstdin = '21'\nstdout = '42'\n";

/// A desk whose assignment is `toml` below a name.
fn desk(toml: &str) -> Desk {
    let desk = Desk::new();
    desk.write("testcases/assignment.toml", format!("name = 'Homework'\n{toml}"));
    desk
}

/// A C program that reads `n`, does `work`, and prints twice `n`.
fn doubler(work: &str) -> String {
    let headers =
        ["signal", "stdio", "stdlib", "unistd"].map(|name| format!("#include <{name}.h>\n"));
    let main = format!("int n; scanf(\"%d\", &n);\n{work}\nprintf(\"%d\\n\", 2 * n);");
    format!("{}int main(void) {{\n{main}\n}}\n", headers.concat())
}

/// `check` on `file`, with some layers switched off.
fn check_without(desk: &Desk, off: &str, file: &str) -> Said {
    Said::by(
        desk.command(&format!("check {file} --format json")).env("MATCHGRADE_SANDBOX_OFF", off),
    )
}

/// Whether this machine has what gives a run a `/tmp` of its own. If not, the test skips.
fn has_every_layer() -> bool {
    let desk = desk(DOUBLE);
    let report = desk.write("a.sh", "echo 42").run("check a.sh --format json").json();
    let held = report["sandbox"]["held"].to_string();
    ["landlock", "seccomp", "namespaces"].iter().all(|layer| held.contains(layer))
        || skip("this machine lacks Landlock, seccomp or namespaces")
}
