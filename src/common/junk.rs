//! What tools leave in a folder, and nobody meant to hand in.

/// Whether a file or folder of this name is junk wherever it stands.
pub fn by_name(name: &str) -> bool {
    name.starts_with("._")
        || matches!(name, "__MACOSX" | ".DS_Store" | "Thumbs.db" | "desktop.ini")
        || matches!(name, ".git" | ".hg" | ".svn" | ".idea" | ".vs" | ".vscode")
        || matches!(name, "__pycache__" | ".ipynb_checkpoints" | ".mypy_cache" | ".pytest_cache")
        || matches!(name, "node_modules" | ".venv")
}

/// Whether a folder is junk by what stands in or beside it. `has` takes a path from its parent.
pub fn by_company(name: &str, has: impl Fn(&str) -> bool) -> bool {
    let holds = |file: &str| has(&format!("{name}/{file}"));
    holds("pyvenv.cfg")
        || name == "target"
            && (has("Cargo.toml") || holds("CACHEDIR.TAG") || holds(".rustc_info.json"))
}
