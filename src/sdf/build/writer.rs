//! Writing a capture or a waterfall scan by scan.

use std::io::{Seek, Write};

use super::ScanEncoder;
use crate::error::{Error, Result};
use crate::model::assemble;
use crate::sdf::edit::scans::scan_big;
use crate::sdf::read::groups::within_limit;
use crate::sdf::{Builder, DataHeader, File, ORDER, ScanOrder};
use crate::wire::tree;
use crate::wire::{Sample, Stream};

/// Writes a revision 3 file scan by scan, in constant memory.
///
/// The builder describes one scan, whose values are ignored: they only give each vector its
/// length, and make it real or complex. Scans are numbered from 1 and have no values of their own,
/// since those would have to come before the data.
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
    /// The file as it is without any scan.
    empty: File,
    encoder: ScanEncoder,
    scans: usize,
}

impl<W: Write + Seek> Writer<W> {
    /// Writes a valid file without scans, from the sink's current position.
    ///
    /// # Errors
    /// The builder fails or is not for revision 3; an unscanned dataset follows a scanned one;
    /// integer data has no [`full_scale`](crate::sdf::Dataset::full_scale); or the sink fails.
    pub fn new(sink: W, builder: Builder) -> Result<Self> {
        let refuse = |reason: &str| Err(Error::refused("stream", reason));
        if !builder.knows_full_scales() {
            return refuse("integer data needs a full scale, since its values are not known yet");
        }
        if builder.has_scan_labels() {
            return refuse("scan values come before the data, so a stream cannot have them");
        }
        let mut empty = builder.scan_order(ScanOrder::SCAN).build()?;
        if !empty.chained.is_empty()
            || !empty.data.iter().skip_while(|header| !header.is_scanned()).all(DataHeader::is_scanned)
        {
            return refuse("the scans must end the file, so put unscanned datasets first and chain nothing");
        }
        if empty.header.scan_record_count.is_none() {
            return refuse("only revision 3 can count scans without listing them");
        }
        let encoder = ScanEncoder::new(&empty)?;
        (empty.scan, empty.scan_records) = (None, vec![scan_big(ScanOrder::SCAN)]);
        empty.set_scan_count(0)?;
        empty.set_y(empty.y_bytes().slice(..empty.layout().y_size));
        empty.update_layout()?;
        Ok(Self { stream: Stream::new(sink, &assemble(&empty)?)?, empty, encoder, scans: 0 })
    }

    /// Adds a scan: every vector of every scanned dataset, one after another.
    ///
    /// # Errors
    /// The length is wrong, a value is beyond full scale, or the file would reach 2 GiB. The scan
    /// is then left out and the writer goes on. After the sink fails, every call does.
    pub fn push<T: Sample>(&mut self, values: &[T]) -> Result<()> {
        let size = self.encoder.size();
        within_limit(usize::try_from(self.stream.len()).unwrap_or(usize::MAX).saturating_add(size))?;
        self.stream.append_with(size, |bytes| self.encoder.encode_into(values, bytes))?;
        self.scans += 1;
        Ok(())
    }

    /// Makes the file valid, with every scan so far.
    ///
    /// # Errors
    /// The sink fails. What earlier calls flushed is still readable.
    pub fn flush(&mut self) -> Result<()> {
        let (header, mut counted) = (&self.empty.header, self.empty.clone());
        counted.set_scan_count(self.scans)?;
        let y_size = within_limit(self.stream.len() as usize)? - header.y_offset;
        // Y grows before the count does, so that no counted scan is ever outside it.
        self.stream.commit(tree::locate(&counted, "y.record_size")?.offset as u64, &y_size.to_be_bytes())?;
        let scans = tree::assemble(&counted.scan_records, ORDER)?.to_bytes();
        self.stream.commit(tree::locate(&counted, "scan_records")?.offset as u64, &scans)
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
