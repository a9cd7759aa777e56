//! A file of chosen scans, each under the header that it has now.

use std::collections::{BTreeMap, HashSet};

use super::utilities::renumber;
use crate::error::{Error, Result};
use crate::model::{Homes, Part};
use crate::note::{Note, NoteCode};
use crate::sdd::build::index::IndexDraft;
use crate::sdd::records::{Division, OTF_ARRAYS, Region, Scan, VALUE_SIZE, counted, defined};
use crate::sdd::{File, read, slot_of};
use crate::trace::ImportOptions;
use crate::wire::tree::{self, Node};
use crate::wire::{Joiner, Payload};

/// The first file keeps its sizes, its order on the disk and its slots. Scans from other files follow its own.
pub(in crate::sdd) fn reshape(
    parts: &[Part<'_, File>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let first = parts[0].file;
    let old_slots = parts.iter().map(|part| {
        slot_of(&part.own.id)
            .ok_or_else(|| part.own.unsuited("is an array within a scan, and has no header of its own"))
    });
    let old_slots: Vec<usize> = old_slots.collect::<Result<_>>()?;
    let homes = |slots: &[usize]| Homes::ById(slots.iter().map(|slot| vec![format!("slot{slot}")]).collect());
    if keeps_layout(parts) {
        return Ok((refilled(parts, &old_slots, options, notes)?, homes(&old_slots)));
    }
    let slots = new_slots(parts, &old_slots);
    let room = first.slots_to_keep()?.max(slots.iter().copied().max().unwrap_or(0));
    let mut draft =
        Draft { index: IndexDraft::of(first, room)?, data: Joiner::spooled(&options.spool), options, notes };
    first.index.entries().try_for_each(|(slot, _)| draft.index.clear(slot))?;

    // The first file's parts by their place in `scans`, and the others in order.
    let mut own = BTreeMap::new();
    let mut others = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let is_first = std::ptr::eq(part.file, first);
        if !is_first || *own.entry(first.locate(old_slots[index])?.0).or_insert(index) != index {
            others.push(index);
        }
    }
    // Holes and scans without an entry stay, unless the caller is picking scans out.
    let keeps_all = own.len() == first.traces().count();
    let record_size = draft.index.geometry.record_size;
    let places: Vec<usize> = if keeps_all { (0..first.scans.len()).collect() } else { own.keys().copied().collect() };
    for place in places {
        match own.get(&place) {
            Some(&index) => draft.add(&parts[index], old_slots[index], slots[index])?,
            None => draft.keep(first.scans.get(place).as_deref(), record_size)?,
        }
    }
    if keeps_all && let lost @ 1.. = first.index.entries().count().saturating_sub(own.len()) {
        let message = format!("{lost} index entries that lead to no scan of their own are left out");
        draft.notes.push(Note::new(NoteCode::RecordLeftOut, message));
    }
    let mut counter = first.bootstrap.widened().counter;
    for &index in &others {
        draft.add(&parts[index], old_slots[index], slots[index])?;
        counter = counted(counter);
    }

    let mut file = draft.index.finish(&draft.data.finish()?, counter)?;
    file.bootstrap.set_padding(first.bootstrap.widened().padding);
    if keeps_all && others.is_empty() {
        file.trailing = first.trailing.clone();
    }
    let file = read::decode(&tree::assemble(&file, file.byte_order)?)?;
    Ok((file, homes(&slots)))
}

