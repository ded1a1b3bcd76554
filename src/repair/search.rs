//! The order in which edits are tried, and the choice among those that work.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::assemble::{Assembly, assemble};
use super::edit::Edit;
use super::idea::Idea;
use super::patient::Patient;
use super::samples::{self, Sample};
use super::screen::{Ending, Screen, Tried};
use super::verify::{Cure, verify};
use crate::common::language::Language;
use crate::judge::CaseResult;
use crate::matching::{Bug, Method};
use crate::sandbox::Fault;
use crate::toolchain::{BuildError, Runnable};

// The budget of one method. It is counted in tries, so that every machine finds the same edit.
/// Programs that hold many edits.
const WAVES: usize = 3;
/// A Java method holds at most 64 KiB of code.
const EDITS_IN_A_WAVE: usize = 1200;
/// Builds of one edit each: of those that passed the screen, and of those that it cannot hold.
const MOST_VERIFIED: usize = 4;
const MOST_UNSCREENED: usize = 4;
/// This ends the search of a program that makes every try slow.
const BACKSTOP: Duration = Duration::from_secs(300);

/// The dearest edit of the first wave. The others are built only for the lines that are reached.
const FIRST_WAVE: u8 = 9;
/// An edit that needs its own build goes before the screen if it is as cheap as this.
const URGENT: u8 = 4;
/// The steps of a try on the smallest input, and those of a program that first fills a table.
const FUEL: [usize; 2] = [5_000, 3_000_000];

/// A verified edit.
pub struct Found {
    pub id: usize,
    pub cure: Cure,
    /// Other sites that serve as well.
    pub rivals: BTreeSet<usize>,
}

/// What is built for one method is kept for the next.
pub struct EditSearch<'a> {
    patient: &'a Patient<'a>,
    results: &'a [CaseResult],
    assemblies: BTreeMap<Vec<usize>, Option<Rc<Assembly>>>,
    builds: BTreeMap<usize, Option<Runnable>>,
    deadline: Instant,
}

/// What the program does as it was handed in.
struct Baseline<'s> {
    fuel: usize,
    /// Those that it fails come first.
    samples: Vec<&'s Sample<'s>>,
    fails: bool,
    /// The sites that some failing run did not reach. No edit there can mend that run.
    innocent: BTreeSet<usize>,
}

impl<'a> EditSearch<'a> {
    pub fn new(patient: &'a Patient<'a>, results: &'a [CaseResult]) -> Self {
        let (assemblies, builds) = Default::default();
        Self { patient, results, assemblies, builds, deadline: Instant::now() + BACKSTOP }
    }

    pub fn mend(&mut self, method: Method, bugs: &[Bug]) -> Result<Option<Found>, Fault> {
        let patient = self.patient;
        let cost = |id: usize| {
            let edit = patient.edit(id);
            edit.cost - u8::from(bugs.iter().any(|&bug| edit.idea.suits(bug)))
        };
        let (mut waiting, mut unscreened): (Vec<_>, Vec<_>) =
            patient.ids().partition(|&id| patient.edit(id).host.is_some());
        let urgent = unscreened.extract_if(.., |id| {
            patient.edit(*id).cost <= URGENT
                && matches!(patient.edit(*id).idea, Idea::Type | Idea::Missing)
        });
        if let Some(found) =
            self.first_cure(&Vec::from_iter(urgent), method, &mut { MOST_UNSCREENED })?
        {
            return Ok(Some(found));
        }

        let samples = samples::for_screening(patient.suite, method, self.results);
        let (mut baseline, mut builds) = (None::<Baseline>, MOST_VERIFIED);
        for wave in 0..WAVES {
            let is_due = |&&id: &&usize| wave > 0 || patient.edit(id).cost <= FIRST_WAVE;
            let ids = Vec::from_iter(
                waiting.drain(..waiting.iter().take_while(is_due).count().min(EDITS_IN_A_WAVE)),
            );
            let Some(assembly) = self.assembly(&ids)? else { break };
            let baseline = match &mut baseline {
                Some(known) => known,
                unknown => unknown.insert(Baseline::take(patient, &assembly, &samples)?),
            };
            let is_suspect = |&id: &usize| {
                patient.host_site(id).is_some_and(|site| !baseline.innocent.contains(&site))
            };
            waiting.retain(is_suspect);
            let mut ids: Vec<usize> = assembly
                .hosts
                .keys()
                .copied()
                .filter(is_suspect)
                .filter(|_| baseline.fails)
                .collect();
            // A guard serves anywhere before the line that needs it. Its usual place is the first at
            // which the lengths have names.
            let is_wordy = |id: usize| {
                let Edit { idea, with, .. } = patient.edit(id);
                *idea == Idea::Guard
                    && ["len(", ".length", "size("].iter().any(|it| with.contains(it))
            };
            ids.sort_by_key(|&id| (cost(id), is_wordy(id), id));
            let band = |&id: &usize| {
                if patient.language == Language::Java { 0 } else { cost(id).max(4).div_ceil(2) }
            };
            let screen = Screen { patient, assembly: &assembly, fuel: baseline.fuel };
            for band in ids.chunk_by(|a, b| band(a) == band(b)) {
                self.keep_time()?;
                let survivors = screen.survivors(band.to_vec(), &baseline.samples)?;
                let Some(mut found) = self.first_cure(&survivors, method, &mut builds)? else {
                    continue;
                };
                let (best, idea) = (found.id, patient.edit(found.id).idea);
                let mut causes = unscreened.clone();
                causes.retain(|&id| cost(id) < cost(best) && patient.declares_for(id, best));
                if let Some(cause) = self.first_cure(&causes, method, &mut { MOST_UNSCREENED })? {
                    return Ok(Some(cause));
                }
                let is_equal = |&&id: &&usize| {
                    cost(id) == cost(best) && (idea != Idea::Guard || patient.edit(id).idea != idea)
                };
                found.rivals = survivors
                    .iter()
                    .skip_while(|&&id| id != best)
                    .filter(is_equal)
                    .map(|&id| patient.site(id))
                    .collect();
                if idea == Idea::Modulus {
                    found.rivals.extend(put_out_of_work(&screen, best, &baseline.samples)?);
                }
                found.rivals.remove(&patient.site(best));
                return Ok(Some(found));
            }
            if waiting.is_empty() || builds == 0 || !baseline.fails {
                break;
            }
        }

        let only_large_fail = baseline.is_some_and(|baseline| !baseline.fails);
        unscreened.retain(|&id| (patient.edit(id).idea == Idea::Size) == only_large_fail);
        unscreened.sort_by_key(|&id| cost(id));
        self.first_cure(&unscreened, method, &mut { MOST_UNSCREENED })
    }

