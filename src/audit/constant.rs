//! A program that ignores its input earns next to nothing.

use std::collections::BTreeMap;

use super::{Check, Remark, Severity};
use crate::assignment::Case;
use crate::class::case_results;
use crate::common::files::Bytes;
use crate::common::text::{excerpt, mark};
use crate::judge::{Prepared, Suite};
use crate::sandbox::Fault;

/// Percentages of the marks: above the first is a warning, and above the second a failure.
const NEXT_TO_NOTHING: f64 = 5.0;
const TOO_MUCH: f64 = 10.0;
/// The most right outputs of a method that are tried as the constant. A checker is a process a try.
const GUESSES: usize = 30;
const GUESSES_WITH_A_CHECKER: usize = 3;
const LONGEST_GUESS: usize = 1_000;

pub fn check(suite: &Suite<'_>) -> Result<Remark, Fault> {
    // The method is an argument, so even a program that reads nothing can answer each in its own way.
    let mut methods: BTreeMap<Option<&str>, Vec<&Prepared<'_>>> = BTreeMap::new();
    for prepared in &suite.cases {
        methods.entry(prepared.case.method.as_deref()).or_default().push(prepared);
    }
    let (mut earned, mut guesses) = (0.0, Vec::new());
    for (method, cases) in methods {
        let (points, guess) = best_guess(suite, &cases)?;
        earned += points;
        let guess = match guess.trim_ascii() {
            [] => "nothing".to_owned(),
            guess => format!("\"{}\"", excerpt(guess, 30)),
        };
        let place = method.map(|method| format!(" for {method}")).unwrap_or_default();
        guesses.extend((points > 0.0).then(|| format!("{guess}{place}")));
    }
    let total: f64 = suite.cases.iter().map(|prepared| prepared.case.points).sum();
    let status = match 100.0 * earned / total {
        percent if percent > TOO_MUCH + 1e-6 => Severity::Failed,
        percent if percent > NEXT_TO_NOTHING + 1e-6 => Severity::Warning,
        _ => Severity::Ok,
    };
    let mut message =
        format!("a constant answer earns at most {} of {}", mark(earned), mark(total));
    if status != Severity::Ok {
        message += &format!(
            ", which is over {NEXT_TO_NOTHING}%, by printing {}\nadd cases with other answers, give those fewer `points`, or join \
             cases with different answers in a `group`",
            guesses.join(", ")
        );
    }
    Ok(Check::ConstantAnswer.says(status, message))
}

fn best_guess(suite: &Suite<'_>, prepared: &[&Prepared<'_>]) -> Result<(f64, Bytes), Fault> {
    let mut worth: BTreeMap<Bytes, f64> = BTreeMap::new();
    // The output of a large timed case can be copied, like any public answer, but not guessed.
    for case in prepared.iter().filter(|prepared| !prepared.case.timed) {
        *worth.entry(case.output()).or_default() += case.case.points;
    }
    let mut outputs: Vec<_> =
        worth.into_iter().filter(|(output, _)| output.len() <= LONGEST_GUESS).collect();
    outputs.sort_by(|a, b| b.1.total_cmp(&a.1));
    outputs.truncate(if suite.assignment.checker.is_some() {
        GUESSES_WITH_A_CHECKER
    } else {
        GUESSES
    });

    let cases: Vec<Case> = prepared.iter().map(|prepared| prepared.case.clone()).collect();
    let mut best = (0.0, Bytes::default());
    for guess in [Bytes::default()].into_iter().chain(outputs.into_iter().map(|(output, _)| output))
    {
        let findings = prepared
            .iter()
            .map(|case| suite.check_output(case, &guess))
            .collect::<Result<_, _>>()?;
        let points: f64 = case_results(&cases, findings).iter().map(|result| result.points).sum();
        if points > best.0 {
            best = (points, guess);
        }
    }
    Ok(best)
}
