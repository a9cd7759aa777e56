//! The header of the 2018 layout. The comments give offsets in the file.

use super::quantity::{Quantity, Rate};
use crate::siglent::records::Switch;
use crate::wire::prelude::*;

/// The header of the layout `2018`.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Year2018Header {
    /// Which of CH1 to CH4 are saved.
    #[doc(alias = "ch_on")]
    pub enabled: [Switch; 4], // 0x000
    /// The height of one division (V/div) before the probe factor, in volts or the unit that it names.
    #[doc = unit!("V")]
    #[doc(alias = "volt_div_val")]
    pub scales: [Quantity; 4], // 0x010
    /// The vertical offsets before the probe factor, in volts or the unit of the scale. They are subtracted.
    #[doc = unit!("V")]
    #[doc(alias = "vert_offset")]
    pub offsets: [Quantity; 4], // 0x050
    /// Whether any digital line is saved.
    #[doc(alias = "digital_on")]
    pub digital_enabled: Switch, // 0x090
    /// 1 for each of D0 to D15 that is saved. Real files also have 3 for one that is not.
    #[doc(alias = "d0_d15_on")]
    pub lines: [u32; 16], // 0x094
    /// The horizontal settings.
    pub timebase: Timebase, // 0x0d4
    /// The points of each digital line, eight to a byte.
    #[doc(alias = "digital_wave_length")]
    pub digital_points: u32, // 0x108
    /// The rate of the digital samples, in hertz.
    #[doc = unit!("Hz")]
    pub digital_sample_rate: Rate, // 0x10c
    /// The probe factors, or amperes for each volt. 0 counts as 1.
    #[doc(alias = "probe")]
    pub probes: [f64; 4], // 0x11c
}

/// The horizontal settings, in the layouts without a version word.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Timebase {
    /// The width of one division (s/div), in seconds.
    #[doc = unit!("s")]
    #[doc(alias = "time_div")]
    pub per_division: Quantity,
    /// The time at the screen's reference point, in seconds. It adds to every x.
    #[doc = unit!("s")]
    #[doc(alias = "time_delay")]
    pub delay: Quantity,
    /// The points of each analog channel. It can be set although none is saved.
    #[doc(alias = "wave_length")]
    pub points: u32,
    /// The rate of the analog samples, in hertz.
    #[doc = unit!("Hz")]
    pub sample_rate: Rate,
}
