//! The headers, as they lie in the file.

pub(super) mod codes;
pub(super) mod dimension;
pub(super) mod frame;
pub(super) mod meta;

use self::codes::{DataType, OrderMark, SetType, Summary};
use crate::wire::prelude::*;

/// The header at byte 0, up to the first dimension.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Header {
    /// The byte order of every number in the file.
    pub order: OrderMark,
    /// `:WFM#00` and the version, from 1 to 3.
    pub magic: Text<8, b' '>,
    /// The decimal digits that `byte_count` has.
    pub count_digits: u8,
    /// From the end of this field to the end of the checksum.
    #[doc = unit!("byte")]
    pub byte_count: u32,
    /// The size of one stored number.
    #[doc = unit!("byte")]
    pub bytes_per_sample: u8,
    /// Where the first frame's block of samples starts.
    #[doc = unit!("byte")]
    pub data_offset: u32,
    /// The zoom window's horizontal scale.
    pub horizontal_zoom: i32,
    /// The zoom window's horizontal position.
    pub horizontal_zoom_position: f32,
    /// The zoom window's vertical scale. Some models leave it uninitialised.
    pub vertical_zoom: f64,
    /// The zoom window's vertical position.
    pub vertical_zoom_position: f32,
    /// A name for the waveform.
    pub label: Text<32>,
    /// The frames after the first. It is what counts them.
    pub extra_frames: u32,
    /// The size of the rest of the header, on which no two writers agree.
    #[doc = unit!("byte")]
    pub header_size: u16,
    /// Whether it was acquired with FastFrame, which may have just one frame.
    pub set_type: SetType,
    /// The waveforms in the set: 1.
    pub waveform_count: u32,
    /// The oscilloscope's own count of its acquisitions.
    pub acquisition_counter: u64,
    /// The oscilloscope's own count of its transactions.
    pub transaction_counter: u64,
    /// The place that the waveform had in the oscilloscope's memory.
    pub slot: i32,
    /// 1 if the waveform was static there.
    pub is_static: i32,
    /// The update records: as many as frames on some models, and 1 on others.
    pub update_count: u32,
    /// The dimensions that are worked out from the index: 1.
    pub implicit_dimensions: u32,
    /// The dimensions that are stored: 1, or 2 in an XY waveform.
    pub explicit_dimensions: u32,
    /// What the samples are.
    pub data_type: DataType,
    /// A counter of the oscilloscope's own.
    pub counter: u64,
    /// The acquisitions that have been accumulated.
    pub accumulated: u32,
    /// The acquisitions that were to be accumulated.
    pub accumulation_target: u32,
    /// The curves of the waveform: 1.
    pub curve_count: u32,
    /// The frames that were asked for, or 0 without FastFrame.
    pub frames_requested: u32,
    /// The frames that were acquired, or 0 without FastFrame.
    pub frames_acquired: u32,
    /// Whether the last frame sums up the others. Not in version 1.
    #[deku(cond = "version_in(magic) > 1")]
    pub summary_frame: Option<Summary>,
    /// The layout of a pixel map: 0 is none, 1 is YT, 2 XY and 3 XYZ.
    pub pixel_map_format: i32,
    /// The highest value of a pixel map.
    pub pixel_map_maximum: u64,
}

pub(super) fn version_in(magic: &Text<8, b' '>) -> u8 {
    magic.as_bytes()[7].wrapping_sub(b'0')
}

impl Header {
    /// 1, 2 or 3.
    pub fn version(&self) -> u8 {
        version_in(&self.magic)
    }
}
