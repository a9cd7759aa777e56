//! STAR System measurement files: one function of one or two channels, for modal analysis.
//!
//! No real STAR file is known, so all of this follows the vendor's document. `spec/star.md` lists
//! the guesses.
//!
//! ```
//! use labfmt::{Complex, star};
//!
//! let lines = [Complex::new(1.0_f32, 0.0), Complex::new(0.5, -2.0)];
//! let frf = star::Builder::frequency_response("55X".parse()?, "3Z".parse()?)
//!     .axis(0.0, 0.25)
//!     .lines(&lines)
//!     .build()?;
//! assert_eq!(frf.file_name()?, "055X003Z.FRF");
//! assert_eq!(frf.measurement.min_imaginary, -2.0);
//! assert_eq!(star::File::parse(frf.to_bytes()?)?, frf);
//! # Ok::<(), labfmt::Error>(())
//! ```

mod build;
mod check;
mod edit;
mod name;
#[cfg(feature = "convert")]
mod project;
#[cfg(feature = "random")]
mod random;
mod read;
mod records;
mod repair;
mod trace;

pub use build::Builder;
pub use name::{Digits, Name, list_project};
pub use records::codes::{Coupling, DataType, Flag, MiscDomain, MiscScaling, Side, Unit, Window, Zoom};
pub use records::{AxisRange, Channel, Header, Measurement, MiscType, PeakType};

use crate::error::Result;
use crate::model::{
    self, ChannelInfo, Clock, Correction, Homes, Inert, Model, Part, Report, Role, Site, Traces, discard, file_api,
};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::ByteOrder;
use crate::wire::prelude::*;

const ORDER: ByteOrder = ByteOrder::Little;

/// The bytes of one line: a real and an imaginary `f32`.
const LINE_SIZE: usize = 8;

/// The most lines that STAR reads.
pub const MAX_LINES: usize = 32_000;

/// One measurement file.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct File {
    /// The header that every STAR table starts with.
    pub header: Header,
    /// What was measured.
    pub measurement: Measurement,
    /// The x axis.
    pub axis: AxisRange,
    /// Channel 1 (A), the excitation, and channel 2 (B), the response.
    pub channels: [Channel; 2],
    /// The lines, as pairs of little-endian `f32`. [`File::set_lines`] replaces them.
    pub data: Payload,
    /// Whatever follows the last line.
    pub trailing: Payload,
}

file_api!(File);

impl Model for File {
    const VARIANTS: &[&str] = records::codes::VARIANTS;

    #[cfg(feature = "convert")]
    fn has_other_extension(extension: &str) -> bool {
        DataType::from_extension(extension).is_some()
    }

    #[cfg(feature = "convert")]
    fn project() -> Option<&'static dyn crate::model::Project<Self>> {
        Some(&project::StarProject)
    }

    #[cfg(feature = "random")]
    fn own_extension(&self) -> Option<&'static str> {
        self.measurement.data_type.nature().extension
    }

    fn recognise(bytes: &Payload) -> Result<bool> {
        read::recognise(bytes)
    }

    fn decode(bytes: Payload) -> Result<Self> {
        read::decode(&bytes)
    }

    fn byte_order(&self) -> ByteOrder {
        ORDER
    }

    fn variant(&self) -> String {
        self.measurement.data_type.to_string()
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        let Measurement { title, date, time, analyzer, .. } = &self.measurement;
        vec![
            ("title", title.to_string()),
            ("date", format!("{date} {time}").trim().to_owned()),
            ("instrument", analyzer.to_string()),
            ("file name", self.file_name().unwrap_or_default()),
        ]
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn each_trace(&self, _: &TraceOptions) -> Traces<'_> {
        Box::new(std::iter::once(trace::of(self)))
    }

    fn inert(&self, path: &str) -> Option<Inert> {
        edit::roles::inert(self, path)
    }

    fn fields_for(&self, role: Role) -> Vec<String> {
        edit::roles::fields_for(self, role)
    }

    fn clocks(&self) -> Vec<Clock> {
        vec![edit::roles::clock(self)]
    }

    fn drop_opaque(&mut self) -> Result<Vec<String>> {
        let mut steps = Vec::new();
        if self.has_junk() {
            discard(&mut steps, "after the last line", &mut self.trailing);
        }
        Ok(steps)
    }

    fn site(&self, _: &str, side: model::Side) -> Option<Site> {
        edit::roles::site(self, side)
    }

    fn channel_infos(&self) -> Vec<ChannelInfo> {
        edit::calibrate::channel_infos(self)
    }

    fn correct_channel(&mut self, name: &str, correction: &Correction) -> Result<()> {
        edit::calibrate::correct_channel(self, name, correction)
    }

    fn correct_trace(&mut self, trace: &Trace, correction: &Correction) -> Result<()> {
        edit::calibrate::correct_trace(self, trace, correction)
    }

    fn repair(&mut self) -> Result<Vec<String>> {
        repair::repair(self)
    }

    fn import(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        Ok((build::import::from_traces(traces, options, notes)?, Homes::InOrder))
    }

    fn reshape(parts: &[Part<'_, Self>], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        Ok((edit::reshape::reshape(parts, options, notes)?, Homes::InOrder))
    }
}
