//! A nameless file that is written at its end and read anywhere. It goes when it is dropped.

use std::fs;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::disk::{self, Writer};

/// The lock keeps a read, which on Windows moves the position, out of the middle of a write.
pub(crate) struct Scratch(Mutex<fs::File>);

impl Scratch {
    /// In `folder`, or failing that in the system's.
    pub(crate) fn new_in(folder: &Path) -> io::Result<Self> {
        Ok(Self(Mutex::new(disk::create_nameless(folder)?)))
    }

    /// Adds `bytes`, and then zeros up to a multiple of `alignment`. Returns where they start.
    pub(crate) fn append(&self, bytes: &[u8], alignment: usize) -> io::Result<usize> {
        let file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut writer = Writer(&file);
        let start = usize::try_from(writer.seek(SeekFrom::End(0))?).map_err(io::Error::other)?;
        let end = start + bytes.len();
        writer.write_all(bytes)?;
        writer.write_all(&vec![0; end.next_multiple_of(alignment) - end])?;
        Ok(start)
    }

    pub(crate) fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        disk::read_exact_at(&file, offset, buffer)
    }
}
