//! The two records that each frame has.

use crate::wire::prelude::*;
use crate::wire::{ByteOrder, Item, Record as _};

/// When a frame was triggered.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Update {
    /// The first point that is not interpolated.
    pub first_real_point: u32,
    /// From the trigger to the next sample, as a fraction of a step. It is added to x.
    #[doc(alias = "tt_offset")]
    pub trigger_fraction: f64,
    /// What the time of the trigger has beyond `seconds`.
    #[doc = unit!("s")]
    pub second_fraction: f64,
    /// The time of the trigger since the start of 1970, or 0 if it is unknown.
    #[doc = unit!("s")]
    pub seconds: i32,
}

/// Where the record lies in a frame's block. The samples around it serve interpolation, and are no points.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Curve {
    /// What is known of the samples.
    pub state: State,
    /// The kind of a checksum that is never used. Some models leave it uninitialised.
    pub checksum_type: i32,
    /// A checksum that is never used. Some models leave it uninitialised.
    pub checksum: i16,
    /// Where the samples before the record start.
    #[doc = unit!("byte")]
    pub precharge_start: u32,
    /// Where the record starts.
    #[doc = unit!("byte")]
    pub data_start: u32,
    /// Where the record ends.
    #[doc = unit!("byte")]
    pub postcharge_start: u32,
    /// Where the samples after the record end.
    #[doc = unit!("byte")]
    pub postcharge_stop: u32,
    /// The size of the block.
    #[doc = unit!("byte")]
    pub block_end: u32,
}

/// Four answers, each 0 for yes, 1 for no or 2 for maybe.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Bits!)]
#[deku(endian = "big", ctx = "_: MsbFirst")]
#[non_exhaustive]
pub struct State {
    /// Bits without a meaning. Some models leave them uninitialised.
    #[deku(bits = 24)]
    pub unused: u32,
    /// Whether any sample is above the range.
    #[deku(bits = 2)]
    pub over_range: u8,
    /// Whether any sample is below the range.
    #[deku(bits = 2)]
    pub under_range: u8,
    /// Whether the samples are valid.
    #[deku(bits = 2)]
    pub valid: u8,
    /// Whether any sample has no value.
    #[deku(bits = 2)]
    pub nulls: u8,
}

impl Curve {
    pub(crate) fn offsets(&self) -> [u32; 5] {
        [self.precharge_start, self.data_start, self.postcharge_start, self.postcharge_stop, self.block_end]
    }
}

impl Item for Update {
    fn decode(bytes: Payload, order: ByteOrder) -> Self {
        Self::read_if_present(&bytes, 0, order).unwrap_or_default()
    }
}

impl Item for Curve {
    fn decode(bytes: Payload, order: ByteOrder) -> Self {
        Self::read_if_present(&bytes, 0, order).unwrap_or_default()
    }
}
