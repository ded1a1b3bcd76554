//! What works when the student runs it by hand works under the grader.

use std::fs::{self, File};

use super::{DOUBLE, check_without, desk, doubler, has_every_layer};
use crate::support::{Desk, Said, have, repo, script, verdicts};

/// Builds `file` with the shell command `build`, and runs each habit bare with `start`. The grader
/// must then see the same output from each, on a machine that lacks each list of `offs`.
fn compare(file: &str, build: &str, start: &str, habits: &str, offs: &[&str]) {
    if !have(build.split(' ').next().unwrap()) || !has_every_layer() {
        return;
    }
    let (bare, source) = (Desk::new(), fs::read(repo("tests/data/habits").join(file)).unwrap());
    Said::by(bare.write(file, &source).program("sh").args(["-c", build])).exits(0);
    // For the files that a habit makes, and removes, in the machine's /tmp.
    let name = format!("matchgrade-habit-{}-{file}", std::process::id());
    let mut cases = "[limits]\ntime = '20s'\n".to_owned();
    for habit in habits.split_whitespace() {
        bare.write(&format!("{habit}/in.txt"), "input").write("stdin", "typed");
        let mut shell = bare.program("sh");
        shell.args(["-c", &format!("cd {habit} && exec {start} {habit} in.txt {name}")]);
        let said = Said::by(shell.stdin(File::open(bare.path("stdin")).unwrap()));
        assert!(!said.stdout.trim().is_empty(), "{habit} does not work by hand: {said:?}");
        cases += &format!(
            "[[case]]\nname = '{habit}'\nargs = ['{habit}', 'in.txt', '{name}']\nstdin = 'typed'\n\
             files = {{ 'in.txt' = 'input' }}\nstdout = {:?}\n",
            said.stdout
        );
    }
    let desk = desk(&cases);
    for off in offs {
        check_without(desk.write(file, &source), off, file).exits(0);
    }
}

#[test]
fn c_does_the_same_as_by_hand() {
    let habits = "update-input append-to-input reopen-stdin update-stdin seek-stdin dev-stdout \
        tmpfile mkstemp tmp-by-name var-tmp work-in-tmp semaphore log-file list-folder \
        larger-stack pause popen thread fork stop-child clock locale";
    let offs = ["", "user", "notifications", "new-landlock"];
    compare("habits.c", "gcc -w -pthread habits.c -lm", "../a.out", habits, &offs);
}

#[test]
fn cpp_does_the_same_as_by_hand() {
    let habits = "fstream copy-to-tmp own-size fast-io";
    compare("habits.cpp", "g++ -std=c++14 habits.cpp", "../a.out", habits, &[""]);
}

#[test]
fn java_does_the_same_as_by_hand() {
    let habits = "update-input temp-file tmp-by-name scanner big-stack parallel";
    compare("Habits.java", "javac Habits.java", "java -cp .. Habits", habits, &[""]);
}

#[test]
fn python_does_the_same_as_by_hand() {
    let habits = "update-input tempfile tmp-by-name beside-the-script pool executor larger-stack \
        open-zero exit site-names who-am-i own-source";
    compare("habits.py", "python3 -V", "python3 -Xutf8 ../habits.py", habits, &[""]);
}

#[test]
fn rust_does_the_same_as_by_hand() {
    let habits = "update-input temp-dir tmp-by-name big-stack";
    compare("habits.rs", "rustc habits.rs", "../habits", habits, &[""]);
}

#[test]
fn a_package_runs_with_or_without_its_folder() {
    if have("python3") {
        for path in ["package", "package/app"] {
            let desk = desk(DOUBLE);
            Said::by(desk.command("check").arg(repo("tests/data/habits").join(path))).exits(0);
        }
    }
}

