//! What tools leave in a folder, and nobody meant to hand in.

use super::files::{file_name, folder};
use super::text::is_among;

/// The executable, or the folder of classes, that a command in a report leaves in a student's folder.
pub const BUILT: &str = if cfg!(windows) { BUILT_ON_WINDOWS } else { BUILT_ELSEWHERE };
const BUILT_ON_WINDOWS: &str = "built.tmp.exe";
const BUILT_ELSEWHERE: &str = "built.tmp";

/// The copy of the grader in a kit, for its workflow.
pub const PACKED_GRADER: &str = "matchgrade-linux.gz";

/// Folders that are junk anywhere.
const CACHES: &str = "__MACOSX __pycache__";

fn is_hidden_or_backup(name: &str) -> bool {
    name.starts_with('.') || name.ends_with('~')
}

/// In a download, where whatever is kept is also shown to the instructor.
pub fn by_name(name: &str) -> bool {
    const NAMES: &str = ".DS_Store Thumbs.db desktop.ini .git .hg .svn .idea .vs .vscode \
        .ipynb_checkpoints .mypy_cache .pytest_cache node_modules .venv";
    name.starts_with("._")
        || name == PACKED_GRADER
        || is_among(CACHES, name)
        || is_among(NAMES, name)
}

/// In an assignment's folder, where a file of any other name may be a case.
pub fn in_assignment(name: &str, is_folder: bool) -> bool {
    is_hidden_or_backup(name) || is_folder && (name == "target" || is_among(CACHES, name))
}

/// For a build, which must not take a generated source or an editor's copy for the program.
pub fn in_program(path: &str) -> bool {
    let generated = |part: &str| {
        is_among(CACHES, part)
            || is_among("CMakeFiles __history node_modules site-packages gradle", part)
            || part.starts_with('.')
            || part.starts_with("cmake-build-")
            || part.ends_with(".dSYM")
    };
    let name = file_name(path);
    let extension = name.rsplit_once('.').map_or("", |(_, end)| end).to_ascii_lowercase();
    folder(path).split('/').any(generated)
        || is_hidden_or_backup(name)
        || name.ends_with('#')
        || is_among("bak orig swp save gch pch", &extension)
        || is_among("rust-toolchain rust-toolchain.toml Cargo.lock", name)
        || name == "tempCodeRunnerFile.py"
        || path.split('/').any(|part| [BUILT_ELSEWHERE, BUILT_ON_WINDOWS].contains(&part))
}

/// Whether a folder is junk by what stands in or beside it. `has` takes a path from its parent.
pub fn by_company(name: &str, has: impl Fn(&str) -> bool) -> bool {
    let holds = |file: &str| has(&format!("{name}/{file}"));
    holds("pyvenv.cfg")
        || name == "target"
            && (has("Cargo.toml") || holds("CACHEDIR.TAG") || holds(".rustc_info.json"))
}
