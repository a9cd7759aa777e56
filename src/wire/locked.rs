//! A file that one editor has to itself, and changes wholly or not at all.
//!
//! An edit of several places first puts the old bytes in a hidden file beside it. Whoever next
//! takes the lock and finds that file puts them back.

use std::ffi::OsString;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::entry::{Entry, read_at};
use super::patch::{self, Patch};
use super::{Payload, temporary};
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

    fn acquire(path: &Path) -> io::Result<Self> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() || metadata.permissions().readonly() {
            let why = "it is read-only or not a plain file, so it cannot be edited in place";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, why));
        }
        let path = fs::canonicalize(path)?;
        let file = loop {
            let file = OpenOptions::new().read(true).write(true).open(&path)?;
            file.lock()?;
            // Whoever had the lock may have put a new file in this one's place.
            if Handle::from_file(file.try_clone()?)? == Handle::from_path(&path)? {
                break file;
            }
        };
        let mut locked = Self { file, path, was_recovered: false };
        locked.was_recovered = locked.roll_back()?;
        Ok(locked)
    }

    /// Whether an edit of the file at `path` is under way or was interrupted. It costs little.
    pub(crate) fn is_pending(path: &Path) -> bool {
        let is_link = path.is_symlink();
        rollback_path(&if is_link { fs::canonicalize(path).unwrap_or_default() } else { path.to_owned() }).exists()
    }

    /// The file, to read. On Windows no other handle can.
    pub(crate) fn file(&self) -> &fs::File {
        &self.file
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Its bytes, read on demand.
    pub(crate) fn payload(&self) -> Result<Payload> {
        Payload::of_file(self.file.try_clone()?, &self.path)
    }

    /// Writes these runs of bytes, which must not overlap and may lengthen the file, and syncs.
    /// After a failure or a kill none of them has happened, at the latest when it is next opened.
    pub(crate) fn write(&mut self, runs: impl IntoIterator<Item = (u64, Vec<u8>)>) -> Result<()> {
        let patch = |(offset, new): (u64, Vec<u8>)| {
            read_at(&self.file, offset, new.len() as u64).map(|old| Patch { offset, old, new })
        };
        let patches = runs.into_iter().map(patch).collect::<io::Result<Vec<_>>>()?;
        self.apply(&patches)
    }

    pub(crate) fn apply(&mut self, patches: &[Patch]) -> Result<()> {
        self.try_apply(patches).map_err(|error| Error::from(error).in_file(&self.path))
    }

    fn try_apply(&mut self, patches: &[Patch]) -> io::Result<()> {
        let _undisturbed = temporary::hold_off_exit();
        let size = self.file.metadata()?.len();
        let has_rollback = match patches {
            [] => return Ok(()),
            [only] if only.new.len() <= ONE_WRITE => false,
            _ => self.write_rollback(patches)?,
        };
        let outcome = patch::apply(patches, &mut self.file).and_then(|()| self.file.sync_data());
        match outcome {
            Ok(()) if has_rollback => fs::remove_file(rollback_path(&self.path)),
            Ok(()) => Ok(()),
            Err(failure) => {
                // The first failure is the one to report. A rollback file that stays is tried again.
                let _ = if has_rollback { self.roll_back().map(drop) } else { self.file.set_len(size) };
                Err(failure)
            }
        }
    }

    /// Returns false in a folder that takes no new file, where the edit has to do without.
    fn write_rollback(&self, patches: &[Patch]) -> io::Result<bool> {
        let mut line = Entry::before(&self.file, patches.to_vec())?.to_json();
        line["version"] = 1.into();
        let path = rollback_path(&self.path);
        let mut file = match fs::File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return Ok(false),
            file => file?,
        };
        let written = file.write_all(format!("{line}\n").as_bytes()).and_then(|()| file.sync_all());
        written.inspect_err(|_| drop(fs::remove_file(&path)))?;
        temporary::sync_folder(&path);
        Ok(true)
    }

    fn roll_back(&mut self) -> io::Result<bool> {
        let path = rollback_path(&self.path);
        let text = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
            text => text?,
        };
        // One that is cut short was still being written, so the edit had not begun.
        let entry = serde_json::from_slice(&text).ok().and_then(|line| Entry::from_json(&line));
        // And one that does not fit is of a file that has since been replaced.
        let undoing = entry.as_ref().map(|entry| Entry::undoing(&[entry], &self.file)).transpose()?.flatten();
        if let Some((entry, undoing)) = entry.zip(undoing.as_ref()) {
            patch::apply(undoing, &mut self.file)?;
            self.file.set_len(entry.size)?;
            // Only the owner may set the time, and the bytes matter more.
            let _ = entry.modified.map(|time| self.file.set_modified(time));
            self.file.sync_all()?;
        }
        fs::remove_file(path)?;
        Ok(undoing.is_some())
    }
}

impl Drop for Locked {
    /// A trace of the file shares its handle, and would otherwise keep the lock alive.
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}

fn rollback_path(path: &Path) -> PathBuf {
    let own = path.file_name().unwrap_or_default();
    let mut name = OsString::from(".");
    if own.len() <= 200 {
        name.push(own);
    } else {
        name.push(format!("{:08x}", crc32fast::hash(own.as_encoded_bytes())));
    }
    name.push(".labfmt-rollback");
    path.with_file_name(name)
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
            assert!(locked.write_rollback(&patches).unwrap());
            patch::apply(&patches[..done], &mut locked.file).unwrap();
            drop(locked);

            assert!(Locked::is_pending(&path) && Locked::open(&path).unwrap().was_recovered);
            assert_eq!((fs::read(&path).unwrap(), Locked::is_pending(&path)), (original.clone(), false));
        }
    }

    #[test]
    fn a_rollback_leaves_a_file_alone_that_has_been_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        fs::write(&path, b"the first").unwrap();
        let patch = Patch { offset: 0, old: b"the".to_vec(), new: b"one".to_vec() };
        Locked::open(&path).unwrap().write_rollback(&[patch]).unwrap();
        fs::write(&path, b"one other").unwrap();
        assert!(!Locked::open(&path).unwrap().was_recovered);
        assert_eq!(fs::read(&path).unwrap(), b"one other");
    }
}
