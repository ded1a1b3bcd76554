//! A class with its roster and its policy: all that bears on the marks but the programs and the cases.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::marks::award_letters;
use super::results::{Results, SubmissionResult, WholeClass};
use crate::assignment::{Assignment, LetterBasis, Origin};
use crate::common::diagnostic::{Diagnostic, Failure, Place};
use crate::common::digest::Hasher;
use crate::judge::Cache;
use crate::lms::{self, Download, Layout, LeftOut, OwnMark, Roster, Submission, Wanted};
use crate::policy::{Policy, Whom};

const POLICY: &str = "policy.toml";

/// What the instructor named.
pub struct CourseFiles<'a> {
    pub class: &'a Path,
    pub layout: Layout,
    /// Not submissions, even if they lie in the class's folder.
    pub skip: &'a [PathBuf],
    pub roster: Option<&'a Path>,
    pub column: Option<&'a str>,
    pub out_of: Option<f64>,
    pub policy: Option<&'a Path>,
}

pub struct Course {
    /// A shard may drop entries: everything else here was worked out from the whole class.
    pub class: Download,
    policy: Option<Policy>,
    whole: WholeClass,
}

impl Course {
    pub fn open(files: &CourseFiles, assignment: &Assignment) -> Result<Self, Failure> {
        let named = [files.roster, files.policy].into_iter().flatten().map(Path::to_owned);
        // Only files: a folder named by mistake must be reported, not vanish from the class.
        let named = named.filter(|path| path.is_file());
        let skip: Vec<PathBuf> =
            named.chain(files.skip.to_vec()).chain(Cache::location()).collect();
        let mut class = lms::open(files.class, &skip, files.layout)?;
        let roster = files.roster.map(Roster::load).transpose()?;
        if let Some(roster) = &roster {
            class.enrol(roster)?;
        }
        let wanted =
            Wanted { assignment: &assignment.name, column: files.column, out_of: files.out_of };
        let gradebook = class.gradebook(roster.as_ref(), wanted)?;
        let path = find_policy(files.policy, assignment, &class)?;
        let policy = path.map(|path| Policy::load(&path, &class.entries)).transpose()?;
        let warnings = policy.as_ref().map(|policy| policy.warnings(&class));
        class.warnings.extend(warnings.unwrap_or_default());
        let hash = class.entries.iter().fold(Hasher::default(), |hasher, entry| {
            hasher.field(&entry.id).field(serde_json::to_vec(&entry.student).unwrap_or_default())
        });
        let policy_hash = policy.as_ref().map(|policy| policy.hash.clone());
        let (students, hash) = (class.entries.len(), hash.finish().to_string());
        let whole = WholeClass { students, hash, policy_hash, gradebook };
        Ok(Self { class, policy, whole })
    }

    /// Adds what the download and the roster say to the results of its entries, and applies the policy.
    /// Hands the entries back.
    pub fn complete(self, results: &mut Results) -> Vec<Submission> {
        for (submission, entry) in results.submissions.iter_mut().zip(&self.class.entries) {
            submission.flags.extend_from_slice(&entry.flags);
            submission.flags.extend(entry.flag_on_failure.clone().filter(|_| !submission.passed));
        }
        results.lms = self.class.lms;
        results.unplaced = self.class.unplaced;
        results.warnings.extend(self.class.warnings);
        if let Some(policy) = self.policy {
            apply(&policy, results);
        }
        if let Some(gradebook) = self.whole.gradebook.as_ref().filter(|it| it.obstacle.is_none()) {
            for submission in &mut results.submissions {
                let reasons: BTreeSet<LeftOut> = submission
                    .student
                    .team()
                    .filter_map(|member| {
                        gradebook.left_out(
                            member,
                            submission.for_member(member, None).is_adjusted_by_policy(),
                        )
                    })
                    .collect();
                submission.flags.extend(reasons.into_iter().map(LeftOut::flag));
            }
        }
        results.roll = Some(self.whole);
        self.class.entries
    }
}

/// Turns raw marks into final ones. A grader error has no mark, and keeps none.
fn apply(policy: &Policy, results: &mut Results) {
    let by_groups = results.letters.as_ref().is_some_and(|it| it.by == LetterBasis::Groups);
    for result in &mut results.submissions {
        result.flags.extend(policy.settle_time(&result.id, &mut result.student));
        // What bugs and rules cost is settled already.
        let Some(raw) = result.score else { continue };
        // Only one member of such a group is known, and the mark is theirs.
        let whom = if result.student.for_group { Whom::Member(0) } else { Whom::All };
        let mark = policy.final_mark(&result.id, &result.student, whom, raw, result.max_score);
        mark_members(policy, result, raw);
        result.score = Some(mark.score);
        result.adjustments.extend(mark.adjustments);
        result.flags.extend(mark.flags);
        if by_groups && mark.score != raw {
            let flag = "the letter counts groups passed, so the adjustments did not change it";
            result.flags.push(flag.to_owned());
        }
    }
    award_letters(results);
}

/// Gives their own marks to the members of a team whom the policy singles out.
fn mark_members(policy: &Policy, result: &mut SubmissionResult, raw: f64) {
    let SubmissionResult { id, student, max_score, adjustments: charges, .. } = result;
    if student.for_group && policy.singles_out(id, 0) {
        return student.leave_out(LeftOut::OneOfGroup);
    }
    for place in (0..=student.partners.len()).filter(|&place| policy.singles_out(id, place)) {
        let mark = policy.final_mark(id, student, Whom::Member(place), raw, *max_score);
        let member = if place == 0 { &mut *student } else { &mut student.partners[place - 1] };
        let adjustments = [charges.clone(), mark.adjustments].concat();
        member.own_mark = Some(OwnMark { score: mark.score, adjustments });
    }
}

fn find_policy(
    named: Option<&Path>,
    assignment: &Assignment,
    class: &Download,
) -> Result<Option<PathBuf>, Diagnostic> {
    // By its folder as well, since a student's policy.toml may be a link to elsewhere.
    let owner = |path: &Path| {
        let folder = std::path::absolute(path).ok()?.parent()?.canonicalize();
        let places: Vec<PathBuf> = [folder, path.canonicalize()].into_iter().flatten().collect();
        class.entries.iter().find(|entry| places.iter().any(|place| entry.holds(place)))
    };
    if let Some(path) = named {
        let Some(entry) = owner(path) else { return Ok(Some(path.to_owned())) };
        let problem = Diagnostic::new(format!("this policy lies in {}'s submission", entry.id));
        let help = "keep the policy where no student writes";
        return Err(problem.at(Place::file(path.display())).help(help));
    }
    let mut found = vec![PathBuf::from(POLICY)];
    if let Origin::Folder(folder) = &assignment.origin {
        found.push(folder.join(POLICY));
    }
    found.retain(|path| path.symlink_metadata().is_ok() && owner(path).is_none());
    found.dedup_by_key(|path| path.canonicalize().ok());
    if let [here, there] = &found[..] {
        let problem = format!("there are two policies, {} and {}", here.display(), there.display());
        return Err(Diagnostic::new(problem).help("choose one with --policy"));
    }
    Ok(found.pop())
}
