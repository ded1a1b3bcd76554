//! Checks a `[[case]]` table and fills in its defaults.

use std::collections::BTreeMap;

use super::comparison::ComparisonKeys;
use super::folder::{AssignmentFolder, LARGEST_SOURCE};
use super::plan::{PlainInput, PlannedCase, PlannedInput, PlannedRun};
use super::recipe::Recipe;
use super::settings::{self, Defaults};
use super::sources::SourceReader;
use super::syntax::{
    At, CaseFiles, CasePoints, CaseTable, ExitCode, Expect, FileTable, Key, Problems, Spot,
};
use super::{CompareMode, Limits, expect, io};
use crate::matching::Method;

const MATCH_KEYS: &[&str] = &["text", "pattern", "methods", "d", "q", "expect"];
const PLAIN_KEYS: &[&str] = &[
    "args",
    "stdin",
    "files",
    "stdout",
    "method",
    "compare",
    "ignore_case",
    "punctuation",
    "tolerance",
    "exit_code",
    "output_file",
];

pub fn is_matching(case: &CaseTable) -> bool {
    case.text.given() || case.pattern.given()
}

fn is_plain(case: &CaseTable) -> bool {
    case.args.given() || case.stdin.given() || case.files.given() || case.stdout.given()
}

/// Whether its runs, with their methods and groups, are as the instructor meant them.
pub fn runs_are_known(case: &CaseTable) -> bool {
    let in_doubt =
        case.methods.broken() || case.method.broken() || case.count.broken() || case.group.broken();
    (is_matching(case) || is_plain(case)) && !in_doubt
}

/// Of `methods`, those that a timed case times when it does not list its own. The slow ones are
/// spared, unless there are no others.
fn timed_by_default(methods: &[Method]) -> Vec<Method> {
    let is_fast = |method: &Method| !matches!(method, Method::Brute | Method::Builtin);
    let fast: Vec<Method> = methods.iter().copied().filter(is_fast).collect();
    if fast.is_empty() { methods.to_vec() } else { fast }
}

