use labfmt::NoteCode;
use labfmt::{Axis, Complex, Domain, File, Format, ImportOptions, Kind, Trace, Value};

use super::{holding, line};
use crate::support::{assert_close, assert_refused, numbers};

fn import(traces: &[Trace]) -> labfmt::Result<(File, Vec<String>)> {
    File::from_traces(Format::Sdd, traces, &ImportOptions::default())
}

fn ramp(id: &str, domain: Domain, start: f64, step: f64) -> Trace {
    Trace::new(id, Axis::linear(domain, start, step), &[1.0_f32, 2.0, 3.0, 4.0])
}

#[test]
fn x_and_values_come_back_for_every_even_axis() {
    for (domain, start, step, stored, kind) in [
        (Domain::Frequency, 1.420_405_752e9, -24_414.062_5, Domain::Frequency, Kind::SpectralLine),
        (Domain::Frequency, 0.0, 0.1, Domain::Frequency, Kind::SpectralLine),
        (Domain::Velocity, -30.0, 0.3, Domain::Velocity, Kind::SpectralLine),
        (Domain::Time, -1e-6, 2e-9, Domain::Time, Kind::Continuum),
        (Domain::Time, 5.0, -1.0, Domain::Other, Kind::Continuum),
        (Domain::Index, 1.0, 1.0, Domain::Index, Kind::Continuum),
        (Domain::Index, 0.0, 1.0, Domain::Other, Kind::Continuum),
    ] {
        let original = ramp("a", domain, start, step);
        let (file, notes) = import(std::slice::from_ref(&original)).unwrap();
        let trace = file.trace("slot1").unwrap();
        assert_eq!((trace.axis.domain, trace.kind, numbers(&trace)), (stored, kind, numbers(&original)));
        assert_close(&[trace.x(0), trace.x(3)], &[start, original.x(3)], step.abs() * 1e-9, "x");
        assert_eq!(notes.iter().any(|note| note.contains("axis")), domain != stored, "{notes:?}");
    }
}

#[test]
fn slots_are_honoured_and_a_waterfall_takes_one_for_each_scan() {
    let trace = |id| ramp(id, Domain::Frequency, 0.0, 1.0);
    let (file, notes) =
        import(&[trace("w").split(2).unwrap(), trace("SLOT7"), trace("slot7"), trace("slot2")]).unwrap();
    let found: Vec<_> = file.traces().map(|trace| (trace.id.clone(), numbers(&trace)[0], trace.len())).collect();
    let expected = [(2, 1.0, 4), (7, 1.0, 4), (8, 1.0, 2), (9, 3.0, 2), (10, 1.0, 4)];
    assert_eq!(found, expected.map(|(slot, first, len)| (format!("slot{slot}"), first, len)));
    assert_eq!(notes[0], "w: its 2 scans are in slots 8 to 9");
    assert_eq!(file.get("slot9.SCAN").unwrap().value.to_string(), "9.01");
}

#[test]
fn a_scan_keeps_its_metadata_unless_its_axis_has_changed() {
    let scan = line(412, 4).rest_frequency(115.1e9).keyword("REFPT", 2.5).keyword("TELESCOP", "NRAO 12M");
    let mut original = holding(scan.date("1993-12-22 06:45".parse().unwrap())).trace("slot1").unwrap();
    let (file, notes) = import(std::slice::from_ref(&original)).unwrap();
    assert_eq!((file.trace("slot1").unwrap().metadata, notes), (original.metadata.clone(), vec![]));
    original.axis = Axis::linear(Domain::Frequency, 2e6, 1e6);
    let moved = import(std::slice::from_ref(&original)).unwrap().0.trace("slot1").unwrap();
    assert_eq!((moved.x(1), moved.fact("SCAN"), moved.date), (3e6, original.fact("SCAN"), original.date));
}

#[test]
fn losses_are_noted_and_what_cannot_be_held_is_refused() {
    let mut trace = Trace::new("a", Axis::linear(Domain::Time, 0.0, 1.0), &[0.1, f64::INFINITY]);
    trace.label = "A rather long source name".to_owned();
    trace.unit = "V".to_owned();
    let notes = labfmt::File::build(labfmt::Format::Sdd, &[trace], &Default::default()).unwrap().notes;
    for code in [NoteCode::LabelLost, NoteCode::UnitLost, NoteCode::ValuesUndefined, NoteCode::ValuesRounded] {
        assert!(notes.iter().any(|note| note.code == code), "{code} in {notes:?}");
    }
    assert_refused(
        import(&[Trace::new("c", Axis::linear(Domain::Time, 0.0, 1.0), &[Complex::new(1.0, 1.0)])]),
        "complex",
    );
    assert_refused(import(&[Trace::new("u", Axis::listed(Domain::Time, &[0.0, 1.0, 5.0]), &[1.0; 3])]), "even spacing");
    assert_refused(import(&[ramp("slot99999999", Domain::Time, 0.0, 1.0)]), "at most 2097152");
    let mut old = ImportOptions::default();
    old.variant = Some("old-little".to_owned());
    let rows = Trace::new("w", Axis::linear(Domain::Frequency, 0.0, 1.0), &[0.0_f32; 9000]).split(9000).unwrap();
    assert_refused(File::from_traces(Format::Sdd, &[rows], &old), "too large for the old layout");
}

#[test]
fn a_word_that_is_too_long_is_cut_with_a_note() {
    let mut trace = ramp("slot1", Domain::Frequency, 1e9, 1e3);
    trace.kind = Kind::SpectralLine;
    trace.unit = "K".into();
    trace.metadata = vec![("PROJID".into(), Value::Text("AGBT05B_047".into())), ("SCAN".into(), Value::F64(0.0))];
    let (file, notes) = import(&[trace]).unwrap();
    assert_eq!(["PROJID", "SCAN"].map(|word| file.get(word).unwrap().value.to_string()), ["AGBT05B_", "1.01"]);
    assert_eq!(notes, ["slot1: its PROJID \"AGBT05B_047\" is stored as \"AGBT05B_\""]);
}
