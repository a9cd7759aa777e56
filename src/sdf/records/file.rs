//! The records that describe a file as a whole.

use std::ops::Range;

use super::{DataHeader, saturated};
use crate::error::Result;
use crate::model::{narrow, size};
use crate::sdf::records::codes::{Application, Average, CommentType, Detection, Flag, MeasurementType, Scope};
use crate::trace::Timestamp;
use crate::wire::LongText;
use crate::wire::prelude::*;

/// `SDF_FILE_HDR`: the index of the file.
///
/// Offsets count from the `B` that starts this logical file. An absent group has -1.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct FileHeader {
    /// The type of the record, 10.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// The stated revision. Real files misstate it, so each record's size decides its layout.
    #[doc(alias = "revisionNum")]
    pub revision: i16,
    /// The instrument or program that saved the file.
    #[doc(alias = "applic")]
    pub application: Application,
    /// The year. Some instruments count from 1900.
    #[doc(alias = "yearStamp")]
    pub year: i16,
    /// 100 times the month, plus the day.
    #[doc(alias = "monthDayStamp")]
    pub month_day: i16,
    /// 100 times the hour, plus the minute.
    #[doc(alias = "hourMinStamp")]
    pub hour_minute: i16,
    /// The version of the firmware or program.
    #[doc(alias = "applicVer")]
    pub application_version: Text<8>,
    /// The number of data headers.
    #[doc(alias = "num_of_DATA_HDR_record")]
    pub data_count: i16,
    /// The number of vector headers.
    #[doc(alias = "num_of_VECTOR_record")]
    pub vector_count: i16,
    /// The number of channel headers.
    #[doc(alias = "num_of_CHANNEL_record")]
    pub channel_count: i16,
    /// The number of unique records.
    #[doc(alias = "num_of_UNIQUE_record")]
    pub unique_count: i16,
    /// The number of scan structures, 0 or 1.
    #[doc(alias = "num_of_SCAN_STRUCT_record")]
    pub scan_count: i16,
    /// The number of X records, 0 or 1.
    #[doc(alias = "num_of_XDATA_record")]
    pub x_count: i16,
    /// Where the data headers start, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_DATA_HDR_record")]
    pub data_offset: i32,
    /// Where the vector headers start, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_VECTOR_record")]
    pub vector_offset: i32,
    /// Where the channel headers start, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_CHANNEL_record")]
    pub channel_offset: i32,
    /// Where the unique records start, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_UNIQUE_record")]
    pub unique_offset: i32,
    /// Where the scan structure starts, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_SCAN_STRUCT_record")]
    pub scan_offset: i32,
    /// Where the X record starts, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_XDATA_record")]
    pub x_offset: i32,
    /// Where the Y record starts, in bytes.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_YDATA_record")]
    pub y_offset: i32,
    /// The number of big scan and scan variable records. Revision 3.
    #[doc(alias = "num_of_SCAN_BIG_record")]
    #[deku(cond = "!deku::reader.end()")]
    pub scan_record_count: Option<i16>,
    /// The number of comments. Revision 3.
    #[doc(alias = "num_of_COMMENT_record")]
    #[deku(cond = "!deku::reader.end()")]
    pub comment_count: Option<i16>,
    /// Where the big scan and scan variable records start, in bytes. Revision 3.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_SCAN_BIG_record")]
    #[deku(cond = "!deku::reader.end()")]
    pub scan_record_offset: Option<i32>,
    /// Where the comments start, in bytes. Revision 3; the vendor's table omits it.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_COMMENT_record")]
    #[deku(cond = "!deku::reader.end()")]
    pub comment_offset: Option<i32>,
    /// Where the next logical file starts, in bytes. Revision 3.
    #[doc = unit!("byte")]
    #[doc(alias = "offset_of_next_SDF_FILE")]
    #[deku(cond = "!deku::reader.end()")]
    pub next_file_offset: Option<i32>,
    /// The bytes of a longer record that follow the known fields.
    pub extra: Payload,
}

