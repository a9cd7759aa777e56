//! An index being written, and the bootstrap that follows from it.

use crate::error::{Error, Result};
use crate::sdd::records::{Entry, Geometry, Layout};
use crate::sdd::{File, read};
use crate::wire::Payload;
use crate::wire::tree;

/// An index is assembled in memory, so its size has a limit: 2,097,152 slots of the usual size.
const LARGEST_INDEX: usize = 128 << 20;

pub(in crate::sdd) struct IndexDraft {
    pub(in crate::sdd) geometry: Geometry,
    entries: Vec<u8>,
    is_used: Vec<bool>,
    /// No slot below this one is free.
    search_from: usize,
}

impl IndexDraft {
    /// An index with every slot free.
    pub(in crate::sdd) fn new(geometry: Geometry) -> Result<Self> {
        let slots = geometry.slots();
        if slots > LARGEST_INDEX / geometry.entry_size {
            let most = LARGEST_INDEX / geometry.entry_size;
            return Err(Error::refused("slots", format!("an index of at most {most} can be written, not {slots}")));
        }
        geometry.encode_bootstrap(0, 0)?;
        let mut entries = vec![0; slots * geometry.entry_size];
        if geometry.layout == Layout::Old {
            let unused = geometry.encode_entry(&unused())?;
            entries.chunks_mut(geometry.entry_size).for_each(|entry| entry[..unused.len()].copy_from_slice(&unused));
        }
        Ok(Self { geometry, entries, is_used: vec![false; slots], search_from: 1 })
    }

    /// A file's own index, byte for byte, with room for `slots` that hold all those in use.
    pub(in crate::sdd) fn of(file: &File, slots: usize) -> Result<Self> {
        let mut table = Self::new(file.geometry().with_slots(slots))?;
        let stored = tree::assemble(&file.index, file.byte_order)?;
        let mut at = 0;
        for chunk in stored.chunks(..table.entries.len()) {
            table.entries[at..at + chunk.len()].copy_from_slice(&chunk);
            at += chunk.len();
        }
        for (slot, _) in file.index.entries() {
            table.geometry.ensure_slot(slot)?;
            table.is_used[slot - 1] = true;
        }
        Ok(table)
    }

    pub(in crate::sdd) fn is_free(&self, slot: usize) -> bool {
        slot.checked_sub(1).and_then(|index| self.is_used.get(index)) == Some(&false)
    }

    pub(in crate::sdd) fn first_free(&mut self) -> Result<usize> {
        let slot = (self.search_from..=self.is_used.len()).find(|&slot| self.is_free(slot));
        self.search_from = slot.unwrap_or(self.is_used.len() + 1);
        slot.ok_or_else(|| self.geometry.full())
    }

    pub(in crate::sdd) fn put(&mut self, slot: usize, entry: &Entry) -> Result<()> {
        self.geometry.ensure_slot(slot)?;
        let bytes = self.geometry.encode_entry(entry)?;
        self.entries[(slot - 1) * self.geometry.entry_size..][..bytes.len()].copy_from_slice(&bytes);
        self.is_used[slot - 1] = entry.first_record != 0;
        Ok(())
    }

    /// Keeps a free slot for an entry that is still to come.
    pub(in crate::sdd) fn reserve(&mut self, slot: usize) {
        self.is_used[slot - 1] = true;
    }

    pub(in crate::sdd) fn clear(&mut self, slot: usize) -> Result<()> {
        self.search_from = self.search_from.min(slot);
        self.put(slot, &unused())
    }

    /// The file that has this index and `data`.
    pub(in crate::sdd) fn finish(mut self, data: &Payload, counter: i32) -> Result<File> {
        self.geometry.data_records = data.len().div_ceil(self.geometry.record_size);
        self.finish_as_counted(data, counter)
    }

    /// Like [`Self::finish`], but the geometry's count of data records stands, right or wrong.
    pub(in crate::sdd) fn finish_as_counted(self, data: &Payload, counter: i32) -> Result<File> {
        let highest = self.is_used.iter().rposition(|&is_used| is_used).map_or(0, |index| index + 1);
        let bootstrap = Payload::from(self.geometry.encode_bootstrap(highest, counter)?);
        let padding = Payload::zeros(self.geometry.record_size - bootstrap.len());
        read::decode(&Payload::concat([&bootstrap, &padding, &self.entries.into(), data]))
    }
}

/// An entry that is zero throughout, its text included.
pub(in crate::sdd) fn unused() -> Entry {
    Entry { source: [0; 16].into(), ..Entry::default() }
}
