//! An index entry from a scan's header.

use crate::error::{Error, Result};
use crate::sdd::records::{Coordinates, Entry, Geometry, Mode, Scan, defined, text, whole};
use crate::wire::tree;

impl Geometry {
    /// The entry that `scan` gets in this kind of file, after the one that has `previous`.
    pub(in crate::sdd) fn describe(&self, scan: &Scan, previous: Option<&Entry>) -> Result<Entry> {
        if self.has_records { of_record(scan, previous) } else { Ok(of(scan)) }
    }
}

/// The entry that UniPOPS would write, without its records. A word that is absent counts as 0 or blank.
pub(in crate::sdd) fn of(scan: &Scan) -> Entry {
    let Scan { basic, observing, positions, receiver, .. } = scan;
    let single = |word: Option<f64>| word.unwrap_or(0.0) as f32;
    let (resolution, rest_frequency) = if scan.is_continuum() {
        (Some(slew_rate(scan)), observing.samprat)
    } else {
        (receiver.freqres, receiver.restfreq)
    };
    Entry {
        horizontal: single(positions.xsource),
        vertical: single(positions.ysource),
        source: basic.object.unwrap_or_default(),
        scan: single(basic.scan),
        resolution: single(resolution),
        rest_frequency: rest_frequency.unwrap_or(0.0),
        lst: single(observing.lst),
        date: single(observing.utdate),
        mode: scan.mode(),
        record_phase: -1,
        coordinates: stated_coordinates(scan).unwrap_or(Coordinates::RADEC_1950),
        ..Entry::default()
    }
}

fn slew_rate(scan: &Scan) -> f64 {
    let [x, y, latitude] =
        [scan.mapping.deltaxr, scan.mapping.deltayr, scan.positions.ysource].map(|word| defined(word).unwrap_or(0.0));
    libm::hypot(x * libm::cos(latitude.to_radians()), y)
}

fn stated_coordinates(scan: &Scan) -> Option<Coordinates> {
    Coordinates::from_keyword(&text(scan.positions.coordcd))
}

fn stated_record_and_phase(scan: &Scan) -> Option<(usize, usize)> {
    whole(scan.basic.recordid).zip(whole(scan.observing.phaseid)).filter(|&(record, phase)| record > 0 && phase > 0)
}

/// The index's word for the record and the phase, if the header numbers them and they fit.
pub(in crate::sdd) fn stated_record_phase(scan: &Scan) -> Option<i16> {
    packed(stated_record_and_phase(scan)?).ok()
}

fn packed((record, phase): (usize, usize)) -> Result<i16> {
    if record > 511 || phase > 63 {
        let reason = format!("record {record}, phase {phase} is beyond the index's 511 records of 63 phases");
        return Err(Error::refused("record_phase", reason));
    }
    Ok((record * 64 + phase) as i16)
}

/// The entry for a file of individual records. Where the header does not number the record and the
/// phase, they follow from the entry of the scan before.
fn of_record(scan: &Scan, previous: Option<&Entry>) -> Result<Entry> {
    let entry = of(scan);
    let inferred = || {
        let previous = previous?;
        let number = entry.number()?;
        let (record, phase) = previous.record_and_phase().map(|(record, phase)| (record as usize, phase as usize))?;
        (previous.number()?.scan == number.scan).then_some(match previous.lst.to_bits() == entry.lst.to_bits() {
            true => (record, phase + usize::from(number.feed <= 1)),
            false => (record + 1, 1),
        })
    };
    let record_phase = packed(stated_record_and_phase(scan).or_else(inferred).unwrap_or((1, 1)))?;
    Ok(Entry { record_phase, ..entry })
}

/// A field of an entry, as `set` takes it.
pub(in crate::sdd) fn shown(entry: &Entry, field: &str) -> String {
    // The mode is the one field with parts.
    tree::value_at(entry, field).map_or_else(|| entry.mode.to_string(), |value| value.to_string())
}

/// The fields that depend on the header word `keyword`, with the values that the header gives them.
pub(in crate::sdd) fn copies_of(keyword: &str, scan: &Scan, has_records: bool) -> Vec<(&'static str, String)> {
    let stated = stated_record_phase(scan).filter(|_| has_records);
    let fields: &[&str] = match (keyword, scan.is_continuum()) {
        ("object", _) => &["source"],
        ("scan", _) => &["scan"],
        ("xsource", _) => &["horizontal"],
        ("ysource", false) => &["vertical"],
        ("ysource", true) => &["vertical", "resolution"],
        ("lst", _) => &["lst"],
        ("utdate", _) => &["date"],
        ("coordcd", _) => &["coordinates"],
        ("obsmode", _) => &["mode.kind", "mode.code", "resolution", "rest_frequency"],
        ("freqres", false) | ("deltaxr" | "deltayr", true) => &["resolution"],
        ("restfreq", false) | ("samprat", true) => &["rest_frequency"],
        ("recordid" | "phaseid", _) if stated.is_some() => &["record_phase"],
        _ => &[],
    };
    let entry = Entry { record_phase: stated.unwrap_or(-1), ..of(scan) };
    fields.iter().map(|&field| (field, shown(&entry, field))).collect()
}

/// The fields of `stored` that no known writer would derive from this header.
pub(in crate::sdd) fn stale_fields(stored: &Entry, scan: &Scan) -> Vec<&'static str> {
    let right = of(scan);
    // Writers round in their own ways, and some store 0 for an undefined word.
    let is_near = |stored: f64, right: f64, tolerance: f64| {
        stored == right || !right.is_finite() && (stored == 0.0 || !stored.is_finite()) || {
            right.is_finite() && (stored - right).abs() <= right.abs() * tolerance
        }
    };
    let is_close = |stored: f32, right: f32| is_near(stored.into(), right.into(), 1e-6);
    // One step of these floats is another feed or another day.
    let is_same = |stored: f32, right: f32| is_near(stored.into(), right.into(), 0.0);
    let is_spelled_otherwise = match (stored.mode.code, right.mode.code) {
        (Mode::DRF, Mode::DRFT) => true,
        (Mode::NONE, _) => right.mode.to_string() != text(scan.basic.obsmode),
        _ => false,
    };
    let is_unknown_system = stored.coordinates == Coordinates::NONE && stated_coordinates(scan).is_none();
    let verdicts = [
        ("horizontal", is_close(stored.horizontal, right.horizontal)),
        ("vertical", is_close(stored.vertical, right.vertical)),
        ("source", stored.source.to_string() == right.source.to_string()),
        ("scan", is_same(stored.scan, right.scan)),
        ("resolution", is_close(stored.resolution, right.resolution)),
        ("rest_frequency", is_near(stored.rest_frequency, right.rest_frequency, 1e-12)),
        ("lst", is_close(stored.lst, right.lst)),
        ("date", is_same(stored.date, right.date)),
        ("mode", stored.mode == right.mode || stored.mode.kind == right.mode.kind && is_spelled_otherwise),
        ("coordinates", stored.coordinates == right.coordinates || is_unknown_system),
    ];
    verdicts.into_iter().filter(|(_, agrees)| !agrees).map(|(field, _)| field).collect()
}
