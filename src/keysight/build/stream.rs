//! Writing channels as they grow.
//!
//! The channels lie one after another, so each but the last is given room to grow, which its buffer's
//! size counts. A channel is moved by copying it to a place that nothing uses, and then changing the
//! size before it. So the headers lead to every flushed point at any moment.

use std::io::{self, SeekFrom};
use std::path::Path;
use std::{fmt, fs};

use super::{Builder, Plan};
use crate::error::{Error, Result};
use crate::keysight::{FORMAT, File, FileHeader, ORDER, Size, Waveform};
use crate::model::{Recording, Storage, Tape, narrow};
use crate::trace::Trace;
use crate::wire::tree::{self, Node};
use crate::wire::{BATCH, Codec, FinishOnDrop, Real, SampleType, earlier_failure};

/// Writes channels block by block, in memory that does not grow with them. Their length need not be known.
///
/// A file of one channel is valid after every [`flush`](Self::flush). With several, labfmt reads all
/// that was flushed after a kill at any moment, and [`File::repair`]
/// makes a file of it that other programs read too. Until [`finish`](Self::finish) they can take three
/// times their size. Dropping the writer loses less than 256 KiB. One from [`create`](Writer::create)
/// finishes the file instead.
///
/// ```
/// use std::io::Cursor;
///
/// use labfmt::{Axis, Domain, Trace, keysight};
///
/// let channel = |id| Trace::new::<f32>(id, Axis::linear(Domain::Time, 0.0, 1e-6), &[]);
/// let builder = keysight::Builder::new().trace(channel("C1")).trace(channel("C2"));
/// let mut writer = keysight::Writer::new(Cursor::new(Vec::new()), builder)?;
/// writer.push(&[&[1.0, 2.0], &[-1.0, -2.0]])?;
/// let file = keysight::File::parse(writer.finish()?.into_inner())?;
/// assert_eq!(file.trace("C2")?.values::<f64>()?, [-1.0, -2.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
pub struct Writer<W> {
    sink: W,
    /// Where in the sink the file starts.
    base: u64,
    has_failed: bool,
    header: FileHeader,
    lanes: Vec<Lane>,
    /// The bytes that each lane has for its samples.
    room: usize,
    points: usize,
    flushed: usize,
}

/// One channel.
struct Lane {
    /// Which slice of a push is its.
    rank: usize,
    /// The headers alone.
    waveform: Waveform,
    x_start: f64,
    x_step: f64,
    codec: Codec,
    /// Where its headers are in the file.
    offset: usize,
    /// The points that are not flushed, as they are stored.
    waiting: Vec<u8>,
}

impl Lane {
    fn width(&self) -> usize {
        self.codec.sample_type.size()
    }

    /// Where a point is in the file.
    fn place_of(&self, point: usize) -> usize {
        self.offset + self.waveform.size() + point * self.width()
    }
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
    /// Starts the file that `builder` gives, with any points that its traces have, at the sink's current position.
    ///
    /// # Errors
    /// As for [`Builder::build`]; the traces have several scans or differ in length; or the sink fails or cannot be read.
    pub fn new(sink: W, builder: Builder) -> Result<Self> {
        let first: Vec<Vec<f64>> = builder.traces.iter().map(Trace::numbers).collect::<Result<_>>()?;
        let mut writer = Self::started(sink, builder)?;
        writer.push(&Vec::from_iter(first.iter().map(Vec::as_slice)))?;
        writer.flush()?;
        Ok(writer)
    }

