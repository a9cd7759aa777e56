//! Byte order.

use std::fmt;
use std::str::FromStr;

use deku::ctx::Endian;

use crate::error::{Error, Result};

/// The order of the bytes in a stored number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ByteOrder {
    /// Most significant byte first.
    Big,
    /// Least significant byte first.
    #[default]
    Little,
}

impl ByteOrder {
    /// The order of this processor.
    pub(crate) const NATIVE: Self = if cfg!(target_endian = "big") { Self::Big } else { Self::Little };

    pub(crate) fn endian(self) -> Endian {
        match self {
            Self::Big => Endian::Big,
            Self::Little => Endian::Little,
        }
    }
}

impl fmt::Display for ByteOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Big => "big",
            Self::Little => "little",
        })
    }
}

impl FromStr for ByteOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "big" => Ok(Self::Big),
            "little" => Ok(Self::Little),
            _ => Err(Error::not_among("byte order", text, ["big", "little"])),
        }
    }
}
