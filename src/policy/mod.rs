//! Deadlines, extensions and adjustments. They apply after judging, so changing them regrades nothing.

mod clock;
mod file;
mod keys;

use std::collections::HashMap;

use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};

use crate::common::text::{count, excerpt, round_mark};
pub use crate::lms::Adjustment;
use crate::lms::{Download, LeftOut, OwnDeadline, Student, Submission, Submitted};
use clock::Moment;
use keys::LateCost;

pub struct FinalMark {
    pub score: f64,
    pub adjustments: Vec<Adjustment>,
    /// For the instructor.
    pub flags: Vec<String>,
}

pub struct Policy {
    /// SHA-256 of the file's text.
    pub hash: String,
    /// That the file's encoding was guessed.
    warning: Option<String>,
    deadline: Option<Deadline>,
    people: People,
}

/// By id.
type People = HashMap<String, Personal>;

struct Deadline {
    due: Moment,
    grace: Span,
    per_day: Option<LateCost>,
    /// Work that is later than this earns nothing.
    max_days: Option<i64>,
    /// Of the clock readings in the download; by default the deadline's.
    download_zone: Option<TimeZone>,
}

#[derive(Default)]
struct Personal {
    extensions: Vec<(Whom, Moment)>,
    /// In place of the download's time.
    submitted: Option<Timestamp>,
    adjustments: Vec<(Whom, Adjustment)>,
}

/// Whom of a submission's students something is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Whom {
    All,
    /// By their place in the team.
    Member(usize),
}

impl Deadline {
    /// The latest of the deadline and the extensions, from the policy or the export, with flags
    /// where that matters. `None` if the export may hold a later one that cannot be read.
    fn for_student(
        &self,
        personal: &Personal,
        student: &Student,
        flags: &mut Vec<String>,
    ) -> Option<Moment> {
        let mut flag = |text: &str| flags.push(text.to_owned());
        let is_late = |due: &Moment| {
            self.instant(student.submitted).is_some_and(|it| due.missed_by(it, self.grace))
        };
        let shown = |member: &Student| match member.due {
            Some(OwnDeadline::At(reading)) => {
                let instant = self.instant(Some(Submitted::Local(reading)))?;
                Some(Moment::of_minute(instant, self.due.at.time_zone()))
            }
            _ => None,
        };
        let granted = |place| {
            let own = personal
                .extensions
                .iter()
                .filter(move |(whom, _)| [Whom::All, Whom::Member(place)].contains(whom));
            own.map(|(_, end)| end.clone())
        };
        let each = student.team().enumerate().map(|(place, member)| {
            granted(place).chain(shown(member)).fold(self.due.clone(), Moment::later)
        });
        let each: Vec<Moment> = each.collect();
        let due = each.iter().cloned().fold(self.due.clone(), Moment::later);
        let by_policy = personal
            .extensions
            .iter()
            .map(|(_, end)| end.clone())
            .fold(self.due.clone(), Moment::later);

        if due.at > by_policy.at && is_late(&by_policy) {
            flag(
                "the worksheet shows an extension or a later due date, which was used in place of the policy's deadline",
            );
        }
        if each.iter().any(|own| own.at < due.at && is_late(own)) {
            flag(
                "only some members have an extension, and the whole team was given it; an adjustment can take points from the others",
            );
        }
        if personal.extensions.is_empty()
            && !is_late(&due)
            && student
                .team()
                .filter_map(shown)
                .reduce(Moment::later)
                .is_some_and(|own| is_late(&own))
        {
            flag(
                "late by the due date in the worksheet, but not by the policy's deadline, so no penalty was taken",
            );
        }
        let unread = student.team().find_map(|member| match &member.due {
            Some(OwnDeadline::Unread(text)) => Some(excerpt(text, 80)),
            _ => None,
        });
        match unread.filter(|_| personal.extensions.is_empty() && is_late(&due)) {
            Some(text) => {
                flag(&format!(
                    "`{text}` in the worksheet may be an extension or a due date, so no penalty was taken; give the deadline under [[extension]] in the policy"
                ));
                None
            }
            None => Some(due),
        }
    }

    fn instant(&self, submitted: Option<Submitted>) -> Option<Timestamp> {
        match submitted? {
            Submitted::At(instant) => Some(instant),
            Submitted::Local(reading) => {
                let zone = self.download_zone.as_ref().unwrap_or(self.due.at.time_zone());
                // A reading that the clocks showed twice is taken as the first, for the student's sake.
                zone.to_ambiguous_timestamp(reading).earlier().ok()
            }
        }
    }

    fn was_met(&self, due: &Moment, attempt: Option<Submitted>) -> bool {
        self.instant(attempt).is_some_and(|instant| !due.missed_by(instant, self.grace))
    }

