//! `[io]`, and the comparisons of plain cases.

use crate::support::{Desk, Said, by_id, have, script, verdicts};

const CASE: &str = "[[case]]\nname = 'c'\ntext = 'xabab'\npattern = 'ab'\n";

fn course(settings: &str) -> Desk {
    let desk = Desk::new();
    desk.write("assignment.toml", format!("name = 'T'\n{settings}\n{CASE}"));
    desk
}

#[test]
fn a_template_is_sent_to_the_byte() {
    let desk = course(
        r#"methods = ["numeric"]
        [io]
        args = ["--{method}", "{{{m}}}"]
        stdin = "{n}\r\n{text}\r\n{d} {q}\r\n"
        files = { "in/p.txt" = "{pattern}" }"#,
    );
    let expected = r#"[ "$(od -c)$(cat in/p.txt) $*" = "$(printf '5\r\nxabab\r\n256 101\r\n' | od -c)ab --numeric {2}" ]"#;
    desk.write("program", script(&format!("{expected} && echo 1 3")));
    desk.run("check program").exits(0);

    let command = desk.run("case numeric/c debug --format json").exits(0).json()["command"].take();
    let script = format!("chmod +x program && {}", command.as_str().unwrap());
    assert_eq!(
        Said::by(desk.program("sh").args(["-c", &script])).stdout,
        desk.read("debug/expected.txt")
    );
}

