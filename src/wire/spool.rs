//! Assembling payloads, in memory or outside it.

use std::io::{Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, fs, io, mem};

use bytes::Bytes;

use super::payload::is_shared_zeros;
use super::piece::Piece;
use super::source::{PAGE, Source};
use super::{Payload, Room};

/// Where samples wait while a file is being built from a dump or from traces.
///
/// The default keeps them in memory. [`Spool::temporary_in`] builds files larger than memory.
#[derive(Clone, Default)]
pub struct Spool(Option<Arc<Park>>);

type Park = dyn Fn(Vec<u8>) -> io::Result<Piece> + Send + Sync;

impl Spool {
    /// A spool that hands each large chunk to `park`, which must return the same bytes.
    pub fn new(park: impl Fn(Vec<u8>) -> io::Result<Bytes> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(move |chunk| park(chunk).map(Piece::Memory))))
    }

    /// A spool that keeps 16 MiB in memory, and the rest in a nameless file in `folder`, or failing
    /// that in the system's. The file goes when the last thing built with it is dropped.
    pub fn temporary_in(folder: impl Into<PathBuf>) -> Self {
        const IN_MEMORY: usize = 16 << 20;

        let folder = folder.into();
        let state = Mutex::new((0, None));
        Self(Some(Arc::new(move |chunk: Vec<u8>| {
            let (seen, disk) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
            *seen += chunk.len();
            let disk = match disk {
                Some(disk) => disk,
                None if *seen <= IN_MEMORY => return Ok(Piece::Memory(chunk.into())),
                None => disk.insert(Disk::new(tempfile::tempfile_in(&folder).or_else(|_| tempfile::tempfile())?)),
            };
            disk.park(&chunk)
        })))
    }
}

/// A temporary file that is written at its end, and read anywhere.
struct Disk {
    file: Arc<Mutex<fs::File>>,
    source: Arc<Source>,
    room: Room,
}

impl Disk {
    fn new(file: fs::File) -> Self {
        let room = Room::ahead_of(&file);
        let file = Arc::new(Mutex::new(file));
        let shared = file.clone();
        let read_at = move |offset, buffer: &mut [u8]| {
            let file = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
            cfg_select! {
                // A forked process would share the file's position, and not the lock.
                unix => std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset),
                _ => file.seek(SeekFrom::Start(offset)).and_then(|_| io::Read::read_exact(file, buffer)),
            }
        };
        Self { file, source: Source::new(read_at, usize::MAX, None), room }
    }

    fn park(&mut self, chunk: &[u8]) -> io::Result<Piece> {
        self.room.expect(chunk.len());
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let start = usize::try_from(file.seek(SeekFrom::End(0))?).map_err(io::Error::other)?;
        let end = start + chunk.len();
        file.write_all(chunk)?;
        // Whole pages, since the source keeps each one that it has read.
        file.write_all(&[0; PAGE][..end.next_multiple_of(PAGE) - end])?;
        Ok(Piece::Stored(self.source.clone(), start..end))
    }
}

impl fmt::Debug for Spool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "Spool(parked)" } else { "Spool(memory)" })
    }
}

/// Appends bytes and payloads to make one payload.
pub(crate) struct Joiner {
    parts: Vec<Piece>,
    pending: Vec<u8>,
    len: usize,
    spool: Spool,
    /// Smaller parts are copied, since each shared one has a cost of its own.
    share_from: usize,
    /// Smaller chunks stay in memory.
    park_from: usize,
    /// So much is collected before it is parked.
    chunk: usize,
}

impl Joiner {
    const MANY_ZEROS: usize = 16 << 10;
    const LARGE: usize = 1 << 20;

    /// Stays in memory, and shares all but the smallest payloads.
    pub(crate) fn new() -> Self {
        Self { share_from: 4096, ..Self::spooled(&Spool::default()) }
    }

    /// Moves what it collects to `spool`.
    pub(crate) fn spooled(spool: &Spool) -> Self {
        Self {
            parts: Vec::new(),
            pending: Vec::new(),
            len: 0,
            spool: spool.clone(),
            share_from: Self::LARGE,
            park_from: 64 << 10,
            chunk: 8 << 20,
        }
    }

    /// For a result that goes on into a spooled joiner: parks only what that one will not copy.
    pub(crate) fn nested(spool: &Spool) -> Self {
        Self { park_from: Self::LARGE, ..Self::spooled(spool) }
    }

    /// For one of several that fill side by side, and so must each hold little.
    #[cfg(feature = "convert")]
    pub(crate) fn among_many(spool: &Spool) -> Self {
        Self { chunk: Self::LARGE / 2, ..Self::spooled(spool) }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Makes room for copies of about `len` bytes.
    pub(crate) fn reserve(&mut self, len: usize) {
        self.pending.reserve(len);
    }

    pub(crate) fn copy(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        self.len += bytes.len();
        if self.pending.len() >= self.chunk {
            self.seal()?;
            // What has filled one chunk will fill more, and growing to that size would copy it.
            self.reserve(self.chunk + self.share_from.min(self.chunk));
        }
        Ok(())
    }

    pub(crate) fn push(&mut self, payload: &Payload) -> io::Result<()> {
        for part in payload.parts() {
            // Copying long runs of zeros would let a small dump take a great deal of memory.
            if part.len() < self.share_from && !(part.len() >= Self::MANY_ZEROS && is_shared_zeros(part)) {
                part.chunks(0..part.len()).try_for_each(|chunk| self.copy(&chunk))?;
            } else {
                self.seal()?;
                self.parts.push(part.clone());
                self.len += part.len();
            }
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> io::Result<Payload> {
        self.seal()?;
        Ok(Payload::from_parts(self.parts))
    }

    fn seal(&mut self) -> io::Result<()> {
        let mut chunk = mem::take(&mut self.pending);
        let park = self.spool.0.as_ref().filter(|_| chunk.len() >= self.park_from);
        // A spool may keep it in memory too.
        if park.is_none() || chunk.len() < chunk.capacity() / 2 {
            chunk.shrink_to_fit();
        }
        match park {
            _ if chunk.is_empty() => {}
            Some(park) => self.parts.push(park(chunk)?),
            None => self.parts.push(Piece::Memory(chunk.into())),
        }
        Ok(())
    }
}
