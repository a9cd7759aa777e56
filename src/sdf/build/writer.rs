//! Writing a capture or a waterfall scan by scan.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;

use super::{Builder, ScanEncoder};
use crate::error::{Error, Result};
use crate::model::{assemble, narrow};
use crate::sdf::edit::scans::MOST_SMALL_SCANS;
use crate::sdf::read::groups::within_limit;
use crate::sdf::{DataHeader, File, ORDER, Revision, ScanBig, ScanOrder, ScanStruct, Values};
use crate::wire::tree::{self, Typed};
use crate::wire::{Code, FinishOnDrop, Payload, Sample, Stream, encode};

/// A push that leaves this many bytes uncounted sends them out, and counts them.
const MOST_WAITING: u64 = 64 << 10;

/// Writes a file scan by scan, in constant memory.
///
/// The builder describes one scan, whose values are ignored: they only give each vector its
/// length, and make it real or complex. Scans are numbered from 1. Their numbers come before the
/// data, so 128 KiB are set aside for the 32767 that a scan structure holds. Only revision 3 takes more scans.
///
/// A writer that is dropped or killed loses the scans since the last [`flush`](Self::flush), and less
/// than 64 KiB of them. One from [`create`](Self::create) loses nothing when it is dropped.
///
/// ```
/// use labfmt::sdf::{Builder, Dataset, File, Writer};
///
/// let shape = Dataset::capture(48_000.0).full_scale(2.0).vector(&[0.0; 1024]);
/// let mut writer = Writer::new(std::io::Cursor::new(Vec::new()), Builder::new().dataset(shape))?;
/// for _ in 0..3 {
///     writer.push(&[0.5_f32; 1024])?;
/// }
/// let file = File::parse(writer.finish()?.into_inner())?;
/// assert_eq!(file.trace("d0.v0")?.len(), 3072);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W> {
    stream: Stream<W>,
    pub(super) encoder: ScanEncoder,
    scans: usize,
    /// The length of the file when its scans were last counted.
    counted: u64,
    /// The records that count, without their values, each with its offset.
    small: (u64, ScanStruct),
    big: Option<(u64, ScanBig)>,
    y: (u64, Values),
}

impl Writer<fs::File> {
    /// Creates or replaces the file at `path`. Dropping the writer finishes it.
    ///
    /// ```no_run
    /// use labfmt::Calibration;
    /// use labfmt::sdf::{Builder, Dataset, Writer};
    ///
    /// let volts = Calibration { centre: 0.0, gain: 1.0 / 8192.0, offset: 0.0 };
    /// let shape = Dataset::capture(48_000.0).codes(&[0_i16; 1024], volts);
    /// let mut writer = Writer::create("capture.dat", Builder::new().dataset(shape))?;
    /// writer.push_codes(&[4096_i16; 1024])?;
    /// writer.finish()?;
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Self::new). Any old file is then untouched.
    pub fn create(path: impl AsRef<Path>, builder: Builder) -> Result<FinishOnDrop<Self>> {
        FinishOnDrop::create(path.as_ref(), |file| Self::new(file, builder), Self::finish)
    }
}

impl<W: Write + Seek> Writer<W> {
    /// Writes a valid file without scans, from the sink's current position.
    ///
    /// # Errors
    /// The builder fails; an unscanned dataset follows a scanned one; integer data has neither a
    /// [`full_scale`](super::Dataset::full_scale) nor [`codes`](super::Dataset::codes); or the sink fails.
    pub fn new(sink: W, builder: Builder) -> Result<Self> {
        let refuse = |reason: &str| Err(Error::refused("stream", reason));
        if !builder.knows_full_scales() {
            return refuse("integer data needs a full scale, since its values are not known yet");
        }
        if builder.has_scan_labels() {
            return refuse("scan values come before the data, so a stream cannot have them");
        }
        if builder.revision == Revision::One && builder.datasets.iter().any(|dataset| dataset.scans.is_none()) {
            return refuse("revision 1 scans every result, so each dataset needs `scans`");
        }
        Self::start(sink, builder.scan_order(ScanOrder::SCAN).build()?)
    }