impl FileHeader {
    /// When the measurement started, if the stamps name a real moment.
    pub fn date(&self) -> Option<Timestamp> {
        let Self { year, month_day, hour_minute, .. } = *self;
        let year = if self.counts_from_1900() { year + 1900 } else { year };
        Timestamp::from_parts([year, month_day / 100, month_day % 100, hour_minute / 100, hour_minute % 100, 0, 0])
    }

    /// The field that keeps the stamps from naming a moment. A date of zeros was never set.
    pub(crate) fn impossible_stamp(&self) -> Option<(&'static str, i16)> {
        let Self { year, month_day, hour_minute, .. } = *self;
        let is_possible =
            |year, month_day, hour_minute| Self { year, month_day, hour_minute, ..Self::default() }.date().is_some();
        if !is_possible(2000, 101, hour_minute) {
            Some(("hour_minute", hour_minute))
        } else if (year, month_day) == (0, 0) {
            None
        } else if !is_possible(year, 101, 0) {
            Some(("year", year))
        } else {
            (!is_possible(year, month_day, 0)).then_some(("month_day", month_day))
        }
    }

    pub(crate) fn counts_from_1900(&self) -> bool {
        (1..200).contains(&self.year)
    }

    /// Sets the stamps, to the minute. A year that counts from 1900 goes on doing so if it can.
    pub(crate) fn set_date(&mut self, date: Timestamp) -> Result<()> {
        let [year, month, day, hour, minute, ..] = date.parts()?.map(u16::cast_signed);
        self.year = if self.counts_from_1900() && (1901..2100).contains(&year) { year - 1900 } else { year };
        self.month_day = 100 * month + day;
        self.hour_minute = 100 * hour + minute;
        Ok(())
    }
}

/// `SDF_MEAS_HDR`: the settings of the measurement.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Measurement {
    /// The type of the record, 11.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// An address in the memory of the writer, usually -1. It has no use.
    pub unique_record: i32,
    /// The centre frequency before revision 2, in hertz.
    #[doc = unit!("Hz")]
    #[doc(alias = "centerFreqOld")]
    pub center_frequency_old: f32,
    /// The span before revision 2, in hertz.
    #[doc = unit!("Hz")]
    #[doc(alias = "spanFreqOld")]
    pub span_old: f32,
    /// The time samples in one FFT.
    #[doc(alias = "blockSize")]
    pub block_size: i32,
    /// Whether the FFT was zoomed.
    #[doc(alias = "zoomModeOn")]
    pub zoom: Flag,
    /// The first alias-free line before revision 3.
    #[doc(alias = "startFreqIndexOld")]
    pub start_index_old: i16,
    /// The last alias-free line before revision 3.
    #[doc(alias = "stopFreqIndexOld")]
    pub stop_index_old: i16,
    /// The kind of averaging.
    #[doc(alias = "averageType")]
    pub average: Average,
    /// The number of averages.
    #[doc(alias = "averageNum")]
    pub average_count: i32,
    /// The overlap of time records, in percent.
    #[doc = unit!("%")]
    #[doc(alias = "pctOverlap")]
    pub overlap: f32,
    /// The measurement's title.
    #[doc(alias = "measTitle")]
    pub title: Text<60>,
    /// The video filter of a swept measurement, in hertz.
    #[doc = unit!("Hz")]
    #[doc(alias = "videoBandWidth")]
    pub video_bandwidth: f32,
    /// The centre frequency, in hertz. Revision 2.
    #[doc = unit!("Hz")]
    #[doc(alias = "centerFreq")]
    #[deku(cond = "!deku::reader.end()")]
    pub center_frequency: Option<f64>,
    /// The span, in hertz. Revision 2.
    #[doc = unit!("Hz")]
    #[doc(alias = "spanFreq")]
    #[deku(cond = "!deku::reader.end()")]
    pub span: Option<f64>,
    /// Where a sweep had got to, in hertz. Revision 2.
    #[doc = unit!("Hz")]
    #[doc(alias = "sweepFreq")]
    #[deku(cond = "!deku::reader.end()")]
    pub sweep_frequency: Option<f64>,
    /// The kind of measurement. Revision 2.
    #[doc(alias = "measType")]
    #[deku(cond = "!deku::reader.end()")]
    pub kind: Option<MeasurementType>,
    /// Whether it was continuous in time. Revision 2.
    #[doc(alias = "realTime")]
    #[deku(cond = "!deku::reader.end()")]
    pub real_time: Option<Flag>,
    /// The detector. Revision 2.
    #[deku(cond = "!deku::reader.end()")]
    pub detection: Option<Detection>,
    /// The length of a sweep, in seconds. Revision 2.
    #[doc = unit!("s")]
    #[doc(alias = "sweepTime")]
    #[deku(cond = "!deku::reader.end()")]
    pub sweep_time: Option<f64>,
    /// The first alias-free line of every spectrum. Revision 3.
    #[doc(alias = "startFreqIndex")]
    #[deku(cond = "!deku::reader.end()")]
    pub start_index: Option<i32>,
    /// The last alias-free line. It may lie past the end of a short result. Revision 3.
    #[doc(alias = "stopFreqIndex")]
    #[deku(cond = "!deku::reader.end()")]
    pub stop_index: Option<i32>,
    /// The number of exponential averages. Revision 3.
    #[doc(alias = "expAverageNum")]
    #[deku(cond = "!deku::reader.end()")]
    pub exponential_average_count: Option<f64>,
    /// The bytes of a longer record that follow the known fields.
    pub extra: Payload,
}

