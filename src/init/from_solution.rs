//! Writes a whole assignment from an instructor's solution.
//!
//! `io` and `call` find how the solution is used, and `ranges` where it is right. `cases` and
//! `files` write that down. Expected answers come from the oracle, never from the solution, which
//! is graded at the end like any student's.

use std::path::Path;

use super::call::{Functions, NoFunctions};
use super::clues::Clues;
use super::files::Settings;
use super::io::NoFormat;
use super::ranges::SolutionRanges;
use super::trial::{Solution, Unbuilt};
use super::{answers, beside, call, cases, copy, files, io, ranges, toml_text, trial};
use crate::assignment::{Build, MAIN_FILE};
use crate::audit;
use crate::class::{self, Results, Status};
use crate::common::diagnostic::{Diagnostic, Failure, Place};
use crate::common::files::Files;
use crate::common::language::Language;
use crate::common::text::{count, excerpt, ratio};
use crate::driver::survey;
use crate::judge::{CacheUse, Demands, Machine, Suite, Verdict};
use crate::lms::Submission;
use crate::matching::{AnswerForm, IoFormat, Method, Placeholder, Protocol, Ranges, oracle};
use crate::unpack::Unreadable;

pub struct Request<'a> {
    pub solution: &'a Path,
    /// The assignment's title.
    pub name: String,
    pub seed: u64,
    pub jobs: usize,
}

pub enum Inferred {
    Assignment {
        files: Files,
        language: Option<Language>,
        /// The keys that say what students' programs must do.
        interface: String,
        notes: Vec<String>,
    },
    /// No format fits, or two do. The files are a template to edit.
    Unclear { files: Files, problem: Diagnostic },
    /// The solution is wrong on ordinary input.
    SolutionFails(Box<Results>),
}

/// How the solution is used.
struct Interface<'a> {
    trial: Solution<'a>,
    formats: Vec<IoFormat>,
    functions: Option<Functions>,
    letters: &'static [u8],
    notes: Vec<String>,
}

pub fn assignment(request: &Request<'_>) -> Result<Inferred, Failure> {
    let path = beside::solution_in(request.solution);
    let refused = |why: String| {
        Diagnostic::new(why)
            .at(Place::file(path.display()))
            .help("give --from your solution: a source file, or a folder that holds one program")
    };
    let submission = Submission::single(&path, &[])?;
    let solution = submission
        .contents()
        .map_err(|(Unreadable::Refused(why) | Unreadable::Fault(why))| refused(why))?
        .files;
    let mut own_tests = beside::read(&path)?;
    let head = format!(
        "format = 1\nname = {}\n{}\n",
        toml_text::quoted(&request.name),
        copy::seed_line(request.seed)
    );
    let main_file =
        |rest: &str| (MAIN_FILE.to_owned(), format!("{head}{rest}").into_bytes().into());

    let (blank, _folder) = trial::load(&[main_file("[[case]]\nname = 'c'\nstdout = ''")].into())?;
    let machine = Machine::open(Demands {
        submissions: Some(&path),
        private: Vec::new(),
        cache_use: CacheUse::Off,
        jobs: request.jobs,
        class_size: 1,
    })?;
    let suite = Suite::prepare(&machine, &blank)?;
    let clues = Clues::read(&solution);
    let mut files = example(&solution);
    let mut usage = match usage(&suite, &solution, &clues) {
        Ok(usage) => usage,
        Err(Unbuilt::Grader(failure)) => return Err(failure),
        Err(Unbuilt::Solution(why)) if own_tests.files.is_empty() => {
            files.extend([main_file(files::TEMPLATE)].into_iter().chain(template_cases()));
            let problem = Diagnostic::new(why).at(Place::file(path.display()));
            return Ok(Inferred::Unclear { files: copy::with_schema(files), problem });
        }
        Err(Unbuilt::Solution(why)) => {
            own_tests.notes.push(format!("there are no other cases, since {why}"));
            files.extend(own_tests.files.into_iter().chain([main_file("")]));
            let results = grade(&machine, &files, submission)?;
            return Ok(conclude(results, files, String::new(), own_tests.notes));
        }
    };
    let mut notes = tidy(&mut usage);
    let Interface { trial, formats, functions, letters, .. } = &usage;
    match functions {
        Some(functions) => {
            files.extend(functions.header.clone());
            notes.extend((!own_tests.files.is_empty()).then(|| {
                "the course's own tests are left out, since they need a whole program".into()
            }));
        }
        None => {
            files.extend(own_tests.files);
            notes.extend(own_tests.notes);
        }
    }
    let SolutionRanges { ranges, mut narrowed, timed, collisions } =
        ranges::survey(trial, formats, letters, &clues);
    let settings = |narrowed: &[String], factor| {
        Settings { formats, functions: functions.as_ref(), ranges: &ranges, narrowed, factor }
            .toml()
    };
    files.extend(cases::files(
        &SolutionRanges { ranges: ranges.clone(), narrowed: Vec::new(), timed, collisions },
        formats,
        letters,
    ));
    files.extend([main_file(&settings(&narrowed, None))]);
    add_missing_cases(&machine, &mut files)?;

    let mut results = grade(&machine, &files, submission)?;
    let graded = &mut results.submissions[0];
    let timings = graded.cases.iter().filter_map(|case| case.timing.as_deref());
    match (timings.max_by(|a, b| a.ratio.total_cmp(&b.ratio)).cloned(), graded.language) {
        (Some(slowest), language)
            if slowest.stopped || language.is_none() && slowest.ratio > slowest.limit / 2.0 =>
        {
            files.remove("timed.toml");
            narrowed.push("no timed cases: the solution itself is too slow on them, so slow programs earn full marks".into());
            files.extend([main_file(&settings(&narrowed, None))]);
        }
        (Some(slowest), Some(language)) if slowest.ratio > slowest.limit / 2.0 => {
            let factor = (2.5 * slowest.ratio).ceil();
            notes.push(format!(
                "the solution takes {}× the reference's time, so {} may take {factor}×",
                ratio(slowest.ratio),
                language.names().title
            ));
            files.extend([main_file(&settings(&narrowed, Some((language, factor))))]);
        }
        _ => {}
    }
    graded.cases.retain(|case| case.verdict != Verdict::TooSlow);
    notes.extend(narrowed.iter().map(|why| format!("narrowed: {why}")));
    let interface = Settings {
        formats,
        functions: functions.as_ref(),
        ranges: &ranges,
        narrowed: &[],
        factor: None,
    }
    .interface();
    Ok(conclude(results, files, interface, notes))
}

