//! `[checks] memory`: the untimed cases of C and C++ once more, built with AddressSanitizer.
//!
//! The plain build decides every answer and every limit. A run here counts for one thing alone: a
//! use of memory outside an object, seen twice, in a file of the student's.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::inputs::InputFiles;
use super::{Finding, Prepared, Suite, Verdict};
use crate::assignment::Limits;
use crate::common::digest::{Digest, Hasher};
use crate::common::files::file_name;
use crate::common::invocation::Invocation;
use crate::common::language::Language;
use crate::common::parallel;
use crate::common::text::visible;
use crate::matching::{Diagnosis, Inquiry, Method, Query};
use crate::program::Program;
use crate::sandbox::Fault;
use crate::toolchain::{BuildError, Runnable, SanitizerReport};

/// The sanitizer's runs get this many times the case's time and memory, and `OWN_MEMORY` more.
const ROOM: u32 = 4;
const OWN_MEMORY: u64 = 512 << 20;
/// Where addresses are random, older sanitizers fail about one start in four.
const MOST_STARTS: usize = 16;
/// For each method, in search of a small input.
const MOST_PROBES: usize = 120;

/// A file as the student knows it, and a line.
type SourceLine = (String, u32);

#[derive(Clone, Default, Serialize, Deserialize)]
struct MemoryUse {
    out_of_bounds: Option<SourceLine>,
    /// One was reported, but not twice, or not in a file of the student's.
    is_doubtful: bool,
    overflow: Option<SourceLine>,
}

#[derive(Default)]
pub struct MemoryCheck {
    /// By the case's place in the suite.
    sightings: BTreeMap<usize, MemoryUse>,
    pub diagnoses: Vec<Diagnosis>,
}

impl MemoryCheck {
    /// `findings` are the plain build's, in the suite's order. The error says why no check was made.
    pub fn of(
        checker: &MemoryChecker<'_>,
        findings: &[Finding],
        lanes: usize,
    ) -> Result<Self, Fault> {
        let (suite, machine) = (checker.suite, checker.suite.machine);
        let has_ended =
            |verdict| matches!(verdict, Verdict::Passed | Verdict::WrongAnswer | Verdict::Crashed);
        let cases: Vec<(usize, &Prepared)> = (suite.cases.iter().enumerate())
            .filter(|(place, it)| !it.case.timed && has_ended(findings[*place].verdict))
            .collect();
        let key = checker.key()?;
        let mut known: MemoryRecord = (machine.cache.get(key))
            .and_then(|json| serde_json::from_slice(&json).ok())
            .unwrap_or_default();
        let seen = parallel::map(&cases, lanes, |(_, it)| {
            match known.sightings.get(&it.key.to_string()) {
                Some(sighting) => Ok(sighting.clone()),
                None => checker.look(&suite.inputs, &it.case.invocation, it.case.limits),
            }
        });
        let mut check = Self::default();
        for (&(place, prepared), sighting) in cases.iter().zip(seen) {
            check.sightings.insert(place, sighting?);
            known.sightings.insert(prepared.key.to_string(), check.sightings[&place].clone());
        }
        for method in Method::all() {
            let is_own =
                |it: &&Prepared| it.search().is_some_and(|it| it.0.format.method == method);
            let strayed = check.strayed().map(|(place, _)| &suite.cases[place]).filter(is_own);
            let strayed: Vec<&Prepared> = strayed.collect();
            if !strayed.is_empty() {
                let key = strayed.iter().fold(Hasher::default(), |key, it| key.field(it.key));
                let found = known.diagnoses.entry(key.finish().to_string());
                let found = found.or_insert_with(|| checker.diagnose(method, &strayed));
                check.diagnoses.extend(found.clone());
            }
        }
        if checker.built.get().is_some() {
            machine.cache.put(key, &serde_json::to_vec(&known).unwrap_or_default());
        }
        Ok(check)
    }

    fn strayed(&self) -> impl Iterator<Item = (usize, &SourceLine)> {
        self.sightings.iter().filter_map(|(&place, it)| Some((place, it.out_of_bounds.as_ref()?)))
    }

    /// Fails the cases that passed in spite of such a use, and returns each with the credit that it had.
    pub fn fail(&self, suite: &Suite<'_>, findings: &mut [Finding]) -> Vec<(usize, f64)> {
        let what = "reads or writes outside an array or a string";
        let fail = |(place, (file, line)): (usize, &SourceLine)| {
            let credit =
                (findings[place].verdict == Verdict::Passed).then_some(findings[place].credit)?;
            let message = match suite.cases[place].case.hidden {
                true => format!("the program {what}; the case is hidden, so it is not shown"),
                false => format!("the answer is right, but {file}:{line} {what}"),
            };
            findings[place] = Finding::failed(Verdict::Crashed, message);
            Some((place, credit))
        };
        self.strayed().filter_map(fail).collect()
    }

    /// For the student. A program could choose its line by the input, so hidden cases give none.
    pub fn note(&self, suite: &Suite<'_>) -> Option<String> {
        let mut public =
            self.sightings.iter().filter(|(place, _)| !suite.cases[**place].case.hidden);
        let (place, (file, line)) =
            public.find_map(|(place, it)| Some((place, it.overflow.as_ref()?)))?;
        Some(format!(
            "a signed number overflows at {file}:{line} on {}; that alone costs nothing, but another \
             compiler may give another answer",
            suite.cases[*place].case.id
        ))
    }

