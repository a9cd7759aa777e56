//! A waveform's date and time, which are text in each family's own style.

use super::{FileHeader, Header};
use crate::error::Result;
use crate::trace::Timestamp;
use crate::trace::written::{WrittenDate, WrittenTime};

const MONTHS: [&str; 12] = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];

impl Header {
    pub(super) fn moment(&self) -> Option<Timestamp> {
        let (date, time) = (self.date.to_string(), self.time.to_string());
        let date = WrittenDate::parse(&date)?;
        let [year, month, day] = date.parts(date.order.filter(|&order| date.year_digits(order) == 4)?);
        let [hour, minute, second, millisecond] =
            if time.is_empty() { [0; 4] } else { WrittenTime::parse(&time)?.parts() };
        Timestamp::from_parts([year, month, day, hour, minute, second, millisecond])
    }
}

/// The date and the time, to the second, as the file's maker writes them.
pub(super) fn spell(file: &FileHeader, moment: Timestamp) -> Result<[String; 2]> {
    let [year, month, day, hour, minute, second, _] = moment.parts()?;
    let date = if file.is_rigol() {
        format!("{year:04}-{month:02}-{day:02}")
    } else {
        format!("{day} {} {year:04}", MONTHS[usize::from(month) - 1])
    };
    Ok([date, format!("{hour:02}:{minute:02}:{second:02}")])
}
