//! Brightspace: a file or a folder for each attempt, with the student and the time in its name.

use std::io;

use jiff::civil::DateTime;

use crate::common::sheet::{Sheet, number, optional, text};
use crate::lms::conventions::*;
use crate::lms::ids::{self, is_number};
use crate::lms::student::{Student, Submitted};
use crate::lms::table::find;
use crate::lms::times::written_time;
use crate::unpack::Named;

const SUFFIX: &str = " Points Grade";
const WITHOUT_EXPORT: &str = "give Brightspace's grade export as --roster: the download lacks the \
                              identifiers and the maximum that the import needs";

pub const BRIGHTSPACE: Conventions = Conventions {
    title: "Brightspace",
    claims,
    own_file: Some("index.html"),
    numbers: Numbers::Unconfirmed,
    export: |headings| {
        let has_marks = headings.iter().any(|heading| mark_column(heading).is_some());
        (has_marks || find(headings, "orgdefinedid endoflineindicator").is_some())
            .then(Export::default)
    },
    headings: &[(Detail::StudentId, "orgdefinedid")],
    mark_column,
    column_suffix: SUFFIX,
    without_export: |_| Some(WITHOUT_EXPORT),
    import: Some(Import {
        file: "brightspace-import.csv",
        identifies: |_| true,
        needs_column: None,
        write: import,
    }),
    feedback: Some(FeedbackZip {
        file: "brightspace-feedback.zip",
        name: |student| student.feedback_name.clone(),
        content: |_, text| Ok(text.into()),
    }),
    ..USUAL
};

#[derive(Debug, PartialEq, Eq)]
pub struct BrightspaceName<'a> {
    /// Believed to be the user's and the assignment's.
    pub numbers: [&'a str; 2],
    pub name: &'a str,
    pub time: DateTime,
    /// Empty for the attempt's folder.
    pub file: &'a str,
}

/// `1234-5678 - NAME - Mar 1, 2026 1022 PM[ - FILE]`.
pub fn parse(text: &str) -> Option<BrightspaceName<'_>> {
    let (numbers, rest) = text.split_once(" - ")?;
    let numbers = <[&str; 2]>::from(numbers.split_once('-')?);
    if !numbers.iter().all(|number| is_number(number)) {
        return None;
    }
    // The name and the file may hold the separator too, so the time is what divides them.
    rest.match_indices("- ").find_map(|(at, marker)| {
        let after = &rest[at + marker.len()..];
        let (time, file) = after.split_once(" - ").unwrap_or((after, ""));
        Some(BrightspaceName { numbers, name: rest[..at].trim(), time: written_time(time)?, file })
    })
}

fn claims(items: &[Named]) -> Vec<Option<Claim>> {
    let parsed: Vec<_> = items.iter().map(|item| parse(&item.name)).collect();
    // Which number is the user's is not documented. The assignment's is the same for everyone.
    let varies = |side: usize| {
        let mut numbers = parsed.iter().flatten().map(|name| name.numbers[side]);
        numbers.next().is_some_and(|first| numbers.any(|number| number != first))
    };
    let mut people = parsed.iter().flatten().map(|name| name.name);
    let several_people = people.next().is_some_and(|first| people.any(|name| name != first));
    let user_side = usize::from(several_people && !varies(0) && varies(1));
    let claim = |item: &Named, BrightspaceName::<'_> { numbers, name, time, file }| {
        let folder = item.name.strip_suffix(&format!(" - {file}")).unwrap_or(&item.name);
        let id = ids::join(name, numbers[user_side]);
        let student = Student {
            name: Some(name.to_owned()),
            lms_id: Some(numbers[user_side].to_owned()),
            feedback_name: Some(format!("{folder}/feedback.txt")),
            submitted: Some(Submitted::Local(time)),
            ..Student::default()
        };
        let role = if file.is_empty() { Role::Whole } else { Role::Part(file.to_owned()) };
        let mut words = ids::words(name);
        words.sort();
        let owner = format!("{} {}", numbers[user_side], words.join(" "));
        Claim { owner, id, student, rank: 0, role }
    };
    items.iter().zip(parsed).map(|(item, name)| Some(claim(item, name?))).collect()
}

/// `Homework 1 Points Grade <Numeric MaxPoints:10>`.
fn mark_column(heading: &str) -> Option<MarkColumn> {
    let lower = heading.to_ascii_lowercase().replace('_', " ");
    let (name, details) = lower.rsplit_once(&SUFFIX.to_ascii_lowercase())?;
    let details = details.replace("max points", "maxpoints");
    let after = details.split_once("maxpoints").map(|(_, it)| it.trim_start_matches([':', ' ']));
    let maximum = after.and_then(|rest| rest.split([' ', '>']).next()).map(str::to_owned);
    let title = heading[..name.len()].to_owned();
    Some(MarkColumn { heading: format!("{title}{SUFFIX}"), title, maximum, in_points: true })
}

/// Only a roster has the identifiers that Brightspace imports by. If any is missing, the rows bear
/// names, for the instructor to fill the identifiers in.
fn import(marks: &Marks) -> io::Result<Vec<u8>> {
    let identified = |student: &Student| student.student_id.is_some() || student.username.is_some();
    let by_hand = !marks.rows.iter().all(|row| identified(row.student));
    let headings = ["OrgDefinedId", "Username"].into_iter().chain(by_hand.then_some("Name"));
    let mut sheet = Sheet::new(headings.chain([marks.column, "End-of-Line Indicator"]))?;
    for row in &marks.rows {
        let identifiers = [&row.student.student_id, &row.student.username]
            .map(|id| optional(&id.as_ref().map(|id| format!("#{id}"))));
        let who = identifiers.into_iter().chain(by_hand.then(|| optional(&row.student.name)));
        sheet.row(who.chain([number(Some(row.mark)), text("#")]))?;
    }
    sheet.finish()
}
