//! Moving samples within what a waveform is streamed to.

use std::io::{self, SeekFrom};

use crate::model::{Storage, size};

/// Copies `len` bytes between places that do not overlap.
pub(super) fn copy(sink: &mut impl Storage, from: u64, to: u64, len: u64, buffer: &mut [u8]) -> io::Result<()> {
    for done in (0..len).step_by(buffer.len()) {
        let piece = size(len - done).min(buffer.len());
        sink.seek(SeekFrom::Start(from + done))?;
        sink.read_exact(&mut buffer[..piece])?;
        sink.seek(SeekFrom::Start(to + done))?;
        sink.write_all(&buffer[..piece])?;
    }
    Ok(())
}
