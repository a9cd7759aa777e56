//! A format's streaming writer, as all formats can be driven.

use std::fs;

use crate::error::Result;

/// Each push has one slice for each channel, all of one length, in the order that they were declared.
/// A value that is exactly a code's is stored as that code. A refused push stores nothing.
pub(crate) trait Recording: Send {
    fn push_single(&mut self, channels: &[&[f32]]) -> Result<()>;

    fn push_double(&mut self, channels: &[&[f64]]) -> Result<()>;

    /// Makes all that was pushed survive a kill.
    fn flush(&mut self) -> Result<()>;

    fn finish(self: Box<Self>) -> Result<fs::File>;
}
