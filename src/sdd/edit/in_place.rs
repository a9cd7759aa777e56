//! Changing a file where it lies.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use crate::error::{Error, Result};
use crate::model::size;
use crate::sdd::build::index::unused;
use crate::sdd::build::{entry, prepared};
use crate::sdd::read;
use crate::sdd::records::{Entry, Geometry, Index, Preamble, Scan, counted};
use crate::storage::Locked;
use crate::wire::tree::Typed;
use crate::wire::{Payload, Spool};

/// The most bytes that are read or gathered at once.
const BLOCK: usize = 1 << 20;

/// A scan up to this size replaces another in one write. A kill can split a longer one.
const ONE_WRITE: usize = 4096;

/// Bytes and where they go in the file.
type Run = (usize, Payload);

/// Appends, saves, overwrites and deletes scans in an existing file, reading only its index.
///
/// An editor from [`open`](Editor::open) has the file to itself, and each call happens wholly or not at all.
///
/// One from [`new`](Self::new) takes no lock. It orders its writes so that an interruption leaves the old scan
/// or the new one in the slot and loses no other, and [`repair`](crate::sdd::File::repair) then makes the file
/// sound again. After an I/O error every call of either fails.
///
/// ```
/// use labfmt::sdd::{self, Builder, Editor, Mode, ScanBuilder};
///
/// let empty = std::io::Cursor::new(Builder::new().build()?.to_bytes()?);
/// let mut editor = Editor::new(empty)?; // or `Editor::open(path)`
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
    /// Where there is one, it makes every write.
    lock: Option<Locked>,
}