pub fn plan(
    At { value: case, spot }: &At<CaseTable>,
    defaults: &Defaults,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> PlannedCase {
    if !case.name.given() {
        problems.report(
            spot,
            "the case has no `name`",
            "add a line such as name = \"last-window\"",
        );
    }
    let limits = limits(case, defaults, problems);
    let mut sources = SourceReader { folder, problems, text: None };
    let (runs, input) = if is_matching(case) {
        refuse_keys(case, PLAIN_KEYS, sources.problems);
        (
            matching_runs(case, defaults, sources.problems),
            matching(case, spot, defaults, &mut sources),
        )
    } else if is_plain(case) {
        refuse_keys(case, MATCH_KEYS, sources.problems);
        (vec![plain_run(case, sources.problems)], plain(case, spot, defaults, &mut sources))
    } else {
        let help =
            "give `text` and `pattern`; or, for a plain case, `args`, `stdin`, `files` or `stdout`";
        (Vec::new(), sources.problems.add(spot, "the case has no input", help))
    };
    PlannedCase {
        name: case.name.get().map(|name| name.0.clone()).unwrap_or_default(),
        count: case.count.get().map(|count| count.0 as usize),
        hidden: case.hidden.or(false),
        group: case.group.get().map(|group| group.0.clone()),
        limits,
        runs,
        input,
        place: case.name.spot().unwrap_or(spot).place(),
    }
}

fn refuse_keys(case: &CaseTable, keys: &[&str], problems: &mut Problems) {
    let kind = if is_matching(case) { "a text/pattern case" } else { "a plain case" };
    for (key, spot) in keys.iter().filter_map(|key| Some((*key, case.spot_of(key)?))) {
        let help = match key {
            "method" => "did you mean `methods`, which takes a list?",
            "output_file" => "move it under [io] in assignment.toml",
            "methods" => "did you mean `method`, which takes one label?",
            _ => "a case has either `text` and `pattern`, or `args`, `stdin`, `files` and `stdout`",
        };
        problems.report(spot, format!("`{key}` has no meaning in {kind}"), help);
    }
}

fn limits(case: &CaseTable, defaults: &Defaults, problems: &mut Problems) -> Limits {
    let none = Default::default();
    let table = case.limits.get().unwrap_or(&none);
    if let Some(spot) = table.skip_after.spot() {
        let help = "move it under [limits] in assignment.toml";
        problems.report(spot, "`skip_after` cannot be set for one case", help);
    }
    for key in ["time", "wall", "memory", "output"] {
        if let Some((spot, _)) = case.spot_of(key).zip(table.spot_of(key)) {
            problems.report(
                spot,
                format!("`{key}` is given in `limits` too"),
                "keep one of the two",
            );
        }
    }
    let base = defaults.limits;
    let time = case.time.get().or(table.time.get()).map_or(base.time, |time| time.0);
    let inherited = match defaults.stated_wall {
        Some(wall) if time <= base.time => wall,
        stated => settings::wall_for(time).max(stated.unwrap_or_default()),
    };
    Limits {
        time,
        wall: case.wall.get().or(table.wall.get()).map_or(inherited, |wall| wall.0),
        memory: case.memory.get().or(table.memory.get()).map_or(base.memory, |size| size.0),
        output: case.output.get().or(table.output.get()).map_or(base.output, |size| size.0),
    }
}

fn matching_runs(
    case: &CaseTable,
    defaults: &Defaults,
    problems: &mut Problems,
) -> Vec<PlannedRun> {
    let all = defaults.methods.clone().unwrap_or_else(|| Method::all().collect());
    for method in case.methods.get().into_iter().flatten().filter(|m| !all.contains(&m.value)) {
        let message = format!("`{}` is not one of the assignment's methods", method.value.name());
        let help = "add it to `methods` in assignment.toml, or take it out here";
        problems.report(&method.spot, message, help);
    }
    let (methods, timed) = match settings::methods(&case.methods, problems) {
        Some(own) => (own.clone(), own),
        None => (all.clone(), timed_by_default(&all)),
    };
    if let Some((CasePoints::Each(each), spot)) = case.points.at()
        && defaults.methods.is_some()
        && !case.methods.broken()
        && (each.0.len() != methods.len()
            || each.0.iter().any(|(m, _)| !methods.contains(&m.value)))
    {
        let names: Vec<_> = methods.iter().map(|method| method.name()).collect();
        let help = format!("give one number, or one for each of {}", names.join(", "));
        problems.report(spot, "`points` does not list the case's methods", help);
    }
    let run = |&method: &Method| PlannedRun {
        label: Some(method.name().into()),
        points: match case.points.get() {
            Some(CasePoints::Same(points)) => points.0,
            Some(CasePoints::Each(each)) => {
                each.0.iter().find(|(m, _)| m.value == method).map_or(1.0, |(_, points)| points.0)
            }
            None => 1.0,
        },
        timed: case.timed.or(false) && timed.contains(&method),
    };
    methods.iter().map(run).collect()
}

fn matching(
    case: &CaseTable,
    spot: &Spot,
    defaults: &Defaults,
    sources: &mut SourceReader<'_>,
) -> Option<PlannedInput> {
    for key in ["text", "pattern"].into_iter().filter(|key| case.spot_of(key).is_none()) {
        let help = format!("add a line such as {key} = \"abc\"");
        sources.problems.report(spot, format!("the case has no `{key}`"), help);
    }
    let text = sources.key(&case.text);
    sources.text = Some(text.as_ref().map_or(1..=LARGEST_SOURCE, |t| t.shortest(0)..=t.cost()));
    let pattern = sources.key(&case.pattern);
    if let Some((pattern, spot)) = pattern.as_ref().zip(case.pattern.spot())
        && !sources.never_empty(pattern)
    {
        let message = if pattern.cost() == 0 { "is empty" } else { "can come out empty" };
        let help = "give a pattern of at least one byte";
        sources.problems.report(spot, format!("the pattern {message}"), help);
    }
    let expect = expected(&case.expect, defaults, sources.problems);
    Some(PlannedInput::Match {
        text: text?,
        pattern: pattern?,
        d: case.d.get().map_or(defaults.d..=defaults.d, |d| d.range()),
        q: case.q.get().map_or(defaults.q..=defaults.q, |q| q.range()),
        expect,
    })
}

fn expected(key: &Key<Expect>, defaults: &Defaults, problems: &mut Problems) -> Option<String> {
    let (value, spot) = key.at()?;
    let printed = expect::as_printed(value, defaults.protocol?);
    printed.map_err(|(message, help)| problems.report(spot, message, help)).ok()
}

fn plain_run(case: &CaseTable, problems: &mut Problems) -> PlannedRun {
    let points = match case.points.at() {
        Some((CasePoints::Same(points), _)) => Some(points.0),
        Some((CasePoints::Each(_), spot)) => {
            problems.add(spot, "a plain case runs once, not for each method", "give one number")
        }
        None => None,
    };
    let label = case.method.get().map(|label| label.0.as_str().into());
    PlannedRun { label, points: points.unwrap_or(1.0), timed: case.timed.or(false) }
}

fn plain(
    case: &CaseTable,
    spot: &Spot,
    defaults: &Defaults,
    sources: &mut SourceReader<'_>,
) -> Option<PlannedInput> {
    let (stdin, mut stdout) = (sources.key(&case.stdin), sources.key(&case.stdout));
    if !defaults.has_reference {
        let add = "add reference = \"solution.cpp\" to assignment.toml";
        if let Some((true, spot)) = case.timed.at() {
            let message = "a timed case needs a reference to be timed against";
            sources.problems.report(spot, message, format!("{add}, or take out `timed`"));
        }
        if !case.stdout.given() && defaults.has_checker {
            stdout = Some(Recipe::literal(b""));
        } else if !case.stdout.given() {
            let help = format!("give `stdout` (\"\" expects no output), or {add}");
            sources.problems.report(spot, "the case has no expected output", help);
        }
    }
    let keys = ComparisonKeys {
        compare: &case.compare,
        ignore_case: &case.ignore_case,
        punctuation: &case.punctuation,
        tolerance: &case.tolerance,
    };
    let compare = defaults.compare.changed_by(&keys, sources.problems);
    if matches!(compare.mode, CompareMode::Contains | CompareMode::Regex) && !case.stdout.given() {
        let help = "give what the output must hold as `stdout`";
        sources.problems.report(spot, "this comparison has nothing to look for", help);
    }
    Some(PlannedInput::Plain(PlainInput {
        args: case.args.get().into_iter().flatten().map(|arg| arg.0.clone()).collect(),
        stdin: stdin.unwrap_or_else(|| Recipe::literal(b"")),
        files: case.files.get().map(|given| files(given, sources)).unwrap_or_default(),
        stdout,
        compare,
        exit_code: match case.exit_code.get() {
            None => Some(0),
            Some(ExitCode::Code(code)) => Some(code.0 as u8),
            Some(ExitCode::Ignored(_)) => None,
        },
        output_file: io::output_file(&case.output_file, sources.problems),
    }))
}

fn files(given: &CaseFiles, sources: &mut SourceReader<'_>) -> BTreeMap<String, Recipe> {
    let listed = |name: &At<String>, sources: &mut SourceReader<'_>| {
        let (path, bytes) = sources.folder.named_file(&name.value, &name.spot, sources.problems)?;
        Some((path, Recipe::Literal(bytes)))
    };
    let named = match given {
        CaseFiles::Listed(names) => {
            return names.iter().filter_map(|n| listed(n, sources)).collect();
        }
        CaseFiles::Named(FileTable(named)) => &named.0,
    };
    let mut files = BTreeMap::new();
    let names: Vec<_> = named.iter().map(|(name, _)| name).collect();
    for (name, source) in named {
        io::check_file_name(name, &names, sources.problems);
        files.extend(sources.bounded(source, &name.spot).map(|it| (name.value.clone(), it)));
    }
    files
}
