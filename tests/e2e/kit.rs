//! `init`, `handout` and `case`.

use std::fs;
use std::path::Path;

use crate::support::{Desk, Said, by_id, have};

/// Every file's path and text below `folder`.
fn everything(folder: &Path) -> String {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let text = |path: &Path| match fs::read(path) {
        Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        Err(_) => everything(path),
    };
    paths.iter().map(|path| format!("{:?}\n{}\n", path.file_name(), text(path))).collect()
}

fn seed_of(desk: &Desk, folder: &str) -> i64 {
    let file: toml::Table = desk.read(&format!("{folder}/assignment.toml")).parse().unwrap();
    file["seed"].as_integer().unwrap()
}

fn check_in_kit(desk: &Desk, options: &str) -> Said {
    Said::by(desk.command(&format!("check {options}")).current_dir(desk.path("kit")))
}

#[test]
fn init_writes_a_copy_with_its_own_seed_and_overwrites_nothing() {
    let desk = Desk::new();
    desk.run("init one --pack dna").exits(0).says("matchgrade audit --cases one");
    desk.run("init deep/two --pack dna").exits(0);
    assert_ne!(seed_of(&desk, "one"), seed_of(&desk, "deep/two"));
    assert!(seed_of(&desk, "one") < 1 << 53);
    assert!(desk.read("one/cases.toml").starts_with("#:schema ./assignment.schema.json\n"));
    assert_eq!(desk.read_json("one/assignment.schema.json")["type"], "object");
    assert!(desk.read("one/examples/expected.toml").contains("[honest]"));
    desk.run("check one/examples/honest.rs --cases one").exits(0);

    fs::remove_file(desk.path("one/cases.toml")).unwrap();
    let before = everything(&desk.path("one"));
    desk.run("init one --pack dna").exits(2).says("nothing was written");
    assert_eq!(everything(&desk.path("one")), before);
    desk.run("init one/notes.md").exits(2).says("is not a folder");
    desk.run("init three --pack crosword").exits(2).says("did you mean `crossword`?");
    assert!(!desk.path("three").exists());
}

#[test]
fn a_kit_holds_nothing_secret_and_states_the_edited_rules() {
    let desk = Desk::new();
    desk.run("init hw").exits(0);
    let settings = desk
        .read("hw/assignment.toml")
        .replace("\"2s\"", "\"7s\"")
        .replace("java = 75", "java = 44");
    desk.write("hw/assignment.toml", settings).write("hw/policy.toml", "reason = 'SECRET'");
    desk.write("hw/notes.md", "SECRET").write("hw/SECRET.txt", "SECRET text");
    desk.write(
        "hw/x.toml",
        "[[case]]\nname = 'SECRET'\nhidden = true\ntext.file = 'SECRET.txt'\npattern = 'SECRET'",
    );
    desk.run("handout kit --language java --cases hw")
        .exits(0)
        .says("hidden cases worth")
        .never_says("Note:");

    let kit = everything(&desk.path("kit"));
    for secret in ["SECRET", &seed_of(&desk, "hw").to_string(), "honest", "hidden = true"] {
        assert!(!kit.contains(secret), "{secret}");
    }
    let statement = desk.read("kit/README.md");
    for rule in [
        "7 s of CPU time",
        "Java may take at most 44 times",
        "q is from 1 to 2147483647",
        "| `numeric` | 60 |",
    ] {
        assert!(statement.contains(rule), "{rule}: {statement}");
    }
    assert!(desk.read("kit/Main.java").contains("TODO"));
    let workflow =
        yaml_rust2::YamlLoader::load_from_str(&desk.read("kit/.github/workflows/check.yml"))
            .unwrap();
    assert!(
        workflow[0]["jobs"]["check"]["steps"][2]["run"]
            .as_str()
            .unwrap()
            .contains("--format github")
    );

    if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        let install = workflow[0]["jobs"]["check"]["steps"][1]["run"].as_str().unwrap();
        let mut shell = desk.program("bash");
        shell.args(["-ec", &format!("{install}\n\"$RUNNER_TEMP/matchgrade\" --version")]);
        shell.current_dir(desk.path("kit")).env("RUNNER_TEMP", desk.path(""));
        crate::support::Said::by(shell.env("MATCHGRADE_URL", "")).exits(0).says("matchgrade 0.");
        if crate::support::have("curl") {
            let other = desk.write("other", "#!/bin/sh\necho the course\n").path("other");
            shell.env("MATCHGRADE_URL", format!("file://{}", other.display()));
            crate::support::Said::by(&mut shell).exits(0).says("the course");
        }
        desk.run("handout kit2 --language c --executable hw/x.toml")
            .exits(2)
            .says("would not start");
    }

    desk.write("kit/Main.java", "a student's work");
    desk.run("handout kit --language java --cases hw").exits(2);
    assert_eq!(desk.read("kit/Main.java"), "a student's work");
    desk.run("handout . --language java --cases hw").exits(2).says("holds the assignment");
}

const SHOUT: &str = "fn main() { // SOLUTION
    print!(\"{}\", std::io::read_to_string(std::io::stdin()).unwrap().to_uppercase());
}";

