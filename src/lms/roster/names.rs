//! The forms under which a student of a download may be recognised in a roster.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::lms::ids;
use crate::lms::student::Student;

pub type Keys = fn(&Student) -> Vec<String>;

/// Surest first. Spreadsheets drop leading zeros.
pub const PASSES: [Keys; 6] = [
    |student| student.lms_id.iter().cloned().collect(),
    |student| student.email.iter().map(|email| email.to_lowercase()).collect(),
    logins,
    |student| logins(student).iter().map(|login| without_zeros(login).to_owned()).collect(),
    names,
    loose_names,
];

pub fn without_zeros(login: &str) -> &str {
    login.trim_start_matches('0')
}

fn logins(student: &Student) -> Vec<String> {
    let mailbox = student.email.as_deref().and_then(|email| email.split('@').next());
    let all = [student.student_id.as_deref(), student.username.as_deref(), mailbox];
    all.into_iter().flatten().map(str::to_lowercase).collect()
}

pub fn sorted_words(name: &str) -> String {
    let words = ids::words(name);
    let mut words: Vec<&str> = words.iter().map(|word| without_zeros(word)).collect();
    words.sort_unstable();
    words.join(" ")
}

/// A name's words in any order, also beside the username or the student number.
fn names(student: &Student) -> Vec<String> {
    let Some(name) = &student.name else { return Vec::new() };
    let beside = [&student.username, &student.student_id].into_iter().flatten();
    beside.map(|it| sorted_words(&format!("{it} {name}"))).chain([sorted_words(name)]).collect()
}

/// Those, and the words run together as Canvas does, all without accents.
fn loose_names(student: &Student) -> Vec<String> {
    let joined = student.name.as_deref().map(|name| ids::words(name).concat());
    names(student).into_iter().chain(joined).map(|name| without_accents(&name)).collect()
}

fn without_accents(name: &str) -> String {
    name.nfd().filter(|&c| !is_combining_mark(c)).collect()
}

pub fn loosely_alike(a: &Student, b: &Student) -> bool {
    let theirs = loose_names(b);
    loose_names(a).iter().any(|name| theirs.contains(name))
}

/// Whether one is the other's words run together, in whatever order.
pub fn same_letters(a: &str, b: &str) -> bool {
    let letters = |name| {
        let mut letters: Vec<char> = without_accents(&ids::words(name).concat()).chars().collect();
        letters.sort_unstable();
        letters
    };
    letters(a) == letters(b)
}

/// For each word of a roster's `name`, whether `folder` holds it.
pub fn words_found(name: &str, folder: &str) -> Vec<bool> {
    let theirs = ids::words(&without_accents(folder));
    ids::words(&without_accents(name)).iter().map(|word| theirs.contains(word)).collect()
}
