//! Measure logs: up to eight measurements, such as a frequency or a peak-to-peak voltage, over time.
//!
//! No real file is known, so all of this follows the vendor's document.
//!
//! ```
//! use std::time::Duration;
//!
//! use labfmt::siglent::mlg;
//!
//! let swing = mlg::Measurement::new("Pk-Pk").source("C1").unit("V").values(&[3.25_f32, 3.5]);
//! let bytes = mlg::Builder::new(Duration::from_millis(500)).trace(1, swing).build()?.to_bytes()?;
//! let trace = mlg::File::parse(bytes)?.trace("T1")?;
//! assert_eq!((trace.label.as_str(), trace.x(1)), ("Pk-Pk C1", 0.5));
//! assert_eq!(trace.values::<f32>()?, [3.25, 3.5]);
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

pub use build::stream::Writer;
pub use build::{Builder, Measurement};
pub use records::{Header, Origin};

use super::ORDER;
use super::edit::{clock, without_effect};
use super::records::Product;
use crate::error::Result;
use crate::model::{self, Clock, Correction, Homes, Inert, Model, Part, Report, Role, Tape, Traces, file_api};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::ByteOrder;
use crate::wire::prelude::*;

const FILE_TYPE: &str = "MSLG";

/// The traces that a log has room for.
const SLOTS: usize = 8;

/// The bytes of one value, an `f32`.
const VALUE_SIZE: usize = 4;

/// One measure log.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct File {
    /// The kind of file, and the instrument.
    pub product: Product,
    /// The times, the counts and what each trace measures.
    pub header: Header,
    /// One row for each moment: a little-endian `f32` for each trace that is on.
    pub data: Payload,
    /// Whatever follows the last row.
    pub trailing: Payload,
}

file_api!(File);

impl Model for File {
    const VARIANTS: &[&str] = &["v1"];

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
        self.product.version.to_string()
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        let mut facts = self.product.summary(&self.header.start_time);
        facts.push(("stopped", self.header.stop_time.timestamp().map(|date| date.to_string()).unwrap_or_default()));
        facts.push(("interval", format!("{} ms", self.header.interval_ms)));
        facts
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn each_trace(&self, _: &TraceOptions) -> Traces<'_> {
        Box::new(self.header.slots().into_iter().enumerate().map(|(column, slot)| trace::of(self, column, slot)))
    }

    fn inert(&self, path: &str) -> Option<Inert> {
        edit::inert(self, path).map(without_effect).map(Inert::new)
    }

    fn fields_for(&self, role: Role) -> Vec<String> {
        edit::fields_for(self, role)
    }

    fn clocks(&self) -> Vec<Clock> {
        vec![clock("header.start_time", &self.header.start_time), clock("header.stop_time", &self.header.stop_time)]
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
        edit::reshape(parts, options, notes)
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
