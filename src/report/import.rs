//! What goes back to the LMS. The files and their preview are drawn from one plan, so they agree.

use std::collections::{BTreeMap, HashSet};
use std::io;

use crate::class::{Results, Status, SubmissionResult};
use crate::common::files::zipped;
use crate::common::text::{count, excerpt, mark, round_mark};
use crate::lms::{Gradebook, ImportRow, LeftOut, Marks, Student};

pub struct ImportPlan<'a> {
    results: &'a Results,
    gradebook: &'a Gradebook,
    /// The assignment's full marks, and the column's.
    full: f64,
    out_of: f64,
    cells: Vec<PlannedCell<'a>>,
}

struct PlannedCell<'a> {
    /// The place of the submission.
    place: usize,
    student: &'a Student,
    mark: Result<f64, LeftOut>,
}

pub struct Preview {
    pub title: String,
    pub lines: Vec<PreviewLine>,
}

pub struct PreviewLine {
    pub label: &'static str,
    pub needs_decision: bool,
    /// Each with the place of their submission.
    pub students: Vec<(usize, String)>,
    pub text: String,
}

impl<'a> ImportPlan<'a> {
    pub fn of(results: &'a Results) -> Option<Self> {
        let gradebook = results.roll.as_ref()?.gradebook.as_ref()?;
        let full = results.submissions.first().map_or(0.0, |submission| submission.max_score);
        let out_of = gradebook.out_of.unwrap_or(full);
        let scale = if full > 0.0 { out_of / full } else { 1.0 };
        // Moodle silently skips a mark above the maximum.
        let most = if gradebook.lms.worksheet.is_some() { out_of } else { f64::INFINITY };
        let mut cells = Vec::new();
        for (place, one) in results.submissions.iter().enumerate() {
            for student in one.student.team() {
                let own = one.for_member(student, None);
                let mark =
                    match (own.score, gradebook.left_out(student, own.is_adjusted_by_policy())) {
                        (None, _) => Err(LeftOut::GraderError),
                        (_, Some(reason)) => Err(reason),
                        (Some(score), None) => Ok(round_mark(score * scale).min(most)),
                    };
                cells.push(PlannedCell { place, student, mark });
            }
        }
        Some(Self { results, gradebook, full, out_of, cells })
    }

    /// Those who get a mark. The others have no row, since a blank cell might erase the LMS's.
    fn marked(&self) -> impl Iterator<Item = (&PlannedCell<'a>, f64)> {
        self.cells.iter().filter_map(|cell| Some((cell, cell.mark.ok()?)))
    }

    /// Those who get a file in the feedback zip, with its name.
    fn served(&self) -> Vec<(&PlannedCell<'a>, String)> {
        let Gradebook { lms, worksheet, .. } = self.gradebook;
        let Some(zip) = &lms.feedback else { return Vec::new() };
        let is_due = |cell: &&PlannedCell| match cell.mark {
            // The download may say whose the work is where the gradebook does not.
            Err(LeftOut::Unidentified) => worksheet.is_empty() && self.results.lms == Some(*lms),
            mark => mark.is_ok() && (self.results.lms == Some(*lms) || lms.worksheet.is_some()),
        };
        let mut names = HashSet::new();
        let named =
            self.cells.iter().filter(is_due).filter_map(|it| Some((it, (zip.name)(it.student)?)));
        named.filter(|(_, name)| names.insert(name.clone())).collect()
    }

    pub fn files(
        &self,
        wording: fn(&Results, &SubmissionResult) -> String,
    ) -> io::Result<Vec<(&'static str, Vec<u8>)>> {
        let feedback = |cell: &PlannedCell| {
            let one = &self.results.submissions[cell.place];
            wording(self.results, &one.for_member(cell.student, self.results.letters.as_ref()))
        };
        let Gradebook { lms, column, worksheet, username_heading, obstacle, .. } = self.gradebook;
        let mut files = Vec::new();
        if let Some(import) = lms.import.as_ref().filter(|_| obstacle.is_none()) {
            let rows = self.marked().map(|(cell, mark)| ImportRow {
                student: cell.student,
                mark,
                feedback: Box::new(move || feedback(cell)),
            });
            let (username_heading, rows) = (username_heading.as_deref(), rows.collect());
            let marks = Marks { column, worksheet, username_heading, out_of: self.out_of, rows };
            files.push((import.file, (import.write)(&marks)?));
        }
        if let Some(zip) = &lms.feedback
            && let served = self.served()
            && !served.is_empty()
        {
            let members = served.into_iter().map(|(cell, name)| {
                (zip.content)(&name, feedback(cell)).map(|content| (name, content))
            });
            files.push((zip.file, zipped(members)?));
        }
        Ok(files)
    }

