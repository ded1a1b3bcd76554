//! A file on disk or in an archive, read on demand.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

use zip::ZipReadOptions;
use zip::read::ZipArchiveMetadata;

#[derive(Clone)]
pub struct Stored {
    /// As the folder or the archive's header states it.
    pub size: u64,
    pub place: Where,
}

#[derive(Clone)]
pub enum Where {
    Disk(PathBuf),
    Zip(Arc<Zip>, usize),
    Spool(Window),
}

impl Stored {
    /// Lends a reader of its bytes, which fails where a zip's member outgrows its stated size.
    pub fn with_reader<T>(
        &self,
        read: impl FnOnce(&mut dyn Read) -> io::Result<T>,
    ) -> io::Result<T> {
        match &self.place {
            Where::Disk(path) => read(&mut File::open(path)?),
            Where::Spool(window) => read(&mut window.clone()),
            Where::Zip(zip, index) => {
                let mut file = BufReader::new(zip.file.clone());
                let member = zip.directory.entry(*index)?;
                read(&mut member.with_reader(&mut file, ZipReadOptions::new())?)
            }
        }
    }

    /// Its bytes, and no more than `most` of them.
    pub fn head(&self, most: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(self.size.min(most) as usize);
        self.with_reader(|reader| reader.take(most).read_to_end(&mut bytes))?;
        Ok(bytes)
    }
}

/// A stretch of an open file with a position of its own, so that threads share the file.
#[derive(Clone)]
pub struct Window {
    file: Arc<File>,
    start: u64,
    length: u64,
    position: u64,
}

impl Window {
    pub fn new(file: Arc<File>, start: u64, length: u64) -> Self {
        Self { file, start, length, position: 0 }
    }
}

impl Read for Window {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.length.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        #[cfg(unix)]
        let read_at = std::os::unix::fs::FileExt::read_at;
        #[cfg(windows)]
        let read_at = std::os::windows::fs::FileExt::seek_read;
        let read = read_at(self.file.as_ref(), &mut buffer[..wanted], self.start + self.position)?;
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for Window {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

pub struct Zip {
    pub file: Window,
    pub directory: Arc<ZipArchiveMetadata>,
}
