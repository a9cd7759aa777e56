//! Files that get their name only once they are whole, and vanish if the program is told to stop.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

use tempfile::TempPath;

use super::disk::{self, Access};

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
        let _ = disk::remove(path);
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
        let target = disk::follow_links(target)?;
        let _undisturbed = hold_off_exit();
        // Opened by hand so that a new file gets the usual permissions, not a temporary file's.
        let (file, path) = tempfile::Builder::new()
            .prefix(".labfmt-")
            .make_in(disk::folder_of(&target), |name| disk::open(name, Access::CreateNew))?
            .into_parts();
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_path_buf());
        let temporary = Self { path, target };
        if let Some(old) = old {
            disk::copy_access(&file, old)?;
        }
        Ok((temporary, file))
    }

    pub(super) fn put_in_place(mut self) -> io::Result<()> {
        let _undisturbed = hold_off_exit();
        disk::rename(&self.path, &self.target)?;
        self.path.disable_cleanup(true);
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).remove(&*self.path);
    }
}
