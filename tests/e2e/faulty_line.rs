//! The search for the faulty line, on real programs.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::{Desk, Said, by_id, have};

const CASES: &str = include_str!("../data/repair/cases.toml");
const RIGHT: &str = include_str!("../data/diagnosis/tuning/pointers.c");
const GRADE: &str = "grade class --cases cases --format json --allow-unconfined";

fn desk(settings: &str) -> Desk {
    let desk = Desk::new();
    desk.write("cases/assignment.toml", format!("name = 'x'\n{settings}\n{CASES}"));
    desk
}

fn searching(desk: &Desk, arguments: &str) -> Command {
    let mut command = desk.command(arguments);
    command.env_remove("MATCHGRADE_NO_REPAIR");
    command
}

fn search(desk: &Desk, arguments: &str) -> Said {
    Said::by(&mut searching(desk, arguments))
}

fn slip(source: &str, old: &str, new: &str) -> String {
    assert_eq!(source.matches(old).count(), 1, "{old}");
    source.replace(old, new)
}

fn diagnosis<'a>(report: &'a Value, id: &str) -> &'a Value {
    &by_id(report, "submissions", id)["diagnoses"][0]
}

#[test]
fn a_student_sees_the_line_and_only_the_instructor_sees_the_edit() {
    let (desk, mended) = (desk("methods = ['numeric']"), "at + m <= txt + n");
    let source = slip(RIGHT, mended, "at + m < txt + n").replace('\n', "\r\n");
    desk.write("class/ann/rk.c", &source)
        .write("class/bob/rk.c", slip(RIGHT, mended, "at + m < txt + n"));

    let check = "check class/ann --cases cases";
    search(&desk, &format!("{check} --no-repair")).exits(1).never_says("rk.c:26");
    let text = search(&desk, check).exits(1).says("rk.c:26: one small change").never_says("<= txt");
    assert!(text.stdout.find("Problem 1").unwrap() < text.stdout.find("rk.c:26").unwrap());
    for format in ["junit", "github", "gradescope"] {
        search(&desk, &format!("{check} --format {format}")).says("26").never_says("= txt");
    }
    let found = &search(&desk, &format!("{check} --format json")).never_says("repair").only()["diagnoses"]
        [0];
    assert_eq!(
        json!([found["bug"], found["file"], found["line"]]),
        json!(["last-window", "rk.c", 26])
    );

    let report = search(&desk, GRADE).exits(0).json();
    let repair = &diagnosis(&report, "ann")["repair"];
    assert_eq!(repair["before"], source.lines().nth(25).unwrap());
    assert_eq!(repair["after"], RIGHT.lines().nth(25).unwrap());
    let feedback = desk.read("results/feedback/ann.txt");
    assert!(feedback.contains("rk.c:26") && !feedback.contains(mended), "{feedback}");
    let page = desk.read("results/report.html");
    let group =
        page.lines().find(|line| line.contains("a comparison, &lt; becomes &lt;=")).unwrap();
    assert!(group.contains("ann") && group.contains("bob") && page.contains("m \\u003c= txt"));
    assert_eq!(desk.read("class/ann/rk.c"), source);

    assert_eq!(search(&desk, GRADE).says("0 builds and 0 runs").json(), report);
}

