//! Folders on disk and the insides of archives, seen as one kind of tree and read on demand.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::limits::MOST_DEPTH;
use super::stored::{Stored, Where};
use crate::common::text::excerpt;
use crate::common::{code_page, junk};

#[derive(Clone)]
pub enum TreeNode {
    File(Stored),
    Folder(Directory),
    /// Never opened; the text says what it is, such as "a link".
    Special(&'static str),
    /// Its whole submission is refused, for this reason.
    Refused(String),
}

#[derive(Clone)]
pub struct Named {
    pub name: String,
    pub node: TreeNode,
}

#[derive(Clone)]
pub enum Directory {
    Disk { path: PathBuf, skip: Arc<[PathBuf]> },
    Packed(Arc<BTreeMap<String, TreeNode>>),
}

impl TreeNode {
    /// What stands at `path`, whose metadata was taken without following a link.
    pub fn on_disk(path: PathBuf, metadata: &fs::Metadata, skip: &Arc<[PathBuf]>) -> Self {
        if metadata.is_dir() {
            Self::Folder(Directory::Disk { path, skip: skip.clone() })
        } else if metadata.is_file() {
            Self::File(Stored { size: metadata.len(), place: Where::Disk(path) })
        } else if metadata.is_symlink() {
            Self::Special("a link")
        } else {
            Self::Special("a pipe or a device")
        }
    }
}

impl Directory {
    pub fn empty() -> Self {
        Self::Packed(Arc::default())
    }

    /// What it holds but junk, sorted, with names in composed form (macOS decomposes accents).
    pub fn children(&self) -> io::Result<Vec<Named>> {
        let mut all = match self {
            Self::Packed(nodes) => nodes.iter().map(|(k, v)| (k.clone(), v.clone())).collect(),
            Self::Disk { path, skip } => list(path, skip)?,
        };
        all.retain(|(name, node)| match node {
            TreeNode::Refused(_) => true,
            TreeNode::Folder(_) if junk::by_company(name, |path| self.holds(path)) => false,
            _ => !junk::by_name(name),
        });
        all.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(all.into_iter().map(|(name, node)| Named { name: name.nfc().collect(), node }).collect())
    }

    /// Whether anything, junk included, stands at `path` below this folder.
    pub fn holds(&self, path: &str) -> bool {
        match (self, path.split_once('/')) {
            (Self::Disk { path: folder, .. }, _) => folder.join(path).symlink_metadata().is_ok(),
            (Self::Packed(nodes), None) => nodes.contains_key(path),
            (Self::Packed(nodes), Some((first, rest))) => {
                matches!(nodes.get(first), Some(TreeNode::Folder(inner)) if inner.holds(rest))
            }
        }
    }

    /// Adds an archive's member under the path that the archive gives it. A path that escapes or
    /// runs too deep leaves a refusal in the last sound folder, so it costs that student alone.
    /// Returns how many folders had to be made on the way.
    pub fn insert(&mut self, path: &str, mut node: TreeNode) -> usize {
        let mut parts: Vec<&str> =
            path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
        if parts.is_empty() {
            return 0;
        }
        let drive = matches!(parts[0].as_bytes(), [letter, b':'] if letter.is_ascii_alphabetic());
        let absolute = drive || path.starts_with(['/', '\\']);
        let escape = if absolute { Some(0) } else { parts.iter().position(|part| *part == "..") };
        // Twice the limit leaves room for the folders that a class puts around a submission.
        if escape.is_some() || parts.len() > 2 * MOST_DEPTH {
            let fault = if escape.is_some() { "leaves its folder" } else { "is nested too deeply" };
            node = TreeNode::Refused(format!("the path {} {fault}", excerpt(path, 80)));
            parts.truncate(escape.unwrap_or(usize::MAX).min(MOST_DEPTH));
            parts.push(path);
        }
        self.place(&parts, node)
    }

    fn place(&mut self, parts: &[&str], node: TreeNode) -> usize {
        let (Self::Packed(nodes), [name, rest @ ..]) = (self, parts) else { return 0 };
        let nodes = Arc::make_mut(nodes);
        match nodes.get_mut(*name) {
            Some(TreeNode::Folder(inner)) => inner.place(rest, node),
            _ if rest.is_empty() => {
                nodes.insert((*name).to_owned(), node);
                0
            }
            _ => {
                let mut inner = Self::empty();
                let made = inner.place(rest, node);
                nodes.insert((*name).to_owned(), TreeNode::Folder(inner));
                made + 1
            }
        }
    }
}

fn list(folder: &Path, skip: &Arc<[PathBuf]>) -> io::Result<Vec<(String, TreeNode)>> {
    let mut found = Vec::new();
    for child in fs::read_dir(folder)? {
        let child = child?;
        let path = child.path();
        if !skip.contains(&path) {
            let name = code_page::name(child.file_name().as_encoded_bytes());
            found.push((name, TreeNode::on_disk(path, &child.metadata()?, skip)));
        }
    }
    Ok(found)
}
