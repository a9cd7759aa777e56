//! The kinds of fault, and how a format gives a file one.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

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
            .ok_or_else(|| Error::not_among("kind of damage", text, Self::NAMES.map(|(name, _)| name)))
    }
}

/// How a format gives a file one kind of fault.
pub(crate) enum Harm {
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
    pub(crate) fn overwrite(path: impl ToString, bytes: impl Into<Vec<u8>>) -> Self {
        Self::Overwrite(path.to_string(), bytes.into())
    }

    /// Junk after the NUL of a text field, which is legal. `None` if the text fills the field.
    pub(crate) fn after_nul<const N: usize>(path: impl ToString, text: &crate::Text<N>) -> Option<Self> {
        let room = N - 1 - text.as_bytes().iter().position(|&byte| byte == 0)?;
        (room > 0).then(|| Self::Junk { path: path.to_string(), room, legal: true })
    }
}
