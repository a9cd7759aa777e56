//! What a waveform is streamed to.

use std::fs;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use crate::model::size;
use crate::wire::Relay;

/// What a waveform is streamed to: its [`Writer`](crate::siglent::bin::Writer) reads the samples back to put them in order.
pub trait Storage: Read + Write + Seek {
    /// Cuts off all but the first `len` bytes.
    ///
    /// # Errors
    /// The storage fails.
    fn truncate(&mut self, len: u64) -> io::Result<()>;

    /// Waits until all that was written would survive a loss of power.
    ///
    /// # Errors
    /// The storage fails.
    fn sync(&mut self) -> io::Result<()>;
}

/// It must be open for reading too, which [`fs::File::create`] does not do.
impl Storage for fs::File {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.set_len(len)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.sync_data()
    }
}

impl Storage for Relay {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.file().set_len(len)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.file().sync_data()
    }
}

impl Storage for Cursor<Vec<u8>> {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.get_mut().truncate(size(len));
        Ok(())
    }

    fn sync(&mut self) -> io::Result<()> {
        Ok(())
    }
}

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
