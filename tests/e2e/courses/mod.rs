//! Courses that have input, output and functions of their own.

mod formats;
mod from_solution;

use std::collections::BTreeMap;
use std::fs;

use crate::support::repo;

#[derive(serde::Deserialize)]
struct Course {
    main: String,
    finds: Vec<String>,
}

fn data(name: &str) -> String {
    fs::read_to_string(repo(&format!("tests/data/courses/{name}"))).unwrap()
}

fn courses() -> BTreeMap<String, Course> {
    toml::from_str(&data("shapes.toml")).unwrap()
}

/// A C program with this body for `main`; `kind` is `right`, `faulty` or `slow`.
fn program(main: &str, kind: &str) -> String {
    let [faulty, slow] = ["faulty", "slow"].map(|other| u8::from(kind == other));
    let search = data("search.h");
    format!(
        "#define FAULTY {faulty}\n#define SLOW {slow}\n{search}int main(int argc, char **argv) {{\n{main}\nreturn 0;\n}}\n"
    )
}
