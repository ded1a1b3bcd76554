//! Rust: sources by themselves, and Cargo projects without the student's build settings.

use std::collections::BTreeSet;

use toml::{Table, Value};

use super::inventory::Inventory;
use super::model::{Kind, NothingToGrade};
use super::path::{is_below, list, show};
use super::source::{Main, Outline};
use super::tokens::{SourceToken, text_at};
use crate::common::files::{file_name, folder, join, stem};

pub fn outline(path: &str, tokens: &[SourceToken]) -> Outline {
    let module = if stem(path) == "mod" { file_name(folder(path)) } else { stem(path) };
    let mut outline = Outline { provides: [format!("{module}.rs")].into(), ..Outline::default() };
    let mut depth = 0_usize;
    let mut has_path_attribute = false;
    for (index, token) in tokens.iter().enumerate() {
        let (before, name) = (text_at(tokens, index.wrapping_sub(1)), text_at(tokens, index + 1));
        match token.text {
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            "fn" if name == "main" && depth == 0 => outline.main = Main::Present,
            "mod" if has_path_attribute => has_path_attribute = false,
            "mod" if text_at(tokens, index + 2) == ";" => {
                outline.requires.push(format!("{name}.rs"))
            }
            // `#[path = "x.rs"]` or `include!("x.rs")`.
            literal if literal.ends_with(".rs\"") => {
                let opener = text_at(tokens, index.wrapping_sub(2));
                has_path_attribute = (opener, before) == ("path", "=");
                if has_path_attribute || text_at(tokens, index.wrapping_sub(3)) == "include" {
                    outline.requires.push(literal.trim_matches('"').to_owned());
                }
            }
            _ => {}
        }
    }
    outline.uses = outline.requires.iter().map(|path| file_name(path).to_owned()).collect();
    outline
}

/// A package with at least one program in it.
pub struct Package {
    pub manifest: String,
    bins: Vec<String>,
}

fn manifests(inventory: &Inventory) -> Vec<(String, Option<Table>)> {
    let paths = inventory.files.keys().filter(|path| file_name(path) == "Cargo.toml");
    paths.map(|path| (path.clone(), inventory.text(path).parse().ok())).collect()
}

pub fn packages(inventory: &Inventory) -> Vec<Package> {
    let package = |(manifest, table): (String, Option<Table>)| {
        let bins = bins(inventory, folder(&manifest), &table.unwrap_or_default());
        (!bins.is_empty()).then_some(Package { manifest, bins })
    };
    manifests(inventory).into_iter().filter_map(package).collect()
}

/// The programs that `cargo run` could mean. One whose source is not where the manifest says
/// does not count: an upload has lost the folders, and the sources are built without Cargo.
fn bins(inventory: &Inventory, root: &str, manifest: &Table) -> Vec<String> {
    let text = |table: Option<&Value>, key| Some(table?.get(key)?.as_str()?.to_owned());
    let package = manifest.get("package");
    if package.is_none() && manifest.contains_key("workspace") {
        return Vec::new();
    }
    let name = text(package, "name").unwrap_or_else(|| "main".to_owned());
    let mut found = vec![(name, join(root, "src/main.rs"))];
    let bin_folder = join(root, "src/bin");
    for path in inventory.files.keys().filter(|path| path.ends_with(".rs")) {
        if folder(path) == bin_folder {
            found.push((stem(path).to_owned(), path.clone()));
        } else if folder(folder(path)) == bin_folder && stem(path) == "main" {
            found.push((file_name(folder(path)).to_owned(), path.clone()));
        }
    }
    let discovers = package.and_then(|package| package.get("autobins")?.as_bool()) != Some(false);
    let mut declared = Vec::new();
    for bin in manifest.get("bin").and_then(Value::as_array).into_iter().flatten() {
        let Some(name) = text(Some(bin), "name") else { continue };
        let usual = found.iter().find(|(known, _)| *known == name).map(|(_, path)| path.clone());
        let path = text(Some(bin), "path").map(|path| join(root, path.trim_start_matches("./")));
        let path = path.or(usual).unwrap_or_else(|| join(root, "src/main.rs"));
        found.retain(|(_, known)| *known != path);
        declared.push((name, path));
    }
    declared.extend(found.into_iter().filter(|_| discovers));
    declared.retain(|(_, path)| inventory.files.contains_key(path));
    let names: BTreeSet<String> = declared.into_iter().map(|(name, _)| name).collect();
    match text(package, "default-run") {
        Some(name) if !names.is_empty() => vec![name],
        _ => names.into_iter().collect(),
    }
}

pub fn arrange(inventory: &mut Inventory, package: Package) -> Result<Kind, NothingToGrade> {
    let Package { manifest, mut bins } = package;
    if bins.len() > 1 {
        return Err(NothingToGrade(format!(
            "the Cargo project has more than one program ({}); name the one to grade with \
             `default-run` under [package] in {}",
            list(&bins),
            show(&manifest)
        )));
    }
    let all = manifests(inventory);
    let in_workspace = all.iter().any(|(path, table)| {
        is_below(&manifest, folder(path))
            && table.as_ref().is_some_and(|table| table.contains_key("workspace"))
    });
    for (path, table) in all {
        let mut text = inventory.text(&path);
        // One that does not parse is left for Cargo to explain.
        if let Some(mut table) = table {
            if table.contains_key("profile") {
                let note = "is not used: every submission is built with the same settings";
                inventory.notes.push(format!("the [profile] in {} {note}", show(&path)));
            }
            strip(&mut table);
            if path == manifest && !in_workspace {
                // Otherwise Cargo looks for a workspace in the folders above the build.
                table.insert("workspace".to_owned(), Table::new().into());
            }
            text = toml::to_string(&table).unwrap_or(text);
        }
        inventory.files.insert(path, text.into_bytes().into());
    }
    Ok(Kind::Cargo { manifest, bin: bins.remove(0) })
}

/// Removes what chooses flags, and what only tests need: offline, Cargo would stop at a missing
/// development dependency that the program never uses.
fn strip(manifest: &mut Table) {
    const KEYS: &[&str] =
        &["profile", "cargo-features", "dev-dependencies", "bench", "test", "example"];
    manifest.retain(|key, _| !KEYS.contains(&key));
    let targets = manifest.get_mut("target").and_then(Value::as_table_mut);
    for (_, target) in targets.into_iter().flat_map(Table::iter_mut) {
        target.as_table_mut().map(|target| target.remove("dev-dependencies"));
    }
}
