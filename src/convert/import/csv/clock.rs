//! A column of dates and clock times, as seconds since its first.

use crate::convert::import::moment::{DAY, Date, Moment, SECOND};
use crate::note::{Note, NoteCode};
use crate::trace::Timestamp;

#[derive(Default)]
pub(super) struct Clock {
    first: Moment,
    /// The order of a date such as `03/09/2024`, once one has shown it.
    is_day_first: Option<bool>,
    has_other_days: bool,
    origin: i128,
    pub(super) date: Option<Timestamp>,
}

impl Clock {
    /// Takes in the column's next moment. Returns whether later ones could tell more.
    pub(super) fn learn(&mut self, moment: Moment) -> bool {
        if self.first == Moment::default() {
            self.first = moment;
        }
        let Some(date @ Date::Doubtful(_)) = moment.date else { return false };
        self.has_other_days |= moment.date != self.first.date;
        let [day_first, month_first] = [true, false].map(|order| date.read(order).is_some());
        self.is_day_first = (day_first != month_first).then_some(day_first);
        self.is_day_first.is_none()
    }

    /// Fixes the origin, or says why the dates cannot be read.
    pub(super) fn settle(mut self, notes: &mut Vec<Note>) -> Result<Self, &'static str> {
        let readings = [true, false].map(|order| self.first.timestamp(order));
        let is_open = matches!(self.first.date, Some(Date::Doubtful(_))) && self.is_day_first.is_none();
        if is_open && self.has_other_days {
            return Err("the dates may have the day or the month first; write them as in 2024-03-09");
        }
        let is_day_first = self.is_day_first.unwrap_or_default();
        match readings {
            [Some(one), Some(other)] if is_open && one != other => {
                let message = format!("the first row may be at {one} or at {other}, so the traces have no date");
                notes.push(Note::new(NoteCode::DateLost, message));
            }
            _ => self.date = self.first.timestamp(is_day_first),
        }
        self.origin = self.first.instant(is_day_first).unwrap_or_default();
        notes.push(Note::new(NoteCode::Converted, "x is the time in seconds since the first row"));
        Ok(self)
    }

    /// The seconds since the first moment, and their decimal places. A time with no date is in the day after it.
    pub(super) fn seconds(&self, moment: Moment) -> Option<(f64, i32)> {
        (moment.date.is_some() == self.first.date.is_some()).then_some(())?;
        let since = moment.instant(self.is_day_first.unwrap_or_default())? - self.origin;
        let since = if moment.date.is_none() { since.rem_euclid(DAY) } else { since };
        Some((since as f64 / SECOND as f64, moment.places))
    }
}
