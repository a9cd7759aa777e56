//! The date and the time, which are text in no fixed form.

use super::Measurement;
use crate::trace::Timestamp;
use crate::trace::written::{Order, WrittenDate, WrittenTime, full_year};

/// Two-digit years run from this one for a century.
const FIRST_SHORT_YEAR: i64 = 1970;

/// A date that is written as three numbers.
struct Numeric {
    /// The year as it is written, the month and the day.
    parts: [i64; 3],
    order: Order,
    separator: char,
    has_short_year: bool,
}

impl Numeric {
    /// STAR is an American program, so the month comes first unless dots or the numbers say otherwise.
    fn parse(text: &str) -> Option<Self> {
        let date = WrittenDate::parse(text.trim()).filter(|date| date.month_name.is_none())?;
        let separator = date.separator.filter(|&separator| "-/.".contains(separator))?;
        let order = match date.numbers[0] {
            first if first > 31 || date.words[0].len() > 2 => Order::YearMonthDay,
            first if first > 12 => Order::DayMonthYear,
            _ => date.order.unwrap_or(Order::MonthDayYear),
        };
        Some(Self { parts: date.parts(order), order, separator, has_short_year: date.year_digits(order) <= 2 })
    }

    fn at(&self, [hour, minute, second, millisecond]: [i64; 4]) -> Option<Timestamp> {
        let [year, month, day] = self.parts;
        let year = if self.has_short_year { full_year(year, FIRST_SHORT_YEAR) } else { year };
        Timestamp::from_parts([year, month, day, hour, minute, second, millisecond])
    }

    /// Another date in the same form, if it would be read back as that.
    fn respelled(&self, date: Timestamp) -> Option<String> {
        let mut words = [const { String::new() }; 3];
        let year = if self.has_short_year { date.year % 100 } else { date.year };
        for (index, number) in self.order.places().into_iter().zip([year, date.month.into(), date.day.into()]) {
            words[index] = format!("{number:02}");
        }
        let text = words.join(&self.separator.to_string());
        let read = Self::parse(&text)?.at([0; 4])?;
        ((read.year, read.month, read.day) == (date.year, date.month, date.day)).then_some(text)
    }
}

/// The hour, minute, second and millisecond of text such as `14:45` or `2:45:10 PM`, possible or not.
fn time_of_day(text: &str) -> Option<[i64; 4]> {
    if text.trim().is_empty() {
        return Some([0; 4]);
    }
    let time = WrittenTime::parse(text.trim())?;
    // A lone number such as 1445 or 14.45 is no hour, but some other way to write a time.
    let is_other_form = time.minute.is_none() && (time.hour >= 24 || !time.fraction.is_empty());
    (!is_other_form && time.zone == 0).then(|| time.parts())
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
        Numeric::parse(&self.date.to_string()).is_some_and(|Numeric { parts: [_, month, day], order, .. }| {
            order == Order::MonthDayYear && month != day && day <= 12
        })
    }

    /// Whether the date is in a known form and names no day. All zeros means that it was never set.
    pub(crate) fn has_impossible_date(&self) -> bool {
        Numeric::parse(&self.date.to_string()).is_some_and(|date| date.parts != [0; 3] && date.at([0; 4]).is_none())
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
