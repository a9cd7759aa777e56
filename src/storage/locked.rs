//! A file that one editor has to itself, and changes wholly or not at all.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io, mem};

use super::disk::{self, Writer};
use super::patch::{self, Patch};
use super::save::after_the_change;
use super::watch::Watch;
use super::{Entry, Leftover, Lock, Opened, Overlaid, Rollback, Watched, access, identity, temporary};
use crate::error::{Error, Result};

/// Neither a kill nor a power cut splits a write that stays within one block of this size.
pub(super) const SECTOR: u64 = 512;

#[derive(Debug)]
pub(crate) struct Locked {
    file: fs::File,
    lock: Lock,
    /// Without links, so that every name for the file leads to the same rollback file.
    path: PathBuf,
    /// That of the handle which was given out for reading.
    watch: Option<Arc<Watch>>,
    /// The rollback file that was found, and has been dealt with.
    pub(crate) leftover: Option<Leftover>,
}

impl Locked {
    /// Waits for the lock, and rolls back any edit that was interrupted. Errors name the file.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::acquire(path).map_err(|error| Error::from(error).in_file(path))
    }

    /// Rolls back an interrupted edit of the file at `path`, and says whether there was one. If there
    /// was none it needs no right to write.
    pub(crate) fn recover(path: &Path) -> Result<bool> {
        Ok(Rollback::exists_for(path) && Self::open(path)?.leftover == Some(Leftover::Interrupted))
    }

    /// Fails if the file at `path` could not be edited. It takes no lock, and changes nothing.
    #[cfg(feature = "convert")]
    pub(crate) fn ensure_writable(path: &Path) -> Result<()> {
        ensure_editable(path).map_err(|error| Error::from(error).in_file(path))
    }

    fn acquire(path: &Path) -> io::Result<Self> {
        let path = disk::canonicalize(path)?;
        ensure_editable(&path)?;
        let (lock, file) = Lock::to_edit(&path)?;
        let mut locked = Self { file, lock, path, watch: None, leftover: None };
        locked.leftover = locked.settle()?;
        Ok(locked)
    }

    /// Applies any rollback file that is due, and removes it.
    fn settle(&self) -> io::Result<Option<Leftover>> {
        if !Rollback::exists_for(&self.path) {
            return Ok(None);
        }
        let rollback = Rollback::read(&self.path, &self.file)?;
        if let Some(Rollback::Due(entry)) = &rollback {
            self.take_back(&entry.patches, entry.size, entry.modified)?;
        }
        // Whichever bytes stand must be on the disk before the rollback file goes.
        disk::sync_all(&self.file)?;
        Rollback::remove(&self.path)?;
        Ok(rollback.as_ref().map(Rollback::leftover))
    }

    /// Gives the file the bytes, the `size` and the time that it had before `patches`, if it has any of them.
    fn take_back(&self, patches: &[Patch], size: u64, modified: Option<SystemTime>) -> io::Result<()> {
        let mut undoing = Vec::new();
        for patch in patches {
            let present = disk::read_up_to(&self.file, patch.offset, patch.old.len() as u64)?;
            if present != patch.old {
                undoing.push(Patch { offset: patch.offset, old: present, new: patch.old.clone() });
            }
        }
        if undoing.is_empty() && self.size()? == size {
            return Ok(());
        }
        patch::apply(&undoing, &mut Writer(&self.file))?;
        disk::set_len(&self.file, size)?;
        if let Some(time) = modified {
            // Only the owner may set the time, and the bytes matter more.
            let _ = self.set_modified(time);
        }
        Ok(())
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Another handle of the file. On Windows no handle but these can read it.
    pub(crate) fn handle(&self) -> io::Result<fs::File> {
        self.file.try_clone()
    }

    /// The file, to read as it is now, even after this editor has changed it.
    pub(crate) fn watched(&mut self) -> io::Result<Watched> {
        let watched = Opened::of(self.handle()?, &self.path)?.watched_at_once();
        self.watch = Some(watched.watch.clone());
        Ok(watched)
    }

    /// Fails if a program that takes no lock has changed or replaced the file since it was [`Self::watched`].
    pub(crate) fn ensure_unchanged(&self) -> io::Result<()> {
        self.lock.ensure_own_process()?;
        if !identity::is_at(&self.file, &self.path)? {
            return Err(io::Error::other("it has been moved or replaced since it was opened; open it again"));
        }
        self.watch.as_ref().map_or(Ok(()), |watch| watch.ensure_unchanged(&self.file))
    }

    /// Hides `patches`, which are about to be applied, from what reads the [`Self::watched`] file.
    pub(crate) fn hide_from_reader(&self, patches: &[Patch]) {
        if let Some(watch) = &self.watch {
            watch.pause_for(patches);
        }
    }

    /// Takes the lock out, so that it can outlive this handle of the file.
    pub(crate) fn take_lock(&mut self) -> Lock {
        mem::replace(&mut self.lock, Lock::none())
    }

    fn size(&self) -> io::Result<u64> {
        Ok(disk::metadata(&self.file)?.len())
    }

    pub(crate) fn modified(&self) -> io::Result<SystemTime> {
        disk::metadata(&self.file)?.modified()
    }

    pub(crate) fn set_modified(&self, time: SystemTime) -> io::Result<()> {
        disk::set_modified(&self.file, time)
    }

    /// What a journal records before `patches` are applied.
    pub(crate) fn entry(&self, patches: &[Patch]) -> io::Result<Entry> {
        Entry::before(&self.file, patches, Entry::LONG_END)
    }

    /// The file, to try taking edits back on.
    pub(crate) fn overlaid(&self) -> Overlaid<'_> {
        Overlaid::new(&self.file)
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
    /// kill all of them have happened or none. After a failure none has, unless the error says so.
    pub(crate) fn apply(&mut self, patches: &[Patch]) -> Result<()> {
        self.try_apply(patches).map_err(|error| Error::from(error).in_file(&self.path))
    }

    fn try_apply(&mut self, patches: &[Patch]) -> io::Result<()> {
        self.lock.ensure_own_process()?;
        let _undisturbed = temporary::hold_off_exit();
        let before = disk::metadata(&self.file)?;
        let has_rollback = match patches {
            [] => return Ok(()),
            [only] if only.old.len() == only.new.len() && only.end() <= (only.offset / SECTOR + 1) * SECTOR => false,
            _ => Rollback::write(&self.path, &self.file, patches)?,
        };
        let written = patch::apply(patches, &mut Writer(&self.file)).and_then(|()| disk::sync_data(&self.file));
        if let Err(failure) = written {
            // The first failure is the one to report. A rollback file that stays is tried again.
            let taken_back = self.take_back(patches, before.len(), before.modified().ok());
            if taken_back.and_then(|()| disk::sync_all(&self.file)).is_ok() && has_rollback {
                let _ = Rollback::remove(&self.path);
            }
            return Err(failure);
        }
        if has_rollback {
            Rollback::remove(&self.path).map_err(after_the_change)?;
        }
        Ok(())
    }
}

fn ensure_editable(path: &Path) -> io::Result<()> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() || metadata.permissions().readonly() {
        let why = "it is read-only or not a plain file, so it cannot be edited in place";
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, why));
    }
    access::ensure_writable(path, &metadata)
}

impl Drop for Locked {
    fn drop(&mut self) {
        if let Some(watch) = &self.watch {
            watch.resume(&self.file);
        }
        // There the file has a lock besides its name's, which a trace that shares the handle would keep alive.
        if cfg!(windows) {
            let _ = self.file.unlock();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_that_lengthens_a_file_is_rolled_back_unless_all_of_it_was_written() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        let original = (0..=255).collect::<Vec<u8>>();
        let patches = [(3, 2, 2), (250, 6, 30), (100, 20, 20)].map(|(offset, old, new)| Patch {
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
            let left = fs::read(&path).unwrap();

            let leftover = Locked::open(&path).unwrap().leftover.unwrap();
            let expected = if done == patches.len() {
                (Leftover::Finished, left)
            } else {
                (Leftover::Interrupted, original.clone())
            };
            assert_eq!((leftover, fs::read(&path).unwrap()), expected);
            assert!(!Rollback::exists_for(&path));
        }
    }
}
