//! The header of V2, V3 and V4. The comments give offsets in V2 and V3; in V4 they are 4 more.

use super::quantity::{WideQuantity, WideRate};
use crate::siglent::records::Switch;
use crate::wire::codes;
use crate::wire::prelude::*;

codes! {
    /// The size of an analog sample.
    pub struct SampleWidth(u8) {
        /// 8 bits, centred on 128.
        BYTE = 0,
        /// 16 bits, centred on 32768.
        WORD = 1,
    }
}

/// The header of the layouts `v2`, `v3` and `v4`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct VersionedHeader {
    /// Which of CH1 to CH4 are saved.
    #[doc(alias = "ch_on")]
    pub enabled: [Switch; 4], // 0x004
    /// The height of one division (V/div) before the probe factor, in volts or the unit that it names.
    #[doc = unit!("V")]
    #[doc(alias = "volt_div_val")]
    pub scales: [WideQuantity; 4], // 0x014
    /// The vertical offsets before the probe factor, in volts or the unit of the scale. They are subtracted.
    #[doc = unit!("V")]
    #[doc(alias = "vert_offset")]
    pub offsets: [WideQuantity; 4], // 0x0b4
    /// Whether any digital line is saved.
    #[doc(alias = "digital_on")]
    pub digital_enabled: Switch, // 0x154
    /// 1 for each of D0 to D15 that is saved. Real files also have 3 for one that is not.
    #[doc(alias = "d0_d15_on")]
    pub lines: [u32; 16], // 0x158
    /// The horizontal settings.
    pub timebase: WideTimebase, // 0x198
    /// The points of each digital line, eight to a byte.
    #[doc(alias = "digital_wave_length")]
    pub digital_points: u32, // 0x214
    /// The rate of the digital samples, in hertz.
    #[doc = unit!("Hz")]
    pub digital_sample_rate: WideRate, // 0x218
    /// The probe factors, or amperes for each volt. 0 counts as 1.
    #[doc(alias = "probe")]
    pub probes: [f64; 4], // 0x240
    /// The size of an analog or math sample.
    #[doc(alias = "data_width")]
    pub sample_width: SampleWidth, // 0x260
}

/// The horizontal settings, in the layouts with a version word.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct WideTimebase {
    /// The width of one division (s/div), in seconds.
    #[doc = unit!("s")]
    #[doc(alias = "time_div")]
    pub per_division: WideQuantity,
    /// The time at the screen's reference point, in seconds. It adds to every x.
    #[doc = unit!("s")]
    #[doc(alias = "time_delay")]
    pub delay: WideQuantity,
    /// The points of each analog channel. It can be set although none is saved.
    #[doc(alias = "wave_length")]
    pub points: u32,
    /// The rate of the analog samples, in hertz.
    #[doc = unit!("Hz")]
    pub sample_rate: WideRate,
}
