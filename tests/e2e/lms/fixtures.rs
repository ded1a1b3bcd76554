//! A tiny assignment, programs with known marks, and archives of them.

use std::io::{Cursor, Read, Write};

use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::support::Desk;

/// These earn 100, 50 and 0.
pub const FULL: &[u8] = b"#!/bin/sh\necho $1\n";
pub const HALF: &[u8] = b"#!/bin/sh\necho a\n";
pub const NONE: &[u8] = b"#!/bin/sh\necho neither\n";

pub const ASSIGNMENT: &str = r#"
name = "Homework 1"
[[case]]
name = "a"
args = ["a"]
stdout = "a"
points = 50
[[case]]
name = "b"
args = ["b"]
stdout = "b"
points = 50
"#;

pub type Members<'a> = &'a [(&'a str, &'a [u8])];

pub fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("testcases/assignment.toml", ASSIGNMENT);
    desk
}

pub fn unpack(desk: &Desk, folder: &str, members: Members) {
    for (name, bytes) in members {
        desk.write(&format!("{folder}/{name}"), bytes);
    }
}

pub fn zip(members: Members) -> Vec<u8> {
    zip_with(CompressionMethod::Deflated, members)
}

pub fn zip_with(method: CompressionMethod, members: Members) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn unzip(bytes: Vec<u8>) -> Vec<(String, String)> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let indices = 0..zip.len();
    let member = |index| {
        let (mut file, mut text) = (zip.by_index(index).unwrap(), String::new());
        file.read_to_string(&mut text).unwrap();
        (file.name().unwrap().into_owned(), text)
    };
    indices.map(member).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A tar header, with a name that need not be a safe one.
pub fn tar_header(name: &str, size: u64, kind: tar::EntryType) -> tar::Header {
    let mut header = tar::Header::new_gnu();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.set_size(size);
    header.set_entry_type(kind);
    header.set_cksum();
    header
}

pub fn tar_gz(members: Members) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, bytes) in members {
        tar.append(&tar_header(name, bytes.len() as u64, tar::EntryType::Regular), *bytes).unwrap();
    }
    gzip(&tar.into_inner().unwrap())
}

/// Overwrites every `old` in `bytes` with a `new` of the same length.
pub fn patch(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let places: Vec<usize> = memchr::memmem::find_iter(&bytes, old).collect();
    assert!(!places.is_empty());
    places.into_iter().for_each(|at| bytes[at..at + old.len()].copy_from_slice(new));
    bytes
}

/// A download in which the member that holds `NONE` was damaged on its way: a grader error.
pub fn damaged_zip(members: Members) -> Vec<u8> {
    patch(zip_with(CompressionMethod::Stored, members), b"neither", b"damaged")
}

pub fn grade(desk: &Desk, arguments: &str) -> Value {
    desk.run(&format!("grade {arguments} --format json")).exits(0).json()
}

/// `ID=SCORE` for each submission, with the status in place of the score unless it was graded.
pub fn marks(report: &Value) -> String {
    let mark = |submission: &Value| {
        let id = submission["id"].as_str().unwrap();
        match submission["status"].as_str().unwrap() {
            "graded" => format!("{id}={}", submission["score"].as_f64().unwrap()),
            status => format!("{id}={status}"),
        }
    };
    report["submissions"].as_array().unwrap().iter().map(mark).collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub fn assert_holds(value: &Value, text: &str) {
    assert!(value.to_string().contains(text), "no {text:?} in {value:#}");
}

pub const DEADLINE: &str =
    "deadline = '2026-03-07 23:59'\nzone = 'UTC'\ndownload_zone = 'UTC'\npenalty_per_day = '10%'\n";

/// In a file of the results, the cell in the row that holds `who`, under the heading that starts so.
pub fn cell(desk: &Desk, file: &str, who: &str, heading: &str) -> Option<String> {
    let mut reader = csv::Reader::from_path(desk.path(&format!("results/{file}"))).unwrap();
    let column = reader.headers().unwrap().iter().position(|it| it.starts_with(heading)).unwrap();
    let mut rows = reader.records().map(Result::unwrap);
    let row = rows.find(|row| row.iter().any(|cell| cell.trim_start_matches('#') == who))?;
    Some(row[column].to_owned())
}

/// The cells of these students, parted by spaces, with `-` for one who has no row.
pub fn cells(desk: &Desk, file: &str, students: &str, heading: &str) -> String {
    let of = |who| cell(desk, file, who, heading).unwrap_or_else(|| "-".to_owned());
    students.split(' ').map(of).collect::<Vec<_>>().join(" ")
}
