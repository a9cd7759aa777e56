//! The layouts, and what each has room for.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::wire::tree::{self, Json, Leaf, Loader, Node, Output, Value, leaf_node};

/// The arrangement of a waveform's header. It displays as, and parses from, a name such as `early-xe`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// `old`: SDS1000X and SDS2000X.
    Old,
    /// `early-xe`: the first firmware of the SDS1000X-E.
    EarlyXe,
    /// `later-xe`: later firmware of the SDS1xx2X-E.
    LaterXe,
    /// `2018`: SDS1xx4X-E, SDS2000X-E, and the first firmware of the SDS5000X and SDS2000X Plus.
    Year2018,
    /// `v2`: the layout with a version word.
    V2,
    /// `v3`: the same, with the screen's geometry and math traces.
    V3,
    /// `v4`: the HD models, and recent firmware of the SDS5000X and SDS2000X Plus.
    #[default]
    V4,
}

impl Layout {
    pub(crate) const ALL: [Self; 7] =
        [Self::Old, Self::EarlyXe, Self::LaterXe, Self::Year2018, Self::V2, Self::V3, Self::V4];
    pub(crate) const NAMES: [&str; 7] = ["old", "early-xe", "later-xe", "2018", "v2", "v3", "v4"];

    /// Where the samples usually start.
    pub(crate) fn data_start(self) -> usize {
        match self {
            Self::Old => 0x1470,
            Self::EarlyXe => 0x8a60,
            Self::LaterXe => 0x9344,
            Self::Year2018 | Self::V2 | Self::V3 => 0x800,
            Self::V4 => 0x1000,
        }
    }

    pub(crate) fn channels(self) -> usize {
        if self == Self::V4 { 8 } else { 4 }
    }

    pub(crate) fn math_traces(self) -> usize {
        if self >= Self::V3 { 4 } else { 0 }
    }

    pub(crate) fn lines(self) -> usize {
        if matches!(self, Self::EarlyXe | Self::LaterXe) { 0 } else { 16 }
    }

    pub(crate) fn most_bits(self) -> u32 {
        if self >= Self::V2 { 16 } else { 8 }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize])
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = Self::NAMES.iter().position(|name| name.eq_ignore_ascii_case(text));
        known.map(|index| Self::ALL[index]).ok_or_else(|| Error::not_among("layout", text, Self::NAMES))
    }
}

// As a field it takes no bytes. It lets a dump carry a forced layout.
impl Leaf for Layout {
    fn value(&self) -> Value {
        Value::Text(self.to_string())
    }

    fn json(&self) -> String {
        tree::quoted(&self.to_string())
    }

    fn assign(&mut self, _: &str) -> Result<()> {
        Err(Error::refused("layout", "it is not stored in the file; name it when reading instead"))
    }

    fn load(&mut self, json: Json<'_>, _: &mut Loader<'_>) -> Result<()> {
        *self = json.scalar()?.parse()?;
        Ok(())
    }
}

impl Node for Layout {
    leaf_node!(@methods);

    fn size(&self) -> usize {
        0
    }

    fn emit(&self, _: &mut Output) -> Result<()> {
        Ok(())
    }
}

leaf_node!(@typed [] Layout, 0, |a, b| a == b);
