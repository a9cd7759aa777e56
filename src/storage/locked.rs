//! A file that one editor has to itself, and changes wholly or not at all.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use same_file::Handle;

use super::disk::{self, Access, Writer};
use super::patch::{self, Patch};
use super::{Entry, Opened, Rollback, temporary};
use crate::error::{Error, Result};

/// A write up to this size is not split by a kill.
const ONE_WRITE: usize = 512;

#[derive(Debug)]
pub(crate) struct Locked {
    file: fs::File,
    /// Without links, so that every name for the file leads to the same rollback file.
    path: PathBuf,
    /// Whether an interrupted edit was rolled back.
    pub(crate) was_recovered: bool,
}

impl Locked {
    /// Waits for the lock, and rolls back any edit that was interrupted. Errors name the file.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::acquire(path).map_err(|error| Error::from(error).in_file(path))
    }

    /// Rolls back an interrupted edit of the file at `path`, and says whether there was one. If there
    /// was none it needs no right to write.
    pub(crate) fn recover(path: &Path) -> Result<bool> {
        Ok(Rollback::exists_for(path) && Self::open(path)?.was_recovered)
    }

    /// Fails if the file at `path` could not be edited. It takes no lock, and changes nothing.
    #[cfg(feature = "convert")]
    pub(crate) fn ensure_writable(path: &Path) -> Result<()> {
        Self::open_to_edit(path).map(drop).map_err(|error| Error::from(error).in_file(path))
    }

    fn open_to_edit(path: &Path) -> io::Result<fs::File> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() || metadata.permissions().readonly() {
            let why = "it is read-only or not a plain file, so it cannot be edited in place";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, why));
        }
        disk::open(path, Access::Edit)
    }

    fn acquire(path: &Path) -> io::Result<Self> {
        let path = fs::canonicalize(path)?;
        let file = loop {
            let file = Self::open_to_edit(&path)?;
            disk::lock(&file)?;
            // Whoever had the lock may have put a new file in this one's place.
            if Handle::from_file(file.try_clone()?)? == Handle::from_path(&path)? {
                break file;
            }
        };
        let mut locked = Self { file, path, was_recovered: false };
        locked.was_recovered = locked.roll_back()?;
        Ok(locked)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Another handle of the file. On Windows no handle but these can read it.
    pub(crate) fn handle(&self) -> io::Result<fs::File> {
        self.file.try_clone()
    }

    /// The file, to read.
    pub(crate) fn opened(&self) -> io::Result<Opened> {
        Opened::of(self.handle()?, &self.path)
    }

    pub(crate) fn size(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    pub(crate) fn modified(&self) -> io::Result<SystemTime> {
        self.file.metadata()?.modified()
    }

    pub(crate) fn set_modified(&self, time: SystemTime) -> io::Result<()> {
        disk::set_modified(&self.file, time)
    }

    /// What a journal records before `patches` are applied.
    pub(crate) fn entry(&self, patches: &[Patch]) -> io::Result<Entry> {
        Entry::before(&self.file, patches.to_vec())
    }

    /// As for [`Entry::undoing`].
    pub(crate) fn undoing(&self, entries: &[Entry]) -> io::Result<Option<Vec<Patch>>> {
        Entry::undoing(entries, &self.file)
    }

    /// Like [`Self::apply`], for runs of new bytes with their offsets.
    pub(crate) fn write(&mut self, runs: impl IntoIterator<Item = (u64, Vec<u8>)>) -> Result<()> {
        let mut patches = Vec::new();
        for (offset, new) in runs {
            let old = disk::read_up_to(&self.file, offset, new.len() as u64)?;
            patches.push(Patch { offset, old, new });
        }
        self.apply(&patches)
    }

    /// Writes these patches, which must not overlap and may lengthen the file, and syncs. After a
    /// failure or a kill none of them has happened, at the latest when the file is next locked.
    pub(crate) fn apply(&mut self, patches: &[Patch]) -> Result<()> {
        self.try_apply(patches).map_err(|error| Error::from(error).in_file(&self.path))
    }

    fn try_apply(&mut self, patches: &[Patch]) -> io::Result<()> {
        let _undisturbed = temporary::hold_off_exit();
        let size = self.size()?;
        let has_rollback = match patches {
            [] => return Ok(()),
            [only] if only.new.len() <= ONE_WRITE => false,
            _ => Rollback::write(&self.path, &self.file, patches)?,
        };
        let written = patch::apply(patches, &mut Writer(&self.file)).and_then(|()| disk::sync_data(&self.file));
        if let Err(failure) = written {
            // The first failure is the one to report. A rollback file that stays is tried again.
            if has_rollback {
                let _ = self.roll_back();
            } else {
                let _ = disk::set_len(&self.file, size);
            }
            return Err(failure);
        }
        if has_rollback {
            Rollback::remove(&self.path)?;
        }
        Ok(())
    }

    /// Returns whether there was anything to roll back.
    fn roll_back(&mut self) -> io::Result<bool> {
        if !Rollback::exists_for(&self.path) {
            return Ok(false);
        }
        let rollback = Rollback::read(&self.path, &self.file)?;
        if let Some(rollback) = &rollback {
            rollback.apply(&self.file)?;
        }
        Rollback::remove(&self.path)?;
        Ok(rollback.is_some())
    }
}

impl Drop for Locked {
    /// A trace of the file shares its handle, and would otherwise keep the lock alive.
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kill_after_any_write_is_rolled_back() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        let original = (0..=255).collect::<Vec<u8>>();
        let patches = [(3, 2, 2), (100, 20, 20), (250, 6, 30)].map(|(offset, old, new)| Patch {
            offset: offset as u64,
            old: original[offset..offset + old].to_vec(),
            new: vec![0xee; new],
        });
        for done in 0..=patches.len() {
            fs::write(&path, &original).unwrap();
            let mut locked = Locked::open(&path).unwrap();
            assert!(Rollback::write(&path, &locked.file, &patches).unwrap());
            patch::apply(&patches[..done], &mut locked.file).unwrap();
            drop(locked);

            assert!(Rollback::exists_for(&path) && Locked::open(&path).unwrap().was_recovered);
            assert_eq!((fs::read(&path).unwrap(), Rollback::exists_for(&path)), (original.clone(), false));
        }
    }

    #[test]
    fn a_rollback_leaves_a_file_alone_that_has_been_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        fs::write(&path, b"the first").unwrap();
        let patch = Patch { offset: 0, old: b"the".to_vec(), new: b"one".to_vec() };
        Rollback::write(&path, &fs::File::open(&path).unwrap(), &[patch]).unwrap();
        fs::write(&path, b"one other").unwrap();
        assert!(!Locked::open(&path).unwrap().was_recovered);
        assert_eq!(fs::read(&path).unwrap(), b"one other");
    }
}
