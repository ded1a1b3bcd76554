//! Submissions that hold only functions, for which `[call]` has a driver written.

use std::collections::{BTreeMap, BTreeSet};

use super::driver::Given;
use super::path::{folder, is_spare, is_test, join, list, show, stem};
use super::source::{Main, Source, normalise, reached};
use super::tray::Tray;
use super::{Kind, NothingToGrade, Program, Sources, c, java};
use crate::assignment::{Build, CallTable, Calls};
use crate::common::files::{Files, file_name};
use crate::common::language::Language;
use crate::driver::{self, Allowances, Rivals, Unit, UnitRole};
use crate::matching::Method;
use crate::source::Tree;

/// What a program with a generated driver was made from, so that it can be made again.
#[derive(Debug, Clone)]
pub struct Driven {
    pub(super) handed_in: Files,
    /// The methods that are called, each with whether only the compiler can tell that it fits.
    pub called: BTreeMap<Method, bool>,
    /// Why each other method is not.
    pub uncallable: BTreeMap<Method, String>,
}

impl Driven {
    /// The same submission with another driver.
    pub fn remade(&self, build: &Build, allowances: &Allowances) -> Option<Program> {
        super::find_with(&self.handed_in, build, allowances).ok()
    }
}

/// The language to write a driver in, unless the submission is in one that has no calls.
pub fn language(tray: &Tray, calls: &Calls) -> Result<Option<Language>, NothingToGrade> {
    let defines = |source: &&Source| {
        let Some(table) = calls.tables.get(&source.language) else { return false };
        let is_called = |name: &str| table.calls.values().any(|call| call.function.name == name);
        Tree::parse(source.language, &tray.files[&source.path]).is_ok_and(|tree| {
            tree.functions().iter().any(|it| it.body.is_some() && is_called(it.name))
        })
    };
    let mut written: Vec<&Source> = tray.sources.iter().filter(|s| !s.is_header()).collect();
    if written.is_empty() {
        let of_header =
            [Language::Cpp, Language::C].into_iter().filter(|_| !tray.sources.is_empty());
        return Ok(of_header.into_iter().find(|language| calls.tables.contains_key(language)));
    }
    let preferences: [&dyn Fn(&&Source) -> bool; 3] =
        [&|source| !is_test(&source.path), &defines, &|source| {
            source.outline.main != Main::Present
        }];
    for prefer in preferences {
        let is_mixed = written.iter().any(|source| source.language != written[0].language);
        if is_mixed && written.iter().any(prefer) {
            written.retain(prefer);
        }
    }
    let mut languages: BTreeSet<Language> = written.iter().map(|source| source.language).collect();
    if languages.contains(&Language::Cpp) {
        languages.remove(&Language::C);
    }
    let language = languages.iter().copied().find(|language| calls.tables.contains_key(language));
    if language.is_some() && languages.len() > 1 {
        return Err(NothingToGrade(format!(
            "there is code in more than one language ({}); hand in only the one to be graded",
            list(written.iter().map(|source| tray.own_path(&source.path)))
        )));
    }
    Ok(language)
}

pub struct Driving<'a> {
    pub language: Language,
    pub calls: &'a Calls,
    pub table: &'a CallTable,
    pub given: &'a Given,
    pub allowances: &'a Allowances,
}

