//! What a student reads, and the commands in it.

use crate::support::{Desk, Said, have};

const CASES: &str = "name = 'T'\nmethods = ['brute']\nanswer = 'found'\n[ranges]\nalphabet = 'lowercase'\n\
    [[case]]\nname = 'present'\ntext = 'ab'\npattern = 'b'\n\
    [[case]]\nname = 'absent'\ntext = 'ab'\npattern = 'c'\n";

/// Each says "yes" to everything. Before it stand the tool that it needs and its name.
const PROGRAMS: [(&str, &str, &str); 5] = [
    ("cc", "-my file.c", "#include <stdio.h>\nint main() { puts(\"yes\"); }"),
    ("rustc", "ada-1.2.rs", "fn main() { println!(\"yes\") }"),
    ("python3", "a b.py", "print('yes')"),
    ("sh", "a.sh", "#!/bin/sh\necho yes"),
    (
        "javac",
        "ada-1.java",
        "package hw; public class Main { public static void main(String[] a) { System.out.println(\"yes\"); } }",
    ),
];

fn paste(desk: &Desk, command: &serde_json::Value) -> String {
    Said::by(desk.program("sh").args(["-c", command.as_str().unwrap()])).exits(0).stdout
}

#[test]
fn commands_work_as_pasted_with_nothing_built() {
    for (_, file, source) in PROGRAMS.into_iter().filter(|(tool, ..)| have(tool)) {
        let desk = Desk::new();
        // The JVM is too slow to start for a search that the other languages test.
        let is_probed = !file.ends_with(".java");
        desk.write("testcases/assignment.toml", CASES).write(file, source);
        if is_probed {
            let result = desk.run("check --format json").exits(1).only();
            assert_eq!(paste(&desk, &result["diagnoses"][0]["reproduce"]), "yes\n", "{file}");
        }
        let plain = "name = 'T'\n[[case]]\nname = 'c'\nstdin = 'in'\nstdout = 'yes'";
        desk.write("testcases/assignment.toml", plain);
        let laid = desk.run("case c 'my case' --format json").exits(0).json();
        assert_eq!(paste(&desk, &laid["command"]), "yes\n", "{file}");
        // What they leave behind is not taken for a second program.
        desk.run("check").exits(0).never_says("note:");
    }
}

#[test]
fn a_function_is_called_by_a_command_that_works_as_pasted() {
    for (tool, language, file, source, printed) in [
        (
            "cc",
            "c",
            "a.c",
            "int f(char *t, char *p) { return 1; }\nint main() { return unwritten(); }",
            "1",
        ),
        (
            "g++",
            "cpp",
            "it's.cpp",
            "#include <string>\nbool f(std::string t, std::string p) { return true; }",
            "1",
        ),
        (
            "rustc",
            "rust",
            "a.rs",
            "fn f(t: &str, p: &str) -> bool { true }\nfn main() {} // end",
            "true",
        ),
        (
            "python3",
            "python",
            "a.py",
            "def f(t, p): return True\nif __name__ == '__main__': print(7)",
            "True",
        ),
        (
            "javac",
            "java",
            "A.java",
            "class A { static boolean f(String t, String p) { return true; } }",
            "true",
        ),
    ] {
        if have(tool) {
            let (desk, owner) = (Desk::new(), if language == "java" { "A." } else { "" });
            let calls =
                format!("{CASES}[call.{language}]\nbrute = '{owner}f({{text}}, {{pattern}})'");
            desk.write("testcases/assignment.toml", calls).write(file, source);
            let result = desk.run("check --format json").exits(1).only();
            assert_eq!(paste(&desk, &result["diagnoses"][0]["reproduce"]).trim(), printed);
            desk.run("case absent out").exits(0).says("matchgrade check --only brute/absent\n");
        }
    }
}

#[test]
fn a_feedback_file_leads_with_the_mark_and_names_no_passed_case() {
    let desk = Desk::new();
    desk.write("hw/assignment.toml", CASES).write("class/ada.sh", PROGRAMS[3].2);
    desk.run("grade class --cases hw").exits(0);
    let text = desk.read("results/feedback/ada.txt");
    let places = ["Failed: 1 of 2 points", "Problem 1 of 1", "brute/absent", "method "];
    assert!(places.map(|part| text.find(part).expect(part)).is_sorted(), "{text}");
    assert!(!text.contains("present"), "{text}");
    desk.run("check class/ada.sh --cases hw --verbose").says("brute/present");
}

#[test]
fn a_failed_build_shows_its_first_error() {
    let desk = Desk::new();
    desk.write("a.c", "int f(void) { return one; }\nint main(void) { return two; }");
    desk.write("a.rs", "fn main() {\n    one;\n    two;\n}");
    for file in ["a.c", "a.rs"] {
        let said = desk.run(&format!("check {file}")).exits(1).says("one").never_says("two");
        said.says("Mend this error first").never_says("‘main’");
        desk.run(&format!("check {file} --verbose")).exits(1).says("two");
    }
}