    /// A file of no points.
    pub(crate) fn started(mut sink: W, mut builder: Builder) -> Result<Self> {
        let mut header = builder.file_header()?;
        let plans = builder.plans(false)?;
        let mut waveforms = Vec::new();
        for plan in &plans {
            let (start, step) =
                builder.traces[plan.traces()[0]].single_real("a file that is streamed")?.even_axis(FORMAT)?;
            let mut waveform = builder.waveform(&header, plan)?;
            waveform.header.set_x(&header, 0, start, step)?;
            waveforms.push(waveform);
        }
        let mut file = File { header: header.clone(), waveforms: waveforms.into(), ..File::default() };
        builder.settings.apply(&mut file)?;

        let mut offset = header.size();
        let mut lanes = Vec::new();
        for (plan, waveform) in plans.iter().zip(&file.waveforms) {
            let (x_start, x_step) = (waveform.header.start(&header), waveform.header.x_increment);
            let codec = match plan {
                Plan::Lines(..) => Codec::new(SampleType::U8, ORDER).limited(0.0, 1.0),
                _ => Codec::new(SampleType::F32, ORDER),
            };
            let lane = Lane {
                rank: plan.traces()[0],
                waveform: waveform.into_owned(),
                x_start,
                x_step,
                codec,
                offset,
                waiting: Vec::new(),
            };
            offset = lane.place_of(0);
            lanes.push(lane);
        }
        header.waveform_count = narrow("header.waveform_count", lanes.len())?;

        // Better now than when a channel must be moved.
        let base = sink.stream_position()?;
        sink.read(&mut [0])
            .map_err(|error| Error::refused("sink", format!("it must be open for reading too: {error}")))?;
        let mut writer = Self { sink, base, has_failed: false, header, lanes, room: 0, points: 0, flushed: 0 };
        writer.flush()?;
        Ok(writer)
    }

    /// Adds values: one slice for each trace, in the order of the builder, all of one length. A line takes 0 and 1.
    ///
    /// # Errors
    /// The slices do not match the traces or each other, a value is too large for `f32`, or the file
    /// would pass 2 GiB in a variant other than `rg03`: nothing is then added. Or the sink fails, now or earlier.
    pub fn push<T: Real>(&mut self, traces: &[&[T]]) -> Result<()> {
        self.ready()?;
        let count = traces.first().map_or(0, |first| first.len());
        if traces.len() != self.lanes.len() || traces.iter().any(|trace| trace.len() != count) {
            let lengths: Vec<usize> = traces.iter().map(|trace| trace.len()).collect();
            let reason = format!("expected {} of one length, found lengths {lengths:?}", self.lanes.len());
            return Err(Error::refused("channels", reason));
        }
        let points = self.points + count;
        narrow::<u32>("points", points)?;
        if let Size::Narrow(_) = self.header.file_size {
            narrow::<i32>("header.file_size", self.finished_size(points))?;
        }
        let held = self.points - self.flushed;
        // After a refusal the bytes beyond the count are never written, and the next push covers them.
        for lane in &mut self.lanes {
            let width = lane.width();
            lane.waiting.resize((held + count) * width, 0);
            let stored = lane.codec.encode(traces[lane.rank], &mut lane.waiting[held * width..]);
            stored.map_err(|error| Error::refused(format!("channels[{}]", lane.rank), error))?;
        }
        self.points = points;
        if self.lanes.iter().map(|lane| lane.waiting.len()).sum::<usize>() >= BATCH { self.flush() } else { Ok(()) }
    }

    /// Makes every point so far survive a kill. It does not sync the disk.
    ///
    /// # Errors
    /// The sink fails, now or earlier.
    pub fn flush(&mut self) -> Result<()> {
        self.ready()?;
        if self.widest() * self.points > self.room {
            self.spread(self.widest() * self.points)?;
        }
        for index in 0..self.lanes.len() {
            let lane = &mut self.lanes[index];
            let place = lane.place_of(self.flushed);
            let len = (self.points - self.flushed) * lane.width();
            let waiting = std::mem::take(&mut lane.waiting);
            self.write_at(place, &waiting[..len])?;
            self.lanes[index].waiting = waiting;
            self.lanes[index].waiting.clear();
        }
        self.attempt(W::flush)?;
        self.flushed = self.points;
        for index in 0..self.lanes.len() {
            self.write_headers(index)?;
        }
        self.write_file_header(self.lanes.len() == 1)
    }

    /// Flushes, closes the gaps between the channels, and gives the sink back.
    ///
    /// # Errors
    /// The sink fails, now or earlier. What was flushed can still be repaired.
    pub fn finish(mut self) -> Result<W> {
        self.flush()?;
        // No channel may land on its own old place.
        let clear = 2 * self.widest() * self.points + self.lanes[0].waveform.size();
        if self.room < clear {
            self.spread(clear)?;
        }
        for index in 1..self.lanes.len() {
            self.move_lane(index, self.lanes[index - 1].place_of(self.points))?;
        }
        self.write_file_header(true)?;
        let end = self.base + self.finished_size(self.points) as u64;
        self.attempt(|sink| sink.truncate(end).and_then(|()| sink.seek(SeekFrom::Start(end))).map(drop))?;
        Ok(self.sink)
    }

