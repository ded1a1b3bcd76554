//! One case as files, to run by hand or in a debugger.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path};

use crate::assignment::{Assignment, Case};
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::files::{Bytes, Files};
use crate::common::invocation::Arg;
use crate::common::shell::{self, ByHand};
use crate::common::store::read_bounded;
use crate::common::text::closest;
use crate::common::write::without_overwriting;

const COMMAND_FILE: &str = "command.txt";
/// Starts the command file, and so marks a folder whose files the next case may replace.
const MARK: &str = "# matchgrade case ";

/// The case with this id, or with this name if only one has it.
pub fn find<'a>(assignment: &'a Assignment, id: &str) -> Result<&'a Case, Diagnostic> {
    let cases = &assignment.cases;
    let named: Vec<&Case> =
        cases.iter().filter(|case| *case.id == *id || case.name() == id).collect();
    let (message, help) = match named[..] {
        [case] => return Ok(case),
        [] => {
            let near = closest(id, cases.iter().flat_map(|case| [&*case.id, case.name()]));
            let help = match (near, assignment.withheld) {
                (Some(near), _) => format!("did you mean `{near}`?"),
                (None, Some(_)) => {
                    "hidden cases are not in the kit; `matchgrade check --verbose` lists the others"
                        .into()
                }
                (None, None) => "`matchgrade check --verbose` lists the cases".into(),
            };
            (format!("there is no case `{id}` in {}", assignment.origin), help)
        }
        _ => {
            let ids: Vec<&str> = named.iter().map(|case| &*case.id).collect();
            (format!("`{id}` runs for several methods"), format!("give one of {}", ids.join(", ")))
        }
    };
    Err(Diagnostic::new(message).help(help))
}

pub struct Laid {
    pub files: Files,
    /// For a shell in the current folder.
    pub command: String,
    /// The file that holds the right output.
    pub expected: String,
    command_file: String,
}

/// What the current folder holds to run a case with.
pub enum CaseRunner {
    /// The command then has `./matcher` or `./program` in its place.
    Nothing,
    Program(ByHand),
    /// Functions, which only this command has a driver for.
    Grader(String),
}

pub fn lay_out(case: &Case, expected: Bytes, folder: &Path, runner: &CaseRunner) -> Laid {
    let program = |usual: &str| match runner {
        CaseRunner::Program(program) => program.clone(),
        CaseRunner::Nothing | CaseRunner::Grader(_) => ByHand::executable(usual),
    };
    let input = &case.invocation;
    let mut files = input.all_files();
    let command = if case.search().is_some_and(|search| search.format.has_standard_input()) {
        let words = input.args.iter().map(|arg| match arg {
            Arg::Word(word) => String::from_utf8_lossy(word).into_owned(),
            Arg::File(name, _) => folder.join(name).to_string_lossy().replace(MAIN_SEPARATOR, "/"),
        });
        shell::run(&program("matcher"), &Vec::from_iter(words))
    } else {
        // The program looks for the case's files in its current folder.
        let stdin = add(&mut files, "stdin.txt", input.stdin.clone());
        shell::run_in(&folder.to_string_lossy(), &program("program"), input, &stdin)
    };
    let command = match runner {
        CaseRunner::Program(program) => shell::after_build(program, &command),
        CaseRunner::Grader(check) => check.clone(),
        CaseRunner::Nothing => command,
    };
    let expected = add(&mut files, "expected.txt", expected);
    let script = format!("{MARK}{}\n{command}\n", case.id);
    let command_file = add(&mut files, COMMAND_FILE, script.into_bytes().into());
    Laid { files, command, expected, command_file }
}

/// Adds a file under a name that the case does not use, and returns that name.
fn add(files: &mut Files, wanted: &str, bytes: Bytes) -> String {
    let mut name = wanted.to_owned();
    while files.keys().any(|path| path.split('/').next() == Some(&name)) {
        name.insert(0, '_');
    }
    files.insert(name.clone(), bytes);
    name
}

impl Laid {
    /// Someone who debugs case after case may reuse the folder. Any other folder's files are safe.
    pub fn write(&self, folder: &Path) -> Result<(), Failure> {
        let earlier = read_bounded(&folder.join(&self.command_file), 1 << 20);
        if earlier.is_ok_and(|script| script.starts_with(MARK.as_bytes())) {
            for path in self.files.keys() {
                // A file that stays is reported below, as being in the way.
                let _ = fs::remove_file(folder.join(path));
            }
        }
        without_overwriting(folder, &self.files)
    }
}
