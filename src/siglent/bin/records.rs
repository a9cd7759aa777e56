//! The header of each layout.

use super::{Quantity, Rate, WideQuantity, WideRate};
use crate::siglent::Switch;
use crate::wire::codes;
use crate::wire::prelude::*;
use crate::wire::tree::Choice;

codes! {
    /// The size of an analog sample.
    pub struct SampleWidth(u8) {
        /// 8 bits, centred on 128.
        BYTE = 0,
        /// 16 bits, centred on 32768.
        WORD = 1,
    }
}

/// The settings that every layout has in some form.
#[derive(Clone, Debug, Choice!)]
#[non_exhaustive]
pub enum Header {
    /// The layout `old`.
    Old(Box<OldHeader>),
    /// The layout `early-xe`.
    EarlyXe(Box<EarlyXeHeader>),
    /// The layout `later-xe`.
    LaterXe(Box<LaterXeHeader>),
    /// The layout `2018`.
    Year2018(Box<Year2018Header>),
    /// The layouts `v2`, `v3` and `v4`.
    Versioned(Box<VersionedHeader>),
}

/// The header of the old platform, which stores screen pixels and table indexes.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct OldHeader {
    /// Reserved by the document, which takes a channel's length from the size of the file. The
    /// builder stores that length here, so that a cut can be noticed.
    #[doc(alias = "wave_length")]
    pub points: u32,
    /// The points of each digital line.
    #[doc(alias = "mso_wave_length")]
    pub digital_points: u32,
    /// Undocumented.
    pub reserved_08: Reserved<8>,
    /// The number of digital lines that are saved.
    #[doc(alias = "mso_ch_open_num")]
    pub line_count: u32,
    /// 1 for each line that is saved, in the order D0, D8, D1, D9 and so on.
    #[doc(alias = "mso_ch_open_stats")]
    pub lines: [u8; 16],
    /// Undocumented.
    pub reserved_24: Reserved<152>,
    /// Millivolts for each division, of CH1 to CH4.
    #[doc(alias = "volt_div_val")]
    pub scales_mv: [f32; 4],
    /// Undocumented.
    pub reserved_cc: Reserved<16>,
    /// Vertical offsets, as screen rows: 220 is none, and 50 make a division.
    #[doc(alias = "vert_offset")]
    pub offset_pixels: [i32; 4],
    /// Undocumented.
    pub reserved_ec: Reserved<4>,
    /// The scales again, as indexes into a table that depends on the model. They are not used.
    pub scale_indexes: [i32; 4],
    /// Which of CH1 to CH4 are saved.
    #[doc(alias = "ch_on")]
    pub enabled: [Switch; 4],
    /// Undocumented.
    pub reserved_110: Reserved<312>,
    /// The time base, in the 1-2-5 series from 0 for 1 ns to 32 for 50 s.
    #[doc(alias = "time_div")]
    pub timebase_index: u32,
    /// Undocumented.
    pub reserved_24c: Reserved<4>,
    /// The trigger delay, as a screen column: 349 is none, and 50 make a division.
    #[doc(alias = "time_delay")]
    pub delay_pixels: i32,
}

