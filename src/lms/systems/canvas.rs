//! Canvas: one flat folder, with the student and two numbers before each file's name.

use std::collections::{BTreeMap, HashSet};

use super::super::{Student, ids};
use super::{Claim, Share, names};
use crate::common::language::Language;
use crate::common::text::excerpt;
use crate::unpack::{Content, Named, archive};

/// This much of each file is searched for the names of the others.
const SEARCHED_BYTES: u64 = 64 << 10;

pub fn claims(items: &[Named]) -> Vec<Option<Claim>> {
    let parsed: Vec<_> = items.iter().map(|item| names::canvas(&item.name)).collect();
    // `hw_2026_1_ada.py` and `hw_2026_1_bob.py` are a plain class, and so are `ada_2026_1_hw.py`
    // and `bob_2026_2_hw.py`: in Canvas each attachment has its own number, and so has each user.
    let names: Vec<_> = parsed.iter().flatten().collect();
    let attachment = |name: &names::Canvas| name.file.map(|(number, _)| number);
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

fn claim(parsed: names::Canvas) -> Claim {
    let names::Canvas { name, late, user, file } = parsed;
    let student = Student {
        name: name.filter(|name| !name.is_empty()).map(str::to_owned),
        lms_id: name.map(|_| user.to_owned()),
        late,
        ..Student::default()
    };
    let id = match name {
        Some(name) => ids::join(name, user),
        None => format!("anon-{user}"),
    };
    let (rank, share) =
        file.map_or((0, Share::Typed), |(number, file)| (number, Share::Part(file.to_owned())));
    Claim { owner: id.clone(), id, student, rank, share }
}

/// Gives files back their names (`Main-1.java` was `Main.java`). Of several uploads of one file,
/// the last is kept. A number is left where it seems to be the student's own.
pub fn restore_names(parts: Vec<Named>, notes: &mut Vec<String>) -> Vec<Named> {
    let quoted = quoted_names(&parts);
    let mut by_name: BTreeMap<String, Vec<Named>> = BTreeMap::new();
    for part in parts {
        let bare = names::without_copy_number(&part.name).filter(|_| !quoted.contains(&part.name));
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
        (Some(Language::C | Language::Cpp), Content::File(file)) => {
            memchr::memmem::find(&file.head(SEARCHED_BYTES).unwrap_or_default(), b"int main")
                .is_some()
        }
        // No class or module has a hyphen in its name.
        (language, _) => language.is_some(),
    }
}

/// The numbered names that a file uses as they are, as in `#include "hash-1.h"`.
fn quoted_names(parts: &[Named]) -> HashSet<String> {
    let numbered: Vec<&String> = parts
        .iter()
        .map(|part| &part.name)
        .filter(|name| names::without_copy_number(name).is_some())
        .collect();
    let mut quoted = HashSet::new();
    for part in parts.iter().filter(|_| !numbered.is_empty()) {
        // A file that cannot be read is reported when it is gathered.
        let Content::File(file) = &part.node else { continue };
        let text = file.head(SEARCHED_BYTES).unwrap_or_default();
        let used = |name: &&&String| {
            memchr::memmem::find(&text, format!("\"{name}\"").as_bytes()).is_some()
        };
        quoted.extend(numbered.iter().filter(used).map(|name| (*name).clone()));
    }
    quoted
}
