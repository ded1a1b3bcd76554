//! From findings to points and letters.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Results, SubmissionResult};
use crate::assignment::{Case, LetterBasis, Letters};
use crate::judge::{CaseResult, Finding, Verdict};
use crate::lms::{Adjustment, Student};

/// Puts points on `findings`, which are in the order of `cases`. Every case of a group gets the
/// least credit that any of them earned.
pub fn case_results(cases: &[Case], findings: Vec<Finding>) -> Vec<CaseResult> {
    let mut group_credit: HashMap<&str, f64> = HashMap::new();
    for (case, finding) in cases.iter().zip(&findings) {
        if let Some(group) = &case.group {
            let credit = group_credit.entry(group).or_insert(1.0);
            *credit = credit.min(finding.credit);
        }
    }
    // Weights leave long fractions, and this keeps their sum right to a hundredth of a mark.
    let tidy = |points: f64| (points * 1e8).round() / 1e8;
    let result = |(case, mut finding): (&Case, Finding)| {
        let credit = case.group.as_deref().map_or(finding.credit, |group| group_credit[group]);
        if let Some(group) = case.group.as_ref().filter(|_| credit < finding.credit) {
            let separator = if finding.message.is_empty() { "" } else { "; " };
            finding.message +=
                &format!("{separator}the group `{group}` earns its points only as a whole");
        }
        CaseResult {
            id: case.id.clone(),
            verdict: finding.verdict,
            points: tidy(case.points * credit),
            max_points: tidy(case.points),
            hidden: case.hidden,
            group: case.group.clone(),
            timing: finding.timing,
            message: finding.message.into(),
            input: (finding.verdict != Verdict::Passed && !case.hidden && case.plain().is_some())
                .then(|| case.invocation.summary().into()),
            difference: finding.difference,
        }
    };
    cases.iter().zip(findings).map(result).collect()
}

/// Sets every letter from the final marks. Call it again after they change.
pub fn award_letters(results: &mut Results) {
    for submission in &mut results.submissions {
        submission.letter =
            results.letters.as_ref().and_then(|letters| letter(letters, submission));
    }
}

impl SubmissionResult {
    /// The adjustments for bugs, checks and rules.
    pub(crate) fn charges(&self) -> impl Iterator<Item = &Adjustment> {
        self.adjustments.iter().filter(|adjustment| adjustment.charge)
    }

    pub(crate) fn is_adjusted_by_policy(&self) -> bool {
        self.adjustments.iter().any(|adjustment| !adjustment.charge)
    }

    /// The result as it stands for one of its students: in a team, under their own name and with
    /// their own mark.
    pub fn for_member(&self, member: &Student, letters: Option<&Letters>) -> Cow<'_, Self> {
        if self.student.partners.is_empty() {
            return Cow::Borrowed(self);
        }
        let id = member.name.clone().unwrap_or_else(|| member.number().to_owned());
        let mut own = Self { id, ..self.clone() };
        if let Some(mark) = &member.own_mark {
            (own.score, own.adjustments) = (Some(mark.score), mark.adjustments.clone());
            own.letter = letters.and_then(|letters| letter(letters, &own));
        }
        Cow::Owned(own)
    }
}

fn letter(letters: &Letters, submission: &SubmissionResult) -> Option<String> {
    let score = submission.score?;
    let reached = match letters.by {
        LetterBasis::Percent => 100.0 * score / submission.max_score,
        LetterBasis::Groups => groups_earned(submission),
    };
    // A mark that is exactly on a step must not miss it by a rounding error.
    let step = letters.steps.iter().find(|(_, least)| reached + 1e-9 >= *least)?;
    Some(step.0.clone())
}

/// The groups passed. Where charges stand in for cases, the same share of the groups as of the points.
fn groups_earned(submission: &SubmissionResult) -> f64 {
    let mut groups: HashMap<(bool, &str), bool> = HashMap::new();
    for case in &submission.cases {
        let group = (case.group.is_some(), &**case.group.as_ref().unwrap_or(&case.id));
        *groups.entry(group).or_insert(true) &= case.verdict == Verdict::Passed;
    }
    if submission.charges().next().is_none() {
        return groups.into_values().filter(|&passed| passed).count() as f64;
    }
    let charged: f64 = submission.charges().map(|charge| charge.points).sum();
    groups.len() as f64 * (submission.raw_score.unwrap_or(0.0) + charged) / submission.max_score
}
