//! Canvas: one flat folder, with the student and two numbers before each file's name.

use std::collections::{BTreeMap, HashSet};
use std::io;

use crate::common::language::Language;
use crate::common::sheet::{Cell, Sheet, number, optional, text};
use crate::common::text::excerpt;
use crate::lms::conventions::*;
use crate::lms::disguise;
use crate::lms::ids::{self, is_number};
use crate::lms::student::Student;
use crate::lms::table::find;
use crate::unpack::{Named, TreeNode, archive};

pub const CANVAS: Conventions = Conventions {
    title: "Canvas",
    claims,
    ambiguous_names: true,
    restore_names: Some(restore_names),
    why_no_time: "Canvas only marks files as LATE",
    numbers: Numbers::Lasting,
    teams: Teams::ByOneMember,
    absent_id: |student| ids::join(&ids::words(student.name()).concat(), student.number()),
    export,
    headings: &[(Detail::Username, "sisloginid"), (Detail::StudentId, "sisuserid")],
    test_student: Some("Student, Test"),
    mark_column,
    without_export: |students| {
        let lack = "anonymous submissions have no Canvas id, so they are not in the import file";
        students.iter().any(|student| student.lms_id.is_none()).then_some(lack)
    },
    import: Some(Import {
        file: "canvas-import.csv",
        identifies: |student| student.lms_id.is_some(),
        needs_column: None,
        write: import,
    }),
    feedback: Some(FeedbackZip {
        file: "canvas-feedback.zip",
        name: |student| student.feedback_name.clone(),
        content: disguise::content,
    }),
    ..USUAL
};

#[derive(Debug, PartialEq, Eq)]
pub struct CanvasName<'a> {
    /// `None` under anonymous grading, where `user` is no user id.
    pub name: Option<&'a str>,
    pub late: bool,
    pub user: &'a str,
    /// The attachment's number and name; `None` for a text or URL entry.
    pub file: Option<(u64, &'a str)>,
}

/// `NAME[_LATE]_USER_ATTACHMENT_FILE`, or `[LATE_]anon_ID_ATTACHMENT_FILE`.
pub fn parse(text: &str) -> Option<CanvasName<'_>> {
    let is_late = |field: &str| matches!(field, "LATE" | "late");
    let fields: Vec<&str> = text.split('_').collect();
    let from = |index: usize| text.splitn(index + 1, '_').nth(index);
    let file_at = |index: usize| match from(index)? {
        "text.html" | "link.html" => Some(None),
        rest => {
            let (number, file) = rest.split_once('_')?;
            let sound = is_number(number) && !number.starts_with('0') && !file.is_empty();
            sound.then_some(Some((number.parse().ok()?, file)))
        }
    };
    let late = is_late(fields[0]);
    if let ["anon", user, ..] = fields[usize::from(late)..]
        && (user.len() == 5 || !user.is_empty() && !is_number(user) && !is_late(user))
    {
        return Some(CanvasName { name: None, late, user, file: file_at(usize::from(late) + 2)? });
    }
    let is_user = |&index: &usize| {
        let long_number =
            |at: usize| fields.get(at).is_some_and(|field| field.len() > 2 && is_number(field));
        // In `team_1_4101_98765_kmp.py`, the short number ends the name.
        let ends_name = fields[index].len() <= 2
            && !is_late(fields[index - 1])
            && long_number(index + 1)
            && long_number(index + 2)
            && index + 3 < fields.len();
        is_number(fields[index]) && !ends_name && file_at(index + 1).is_some()
    };
    let index = (1..fields.len()).find(is_user)?;
    let head = &text[..text.len() - from(index)?.len() - 1];
    let (name, late) = match head.rsplit_once('_') {
        Some((name, mark)) if is_late(mark) => (name, true),
        _ => (head, false),
    };
    let (user, file) = (fields[index], file_at(index + 1)?);
    (!name.contains([' ', '.'])).then_some(CanvasName { name: Some(name), late, user, file })
}

/// A file's name without the `-1` or `-UUID` that Canvas adds to a name that it has seen before.
pub fn without_copy_number(file: &str) -> Option<String> {
    let dot = file.to_ascii_lowercase().rfind(".tar.").or_else(|| file.rfind('.'));
    let (stem, extension) = file.split_at(dot.unwrap_or(file.len()));
    let before_uuid =
        stem.len().checked_sub(37).and_then(|at| stem.split_at_checked(at)).filter(|(_, end)| {
            end.split('-').map(str::len).eq([0, 8, 4, 4, 4, 12])
                && end.chars().all(|c| c == '-' || c.is_ascii_hexdigit())
        });
    let before_number = stem
        .rsplit_once('-')
        .filter(|(_, number)| is_number(number) && number.len() <= 2 && !number.starts_with('0'));
    let (bare, _) = before_uuid.or(before_number)?;
    (!bare.is_empty()).then(|| format!("{bare}{extension}"))
}

/// This much of each file is searched for the names of the others.
const SEARCHED_BYTES: u64 = 64 << 10;

fn claims(items: &[Named]) -> Vec<Option<Claim>> {
    let parsed: Vec<_> = items.iter().map(|item| parse(&item.name)).collect();
    // `hw_2026_1_ada.py` and `hw_2026_1_bob.py` are a plain class, and so are `ada_2026_1_hw.py`
    // and `bob_2026_2_hw.py`: in Canvas each attachment has its own number, and so has each user.
    let names: Vec<_> = parsed.iter().flatten().collect();
    let attachment = |name: &CanvasName| name.file.map(|(number, _)| number);
    if let [first, others @ ..] = &names[..]
        && !others.is_empty()
        && others.iter().all(|other| other.user == first.user)
        && (others.iter().all(|other| attachment(other) == attachment(first))
            || others.iter().any(|other| other.name != first.name))
    {
        return Vec::new();
    }
    // So is `cs_201_NUMBER_hw.py` for each student: Canvas gives no user one name twice.
    let files = || names.iter().filter_map(|name| Some((name.user, name.file?.1)));
    if files().count() > 2 * files().collect::<HashSet<_>>().len() {
        return Vec::new();
    }
    parsed.into_iter().map(|name| name.map(claim)).collect()
}