    fn keep_time(&self) -> Result<(), Fault> {
        if Instant::now() > self.deadline {
            Err(Fault("it took too long".to_owned()))
        } else {
            Ok(())
        }
    }

    fn assembly(&mut self, ids: &[usize]) -> Result<Option<Rc<Assembly>>, Fault> {
        self.keep_time()?;
        if !self.assemblies.contains_key(ids) {
            self.assemblies.insert(ids.to_vec(), assemble(self.patient, ids)?.map(Rc::new));
        }
        Ok(self.assemblies[ids].clone())
    }

    /// Verifies edits in turn while `builds` last.
    fn first_cure(
        &mut self,
        ids: &[usize],
        method: Method,
        builds: &mut usize,
    ) -> Result<Option<Found>, Fault> {
        let Patient { suite, .. } = self.patient;
        for &id in ids.iter().take(*builds) {
            self.keep_time()?;
            *builds -= 1;
            if !self.builds.contains_key(&id) {
                let (edited, toolchains) = (self.patient.edited(id), &suite.machine.toolchains);
                let built = match toolchains.build(&edited, &suite.assignment.build) {
                    Ok(artifact) => Some(toolchains.install(&edited, &artifact)?),
                    Err(BuildError::Failed(_)) => None,
                    Err(BuildError::Fault(fault)) => return Err(fault),
                };
                self.builds.insert(id, built);
            }
            let Some(edited) = &self.builds[&id] else { continue };
            match verify(self.patient, edited, method, self.results)? {
                Cure::None => {}
                cure => return Ok(Some(Found { id, cure, rivals: BTreeSet::new() })),
            }
        }
        Ok(None)
    }
}

impl<'s> Baseline<'s> {
    fn take(
        patient: &Patient<'_>,
        assembly: &Assembly,
        samples: &'s [Sample<'s>],
    ) -> Result<Self, Fault> {
        let samples: Vec<&Sample> = samples.iter().collect();
        let watch =
            |fuel, samples: &[&Sample]| Screen { patient, assembly, fuel }.watch(0, samples);
        let is_endless = |tried: &[Tried]| tried.iter().all(|it| it.ending == Ending::Endless);
        let (mut fuel, mut tried) = (FUEL[0], watch(FUEL[0], &samples)?);
        if is_endless(&tried[..tried.len() / 2])
            && !is_endless(&watch(FUEL[1], &samples[..samples.len().min(1)])?)
        {
            (fuel, tried) = (FUEL[1], watch(FUEL[1], &samples)?);
        }
        let failures = || tried.iter().filter(|it| it.ending != Ending::Right);
        // A run that was killed may not have said where it was.
        let is_missed = |site: &usize| {
            failures().any(|it| !it.reached.is_empty() && !it.reached.contains(site))
        };
        let innocent = assembly.watched.iter().copied().filter(is_missed).collect();
        let (failed, passed): (Vec<_>, Vec<_>) =
            samples.iter().zip(&tried).partition(|(_, it)| it.ending != Ending::Right);
        // The smallest failure first. After it, inputs of every size take turns.
        let mut order: Vec<_> = failed
            .iter()
            .enumerate()
            .chain(passed.iter().enumerate().map(|(place, it)| (place + 1, it)))
            .collect();
        order.sort_by_key(|&(place, _)| (place % 8 > 0, place % 8, place));
        let samples = order.into_iter().map(|(_, &(&sample, _))| sample).collect();
        Ok(Self { fuel, samples, fails: !failed.is_empty(), innocent })
    }
}

/// The first site that runs no more once the edit is made. The edit may only be doing its job.
fn put_out_of_work(
    screen: &Screen<'_>,
    id: usize,
    samples: &[&Sample<'_>],
) -> Result<Option<usize>, Fault> {
    let reached = |id| -> Result<BTreeSet<usize>, Fault> {
        Ok(screen.watch(id, samples)?.into_iter().flat_map(|tried| tried.reached).collect())
    };
    Ok(reached(0)?.difference(&reached(id)?).next().copied())
}
