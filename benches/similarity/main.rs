//! How well and how quickly `matchgrade similar` finds copies in a generated class, beside
//! compare50 and copydetect.
//!
//! `cargo bench --bench similarity -- [SIZE...]`. `PEERS_PYTHON` names a Python that has the peers;
//! one that it lacks is skipped.

mod class;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use class::{Disguise, LANGUAGES, Language, SETS, Student};
use serde_json::Value;

const SEED: u64 = 2026;
/// The exit status of `peers.py` for a peer that is not installed.
const ABSENT: i32 = 4;

fn main() {
    let mut sizes: Vec<usize> = env::args().filter_map(|word| word.parse().ok()).collect();
    if sizes.is_empty() {
        sizes = vec![30, 300, 1000];
    }
    println!("The classes are generated. A true pair is two programs with one source.");
    println!("top: the share of true pairs among the best N, where N is the number of true pairs");
    println!("clean: the share of true pairs that rank above every false one\n");
    println!("| disguises | language | students | true pairs | tool | top | clean | seconds |");
    println!("|---|---|--:|--:|---|--:|--:|--:|");
    let mut listed = Vec::new();
    for (set, disguises) in SETS {
        for language in &LANGUAGES {
            listed.extend(sizes.iter().map(|&size| measure(language, size, set, disguises)));
        }
    }
    println!("\nWhat matchgrade lists by default, and the copies that it links to their source:\n");
    listed.iter().for_each(|line| println!("{line}"));
}

fn measure(language: &Language, size: usize, set: &str, disguises: &[Disguise]) -> String {
    let class = language.class(size, SEED + size as u64, disguises);
    let folder = tempfile::tempdir().unwrap();
    lay_out(folder.path(), language, &class);
    let is_true = |&(a, b): &(usize, usize)| class[a].author == class[b].author;
    let all = (0..size).flat_map(|a| (0..a).map(move |b| (a, b))).filter(is_true).count();
    let percent = |part: usize, whole: usize| format!("{}%", 100 * part / whole.max(1));

    let ours = |options: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_matchgrade"));
        command.args(["similar", "class", "--cases", "cases", "--format", "json"]).args(options);
        command
    };
    let peer = |name: &str| {
        let mut command = Command::new(env::var_os("PEERS_PYTHON").unwrap_or("python3".into()));
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/similarity/peers.py"));
        command.args([name, "class", &format!("cases/starter/{}", language.key)]);
        command
    };
    let tools = [
        ("matchgrade", ours(&["--min", "0.1"])),
        ("compare50", peer("compare50")),
        ("copydetect", peer("copydetect")),
    ];
    for (tool, command) in tools {
        let started = Instant::now();
        let figures = pairs(command, folder.path()).map_or("absent | |".to_owned(), |ranked| {
            let top = ranked.iter().take(all).filter(|pair| is_true(pair)).count();
            let clean = ranked.iter().take_while(|pair| is_true(pair)).count();
            let seconds = started.elapsed().as_secs_f64();
            format!("{} | {} | {seconds:.2}", percent(top, all), percent(clean, all))
        });
        println!("| {set} | {} | {size} | {all} | {tool} | {figures} |", language.key);
    }

    let listed = pairs(ours(&[]), folder.path()).unwrap();
    let right = listed.iter().filter(|pair| is_true(pair)).count();
    let mut found = BTreeMap::from_iter(disguises.iter().map(|&disguise| (disguise, (0, 0))));
    for (number, student) in class.iter().enumerate() {
        if let Some((linked, made)) = student.disguise.and_then(|disguise| found.get_mut(&disguise))
        {
            *linked += usize::from(listed.contains(&(student.author, number)));
            *made += 1;
        }
    }
    let found =
        found.iter().map(|(disguise, (linked, made))| format!("{disguise:?} {linked}/{made}"));
    format!(
        "- {set}, {}, {size}: {} pairs, {} false; recall {}. {}",
        language.key,
        listed.len(),
        listed.len() - right,
        percent(right, all),
        found.collect::<Vec<_>>().join(", "),
    )
}

fn lay_out(folder: &Path, language: &Language, class: &[Student]) {
    let write = |path: String, bytes: &[u8]| {
        let path = folder.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    };
    let Language { key, extension, .. } = language;
    write(
        "cases/assignment.toml".into(),
        b"name = 'Generated'\n[[case]]\nname = 'a'\ntext = 'a'\npattern = 'a'\n",
    );
    write(format!("cases/starter/{key}/matcher.{extension}"), language.starter().as_bytes());
    for (number, student) in class.iter().enumerate() {
        write(format!("class/{number:05}.{extension}"), &student.source);
    }
}

/// The pairs that a tool prints, best first; `None` if it is not installed.
fn pairs(mut tool: Command, folder: &Path) -> Option<Vec<(usize, usize)>> {
    let output = tool.current_dir(folder).output().ok()?;
    if output.status.code() == Some(ABSENT) {
        return None;
    }
    assert!(output.status.success(), "{tool:?}: {}", String::from_utf8_lossy(&output.stderr));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let student = |id: &Value| id.as_str()?.parse().ok();
    let pair = |pair: &Value| student(&pair["a"]).zip(student(&pair["b"]));
    Some(report["pairs"].as_array().unwrap().iter().filter_map(pair).collect())
}
