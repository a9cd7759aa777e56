//! SDD's code tables.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::wire::codes;

codes! {
    /// What a file's scans are. Both bootstraps store these codes, at different widths.
    pub struct FileKind(i16) {
        /// Whole scans.
        DATA = 0,
        /// The individual records and phases of scans, from Green Bank.
        RECORDS = 1,
    }

    /// The first half of `OBSMODE`.
    pub struct DataKind(u8) {
        /// Neither of the others, such as `FSAM` or `PULS`.
        OTHER = 0,
        /// Continuum.
        CONT = 1,
        /// A spectral line.
        LINE = 2,
    }

    /// The second half of `OBSMODE`, under its name in UniPOPS.
    pub struct Mode(u8) {
        NONE = 0, PS = 1, APS = 2, FS = 3, BSP = 4, TPON = 5, TPOF = 6, ATP = 7, PSM = 8, APM = 9, FSM = 10,
        TPMO = 11, TPMF = 12, DRF = 13, PCAL = 14, BCAL = 15, BLNK = 16, SEQ = 17, FIVE = 18, MAP = 19, FOC = 20,
        NSFC = 21, TTIP = 22, STIP = 23, DON = 24, CAL = 25, FSPS = 26, BSPS = 27, ZERO = 28, TLPW = 29, FQSW = 30,
        NOCL = 31, PLCL = 32, ONOF = 33, BMSW = 34, PSSW = 35, DRFT = 36, OTF = 37, SON = 38, SOF = 39, QK5 = 40,
        QK5A = 41, PSS1 = 42, VLBI = 43, PZC = 44, CPZM = 45, PSPZ = 46, CPZ1 = 47, CPZ2 = 48, CCPZ = 49, CCPM = 50,
        TPPZ = 51, OPT = 52,
    }

    /// The coordinate system of a position, which `COORDCD` spells out.
    pub struct Coordinates(i16) {
        /// What the Arizona Radio Observatory writes for a system that it does not know.
        NONE = 0,
        GALACTIC = 1, RADEC_1950 = 2, RADEC_EPOCH = 3, RADEC_MEAN = 4, RADEC_APPARENT = 5, HADEC_APPARENT = 6,
        ECLIPTIC_1950 = 7, ECLIPTIC_EPOCH = 8, ECLIPTIC_MEAN = 9, ECLIPTIC_APPARENT = 10, AZEL = 11, USER = 12,
        RADEC_2000 = 13, RADEC_INDICATED = 14,
    }

    /// The form of a scan, which only the old index states.
    pub struct ScanFormat(i16) {
        /// Not stated, as in an unused slot.
        NONE = 0,
        /// An IEEE KEEP record, which cannot be read.
        IEEE_KEEP = 1,
        SDD = 2,
    }
}

impl Mode {
    /// The 12 m telescope's own spellings.
    const AT_THE_TELESCOPE: [(&str, Self); 5] =
        [("D_ON", Self::DON), ("EWFC", Self::BSPS), ("S_ON", Self::SON), ("S_OF", Self::SOF), ("PS-1", Self::PSS1)];

    pub(in crate::sdd) fn from_keyword(text: &str) -> Self {
        let known = Self::KNOWN.iter().chain(&Self::AT_THE_TELESCOPE).find(|(name, _)| *name == text);
        known.map_or(Self::NONE, |&(_, mode)| mode)
    }
}

impl Coordinates {
    /// `COORDCD` for codes 1 to 14.
    const KEYWORDS: [&str; 14] = [
        "GALACTIC", "1950RADC", "EPOCRADC", "MEANRADC", "APPRADC", "APPHADC", "1950ECL", "EPOCECL", "MEANECL",
        "APPECL", "AZEL", "USERDEF", "2000RADC", "INDRADC",
    ];

    /// The system as `COORDCD` spells it.
    pub fn keyword(self) -> Option<&'static str> {
        Self::KEYWORDS.get(usize::try_from(self.0).ok()?.checked_sub(1)?).copied()
    }

    pub(in crate::sdd) fn from_keyword(text: &str) -> Option<Self> {
        Self::KEYWORDS.iter().position(|known| *known == text).map(|index| Self(index as i16 + 1))
    }
}

/// The form of the bootstrap and the index. It displays as, and parses from, `new` or `old`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Layout {
    /// 32-bit counts, since autumn 1993.
    #[default]
    New,
    /// 16-bit counts, so at most 32767 records.
    Old,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::New => "new",
            Self::Old => "old",
        })
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = [Self::New, Self::Old].into_iter().find(|layout| layout.to_string().eq_ignore_ascii_case(text));
        known.ok_or_else(|| Error::not_among("layout", text, ["new", "old"]))
    }
}

/// A scan's number and its feed, which files store as `scan + feed / 100`.
///
/// ```
/// use labfmt::sdd::ScanNumber;
///
/// assert_eq!("412.03".parse::<ScanNumber>()?, ScanNumber { scan: 412, feed: 3 });
/// assert_eq!(ScanNumber { scan: 7, feed: 11 }.to_string(), "7.11");
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScanNumber {
    /// The scan, from 1.
    pub scan: u32,
    /// The feed or backend section, up to 99. A search takes 0 as 1.
    pub feed: u8,
}

impl ScanNumber {
    /// The feed is rounded, since most hundredths have no exact float.
    pub(in crate::sdd) fn from_stored(stored: f64) -> Option<Self> {
        let hundredths = (stored * 100.0).round();
        (0.0..f64::from(u32::MAX) * 100.0)
            .contains(&hundredths)
            .then_some(Self { scan: (hundredths as u64 / 100) as u32, feed: (hundredths as u64 % 100) as u8 })
    }

    pub(in crate::sdd) fn stored(self) -> f64 {
        (f64::from(self.scan) * 100.0 + f64::from(self.feed)) / 100.0
    }

    pub(in crate::sdd) fn with_a_feed(self) -> Self {
        Self { feed: self.feed.max(1), ..self }
    }
}

impl fmt::Display for ScanNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}.{:02}", self.scan, self.feed))
    }
}

impl FromStr for ScanNumber {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.trim().parse().ok().and_then(Self::from_stored).ok_or_else(|| {
            Error::refused("scan number", format!("expected a number such as 412 or 412.03, found {text:?}"))
        })
    }
}
