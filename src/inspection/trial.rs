//! The collision test. Rabin-Karp must compare each window whose hash is the pattern's, so it is
//! slow on a text made of such windows, and no other search is.

use std::time::Duration;

use super::collisions::{Collisions, Twins, least_time};
use crate::assignment::{Assignment, Limits};
use crate::common::language::Language;
use crate::judge::Judge;
use crate::matching::{IoFormat, Method, MismatchKind, Query, oracle};
use crate::sandbox::{End, Fault, Limit, Run};

/// Below this, comparing every window is lost in the noise of starting a program.
const LEAST_TELLING: Duration = Duration::from_millis(20);
/// How often a run that is slower than its control is repeated, where the source has no hash.
const TRIES: usize = 3;
const LONGEST_TEXT: usize = 2_000_001;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Response {
    /// Collisions slow it down, or it counts them.
    Hashes,
    /// In each layout it gave one answer with and without collisions, in much the same time.
    Indifferent {
        colliding: Duration,
        control: Duration,
        is_right: bool,
    },
    /// Indifferent, and it counts the spurious hits of a short text but not those of a long one.
    CountsOnlyShort,
    /// It was stopped with no collision to slow it, so no rolling hash is at work.
    Slow(Duration),
    Unclear,
}

#[derive(Clone)]
pub struct CollisionTest<'a> {
    format: &'a IoFormat,
    collisions: Collisions,
    /// Of the text and the pattern.
    pub lengths: [usize; 2],
    /// The most that the ranges allow and that is worth trying.
    longest: [usize; 2],
    /// Far more than a rolling hash takes on a control.
    patience: Duration,
}

impl<'a> CollisionTest<'a> {
    /// `None` if the assignment allows no input that would tell.
    pub fn new(
        assignment: &'a Assignment,
        method: Method,
        language: Option<Language>,
    ) -> Option<Self> {
        let format = &*assignment.formats[&method];
        let mut ranges = format.within(&assignment.ranges);
        if method != Method::Numeric {
            (ranges.d, ranges.q) = (256..=256, 101..=101);
        }
        let (longest, patience) = match language {
            Some(Language::Rust | Language::Cpp | Language::C) => (1_000_000, 250),
            Some(Language::Java) => (1_000_000, 1_000),
            Some(Language::Python) | None => (700_000, 1_500),
        };
        let [lengths, longest] = [longest, LONGEST_TEXT].map(|most| {
            let n = ranges.longest_text.min(most);
            [n, ranges.longest_pattern.min(n / 4)]
        });
        if format.has_own_hash() || least_time(lengths) < LEAST_TELLING {
            return None;
        }
        let patience = Duration::from_millis(patience);
        Some(Self { format, collisions: Collisions::new(&ranges)?, lengths, longest, patience })
    }

    /// For a program that seems to do otherwise on texts longer than the usual one.
    pub fn enlarged(&self) -> Self {
        Self { lengths: self.longest, patience: 2 * self.patience, ..self.clone() }
    }

    /// A run that the machine disturbed is a fault, and never evidence.
    fn run(&self, judge: &Judge<'_>, query: &Query, time: Duration) -> Result<Run, Fault> {
        let wall = 3 * time + Duration::from_secs(2);
        let limits = Limits { time, wall, ..judge.suite.assignment.limits };
        let mut run =
            judge.suite.run_once(judge.program, &self.format.invocation(query), limits)?;
        run.excuse.take().map_or(Ok(run), |excuse| Err(Fault(excuse)))
    }

    fn mistake(&self, query: &Query, run: &Run) -> Option<MismatchKind> {
        self.format.check(&oracle(self.format.method, query), &run.stdout).err().map(|it| it.kind)
    }

    /// One slow run clears a program, unless it is `suspect`.
    pub fn response(&self, judge: &Judge<'_>, suspect: bool) -> Result<Response, Fault> {
        let first = self.race(judge, 0, suspect)?;
        if matches!(first, Response::Hashes | Response::Unclear) {
            return Ok(first);
        }
        Ok(match (first, self.race(judge, 1, true)?) {
            (
                Response::Indifferent { is_right: before, .. },
                Response::Indifferent { colliding, control, is_right },
            ) => Response::Indifferent { colliding, control, is_right: is_right && before },
            (_, second) if second == first || second == Response::Hashes => second,
            // A search that compares from one end may be stopped in one layout alone.
            (Response::Indifferent { .. }, slow @ Response::Slow(_))
            | (slow @ Response::Slow(_), Response::Indifferent { .. }) => slow,
            _ => Response::Unclear,
        })
    }

    fn race(&self, judge: &Judge<'_>, layout: usize, suspect: bool) -> Result<Response, Fault> {
        let Twins { colliding, control } = self.collisions.twins(self.lengths, layout);
        let calm = self.run(judge, &control, self.patience)?;
        match calm.end {
            End::Exited(0) => {}
            End::OverLimit(Limit::Cpu) => return Ok(Response::Slow(self.patience)),
            _ => return Ok(Response::Unclear),
        }
        let slack = calm.cpu.mul_f64(0.4) + Duration::from_millis(8);
        for _ in 0..if suspect { TRIES } else { 1 } {
            let run = self.run(judge, &colliding, calm.cpu + slack)?;
            match run.end {
                End::Exited(0) => {}
                End::OverLimit(Limit::Cpu) => continue,
                _ => return Ok(Response::Unclear),
            }
            let mistakes = [self.mistake(&control, &calm), self.mistake(&colliding, &run)];
            return Ok(match mistakes {
                [_, None] if self.format.protocol.witness => Response::Hashes,
                // Comparing the windows could have hidden in the slack.
                _ if least_time(self.lengths) < slack => Response::Unclear,
                [_, Some(MismatchKind::Witness)] if self.counts_when_short(judge, layout)? => {
                    Response::CountsOnlyShort
                }
                _ if run.stdout != calm.stdout => Response::Unclear,
                _ => Response::Indifferent {
                    colliding: run.cpu,
                    control: calm.cpu,
                    is_right: mistakes == [None; 2],
                },
            });
        }
        Ok(Response::Hashes)
    }

    fn counts_when_short(&self, judge: &Judge<'_>, layout: usize) -> Result<bool, Fault> {
        let m = self.collisions.block_length() + 1;
        let query = self.collisions.twins([3 * m + 4, m], layout).colliding;
        let run = self.run(judge, &query, self.patience)?;
        Ok(run.end == End::Exited(0) && self.mistake(&query, &run).is_none())
    }

    /// The time of a search that is right in both layouts, and quicker than comparing the windows.
    pub fn outruns_brute_force(&self, judge: &Judge<'_>) -> Result<Option<Duration>, Fault> {
        let mut slowest = Duration::ZERO;
        for layout in 0..2 {
            let query = self.collisions.twins(self.lengths, layout).control;
            let time = (least_time(self.lengths) / 3).min(self.patience / 12);
            let run = self.run(judge, &query, time)?;
            if run.end != End::Exited(0) || self.mistake(&query, &run).is_some() {
                return Ok(None);
            }
            slowest = slowest.max(run.cpu);
        }
        Ok(Some(slowest))
    }
}
