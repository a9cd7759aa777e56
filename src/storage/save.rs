//! Saving without losing what was there.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::disk::{self, Access, Writer};
use super::temporary::Temporary;
use super::{Identity, Lock, Rollback, access};
use crate::error::{Error, Result};

/// Creates or replaces the file at `path` with what `write` produces.
///
/// The bytes go to a temporary file that is renamed into place, so after a failure or a crash the
/// path holds the whole old file or the whole new one. Replacing a file syncs first, follows symbolic
/// links, and on Unix keeps the file's owner, group, mode, access list and extended attributes where
/// that is allowed. A device, a pipe or a name such as `/dev/stdout` is written directly.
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
/// Any error from `write`, or from the file system. A file that this user may not write is not
/// replaced, and nor is one that is still being recorded or edited after three seconds.
pub fn save_with<T>(path: impl AsRef<Path>, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>) -> Result<T> {
    replace(path.as_ref(), |file| buffered(file, write))
}

/// Like [`save_with`], for a caller who holds the file's `lock`.
pub(crate) fn save_locked(
    path: &Path,
    lock: Lock,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<()> {
    replace_under(path, Some(lock), |file| buffered(file, write)).map_err(|error| error.writing(path))
}

fn buffered<T>(file: &fs::File, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>) -> Result<T> {
    let mut sink = BufWriter::with_capacity(1 << 16, Writer(file));
    let outcome = write(&mut sink)?;
    sink.flush()?;
    Ok(outcome)
}

/// Whatever `fill` owns is dropped before the rename, which Windows needs if that is a map of the old file.
pub(crate) fn replace<T>(path: &Path, fill: impl FnOnce(&fs::File) -> Result<T>) -> Result<T> {
    replace_under(path, None, fill).map_err(|error| error.writing(path))
}

fn replace_under<T>(path: &Path, lock: Option<Lock>, fill: impl FnOnce(&fs::File) -> Result<T>) -> Result<T> {
    match Target::at(path)? {
        Target::Stream(stream) => {
            let outcome = fill(&stream)?;
            disk::close(stream)?;
            Ok(outcome)
        }
        Target::File(draft, file) => {
            let outcome = fill(&file)?;
            draft.finish(file, lock)?;
            Ok(outcome)
        }
    }
}

/// Lets `start` begin a file that it goes on writing, and only then gives that file the name `path`.
/// The lock keeps others from editing or replacing it.
pub(crate) fn start_in_place<T>(path: &Path, start: impl FnOnce(fs::File) -> Result<T>) -> Result<(T, Lock)> {
    let attempt = || match Target::at(path)? {
        Target::Stream(stream) => Ok((start(stream)?, Lock::none())),
        Target::File(draft, file) => {
            let identity = Identity::of_open(&file)?;
            let mut lock = Lock::to_replace(&draft.path)?;
            lock.extend_to(&file)?;
            let started = start(file)?;
            draft.temporary.put_in_place()?;
            lock.keep_for_recording(identity);
            Rollback::remove_any(&draft.path)?;
            Ok((started, lock))
        }
    };
    attempt().map_err(|error: Error| error.writing(path))
}

/// Fails if the file system has a failed write of `file` to report, as a share may only when a handle is closed.
pub(crate) fn ensure_written(file: &fs::File) -> io::Result<()> {
    disk::close(file.try_clone()?)
}

/// Makes `name` a hard link to the file at `path` again, if that has been replaced.
pub(crate) fn link_again(path: &Path, name: &Path) -> Result<()> {
    let attempt = || -> io::Result<()> {
        if Identity::of(name) == Identity::of(path) {
            return Ok(());
        }
        let path = disk::follow_links(path)?;
        let name = disk::follow_links(name)?;
        let _lock = Lock::to_replace(&name)?;
        let (link, ()) = Temporary::made_by(&name, |free| disk::hard_link(&path, free))?;
        link.put_in_place()?;
        disk::sync_folder(&name)
    };
    attempt().map_err(|error| Error::from(error).writing(name))
}

/// Where the bytes of a save go.
enum Target {
    /// A device, a pipe, or a file that this process was given open.
    Stream(fs::File),
    File(Draft, fs::File),
}

/// A file that does not have its name yet.
struct Draft {
    temporary: Temporary,
    /// The name that it is to have, which is not a link.
    path: PathBuf,
}

impl Target {
    fn at(path: &Path) -> io::Result<Self> {
        if let Some(descriptor) = disk::descriptor_at(path) {
            return open_descriptor(descriptor, path).map(Self::Stream);
        }
        let old = disk::metadata_at(path)?;
        match &old {
            Some(old) if !old.is_file() => return disk::open(path, Access::Write).map(Self::Stream),
            Some(old) => access::ensure_writable(path, old)?,
            None => {}
        }
        let path = disk::follow_links(path)?;
        let (temporary, file) = Temporary::beside(&path, old.as_ref())?;
        Ok(Self::File(Draft { temporary, path }, file))
    }
}

/// Opening it by name would start at the beginning of a file that the shell has redirected to.
fn open_descriptor(descriptor: u32, path: &Path) -> io::Result<fs::File> {
    #[cfg(unix)]
    use std::os::fd::AsFd;

    match descriptor {
        #[cfg(unix)]
        1 => Ok(io::stdout().as_fd().try_clone_to_owned()?.into()),
        #[cfg(unix)]
        2 => Ok(io::stderr().as_fd().try_clone_to_owned()?.into()),
        _ => disk::open(path, Access::Append),
    }
}

impl Draft {
    /// Gives the written `file` its name. The caller may hold the `lock` of the old one already.
    fn finish(self, file: fs::File, lock: Option<Lock>) -> io::Result<()> {
        if !disk::exists(&self.path) {
            disk::close(file)?;
            return self.temporary.put_in_place();
        }
        disk::sync_all(&file)?;
        let mut lock = match lock {
            Some(lock) => lock,
            None => Lock::to_replace(&self.path)?,
        };
        // So that the rollback file which goes below is not that of the next editor.
        lock.extend_to(&file)?;
        disk::close(file)?;
        self.temporary.put_in_place()?;
        let settled = disk::sync_folder(&self.path).and_then(|()| Rollback::remove_any(&self.path));
        settled.map_err(after_the_change)
    }
}

/// Says of a failure that it came when the file was as it should be already.
pub(super) fn after_the_change(cause: io::Error) -> io::Error {
    io::Error::new(
        cause.kind(),
        format!("it has been changed, but its folder could not be brought up to date: {cause}"),
    )
}
