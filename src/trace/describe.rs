//! What a trace measures, where and when.

use std::fmt;
use std::str::FromStr;

use super::written::{Order, WrittenDate, WrittenTime};
use crate::error::{Error, Result};
use crate::wire::{codes, parse_code};

macro_rules! kinds {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// What a trace measures. It displays as, and parses from, a name such as `power-spectrum`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Kind {
            $($(#[$doc])* $variant,)*
        }

        impl Kind {
            pub(crate) const NAMES: &[(&str, Self)] = &[$(($name, Self::$variant)),*];
        }

        impl fmt::Display for Kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name,)* })
            }
        }
    };
}

kinds! {
    /// A waveform or a log of measurements.
    Time = "time",
    /// A logic line, as 0 and 1, or a word of such lines.
    Digital = "digital",
    /// Amplitudes, with phase if complex.
    LinearSpectrum = "linear-spectrum",
    /// Squared amplitudes: an auto spectrum.
    PowerSpectrum = "power-spectrum",
    /// Power for each hertz.
    PowerDensity = "power-density",
    /// The cross power of two channels.
    CrossSpectrum = "cross-spectrum",
    /// Cross power for each hertz.
    CrossDensity = "cross-density",
    /// A response divided by its excitation.
    FrequencyResponse = "frequency-response",
    /// A frequency response in the time domain.
    ImpulseResponse = "impulse-response",
    /// Ordinary coherence.
    Coherence = "coherence",
    /// Partial coherence.
    PartialCoherence = "partial-coherence",
    /// Multiple coherence.
    MultipleCoherence = "multiple-coherence",
    /// A channel's correlation with itself.
    AutoCorrelation = "auto-correlation",
    /// The correlation of two channels.
    CrossCorrelation = "cross-correlation",
    /// A probability density function.
    Probability = "probability",
    /// A cumulative distribution function.
    CumulativeProbability = "cumulative-probability",
    /// A shaft's orbit.
    Orbit = "orbit",
    /// A radio spectrum, as antenna temperature.
    SpectralLine = "spectral-line",
    /// A radio continuum scan.
    Continuum = "continuum",
    /// Anything else.
    Other = "other",
}

impl Kind {
    /// The axis that such data usually has.
    pub fn domain(self) -> Option<super::Domain> {
        match self {
            Self::Time | Self::Digital | Self::ImpulseResponse | Self::Orbit | Self::Continuum => {
                Some(super::Domain::Time)
            }
            Self::AutoCorrelation | Self::CrossCorrelation => Some(super::Domain::Time),
            Self::Probability | Self::CumulativeProbability => Some(super::Domain::Amplitude),
            Self::Other => None,
            _ => Some(super::Domain::Frequency),
        }
    }
}

impl FromStr for Kind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        known
            .map(|&(_, kind)| kind)
            .ok_or_else(|| Error::not_among("kind", text, Self::NAMES.iter().map(|(name, _)| name)))
    }
}

codes! {
    /// The direction of a measurement, numbered as SDF and STAR both do. Negative is reversed.
    pub struct Direction(i16) {
        NONE = 0, X = 1, Y = 2, Z = 3,
        /// Radial.
        R = 4,
        /// Tangential, by the angle theta.
        T = 5,
        /// Tangential, by the angle phi.
        P = 6,
        /// Rotation about X.
        TX = 7,
        /// Rotation about Y.
        TY = 8,
        /// Rotation about Z.
        TZ = 9,
        MINUS_X = -1, MINUS_Y = -2, MINUS_Z = -3, MINUS_R = -4, MINUS_T = -5, MINUS_P = -6,
        MINUS_TX = -7, MINUS_TY = -8, MINUS_TZ = -9,
    }
}

impl Direction {
    const LETTERS: &str = "XYZRTPUVW";

    /// Its letter in a STAR file name, which has no sign. Rotations are U, V and W.
    pub(crate) fn letter(self) -> Option<char> {
        Self::LETTERS.chars().nth(usize::from(self.0.unsigned_abs()).checked_sub(1)?)
    }

    pub(crate) fn from_letter(letter: char) -> Option<Self> {
        Self::LETTERS.find(letter.to_ascii_uppercase()).map(|index| Self(index as i16 + 1))
    }
}

/// A point on a structure and a direction there: a degree of freedom.
///
/// ```
/// use labfmt::{Direction, Location};
///
/// let location: Location = "38-Tz".parse()?;
/// assert_eq!(location, Location { point: 38, direction: Direction::MINUS_TZ });
/// assert_eq!(location.to_string(), "38-W");
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Location {
    /// The point's number.
    pub point: u32,
    /// The direction of measurement.
    pub direction: Direction,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.direction.0 < 0 { "-" } else { "" };
        f.pad(
            &self
                .direction
                .letter()
                .map_or_else(|| self.point.to_string(), |letter| format!("{}{sign}{letter}", self.point)),
        )
    }
}

impl FromStr for Location {
    type Err = Error;

