//! The instructor's `[build] files`. Where they hold a driver, students write only functions.

use std::collections::BTreeSet;

use super::content::{Content, classify};
use super::path::{folder, is_below, is_header, is_test, join, list, show};
use super::source::{self, Main, Source, normalise};
use super::tray::Tray;
use super::{Kind, NothingToGrade, Program, Sources, c, choose};
use crate::assignment::Build;
use crate::common::files::{Files, file_name, stays_inside};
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
    let (notes, renamed) = Default::default();
    let has_any = !units.is_empty();
    let kind = Kind::Sources(Sources { language, units, main_class: None });
    has_any.then_some((Program { files, notes, kind, flags, renamed, driven: None }, is_whole))
}

impl Given {
    pub fn read(build: &Build) -> Self {
        let mut given = Self { files: build.files.clone(), sources: Vec::new() };
        for (name, bytes) in &mut given.files {
            if let Content::Source(language) = classify(name, bytes) {
                given.sources.push(Source { given: true, ..Source::read(name, language, bytes) });
                *bytes = normalise(bytes, language);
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
    pub fn add_to(&self, tray: &mut Tray, language: Language, home: &str) {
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
            tray.files.retain(|other, _| !is_below(other, &path));
            tray.sources.retain(|other| tray.files.contains_key(&other.path));
            tray.put(&path, bytes.clone());
            tray.sources
                .extend(source.map(|source| Source { path: path.clone(), ..source.clone() }));
            // The student's code may name its own copy by a path.
            for copy in tray.replaced.clone() {
                if is_header(name) && file_name(&copy).eq_ignore_ascii_case(name) {
                    c::forward(tray, &copy, &path);
                }
            }
        }
    }

    /// Makes a program of the student's functions and the driver for their language.
    pub fn drive(&self, tray: &mut Tray) -> Result<Kind, NothingToGrade> {
        let driver = self.driver_for(tray)?;
        let own: Vec<Source> = tray
            .sources
            .iter()
            .filter(|source| source.goes_with(driver.language))
            .cloned()
            .collect();
        let likeliest = own.iter().min_by_key(|source| {
            let path = &source.path;
            (!driver.uses(source), is_test(path), source.is_header(), path.len())
        });
        let beside = self.supply_missing(tray, driver, &own)?.or(likeliest);
        let home = beside.map_or("", |source| folder(&source.path));
        self.add_to(tray, driver.language, home);
        Ok(source::arrange(tray, &Source { path: join(home, &driver.path), ..driver.clone() }))
    }

    fn driver_for(&self, tray: &Tray) -> Result<&Source, NothingToGrade> {
        let (headers, mut written): (Vec<&Source>, Vec<&Source>) =
            tray.sources.iter().partition(|source| source.is_header());
        written.retain(|source| self.driver(source.language).is_some());
        if written.is_empty() {
            // The functions may be in a header, which the driver then includes.
            let wants_header = |driver: &&Source| {
                let absent = self.missing(driver, &[]);
                !headers.is_empty() && absent.into_iter().any(is_header)
            };
            return self.drivers().find(wants_header).ok_or_else(|| self.refusal(tray));
        }
        // Beside a file of functions, a whole program in another language is a test or a tool.
        narrow(&mut written, |source| !is_test(&source.path));
        narrow(&mut written, |source| source.outline.main != Main::Present);
        let mut languages: BTreeSet<_> = written.iter().map(|source| source.language).collect();
        if languages.contains(&Language::Cpp) {
            languages.remove(&Language::C);
        }
        match self.drivers().find(|driver| languages.contains(&driver.language)) {
            Some(driver) if languages.len() == 1 => Ok(driver),
            _ => Err(NothingToGrade(format!(
                "there is code in more than one language ({}); hand in only the one to be graded",
                list(written.iter().map(|source| tray.own_path(&source.path)))
            ))),
        }
    }

    /// Why nothing in the tray can go with a driver.
    fn refusal(&self, tray: &Tray) -> NothingToGrade {
        let mut built = (tray.executables.keys().chain(&tray.scripts))
            .chain(tray.foreign.iter().map(|(path, _)| path));
        let problem = if let Some(source) = tray.sources.iter().find(|s| !s.is_header()) {
            let (file, title) = (show(tray.own_path(&source.path)), source.language.names().title);
            format!("{file} is {title}, which this assignment has no driver for")
        } else if let Some(path) = built.next() {
            format!("{} cannot be built with this assignment's driver", show(path))
        } else {
            return choose::nothing(tray);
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
        tray: &mut Tray,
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
                list(spare.iter().map(|source| tray.own_path(&source.path)))
            )));
        };
        tray.notes.push(format!("{} was built as {name}", show(tray.own_path(&source.path))));
        tray.rename(&source.path, &join(folder(&source.path), name));
        Ok(Some(source))
    }
}

/// Keeps the sources that `prefer` takes, unless it takes none.
fn narrow(sources: &mut Vec<&Source>, prefer: impl Fn(&Source) -> bool) {
    if sources.iter().any(|source| prefer(source)) {
        sources.retain(|source| prefer(source));
    }
}
