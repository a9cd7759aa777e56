//! OpenEvent straight to disk.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;

use super::ring::{self, OpenEvent};
use super::{Builder, calibrated, count_event, no_microphone};
use crate::error::{Error, Result};
use crate::model::assemble;
use crate::wire::tree::Typed;
use crate::wire::{Calibration, Code, Codec, FinishOnDrop, Real, SampleType, Stream, encode};

/// A push that leaves this many bytes waiting sends them out.
const MOST_WAITING: u64 = 64 << 10;
use crate::xmx::ORDER;
use crate::xmx::records::{Block, Channel, EventHeader, Flag, Header, SAMPLE_SIZE};

/// Records events buffer by buffer, in constant memory, to a file of any size.
///
/// Before its trigger, an event's buffers go round a ring on the disk, as in the recorder's own files.
///
/// A writer from [`create`](Writer::create) finishes its file when it is dropped. Any other that is dropped or
/// killed loses less than the last 64 KiB since its last [`flush`](Self::flush), and leaves a file without a
/// terminator: `check` reports that, and `repair` adds one.
///
/// ```
/// use labfmt::xmx::{Builder, Channel, File, Writer};
///
/// let builder = Builder::new().channel(Channel::new("g1.m1.c1".parse()?, 4096.0));
/// let mut writer = Writer::new(std::io::Cursor::new(Vec::new()), builder)?;
/// writer.open_event(2)?;
/// for level in [1.0, 2.0, 3.0] {
///     writer.push(0, &[level; 2])?;
/// }
/// writer.trigger()?;
/// writer.push(0, &[4.0; 2])?;
/// let file = File::parse(writer.finish()?.into_inner())?;
/// assert_eq!(file.trace("e1.g1.m1.c1")?.values::<f32>()?, [2.0, 2.0, 3.0, 3.0, 4.0, 4.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W> {
    stream: Stream<W>,
    /// It counts the events that are closed.
    header: Header,
    channels: Vec<Channel>,
    identifier: [i32; 4],
    event: Option<OpenEvent>,
    /// Whether the stream ends in a terminator, which the next append must overwrite.
    is_terminated: bool,
    /// The length of the stream when the headers last counted all of it.
    counted: u64,
}

impl Writer<fs::File> {
    /// Starts the file at `path`, with a writer that finishes it even if it is dropped.
    ///
    /// ```
    /// use labfmt::xmx::{Builder, Channel, File, Writer};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("run.xmx");
    /// let mut writer = Writer::create(&path, Builder::new().channel(Channel::new("g1.m1.c1".parse()?, 4096.0)))?;
    /// writer.open_event(0)?;
    /// writer.push(0, &[1.0, 2.0])?;
    /// drop(writer); // as an early `?` would; `finish` also reports failures
    /// assert_eq!(File::read(&path)?.trace("e1.g1.m1.c1")?.len(), 2);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The builder fails, which leaves any old file as it was; or the file cannot be written.
    pub fn create(path: impl AsRef<Path>, builder: Builder) -> Result<FinishOnDrop<Self>> {
        FinishOnDrop::create(path.as_ref(), |file| Self::new(file, builder), Self::finish)
    }
}

impl<W: Write + Seek> Writer<W> {
    /// Writes the builder's file, from the sink's current position, ready for further events.
    ///
    /// # Errors
    /// The builder fails, or the sink does.
    pub fn new(sink: W, builder: Builder) -> Result<Self> {
        let identifier = builder.event_identifier();
        let file = builder.build()?;
        let stream = Stream::new(sink, &assemble(&file)?)?;
        let header = file.header;
        let channels = file.channels;
        let counted = stream.len();
        Ok(Self { stream, header, channels, identifier, event: None, is_terminated: true, counted })
    }

    /// Closes any open event and opens the next, with a ring of `pre_history` buffers for each channel.
    ///
    /// # Errors
    /// The sink fails. After that, every call does.
    pub fn open_event(&mut self, pre_history: usize) -> Result<()> {
        self.close_event()?;
        self.reopen()?;
        let event = OpenEvent::new(
            self.identifier,
            self.header.event_count + 1,
            self.stream.len(),
            &self.channels,
            pre_history,
        );
        // No link yet, so that a reader of an interrupted file walks the blocks instead.
        self.stream.append(&encode(&EventHeader { next_offset: 0, ..event.header()? }, ORDER)?)?;
        self.event = Some(event);
        Ok(())
    }

    /// Adds a buffer to a channel, by its index, in engineering units.
    ///
    /// # Errors
    /// No event is open, the channel does not exist, or a buffer of the pre-history has a new
    /// length. The buffer is then left out and the writer goes on. After the sink fails, every call does.
    pub fn push<T: Real>(&mut self, channel: usize, values: &[T]) -> Result<()> {
        self.add_values(channel, values)?;
        self.send_if_due()
    }