impl Measurement {
    /// The points of a result that are free of aliases.
    pub(crate) fn valid_lines(&self, header: &DataHeader) -> Range<usize> {
        let first = size(self.start_index.unwrap_or(self.start_index_old.into()));
        let last = size(self.stop_index.unwrap_or(self.stop_index_old.into()));
        let points = header.valid_points();
        // One range serves every result, so it can miss a short one. Two zeros mean that it was never set.
        let applies = header.domain.is_spectral() && first <= last && last > 0 && first < points;
        if applies { first..(last + 1).min(points) } else { 0..points }
    }

    /// Sets the old and the new fields, from a range that is not empty.
    pub(crate) fn set_valid_lines(&mut self, lines: &Range<usize>) -> Result<()> {
        let first: i32 = narrow("valid lines", lines.start)?;
        let last: i32 = narrow("valid lines", lines.end - 1)?;
        self.start_index_old = saturated(first);
        self.stop_index_old = saturated(last);
        self.start_index = self.start_index.and(Some(first));
        self.stop_index = self.stop_index.and(Some(last));
        Ok(())
    }
}

/// A record that only one instrument understands. Its body is kept as it is.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Unique {
    /// The type of the record: 1000 to 2000, by convention.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// The rest of the record.
    pub body: Payload,
}

/// `SDF_COMMENT_HDR`: free text. Revision 3.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Comment {
    /// The type of the record, 20.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// An address in the memory of the writer, usually -1. It has no use.
    pub unique_record: i32,
    /// The size of the record before its text, 24.
    #[doc(alias = "headersize")]
    pub header_size: i32,
    /// The size of the text, or -1 for all of it up to an end mark.
    #[doc(alias = "comment_bytes")]
    pub text_size: i32,
    /// The kind of comment.
    #[doc(alias = "comment_type")]
    pub kind: CommentType,
    /// The kind of record that it is about.
    #[doc(alias = "scope_type")]
    pub scope: Scope,
    /// Which of those records, or -1.
    #[doc(alias = "scope_info")]
    pub scope_index: i16,
    /// The bytes of a longer header that follow the known fields.
    pub extra: Payload,
    /// The text.
    pub text: LongText,
    /// Room for more text.
    pub spare: Payload,
}
