//! Which assignment a command means.

use std::path::{Path, PathBuf};

use super::documents::MAIN_FILE;
use super::folder::{AssignmentFolder, built_in_names};
use super::{Origin, pairs};
use crate::common::diagnostic::Diagnostic;
use crate::common::text::closest;

/// The built-in assignment that is used when no other is named or found.
pub const DEFAULT_PACK: &str = "string-matching";

fn holds_assignment(folder: &Path) -> bool {
    folder.join(MAIN_FILE).symlink_metadata().is_ok()
}

pub fn locate(cases: Option<&Path>) -> Result<Origin, Diagnostic> {
    let Some(path) = cases else {
        let usual = [".", "testcases", "testcases/string-matching"].map(PathBuf::from);
        let found = usual.into_iter().find(|folder| holds_assignment(folder));
        return Ok(found.map_or_else(|| Origin::BuiltIn(DEFAULT_PACK.to_owned()), Origin::Folder));
    };
    if holds_assignment(path) {
        return Ok(Origin::Folder(path.to_owned()));
    }
    if path.is_file() && path.ends_with(MAIN_FILE) {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        return Ok(Origin::Folder(folder.unwrap_or(Path::new(".")).to_owned()));
    }
    let (name, names) = (path.to_string_lossy(), built_in_names());
    if names.contains(&&*name) {
        return Ok(Origin::BuiltIn(name.into_owned()));
    }
    let origin = Origin::Folder(path.to_owned());
    if path.is_dir() && pairs::any_in(&AssignmentFolder::new(origin.clone())) {
        return Ok(origin);
    }
    let choices = format!("name a folder that holds {MAIN_FILE}, or one of {}", names.join(", "));
    let (message, help) = if holds_assignment(&path.join("testcases")) {
        let meant = path.join("testcases");
        (format!("`{name}` holds no {MAIN_FILE}"), format!("did you mean `{}`?", meant.display()))
    } else if path.exists() {
        (format!("`{name}` is not a folder that holds {MAIN_FILE}"), choices)
    } else {
        let near = closest(&name, names).map(|near| format!("did you mean `{near}`?"));
        (format!("there is no folder or built-in assignment `{name}`"), near.unwrap_or(choices))
    };
    Err(Diagnostic::new(message).help(help))
}