macro_rules! timebases {
    ($($(#[$doc:meta])* $name:ident of $quantity:ident, $rate:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
        #[deku(endian = "endian", ctx = "endian: Endian")]
        #[non_exhaustive]
        pub struct $name {
            /// Seconds for each division.
            #[doc(alias = "time_div")]
            pub per_division: $quantity,
            /// The time at the screen's reference point. It adds to every x.
            #[doc(alias = "time_delay")]
            pub delay: $quantity,
            /// The points of each analog channel. It can be set although none is saved.
            #[doc(alias = "wave_length")]
            pub points: u32,
            /// Analog samples for each second.
            pub sample_rate: $rate,
        }
    )*};
}

timebases! {
    /// The horizontal settings, in the layouts without a version word.
    Timebase of Quantity, Rate;
    /// The horizontal settings, in the layouts with a version word.
    WideTimebase of WideQuantity, WideRate;
}

// The two X-E layouts differ only in the sizes of their gaps.
macro_rules! xe_headers {
    ($($layout:literal: $header:ident, $channel:ident, gaps $before_scale:tt $after_offset:tt $before_timebase:tt;)*) => {$(
        #[doc = concat!("One channel in the layout `", $layout, "`.")]
        #[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
        #[deku(endian = "endian", ctx = "endian: Endian")]
        #[non_exhaustive]
        pub struct $channel {
            /// Whether it is saved.
            #[doc(alias = "ch_on")]
            pub enabled: Switch,
            /// Undocumented.
            pub before_scale: Reserved<$before_scale>,
            /// The value of one division.
            #[doc(alias = "volt_div_val")]
            pub scale: Quantity,
            /// The vertical offset, which is subtracted.
            #[doc(alias = "vert_offset")]
            pub offset: Quantity,
            /// Undocumented.
            pub after_offset: Reserved<$after_offset>,
        }

        #[doc = concat!("The header of the layout `", $layout, "`.")]
        #[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
        #[deku(endian = "endian", ctx = "endian: Endian")]
        #[non_exhaustive]
        pub struct $header {
            /// Undocumented.
            pub before_channels: Reserved<68>,
            /// CH1 to CH4.
            pub channels: [$channel; 4],
            /// Undocumented.
            pub after_channels: Reserved<$before_timebase>,
            /// The horizontal settings.
            pub timebase: Timebase,
        }
    )*};
}

xe_headers! {
    "early-xe": EarlyXeHeader, EarlyXeChannel, gaps 72 16 2128;
    "later-xe": LaterXeHeader, LaterXeChannel, gaps 108 20 2788;
}

// The versioned layouts widen every quantity of the 2018 one, and append to it.
macro_rules! packed_headers {
    ($($(#[$doc:meta])* $name:ident of $quantity:ident, $rate:ident, $timebase:ident { $($more:tt)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
        #[deku(endian = "endian", ctx = "endian: Endian")]
        #[non_exhaustive]
        pub struct $name {
            /// Which of CH1 to CH4 are saved.
            #[doc(alias = "ch_on")]
            pub enabled: [Switch; 4],
            /// The value of one division, before the probe factor.
            #[doc(alias = "volt_div_val")]
            pub scales: [$quantity; 4],
            /// The vertical offsets, before the probe factor. They are subtracted.
            #[doc(alias = "vert_offset")]
            pub offsets: [$quantity; 4],
            /// Whether any digital line is saved.
            #[doc(alias = "digital_on")]
            pub digital_enabled: Switch,
            /// 1 for each of D0 to D15 that is saved. Real files also have 3 for one that is not.
            #[doc(alias = "d0_d15_on")]
            pub lines: [u32; 16],
            /// The horizontal settings.
            pub timebase: $timebase,
            /// The points of each digital line, eight to a byte.
            #[doc(alias = "digital_wave_length")]
            pub digital_points: u32,
            /// Digital samples for each second.
            pub digital_sample_rate: $rate,
            /// The probe factors, or amperes for each volt. 0 counts as 1.
            #[doc(alias = "probe")]
            pub probes: [f64; 4],
            $($more)*
        }
    )*};
}

packed_headers! {
    /// The header of the layout `2018`.
    Year2018Header of Quantity, Rate, Timebase {}
    /// The header of the layouts `v2`, `v3` and `v4`.
    VersionedHeader of WideQuantity, WideRate, WideTimebase {
        /// The size of an analog or math sample.
        #[doc(alias = "data_width")]
        pub sample_width: SampleWidth,
    }
}

/// Evaluates one expression for the old header, and another for all that share field names.
macro_rules! each_header {
    ($header:expr, $old:pat => $if_old:expr, $new:ident => $otherwise:expr) => {
        each_header!($header, $old => $if_old, $new => $otherwise, $new => $otherwise)
    };
    ($header:expr, $old:pat => $if_old:expr, $xe:pat => $if_xe:expr, $packed:pat => $if_packed:expr) => {
        match $header {
            super::Header::Old($old) => $if_old,
            super::Header::EarlyXe($xe) => $if_xe,
            super::Header::LaterXe($xe) => $if_xe,
            super::Header::Year2018($packed) => $if_packed,
            super::Header::Versioned($packed) => $if_packed,
        }
    };
}
pub(super) use each_header;
