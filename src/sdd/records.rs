//! The bootstrap, the index and the preamble, as they lie in the file.

use std::fmt;

use super::{Coordinates, DataKind, FileKind, Layout, Mode, ScanFormat, ScanNumber};
use crate::error::{Error, Result};
use crate::wire::prelude::*;
use crate::wire::tree::{Choice, Node, Typed};
use crate::wire::{ByteOrder, Item, List, Record as _};

/// The first record of the file.
#[derive(Clone, Debug, Choice!)]
pub enum Bootstrap {
    /// The form since autumn 1993.
    New(NewBootstrap),
    /// The earlier form.
    Old(OldBootstrap),
}

/// The bootstrap with 32-bit counts.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct NewBootstrap {
    /// The records before the scans: this one and the index.
    pub index_records: i32,
    /// The records after the index, holes included.
    pub data_records: i32,
    /// The bytes in a record, usually 512.
    pub record_size: i32,
    /// The bytes in an index entry: at least 64, and a divisor of the record size.
    pub entry_size: i32,
    /// The highest slot in use, which is not a count of scans.
    pub entries_used: i32,
    /// It rises with each change, and returns to 0 after 32767.
    pub counter: i32,
    /// A [`FileKind`].
    pub kind: i32,
    /// Always 1.
    pub version: i32,
    /// The rest of the record.
    pub padding: Payload,
}

/// The bootstrap with 16-bit counts.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct OldBootstrap {
    /// The records before the scans: this one and the index.
    pub index_records: i16,
    /// The records after the index, holes included.
    pub data_records: i16,
    /// The bytes in a record, usually 512.
    pub record_size: i16,
    /// The bytes in an index entry: at least 64, and a divisor of the record size.
    pub entry_size: i16,
    /// The highest slot in use, which is not a count of scans.
    pub entries_used: i16,
    /// It rises with each change, and returns to 0 after 32767.
    pub counter: i16,
    /// A [`FileKind`]. The published layout leaves it out.
    pub kind: i16,
    /// The rest of the record.
    pub padding: Payload,
}

impl Bootstrap {
    /// Which form it has.
    pub fn layout(&self) -> Layout {
        match self {
            Self::New(_) => Layout::New,
            Self::Old(_) => Layout::Old,
        }
    }

    /// Its fields in the new form, whichever it has.
    pub fn widened(&self) -> NewBootstrap {
        match self {
            Self::New(new) => new.clone(),
            Self::Old(old) => NewBootstrap {
                index_records: old.index_records.into(),
                data_records: old.data_records.into(),
                record_size: old.record_size.into(),
                entry_size: old.entry_size.into(),
                entries_used: old.entries_used.into(),
                counter: old.counter.into(),
                kind: old.kind.into(),
                version: 1,
                padding: old.padding.clone(),
            },
        }
    }

    /// What the file's scans are, if the code is a known one.
    pub fn kind(&self) -> Option<FileKind> {
        i16::try_from(self.widened().kind).ok().map(FileKind).filter(|kind| kind.name().is_some())
    }

    /// The inverse of [`Self::widened`].
    pub(super) fn narrowed(new: NewBootstrap, layout: Layout) -> Result<Self> {
        Ok(match layout {
            Layout::New => Self::New(new),
            Layout::Old => Self::Old(OldBootstrap {
                index_records: short("bootstrap.index_records", new.index_records)?,
                data_records: short("bootstrap.data_records", new.data_records)?,
                record_size: short("bootstrap.record_size", new.record_size)?,
                entry_size: short("bootstrap.entry_size", new.entry_size)?,
                entries_used: short("bootstrap.entries_used", new.entries_used)?,
                counter: (new.counter & i32::from(i16::MAX)) as i16,
                kind: short("bootstrap.kind", new.kind)?,
                padding: new.padding,
            }),
        })
    }
}

pub(super) fn too_large_for_old(path: &str, count: impl fmt::Display) -> Error {
    Error::refused(path, format!("{count} is too large for the old layout, which counts to 32767; use the new one"))
}

fn short(path: &str, count: i32) -> Result<i16> {
    count.try_into().map_err(|_| too_large_for_old(path, count))
}

/// One entry for each slot, used or not. Slot 1 is element 0.
#[derive(Clone, Debug, Choice!)]
pub enum Index {
    /// The form since autumn 1993.
    New(List<Entry>),
    /// The earlier form.
    Old(List<OldEntry>),
}

/// Where a scan is, and a copy of the header words by which it is searched for.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Entry {
    /// The scan's first record, where the bootstrap is record 1. It is 0 in an unused slot.
    pub first_record: i32,
    /// The scan's last record.
    pub last_record: i32,
    /// `XSOURCE`, in degrees.
    pub horizontal: f32,
    /// `YSOURCE`, in degrees.
    pub vertical: f32,
    /// `OBJECT`.
    pub source: Text<16, b' '>,
    /// `SCAN`. [`Entry::number`] takes it apart.
    pub scan: f32,
    /// `FREQRES` in MHz, or for continuum the slew rate, in the units of `DELTAXR`.
    pub resolution: f32,
    /// `RESTFREQ` in MHz, or for continuum `SAMPRAT` in seconds.
    pub rest_frequency: f64,
    /// `LST`, in hours.
    pub lst: f32,
    /// `UTDATE`, as YYYY.MMDD. An `f32` misses many days by one, so prefer the header's.
    pub date: f32,
    /// `OBSMODE`.
    pub mode: ObservingMode,
    /// 64 times the record plus the phase in a file of individual records, and otherwise -1.
    pub record_phase: i16,
    /// `COORDCD`.
    pub coordinates: Coordinates,
    /// The rest of the entry.
    pub padding: Payload,
}

