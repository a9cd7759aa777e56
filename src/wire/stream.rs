//! The sink of a streaming writer.

use std::io::{self, Seek, SeekFrom, Write};

use super::Payload;
use crate::error::Result;

/// Appends are gathered to this size, so that the sink sees few, large writes.
const BATCH: usize = 256 << 10;

/// A file that grows at its end and is corrected in place, with offsets from where it began.
///
/// Writes reach the sink in the order that they were made, so a writer decides what survives an
/// interruption. After one failure every call fails, because the file's state is then unknown.
#[derive(Debug)]
pub(crate) struct Stream<W> {
    sink: W,
    base: u64,
    written: u64,
    /// Kept at its largest size, since clearing it for every append would cost a pass.
    buffer: Vec<u8>,
    pending: usize,
    has_failed: bool,
}

impl<W: Write + Seek> Stream<W> {
    /// Writes and flushes `head` at the sink's current position.
    pub(crate) fn new(mut sink: W, head: &Payload) -> Result<Self> {
        let base = sink.stream_position()?;
        head.write_to(&mut sink)?;
        sink.flush()?;
        Ok(Self { sink, base, written: head.len() as u64, buffer: Vec::new(), pending: 0, has_failed: false })
    }

    /// The length of the file, counting what is still in memory.
    pub(crate) fn len(&self) -> u64 {
        self.written + self.pending as u64
    }

    /// Appends `len` bytes, all of which `fill` must set. If it fails, nothing is appended.
    pub(crate) fn append_with(&mut self, len: usize, fill: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<()> {
        self.attempt(|_| Ok(()))?;
        let end = self.pending + len;
        if self.buffer.len() < end {
            self.buffer.resize(end, 0);
        }
        fill(&mut self.buffer[self.pending..end])?;
        self.pending = end;
        if end >= BATCH { self.drain() } else { Ok(()) }
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.append_with(bytes.len(), |room| {
            room.copy_from_slice(bytes);
            Ok(())
        })
    }

    /// Replaces bytes that were appended earlier, after everything appended since has gone out.
    pub(crate) fn overwrite(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.drain()?;
        let (start, end) = (self.base + offset, self.base + self.written);
        self.attempt(|this| {
            this.sink.seek(SeekFrom::Start(start))?;
            this.sink.write_all(bytes)?;
            this.sink.seek(SeekFrom::Start(end)).map(drop)
        })
    }

    /// Steps back over the last `len` bytes. Later appends must cover them again.
    pub(crate) fn retract(&mut self, len: usize) -> Result<()> {
        self.drain()?;
        self.written -= len as u64;
        self.attempt(|this| this.sink.seek(SeekFrom::Start(this.base + this.written)).map(drop))
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.drain()?;
        self.attempt(|this| this.sink.flush())
    }

    pub(crate) fn finish(mut self) -> Result<W> {
        self.flush()?;
        Ok(self.sink)
    }

    fn drain(&mut self) -> Result<()> {
        self.attempt(|this| this.sink.write_all(&this.buffer[..this.pending]))?;
        (self.written, self.pending) = (self.len(), 0);
        Ok(())
    }

    fn attempt(&mut self, action: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        if self.has_failed {
            return Err(io::Error::other("an earlier write failed; the file holds what was flushed before that").into());
        }
        let outcome = action(self);
        self.has_failed = outcome.is_err();
        Ok(outcome?)
    }
}