impl Driving<'_> {
    pub fn drive(
        &self,
        tray: &mut Tray,
        handed_in: &Files,
    ) -> Result<(Kind, Driven), NothingToGrade> {
        let language = self.language;
        tray.files.retain(|path, _| !driver::is_generated(path));
        tray.sources
            .retain(|source| source.goes_with(language) && !driver::is_generated(&source.path));
        let likeliest =
            tray.sources.iter().min_by_key(|source| (self.role(source), source.is_header()));
        let Some(home) = likeliest.map(|source| folder(&source.path).to_owned()) else {
            return Err(super::choose::nothing(tray));
        };
        self.given.add_to(tray, language, &home);
        self.supply_header(tray, &home);
        let units = self.parse(tray)?;
        let written = driver::write(language, self.calls, self.table, &units, self.allowances);
        let driver = written.map_err(|Rivals { function, paths }| {
            NothingToGrade(format!(
                "`{function}` is written in two files ({}); hand in only the one to be graded",
                list(paths.iter().map(|path| tray.own_path(path)))
            ))
        })?;
        for (path, bytes) in driver.files {
            if !tray.files.contains_key(&path) && !tray.is_free(&path) {
                let path = show(&path);
                return Err(NothingToGrade(format!(
                    "the grader needs the name {path}; rename yours"
                )));
            }
            tray.put(&path, bytes);
        }
        tray.notes.extend(driver.notes);

        let sources = tray.sources.clone();
        let homes = sources.iter().filter(|source| driver.homes.contains(&source.path));
        let (mut units, mut main_class) = (driver.units, None);
        match language {
            Language::Rust => {}
            Language::Cpp | Language::C => {
                sources.iter().for_each(|user| c::supply_includes(tray, user))
            }
            Language::Python => units.extend(homes.flat_map(|home| reached(&sources, home))),
            Language::Java => {
                main_class = Some(stem(&units[0]).to_owned());
                let used: BTreeSet<String> =
                    homes.flat_map(|home| reached(&sources, home)).collect();
                // A spare copy of a class would be a second class of its name.
                let is_copy = |path: &String| {
                    let own = sources.iter().find(|source| source.path == *path);
                    let homes = sources.iter().filter(|source| driver.homes.contains(&source.path));
                    let shares = |home: &Source| {
                        own.is_some_and(|own| {
                            !own.outline.provides.is_disjoint(&home.outline.provides)
                        })
                    };
                    !driver.homes.contains(path) && homes.into_iter().any(shares)
                };
                units.extend(
                    used.iter()
                        .filter(|path| !is_copy(path))
                        .map(|path| java::name_after_class(tray, path)),
                );
            }
        }
        let (called, uncallable) = (driver.called, driver.uncallable);
        let driven = Driven { handed_in: handed_in.clone(), called, uncallable };
        Ok((Kind::Sources(Sources { language, units, main_class }), driven))
    }

    fn role(&self, source: &Source) -> UnitRole {
        let expected = driver::starter_name(self.language, self.table);
        match &source.path {
            _ if source.given => UnitRole::Given,
            path if is_test(path) => UnitRole::Test,
            path if is_spare(path) => UnitRole::Spare,
            path if stem(path).eq_ignore_ascii_case(expected) => UnitRole::Expected,
            _ => UnitRole::Other,
        }
    }

    /// The student's own copy of the course's header comes first, since it may have helpers.
    fn supply_header(&self, tray: &mut Tray, home: &str) {
        let Some((name, bytes)) = &self.table.header else { return };
        let is_copy = |source: &&Source| file_name(&source.path).eq_ignore_ascii_case(name);
        let mut paths: Vec<String> =
            tray.sources.iter().filter(is_copy).map(|source| source.path.clone()).collect();
        if paths.is_empty() {
            paths.extend(Some(join(home, name)).filter(|path| tray.is_free(path)));
        } else if !self.allowances.course_header {
            return;
        }
        for path in paths {
            tray.sources.retain(|source| source.path != path);
            tray.sources.push(Source { given: true, ..Source::read(&path, Language::Cpp, bytes) });
            tray.put(&path, normalise(bytes, Language::Cpp));
        }
    }

    fn parse(&self, tray: &Tray) -> Result<Vec<Unit>, NothingToGrade> {
        let names =
            |text: &str| self.table.calls.values().any(|call| text.contains(&call.function.name));
        let mut units: Vec<Unit> = Vec::new();
        for source in &tray.sources {
            let (path, role) = (source.path.clone(), self.role(source));
            match Tree::parse(self.language, &tray.files[&path]) {
                Ok(tree) => units.push(Unit { path, tree, role, is_header: source.is_header() }),
                // A library, or a table of data, is none of the driver's business.
                Err(_)
                    if tray.sources.len() > 1
                        && (role == UnitRole::Test || !names(&tray.text(&path))) => {}
                Err(limit) => {
                    let file = show(tray.own_path(&path));
                    return Err(NothingToGrade(format!(
                        "{file} {limit}, so its functions cannot be found; simplify it"
                    )));
                }
            }
        }
        // Names tell nothing if all have such a name, as in a folder called `lab-starter`.
        let least = units.iter().map(|unit| unit.role).min();
        for unit in units.iter_mut().filter(|unit| Some(unit.role) == least) {
            unit.role = if unit.role == UnitRole::Given {
                unit.role
            } else {
                unit.role.min(UnitRole::Other)
            };
        }
        match units.is_empty() {
            true => Err(super::choose::nothing(tray)),
            false => Ok(units),
        }
    }
}
