//! A trace in SI units, which is what many tools take any Universal File to be in.

use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Trace, Unit, compound_unit};

/// Converts the values, x and z, with a note for each unit that is left.
pub(in super::super) fn in_si(trace: &Trace, notes: &mut Vec<Note>) -> Trace {
    let mut converted = trace.clone();
    let (response, reference) = trace.sensors(trace.kind);
    let channels = [si_form(&response.unit), si_form(&reference.unit)];
    // The brackets of `(m/s^2)/N` show which part is whose, and records 9 and 10 need that.
    let suffix = trace.unit.strip_prefix(&compound_unit(trace.kind, &response.unit, &reference.unit));
    let suffix = suffix.filter(|suffix| matches!(*suffix, "" | " rms"));
    let by_channels = suffix.map(|suffix| compound_unit(trace.kind, &channels[0], &channels[1]) + suffix);
    let mut units = by_channels.into_iter().chain([si_form(&trace.unit)]);
    if units.any(|unit| converted.convert_values(&unit, notes)) {
        let sensors = [&mut converted.response, &mut converted.reference];
        for (sensor, unit) in sensors.into_iter().zip(channels).filter(|_| suffix.is_some()) {
            if let Some(sensor) = sensor {
                sensor.unit = unit;
            }
        }
    }

    converted.convert_x(&unit_for(&trace.axis), notes);
    if let Some(axis) = &mut converted.scan_axis {
        let unit = unit_for(axis);
        if let Some(factor) = crate::trace::factor_between(&axis.unit, &unit).filter(|factor| *factor != 1.0) {
            let positions: Vec<f64> = (0..trace.scans()).map(|scan| axis.value(scan) * factor).collect();
            notes.push(
                Note::new(NoteCode::Converted, format!("z converted from {} to {unit}", axis.unit)).about(&trace.id),
            );
            *axis = Axis::listed(axis.domain, &positions).in_unit(&unit);
        }
    }

    let z = converted.scan_axis.as_ref().map_or("", |axis| &axis.unit);
    for (what, unit) in [("unit", converted.unit.as_str()), ("x unit", &converted.axis.unit), ("z unit", z)] {
        if !is_si(unit) {
            let message = format!("its {what}, {unit}, is not converted to SI");
            notes.push(Note::new(NoteCode::OptionUnused, message).about(&trace.id).in_field("si"));
        }
    }
    converted
}

/// UFF's own type for a speed is in rpm, whatever the file's units.
fn unit_for(axis: &Axis) -> String {
    if axis.domain == Domain::Rpm { "rpm".to_owned() } else { si_form(&axis.unit) }
}

/// A unit that is SI already keeps its spelling, and a bare ratio is `1`, since a blank unit is an unstated one.
fn si_form(text: &str) -> String {
    let unit = Unit::parse(text);
    let si = unit.in_si();
    match si.to_string() {
        _ if unit.factor_to(&si) == Some(1.0) => text.to_owned(),
        form if form.is_empty() => "1".to_owned(),
        form => form,
    }
}

fn is_si(text: &str) -> bool {
    text == "1" || (Unit::parse(text).is_known() && si_form(text) == text)
}
