//! Assignments: TOML files in, checked cases with their bytes out.
//!
//! Loading has three steps. `syntax` reads each file's keys. The tables then become plans, whose
//! sizes are known. Only if no step found a problem are the bytes generated.

mod call_tables;
mod calls;
mod cases;
mod comparison;
mod costs;
mod digest;
mod documents;
mod expect;
mod folder;
mod io;
mod locate;
mod marks;
mod model;
mod pairs;
mod plan;
mod programs;
mod random;
mod ranges;
mod recipe;
mod rules;
mod settings;
mod sources;
mod syntax;
#[cfg(test)]
mod tests;
mod units;

use std::path::Path;

use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::files::Files;
use crate::matching::Method;
use folder::AssignmentFolder;
use plan::PlannedCase;
use settings::Defaults;
use sources::SourceReader;
use syntax::{AssignmentFile, At, CaseTable, Problems};

pub use calls::{Call, CallArgument, CallStep, CallTable, Calls, Passed, Slot};
pub use comparison::KATTIS_FILE;
pub use costs::{Cost, Forbidden, Rule};
pub use documents::MAIN_FILE;
pub use folder::{built_in_files, built_in_names};
pub use locate::DEFAULT_PACK;
pub use model::*;
pub use programs::BUILT_IN_PREFIX;
pub use settings::{DEFAULT_SEED, usual_factors};
pub use syntax::{ByteClass, FORMAT, Points, json_schema, suggest};
#[cfg(fuzzing)]
pub use units::{parse_duration, parse_size};

/// Loads the assignment that `--cases` names, or the default one, with every problem at once.
pub fn load(cases: Option<&Path>, seed: Option<u64>) -> Result<Assignment, Vec<Diagnostic>> {
    load_from(locate::locate(cases).map_err(|problem| vec![problem])?, seed)
}

pub fn load_from(origin: Origin, seed: Option<u64>) -> Result<Assignment, Vec<Diagnostic>> {
    load_in(&mut AssignmentFolder::new(origin), seed)
}

/// The files that make up an assignment, without whatever else lies in its folder.
pub fn needed_files(origin: Origin) -> Result<Files, Vec<Diagnostic>> {
    let mut folder = AssignmentFolder::new(origin);
    load_in(&mut folder, None)?;
    let place = Place::file(folder.shown(""));
    let unreadable = |error| vec![Diagnostic::new(format!("cannot read it: {error}")).at(place)];
    folder.into_needed(documents::is_document).map_err(unreadable)
}

/// The pairs of a Kattis package, with the file that says how they are compared.
pub fn kattis_files(package: &Path) -> Result<Files, Vec<Diagnostic>> {
    let mut folder = AssignmentFolder::new(Origin::Folder(package.to_owned()));
    let is_case = |path: &String| path.ends_with(".in") || path.ends_with(".ans");
    let paths = folder.walk("data").unwrap_or_default().into_iter().filter(is_case);
    let read = |path: String| match folder.read(&path) {
        Ok(bytes) => Ok((path, bytes)),
        Err(error) => Err(vec![
            Diagnostic::new(format!("cannot read it: {error}"))
                .at(Place::file(folder.shown(&path))),
        ]),
    };
    paths.chain([KATTIS_FILE.to_owned()]).map(read).collect()
}

fn load_in(
    folder: &mut AssignmentFolder,
    seed: Option<u64>,
) -> Result<Assignment, Vec<Diagnostic>> {
    let mut problems = Problems::default();
    // A bare folder of pairs has every default.
    let main = if folder.exists(MAIN_FILE) {
        documents::main_file(folder, &mut problems)
    } else {
        Some(AssignmentFile::default())
    };
    let others = documents::case_files(folder, &mut problems);
    let tables: Vec<_> =
        main.iter().chain(&others).filter_map(|f| f.case.get()).flatten().collect();
    let assignment = match &main {
        Some(main) => assemble(main, &tables, seed, folder, &mut problems),
        None => {
            let plans = plan_all(&tables, &Defaults::unknown(), folder, &mut problems);
            plan::check_together(&plans, &mut problems);
            None
        }
    };
    assignment.ok_or_else(|| problems.into_diagnostics())
}

