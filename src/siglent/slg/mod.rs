//! Sample logs: long recordings of up to four channels, in sectors of 2500 points.
//!
//! No real file is known, so all of this follows the vendor's document. The size of a sector of
//! more than 8 bits is a guess.
//!
//! ```
//! use labfmt::siglent::{Signal, slg};
//!
//! let signal = Signal::from_codes(&[128, 153]).scale(1.0).offset(-1.0);
//! let bytes = slg::Builder::new(25_000.0).bits(8).channel(2, signal).build()?.to_bytes()?;
//! let trace = slg::File::parse(bytes)?.trace("C2")?;
//! assert_eq!((trace.x(1), trace.values::<f64>()?), (4e-5, vec![1.0, 2.0]));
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

pub use build::Builder;
pub use build::stream::Writer;
pub use records::{Channel, Recording, Sector, Unit};

use super::ORDER;
use super::edit::{clock, without_effect};
use super::records::Product;
use crate::error::Result;
use crate::model::{
    self, ChannelInfo, Clock, Correction, Homes, Inert, Model, Part, Report, Role, Tape, Traces, file_api,
};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::prelude::*;
use crate::wire::{ByteOrder, List};

const FILE_TYPE: &str = "SPLG";

/// The channels that a log has room for.
const SLOTS: usize = 4;

/// The bits that a sample can have.
const BITS: std::ops::RangeInclusive<u32> = 8..=16;

/// One sample log.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct File {
    /// The kind of file, and the instrument.
    #[doc(alias = "product_info")]
    pub product: Product,
    /// Reserved.
    pub after_product: Reserved<20>,
    /// The counts, the offsets and the time base.
    #[doc(alias = "record_info")]
    pub recording: Recording,
    /// CH1 to CH4.
    pub channels: [Channel; 4],
    /// About 16 MiB before the first sector. It is kept, whatever it holds.
    pub reserved: Payload,
    /// The whole sectors, in rounds of one for each channel that is on.
    pub sectors: List<Sector>,
    /// A sector that is cut off, or whatever follows the last one.
    pub trailing: Payload,
}

file_api!(File);

impl Model for File {
    const VARIANTS: &[&str] = &["8-bit", "9-bit", "10-bit", "11-bit", "12-bit", "13-bit", "14-bit", "15-bit", "16-bit"];
    const SETTINGS: &[&str] = build::settings::SETTINGS;

    fn recognise(bytes: &Payload) -> Result<bool> {
        Ok(Product::starts(bytes, FILE_TYPE))
    }

    fn decode(bytes: Payload) -> Result<Self> {
        read::decode(&bytes)
    }

    fn byte_order(&self) -> ByteOrder {
        ORDER
    }

    fn variant(&self) -> String {
        format!("{}-bit", self.recording.bits)
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        let mut facts = self.product.summary(&self.recording.start_time);
        facts.push(("sample rate", format!("{:?} Sa/s", self.recording.sample_rate)));
        facts
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn each_trace(&self, _: &TraceOptions) -> Traces<'_> {
        Box::new(trace::all(self))
    }

    fn is_derived(path: &str) -> bool {
        path == "recording.duration"
    }

    fn derived(&self, path: &str) -> Vec<(String, String)> {
        edit::derived(self, path)
    }

    fn is_local(&self, path: &str) -> bool {
        check::sector_at(path).is_some()
    }

    fn inspect_near(&self, path: &str, report: &mut Report<'_>) {
        check::inspect_near(self, path, report);
    }

    fn inert(&self, path: &str) -> Option<Inert> {
        edit::inert(self, path).map(without_effect).map(Inert::new)
    }

    fn fields_for(&self, role: Role) -> Vec<String> {
        edit::fields_for(self, role)
    }

    fn clocks(&self) -> Vec<Clock> {
        vec![clock("recording.start_time", &self.recording.start_time)]
    }

    fn channel_infos(&self) -> Vec<ChannelInfo> {
        edit::channel_infos(self)
    }

    fn correct_channel(&mut self, name: &str, correction: &Correction) -> Result<()> {
        edit::correct_channel(self, name, correction)
    }

    fn repair(&mut self) -> Result<Vec<String>> {
        repair::repair(self)
    }

    fn import(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        build::import::from_traces(traces, options, notes)
    }

    fn reshape(parts: &[Part<'_, Self>], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        edit::reshape::reshape(parts, options, notes)
    }

    fn record(
        sink: Tape,
        channels: &[Trace],
        options: &ImportOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Box<dyn model::Recording>> {
        build::import::record(sink, channels, options, notes)
    }
}

/// The bits in a variant's name.
pub(crate) fn bits_of(variant: &str) -> Option<u32> {
    variant.strip_suffix("-bit")?.parse().ok()
}
