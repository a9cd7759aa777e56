//! The arithmetic of records and slots.

use super::bootstrap::too_large_for_old;
use super::{Bootstrap, Entry, FileKind, Layout, NewBootstrap, OldEntry};
use crate::error::{Error, Result};
use crate::model::{narrow, size};
use crate::wire::{ByteOrder, encode};

/// The smallest entry, and the only size that UniPOPS reads.
pub(in crate::sdd) const ENTRY_SIZE: usize = 64;

/// The only record size that every reader takes.
pub(in crate::sdd) const RECORD_SIZE: usize = 512;

/// What a bootstrap says about where things are.
#[derive(Clone, Copy, Debug)]
pub(in crate::sdd) struct Geometry {
    pub(in crate::sdd) layout: Layout,
    pub(in crate::sdd) order: ByteOrder,
    pub(in crate::sdd) has_records: bool,
    pub(in crate::sdd) record_size: usize,
    pub(in crate::sdd) entry_size: usize,
    /// The bootstrap is one of them.
    pub(in crate::sdd) index_records: usize,
    pub(in crate::sdd) data_records: usize,
}

impl Geometry {
    /// An empty file of the kind that most programs read.
    pub(in crate::sdd) const USUAL: Self = Self {
        layout: Layout::New,
        order: ByteOrder::Big,
        has_records: false,
        record_size: RECORD_SIZE,
        entry_size: ENTRY_SIZE,
        index_records: 1,
        data_records: 0,
    };

    pub(in crate::sdd) fn of(bootstrap: &Bootstrap, order: ByteOrder) -> Self {
        let counts = bootstrap.widened();
        Self {
            layout: bootstrap.layout(),
            order,
            has_records: counts.kind == i32::from(FileKind::RECORDS.0),
            record_size: size(counts.record_size).max(1),
            entry_size: size(counts.entry_size).max(1),
            index_records: size(counts.index_records).max(1),
            data_records: size(counts.data_records),
        }
    }

    pub(in crate::sdd) fn has_sound_sizes(&self) -> bool {
        self.entry_size >= ENTRY_SIZE && self.record_size > 0 && self.record_size.is_multiple_of(self.entry_size)
    }

    pub(in crate::sdd) fn slots(&self) -> usize {
        (self.index_records - 1).saturating_mul(self.record_size / self.entry_size)
    }

    /// With room for at least `slots`, in whole records.
    pub(in crate::sdd) fn with_slots(self, slots: usize) -> Self {
        Self { index_records: slots.div_ceil((self.record_size / self.entry_size).max(1)).saturating_add(1), ..self }
    }

    pub(in crate::sdd) fn data_start(&self) -> usize {
        self.index_records.saturating_mul(self.record_size)
    }

    pub(in crate::sdd) fn data_len(&self) -> usize {
        self.data_records.saturating_mul(self.record_size)
    }

    pub(in crate::sdd) fn file_len(&self) -> usize {
        self.data_start().saturating_add(self.data_len())
    }

    /// Where an entry's scan starts, from the end of the index. `None` if that is before it.
    pub(in crate::sdd) fn offset_of(&self, entry: &Entry) -> Option<usize> {
        Some(size(entry.first_record).checked_sub(self.index_records + 1)?.saturating_mul(self.record_size))
    }

    pub(in crate::sdd) fn ensure_slot(&self, slot: usize) -> Result<()> {
        match self.slots() {
            slots if (1..=slots).contains(&slot) => Ok(()),
            slots => Err(Error::refused(format!("slot {slot}"), format!("the index has slots 1 to {slots}"))),
        }
    }

    pub(in crate::sdd) fn full(&self) -> Error {
        Error::refused("index", format!("it is full, at {} slots; expand the file first", self.slots()))
    }

    /// A record's number as the index stores it.
    pub(in crate::sdd) fn record_number(&self, record: usize) -> Result<i32> {
        if self.layout == Layout::Old && i16::try_from(record).is_err() {
            return Err(too_large_for_old("the number of records", record));
        }
        narrow("the number of records", record)
    }

    /// Points `entry` at `records` records that start `offset` bytes after the index.
    pub(in crate::sdd) fn place(&self, entry: Entry, offset: usize, records: usize) -> Result<Entry> {
        let before = self.index_records.saturating_add(offset / self.record_size);
        let last_record = self.record_number(before.saturating_add(records))?;
        Ok(Entry { first_record: self.record_number(before + 1)?, last_record, ..entry })
    }

    /// The bytes of an entry, without its padding.
    pub(in crate::sdd) fn encode_entry(&self, entry: &Entry) -> Result<Vec<u8>> {
        match self.layout {
            Layout::New => encode(entry, self.order),
            Layout::Old => encode(&OldEntry::narrowed(entry)?, self.order),
        }
    }

    /// The bytes of a bootstrap, without its padding.
    pub(in crate::sdd) fn encode_bootstrap(&self, entries_used: usize, counter: i32) -> Result<Vec<u8>> {
        let counts = NewBootstrap {
            index_records: narrow("bootstrap.index_records", self.index_records)?,
            data_records: narrow("bootstrap.data_records", self.data_records)?,
            record_size: narrow("bootstrap.record_size", self.record_size)?,
            entry_size: narrow("bootstrap.entry_size", self.entry_size)?,
            entries_used: narrow("bootstrap.entries_used", entries_used)?,
            counter,
            kind: self.has_records.into(),
            version: 1,
            ..NewBootstrap::default()
        };
        match Bootstrap::narrowed(counts, self.layout)? {
            Bootstrap::New(new) => encode(&new, self.order),
            Bootstrap::Old(old) => encode(&old, self.order),
        }
    }
}

/// The update counter after one more change.
pub(in crate::sdd) fn counted(counter: i32) -> i32 {
    if (0..i16::MAX.into()).contains(&counter) { counter + 1 } else { 0 }
}