    /// What lateness costs, before it is limited to the marks that there are to lose.
    fn penalty(&self, due: &Moment, who: &Student, score: f64, full: f64) -> Option<Adjustment> {
        let instant = self.instant(who.submitted).filter(|&it| due.missed_by(it, self.grace))?;
        let days = due.days_until(instant);
        let came = instant.to_zoned_datetime(due.at.time_zone().clone());
        let (came, due) = (came.strftime("%F %T %Z"), due.at.strftime("%F %R %Z"));
        let mut reason =
            format!("{} late (handed in {came}, due {due})", count(days as usize, "day"));
        let cost = match (self.max_days, self.per_day) {
            (Some(most), _) if days > most => {
                reason += ", which is too late to earn marks";
                score
            }
            (_, Some(LateCost::Points(points))) => points * days as f64,
            (_, Some(LateCost::Percent(percent))) => full * percent / 100.0 * days as f64,
            (_, None) => 0.0,
        };
        Some(Adjustment { points: -cost, reason, charge: false })
    }
}

impl Policy {
    /// What the instructor should know about the times of the whole class.
    pub fn warnings(&self, class: &Download) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.warning.clone());
        let Some(deadline) = &self.deadline else { return warnings };
        let given = |id| self.people.get(id).is_some_and(|personal| personal.submitted.is_some());
        let entries =
            class.entries.iter().filter(|entry| !entry.student.absent && !given(&entry.id));
        let times: Vec<_> = entries.map(|entry| entry.student.submitted).collect();
        let timeless = times.iter().filter(|time| time.is_none()).count();
        if timeless > 0 {
            let plain = "the dates of files and of git commits are the student's own claim";
            let why = class.lms.map_or(plain, |lms| lms.why_no_time);
            warnings.push(format!(
                "no time is known for {}, so the deadline was not applied there: {why}. The policy can give times under [[submitted]]",
                count(timeless, "submission")
            ));
        }
        for Submission { id, student, .. } in &class.entries {
            let extended = self.people.get(id).is_some_and(|it| !it.extensions.is_empty());
            if extended && student.left_out == Some(LeftOut::MaybeInGroup) {
                warnings.push(format!(
                    "{id} has an extension, but no files; if they are in a group, give it to the id of the group's submission"
                ));
            }
        }
        if deadline.download_zone.is_none()
            && times.iter().any(|time| matches!(time, Some(Submitted::Local(_))))
        {
            let zone = deadline.due.at.time_zone().iana_name().unwrap_or("the deadline's zone");
            warnings.push(format!(
                "the download's times name no zone and were read in {zone}; check one against the LMS, then set `download_zone` in the policy"
            ));
        }
        warnings
    }

    /// Gives the student the time that the policy has for them. Returns a flag if they are late
    /// and still have none.
    pub fn settle_time(&self, id: &str, student: &mut Student) -> Option<String> {
        let given = self.people.get(id).and_then(|personal| personal.submitted);
        student.submitted = given.map(Submitted::At).or(student.submitted);
        let flag = "Canvas marks it LATE but gives no time, so no penalty was taken; give the time under [[submitted]] in the policy";
        (self.deadline.is_some() && student.late && student.submitted.is_none())
            .then(|| flag.into())
    }

    /// Whether an adjustment is for this member of the submission alone.
    pub fn singles_out(&self, id: &str, place: usize) -> bool {
        let mut adjustments = self.people.get(id).into_iter().flat_map(|it| &it.adjustments);
        adjustments.any(|(whom, _)| *whom == Whom::Member(place))
    }

    /// What becomes of a raw `score` out of `full`, once the student's time is settled.
    pub fn final_mark(
        &self,
        id: &str,
        student: &Student,
        whom: Whom,
        mut score: f64,
        full: f64,
    ) -> FinalMark {
        let nobody = Personal::default();
        let personal = self.people.get(id).unwrap_or(&nobody);
        let change = |adjustment: Adjustment, score: &mut f64| {
            // No mark falls below zero, and the points shown add up to the final mark.
            let points = round_mark(adjustment.points.max(-*score));
            *score = round_mark(*score + points);
            Adjustment { points, ..adjustment }
        };
        let given = personal.adjustments.iter().filter(|(to, _)| [Whom::All, whom].contains(to));
        let mut adjustments: Vec<_> = given.map(|(_, it)| change(it.clone(), &mut score)).collect();
        let mut flags = Vec::new();
        // A team's id may read like its first member's.
        if whom == Whom::All && !student.partners.is_empty() && !adjustments.is_empty() {
            flags.push("an adjustment names the submission, so it moves the whole team; for one member, name their email or number".to_owned());
        }
        // Marks given on appeal are late too, so the penalty comes last.
        if let Some(deadline) = &self.deadline
            && let Some(due) = deadline.for_student(personal, student, &mut flags)
            && let Some(penalty) = deadline.penalty(&due, student, score, full)
        {
            adjustments.push(change(penalty, &mut score));
            let earlier = "the attempt that was graded is late, but an earlier one was on time";
            flags.extend(
                deadline.was_met(&due, student.first_submitted).then(|| earlier.to_owned()),
            );
        }
        FinalMark { score, adjustments, flags }
    }
}
