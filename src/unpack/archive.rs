//! Opens zip and tar archives as trees. No member's own path is ever used on disk.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::sync::Arc;

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use lzma_rust2::XzReader;
use zip::ZipArchive;
use zip::read::Config;
use zip::unstable::read::ZipIterable;

use super::limits::Allowance;
use super::stored::{Stored, Where, Window, Zip};
use super::tree::{Directory, TreeNode};
use crate::common::code_page::{self, CodePage};

const EXTENSIONS: [&str; 9] =
    [".zip", ".tar.gz", ".tgz", ".tar.xz", ".txz", ".tar.bz2", ".tbz2", ".tbz", ".tar"];

/// What unpacking xz may take, in KiB. `xz -9` needs half of this.
const XZ_MEMORY: u32 = 128 << 10;

/// The most that a tar archive may spend on one member's headers.
const LONGEST_HEADER: u64 = 1 << 20;

/// The name without its extension, if that is an archive's.
pub fn stem(name: &str) -> Option<&str> {
    EXTENSIONS.iter().find_map(|extension| {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(extension.len())?)?;
        end.eq_ignore_ascii_case(extension).then_some(stem)
    })
}

#[derive(Debug, thiserror::Error)]
pub enum Unopened {
    #[error("it unpacks to too many bytes")]
    TooLarge,
    #[error("it holds too many files")]
    TooMany,
    /// Not a sound archive.
    #[error("{0}")]
    Damaged(io::Error),
    /// Its own bytes could not be had, or the scratch file failed.
    #[error("{0}")]
    Unread(io::Error),
}

impl From<io::Error> for Unopened {
    fn from(error: io::Error) -> Self {
        if error.raw_os_error().is_some() { Self::Unread(error) } else { Self::Damaged(error) }
    }
}

/// Opens an archive by what its bytes are, since students rename them.
pub fn open(archive: &Stored, allowance: &mut Allowance) -> Result<Directory, Unopened> {
    let file = seekable(archive, allowance)?;
    let mut head = Vec::new();
    file.clone().take(262).read_to_end(&mut head)?;
    if head.starts_with(b"\x1f\x8b") {
        open_tar(MultiGzDecoder::new(file), allowance)
    } else if head.starts_with(b"\xfd7zXZ\0") {
        open_tar(XzReader::new_mem_limit(BufReader::new(file), true, XZ_MEMORY), allowance)
    } else if head.starts_with(b"BZh") && head.get(4..10) == Some(b"1AY&SY") {
        open_tar(MultiBzDecoder::new(file), allowance)
    } else if head.get(257..) == Some(b"ustar") {
        open_tar(BufReader::new(file), allowance)
    } else {
        open_zip(file, allowance)
    }
}

impl Allowance {
    fn spend_bytes(&mut self, bytes: u64) -> Result<(), Unopened> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or(Unopened::TooLarge)?;
        Ok(())
    }

    fn spend_members(&mut self, members: usize) -> Result<(), Unopened> {
        self.members = self.members.checked_sub(members).ok_or(Unopened::TooMany)?;
        Ok(())
    }
}

/// The archive's bytes as a file. One inside a zip is copied out to a nameless scratch file.
fn seekable(archive: &Stored, allowance: &mut Allowance) -> Result<Window, Unopened> {
    allowance.spend_bytes(archive.size)?;
    let file = match &archive.place {
        Where::Spool(window) => return Ok(window.clone()),
        Where::Disk(path) => File::open(path).map_err(Unopened::Unread)?,
        Where::Zip(..) => {
            let mut spool = tempfile::tempfile().map_err(Unopened::Unread)?;
            let copy = |reader: &mut dyn Read| io::copy(reader, &mut spool);
            archive.with_reader(copy).map_err(Unopened::Unread)?;
            spool
        }
    };
    Ok(Window::new(Arc::new(file), 0, archive.size))
}

fn open_zip(file: Window, allowance: &mut Allowance) -> Result<Directory, Unopened> {
    let reader = || BufReader::new(file.clone());
    // The count first: loading a directory of millions would take the memory for it.
    let listing = ZipIterable::try_new(reader(), Config::default()).map_err(io::Error::from)?;
    allowance.spend_members(listing.len())?;
    let archive = ZipArchive::new(reader()).map_err(io::Error::from)?;
    let code_page = CodePage::of(archive.file_names_raw());
    let zip = Arc::new(Zip { directory: archive.metadata(), file });
    let mut root = Directory::empty();
    for index in 0..archive.len() {
        let member = archive.by_index_data(index).map_err(io::Error::from)?;
        let path = code_page.decode(member.name_raw());
        let node = if member.is_symlink() {
            TreeNode::Special("a link")
        } else if path.ends_with(['/', '\\']) {
            TreeNode::Folder(Directory::empty())
        } else if member.encrypted() {
            TreeNode::Refused("the zip is locked with a password".to_owned())
        } else {
            TreeNode::File(Stored { size: member.size(), place: Where::Zip(zip.clone(), index) })
        };
        allowance.spend_members(root.insert(&path, node))?;
    }
    Ok(root)
}

/// A stream that ends early unless its ration is renewed.
struct Rationed<'a, R>(R, &'a Cell<u64>);

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.get() == 0 {
            return Err(io::Error::other("a header is too long"));
        }
        let read = self.0.by_ref().take(self.1.get()).read(buffer)?;
        self.1.set(self.1.get() - read as u64);
        Ok(read)
    }
}

/// A tar archive can only be read in order, so its files go to one nameless scratch file.
fn open_tar(stream: impl Read, allowance: &mut Allowance) -> Result<Directory, Unopened> {
    let ration = Cell::new(LONGEST_HEADER);
    let mut archive = tar::Archive::new(Rationed(stream, &ration));
    let mut spool = Arc::new(tempfile::tempfile().map_err(Unopened::Unread)?);
    let (mut root, mut end) = (Directory::empty(), 0);
    for member in archive.entries()? {
        let mut member = member?;
        let size = member.size();
        allowance.spend_members(1)?;
        allowance.spend_bytes(size.saturating_add(LONGEST_HEADER - ration.get()))?;
        let path = code_page::name(&member.path_bytes());
        let kind = member.header().entry_type();
        let node = if kind.is_dir() {
            Some(TreeNode::Folder(Directory::empty()))
        } else if kind.is_file() || kind.is_contiguous() {
            ration.set(size + 1);
            if io::copy(&mut member, &mut spool)? < size {
                return Err(io::Error::other("it is cut short").into());
            }
            let place = Where::Spool(Window::new(spool.clone(), end, size));
            end += size;
            Some(TreeNode::File(Stored { size, place }))
        } else if kind.is_symlink() || kind.is_hard_link() {
            Some(TreeNode::Special("a link"))
        } else {
            // `git archive` starts with a global header, which is no file.
            (!kind.is_pax_global_extensions()).then_some(TreeNode::Special("not an ordinary file"))
        };
        if let Some(node) = node {
            allowance.spend_members(root.insert(&path, node))?;
        }
        ration.set(LONGEST_HEADER);
    }
    Ok(root)
}
