//! Streaming to a file that is a header, the samples of one channel, and perhaps a few bytes more.

use std::io::{Seek, Write};
use std::path::Path;
use std::{fmt, fs};

use crate::error::{Error, Result};
use crate::model::{Recording, Tape};
use crate::trace::Trace;
use crate::wire::{BATCH, Calibration, Code, Codec, FinishOnDrop, Payload, Real, Stream};

/// A builder whose file can be streamed.
pub(crate) trait Streamed {
    fn start(self) -> Result<Start>;
}

/// What a [`Writer`] needs of a format.
pub(crate) struct Start {
    /// The points that the file begins with, if any. Its calibration is that of the codes to come.
    pub(crate) trace: Trace,
    pub(crate) codec: Codec,
    /// The most bytes of samples that the header can count.
    pub(crate) room: usize,
    pub(crate) wrap: Box<Wrap>,
}

/// Makes a file of so many points, whose bytes have this sum.
type Wrap = dyn FnMut(usize, u64) -> Result<Wrapping> + Send;

/// What stands before and after the samples. Neither may change its length.
pub(crate) struct Wrapping {
    pub(crate) head: Vec<u8>,
    pub(crate) tail: Vec<u8>,
}

/// Writes one channel block by block, in memory that does not grow with it. Its length need not be known.
///
/// The file is valid after every [`flush`](Self::flush). After a kill at any other moment all that was
/// flushed can be read, and repairing makes the file sound. Dropping the writer loses less than
/// 256 KiB. One from [`create`](Writer::create) loses nothing.
///
/// ```
/// use std::io::Cursor;
///
/// use labfmt::{Axis, Calibration, Domain, Trace, lecroy};
///
/// let volts = Calibration { centre: 0.0, gain: 0.25, offset: 0.0 };
/// let channel = Trace::from_codes::<i16>("C2", Axis::linear(Domain::Time, 0.0, 1e-6), &[], volts);
/// let mut writer = lecroy::Writer::new(Cursor::new(Vec::new()), lecroy::Builder::new(channel))?;
/// writer.push_codes::<i16>(&[-2, 4])?;
/// writer.push(&[1.5])?;
/// let file = lecroy::File::parse(writer.finish()?.into_inner())?;
/// assert_eq!(file.trace("C2")?.values::<f64>()?, [-0.5, 1.0, 1.5]);
/// # Ok::<(), labfmt::Error>(())
/// ```
pub struct Writer<W> {
    stream: Stream<W>,
    codec: Codec,
    /// From pushed codes to values.
    line: Calibration,
    room: usize,
    wrap: Box<Wrap>,
    points: usize,
    flushed: usize,
    /// Of all the samples' bytes.
    sum: u64,
}

#[expect(private_bounds, reason = "the builders that it takes are a closed set")]
impl Writer<fs::File> {
    /// Creates or replaces the file at `path`. The file is finished even if the writer is dropped.
    ///
    /// # Errors
    /// As for [`new`](Self::new). Any old file is then untouched.
    pub fn create(path: impl AsRef<Path>, builder: impl Streamed) -> Result<FinishOnDrop<Self>> {
        FinishOnDrop::create(path.as_ref(), |file| Self::new(file, builder), Self::finish)
    }
}

#[expect(private_bounds, reason = "the builders that it takes are a closed set")]
impl<W: Write + Seek> Writer<W> {
    /// Starts the file of a format's `Builder`, with any points that its trace has, at the sink's
    /// current position. Values that are to be stored as codes need the builder's `scale`.
    ///
    /// # Errors
    /// As for the builder's `build`; the trace is not one scan of real values; or the sink fails.
    pub fn new(sink: W, builder: impl Streamed) -> Result<Self> {
        Self::started(sink, builder.start()?)
    }

    fn started(sink: W, Start { trace, codec, room, mut wrap }: Start) -> Result<Self> {
        let trace = trace.single_real("a file that is streamed")?;
        let stream = Stream::new(sink, &Payload::from(wrap(0, 0)?.head))?;
        let line = trace.codec().calibration;
        let mut writer = Self { stream, codec, line, room, wrap, points: 0, flushed: 0, sum: 0 };
        trace.each_chunk(|_, values: &[f64]| writer.push(values))?;
        writer.flush()?;
        Ok(writer)
    }

    /// Adds values.
    ///
    /// # Errors
    /// A value has no code, or the header cannot count so many: nothing is then added. Or the sink
    /// fails, now or earlier.
    pub fn push<T: Real>(&mut self, values: &[T]) -> Result<()> {
        let width = self.codec.sample_type.size();
        let most = self.room / width;
        if values.len() > most - self.points {
            return Err(Error::does_not_fit(format!("the file holds at most {most} points")));
        }
        self.stream.append_with(values.len() * width, |bytes| {
            self.codec.encode(values, bytes)?;
            self.sum += crate::wire::byte_sum(bytes);
            Ok(())
        })?;
        self.points += values.len();
        if (self.points - self.flushed) * width >= BATCH { self.flush() } else { Ok(()) }
    }

    /// Like [`push`](Self::push), with codes under the calibration that the builder's trace has from
    /// [`Trace::from_codes`]. Without one, a code is its own value.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_codes<T: Code>(&mut self, codes: &[T]) -> Result<()> {
        let values: Vec<f64> = codes.iter().map(|&code| self.line.apply(code.into())).collect();
        self.push(&values)
    }

    /// Makes the file valid, with every point so far. It does not sync the disk.
    ///
    /// # Errors
    /// The sink fails, now or earlier.
    pub fn flush(&mut self) -> Result<()> {
        let Wrapping { head, tail } = (self.wrap)(self.points, self.sum)?;
        self.stream.append(&tail)?;
        self.stream.commit(0, &head)?;
        self.flushed = self.points;
        self.stream.retract(tail.len())
    }

    /// Flushes, and gives the sink back.
    ///
    /// # Errors
    /// As for [`flush`](Self::flush).
    pub fn finish(mut self) -> Result<W> {
        self.flush()?;
        self.stream.finish()
    }
}

impl Start {
    /// For a channel of a recorder, whose two points only tell the range of those to come.
    pub(crate) fn recording(self, sink: Tape) -> Result<Box<dyn Recording>> {
        let trace = self.trace.narrowed(0..1, 0..0);
        Ok(Box::new(Writer::started(sink, Self { trace, ..self })?))
    }
}

impl Recording for Writer<Tape> {
    fn push_single(&mut self, channels: &[&[f32]]) -> Result<()> {
        self.push(channels[0])
    }

    fn push_double(&mut self, channels: &[&[f64]]) -> Result<()> {
        self.push(channels[0])
    }

    fn flush(&mut self) -> Result<()> {
        self.flush()
    }

    fn finish(self: Box<Self>) -> Result<Tape> {
        (*self).finish()
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("points", &self.points).finish_non_exhaustive()
    }
}