#[test]
fn an_own_reference_stays_out_and_its_answers_go_in() {
    let desk = Desk::new();
    desk.write("solution.rs", SHOUT).write(
        "assignment.toml",
        "name = 'Shout'\nreference = 'solution.rs'\nmarks.letters.steps = { A = 90, F = 0 }\n\
         [[case]]\nname = 'long'\ngroup = 'g'\ntimed = true\nstdin = { random = 'abc', length = 500 }\n\
         [[case]]\nname = 'unseen'\ngroup = 'g'\nhidden = true\npoints = 4\nstdin = 'SECRET'",
    );
    desk.run("handout kit --language rust")
        .exits(0)
        .says("cannot time 1 case (long)")
        .says("no starter code");
    let kit = everything(&desk.path("kit"));
    assert!(!kit.contains("SOLUTION") && !kit.contains("SECRET"));
    let statement = desk.read("kit/README.md");
    for truth in ["not your speed", "only if the hidden cases pass too", "| A | 90 or more |"] {
        assert!(statement.contains(truth), "{truth}: {statement}");
    }

    desk.write("kit/main.rs", SHOUT);
    check_in_kit(&desk, "").exits(0).says("1 hidden case");
    let marks = check_in_kit(&desk, "--format json").only();
    assert_eq!(by_id(&marks, "cases", "long")["verdict"], "passed");
    assert!(marks["letter"].is_null());
    desk.write("kit/main.rs", "fn main() {}");
    check_in_kit(&desk, "").exits(1);
}

/// The starter comes with `builtin` written, so it must pass untouched in each form.
fn starter_prints_each_answer_form(language: &str, tool: &str) {
    if !have(tool) {
        return;
    }
    for answer in ["all", "first", "last", "count", "found"] {
        let desk = Desk::new();
        let case = |pattern| {
            format!("[[case]]\nname = '{pattern}'\ntext = 'xabababa'\npattern = '{pattern}'\n")
        };
        let settings =
            format!("name = 'T'\nmethods = ['builtin']\nanswer = '{answer}'\nfirst_index = 1\n");
        desk.write("assignment.toml", settings + &case("aba") + &case("none"));
        desk.run(&format!("handout kit --language {language}")).exits(0);
        check_in_kit(&desk, "").exits(0);
    }
}

#[test]
fn the_built_in_starter_follows_the_answer_form() {
    for (language, tool) in
        [("rust", "rustc"), ("c", "gcc"), ("cpp", "g++"), ("java", "javac"), ("python", "python3")]
    {
        starter_prints_each_answer_form(language, tool);
    }
}

#[test]
fn a_kit_that_could_not_work_is_refused() {
    let desk = Desk::new();
    let case = "[[case]]\nname = 'c'\nstdout = ''";
    desk.write("driver.rs", "fn main() {}");
    for limit in ["build.files = ['driver.rs']", "languages = ['rust']"] {
        desk.write("assignment.toml", format!("name = 'T'\n{limit}\n{case}"));
        desk.run("handout kit --language python").exits(2).says("--language rust");
    }
    desk.write("assignment.toml", "name = 'T'\n[[case]]\nname = 'c'\nstdout = ''\nhidden = true");
    desk.run("handout kit --language c").exits(2).says("every case is hidden");
    assert!(!desk.path("kit").exists());
}

/// Runs the command that `case` wrote to `folder`, with `script` as the program.
fn run_command(desk: &Desk, folder: &str, program: &str, script: &str) -> String {
    desk.write(program, format!("#!/bin/sh\n{script}"));
    let command = format!("chmod +x {program} && . \"./$0/command.txt\"");
    Said::by(desk.program("sh").args(["-c", &command, folder])).exits(0).stdout
}

#[test]
fn case_writes_files_and_a_command_that_reads_them() {
    let desk = Desk::new();
    desk.run("case numeric/textbook-digits 'my case'").exits(0).says("spurious 1");
    assert_eq!(desk.read("my case/expected.txt"), "6\nspurious 1\n");
    let seen =
        run_command(&desk, "my case", "matcher", "echo $1 $(cat \"$2\") $(cat \"$3\") $4 $5");
    assert_eq!(seen, "numeric 2359023141526739921 31415 10 13\n");
    desk.run("case textbook-digits out").exits(2).says("numeric/textbook-digits");
    desk.run("case numeric/textbook-digit out").exits(2).says("did you mean");

    desk.write(
        "assignment.toml",
        "name = 'T'\n[[case]]\nname = 'c'\nargs = ['a $b']\nstdin = 'in'\nstdout = 'out'\n\
         files = { 'expected.txt' = 'file' }",
    );
    std::fs::remove_file(desk.path("matcher")).unwrap();
    let report = desk.run("case c 'my case' --format json").exits(0).json();
    assert_eq!(desk.read(&format!("my case/{}", report["expected"].as_str().unwrap())), "out");
    assert_eq!(
        run_command(&desk, "my case", "program", "cat - expected.txt; echo \"$1\""),
        "infilea $b\n"
    );

    desk.write("work/stdin.txt", "mine").run("case c work").exits(2).says("exists already");
    assert_eq!(desk.read("work/stdin.txt"), "mine");
}

#[test]
fn a_hidden_case_is_written_only_when_asked_for() {
    let desk = Desk::new();
    desk.write(
        "assignment.toml",
        "name = 'T'\n[[case]]\nname = 'c'\nhidden = true\nstdout = 'SECRET'",
    );
    desk.run("case c out").exits(2).says("--hidden").never_says("SECRET");
    assert!(!desk.path("out").exists());
    desk.run("case c out --hidden").exits(0).says("SECRET");
}
