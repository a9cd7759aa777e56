//! The headers of the two X-E layouts. The comments give offsets in the file, for a channel those of CH1.

use super::quantity::Quantity;
use super::year_2018::Timebase;
use crate::siglent::records::Switch;
use crate::wire::prelude::*;

/// The header of the layout `early-xe`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct EarlyXeHeader {
    /// Undocumented.
    pub before_channels: Reserved<68>, // 0x000
    /// CH1 to CH4.
    pub channels: [EarlyXeChannel; 4], // 0x044
    /// Undocumented.
    pub after_channels: Reserved<2128>, // 0x234
    /// The horizontal settings.
    pub timebase: Timebase, // 0xa84
}

/// One channel in the layout `early-xe`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct EarlyXeChannel {
    /// Whether it is saved.
    #[doc(alias = "ch_on")]
    pub enabled: Switch, // 0x44
    /// Undocumented.
    pub before_scale: Reserved<72>, // 0x48
    /// The height of one division (V/div), in volts or the unit that it names.
    #[doc = unit!("V")]
    #[doc(alias = "volt_div_val")]
    pub scale: Quantity, // 0x90
    /// The vertical offset, in volts or the unit of the scale. It is subtracted.
    #[doc = unit!("V")]
    #[doc(alias = "vert_offset")]
    pub offset: Quantity, // 0xa0
    /// Undocumented.
    pub after_offset: Reserved<16>, // 0xb0
}

/// The header of the layout `later-xe`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct LaterXeHeader {
    /// Undocumented.
    pub before_channels: Reserved<68>, // 0x000
    /// CH1 to CH4.
    pub channels: [LaterXeChannel; 4], // 0x044
    /// Undocumented.
    pub after_channels: Reserved<2788>, // 0x2d4
    /// The horizontal settings.
    pub timebase: Timebase, // 0xdb8
}

/// One channel in the layout `later-xe`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct LaterXeChannel {
    /// Whether it is saved.
    #[doc(alias = "ch_on")]
    pub enabled: Switch, // 0x44
    /// Undocumented.
    pub before_scale: Reserved<108>, // 0x48
    /// The height of one division (V/div), in volts or the unit that it names.
    #[doc = unit!("V")]
    #[doc(alias = "volt_div_val")]
    pub scale: Quantity, // 0xb4
    /// The vertical offset, in volts or the unit of the scale. It is subtracted.
    #[doc = unit!("V")]
    #[doc(alias = "vert_offset")]
    pub offset: Quantity, // 0xc4
    /// Undocumented.
    pub after_offset: Reserved<20>, // 0xd4
}