    pub fn preview(&self) -> Preview {
        let Gradebook { lms, obstacle, .. } = self.gradebook;
        let file = lms.import.as_ref().map_or("", |import| import.file);
        let (title, mut lines) = match obstacle {
            Some(why) => (format!("No {file} was written"), vec![decision("Why", Vec::new(), why)]),
            None => (format!("What {file} will do"), self.effects()),
        };
        if let Some(zip) = &lms.feedback
            && let served = self.served()
            && !served.is_empty()
        {
            lines.push(fact(
                "Feedback",
                format!("{} has {}", zip.file, count(served.len(), "file")),
            ));
            let is_unserved = |cell: &&PlannedCell| {
                let handed_in =
                    self.results.submissions[cell.place].status != Status::NothingToGrade;
                handed_in && (zip.name)(cell.student).is_none()
            };
            let unserved: Vec<_> = self
                .marked()
                .map(|(cell, _)| cell)
                .filter(is_unserved)
                .map(|cell| self.named(cell))
                .collect();
            let why = "none of their files could carry it; send them their file in feedback/";
            lines.extend((!unserved.is_empty()).then(|| decision("Feedback", unserved, why)));
        }
        Preview { title, lines }
    }

    fn named(&self, cell: &PlannedCell) -> (usize, String) {
        let one = &self.results.submissions[cell.place];
        let name = match one.student.partners.is_empty() {
            true => one.id.clone(),
            false => format!("{} in {}", one.for_member(cell.student, None).id, one.id),
        };
        (cell.place, excerpt(name, 100))
    }

    fn effects(&self) -> Vec<PreviewLine> {
        let (column, full, out_of) = (&self.gradebook.column, mark(self.full), mark(self.out_of));
        let is_bare = self.gradebook.lms.worksheet.is_some() && self.gradebook.worksheet.is_empty();
        let mut lines = vec![fact("Column", if is_bare { "Grade" } else { column }.to_owned())];
        lines.push(match self.gradebook.out_of {
            Some(_) if full == out_of => fact("Scale", format!("out of {full}, here and in the gradebook")),
            Some(_) => fact("Scale", format!("marks out of {full} are scaled to the gradebook's {out_of}")),
            None => decision("Scale", Vec::new(), &format!(
                "marks go in out of {full}, since no export gave the column's maximum; check it, or give --roster or --out-of"
            )),
        });
        let zeros =
            self.marked().filter(|(cell, mark)| cell.student.absent && *mark == 0.0).count();
        let zeros = if zeros > 0 {
            format!(", with {} for nothing handed in", count(zeros, "zero"))
        } else {
            String::new()
        };
        lines.push(fact("Sets", count(self.marked().count(), "mark") + &zeros));

        let change = |(cell, new): (&PlannedCell, f64)| {
            let (place, name) = self.named(cell);
            let old = excerpt(cell.student.mark_other_than(new)?, 20);
            Some((place, format!("{name} ({old} to {})", mark(new))))
        };
        let changed: Vec<_> = self.marked().filter_map(change).collect();
        let text = format!("replaces {} that the gradebook holds", count(changed.len(), "mark"));
        lines.extend((!changed.is_empty()).then(|| decision("Changes", changed, &text)));

        let own = |(cell, new): (&PlannedCell, f64)| {
            let (place, name) = cell.student.own_mark.as_ref().map(|_| self.named(cell))?;
            Some((place, format!("{name} ({})", mark(new))))
        };
        let students: Vec<_> = self.marked().filter_map(own).collect();
        let apart = fact("Adjusted", "apart from the rest of the team".to_owned());
        lines.extend((!students.is_empty()).then_some(PreviewLine { students, ..apart }));

        let mut left_out: BTreeMap<LeftOut, Vec<_>> = BTreeMap::new();
        for cell in &self.cells {
            if let Err(reason) = cell.mark {
                left_out.entry(reason).or_default().push(self.named(cell));
            }
        }
        lines.extend(
            left_out.into_iter().map(|(why, who)| decision("Left out", who, why.explanation())),
        );
        lines
    }
}

fn fact(label: &'static str, text: String) -> PreviewLine {
    PreviewLine { label, needs_decision: false, students: Vec::new(), text }
}

fn decision(label: &'static str, students: Vec<(usize, String)>, text: &str) -> PreviewLine {
    PreviewLine { label, needs_decision: true, students, text: text.to_owned() }
}
