//! Writing a waveform as it grows.

use std::fs;
use std::io::SeekFrom;
use std::path::Path;

use super::storage::copy;
use super::{Builder, pack_eight};
use crate::error::{Error, Result};
use crate::model::{Storage, Tape};
use crate::model::{narrow, size};
use crate::siglent::bin::records::blocks::{Block, Slot};
use crate::siglent::bin::records::progress::Progress;
use crate::siglent::bin::{File, Layout};
use crate::siglent::encoder::Encoder;
use crate::siglent::stream::{MOST_WAITING, Streaming, common_count, in_channel};
use crate::siglent::{ORDER, common_len};
use crate::wire::tree::{self, Typed};
use crate::wire::{BATCH, Code, FinishOnDrop, Payload, Real, Sink, Spool, encode};

/// Writes a waveform block by block, in memory that does not grow with it. Its length need not be known.
///
/// A file of one trace is valid after every [`flush`](Self::flush). Several traces must end up one
/// after another, so they are interleaved until [`finish`](Self::finish), which needs room for a
/// second copy of them while it runs. After a kill at any moment labfmt reads all that was flushed,
/// and [`File::repair`] makes a file of it that other programs read too.
///
/// Dropping the writer loses less than 64 KiB, and leaves several traces to be repaired.
/// One from [`create`](Writer::create) finishes the file instead.
///
/// ```
/// use std::io::Cursor;
///
/// use labfmt::Calibration;
/// use labfmt::siglent::{Signal, bin};
///
/// let converter = |gain| Signal::from_converter::<i16>(&[], Calibration { centre: 0.0, gain, offset: 0.0 });
/// let builder = bin::Builder::new(bin::Layout::V4).axis(0.0, 1e-6).channel(1, converter(0.5)).channel(2, converter(2.0));
/// let mut writer = bin::Writer::new(Cursor::new(Vec::new()), builder)?;
/// writer.push_codes::<i16>(&[&[-2, 4], &[1, 2]])?;
/// writer.flush()?;
/// writer.push(&[&[0.5], &[-6.0]])?;
/// let file = bin::File::parse(writer.finish()?.into_inner())?;
/// assert_eq!(file.trace("C2")?.values::<f64>()?, [2.0, 4.0, -6.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W> {
    sink: Sink<W>,
    /// Where in the sink the file starts.
    base: u64,
    builder: Builder,
    /// The headers alone.
    file: File,
    blocks: Vec<Block>,
    encoders: Vec<Encoder>,
    /// What the sink holds.
    progress: Progress,
    /// The newest points of each trace as they are stored, but a byte for each digital one.
    waiting: Vec<Vec<u8>>,
    /// The point that they start with: a multiple of eight, so that it starts a byte.
    first_waiting: usize,
    points: usize,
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

impl<W: Storage> Writer<W> {
    /// Starts the waveform that `builder` gives, with any samples that it has, at the sink's current
    /// position. A signal without samples needs a scale or a calibration.
    ///
    /// # Errors
    /// As for [`Builder::build`]; the traces differ in length or step; the layout is the old one,
    /// whose length sets its rate; or the sink fails or cannot be read.
    pub fn new(mut sink: W, mut builder: Builder) -> Result<Self> {
        let (mut file, encoders) = builder.start(Some(1))?;
        let points = builder.streamed_len()?;
        let mut waiting = Vec::new();
        for ((_, signal), encoder) in builder.signals.iter().zip(&encoders) {
            waiting.push(encoder.encode(signal, &Spool::default(), &mut Vec::new())?.to_bytes().into());
        }
        // Better now than in `finish`, when the recording is made.
        let base = sink.stream_position()?;
        sink.read(&mut [0])
            .map_err(|error| Error::refused("sink", format!("it must be open for reading too: {error}")))?;
        sink.seek(SeekFrom::Start(base))?;

        let blocks = file.blocks();
        let progress = Progress::new();
        let header = header(&builder, &mut file, 0, (blocks.len() > 1).then_some(&progress))?;
        let sink = Sink::new(sink, &Payload::concat([&header.into(), &file.reserved.slice(Progress::SIZE..)]))?;
        let mut writer =
            Self { sink, base, builder, file, blocks, encoders, progress, waiting, first_waiting: 0, points };
        writer.flush()?;
        Ok(writer)
    }

    /// Adds values: one slice for each trace, all of one length. The order is that of the file:
    /// channels, math traces and digital lines, each by number. A line takes 0 and 1.
    ///
    /// # Errors
    /// The slices do not match the traces or each other, a value is NaN or would be clipped, or the
    /// count would pass 32 bits: nothing is then added. Or the sink fails, now or earlier.
    pub fn push<T: Real>(&mut self, traces: &[&[T]]) -> Result<()> {
        self.append(traces, |encoder, values, place| encoder.put_values(0, values, place))
    }

    /// Like [`push`](Self::push), with codes: the converter's for a
    /// [`Signal::from_converter`](crate::siglent::Signal::from_converter), and else those to be stored.
    ///
    /// # Errors
    /// As for [`push`](Self::push). A code that needs more bits than the file has is never clipped.
    pub fn push_codes<T: Code>(&mut self, traces: &[&[T]]) -> Result<()> {
        self.append(traces, |encoder, codes, place| encoder.put_codes(0, codes, place))
    }

