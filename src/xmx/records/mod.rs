//! The headers, as they lie in the file.

mod codes;

pub(super) use codes::split_id;
pub use codes::{Direction, Flag};

use crate::trace::Timestamp;
use crate::wire::prelude::*;
use crate::wire::{decode, encode};

pub(super) const FILE_TYPE: i32 = 4040;

/// The event identifiers. The document gives the first to the terminator alone.
pub(super) const EVENT_1: [i32; 4] = [99, 1, 1, 99];
pub(super) const EVENT_2: [i32; 4] = [99, 2, 2, 99];
pub(super) const DATA: [i32; 4] = [99, 11, 11, 99];
pub(super) const VOICE: [i32; 4] = [99, 12, 12, 99];

/// The event number of the terminator.
pub(super) const END: i32 = -1;

/// Analog and digital samples alike.
pub(super) const SAMPLE_SIZE: usize = 4;

/// The general header, at byte 0.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Header {
    /// What marks the format: 4040.
    pub file_type: i32,
    /// The version of the format: 3.
    pub version: i32,
    /// The minor version of the format: 1.
    pub sub_version: i32,
    /// The year of creation, in two digits or four.
    pub year: i16,
    /// The month, 1 to 12.
    pub month: i16,
    /// The day, 1 to 31.
    pub day: i16,
    /// The hour, 0 to 23.
    pub hour: i16,
    /// The minute, 0 to 59.
    pub minute: i16,
    /// The second, 0 to 59.
    pub second: i16,
    /// The millisecond, 0 to 999.
    pub millisecond: i16,
    /// Not used.
    pub date_spare: i16,
    /// The number of channel headers.
    pub channel_count: i32,
    /// Where the channel headers start, in bytes.
    #[doc = unit!("byte")]
    pub channel_offset: i32,
    /// Where the first event starts, in bytes.
    #[doc = unit!("byte")]
    pub event_offset: i32,
    /// Whether events were started by a trigger.
    pub triggered: Flag,
    /// The share of an event that comes before its trigger, in percent.
    #[doc = unit!("%")]
    pub history_percent: i32,
    /// The number of events, without the terminator.
    pub event_count: i32,
    /// Whether there are voice blocks.
    pub microphone: Flag,
    /// The sample rate of the voice blocks, in hertz.
    #[doc = unit!("Hz")]
    pub microphone_rate: f32,
    /// The recorder's word size, in bits. At 16, only bits 8 to 23 of a digital word are valid.
    pub bit_mode: i32,
    /// Not used.
    pub reserved: [i32; 3],
}

impl Header {
    /// When the file was created, if the fields name a real moment. A two-digit year is 20yy.
    pub fn date(&self) -> Option<Timestamp> {
        let year = if (0..100).contains(&self.year) { self.year + 2000 } else { self.year };
        Timestamp::from_parts([year, self.month, self.day, self.hour, self.minute, self.second, self.millisecond])
    }
}

/// One channel header.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Channel {
    /// The channel's name.
    pub title: Text<33>,
    /// Not used.
    pub title_spare: u8,
    /// The input module's type. The codes are not public, so they cannot tell which channels are digital.
    pub module_type: i16,
    /// The input module's subtype.
    pub module_subtype: i16,
    /// The engineering unit.
    pub unit: Text<9>,
    /// Not used.
    pub unit_spare: u8,
    /// The input range: 11 to 18 are 0.1, 0.2, 0.5, 1, 2, 5, 10 and 20 V.
    pub range_index: i16,
    /// Not used.
    pub padding: i16,
    /// Which input it is.
    pub address: Address,
    /// Not used.
    pub reserved_1: [i32; 4],
    /// The sample rate, in hertz.
    #[doc = unit!("Hz")]
    pub sample_rate: f32,
    /// Engineering units for each volt. The samples have it applied already.
    pub slope: f32,
    /// Engineering units at 0 V. The samples have it applied already.
    pub offset: f32,
    /// The direction of measurement.
    pub direction: Direction,
    /// The test point.
    pub position: i32,
    /// Not used.
    pub reserved_2: [i32; 4],
}

