//! The records that V3 and V4 append to the header.

use super::WideQuantity;
use crate::siglent::Switch;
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
    pub sample_order: SampleOrder,
    /// Undocumented. Real files have 10 or 16 in the last four bytes, perhaps a bit depth.
    pub reserved: Reserved<6>,
    /// The horizontal divisions on the screen.
    #[doc(alias = "hori_div_num")]
    pub grid: i32,
    /// The codes in one vertical division, of CH1 to CH4.
    #[doc(alias = "code_per_div")]
    pub codes_per_division: [i32; 4],
    /// F1 to F4.
    pub math: Math,
}

/// The math traces F1 to F4.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Math {
    /// Which are saved.
    pub enabled: [Switch; 4],
    /// The value of one division. No probe factor applies.
    pub scales: [WideQuantity; 4],
    /// The vertical positions, which are subtracted.
    pub offsets: [WideQuantity; 4],
    /// The points of each.
    pub points: [u32; 4],
    /// The seconds between the points of each.
    pub intervals: [f64; 4],
    /// The codes in one vertical division. It is 0 when none is saved.
    pub codes_per_division: i32,
}

/// What V4 has beyond V3.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct V4Extension {
    /// Which of CH5 to CH8 are saved.
    pub enabled: [Switch; 4],
    /// Their scales, before the probe factor.
    pub scales: [WideQuantity; 4],
    /// Their offsets, before the probe factor.
    pub offsets: [WideQuantity; 4],
    /// Their probe factors.
    pub probes: [f64; 4],
    /// Their codes in one vertical division.
    pub codes_per_division: [i32; 4],
    /// The screen's interpolation factor, for CH1 to CH8, F1 to F4 and D0 to D15.
    pub interpolation: [i32; 28],
    /// The screen position of the first point, for the same traces.
    pub first_positions: [i32; 28],
    /// The memory traces' settings.
    pub memory: Memory,
    /// The zoom window.
    pub zoom: Zoom,
    /// The analog sample at time 0, or 0 where the firmware does not store it. Undocumented.
    pub trigger_index: f64,
    /// The same, counted from the start of a zoom save. Undocumented.
    pub zoom_trigger_index: f64,
    /// The same, in the points of each math trace. Undocumented, and seen only for F1.
    pub math_trigger_indexes: [f64; 4],
    /// Undocumented.
    pub reserved: Reserved<8>,
    /// A segment's minimum, in a sequence save.
    pub segment_minimum: f64,
    /// A segment's maximum, in a sequence save.
    pub segment_maximum: f64,
}

/// The settings of four memory traces. Where their samples go is unknown, so they give no traces.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Memory {
    /// Which are saved.
    pub enabled: [Switch; 4],
    /// What each holds.
    pub kinds: [MemoryKind; 4],
    /// Undocumented.
    pub after_kinds: Reserved<8>,
    /// The value of one vertical division.
    pub scales: [WideQuantity; 4],
    /// The vertical positions.
    pub offsets: [WideQuantity; 4],
    /// Undocumented.
    pub after_offsets: Reserved<320>,
    /// Seconds for each division.
    pub per_division: [WideQuantity; 4],
    /// The trigger delays.
    pub delays: [WideQuantity; 4],
    /// Undocumented.
    pub after_delays: Reserved<32>,
    /// The points of each.
    pub points: [u32; 4],
    /// The seconds between the points of each.
    pub intervals: [f64; 4],
    /// The codes in one vertical division.
    pub codes_per_division: [i32; 4],
    /// The screen's interpolation factors.
    pub interpolation: [i32; 4],
    /// The screen positions of the first points.
    pub first_positions: [i32; 4],
    /// The probe factors.
    pub probes: [f64; 4],
    /// Undocumented.
    pub after_probes: Reserved<16>,
}

/// The zoom window. A save of it holds only that slice, under the main sweep's time base.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Zoom {
    /// Whether the samples are those of the window.
    pub enabled: Switch,
    /// Seconds for each division.
    pub per_division: WideQuantity,
    /// The time at the window's centre.
    pub delay: WideQuantity,
    /// The scales that CH1 to CH8 are shown at. They play no part in the values.
    pub scales: [WideQuantity; 8],
    /// The positions that they are shown at.
    pub offsets: [WideQuantity; 8],
}
