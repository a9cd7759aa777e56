//! Changing a file where it lies.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::error::{Error, Result};
use crate::model::size;
use crate::sdd::build::index::unused;
use crate::sdd::build::{entry, prepared};
use crate::sdd::read;
use crate::sdd::records::{Entry, Geometry, Index, Scan, counted};
use crate::wire::{Payload, Spool};

/// The most bytes that are read or gathered at once.
const BLOCK: usize = 1 << 20;

/// Appends, saves, overwrites and deletes scans in an existing file, reading only its index.
///
/// Each call writes a new scan, then the bootstrap, then the index entry, and flushes after each.
/// So an interruption loses no other scan, and [`repair`](crate::sdd::File::repair) makes the file sound
/// again. After an I/O error every call fails.
///
/// ```
/// use labfmt::sdd::{self, Builder, Editor, Mode, ScanBuilder};
///
/// let empty = std::io::Cursor::new(Builder::new().build()?.to_bytes()?);
/// let mut editor = Editor::new(empty)?; // or a file opened to read and write
/// let slot = editor.append(&ScanBuilder::line(Mode::PS).values(&[0.5, 2.0]).build()?)?;
/// let file = sdd::File::parse(editor.finish()?.into_inner())?;
/// assert_eq!((slot, file.trace("slot1")?.values::<f32>()?), (1, vec![0.5, 2.0]));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Debug)]
pub struct Editor<F> {
    file: F,
    geometry: Geometry,
    counter: i32,
    /// The bytes of each slot's scan, from the end of the index.
    extents: BTreeMap<usize, Range<usize>>,
    /// The entry of the last scan on disk, from which individual records are numbered.
    previous: Option<Entry>,
    has_failed: bool,
}

impl<F: Read + Write + Seek> Editor<F> {
    /// Reads the bootstrap and the index. `file` must not be in append mode.
    ///
    /// # Errors
    /// It is not an SDD file, or it needs a repair first: its length is not what the bootstrap says,
    /// or entries overlap or point outside the data.
    pub fn new(mut file: F) -> Result<Self> {
        let len = size(file.seek(SeekFrom::End(0))?);
        let (bootstrap, order) = read::bootstrap(&read_at(&mut file, 0, len.min(512))?, len)?;
        let geometry = Geometry::of(&bootstrap, order);
        let is_unwritten = len == geometry.record_size && geometry.data_records == 0;
        if len != geometry.file_len() && !is_unwritten {
            return Err(damaged(format!("it has {len} bytes, and its bootstrap counts {}", geometry.file_len())));
        }
        let counter = bootstrap.widened().counter;
        let mut editor = Self { file, geometry, counter, extents: BTreeMap::new(), previous: None, has_failed: false };
        editor.read_index(if is_unwritten { 0 } else { geometry.slots() })?;
        let mut extents: Vec<_> = editor.extents.iter().collect();
        extents.sort_unstable_by_key(|(_, extent)| extent.start);
        match extents.windows(2).find(|pair| pair[0].1.end > pair[1].1.start) {
            Some(pair) => Err(damaged(format!("slots {} and {} overlap", pair[0].0, pair[1].0))),
            None => Ok(editor),
        }
    }

    /// Stores a scan in the slot after the highest in use, as UniPOPS's `KEEP` does. Returns the slot.
    ///
    /// # Errors
    /// The last slot is in use; or as for [`save`](Self::save).
    pub fn append(&mut self, scan: &Scan) -> Result<usize> {
        let slot = self.highest() + 1;
        if slot > self.geometry.slots() {
            return Err(self.geometry.full());
        }
        self.store(slot, scan).map(|()| slot)
    }

    /// Stores a scan in a free `slot`, from 1. Its `SAVENUM`, if it has one, becomes the slot.
    ///
    /// # Errors
    /// The slot is in use or does not exist; a count is too large for the layout; or the scan is
    /// inconsistent or cannot be put in the file's byte order. Nothing is then written. Or the file fails.
    pub fn save(&mut self, slot: usize, scan: &Scan) -> Result<()> {
        if self.extents.contains_key(&slot) {
            return Err(Error::refused(format!("slot {slot}"), "it is in use; overwrite or delete it"));
        }
        self.store(slot, scan)
    }

    /// Replaces the scan in `slot`. A scan that fits takes the old one's place, so an interruption
    /// can leave a mixture of the two. A larger one goes to the end. Records left over are zeroed.
    ///
    /// # Errors
    /// The slot is empty; or as for [`save`](Self::save).
    pub fn overwrite(&mut self, slot: usize, scan: &Scan) -> Result<()> {
        self.extent(slot)?;
        self.store(slot, scan)
    }

    /// Empties `slot` and zeroes its records, which leaves a hole.
    ///
    /// # Errors
    /// The slot is empty, or the file fails.
    pub fn delete(&mut self, slot: usize) -> Result<()> {
        let extent = self.extent(slot)?;
        let highest = self.extents.keys().rfind(|&&other| other != slot).copied().unwrap_or(0);
        let bootstrap = self.geometry.encode_bootstrap(highest, counted(self.counter))?;
        self.write(self.entry_offset(slot), &self.geometry.encode_entry(&unused())?.into())?;
        self.write(0, &bootstrap.into())?;
        self.write(self.geometry.data_start() + extent.start, &Payload::zeros(extent.len()))?;
        self.extents.remove(&slot);
        self.counter = counted(self.counter);
        Ok(())
    }