    fn widest(&self) -> usize {
        self.lanes.iter().map(Lane::width).max().unwrap_or(1)
    }

    fn finished_size(&self, points: usize) -> usize {
        let lanes =
            self.lanes.iter().map(|lane| points.saturating_mul(lane.width()).saturating_add(lane.waveform.size()));
        lanes.fold(self.header.size(), usize::saturating_add)
    }

    /// Gives each lane at least `room`, and so much more than it has that none lands on its own old place.
    fn spread(&mut self, room: usize) -> Result<()> {
        let headers = self.lanes[0].waveform.size();
        self.room = room.max(self.room + headers + self.widest() * self.flushed);
        for index in (1..self.lanes.len()).rev() {
            self.move_lane(index, self.header.size() + index * (headers + self.room))?;
        }
        Ok(())
    }

    fn move_lane(&mut self, index: usize, offset: usize) -> Result<()> {
        let lane = &mut self.lanes[index];
        let from = self.base + lane.place_of(0) as u64;
        let len = self.flushed * lane.width();
        lane.offset = offset;
        let to = lane.place_of(0);
        let mut buffer = vec![0; BATCH.min(len)];
        for done in (0..len).step_by(BATCH) {
            let bytes = &mut buffer[..BATCH.min(len - done)];
            self.attempt(|sink| sink.seek(SeekFrom::Start(from + done as u64)).and_then(|_| sink.read_exact(bytes)))?;
            self.write_at(to + done, bytes)?;
        }
        for changed in [index, index - 1] {
            self.write_headers(changed)?;
            self.attempt(|sink| sink.flush().and_then(|()| sink.sync()))?;
        }
        Ok(())
    }

    /// Writes a lane's count, and a size that leads to the next lane.
    fn write_headers(&mut self, index: usize) -> Result<()> {
        let next = self.lanes.get(index + 1).map(|next| next.offset);
        let lane = &mut self.lanes[index];
        let size = next.unwrap_or(lane.place_of(self.flushed)) - lane.place_of(0);
        let Waveform { header, buffers, .. } = &mut lane.waveform;
        header.set_x(&self.header, self.flushed, lane.x_start, lane.x_step)?;
        header.fill_screen();
        buffers[0].size = buffers[0].size.with("the size of a buffer", size)?;
        let (offset, bytes) = (lane.offset, tree::assemble(&lane.waveform, ORDER)?);
        self.write_at(offset, &bytes.to_bytes())
    }

    /// The size is 0 for as long as there are gaps.
    fn write_file_header(&mut self, is_finished: bool) -> Result<()> {
        let size = if is_finished { self.finished_size(self.flushed) } else { 0 };
        self.header.file_size = self.header.file_size.with("header.file_size", size)?;
        self.write_at(0, &tree::assemble(&self.header, ORDER)?.to_bytes())?;
        self.attempt(W::flush)
    }

    fn write_at(&mut self, offset: usize, bytes: &[u8]) -> Result<()> {
        let start = self.base + offset as u64;
        self.attempt(|sink| sink.seek(SeekFrom::Start(start)).and_then(|_| sink.write_all(bytes)))
    }

    fn ready(&self) -> Result<()> {
        if self.has_failed { Err(earlier_failure().into()) } else { Ok(()) }
    }

    fn attempt(&mut self, action: impl FnOnce(&mut W) -> io::Result<()>) -> Result<()> {
        Ok(action(&mut self.sink).inspect_err(|_| self.has_failed = true)?)
    }
}

impl Recording for Writer<Tape> {
    fn push_single(&mut self, channels: &[&[f32]]) -> Result<()> {
        self.push(channels)
    }

    fn push_double(&mut self, channels: &[&[f64]]) -> Result<()> {
        self.push(channels)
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
        f.debug_struct("Writer")
            .field("channels", &self.lanes.len())
            .field("points", &self.points)
            .finish_non_exhaustive()
    }
}
