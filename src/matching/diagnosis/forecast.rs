//! A simulated program, and what it does with an input.

use super::probes::Probe;
use crate::matching::check::witness_fits;
use crate::matching::oracle::{DigitOrder, Tally, each_hash_hit};
use crate::matching::{Expected, Method, Protocol, Query};

/// What a model does with one input.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Forecast {
    /// The answer's numbers, and the spurious count if the model has a view on it.
    Prints(Vec<i64>, Option<Tally>),
    Crashes,
    Hangs,
    /// Programs with the bug differ here.
    Unsure,
}

pub struct Scene<'a> {
    pub protocol: Protocol,
    pub query: &'a Query,
    pub expected: &'a Expected,
}

impl Scene<'_> {
    pub fn finds(&self, shifts: &[usize]) -> Forecast {
        Forecast::Prints(self.protocol.numbers(shifts).collect(), None)
    }

    pub fn right(&self) -> Forecast {
        self.finds(&self.expected.shifts)
    }

    pub fn is_match(&self, shift: &usize) -> bool {
        self.expected.shifts.binary_search(shift).is_ok()
    }

    /// A program that compares bytes at these rising shifts, and counts its disappointments.
    pub fn verifies(&self, hits: impl IntoIterator<Item = usize>) -> Forecast {
        let (found, spurious): (Vec<_>, Vec<_>) =
            hits.into_iter().partition(|hit| self.is_match(hit));
        let early = spurious.partition_point(|hit| found.first().is_none_or(|first| hit < first));
        let to_first_match = if self.protocol.may_stop_early() { early } else { spurious.len() };
        let tally = Tally { whole: spurious.len(), to_first_match };
        Forecast::Prints(
            self.protocol.numbers(&found).collect(),
            self.protocol.witness.then_some(tally),
        )
    }

    pub fn windows(&self) -> std::ops::Range<usize> {
        0..(self.query.text.len() + 1).saturating_sub(self.query.pattern.len())
    }

    /// The rising shifts of the windows that share the pattern's hash, with d or q replaced.
    pub fn hits(&self, order: DigitOrder, d: Option<u64>, q: Option<u64>) -> Vec<usize> {
        let (d, q) = (d.unwrap_or(self.query.d), q.unwrap_or(self.query.q));
        let mut hits = Vec::new();
        each_hash_hit(&Query { d, q, ..self.query.clone() }, order, |shift| hits.push(shift));
        hits.sort_unstable();
        hits
    }

    /// `forecast` if the method hashes. Otherwise the model stands for no program.
    pub fn hashing(&self, forecast: impl FnOnce() -> Forecast) -> Forecast {
        if self.expected.method == Method::Numeric { forecast() } else { Forecast::Unsure }
    }

    /// Whether a program that does as foretold is sure to fail.
    pub fn fails(&self, forecast: &Forecast) -> bool {
        let accepted = |count: usize| {
            witness_fits(self.protocol, self.expected, [Some(count as i64)].into_iter())
        };
        match forecast {
            Forecast::Prints(numbers, tally) => {
                !self.protocol.numbers(&self.expected.shifts).eq(numbers.iter().copied())
                    || tally.is_some_and(|tally| {
                        !accepted(tally.whole) && !accepted(tally.to_first_match)
                    })
            }
            Forecast::Crashes | Forecast::Hangs => true,
            Forecast::Unsure => false,
        }
    }
}

impl Forecast {
    pub fn allows(&self, probe: &Probe) -> bool {
        match self {
            Self::Prints(numbers, tally) => probe.reply.as_ref().is_some_and(|reply| {
                let counted = |count: usize| reply.count == Some(count as i64);
                reply.numbers == *numbers
                    && tally
                        .is_none_or(|tally| counted(tally.whole) || counted(tally.to_first_match))
            }),
            Self::Crashes => probe.crashed(),
            Self::Hangs => probe.hung(),
            Self::Unsure => true,
        }
    }

    /// Whether one run is sure to refute one of the two.
    pub fn contradicts(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unsure, _) | (_, Self::Unsure) => false,
            (Self::Prints(ours, our_tally), Self::Prints(theirs, their_tally)) => {
                let differ = |(a, b): (Tally, Tally)| {
                    a.whole != b.whole && a.to_first_match != b.to_first_match
                };
                ours != theirs || our_tally.zip(*their_tally).is_some_and(differ)
            }
            _ => self != other,
        }
    }
}

pub struct Model {
    forecast: Box<dyn Fn(&Scene) -> Forecast>,
    /// Set on the commonest forms of a bug, which a suite of cases must catch: "a program that ...".
    pub typical: Option<&'static str>,
    pub hint: Option<&'static str>,
}

impl Model {
    pub fn new(forecast: impl Fn(&Scene) -> Forecast + 'static) -> Self {
        Self { forecast: Box::new(forecast), typical: None, hint: None }
    }

    pub fn typical(self, that: &'static str) -> Self {
        Self { typical: Some(that), ..self }
    }

    pub fn hint(self, hint: &'static str) -> Self {
        Self { hint: Some(hint), ..self }
    }

    /// The same program with a base or a modulus of its own.
    pub fn with_own(self, d: Option<u64>, q: Option<u64>) -> Self {
        if (d, q) == (None, None) {
            return self;
        }
        let given = self.forecast;
        let forecast = move |scene: &Scene| {
            let (d, q) = (d.unwrap_or(scene.query.d), q.unwrap_or(scene.query.q));
            given(&Scene { query: &Query { d, q, ..scene.query.clone() }, ..*scene })
        };
        Self { forecast: Box::new(forecast), ..self }
    }

    pub fn forecast(&self, scene: &Scene) -> Forecast {
        (self.forecast)(scene)
    }

    pub fn breaks(&self, scene: &Scene) -> bool {
        scene.fails(&self.forecast(scene))
    }
}