    /// For the instructor.
    pub fn flag(&self, suite: &Suite<'_>) -> Option<String> {
        let (&place, _) = self.sightings.iter().find(|(_, sighting)| sighting.is_doubtful)?;
        Some(format!(
            "the sanitizer reported memory outside an object on {}, but not twice in a file of the \
             student's, so it cost nothing",
            suite.cases[place].case.id
        ))
    }
}

/// What the cache knows about one program.
#[derive(Default, Serialize, Deserialize)]
struct MemoryRecord {
    /// By the case's key.
    sightings: BTreeMap<String, MemoryUse>,
    /// By the keys of the cases that they explain.
    diagnoses: BTreeMap<String, Option<Diagnosis>>,
}

pub struct MemoryChecker<'a> {
    suite: &'a Suite<'a>,
    program: Program,
    /// When the first run is needed.
    built: OnceLock<Result<Runnable, Fault>>,
}

impl<'a> MemoryChecker<'a> {
    /// `None` if the assignment or the language has no such check.
    pub fn new(suite: &'a Suite<'a>, program: &Program) -> Option<Self> {
        let applies = matches!(program.language(), Some(Language::C | Language::Cpp));
        (applies && suite.assignment.checks.memory).then(|| {
            let program = Program { sanitized: true, ..program.clone() };
            Self { suite, program, built: OnceLock::new() }
        })
    }

    fn key(&self) -> Result<Digest, Fault> {
        let Suite { assignment, machine, .. } = self.suite;
        let key =
            Hasher::default().field("memory").field(machine.key(&self.program, &assignment.build)?);
        Ok(key.settings((&assignment.ranges, assignment.limits)).finish())
    }

    /// Builds the program before a run needs it, unless the cache has seen it.
    pub fn build_ahead(&self) {
        if self.key().is_ok_and(|key| self.suite.machine.cache.get(key).is_none()) {
            let _ = self.built();
        }
    }

    fn built(&self) -> Result<&Runnable, Fault> {
        let build = || self.suite.machine.build(&self.program, &self.suite.assignment.build);
        let built = self.built.get_or_init(|| {
            build().map_err(|error| {
                Fault(match error {
                    BuildError::Failed(_) => {
                        "the program does not build with AddressSanitizer".into()
                    }
                    BuildError::Fault(_) => {
                        "the compiler has no AddressSanitizer that works".into()
                    }
                })
            })
        });
        built.as_ref().map_err(Fault::clone)
    }

    fn run(
        &self,
        files: &InputFiles,
        input: &Invocation,
        limits: Limits,
        finds_lines: bool,
    ) -> Result<SanitizerReport, Fault> {
        let memory = limits.memory.saturating_mul(ROOM.into()).saturating_add(OWN_MEMORY);
        let limits =
            Limits { time: limits.time * ROOM, wall: limits.wall * ROOM, memory, ..limits };
        let mut job = files.job(self.built()?, input, limits)?;
        let (name, value) = SanitizerReport::setting(finds_lines);
        job.env.push((name.into(), value.into()));
        for _ in 0..MOST_STARTS {
            let report = SanitizerReport::new(&self.suite.machine.run(job.clone())?.stderr);
            if report.has_started() {
                return Ok(report);
            }
        }
        Err(Fault("AddressSanitizer does not start on this machine".to_owned()))
    }

    fn look(
        &self,
        files: &InputFiles,
        input: &Invocation,
        limits: Limits,
    ) -> Result<MemoryUse, Fault> {
        let own = |(file, line): SourceLine| {
            let is_given = self.suite.assignment.build.files.contains_key(file_name(&file));
            (!is_given).then(|| (visible(self.program.own_path(&file)), line))
        };
        let first = self.run(files, input, limits, false)?;
        let second = first.is_out_of_bounds().then(|| self.run(files, input, limits, true));
        let place =
            second.transpose()?.and_then(|report| report.place(&self.program)).and_then(own);
        Ok(MemoryUse {
            is_doubtful: first.is_out_of_bounds() && place.is_none(),
            out_of_bounds: place,
            overflow: first.overflow(&self.program).and_then(own),
        })
    }

    fn diagnose(&self, method: Method, strayed: &[&Prepared<'_>]) -> Option<Diagnosis> {
        let Suite { assignment, machine, .. } = self.suite;
        let (format, language) = (&assignment.formats[&method], self.program.language()?);
        let built = self.built().ok()?;
        let calls = assignment.build.calls.as_ref().and_then(|it| it.tables.get(&language));
        let call = calls.and_then(|table| table.calls.get(&method));
        let call = call.map(|call| move |query: &Query| built.call_by_hand(method, call, query));
        let inquiry = Inquiry {
            format,
            ranges: &format.within(&assignment.ranges),
            command: built.by_hand(),
            call: call.as_ref().map(|call| call as _),
            runs: MOST_PROBES,
        };
        let public = strayed.iter().filter(|it| !it.case.hidden);
        let leads: Vec<&Query> = public.filter_map(|it| Some(&it.search()?.0.query)).collect();
        let (files, limits) = (InputFiles::new(&machine.sandbox).ok()?, assignment.limits);
        let strays = |query: &Query| {
            let report = self.run(&files, &format.invocation(query), limits, false);
            report.is_ok_and(|report| report.is_out_of_bounds())
        };
        let place = |query: &Query| {
            self.look(&files, &format.invocation(query), limits).ok()?.out_of_bounds
        };
        inquiry.out_of_bounds(&leads, strays, place)
    }
}
