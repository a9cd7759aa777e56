//! Building a valid file.

pub(super) mod byte_order;
pub(super) mod entry;
pub(super) mod import;
pub(super) mod index;
mod scan;
mod scan_records;
mod velocity;

pub use scan::ScanBuilder;

use super::File;
use super::records::{Entry, FileKind, Geometry, Layout, Scan, VALUE_SIZE, counted, defined};
use crate::error::{Error, Result};
use crate::model::validated;
use crate::wire::{ByteOrder, Joiner, Payload, Spool};
use index::IndexDraft;

/// The slots of a file for which no number is given, as in most that UniPOPS made.
pub(super) const USUAL_SLOTS: usize = 1024;

/// Builds a file from scans, deriving the bootstrap and each index entry from their headers.
///
/// ```
/// use labfmt::{ByteOrder, sdd};
///
/// let scan = sdd::ScanBuilder::continuum(sdd::Mode::MAP).axis(0.0, 0.25).values(&[1.0, 4.0]).build()?;
/// let file = sdd::Builder::new()
///     .layout(sdd::Layout::Old)
///     .byte_order(ByteOrder::Little)
///     .slots(8)
///     .scan_at(5, scan)
///     .build()?;
/// assert_eq!(file.trace("slot5")?.values::<f32>()?, [1.0, 4.0]);
/// assert!(file.check().is_empty());
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    geometry: Geometry,
    kind: FileKind,
    slots: Option<usize>,
    highest_slot: usize,
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
enum Part {
    Scan(usize, Box<Scan>),
    Hole(usize),
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl Builder {
    /// An empty big-endian data file in the new layout, with records of 512 bytes and entries of 64.
    pub fn new() -> Self {
        Self { geometry: Geometry::USUAL, kind: FileKind::DATA, slots: None, highest_slot: 0, parts: Vec::new() }
    }

    /// The form of the bootstrap and the index.
    pub fn layout(mut self, layout: Layout) -> Self {
        self.geometry.layout = layout;
        self
    }

    /// The order of every number. Scans in the other order are converted.
    pub fn byte_order(mut self, order: ByteOrder) -> Self {
        self.geometry.order = order;
        self
    }

    /// Whether it holds whole scans or individual records.
    pub fn kind(mut self, kind: FileKind) -> Self {
        self.kind = kind;
        self.geometry.has_records = kind == FileKind::RECORDS;
        self
    }

    /// The bytes in a record and in an index entry. Other programs may read only 512 and 64.
    pub fn sizes(mut self, record: usize, entry: usize) -> Self {
        self.geometry.record_size = record;
        self.geometry.entry_size = entry;
        self
    }

    /// The slots in the index, rounded up to whole records. The default is 1024, or as many as are needed.
    pub fn slots(mut self, slots: usize) -> Self {
        self.slots = Some(slots);
        self
    }

    /// Adds a scan in the slot after the highest so far.
    pub fn scan(self, scan: Scan) -> Self {
        let slot = self.highest_slot.saturating_add(1);
        self.scan_at(slot, scan)
    }

    /// Adds a scan in `slot`, from 1. On disk it follows the scans before it.
    pub fn scan_at(mut self, slot: usize, scan: Scan) -> Self {
        self.highest_slot = self.highest_slot.max(slot);
        self.parts.push(Part::Scan(slot, scan.into()));
        self
    }

    /// Adds empty records, such as a deleted scan leaves.
    pub fn hole(mut self, records: usize) -> Self {
        self.parts.push(Part::Hole(records));
        self
    }

    /// The file. Each scan that has a `SAVENUM` gets its slot there.
    ///
    /// # Errors
    /// The sizes do not suit each other; a slot is taken or beyond the index; a count is too large
    /// for the layout; or a scan is inconsistent, or cannot be put in the file's byte order.
    pub fn build(self) -> Result<File> {
        let Self { geometry, kind, slots, highest_slot, parts } = self;
        if !geometry.has_sound_sizes() {
            return Err(Error::refused("sizes", "an entry must have at least 64 bytes and divide a record"));
        }
        if kind.name().is_none() {
            return Err(Error::refused("kind", format!("{kind} is not a known code")));
        }
        let geometry = geometry.with_slots(slots.unwrap_or(USUAL_SLOTS.max(highest_slot)).max(1));
        let mut assembly = Assembly::new(geometry, &Spool::default())?;
        for part in parts {
            match part {
                Part::Scan(slot, _) if slot > geometry.slots() => return Err(geometry.full()),
                Part::Scan(slot, scan) => assembly.add(slot, *scan)?,
                Part::Hole(records) => assembly.skip(records)?,
            }
        }
        validated(assembly.finish()?)
    }
}

/// A scan as it is stored in `slot` of such a file, and its records.
pub(super) fn prepared(scan: Scan, slot: usize, geometry: &Geometry, spool: &Spool) -> Result<(Scan, Payload)> {
    let path = format!("slot{slot}");
    if defined(scan.basic.scan).is_none_or(|number| number == 0.0) {
        return Err(Error::refused(format!("{path}.SCAN"), "UniPOPS takes a scan without a number for an empty slot"));
    }
    if scan.division().values() > scan.data_len() / VALUE_SIZE {
        return Err(Error::refused(format!("{path}.NOINT"), "it counts more values than the data hold"));
    }
    let mut scan = scan.in_order(geometry.order, &path, spool)?;
    scan.basic.savenum = scan.basic.savenum.and(Some(slot as f64));
    let records = scan.to_records(geometry.record_size).map_err(|error| Error::refused(path, error))?;
    Ok((scan, records))
}

/// A file whose scans are added one after another, and not kept in memory.
pub(super) struct Assembly {
    table: IndexDraft,
    data: Joiner,
    spool: Spool,
    previous: Option<Entry>,
    counter: i32,
}

impl Assembly {
    pub(super) fn new(geometry: Geometry, spool: &Spool) -> Result<Self> {
        let table = IndexDraft::new(geometry)?;
        let data = Joiner::spooled(spool);
        Ok(Self { table, data, spool: spool.clone(), previous: None, counter: 0 })
    }

    pub(super) fn add(&mut self, slot: usize, scan: Scan) -> Result<()> {
        let geometry = self.table.geometry;
        let (scan, records) = prepared(scan, slot, &geometry, &self.spool)?;
        self.add_records(slot, geometry.describe(&scan, self.previous.as_ref())?, &records)
    }

    pub(super) fn add_records(&mut self, slot: usize, entry: Entry, records: &Payload) -> Result<()> {
        let geometry = self.table.geometry;
        geometry.ensure_slot(slot)?;
        if !self.table.is_free(slot) {
            return Err(Error::refused(format!("slot {slot}"), "it is given two scans"));
        }
        let entry = geometry.place(entry, self.data.len(), records.len() / geometry.record_size)?;
        self.table.put(slot, &entry)?;
        self.previous = Some(entry);
        self.counter = counted(self.counter);
        Ok(self.data.push(records)?)
    }

    fn skip(&mut self, records: usize) -> Result<()> {
        let geometry = self.table.geometry;
        geometry.place(Entry::default(), self.data.len(), records)?;
        Ok(self.data.push(&Payload::zeros(records.saturating_mul(geometry.record_size)))?)
    }

    pub(super) fn finish(self) -> Result<File> {
        self.table.finish(&self.data.finish()?, self.counter)
    }
}
