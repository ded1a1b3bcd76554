//! Gradescope: a folder for each submission, and one YAML file that says whose each is.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read};

use jiff::Timestamp;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use crate::common::decode::decode;
use crate::lms::conventions::{Claim, Conventions, Role, USUAL};
use crate::lms::ids;
use crate::lms::student::{Student, Submitted};
use crate::unpack::{Named, Stored, TreeNode};

pub const GRADESCOPE: Conventions =
    Conventions { title: "Gradescope", claims, own_file: Some(METADATA), ..USUAL };

const METADATA: &str = "submission_metadata.yml";

/// The file holds every autograder's output for every attempt, so it can be large.
const LONGEST_METADATA: u64 = 4 << 30;

#[derive(Default)]
struct YamlEntry {
    submitters: Vec<Student>,
    created: Option<Timestamp>,
}

fn claims(items: &[Named]) -> Vec<Option<Claim>> {
    let Some(TreeNode::File(file)) =
        items.iter().find(|item| item.name == METADATA).map(|item| &item.node)
    else {
        return Vec::new();
    };
    let mut listings = read(file);
    let present = |item: &Named| {
        // A folder that the file does not describe is graded all the same, under its own name.
        let unlisted =
            item.name.starts_with("submission_") && matches!(item.node, TreeNode::Folder(_));
        let listing = listings.remove(&item.name).or_else(|| unlisted.then(YamlEntry::default))?;
        Some(claim(&item.name, listing, Role::Whole))
    };
    let mut claims: Vec<_> = items.iter().map(present).collect();
    let lost = listings.into_iter().filter(|(_, listing)| !listing.submitters.is_empty());
    claims.extend(lost.map(|(folder, listing)| Some(claim(&folder, listing, Role::Lost))));
    claims
}

fn claim(folder: &str, YamlEntry { mut submitters, created }: YamlEntry, role: Role) -> Claim {
    // The folder's number changes with each attempt, so it is the last resort.
    let id_of = |student: &Student| {
        let identifier = student.student_id.as_deref().or(student.email.as_deref());
        let number = folder.trim_start_matches("submission_");
        student.name.as_ref().map(|name| ids::join(name, identifier.unwrap_or(number)))
    };
    submitters.sort_by_key(id_of);
    let id = submitters.first().and_then(id_of).unwrap_or_else(|| folder.to_owned());
    let team: Vec<_> = submitters.iter().map(|student| (id_of(student), &student.email)).collect();
    let owner = format!("{id}{team:?}");
    let mut submitters = submitters.into_iter();
    let first = submitters.next().unwrap_or_default();
    let student =
        Student { submitted: created.map(Submitted::At), partners: submitters.collect(), ..first };
    Claim { owner, id, student, rank: 0, role }
}

/// Reads one top-level entry at a time, so that a damaged one costs no other student their name.
fn read(file: &Stored) -> BTreeMap<String, YamlEntry> {
    let mut listings = BTreeMap::new();
    // Folders whose entries could not be reached keep their own names, which the report shows.
    let _ = file.with_reader(|reader| {
        let mut entry = Vec::new();
        for line in BufReader::new(reader.take(LONGEST_METADATA)).split(b'\n') {
            let line = line?;
            if matches!(line.trim_ascii_end(), b"..." | b"---") {
                continue;
            }
            if line.first().is_some_and(|byte| byte.is_ascii_alphanumeric()) {
                parse(&decode(&std::mem::take(&mut entry)), &mut listings);
            }
            entry.extend(line);
            entry.push(b'\n');
        }
        parse(&decode(&entry), &mut listings);
        Ok(())
    });
    listings
}

/// Where the parser stands in a collection.
enum YamlLevel {
    List,
    /// A mapping, with the key whose value comes next.
    Map(Option<String>),
}

/// Walks the parser's events, which keeps the zeros of `00123` and expands no alias.
fn parse(yaml: &str, listings: &mut BTreeMap<String, YamlEntry>) {
    let mut parser = Parser::new_from_str(yaml);
    let mut levels: Vec<YamlLevel> = Vec::new();
    while let Ok((event, _)) = parser.next_token() {
        let keys = levels.iter().take(5).map(|level| match level {
            YamlLevel::Map(Some(key)) => key.trim_start_matches(':'),
            YamlLevel::Map(None) | YamlLevel::List => "",
        });
        let path: Vec<&str> = keys.collect();
        match event {
            Event::StreamEnd => break,
            Event::MappingStart(..) => {
                if let [folder, "submitters", ""] = path[..] {
                    let listing = listings.entry(folder.to_owned()).or_default();
                    listing.submitters.push(Student::default());
                }
                levels.push(YamlLevel::Map(None));
                continue;
            }
            Event::SequenceStart(..) => {
                levels.push(YamlLevel::List);
                continue;
            }
            Event::Scalar(key, ..) if matches!(levels.last(), Some(YamlLevel::Map(None))) => {
                levels.pop();
                levels.push(YamlLevel::Map(Some(key)));
                continue;
            }
            Event::Scalar(value, style, ..) => {
                let null = style == TScalarStyle::Plain && matches!(value.as_str(), "~" | "null");
                if let ([folder, field @ ..], false) = (&path[..], null || value.is_empty()) {
                    note(listings.entry((*folder).to_owned()).or_default(), field, value);
                }
            }
            Event::MappingEnd | Event::SequenceEnd => drop(levels.pop()),
            _ => {}
        }
        if let Some(YamlLevel::Map(key)) = levels.last_mut() {
            *key = None;
        }
    }
}

fn note(listing: &mut YamlEntry, field: &[&str], value: String) {
    match (field, listing.submitters.last_mut()) {
        // Ruby leaves a space before the offset: `2026-03-01 22:22:32.123456000 Z`.
        (["created_at"], _) => {
            let time = value.trim().replacen(' ', "T", 1).replace(' ', "").replace("UTC", "Z");
            listing.created = time.parse().ok();
        }
        (["submitters", "", "name"], Some(student)) => student.name = Some(value),
        (["submitters", "", "sid"], Some(student)) => student.student_id = Some(value),
        (["submitters", "", "email"], Some(student)) => student.email = Some(value),
        _ => {}
    }
}
