//! The instructor's `[build] files`. Where they hold a driver, students write only functions.

use std::collections::BTreeSet;

use super::content::{Content, classify};
use super::inventory::Inventory;
use super::model::{Kind, NothingToGrade, Program, Sources};
use super::path::{is_below, is_header, is_test, list, show};
use super::source::{Main, Source};
use super::{c, languages};
use crate::assignment::Build;
use crate::common::files::{Files, file_name, folder, join, stays_inside};
use crate::common::language::Language;

pub struct Given {
    files: Files,
    sources: Vec<Source>,
}

/// The instructor's sources in `language` as a program, with empty headers for the student's, and
/// whether its compiler has no need of any file of a student's.
pub fn given_alone(build: &Build, language: Language) -> Option<(Program, bool)> {
    let Given { mut files, mut sources } = Given::read(build);
    sources.retain(|source| source.goes_with(language));
    sources.sort_by_key(|source| std::cmp::Reverse(source.outline.main));
    let units = sources.iter().filter(|source| source.language == language && !source.is_header());
    let units = units.filter(|unit| {
        !matches!(language, Language::C | Language::Cpp) || !sources.iter().any(|it| it.uses(unit))
    });
    let units: Vec<_> = units.map(|source| source.path.clone()).collect();
    let mut is_whole = matches!(language, Language::C | Language::Cpp);
    if is_whole {
        // Without a `main`, it may be a piece that the student's file includes.
        is_whole = sources.first().is_some_and(|first| first.outline.main == Main::Present);
        let required = sources.iter().flat_map(|source| &source.outline.requires);
        for name in required.filter(|name| stays_inside(name)) {
            is_whole &= build.files.contains_key(name);
            files.entry(name.clone()).or_default();
        }
    }
    let flags = build.flags.get(&language).cloned().unwrap_or_default();
    let has_any = !units.is_empty();
    let kind = Kind::Sources(Sources { language, units, main_class: None });
    has_any.then_some((Program::new(files, kind, flags), is_whole))
}

impl Given {
    pub fn read(build: &Build) -> Self {
        let mut given = Self { files: build.files.clone(), sources: Vec::new() };
        for (name, bytes) in &mut given.files {
            if let Content::Source(language) = classify(name, bytes) {
                let source;
                (source, *bytes) = languages::read_given(name, language, bytes);
                given.sources.push(source);
            }
        }
        given
    }

    fn driver(&self, language: Language) -> Option<&Source> {
        let starts = |source: &&Source| {
            source.language == language
                && !source.is_header()
                && source.outline.main == Main::Present
        };
        let is_used = |source: &&Source| self.sources.iter().any(|other| other.uses(source));
        self.sources.iter().filter(starts).min_by_key(is_used)
    }

    fn drivers(&self) -> impl Iterator<Item = &Source> {
        Language::all().filter_map(|language| self.driver(language))
    }

    pub fn has_driver(&self) -> bool {
        self.drivers().next().is_some()
    }

    /// Puts the files that go with `language` in the folder `home`.
    pub fn add_to(&self, inventory: &mut Inventory, language: Language, home: &str) {
        for (name, bytes) in &self.files {
            let source = self.sources.iter().find(|source| source.path == *name);
            // With a C driver and a C++ one, the C sources are the C driver's.
            let is_for_c = |source: &Source| {
                source.language == Language::C
                    && language != Language::C
                    && self.driver(Language::C).is_some()
            };
            if source.is_some_and(|source| !source.goes_with(language) || is_for_c(source)) {
                continue;
            }
            let path = join(home, name);
            inventory.files.retain(|other, _| !is_below(other, &path));
            inventory.sources.retain(|other| inventory.files.contains_key(&other.path));
            inventory.put(&path, bytes.clone());
            inventory
                .sources
                .extend(source.map(|source| Source { path: path.clone(), ..source.clone() }));
            // The student's code may name its own copy by a path.
            for copy in inventory.replaced.clone() {
                if is_header(name) && file_name(&copy).eq_ignore_ascii_case(name) {
                    c::forward(inventory, &copy, &path);
                }
            }
        }
    }

    /// Makes a program of the student's functions and the driver for their language.
    pub fn drive(&self, inventory: &mut Inventory) -> Result<Kind, NothingToGrade> {
        let driver = self.driver_for(inventory)?;
        let own: Vec<Source> = inventory
            .sources
            .iter()
            .filter(|source| source.goes_with(driver.language))
            .cloned()
            .collect();
        let likeliest = own.iter().min_by_key(|source| {
            let path = &source.path;
            (!driver.uses(source), is_test(path), source.is_header(), path.len())
        });
        let beside = self.supply_missing(inventory, driver, &own)?.or(likeliest);
        let home = beside.map_or("", |source| folder(&source.path));
        self.add_to(inventory, driver.language, home);
        Ok(languages::arrange(
            inventory,
            &Source { path: join(home, &driver.path), ..driver.clone() },
        ))
    }