    /// Makes every point so far survive a kill. It does not sync the disk.
    ///
    /// # Errors
    /// The sink fails, now or earlier.
    pub fn flush(&mut self) -> Result<()> {
        self.sink.ready()?;
        if self.points == size(self.progress.points) {
            return Ok(());
        }
        let start = self.file.data_start() as u64;
        let run = size(self.progress.run);
        let kept = self.points / 8 * 8;
        for (rank, (block, waiting)) in self.blocks.iter().zip(&mut self.waiting).enumerate() {
            let width = block.bits.div_ceil(8);
            let mut point = self.first_waiting;
            while point < self.points {
                let len = (run - point % run).min(self.points - point);
                let bytes = &waiting[(point - self.first_waiting) * width..][..len * width];
                let packed = (block.bits == 1).then(|| bytes.chunks(8).map(pack_eight).collect::<Vec<u8>>());
                let place = start + self.progress.place(&self.blocks, rank, point);
                self.sink.write_at(place, packed.as_deref().unwrap_or(bytes))?;
                point += len;
            }
            waiting.drain(..(kept - self.first_waiting) * width);
        }
        (self.first_waiting, self.progress.points) = (kept, narrow("points", self.points)?);
        let progress = (self.blocks.len() > 1).then_some(&self.progress);
        self.sink.commit(0, &header(&self.builder, &mut self.file, self.points, progress)?)
    }

    /// Flushes, puts the traces in order, and gives the sink back. The file is what the builder
    /// would have made of all the samples.
    ///
    /// # Errors
    /// There are no points; or the sink fails, now or earlier. What was flushed can still be repaired.
    pub fn finish(mut self) -> Result<W> {
        self.flush()?;
        let Self { sink, base, builder, mut file, blocks, progress, points, .. } = self;
        let mut sink = sink.finish()?;
        if points == 0 {
            return Err(Error::refused(blocks[0].slot, "it has no points"));
        } else if blocks.len() == 1 {
            return Ok(sink);
        }
        // Each step copies to a place that the header does not point to, and then points there.
        let start = base + file.data_start() as u64;
        let mut commit = |sink: &mut W, progress: Option<&Progress>| -> Result<()> {
            let header = header(&builder, &mut file, points, progress)?;
            sink.flush().and_then(|()| sink.sync())?;
            sink.seek(SeekFrom::Start(base))?;
            Ok(sink.write_all(&header).and_then(|()| sink.flush()).and_then(|()| sink.sync())?)
        };
        let last_run = progress.runs(&blocks, blocks.len() - 1).last();
        let mut ordered = progress.clone();
        ordered.start = last_run.map_or(0, |(place, len)| place + len as u64);
        ordered.run = progress.points;
        let mut end = ordered.start;
        let mut buffer = vec![0; BATCH];
        for (place, len) in (0..blocks.len()).flat_map(|rank| progress.runs(&blocks, rank)) {
            copy(&mut sink, start + place, start + end, len as u64, &mut buffer)?;
            end += len as u64;
        }
        commit(&mut sink, Some(&ordered))?;
        let len = end - ordered.start;
        copy(&mut sink, start + ordered.start, start, len, &mut buffer)?;
        commit(&mut sink, None)?;
        sink.truncate(start + len)?;
        sink.seek(SeekFrom::Start(start + len))?;
        Ok(sink)
    }

    fn append<T>(&mut self, traces: &[&[T]], put: impl Fn(&Encoder, &[T], &mut [u8]) -> Result<()>) -> Result<()> {
        self.sink.ready()?;
        let count = common_count(traces, self.blocks.len())?;
        narrow::<u32>("points", self.points.saturating_add(count))?;
        let held = self.points - self.first_waiting;
        // After a refusal the bytes beyond the count are never written, and the next push covers them.
        self.waiting.iter_mut().zip(&self.blocks).enumerate().try_for_each(|(rank, (waiting, block))| {
            let width = block.bits.div_ceil(8);
            waiting.resize((held + count) * width, 0);
            put(&self.encoders[rank], traces[rank], &mut waiting[held * width..]).map_err(in_channel(rank))
        })?;
        self.points += count;
        if self.waiting.iter().map(Vec::len).sum::<usize>() >= MOST_WAITING { self.flush() } else { Ok(()) }
    }
}

impl Streaming for Writer<Tape> {
    fn push<T: Real>(&mut self, channels: &[&[T]]) -> Result<()> {
        self.push(channels)
    }

    fn push_codes(&mut self, channels: &[&[i16]]) -> Result<()> {
        self.push_codes(channels)
    }

    fn flush(&mut self) -> Result<()> {
        self.flush()
    }

    fn finish(self) -> Result<Tape> {
        self.finish()
    }
}

impl Builder {
    /// The points that the traces have so far, if they can grow together.
    fn streamed_len(&self) -> Result<usize> {
        if self.layout == Layout::Old {
            return Err(Error::unsupported("the layout old cannot be streamed, since its length sets its rate"));
        }
        let step = self.axis_of(self.signals[0].0).1;
        if let Some((slot, _)) = self.signals.iter().find(|(slot, _)| self.axis_of(*slot).1 != step) {
            return Err(Error::refused(slot, "traces that are streamed together need the same step"));
        }
        common_len(self.signals.iter().map(|(_, signal)| &signal.trace))
    }
}

/// The fields for so many `points`, then the mark or the zeros in its place. In every layout that
/// is less than a page, so a kill cannot split the write.
fn header(builder: &Builder, file: &mut File, points: usize, progress: Option<&Progress>) -> Result<Vec<u8>> {
    builder.set_horizontal(file, Some(points.max(1)))?;
    if points == 0 || progress.is_some() {
        builder
            .signals
            .iter()
            .map(|(slot, _)| *slot)
            .chain([Slot::Channel(0)])
            .for_each(|slot| file.set_points(slot, 0));
    }
    let mark = progress.map_or_else(|| Ok(vec![0; Progress::SIZE]), |progress| encode(progress, ORDER))?;
    let fields = tree::assemble(&File { reserved: mark.into(), ..file.clone() }, ORDER)?;
    Ok(fields.to_bytes().into())
}
