//! Which failed cases a named bug explains: those on which one model of it prints the very output.

use serde::{Deserialize, Serialize};

use super::bugs::Bug;
use super::forecast::{Forecast, Model, Scene};
use super::probes::PrintedAnswer;
use crate::common::digest::Hasher;
use crate::matching::{Expected, IoFormat, Method, Protocol, Query};

/// Every model is tried on texts up to this length, and only the best few on longer ones.
const SHORT_TEXT: usize = 1_000;
const MODELS_FOR_LONG_TEXTS: usize = 24;

/// Enough of a wrong output to know it again. It never reaches a report.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    answer: String,
    count: Option<i64>,
    witness_fits: bool,
}

impl Fingerprint {
    /// `None` if the output is not in the form of an answer.
    pub fn of(format: &IoFormat, expected: &Expected, stdout: &[u8]) -> Option<Self> {
        let PrintedAnswer { numbers, count, witness_fits } =
            PrintedAnswer::read(format, expected, stdout)?;
        Some(Self { answer: digest(&numbers), count, witness_fits })
    }
}

fn digest(numbers: &[i64]) -> String {
    let bytes: Vec<u8> = numbers.iter().flat_map(|number| number.to_le_bytes()).collect();
    Hasher::default().field(bytes).finish().to_string()
}

/// What a program did with a case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conduct<'a> {
    Right,
    Printed(&'a Fingerprint),
    Crashed,
    /// Nothing that a model could foretell.
    Other,
}

#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub format: &'a IoFormat,
    pub query: &'a Query,
    pub expected: &'a Expected,
    pub conduct: Conduct<'a>,
}

/// For each of one method's cases, which of `bugs` explains its failure.
pub fn explain(bugs: &[Bug], trials: &[Trial<'_>]) -> Vec<Option<Bug>> {
    let mut trials = trials.to_vec();
    let mut causes = vec![None; trials.len()];
    let mut bugs = bugs.to_vec();
    // The other bugs of a program that counts from 1 show in answers that count from 1.
    bugs.sort_by_key(|&bug| bug != Bug::OneBased);
    let mut first_index = None;
    for bug in bugs {
        for place in explained_by(bug, first_index, &trials) {
            causes[place] = Some(bug);
            trials[place].conduct = Conduct::Other;
        }
        if bug == Bug::OneBased {
            first_index = Some(1);
        }
    }
    causes
}

/// The most failures that one model foretells, of the models that foretell none that did not come.
fn explained_by(bug: Bug, first_index: Option<usize>, trials: &[Trial<'_>]) -> Vec<usize> {
    let Some(Trial { format, .. }) = trials.first() else { return Vec::new() };
    let mut models: Vec<(Model, Vec<usize>)> =
        bug.models_for(format).map(|model| (model, Vec::new())).collect();
    let mut places: Vec<usize> = (0..trials.len()).collect();
    places.retain(|&place| trials[place].conduct != Conduct::Other);
    places.sort_by_key(|&place| trials[place].query.text.len());
    let rank = |models: &mut Vec<(Model, Vec<usize>)>| {
        models.sort_by_key(|(_, explained)| std::cmp::Reverse(explained.len()));
        models.first().map_or(0, |(_, explained)| explained.len())
    };
    for place in places {
        let Trial { format, query, expected, conduct } = trials[place];
        if query.text.len() > SHORT_TEXT {
            let most = rank(&mut models);
            models.retain(|(_, explained)| explained.len() == most);
            models.truncate(MODELS_FOR_LONG_TEXTS);
        }
        let first_index = first_index.unwrap_or(format.protocol.first_index);
        let scene =
            Scene { protocol: Protocol { first_index, ..format.protocol }, query, expected };
        models.retain_mut(|(model, explained)| {
            let forecast = model.forecast(&scene);
            let fails = scene.fails(&forecast);
            explained
                .extend((fails && came_true(bug, &forecast, conduct, expected)).then_some(place));
            !(fails && conduct == Conduct::Right)
        });
    }
    rank(&mut models);
    models.into_iter().next().map(|(_, explained)| explained).unwrap_or_default()
}

fn came_true(bug: Bug, forecast: &Forecast, conduct: Conduct<'_>, expected: &Expected) -> bool {
    match (forecast, conduct) {
        (Forecast::Crashes, Conduct::Crashed) => true,
        (Forecast::Prints(numbers, tally), Conduct::Printed(printed)) => {
            let counted = |count: usize| printed.count == Some(count as i64);
            printed.answer == digest(numbers)
                && match tally {
                    Some(tally) => counted(tally.whole) || counted(tally.to_first_match),
                    None => printed.witness_fits || upsets_the_witness(bug, printed, expected),
                }
        }
        _ => false,
    }
}

/// Whether a wrong witness is part of the bug, where its model has no view on the number.
fn upsets_the_witness(bug: Bug, printed: &Fingerprint, expected: &Expected) -> bool {
    match bug {
        // These never see what they would have to count.
        Bug::UnverifiedHit | Bug::FirstWord => true,
        Bug::LastWindow | Bug::NoOverlap | Bug::FirstOnly => {
            expected.method == Method::Horspool && printed.count.is_some()
        }
        _ => false,
    }
}
