//! The text of a file, in whatever encoding and with whatever line ends it was saved.

use std::borrow::Cow;

use bytes::Bytes;

use super::signal::note_once;
use crate::error::Result;
use crate::note::Note;
use crate::wire::{Joiner, Payload, Spool, decode_export};

/// The text in the first `len` bytes, by which a format is recognised.
pub(super) fn head(bytes: &[u8], len: usize) -> Cow<'_, str> {
    decode_export(&bytes[..bytes.len().min(len)], &mut Vec::new())
}

/// The text as UTF-8. What is that already is shared, and the rest goes through the spool.
pub(super) fn decoded(bytes: &Bytes, spool: &Spool, notes: &mut Vec<Note>) -> Result<Payload> {
    const PIECE: usize = 4 << 20;

    let mut text = Joiner::spooled(spool);
    let mut rest = &bytes[..];
    while !rest.is_empty() {
        // Two ASCII bytes before an even offset end a character in UTF-8 and in UTF-16.
        let end = (PIECE..rest.len()).step_by(2).find(|&end| rest[end - 2..end].is_ascii()).unwrap_or(rest.len());
        let mut own_notes = Vec::new();
        match decode_export(&rest[..end], &mut own_notes) {
            Cow::Borrowed(same) => text.push(&bytes.slice_ref(same.as_bytes()).into())?,
            Cow::Owned(other) => text.copy(other.as_bytes())?,
        }
        own_notes.into_iter().for_each(|note| note_once(notes, note));
        rest = &rest[end..];
    }
    Ok(text.finish()?)
}

/// Visits each line of a [`decoded`] text, with its number from 1 and without its end.
pub(super) fn each_line(text: &Payload, mut visit: impl FnMut(usize, &str) -> Result<()>) -> Result<()> {
    const PIECE: usize = 1 << 20;

    let mut number = 0;
    let mut line = Vec::new();
    let mut follows_return = false;
    for start in (0..text.len()).step_by(PIECE) {
        let piece = text.peek(start, PIECE);
        let mut from = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', &piece) {
            line.extend_from_slice(&piece[from..end]);
            from = end + 1;
            let completes_an_end = follows_return && line.is_empty() && piece[end] == b'\n';
            follows_return = piece[end] == b'\r';
            if !completes_an_end {
                number += 1;
                visit(number, &String::from_utf8_lossy(&line))?;
                line.clear();
            }
        }
        line.extend_from_slice(&piece[from..]);
    }
    // DOS marks the end of a file.
    let last = line.strip_suffix(b"\x1a").unwrap_or(&line);
    if last.is_empty() { Ok(()) } else { visit(number + 1, &String::from_utf8_lossy(last)) }
}

/// A number of a program that groups no thousands, so that a comma can only be the decimal mark.
pub(super) fn ungrouped_number(word: &str) -> Option<f64> {
    let plain = || word.replace(',', ".").replace('\u{2212}', "-").replace(['D', 'd'], "e");
    fast_float2::parse(word).or_else(|_| fast_float2::parse(plain())).ok()
}
