//! What reading and writing SDFITS share: its columns, and the UniPOPS header words that they stand for.

use crate::trace::Domain;

pub(super) const BLOCK: usize = 2880;
pub(super) const CARD: usize = 80;

/// Each column that is a header word in other units: its name and unit, the word, and the factor.
#[rustfmt::skip]
pub(super) const SCALED: [(&str, &str, &str, f64); 18] = [
    ("TIME", "s", "UT", 3600.0), ("LST", "s", "LST", 3600.0),
    ("EXPOSURE", "s", "EFFINT", 1.0), ("DURATION", "s", "INTTIME", 1.0),
    ("TSYS", "K", "STSYS", 1.0), ("TCAL", "K", "TCAL", 1.0), ("TRX", "K", "TRX", 1.0),
    ("RESTFREQ", "Hz", "RESTFREQ", 1e6), ("OBSFREQ", "Hz", "OBSFREQ", 1e6), ("FREQRES", "Hz", "FREQRES", 1e6),
    ("VELOCITY", "m/s", "VELOCITY", 1e3), ("VCORR", "m/s", "RVSYS", 1e3),
    // These two are not of SDFITS, and let a velocity axis come back as it was.
    ("X0", "m/s", "X0", 1e3), ("DELTAX", "m/s", "DELTAX", 1e3),
    ("AZIMUTH", "deg", "AZ", 1.0), ("ELEVATIO", "deg", "EL", 1.0),
    ("HUMIDITY", "", "HUMIDITY", 0.01),
    // Real files have millimetres of mercury, though the format's document says centimetres.
    ("PRESSURE", "Pa", "PRESSURE", 133.322_387),
];

/// The columns that are header words as they stand, and their widths.
pub(super) const TEXTS: [(&str, usize); 8] = [
    ("TELESCOP", 8),
    ("OBSERVER", 16),
    ("PROJID", 8),
    ("FRONTEND", 8),
    ("BACKEND", 8),
    ("OBSMODE", 8),
    ("COORDCD", 8),
    ("POLARIZ", 8),
];

/// Each kind of x as CTYPE1 and CUNIT1, and how many of that unit make ours. Any other is an `OFFSET`.
pub(super) const AXES: [(Domain, &str, Option<&str>, f64); 7] = [
    (Domain::Frequency, "FREQ-OBS", Some("Hz"), 1.0),
    (Domain::Velocity, "VELO", Some("m/s"), 1e3),
    (Domain::Time, "TIME", Some("s"), 1.0),
    (Domain::Index, "CHANNEL", Some(""), 1.0),
    (Domain::Order, "ORDER", None, 1.0),
    (Domain::Rpm, "RPM", None, 1.0),
    (Domain::Amplitude, "LEVEL", None, 1.0),
];

/// The halves of VELDEF that UniPOPS and SDFITS spell differently.
pub(super) const VELOCITY_WORDS: [(&str, &str); 5] =
    [("OPTL", "OPTI"), ("RELV", "RELA"), ("EART", "GEO"), ("HELO", "HEL"), ("BARI", "BAR")];
