//! What a recording is streamed to.

use std::fs;
use std::io::{self, Cursor, Read, Seek, Write};

use super::size;

/// The empty file that a [`Recording`](super::Recording) is given.
pub(crate) type Tape = Box<dyn Storage + Send>;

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

impl Storage for Box<dyn Storage + Send> {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        (**self).truncate(len)
    }

    fn sync(&mut self) -> io::Result<()> {
        (**self).sync()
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