#[test]
fn bad_templates_are_errors_with_their_line_and_fix() {
    for (io, line, words) in [
        (r#"stdin = "{txt}\n{pattern}\n""#, 3, "did you mean `{text}`?"),
        (r#"stdin = "{text}\n{pattern\n""#, 3, "close the placeholder"),
        (r#"stdin = "{text}\n""#, 3, "never given the pattern"),
        (r#"stdin = "{text}{pattern}""#, 3, "between the two placeholders"),
        (r"stdin = '{text}\n{pattern}'", 3, "in double quotes"),
        (r#"stdin = "{text}b{pattern}""#, 5, "the text holds `b`"),
        (r#"match = "at {count}""#, 3, "use {shift}, {shifts}"),
        (r#"match = "found""#, 3, "put {shift} where"),
        (r#"yes = "found""#, 3, "answer = \"found\""),
        (r#"output_file = "../out""#, 3, "in the run's own folder"),
        (r#"kmp.stdin = "{text}\n{pattern}""#, 3, "add it to `methods`"),
        ("args = ['{text}', '{pattern}']\nspurious = 'x {count}'", 2, "pass {d} and {q}"),
    ] {
        let said = course(&format!("[io]\n{io}")).run("audit").exits(2);
        said.says(&format!("assignment.toml:{line}:")).says(words);
    }
}

#[test]
fn the_kit_follows_the_format_in_every_language() {
    let formats = [
        r#"methods = ["brute", "builtin"]
        first_index = 1
        [io]
        stdin = "1\r\n{n} {m}\r\n{pattern}\r\n{text}\r\n"
        builtin.stdin = "2\r\n{n} {m}\r\n{pattern}\r\n{text}\r\n"
        match = "At \"{shift}\" %d"
        none = "Nowhere""#,
        r#"methods = ["builtin", "numeric"]
        answer = "found"
        [io]
        args = ["{method}", "--for={pattern}", "{text_file}"]
        numeric = { stdin = "{d},{q}", spurious = "{count} false hits" }
        yes = "There"
        no = "Not there"
        output_file = "out.txt""#,
    ];
    let tools =
        [("rust", "rustc"), ("c", "gcc"), ("cpp", "g++"), ("java", "javac"), ("python", "python3")];
    for (language, _) in tools.into_iter().filter(|(_, tool)| have(tool)) {
        for (format, stated) in formats.into_iter().zip(["\"Nowhere\"", "to the file `out.txt`"]) {
            let desk =
                course(&format!("{format}\n[[case]]\nname = 'none'\ntext = 'a b'\npattern = 'c'"));
            desk.run(&format!("handout kit --language {language}")).exits(0);
            assert!(desk.read("kit/README.md").contains(stated), "{}", desk.read("kit/README.md"));
            Said::by(desk.command("check --method builtin").current_dir(desk.path("kit"))).exits(0);
        }
    }
}

#[test]
fn a_starter_with_one_method_keeps_its_indentation() {
    let desk = course("methods = ['brute']\n[io]\nstdin = \"{text}\\n{pattern}\\n\"");
    desk.run("handout kit --language java").exits(0);
    assert!(desk.read("kit/Main.java").contains("\n        {\n"), "{}", desk.read("kit/Main.java"));
}

#[test]
fn plain_cases_compare_as_their_keys_say() {
    let cases = [
        ("stdout = '3.1416 x'\ntolerance = 1e-3", "echo 3.141 x", "passed"),
        ("stdout = '3.1416'\ntolerance = 1e-4", "echo 3.141", "wrong-answer"),
        ("stdout = '1000'\ntolerance.absolute = 0.5", "echo 1001", "wrong-answer"),
        ("stdout = '1000'\ntolerance.relative = 0.01", "echo 1.001e3", "passed"),
        ("stdout = '1'\ntolerance = 9", "echo nan", "wrong-answer"),
        ("stdout = \"b\\nc\"\ncompare = 'contains'", r"printf 'ab \r\ncd'", "passed"),
        ("stdout = 'B'\ncompare = 'contains'", "echo abc", "wrong-answer"),
        (
            "stdout = '^took \\d+ ms$'\ncompare = 'regex'",
            r"printf 'ok\r\ntook 12 ms\r\n'",
            "passed",
        ),
        ("stdout = '^\\d+$'\ncompare = 'regex'", "echo 12 ms", "wrong-answer"),
        ("stdout = ''\nexit_code = 2", "exit 2", "passed"),
        ("stdout = ''\nexit_code = 2", "exit 0", "wrong-answer"),
        ("stdout = 'a'\nexit_code = 'any'", "echo a; exit 7", "passed"),
        ("stdout = 'a'\nexit_code = 'any'", "echo a; kill -SEGV $$", "crashed"),
        ("stdout = 'a'\noutput_file = 'out'", "echo b; echo a > out", "passed"),
        ("stdout = 'a'\noutput_file = 'out'", "echo a", "wrong-answer"),
    ];
    let (desk, mut toml, mut body) = (Desk::new(), "name = 'T'\n".to_owned(), String::new());
    for (number, (keys, commands, _)) in cases.iter().enumerate() {
        toml += &format!("[[case]]\nname = 'c{number}'\nargs = ['{number}']\n{keys}\n");
        body += &format!("if [ $1 = {number} ]; then {commands}; fi\n");
    }
    desk.write("assignment.toml", toml).write("program", script(&body));
    let marks = desk.run("check program --format json").exits(1).only();
    assert_eq!(verdicts(&marks), cases.map(|(.., verdict)| verdict));
    assert!(by_id(&marks, "cases", "c14")["message"].as_str().unwrap().contains("belongs in out"));

    desk.write(
        "assignment.toml",
        "name = 'T'\n[[case]]\nname = 'c'\nstdout = '(a'\ncompare = 'regex'",
    );
    desk.run("check program").exits(2).says("assignment.toml:3").says("not a regular expression");
}

#[test]
fn feedback_on_a_plain_case_shows_a_public_input_and_what_was_printed() {
    let desk = Desk::new();
    desk.write("program", script("echo 0")).write(
        "assignment.toml",
        "name = 'T'\n[[case]]\nname = 'a'\nargs = ['-x']\nstdin = \"ab\\u001b\\n\"\nstdout = '0 2'\n\
         [[case]]\nname = 'b'\nhidden = true\nstdin = 'SECRET'\nstdout = '1'",
    );
    for format in ["text", "junit"] {
        let said = desk.run(&format!("check program --format {format}")).exits(1);
        said.says("-x").says(r"ab\x1b\n").says("printed:  0 (end of output)").never_says("SECRET");
    }
}
