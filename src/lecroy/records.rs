//! The descriptor and a segment's times, as they lie in the file.

use super::codes::{Bandwidth, Coupling, Order, Processing, RecordType, SampleWidth, Source};
use crate::error::Result;
use crate::trace::Timestamp;
use crate::wire::prelude::*;
use crate::wire::{ByteOrder, Item, Record as _};

/// The block `WAVEDESC`, which describes the trace and gives the size of every block.
///
/// The template `LECROY_1_0` lacks some fields and has others. Each optional field says which has it.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Descriptor {
    /// `WAVEDESC`.
    #[doc(alias = "DESCRIPTOR_NAME")]
    pub name: Text<16>,
    /// The layout of this block, such as `LECROY_2_3`.
    #[doc(alias = "TEMPLATE_NAME")]
    pub template: Text<16>,
    /// The size of a sample.
    #[doc(alias = "COMM_TYPE")]
    pub sample_width: SampleWidth,
    /// The byte order of every number in the file.
    #[doc(alias = "COMM_ORDER")]
    pub order: Order,
    /// The size of this block: 346, or 320 in 1_0.
    #[doc(alias = "WAVE_DESCRIPTOR")]
    #[doc = unit!("byte")]
    pub size: u32,
    /// The size of the user's text.
    #[doc(alias = "USER_TEXT")]
    #[doc = unit!("byte")]
    pub user_text_size: u32,
    /// The size of a reserved block after the user's text. Not in 1_0.
    #[doc(alias = "RES_DESC1")]
    #[doc = unit!("byte")]
    #[deku(cond = "!is_oldest(template)")]
    pub reserved_descriptor_size: Option<u32>,
    /// The size of the segments' times: 16 bytes for each, or 0 outside a sequence.
    #[doc(alias = "TRIGTIME_ARRAY")]
    #[doc = unit!("byte")]
    pub segments_size: u32,
    /// The size of the offsets of interleaved sweeps: 8 bytes for each. Not in 1_0.
    #[doc(alias = "RIS_TIME_ARRAY")]
    #[doc = unit!("byte")]
    #[deku(cond = "!is_oldest(template)")]
    pub sweep_offsets_size: Option<u32>,
    /// The size of a reserved block before the samples. Not in 1_0.
    #[doc(alias = "RES_ARRAY1")]
    #[doc = unit!("byte")]
    #[deku(cond = "!is_oldest(template)")]
    pub reserved_array_size: Option<u32>,
    /// The size of the first array of samples, over all segments. It is what counts the points.
    #[doc(alias = "WAVE_ARRAY_1")]
    #[doc = unit!("byte")]
    pub data_size: u32,
    /// The size of the second array of samples, or 0.
    #[doc(alias = "WAVE_ARRAY_2")]
    #[doc = unit!("byte")]
    pub second_data_size: u32,
    /// The sizes of two reserved blocks after the samples. Not in 1_0.
    #[doc = unit!("byte")]
    #[deku(cond = "!is_oldest(template)")]
    pub reserved_end_sizes: Option<[u32; 2]>,
    /// The model of the oscilloscope.
    #[doc(alias = "INSTRUMENT_NAME")]
    pub instrument: Text<16>,
    /// Its serial number, or 0.
    #[doc(alias = "INSTRUMENT_NUMBER")]
    pub serial: i32,
    /// A name for the trace.
    #[doc(alias = "TRACE_LABEL")]
    pub label: Text<16>,
    /// Reserved by the template. Instruments repeat `points` here. Not in 1_0.
    #[doc(alias = "RESERVED1")]
    #[deku(cond = "!is_oldest(template)")]
    pub points_copy: Option<i32>,
    /// The points of one array, over all segments.
    #[doc(alias = "WAVE_ARRAY_COUNT")]
    pub points: i32,
    /// How many of them were on the screen.
    #[doc(alias = "PNTS_PER_SCREEN")]
    pub points_on_screen: i32,
    /// The first point that is not padding, from 0.
    #[doc(alias = "FIRST_VALID_PNT")]
    pub first_valid: i32,
    /// The last point that is not padding.
    #[doc(alias = "LAST_VALID_PNT")]
    pub last_valid: i32,
    /// What part of the record was sent. Not in 1_0.
    #[deku(cond = "!is_oldest(template)")]
    pub transfer: Option<Transfer>,
    /// The segments that were acquired: 1 outside a sequence.
    #[doc(alias = "SUBARRAY_COUNT")]
    pub segments_acquired: i32,
    /// The segments that were asked for. Only in 1_0.
    #[deku(cond = "is_oldest(template)")]
    pub old_segments_requested: Option<i32>,
    /// The sweeps that went into an average or into extrema.
    #[doc(alias = "SWEEPS_PER_ACQ")]
    pub sweeps: i32,
    /// In peak detect, the points for each pair of a minimum and a maximum. Not in 1_0.
    #[deku(cond = "!is_oldest(template)")]
    pub points_per_pair: Option<i16>,
    /// In peak detect, the point that the first pair belongs to. Not in 1_0.
    #[deku(cond = "!is_oldest(template)")]
    pub pair_offset: Option<i16>,
    /// The value of one code, with the probe's factor in it: a value is `gain * code - offset`.
    #[doc(alias = "VERTICAL_GAIN")]
    pub gain: f32,
    /// What is subtracted from each value.
    #[doc(alias = "VERTICAL_OFFSET")]
    pub offset: f32,
    /// The codes at the top and at the bottom of the screen. Samples may lie beyond them. Not in 1_0.
    #[deku(cond = "!is_oldest(template)")]
    pub screen_codes: Option<[f32; 2]>,
    /// The codes at the top and at the bottom of the screen. Only in 1_0.
    #[deku(cond = "is_oldest(template)")]
    pub old_screen_codes: Option<[i16; 2]>,
    /// The precision of the samples, in bits. It has no part in their values.
    #[doc(alias = "NOMINAL_BITS")]
    pub bits: i16,
    /// The segments that were asked for, or 32767 if those are more. Not in 1_0.
    #[doc(alias = "NOM_SUBARRAY_COUNT")]
    #[deku(cond = "!is_oldest(template)")]
    pub segments_requested: Option<i16>,
    /// The distance between points, in `x_unit`.
    #[doc(alias = "HORIZ_INTERVAL")]
    pub x_step: f32,
    /// The x of the first point, from the trigger. In a sequence each segment has its own.
    #[doc(alias = "HORIZ_OFFSET")]
    pub x_start: f64,
    /// The x at the left edge of the screen.
    #[doc(alias = "PIXEL_OFFSET")]
    pub screen_start: f64,
    /// The unit of the values.
    #[doc(alias = "VERTUNIT")]
    pub unit: Text<48>,
    /// The unit of x. `S` means seconds.
    #[doc(alias = "HORUNIT")]
    pub x_unit: Text<48>,
    /// How uncertain `x_start` is from one acquisition to the next. Not in 1_0.
    #[doc(alias = "HORIZ_UNCERTAINTY")]
    #[doc = unit!("s")]
    #[deku(cond = "!is_oldest(template)")]
    pub x_uncertainty: Option<f32>,
    /// When the trigger came, by the oscilloscope's clock.
    pub trigger_time: TriggerTime,
    /// How long an acquisition of several sweeps took, or 0.
    #[doc(alias = "ACQ_DURATION")]
    #[doc = unit!("s")]
    pub duration: f32,
    /// What the arrays hold.
    pub record_type: RecordType,
    /// What was done to the samples.
    #[doc(alias = "PROCESSING_DONE")]
    pub processing: Processing,
    /// Reserved by the template, and not always 0. Not in 1_0.
    #[doc(alias = "RESERVED5")]
    #[deku(cond = "!is_oldest(template)")]
    pub unused: Option<i16>,
    /// The sweeps that were interleaved, or 1. Not in 1_0.
    #[doc(alias = "RIS_SWEEPS")]
    #[deku(cond = "!is_oldest(template)")]
    pub interleaved_sweeps: Option<i16>,
    /// The time for a division, as a step of the series 1, 2, 5 from 1 ps. 100 is an external clock.
    pub timebase: u16,
    /// The coupling of the input.
    #[doc(alias = "VERT_COUPLING")]
    pub coupling: Coupling,
    /// The probe's factor, which is in `gain` already.
    #[doc(alias = "PROBE_ATT")]
    pub probe: f32,
    /// The volts for a division at the input, as a step of the series 1, 2, 5 from 1 µV.
    #[doc(alias = "FIXED_VERT_GAIN")]
    pub vertical_scale: u16,
    /// Whether the bandwidth was limited.
    pub bandwidth_limit: Bandwidth,
    /// The fine adjustment of `vertical_scale`, as a factor.
    #[doc(alias = "VERTICAL_VERNIER")]
    pub vernier: f32,
    /// The channel's offset during the acquisition: in volts, but in divisions in 1_0.
    #[doc(alias = "ACQ_VERT_OFFSET")]
    pub acquisition_offset: f32,
    /// The input that was acquired. Not in 1_0.
    #[doc(alias = "WAVE_SOURCE")]
    #[deku(cond = "!is_oldest(template)")]
    pub source: Option<Source>,
    /// The input and its trigger. Only in 1_0.
    #[deku(cond = "is_oldest(template)")]
    pub plug_in: Option<PlugIn>,
}

