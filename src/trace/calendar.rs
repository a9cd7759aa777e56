//! Moving a date by days, hours and the like.

use std::str::FromStr;

use super::Timestamp;
use super::describe::days_in_month;
use crate::error::{Error, Result};

const DAY: i64 = 86_400_000;

/// How far to move a clock. It parses from a sign and amounts of `y`, `mo`, `w`, `d`, `h`, `m`, `s`
/// and `ms`, as in `-1h30m`. The sign covers them all.
///
/// ```
/// let date: labfmt::Timestamp = "2024-03-01 00:45".parse()?;
/// assert_eq!(date.shifted("-1h30m".parse()?)?.to_string(), "2024-02-29 23:15:00");
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shift {
    months: i64,
    milliseconds: i64,
}

impl Shift {
    /// The shift that takes `from` to `to`.
    pub fn between(from: Timestamp, to: Timestamp) -> Self {
        Self { months: 0, milliseconds: to.milliseconds() - from.milliseconds() }
    }
}

impl FromStr for Shift {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse =
            || Error::refused("shift", format!("expected an amount such as -1h30m, +2d or 1y, found {text:?}"));
        let mut shift = Self::default();
        let mut rest = text.trim().trim_start_matches(['+', '-']).trim_start();
        if rest.is_empty() {
            return Err(refuse());
        }
        while !rest.is_empty() {
            let (amount, after) = rest.split_at(rest.find(char::is_alphabetic).ok_or_else(refuse)?);
            let (unit, after) = after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
            let amount =
                amount.trim().parse().ok().filter(|amount: &f64| (0.0..1e9).contains(amount)).ok_or_else(refuse)?;
            let (total, size) = match unit {
                "y" | "mo" if amount.fract() != 0.0 => return Err(refuse()),
                "y" => (&mut shift.months, 12),
                "mo" => (&mut shift.months, 1),
                "w" => (&mut shift.milliseconds, 7 * DAY),
                "d" => (&mut shift.milliseconds, DAY),
                "h" => (&mut shift.milliseconds, 3_600_000),
                "m" | "min" => (&mut shift.milliseconds, 60_000),
                "s" => (&mut shift.milliseconds, 1000),
                "ms" => (&mut shift.milliseconds, 1),
                _ => return Err(refuse()),
            };
            *total = total.saturating_add((amount * size as f64).round() as i64);
            rest = after.trim_start();
        }
        let sign = if text.trim().starts_with('-') { -1 } else { 1 };
        Ok(Self { months: shift.months * sign, milliseconds: shift.milliseconds * sign })
    }
}

impl Timestamp {
    /// This moment moved by `shift`: first its months, to the last day of one that is too short, and then the rest.
    ///
    /// # Errors
    /// The result is outside the years 1 to 9999.
    pub fn shifted(self, shift: Shift) -> Result<Self> {
        let moved = || {
            let months = (i64::from(self.year) * 12 + i64::from(self.month) - 1).checked_add(shift.months)?;
            let year = u16::try_from(months.div_euclid(12)).ok()?;
            let month = months.rem_euclid(12) + 1;
            let day = self.day.min(days_in_month(year.into(), month) as u8);
            Self::from_milliseconds(
                Self { year, month: month as u8, day, ..self }.milliseconds().checked_add(shift.milliseconds)?,
            )
        };
        moved().ok_or_else(|| Error::refused("date", format!("{self} would move outside the years 1 to 9999")))
    }

    /// Since the start of the year 1.
    pub(crate) fn milliseconds(self) -> i64 {
        let year = i64::from(self.year);
        let days = days_before(year) + (1..self.month).map(|month| days_in_month(year, month.into())).sum::<i64>();
        let seconds = (i64::from(self.hour) * 60 + i64::from(self.minute)) * 60 + i64::from(self.second);
        (days + i64::from(self.day) - 1) * DAY + seconds * 1000 + i64::from(self.millisecond)
    }

    pub(crate) fn from_milliseconds(since: i64) -> Option<Self> {
        let days = since.div_euclid(DAY);
        let time = since.rem_euclid(DAY);
        let year = (days / 366 + 1..=9999).take_while(|&year| days_before(year) <= days).last()?;
        let mut month = 1;
        let mut day = days - days_before(year);
        while month < 12 && day >= days_in_month(year, month) {
            day -= days_in_month(year, month);
            month += 1;
        }
        Self::from_parts([year, month, day + 1, time / 3_600_000, time / 60_000 % 60, time / 1000 % 60, time % 1000])
    }
}

fn days_before(year: i64) -> i64 {
    let past = year - 1;
    past * 365 + past / 4 - past / 100 + past / 400
}
