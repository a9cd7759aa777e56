//! Saving without losing what was there.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::Payload;
use crate::error::{Error, Result};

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
    let path = path.as_ref();
    replace(path, write).map_err(|error| error.in_file(path))
}

fn replace<T>(path: &Path, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>) -> Result<T> {
    let fill = |file: &fs::File| -> Result<T> {
        let mut sink = BufWriter::with_capacity(1 << 16, file);
        let outcome = write(&mut sink)?;
        sink.flush()?;
        Ok(outcome)
    };
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if !old.is_file() => return fill(&OpenOptions::new().write(true).open(path)?),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into());
        }
        _ => {}
    }
    let target = follow_links(path)?;
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened by hand so that a new file gets the usual permissions, not a temporary file's.
    let temporary = tempfile::Builder::new()
        .prefix(".labfmt-")
        .make_in(folder, |name| OpenOptions::new().write(true).create_new(true).open(name))?;
    if let Some(old) = &old {
        // Only a privileged user can give a file away, and saving must work for the others too.
        #[cfg(unix)]
        let _ = {
            use std::os::unix::fs::{MetadataExt, fchown};
            fchown(temporary.as_file(), Some(old.uid()), Some(old.gid()))
        };
        temporary.as_file().set_permissions(old.permissions())?;
    }
    let outcome = fill(temporary.as_file())?;
    if old.is_some() {
        temporary.as_file().sync_all()?;
    }
    temporary.persist(&target).map_err(|failure| failure.error)?;
    Ok(outcome)
}

/// Lets `start` begin a file that it goes on writing, and only then gives that file the name `path`.
pub(crate) fn start_in_place<T>(path: &Path, start: impl FnOnce(fs::File) -> Result<T>) -> Result<T> {
    let target = follow_links(path)?;
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary = tempfile::Builder::new()
        .prefix(".labfmt-")
        .make_in(folder, |name| OpenOptions::new().write(true).create_new(true).open(name))?;
    let (file, name) = temporary.into_parts();
    let started = start(file)?;
    name.persist(&target).map_err(|failure| failure.error)?;
    Ok(started)
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(link) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Turns a sink that holds `old` into one that holds `new`, by writing the bytes that differ.
/// After a failure it tries to put the old ones back.
pub(crate) fn patch(sink: &mut (impl Write + Seek), old: &Payload, new: &Payload) -> Result<()> {
    /// Changes this close go out together, so that a kill cannot split a field.
    const NEAR: usize = 256;

    if old.len() != new.len() {
        return Err(Error::refused("file", "its size has changed, so it cannot be patched in place"));
    }
    let mut ranges: Vec<std::ops::Range<usize>> = Vec::new();
    for (base, before, after) in old.differences(new) {
        for offset in (0..before.len()).filter(|&index| before[index] != after[index]).map(|index| base + index) {
            match ranges.last_mut() {
                Some(last) if offset < last.end + NEAR => last.end = offset + 1,
                _ => ranges.push(offset..offset + 1),
            }
        }
    }
    // Copied first, because either payload may be a map of the file that is about to change.
    let [undo, redo] = [old, new].map(|bytes| -> Vec<(usize, Vec<u8>)> {
        ranges.iter().map(|range| (range.start, bytes.peek(range.start, range.len()).into_owned())).collect()
    });
    let mut apply = |patches: &[(usize, Vec<u8>)]| -> io::Result<()> {
        for (offset, bytes) in patches {
            sink.seek(SeekFrom::Start(*offset as u64))?;
            sink.write_all(bytes)?;
        }
        sink.flush()
    };
    apply(&redo).map_err(|failure| {
        // The first failure is the one to report, whether or not this works.
        let _ = apply(&undo);
        failure.into()
    })
}
