//! What UniPOPS's file utilities did: reindex, expand, merge and reformat.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::finding::Severity;
use crate::sdd::build::Assembly;
use crate::sdd::build::byte_order::ensure_symmetric;
use crate::sdd::build::index::IndexDraft;
use crate::sdd::records::{ENTRY_SIZE, Entry, Geometry, Layout, RECORD_SIZE, Region, Scan, defined};
use crate::sdd::repair::slot_for;
use crate::sdd::{File, read};
use crate::wire::tree::{self, Node, Output};
use crate::wire::{ByteOrder, Joiner, Payload, Spool};

impl File {
    /// The file with its index rebuilt from the scans alone, as `makeindex` does it.
    ///
    /// In disk order, each whole scan takes the slot in its `SAVENUM` if that is free, and otherwise
    /// the first free one, which then replaces a `SAVENUM` that was set. `spool` takes the bytes
    /// that have to be copied; the default keeps them in memory.
    ///
    /// ```
    /// use labfmt::{Spool, sdd};
    ///
    /// let scan = sdd::ScanBuilder::line(sdd::Mode::PS).values(&[0.5]).build()?;
    /// let mut bytes = sdd::Builder::new().slots(8).scan_at(3, scan).build()?.to_bytes()?;
    /// bytes[512..1024].fill(0);
    /// let rebuilt = sdd::File::parse(bytes)?.reindexed(&Spool::default())?;
    /// assert_eq!(rebuilt.trace("slot3")?.values::<f32>()?, [0.5]);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// There are more scans than slots, or more records than the layout counts.
    pub fn reindexed(&self, spool: &Spool) -> Result<Self> {
        let mut table = IndexDraft::new(self.geometry().with_slots(self.slots_to_keep()?))?;
        let (surveyed, mut section) = self.surveyed(spool)?;
        let geometry = table.geometry;
        let mut previous = None;
        for (_, offset, region) in surveyed.regions() {
            let mut scan = match region {
                Region::Scan(scan) if scan.is_whole() => scan,
                _ => continue,
            };
            let slot = slot_for(&scan, &mut table)?;
            if renumber(&mut scan, slot) {
                section.replace(offset, &tree::assemble(&*scan, geometry.order)?)?;
            }
            let entry = geometry.describe(&scan, previous.as_ref())?;
            let entry = previous.insert(geometry.place(entry, offset, scan.records(geometry.record_size))?);
            table.put(slot, entry)?;
        }
        table.finish(&section.finish(surveyed.scans.size().next_multiple_of(geometry.record_size))?, 0)
    }

