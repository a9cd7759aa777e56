//! A format's streaming writer, as all formats can be driven.

use super::Tape;
use crate::error::Result;

/// Each push has one slice for each channel, all of one length, in the order that they were declared.
/// A value that is exactly a code's is stored as that code. A refused push stores nothing.
pub(crate) trait Recording: Send {
    fn push_single(&mut self, channels: &[&[f32]]) -> Result<()>;

    fn push_double(&mut self, channels: &[&[f64]]) -> Result<()>;

    /// Takes whole frames as they are, if the file has them so. It stores the same bytes.
    fn push_frames(&mut self, _frames: &[f32]) -> Option<Result<()>> {
        None
    }

    /// A quicker way for codes than their values, if the writer has one. It stores the same bytes.
    fn for_codes(&mut self) -> Option<&mut dyn CodeRecording> {
        None
    }

    /// Makes all that was pushed survive a kill.
    fn flush(&mut self) -> Result<()>;

    fn finish(self: Box<Self>) -> Result<Tape>;
}

/// A [`Recording`] that takes codes as they are. Each is within the type that its channel declared.
pub(crate) trait CodeRecording {
    fn push_codes(&mut self, channels: &[&[i16]]) -> Result<()>;
}
