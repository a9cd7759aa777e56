//! The one parser of dates and times of day.
//!
//! It says what the text shows. The caller decides what the text leaves open, such as the century,
//! or whether `03/09` is in March, and whether there is such a moment.

pub(crate) const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const SEPARATORS: [char; 5] = ['-', '/', '.', ' ', ','];

/// The order of a date's three words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    YearMonthDay,
    MonthDayYear,
    DayMonthYear,
}

impl Order {
    /// The indexes of the year, the month and the day.
    pub(crate) fn places(self) -> [usize; 3] {
        match self {
            Self::YearMonthDay => [0, 1, 2],
            Self::MonthDayYear => [2, 0, 1],
            Self::DayMonthYear => [2, 1, 0],
        }
    }
}

/// A date such as `2024-03-09`, `9.3.24`, `09-Mar-24` or `March 9, 2024`.
pub(crate) struct WrittenDate<'a> {
    pub(crate) words: [&'a str; 3],
    /// The number of each word, or of the month that it names.
    pub(crate) numbers: [i64; 3],
    /// `None` if the day or the month may be first.
    pub(crate) order: Option<Order>,
    /// The character between the words, if it is the same one twice and there is nothing else.
    pub(crate) separator: Option<char>,
    pub(crate) month_name: Option<&'a str>,
}

impl<'a> WrittenDate<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let mut found = text.split(SEPARATORS).filter(|word| !word.is_empty());
        let words = [found.next()?, found.next()?, found.next()?];
        if found.next().is_some() {
            return None;
        }

        let mut numbers = [0; 3];
        let mut named_at = None;
        for (index, word) in words.into_iter().enumerate() {
            numbers[index] = match whole(word) {
                Some(number) => number,
                None if index < 2 && named_at.is_none() => {
                    named_at = Some(index);
                    month_named(word)?
                }
                None => return None,
            };
        }

        let order = match named_at {
            Some(0) => Some(Order::MonthDayYear),
            _ if words[0].len() == 4 => Some(Order::YearMonthDay),
            Some(_) => Some(Order::DayMonthYear),
            // Wherever dots are used, the day comes first.
            None if text.contains('.') => Some(Order::DayMonthYear),
            None => None,
        };
        let separator = SEPARATORS.into_iter().find(|&separator| text.split(separator).eq(words));
        Some(Self { words, numbers, order, separator, month_name: named_at.map(|index| words[index]) })
    }

    /// The year as it is written, the month and the day.
    pub(crate) fn parts(&self, order: Order) -> [i64; 3] {
        order.places().map(|index| self.numbers[index])
    }

    pub(crate) fn year_digits(&self, order: Order) -> usize {
        self.words[order.places()[0]].len()
    }
}

/// The year that ends in the two digits of `short`, in the hundred years from `first`.
pub(crate) fn full_year(short: i64, first: i64) -> i64 {
    first + (short - first).rem_euclid(100)
}

/// A time of day such as `14`, `2:45 PM` or `14:45:00,25+01:00`. Its numbers may be out of range.
pub(crate) struct WrittenTime<'a> {
    /// On the clock of 24 hours.
    pub(crate) hour: i64,
    pub(crate) minute: Option<i64>,
    pub(crate) second: Option<i64>,
    /// The digits after the decimal mark.
    pub(crate) fraction: &'a str,
    /// Minutes ahead of UTC, or 0 if no zone is given.
    pub(crate) zone: i64,
}

impl<'a> WrittenTime<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let end = text.find(|c: char| !c.is_ascii_digit() && !":., ".contains(c)).unwrap_or(text.len());
        let (clock, fraction) = split_fraction(text[..end].trim());
        if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let mut numbers = [None; 3];
        for (index, word) in clock.split(':').enumerate() {
            *numbers.get_mut(index)? = Some(whole(word.trim())?);
        }
        let [hour, minute, second] = numbers;
        let mut time = Self { hour: hour?, minute, second, fraction, zone: 0 };

        let suffix = text[end..].replace(|c: char| c == '.' || c.is_whitespace(), "").to_ascii_lowercase();
        match suffix.as_str() {
            "" | "z" | "utc" => {}
            "am" | "pm" if time.hour > 12 => {}
            "am" => time.hour %= 12,
            "pm" => time.hour = time.hour % 12 + 12,
            zone => time.zone = zone_minutes(zone)?,
        }
        Some(time)
    }

    /// The fraction, cut off after nine digits.
    pub(crate) fn nanoseconds(&self) -> i64 {
        let digits = self.fraction.bytes().chain([b'0'; 9]).take(9);
        digits.fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0'))
    }

    /// The hour, minute, second and millisecond, with 0 for those that are left out.
    pub(crate) fn parts(&self) -> [i64; 4] {
        [self.hour, self.minute.unwrap_or(0), self.second.unwrap_or(0), self.nanoseconds() / 1_000_000]
    }
}