    fn driver_for(&self, inventory: &Inventory) -> Result<&Source, NothingToGrade> {
        let (headers, mut written): (Vec<&Source>, Vec<&Source>) =
            inventory.sources.iter().partition(|source| source.is_header());
        written.retain(|source| self.driver(source.language).is_some());
        if written.is_empty() {
            // The functions may be in a header, which the driver then includes.
            let wants_header = |driver: &&Source| {
                let absent = self.missing(driver, &[]);
                !headers.is_empty() && absent.into_iter().any(is_header)
            };
            return self.drivers().find(wants_header).ok_or_else(|| self.refusal(inventory));
        }
        // Beside a file of functions, a whole program in another language is a test or a tool.
        narrow(&mut written, |source| !is_test(&source.path));
        narrow(&mut written, |source| source.outline.main != Main::Present);
        let language = inventory.sole_language(&written, |_| true)?;
        language.and_then(|language| self.driver(language)).ok_or_else(|| self.refusal(inventory))
    }

    /// Why nothing in the inventory can go with a driver.
    fn refusal(&self, inventory: &Inventory) -> NothingToGrade {
        let problem = if let Some(source) = inventory.sources.iter().find(|s| !s.is_header()) {
            let (file, title) =
                (show(inventory.own_path(&source.path)), source.language.names().title);
            format!("{file} is {title}, which this assignment has no driver for")
        } else if let Some(path) = inventory.not_sources().next() {
            format!("{} cannot be built with this assignment's driver", show(path))
        } else {
            return inventory.no_program();
        };
        let titles: Vec<_> = self.drivers().map(|driver| driver.language.names().title).collect();
        NothingToGrade(format!(
            "{problem}; hand in the functions as {} source code",
            titles.join(" or ")
        ))
    }

    /// The files that `driver` names and that neither the instructor nor `own` has.
    fn missing<'a>(&self, driver: &'a Source, own: &[Source]) -> BTreeSet<&'a str> {
        let is_there = |name: &str| {
            let name = file_name(name);
            let is_c = matches!(driver.language, Language::C | Language::Cpp);
            let name = if is_c { &name.to_lowercase() } else { name };
            let is_package = |source: &Source| {
                folder(&source.path).split('/').any(|part| name.strip_suffix(".py") == Some(part))
                    && driver.uses(source)
            };
            self.sources.iter().chain(own).any(|source| source.provides(name) || is_package(source))
                || self.files.contains_key(name)
        };
        let named = driver.outline.requires.iter().map(String::as_str);
        named.filter(|name| stays_inside(name) && !is_there(name)).collect()
    }

    /// Gives the student's one source the name that the driver knows it by, and returns it.
    fn supply_missing<'a>(
        &self,
        inventory: &mut Inventory,
        driver: &Source,
        own: &'a [Source],
    ) -> Result<Option<&'a Source>, NothingToGrade> {
        let missing = self.missing(driver, own);
        let Some(&name) = missing.first().filter(|_| missing.len() == 1) else { return Ok(None) };
        let mut spare: Vec<&Source> = own.iter().collect();
        spare.retain(|source| source.is_header() == is_header(name));
        if spare.is_empty() || own.iter().any(|source| driver.uses(source)) {
            return Ok(None);
        }
        narrow(&mut spare, |source| !is_test(&source.path));
        narrow(&mut spare, |source| source.outline.main != Main::Present);
        let [source] = spare[..] else {
            return Err(NothingToGrade(format!(
                "the assignment's driver needs a file called {name}; give that name to the one \
                 with your functions ({})",
                list(spare.iter().map(|source| inventory.own_path(&source.path)))
            )));
        };
        inventory
            .notes
            .push(format!("{} was built as {name}", show(inventory.own_path(&source.path))));
        let path = inventory.rename(&source.path, &join(folder(&source.path), name));
        // Other files now know it by its new name.
        for moved in inventory.sources.iter_mut().filter(|other| other.path == path) {
            let bytes = &inventory.files[&path];
            *moved = languages::read(&path, source.language, bytes, bytes.len());
        }
        Ok(Some(source))
    }
}

/// Keeps the sources that `prefer` takes, unless it takes none.
fn narrow(sources: &mut Vec<&Source>, prefer: impl Fn(&Source) -> bool) {
    if sources.iter().any(|source| prefer(source)) {
        sources.retain(|source| prefer(source));
    }
}
