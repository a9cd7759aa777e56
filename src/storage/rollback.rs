//! The hidden file that holds the old bytes while an edit of several places is made.
//!
//! One that outlives its edit means that the edit was interrupted. Whoever next takes the lock puts
//! the old bytes back. A reader only lays them over what it reads, and writes nothing.
//!
//! It is one line of JSON: an [`Entry`], the `version`, and from version 2 on the birthmarks of the
//! `file` and of the rollback file `itself`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::disk::{self, Access, Writer};
use super::identity::birthmark;
use super::{Entry, Overlaid, Patch, Stage, access};

const VERSION: u64 = 2;

/// A rollback file that was found beside a file.
#[derive(Debug)]
pub(crate) enum Rollback {
    /// Its edit stopped short in this file.
    Due(Entry),
    /// It must not be applied.
    Spent(Leftover),
}

/// What a rollback file turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Leftover {
    /// That of an interrupted edit, which is taken back.
    Interrupted,
    /// The file has all of its edit: that was as good as done, or someone has made it again.
    Finished,
    /// That of a file which has since been replaced or changed.
    Stale,
}

impl Rollback {
    /// Whether the file at `path` has a rollback file. It costs little.
    pub(super) fn exists_for(path: &Path) -> bool {
        disk::follow_links(path).is_ok_and(|path| disk::is_file(&path_for(&path)))
    }

    /// Records that `patches` are about to be applied to `file`, which is at `path`. Returns false in
    /// a folder that takes no new file, where the edit has to do without.
    pub(super) fn write(path: &Path, file: &fs::File, patches: &[Patch]) -> io::Result<bool> {
        let mut line = Entry::before(file, patches, Entry::SHORT_END)?.to_json();
        line["version"] = VERSION.into();
        line["file"] = birthmark(file)?.into();
        let metadata = disk::metadata(file)?;
        let own_path = path_for(path);
        let own = match disk::open(&own_path, Access::CreateWithMode(access::first_mode(&metadata))) {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return Ok(false),
            own => own?,
        };
        let fill = || {
            // Exactly those who can read the file must be able to read this, which holds a part of it.
            access::copy_rights(&own, path, &metadata)?;
            line["itself"] = birthmark(&own)?.into();
            Writer(&own).write_all(format!("{line}\n").as_bytes())?;
            disk::sync_all(&own)?;
            disk::close(own)?;
            disk::sync_folder(&own_path)
        };
        if let Err(failure) = fill() {
            let _ = disk::remove(&own_path);
            return Err(failure);
        }
        Ok(true)
    }

    /// The rollback file of `file`, which is at `path`, if it has one that is whole.
    pub(super) fn read(path: &Path, file: &fs::File) -> io::Result<Option<Self>> {
        let own = match disk::open(&path_for(&disk::follow_links(path)?), Access::Read) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            own => own?,
        };
        // One that is cut short was still being written, so the edit had not begun.
        let Ok(line) = serde_json::from_slice::<Value>(&disk::read_up_to(&own, 0, u64::MAX)?) else { return Ok(None) };
        if let Some(version) = line["version"].as_u64().filter(|&version| version > VERSION) {
            let why = format!("the rollback file is of version {version}, and this labfmt reads up to {VERSION}");
            return Err(io::Error::new(io::ErrorKind::InvalidData, why));
        }
        // Where both have other birthmarks, they were copied together, and the contents decide.
        let is_of_another_file = line["itself"] == birthmark(&own)? && line["file"] != birthmark(file)?;
        let Some(entry) = Entry::from_json(&line).filter(|_| !is_of_another_file) else {
            return Ok(Some(Self::Spent(Leftover::Stale)));
        };
        Ok(Some(match entry.stage_in(&Overlaid::new(file))? {
            Some(Stage::NotBegun | Stage::Partway) => Self::Due(entry),
            Some(Stage::Finished) => Self::Spent(Leftover::Finished),
            None => Self::Spent(Leftover::Stale),
        }))
    }

    pub(crate) fn leftover(&self) -> Leftover {
        match self {
            Self::Due(_) => Leftover::Interrupted,
            Self::Spent(leftover) => *leftover,
        }
    }

    /// Removes that of the file at `path`, which is not a link, so that no power cut brings it back.
    pub(super) fn remove(path: &Path) -> io::Result<()> {
        disk::remove(&path_for(path))?;
        disk::sync_folder(path)
    }

    /// Like [`Self::remove`], for a file that may have none.
    pub(super) fn remove_any(path: &Path) -> io::Result<()> {
        if Self::exists_for(path) { Self::remove(path) } else { Ok(()) }
    }
}

fn path_for(path: &Path) -> PathBuf {
    disk::hidden_beside(path, ".labfmt-rollback")
}
