//! Files that get their name only once they are whole, and vanish if the program is told to stop.

use std::collections::BTreeSet;
use std::fs::{self, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

use tempfile::TempPath;

static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// Held for reading during each step that must not be cut short.
static EXIT: RwLock<()> = RwLock::new(());

pub(super) fn hold_off_exit() -> RwLockReadGuard<'static, ()> {
    EXIT.read().unwrap_or_else(PoisonError::into_inner)
}

/// For a program that is about to exit on a signal: lets in-place edits end, and removes the
/// temporary file of every save in progress. Any later save waits for ever.
#[doc(hidden)]
pub fn abandon_saves() {
    std::mem::forget(EXIT.write());
    for path in UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        let _ = fs::remove_file(path);
    }
}

/// A hidden file beside `target`. Dropping it removes the file.
pub(super) struct Temporary {
    path: TempPath,
    target: PathBuf,
}

impl Temporary {
    /// It takes the owner and permissions of the `old` file, if there is one.
    pub(super) fn beside(target: &Path, old: Option<&fs::Metadata>) -> io::Result<(Self, fs::File)> {
        if old.is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let target = follow_links(target)?;
        let _undisturbed = hold_off_exit();
        // Opened by hand so that a new file gets the usual permissions, not a temporary file's.
        let (file, path) = tempfile::Builder::new()
            .prefix(".labfmt-")
            .make_in(folder_of(&target), |name| OpenOptions::new().read(true).write(true).create_new(true).open(name))?
            .into_parts();
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_path_buf());
        let temporary = Self { path, target };
        if let Some(old) = old {
            // Only a privileged user can give a file away, and saving must work for the others too.
            #[cfg(unix)]
            let _ = {
                use std::os::unix::fs::{MetadataExt, fchown};
                fchown(&file, Some(old.uid()), Some(old.gid()))
            };
            file.set_permissions(old.permissions())?;
        }
        Ok((temporary, file))
    }

    pub(super) fn put_in_place(mut self) -> io::Result<()> {
        let _undisturbed = hold_off_exit();
        fs::rename(&self.path, &self.target)?;
        self.path.disable_cleanup(true);
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).remove(&*self.path);
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a new file's name survive a power cut, on the systems that need and allow that.
pub(crate) fn sync_folder(file: &Path) {
    let _ = fs::File::open(folder_of(file)).and_then(|folder| folder.sync_all());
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
