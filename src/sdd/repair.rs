//! Repairing damage, and what that shares with reindexing.

use std::collections::{BTreeMap, HashMap};

use super::build::entry;
use super::build::index::IndexDraft;
use super::records::{ENTRY_SIZE, Entry, Region, Scan, VALUE_SIZE, whole};
use super::{File, read};
use crate::error::{Error, Explanation, Result};
use crate::model::size;
use crate::wire::tree::{self, Node};
use crate::wire::{Joiner, List, Payload, Spool};

/// The most slots that are made up for an index that is cut off: those of a telescope's file.
const MOST_RESTORED_SLOTS: usize = 16_384;

/// The bytes after the index, with a few stretches replaced in rising order. The rest is shared.
pub(super) struct Section {
    source: Payload,
    out: Joiner,
}

impl Section {
    pub(super) fn replace(&mut self, offset: usize, bytes: &Payload) -> Result<()> {
        self.out.push(&self.source.slice(self.out.len()..offset))?;
        Ok(self.out.push(bytes)?)
    }

    /// The first `len` bytes, filled up with zeros if there are fewer.
    pub(super) fn finish(mut self, len: usize) -> Result<Payload> {
        self.out.push(&self.source.slice(self.out.len()..len))?;
        self.out.push(&Payload::zeros(len.saturating_sub(self.out.len())))?;
        Ok(self.out.finish()?.slice(..len))
    }
}

impl File {
    /// All that follows the index.
    pub(super) fn after_index(&self) -> Result<Payload> {
        if self.size() < self.geometry().data_start() {
            return Ok(Payload::default());
        }
        Ok(Payload::concat([&tree::assemble(&self.scans, self.byte_order)?, &self.trailing]))
    }

    /// The same file with scans looked for to its very end, whatever the bootstrap counts.
    pub(super) fn surveyed(&self, spool: &Spool) -> Result<(Self, Section)> {
        let mut geometry = self.geometry();
        let source = self.after_index()?;
        geometry.data_records = usize::MAX;
        let scans = List::delimited(source.clone(), self.byte_order, read::delimit(&source, &self.index, &geometry));
        let surveyed = Self { scans, trailing: Payload::default(), ..self.clone() };
        Ok((surveyed, Section { source, out: Joiner::spooled(spool) }))
    }

    /// The slots of a rewritten index: as many as now, unless that is only a cut-off file's word.
    pub(super) fn slots_to_keep(&self) -> Result<usize> {
        let geometry = self.geometry();
        if self.size() < geometry.record_size {
            return Err(Error::truncated("bootstrap", 0, geometry.record_size, self.size()));
        }
        let restored = MOST_RESTORED_SLOTS * ENTRY_SIZE / geometry.entry_size;
        Ok(geometry.slots().min(self.index.slots().max(restored)))
    }
}

/// The slot that a scan asks for in `SAVENUM` if that is free, and otherwise the first that is.
pub(super) fn slot_for(scan: &Scan, table: &mut IndexDraft) -> Result<usize> {
    whole(scan.basic.savenum).filter(|&slot| table.is_free(slot)).map_or_else(|| table.first_free(), Ok)
}

/// Like steps, each told once with its count and its first place.
#[derive(Default)]
struct Steps(Vec<(&'static str, String, usize)>);

impl Steps {
    fn add(&mut self, what: &'static str, place: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|(known, ..)| *known == what) {
            Some((.., count)) => *count += 1,
            None => self.0.push((what, place(), 1)),
        }
    }

    fn lines(self) -> Vec<String> {
        let line = |(what, place, count): (&str, String, usize)| match count {
            1 => format!("{what} ({place})"),
            _ => format!("{what} ({place}, the first of {count})"),
        };
        self.0.into_iter().map(line).collect()
    }
}

struct Repairer {
    table: IndexDraft,
    section: Section,
    steps: Steps,
    /// The first slot that points at each offset, until a scan is found there.
    claims: BTreeMap<usize, usize>,
    /// The places and offsets of whole scans that no entry points at.
    orphans: Vec<(usize, usize)>,
    /// Where the last whole scan ends.
    end: usize,
}

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let geometry = file.geometry();
    let table = IndexDraft::of(file, file.slots_to_keep()?)?;
    let (surveyed, section) = file.surveyed(&Spool::default())?;
    let available = section.source.len();
    let (steps, claims, orphans) = Default::default();
    let mut repairer = Repairer { table, section, steps, claims, orphans, end: 0 };
    repairer.gather_claims(&surveyed)?;
    repairer.repair_scans(&surveyed)?;
    repairer.adopt_orphans(&surveyed)?;

    let Repairer { table, section, steps, end, .. } = repairer;
    let mut lines = steps.lines();
    let before = file.bootstrap.widened();
    let len = if geometry.data_len() <= available { end.max(geometry.data_len()) } else { end };
    if len < available {
        lines.push(format!("dropped {} bytes after the last whole scan", available - len));
    }
    let repaired = table.finish(&section.finish(len)?, before.counter)?;
    let after = repaired.bootstrap.widened();
    for (name, old, new) in [
        ("index_records", before.index_records, after.index_records),
        ("data_records", before.data_records, after.data_records),
        ("entries_used", before.entries_used, after.entries_used),
        ("kind", before.kind, after.kind),
    ] {
        lines.extend((old != new).then(|| format!("set bootstrap.{name} to {new} (it was {old})")));
    }
    if file.size() < geometry.data_start() || len > available {
        lines.push("filled the records that were cut short with zeros".to_owned());
    }
    if !before.padding.is_zero() {
        lines.push("zeroed the bootstrap's padding".to_owned());
    }
    if !lines.is_empty() {
        *file = repaired;
    }
    Ok(lines)
}

