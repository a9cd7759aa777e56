//! One named fault in a valid file.

use std::fmt;
use std::str::FromStr;

use super::Dice;
use crate::error::{Error, Result};
use crate::file::File;

/// A kind of fault. It displays as, and parses from, a name such as `bad-offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Damage {
    /// The end of the file is cut off.
    Truncated,
    /// An offset points to the wrong place.
    BadOffset,
    /// A count disagrees with what it counts.
    BadCount,
    /// A computed field disagrees with its source.
    StaleDerived,
    /// A code is in no table.
    UnknownCode,
    /// Padding, or the space after a text's NUL, holds junk.
    JunkPadding,
    /// Bytes follow the end of the data.
    TrailingBytes,
    /// One of the others that the format can have, chosen for each file.
    Any,
}

impl Damage {
    /// Every kind but [`Self::Any`]. Not every format can have them all.
    pub const EACH: &[Self] = &[
        Self::Truncated,
        Self::BadOffset,
        Self::BadCount,
        Self::StaleDerived,
        Self::UnknownCode,
        Self::JunkPadding,
        Self::TrailingBytes,
    ];

    const NAMES: [(&str, Self); 8] = [
        ("truncated", Self::Truncated),
        ("bad-offset", Self::BadOffset),
        ("bad-count", Self::BadCount),
        ("stale-derived", Self::StaleDerived),
        ("unknown-code", Self::UnknownCode),
        ("junk-padding", Self::JunkPadding),
        ("trailing-bytes", Self::TrailingBytes),
        ("any", Self::Any),
    ];
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES.iter().find(|(_, kind)| kind == self).map_or("", |(name, _)| name))
    }
}

impl FromStr for Damage {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        known
            .map(|&(_, kind)| kind)
            .ok_or_else(|| Error::not_found("kind of damage", text, Self::NAMES.map(|(name, _)| name)))
    }
}

/// The fault that was put into a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Its kind, never [`Damage::Any`].
    pub kind: Damage,
    /// Where the file first departs from the sound one.
    pub offset: u64,
    /// The field that was changed, unless the file was cut or lengthened.
    pub path: Option<String>,
    /// Whether the format allows it, so that `check --strict` passes and a reader must cope.
    pub legal: bool,
}

/// How a format gives a file one kind of fault.
pub(super) enum Harm {
    /// Cuts off at least one byte, and at most this many.
    Cut(usize),
    /// Appends junk.
    Append,
    /// Writes these bytes over the start of a field.
    Overwrite(String, Vec<u8>),
    /// Puts junk in the last bytes of a field, at most this many.
    Junk { path: String, room: usize, legal: bool },
}

impl Harm {
    pub(super) fn overwrite(path: impl ToString, bytes: impl Into<Vec<u8>>) -> Self {
        Self::Overwrite(path.to_string(), bytes.into())
    }

    /// Junk after the NUL of a text field, which is legal. `None` if the text fills the field.
    pub(super) fn after_nul<const N: usize>(path: impl ToString, text: &crate::Text<N>) -> Option<Self> {
        let room = N - 1 - text.as_bytes().iter().position(|&byte| byte == 0)?;
        (room > 0).then(|| Self::Junk { path: path.to_string(), room, legal: true })
    }

    pub(super) fn apply(self, kind: Damage, file: &File, bytes: &mut Vec<u8>, dice: &mut Dice<'_>) -> Result<Fault> {
        let (offset, path, legal) = match self {
            Self::Cut(most) => {
                bytes.truncate(bytes.len() - dice.within(1..=most.clamp(1, bytes.len())));
                (bytes.len(), None, false)
            }
            Self::Append => {
                // An odd number, so that they cannot pass for whole records or samples.
                let end = bytes.len();
                let len = 2 * dice.within(0..=20) + 1;
                bytes.extend(dice.junk(len));
                (end, None, false)
            }
            Self::Overwrite(path, new) => {
                let offset = file.get(&path)?.offset as usize;
                bytes[offset..offset + new.len()].copy_from_slice(&new);
                (offset, Some(path), false)
            }
            Self::Junk { path, room, legal } => {
                let field = file.get(&path)?;
                let len = dice.within(1..=room.min(64));
                let offset = (field.offset + field.size) as usize - len;
                bytes[offset..offset + len].copy_from_slice(&dice.junk(len));
                (offset, Some(path), legal)
            }
        };
        Ok(Fault { kind, offset: offset as u64, path, legal })
    }
}
