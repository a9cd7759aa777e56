//! The moment that a date or a clock time in another tool's file stands for.

use crate::trace::Timestamp;
use crate::trace::written::{Order, WrittenDate, WrittenTime, date_and_time, full_year};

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

    /// Only compact forms count, so that a title or a row of numbers is not taken for a date.
    fn parse(text: &str) -> Option<Self> {
        let written = WrittenDate::parse(text)?;
        let order = written.order.unwrap_or(Order::MonthDayYear);
        let is_compact = match (written.separator?, written.month_name) {
            (',', _) => false,
            (_, Some(name)) => name.len() == 3 && order != Order::MonthDayYear,
            (' ', None) => order == Order::YearMonthDay,
            (_, None) => true,
        };
        if !is_compact || written.words.iter().any(|word| word.len() > 4) {
            return None;
        }
        let [year, month, day] = written.parts(order);
        let parts = match written.year_digits(order) {
            2 => [full_year(year, 1970), month, day],
            4 => [year, month, day],
            _ => return None,
        };
        let date = if written.order.is_some() { Self::Known(parts) } else { Self::Doubtful(parts) };
        date.read(true).or(date.read(false)).map(|_| date)
    }
}

impl Moment {
    /// Reads `2024-03-09T14:45:00.25+01:00`, `09.03.2024 14:45`, `09-Mar-24`, `2:45:00 PM` and the like.
    pub(super) fn parse(text: &str) -> Option<Self> {
        match date_and_time(text.trim()) {
            (date, "") => Some(Self { date: Some(Date::parse(date)?), ..Self::default() }),
            ("", time) => Self::of_clock(time),
            (date, time) => Some(Self { date: Some(Date::parse(date)?), ..Self::of_clock(time)? }),
        }
    }

    /// Reads the nanoseconds since 1970, or the seconds with eight or nine places: too many digits for a double.
    pub(super) fn of_epoch(text: &str) -> Option<Self> {
        const EPOCH: Timestamp = Timestamp { year: 1970, ..Timestamp::DEFAULT };

        let (seconds, rest) = text.split_at_checked(10).filter(|_| text.starts_with(['1', '2']))?;
        let fraction = rest.strip_prefix(['.', ',']).unwrap_or(rest);
        let is_long = fraction.len() == 9 || (fraction.len() == 8 && rest.len() == 9);
        if !is_long || !seconds.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let since: i128 = format!("{seconds}{fraction:0<9}").parse().ok()?;
        let day = Timestamp::from_milliseconds(EPOCH.milliseconds() + (since / DAY * 86_400_000) as i64)?;
        let date = Date::Known([day.year.into(), day.month.into(), day.day.into()]);
        Some(Self { date: Some(date), clock: Some(since % DAY), zone: 0, places: fraction.len() as i32 })
    }

    fn of_clock(text: &str) -> Option<Self> {
        let time = WrittenTime::parse(text)?;
        let [hour, minute, second] = match time.second {
            // A spreadsheet shows a time with a fraction as minutes and seconds.
            None if !time.fraction.is_empty() => [0, time.hour, time.minute?],
            second => [time.hour, time.minute?, second.unwrap_or(0)],
        };
        if hour >= 24 || minute >= 60 || second > 60 {
            return None;
        }
        Some(Self {
            date: None,
            clock: Some(i128::from(3600 * hour + 60 * minute + second) * SECOND + i128::from(time.nanoseconds())),
            zone: i128::from(60 * time.zone) * SECOND,
            places: time.fraction.len().min(9) as i32,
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
