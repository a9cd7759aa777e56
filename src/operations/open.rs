//! Opening an input: the one way in for every front end.

use std::io;
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use bytes::Bytes;

use super::{Host, Input};
use crate::error::Result;
use crate::file::{File, Format};
use crate::note::{Note, NoteCode, Noted};
use crate::storage::{self, Leftover, Opened};
use crate::wire::{Payload, reading};

/// Larger files are mapped where the host can, so that only the parts in use are read.
const MAP_FROM: u64 = 32 << 20;
/// A map of less than a page saves no memory.
const PAGE: u64 = 4096;

/// How to read a file whose format or layout is not to be detected.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The file's format.
    pub format: Option<Format>,
    /// One of [`Format::variants`], for files that do not state theirs. It implies the format.
    pub layout: Option<String>,
}

impl OpenOptions {
    /// Parses bytes that are in memory already.
    ///
    /// # Errors
    /// As for [`File::parse_as`].
    pub fn parse(&self, bytes: impl Into<Bytes>) -> Result<File> {
        self.decode(bytes.into().into())
    }

    pub(super) fn decode(&self, bytes: Payload) -> Result<File> {
        reading(|| File::decode(bytes, self.format, self.layout.as_deref()))
    }
}

/// Opens the file at `path`, of any size, and writes nothing.
///
/// If an edit of it was interrupted, it is read as it was before that edit, with a note.
///
/// # Errors
/// As for [`File::open`] and [`File::parse_as`].
pub fn open(path: impl AsRef<Path>, options: &OpenOptions, host: &dyn Host) -> Result<Noted<File>> {
    Loader::new(host).open(path.as_ref(), options)
}

/// Reads the inputs of one operation. Its errors name the file.
pub(crate) struct Loader<'a> {
    host: &'a dyn Host,
    /// The bytes that it has loaded, if all the inputs are needed at once.
    kept: Option<AtomicU64>,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(host: &'a dyn Host) -> Self {
        Self { host, kept: None }
    }

    /// For inputs that are all needed at once. Once they add up, small ones are mapped too.
    pub(crate) fn keeping_all(host: &'a dyn Host) -> Self {
        Self { host, kept: Some(AtomicU64::new(0)) }
    }

    pub(crate) fn open(&self, path: &Path, options: &OpenOptions) -> Result<Noted<File>> {
        parsed(self.load(path)?, path, options)
    }

    /// Like [`Self::open`], and quicker where the search has shown that there is no rollback file.
    pub(crate) fn open_input(&self, input: &Input, options: &OpenOptions) -> Result<Noted<File>> {
        let path = input.path();
        if !input.is_settled {
            return self.open(path, options);
        }
        let bytes = Opened::at(path).map_err(Into::into).and_then(|file| self.payload(file));
        let file = bytes.and_then(|bytes| options.decode(bytes)).map_err(|error| error.in_file(path))?;
        Ok(Noted { value: file, notes: Vec::new() })
    }

    /// The bytes of a document, such as a recipe, a dump or a table, which no edit in place touches.
    #[cfg(feature = "convert")]
    pub(crate) fn bytes(&self, path: &Path) -> Result<Bytes> {
        self.load(path)?.value.try_to_bytes().map_err(|error| error.in_file(path))
    }

    pub(crate) fn load(&self, path: &Path) -> Result<Noted<Payload>> {
        if path == Path::new("-") && self.host.has_standard_input() {
            let bytes = storage::read_stream(io::stdin().lock());
            let bytes = bytes.map_err(|error| crate::Error::from(error).in_file(Path::new("standard input")))?;
            return Ok(Noted { value: bytes.into(), notes: Vec::new() });
        }
        let loaded = Payload::load(path, |file| self.payload(file)).map_err(|error| error.in_file(path))?;
        let notes = Vec::from_iter(loaded.leftover.map(|leftover| note_on_reading(leftover).in_file(path)));
        Ok(Noted { value: loaded.bytes, notes })
    }

    fn payload(&self, file: Opened) -> Result<Payload> {
        let size = file.size();
        let is_full = self.kept.as_ref().is_some_and(|kept| kept.fetch_add(size, Relaxed) > MAP_FROM);
        let map_from = if is_full { PAGE } else { MAP_FROM };
        match self.host.mapper() {
            None => Payload::of_file_if_large(file),
            Some(_) if size < map_from => Ok(file.read_all()?.into()),
            Some(map) => match map(file.handle()?, file.path()) {
                Ok(bytes) => Ok(bytes.into()),
                // Some mounts cannot be mapped.
                Err(_) => Payload::of_file_if_large(file),
            },
        }
    }
}

fn note_on_reading(leftover: Leftover) -> Note {
    match leftover {
        Leftover::Interrupted => Note::new(
            NoteCode::EditInterrupted,
            "an edit was interrupted, so the file is read as it was before that edit",
        ),
        Leftover::Finished => Note::new(
            NoteCode::RollbackStale,
            "a stale rollback file is not applied, as the file has all of that edit; the next edit removes it",
        ),
        Leftover::Stale => Note::new(
            NoteCode::RollbackStale,
            "a stale rollback file is not applied, as the file has been changed or replaced; the next edit removes it",
        ),
    }
}

fn parsed(loaded: Noted<Payload>, path: &Path, options: &OpenOptions) -> Result<Noted<File>> {
    let file = options.decode(loaded.value).map_err(|error| error.in_file(path))?;
    Ok(Noted { value: file, notes: loaded.notes })
}
