//! The folders of `src/` import from one another only as `docs/architecture.md` says.

use std::fs;
use std::path::Path;

use crate::support::repo;

const BESIDE: [&str; 5] = ["sandbox", "matching", "similarity", "source", "unpack"];

fn source_below(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source_below(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => {
            fs::read_to_string(path).unwrap()
        }
        Err(_) => String::new(),
    }
}

#[test]
fn no_import_goes_against_the_flow() {
    let page = fs::read_to_string(repo("docs/architecture.md")).unwrap();
    let flow: Vec<&str> =
        page.lines().find(|line| line.starts_with("assignment →")).unwrap().split(" → ").collect();
    for entry in fs::read_dir(repo("src")).unwrap().flatten().filter(|entry| entry.path().is_dir())
    {
        let folder = entry.file_name().into_string().unwrap();
        let mut allowed = vec!["common", &folder];
        allowed.extend((folder == "similarity").then_some("source"));
        match flow.iter().position(|name| *name == folder) {
            Some(place) => allowed.extend(flow[..place].iter().chain(&BESIDE)),
            None => {
                assert!(folder == "common" || BESIDE.contains(&&*folder), "the page lacks {folder}")
            }
        }
        for rest in source_below(&entry.path()).split("crate::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            assert!(allowed.contains(&used), "{folder} imports from `{used}`");
        }
    }
}
