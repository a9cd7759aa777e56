//! The records that V3 and V4 append to the header. The comments give offsets in V4.

use super::quantity::WideQuantity;
use crate::siglent::records::Switch;
use crate::wire::codes;
use crate::wire::prelude::*;

codes! {
    /// The order of the bytes in a 16-bit sample. Headers are always little-endian.
    pub struct SampleOrder(u8) { LITTLE = 0, BIG = 1 }

    /// What a memory trace holds.
    pub struct MemoryKind(u16) { ANALOG = 0, DIGITAL = 1, FREQUENCY = 2, XY = 3 }
}

/// What V3 and V4 have beyond V2.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Extension {
    /// The order of the bytes in a 16-bit sample.
    pub sample_order: SampleOrder, // 0x265
    /// Undocumented. Real files have 10 or 16 in the last four bytes, perhaps a bit depth.
    pub reserved: Reserved<6>, // 0x266
    /// The horizontal divisions on the screen.
    #[doc(alias = "hori_div_num")]
    pub grid: i32, // 0x26c
    /// The codes in one vertical division, of CH1 to CH4.
    #[doc(alias = "code_per_div")]
    pub codes_per_division: [i32; 4], // 0x270
    /// F1 to F4.
    pub math: Math, // 0x280
}

/// The math traces F1 to F4.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Math {
    /// Which are saved.
    pub enabled: [Switch; 4], // 0x280
    /// The height of one division (V/div), in volts or the unit that it names. No probe factor applies.
    #[doc = unit!("V")]
    pub scales: [WideQuantity; 4], // 0x290
    /// The vertical positions, in volts or the unit of the scale. They are subtracted.
    #[doc = unit!("V")]
    pub offsets: [WideQuantity; 4], // 0x330
    /// The points of each.
    pub points: [u32; 4], // 0x3d0
    /// The time between the points of each, in seconds.
    #[doc = unit!("s")]
    pub intervals: [f64; 4], // 0x3e0
    /// The codes in one vertical division. It is 0 when none is saved.
    pub codes_per_division: i32, // 0x400
}

/// What V4 has beyond V3.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct V4Extension {
    /// Which of CH5 to CH8 are saved.
    pub enabled: [Switch; 4], // 0x404
    /// The height of one division (V/div) before the probe factor, in volts or the unit that it names.
    #[doc = unit!("V")]
    pub scales: [WideQuantity; 4], // 0x414
    /// Their offsets before the probe factor, in volts or the unit of the scale.
    #[doc = unit!("V")]
    pub offsets: [WideQuantity; 4], // 0x4b4
    /// Their probe factors.
    pub probes: [f64; 4], // 0x554
    /// Their codes in one vertical division.
    pub codes_per_division: [i32; 4], // 0x574
    /// The screen's interpolation factor, for CH1 to CH8, F1 to F4 and D0 to D15.
    pub interpolation: [i32; 28], // 0x584
    /// The screen position of the first point, for the same traces.
    pub first_positions: [i32; 28], // 0x5f4
    /// The memory traces' settings.
    pub memory: Memory, // 0x664
    /// The zoom window.
    pub zoom: Zoom, // 0xaf4
    /// The analog sample at time 0, or 0 where the firmware does not store it. It follows the delay.
    pub trigger_index: f64, // 0xdc8
    /// The same, counted from the start of a zoom save. It follows the zoom's delay.
    pub zoom_trigger_index: f64, // 0xdd0
    /// The same, in the points of each math trace. Undocumented, and seen only for F1.
    pub math_trigger_indexes: [f64; 4], // 0xdd8
    /// Undocumented.
    pub reserved: Reserved<8>, // 0xdf8
    /// A segment's minimum, in a sequence save.
    pub segment_minimum: f64, // 0xe00
    /// A segment's maximum, in a sequence save.
    pub segment_maximum: f64, // 0xe08
}

/// The settings of four memory traces. Only one that is saved alone can be read.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Memory {
    /// Which are saved.
    pub enabled: [Switch; 4], // 0x664
    /// What each holds.
    pub kinds: [MemoryKind; 4], // 0x674
    /// Undocumented.
    pub after_kinds: Reserved<8>, // 0x67c
    /// The height of one division (V/div), in volts or the unit that it names.
    #[doc = unit!("V")]
    pub scales: [WideQuantity; 4], // 0x684
    /// The vertical positions, in volts or the unit of the scale.
    #[doc = unit!("V")]
    pub offsets: [WideQuantity; 4], // 0x724
    /// Undocumented.
    pub after_offsets: Reserved<320>, // 0x7c4
    /// The width of one division (s/div), in seconds.
    #[doc = unit!("s")]
    pub per_division: [WideQuantity; 4], // 0x904
    /// The trigger delays, in seconds.
    #[doc = unit!("s")]
    pub delays: [WideQuantity; 4], // 0x9a4
    /// Undocumented.
    pub after_delays: Reserved<32>, // 0xa44
    /// The points of each.
    pub points: [u32; 4], // 0xa64
    /// The time between the points of each, in seconds.
    #[doc = unit!("s")]
    pub intervals: [f64; 4], // 0xa74
    /// The codes in one vertical division.
    pub codes_per_division: [i32; 4], // 0xa94
    /// The screen's interpolation factors.
    pub interpolation: [i32; 4], // 0xaa4
    /// The screen positions of the first points.
    pub first_positions: [i32; 4], // 0xab4
    /// The probe factors.
    pub probes: [f64; 4], // 0xac4
    /// Undocumented.
    pub after_probes: Reserved<16>, // 0xae4
}

/// The zoom window. A save of it holds only that slice, under the main sweep's time base.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Zoom {
    /// Whether the samples are those of the window.
    pub enabled: Switch, // 0xaf4
    /// The width of one division (s/div), in seconds.
    #[doc = unit!("s")]
    pub per_division: WideQuantity, // 0xaf8
    /// The time at the window's centre, in seconds.
    #[doc = unit!("s")]
    pub delay: WideQuantity, // 0xb20
    /// The scales that CH1 to CH8 are shown at (V/div). They play no part in the values.
    #[doc = unit!("V")]
    pub scales: [WideQuantity; 8], // 0xb48
    /// The positions that they are shown at, in volts.
    #[doc = unit!("V")]
    pub offsets: [WideQuantity; 8], // 0xc88
}
