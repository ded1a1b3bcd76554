//! The tests that a course has already: GitHub Classroom's, or a Kattis package's.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::toml_text::quoted;
use crate::assignment::{KATTIS_FILE, kattis_files};
use crate::common::decode::decode;
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::files::Files;
use crate::common::store::read_bounded;
use crate::common::text::{count, excerpt};

const CLASSROOM_FILES: [&str; 2] = ["autograding.json", ".github/classroom/autograding.json"];

#[derive(Deserialize)]
struct Autograding {
    tests: Vec<ClassroomTest>,
}

#[derive(Deserialize)]
struct ClassroomTest {
    name: String,
    run: Option<String>,
    input: Option<String>,
    output: Option<String>,
    comparison: Option<String>,
    points: Option<serde_json::Value>,
}

/// Plain cases as an assignment's files, and what to tell the instructor of them.
#[derive(Default)]
pub struct OwnTests {
    pub files: Files,
    pub notes: Vec<String>,
}

/// In a Kattis package, the first accepted program. Anything else is the solution itself.
pub fn solution_in(path: &Path) -> PathBuf {
    let accepted =
        path.join(KATTIS_FILE).exists().then(|| path.join("submissions/accepted").read_dir());
    let programs = accepted.into_iter().flatten().flatten().flatten().map(|entry| entry.path());
    let is_shown = |path: &PathBuf| {
        !path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."))
    };
    programs.filter(is_shown).min().unwrap_or_else(|| path.to_owned())
}

pub fn read(solution: &Path) -> Result<OwnTests, Vec<Diagnostic>> {
    let solution = std::path::absolute(solution).unwrap_or_else(|_| solution.to_owned());
    let home = if solution.is_dir() { &solution } else { solution.parent().unwrap_or(&solution) };
    let mut tests = OwnTests::default();
    // A repository often keeps its program in `src/`.
    let roots = [home].into_iter().chain(home.parent().filter(|_| home.ends_with("src")));
    if let Some(path) =
        roots.flat_map(|root| CLASSROOM_FILES.map(|name| root.join(name))).find(|it| it.is_file())
    {
        classroom(&path, &mut tests).map_err(|problem| vec![problem])?;
    }
    let package =
        home.ancestors().take(3).find(|it| it.ends_with("submissions")).and_then(Path::parent);
    if let Some(package) =
        [home].into_iter().chain(package).find(|it| it.join(KATTIS_FILE).is_file())
    {
        let files = kattis_files(package)?;
        let pairs = files.keys().filter(|path| path.ends_with(".in")).count();
        tests.notes.push(format!(
            "{KATTIS_FILE} says how the package's {} are compared",
            count(pairs, "plain case")
        ));
        tests.files.extend(files);
    }
    Ok(tests)
}

fn classroom(path: &Path, tests: &mut OwnTests) -> Result<(), Diagnostic> {
    let problem = |message: String, place| {
        Diagnostic::new(message)
            .at(place)
            .help("correct the file, or move it away from the solution")
    };
    let bytes = read_bounded(path, 16 << 20).map_err(|error| {
        problem(format!("cannot read it: {error}"), Place::file(path.display()))
    })?;
    let file: Autograding = serde_json::from_str(&decode(&bytes)).map_err(|error| {
        problem(
            format!("this is not a list of Classroom's tests: {error}"),
            Place::line(path.display(), error.line()),
        )
    })?;
    let (mut toml, mut taken) =
        ("# The course's own tests, from autograding.json.\n".to_owned(), 0);
    for (number, test) in (1..).zip(&file.tests) {
        match case(number, test, path) {
            Ok(case) => (toml, taken) = (toml + &case, taken + 1),
            Err(why) => tests
                .notes
                .push(format!("the test \"{}\" is left out: {why}", excerpt(&test.name, 60))),
        }
    }
    if taken > 0 {
        tests.files.insert("classroom.toml".into(), toml.into_bytes().into());
        tests.notes.push(format!(
            "autograding.json gave {}, with their own points",
            count(taken, "plain case")
        ));
    }
    Ok(())
}

fn case(number: usize, test: &ClassroomTest, path: &Path) -> Result<String, String> {
    let output =
        test.output.as_deref().filter(|it| !it.is_empty()).ok_or("it expects no output")?;
    let command =
        test.run.as_deref().unwrap_or_default().rsplit(['&', ';']).next().unwrap_or_default();
    let words = shlex::split(command)
        .filter(|_| !command.contains(['|', '>', '$', '`']))
        .ok_or("it needs a shell")?;
    let is_runner =
        |word: &String| ["python", "java", "cargo"].iter().any(|it| word.starts_with(it));
    let mut words = words.into_iter().peekable();
    if words.next().is_some_and(|first| is_runner(&first)) {
        while let Some(flag) = words.next_if(|word| word.starts_with('-')) {
            words.next_if(|_| ["-cp", "-classpath"].contains(&&*flag));
        }
        if words.next().is_some_and(|program| program == "run") {
            while words.next_if(|word| word.starts_with('-')).is_some_and(|flag| flag != "--") {}
        }
    }
    // Paths start at the repository, which holds `.github`.
    let root = path
        .ancestors()
        .nth(if path.ends_with(CLASSROOM_FILES[1]) { 3 } else { 1 })
        .unwrap_or(path);
    let text_of = |name: &str| {
        let bytes = crate::common::files::stays_inside(name)
            .then(|| read_bounded(&root.join(name), 1 << 20).ok());
        bytes.flatten().map(|bytes| decode(&bytes))
    };
    let (mut stdin, mut args, mut files) =
        (test.input.clone().unwrap_or_default(), Vec::new(), Vec::new());
    while let Some(word) = words.next() {
        if let Some(name) = word.strip_prefix('<') {
            let name =
                if name.is_empty() { words.next().unwrap_or_default() } else { name.to_owned() };
            stdin =
                text_of(&name).ok_or_else(|| format!("{} cannot be read", excerpt(&name, 60)))?;
        } else {
            files.extend(
                text_of(&word).map(|text| format!("files.{} = {}\n", quoted(&word), quoted(&text))),
            );
            args.push(quoted(&word));
        }
    }
    let compare = match test.comparison.as_deref() {
        Some("exact") => "lines",
        Some("regex") => "regex",
        _ => "contains",
    };
    let points = test
        .points
        .as_ref()
        .and_then(|it| it.as_f64().or_else(|| it.as_str()?.trim().parse().ok()));
    let name: String =
        test.name.chars().map(|c| if c.is_alphanumeric() { c } else { '-' }).take(25).collect();
    let [stdin, stdout] = [&stdin[..], output].map(|text| text.replace("\r\n", "\n"));
    Ok(format!(
        "\n[[case]]\nname = \"classroom-{number}-{}\"\npoints = {}\nargs = [{}]\n{}stdin = {}\nstdout = {}\ncompare = \"{compare}\"\n",
        name.trim_matches('-').to_lowercase(),
        points.unwrap_or(1.0),
        args.join(", "),
        files.concat(),
        quoted(&format!("{}\n", stdin.trim_end_matches('\n'))),
        quoted(&stdout),
    ))
}
