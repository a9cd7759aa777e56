//! The header of the old platform. The comments give offsets in the file.

use crate::siglent::records::Switch;
use crate::wire::prelude::*;

/// The horizontal divisions of the old platform. Its records have a whole number of points in each.
pub(crate) const OLD_GRID: usize = 14;

/// Whether a record of so many points has a rate that an instrument would: one of twos and fives.
pub(crate) fn gives_round_rate(points: usize) -> bool {
    let without = |mut number: usize, factor: usize| {
        while number > 0 && number.is_multiple_of(factor) {
            number /= factor;
        }
        number
    };
    without(without(points, 2), 5) == OLD_GRID / 2
}

/// The header of the old platform, which stores screen pixels and table indexes.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct OldHeader {
    /// Reserved by the document, which takes a channel's length from the size of the file. The
    /// builder stores that length here, so that a cut can be noticed.
    #[doc(alias = "wave_length")]
    pub points: u32, // 0x000
    /// The points of each digital line.
    #[doc(alias = "mso_wave_length")]
    pub digital_points: u32, // 0x004
    /// Undocumented.
    pub reserved_08: Reserved<8>, // 0x008
    /// The number of digital lines that are saved.
    #[doc(alias = "mso_ch_open_num")]
    pub line_count: u32, // 0x010
    /// 1 for each line that is saved, in the order D0, D8, D1, D9 and so on.
    #[doc(alias = "mso_ch_open_stats")]
    pub lines: [u8; 16], // 0x014
    /// Undocumented.
    pub reserved_24: Reserved<152>, // 0x024
    /// The height of one division (V/div) of CH1 to CH4, in millivolts.
    #[doc = unit!("mV")]
    #[doc(alias = "volt_div_val")]
    pub scales_mv: [f32; 4], // 0x0bc
    /// Undocumented.
    pub reserved_cc: Reserved<16>, // 0x0cc
    /// Vertical offsets, as screen rows: 220 is none, and 50 make a division.
    #[doc(alias = "vert_offset")]
    pub offset_pixels: [i32; 4], // 0x0dc
    /// Undocumented.
    pub reserved_ec: Reserved<4>, // 0x0ec
    /// The scales again, as indexes into a table that depends on the model. They are not used.
    pub scale_indexes: [i32; 4], // 0x0f0
    /// Which of CH1 to CH4 are saved.
    #[doc(alias = "ch_on")]
    pub enabled: [Switch; 4], // 0x100
    /// Undocumented.
    pub reserved_110: Reserved<312>, // 0x110
    /// The time base, in the 1-2-5 series from 0 for 1 ns to 32 for 50 s.
    #[doc(alias = "time_div")]
    pub timebase_index: u32, // 0x248
    /// Undocumented.
    pub reserved_24c: Reserved<4>, // 0x24c
    /// The trigger delay, as a screen column: 349 is none, and 50 make a division.
    #[doc(alias = "time_delay")]
    pub delay_pixels: i32, // 0x250
}

impl OldHeader {
    pub(crate) fn lines_on(&self) -> u32 {
        self.lines.iter().map(|&flag| u32::from(flag == 1)).sum()
    }
}
