//! Traces that a LeCroy oscilloscope saves as `.trc`, or sends in reply to `WF? ALL`.
//!
//! A file has one channel. The segments of a sequence are the scans of its trace, each with its own
//! x. `spec/lecroy.md` says what is verified on real files.
//!
//! ```
//! use labfmt::{Axis, Calibration, Domain, Trace, lecroy};
//!
//! let volts = Calibration { centre: 0.0, gain: 0.125, offset: 1.0 };
//! let trace = Trace::from_codes::<i16>("C3", Axis::linear(Domain::Time, -0.5, 0.25), &[-8, 0, 4], volts);
//! let file = lecroy::File::parse(lecroy::Builder::new(trace).build()?.to_bytes()?)?;
//! assert_eq!((file.descriptor.gain, file.descriptor.offset), (0.125, -1.0));
//! assert_eq!(file.trace("C3")?.values::<f64>()?, [0.0, 1.0, 1.5]);
//! # Ok::<(), labfmt::Error>(())
//! ```

mod build;
mod check;
mod codes;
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
pub use codes::{Bandwidth, Coupling, Order, Processing, RecordType, SampleWidth, Source};
pub use records::{Descriptor, PlugIn, Segment, Transfer, TriggerTime};

use crate::error::Result;
use crate::model::{
    ChannelInfo, Clock, Correction, Homes, Inert, Model, Part, Recording, Report, Role, Tape, Traces, file_api, scope,
};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::prelude::*;
use crate::wire::{ByteOrder, List, LongText};

/// What messages call a file.
const FORMAT: &str = "a LeCroy trace";

/// One saved trace: a descriptor, and the blocks whose sizes it gives.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct File {
    /// The order of every number's bytes, as `descriptor.order` has it. It takes no bytes.
    pub byte_order: ByteOrder,
    /// What stands before the descriptor: `#9` and the size of all blocks, perhaps after the header of a reply.
    pub prefix: LongText,
    /// What the trace is, and the size of each block.
    pub descriptor: Descriptor,
    /// What a descriptor has beyond the known fields.
    pub descriptor_rest: Payload,
    /// `USERTEXT`, with which old templates start the user's text.
    pub user_text_name: Option<Text<16>>,
    /// A comment of the user's.
    pub user_text: LongText,
    /// A reserved block, which is empty in all known files.
    pub reserved_descriptor: Payload,
    /// The times of each segment of a sequence.
    pub segments: List<Segment>,
    /// What is left of a segment's times in a file that ends within them.
    pub segments_rest: Payload,
    /// The x of the first point of each interleaved sweep, as `f64`.
    pub sweep_offsets: Payload,
    /// A reserved block, which is empty in all known files.
    pub reserved_array: Payload,
    /// The samples, one segment after another.
    pub data: Payload,
    /// Imaginary parts, minima or peaks, as `descriptor.record_type` says.
    pub second_data: Payload,
    /// A reserved block, which is empty in all known files.
    pub reserved_array_2: Payload,
    /// A reserved block, which is empty in all known files.
    pub reserved_array_3: Payload,
    /// Whatever follows the last block, such as the line feed that ends a reply.
    pub trailing: Payload,
}

file_api!(File);

impl Model for File {
    const VARIANTS: &[&str] = &["2_3", "2_2", "1_0"];

    const SETTINGS: &[&str] =
        &["descriptor.sample_width", "descriptor.order", "descriptor.gain", "descriptor.offset", "descriptor.probe"];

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
        self.descriptor.template.to_string().trim_start_matches("LECROY_").to_owned()
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        let descriptor = &self.descriptor;
        vec![
            ("title", descriptor.label.to_string()),
            ("date", descriptor.trigger_time.date().map(|date| date.to_string()).unwrap_or_default()),
            ("instrument", descriptor.instrument.to_string()),
            ("record", descriptor.record_type.to_string()),
            ("samples", format!("{}-bit, {}-endian", 8 * descriptor.width(), self.byte_order)),
        ]
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn each_trace(&self, _: &TraceOptions) -> Traces<'_> {
        Box::new(trace::all(self).into_iter())
    }

    fn is_local(&self, _: &str) -> bool {
        true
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
        edit::roles::correct_channel(&mut self.descriptor, correction)
    }

    fn drop_opaque(&mut self) -> Result<Vec<String>> {
        Ok(edit::roles::drop_opaque(self))
    }

    fn repair(&mut self) -> Result<Vec<String>> {
        repair::repair(self)
    }

    #[cfg(feature = "convert")]
    fn holds_both(first: &Trace, other: &Trace) -> bool {
        scope::are_envelope(first, other)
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
