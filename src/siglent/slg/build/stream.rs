//! Writing a log as it grows.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;

use super::Builder;
use super::rounds::Rounds;
use crate::error::Result;
use crate::model::{Tape, assemble, size};
use crate::siglent::encoder::Encoder;
use crate::siglent::slg::read::RECORDING;
use crate::siglent::slg::{ORDER, Recording};
use crate::siglent::stream::{MOST_WAITING, Streaming, common_count, in_channel};
use crate::wire::{Code, FinishOnDrop, Real, Sink, Spool, encode};

/// Writes a sample log block by block, in memory that does not grow with the log.
///
/// Samples reach the file before the counts that cover them. So after a crash or a full disk all
/// that was flushed can be read, and [`File::repair`](crate::siglent::slg::File::repair) makes the file sound.
/// Dropping the writer loses less than 64 KiB. One from [`create`](Writer::create) loses nothing.
///
/// ```
/// use std::io::Cursor;
///
/// use labfmt::siglent::{Signal, slg};
///
/// let builder = slg::Builder::new(1000.0).bits(8).channel(1, Signal::default().scale(1.0));
/// let mut writer = slg::Writer::new(Cursor::new(Vec::new()), builder)?;
/// writer.push(&[&[0.0, 1.0]])?;
/// writer.flush()?;
/// writer.push_codes(&[&[78]])?;
/// let log = slg::File::parse(writer.finish()?.into_inner())?;
/// assert_eq!(log.trace("C1")?.values::<f64>()?, [0.0, 1.0, -2.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W> {
    sink: Sink<W>,
    recording: Recording,
    encoders: Vec<Encoder>,
    rounds: Rounds,
    /// The points that the sectors in the sink hold.
    written: usize,
}

impl Writer<fs::File> {
    /// Creates or replaces the file at `path`. The file is finished even if the writer is dropped.
    ///
    /// # Errors
    /// As for [`new`](Self::new). Any old file is then untouched.
    pub fn create(path: impl AsRef<Path>, builder: Builder) -> Result<FinishOnDrop<Self>> {
        FinishOnDrop::create(path.as_ref(), |file| Self::new(file, builder), Self::finish)
    }
}

impl<W: Write + Seek> Writer<W> {
    /// Writes the log that `builder` gives, with any samples that it has, from the sink's current position.
    ///
    /// # Errors
    /// As for [`Builder::build`]; or the sink fails.
    pub fn new(sink: W, builder: Builder) -> Result<Self> {
        let (file, encoders) = builder.assemble(&Spool::default(), &mut Vec::new())?;
        let (geometry, sectors) = file.geometry();
        let written = size(file.recording.points);
        Ok(Self {
            sink: Sink::new(sink, &assemble(&file)?)?,
            encoders,
            rounds: Rounds::resume(geometry, written, &sectors),
            recording: file.recording,
            written,
        })
    }

    /// Adds values: one slice for each channel in order of number, all of one length.
    ///
    /// # Errors
    /// The slices do not match the channels or each other, or a value is NaN or would be clipped:
    /// nothing is then added. Or the sink fails, now or earlier.
    pub fn push<T: Real>(&mut self, channels: &[&[T]]) -> Result<()> {
        self.append(channels, Encoder::put_values)
    }

    /// Like [`push`](Self::push), with unsigned codes, as [`push_integers`](Self::push_integers) takes them.
    ///
    /// # Errors
    /// As for [`push`](Self::push). A code that needs more bits than the log has is never clipped.
    pub fn push_codes(&mut self, channels: &[&[u16]]) -> Result<()> {
        self.push_integers(channels)
    }

    /// Like [`push`](Self::push), with codes of any type: the converter's for a
    /// [`Signal::from_converter`](crate::siglent::Signal::from_converter), and else those to be stored.
    ///
    /// # Errors
    /// As for [`push_codes`](Self::push_codes).
    pub fn push_integers<T: Code>(&mut self, channels: &[&[T]]) -> Result<()> {
        self.append(channels, Encoder::put_codes)
    }

    /// Makes the file valid, with every point so far. It does not sync the disk.
    ///
    /// # Errors
    /// The sink fails, now or earlier.
    pub fn flush(&mut self) -> Result<()> {
        self.write_rounds()?;
        self.rounds.geometry.describe(&mut self.recording, self.written)?;
        self.sink.commit(RECORDING as u64, &encode(&self.recording, ORDER)?)
    }

    /// Flushes, and gives the sink back.
    ///
    /// # Errors
    /// As for [`flush`](Self::flush).
    pub fn finish(mut self) -> Result<W> {
        self.flush()?;
        self.sink.finish()
    }

    fn append<T>(
        &mut self,
        channels: &[&[T]],
        put: impl Fn(&Encoder, usize, &[T], &mut [u8]) -> Result<()>,
    ) -> Result<()> {
        self.sink.ready()?;
        self.rounds.append(common_count(channels, self.encoders.len())?, |rank, range, place| {
            put(&self.encoders[rank], range.start, &channels[rank][range], place).map_err(in_channel(rank))
        })?;
        let waiting = (self.rounds.points - self.written) * self.rounds.geometry.width * self.encoders.len();
        if waiting >= MOST_WAITING { self.flush() } else { Ok(()) }
    }

    fn write_rounds(&mut self) -> Result<()> {
        let offset = self.rounds.offset();
        let points = self.rounds.points;
        if points > self.written {
            // A sector's count comes before its samples. So a round that the sink has in part gets
            // its new samples under the old counts first, in case the next write is torn.
            self.sink.write_at(offset, self.rounds.counted_to(self.written)?)?;
            self.sink.write_at(offset, self.rounds.counted_to(points)?)?;
            self.rounds.release();
            self.written = points;
        }
        Ok(())
    }
}

impl Streaming for Writer<Tape> {
    fn push<T: Real>(&mut self, channels: &[&[T]]) -> Result<()> {
        self.push(channels)
    }

    fn push_codes(&mut self, channels: &[&[i16]]) -> Result<()> {
        self.push_integers(channels)
    }

    fn flush(&mut self) -> Result<()> {
        self.flush()
    }

    fn finish(self) -> Result<Tape> {
        self.finish()
    }
}