/// The place of an input. It displays as, and parses from, `g1.m2.c3`. Voice blocks have zeros.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Address {
    /// The measurement group, 1 to 8.
    pub group: i32,
    /// The input module, 1 to 6.
    pub module: i32,
    /// The module's channel, 1 to 4.
    pub channel: i32,
}

/// The header of an event, or the terminator that follows the last one.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct EventHeader {
    /// What marks an event header: 99, 1, 1, 99 or 99, 2, 2, 99.
    pub identifier: [i32; 4],
    /// Where the next event header starts, in bytes.
    #[doc = unit!("byte")]
    pub next_offset: i64,
    /// Where the blocks after the pre-history start, in bytes. Reading does not rely on it.
    #[doc = unit!("byte")]
    pub data_offset: i64,
    /// The event's number, or -1 for the terminator.
    pub number: i32,
    /// The buffers of each channel that come before the trigger.
    pub pre_history_buffers: i32,
    /// The sequence number of the last buffer of the pre-history.
    pub last_pre_history_buffer: i32,
    /// The sequence number of the first buffer after the pre-history.
    pub first_data_buffer: i32,
    /// The buffers of each channel.
    pub total_buffers: i32,
    /// Not used.
    pub reserved: [i32; 3],
}

/// One buffer of one channel, or of voice, with its data header.
///
/// The document gives no unit for the three trigger fields. They are written as samples.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Block {
    /// What marks a block: 99, 11, 11, 99 for data, or 99, 12, 12, 99 for voice.
    pub identifier: [i32; 4],
    /// The channel.
    pub address: Address,
    /// The length of the samples, in bytes.
    #[doc = unit!("byte")]
    pub size: i32,
    /// The buffer's place in time.
    pub sequence: i32,
    /// Where the event's data starts, from this buffer, if it holds the trigger.
    pub start_from_trigger: i32,
    /// Where the event's data ends, from this buffer, if it holds the trigger.
    pub end_from_trigger: i32,
    /// Where the trigger is in this buffer, or 0.
    pub trigger_position: i32,
    /// Not used.
    pub reserved: [i32; 4],
    /// Little-endian `f32`, digital words, or voice in an unknown encoding.
    pub samples: Payload,
    /// The bytes before the next header.
    pub gap: Payload,
}

impl Block {
    /// Whether it holds the front panel's microphone.
    pub fn is_voice(&self) -> bool {
        self.identifier == VOICE
    }

    /// Sets the trigger fields, from the event's samples `before` this buffer, those `within` it up to
    /// the trigger, and those `from` its start on.
    pub(super) fn mark_trigger(&mut self, before: usize, within: usize, from: usize) {
        // Only a buffer's own size must fit. These are hints, and a long event outgrows them.
        let [before, within, from] = [before, within, from].map(|samples| i32::try_from(samples).unwrap_or(i32::MAX));
        self.start_from_trigger = -before;
        self.trigger_position = within;
        self.end_from_trigger = from;
    }
}

/// A digital sample of a recorder in 16-bit mode: a 32-bit word.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Bits!)]
#[deku(endian = "big", ctx = "_: MsbFirst")]
#[non_exhaustive]
pub struct DigitalWord {
    /// Bits 24 to 31, which mean nothing.
    #[deku(bits = 8)]
    pub high: u8,
    /// Bits 8 to 23: the sixteen lines.
    #[deku(bits = 16)]
    pub lines: u16,
    /// Bits 0 to 7, which mean nothing.
    #[deku(bits = 8)]
    pub low: u8,
}

impl DigitalWord {
    /// The fields of a word.
    pub fn from_bits(word: u32) -> Self {
        decode(&word.to_be_bytes(), MsbFirst).unwrap_or_default()
    }

    /// The word.
    pub fn to_bits(self) -> u32 {
        // Every field is as wide as its type, so encoding cannot fail.
        encode(&self, super::ORDER).unwrap_or_default().iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte))
    }
}
