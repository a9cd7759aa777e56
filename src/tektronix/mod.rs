//! Waveforms that a Tektronix oscilloscope saves as `.wfm`, in versions 1 to 3.
//!
//! A file has one channel: values, an envelope, IQ samples or logic lines. FastFrame's frames are the
//! scans of its trace, each with its own x. `spec/tektronix.md` says what is verified on real files.
//!
//! [`File::set`](crate::File::set) keeps the checksum right. After changing a field directly, call
//! [`File::update_checksum`].
//!
//! ```
//! use labfmt::{Axis, Calibration, Domain, Trace, tektronix};
//!
//! let volts = Calibration { centre: 0.0, gain: 0.125, offset: 1.0 };
//! let trace = Trace::from_codes::<i16>("data", Axis::linear(Domain::Time, -0.5, 0.25), &[-8, 0, 4], volts);
//! let mut file = tektronix::Builder::new(trace).build()?;
//! file.update.trigger_fraction = 0.5;
//! file.update_checksum()?;
//! assert_eq!((file.trace("data")?.x(0), file.check()), (-0.375, vec![]));
//! # Ok::<(), labfmt::Error>(())
//! ```

mod build;
mod check;
mod edit;
mod layout;
#[cfg(feature = "random")]
mod random;
mod read;
mod records;
mod repair;
mod trace;

pub use crate::model::scope::Writer;
pub use build::Builder;
pub use records::Header;
pub use records::codes::{Arrangement, Base, DataType, EntryType, NumberType, OrderMark, SetType, Summary, Sweep};
pub use records::dimension::{Density, Horizontal, TimeBase, Vertical, View};
pub use records::frame::{Curve, State, Update};
pub use records::meta::{Entry, EntryValue, Meta};

use crate::error::{Error, Result};
use crate::model::{
    self, ChannelInfo, Clock, Correction, Homes, Inert, Model, Part, Recording, Report, Role, Tape, Traces, file_api,
    scope,
};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::prelude::*;
use crate::wire::{ByteOrder, List};

/// What messages call a file.
const FORMAT: &str = "a Tektronix waveform";

/// One saved channel.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct File {
    /// The order of every number's bytes, as `header.order` has it. It takes no bytes.
    pub byte_order: ByteOrder,
    /// The version, the sizes, and what the waveform is.
    pub header: Header,
    /// How stored numbers become values.
    pub vertical: Vertical,
    /// How the values were shown.
    pub vertical_view: View,
    /// The second stored dimension, which only an XY waveform has.
    pub second_vertical: Vertical,
    /// How that was shown.
    pub second_vertical_view: View,
    /// How indexes become x.
    pub horizontal: Horizontal,
    /// How x was shown.
    pub horizontal_view: View,
    /// The second dimension of indexes, which only a pixel map has.
    pub second_horizontal: Horizontal,
    /// How that was shown.
    pub second_horizontal_view: View,
    /// How the samples of each horizontal dimension were taken.
    pub time_bases: [TimeBase; 2],
    /// The trigger of the first frame.
    pub update: Update,
    /// Where the record lies in each frame's block.
    pub curve: Curve,
    /// The trigger of each further frame.
    pub updates: List<Update>,
    /// For each further frame, the offsets of `curve` again, or zeros.
    pub curves: List<Curve>,
    /// Whatever lies between the records and the samples. No known file has any.
    pub gap: Payload,
    /// A block of samples for each frame.
    pub data: Payload,
    /// The sum of all the bytes before it. Only a file that is cut off lacks it.
    pub checksum: Option<u64>,
    /// Named values, which newer models add.
    pub meta: Option<Meta>,
    /// Whatever follows, such as an older model's marks.
    pub trailing: Payload,
}

file_api!(File);

impl Model for File {
    const VARIANTS: &[&str] = &["wfm3", "wfm2", "wfm1"];

    const SETTINGS: &[&str] =
        &["header.order", "header.bytes_per_sample", "vertical.number_type", "vertical.scale", "vertical.offset"];

    const STORES_X_UNIT: bool = true;

    fn recognise(bytes: &Payload) -> Result<bool> {
        read::recognise(bytes)
    }

    fn decode(bytes: Payload) -> Result<Self> {
        read::decode(&bytes)
    }

    fn byte_order(&self) -> ByteOrder {
        self.byte_order
    }

    fn variant(&self) -> String {
        format!("wfm{}", self.header.version())
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        vec![
            ("title", self.header.label.to_string()),
            ("date", self.update.date().map(|date| date.to_string()).unwrap_or_default()),
            ("samples", format!("{}, {}-endian", self.vertical.number_type, self.byte_order)),
        ]
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn checksum_path(&self) -> Option<&'static str> {
        edit::roles::has_sound_end(self).then_some("checksum")
    }

    fn each_trace(&self, _: &TraceOptions) -> Traces<'_> {
        Box::new(trace::all(self).into_iter())
    }

    fn find_trace(&self, id: &str, options: &TraceOptions) -> Result<Trace> {
        self.content().map_err(|(_, why)| Error::unsupported(why))?;
        model::find_among(self.each_trace(options), id)
    }

    fn expand_path(&self, path: &str) -> Option<String> {
        let key = path.strip_prefix("meta.").filter(|key| !["magic", "count", "entries"].contains(key))?;
        self.path_of_entry(key)
    }

    fn is_derived(path: &str) -> bool {
        path == "checksum"
    }

    fn is_local(&self, path: &str) -> bool {
        path.starts_with("updates[")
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

    fn channel_infos(&self) -> Vec<ChannelInfo> {
        scope::channels_of(self.traces())
    }

    fn correct_channel(&mut self, _: &str, correction: &Correction) -> Result<()> {
        edit::roles::correct_channel(self, correction)
    }

    fn drop_opaque(&mut self) -> Result<Vec<String>> {
        Ok(edit::roles::drop_opaque(self))
    }

    fn repair(&mut self) -> Result<Vec<String>> {
        repair::repair(self)
    }

    #[cfg(feature = "convert")]
    fn holds_both(first: &Trace, other: &Trace) -> bool {
        let are_lines = [first.kind, other.kind] == [crate::trace::Kind::Digital; 2];
        scope::are_envelope(first, other) || are_lines && scope::are_alike(first, other)
    }

    fn import(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        build::from_traces(traces, options, notes)
    }

    fn reshape(parts: &[Part<'_, Self>], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        edit::reshape::reshape(parts, options, notes)
    }

    fn record(
        sink: Tape,
        channels: &[Trace],
        options: &ImportOptions,
        _: &mut Vec<Note>,
    ) -> Result<Box<dyn Recording>> {
        build::record(sink, channels, options)
    }
}
