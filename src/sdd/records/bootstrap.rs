//! The bootstrap, as it lies in the file.

use std::fmt;

use super::{FileKind, Layout};
use crate::error::{Error, Result};
use crate::wire::prelude::*;
use crate::wire::tree::Choice;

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
    /// The length of a record, in bytes. It is usually 512.
    #[doc = unit!("byte")]
    pub record_size: i32,
    /// The length of an index entry, in bytes: at least 64, and a divisor of the record size.
    #[doc = unit!("byte")]
    pub entry_size: i32,
    /// The highest slot in use, which is not a count of scans.
    pub entries_used: i32,
    /// The update counter. It rises with each change, and returns to 0 after 32767.
    pub counter: i32,
    /// Whether it holds scans or individual records: a [`FileKind`].
    pub kind: i32,
    /// The version of the layout, which is always 1.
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
    /// The length of a record, in bytes. It is usually 512.
    #[doc = unit!("byte")]
    pub record_size: i16,
    /// The length of an index entry, in bytes: at least 64, and a divisor of the record size.
    #[doc = unit!("byte")]
    pub entry_size: i16,
    /// The highest slot in use, which is not a count of scans.
    pub entries_used: i16,
    /// The update counter. It rises with each change, and returns to 0 after 32767.
    pub counter: i16,
    /// Whether it holds scans or individual records: a [`FileKind`]. The published layout leaves it out.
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

    pub(in crate::sdd) fn set_padding(&mut self, bytes: Payload) {
        let (Self::New(NewBootstrap { padding, .. }) | Self::Old(OldBootstrap { padding, .. })) = self;
        *padding = bytes;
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

pub(super) fn short(path: &str, count: i32) -> Result<i16> {
    count.try_into().map_err(|_| too_large_for_old(path, count))
}