    /// Gives the file back. Every change is in it already.
    ///
    /// # Errors
    /// An earlier write failed.
    pub fn finish(self) -> Result<F> {
        self.ensure_sound().map(|()| self.file)
    }

    fn read_index(&mut self, slots: usize) -> Result<()> {
        let Geometry { layout, order, entry_size, record_size, .. } = self.geometry;
        let step = (BLOCK / entry_size).max(1);
        for first in (0..slots).step_by(step) {
            let (offset, len) = (self.entry_offset(first + 1), step.min(slots - first) * entry_size);
            let bytes = read_at(&mut self.file, offset, len)?;
            for (slot, entry) in Index::decode(bytes, layout, order, entry_size).entries() {
                let records = (size(entry.last_record) + 1).saturating_sub(size(entry.first_record));
                let extent = self
                    .geometry
                    .offset_of(&entry)
                    .map(|at| at..at.saturating_add(records.saturating_mul(record_size)));
                let extent = extent.filter(|extent| !extent.is_empty() && extent.end <= self.geometry.data_len());
                let slot = first + slot;
                self.extents
                    .insert(slot, extent.ok_or_else(|| damaged(format!("slot {slot} points outside the data")))?);
                if self.previous.as_ref().is_none_or(|previous| previous.first_record < entry.first_record) {
                    self.previous = Some(entry);
                }
            }
        }
        Ok(())
    }

    fn store(&mut self, slot: usize, scan: &Scan) -> Result<()> {
        let mut geometry = self.geometry;
        geometry.ensure_slot(slot)?;
        let (scan, records) = prepared(scan.clone(), slot, &geometry, &Spool::default())?;
        let old = self.extents.get(&slot).cloned();
        let room = old.clone().filter(|old| records.len() <= old.len());
        let offset = room.as_ref().map_or(geometry.data_len(), |room| room.start);
        let mut entry = geometry.describe(&scan, self.previous.as_ref())?;
        if old.is_some() && geometry.has_records {
            // A replacement takes the old scan's place in the sequence, unless its header says otherwise.
            entry.record_phase = entry::stated_record_phase(&scan).map_or_else(|| self.record_phase(slot), Ok)?;
        }
        let entry = geometry.place(entry, offset, records.len() / geometry.record_size)?;
        geometry.data_records = geometry.data_records.max((offset + records.len()) / geometry.record_size);
        let bootstrap = geometry.encode_bootstrap(self.highest().max(slot), counted(self.counter))?;
        let entry_bytes = geometry.encode_entry(&entry)?;

        let spare = Payload::zeros(room.as_ref().map_or(0, |room| room.len() - records.len()));
        self.write(geometry.data_start() + offset, &Payload::concat([&records, &spare]))?;
        self.write(0, &bootstrap.into())?;
        self.write(self.entry_offset(slot), &entry_bytes.into())?;
        match old {
            Some(old) if room.is_none() => self.write(geometry.data_start() + old.start, &Payload::zeros(old.len()))?,
            Some(_) => {}
            None => self.previous = Some(entry),
        }
        self.extents.insert(slot, offset..offset + records.len());
        (self.geometry, self.counter) = (geometry, counted(self.counter));
        Ok(())
    }

    fn record_phase(&mut self, slot: usize) -> Result<i16> {
        let (Geometry { layout, order, entry_size, .. }, offset) = (self.geometry, self.entry_offset(slot));
        let index = Index::decode(read_at(&mut self.file, offset, entry_size)?, layout, order, entry_size);
        Ok(index.entry(1).unwrap_or_default().record_phase)
    }

    fn highest(&self) -> usize {
        self.extents.last_key_value().map_or(0, |(&slot, _)| slot)
    }

    fn extent(&self, slot: usize) -> Result<Range<usize>> {
        self.geometry.ensure_slot(slot)?;
        self.extents.get(&slot).cloned().ok_or_else(|| Error::refused(format!("slot {slot}"), "it is empty"))
    }

    fn entry_offset(&self, slot: usize) -> usize {
        self.geometry.record_size + (slot - 1) * self.geometry.entry_size
    }

    fn ensure_sound(&self) -> Result<()> {
        if self.has_failed {
            return Err(io::Error::other("an earlier write failed; repair the file before changing it again").into());
        }
        Ok(())
    }

    /// A scan of any usual size goes out in one write, which a kill does not split.
    fn write(&mut self, offset: usize, bytes: &Payload) -> Result<()> {
        self.ensure_sound()?;
        self.has_failed = true;
        self.file.seek(SeekFrom::Start(offset as u64))?;
        (0..bytes.len()).step_by(BLOCK).try_for_each(|at| self.file.write_all(&bytes.peek(at, BLOCK)))?;
        self.file.flush()?;
        self.has_failed = false;
        Ok(())
    }
}

fn read_at(file: &mut (impl Read + Seek), offset: usize, len: usize) -> io::Result<Payload> {
    let mut bytes = vec![0; len];
    file.seek(SeekFrom::Start(offset as u64))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes.into())
}

fn damaged(why: String) -> Error {
    Error::unsupported(format!("the file must be repaired before it is changed: {why}"))
}
