//! Sony PCscan IV throughput recordings.
//!
//! A file has *events*. Each has a run of *blocks*, one buffer of one channel apiece, in the order
//! that they arrived. Trace `e1.g1.m2.c3` is one channel of one event, in time order. No real XMX
//! file is known, so all of this follows the vendor's document and one independent reader.
//!
//! ```
//! use labfmt::xmx::{Builder, Channel, File, Take};
//!
//! let samples: Vec<f32> = (0..400).map(|index| index as f32).collect();
//! let file = Builder::new()
//!     .channel(Channel::new("g1.m1.c1".parse()?, 4096.0))
//!     .event(Take::new().buffers(4).pre_history(3).overwritten(2).samples(0, &samples))
//!     .build()?;
//! let on_disk: Vec<i32> = file.events[0].blocks.iter().map(|block| block.sequence).collect();
//! assert_eq!(on_disk, [4, 5, 3, 6]);
//! assert_eq!(File::parse(file.to_bytes()?)?.trace("e1.g1.m1.c1")?.values::<f32>()?, samples);
//! # Ok::<(), labfmt::Error>(())
//! ```

mod build;
mod check;
mod edit;
#[cfg(feature = "random")]
mod random;
mod read;
mod records;
mod repair;
mod trace;

pub use build::{Builder, EventIdentifier, Take, Writer};
pub use records::{Address, Block, Channel, DigitalWord, Direction, EventHeader, Flag, Header};

use crate::error::Result;
use crate::model::{
    ChannelInfo, Clock, Correction, Homes, Inert, Model, Part, Recording, Report, Role, Side, Site, Tape, Traces,
    file_api, size,
};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::tree::{ArrangedGroup, Group, Node};
use crate::wire::{ByteOrder, List, Payload};

const ORDER: ByteOrder = ByteOrder::Little;

/// One recording.
#[derive(Clone, Debug, ArrangedGroup!)]
#[non_exhaustive]
pub struct File {
    /// The general header.
    pub header: Header,
    /// The bytes after `header`.
    pub header_gap: Payload,
    /// The channels.
    pub channels: Vec<Channel>,
    /// The bytes after `channels`.
    pub channels_gap: Payload,
    /// The events, in file order.
    pub events: Vec<Event>,
    /// The event header that ends the chain. An interrupted recording has none.
    pub terminator: Option<EventHeader>,
    /// The bytes after `terminator`.
    pub trailing: Payload,
}

/// One stretch of recording.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct Event {
    /// Its header.
    pub header: EventHeader,
    /// The bytes before the first block.
    pub gap: Payload,
    /// The blocks, in disk order.
    pub blocks: List<Block>,
}

impl Event {
    /// The bytes of its voice blocks, in time order. Their encoding is not documented.
    pub fn voice(&self) -> Payload {
        let mut blocks: Vec<_> = self.blocks.iter().filter(|block| block.is_voice()).collect();
        blocks.sort_by_key(|block| block.sequence);
        Payload::concat(blocks.iter().map(|block| &block.samples))
    }
}

file_api!(File);

impl File {
    /// Offsets allow the channel headers to follow the events.
    fn channels_come_last(&self) -> bool {
        self.header.size() + self.header_gap.len() < size(self.header.channel_offset)
    }

    fn file_order(&self) -> Vec<&'static str> {
        let mut order = vec!["header", "header_gap", "channels", "channels_gap", "events", "terminator", "trailing"];
        if self.channels_come_last() {
            order[2..].rotate_left(2);
        }
        order
    }
}

impl Model for File {
    const VARIANTS: &[&str] = &["event-id-1", "event-id-2"];

    fn recognise(bytes: &Payload) -> Result<bool> {
        Ok(read::has_magic(bytes))
    }

    fn decode(bytes: Payload) -> Result<Self> {
        read::decode(&bytes, read::Links::Trusted)
    }

    fn byte_order(&self) -> ByteOrder {
        ORDER
    }

    fn variant(&self) -> String {
        let is_second = self.events.first().is_some_and(|event| event.header.identifier == records::EVENT_2);
        Self::VARIANTS[usize::from(is_second)].to_owned()
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        let has_voice = self.header.microphone == Flag::YES;
        vec![
            ("date", self.header.date().map(|date| date.to_string()).unwrap_or_default()),
            ("channels", self.channels.len().to_string()),
            ("events", self.events.len().to_string()),
            ("bit mode", self.header.bit_mode.to_string()),
            ("voice", if has_voice { format!("{} Hz", self.header.microphone_rate) } else { String::new() }),
        ]
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn each_trace(&self, options: &TraceOptions) -> Traces<'_> {
        trace::of_events(self, options, |_| true)
    }

    fn accept(&self, options: &TraceOptions) -> Result<()> {
        trace::accept(self, options)
    }

    fn find_trace(&self, id: &str, options: &TraceOptions) -> Result<Trace> {
        trace::find(self, id, options)
    }

    fn inert(&self, path: &str) -> Option<Inert> {
        edit::inert(path).map(Inert::prefaced)
    }

    fn fields_for(&self, role: Role) -> Vec<String> {
        edit::fields_for(self, role)
    }

    fn clocks(&self) -> Vec<Clock> {
        vec![edit::clock(self)]
    }

    fn drop_opaque(&mut self) -> Result<Vec<String>> {
        Ok(edit::drop_opaque(self))
    }

    fn site(&self, id: &str, _: Side) -> Option<Site> {
        edit::channels::site(self, id)
    }

    fn channel_infos(&self) -> Vec<ChannelInfo> {
        edit::channels::channel_infos(self)
    }

    fn correct_channel(&mut self, name: &str, correction: &Correction) -> Result<()> {
        edit::channels::correct_channel(self, name, correction)
    }

    fn repair(&mut self) -> Result<Vec<String>> {
        repair::repair(self)
    }

    fn import(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        build::import::from_traces(traces, options, notes)
    }

    fn reshape(parts: &[Part<'_, Self>], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        edit::reshape::reshape(parts, options, notes)
    }

    fn record(
        sink: Tape,
        channels: &[Trace],
        options: &ImportOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Box<dyn Recording>> {
        build::record::start(sink, channels, options, notes)
    }
}
