//! Editing a file where it lies.

use std::io;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::time::SystemTime;

use super::{File, Format, Journal};
use crate::error::{Error, Result};
use crate::storage::{self, Leftover, Locked, Patch};
use crate::wire::{Payload, reading};

/// A [`File`] that is locked from reading to writing, so that no edit by another process is lost.
/// Change it as any other, and then [`commit`](Self::commit). Dropping it changes nothing.
///
/// ```
/// # use labfmt::{File, InPlace, star};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("001Z.TIM");
/// # star::Builder::time("1Z".parse()?).lines(&[1.0, 2.0]).build()?.save(&path)?;
/// let mut file = InPlace::open(&path)?;
/// file.set([("common.title", "Run 7")])?;
/// file.commit(None)?;
/// assert_eq!(File::read(&path)?.get("common.title")?.value.to_string(), "Run 7");
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Debug)]
pub struct InPlace {
    locked: Locked,
    original: Payload,
    file: File,
    keeps_mtime: bool,
}

impl InPlace {
    /// Waits for the lock, rolls back any edit that was interrupted, and reads the headers.
    ///
    /// # Errors
    /// The file is read-only, or as for [`File::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_as(path, None, None)
    }

    /// Like [`open`](Self::open), with the choices of [`File::open_as`].
    ///
    /// # Errors
    /// As for both.
    pub fn open_as(path: impl AsRef<Path>, format: Option<Format>, layout: Option<&str>) -> Result<Self> {
        let path = path.as_ref();
        Self::read(Locked::open(path)?, format, layout).map_err(|error| error.in_file(path))
    }

    fn read(mut locked: Locked, format: Option<Format>, layout: Option<&str>) -> Result<Self> {
        let original = Payload::of_file(locked.watched()?)?;
        let file = reading(|| File::decode(original.clone(), format, layout))?;
        Ok(Self { locked, original, file, keeps_mtime: false })
    }

    /// The rollback file that opening it found, and dealt with.
    pub(crate) fn leftover(&self) -> Option<Leftover> {
        self.locked.leftover
    }

    /// Rolls back an edit of the file at `path` that a kill interrupted, and says whether there was
    /// one. If there was none it needs no right to write, and costs next to nothing.
    ///
    /// # Errors
    /// There is one, and the file cannot be written.
    pub fn recover(path: impl AsRef<Path>) -> Result<bool> {
        Locked::recover(path.as_ref())
    }

    /// Whether the file is to keep its modification time.
    pub fn keep_mtime(&mut self, keep: bool) {
        self.keeps_mtime = keep;
    }

    /// Writes the bytes that have changed, all of them or none, and waits until the disk has them.
    /// A `journal` gets the old ones first. A file whose size has changed is [`replace`](Self::replace)d.
    ///
    /// # Errors
    /// The file would not read back, its size has changed and there is a journal, a program that takes no
    /// lock has changed it meanwhile, or writing fails.
    pub fn commit(mut self, journal: Option<&Journal>) -> Result<()> {
        let bytes = self.file.assemble()?;
        if bytes.len() != self.original.len() {
            if journal.is_some() {
                let why = "its size would change, and a journal records only edits that keep it";
                return Err(Error::refused("file", why));
            }
            return self.replace();
        }
        let patches = self.original.patches_to(&bytes)?;
        if patches.is_empty() {
            return Ok(());
        }
        let path = self.locked.path().to_owned();
        self.write(&patches, journal).map_err(|error| error.writing(&path))
    }

    fn write(&mut self, patches: &[Patch], journal: Option<&Journal>) -> Result<()> {
        self.locked.ensure_unchanged()?;
        self.locked.hide_from_reader(patches);
        let kept_time = self.time_to_keep()?;
        if let Some(time) = kept_time {
            // Only the owner may set it, and that is better found before anything changes.
            self.locked.set_modified(time)?;
        }
        if let Some(journal) = journal {
            journal.record(&self.locked, patches)?;
        }
        self.locked.apply(patches)?;
        if let Some(time) = kept_time {
            self.locked.set_modified(time).map_err(time_not_kept)?;
        }
        if let Some(journal) = journal {
            journal.confirm(&self.locked);
        }
        Ok(())
    }

    /// Writes the whole file anew and puts it in the old one's place, as [`File::save`] does.
    ///
    /// # Errors
    /// As for [`File::save`].
    pub fn replace(self) -> Result<()> {
        let kept_time = self.time_to_keep()?;
        let Self { mut locked, original, file, .. } = self;
        let path = locked.path().to_owned();
        locked.ensure_unchanged().map_err(|error| Error::from(error).writing(&path))?;
        storage::save_locked(&path, locked.take_lock(), |sink| {
            let written = file.write_to(sink);
            // Windows may not replace a file that is open.
            drop((file, original, locked));
            written
        })?;
        if let Some(time) = kept_time {
            storage::set_modified_at(&path, time).map_err(|error| time_not_kept(error).writing(&path))?;
        }
        Ok(())
    }

    fn time_to_keep(&self) -> Result<Option<SystemTime>> {
        Ok(if self.keeps_mtime { Some(self.locked.modified()?) } else { None })
    }
}

fn time_not_kept(cause: io::Error) -> Error {
    io::Error::new(cause.kind(), format!("it has been changed, but its time could not be kept: {cause}")).into()
}

impl Deref for InPlace {
    type Target = File;

    fn deref(&self) -> &File {
        &self.file
    }
}

impl DerefMut for InPlace {
    fn deref_mut(&mut self) -> &mut File {
        &mut self.file
    }
}