    /// Reads `55X`, `33Tx` or `33U`. A reversed direction is `10-X`, `10X-` or `-10X`.
    fn from_str(text: &str) -> Result<Self> {
        let refuse = || {
            Error::refused("location", format!("expected a point and a direction, such as 55X or 10-Z, found {text:?}"))
        };
        let unsigned = text.replacen(['-', '+'], "", 1);
        let unsigned = unsigned.trim();
        let (digits, name) = unsigned.split_at(unsigned.find(|c: char| !c.is_ascii_digit()).unwrap_or(unsigned.len()));
        let direction = match name.trim().chars().collect::<Vec<_>>()[..] {
            [] if !text.contains('-') => Some(Direction::NONE),
            [letter] => Direction::from_letter(letter),
            ['t' | 'T', _] => parse_code(name, Direction::KNOWN, Direction).ok(),
            _ => None,
        };
        let direction = direction.ok_or_else(refuse)?.0 * if text.contains('-') { -1 } else { 1 };
        Ok(Self { point: digits.parse().map_err(|_| refuse())?, direction: Direction(direction) })
    }
}

/// The channel behind a trace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sensor {
    /// The channel's name in the file.
    pub name: String,
    /// The unit that it measures in, such as `g` or `N`.
    pub unit: String,
    /// Where it is. Point 0 with no direction means that the file does not say.
    pub location: Location,
    pub(crate) is_ac_coupled: bool,
}

/// A date and time as an instrument's clock gave it, without a time zone.
///
/// It displays as, and parses from, `2024-03-09 14:45:00.250`. The time may be shortened or left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp {
    /// The year, in full.
    pub year: u16,
    /// 1 to 12.
    pub month: u8,
    /// 1 to 31.
    pub day: u8,
    /// 0 to 23.
    pub hour: u8,
    /// 0 to 59.
    pub minute: u8,
    /// 0 to 59.
    pub second: u8,
    /// 0 to 999.
    pub millisecond: u16,
}

impl Timestamp {
    /// What builders store when they are given no date, so that their output never varies.
    pub(crate) const DEFAULT: Self =
        Self { year: 2000, month: 1, day: 1, hour: 0, minute: 0, second: 0, millisecond: 0 };

    /// From year, month, day, hour, minute, second and millisecond, if they name a real moment.
    pub(crate) fn from_parts(parts: [impl Into<i64>; 7]) -> Option<Self> {
        let parts = parts.map(Into::into);
        let [year, month, day, hour, minute, second, millisecond] = parts;
        let limits = [1..=9999, 1..=12, 1..=days_in_month(year, month), 0..=23, 0..=59, 0..=59, 0..=999];
        parts.iter().zip(limits).all(|(part, limit)| limit.contains(part)).then_some(Self {
            year: year as u16,
            month: month as u8,
            day: day as u8,
            hour: hour as u8,
            minute: minute as u8,
            second: second as u8,
            millisecond: millisecond as u16,
        })
    }

    /// The inverse of [`Self::from_parts`]. It refuses a moment that does not exist.
    pub(crate) fn parts(self) -> Result<[u16; 7]> {
        let Self { year, month, day, hour, minute, second, millisecond } = self;
        let parts = [year, month.into(), day.into(), hour.into(), minute.into(), second.into(), millisecond];
        Self::from_parts(parts).map(|_| parts).ok_or_else(|| Error::refused("date", format!("there is no {self}")))
    }
}

pub(super) fn days_in_month(year: i64, month: i64) -> i64 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, hour, minute, second, millisecond } = *self;
        let pairs = [('-', month), ('-', day), (' ', hour), (':', minute), (':', second)];
        // Padding by `{:02}` was a quarter of what a table's row cost.
        let mut text = String::with_capacity(24);
        push_digits(&mut text, year, 4);
        for (mark, number) in pairs {
            text.push(mark);
            push_digits(&mut text, number.into(), 2);
        }
        if millisecond > 0 {
            text.push('.');
            push_digits(&mut text, millisecond, 3);
        }
        f.write_str(&text)
    }
}

fn push_digits(text: &mut String, number: u16, at_least: usize) {
    if number >= 10 || at_least > 1 {
        push_digits(text, number / 10, at_least.saturating_sub(1));
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

/// Reads numbers alone, from the year down. Any of the marks may stand between any two.
fn year_first(text: &str) -> Option<Timestamp> {
    const MARKS: [char; 4] = ['-', ' ', 'T', ':'];

    // Whatever follows the milliseconds is passed over.
    let text = text.find('.').and_then(|point| text.get(..point + 4)).unwrap_or(text);
    let is_numbers = text.chars().all(|c| c.is_ascii_digit() || c == '.' || MARKS.contains(&c));
    if !is_numbers || text.find('-') != Some(4) || text.matches(MARKS).count() > 5 {
        return None;
    }
    let (date, time) = match text.match_indices(MARKS).nth(2) {
        Some((end, _)) => (&text[..end], &text[end + 1..]),
        None => (text, "0"),
    };
    let [year, month, day] = WrittenDate::parse(&date.replace(MARKS, "-"))?.parts(Order::YearMonthDay);
    let [hour, minute, second, millisecond] = WrittenTime::parse(&time.replace(MARKS, ":"))?.parts();
    Timestamp::from_parts([year, month, day, hour, minute, second, millisecond])
}

impl FromStr for Timestamp {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        year_first(text.trim()).ok_or_else(|| {
            Error::refused("date", format!("expected a date such as 2024-03-09 14:45:00, found {text:?}"))
        })
    }
}