/// Whether a template is the first, whose layout differs from all the later ones.
pub(super) fn is_oldest(template: &Text<16>) -> bool {
    *template == "LECROY_1_0"
}

/// The part of a record that a remote program asked for. A whole record has 0, 1 and 0.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Transfer {
    /// The point of the record that was sent first, from 0.
    pub first_point: i32,
    /// One point in so many was sent. 0 means every point, as 1 does.
    #[doc(alias = "SPARSING_FACTOR")]
    pub sparsing: i32,
    /// The one segment that was sent, from 1, or 0 for all.
    #[doc(alias = "SEGMENT_INDEX")]
    pub segment: i32,
}

impl Transfer {
    pub(super) const WHOLE: Self = Self { first_point: 0, sparsing: 1, segment: 0 };
}

/// A date and time, with no time zone.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct TriggerTime {
    /// From 0 up to 60, with a fraction.
    #[doc = unit!("s")]
    pub second: f64,
    /// 0 to 59.
    pub minute: u8,
    /// 0 to 23.
    pub hour: u8,
    /// 1 to 31.
    pub day: u8,
    /// 1 to 12.
    pub month: u8,
    /// The year, in full.
    pub year: u16,
    /// Padding.
    pub unused: i16,
}

impl TriggerTime {
    pub(super) fn of(date: Timestamp) -> Result<Self> {
        date.parts()?;
        let Timestamp { year, month, day, hour, minute, second, millisecond } = date;
        let second = f64::from(u32::from(second) * 1000 + u32::from(millisecond)) / 1000.0;
        Ok(Self { second, minute, hour, day, month, year, unused: 0 })
    }

