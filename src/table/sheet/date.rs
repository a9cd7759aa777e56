//! Dates and times as spreadsheets spell them.

use super::{Habits, Judgement, Verdict};
use crate::trace::Timestamp;

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const DAY: i64 = 86_400_000;

/// One way to read a cell.
#[derive(Clone, Copy, PartialEq)]
struct Reading {
    moment: Timestamp,
    /// The milliseconds in its last digit.
    step: i64,
    /// Whether it took the day to come before the month, if it had to choose.
    day_first: Option<bool>,
}

/// The milliseconds since midnight, and those in the last digit.
fn time_of_day(text: &str) -> Option<(i64, i64)> {
    let text = text.to_lowercase().replace(',', ".");
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let parts = digits.split(':').map(|part| part.trim().parse::<f64>().ok()).collect::<Option<Vec<_>>>()?;
    let (hour, minute, second, step) = match parts[..] {
        [hour, minute] if minute.fract() == 0.0 => (hour, minute, 0.0, 60_000),
        [hour, minute, second] => (
            hour,
            minute,
            second,
            1000 / 10_i64.pow(digits.split_once('.').map_or(0, |(_, rest)| rest.len().min(3)) as u32),
        ),
        _ => return None,
    };
    let hour = match text[digits.len()..].replace(['.', ' ', '\u{202f}'], "").as_str() {
        "" | "z" => hour,
        "am" => hour % 12.0,
        "pm" => hour % 12.0 + 12.0,
        _ => return None,
    };
    let is_real = (0.0..24.0).contains(&hour) && (0.0..60.0).contains(&minute) && (0.0..60.0).contains(&second);
    is_real.then_some(((((hour * 60.0 + minute) * 60.0 + second) * 1000.0).round() as i64, step))
}

/// Every moment that the cell can mean. A year of two digits is taken in the century nearest to `year`.
fn readings(cell: &str, year: i64) -> Vec<Reading> {
    let time_start = cell.find(':').map(|colon| cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (date, time) = cell.split_at(time_start.unwrap_or(cell.len()));
    let Some((time, step)) = (if time.is_empty() { Some((0, DAY)) } else { time_of_day(time) }) else {
        return Vec::new();
    };
    let words: Vec<&str> =
        date.trim_end_matches('T').split(['-', '/', '.', ' ', ',']).filter(|word| !word.is_empty()).collect();
    let [first, second, third] = words[..] else { return Vec::new() };
    let named =
        |word: &str| MONTHS.iter().position(|month| word.to_lowercase().starts_with(month)).map(|at| at as i64 + 1);
    let orders: &[_] = match (first.len(), named(first), named(second)) {
        (4, None, _) => &[([first, second, third], None)],
        (_, Some(_), _) => &[([third, first, second], None)],
        (_, _, Some(_)) => &[([third, second, first], None)],
        // Dots go with the day first wherever they are used.
        _ if date.contains('.') => &[([third, second, first], None)],
        _ => &[([third, second, first], Some(true)), ([third, first, second], Some(false))],
    };
    let read = |&([own_year, month, day], day_first): &([&str; 3], Option<bool>)| {
        let number = own_year.parse::<i64>().ok()?;
        let own_year = if own_year.len() == 2 { number + (year - number + 50).div_euclid(100) * 100 } else { number };
        let midnight =
            Timestamp::from_parts([own_year, named(month).or(month.parse().ok())?, day.parse().ok()?, 0, 0, 0, 0])?;
        Some(Reading { moment: Timestamp::from_milliseconds(midnight.milliseconds() + time)?, step, day_first })
    };
    orders.iter().filter_map(read).collect()
}

/// The moment that a count of days stands for, as a spreadsheet shows a date that has lost its format.
fn serial(cell: &str) -> Option<Reading> {
    let text = cell.replace(',', ".");
    let epoch = Timestamp::from_parts([1899, 12, 30, 0, 0, 0, 0])?;
    let days = text.parse::<f64>().ok().filter(|days| (10_000.0..100_000.0).contains(days))?;
    let step = DAY / 10_i64.pow(text.split_once('.').map_or(0, |(_, fraction)| fraction.len().min(7)) as u32);
    let moment = Timestamp::from_milliseconds(epoch.milliseconds() + (days * DAY as f64).round() as i64)?;
    Some(Reading { moment, step, day_first: None })
}

/// Whether the cell has its day before its month, if it can be read only one way.
pub(super) fn shows_day_first(cell: &str) -> Option<bool> {
    if let [only] = readings(cell, 2000)[..] { only.day_first } else { None }
}

/// The judgement on a cell for a field whose `own` text is a date or a time of day, if both are.
pub(super) fn judge(cell: &str, own: &str, habits: Habits) -> Option<Judgement> {
    let Ok(old) = own.parse::<Timestamp>() else {
        let ((old, _), (new, step)) = time_of_day(own).zip(time_of_day(cell))?;
        return (0..step).contains(&(old - new)).then_some(Ok(Verdict::Respelled));
    };
    // Excel shows a moment that has a fraction as its minutes and seconds alone.
    let within_hour = time_of_day(&format!("0:{cell}")).filter(|(_, step)| *step < 1000);
    if within_hour.is_some_and(|(time, step)| (old.milliseconds() % 3_600_000 - time).abs() <= step) {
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
    let mut readings = readings(cell, old.year.into());
    if readings.len() > 1 && habits.day_first.is_some() {
        readings.retain(|reading| reading.day_first == habits.day_first);
    }
    readings.dedup_by_key(|reading| reading.moment);
    // Digits are cut off, except that seconds may be rounded.
    let is_old = |reading: &Reading| {
        let lowest = if reading.step <= 1000 { -reading.step / 2 } else { 0 };
        (lowest..reading.step).contains(&(old.milliseconds() - reading.moment.milliseconds()))
    };
    Some(match readings[..] {
        [] => return None,
        _ if readings.iter().any(is_old) => Ok(Verdict::Respelled),
        // The field keeps its form, and the part of its time that the cell does not show.
        [only] => {
            let unseen = if only.step >= 60_000 { old.milliseconds() % only.step } else { 0 };
            let new = Timestamp::from_milliseconds(only.moment.milliseconds() + unseen)?.to_string();
            Ok(Verdict::Changed(if own.contains(':') { new } else { new[..10].to_owned() }))
        }
        [a, b, ..] => Err(format!("{cell} may be {} or {}; write the year first", a.moment, b.moment)),
    })
}
