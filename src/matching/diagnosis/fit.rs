//! Looks for the model that foretells all that a program does, and tries hard to refute it.

use super::bugs::Bug;
use super::forecast::{Forecast, Model, Scene};
use super::inputs::Family;
use super::probes::{Probe, Probes};
use crate::matching::{Query, oracle};

/// Foretold failures that are sought, and the fewest that will do. Hangs cost too much for so many.
const FAILURES_SOUGHT: usize = 4;
const FAILURES_NEEDED: usize = 3;
const HANGS_NEEDED: usize = 2;
/// Foretold passes that are sought in the failing family.
const PASSES_SOUGHT: usize = 3;
const MOST_ROUNDS: usize = 30;

/// The bug whose model alone agrees with every run in `family` and on plain inputs.
pub fn best(probes: &mut Probes, family: Family) -> Option<(Bug, Model)> {
    let possible =
        Bug::ALL.iter().filter(|bug| bug.facts().methods.contains(&probes.inputs.method));
    let mut suspects: Vec<(Bug, Model)> = Vec::new();
    for &bug in possible {
        let models = bug.models_for(probes.format);
        suspects.extend(models.filter(|it| agrees(probes, family, it)).map(|model| (bug, model)));
    }
    for _ in 0..MOST_ROUNDS {
        suspects.retain(|(_, model)| agrees(probes, family, model));
        let (bug, leader) = suspects.first()?;
        let rivals: Vec<&Model> =
            suspects.iter().filter(|(other, _)| other != bug).map(|(_, model)| model).collect();
        let Some(query) = next_test(probes, family, leader, &rivals) else {
            let proven = rivals.is_empty() && has_failed(probes, family, leader, FAILURES_NEEDED);
            return proven.then(|| suspects.swap_remove(0));
        };
        probes.run(&query)?;
    }
    None
}

fn scene<'a>(probes: &Probes, probe: &'a Probe) -> Scene<'a> {
    Scene { protocol: probes.protocol, query: &probe.query, expected: &probe.expected }
}

/// No run refutes the model, and it explains at least one failure.
fn agrees(probes: &Probes, family: Family, model: &Model) -> bool {
    let plain = probes.tried(Family::Plain).filter(|_| family != Family::Plain);
    probes
        .tried(family)
        .chain(plain)
        .all(|probe| model.forecast(&scene(probes, probe)).allows(probe))
        && has_failed(probes, family, model, 1)
}

fn has_failed(probes: &Probes, family: Family, model: &Model, times: usize) -> bool {
    let foretold: Vec<_> =
        probes.failures(family).filter(|probe| model.breaks(&scene(probes, probe))).collect();
    foretold.len() >= times || foretold.iter().filter(|probe| probe.hung()).count() >= HANGS_NEEDED
}

/// The untried input that would tell the most, while there is doubt that one can settle.
fn next_test(probes: &Probes, family: Family, leader: &Model, rivals: &[&Model]) -> Option<Query> {
    let first = |queries: &mut dyn Iterator<Item = &Query>,
                 wanted: &dyn Fn(&Scene, Forecast) -> bool| {
        let mut untried = queries.filter(|query| probes.recall(query).is_none());
        let found = untried.find(|query| {
            let expected = oracle(probes.inputs.method, query);
            let scene = Scene { protocol: probes.protocol, query, expected: &expected };
            wanted(&scene, leader.forecast(&scene))
        });
        found.cloned()
    };
    let pool = || probes.inputs.of(family);
    let lacks_failures = !has_failed(probes, family, leader, FAILURES_SOUGHT);
    let lacks_passes =
        probes.tried(family).filter(|probe| probe.answered()).count() < PASSES_SOUGHT;
    // The screen is cut short by hangs.
    first(&mut probes.inputs.screen(family), &|_, forecast| forecast != Forecast::Hangs)
        .or_else(|| {
            first(&mut pool().filter(|_| !rivals.is_empty()), &|scene, forecast| {
                rivals.iter().any(|rival| rival.forecast(scene).contradicts(&forecast))
            })
        })
        .or_else(|| {
            first(&mut pool().filter(|_| lacks_failures), &|scene, forecast| scene.fails(&forecast))
        })
        .or_else(|| {
            first(&mut pool().filter(|_| lacks_passes), &|scene, forecast| {
                forecast != Forecast::Unsure && !scene.fails(&forecast)
            })
        })
}