fn claim(parsed: CanvasName) -> Claim {
    let CanvasName { name, late, user, file } = parsed;
    // Canvas takes the first two fields of digits for the user and the attachment.
    let owner = match name.map(|name| name.replace('_', "")) {
        Some(name) if name.is_empty() || name == "anon" || is_number(&name) => "student".to_owned(),
        name => name.unwrap_or_else(|| "anon".to_owned()),
    };
    let readable = file.filter(|(_, file)| disguise::is_possible(file));
    let student = Student {
        feedback_name: readable.map(|(number, file)| format!("{owner}_{user}_{number}_{file}")),
        name: name.filter(|name| !name.is_empty()).map(str::to_owned),
        lms_id: name.map(|_| user.to_owned()),
        late,
        ..Student::default()
    };
    let id = match name {
        Some(name) => ids::join(name, user),
        None => format!("anon-{user}"),
    };
    let (rank, role) =
        file.map_or((0, Role::Typed), |(number, file)| (number, Role::Part(file.to_owned())));
    Claim { owner: id.clone(), id, student, rank, role }
}

/// Gives files back their names (`Main-1.java` was `Main.java`). Of several uploads of one file,
/// the last is kept. A number is left where it seems to be the student's own.
fn restore_names(parts: Vec<Named>, notes: &mut Vec<String>) -> Vec<Named> {
    let quoted = quoted_names(&parts);
    let mut by_name: BTreeMap<String, Vec<Named>> = BTreeMap::new();
    for part in parts {
        let bare = without_copy_number(&part.name).filter(|_| !quoted.contains(&part.name));
        by_name.entry(bare.unwrap_or_else(|| part.name.clone())).or_default().push(part);
    }
    let mut restored = Vec::new();
    for (name, mut uploads) in by_name {
        let one_file = uploads.len() == 1
            || uploads.iter().any(|upload| upload.name == name)
            || uploads.iter().all(stands_alone)
            || archive::stem(&name).is_some();
        if !one_file {
            restored.append(&mut uploads);
        } else if let Some(last) = uploads.pop() {
            if !uploads.is_empty() {
                let (name, last) = (excerpt(&name, 80), excerpt(&last.name, 80));
                notes.push(format!(
                    "{name} was uploaded more than once; the last upload ({last}) was taken"
                ));
            }
            restored.push(Named { name, node: last.node });
        }
    }
    restored
}

/// Whether a numbered source cannot be a part of a program, as `part-1.c` is beside `part-2.c`.
fn stands_alone(upload: &Named) -> bool {
    match (Language::of_path(&upload.name), &upload.node) {
        (Some(Language::C | Language::Cpp), TreeNode::File(file)) => {
            memchr::memmem::find(&file.head(SEARCHED_BYTES).unwrap_or_default(), b"int main")
                .is_some()
        }
        // No class or module has a hyphen in its name.
        (language, _) => language.is_some(),
    }
}

/// The numbered names that a file uses as they are, as in `#include "hash-1.h"`.
fn quoted_names(parts: &[Named]) -> HashSet<String> {
    let names = parts.iter().map(|part| &part.name);
    let numbered: Vec<_> = names.filter(|name| without_copy_number(name).is_some()).collect();
    let mut quoted = HashSet::new();
    for part in parts.iter().filter(|_| !numbered.is_empty()) {
        // A file that cannot be read is reported when it is gathered.
        let TreeNode::File(file) = &part.node else { continue };
        let text = file.head(SEARCHED_BYTES).unwrap_or_default();
        let used = |name: &&&String| {
            memchr::memmem::find(&text, format!("\"{name}\"").as_bytes()).is_some()
        };
        quoted.extend(numbered.iter().filter(used).map(|name| (*name).clone()));
    }
    quoted
}

fn export(headings: &[String]) -> Option<Export> {
    let has = |keys| find(headings, keys).is_some();
    let has_marks = headings.iter().any(|heading| mark_column(heading).is_some());
    // A list that someone typed may have `Name`, `ID`, `Section` and `Quiz (10)`.
    let is_export = has("sisloginid sisuserid")
        || has("student") && has("section")
        || has_marks && !has("name fullname studentname");
    let lms_id = Some(find(headings, "id").filter(|_| is_export)?);
    Some(Export { lms_id, surname_first: true, ..Export::default() })
}

/// `Homework 1 (5501)`. Its maximum stands in the row `Points Possible`.
fn mark_column(heading: &str) -> Option<MarkColumn> {
    let (title, number) = heading.strip_suffix(')')?.rsplit_once('(')?;
    number.parse::<u64>().ok()?;
    Some(MarkColumn {
        title: title.trim().to_owned(),
        heading: heading.to_owned(),
        maximum: None,
        in_points: true,
    })
}

fn import(marks: &Marks) -> io::Result<Vec<u8>> {
    let headings = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", marks.column];
    let mut sheet = Sheet::new(headings)?;
    let label = [text("Points Possible")].into_iter().chain(vec![Cell::default(); 4]);
    sheet.row(label.chain([number(Some(marks.out_of))]))?;
    for row in &marks.rows {
        let Student { name, lms_id, student_id, username, section, .. } = row.student;
        let who = [name, lms_id, student_id, username, section].map(optional);
        sheet.row(who.into_iter().chain([number(Some(row.mark))]))?;
    }
    sheet.finish()
}
