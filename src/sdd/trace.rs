//! Scans as traces.

use std::collections::HashSet;

use super::records::{Division, Entry, OTF_ARRAYS, Scan, VALUE_SIZE, defined, text};
use super::{File, slot_of};
use crate::error::{Error, Result};
use crate::model::Traces;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Kind, Samples, SpectralAxis, Trace};
use crate::wire::tree::Value;
use crate::wire::{ByteOrder, Calibration, Payload, Text};

/// What the 12 m telescope stores in a flagged channel.
pub(super) const FLAGGED: f32 = 1e-20;

pub(super) const MEGAHERTZ: f64 = 1e6;

/// A scan that several entries point at is given once, for the first of them.
pub(super) fn each(file: &File, axis: SpectralAxis) -> Traces<'_> {
    let mut seen = HashSet::new();
    let entries = file.index.entries().filter(move |(_, entry)| seen.insert(entry.first_record));
    Box::new(entries.filter_map(move |(slot, entry)| Some(of(slot, &entry, &file.scan(slot).ok()?, axis))))
}

/// Takes `slot3`, an on-the-fly array such as `slot3.azimuth`, or a scan and feed such as `412.03`.
pub(super) fn find(file: &File, id: &str, axis: SpectralAxis) -> Result<Trace> {
    let (first, array) = id.split_once('.').unwrap_or((id, ""));
    let found = slot_of(first).map(|slot| (slot, array)).or_else(|| Some((file.find(id.parse().ok()?)?, "")));
    let (slot, array) = found.ok_or_else(|| {
        Error::not_found("trace", id, file.index.entries().take(1000).map(|(slot, _)| format!("slot{slot}")))
    })?;
    let scan = file.scan(slot)?;
    if array.is_empty() {
        return Ok(of(slot, &file.index.entry(slot).unwrap_or_default(), &scan, axis));
    }
    let division = scan.division();
    let ids = OTF_ARRAYS.iter().filter(|_| division.is_otf).map(|name| format!("slot{slot}.{name}"));
    let Some((which, id)) = ids.clone().enumerate().find(|(_, known)| known.eq_ignore_ascii_case(id)) else {
        return Err(Error::not_found("trace", id, ids.chain([format!("slot{slot}")])));
    };
    let rows = Axis::linear(Domain::Index, 0.0, 1.0);
    let mut trace = Trace::stored(&id, rows, otf_array(&scan, division, which), division.spectra, 1);
    trace.label = text(scan.basic.object);
    trace.date = scan.date();
    trace.unit = if which == 0 { "s" } else { "deg" }.to_owned();
    Ok(trace)
}

fn otf_array(scan: &Scan, Division { points, spectra, .. }: Division, which: usize) -> Samples {
    let bytes = scan.data.take((points + which) * spectra * VALUE_SIZE, spectra * VALUE_SIZE);
    // The times are UT in milliseconds.
    let gain = if which == 0 { 1e-3 } else { 1.0 };
    Samples::new(bytes, scan.codec().calibrated(Calibration { gain, ..Calibration::NONE }))
}

/// All the arrays of an on-the-fly row, in one byte order for exports that know no header.
fn big_endian_arrays(scan: &Scan, Division { points, spectra, .. }: Division) -> Payload {
    let stored = scan.data.take(points * spectra * VALUE_SIZE, OTF_ARRAYS.len() * spectra * VALUE_SIZE);
    if scan.byte_order == ByteOrder::Big {
        return stored;
    }
    let mut bytes = stored.peek(0, stored.len()).into_owned();
    bytes.as_chunks_mut::<VALUE_SIZE>().0.iter_mut().for_each(|value| value.reverse());
    bytes.into()
}

