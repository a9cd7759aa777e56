//! Building a valid file.

pub(super) mod import;
pub(super) mod record;
pub(super) mod ring;
mod stream;

use std::collections::BTreeMap;

use ring::OpenEvent;
pub use stream::Writer;

use super::records::{EVENT_1, EVENT_2, FILE_TYPE, SAMPLE_SIZE};
use super::{Address, Block, Channel, Direction, Event, EventHeader, File, Flag, Header, ORDER};
use crate::error::{Error, Result};
use crate::model::{Settings, narrow, validated};
use crate::trace::Timestamp;
use crate::wire::tree::{Node, Typed};
use crate::wire::{Calibration, Code, Codec, Payload, Real, SampleType};

/// The identifier of an event that holds data. Readers here take both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum EventIdentifier {
    /// 99, 1, 1, 99, which the one known reader of real recordings demands.
    #[default]
    One,
    /// 99, 2, 2, 99, which the vendor's document gives.
    Two,
}

impl Channel {
    /// An input in volts, in direction X at point 1, titled by its address as the recorder does.
    pub fn new(address: Address, sample_rate: f32) -> Self {
        let title = format!("{}.{}.{}", address.group, address.module, address.channel).parse().unwrap_or_default();
        let unit = "V".parse().unwrap_or_default();
        Self {
            title,
            unit,
            range_index: 17,
            address,
            sample_rate,
            slope: 1.0,
            direction: Direction::X,
            position: 1,
            ..Self::default()
        }
    }
}

/// The samples of one event, for a [`Builder`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Take {
    number: Option<i32>,
    buffers: Option<usize>,
    pre_history: usize,
    overwritten: usize,
    trigger: Option<f64>,
    /// By channel index. A sample that cannot be stored leaves its reason.
    samples: BTreeMap<usize, std::result::Result<Payload, String>>,
    voice: Payload,
}

impl Take {
    /// Buffers are about this long unless the caller says otherwise.
    const USUAL_SAMPLES: usize = 16_384;

    /// An event without samples or pre-history.
    pub fn new() -> Self {
        Self::default()
    }

    /// The event's number. The default counts from 1.
    pub fn number(self, number: i32) -> Self {
        Self { number: Some(number), ..self }
    }

    /// Divides each channel's samples into this many buffers of one length, the last ones shorter.
    pub fn buffers(self, buffers: usize) -> Self {
        Self { buffers: Some(buffers), ..self }
    }

    /// Makes the first `buffers` a circular pre-history, with the trigger at the end of the last.
    pub fn pre_history(self, buffers: usize) -> Self {
        Self { pre_history: buffers, ..self }
    }

    /// Lays the ring out as if this many earlier buffers had gone round it and been lost.
    pub fn overwritten(self, buffers: usize) -> Self {
        Self { overwritten: buffers, ..self }
    }

    /// Puts the trigger `fraction` of the way through the last buffer of the pre-history.
    pub fn trigger_at(self, fraction: f64) -> Self {
        Self { trigger: Some(fraction), ..self }
    }

    /// The values of a channel, by its index, in engineering units.
    pub fn samples<T: Real>(mut self, channel: usize, values: &[T]) -> Self {
        let bytes = Codec::new(SampleType::F32, ORDER).to_bytes(values);
        self.samples.insert(channel, bytes.map(Payload::from).map_err(|error| error.to_string()));
        self
    }

    /// A converter's codes for a channel, by its index. XMX stores their values, as `f32`.
    pub fn codes<T: Code>(self, channel: usize, codes: &[T], calibration: Calibration) -> Self {
        self.samples(channel, &calibrated(codes, calibration))
    }

    /// The words of a digital channel, by its index.
    pub fn words(self, channel: usize, words: &[u32]) -> Self {
        self.stored(channel, words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>().into())
    }

    /// A voice block, after all the others.
    pub fn voice(self, bytes: impl Into<Payload>) -> Self {
        Self { voice: bytes.into(), ..self }
    }

    fn stored(mut self, channel: usize, bytes: Payload) -> Self {
        self.samples.insert(channel, Ok(bytes));
        self
    }

    fn event(&self, mut recording: OpenEvent) -> Result<Event> {
        let refuse = |reason: &dyn std::fmt::Display| Error::refused("samples", reason);
        let channels = self
            .samples
            .iter()
            .map(|(&channel, bytes)| Ok((channel, bytes.as_ref().map_err(|reason| refuse(reason))?)));
        let channels: Vec<(usize, &Payload)> = channels.collect::<Result<_>>()?;
        let longest = channels.iter().map(|(_, bytes)| bytes.len() / SAMPLE_SIZE).max().unwrap_or(0);
        let buffers = self.buffers.unwrap_or(longest.div_ceil(Self::USUAL_SAMPLES).max(self.pre_history));
        if buffers == 0 || buffers > longest || self.pre_history > buffers {
            return Err(refuse(&format!(
                "{longest} samples do not make {buffers} buffers with {} of pre-history",
                self.pre_history
            )));
        }
        if self.pre_history == 0 && self.overwritten > 0 {
            return Err(refuse(&"only a pre-history can have been overwritten"));
        }
        let mut blocks = BTreeMap::new();
        for round in 0..narrow::<i32>("buffers", self.overwritten.saturating_add(buffers))? as usize {
            for &(channel, bytes) in &channels {
                let len = (bytes.len() / SAMPLE_SIZE).div_ceil(buffers) * SAMPLE_SIZE;
                let samples = bytes.take(round.saturating_sub(self.overwritten) * len, len);
                let (offset, header) = recording.plan(channel, samples.len() / SAMPLE_SIZE)?;
                recording.commit(channel, samples.len() / SAMPLE_SIZE, offset);
                blocks.insert(offset, Block { samples, ..header });
            }
            if round + 1 == self.overwritten + self.pre_history {
                recording.trigger(self.trigger.unwrap_or(1.0))?;
            }
        }
        for (offset, header) in recording.trigger_blocks()? {
            blocks.entry(offset).and_modify(|block| *block = Block { samples: block.samples.clone(), ..header });
        }
        if !self.voice.is_empty() {
            let (offset, header) = recording.add_voice(self.voice.len())?;
            blocks.insert(offset, Block { samples: self.voice.clone(), ..header });
        }
        Ok(Event { header: recording.header()?, gap: Payload::default(), blocks: blocks.into_values().collect() })
    }
}

