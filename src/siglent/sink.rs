//! Where a streaming writer's bytes go.

use std::io::{self, Seek, SeekFrom, Write};

use crate::error::Result;
use crate::wire::Payload;

/// A writer gathers this many bytes before it writes them.
pub(super) const BATCH: usize = 1 << 20;

/// A sink that refuses everything after a failure, since what it then holds is unknown.
#[derive(Debug)]
pub(super) struct Sink<W> {
    inner: W,
    has_failed: bool,
}

impl<W: Write + Seek> Sink<W> {
    /// Starts with a whole valid `file`.
    pub(super) fn new(mut inner: W, file: &Payload) -> Result<Self> {
        inner.rewind()?;
        file.write_to(&mut inner)?;
        inner.flush()?;
        Ok(Self { inner, has_failed: false })
    }

    pub(super) fn ready(&self) -> Result<()> {
        if self.has_failed {
            return Err(io::Error::other("an earlier write failed; repair the file to keep what was flushed").into());
        }
        Ok(())
    }

    pub(super) fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.attempt(|sink| {
            sink.seek(SeekFrom::Start(offset))?;
            sink.write_all(bytes)
        })
    }

    /// Writes the header that counts the data, once that data has left any buffer.
    pub(super) fn commit(&mut self, offset: usize, header: &[u8]) -> Result<()> {
        self.attempt(W::flush)?;
        self.write_at(offset as u64, header)?;
        self.attempt(W::flush)
    }

    /// The sink, at the end of the file.
    pub(super) fn finish(mut self) -> Result<W> {
        self.inner.seek(SeekFrom::End(0))?;
        Ok(self.inner)
    }

    fn attempt(&mut self, action: impl FnOnce(&mut W) -> io::Result<()>) -> Result<()> {
        self.ready()?;
        Ok(action(&mut self.inner).inspect_err(|_| self.has_failed = true)?)
    }
}