fn of(slot: usize, entry: &Entry, scan: &Scan, wanted: SpectralAxis) -> Trace {
    let id = format!("slot{slot}");
    let division = scan.division();
    let mut notes = Vec::new();
    let Division { points, spectra, is_otf } = division;
    let bad_value = defined(scan.data_parameters.badchv).map(|value| value as f32).filter(|&value| value != 0.0);
    let samples = Samples::new(scan.data.take(0, points * spectra * VALUE_SIZE), scan.codec())
        .with_undefined([FLAGGED].into_iter().chain(bad_value).collect());
    let mut trace = Trace::stored(&id, axis(scan, wanted, &mut notes), samples, points, spectra);
    if is_otf {
        trace.scan_axis = Some(Axis::stored(Domain::Time, otf_array(scan, division, 0)));
        let message = format!("the arrays after the spectra are traces of their own: {id}.{}", OTF_ARRAYS.join(", ."));
        notes.push(Note::new(NoteCode::Arranged, message));
    }
    if let unused @ 1.. = (scan.data_len() / VALUE_SIZE).saturating_sub(division.values()) {
        notes.push(Note::new(
            NoteCode::InputPassedOver,
            format!("{unused} values after the NOINT of {points} are left out"),
        ));
    }
    if !matches!(text(scan.basic.precis).as_str(), "" | "R*4") {
        let message = format!("PRECIS is {}, but the data are read as R*4", text(scan.basic.precis));
        notes.push(Note::new(NoteCode::LayoutAssumed, message));
    }
    if let Some(number) = defined(scan.basic.scan).filter(|&number| number as f32 != entry.scan) {
        let message = format!("the index lists scan {:?}, and this is scan {number:?}", entry.scan);
        notes.push(Note::new(NoteCode::Doubtful, message));
    }
    let (kind, unit) = if scan.is_continuum() { (Kind::Continuum, "") } else { (Kind::SpectralLine, "K") };
    trace.kind = kind;
    trace.unit = unit.to_owned();
    trace.note_all(notes);
    trace.label = text(scan.basic.object);
    trace.date = scan.date();
    trace.metadata = metadata(scan);
    trace.metadata.extend(is_otf.then(|| ("OTF_ARRAYS".to_owned(), Value::Bytes(big_endian_arrays(scan, division)))));
    trace
}

/// The wanted axis, or the next best that the header defines.
pub(super) fn axis(scan: &Scan, wanted: SpectralAxis, notes: &mut Vec<Note>) -> Axis {
    let receiver = &scan.receiver;
    let line = |domain: Domain, reference: Option<f64>, step: Option<f64>, scale: f64| {
        let step = defined(step).filter(|&step| step != 0.0)? * scale;
        let start = defined(reference)? * scale + (1.0 - defined(receiver.refpt)?) * step;
        (start.is_finite() && step.is_finite()).then(|| Axis::linear(domain, start, step))
    };
    let from_x0 = |domain| line(domain, receiver.x0, receiver.deltax, 1.0);
    let channels = Axis::linear(Domain::Index, 1.0, 1.0);
    if wanted == SpectralAxis::Channel {
        return channels;
    }
    if scan.is_continuum() {
        let Some(interval) = scan.sample_interval() else {
            return from_x0(Domain::Other).unwrap_or(channels);
        };
        // X0 is usually in degrees. It is a time only where DELTAX is the sample interval.
        let stated = from_x0(Domain::Time).filter(|_| receiver.deltax == Some(interval));
        return stated.unwrap_or_else(|| Axis::linear(Domain::Time, 0.0, interval));
    }
    let frequency = line(Domain::Frequency, receiver.obsfreq, receiver.freqres, MEGAHERTZ);
    let velocity = from_x0(Domain::Velocity);
    let (name, first, second) = match wanted {
        SpectralAxis::Plotted => ("velocity or frequency", velocity.or(frequency), None),
        SpectralAxis::Velocity => ("velocity", velocity, frequency),
        _ => ("frequency", frequency, velocity),
    };
    first.unwrap_or_else(|| {
        let axis = second.unwrap_or(channels);
        let message = format!("the header defines no {name} axis, so x is the {}", axis.domain);
        notes.push(Note::new(NoteCode::XAssumed, message));
        axis
    })
}

/// A header word as metadata, unless it is absent, undefined or blank.
trait Fact {
    fn fact(self) -> Option<Value>;
}

impl Fact for Option<f64> {
    fn fact(self) -> Option<Value> {
        defined(self).map(Value::F64)
    }
}

impl<const N: usize> Fact for Option<Text<N, b' '>> {
    fn fact(self) -> Option<Value> {
        Some(text(self)).filter(|text| !text.is_empty()).map(Value::Text)
    }
}

/// The words that a single-dish FITS table needs, in the header's own units.
fn metadata(scan: &Scan) -> Vec<(String, Value)> {
    macro_rules! facts {
        ($($class:ident: $($word:ident)*;)*) => { [$($((stringify!($word), scan.$class.$word.fact()),)*)*] };
    }
    let facts = facts! {
        basic: scan observer telescop projid object obsmode frontend backend;
        observing: utdate ut lst samprat;
        positions: epoch xsource ysource epocra epocdec az el coordcd;
        environment: tamb pressure humidity;
        data_parameters: rvsys velocity veldef;
        receiver: obsfreq restfreq freqres bw trx tcal stsys refpt x0 deltax inttime polariz effint;
    };
    facts.into_iter().filter_map(|(word, value)| Some((word.to_ascii_uppercase(), value?))).collect()
}
