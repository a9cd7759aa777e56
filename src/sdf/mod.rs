//! HP/Agilent Standard Data Format, revisions 1 to 3: the files of dynamic and vector signal analyzers.
//!
//! A file has *results* (`data`). Each has a *vector* for every row and column of channels, and
//! may be repeated for a number of *scans*. Trace `d0.v3` is vector 3 of result 0.
//!
//! ```
//! use labfmt::sdf::{Builder, Dataset, File};
//!
//! let spectrum = Dataset::power_spectrum().axis(0.0, 8.0).vector(&[0.0, 2.0, 0.5]);
//! let mut file = Builder::new().dataset(spectrum).build()?;
//! file.measurement.title.set("Gearbox, run 7")?;
//!
//! let read = File::parse(file.to_bytes()?)?;
//! assert_eq!(read, file);
//! assert_eq!(read.trace("d0.v0")?.in_units(labfmt::Units::Rms)?.values::<f32>()?, [0.0, 1.0, 0.5]);
//! # Ok::<(), labfmt::Error>(())
//! ```

mod build;
mod check;
mod edit;
#[cfg(feature = "random")]
mod random;
mod read;
mod records;
mod repair;
mod trace;

pub use build::{Builder, Dataset, Writer};
pub use records::codes::{
    Application, Average, CommentType, Coupling, DataType, Detection, Domain, Flag, MeasurementType, MultiPass,
    NumberType, Progression, Resolution, ScanBase, ScanOrder, Scope, Weighting, WindowCorrection, WindowType,
};
pub use records::{
    Channel, Comment, DataHeader, FileHeader, Measurement, Revision, ScanBig, ScanFlags, ScanRecord, ScanStruct,
    ScanVariable, Unique, Unit, Values, VectorHeader, Window,
};

use crate::error::Result;
use crate::model::{
    ChannelInfo, Clock, Correction, Homes, Inert, Model, Part, Recording, Report, Role, Side, Site, Tape, Traces,
    file_api,
};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::tree::ArrangedGroup;
use crate::wire::{ByteOrder, Payload, Text};

const ORDER: ByteOrder = ByteOrder::Big;

/// One logical file, and any that are chained to it.
///
/// Each group of records is followed by a gap: the bytes before the next group, usually none. The
/// groups are written in the order of their offsets in the header.
#[derive(Clone, Debug, ArrangedGroup!)]
#[non_exhaustive]
pub struct File {
    /// The letter `B`.
    pub signature: Text<2>,
    /// The index of the file.
    pub header: FileHeader,
    /// The settings of the measurement.
    pub measurement: Measurement,
    /// The bytes after `measurement`.
    pub measurement_gap: Payload,
    /// One header for each result.
    pub data: Vec<DataHeader>,
    /// The bytes after `data`.
    pub data_gap: Payload,
    /// The channels behind each vector.
    pub vectors: Vec<VectorHeader>,
    /// The bytes after `vectors`.
    pub vectors_gap: Payload,
    /// The inputs.
    pub channels: Vec<Channel>,
    /// The bytes after `channels`.
    pub channels_gap: Payload,
    /// The records that only one instrument understands.
    pub unique: Vec<Unique>,
    /// The bytes after `unique`.
    pub unique_gap: Payload,
    /// The number of scans, and a value for each.
    pub scan: Option<ScanStruct>,
    /// The bytes after `scan`.
    pub scan_gap: Payload,
    /// A wider count of scans, and further values for each.
    pub scan_records: Vec<ScanRecord>,
    /// The bytes after `scan_records`.
    pub scan_records_gap: Payload,
    /// Free text.
    pub comments: Vec<Comment>,
    /// The bytes after `comments`.
    pub comments_gap: Payload,
    /// The x values of arbitrary axes.
    pub x: Option<Values>,
    /// The bytes after `x`.
    pub x_gap: Payload,
    /// The y values of every result.
    pub y: Option<Values>,
    /// The bytes after `y`.
    pub y_gap: Payload,
    /// The logical files that follow this one, which have none of their own. Their trace ids
    /// start with `f1.`, `f2.` and so on.
    pub chained: Vec<File>,
}

file_api!(File);

impl File {
    /// This file and those chained to it, each with the prefix of its field paths.
    fn logical(&self) -> impl Iterator<Item = (String, &Self)> {
        let chained = self.chained.iter().enumerate().map(|(index, file)| (format!("chained[{index}]."), file));
        std::iter::once((String::new(), self)).chain(chained)
    }
}

impl Model for File {
    const VARIANTS: &[&str] = &["rev1", "rev2", "rev3"];
    const SETTINGS: &[&str] = build::settings::SETTINGS;
    const STORES_X_UNIT: bool = true;

    fn recognise(bytes: &Payload) -> Result<bool> {
        Ok(read::has_signature(bytes))
    }

    fn decode(bytes: Payload) -> Result<Self> {
        read::decode(&bytes)
    }

    fn byte_order(&self) -> ByteOrder {
        ORDER
    }

    fn variant(&self) -> String {
        let Measurement { span, start_index, .. } = &self.measurement;
        Self::VARIANTS[usize::from(span.is_some()) + usize::from(start_index.is_some())].to_owned()
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        let count = |count: usize| if count == 0 { String::new() } else { count.to_string() };
        let comments: Vec<String> = self.comments.iter().map(|comment| comment.text.to_string()).collect();
        vec![
            ("title", self.measurement.title.to_string()),
            ("date", self.header.date().map(|date| date.to_string()).unwrap_or_default()),
            (
                "instrument",
                format!("{} {}", self.header.application, self.header.application_version).trim().to_owned(),
            ),
            ("comment", comments.join(" ").trim().chars().take(200).collect()),
            ("unique records", count(self.unique.len())),
            ("chained files", count(self.chained.len())),
        ]
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn each_trace(&self, _: &TraceOptions) -> Traces<'_> {
        trace::all(self)
    }

    fn find_trace(&self, id: &str, _: &TraceOptions) -> Result<Trace> {
        trace::find(self, id)
    }

    fn expand_path(&self, path: &str) -> Option<String> {
        edit::copies::old_path_if_needed(self, path)
    }

    fn is_derived(path: &str) -> bool {
        path.ends_with("_old")
    }

    fn derived(&self, path: &str) -> Vec<(String, String)> {
        edit::copies::derived(self, path)
    }

    fn inert(&self, path: &str) -> Option<Inert> {
        edit::inert::inert(self, path).map(Inert::new)
    }

    fn fields_for(&self, role: Role) -> Vec<String> {
        edit::roles::fields_for(self, role)
    }

    fn clocks(&self) -> Vec<Clock> {
        edit::roles::clocks(self)
    }

    fn drop_opaque(&mut self) -> Result<Vec<String>> {
        edit::roles::drop_opaque(self)
    }

    fn site(&self, id: &str, side: Side) -> Option<Site> {
        edit::roles::site(self, id, side)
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

    fn record(
        sink: Tape,
        channels: &[Trace],
        options: &ImportOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Box<dyn Recording>> {
        build::recorder::start(sink, channels, options, notes)
    }
}