    /// The moment, less any fraction of a millisecond.
    pub(super) fn date(&self) -> Option<Timestamp> {
        let milliseconds = crate::model::scope::whole_milliseconds(self.second)?;
        let [month, day, hour, minute] = [self.month, self.day, self.hour, self.minute].map(i64::from);
        Timestamp::from_parts([self.year.into(), month, day, hour, minute, milliseconds / 1000, milliseconds % 1000])
    }
}

/// The input and the trigger of a 7200, whose inputs are on plug-in units.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct PlugIn {
    /// The plug-in unit: 1 is A.
    pub slot: u16,
    /// Its channel, from 1, or 0 if that is unknown.
    pub channel: u16,
    /// The trigger's source: 0 to 3 are the channels, 4 the mains, 5 external, 6 external / 10, and 7 a pulse.
    pub trigger_source: u16,
    /// The trigger's coupling: 0 is AC, 1 rejects low frequencies, 2 high ones, 3 is DC, and 4 HF sync.
    pub trigger_coupling: u16,
    /// 0 for a rising edge, and 1 for a falling one.
    pub trigger_slope: u16,
    /// 1 if the smart trigger was on.
    pub smart_trigger: u16,
    /// The trigger's level.
    #[doc = unit!("V")]
    pub trigger_level: f32,
    /// The sweeps that went into each array.
    pub sweeps: [i32; 2],
    /// Padding.
    pub unused: i16,
}

/// The times of one segment of a sequence.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Segment {
    /// From the first trigger of the sequence to this segment's.
    #[doc(alias = "TRIGGER_TIME")]
    #[doc = unit!("s")]
    pub time: f64,
    /// The x of its first point, from its own trigger.
    #[doc(alias = "TRIGGER_OFFSET")]
    #[doc = unit!("s")]
    pub x_start: f64,
}

impl Item for Segment {
    fn decode(bytes: Payload, order: ByteOrder) -> Self {
        Self::read_if_present(&bytes, 0, order).unwrap_or_default()
    }
}
