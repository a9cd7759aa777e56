//! Waveforms that Agilent, Keysight and Rigol oscilloscopes save as `.bin`.
//!
//! A file has any number of channels, each with its own x. Segments are the scans of a channel's
//! trace. `spec/keysight.md` says what is verified on real files.
//!
//! ```
//! use labfmt::{Axis, Domain, Trace, keysight};
//!
//! let segments = Trace::new("C2", Axis::linear(Domain::Time, -1.0, 0.5), &[1.0_f32, 2.0, 3.0, 4.0]).split(2)?;
//! let file = keysight::File::parse(keysight::Builder::new().trace(segments).build()?.to_bytes()?)?;
//! assert_eq!(file.waveforms.len(), 2);
//! assert_eq!(file.trace("C2")?.scan(1)?.values::<f32>()?, [3.0, 4.0]);
//! # Ok::<(), labfmt::Error>(())
//! ```

mod build;
mod channels;
mod check;
mod date;
mod edit;
#[cfg(feature = "random")]
mod random;
mod read;
mod records;
mod repair;
mod trace;

pub use crate::model::Storage;
pub use build::Builder;
pub use build::stream::Writer;
pub use records::{Acquisition, Buffer, Content, FileHeader, Header, Segment, Size, Unit, Waveform};

use crate::error::Result;
use crate::model::{
    ChannelInfo, Clock, Correction, Homes, Inert, Model, Part, Recording, Report, Role, Tape, Traces, file_api, scope,
};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::prelude::*;
use crate::wire::{ByteOrder, List};

const ORDER: ByteOrder = ByteOrder::Little;

/// What messages call a file.
const FORMAT: &str = "a Keysight waveform";

/// One save, with the channels that were on.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct File {
    /// The maker, the version and the count of waveforms.
    pub header: FileHeader,
    /// Each channel in turn, with a waveform for each of its segments.
    pub waveforms: List<Waveform>,
    /// Whatever follows the last waveform.
    pub trailing: Payload,
}

file_api!(File);

impl Model for File {
    const VARIANTS: &[&str] = &["ag10", "rg01", "rg03"];

    const SERIAL_MARK: Option<char> = Some(':');

    #[cfg(feature = "convert")]
    const YIELDS_EXTENSION: bool = true;

    fn recognise(bytes: &Payload) -> Result<bool> {
        Ok(read::recognise(bytes))
    }

    fn decode(bytes: Payload) -> Result<Self> {
        read::decode(&bytes)
    }

    fn byte_order(&self) -> ByteOrder {
        ORDER
    }

    fn variant(&self) -> String {
        format!("{}{}", self.header.cookie, self.header.version).to_lowercase()
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        let header = self.waveforms.get(0).unwrap_or_default().header.clone();
        let frame = header.frame.to_string();
        let (model, serial) = frame.split_once(':').unwrap_or((&frame, ""));
        vec![
            ("date", header.moment().map(|moment| moment.to_string()).unwrap_or_default()),
            ("instrument", model.to_owned()),
            ("serial", serial.to_owned()),
            ("acquisition", header.acquisition.to_string()),
        ]
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn each_trace(&self, _: &TraceOptions) -> Traces<'_> {
        Box::new(trace::all(self).into_iter())
    }

    fn inert(&self, path: &str) -> Option<Inert> {
        edit::roles::inert(path)
    }

    fn fields_for(&self, role: Role) -> Vec<String> {
        edit::roles::fields_for(self, role)
    }

    fn clocks(&self) -> Vec<Clock> {
        edit::roles::clocks(self)
    }

    fn channel_infos(&self) -> Vec<ChannelInfo> {
        scope::channels_of(self.traces())
    }

    fn correct_channel(&mut self, name: &str, correction: &Correction) -> Result<()> {
        edit::roles::correct_channel(self, name, correction)
    }

    fn drop_opaque(&mut self) -> Result<Vec<String>> {
        Ok(edit::roles::drop_opaque(self))
    }

    fn repair(&mut self) -> Result<Vec<String>> {
        repair::repair(self)
    }

    fn holds_unit(unit: &str, _: Option<&str>) -> bool {
        Unit::of(unit).is_some()
    }

    fn import(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        Builder::importing(traces, options).assemble(&options.spool, notes)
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
        Ok(Box::new(Writer::started(sink, Builder::importing(channels, options))?))
    }
}
