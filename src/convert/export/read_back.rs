//! Finding what a target does not carry, by writing a few points of each sort of trace and reading them back.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{ExportOptions, write_unchecked};
use crate::convert::{DataOptions, Target, read};
use crate::error::Result;
use crate::note::{Note, NoteCode, Remedy, listed};
use crate::trace::{Axis, Kind, Sensor, Timestamp, Trace, losses};

/// Keeps the cost fixed, however many traces there are.
const MOST_SORTS: usize = 512;

pub(super) fn note_losses(target: Target, traces: &[Trace], options: &ExportOptions, notes: &mut Vec<Note>) {
    let mut sorts = Vec::<Vec<&Trace>>::new();
    let mut places = HashMap::new();
    let mut unchecked = 0;
    for trace in traces {
        let place = *places.entry(sort(trace)).or_insert(sorts.len());
        match sorts.get_mut(place) {
            Some(alike) => alike.push(trace),
            None if place == MOST_SORTS => unchecked += 1,
            None => sorts.push(vec![trace]),
        }
    }
    for alike in sorts {
        let trace = alike[0];
        let found = compare(target, trace, options)
            .unwrap_or_else(|_| vec![Note::new(NoteCode::Unchecked, "what it loses could not be found")]);
        for mut note in found {
            note.traces = alike.iter().map(|trace| trace.id.clone()).collect();
            notes.push(note);
        }
        let is_off_zero = |point: &usize| trace.axis.value(*point).abs() > trace.axis.step().unwrap_or(0.0);
        if let Some(point) = trace.pre_trigger.filter(is_off_zero) {
            let x = format!("{} {}", trace.axis.value(point) as f32, trace.axis.unit);
            let message = format!("the trigger is not at x = 0 but at {}, point {point}", x.trim_end());
            notes.push(Note::new(NoteCode::Arranged, message).about(&trace.id));
        }
    }
    if unchecked > 0 {
        let message = format!("the traces are of so many sorts that {unchecked} were not checked for such losses");
        notes.push(Note::new(NoteCode::Unchecked, message));
    }
}

fn compare(target: Target, trace: &Trace, options: &ExportOptions) -> Result<Vec<Note>> {
    let whole = trace.joined();
    let source = whole.narrowed(0..whole.scans().min(2), 0..whole.points().min(3));
    let mut bytes = Vec::new();
    write_unchecked(target, std::slice::from_ref(&source), options, &mut bytes, &mut |_| {}, &mut Vec::new())?;
    // Where a file says nothing, the reader's guess must not pass for what was stored.
    let is_bare = matches!(target, Target::Npy | Target::Wav);
    let reading = DataOptions {
        domain: is_bare.then_some(trace.axis.domain),
        kind: (is_bare && (trace.kind != Kind::Time || trace.is_complex())).then_some(Kind::Other),
        ..DataOptions::default()
    };
    let mut stored = read(bytes.into(), &reading)?.value.swap_remove(0);
    if stored.label == stored.id {
        stored.label.clear();
    }
    // An id with an ending is one of several that the trace was divided into, of which its writer tells.
    if is_bare || stored.id.starts_with(&source.id) {
        stored.id.clone_from(&source.id);
    }
    let heading = format!("not written to {target}");
    let mut found = Vec::new();
    if target == Target::Npy {
        found.push(Note::item(NoteCode::XReplaced, &heading, "x").with_remedy(Remedy::Archive));
    }
    if is_bare {
        found.push(Note::item(NoteCode::NameLost, &heading, "id"));
    }
    // SDFITS has its own keywords for the words of a radio scan, and its writer tells of the others.
    if target == Target::Fits {
        stored.metadata.clone_from(&source.metadata);
    }
    losses::of_description(&source, &stored, target.name(), &mut found);
    if trace.cropped().len() < trace.len() {
        found.push(Note::item(NoteCode::ValidRangeLost, &heading, "valid range"));
    }
    let variables: Vec<&str> = stored.scan_axis.iter().flat_map(Axis::variables).map(|(name, _)| name).collect();
    if !variables.is_empty() {
        let message = format!("its scan variables, {}, are in the JSON of its `_info` array", listed(variables));
        found.push(Note::new(NoteCode::Arranged, message));
    }
    Ok(found)
}

/// The same for traces that any target treats alike.
fn sort(trace: &Trace) -> u64 {
    let mut hasher = DefaultHasher::new();
    let outline = |text: &str| text.replace(|c: char| c.is_ascii_alphanumeric(), "a");
    let sensor = |sensor: &Sensor| {
        (outline(&sensor.name), sensor.is_ac_coupled, sensor.location.direction, sensor.location.point > 0)
    };
    let date = |date: Timestamp| (date == Timestamp::DEFAULT, date.millisecond > 0, date.year);
    let scans = trace.scan_axis.as_ref().map(|axis| (axis.domain, &axis.unit, axis.variables().count()));
    let level = (trace.level.peak, trace.level.impedance.is_some(), trace.level.noise_bandwidth.is_some());
    (outline(&trace.id), outline(&trace.label), trace.kind, &trace.unit, trace.axis.domain, &trace.axis.unit)
        .hash(&mut hasher);
    (trace.response.as_ref().map(sensor), trace.reference.as_ref().map(sensor), trace.date.map(date)).hash(&mut hasher);
    (scans, trace.runs() > 1, trace.columns(), trace.pre_trigger.map(|point| point > 0), trace.metadata.len())
        .hash(&mut hasher);
    (
        outline(&trace.title),
        level,
        trace.window_name.is_some(),
        trace.averages > Some(1),
        trace.valid.len() < trace.points(),
    )
        .hash(&mut hasher);
    hasher.finish()
}