impl Editor<fs::File> {
    /// Opens the file at `path` under a lock, which it waits for and holds until it is finished or dropped.
    ///
    /// Each change is on the disk when its call returns. One that a kill interrupts is rolled back
    /// when the file is next opened for editing, from a hidden file beside it.
    ///
    /// ```
    /// use labfmt::sdd::{self, Builder, Editor, Mode, ScanBuilder};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("survey.sdd");
    /// Builder::new().build()?.save(&path)?;
    /// let mut editor = Editor::open(&path)?;
    /// editor.save(7, &ScanBuilder::line(Mode::PS).values(&[0.5, 2.0]).build()?)?;
    /// editor.finish()?;
    /// assert_eq!(sdd::File::read(&path)?.trace("slot7")?.len(), 2);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The file cannot be opened to write; or as for [`new`](Self::new).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let lock = Locked::open(path.as_ref())?;
        let editor = lock.handle().map_err(Error::from).and_then(Self::new);
        Ok(Self { lock: Some(lock), ..editor.map_err(|error| error.in_file(path.as_ref()))? })
    }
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
        let mut editor =
            Self { file, geometry, counter, extents: BTreeMap::new(), previous: None, has_failed: false, lock: None };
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

    /// Replaces the scan in `slot`. A scan that fits takes the old one's place, and a larger one goes to
    /// the end. Records left over are zeroed.
    ///
    /// Without a lock, a scan of more than 4 KiB reaches its place by way of a copy after the last scan.
    /// That leaves empty records there, which the next such copy uses again.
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
        let entry = (self.entry_offset(slot), self.geometry.encode_entry(&unused())?.into());
        self.write(vec![entry, (0, bootstrap.into()), self.zeros(extent)])?;
        self.extents.remove(&slot);
        self.counter = counted(self.counter);
        Ok(())
    }

    /// Gives the file back. Every change is in it already.
    ///
    /// # Errors
    /// An earlier write failed.
    pub fn finish(self) -> Result<F> {
        self.ensure_sound()?;
        Ok(self.file)
    }

    fn read_index(&mut self, slots: usize) -> Result<()> {
        let Geometry { layout, order, entry_size, record_size, .. } = self.geometry;
        let step = (BLOCK / entry_size).max(1);
        for first in (0..slots).step_by(step) {
            let offset = self.entry_offset(first + 1);
            let len = step.min(slots - first) * entry_size;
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
        let placed = |offset: usize| geometry.place(entry.clone(), offset, records.len() / geometry.record_size);
        let entry = placed(offset)?;
        let start = geometry.data_start();
        // The old layout may have no record numbers left for a copy.
        let copy = match room {
            Some(_) if self.lock.is_none() && records.len() > ONE_WRITE => Some(self.spare_room(records.len())?),
            _ => None,
        };
        let copy = copy.and_then(|at| Some((at, placed(at).ok()?)));
        let end = copy.as_ref().map_or(offset, |copy| copy.0) + records.len();
        geometry.data_records = geometry.data_records.max(end / geometry.record_size);
        let bootstrap = (0, geometry.encode_bootstrap(self.highest().max(slot), counted(self.counter))?.into());
        let listed = |entry: &Entry| Ok::<Run, Error>((self.entry_offset(slot), geometry.encode_entry(entry)?.into()));

        let spare = Payload::zeros(room.as_ref().map_or(0, |room| room.len() - records.len()));
        let filled = Payload::concat([&records, &spare]);
        let mut runs = Vec::new();
        if let Some((at, copy_entry)) = &copy {
            // Records without their preamble are no scan, so a repair cannot take half of one for a whole.
            let preamble_last = |at: usize, bytes: &Payload| {
                [
                    (start + at + Preamble::SIZE, bytes.slice(Preamble::SIZE..)),
                    (start + at, bytes.take(0, Preamble::SIZE)),
                ]
            };
            runs.extend(preamble_last(*at, &records));
            runs.extend([bootstrap, listed(copy_entry)?, self.zeros(offset..offset + Preamble::SIZE)]);
            runs.extend(preamble_last(offset, &filled));
            runs.extend([listed(&entry)?, self.zeros(*at..end)]);
        } else {
            runs.extend([(start + offset, filled), bootstrap, listed(&entry)?]);
            runs.extend(old.clone().filter(|_| room.is_none()).map(|old| self.zeros(old)));
        }
        self.write(runs)?;
        if old.is_none() {
            self.previous = Some(entry);
        }
        self.extents.insert(slot, offset..offset + records.len());
        self.geometry = geometry;
        self.counter = counted(self.counter);
        Ok(())
    }

    /// Where `len` bytes can go for a while: in empty records at the end of the data, or after them.
    fn spare_room(&mut self, len: usize) -> Result<usize> {
        let end = self.geometry.data_len();
        let used = self.extents.values().map(|extent| extent.end).max().unwrap_or(0);
        Ok(match end.checked_sub(len).filter(|&at| at >= used) {
            Some(at) if read_at(&mut self.file, self.geometry.data_start() + at, len)?.is_zero() => at,
            _ => end,
        })
    }

    fn zeros(&self, extent: Range<usize>) -> Run {
        (self.geometry.data_start() + extent.start, Payload::zeros(extent.len()))
    }

    fn record_phase(&mut self, slot: usize) -> Result<i16> {
        let Geometry { layout, order, entry_size, .. } = self.geometry;
        let offset = self.entry_offset(slot);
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

    /// Writes the runs of one change: all or none under a lock, and otherwise one by one.
    fn write(&mut self, runs: Vec<Run>) -> Result<()> {
        self.ensure_sound()?;
        self.has_failed = true;
        if let Some(lock) = &mut self.lock {
            let mut in_memory = Vec::new();
            for (offset, bytes) in runs {
                in_memory.push((offset as u64, bytes.try_to_bytes()?.into()));
            }
            lock.write(in_memory)?;
        } else {
            for (offset, bytes) in runs {
                self.file.seek(SeekFrom::Start(offset as u64))?;
                for at in (0..bytes.len()).step_by(BLOCK) {
                    self.file.write_all(&bytes.take(at, BLOCK).try_to_bytes()?)?;
                }
                self.file.flush()?;
            }
        }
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
    Error::damaged(format!("the file must be repaired before it is changed: {why}"))
}
