//! Writing a log as it grows.

use std::io::{Seek, Write};

use super::Builder;
use super::rounds::Rounds;
use crate::error::{Error, Result};
use crate::model::{assemble, size};
use crate::siglent::signal::for_codes;
use crate::siglent::slg::read::RECORDING;
use crate::siglent::slg::{ORDER, Recording, trace};
use crate::wire::{BATCH, Codec, Real, Sink, encode};

/// Writes a sample log block by block, in memory that does not grow with the log.
///
/// Samples reach the file before the counts that cover them. So after a crash or a full disk all
/// that was flushed can be read, and [`File::repair`](crate::siglent::slg::File::repair) makes the file sound.
/// Dropping the writer flushes nothing.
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
    codecs: Vec<Codec>,
    rounds: Rounds,
    /// The points that the sectors in the sink hold.
    written: usize,
}

impl<W: Write + Seek> Writer<W> {
    /// Writes the log that `builder` gives, with any samples that it has, from the sink's current position.
    ///
    /// # Errors
    /// As for [`Builder::build`]; or the sink fails.
    pub fn new(sink: W, builder: Builder) -> Result<Self> {
        let (clip, file) = (builder.clip, builder.build()?);
        let ((geometry, sectors), written) = (file.geometry(), size(file.recording.points));
        let codec = |slot: &usize| trace::codec(&file.channels[*slot], file.recording.bits).clipping(clip);
        Ok(Self {
            sink: Sink::new(sink, &assemble(&file)?)?,
            codecs: geometry.slots.iter().map(codec).collect(),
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
        self.append(channels, |codec, first, values, place| codec.encode_from(first, values, place).map(drop))
    }

    /// Like [`push`](Self::push), with raw codes.
    ///
    /// # Errors
    /// As for [`push`](Self::push). A code that needs more bits than the log has is never clipped.
    pub fn push_codes(&mut self, channels: &[&[u16]]) -> Result<()> {
        let bits = self.recording.bits;
        self.append(channels, |codec, first, codes, place| {
            if u32::from(codes.iter().fold(0, |all, code| all | code)) >> bits != 0 {
                // The slow way, which names the sample.
                let codes: Vec<f32> = codes.iter().map(|&code| code.into()).collect();
                return for_codes(codec).encode_from(first, &codes, place).map(drop);
            }
            if bits == 8 {
                place.iter_mut().zip(codes).for_each(|(byte, &code)| *byte = code as u8);
            } else {
                place.as_chunks_mut().0.iter_mut().zip(codes).for_each(|(bytes, code)| *bytes = code.to_le_bytes());
            }
            Ok(())
        })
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
        store: impl Fn(Codec, usize, &[T], &mut [u8]) -> Result<()>,
    ) -> Result<()> {
        self.sink.ready()?;
        let (codecs, count) = (&self.codecs, channels.first().map_or(0, |first| first.len()));
        if channels.len() != codecs.len() || channels.iter().any(|channel| channel.len() != count) {
            let (expected, lengths): (_, Vec<usize>) =
                (codecs.len(), channels.iter().map(|channel| channel.len()).collect());
            return Err(Error::refused(
                "channels",
                format!("expected {expected} of one length, found lengths {lengths:?}"),
            ));
        }
        self.rounds.append(count, |rank, range, place| {
            let stored = store(codecs[rank], range.start, &channels[rank][range], place);
            stored.map_err(|error| Error::refused(format!("channels[{rank}]"), error))
        })?;
        if self.rounds.size() >= BATCH { self.write_rounds() } else { Ok(()) }
    }

    fn write_rounds(&mut self) -> Result<()> {
        let (offset, points) = (self.rounds.offset(), self.rounds.points);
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
