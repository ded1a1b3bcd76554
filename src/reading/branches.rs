//! Which way a branch goes when one method runs.

use super::names::{MOST_STEPS, NamedValues};
use super::piece::{Piece, hints_at};
use crate::common::text::is_among;
use crate::matching::Method;

/// A length is compared with smaller numbers to find edge cases, not to pick an algorithm.
const LEAST_THRESHOLD: u64 = 8;

/// What is known of a run.
#[derive(Clone, Copy)]
pub struct Premise<'a, 't> {
    pub names: &'a NamedValues<'t>,
    pub method: Option<Method>,
    /// Of the text and the pattern.
    pub lengths: Option<[usize; 2]>,
}

/// The methods that `piece` names in strings, or as the values of an enum.
pub fn methods_in(piece: Piece<'_>) -> Vec<Method> {
    let calls = piece.all().any(|it| it.call().is_some());
    let is_word = |it: &Piece| {
        it.is("string_content string_fragment")
            || it.is_name() && !calls && it.text().starts_with(char::is_uppercase)
    };
    let named = |it: Piece| Method::named(&it.text().to_lowercase().replace(['_', '-'], ""));
    piece.all().filter(is_word).filter_map(named).collect()
}

impl<'t> Premise<'_, 't> {
    /// Whether `piece` names this method, if it names any.
    pub fn is_named(self, piece: Piece<'t>) -> Option<bool> {
        let (named, method) = (methods_in(piece), self.method?);
        (!named.is_empty()).then(|| named.contains(&method))
    }

    pub fn holds(self, condition: Piece<'t>) -> Option<bool> {
        self.decide(condition, MOST_STEPS)
    }

    fn decide(self, condition: Piece<'t>, steps: usize) -> Option<bool> {
        let (condition, steps) = (condition.bare(), steps.checked_sub(1)?);
        let (holds, text) = (|piece| self.decide(piece, steps), condition.text());
        if is_among("true True 1 false False 0", text) {
            return Some(is_among("true True 1", text));
        }
        if condition.is("not_operator unary_expression") && text.starts_with(['!', 'n']) {
            return holds(condition.parts().pop()?).map(|it| !it);
        }
        if let Some(call) = condition.call() {
            let mut sides =
                call.receiver.into_iter().chain(call.arguments).filter(|it| it.is_string());
            let is_same = sides.find_map(|side| self.is_named(side))?;
            let differs = is_among("strcmp strcasecmp strncmp compare compareTo ne", call.name);
            let agrees = is_among("equals equalsIgnoreCase contentEquals eq", call.name);
            return (differs || agrees).then_some(is_same == agrees);
        }
        let Some((left, operator, right)) = condition.operation() else {
            let value = self.names.only_value(condition)?;
            let is_fixed = !value.is_literal() || !text.contains(char::is_lowercase);
            return holds(value).filter(|_| is_fixed);
        };
        let is_equal = || match (left.text(), right.text()) {
            ("__name__", _) => Some(true),
            (_, "0") if left.bare().call().is_some() => holds(left).map(|it| !it),
            ("0", _) if right.bare().call().is_some() => holds(right).map(|it| !it),
            _ => [right, left].into_iter().find_map(|side| self.is_named(side)),
        };
        match operator {
            "&&" | "and" | "||" | "or" => {
                let settles = Some(is_among("|| or", operator));
                let (left, right) = (holds(left), holds(right));
                if left == settles || right == settles { settles } else { left.and(right) }
            }
            "==" | "is" => is_equal(),
            "!=" | "is not" => is_equal().map(|it| !it),
            "in" | "not in" => self.is_named(right).map(|it| it == (operator == "in")),
            "<" | "<=" | ">" | ">=" => {
                let is_above =
                    self.exceeds(left, right).or(self.exceeds(right, left).map(|it| !it));
                is_above.map(|it| it == operator.starts_with('>'))
            }
            _ => None,
        }
    }

    /// True for a length that is surely above this constant.
    fn exceeds(self, length: Piece<'t>, threshold: Piece<'t>) -> Option<bool> {
        let ([n, m], names) = (self.lengths?, self.names);
        let threshold =
            names.constant(threshold, MOST_STEPS).filter(|_| names.is_length(length))?;
        let value = names.only_value(length.bare()).unwrap_or(length);
        let is_text = |name| is_among("n t s", name) || hints_at(name, "text txt hay");
        let least = if length.names().chain(value.names()).any(is_text) { n } else { m };
        let counts_arguments = hints_at(value.text(), "arg");
        ((LEAST_THRESHOLD..least as u64).contains(&threshold) && !counts_arguments).then_some(true)
    }

    /// The parts of `piece` that may run.
    pub fn parts(self, piece: Piece<'t>) -> Vec<Piece<'t>> {
        let mut parts = piece.parts();
        if let Some((condition, taken, others)) = choice(piece) {
            let skipped = match self.holds(condition) {
                Some(true) => others,
                Some(false) => taken,
                None => Vec::new(),
            };
            parts.retain(|part| skipped.iter().all(|it| it.id() != part.id()));
            // Python lists each `elif` beside the first branch.
            let is_last = |part: &Piece<'t>| {
                part.is("elif_clause")
                    && part.field("condition").and_then(|it| self.holds(it)) == Some(true)
            };
            parts.truncate(parts.iter().position(is_last).map_or(usize::MAX, |last| last + 1));
        } else if let Some((left, operator @ ("&&" | "and" | "||" | "or"), _)) = piece.operation() {
            parts.truncate(if self.holds(left) == Some(is_among("|| or", operator)) {
                1
            } else {
                2
            });
        } else if piece.is("pair")
            && parts.first().and_then(|&key| self.is_named(key)) == Some(false)
        {
            parts.clear();
        } else if parts.iter().any(|part| is_arm(*part)) {
            return self.arms(parts).unwrap_or_else(|| piece.parts());
        } else if !parts.iter().any(|part| part.is("labeled_statement")) {
            let last = parts.iter().position(|&part| self.leaves(part));
            parts.truncate(last.map_or(usize::MAX, |last| last + 1));
        }
        parts
    }

    /// Those of a `switch` or a `match` that run, if it is about the method.
    pub fn arms(self, arms: Vec<Piece<'t>>) -> Option<Vec<Piece<'t>>> {
        let label = |arm: &Piece<'t>| {
            let is_label = |it: &Piece| it.is("switch_label case_pattern match_pattern");
            let labels = arm.parts().into_iter().filter(is_label);
            let labels = labels.chain(arm.field("value").filter(|_| arm.is("case_statement")));
            labels.filter(|it| !it.text().contains('!')).filter_map(|it| self.is_named(it)).max()
        };
        let labels: Vec<Option<bool>> = arms.iter().map(label).collect();
        let wanted = labels.iter().flatten().max()?.then_some(true);
        let mut falls = false;
        let runs = |(arm, label): &(Piece<'t>, Option<bool>)| {
            let runs = falls || *label == wanted;
            let ends =
                || arm.all().any(|it| it.is("break_statement return_statement yield_statement"));
            falls = runs && arm.is("case_statement switch_block_statement_group") && !ends();
            runs
        };
        Some(arms.into_iter().zip(labels).filter(runs).map(|(arm, _)| arm).collect())
    }

    /// Whether nothing after this statement runs.
    fn leaves(self, statement: Piece<'t>) -> bool {
        let ends = |piece: Piece<'t>| piece.parts().pop().is_some_and(|last| self.leaves(last));
        match statement.kind() {
            "return_statement" | "return_expression" => true,
            "expression_statement" | "block" | "compound_statement" | "else_clause" => {
                ends(statement)
            }
            "if_statement" | "if_expression" => {
                choice(statement).is_some_and(|(condition, taken, others)| {
                    let holds = self.holds(condition);
                    let taken = if holds == Some(true) { taken } else { others };
                    holds.is_some() && matches!(taken[..], [only] if self.leaves(only))
                })
            }
            _ => statement.call().is_some_and(|call| call.name == "exit"),
        }
    }

    /// Whether `piece` chooses in a way that is not understood, and may be choosing the method.
    pub fn may_dispatch(self, piece: Piece<'t>) -> bool {
        if let Some((condition, ..)) = choice(piece) {
            let is_about_size = hints_at(condition.text(), "< > len size empty")
                && !hints_at(condition.text(), "arg ->")
                && condition.all().filter_map(Piece::number).all(|number| number < 2);
            let is_elif = |part: Piece<'t>| part.is("elif_clause") && self.may_dispatch(part);
            return match self.holds(condition) {
                Some(holds) => !holds && piece.parts().into_iter().any(is_elif),
                None => !is_about_size,
            };
        }
        let arms: Vec<_> = piece.parts().into_iter().filter(|part| is_arm(*part)).collect();
        piece.is_closure() || !arms.is_empty() && self.arms(arms).is_none()
    }
}

fn is_arm(piece: Piece<'_>) -> bool {
    piece.is("case_statement switch_block_statement_group switch_rule match_arm case_clause")
}

/// The condition of an `if` of any kind, what runs if it holds, and what runs if not.
pub fn choice(piece: Piece<'_>) -> Option<(Piece<'_>, Vec<Piece<'_>>, Vec<Piece<'_>>)> {
    if !piece.is("if_statement if_expression elif_clause conditional_expression ternary_expression preproc_if") {
        return None;
    }
    let parts = piece.parts();
    let Some(condition) = piece.field("condition") else {
        let [taken, condition, other] = parts[..] else { return None };
        return Some((condition, vec![taken], vec![other]));
    };
    let start = piece.field("alternative").map_or(usize::MAX, |it| it.node.start_byte());
    let branches = parts.into_iter().filter(|part| part.id() != condition.id());
    let (taken, others) = branches.partition(|part| part.node.start_byte() < start);
    Some((condition, taken, others))
}
