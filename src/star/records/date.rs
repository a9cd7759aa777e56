//! The date and the time, which are text in no fixed form.

use super::Measurement;
use crate::trace::Timestamp;

/// The order of a date's numbers, as indexes of the year, the month and the day.
type Order = [usize; 3];

const YEAR_FIRST: Order = [0, 1, 2];
const MONTH_FIRST: Order = [2, 0, 1];
const DAY_FIRST: Order = [2, 1, 0];

/// Two-digit years run from this one for a century.
const FIRST_SHORT_YEAR: u32 = 1970;

/// A date that is written as three numbers.
struct Numeric {
    numbers: [u32; 3],
    order: Order,
    separator: char,
    has_short_year: bool,
}

impl Numeric {
    /// STAR is an American program, so the month comes first unless dots or the numbers say otherwise.
    fn parse(text: &str) -> Option<Self> {
        let separator = text.chars().find(|c| "-/.".contains(*c))?;
        let words: [&str; 3] = text.trim().split(separator).collect::<Vec<_>>().try_into().ok()?;
        let numbers = [words[0].parse().ok()?, words[1].parse().ok()?, words[2].parse().ok()?];
        let order = match numbers[0] {
            first if first > 31 || words[0].len() > 2 => YEAR_FIRST,
            first if first > 12 || separator == '.' => DAY_FIRST,
            _ => MONTH_FIRST,
        };
        Some(Self { numbers, order, separator, has_short_year: words[order[0]].len() <= 2 })
    }

    fn at(&self, [hour, minute, second, millisecond]: [u32; 4]) -> Option<Timestamp> {
        let [year, month, day] = self.order.map(|index| self.numbers[index]);
        let in_century = || FIRST_SHORT_YEAR + (year + 100 - FIRST_SHORT_YEAR % 100) % 100;
        let year = if self.has_short_year { in_century() } else { year };
        Timestamp::from_parts([year, month, day, hour, minute, second, millisecond])
    }

    /// Another date in the same form, if it would be read back as that.
    fn respelled(&self, date: Timestamp) -> Option<String> {
        let mut words = [const { String::new() }; 3];
        let year = if self.has_short_year { date.year % 100 } else { date.year };
        for (index, number) in self.order.into_iter().zip([year, date.month.into(), date.day.into()]) {
            words[index] = format!("{number:02}");
        }
        let text = words.join(&self.separator.to_string());
        let read = Self::parse(&text)?.at([0; 4])?;
        ((read.year, read.month, read.day) == (date.year, date.month, date.day)).then_some(text)
    }
}

/// The hour, minute, second and millisecond of text such as `14:45` or `2:45:10 PM`, possible or not.
fn time_of_day(text: &str) -> Option<[u32; 4]> {
    let text = text.trim().to_ascii_uppercase();
    if text.is_empty() {
        return Some([0; 4]);
    }
    let (digits, half) = match (text.strip_suffix("AM"), text.strip_suffix("PM")) {
        (Some(digits), _) => (digits, Some(0)),
        (_, Some(digits)) => (digits, Some(12)),
        _ => (text.as_str(), None),
    };
    let (whole, fraction) = digits.trim().split_once('.').unwrap_or((digits.trim(), ""));
    let (hour, minute, second) = match whole.split(':').map(|word| word.parse().ok()).collect::<Option<Vec<u32>>>()?[..]
    {
        [hour] if fraction.is_empty() && hour < 24 => (hour, 0, 0),
        [hour, minute] => (hour, minute, 0),
        [hour, minute, second] => (hour, minute, second),
        _ => return None,
    };
    let hour = half.filter(|_| hour <= 12).map_or(hour, |half| hour % 12 + half);
    Some([hour, minute, second, format!("{fraction:0<3.3}").parse().ok()?])
}

impl Measurement {
    /// When it was measured, if the two texts are in a known form and name a real moment.
    pub(crate) fn moment(&self) -> Option<Timestamp> {
        let whole = || format!("{} {}", self.date, self.time).parse().ok();
        let in_parts = || Numeric::parse(&self.date.to_string())?.at(time_of_day(&self.time.to_string())?);
        in_parts().or_else(whole)
    }

    /// Whether the day and the month could be the other way round.
    pub(crate) fn has_ambiguous_date(&self) -> bool {
        Numeric::parse(&self.date.to_string())
            .is_some_and(|Numeric { numbers: [a, b, _], order, .. }| order == MONTH_FIRST && a != b && b <= 12)
    }

    /// Whether the date is in a known form and names no day. All zeros means that it was never set.
    pub(crate) fn has_impossible_date(&self) -> bool {
        Numeric::parse(&self.date.to_string()).is_some_and(|date| date.numbers != [0; 3] && date.at([0; 4]).is_none())
    }

    pub(crate) fn has_impossible_time(&self) -> bool {
        time_of_day(&self.time.to_string())
            .is_some_and(|[hour, minute, second, _]| hour > 23 || minute.max(second) > 59)
    }

    /// The texts of `date` and `time` for another moment, to the second. The date keeps its form if it can.
    pub(crate) fn spell(&self, moment: Timestamp) -> [String; 2] {
        let Timestamp { year, month, day, hour, minute, second, .. } = moment;
        let own = Numeric::parse(&self.date.to_string()).and_then(|date| date.respelled(moment));
        [own.unwrap_or_else(|| format!("{year:04}-{month:02}-{day:02}")), format!("{hour:02}:{minute:02}:{second:02}")]
    }
}