/// Whether the parts are all of one file, and some have other values of the same number.
fn keeps_layout(parts: &[Part<'_, File>]) -> bool {
    let first = parts[0].file;
    parts.iter().all(|part| std::ptr::eq(part.file, first) && part.new.len() == part.own.len())
        && parts.iter().any(|part| part.is_given)
        && parts.len() == first.traces().count()
}

/// The parts' file with no byte changed but those of the values. So even one that is cut off can take them.
fn refilled(parts: &[Part<'_, File>], slots: &[usize], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<File> {
    let mut file = parts[0].file.clone();
    for (part, &slot) in parts.iter().zip(slots).filter(|(part, _)| part.is_given) {
        let (place, _) = part.file.locate(slot)?;
        if let Some(Region::Scan(scan)) = file.scans.get_mut(place) {
            replace_values(scan, part, part.bytes(options, notes)?)?;
        }
    }
    Ok(file)
}

fn replace_values(scan: &mut Scan, part: &Part<'_, File>, values: Payload) -> Result<()> {
    let values = with_markers_kept(scan, part, values)?;
    scan.data = Payload::concat([&values, &scan.data.slice(values.len()..)]);
    Ok(())
}

/// A scan keeps its slot if it is the first to ask, and the first file asks first. The others follow the highest.
fn new_slots(parts: &[Part<'_, File>], old: &[usize]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..parts.len()).collect();
    order.sort_by_key(|&index| !std::ptr::eq(parts[index].file, parts[0].file));
    let mut taken = HashSet::new();
    let mut highest = old.iter().copied().max().unwrap_or(0);
    let mut slots = old.to_vec();
    for index in order.into_iter().filter(|&index| !taken.insert(old[index])) {
        highest += 1;
        slots[index] = highest;
    }
    slots
}

struct Draft<'a> {
    index: IndexDraft,
    data: Joiner,
    options: &'a ImportOptions,
    notes: &'a mut Vec<Note>,
}

impl Draft<'_> {
    fn add(&mut self, part: &Part<'_, File>, old_slot: usize, slot: usize) -> Result<()> {
        let geometry = self.index.geometry;
        if part.file.geometry().has_records != geometry.has_records {
            return Err(Error::does_not_fit("whole scans and individual records cannot share a file"));
        }
        let mut scan = part.file.scan(old_slot)?;
        if !part.is_whole() || !scan.is_whole() {
            refill(&mut scan, part, part.bytes(self.options, self.notes)?)?;
        }
        let mut scan = scan.in_order(geometry.order, &part.own.id, &self.options.spool).map_err(does_not_fit)?;
        if slot != old_slot {
            renumber(&mut scan, slot);
        }
        let records = match scan.size() == scan.records(geometry.record_size) * geometry.record_size {
            true => tree::assemble(&scan, geometry.order)?,
            false => scan.to_records(geometry.record_size)?,
        };
        // No word that an entry repeats has changed.
        let entry = part.file.index.entry(old_slot).unwrap_or_default();
        let entry = geometry.place(entry, self.data.len(), records.len() / geometry.record_size)?;
        self.index.put(slot, &entry)?;
        Ok(self.data.push(&records)?)
    }

    /// Copies a region that holds no trace, unless it is cut off.
    fn keep(&mut self, region: Option<&Region>, record_size: usize) -> Result<()> {
        if let Some(region) = region.filter(|region| region.size().is_multiple_of(record_size)) {
            self.data.push(&tree::assemble(region, self.index.geometry.order)?)?;
        }
        Ok(())
    }
}

fn does_not_fit(error: Error) -> Error {
    Error::does_not_fit(error.to_string())
}

/// Gives a scan the part's values, and brings the words that count and place them up to date.
fn refill(scan: &mut Scan, part: &Part<'_, File>, values: Payload) -> Result<()> {
    let old = scan.division();
    let is_same_size = part.new.len() == old.points * old.spectra;
    if is_same_size && scan.is_whole() {
        return replace_values(scan, part, values);
    }
    let new = Division { points: part.new.points(), spectra: part.new.scans(), ..old };
    if !scan.is_whole() && old.values() > old.points {
        return Err(part
            .own
            .unsuited("is cut off within its spectra, so its header cannot be kept: repair the file first"));
    }
    let mut arrays = Vec::new();
    if old.is_otf {
        if part.is_given && new.spectra != old.spectra {
            let reason = format!("has pointings for {} spectra, so it cannot take {}", old.spectra, new.spectra);
            return Err(part.own.unsuited(&reason));
        }
        let start = |array: usize| ((old.points + array) * old.spectra + part.first_scan) * VALUE_SIZE;
        arrays.extend((0..OTF_ARRAYS.len()).map(|array| scan.data.take(start(array), new.spectra * VALUE_SIZE)));
    }
    scan.set_data(Payload::concat([&values].into_iter().chain(&arrays)), new.points);
    if scan.division() != new || new.values() * VALUE_SIZE != scan.data.len() {
        let reason = format!("has a header that cannot hold {} spectra of {} points", new.spectra, new.points);
        return Err(part.own.unsuited(&reason));
    }
    if new.spectra != old.spectra && scan.basic.norecord == Some(old.spectra as f64) {
        scan.basic.norecord = Some(new.spectra as f64);
    }
    scan.resize_bandwidth(old.points, new.points);
    keep_x(scan, part.first_point);
    Ok(())
}

/// `values`, with the scan's own marker in each channel that was undefined and still is. UniPOPS knows no NaN.
fn with_markers_kept(scan: &Scan, part: &Part<'_, File>, values: Payload) -> Result<Payload> {
    let old: Vec<f32> = part.own.numbers()?;
    if !part.is_given || !old.iter().any(|value| value.is_nan()) {
        return Ok(values);
    }
    let new: Vec<f32> = part.new.numbers()?;
    let stored = scan.data.try_to_bytes()?;
    let mut bytes = values.try_to_bytes()?.to_vec();
    for index in (0..old.len().min(new.len())).filter(|&index| old[index].is_nan() && new[index].is_nan()) {
        let place = index * VALUE_SIZE..(index + 1) * VALUE_SIZE;
        bytes[place.clone()].copy_from_slice(&stored[place]);
    }
    Ok(bytes.into())
}

/// Moves the reference point, now that `dropped` points are gone from the front.
fn keep_x(scan: &mut Scan, dropped: usize) {
    if dropped == 0 {
        return;
    }
    let has_no_positions = defined(scan.receiver.deltax).is_none_or(|step| step == 0.0);
    let interval = scan.sample_interval().filter(|_| has_no_positions);
    let receiver = &mut scan.receiver;
    // A continuum scan's start time needs X0 and DELTAX, so it is kept only where they hold no positions.
    if interval.is_some() && receiver.deltax.is_some() {
        receiver.refpt = Some(1.0);
        receiver.x0 = Some(0.0);
        receiver.deltax = interval;
    }
    receiver.refpt = receiver.refpt.map(|point| point - dropped as f64);
}
