//! Saving without losing what was there.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::Path;

use super::disk::{self, Access, Writer};
use super::temporary::Temporary;
use crate::error::Result;

/// Creates or replaces the file at `path` with what `write` produces.
///
/// The bytes go to a temporary file that is renamed into place, so after a failure or a crash the
/// path holds the whole old file or the whole new one. Replacing a file syncs first, keeps its
/// permissions and follows symbolic links. A device or a pipe is written directly.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("note.txt");
/// labfmt::save_with(&path, |sink| Ok(sink.write_all(b"old")?))?;
/// let failed = labfmt::save_with::<()>(&path, |_| Err(std::io::Error::other("disk full").into()));
/// assert!(failed.is_err());
/// assert_eq!(std::fs::read(&path)?, b"old");
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// Any error from `write`, or from the file system. A read-only file is not replaced.
pub fn save_with<T>(path: impl AsRef<Path>, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>) -> Result<T> {
    replace(path.as_ref(), |file| {
        let mut sink = BufWriter::with_capacity(1 << 16, Writer(file));
        let outcome = write(&mut sink)?;
        sink.flush()?;
        Ok(outcome)
    })
}

/// Whatever `fill` owns is dropped before the rename, which Windows needs if that is a map of the old file.
pub(crate) fn replace<T>(path: &Path, fill: impl FnOnce(&fs::File) -> Result<T>) -> Result<T> {
    let attempt = || {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fill(&disk::open(path, Access::Write)?);
        }
        let (temporary, file) = Temporary::beside(path, old.as_ref())?;
        let outcome = fill(&file)?;
        if old.is_some() {
            disk::sync_all(&file)?;
        }
        drop(file);
        temporary.put_in_place()?;
        Ok(outcome)
    };
    attempt().map_err(|error| error.writing(path))
}

/// Lets `start` begin a file that it goes on writing, and only then gives that file the name `path`.
pub(crate) fn start_in_place<T>(path: &Path, start: impl FnOnce(fs::File) -> Result<T>) -> Result<T> {
    let attempt = || {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return start(disk::open(path, Access::Write)?);
        }
        let (temporary, file) = Temporary::beside(path, old.as_ref())?;
        let started = start(file)?;
        temporary.put_in_place()?;
        Ok(started)
    };
    attempt().map_err(|error| error.writing(path))
}