fn plan_all(
    tables: &[&At<CaseTable>],
    defaults: &Defaults,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> Vec<PlannedCase> {
    tables.iter().map(|table| cases::plan(table, defaults, folder, problems)).collect()
}

/// `None` if there is any problem, now or from before.
fn assemble(
    file: &AssignmentFile,
    tables: &[&At<CaseTable>],
    seed: Option<u64>,
    folder: &mut AssignmentFolder,
    problems: &mut Problems,
) -> Option<Assignment> {
    let has_matching_case = tables.iter().any(|table| cases::is_matching(&table.value));
    let mut warnings = documents::in_legacy_code_page(folder);
    let packaged = Comparison::of_package(folder, &mut warnings, problems);
    let defaults = Defaults::of(file, has_matching_case, &packaged, problems);
    let reference = programs::reference(&file.reference, has_matching_case, folder, problems);
    let checker = programs::program(&file.checker, folder, problems);
    let build = programs::build(file, defaults.methods.as_deref(), folder, problems);
    let starters = programs::starters(folder, problems);
    let statement = programs::statement(file, folder, problems);
    let speed = settings::speed(file.speed.get().unwrap_or(&Default::default()), problems);
    let mut sources = SourceReader { folder, problems, text: None };
    let stated_ranges =
        file.ranges.get().map(|r| ranges::stated(r, &mut sources)).unwrap_or_default();
    let protocol = settings::protocol(file);
    let formats = io::formats(
        file,
        protocol,
        defaults.methods.as_deref(),
        &stated_ranges,
        build.calls.as_ref(),
        problems,
    );

    let mut plans = plan_all(tables, &defaults, folder, problems);
    let before_pairs = problems.count();
    let pairs = pairs::plans(file, &defaults, folder, problems);
    let searched = !pairs.is_empty() && !file.pairs.given();
    warnings.extend(if searched { pairs::passed_over(folder) } else { Vec::new() });
    plans.extend(pairs);
    let all_read =
        problems.count() == before_pairs && !problems.cases_unknown && !file.case.broken();
    plan::check_together(&plans, problems);
    if plans.is_empty() && all_read {
        let help = "add a [[case]] with a `name`, a `text` and a `pattern`, here or in a .toml file beside it";
        problems.report_at(
            Place::line(folder.shown(MAIN_FILE), 1),
            "the assignment has no cases",
            help,
        );
    }
    let all_planned = all_read
        && !plans.is_empty()
        && defaults.methods.is_some()
        && tables.iter().all(|table| cases::runs_are_known(&table.value));
    let letters =
        file.marks.get().and_then(|marks| marks::apply(marks, &mut plans, all_planned, problems));
    let bug_costs = file.marks.get().map(|it| marks::bug_costs(it, problems)).unwrap_or_default();
    if problems.count() > 0 {
        return None;
    }

    let seed = seed.or(file.seed.get().map(|seed| seed.0 as u64)).unwrap_or(DEFAULT_SEED);
    let mut cases = Vec::new();
    plans.iter().for_each(|plan| plan.generate(seed, &formats, &mut cases, problems));
    if problems.count() > 0 {
        return None;
    }
    let has_cases = |method: &Method| cases.iter().any(|it| it.known_method() == Some(*method));
    let methods: Vec<Method> = Method::all().filter(has_cases).collect();
    let rules =
        rules::rules(file.rule.get().map_or(&[], |it| it), &methods, &mut warnings, problems);
    if problems.count() > 0 {
        return None;
    }
    let skip_after = file.limits.get().and_then(|limits| limits.skip_after.get());
    Some(Assignment {
        name: file.name.get().cloned().unwrap_or_else(|| folder.name()),
        origin: folder.origin.clone(),
        statement,
        protocol,
        formats,
        ranges: stated_ranges.completed_by(cases.iter().filter(|case| !case.hidden)),
        stated_ranges,
        seed,
        reference,
        limits: defaults.limits,
        skip_after: skip_after.map_or(3, |count| count.0 as usize),
        speed,
        build,
        checker,
        checks: file.checks.get().map_or_else(Checks::default, |checks| Checks {
            algorithm: checks.algorithm.or(false),
            memory: checks.memory.or(false),
        }),
        bug_costs,
        rules,
        methods,
        letters,
        withheld: file.withheld.get().map(|withheld| Withheld {
            cases: withheld.cases.get().map_or(0, |cases| cases.0 as usize),
            points: withheld.points.get().map_or(0.0, |points| points.0),
        }),
        starters,
        cases,
        warnings,
    })
}
