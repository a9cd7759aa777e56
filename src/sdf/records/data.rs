//! The records that describe and hold results.

use super::Unit;
use crate::model::size;
use crate::sdf::records::codes::{DataType, Domain, Flag, MultiPass, NumberType, Resolution};
use crate::wire::prelude::*;

/// `SDF_DATA_HDR`: one result, which has a vector for each row and column.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct DataHeader {
    /// The type of the record, 12.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// An address in the memory of the writer, usually -1. It has no use.
    pub unique_record: i32,
    /// The result's name.
    #[doc(alias = "dataTitle")]
    pub title: Text<16>,
    /// What x measures.
    pub domain: Domain,
    /// What y measures.
    #[doc(alias = "dataType")]
    pub data_type: DataType,
    /// The stored points before revision 3.
    #[doc(alias = "num_of_pointsOld")]
    pub points_old: i16,
    /// The last valid point before revision 3.
    #[doc(alias = "last_valid_indexOld")]
    pub last_valid_index_old: i16,
    /// The first x before revision 2.
    #[doc(alias = "abscissa_firstXOld")]
    pub x_start_old: f32,
    /// The step of x before revision 2.
    #[doc(alias = "abscissa_deltaXOld")]
    pub x_step_old: f32,
    /// How x is spaced.
    #[doc(alias = "xResolution_type")]
    pub x_resolution: Resolution,
    /// How an arbitrary x is stored.
    #[doc(alias = "xdata_type")]
    pub x_type: NumberType,
    /// The arbitrary x values in one point.
    #[doc(alias = "xPerPoint")]
    pub x_per_point: i16,
    /// How y is stored.
    #[doc(alias = "ydata_type")]
    pub y_type: NumberType,
    /// The y values in one point. A complex value counts as one.
    #[doc(alias = "yPerPoint")]
    pub y_per_point: i16,
    /// Whether y is complex.
    #[doc(alias = "yIsComplex")]
    pub complex: Flag,
    /// Whether y lies between 0 and 1 and has no unit.
    #[doc(alias = "yIsNormalized")]
    pub normalized: Flag,
    /// Whether y is a squared amplitude.
    #[doc(alias = "yIsPowerData")]
    pub power: Flag,
    /// Whether y is valid.
    #[doc(alias = "yIsValid")]
    pub valid: Flag,
    /// The index of its first vector header. Results may share these.
    #[doc(alias = "first_VECTOR_recordNum")]
    pub first_vector: i32,
    /// The rows of vectors: usually the response channels.
    #[doc(alias = "total_rows")]
    pub rows: i16,
    /// The columns of vectors: usually the reference channels.
    #[doc(alias = "total_cols")]
    pub columns: i16,
    /// The unit of x.
    #[doc(alias = "xUnit")]
    pub x_unit: Unit,
    /// Whether `y_unit` applies, rather than the channels' units.
    #[doc(alias = "yUnitValid")]
    pub y_unit_valid: Flag,
    /// The unit of y.
    #[doc(alias = "yUnit")]
    pub y_unit: Unit,
    /// The first x, in the unit `x_unit`. For tachometer data, the counter's frequency. Revision 2.
    #[doc(alias = "abscissa_firstX")]
    #[deku(cond = "!deku::reader.end()")]
    pub x_start: Option<f64>,
    /// The step or ratio of x. For tachometer data, pulses per revolution. Revision 2.
    #[doc(alias = "abscissa_deltaX")]
    #[deku(cond = "!deku::reader.end()")]
    pub x_step: Option<f64>,
    /// Whether the result is repeated for each scan. Revision 2; before that, always.
    #[doc(alias = "scanData")]
    #[deku(cond = "!deku::reader.end()")]
    pub scanned: Option<Flag>,
    /// Whether the channels' windows were applied. Revision 2; before that, always.
    #[doc(alias = "windowApplied")]
    #[deku(cond = "!deku::reader.end()")]
    pub window_applied: Option<Flag>,
    /// The stored points in one vector. Revision 3.
    #[doc(alias = "num_of_points")]
    #[deku(cond = "!deku::reader.end()")]
    pub points: Option<i32>,
    /// The last point that holds data. Revision 3.
    #[deku(cond = "!deku::reader.end()")]
    pub last_valid_index: Option<i32>,
    /// More than 1 if the data was filtered and not decimated. Revision 3.
    #[doc(alias = "overSampleFactor")]
    #[deku(cond = "!deku::reader.end()")]
    pub oversampling: Option<i16>,
    /// How several spans are interleaved. Revision 3.
    #[doc(alias = "multiPassMode")]
    #[deku(cond = "!deku::reader.end()")]
    pub multi_pass: Option<MultiPass>,
    /// The decimations in multi-pass data. Revision 3.
    #[doc(alias = "multiPassDecimations")]
    #[deku(cond = "!deku::reader.end()")]
    pub multi_pass_decimations: Option<i16>,
    /// The bytes of a longer record that follow the known fields.
    pub extra: Payload,
}

