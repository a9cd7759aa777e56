//! Writing a log as it grows.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;

use super::Builder;
use crate::error::{Error, Result};
use crate::model::{Tape, assemble, narrow, size};
use crate::siglent::mlg::{Header, ORDER, VALUE_SIZE};
use crate::siglent::records::Product;
use crate::siglent::stream::{MOST_WAITING, Streaming};
use crate::wire::tree::Typed;
use crate::wire::{Calibration, Code, Codec, FinishOnDrop, Real, SampleType, Stream, encode, frames};

/// Writes a measure log row by row, in memory that does not grow with the log.
///
/// Rows reach the file before the count that covers them. So after a crash or a full disk all that
/// was flushed can be read, and [`File::repair`](crate::siglent::mlg::File::repair) makes the file sound.
/// Dropping the writer loses less than 64 KiB. One from [`create`](Writer::create) loses nothing.
///
/// ```
/// use std::io::Cursor;
/// use std::time::Duration;
///
/// use labfmt::siglent::mlg::{Builder, File, Measurement, Writer};
///
/// let builder = Builder::new(Duration::from_secs(1)).trace(1, Measurement::new("Max")).trace(2, Measurement::new("Min"));
/// let mut writer = Writer::new(Cursor::new(Vec::new()), builder)?;
/// writer.push(&[3.25, 0.0])?;
/// writer.push(&[3.5, -0.25])?;
/// let log = File::parse(writer.finish()?.into_inner())?;
/// assert_eq!(log.trace("T2")?.values::<f64>()?, [0.0, -0.25]);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W> {
    stream: Stream<W>,
    header: Header,
    /// The line of each column, for codes.
    lines: Vec<Calibration>,
    /// The rows so far, written or not.
    rows: usize,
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
    /// Writes the log that `builder` gives, with any values that it has, from the sink's current position.
    ///
    /// # Errors
    /// As for [`Builder::build`]; or the sink fails.
    pub fn new(sink: W, builder: Builder) -> Result<Self> {
        let mut traces = Vec::from_iter(&builder.traces);
        traces.sort_by_key(|(number, _)| *number);
        let lines = traces.iter().map(|(_, measurement)| measurement.trace.codec().calibration).collect();
        let file = builder.build()?;
        let rows = size(file.header.points);
        Ok(Self { stream: Stream::new(sink, &assemble(&file)?)?, header: file.header, lines, rows })
    }

    /// Adds whole rows, each with one value for each trace in order of number.
    ///
    /// # Errors
    /// The values are not whole rows, one is too large for `f32`, or the count would pass 32 bits:
    /// nothing is then added. Or the sink fails, now or earlier.
    pub fn push<T: Real>(&mut self, values: &[T]) -> Result<()> {
        let count = values.len();
        let columns = self.lines.len();
        if !count.is_multiple_of(columns) {
            return Err(Error::refused("values", format!("{count} do not make whole rows of {columns}")));
        }
        let rows = count / columns;
        let codec = Codec::new(SampleType::F32, ORDER);
        narrow::<u32>("header.points", self.rows + rows)?;
        self.stream.append_with(count * VALUE_SIZE, |bytes| codec.encode(values, bytes).map(drop))?;
        self.rows += rows;
        if (self.rows - size(self.header.points)) * columns * VALUE_SIZE >= MOST_WAITING {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Like [`push`](Self::push), with codes, each under the calibration that its trace has from
    /// [`Measurement::codes`](super::Measurement::codes). Without one, a code is its own value.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_codes<T: Code>(&mut self, codes: &[T]) -> Result<()> {
        let values = codes.iter().zip(self.lines.iter().cycle()).map(|(&code, line)| line.apply(code.into()));
        self.push(&values.collect::<Vec<f64>>())
    }

    /// Makes the file valid, with every row so far. It does not sync the disk.
    ///
    /// # Errors
    /// The sink fails, now or earlier.
    pub fn flush(&mut self) -> Result<()> {
        self.header.set_points(self.rows)?;
        self.stream.commit(Product::SIZE as u64, &encode(&self.header, ORDER)?)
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

impl Streaming for Writer<Tape> {
    fn push<T: Real>(&mut self, channels: &[&[T]]) -> Result<()> {
        self.push(&rows(channels))
    }

    fn push_frames(&mut self, frames: &[f32]) -> Option<Result<()>> {
        Some(self.push(frames))
    }

    fn push_codes(&mut self, channels: &[&[i16]]) -> Result<()> {
        self.push_codes(&rows(channels))
    }

    fn flush(&mut self) -> Result<()> {
        self.flush()
    }

    fn finish(self) -> Result<Tape> {
        self.finish()
    }
}

fn rows<T: Copy + Default>(channels: &[&[T]]) -> Vec<T> {
    let mut rows = vec![T::default(); channels.len() * channels[0].len()];
    frames::join(channels, &mut rows, |number| number);
    rows
}
