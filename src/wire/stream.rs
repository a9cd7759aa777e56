//! Where a streaming writer's bytes go.

use std::io::{self, Seek, SeekFrom, Write};
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::{fmt, fs};

use super::Payload;
use crate::error::Result;
use crate::storage::{self, Lock};

/// Writers gather this many bytes before they write: few calls, and still within the cache.
pub(crate) const BATCH: usize = 256 << 10;

pub(crate) fn earlier_failure() -> io::Error {
    io::Error::other("an earlier write failed; repair the file to keep what was flushed")
}

/// A sink with offsets from where the file began. After one failure every call fails, because
/// what it then holds is unknown.
#[derive(Debug)]
pub(crate) struct Sink<W> {
    inner: W,
    base: u64,
    /// The furthest byte written, which is where the sink is left.
    end: u64,
    has_failed: bool,
}

impl<W: Write + Seek> Sink<W> {
    /// Writes and flushes a whole valid `file` at the sink's current position.
    pub(crate) fn new(mut inner: W, file: &Payload) -> Result<Self> {
        let base = inner.stream_position()?;
        file.write_to(&mut inner)?;
        inner.flush()?;
        Ok(Self { inner, base, end: file.len() as u64, has_failed: false })
    }

    pub(crate) fn ready(&self) -> Result<()> {
        if self.has_failed { Err(earlier_failure().into()) } else { Ok(()) }
    }

    pub(crate) fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        let start = self.base + offset;
        self.end = self.end.max(offset + bytes.len() as u64);
        self.attempt(|sink| sink.seek(SeekFrom::Start(start)).and_then(|_| sink.write_all(bytes)))
    }

    /// Writes a header that counts the data, once that data has left any buffer.
    pub(crate) fn commit(&mut self, offset: u64, header: &[u8]) -> Result<()> {
        self.attempt(W::flush)?;
        self.write_at(offset, header)?;
        self.attempt(W::flush)
    }

    /// The sink, at the end of the file.
    pub(crate) fn finish(mut self) -> Result<W> {
        let end = self.base + self.end;
        self.attempt(|sink| sink.seek(SeekFrom::Start(end)).and_then(|_| sink.flush()))?;
        Ok(self.inner)
    }

    fn attempt(&mut self, action: impl FnOnce(&mut W) -> io::Result<()>) -> Result<()> {
        self.ready()?;
        Ok(action(&mut self.inner).inspect_err(|_| self.has_failed = true)?)
    }
}

/// A [`Sink`] that grows at its end. Writes reach it in the order that they were made, so a
/// writer decides what survives an interruption.
#[derive(Debug)]
pub(crate) struct Stream<W> {
    sink: Sink<W>,
    written: u64,
    /// Kept at its largest size, since clearing it for every append would cost a pass.
    buffer: Vec<u8>,
    pending: usize,
}

impl<W: Write + Seek> Stream<W> {
    pub(crate) fn new(sink: W, file: &Payload) -> Result<Self> {
        Ok(Self { sink: Sink::new(sink, file)?, written: file.len() as u64, buffer: Vec::new(), pending: 0 })
    }

    /// The length of the file, counting what is still in memory.
    pub(crate) fn len(&self) -> u64 {
        self.written + self.pending as u64
    }

    /// Appends `len` bytes, all of which `fill` must set. If it fails, nothing is appended.
    pub(crate) fn append_with(&mut self, len: usize, fill: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<()> {
        self.sink.ready()?;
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

    /// Replaces earlier bytes, after everything appended so far has gone out, and flushes.
    pub(crate) fn commit(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.drain()?;
        self.sink.commit(offset, bytes)
    }

    /// Steps back over the last `len` bytes. Later appends must cover them again.
    pub(crate) fn retract(&mut self, len: usize) -> Result<()> {
        self.drain()?;
        self.written -= len as u64;
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<W> {
        self.drain()?;
        self.sink.finish()
    }

    fn drain(&mut self) -> Result<()> {
        self.sink.write_at(self.written, &self.buffer[..self.pending])?;
        self.written = self.len();
        self.pending = 0;
        Ok(())
    }
}

/// A streaming writer that owns its file, from a writer's `create`. It has all the writer's methods.
///
/// Dropping it finishes the file, so an early `?` or a panic loses nothing that was pushed.
/// Only [`finish`](Self::finish) can report a failure. Until then it holds the file's lock, and a
/// forked process cannot finish it.
pub struct FinishOnDrop<W> {
    /// Taken only on the way out.
    writer: Option<W>,
    finish: fn(W) -> Result<fs::File>,
    lock: Lock,
}

impl<W> FinishOnDrop<W> {
    /// Starts a writer in a new file. A refusal by `start` leaves any old file at `path` as it was.
    pub(crate) fn create(
        path: &Path,
        start: impl FnOnce(fs::File) -> Result<W>,
        finish: fn(W) -> Result<fs::File>,
    ) -> Result<Self> {
        let (writer, lock) = storage::start_in_place(path, start)?;
        Ok(Self { writer: Some(writer), finish, lock })
    }

    /// Finishes the file, and waits until the disk has it.
    ///
    /// # Errors
    /// As for the writer's own `finish`.
    pub fn finish(mut self) -> Result<()> {
        self.lock.ensure_own_process()?;
        if let Some(writer) = self.writer.take() {
            let file = (self.finish)(writer)?;
            storage::sync_all(&file)?;
            storage::ensure_written(&file)?;
        }
        Ok(())
    }
}

impl<W> Deref for FinishOnDrop<W> {
    type Target = W;

    fn deref(&self) -> &W {
        self.writer.as_ref().expect("the writer is there until the end")
    }
}

impl<W> DerefMut for FinishOnDrop<W> {
    fn deref_mut(&mut self) -> &mut W {
        self.writer.as_mut().expect("the writer is there until the end")
    }
}

impl<W> Drop for FinishOnDrop<W> {
    fn drop(&mut self) {
        if self.lock.ensure_own_process().is_ok() {
            // There is nobody to tell of a failure, and what was flushed before it still stands.
            let _ = self.writer.take().map(self.finish);
        }
    }
}

impl<W: fmt::Debug> fmt::Debug for FinishOnDrop<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FinishOnDrop").field(&**self).finish()
    }
}
