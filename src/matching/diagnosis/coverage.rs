//! The known bugs as simulated programs, for testing a suite of cases.

use super::bugs::Bug;
use super::forecast::{Model, Scene};
use super::inputs::{ProbeInputs, RandomWords};
use super::{shrink, signatures};
use crate::matching::{Expected, Method, Protocol, Query, Ranges, oracle};

/// A program with one known bug, in one of its commonest forms.
pub struct Mutant {
    pub bug: Bug,
    /// Completes "a program that ...".
    pub habit: &'static str,
    /// A small input within the ranges that it fails.
    pub example: Query,
    protocol: Protocol,
    model: Model,
}

impl Mutant {
    pub fn fails(&self, query: &Query, expected: &Expected) -> bool {
        self.model.breaks(&Scene { protocol: self.protocol, query, expected })
    }
}

/// An input without a match, on which most hashes that programs pick for themselves have a hit.
pub fn collisions(ranges: &Ranges) -> Option<Query> {
    Some(signatures::bait(&ProbeInputs::new(ranges, Method::Numeric)?, &mut RandomWords::new()))
}

/// The mutants of `method` whose bug can show within these ranges and this form of answer.
pub fn mutants(protocol: Protocol, ranges: &Ranges, method: Method) -> Vec<Mutant> {
    let Some(inputs) = ProbeInputs::new(ranges, method) else { return Vec::new() };
    let mutant = |bug, model: Model| {
        let habit = model.typical?;
        let mut breaks = |query: &Query| {
            model.breaks(&Scene { protocol, query, expected: &oracle(method, query) })
        };
        let seed = inputs.all().filter(|query| breaks(query)).min_by_key(|query| query.q == 1)?;
        let example = shrink::minimise(&inputs, seed.clone(), &mut breaks);
        Some(Mutant { bug, habit, example, protocol, model })
    };
    let possible = Bug::ALL.iter().filter(|bug| bug.facts().methods.contains(&method));
    possible
        .flat_map(|&bug| {
            (bug.facts().models)().into_iter().filter_map(move |model| mutant(bug, model))
        })
        .collect()
}

#[cfg(test)]
impl Bug {
    /// Whether some model of the bug fails one of the `random` cases and none of the `fixed` ones.
    pub fn is_caught_by_luck(
        self,
        format: &super::IoFormat,
        fixed: &[&Query],
        random: &[&Query],
    ) -> bool {
        let (protocol, method) = (format.protocol, format.method);
        let [fixed, random] = [fixed, random]
            .map(|queries| Vec::from_iter(queries.iter().map(|&it| (it, oracle(method, it)))));
        let catch = |cases: &[(&Query, Expected)], model: &Model| {
            cases.iter().any(|(query, expected)| model.breaks(&Scene { protocol, query, expected }))
        };
        self.facts().methods.contains(&method)
            && self.models_for(format).any(|model| !catch(&fixed, &model) && catch(&random, &model))
    }
}
