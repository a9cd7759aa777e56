//! The chunks of a RIFF file, and where its samples really end.

use crate::convert::import::grid::Element;
use crate::convert::import::ledger::Items;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::wire::ByteOrder;

/// The bytes before the first chunk.
const PREAMBLE: usize = 12;
/// The bytes of a chunk's id and size.
const HEAD: usize = 8;
/// The chunks that a writer may add once its samples are out.
const CLOSING: [&[u8; 4]; 5] = [b"LIST", b"id3 ", b"ID3 ", b"cue ", b"iXML"];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Chunk {
    /// Where its content starts.
    pub(super) start: usize,
    /// The file may end before it does.
    pub(super) size: usize,
}

pub(super) struct Riff<'a> {
    bytes: &'a [u8],
    pub(super) order: ByteOrder,
    /// By id. That of a list is followed by its type, as in `LIST INFO`.
    pub(super) chunks: Items<Chunk>,
}

impl<'a> Riff<'a> {
    pub(super) fn read(bytes: &'a [u8], notes: &mut Vec<Note>) -> Result<Self> {
        let order = if bytes.starts_with(b"RIFX") { ByteOrder::Big } else { ByteOrder::Little };
        let mut riff = Self { bytes, order, chunks: Items::default() };
        let mut at = PREAMBLE;
        while let Some(mut chunk) = riff.chunk_at(at) {
            let name = riff.name(at);
            if name == "data" {
                chunk.size = riff.size_of_samples(chunk, notes)?;
            }
            riff.chunks.insert(&name, chunk);
            at = riff.after(chunk);
        }
        if at < bytes.len() {
            let message = format!("the last {} bytes are no chunk, and are passed over", bytes.len() - at);
            notes.push(Note::new(NoteCode::InputPassedOver, message));
        }
        Ok(riff)
    }

    pub(super) fn needed(&self, id: &str) -> Result<Chunk> {
        let missing = || Error::invalid("WAV file", self.bytes.len(), format!("a `{id}` chunk"), "the end");
        self.chunks.get(id).copied().ok_or_else(missing)
    }

    /// As much of a chunk as there is.
    pub(super) fn content(&self, chunk: Chunk) -> &'a [u8] {
        let rest = &self.bytes[chunk.start..];
        &rest[..chunk.size.min(rest.len())]
    }

    pub(super) fn number(&self, what: &str, at: usize, size: usize) -> Result<usize> {
        let stored = self.bytes.get(at..at + size).ok_or_else(|| Error::truncated(what, at, size, self.bytes.len()))?;
        Ok(usize::try_from(Element::unsigned(size, self.order).integer(stored)).unwrap_or(usize::MAX))
    }

    fn chunk_at(&self, at: usize) -> Option<Chunk> {
        let id = self.bytes.get(at..)?.first_chunk::<4>()?;
        let is_id = id.iter().all(|byte| (b' '..=b'~').contains(byte)) && !is_tag(&self.bytes[at..]);
        let size = self.number("a chunk", at + 4, 4).ok()?;
        is_id.then_some(Chunk { start: at + HEAD, size })
    }

    fn name(&self, at: usize) -> String {
        let word = |at: usize| String::from_utf8_lossy(self.bytes.get(at..at + 4).unwrap_or_default().trim_ascii());
        match word(at) {
            id if id == "LIST" => format!("LIST {}", word(at + HEAD)),
            id => id.into_owned(),
        }
    }

    /// Where the next chunk starts. Some writers leave out the byte that pads an odd size.
    fn after(&self, chunk: Chunk) -> usize {
        let end = chunk.start.saturating_add(chunk.size).min(self.bytes.len());
        let is_padded = chunk.size % 2 == 1 && self.bytes.get(end).is_some_and(|&pad| pad == 0 || !self.is_chunk(end));
        end + usize::from(is_padded)
    }

    /// Whether these bytes are surely a chunk, and not samples that happen to be letters.
    fn is_chunk(&self, at: usize) -> bool {
        let is_whole = self.chunk_at(at).is_some_and(|chunk| chunk.size <= self.bytes.len() - chunk.start);
        let is_last = |chunk: Chunk| self.bytes.len() - chunk.start - chunk.size < HEAD;
        let leads_on = |chunk: Chunk| {
            let end = chunk.start + chunk.size;
            is_last(chunk) || [end, end + 1].into_iter().any(|next| self.chunk_at(next).is_some())
        };
        let is_known = [b"fmt ", b"data"].iter().chain(&CLOSING).any(|id| self.bytes[at..].starts_with(*id));
        is_known || (is_whole && self.chunk_at(at).is_some_and(leads_on))
    }

    /// A recorder that streams cannot go back to write the size, and one that dies leaves an old one.
    fn size_of_samples(&self, data: Chunk, notes: &mut Vec<Note>) -> Result<usize> {
        let long_sizes = self.chunks.get("ds64").filter(|_| data.size == u32::MAX as usize);
        let stated = match long_sizes {
            Some(sizes) => self.number("the ds64 chunk", sizes.start + 8, 8)?,
            None => data.size,
        };
        let room = self.bytes.len() - data.start;
        let is_wrong = match room.checked_sub(stated) {
            None => is_placeholder(stated),
            Some(_) => self.goes_on_after(Chunk { size: stated, ..data })?,
        };
        if !is_wrong {
            return Ok(stated);
        }
        let size = self.closing_chunks(data.start) - data.start;
        let message = format!("the header was left counting {stated} bytes of samples, and all {size} are read");
        notes.push(Note::new(NoteCode::Doubtful, message));
        Ok(size)
    }

    /// Whether what follows the samples that the header counts is more of them.
    fn goes_on_after(&self, data: Chunk) -> Result<bool> {
        /// The most zeros that are taken for the padding of a disk's block.
        const PADDING: usize = 512;

        let next = self.after(data);
        let rest = &self.bytes[next..];
        if rest.is_empty() || self.is_chunk(next) || is_tag(rest) {
            return Ok(false);
        }
        let was_finished = self.number("the RIFF size", 4, 4)? == self.bytes.len() - HEAD;
        let is_padding = rest.len() < PADDING && rest.iter().all(|&byte| byte == 0);
        Ok(data.size == 0 || !(was_finished || is_padding))
    }

    /// The start of the chunks that end the file, or its length if there are none after `from`.
    fn closing_chunks(&self, from: usize) -> usize {
        const SEARCHED: usize = 1 << 16;

        let len = self.bytes.len();
        let mut first = len;
        for at in (from.max(len.saturating_sub(SEARCHED))..len).rev() {
            let is_closing = CLOSING.iter().any(|id| self.bytes[at..].starts_with(*id));
            let ends_at_first = |chunk: Chunk| chunk.size <= len - chunk.start && self.after(chunk) == first;
            if is_closing && self.chunk_at(at).is_some_and(ends_at_first) {
                first = at;
            }
        }
        first
    }
}

/// Writers that do not know the size give about the largest that a signed or an unsigned number holds.
fn is_placeholder(size: usize) -> bool {
    const NEAR: u64 = 1 << 17;

    let limits = [1 << 31, u64::from(u32::MAX), 1 << 63, u64::MAX];
    limits.into_iter().any(|limit| (limit - NEAR..=limit).contains(&(size as u64)))
}

/// Whether this is what a music player, or `cat`, puts after the end of a file.
fn is_tag(rest: &[u8]) -> bool {
    let is_id3 = matches!(rest, [b'I', b'D', b'3', 2..=4, ..]) || (rest.starts_with(b"TAG") && rest.len() == 128);
    is_id3 || rest.starts_with(b"APETAGEX") || super::recognise(rest)
}