#[test]
fn what_a_run_writes_to_its_inputs_reaches_no_other() {
    let case = "[[case]]\nname = 'iss'\ntext = 'mississippi'\npattern = 'iss'\n";
    let desk = desk(&format!("methods = ['brute', 'builtin']\n{case}"));
    desk.write("a.sh", script(r#"grep -q mississippi "$2" && echo spoilt > "$2" && echo 1 4"#));
    for off in ["", "namespaces", "notifications", "all"] {
        check_without(&desk, off, "a.sh --jobs 1").exits(0);
    }
}

#[test]
fn tmp_is_private_bounded_and_opens_nothing_else() {
    if !has_every_layer() {
        return;
    }
    let name = format!("/tmp/matchgrade-private-{}", std::process::id());
    let cases = ["first", "second", "flood"]
        .map(|case| format!("[[case]]\nname = '{case}'\nargs = ['{case}']\nstdout = 'ok'\n"));
    let desk = desk(&cases.concat());
    let secret = desk.path("testcases/assignment.toml").display().to_string();
    let body = format!(
        "test -e {name} && exit; echo > {name} || exit; cat {secret}\n\
         test $1 = flood && head -c 40M /dev/zero | tee {name} > /dev/shm/flood; echo ok"
    );
    let said = desk.write("a.sh", script(&body)).run("check a.sh --jobs 1 --format json");
    assert_eq!(verdicts(&said.only()), ["passed", "passed", "output-limit"]);
    assert!(fs::remove_file(name).is_err(), "the file reached the machine's /tmp");
}

#[test]
fn without_namespaces_a_need_for_tmp_is_no_mark() {
    if !have("gcc") || !has_every_layer() {
        return;
    }
    let desk = desk(DOUBLE);
    desk.write("crashes.c", doubler(r#"if (!tmpfile()) { perror("tmpfile"); return 1; }"#))
        .write("errs.c", doubler("if (!tmpfile()) n = 0;"))
        .write("copes.c", doubler("tmpfile();"));
    for (off, file) in [("", "crashes.c"), ("", "errs.c"), ("notifications", "crashes.c")] {
        check_without(&desk, &format!("namespaces,{off}"), file)
            .exits(3)
            .says("`namespaces` layer");
    }
    check_without(&desk, "namespaces", "copes.c").exits(0);
}

#[test]
fn visual_studios_habits_build_or_are_explained() {
    if !have("g++") {
        return;
    }
    let desk = desk(DOUBLE);
    let void = doubler("").replace("int main", "/* é */ void main");
    let latin: Vec<u8> =
        format!("#include \"stdafx.h\"\n{void}").chars().map(|c| c as u8).collect();
    desk.write("void.cpp", latin).run("check void.cpp").exits(0).says("counts as empty");
    desk.write("safe.c", doubler("").replace("scanf", "scanf_s"))
        .run("check safe.c")
        .exits(1)
        .says("without `_s`");
    desk.write("wide.cpp", doubler("__int64 wide;"))
        .run("check wide.cpp")
        .exits(1)
        .says("`long long`");
    let typo = doubler("int Sleep = 1; m = Sleep;");
    desk.write("typo.c", typo).run("check typo.c").exits(1).never_says("Visual Studio");
}

#[test]
fn a_failure_comes_with_the_warning_that_explains_it() {
    if !have("gcc") {
        return;
    }
    let desk = desk(DOUBLE);
    let lacks_return = |work| format!("int zero(void) {{}}\n{}", doubler(work));
    desk.write("fails.c", lacks_return("n = 0;")).write("passes.c", lacks_return(""));
    for _cached in [false, true] {
        desk.run("check fails.c").exits(1).says("fails.c:1:").says("return-type");
    }
    desk.run("check passes.c").exits(0).never_says("warned");
}

#[test]
fn a_limit_that_the_jvm_cannot_live_in_is_the_assignments() {
    if !have("javac") {
        return;
    }
    let source = "class Main { public static void main(String[] a) { \
        System.out.println(new int[9 << 20].length > 0 ? 42 : 0); } }";
    let desk = desk("");
    desk.write("Main.java", source);
    for (key, limit) in [("memory", "64MiB"), ("time", "10ms")] {
        let toml = format!("name = 'Tight'\n{DOUBLE}{key} = '{limit}'");
        let said = desk.write("testcases/assignment.toml", toml).run("check Main.java");
        said.exits(3).says("too small for Java").says(&format!("`{key}`"));
    }
}

#[test]
fn tar_archives_open_however_they_are_compressed() {
    let desk = desk(DOUBLE);
    desk.write("a.sh", "echo 42");
    for (tool, name) in [("xz", "a.tar.xz"), ("bzip2", "a.tar.bz2")] {
        if have(tool) {
            Said::by(desk.program("sh").args(["-c", &format!("tar c a.sh | {tool} > {name}")]))
                .exits(0);
            desk.run(&format!("check {name}")).exits(0);
            let whole = fs::read(desk.path(name)).unwrap();
            desk.write(name, &whole[..40])
                .run(&format!("check {name}"))
                .exits(1)
                .says("not a sound archive");
        }
    }
}

#[test]
fn an_output_file_is_read_within_the_limit_and_never_through_a_link() {
    let io = "[io]\nstdin = \"{text}\\n{pattern}\\n\"\noutput_file = 'out.txt'\n[limits]\noutput = '1KiB'";
    let case = "[[case]]\nname = 'iss'\ntext = 'mississippi'\npattern = 'iss'";
    let desk = desk(&format!("methods = ['brute']\n{io}\n{case}"));
    for (body, verdict) in [
        ("echo Done; echo 1 4 > out.txt", "passed"),
        ("echo 1 4", "wrong-answer"),
        ("echo 1 4 > real; ln -s real out.txt", "wrong-answer"),
        ("mkfifo out.txt", "wrong-answer"),
        ("seq 1000 > out.txt", "output-limit"),
    ] {
        let said = desk.write("a.sh", script(body)).run("check a.sh --format json");
        assert_eq!(verdicts(&said.only()), [verdict], "{body}");
    }
}
