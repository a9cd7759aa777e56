//! Building a valid file.

mod dataset;
mod encoder;
mod headers;
pub(super) mod import;
pub(super) mod recorder;
pub(super) mod settings;
mod values;
mod writer;

pub use dataset::Dataset;
pub(super) use encoder::{ScanEncoder, wrong_length};
pub use writer::Writer;

use std::ops::Range;

use super::{Application, Channel, File, Revision, ScanFlags, ScanOrder, Unique};
use crate::error::Result;
use crate::model::{Settings, validated};
use crate::note::Note;
use crate::trace::Timestamp;
use crate::wire::{Payload, Spool};

/// Builds a file from [`Dataset`]s. Mistakes are reported by [`build`](Self::build).
///
/// It fills the old and the new fields, and adds a plain channel for each that a vector needs.
///
/// ```
/// use labfmt::sdf::{Builder, Channel, Dataset, Revision, Unit};
///
/// let mut accelerometer = Channel::new("Chan 1")?;
/// (accelerometer.unit, accelerometer.sensitivity) = (Unit::new("g")?, 0.1);
/// let waterfall = Dataset::power_spectrum().axis(0.0, 8.0).scans(2).vector(&[1.0, 4.0, 2.0, 9.0]);
/// let file = Builder::new()
///     .revision(Revision::Two)
///     .channel(accelerometer)
///     .scan_values("rpm", &[600.0, 900.0])
///     .dataset(waterfall)
///     .build()?;
/// let trace = file.trace("d0.v0")?;
/// assert_eq!((trace.scans(), trace.points(), trace.unit.as_str()), (2, 2, "g^2"));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    revision: Revision,
    application: Option<Application>,
    title: String,
    date: Option<Timestamp>,
    averages: Option<u32>,
    valid_lines: Option<Range<usize>>,
    channels: Vec<Channel>,
    datasets: Vec<Dataset>,
    scan_order: Option<ScanOrder>,
    scan_values: Option<(String, Vec<f64>)>,
    scan_variables: Vec<(String, String, Vec<f64>)>,
    scan_flags: Option<Vec<ScanFlags>>,
    comments: Vec<String>,
    unique: Vec<Unique>,
    chained: Vec<File>,
    clip: bool,
    settings: Settings,
}

impl Builder {
    /// An empty file of revision 3.
    pub fn new() -> Self {
        Self::default()
    }

    /// The revision to write. What it cannot hold is refused.
    pub fn revision(self, revision: Revision) -> Self {
        Self { revision, ..self }
    }

    /// The instrument to name as the writer. The default is unknown.
    pub fn application(self, application: Application) -> Self {
        Self { application: Some(application), ..self }
    }

    /// The measurement's title.
    pub fn title(self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self }
    }

    /// When it was measured, to the minute.
    pub fn date(self, date: Timestamp) -> Self {
        Self { date: Some(date), ..self }
    }

    /// The alias-free lines of every spectrum. The default is all of them.
    pub fn valid_lines(self, lines: Range<usize>) -> Self {
        Self { valid_lines: Some(lines), ..self }
    }

    /// Adds a channel header. Start from [`Channel::new`].
    pub fn channel(mut self, channel: Channel) -> Self {
        self.channels.push(channel);
        self
    }

    /// Adds a result.
    pub fn dataset(mut self, dataset: Dataset) -> Self {
        self.datasets.push(dataset);
        self
    }

    /// How scans and results are interleaved. The default is scan order.
    pub fn scan_order(self, order: ScanOrder) -> Self {
        Self { scan_order: Some(order), ..self }
    }

    /// A value for each scan, such as its speed. The default is a capture's time, or a count.
    pub fn scan_values(self, unit: &str, values: &[f64]) -> Self {
        Self { scan_values: Some((unit.to_owned(), values.to_vec())), ..self }
    }

    /// Adds a further value for each scan.
    pub fn scan_variable(mut self, name: &str, unit: &str, values: &[f64]) -> Self {
        self.scan_variables.push((name.to_owned(), unit.to_owned(), values.to_vec()));
        self
    }

    /// Information flags for each scan, stored as the last scan variable.
    pub fn scan_flags(self, flags: &[ScanFlags]) -> Self {
        Self { scan_flags: Some(flags.to_vec()), ..self }
    }

    /// Adds a comment about the whole file.
    pub fn comment(mut self, text: &str) -> Self {
        self.comments.push(text.to_owned());
        self
    }

    /// Adds a unique record. Types 1000 to 2000 are set aside for these.
    pub fn unique(mut self, record_type: i16, body: impl Into<Payload>) -> Self {
        self.unique.push(Unique { record_type, record_size: 0, body: body.into() });
        self
    }

    /// Adds a logical file after this one, and any that are chained to that.
    pub fn chain(mut self, mut file: File) -> Self {
        let further = std::mem::take(&mut file.chained);
        self.chained.extend([file].into_iter().chain(further));
        self
    }

    /// The file, with every count, size, offset and scale computed.
    ///
    /// # Errors
    /// Vectors or scans disagree in length, a value or text does not fit, or the revision cannot hold something.
    pub fn build(self) -> Result<File> {
        self.build_with(&Spool::default(), &mut Vec::new())
    }

    pub(super) fn build_with(mut self, spool: &Spool, notes: &mut Vec<Note>) -> Result<File> {
        let mut file = self.headers()?;
        self.apply_settings(&mut file)?;
        self.store_values(&mut file, spool, notes)?;
        file.chained = self.chained;
        file.restate_layout()?;
        validated(file)
    }

    pub(super) fn has_scan_labels(&self) -> bool {
        self.scan_values.is_some() || !self.scan_variables.is_empty() || self.scan_flags.is_some()
    }

    /// Whether a stream could scale every integer result without seeing its values.
    pub(super) fn knows_full_scales(&self) -> bool {
        let is_scaled =
            |dataset: &&Dataset| dataset.number_type.is_integer() && dataset.data_type != super::DataType::OVERLOAD;
        let has_own_scales = !self.channels.is_empty() && self.channels.iter().all(|channel| channel.scale.is_some());
        has_own_scales
            || self
                .datasets
                .iter()
                .filter(is_scaled)
                .all(|dataset| dataset.scans.is_none() || dataset.full_scale.is_some() || dataset.is_coded())
    }
}