fn conclude(results: Results, files: Files, interface: String, notes: Vec<String>) -> Inferred {
    let graded = &results.submissions[0];
    if graded.status == Status::Graded
        && graded.cases.iter().all(|case| case.verdict == Verdict::Passed)
    {
        Inferred::Assignment {
            files: copy::with_schema(files),
            language: graded.language,
            interface,
            notes,
        }
    } else {
        Inferred::SolutionFails(results.into())
    }
}

/// A program's own input and output if it reads any, and otherwise its functions.
fn usage<'a>(
    suite: &'a Suite<'a>,
    solution: &Files,
    clues: &Clues,
) -> Result<Interface<'a>, Unbuilt> {
    let whole = || {
        let trial = Solution::build(suite, solution, &Build::default())?;
        let found =
            io::discover(&trial, clues).map_err(|misfit| Unbuilt::Solution(explain(&misfit)))?;
        Ok(Interface {
            trial,
            formats: found.formats,
            functions: None,
            letters: found.letters,
            notes: found.notes,
        })
    };
    if clues.functions.is_empty() || survey::reads_input(solution) {
        return whole().map_err(|unbuilt| match unbuilt {
            Unbuilt::Solution(why) if !clues.functions.is_empty() => {
                let call = &clues.functions[0].calls[0];
                Unbuilt::Solution(format!(
                    "{why}\nto grade its functions alone, put a call such as {call} under [call]"
                ))
            }
            other => other,
        });
    }
    let (functions, formats) =
        call::discover(suite, solution, clues).map_err(|none| match none {
            NoFunctions::Grader(failure) => Unbuilt::Grader(failure),
            NoFunctions::Nothing(calls) => Unbuilt::Solution(format!(
                "the solution reads no input, and none of these calls gives right answers:\n{}",
                calls.join("\n")
            )),
            NoFunctions::Rivals(method, calls) => Unbuilt::Solution(format!(
                "each of these calls could be `{}`:\n{}",
                method.name(),
                calls.join("\n")
            )),
        })?;
    let mut formats = formats;
    let notes = keep_one_answer(&mut formats);
    let calls =
        functions.calls.iter().filter(|(method, _)| formats.iter().any(|it| it.method == *method));
    let functions = Functions { calls: calls.cloned().collect(), ..functions };
    let trial = Solution::build(
        suite,
        solution,
        &functions.build(formats[0].protocol).map_err(Unbuilt::Grader)?,
    )?;
    Ok(Interface { trial, formats, functions: Some(functions), letters: call::LETTERS, notes })
}

/// An assignment has one form of answer, so methods that give another are left out.
fn keep_one_answer(formats: &mut Vec<IoFormat>) -> Vec<String> {
    let weight = |format: &&IoFormat| {
        (
            formats.iter().filter(|it| it.protocol == format.protocol).count(),
            format.method == Method::Numeric,
        )
    };
    let usual = formats.iter().max_by_key(weight).map(|format| format.protocol);
    let others = formats.extract_if(.., |format| Some(format.protocol) != usual);
    others
        .map(|it| format!("`{}` is left out: it gives another form of answer", it.method.name()))
        .collect()
}

