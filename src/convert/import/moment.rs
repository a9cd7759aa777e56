//! Dates and clock times, as instruments and spreadsheets write them.

use crate::convert::MONTHS;
use crate::trace::Timestamp;

pub(super) const SECOND: i128 = 1_000_000_000;
pub(super) const DAY: i128 = 86_400 * SECOND;

/// A date, a time of day, or both.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Moment {
    pub(super) date: Option<Date>,
    /// Nanoseconds since midnight.
    pub(super) clock: Option<i128>,
    /// Nanoseconds ahead of UTC.
    zone: i128,
    /// The decimal places of the seconds.
    pub(super) places: i32,
}

/// A year, a month and a day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Date {
    Known([i64; 3]),
    /// As in `03/09/2024`: the month and the day may be the other way round.
    Doubtful([i64; 3]),
}

impl Date {
    /// Its parts, if there is such a day.
    pub(super) fn read(self, is_day_first: bool) -> Option<[i64; 3]> {
        let [year, month, day] = match self {
            Self::Doubtful([year, day, month]) if is_day_first => [year, month, day],
            Self::Known(parts) | Self::Doubtful(parts) => parts,
        };
        Timestamp::from_parts([year, month, day, 0, 0, 0, 0]).map(|_| [year, month, day])
    }

    fn parse(text: &str) -> Option<Self> {
        let separator = text.chars().find(|c| "-/. ".contains(*c))?;
        let mut parts = text.split(separator);
        let [first, second, third] = [parts.next()?, parts.next()?, parts.next().filter(|_| parts.next().is_none())?];
        let named = (1..).zip(MONTHS).find(|(_, name)| name.eq_ignore_ascii_case(second)).map(|(month, _)| month);
        let [a, b, c] = [whole(first)?, named.or_else(|| whole(second))?, whole(third)?];
        let year = match third.len() {
            2 => Some(c + if c < 70 { 2000 } else { 1900 }),
            4 => Some(c),
            _ => None,
        };
        let date = match () {
            () if first.len() == 4 => Self::Known([a, b, c]),
            () if separator == ' ' && named.is_none() => return None,
            () if named.is_some() || separator == '.' => Self::Known([year?, b, a]),
            () => Self::Doubtful([year?, a, b]),
        };
        date.read(true).or(date.read(false)).map(|_| date)
    }
}

impl Moment {
    /// Reads `2024-03-09T14:45:00.25+01:00`, `09.03.2024 14:45`, `09-Mar-24`, `2:45:00 PM` and the like.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let Some(colon) = text.find(':') else {
            return Some(Self { date: Some(Date::parse(text)?), ..Self::default() });
        };
        let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let clock = Self::of_clock(&text[date.len()..])?;
        match date.trim_end_matches([' ', 'T', '_', ',']) {
            "" => Some(clock),
            date => Some(Self { date: Some(Date::parse(date)?), ..clock }),
        }
    }

    fn of_clock(text: &str) -> Option<Self> {
        let (clock, suffix) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len()));
        // Keysight's loggers put a third colon before the milliseconds.
        let after_colon =
            || clock.rsplit_once(':').filter(|(clock, rest)| clock.matches(':').count() == 2 && rest.len() == 3);
        let (clock, fraction) = clock.split_once(['.', ',']).or_else(after_colon).unwrap_or((clock, ""));
        let mut parts = clock.split(':').map(whole);
        let (hour, minute, second) = match [parts.next()?, parts.next()?, parts.next().unwrap_or(Some(-1))] {
            // A spreadsheet shows a time with a fraction as minutes and seconds.
            [minute, second, Some(-1)] if !fraction.is_empty() => (0, minute?, second?),
            [hour, minute, second] => (hour?, minute?, second?.max(0)),
        };
        let (hour, zone) = match suffix.trim() {
            "" | "Z" | "UTC" => (hour, 0),
            half if half.eq_ignore_ascii_case("am") && hour <= 12 => (hour % 12, 0),
            half if half.eq_ignore_ascii_case("pm") && hour <= 12 => (hour % 12 + 12, 0),
            zone => (hour, zone_minutes(zone)?),
        };
        let is_clock = hour < 24 && minute < 60 && second <= 60 && parts.next().is_none();
        (is_clock && fraction.bytes().all(|byte| byte.is_ascii_digit())).then_some(())?;
        let nanoseconds =
            fraction.bytes().chain([b'0'; 9]).take(9).fold(0, |sum, digit| 10 * sum + i128::from(digit - b'0'));
        Some(Self {
            date: None,
            clock: Some(i128::from(3600 * hour + 60 * minute + second) * SECOND + nanoseconds),
            zone: i128::from(60 * zone) * SECOND,
            places: fraction.len().min(9) as i32,
        })
    }

    /// Nanoseconds from some fixed moment, or from midnight if it has no date.
    pub(super) fn instant(self, is_day_first: bool) -> Option<i128> {
        let midnight =
            |date: Date| Some(Self { date: Some(date), ..Self::default() }.timestamp(is_day_first)?.milliseconds());
        let milliseconds = self.date.map_or(Some(0), midnight)?;
        Some(i128::from(milliseconds) * (SECOND / 1000) + self.clock.unwrap_or(0) - self.zone)
    }

    /// Its timestamp, unless the day and the month could be either way round.
    pub(super) fn certain_timestamp(self) -> Option<Timestamp> {
        match [true, false].map(|is_day_first| self.timestamp(is_day_first)) {
            [Some(one), Some(other)] if one != other => None,
            [one, other] => one.or(other),
        }
    }

    /// As its own clock showed it, if it has a date.
    pub(super) fn timestamp(self, is_day_first: bool) -> Option<Timestamp> {
        let [year, month, day] = self.date?.read(is_day_first)?;
        let ms = (self.clock.unwrap_or(0) / 1_000_000) as i64;
        Timestamp::from_parts([year, month, day, ms / 3_600_000, ms / 60_000 % 60, ms / 1000 % 60, ms % 1000])
    }
}

fn whole(digits: &str) -> Option<i64> {
    (digits.len() <= 4 && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| digits.parse().ok())?
}

/// From `+01:00`, `-0530` or `+01`.
fn zone_minutes(zone: &str) -> Option<i64> {
    let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
    let minutes = match (digits.len(), whole(&digits)?) {
        (2, hours) => 60 * hours,
        (4, both) => both / 100 * 60 + both % 100,
        _ => return None,
    };
    Some(if zone.starts_with('-') { -minutes } else { minutes })
}
