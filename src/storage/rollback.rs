//! The hidden file that holds the old bytes while an edit of several places is made.
//!
//! One that outlives its edit means that the edit was interrupted. Whoever next takes the lock puts
//! the old bytes back. A reader only lays them over what it reads, and writes nothing.

use std::ffi::OsString;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::disk::{self, Access, Writer};
use super::{Entry, Patch};

/// What takes a file back to before an unfinished edit.
#[derive(Debug)]
pub(crate) struct Rollback {
    /// The file's length before the edit, and the old bytes of each place that it was to change.
    pub(crate) entry: Entry,
    /// The part of the edit that has happened, reversed.
    undoing: Vec<Patch>,
}

impl Rollback {
    /// Whether the file at `path` has a rollback file. It costs little.
    pub(super) fn exists_for(path: &Path) -> bool {
        disk::follow_links(path).is_ok_and(|path| disk::exists(&path_for(&path)))
    }

    /// Records that `patches` are about to be applied to `file`, which is at `path`. Returns false in
    /// a folder that takes no new file, where the edit has to do without.
    pub(super) fn write(path: &Path, file: &fs::File, patches: &[Patch]) -> io::Result<bool> {
        let mut line = Entry::before(file, patches.to_vec())?.to_json();
        line["version"] = 1.into();
        let own_path = path_for(path);
        let own = match disk::open(&own_path, Access::CreateNew) {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return Ok(false),
            own => own?,
        };
        let written = Writer(&own).write_all(format!("{line}\n").as_bytes()).and_then(|()| disk::sync_all(&own));
        if let Err(failure) = written {
            let _ = disk::remove(&own_path);
            return Err(failure);
        }
        disk::sync_folder(&own_path);
        Ok(true)
    }

    /// The rollback of `file`, which is at `path`, if it has one that fits it.
    pub(super) fn read(path: &Path, file: &fs::File) -> io::Result<Option<Self>> {
        let mut own = match disk::open(&path_for(&disk::follow_links(path)?), Access::Read) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            own => own?,
        };
        let mut text = Vec::new();
        own.read_to_end(&mut text)?;
        // One that is cut short was still being written, so the edit had not begun.
        let Ok(line) = serde_json::from_slice(&text) else { return Ok(None) };
        let Some(entry) = Entry::from_json(&line) else { return Ok(None) };
        // One that does not fit is of a file that has since been replaced.
        let Some(undoing) = Entry::undoing(std::slice::from_ref(&entry), file)? else { return Ok(None) };
        Ok(Some(Self { entry, undoing }))
    }

    /// Puts the old bytes back. The caller holds the lock of `file`.
    pub(super) fn apply(&self, file: &fs::File) -> io::Result<()> {
        super::patch::apply(&self.undoing, &mut Writer(file))?;
        disk::set_len(file, self.entry.size)?;
        if let Some(time) = self.entry.modified {
            // Only the owner may set the time, and the bytes matter more.
            let _ = disk::set_modified(file, time);
        }
        disk::sync_all(file)
    }

    pub(super) fn remove(path: &Path) -> io::Result<()> {
        disk::remove(&path_for(path))
    }
}

fn path_for(path: &Path) -> PathBuf {
    /// A longer name would leave no room for the ending.
    const LONGEST_NAME: usize = 200;

    let own = path.file_name().unwrap_or_default();
    let mut name = OsString::from(".");
    if own.len() <= LONGEST_NAME {
        name.push(own);
    } else {
        name.push(format!("{:08x}", crc32fast::hash(own.as_encoded_bytes())));
    }
    name.push(".labfmt-rollback");
    path.with_file_name(name)
}
