//! Looks for the model that foretells all that a program does, and tries hard to refute it.

use super::bugs::{Bug, HASHING};
use super::inputs::Family;
use super::lab::{Lab, Trial};
use super::models::{Forecast, Model, Scene};
use crate::matching::{IoFormat, Query, oracle};

/// Foretold failures that are sought, and the fewest that will do. Hangs cost too much for so many.
const FAILURES_SOUGHT: usize = 4;
const FAILURES_NEEDED: usize = 3;
const HANGS_NEEDED: usize = 2;
/// Foretold passes that are sought in the failing family.
const PASSES_SOUGHT: usize = 3;
const MOST_ROUNDS: usize = 30;

/// The commonest bases and moduli of programs that pick their own.
const OWN_NUMBERS: [(u64, u64); 14] = [
    (256, 101),
    (256, 13),
    (256, 997),
    (256, 1_000_003),
    (256, 1_000_000_007),
    (31, 101),
    (31, 1_000_000_007),
    (31, 1_000_000_009),
    (26, 101),
    (10, 13),
    (10, 101),
    (128, 101),
    (257, 1_000_000_007),
    (263, 1_000_000_007),
];

/// What the program may use for d and q in place of the query's.
pub fn guesses(format: &IoFormat) -> Vec<(Option<u64>, Option<u64>)> {
    let own = |is_own: bool, number| (is_own && format.has_own_hash()).then_some(number);
    let mut guesses =
        OWN_NUMBERS.map(|(d, q)| (own(format.own_d, d), own(format.own_q, q))).to_vec();
    guesses[1..].sort_unstable();
    guesses.dedup();
    guesses
}

/// The bug whose model alone agrees with every run in `family` and on plain inputs.
pub fn best(lab: &mut Lab, family: Family) -> Option<(Bug, Model)> {
    let possible = Bug::ALL.iter().filter(|bug| bug.entry().methods.contains(&lab.inputs.method));
    let mut suspects: Vec<(Bug, Model)> = Vec::new();
    for &bug in possible {
        let depends_on_numbers = bug.entry().methods == HASHING || bug == Bug::Unknown;
        for (d, q) in guesses(lab.format).into_iter().take(if depends_on_numbers { 99 } else { 1 })
        {
            let models = (bug.entry().models)().into_iter().map(|model| model.with_own(d, q));
            suspects.extend(models.filter(|it| agrees(lab, family, it)).map(|model| (bug, model)));
        }
    }
    for _ in 0..MOST_ROUNDS {
        suspects.retain(|(_, model)| agrees(lab, family, model));
        let (bug, leader) = suspects.first()?;
        let rivals: Vec<&Model> =
            suspects.iter().filter(|(other, _)| other != bug).map(|(_, model)| model).collect();
        let Some(query) = next_test(lab, family, leader, &rivals) else {
            let proven = rivals.is_empty() && has_failed(lab, family, leader, FAILURES_NEEDED);
            return proven.then(|| suspects.swap_remove(0));
        };
        lab.run(&query)?;
    }
    None
}

fn scene<'a>(lab: &Lab, trial: &'a Trial) -> Scene<'a> {
    Scene { protocol: lab.protocol, query: &trial.query, expected: &trial.expected }
}

/// No run refutes the model, and it explains at least one failure.
fn agrees(lab: &Lab, family: Family, model: &Model) -> bool {
    let plain = lab.trials(Family::Plain).filter(|_| family != Family::Plain);
    lab.trials(family).chain(plain).all(|trial| model.forecast(&scene(lab, trial)).allows(trial))
        && has_failed(lab, family, model, 1)
}

fn has_failed(lab: &Lab, family: Family, model: &Model, times: usize) -> bool {
    let foretold: Vec<_> =
        lab.failures(family).filter(|trial| model.breaks(&scene(lab, trial))).collect();
    foretold.len() >= times || foretold.iter().filter(|trial| trial.hung()).count() >= HANGS_NEEDED
}

/// The untried input that would tell the most, while there is doubt that one can settle.
fn next_test(lab: &Lab, family: Family, leader: &Model, rivals: &[&Model]) -> Option<Query> {
    let first = |queries: &mut dyn Iterator<Item = &Query>,
                 wanted: &dyn Fn(&Scene, Forecast) -> bool| {
        let mut untried = queries.filter(|query| lab.recall(query).is_none());
        let found = untried.find(|query| {
            let expected = oracle(lab.inputs.method, query);
            let scene = Scene { protocol: lab.protocol, query, expected: &expected };
            wanted(&scene, leader.forecast(&scene))
        });
        found.cloned()
    };
    let pool = || lab.inputs.of(family);
    let lacks_failures = !has_failed(lab, family, leader, FAILURES_SOUGHT);
    let lacks_passes = lab.trials(family).filter(|trial| trial.answered()).count() < PASSES_SOUGHT;
    // The screen is cut short by hangs.
    first(&mut lab.inputs.screen(family), &|_, forecast| forecast != Forecast::Hangs)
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