    /// Adds a buffer of a converter's codes to a channel, by its index. XMX stores their values, as `f32`.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_codes<T: Code>(&mut self, channel: usize, codes: &[T], calibration: Calibration) -> Result<()> {
        self.push(channel, &calibrated(codes, calibration))
    }

    /// Adds a buffer to a digital channel, by its index.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_words(&mut self, channel: usize, words: &[u32]) -> Result<()> {
        self.push_with(channel, words.len(), |bytes| {
            bytes.as_chunks_mut().0.iter_mut().zip(words).for_each(|(stored, word)| *stored = word.to_le_bytes());
            Ok(())
        })?;
        self.send_if_due()
    }

    /// Adds a voice block.
    ///
    /// # Errors
    /// No event is open, the builder declared no microphone, or the sink fails.
    pub fn push_voice(&mut self, bytes: &[u8]) -> Result<()> {
        if self.header.microphone != Flag::YES {
            return Err(no_microphone());
        }
        let (_, header) = self.open()?.add_voice(bytes.len())?;
        self.reopen()?;
        self.stream.append(&encode(&header, ORDER)?)?;
        self.stream.append(bytes)?;
        self.send_if_due()
    }

    /// Ends the pre-history after each channel's latest buffer.
    ///
    /// # Errors
    /// No event is waiting for its trigger, or the sink fails.
    pub fn trigger(&mut self) -> Result<()> {
        self.trigger_at(1.0)
    }

    /// Like [`trigger`](Self::trigger), for one that came `fraction` of the way through those buffers.
    ///
    /// # Errors
    /// No event is waiting for its trigger, the fraction is not from 0 to 1, or the sink fails.
    pub fn trigger_at(&mut self, fraction: f64) -> Result<()> {
        self.open()?.trigger(fraction)?;
        self.store_trigger()?;
        self.store_counts()
    }

    /// Closes the open event, if there is one, and flushes.
    ///
    /// # Errors
    /// As for [`flush`](Self::flush).
    pub fn close_event(&mut self) -> Result<()> {
        if self.event.is_some() {
            self.flush()?;
        }
        if let Some(event) = self.event.take() {
            count_event(&mut self.header, &event.header()?);
        }
        Ok(())
    }

    /// Makes the file valid, with every buffer so far. An open event stays open.
    ///
    /// # Errors
    /// The sink fails. What earlier calls flushed is still readable.
    pub fn flush(&mut self) -> Result<()> {
        if !self.is_terminated {
            self.stream.append(&encode(&ring::terminator(), ORDER)?)?;
            self.is_terminated = true;
        }
        self.store_trigger()?;
        self.store_counts()
    }

    /// Closes any open event, and returns the sink.
    ///
    /// # Errors
    /// As for [`flush`](Self::flush).
    pub fn finish(mut self) -> Result<W> {
        self.close_event()?;
        self.stream.finish()
    }

    /// Adds a buffer, and leaves it waiting.
    pub(super) fn add_values<T: Real>(&mut self, channel: usize, values: &[T]) -> Result<()> {
        let codec = Codec::new(SampleType::F32, ORDER);
        self.push_with(channel, values.len(), |bytes| codec.encode(values, bytes).map(drop))
    }

    /// Adds a buffer that is encoded already, and leaves it waiting.
    pub(super) fn add_stored(&mut self, channel: usize, stored: &[u8]) -> Result<()> {
        self.push_with(channel, stored.len() / SAMPLE_SIZE, |bytes| {
            bytes.copy_from_slice(stored);
            Ok(())
        })
    }

    /// It writes no terminator, so that a file which is never finished shows that.
    pub(super) fn send_if_due(&mut self) -> Result<()> {
        if self.stream.len().saturating_sub(self.counted) < MOST_WAITING { Ok(()) } else { self.store_counts() }
    }

    fn store_trigger(&mut self) -> Result<()> {
        let blocks = self.event.as_ref().map(OpenEvent::trigger_blocks).transpose()?;
        blocks.iter().flatten().try_for_each(|(offset, block)| self.stream.commit(*offset, &encode(block, ORDER)?))
    }

    /// Sends out what is waiting, and then the headers that count it.
    fn store_counts(&mut self) -> Result<()> {
        let mut general = self.header.clone();
        if let Some(event) = &self.event {
            let header = event.header()?;
            self.stream.commit(event.start, &encode(&header, ORDER)?)?;
            count_event(&mut general, &header);
        }
        self.counted = self.stream.len();
        self.stream.commit(0, &encode(&general, ORDER)?)
    }

    fn open(&mut self) -> Result<&mut OpenEvent> {
        self.event.as_mut().ok_or_else(|| Error::refused("event", "none is open"))
    }

    /// Steps back over the terminator.
    fn reopen(&mut self) -> Result<()> {
        if std::mem::take(&mut self.is_terminated) {
            self.stream.retract(EventHeader::SIZE)?;
        }
        Ok(())
    }

    fn push_with(&mut self, channel: usize, samples: usize, fill: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<()> {
        let (offset, header) = self.open()?.plan(channel, samples)?;
        let header = encode(&header, ORDER)?;
        let len = Block::SIZE + samples * SAMPLE_SIZE;
        let fill_block = |bytes: &mut [u8]| {
            bytes[..Block::SIZE].copy_from_slice(&header);
            fill(&mut bytes[Block::SIZE..])
        };
        if offset + (EventHeader::SIZE * usize::from(self.is_terminated)) as u64 == self.stream.len() {
            self.reopen()?;
            self.stream.append_with(len, fill_block)?;
        } else {
            // One write, so that no slot is ever left with one buffer's header and another's samples.
            let mut bytes = vec![0; len];
            fill_block(&mut bytes)?;
            self.stream.commit(offset, &bytes)?;
        }
        self.open()?.commit(channel, samples, offset);
        Ok(())
    }
}
