//! What it costs to read a long line in the way that courses teach.
//!
//! The reference reads its files in one call. A course's own format has students read with
//! `Scanner.nextLine` or `getline(cin, ...)`, which can take longer than the search. That time is
//! measured on a program of the grader's, and allowed on top of the limit.

use super::measure::trusted;
use super::stopwatch::Stopwatch;
use crate::assignment::{Build, Case};
use crate::common::files::Files;
use crate::common::invocation::Invocation;
use crate::common::language::Language;
use crate::common::parallel::lock;
use crate::judge::Suite;
use crate::program;
use crate::sandbox::Fault;
use crate::toolchain::BuildError;

/// `None` where the usual way to read a line is as quick as the reference's.
fn reader(language: Language) -> Option<(&'static str, &'static str)> {
    match language {
        Language::Cpp => Some((
            "read.cpp",
            "#include <iostream>\n#include <string>\n\
             int main() { for (std::string line; std::getline(std::cin, line);) {} }\n",
        )),
        Language::C => {
            Some(("read.c", "#include <stdio.h>\nint main(void) { while (getchar() != EOF) {} }\n"))
        }
        Language::Java => Some((
            "Read.java",
            "public class Read { public static void main(String[] args) {\n\
             java.util.Scanner in = new java.util.Scanner(System.in);\n\
             while (in.hasNextLine()) in.nextLine();\n} }\n",
        )),
        Language::Rust | Language::Python => None,
    }
}

/// The milliseconds that a program in `language` may spend on reading the case's input.
pub fn allowance(suite: &Suite<'_>, case: &Case, language: Option<Language>) -> Result<f64, Fault> {
    let search = case.search().filter(|search| !search.format.has_standard_input());
    // An instructor's own reference reads the same format, and pays the same.
    let search = search.filter(|_| suite.has_built_in_reference());
    let Some((language, search)) = language.zip(search) else { return Ok(0.0) };
    let Some((name, source)) = reader(language) else { return Ok(0.0) };
    let mut known = lock(&suite.reading_times);
    let key = (language, case.id.to_string());
    if let Some(&milliseconds) = known.get(&key) {
        return Ok(milliseconds);
    }

    let build = Build::default();
    let files = Files::from([(name.to_owned(), source.as_bytes().into())]);
    let found = program::find(&files, &build).map_err(|nothing| Fault(nothing.0))?;
    let reader = suite.machine.build(&found, &build).map_err(|error| match error {
        BuildError::Fault(fault) => fault,
        BuildError::Failed(failure) => Fault(format!("cannot build {name}:\n{}", failure.log)),
    })?;
    let lines = [&search.query.text[..], b"\n", &search.query.pattern, b"\n"].concat();
    let input = Invocation { stdin: lines.into(), ..Invocation::default() };
    let (mut stopwatch, mut least) = (Stopwatch::new(suite, &reader)?, f64::INFINITY);
    for _ in 0..2 {
        stopwatch.calibrate(suite, case.limits)?;
        let run = trusted(suite, suite.run_once(&reader, &input, case.limits)?)?;
        least = least.min(stopwatch.milliseconds(&run));
    }
    Ok(*known.entry(key).or_insert(least))
}
