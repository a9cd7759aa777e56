//! Files that get their name only once they are whole, and vanish if the program is told to stop.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

use super::access;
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
    path: PathBuf,
    target: PathBuf,
    is_in_place: bool,
}

impl Temporary {
    /// An empty file, with the rights and attributes of the `old` one at `target`, if there is one.
    pub(super) fn beside(target: &Path, old: Option<&fs::Metadata>) -> io::Result<(Self, fs::File)> {
        let creation = old.map_or(Access::CreateNew, |old| Access::CreateWithMode(access::first_mode(old)));
        let (temporary, file) = Self::made_by(target, |name| disk::open(name, creation))?;
        if let Some(old) = old {
            // First, since attributes can be set only on a file that this user may write.
            access::copy_attributes(&file, target)?;
            access::copy_rights(&file, target, old)?;
        }
        Ok((temporary, file))
    }

    /// Has `make` create a file under a name that is free.
    pub(super) fn made_by<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        let _undisturbed = hold_off_exit();
        let mut names = tempfile::Builder::new();
        let (made, path) =
            names.prefix(".labfmt-").disable_cleanup(true).make_in(disk::folder_of(target), make)?.into_parts();
        let path = path.to_path_buf();
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).insert(path.clone());
        Ok((Self { path, target: target.to_owned(), is_in_place: false }, made))
    }

    pub(super) fn put_in_place(mut self) -> io::Result<()> {
        let _undisturbed = hold_off_exit();
        disk::rename(&self.path, &self.target)?;
        self.is_in_place = true;
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.is_in_place {
            // The failure that led here is the one to report.
            let _ = disk::remove(&self.path);
        }
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).remove(&self.path);
    }
}
