//! The assignment's `languages`.

use super::NothingToGrade;
use super::path::show;
use super::source::Source;
use super::tray::Tray;
use crate::common::files::file_name;
use crate::common::language::Language;

/// Leaves only what can be part of a program in one of `allowed`.
pub fn restrict(tray: &mut Tray, allowed: &[Language]) -> Result<(), NothingToGrade> {
    let is_own = |source: &Source| match source.is_header() {
        true => allowed.iter().any(|&language| source.goes_with(language)),
        false => allowed.contains(&source.language),
    };
    let has_own = tray.sources.iter().any(|source| is_own(source) && !source.is_header());
    let other = tray.sources.iter().find(|source| !is_own(source) && !source.is_header());
    let built =
        tray.executables.keys().chain(&tray.scripts).chain(tray.foreign.iter().map(|it| &it.0));
    let problem = match (other, built.min()) {
        _ if has_own => None,
        (Some(source), _) => Some(format!(
            "{} is {}",
            show(tray.own_path(&source.path)),
            source.language.names().title
        )),
        (None, Some(path)) if !tray.sources.iter().any(is_own) => {
            Some(format!("{} is not source code", show(path)))
        }
        (None, _) => None,
    };
    if let Some(problem) = problem {
        let titles = Language::any_of(allowed);
        return Err(NothingToGrade(format!(
            "{problem}; this assignment takes {titles} source code"
        )));
    }
    // A C file may help a C++ program, but not start one.
    let helps = |source: &Source| {
        source.outline.main == super::source::Main::Absent
            && allowed.iter().any(|&language| source.goes_with(language))
    };
    tray.sources.retain(|source| is_own(source) || helps(source));
    tray.scripts.clear();
    tray.executables.clear();
    if !allowed.contains(&Language::Rust) {
        tray.files.retain(|path, _| file_name(path) != "Cargo.toml");
    }
    Ok(())
}
