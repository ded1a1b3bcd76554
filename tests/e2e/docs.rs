//! The examples in the README and in `docs/` work as written.
//!
//! A page's fenced blocks are taken in order, in one empty folder that has a copy of `submissions/`.
//! What the words after the fence mean:
//!
//! | Words | The block is |
//! |---|---|
//! | `sh` | run by `bash -e`, and must succeed |
//! | `sh exits=1` | the same, and must exit with 1 |
//! | `sh searches` | the same as `sh`, with the search for faulty lines, which the others leave out |
//! | `text output` | lines that the block before it printed, measured ratios aside; `...` is a gap |
//! | `toml` | a whole `assignment.toml` |
//! | `toml cases`, `toml settings`, `toml policy` | that part of one, or a policy file |
//! | `... file=NAME` | written to NAME, and tried by the commands that follow |
//!
//! Any other block, such as `console`, cannot be run here.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Desk, GRADER, Said, have, repo};

struct Block {
    words: Vec<String>,
    text: String,
}

fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines());
    while let Some(line) = lines.next() {
        let Some(info) = line.trim_start().strip_prefix("```") else { continue };
        let body = lines.by_ref().take_while(|line| line.trim() != "```");
        let text = body.map(|line| format!("{line}\n")).collect();
        blocks.push(Block { words: info.split_whitespace().map(String::from).collect(), text });
    }
    blocks
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(repo("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut pages: Vec<_> =
        docs.filter(|path| path.extension().is_some_and(|it| it == "md")).collect();
    pages.extend([repo("README.md"), repo("CONTRIBUTING.md")]);
    pages
}

fn follow(page: &Path) {
    let blocks = blocks(&fs::read_to_string(page).unwrap());
    let builds = |extension| {
        blocks.iter().any(|block| block.words.iter().any(|word| word.ends_with(extension)))
    };
    if [(".cpp", "g++"), (".py", "python3")]
        .iter()
        .any(|&(extension, tool)| builds(extension) && !have(tool))
    {
        return;
    }
    let desk = Desk::for_examples();
    Said::by(desk.program("cp").arg("-R").args([repo("submissions"), desk.path("")])).exits(0);
    let mut printed = String::new();
    for Block { words, text } in &blocks {
        eprintln!("{}: {words:?}\n{text}", page.display());
        match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [.., file] if file.starts_with("file=") => _ = desk.write(&file["file=".len()..], text),
            ["sh"] => printed = shell(&desk, text, 0),
            ["sh", "exits=1"] => printed = shell(&desk, text, 1),
            ["sh", "searches"] => {
                printed = shell(&desk, &format!("unset MATCHGRADE_NO_REPAIR\n{text}"), 0);
            }
            ["text", "output"] => shows(&printed, text),
            ["toml"] => loads(text),
            ["toml", "cases"] => loads(&format!("name = 'Example'\n{text}")),
            ["toml", "settings"] => loads(&format!(
                "name = 'Example'\n{text}\n[[case]]\nname = 'c'\ntext = 'a'\npattern = 'a'\n"
            )),
            ["toml", ..] => panic!("a policy needs `file=` and a command that uses it"),
            _ => {}
        }
    }
}

fn shell(desk: &Desk, commands: &str, code: i32) -> String {
    let commands = commands.replace("cargo run --release --", "matchgrade");
    let folder = Path::new(GRADER).parent().unwrap().display();
    let mut bash = desk.program("bash");
    bash.args(["-e", "-c", &commands])
        .env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
    Said::by(&mut bash).exits(code).stdout
}

fn shows(printed: &str, shown: &str) {
    let words = |line: &str| {
        line.split_whitespace().filter(|word| !word.ends_with('×')).collect::<Vec<_>>().join(" ")
    };
    let mut printed_lines = printed.lines().map(words);
    for line in shown.lines().map(words).filter(|line| !line.is_empty() && line != "...") {
        assert!(printed_lines.any(|printed| printed == line), "no line {line:?} in:\n{printed}");
    }
}

fn loads(assignment: &str) {
    let desk = Desk::new();
    desk.write("testcases/assignment.toml", assignment).write("empty/notes.txt", "");
    desk.run("check empty").exits(1).says("Nothing to grade");
}

#[test]
fn the_readme_works() {
    follow(&repo("README.md"));
}

#[test]
fn the_instructors_page_works() {
    follow(&repo("docs/instructor.md"));
}

#[test]
fn every_other_page_works() {
    let tested = |page: &PathBuf| page.ends_with("README.md") || page.ends_with("instructor.md");
    pages().iter().filter(|page| !tested(page)).for_each(|page| follow(page));
}

#[test]
fn every_link_leads_somewhere_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(repo("README.md")).unwrap();
    for page in pages() {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(
            name == "README.md" || readme.contains(&format!("{name})")),
            "the README lacks {name}"
        );
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split_once(')'));
        for (link, _) in links.filter(|(link, _)| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{name} links to {link}");
            let slug = |heading: &str| {
                let kept = |c: &char| c.is_alphanumeric() || "- _".contains(*c);
                heading
                    .trim()
                    .to_lowercase()
                    .chars()
                    .filter(kept)
                    .collect::<String>()
                    .replace(' ', "-")
            };
            let has_heading = || {
                let target = fs::read_to_string(&target).unwrap();
                target.lines().any(|line| {
                    line.starts_with('#') && slug(line.trim_start_matches('#')) == anchor
                })
            };
            assert!(anchor.is_empty() || has_heading(), "{name} links to {link}");
        }
    }
}
