//! Whether a cell is a field's own date or time as a spreadsheet spells it, or another.

use super::{Habits, Judgement, Verdict};
use crate::trace::Timestamp;
use crate::trace::written::{Order, WrittenDate, WrittenTime, date_and_time, full_year};

const DAY: i64 = 86_400_000;

/// A moment that a cell can mean.
#[derive(Clone, Copy, PartialEq)]
struct PossibleDate {
    moment: Timestamp,
    /// The milliseconds in its last digit.
    step: i64,
    /// Whether it took the day to come before the month, if it had to choose.
    day_first: Option<bool>,
}

struct TimeOfDay {
    /// Since midnight.
    milliseconds: i64,
    /// The milliseconds in its last digit.
    step: i64,
}

fn time_of_day(text: &str) -> Option<TimeOfDay> {
    let time = WrittenTime::parse(text)?;
    let [hour, minute, second, _] = time.parts();
    let step = match time.second {
        Some(_) => 1000 / 10_i64.pow(time.fraction.len().min(3) as u32),
        None if time.minute.is_some() && time.nanoseconds() == 0 => 60_000,
        None => return None,
    };
    if hour >= 24 || minute >= 60 || second >= 60 || time.zone != 0 {
        return None;
    }
    let fraction = (time.nanoseconds() + 500_000) / 1_000_000;
    Some(TimeOfDay { milliseconds: ((hour * 60 + minute) * 60 + second) * 1000 + fraction, step })
}

/// Every moment that the cell can mean. A year of two digits is taken in the century nearest to `near_year`.
fn possible_dates(cell: &str, near_year: i64) -> Vec<PossibleDate> {
    let (date, time) = date_and_time(cell);
    let time = if time.is_empty() { Some(TimeOfDay { milliseconds: 0, step: DAY }) } else { time_of_day(time) };
    let (Some(date), Some(time)) = (WrittenDate::parse(date), time) else { return Vec::new() };
    let in_order = |order: Order| {
        let [year, month, day] = date.parts(order);
        let year = if date.year_digits(order) == 2 { full_year(year, near_year - 49) } else { year };
        let midnight = Timestamp::from_parts([year, month, day, 0, 0, 0, 0])?;
        Some(PossibleDate {
            moment: Timestamp::from_milliseconds(midnight.milliseconds() + time.milliseconds)?,
            step: time.step,
            day_first: date.order.is_none().then_some(order == Order::DayMonthYear),
        })
    };
    let orders = date.order.map_or(vec![Order::DayMonthYear, Order::MonthDayYear], |order| vec![order]);
    orders.into_iter().filter_map(in_order).collect()
}

/// The moment that a count of days stands for, as a spreadsheet shows a date that has lost its format.
fn serial(cell: &str) -> Option<PossibleDate> {
    let text = cell.replace(',', ".");
    let epoch = Timestamp::from_parts([1899, 12, 30, 0, 0, 0, 0])?;
    let days = text.parse::<f64>().ok().filter(|days| (10_000.0..100_000.0).contains(days))?;
    let step = DAY / 10_i64.pow(text.split_once('.').map_or(0, |(_, fraction)| fraction.len().min(7)) as u32);
    let moment = Timestamp::from_milliseconds(epoch.milliseconds() + (days * DAY as f64).round() as i64)?;
    Some(PossibleDate { moment, step, day_first: None })
}

/// Whether the cell has its day before its month, if it can be read only one way.
pub(super) fn shows_day_first(cell: &str) -> Option<bool> {
    if let [only] = possible_dates(cell, 2000)[..] { only.day_first } else { None }
}

/// The judgement on a cell for a field whose `own` text is a date or a time of day, if both are.
pub(super) fn judge(cell: &str, own: &str, habits: Habits) -> Option<Judgement> {
    let Ok(old) = own.parse::<Timestamp>() else {
        let old = time_of_day(own)?;
        let new = time_of_day(cell)?;
        return (0..new.step).contains(&(old.milliseconds - new.milliseconds)).then_some(Ok(Verdict::Respelled));
    };
    // Excel shows a moment that has a fraction as its minutes and seconds alone.
    let within_hour = time_of_day(&format!("0:{cell}")).filter(|time| time.step < 1000);
    if within_hour.is_some_and(|time| (old.milliseconds() % 3_600_000 - time.milliseconds).abs() <= time.step) {
        return Some(Ok(Verdict::Respelled));
    }
    if let Some(days) = serial(cell) {
        let is_same = (days.moment.milliseconds() - old.milliseconds()).abs() <= days.step;
        return Some(
            is_same
                .then_some(Verdict::Respelled)
                .ok_or_else(|| format!("{cell} is a count of days, and not the file's date; write it as {own}")),
        );
    }
    let mut dates = possible_dates(cell, old.year.into());
    if dates.len() > 1 && habits.day_first.is_some() {
        dates.retain(|date| date.day_first == habits.day_first);
    }
    dates.dedup_by_key(|date| date.moment);
    // Digits are cut off, except that seconds may be rounded.
    let is_old = |date: &PossibleDate| {
        let lowest = if date.step <= 1000 { -date.step / 2 } else { 0 };
        (lowest..date.step).contains(&(old.milliseconds() - date.moment.milliseconds()))
    };
    Some(match dates[..] {
        [] => return None,
        _ if dates.iter().any(is_old) => Ok(Verdict::Respelled),
        // The field keeps its form, and the part of its time that the cell does not show.
        [only] => {
            let unseen = if only.step >= 60_000 { old.milliseconds() % only.step } else { 0 };
            let new = Timestamp::from_milliseconds(only.moment.milliseconds() + unseen)?.to_string();
            Ok(Verdict::Changed(if own.contains(':') { new } else { new[..10].to_owned() }))
        }
        [a, b, ..] => Err(format!("{cell} may be {} or {}; write the year first", a.moment, b.moment)),
    })
}