/// An entry of the old index. Its fields mean what those of [`Entry`] do.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct OldEntry {
    /// The scan's first record, or 0.
    pub first_record: i16,
    /// The scan's last record.
    pub last_record: i16,
    /// The form of the scan. UniPOPS fills it in even in unused slots.
    #[doc(alias = "magic")]
    pub format: ScanFormat,
    /// `COORDCD`.
    pub coordinates: Coordinates,
    /// `XSOURCE`.
    pub horizontal: f32,
    /// `YSOURCE`.
    pub vertical: f32,
    /// `OBJECT`.
    pub source: Text<16, b' '>,
    /// `SCAN`.
    pub scan: f32,
    /// `FREQRES`, or the slew rate.
    pub resolution: f32,
    /// `RESTFREQ`, or `SAMPRAT`.
    pub rest_frequency: f64,
    /// `LST`.
    pub lst: f32,
    /// `UTDATE`.
    pub date: f32,
    /// `OBSMODE`.
    pub mode: ObservingMode,
    /// The record and the phase, or -1.
    pub record_phase: i16,
    /// The rest of the entry.
    pub padding: Payload,
}

/// `OBSMODE` as a number. It displays as the header spells it, such as `LINEPS`.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Bits!)]
#[deku(endian = "big", ctx = "_: MsbFirst")]
pub struct ObservingMode {
    /// Line or continuum: the high byte.
    #[deku(bits = 8)]
    pub kind: DataKind,
    /// How it was observed: the low byte.
    #[deku(bits = 8)]
    pub code: Mode,
}

impl ObservingMode {
    pub(super) fn from_keyword(text: &str) -> Self {
        let (kind, code) = text.split_at_checked(4).unwrap_or_default();
        let kind = DataKind::KNOWN.iter().find(|(name, _)| *name == kind);
        Self { kind: kind.map_or(DataKind::OTHER, |&(_, kind)| kind), code: Mode::from_keyword(code.trim()) }
    }
}

impl fmt::Display for ObservingMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.kind == DataKind::OTHER { String::new() } else { self.kind.to_string() };
        let code = if self.code == Mode::NONE { String::new() } else { self.code.to_string() };
        f.pad(&(kind + &code).to_uppercase())
    }
}

impl Entry {
    /// The scan and feed, unless the stored number is negative or undefined.
    pub fn number(&self) -> Option<ScanNumber> {
        ScanNumber::from_stored(self.scan.into())
    }

    /// The record and the phase, each from 1. They have a meaning only in a file of individual records.
    pub fn record_and_phase(&self) -> Option<(i16, i16)> {
        Some((self.record_phase / 64, self.record_phase % 64)).filter(|&(record, phase)| record > 0 && phase > 0)
    }
}

/// Moves an entry to the other form, given the fields in which the two differ.
macro_rules! converted {
    ($from:expr => $to:ident { $($own:tt)* }) => {
        $to {
            horizontal: $from.horizontal,
            vertical: $from.vertical,
            source: $from.source,
            scan: $from.scan,
            resolution: $from.resolution,
            rest_frequency: $from.rest_frequency,
            lst: $from.lst,
            date: $from.date,
            mode: $from.mode,
            record_phase: $from.record_phase,
            coordinates: $from.coordinates,
            padding: $from.padding.clone(),
            $($own)*
        }
    };
}

impl OldEntry {
    pub(super) fn widened(&self) -> Entry {
        converted!(self => Entry { first_record: self.first_record.into(), last_record: self.last_record.into() })
    }

    pub(super) fn narrowed(entry: &Entry) -> Result<Self> {
        let last_record = short("last_record", entry.last_record)?;
        let first_record = short("first_record", entry.first_record)?;
        Ok(converted!(entry => Self { first_record, last_record, format: ScanFormat::SDD }))
    }
}

// The index is cut into whole entries, so every field is there.
impl Item for Entry {
    fn decode(bytes: Payload, order: ByteOrder) -> Self {
        Self { padding: bytes.slice(Self::SIZE..), ..Self::read_if_present(&bytes, 0, order).unwrap_or_default() }
    }
}

impl Item for OldEntry {
    fn decode(bytes: Payload, order: ByteOrder) -> Self {
        Self { padding: bytes.slice(Self::SIZE..), ..Self::read_if_present(&bytes, 0, order).unwrap_or_default() }
    }
}

impl Index {
    pub(super) fn decode(bytes: Payload, layout: Layout, order: ByteOrder, entry_size: usize) -> Self {
        match layout {
            Layout::New => Self::New(List::strided(bytes, order, entry_size)),
            Layout::Old => Self::Old(List::strided(bytes, order, entry_size)),
        }
    }

    /// The number of slots, used or not.
    pub fn slots(&self) -> usize {
        self.child_count()
    }

    /// The entry in `slot`, from 1, in the new form. `None` if the slot is unused or does not exist.
    pub fn entry(&self, slot: usize) -> Option<Entry> {
        let index = slot.checked_sub(1)?;
        // Most slots are usually empty, and this is far quicker than decoding them.
        if self.undecoded(index).is_some_and(|(bytes, _)| *bytes.peek(0, 4) == [0; 4]) {
            return None;
        }
        let entry = match self {
            Self::New(entries) => entries.get(index)?.into_owned(),
            Self::Old(entries) => entries.get(index)?.widened(),
        };
        (entry.first_record != 0).then_some(entry)
    }

    /// The slots in use, each with its entry in the new form.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (usize, Entry)> + '_ {
        (1..=self.slots()).filter_map(|slot| Some((slot, self.entry(slot)?)))
    }
}

/// Where a scan's classes start.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Preamble {
    /// The number of classes, usually 13.
    pub class_count: i16,
    /// Each class's first 8-byte word, where the preamble is words 1 to 4. An absent class has 0.
    pub starts: [i16; 15],
}
