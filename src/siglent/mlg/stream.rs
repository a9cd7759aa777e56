//! Writing a log as it grows.

use std::io::{Seek, Write};

use super::read::DATA;
use super::{Builder, Header, ORDER, VALUE_SIZE};
use crate::error::{Error, Result};
use crate::model::{assemble, narrow, size};
use crate::siglent::Product;
use crate::siglent::sink::{BATCH, Sink};
use crate::wire::tree::Typed;
use crate::wire::{Codec, Real, SampleType, encode};

/// Writes a measure log row by row, in memory that does not grow with the log.
///
/// Rows reach the file before the count that covers them. So after a crash or a full disk all that
/// was flushed can be read, and [`File::repair`](super::File::repair) makes the file sound.
/// Dropping the writer flushes nothing.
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
    sink: Sink<W>,
    header: Header,
    columns: usize,
    /// The rows so far, written or not.
    rows: usize,
    pending: Vec<u8>,
    /// Where the pending bytes go.
    end: u64,
}

impl<W: Write + Seek> Writer<W> {
    /// Writes the log that `builder` gives, with any values that it has, to an empty `sink`.
    ///
    /// # Errors
    /// As for [`Builder::build`]; or the sink fails.
    pub fn new(sink: W, builder: Builder) -> Result<Self> {
        let file = builder.build()?;
        let (columns, rows, end) =
            (file.header.slots().len(), size(file.header.points), (DATA + file.data.len()) as u64);
        Ok(Self {
            sink: Sink::new(sink, &assemble(&file)?)?,
            header: file.header,
            columns,
            rows,
            pending: Vec::new(),
            end,
        })
    }

    /// Adds whole rows, each with one value for each trace in order of number.
    ///
    /// # Errors
    /// The values are not whole rows, one is too large for `f32`, or the count would pass 32 bits:
    /// nothing is then added. Or the sink fails, now or earlier.
    pub fn push<T: Real>(&mut self, values: &[T]) -> Result<()> {
        self.sink.ready()?;
        let (count, columns, old_len) = (values.len(), self.columns, self.pending.len());
        if !count.is_multiple_of(columns) {
            return Err(Error::refused("values", format!("{count} do not make whole rows of {columns}")));
        }
        narrow::<u32>("header.points", self.rows + count / columns)?;
        self.pending.resize(old_len + count * VALUE_SIZE, 0);
        let encoded = Codec::new(SampleType::F32, ORDER).encode(values, &mut self.pending[old_len..]);
        encoded.inspect_err(|_| self.pending.truncate(old_len))?;
        self.rows += count / columns;
        if self.pending.len() >= BATCH { self.write_pending() } else { Ok(()) }
    }

    /// Makes the file valid, with every row so far. It does not sync the disk.
    ///
    /// # Errors
    /// The sink fails, now or earlier.
    pub fn flush(&mut self) -> Result<()> {
        self.write_pending()?;
        self.header.set_points(self.rows)?;
        self.sink.commit(Product::SIZE, &encode(&self.header, ORDER)?)
    }

    /// Flushes, and gives the sink back.
    ///
    /// # Errors
    /// As for [`flush`](Self::flush).
    pub fn finish(mut self) -> Result<W> {
        self.flush()?;
        self.sink.finish()
    }

    fn write_pending(&mut self) -> Result<()> {
        self.sink.write_at(self.end, &self.pending)?;
        self.end += self.pending.len() as u64;
        self.pending.clear();
        Ok(())
    }
}
