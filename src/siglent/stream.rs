//! What the three streaming writers share.

use crate::error::{Error, Result};
use crate::model::{CodeRecording, Recording, Tape};
use crate::wire::Real;

/// A push that leaves this many bytes waiting sends them out.
pub(super) const MOST_WAITING: usize = 64 << 10;

/// The length of each slice of a push, which must have one for each of `expected` channels.
pub(super) fn common_count<T>(channels: &[&[T]], expected: usize) -> Result<usize> {
    let count = channels.first().map_or(0, |first| first.len());
    if channels.len() == expected && channels.iter().all(|channel| channel.len() == count) {
        return Ok(count);
    }
    let lengths: Vec<usize> = channels.iter().map(|channel| channel.len()).collect();
    Err(Error::refused("channels", format!("expected {expected} of one length, found lengths {lengths:?}")))
}

/// Says which slice of a push an error is about.
pub(super) fn in_channel(rank: usize) -> impl Fn(Error) -> Error {
    move |error| Error::refused(format!("channels[{rank}]"), error)
}

/// A writer that takes a slice for each channel, in the order of its file.
pub(super) trait Streaming: Send + 'static {
    fn push<T: Real>(&mut self, channels: &[&[T]]) -> Result<()>;

    /// As [`Recording::push_frames`].
    fn push_frames(&mut self, _frames: &[f32]) -> Option<Result<()>> {
        None
    }

    fn push_codes(&mut self, channels: &[&[i16]]) -> Result<()>;

    fn flush(&mut self) -> Result<()>;

    fn finish(self) -> Result<Tape>;
}

/// Drives `writer` with channels in another order. `places` sort as the file does.
pub(super) fn recording<P: Ord>(writer: impl Streaming, places: &[P]) -> Box<dyn Recording> {
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by_key(|&index| &places[index]);
    Box::new(Reordered { writer, order })
}

struct Reordered<S> {
    writer: S,
    /// Which of the caller's channels comes first in the file, which second, and so on.
    order: Vec<usize>,
}

impl<S> Reordered<S> {
    fn ordered<'a, T>(&self, channels: &[&'a [T]]) -> Result<Vec<&'a [T]>> {
        common_count(channels, self.order.len())?;
        Ok(self.order.iter().map(|&index| channels[index]).collect())
    }
}

impl<S: Streaming> CodeRecording for Reordered<S> {
    fn push_codes(&mut self, channels: &[&[i16]]) -> Result<()> {
        self.writer.push_codes(&self.ordered(channels)?)
    }
}

impl<S: Streaming> Recording for Reordered<S> {
    fn push_single(&mut self, channels: &[&[f32]]) -> Result<()> {
        self.writer.push(&self.ordered(channels)?)
    }

    fn push_double(&mut self, channels: &[&[f64]]) -> Result<()> {
        self.writer.push(&self.ordered(channels)?)
    }

    fn push_frames(&mut self, frames: &[f32]) -> Option<Result<()>> {
        self.order.is_sorted().then(|| self.writer.push_frames(frames))?
    }

    fn for_codes(&mut self) -> Option<&mut dyn CodeRecording> {
        Some(self)
    }

    fn flush(&mut self) -> Result<()> {
        self.writer.flush()
    }

    fn finish(self: Box<Self>) -> Result<Tape> {
        self.writer.finish()
    }
}