/// Builds a recording in memory, or sets up a [`Writer`]. Mistakes are reported by
/// [`build`](Self::build).
///
/// ```
/// use labfmt::xmx::{Builder, Channel, Take};
///
/// let file = Builder::new()
///     .channel(Channel::new("g1.m1.c1".parse()?, 4096.0))
///     .channel(Channel::new("g2.m1.c1".parse()?, 1024.0))
///     .event(Take::new().samples(0, &[0.5; 8]).samples(1, &[-1.0; 2]))
///     .build()?;
/// assert_eq!(file.trace("e1.g2.m1.c1")?.x(1), 1.0 / 1024.0);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    identifier: EventIdentifier,
    date: Option<Timestamp>,
    bit_mode: Option<i32>,
    microphone_rate: Option<f32>,
    channels: Vec<Channel>,
    events: Vec<Take>,
    settings: Settings,
}

impl Builder {
    /// A recording without channels or events.
    pub fn new() -> Self {
        Self::default()
    }

    /// The identifier to give events.
    pub fn identifier(self, identifier: EventIdentifier) -> Self {
        Self { identifier, ..self }
    }

    /// When the recording was made.
    pub fn date(self, date: Timestamp) -> Self {
        Self { date: Some(date), ..self }
    }

    /// The recorder's word size, 16 or 32. The default is 32.
    pub fn bit_mode(self, bits: i32) -> Self {
        Self { bit_mode: Some(bits), ..self }
    }

    /// Declares a microphone, which voice blocks need.
    pub fn microphone(self, sample_rate: f32) -> Self {
        Self { microphone_rate: Some(sample_rate), ..self }
    }

    /// Adds a channel. Start from [`Channel::new`].
    pub fn channel(mut self, channel: Channel) -> Self {
        self.channels.push(channel);
        self
    }

    /// Adds an event, which needs samples for every channel.
    pub fn event(mut self, take: Take) -> Self {
        self.events.push(take);
        self
    }

    /// The file, with every count, offset and trigger field computed.
    ///
    /// # Errors
    /// There is no channel, two share an address, a rate is not positive, or an event's samples do not fit its buffers.
    pub fn build(self) -> Result<File> {
        if self.channels.is_empty() {
            return Err(Error::refused("channels", "there are none"));
        }
        let mut file = File { header: self.header()?, channels: self.channels.clone(), ..File::default() };
        let mut at = file.size() as u64;
        for (index, take) in self.events.iter().enumerate() {
            let number = take.number.map_or_else(|| narrow("events", index + 1), Ok)?;
            let event = match (0..file.channels.len()).find(|channel| !take.samples.contains_key(channel)) {
                Some(channel) => Err(Error::refused("samples", format!("channel {channel} has none"))),
                None if !take.voice.is_empty() && self.microphone_rate.is_none() => Err(no_microphone()),
                None => {
                    take.event(OpenEvent::new(self.event_identifier(), number, at, &file.channels, take.pre_history))
                }
            };
            let event = event.map_err(|error| Error::refused(format!("events[{index}]"), error))?;
            at += event.size() as u64;
            count_event(&mut file.header, &event.header);
            file.events.push(event);
        }
        file.terminator = Some(ring::terminator());
        self.settings.apply(&mut file)?;
        validated(file)
    }

    fn event_identifier(&self) -> [i32; 4] {
        if self.identifier == EventIdentifier::One { EVENT_1 } else { EVENT_2 }
    }

    fn header(&self) -> Result<Header> {
        let [year, month, day, hour, minute, second, millisecond] =
            self.date.unwrap_or(Timestamp::DEFAULT).parts()?.map(u16::cast_signed);
        Ok(Header {
            file_type: FILE_TYPE,
            version: 3,
            sub_version: 1,
            year,
            month,
            day,
            hour,
            minute,
            second,
            millisecond,
            channel_count: narrow("channels", self.channels.len())?,
            channel_offset: Header::SIZE as i32,
            event_offset: narrow("channels", Header::SIZE + self.channels.size())?,
            microphone: Flag(self.microphone_rate.is_some().into()),
            microphone_rate: self.microphone_rate.unwrap_or(0.0),
            bit_mode: self.bit_mode.unwrap_or(32),
            ..Header::default()
        })
    }
}

fn calibrated<T: Code>(codes: &[T], calibration: Calibration) -> Vec<f64> {
    codes.iter().map(|&code| calibration.apply(code.into())).collect()
}

fn no_microphone() -> Error {
    Error::refused("voice", "the builder declares no microphone")
}

/// Updates the general header for one more event.
pub(super) fn count_event(header: &mut Header, event: &EventHeader) {
    header.event_count += 1;
    if event.pre_history_buffers > 0 {
        let percent =
            100 * i64::from(event.pre_history_buffers) / i64::from(event.total_buffers.max(event.pre_history_buffers));
        header.triggered = Flag::YES;
        header.history_percent = percent as i32;
    }
}