/// Divides text into a date, and a time that has a colon. Either may be empty.
#[cfg(feature = "convert")]
pub(crate) fn date_and_time(text: &str) -> (&str, &str) {
    let Some(colon) = text.find(':') else { return (text, "") };
    let before_hour = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    (before_hour.trim_end_matches([' ', 'T', '_', ',']), &text[before_hour.len()..])
}

fn split_fraction(clock: &str) -> (&str, &str) {
    if let Some(parts) = clock.split_once(['.', ',']) {
        return parts;
    }
    // Keysight's loggers put a third colon before the milliseconds.
    match clock.rsplit_once(':') {
        Some((before, after)) if before.matches(':').count() == 2 && after.len() == 3 => (before, after),
        _ => (clock, ""),
    }
}

fn whole(word: &str) -> Option<i64> {
    if !word.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    word.parse::<u32>().ok().map(i64::from)
}

fn month_named(word: &str) -> Option<i64> {
    let start = word.get(..3)?;
    MONTHS.iter().position(|name| name.eq_ignore_ascii_case(start)).map(|index| index as i64 + 1)
}

/// From `+01:00`, `-0530` or `+01`.
fn zone_minutes(zone: &str) -> Option<i64> {
    let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
    let number = whole(&digits)?;
    let minutes = match digits.len() {
        2 => 60 * number,
        4 => number / 100 * 60 + number % 100,
        _ => return None,
    };
    Some(if zone.starts_with('-') { -minutes } else { minutes })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Timestamp;

    #[test]
    fn a_date_has_the_order_that_its_form_shows() {
        let read = |text| WrittenDate::parse(text).map(|date| date.order.map(|order| date.parts(order)));
        for text in ["2024-03-09", "2024/3/9", "9.3.2024", "09-Mar-2024", "March 9, 2024", "Sept. 9 2024"] {
            let month = if text.starts_with('S') { 9 } else { 3 };
            assert_eq!(read(text), Some(Some([2024, month, 9])), "{text}");
        }
        assert_eq!(read("03/09/2024"), Some(None));
        for text in ["", "1.5", "1.2.3.4", "Mar Apr 2024", "9 3 Mar", "9 Mäx 2024", "1/2/99999999999"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn a_time_is_put_on_the_clock_of_24_hours() {
        let read = |text| WrittenTime::parse(text).map(|time| (time.parts(), time.zone));
        assert_eq!(read("12:05 a.m."), Some(([0, 5, 0, 0], 0)));
        assert_eq!(read("2:45:10\u{202f}PM"), Some(([14, 45, 10, 0], 0)));
        assert_eq!(read("14:45:10:250"), Some(([14, 45, 10, 250], 0)));
        assert_eq!(read("14:45:10,25-05:30"), Some(([14, 45, 10, 250], -330)));
        for text in ["", "14:", "1:2:3:4", "14:45 h", "14:45:10.2.5"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn a_timestamp_has_its_year_first() {
        let read = |text: &str| text.parse::<Timestamp>().ok().map(|moment| moment.to_string());
        assert_eq!(read("2024-3-9").unwrap(), "2024-03-09 00:00:00");
        assert_eq!(read("2024-03-09T14").unwrap(), "2024-03-09 14:00:00");
        assert_eq!(read("2024-03-09-14-45-10").unwrap(), "2024-03-09 14:45:10");
        assert_eq!(read("2024-03-09T14:45:10.250Z").unwrap(), "2024-03-09 14:45:10.250");
        for text in ["09.03.2024", "2024-03", "2023-02-29", "2024-03-09 24:00", "2024-03-09 14:45:10+01:00"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
