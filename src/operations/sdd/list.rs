//! Listing the scans in the index.

use std::ops::RangeInclusive;

use crate::error::Result;
use crate::file::File;
use crate::sdd::{self, DataKind, Entry, FileKind, Mode, ScanNumber};
use crate::wire::reading;
use crate::wire::tree::Value;

/// Which scans to list. By default, all.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ListOptions {
    /// Only sources whose name holds this text, in any letter case.
    pub source: Option<String>,
    /// Only these scans.
    pub scans: Option<RangeInclusive<ScanNumber>>,
    /// Only line or only continuum data.
    pub kind: Option<DataKind>,
    /// Only this observing mode.
    pub mode: Option<Mode>,
}

impl ListOptions {
    fn admits(&self, entry: &Entry) -> bool {
        let has_source = |text: &String| entry.source.to_string().to_lowercase().contains(&text.to_lowercase());
        let is_among = |scans: &RangeInclusive<_>| entry.number().is_some_and(|number| scans.contains(&number));
        self.source.as_ref().is_none_or(has_source)
            && self.scans.as_ref().is_none_or(is_among)
            && self.kind.is_none_or(|kind| kind == entry.mode.kind)
            && self.mode.is_none_or(|mode| mode == entry.mode.code)
    }
}

/// One entry of the index, with what its scan adds.
#[derive(Clone, Debug)]
pub struct Listed {
    pub(crate) slot: usize,
    pub(crate) entry: Entry,
    pub(crate) number: Option<ScanNumber>,
    pub(crate) date: Option<String>,
    pub(crate) record_and_phase: Option<(i16, i16)>,
    pub(crate) is_readable: bool,
}

/// The scans in the index of `file` that `options` admit, by slot.
///
/// # Errors
/// It is not an SDD file, or can no longer be read.
pub fn list(file: &File, options: &ListOptions) -> Result<Vec<Listed>> {
    let file = super::model(file)?;
    let admitted = file.index.entries().filter(|(_, entry)| options.admits(entry));
    reading(|| Ok(admitted.map(|(slot, entry)| Listed::new(file, slot, entry)).collect()))
}

impl Listed {
    fn new(file: &sdd::File, slot: usize, entry: Entry) -> Self {
        // The index rounds both the date and a large scan number, so the header's are better.
        let scan = file.scan(slot).ok();
        let number = scan.as_ref().map_or(entry.number(), |scan| scan.number());
        let date = scan.as_ref().and_then(|scan| scan.date());
        let date = date.map(|date| format!("{:04}-{:02}-{:02}", date.year, date.month, date.day));
        let record_and_phase = entry.record_and_phase().filter(|_| file.bootstrap.kind() == Some(FileKind::RECORDS));
        Self { slot, entry, number, date, record_and_phase, is_readable: scan.is_some() }
    }

    /// Each fact with its key, as every front end gives them. One that the scan lacks is `None`.
    pub fn facts(&self) -> Vec<(&'static str, Option<Value>)> {
        let entry = &self.entry;
        vec![
            ("slot", Some((self.slot as u64).into())),
            ("scan", self.number.map(|number| number.scan.into())),
            ("feed", self.number.map(|number| number.feed.into())),
            ("source", Some(entry.source.to_string().into())),
            ("mode", Some(entry.mode.to_string().into())),
            ("coordinates", entry.coordinates.keyword().map(Value::from)),
            ("horizontal", Some(entry.horizontal.into())),
            ("vertical", Some(entry.vertical.into())),
            ("rest_frequency", Some(entry.rest_frequency.into())),
            ("resolution", Some(entry.resolution.into())),
            ("lst", Some(entry.lst.into())),
            ("date", self.date.clone().map(Value::from)),
            ("record", self.record_and_phase.map(|(record, _)| record.into())),
            ("phase", self.record_and_phase.map(|(_, phase)| phase.into())),
            ("first_record", Some(entry.first_record.into())),
            ("last_record", Some(entry.last_record.into())),
            ("readable", Some(self.is_readable.into())),
        ]
    }
}
