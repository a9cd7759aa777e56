//! Assembling payloads, in memory or outside it.

use std::sync::Arc;
use std::{fmt, io, mem};

use bytes::Bytes;

use super::Payload;
use super::payload::is_shared_zeros;

/// Where samples wait while a file is being built from a dump or from traces.
///
/// The default keeps them in memory. To build files larger than memory, give a function that
/// moves each chunk to a temporary file and maps it back, as the `labfmt` command does.
#[derive(Clone, Default)]
pub struct Spool(Option<Arc<Park>>);

type Park = dyn Fn(Vec<u8>) -> io::Result<Bytes> + Send + Sync;

impl Spool {
    /// A spool that hands each large chunk to `park`, which must return the same bytes.
    pub fn new(park: impl Fn(Vec<u8>) -> io::Result<Bytes> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(park)))
    }
}

impl fmt::Debug for Spool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "Spool(custom)" } else { "Spool(memory)" })
    }
}

/// Appends bytes and payloads to make one payload.
pub(crate) struct Joiner {
    parts: Vec<Bytes>,
    pending: Vec<u8>,
    len: usize,
    spool: Spool,
    /// Smaller parts are copied, since each shared one has a cost of its own.
    share_from: usize,
    /// Smaller chunks stay in memory.
    park_from: usize,
}

impl Joiner {
    const CHUNK: usize = 8 << 20;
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
        }
    }

    /// For a result that goes on into a spooled joiner: parks only what that one will not copy.
    pub(crate) fn nested(spool: &Spool) -> Self {
        Self { park_from: Self::LARGE, ..Self::spooled(spool) }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn copy(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        self.len += bytes.len();
        if self.pending.len() >= Self::CHUNK {
            self.seal()?;
        }
        Ok(())
    }

    pub(crate) fn push(&mut self, payload: &Payload) -> io::Result<()> {
        for part in payload.parts() {
            // Copying long runs of zeros would let a small dump take a great deal of memory.
            if part.len() < self.share_from && !(part.len() >= Self::MANY_ZEROS && is_shared_zeros(part)) {
                self.copy(part)?;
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
        match &self.spool.0 {
            _ if chunk.is_empty() => {}
            Some(park) if chunk.len() >= self.park_from => self.parts.push(park(chunk)?),
            _ => {
                chunk.shrink_to_fit();
                self.parts.push(chunk.into());
            }
        }
        Ok(())
    }
}
