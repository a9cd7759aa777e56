//! A locked file that grows a line at a time, as a journal does.

use std::fs;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::disk::{self, Access, Writer};

#[derive(Debug)]
pub(crate) struct Log {
    file: Mutex<fs::File>,
    /// Absolute, and without links.
    path: PathBuf,
}

impl Log {
    /// Opens or starts the log at `path`, and waits for its lock.
    pub(crate) fn open_or_create(path: &Path) -> io::Result<Self> {
        Self::lock(disk::open(path, Access::EditOrCreate)?, path)
    }

    /// Like [`Self::open_or_create`], for one that exists. If it may not be written, only writing fails.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let file = match disk::open(path, Access::Edit) {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => disk::open(path, Access::Read)?,
            file => file?,
        };
        Self::lock(file, path)
    }

    fn lock(file: fs::File, path: &Path) -> io::Result<Self> {
        disk::lock(&file)?;
        Ok(Self { file: Mutex::new(file), path: fs::canonicalize(path)? })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Up to `len` bytes from its start.
    pub(crate) fn read(&self, len: u64) -> io::Result<Vec<u8>> {
        disk::read_up_to(&self.file(), 0, len)
    }

    /// Drops all but the first `len` bytes, and adds `ending`.
    pub(crate) fn resume(&self, len: usize, ending: &str) -> io::Result<()> {
        disk::set_len(&self.file(), len as u64)?;
        self.append(ending)?;
        disk::sync_folder(&self.path);
        Ok(())
    }

    /// Adds all of `text` or none of it, since half a line would hide those that follow.
    pub(crate) fn append(&self, text: &str) -> io::Result<()> {
        let file = self.file();
        let mut writer = Writer(&file);
        let end = writer.seek(SeekFrom::End(0))?;
        let written = writer.write_all(text.as_bytes());
        if written.is_err() {
            let _ = disk::set_len(&file, end);
        }
        written
    }

    /// Waits until the disk has all that was added.
    pub(crate) fn sync(&self) -> io::Result<()> {
        disk::sync_data(&self.file())
    }

    fn file(&self) -> MutexGuard<'_, fs::File> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
