//! Assembling payloads, in memory or outside it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, io, mem};

use bytes::Bytes;

use super::Payload;
use super::payload::is_shared_zeros;
use super::piece::Piece;
use super::source::{PAGE, Source};
use crate::storage::Scratch;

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
        let overflow = Mutex::new(Overflow { folder: folder.into(), seen: 0, disk: None });
        Self(Some(Arc::new(move |chunk| overflow.lock().unwrap_or_else(PoisonError::into_inner).park(chunk))))
    }
}

/// Keeps the first chunks in memory, and the rest on disk.
struct Overflow {
    folder: PathBuf,
    seen: usize,
    disk: Option<Disk>,
}

struct Disk {
    file: Arc<Scratch>,
    source: Arc<Source>,
}

impl Overflow {
    const IN_MEMORY: usize = 16 << 20;

    fn park(&mut self, chunk: Vec<u8>) -> io::Result<Piece> {
        self.seen = self.seen.saturating_add(chunk.len());
        if self.seen <= Self::IN_MEMORY {
            return Ok(Piece::Memory(chunk.into()));
        }
        let disk = match &mut self.disk {
            Some(disk) => disk,
            none => none.insert(Disk::new_in(&self.folder)?),
        };
        // Whole pages, since the source keeps each one that it has read.
        let start = disk.file.append(&chunk, PAGE)?;
        Ok(Piece::Stored(disk.source.clone(), start..start + chunk.len()))
    }
}

impl Disk {
    fn new_in(folder: &Path) -> io::Result<Self> {
        let file = Arc::new(Scratch::new_in(folder)?);
        let shared = file.clone();
        let source = Source::new(move |offset, buffer| shared.read_exact_at(offset, buffer), usize::MAX, None);
        Ok(Self { file, source })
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