impl DataHeader {
    pub(crate) fn stored_points(&self) -> i32 {
        self.points.unwrap_or(self.points_old.into())
    }

    pub(crate) fn last_valid(&self) -> i32 {
        self.last_valid_index.unwrap_or(self.last_valid_index_old.into())
    }

    pub(crate) fn valid_points(&self) -> usize {
        size(i64::from(self.last_valid()) + 1).min(size(self.stored_points()))
    }

    /// The first x, and the step or ratio.
    pub(crate) fn spacing(&self) -> (f64, f64) {
        (self.x_start.unwrap_or(self.x_start_old.into()), self.x_step.unwrap_or(self.x_step_old.into()))
    }

    pub(crate) fn vector_count(&self) -> usize {
        size(self.rows) * size(self.columns)
    }

    pub(crate) fn numbers_per_point(&self) -> usize {
        size(self.y_per_point) * if self.complex.is_set() { 2 } else { 1 }
    }

    /// The bytes of all its vectors in one scan, unless its sample type is unknown.
    pub(crate) fn scan_size(&self) -> Option<usize> {
        let point_size = self.y_type.size()? * self.numbers_per_point();
        Some(point_size.saturating_mul(size(self.stored_points())).saturating_mul(self.vector_count()))
    }

    pub(crate) fn is_scanned(&self) -> bool {
        self.scanned.is_none_or(Flag::is_set)
    }

    /// Whether the numbers are codes that a channel's scale and offset apply to.
    pub(crate) fn is_scaled(&self) -> bool {
        self.y_type.is_integer() && !self.data_type.is_counter() && self.data_type != DataType::OVERLOAD
    }

    /// Sets the old and the new fields for a vector whose points are all valid.
    pub(crate) fn set_points(&mut self, points: i32) {
        self.points_old = saturated(points);
        self.last_valid_index_old = saturated(points - 1);
        self.points = self.points.and(Some(points));
        self.last_valid_index = self.last_valid_index.and(Some(points - 1));
    }
}

/// What an old 16-bit field holds for a wider count.
pub(crate) fn saturated(count: i32) -> i16 {
    count.clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

/// `SDF_VECTOR_HDR`: the channels behind one vector.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct VectorHeader {
    /// The type of the record, 13.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// An address in the memory of the writer, usually -1. It has no use.
    pub unique_record: i32,
    /// The indexes of the response's and the reference's channel headers, or -1.
    #[doc(alias = "the_CHANNEL_record")]
    pub channels: [i16; 2],
    /// 48 times the exponent of each channel: 96 and 0 for power, 48 and -48 for a response.
    #[doc(alias = "pwrOfChan")]
    pub powers: [i16; 2],
    /// The bytes of a longer record that follow the known fields.
    pub extra: Payload,
}

/// `SDF_XDATA_HDR` or `SDF_YDATA_HDR`: the numbers of every result.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Values {
    /// The type of the record: 16 for x, 17 for y.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// Big-endian numbers, laid out as the data headers and scan records say.
    pub values: Payload,
}