/// The `NOINT` to replace one that does not fit the data.
fn right_points(scan: &Scan, place: usize) -> Result<Option<usize>> {
    let evident = scan.evident_points();
    let values = scan.data_len() / VALUE_SIZE;
    if evident.is_some() || scan.division().values() <= values {
        return Ok(evident);
    }
    let mut explanations = Vec::new();
    for spectra in 1..=4 {
        if let Some(points) = scan.points_for(spectra) {
            let edits = vec![(format!("scans[{place}].receiver.noint"), points.to_string())];
            explanations.push(Explanation { meaning: format!("there are {spectra}"), edits });
        }
    }
    let question = format!("how many spectra the {values} values of scans[{place}] are (`noint` is the points of one)");
    Err(Error::ambiguous(question, explanations))
}

impl Repairer {
    fn clear(&mut self, slot: usize, what: &'static str) -> Result<()> {
        self.steps.add(what, || format!("slot {slot}"));
        self.table.clear(slot)
    }

    fn gather_claims(&mut self, file: &File) -> Result<()> {
        let geometry = file.geometry();
        for (slot, entry) in file.index.entries() {
            let Some(offset) = geometry.offset_of(&entry) else {
                self.clear(slot, "emptied a slot that pointed into the index")?;
                continue;
            };
            let Some(&rival) = self.claims.get(&offset) else {
                self.claims.insert(offset, slot);
                continue;
            };
            // Of two entries for one scan, the one that describes it keeps it.
            let scan = file.scan(slot).ok();
            let describes =
                |entry: &Entry| scan.as_ref().is_some_and(|scan| entry::stale_fields(entry, scan).is_empty());
            let wins = describes(&entry) && !file.index.entry(rival).is_some_and(|entry| describes(&entry));
            self.claims.insert(offset, if wins { slot } else { rival });
            self.clear(if wins { rival } else { slot }, "emptied a slot that pointed at another's scan")?;
        }
        Ok(())
    }

    fn repair_scans(&mut self, file: &File) -> Result<()> {
        let geometry = self.table.geometry;
        let mut previous = None;
        for (place, offset, region) in file.regions() {
            let Region::Scan(mut scan) = region else { continue };
            let records = scan.records(geometry.record_size);
            if !scan.is_whole() {
                self.steps.add("dropped a scan that was cut off", || format!("scans[{place}]"));
                self.section.replace(offset, &Payload::zeros(scan.size()))?;
                continue;
            }
            self.end = offset + records * geometry.record_size;
            if let Some(points) = right_points(&scan, place)? {
                self.steps.add("set NOINT to the number of values in a spectrum", || format!("scans[{place}]"));
                scan.receiver.noint = Some(points as f64);
                self.section.replace(offset, &tree::assemble(&*scan, geometry.order)?)?;
            }
            let Some(slot) = self.claims.remove(&offset) else {
                self.orphans.push((place, offset));
                continue;
            };
            let stored = file.index.entry(slot).unwrap_or_default();
            let is_numbered = !geometry.has_records || stored.record_and_phase().is_some();
            let entry = match is_numbered {
                true if entry::stale_fields(&stored, &scan).is_empty() => stored.clone(),
                true => Entry { record_phase: stored.record_phase, ..entry::of(&scan) },
                false => geometry.describe(&scan, previous.as_ref())?,
            };
            let entry = geometry.place(entry, offset, records)?;
            if entry != stored {
                self.steps.add("rewrote an index entry from its scan's header", || format!("slot {slot}"));
                self.table.put(slot, &entry)?;
            }
            previous = Some(entry);
        }
        let unmet = std::mem::take(&mut self.claims);
        unmet.into_values().try_for_each(|slot| self.clear(slot, "emptied a slot whose scan is missing or unreadable"))
    }

    /// The slot that each orphan had, by its place: a free one whose entry describes it and ends where it does.
    /// Those slots are then taken, so that no other orphan gets one.
    fn former_slots(&mut self, file: &File) -> HashMap<usize, usize> {
        let geometry = self.table.geometry;
        if self.orphans.is_empty() {
            return HashMap::new();
        }
        let free = (1..=file.index.slots()).rev().filter(|&slot| self.table.is_free(slot));
        let by_end: HashMap<usize, usize> =
            free.filter_map(|slot| Some((size(file.index.stored(slot)?.last_record), slot))).collect();
        let former = self.orphans.iter().filter_map(|&(place, offset)| {
            let scan = file.scan_in(place)?;
            let slot = *by_end
                .get(&(geometry.index_records + offset / geometry.record_size + scan.records(geometry.record_size)))?;
            entry::stale_fields(&file.index.stored(slot)?, &scan).is_empty().then_some((place, slot))
        });
        let former: HashMap<usize, usize> = former.collect();
        former.values().for_each(|&slot| self.table.reserve(slot));
        former
    }

    fn adopt_orphans(&mut self, file: &File) -> Result<()> {
        let geometry = self.table.geometry;
        let mut previous = None;
        let former = self.former_slots(file);
        for (place, offset) in std::mem::take(&mut self.orphans) {
            let Some(scan) = file.scan_in(place) else { continue };
            // With no slot left, the scan stays where it is for a larger index to find.
            let Some(slot) = former.get(&place).copied().or_else(|| slot_for(&scan, &mut self.table).ok()) else {
                continue;
            };
            let stored = file.index.stored(slot).filter(|_| former.contains_key(&place));
            let entry = stored.map_or_else(|| geometry.describe(&scan, previous.as_ref()), Ok)?;
            let entry = geometry.place(entry, offset, scan.records(geometry.record_size))?;
            self.steps.add("indexed a scan that no entry listed", || format!("slot {slot}"));
            self.table.put(slot, &entry)?;
            previous = Some(entry);
        }
        Ok(())
    }
}