    /// The slots whose entries [`reindexed`](Self::reindexed) drops, because they lead to no whole scan of their own.
    ///
    /// ```
    /// use labfmt::sdd;
    ///
    /// let scan = sdd::ScanBuilder::line(sdd::Mode::PS).values(&[0.5; 200]).build()?;
    /// let mut bytes = sdd::Builder::new().scan(scan.clone()).scan(scan).build()?.to_bytes()?;
    /// bytes.truncate(bytes.len() - 600);
    /// assert_eq!(sdd::File::parse(bytes)?.slots_dropped_by_reindex(), [2]);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    pub fn slots_dropped_by_reindex(&self) -> Vec<usize> {
        let mut seen = HashSet::new();
        let mut is_kept = |slot: usize, entry: &Entry| {
            seen.insert(entry.first_record) && self.scan(slot).is_ok_and(|scan| scan.is_whole())
        };
        self.index.entries().filter(|(slot, entry)| !is_kept(*slot, entry)).map(|(slot, _)| slot).collect()
    }

    /// The file with room for at least `slots` scans. Every scan keeps its slot and its bytes.
    ///
    /// # Errors
    /// The index has more slots already, or the records would be more than the layout counts.
    pub fn expanded(&self, slots: usize) -> Result<Self> {
        let before = self.geometry();
        if before.with_slots(slots).index_records < before.index_records {
            return Err(Error::refused(
                "slots",
                format!("the index has {} already, and cannot shrink", before.slots()),
            ));
        }
        self.slots_to_keep()?;
        let mut table = IndexDraft::of(self, slots)?;
        let after = table.geometry;
        let added = (after.index_records - before.index_records) as i64;
        let moved = |record: i32| after.record_number((i64::from(record) + added).max(0) as usize);
        for (slot, entry) in self.index.entries().filter(|(_, entry)| before.offset_of(entry).is_some()) {
            let first_record = moved(entry.first_record)?;
            let last_record = moved(entry.last_record)?;
            table.put(slot, &Entry { first_record, last_record, ..entry })?;
        }
        table.finish_as_counted(&self.after_index()?, self.bootstrap.widened().counter)
    }

    /// One file with the indexed scans of all `files`, in order, in slots from 1 and without holes.
    ///
    /// It has the layout and byte order of the first, at least as many slots, and records and
    /// entries of the usual sizes.
    ///
    /// # Errors
    /// A file is damaged; data and individual records are mixed; a scan's byte order cannot be
    /// changed; or the records would be more than the layout counts.
    pub fn merged(files: &[Self], spool: &Spool) -> Result<Self> {
        let first = files.first().ok_or_else(|| Error::refused("files", "there are none"))?.geometry();
        let mut scans = 0;
        for (number, file) in (1..).zip(files) {
            let refuse = |reason: String| Err(Error::refused(format!("file {number}"), reason));
            if file.geometry().has_records != first.has_records {
                return refuse("whole scans and individual records cannot share a file".to_owned());
            }
            if let Some(damage) = file.check().iter().find(|finding| finding.severity == Severity::Error) {
                return refuse(format!("repair it first: {damage}"));
            }
            scans += file.index.entries().count();
        }
        let geometry = Geometry { record_size: RECORD_SIZE, entry_size: ENTRY_SIZE, ..first };
        let mut assembly = Assembly::new(geometry.with_slots(files[0].slots_to_keep()?.max(scans)), spool)?;
        let all =
            (1..).zip(files).flat_map(|(number, file)| file.index.entries().map(move |used| (number, file, used)));
        for (new_slot, (number, file, (slot, entry))) in (1..).zip(all) {
            let mut scan = file.scan(slot)?.in_order(first.order, &format!("file {number}: slot{slot}"), spool)?;
            renumber(&mut scan, new_slot);
            assembly.add_records(new_slot, entry, &scan.to_records(RECORD_SIZE)?)?;
        }
        assembly.finish()
    }

    /// The file in another layout or byte order, with every scan in its slot and its records.
    ///
    /// # Errors
    /// A count is too large for the old layout; or the byte order is to change, and a word of no
    /// known type is neither zero nor blank.
    pub fn reformatted(&self, layout: Layout, order: ByteOrder, spool: &Spool) -> Result<Self> {
        let bytes = if order == self.byte_order { tree::assemble(self, order)? } else { self.swapped(order, spool)? };
        let file = read::decode(&bytes)?;
        if layout == file.bootstrap.layout() {
            return Ok(file);
        }
        let mut table = IndexDraft::new(Geometry { layout, ..file.geometry() }.with_slots(file.slots_to_keep()?))?;
        file.index.entries().try_for_each(|(slot, entry)| table.put(slot, &entry))?;
        table.finish_as_counted(&file.after_index()?, file.bootstrap.widened().counter)
    }

    fn swapped(&self, order: ByteOrder, spool: &Spool) -> Result<Payload> {
        let mut out = Output { bytes: Joiner::spooled(spool), order };
        self.bootstrap.emit(&mut out)?;
        // Entry by entry, since a list would hand back its stored bytes.
        (0..self.index.slots())
            .filter_map(|index| self.index.child(index))
            .try_for_each(|entry| entry.emit(&mut out))?;
        for (place, _, region) in self.regions() {
            let path = format!("scans[{place}]");
            match region {
                Region::Scan(scan) => scan.in_order(order, &path, spool)?.emit(&mut out)?,
                Region::Hole(bytes) => ensure_symmetric(&path, &bytes).and_then(|()| bytes.emit(&mut out))?,
            }
        }
        ensure_symmetric("trailing", &self.trailing)?;
        self.trailing.emit(&mut out)?;
        Ok(out.bytes.finish()?)
    }
}

/// Moves a `SAVENUM` that is set to `slot`. Returns whether that changed it.
pub(super) fn renumber(scan: &mut Scan, slot: usize) -> bool {
    let is_stale = defined(scan.basic.savenum).is_some_and(|saved| saved != 0.0 && saved != slot as f64);
    if is_stale {
        scan.basic.savenum = Some(slot as f64);
    }
    is_stale
}
