//! A file that grows a line at a time, as a journal does, and that processes take turns at.

use std::fs;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::disk::{self, Access, Writer};
use super::identity::birthmark;

#[derive(Debug)]
pub(crate) struct Log {
    file: Mutex<fs::File>,
    /// Absolute, and without links.
    path: PathBuf,
    birthmark: String,
}

/// A [`Log`] that nobody else reads or writes until this is dropped. Wait for no other lock meanwhile.
pub(crate) struct LogTurn<'a> {
    file: MutexGuard<'a, fs::File>,
    path: &'a Path,
}

impl Log {
    /// Opens or starts the log at `path`.
    pub(crate) fn open_or_create(path: &Path) -> io::Result<Self> {
        Self::new(disk::open(path, Access::EditOrCreate)?, path)
    }

    /// Like [`Self::open_or_create`], for one that exists. If it may not be written, only writing fails.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        use io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem};

        let file = match disk::open(path, Access::Edit) {
            Err(error) if matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem) => {
                disk::open(path, Access::Read)?
            }
            file => file?,
        };
        Self::new(file, path)
    }

    fn new(file: fs::File, path: &Path) -> io::Result<Self> {
        Ok(Self { birthmark: birthmark(&file)?, file: Mutex::new(file), path: disk::canonicalize(path)? })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// What tells it from a copy of it.
    pub(crate) fn birthmark(&self) -> &str {
        &self.birthmark
    }

    /// Waits until no other thread or process is at it.
    pub(crate) fn take_turn(&self) -> io::Result<LogTurn<'_>> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        disk::lock(&file)?;
        Ok(LogTurn { file, path: &self.path })
    }
}

impl LogTurn<'_> {
    /// Up to `len` bytes from its start.
    pub(crate) fn read(&self, len: u64) -> io::Result<Vec<u8>> {
        disk::read_up_to(&self.file, 0, len)
    }

    /// Drops all but the first `len` bytes, adds `ending`, and makes the log's name survive a power cut.
    pub(crate) fn resume(&self, len: usize, ending: &str) -> io::Result<()> {
        disk::set_len(&self.file, len as u64)?;
        self.write_at(len as u64, ending)?;
        disk::sync_folder(self.path)
    }

    /// Adds a `line` after the last whole one, and waits until the disk has it if it `must_last`.
    pub(crate) fn append(&self, line: &str, must_last: bool) -> io::Result<()> {
        self.write_at(self.drop_torn_line()?, &format!("{line}\n"))?;
        if must_last { disk::sync_data(&self.file) } else { Ok(()) }
    }

    /// Another process may have been killed in the middle of a line. Returns the length that is left.
    fn drop_torn_line(&self) -> io::Result<u64> {
        let len = disk::metadata(&self.file)?.len();
        if disk::read_up_to(&self.file, len.saturating_sub(1), 1)? == b"\n" {
            return Ok(len);
        }
        let whole = self.read(len)?.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last as u64 + 1);
        disk::set_len(&self.file, whole)?;
        Ok(whole)
    }

    fn write_at(&self, offset: u64, text: &str) -> io::Result<()> {
        let mut writer = Writer(&self.file);
        writer.seek(SeekFrom::Start(offset))?;
        writer.write_all(text.as_bytes())
    }
}

impl Drop for LogTurn<'_> {
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}
