//! Writes a set of files into a folder without losing anything that is there.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::common::diagnostic::{Diagnostic, Failure, Place};
use crate::common::files::Files;
use crate::common::store::read_bounded;

/// Writes all of `files` or none. A file that is there already must have the same bytes.
pub fn without_overwriting(folder: &Path, files: &Files) -> Result<(), Failure> {
    let mut missing = Vec::new();
    for (path, bytes) in files {
        let target = folder.join(path);
        let exists = |path: &&Path| path.symlink_metadata().is_ok();
        match target.ancestors().find(exists) {
            Some(found) if found == target => {
                if !read_bounded(found, bytes.len() as u64).is_ok_and(|old| *old == **bytes) {
                    return Err(in_the_way(found, "exists already"));
                }
            }
            Some(found) if !found.is_dir() => return Err(in_the_way(found, "is not a folder")),
            _ => missing.push((target, bytes)),
        }
    }
    let mut made = Vec::new();
    for (target, bytes) in missing {
        if let Err(error) = create(&target, bytes, &mut made) {
            // Half a kit would be in the way of the next attempt.
            for path in made.iter().rev() {
                let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
            }
            return Err(Failure::io("write", &target, &error));
        }
    }
    Ok(())
}

pub fn refuse_existing(path: &Path) -> Result<(), Failure> {
    path.symlink_metadata().map_or(Ok(()), |_| Err(in_the_way(path, "exists already")))
}

fn create(target: &Path, bytes: &[u8], made: &mut Vec<PathBuf>) -> io::Result<()> {
    let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
    let folders: Vec<&Path> = target.ancestors().skip(1).take_while(is_missing).collect();
    for folder in folders.into_iter().rev() {
        fs::create_dir_all(folder)?;
        made.push(folder.to_owned());
    }
    let mut file = File::create_new(target)?;
    made.push(target.to_owned());
    file.write_all(bytes)
}

fn in_the_way(path: &Path, why: &str) -> Failure {
    Diagnostic::new(format!("this {why}, so nothing was written"))
        .at(Place::file(path.display()))
        .help("name a new folder, or move the old one away")
        .into()
}
