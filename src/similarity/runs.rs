//! Hashes of runs of tokens.
//!
//! Within a run, a name is hashed as the distance back to its last use, or as zero at its first.
//! So renaming changes no hash, while `a = a + b` and `a = b + c` still differ.

use super::tokens::Symbol;

/// Tokens in a run.
pub const RUN: usize = 14;
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// A token as a run sees it.
#[derive(Debug, Clone, Copy)]
pub enum RunToken {
    Fixed(u64),
    /// How far back the name was last used, or zero if not within a run.
    Name(usize),
}

pub fn shapes(symbols: &[Symbol]) -> Vec<RunToken> {
    let shape = |(at, &symbol): (usize, &Symbol)| match symbol {
        Symbol::Fixed(code) => RunToken::Fixed(code),
        Symbol::Name(_) => RunToken::Name(
            (1..RUN.min(at + 1)).find(|back| symbols[at - back] == symbol).unwrap_or(0),
        ),
    };
    symbols.iter().enumerate().map(shape).collect()
}

/// Of at most [`RUN`] tokens.
pub fn hash(run: &[RunToken]) -> u64 {
    let mut hash = BASE;
    for (at, &shape) in run.iter().enumerate() {
        let code = match shape {
            RunToken::Fixed(code) => code,
            RunToken::Name(back) if back <= at => back as u64,
            RunToken::Name(_) => 0,
        };
        hash = (hash ^ code).wrapping_mul(BASE).rotate_left(29);
    }
    hash
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Each name as the place of its first use.
    fn renamed(run: &[Symbol]) -> Vec<Symbol> {
        let rename = |&symbol: &Symbol| match symbol {
            Symbol::Fixed(_) => symbol,
            name => Symbol::Name(run.iter().position(|&other| other == name).unwrap() as u64),
        };
        run.iter().map(rename).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn runs_hash_alike_just_if_renaming_makes_one_the_other(
            program in prop::collection::vec(
                prop_oneof![Just(Symbol::Fixed(100)), (0..3u64).prop_map(Symbol::Name)], 0..30
            ),
            length in 1..=RUN,
        ) {
            let shapes = shapes(&program);
            let runs: Vec<_> =
                shapes.windows(length).map(hash).zip(program.windows(length).map(renamed)).collect();
            for (a, b) in runs.iter().flat_map(|a| runs.iter().map(move |b| (a, b))) {
                prop_assert_eq!(a.0 == b.0, a.1 == b.1);
            }
        }
    }
}
