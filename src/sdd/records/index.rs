//! The index, as it lies in the file.

use std::fmt;

use super::bootstrap::short;
use super::{Coordinates, DataKind, Layout, Mode, ScanFormat, ScanNumber};
use crate::error::Result;
use crate::wire::prelude::*;
use crate::wire::tree::{Choice, Node, Typed};
use crate::wire::{ByteOrder, Item, List, Record as _};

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
    /// The first coordinate, in degrees: a copy of `XSOURCE`.
    #[doc = unit!("deg")]
    pub horizontal: f32,
    /// The second coordinate, in degrees: a copy of `YSOURCE`.
    #[doc = unit!("deg")]
    pub vertical: f32,
    /// The source's name: a copy of `OBJECT`.
    pub source: Text<16, b' '>,
    /// The scan and feed: a copy of `SCAN`. [`Entry::number`] takes it apart.
    pub scan: f32,
    /// The step between channels, in megahertz: a copy of `FREQRES`. For continuum, the slew rate in the units of
    /// `DELTAXR`.
    #[doc = unit!("MHz")]
    pub resolution: f32,
    /// The rest frequency, in megahertz: a copy of `RESTFREQ`. For continuum, `SAMPRAT`.
    #[doc = unit!("MHz")]
    pub rest_frequency: f64,
    /// Local sidereal time, in hours: a copy of `LST`.
    #[doc = unit!("h")]
    pub lst: f32,
    /// The date, as YYYY.MMDD: a copy of `UTDATE`. An `f32` misses many days by one, so prefer the header's.
    pub date: f32,
    /// The observing mode: `OBSMODE` as codes.
    pub mode: ObservingMode,
    /// 64 times the record plus the phase in a file of individual records, and otherwise -1.
    pub record_phase: i16,
    /// The coordinate system: `COORDCD` as a code.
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
    /// The coordinate system: `COORDCD` as a code.
    pub coordinates: Coordinates,
    /// The first coordinate, in degrees: a copy of `XSOURCE`.
    #[doc = unit!("deg")]
    pub horizontal: f32,
    /// The second coordinate, in degrees: a copy of `YSOURCE`.
    #[doc = unit!("deg")]
    pub vertical: f32,
    /// The source's name: a copy of `OBJECT`.
    pub source: Text<16, b' '>,
    /// The scan and feed: a copy of `SCAN`. [`Entry::number`] takes it apart.
    pub scan: f32,
    /// The step between channels, in megahertz: a copy of `FREQRES`. For continuum, the slew rate in the units of
    /// `DELTAXR`.
    #[doc = unit!("MHz")]
    pub resolution: f32,
    /// The rest frequency, in megahertz: a copy of `RESTFREQ`. For continuum, `SAMPRAT`.
    #[doc = unit!("MHz")]
    pub rest_frequency: f64,
    /// Local sidereal time, in hours: a copy of `LST`.
    #[doc = unit!("h")]
    pub lst: f32,
    /// The date, as YYYY.MMDD: a copy of `UTDATE`. An `f32` misses many days by one, so prefer the header's.
    pub date: f32,
    /// The observing mode: `OBSMODE` as codes.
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
    pub(in crate::sdd) fn from_keyword(text: &str) -> Self {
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
    pub(in crate::sdd) fn widened(&self) -> Entry {
        converted!(self => Entry { first_record: self.first_record.into(), last_record: self.last_record.into() })
    }

    pub(in crate::sdd) fn narrowed(entry: &Entry) -> Result<Self> {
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
    pub(in crate::sdd) fn decode(bytes: Payload, layout: Layout, order: ByteOrder, entry_size: usize) -> Self {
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
        self.stored(slot).filter(|entry| entry.first_record != 0)
    }

    /// What `slot` holds, in the new form, whether it is used or not.
    pub(in crate::sdd) fn stored(&self, slot: usize) -> Option<Entry> {
        let index = slot.checked_sub(1)?;
        Some(match self {
            Self::New(entries) => entries.get(index)?.into_owned(),
            Self::Old(entries) => entries.get(index)?.widened(),
        })
    }

    /// The slots in use, each with its entry in the new form.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (usize, Entry)> + '_ {
        (1..=self.slots()).filter_map(|slot| Some((slot, self.entry(slot)?)))
    }
}
