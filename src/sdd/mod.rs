//! NRAO UniPOPS single-dish data: a bootstrap, an index of slots, and scans with their headers.
//!
//! One real file, from the 12 m telescope, backs the big-endian new layout and its line scans.
//! `spec/sdd.md` says what the rest relies on.
//!
//! ```
//! use labfmt::sdd;
//!
//! let scan = sdd::ScanBuilder::line(sdd::Mode::PS)
//!     .title("ORIONA")
//!     .axis(97.98e9, 100e3)
//!     .values(&[0.1, 15.4, 0.2])
//!     .build()?;
//! let file = sdd::Builder::new().scan(scan).build()?; // the index is derived
//! assert_eq!(file.index.entry(1).map(|entry| entry.resolution), Some(0.1));
//! assert_eq!(file.scan(1)?.keyword("object")?.to_string(), "ORIONA");
//! assert_eq!(file.trace("slot1")?.x(1), 97.9801e9);
//! assert_eq!(sdd::File::parse(file.to_bytes()?)?, file);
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

pub use build::{Builder, ScanBuilder};
pub use edit::Editor;
pub use records::{
    Basic, Bootstrap, Coordinates, DataKind, DataParameters, Engineering, Entry, Environment, FileKind, GreenBank,
    HhtPhases, Index, Layout, Mapping, Mode, NewBootstrap, Observing, ObservingMode, OldBootstrap, OldEntry,
    OpenParameters, OriginalPhases, Phases, Pointing, Positions, Preamble, Receiver, Reduction, Region, Scan,
    ScanFormat, ScanNumber, Telescope, Tucson, TucsonPhases, TucsonVariable, Variable,
};

use crate::error::Result;
use crate::model::{Clock, Homes, Inert, Model, Part, Report, Role, Traces, file_api};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace, TraceOptions};
use crate::wire::prelude::*;
use crate::wire::{ByteOrder, List};

/// One file of scans.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct File {
    /// The order of every number. The file does not state it; [`File::reformatted`] changes it.
    pub byte_order: ByteOrder,
    /// The sizes of everything else.
    pub bootstrap: Bootstrap,
    /// The slots.
    pub index: Index,
    /// The scans and the holes between them, in disk order. [`File::scan`] finds a slot's.
    pub scans: List<Region>,
    /// Whatever follows the records that the bootstrap counts.
    pub trailing: Payload,
}

file_api!(File);

/// The number in an id such as `slot3`.
fn slot_of(id: &str) -> Option<usize> {
    let (word, number) = id.split_at_checked(4)?;
    number.parse().ok().filter(|_| word.eq_ignore_ascii_case("slot"))
}

/// The layout and the byte order in a name such as `new-big`.
pub(crate) fn parse_variant(name: &str) -> Result<(Layout, ByteOrder)> {
    let (layout, order) = name.split_once('-').unwrap_or((name, ""));
    Ok((layout.parse()?, order.parse()?))
}

impl Model for File {
    const VARIANTS: &[&str] = &["new-big", "new-little", "old-big", "old-little"];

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
        format!("{}-{}", self.bootstrap.layout(), self.byte_order)
    }

    fn summary(&self) -> Vec<(&'static str, String)> {
        let geometry = self.geometry();
        let mut slots = self.index.entries().map(|(slot, _)| slot);
        let first = slots.next();
        let scan = first.and_then(|slot| self.scan(slot).ok()).unwrap_or_default();
        vec![
            ("holds", if geometry.has_records { "individual records" } else { "scans" }.to_owned()),
            ("slots", format!("{} of {} in use", first.map_or(0, |_| 1 + slots.count()), geometry.slots())),
            ("instrument", records::text(scan.basic.telescop)),
            ("project", records::text(scan.basic.projid)),
            ("date", scan.date().map(|date| date.to_string()).unwrap_or_default()),
        ]
    }

    fn inspect(&self, report: &mut Report<'_>) {
        check::inspect(self, report);
    }

    fn each_trace(&self, options: &TraceOptions) -> Traces<'_> {
        trace::each(self, options.spectral_axis)
    }

    fn find_trace(&self, id: &str, options: &TraceOptions) -> Result<Trace> {
        trace::find(self, id, options.spectral_axis)
    }

    fn expand_path(&self, path: &str) -> Option<String> {
        edit::keywords::expand_path(self, path)
    }

    fn reinterpret(&mut self, path: &str) -> Result<()> {
        edit::keywords::reinterpret(self, path);
        Ok(())
    }

    fn is_derived(path: &str) -> bool {
        path.starts_with("index[") && !path.ends_with("_record") && !path.ends_with("padding")
    }

    fn derived(&self, path: &str) -> Vec<(String, String)> {
        edit::keywords::derived(self, path).unwrap_or_default()
    }

    fn is_local(&self, path: &str) -> bool {
        edit::keywords::local_place(path).is_some()
    }

    fn inspect_near(&self, path: &str, report: &mut Report<'_>) {
        edit::keywords::local_place(path).into_iter().for_each(|place| check::inspect_one(self, place, report));
    }

    fn inert(&self, path: &str) -> Option<Inert> {
        edit::roles::inert(self, path).map(Inert::prefaced)
    }

    fn fields_for(&self, role: Role) -> Vec<String> {
        edit::roles::fields_for(self, role)
    }

    fn clocks(&self) -> Vec<Clock> {
        edit::roles::clocks(self)
    }

    fn fields_in_row(&self, row: &str, role: Role) -> Option<Vec<String>> {
        edit::roles::fields_in_row(row, role)
    }

    fn clocks_in_row(&self, row: &str) -> Option<Vec<Clock>> {
        edit::roles::clocks_in_row(self, row)
    }

    fn rows(&self) -> Vec<String> {
        self.index
            .entries()
            .filter(|&(slot, _)| self.scan(slot).is_ok())
            .map(|(slot, _)| format!("slot{slot}"))
            .collect()
    }

    fn drop_opaque(&mut self) -> Result<Vec<String>> {
        edit::roles::drop_opaque(self)
    }

    fn blank_reinterpreted(&mut self, built: &Self) -> bool {
        edit::new_scans::blank_reinterpreted(self, built)
    }

    fn edits_to_join(&self, addition: &Self, trace: &Trace, notes: &mut Vec<Note>) -> Vec<(String, String)> {
        edit::new_scans::new_numbers(self, addition, trace, notes)
    }

    fn repair(&mut self) -> Result<Vec<String>> {
        repair::repair(self)
    }

    fn holds_unit(unit: &str, _variant: Option<&str>) -> bool {
        unit == "K"
    }

    fn import(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        build::import::from_traces(traces, options, notes)
    }

    fn reshape(parts: &[Part<'_, Self>], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Self, Homes)> {
        edit::reshape::reshape(parts, options, notes)
    }
}
