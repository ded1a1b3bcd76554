//! The last net: a failure that most of a class shares is probably not the students' doing.

use std::collections::{BTreeMap, BTreeSet};

use super::{Results, Status, SubmissionResult};
use crate::common::text::excerpt_lines;
use crate::judge::Verdict;

/// Fewer can fail alike by chance.
const FEWEST: usize = 3;

/// Puts a warning before all others if most of those who handed something in fail in one way, and
/// returns it.
pub fn warn_of_shared_failure(results: &mut Results) -> Option<String> {
    let handed_in = |one: &&SubmissionResult| {
        one.status != Status::NothingToGrade || one.submission_hash.is_some()
    };
    let class: Vec<_> = results.submissions.iter().filter(handed_in).collect();
    let mut sharers = BTreeMap::<(Extent, String), usize>::new();
    for way in class.iter().flat_map(|one| ways_of_failing(one)) {
        *sharers.entry(way).or_default() += 1;
    }
    let is_most = |&(_, count): &(_, usize)| count >= FEWEST && 2 * count > class.len();
    let shared = sharers.into_iter().filter(is_most);
    let ((_, how), count) =
        shared.min_by_key(|((reach, _), count)| (*reach, usize::MAX - count))?;
    let warning = format!(
        "MOST OF THE CLASS FAILS IN THE SAME WAY ({count} of {}), so the cause is probably the \
         assignment, its driver or this machine; look into it before the marks go out: {how}",
        class.len()
    );
    results.warnings.insert(0, warning.clone());
    Some(warning)
}

/// How much of a mark a failure takes, most first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Extent {
    Whole,
    Cases,
    /// Every case fails, with nothing more in common.
    Vague,
}

/// Each in words that hold no name of the student's own files.
fn ways_of_failing(one: &SubmissionResult) -> BTreeSet<(Extent, String)> {
    let first_line = |text: &str| excerpt_lines(text.lines().next().unwrap_or_default(), 1);
    let whole = |how: String| BTreeSet::from([(Extent::Whole, how)]);
    match (one.status, &one.build) {
        (Status::BuildFailed, Some(build)) => {
            let unlinked = || build.log.find("undefined ").map(|at| &build.log[at..]);
            let error = build.errors.first().map(|error| &*error.message).or_else(unlinked);
            whole(format!("the build fails: {}", first_line(error.unwrap_or(&build.log))))
        }
        (Status::Graded, _) => {
            let mut ways = BTreeSet::new();
            for case in &one.cases {
                let how = match (case.verdict, &case.difference) {
                    // A hidden case's message is the same whatever went wrong.
                    (Verdict::WrongAnswer | Verdict::Crashed, _) if case.hidden => continue,
                    (Verdict::Passed | Verdict::Skipped | Verdict::TooSlow, _) => continue,
                    (Verdict::WrongAnswer, Some(difference)) => format!(
                        "on {}, the output is `{}` and not `{}`",
                        case.id, difference.printed, difference.expected
                    ),
                    (Verdict::Crashed, _) => {
                        let lines = case.message.lines().enumerate();
                        let said =
                            lines.filter(|(at, line)| *at == 0 || line.starts_with("its last"));
                        Vec::from_iter(said.map(|(_, line)| line)).join("; ")
                    }
                    _ => format!("on {}, {}", case.id, first_line(&case.message)),
                };
                ways.insert((Extent::Cases, how));
            }
            if let Some(case) =
                one.cases.first().filter(|_| one.raw_score == Some(0.0) && !one.passed)
            {
                ways.insert((
                    Extent::Vague,
                    format!("no case earns a point, and {} is `{}`", case.id, case.verdict.name()),
                ));
            }
            ways
        }
        // Less the names of files, which stand in brackets.
        (Status::NothingToGrade, _) => {
            whole(first_line(one.message.split(" (").next().unwrap_or_default()))
        }
        (Status::GraderError | Status::BuildFailed, _) => whole(first_line(&one.message)),
    }
}
