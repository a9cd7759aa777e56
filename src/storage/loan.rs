//! A temporary file for another program to read.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;

use super::disk::{self, Access};
use super::write_sparsely;
use crate::error::Result;
use crate::wire::{Payload, reading};

static FOLDERS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn folders() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file in a folder of its own. Dropping it removes both, and whatever was put beside the file.
pub(crate) struct Loan {
    folder: TempDir,
    path: PathBuf,
}

impl Loan {
    pub(crate) fn of(name: &str, bytes: &Payload) -> Result<Self> {
        let loan = {
            let mut folders = folders();
            let folder = TempDir::with_prefix("labfmt-")?;
            folders.insert(folder.path().to_owned());
            Self { path: folder.path().join(Path::new(name).file_name().unwrap_or("file".as_ref())), folder }
        };
        let write = || Ok(write_sparsely(&disk::open(&loan.path, Access::CreateNew)?, bytes.chunks(..))?);
        reading(write).map_err(|error| error.writing(&loan.path))?;
        Ok(loan)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// For a program that is about to exit on a signal: removes every loan. Any later one waits for ever.
    #[cfg(feature = "cli")]
    pub(crate) fn abandon_all() {
        let folders = folders();
        for folder in folders.iter() {
            let _ = fs::remove_dir_all(folder);
        }
        std::mem::forget(folders);
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.folder.path());
        folders().remove(self.folder.path());
    }
}