    /// Writes `file` without its scans, which are in scan order or of one result.
    pub(super) fn start(sink: W, mut file: File) -> Result<Self> {
        if !file.chained.is_empty()
            || !file.data.iter().skip_while(|header| !header.is_scanned()).all(DataHeader::is_scanned)
        {
            let reason = "the scans must end the file, so put unscanned datasets first and chain nothing";
            return Err(Error::refused("stream", reason));
        }
        let encoder = ScanEncoder::new(&file)?;
        let [unscanned, _] = file.y_sizes();
        file.set_y(file.y_bytes().slice(..unscanned));
        file.start_stream()?;
        file.restate_layout()?;
        let offset = |path: &str| tree::locate(&file, path).map(|place| place.offset as u64);
        let small = (offset("scan")?, file.scan.clone().unwrap_or_default());
        let big = offset("scan_records").ok().zip(file.scan_big().cloned());
        let y = (offset("y")?, Values { values: Payload::default(), ..file.y.clone().unwrap_or_default() });
        let stream = Stream::new(sink, &assemble(&file)?.to_bytes().into())?;
        Ok(Self { counted: stream.len(), stream, encoder, scans: 0, small, big, y })
    }

    /// Adds a scan: every vector of every scanned dataset, one after another.
    ///
    /// # Errors
    /// The length is wrong, a value is beyond full scale, the revision holds no more scans, or the file
    /// would reach 2 GiB. The scan is then left out and the writer goes on. After the sink fails, every call does.
    pub fn push<T: Sample>(&mut self, values: &[T]) -> Result<()> {
        self.append(1, |encoder, bytes| encoder.encode_into(values, bytes))
    }

    /// Adds a scan of a converter's codes, which are stored as they are. Their calibration is the one
    /// that [`Dataset::codes`](super::Dataset::codes) was given.
    ///
    /// # Errors
    /// As for [`push`](Self::push); or a dataset holds floats, or a code does not fit its integers.
    pub fn push_codes<T: Code>(&mut self, codes: &[T]) -> Result<()> {
        self.append(1, |encoder, bytes| encoder.copy_into(codes, bytes))
    }

    /// Adds `count` scans, all of whose bytes `fill` sets.
    pub(super) fn append(
        &mut self,
        count: usize,
        fill: impl FnOnce(&ScanEncoder, &mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let size = self.encoder.size().saturating_mul(count);
        within_limit(usize::try_from(self.stream.len()).unwrap_or(usize::MAX).saturating_add(size))?;
        if self.big.is_none() && self.scans + count > MOST_SMALL_SCANS {
            return Err(Error::refused("scans", format!("only revision 3 holds more than {MOST_SMALL_SCANS}")));
        }
        self.stream.append_with(size, |bytes| fill(&self.encoder, bytes))?;
        self.scans += count;
        if self.stream.len() - self.counted >= MOST_WAITING { self.flush() } else { Ok(()) }
    }

    /// Makes the file valid, with every scan so far.
    ///
    /// # Errors
    /// The sink fails. What earlier calls flushed is still readable.
    pub fn flush(&mut self) -> Result<()> {
        // Y grows before the counts do, so that no counted scan is ever outside it.
        let (offset, y) = &mut self.y;
        y.record_size = within_limit((self.stream.len() - *offset) as usize)?;
        self.stream.commit(*offset, &encode(y, ORDER)?)?;
        if let Some((offset, big)) = &mut self.big {
            big.scans = narrow("scans", self.scans)?;
            big.last_valid_index = big.scans - 1;
            self.stream.commit(*offset, &encode(big, ORDER)?)?;
        }
        let (offset, small) = &mut self.small;
        let count = self.scans.min(MOST_SMALL_SCANS);
        if small.scans != count as i16 {
            small.scans = count as i16;
            small.last_valid_index = count as i16 - 1;
            // The numbers of these scans are there already, and the record grows over them.
            small.record_size = within_limit(ScanStruct::SIZE + count * size_of::<f32>())?;
            self.stream.commit(*offset, &encode(small, ORDER)?)?;
        }
        self.counted = self.stream.len();
        Ok(())
    }

    /// Flushes, and returns the sink.
    ///
    /// # Errors
    /// As for [`flush`](Self::flush).
    pub fn finish(mut self) -> Result<W> {
        self.flush()?;
        self.stream.finish()
    }
}
