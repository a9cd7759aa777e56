//! The header of a measure log.

use super::VALUE_SIZE;
use crate::error::Result;
use crate::model::{narrow, size};
use crate::siglent::records::{DateTime, Switch};
use crate::wire::codes;
use crate::wire::prelude::*;

codes! {
    /// The function of the instrument that a trace logs.
    pub struct Origin(u32) { MEASURE = 0, METER = 1 }
}

/// The times, the counts, and an entry in each array for each of the eight traces.
///
/// The numbered settings let the instrument recall a log. The texts say the same for a reader.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Header {
    /// When logging began.
    pub start_time: DateTime,
    /// When logging ended.
    pub stop_time: DateTime,
    /// The time between rows, in milliseconds.
    #[doc = unit!("ms")]
    #[doc(alias = "log_interval_ms")]
    pub interval_ms: u32,
    /// The number of rows.
    #[doc(alias = "points_number")]
    pub points: u32,
    /// The number of traces that are on.
    #[doc(alias = "traces_number")]
    pub trace_count: u32,
    /// Which traces are in the file.
    #[doc(alias = "traces_switch")]
    pub enabled: [Switch; 8],
    /// The function that each logs.
    #[doc(alias = "source")]
    pub origins: [Origin; 8],
    /// The instrument's numbers for the first sources.
    #[doc(alias = "measure_source_A")]
    pub source_codes: [u32; 8],
    /// The instrument's numbers for the second sources.
    #[doc(alias = "measure_source_B")]
    pub second_source_codes: [u32; 8],
    /// The instrument's numbers for the measurements.
    #[doc(alias = "measure_type")]
    pub measurement_codes: [u32; 8],
    /// The instrument's numbers for the units.
    #[doc(alias = "unit_type")]
    pub unit_codes: [u32; 8],
    /// The precision that the instrument shows values with.
    #[doc(alias = "precision")]
    pub precisions: [i32; 8],
    /// The kind of that precision.
    #[doc(alias = "precision_type")]
    pub precision_codes: [u32; 8],
    /// The origins, such as `Measure`.
    #[doc(alias = "source_string")]
    pub origin_names: [Text<8>; 8],
    /// The first sources, such as `C1`.
    #[doc(alias = "measure_source_A_string")]
    pub sources: [Text<8>; 8],
    /// The second sources, of measurements between two.
    #[doc(alias = "measure_source_B_string")]
    pub second_sources: [Text<8>; 8],
    /// The measurements, such as `Pk-Pk`.
    #[doc(alias = "measure_type_string")]
    pub measurements: [Text<16>; 8],
    /// The units.
    #[doc(alias = "unit_string")]
    pub units: [Text<8>; 8],
    /// Reserved.
    pub reserved: Reserved<1184>,
}

impl Header {
    /// The indexes of the traces that are on, in the order of a row.
    pub(super) fn slots(&self) -> Vec<usize> {
        Switch::those_on(self.enabled)
    }

    pub(super) fn row_size(&self) -> usize {
        self.slots().len() * VALUE_SIZE
    }

    /// The bytes that the rows take.
    pub(super) fn data_size(&self) -> usize {
        size(self.points).saturating_mul(self.row_size())
    }

    /// Sets the number of rows, and the stop time that follows from it.
    pub(super) fn set_points(&mut self, points: usize) -> Result<()> {
        self.points = narrow("header.points", points)?;
        if let Some(stop_time) = self.start_time.after(u64::from(self.points) * u64::from(self.interval_ms)) {
            self.stop_time = stop_time;
        }
        Ok(())
    }
}
