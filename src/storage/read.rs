//! A file that is open for reading. Nothing here writes.

use std::fs;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::disk::{self, Access};
use super::watch::{Stamp, Watch};
use super::{Rollback, lock};

#[derive(Debug)]
pub(crate) struct Opened {
    file: fs::File,
    path: PathBuf,
    /// A pipe or a device has none, and nor has a file that calls itself empty, as those in /proc do.
    size: Option<u64>,
    stamp: Stamp,
}

/// An open file whose reads give the bytes that it had when it was opened, or fail.
#[derive(Debug)]
pub(crate) struct Watched {
    file: fs::File,
    pub(super) watch: Arc<Watch>,
    pub(crate) path: PathBuf,
    pub(crate) size: u64,
}

impl Watched {
    pub(crate) fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.watch.read_exact_at(&self.file, offset, buffer)
    }
}

impl Opened {
    pub(crate) fn at(path: &Path) -> io::Result<Self> {
        Self::of(disk::open(path, Access::Read)?, path)
    }

    pub(super) fn of(file: fs::File, path: &Path) -> io::Result<Self> {
        let metadata = disk::metadata(&file)?;
        if metadata.is_dir() {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "this is a directory, and a file is needed"));
        }
        let size = Some(metadata.len()).filter(|&len| metadata.is_file() && len > 0);
        Ok(Self { file, path: path.to_owned(), size, stamp: Stamp::of(&metadata) })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Its length when it was opened, or 0 if that is known only by reading it.
    pub(crate) fn size(&self) -> u64 {
        self.size.unwrap_or(0)
    }

    /// Whether it is being recorded or edited, and so is about to change.
    pub(crate) fn is_being_written(&self) -> bool {
        lock::is_held(&self.file, &self.path)
    }

    /// Whether the file at its path is still as this one was when it was opened.
    pub(crate) fn stays_unchanged(&self) -> impl FnOnce() -> bool + use<> {
        let stamp = self.size.map(|_| self.stamp);
        let path = self.path.clone();
        move || stamp.is_none_or(|stamp| fs::metadata(path).is_ok_and(|now| Stamp::of(&now) == stamp))
    }

    /// The rollback file of an edit that was interrupted, or is under way.
    pub(crate) fn rollback(&self) -> io::Result<Option<Rollback>> {
        if self.size.is_none() || !Rollback::exists_for(&self.path) {
            return Ok(None);
        }
        let rollback = Rollback::read(&self.path, &self.file).map_err(|cause| {
            let why = format!("an edit of it was interrupted, and its rollback file cannot be read: {cause}");
            io::Error::new(cause.kind(), why)
        })?;
        // Comparing the two has moved the position.
        (&self.file).rewind()?;
        Ok(rollback)
    }

    pub(crate) fn read_all(self) -> io::Result<Vec<u8>> {
        let Some(size) = self.size else { return read_stream(self.file) };
        let len = usize::try_from(size).map_err(|_| io::ErrorKind::FileTooLarge)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(len)?;
        // The limit spares three calls to the system, which count in a folder of small files.
        self.file.take(size).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// For a file that stays open, to be read as its bytes are needed.
    pub(crate) fn watched(self) -> Watched {
        self.stamp.wait_for_next_tick();
        self.watched_at_once()
    }

    /// Like [`Self::watched`], for a file whose lock keeps other writers away.
    pub(super) fn watched_at_once(self) -> Watched {
        let watch = Arc::new(Watch::new(&self.path, self.stamp));
        Watched { watch, size: self.size(), file: self.file, path: self.path }
    }

    /// Another handle of the file.
    pub(crate) fn handle(&self) -> io::Result<fs::File> {
        self.file.try_clone()
    }
}

/// A stream may never end, as a device of zeros does not, so its size has a limit.
pub(crate) fn read_stream(stream: impl Read) -> io::Result<Vec<u8>> {
    const MOST: u64 = 1 << 30;

    let mut bytes = Vec::new();
    if stream.take(MOST).read_to_end(&mut bytes)? as u64 == MOST {
        return Err(io::Error::other("a pipe or device is read only up to 1 GiB; save it as a file first"));
    }
    Ok(bytes)
}
