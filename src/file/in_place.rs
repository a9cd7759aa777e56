//! Editing a file where it lies.

use std::ops::{Deref, DerefMut};
use std::path::Path;

use super::{File, Format, Journal};
use crate::error::{Error, Result};
use crate::wire::entry::Entry;
use crate::wire::{Locked, Patch, Payload, reading, save_with};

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
        let locked = Locked::open(path.as_ref())?;
        let read = reading(|| {
            let original = locked.payload()?;
            Ok((File::decode(original.clone(), format, layout)?, original))
        });
        let (file, original) = read.map_err(|error| error.in_file(path.as_ref()))?;
        Ok(Self { locked, original, file, keeps_mtime: false })
    }

    /// Rolls back an edit of the file at `path` that a kill interrupted, and says whether there was
    /// one. If there was none it needs no right to write, and costs next to nothing.
    ///
    /// # Errors
    /// There is one, and the file cannot be written.
    pub fn recover(path: impl AsRef<Path>) -> Result<bool> {
        Ok(Locked::is_pending(path.as_ref()) && Locked::open(path.as_ref())?.was_recovered)
    }

    /// Whether the file is to keep its modification time.
    pub fn keep_mtime(&mut self, keep: bool) {
        self.keeps_mtime = keep;
    }

    /// Writes the bytes that have changed, all of them or none, and waits until the disk has them.
    /// A `journal` gets the old ones first. A file whose size has changed is [`replace`](Self::replace)d.
    ///
    /// # Errors
    /// The file would not read back, its size has changed and there is a journal, or writing fails.
    pub fn commit(mut self, journal: Option<&Journal>) -> Result<()> {
        let bytes = self.file.assemble()?;
        if bytes.len() != self.original.len() {
            let why = "its size would change, and a journal records only edits that keep it";
            return if journal.is_some() { Err(Error::refused("file", why)) } else { self.replace() };
        }
        let patches = reading(|| Patch::between(&self.original, &bytes))?;
        if patches.is_empty() {
            return Ok(());
        }
        let modified = self.locked.file().metadata()?.modified();
        if self.keeps_mtime {
            // Only the owner may set it, and that is better found before anything changes.
            self.locked
                .file()
                .set_modified(*modified.as_ref().map_err(|error| Error::unsupported(error.to_string()))?)?;
        }
        if let Some(journal) = journal {
            journal.record(self.locked.path(), &Entry::before(self.locked.file(), patches.clone())?)?;
        }
        self.locked.apply(&patches)?;
        if self.keeps_mtime {
            self.locked.file().set_modified(modified?)?;
        }
        journal.map_or(Ok(()), |journal| journal.confirm(&self.locked))
    }

    /// Writes the whole file anew and puts it in the old one's place, as [`File::save`] does.
    ///
    /// # Errors
    /// As for [`File::save`].
    pub fn replace(self) -> Result<()> {
        let Self { locked, original, file, keeps_mtime } = self;
        let path = locked.path().to_owned();
        let modified = locked.file().metadata()?.modified();
        // Windows cannot replace a file that is open, so there the lock ends just before the rename.
        let (until_written, _until_renamed) = if cfg!(windows) { (Some(locked), None) } else { (None, Some(locked)) };
        save_with(&path, move |sink| {
            let _open = (until_written, original);
            file.write_to(sink)
        })?;
        if keeps_mtime {
            std::fs::File::options().write(true).open(&path)?.set_modified(modified?)?;
        }
        Ok(())
    }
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
