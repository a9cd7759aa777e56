//! The records and codes that more than one of the formats has.

use crate::error::{Error, Result};
use crate::finding::FindingCode::BadValue;
use crate::model::Report;
use crate::trace::Timestamp;
use crate::wire::prelude::*;
use crate::wire::{Record as _, codes};

codes! {
    /// Whether a channel or a trace is in the file.
    pub struct Switch(u32) { OFF = 0, ON = 1 }

    /// The version of a log's layout.
    pub struct LogVersion(u32) {
        /// V1.0, the only one that is known.
        V1 = 0,
    }
}

impl Switch {
    /// The indexes of the switches that are on.
    pub(super) fn those_on(switches: impl IntoIterator<Item = Self>) -> Vec<usize> {
        switches.into_iter().enumerate().filter(|(_, switch)| *switch == Self::ON).map(|(index, _)| index).collect()
    }
}

/// The start of both kinds of log: what it is, and which instrument wrote it.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Product {
    /// `MSLG` or `SPLG`.
    pub file_type: Text<8>,
    /// The version of the layout.
    #[doc(alias = "file_version")]
    pub version: LogVersion,
    /// The instrument's model.
    #[doc(alias = "model_number")]
    pub model: Text<32>,
    /// The instrument's serial number.
    pub serial_number: Text<32>,
    /// The instrument's firmware.
    pub software_version: Text<32>,
}

impl Product {
    pub(super) fn new(file_type: &str, [model, serial_number, software_version]: &[String; 3]) -> Result<Self> {
        Ok(Self {
            file_type: file_type.parse()?,
            version: LogVersion::V1,
            model: Text::named("product.model", model)?,
            serial_number: Text::named("product.serial_number", serial_number)?,
            software_version: Text::named("product.software_version", software_version)?,
        })
    }

    pub(super) fn starts(bytes: &Payload, file_type: &str) -> bool {
        bytes.peek(0, file_type.len() + 1).strip_suffix(&[0]) == Some(file_type.as_bytes())
    }

    pub(super) fn read_of_type(bytes: &Payload, file_type: &str) -> Result<Self> {
        let product = Self::read(bytes, 0, super::ORDER, "product")?;
        if !Self::starts(bytes, file_type) {
            return Err(Error::invalid("product.file_type", 0, file_type, format!("{:?}", product.file_type)));
        }
        Ok(product)
    }

    pub(super) fn summary(&self, start: &DateTime) -> Vec<(&'static str, String)> {
        vec![
            ("instrument", self.model.to_string()),
            ("serial number", self.serial_number.to_string()),
            ("firmware", self.software_version.to_string()),
            ("date", start.timestamp().map(|date| date.to_string()).unwrap_or_default()),
        ]
    }
}

/// A moment by the instrument's clock.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct DateTime {
    /// The year, in full.
    pub year: u32,
    /// The month, 1 to 12.
    pub month: u32,
    /// The day, 1 to 31.
    pub day: u32,
    /// The hour, 0 to 23.
    pub hour: u32,
    /// The minute, 0 to 59.
    pub minute: u32,
    /// The second, 0 to 59.
    pub second: u32,
    /// The millisecond, 0 to 999.
    pub millisecond: u32,
}

impl DateTime {
    /// The moment, if the fields name a real one.
    pub fn timestamp(&self) -> Option<Timestamp> {
        Timestamp::from_parts([self.year, self.month, self.day, self.hour, self.minute, self.second, self.millisecond])
    }

    pub(super) fn new(date: Timestamp) -> Result<Self> {
        let [year, month, day, hour, minute, second, millisecond] = date.parts()?.map(u32::from);
        Ok(Self { year, month, day, hour, minute, second, millisecond })
    }

    /// Whether every field is 0, as before the time is stored.
    pub(super) fn is_unset(&self) -> bool {
        *self == Self::default()
    }

    /// Warns if the fields, which are at `path`, name no real moment.
    pub(super) fn inspect(&self, path: &str, report: &mut Report<'_>) {
        let Self { year, month, day, hour, minute, second, millisecond } = self;
        if self.timestamp().is_none() && !self.is_unset() {
            let time = format_args!("{hour:02}:{minute:02}:{second:02}.{millisecond:03}");
            report.warning(BadValue, path, format_args!("there is no {year:04}-{month:02}-{day:02} {time}"));
        }
    }

    /// The moment so many milliseconds later, if both are real.
    pub(super) fn after(&self, milliseconds: u64) -> Option<Self> {
        /// The calendar repeats every 400 years.
        const DAYS_IN_CYCLE: u128 = 146_097;

        self.timestamp()?;
        let mut later = self.clone();
        let mut carry = u128::from(milliseconds);
        for (part, base) in
            [(&mut later.millisecond, 1000), (&mut later.second, 60), (&mut later.minute, 60), (&mut later.hour, 24)]
        {
            carry += u128::from(*part);
            *part = (carry % base) as u32;
            carry /= base;
        }
        later.year += 400 * (carry / DAYS_IN_CYCLE) as u32;
        later.day += (carry % DAYS_IN_CYCLE) as u32;
        loop {
            let exists =
                |day: &u32| Timestamp::from_parts([400 + later.year % 400, later.month, *day, 0, 0, 0, 0]).is_some();
            let last = (28..=31).rfind(exists)?;
            if later.day <= last {
                return later.timestamp().map(|_| later);
            }
            later.year += later.month / 12;
            later.month = later.month % 12 + 1;
            later.day -= last;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_carries_through_leap_days_and_years() {
        const DAY: u64 = 86_400_000;
        for (start, milliseconds, end) in [
            ("2023-12-31 23:59:59.999", 1, "2024-01-01"),
            ("2024-02-28 01:02:03.004", DAY + 3_661_001, "2024-02-29 02:03:04.005"),
            ("2100-02-28", DAY, "2100-03-01"),
            ("2000-01-31", (146_097 + 366) * DAY, "2401-01-31"),
        ] {
            let later = DateTime::new(start.parse().unwrap()).unwrap().after(milliseconds).unwrap();
            assert_eq!(later.timestamp(), end.parse().ok());
        }
        assert_eq!(DateTime::default().after(1), None);
    }
}
