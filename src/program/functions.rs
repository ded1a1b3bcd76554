//! Submissions that hold only functions, for which `[call]` has a driver written.

use std::collections::BTreeSet;

use super::given::Given;
use super::inventory::Inventory;
use super::languages::read_given;
use super::model::{Driven, Kind, NothingToGrade, Sources};
use super::path::{is_spare, is_test, list, show};
use super::source::{Main, Source, reached};
use super::{c, java};
use crate::assignment::{CallTable, Calls};
use crate::common::files::{Files, file_name, folder, join, stem};
use crate::common::language::Language;
use crate::driver::{self, Allowances, Rivals, Unit, UnitRole};
use crate::source::Tree;

/// The language to write a driver in, unless the submission is in one that has no calls.
pub fn language(inventory: &Inventory, calls: &Calls) -> Result<Option<Language>, NothingToGrade> {
    let defines = |source: &&Source| {
        let Some(table) = calls.tables.get(&source.language) else { return false };
        let is_called = |name: &str| table.calls.values().any(|call| call.function.name == name);
        Tree::parse(source.language, &inventory.files[&source.path]).is_ok_and(|tree| {
            tree.functions().iter().any(|it| it.body.is_some() && is_called(it.name))
        })
    };
    let mut written: Vec<&Source> = inventory.sources.iter().filter(|s| !s.is_header()).collect();
    if written.is_empty() {
        let of_header =
            [Language::Cpp, Language::C].into_iter().filter(|_| !inventory.sources.is_empty());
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
    inventory.sole_language(&written, |language| calls.tables.contains_key(&language))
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
        inventory: &mut Inventory,
        handed_in: &Files,
    ) -> Result<(Kind, Driven), NothingToGrade> {
        let language = self.language;
        inventory.files.retain(|path, _| !driver::is_generated(path));
        inventory
            .sources
            .retain(|source| source.goes_with(language) && !driver::is_generated(&source.path));
        let likeliest =
            inventory.sources.iter().min_by_key(|source| (self.role(source), source.is_header()));
        let Some(home) = likeliest.map(|source| folder(&source.path).to_owned()) else {
            return Err(inventory.no_program());
        };
        self.given.add_to(inventory, language, &home);
        self.supply_header(inventory, &home);
        let units = self.parse(inventory)?;
        let written = driver::write(language, self.calls, self.table, &units, self.allowances);
        let driver = written.map_err(|Rivals { function, paths }| {
            NothingToGrade(format!(
                "`{function}` is written in two files ({}); hand in only the one to be graded",
                list(paths.iter().map(|path| inventory.own_path(path)))
            ))
        })?;
        for (path, bytes) in driver.files {
            if !inventory.files.contains_key(&path) && !inventory.is_free(&path) {
                let path = show(&path);
                return Err(NothingToGrade(format!(
                    "the grader needs the name {path}; rename yours"
                )));
            }
            inventory.put(&path, bytes);
        }
        inventory.notes.extend(driver.notes);

        let sources = inventory.sources.clone();
        let homes = sources.iter().filter(|source| driver.homes.contains(&source.path));
        let (mut units, mut main_class) = (driver.units, None);
        match language {
            Language::Rust => {}
            Language::Cpp | Language::C => {
                sources.iter().for_each(|user| c::supply_includes(inventory, user))
            }
            Language::Python => units.extend(homes.flat_map(|home| reached(&sources, home))),
            Language::Java => {
                main_class = Some(stem(&units[0]).to_owned());
                let used =
                    BTreeSet::from_iter(homes.clone().flat_map(|home| reached(&sources, home)));
                // A spare copy of a class would be a second class of its name.
                let taken = BTreeSet::from_iter(homes.flat_map(|home| &home.outline.provides));
                let is_copy = |path: &String| {
                    let own = sources.iter().filter(|source| source.path == *path);
                    let mut classes = own.flat_map(|source| &source.outline.provides);
                    !driver.homes.contains(path) && classes.any(|class| taken.contains(class))
                };
                let used = used.iter().filter(|path| !is_copy(path));
                units.extend(used.map(|path| java::name_after_class(inventory, path)));
            }
        }
        let (called, uncallable, try_outs) = (driver.called, driver.uncallable, driver.try_outs);
        let driven = Driven { handed_in: handed_in.clone(), called, uncallable, try_outs };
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
    fn supply_header(&self, inventory: &mut Inventory, home: &str) {
        let Some((name, bytes)) = &self.table.header else { return };
        let is_copy = |source: &&Source| file_name(&source.path).eq_ignore_ascii_case(name);
        let mut paths: Vec<String> =
            inventory.sources.iter().filter(is_copy).map(|source| source.path.clone()).collect();
        if paths.is_empty() {
            paths.extend(Some(join(home, name)).filter(|path| inventory.is_free(path)));
        } else if !self.allowances.course_header {
            return;
        }
        for path in paths {
            inventory.sources.retain(|source| source.path != path);
            let (source, bytes) = read_given(&path, Language::Cpp, bytes);
            inventory.sources.push(source);
            inventory.put(&path, bytes);
        }
    }

    fn parse(&self, inventory: &Inventory) -> Result<Vec<Unit>, NothingToGrade> {
        let names =
            |text: &str| self.table.calls.values().any(|call| text.contains(&call.function.name));
        let mut units: Vec<Unit> = Vec::new();
        for source in &inventory.sources {
            let (path, role) = (source.path.clone(), self.role(source));
            match Tree::parse(self.language, &inventory.files[&path]) {
                Ok(tree) => units.push(Unit { path, tree, role, is_header: source.is_header() }),
                // A library, or a table of data, is none of the driver's business.
                Err(_)
                    if inventory.sources.len() > 1
                        && (role == UnitRole::Test || !names(&inventory.text(&path))) => {}
                Err(limit) => {
                    let file = show(inventory.own_path(&path));
                    return Err(NothingToGrade(format!(
                        "{file} {limit}, so its functions cannot be found; simplify it"
                    )));
                }
            }
        }
        // Names tell nothing if all have such a name, as in a folder called `lab-starter`.
        let least = units.iter().map(|unit| unit.role).min();
        let least = least.filter(|&role| role != UnitRole::Given);
        for unit in units.iter_mut().filter(|unit| Some(unit.role) == least) {
            unit.role = unit.role.min(UnitRole::Other);
        }
        match units.is_empty() {
            true => Err(inventory.no_program()),
            false => Ok(units),
        }
    }
}