/// Settles the hash's numbers and its witness, and says which methods were found.
fn tidy(usage: &mut Interface<'_>) -> Vec<String> {
    let mut notes = std::mem::take(&mut usage.notes);
    notes.extend(keep_one_answer(&mut usage.formats));
    usage.formats.sort_by_key(|format| format.method);
    for format in usage.formats.iter_mut().filter(|format| format.method == Method::Numeric) {
        let call = usage
            .functions
            .iter()
            .flat_map(|it| &it.calls)
            .find(|(method, _)| *method == Method::Numeric);
        let is_given = |slot: Placeholder| {
            call.map_or(format.layout.has(slot), |(_, call)| {
                call.contains(&format!("{{{}}}", slot.name()))
            })
        };
        (format.own_d, format.own_q) = (!is_given(Placeholder::D), !is_given(Placeholder::Q));
        if format.own_q {
            notes.push(
                "students pick their own modulus, since the solution is given none".to_owned(),
            );
        } else if let Some(counting) = (!format.own_d)
            .then(|| answers::with_witness(&usage.trial, format, usage.letters))
            .flatten()
        {
            *format = counting;
        }
    }
    notes.extend((usage.formats.len() == 1 && usage.functions.is_none()).then(|| {
        format!(
            "the method is taken to be `{}`; if it is another, change `methods`",
            usage.formats[0].method.name()
        )
    }));
    notes
}

fn explain(misfit: &NoFormat) -> String {
    let keys = |format: &IoFormat| {
        toml_text::io_tables(std::slice::from_ref(format))
            .lines()
            .skip(1)
            .take(2)
            .collect::<Vec<_>>()
            .join(", ")
    };
    match misfit {
        NoFormat::Nothing { tried } => format!(
            "the solution gave no right answers in any of {}: the text and the pattern in either order, in standard input, arguments or files, with and without a mode, their lengths, d and q",
            count(*tried, "input format")
        ),
        NoFormat::WrongAnswer { format, query, printed } => format!(
            "the solution seems to read {}, but its answers are wrong or in an unknown form: \"{}\" is in \"{}\" at {:?}, counting from 0, and it printed \"{}\"",
            keys(format),
            excerpt(&query.pattern, 40),
            excerpt(&query.text, 40),
            oracle(Method::Brute, query).shifts,
            excerpt(printed, 200)
        ),
        NoFormat::EitherOrder(format) => format!(
            "two formats fit: the solution is right with {}, and with the text and the pattern the other way round",
            keys(format)
        ),
    }
}

/// The solution as the assignment's example, which `audit` holds to every case.
fn example(solution: &Files) -> Files {
    let is_code =
        |path: &str| !path.split('/').any(|part| part.starts_with('.')) && !path.ends_with(".json");
    let sources = solution.iter().filter(|(path, _)| is_code(path));
    let declared = ("examples/expected.toml".to_owned(), b"format = 1\n\n[solution]\n"[..].into());
    sources
        .map(|(path, bytes)| (format!("examples/solution/{path}"), bytes.clone()))
        .chain([declared])
        .collect()
}

fn template_cases() -> Files {
    let protocol = Protocol { answer: AnswerForm::All, first_index: 0, witness: false };
    let format =
        IoFormat { own_d: true, own_q: true, ..IoFormat::standard(Method::Numeric, protocol) };
    let ranges = Ranges {
        alphabet: call::LETTERS.to_vec(),
        d: 256..=256,
        q: 101..=101,
        empty_text: false,
        long_pattern: false,
        longest_text: 998,
        longest_pattern: 98,
    };
    cases::files(
        &SolutionRanges { ranges, narrowed: Vec::new(), timed: None, collisions: None },
        &[format],
        call::LETTERS,
    )
}

/// Adds a public case for each known bug that none would catch.
fn add_missing_cases(machine: &Machine, files: &mut Files) -> Result<(), Failure> {
    let (mut assignment, _folder) = trial::load(files)?;
    assignment.cases.retain(|case| !case.hidden && !case.timed);
    let missing = audit::missing_cases(&Suite::prepare(machine, &assignment)?);
    let toml: String = missing.iter().map(|case| format!("\n{case}points = 0.25\n")).collect();
    let about = "# Each of these catches a known bug that the other cases let through.\n";
    files.extend(
        (!missing.is_empty())
            .then(|| ("known-bugs.toml".to_owned(), format!("{about}{toml}").into_bytes().into())),
    );
    Ok(())
}

fn grade(machine: &Machine, files: &Files, solution: Submission) -> Result<Results, Failure> {
    let (assignment, _folder) = trial::load(files)?;
    let mut results = class::grade(&Suite::prepare(machine, &assignment)?, &[solution], &());
    results.provenance.cases_from = "written for this solution".to_owned();
    Ok(results)
}
