//! Decides from noisy measurements whether a ratio is within a limit.
//!
//! Two estimates must agree. The least cost over the reference's least is right when noise comes in
//! bursts, since noise only ever adds. The median of the rounds' own ratios is right when the
//! machine's speed drifts, since both runs of a round see the same machine.

use crate::assignment::Meter;
use crate::judge::Timing;

const MOST_ROUNDS: usize = 11;

/// From this many rounds on, estimates at or under this share of the limit settle it. The last is
/// the limit itself.
const WITHIN: [(usize, f64); 5] = [(1, 0.5), (2, 0.7), (3, 0.85), (5, 0.92), (MOST_ROUNDS, 0.97)];
/// A run is stopped at this many times the outer limit, since no longer one would prove more.
pub const STOP_AT: f64 = 1.6;
/// Likewise above the limit. It takes more to fail a student than to pass one.
const OVER: [(usize, f64); 4] = [(2, STOP_AT), (5, 1.2), (7, 1.12), (MOST_ROUNDS, 1.05)];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Within,
    Over,
    Unclear,
}

/// The reference's run and the program's run straight after it.
#[derive(Debug, Clone, Copy)]
pub struct Round {
    pub reference: f64,
    pub cost: f64,
    /// The program was stopped, so `cost` is a lower bound.
    pub stopped: bool,
}

#[derive(Debug, Default)]
pub struct Rounds(pub Vec<Round>);

impl Rounds {
    /// `None` asks for another round.
    pub fn side(&self, limit: f64) -> Option<Side> {
        let (least, median) = (self.ratio() / limit, self.median() / limit);
        let due = |&&(rounds, _): &&(usize, f64)| self.0.len() >= rounds;
        if WITHIN.iter().filter(due).any(|&(_, share)| least.max(median) <= share) {
            Some(Side::Within)
        } else if OVER.iter().filter(due).any(|&(_, share)| least.min(median) >= share) {
            Some(Side::Over)
        } else {
            (self.0.len() >= MOST_ROUNDS).then_some(Side::Unclear)
        }
    }

    pub fn all_stopped(&self) -> bool {
        self.0.iter().all(|round| round.stopped)
    }

    pub fn ratio(&self) -> f64 {
        self.least(|round| round.cost) / self.least(|round| round.reference)
    }

    pub fn timing(&self, limit: f64, meter: Meter) -> Timing {
        let ratio = self.ratio();
        let widen = |[low, high]: [f64; 2], other: f64| [low.min(other), high.max(other)];
        let tidy = |number: f64| (number * 1e4).round() / 1e4;
        Timing {
            ratio: tidy(ratio),
            limit,
            range: self.paired().into_iter().fold([ratio; 2], widen).map(tidy),
            rounds: self.0.len(),
            stopped: self.all_stopped(),
            borderline: false,
            meter,
            cost: tidy(self.least(|round| round.cost)),
            reference_cost: tidy(self.least(|round| round.reference)),
            growth: None,
        }
    }

    fn least(&self, cost: fn(&Round) -> f64) -> f64 {
        self.0.iter().map(cost).fold(f64::INFINITY, f64::min)
    }

    fn paired(&self) -> Vec<f64> {
        self.0.iter().map(|round| round.cost / round.reference).collect()
    }

    /// Of two middle values, the lower.
    fn median(&self) -> f64 {
        let mut ratios = self.paired();
        ratios.sort_by(f64::total_cmp);
        ratios[(ratios.len() - 1) / 2]
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    /// The side of a limit of 10 that a program of this true ratio gets, and in how many rounds.
    fn decide(ratio: f64, mut noise: impl FnMut() -> f64) -> (Side, usize) {
        let mut rounds = Rounds::default();
        loop {
            rounds.0.push(Round {
                reference: 10.0 * noise(),
                cost: 10.0 * ratio * noise(),
                stopped: false,
            });
            if let Some(side) = rounds.side(10.0) {
                return (side, rounds.0.len());
            }
        }
    }

    #[test]
    fn clear_cases_end_early_and_close_ones_stay_unclear() {
        assert_eq!(decide(4.0, || 1.0), (Side::Within, 1));
        assert_eq!(decide(8.0, || 1.0), (Side::Within, 3));
        assert_eq!(decide(10.2, || 1.0), (Side::Unclear, MOST_ROUNDS));
        assert_eq!(decide(12.5, || 1.0), (Side::Over, 5));
        assert_eq!(decide(20.0, || 1.0), (Side::Over, 2));
    }

    #[test]
    fn of_two_middle_ratios_the_student_gets_the_lower() {
        let round = |cost| Round { reference: 1.0, cost, stopped: false };
        assert_eq!(Rounds([4.0, 1.0, 3.0, 2.0].map(round).into()).median(), 2.0);
    }

    #[test]
    fn bursts_of_noise_do_not_turn_a_verdict() {
        let mut random = ChaCha8Rng::seed_from_u64(4);
        // Every run gains up to 10%, and one in five up to 50%.
        let mut noise = || {
            let most = if random.next_u32() % 5 == 0 { 0.5 } else { 0.1 };
            1.0 + most * f64::from(random.next_u32()) / f64::from(u32::MAX)
        };
        for _ in 0..2000 {
            assert_ne!(decide(8.0, &mut noise).0, Side::Over);
            assert_eq!(decide(12.5, &mut noise).0, Side::Over);
        }
    }
}