#[test]
fn the_marks_are_written_before_the_search_and_a_right_program_has_none() {
    let desk = desk("methods = ['numeric']");
    desk.write("class/ann/rk.c", RIGHT);
    desk.run(GRADE).exits(0);
    search(&desk, GRADE).says("0 builds and 0 runs").never_says("faulty");

    desk.write("class/bob/rk.c", slip(&slip(RIGHT, "wrong = 0", "wrong = 5"), "at[0]", "at[9]"));
    let mut grader =
        searching(&desk, GRADE).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(grader.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(said.any(|line| line.contains("looking for the faulty lines of 1 program")));
    Command::new("kill").arg(grader.id().to_string()).status().unwrap();
    grader.wait().unwrap();
    assert!(
        by_id(&desk.read_json("results/results.json"), "submissions", "bob")["score"].is_number()
    );
}

#[test]
fn one_edit_is_priced_only_if_it_makes_the_method_right() {
    let desk = desk(
        "methods = ['numeric']\n[marks]\nweights = { numeric = 100 }\nbugs = { one-edit = '15%' }",
    );
    desk.write("class/one/rk.c", slip(RIGHT, "d + txt[i]", "d - txt[i]"));
    // A change of this line passes every small input, but not the hidden case with a long text.
    let short = slip(RIGHT, "if (m > n)", "if (n == 900) return 0;\n    if (m > n)");
    desk.write("class/two/rk.c", slip(&short, "d + txt[i]", "d - txt[i]"));
    // The mark does not depend on the switch.
    let report = desk.run(GRADE).exits(0).json();
    let [one, two] = ["one", "two"].map(|id| by_id(&report, "submissions", id));
    assert_eq!(
        json!([one["score"], one["passed"], one["diagnoses"][0]["line"]]),
        json!([85.0, false, 24])
    );
    assert_eq!(one["diagnoses"][0]["bug"], "one-edit");
    assert!(one["adjustments"][0]["reason"].as_str().unwrap().contains("one-edit"));
    assert_eq!((&two["score"], &two["diagnoses"][0]["line"]), (&two["raw_score"], &Value::Null));
    desk.run("check class/one --cases cases --format json")
        .says("\"line\": 24")
        .never_says("repair");
}

#[test]
fn lines_that_serve_equally_are_listed_and_none_is_named() {
    let desk = desk("methods = ['numeric']");
    let two_steps = "long found = wrong + 1;\n    found = found + 1;\n    printf(\"spurious %ld\\n\", found - 1);";
    desk.write("class/ann/rk.c", slip(RIGHT, "printf(\"spurious %ld\\n\", wrong);", two_steps));
    let report = search(&desk, GRADE).json();
    let found = diagnosis(&report, "ann");
    assert_eq!(json!([found["line"], found["suspects"]]), json!([null, ["rk.c:34", "rk.c:35"]]));
}

#[test]
fn no_edit_is_credited_with_a_failure_that_only_the_memory_check_sees() {
    let desk = desk("methods = ['numeric']\n[checks]\nmemory = true");
    let stray = "char pad[100] = {0};\n    volatile char last = pad[argc + 94];\n    long n,";
    desk.write("class/ann/rk.c", slip(RIGHT, "long n,", stray));
    let report = search(&desk, GRADE).never_says("\"repair\"").json();
    assert_eq!(diagnosis(&report, "ann")["bug"], "out-of-bounds");
}

/// Functions with a slip on line 3 that makes some other edits loop for ever or fail to compile.
const FUNCTIONS: [(&str, &str, &str); 5] = [
    (
        "rustc",
        "f.rs",
        "fn find(t: &[u8], p: &[u8]) -> Vec<usize> {\n let mut all = vec![];\n let mut i = 1;\n while i + p.len() <= t.len() {\n  if t[i..].starts_with(p) { all.push(i); }\n  i += 1;\n }\n all\n}\n",
    ),
    (
        "cc",
        "f.c",
        "#include <stdio.h>\n#include <string.h>\nstatic int from = 1;\nvoid find(char *t, char *p) {\n for (char *at = t + from; *at; at++)\n  if (!strncmp(at, p, strlen(p))) printf(\"%d\\n\", (int) (at - t));\n}\n",
    ),
    (
        "c++",
        "f.cpp",
        "#include <string>\n#include <vector>\nstd::vector<int> find(std::string t, std::string p) { std::vector<int> all; size_t i = 1;\n while ((i = t.find(p, i)) != t.npos) all.push_back(i++);\n return all;\n}\n",
    ),
    (
        "javac",
        "F.java",
        "package a.b;\nclass F { static java.util.List<Integer> all = new java.util.ArrayList<>();\n static int i = 1;\n static java.util.List<Integer> find(String t, String p) {\n  while (i < t.length()) { if (t.startsWith(p, i)) all.add(i); i++; }\n  return all;\n }\n}\n",
    ),
    (
        "python3",
        "f.py",
        "all = []\ndef find(t, p):\n    i = 1\n    while i < len(t):\n        if t.startswith(p, i):\n            all.append(i)\n        i += 1\n    return all\n",
    ),
];

#[test]
fn a_function_in_any_language_gets_its_line() {
    let table = |language: &str| {
        let class = if language == "java" { "F." } else { "" };
        format!("[call.{language}]\nbrute = '{class}find({{text}}, {{pattern}})'\n")
    };
    let desk = desk(&format!(
        "methods = ['brute']\n{}",
        ["rust", "c", "cpp", "java", "python"].map(table).concat()
    ));
    let class: Vec<_> = FUNCTIONS.iter().filter(|(tool, ..)| have(tool)).collect();
    for (tool, file, source) in &class {
        desk.write(&format!("class/{tool}/{file}"), source);
    }
    let report = search(&desk, GRADE).exits(0).json();
    for (tool, file, _) in class {
        let found = diagnosis(&report, tool);
        assert_eq!(json!([found["file"], found["line"]]), json!([file, 3]), "{found:#}");
    }
}

#[test]
fn a_courses_own_input_reaches_the_runtimes_that_try_many_edits() {
    let io = "methods = ['brute']\n[io]\nstdin = '{text}'\nfiles = { 'p.txt' = '{pattern}' }\noutput_file = 'out.txt'";
    let python = "import sys\nfrom helper import shifts\nfound = shifts(sys.stdin.read(), open('p.txt').read())\nwith open('out.txt', 'w') as out:\n    print(*found, file=out)\nsys.exit(0)\n";
    let helper =
        "def shifts(t, p):\n    return [i for i in range(len(t) - len(p)) if t.startswith(p, i)]\n";
    let java = "import java.nio.file.*;\npublic class Main { public static void main(String[] a) throws Exception {\n String t = new String(System.in.readAllBytes()), p = Files.readString(Path.of(\"p.txt\")), out = \"\";\n for (int i = 0; i < t.length() - p.length(); i++) if (t.startsWith(p, i)) out += i + \" \";\n Files.writeString(Path.of(\"out.txt\"), out);\n System.exit(0);\n} }\n";
    let desk = desk(io);
    let mut expected = Vec::new();
    if have("python3") {
        desk.write("class/py/main.py", python).write("class/py/helper.py", helper);
        expected.push(("py", json!(["helper.py", 2])));
    }
    if have("javac") {
        desk.write("class/java/Main.java", java);
        expected.push(("java", json!(["Main.java", 4])));
    }
    desk.write("class/script/run.sh", crate::support::script("true"));
    let report = search(&desk, GRADE).exits(0).json();
    assert!(diagnosis(&report, "script")["line"].is_null());
    for (id, place) in expected {
        let found = diagnosis(&report, id);
        assert_eq!(json!([found["file"], found["line"]]), place, "{found:#}");
    }
}
