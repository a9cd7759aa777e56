//! Traces of any origin into the three formats.

use labfmt::NoteCode;
use labfmt::{Axis, Complex, Domain, File, Format, ImportOptions, Kind, Trace};

use super::{ids, values};
use crate::support::{assert_close, assert_refused};

const ALL: [Format; 3] = [Format::SiglentBin, Format::SiglentMlg, Format::SiglentSlg];

fn trace(id: &str, start: f64, step: f64, values: &[f64]) -> Trace {
    let mut trace = Trace::new(id, Axis::linear(Domain::Time, start, step), values);
    trace.unit = "V".to_owned();
    trace
}

fn import(format: Format, variant: Option<&str>, traces: &[Trace]) -> labfmt::Result<(File, String)> {
    let mut options = ImportOptions::default();
    options.variant = variant.map(str::to_owned);
    let (file, notes) = File::from_traces(format, traces, &options)?;
    Ok((File::parse(file.to_bytes()?)?, notes.join("\n")))
}

#[test]
fn x_comes_back_in_every_layout_that_stores_it() {
    for (start, step) in
        [(0.0, 1e-9), (-0.003, 1e-4), (12.5, 0.3), (-1e-12, 1.0), (1.7e9, 60.0), (0.001, 1.0 / 44_100.0)]
    {
        for variant in &Format::SiglentBin.variants()[1..] {
            let original = trace("C1", start, step, &[0.0; 1000]);
            let (file, notes) = import(Format::SiglentBin, Some(variant), std::slice::from_ref(&original)).unwrap();
            let x = |trace: &Trace| [0, 1, 999].map(|index| trace.x(index));
            let slack = (start.abs() + if *variant == "v4" { 0.0 } else { 1000.0 * step }) * 4e-16;
            assert_close(&x(&file.trace("C1").unwrap()), &x(&original), slack, variant);
            assert_eq!(notes, "");
        }
    }
}

#[test]
fn the_default_is_the_best_precision_even_on_a_large_level() {
    let volts = [230.0, 230.000_123_45, 229.999_9];
    for (format, variant, id, slack) in
        [(ALL[0], "v4", "C1", 4e-9), (ALL[1], "v1", "T1", 1e-5), (ALL[2], "16-bit", "C1", 4e-9)]
    {
        let (file, notes) = import(format, None, &[trace("mains", 0.0, 0.02, &volts)]).unwrap();
        assert_eq!((file.variant().as_str(), file.trace(id).unwrap().x(1)), (variant, 0.02));
        assert_close(&values(&file, id), &volts, slack, variant);
        assert!(
            notes.contains(&format!("mains: its name is not stored, and it is now {id}"))
                && notes.contains("values are "),
            "{notes}"
        );
    }
    assert_eq!(import(ALL[2], Some("9-bit"), &[trace("C1", 0.0, 1.0, &volts)]).unwrap().0.variant(), "9-bit");
}

#[test]
fn ids_and_kinds_choose_the_slots() {
    let named = |id: &str| trace(id, -1.0, 0.5, &[0.0, 1.0]);
    let mut clock = named("clock");
    let word = trace("D7", -1.0, 0.5, &[0.0, 2.0]);
    clock.kind = Kind::Digital;
    let traces = [named("x"), named("ch1"), word, trace("F2", -3.0, 0.25, &[1.0; 5]), clock, named("D0")];
    let (file, _) = import(ALL[0], None, &traces).unwrap();
    assert_eq!(ids(&file).join(" "), "C1 C2 C3 F2 D0 D1");
    assert_eq!(["F2", "D1"].map(|id| file.trace(id).unwrap().x(1)), [-2.75, -0.5]);
    assert_eq!(ids(&import(ALL[0], Some("early-xe"), &[named("D0"), named("F1")]).unwrap().0), ["C1", "C2"]);
    assert_eq!(ids(&import(ALL[0], None, &[named("D3")]).unwrap().0), ["D3"]);
    assert_eq!(ids(&import(ALL[1], None, &[named("T8"), named("T8")]).unwrap().0), ["T1", "T8"]);
}

#[test]
fn what_is_lost_is_said_and_what_has_room_is_kept() {
    let mut original = Trace::new("a", Axis::linear(Domain::Frequency, 10.0, 0.0015), &[1.0, 2.0]);
    original.label = "Pump".into();
    original.unit = "g".into();
    original.date = "2024-03-09".parse().ok();
    let lost = [
        &[NoteCode::LabelLost, NoteCode::UnitLost, NoteCode::DateLost, NoteCode::XDomainLost][..],
        &[NoteCode::XShifted, NoteCode::XRounded],
        &[NoteCode::XShifted, NoteCode::LabelLost],
    ];
    for ((format, lost), (unit, has_date)) in ALL.into_iter().zip(lost).zip([("", false), ("g", true), ("g", true)]) {
        let built = labfmt::File::build(format, std::slice::from_ref(&original), &Default::default()).unwrap();
        let codes: Vec<NoteCode> = built.notes.iter().map(|note| note.code).collect();
        let stored = built.value.traces().next().unwrap();
        assert!(lost.iter().all(|code| codes.contains(code)), "{format}: {codes:?}");
        assert_eq!((stored.unit.as_str(), stored.date == original.date), (unit, has_date));
        assert_eq!(stored.label == "Pump", !codes.contains(&NoteCode::LabelLost));
    }
    let (_, notes) = import(ALL[0], Some("old"), &[original]).unwrap();
    assert!(notes.contains("stored as \"V\"") && notes.contains("spacing of x is rounded"), "{notes}");
}

#[test]
fn what_cannot_be_held_is_refused() {
    let plain = trace("a", 0.0, 1.0, &[1.0, 2.0, 3.0]);
    for (traces, words) in [
        (vec![plain.clone(); 9], "not 9: choose some"),
        (vec![plain.clone(), trace("b", 0.0, 1.0, &[1.0])], "one length"),
        (vec![plain.clone(), trace("b", 0.0, 2.0, &[1.0; 3])], "one rate"),
        (vec![trace("a", 0.0, -1.0, &[1.0; 3])], "falling"),
        (vec![Trace::new("a", Axis::listed(Domain::Time, &[0.0, 1.0, 3.0]), &[1.0; 3])], "uneven"),
        (vec![Trace::new("a", plain.axis.clone(), &[Complex::new(1.0, 1.0)])], "complex"),
    ] {
        ALL.into_iter().for_each(|format| assert_refused(import(format, None, &traces), words));
    }
}

#[test]
fn saves_of_single_channels_keep_their_numbers_under_their_files_names() {
    let traces = ["second_C4", "first_C2"].map(|id| trace(id, 0.0, 1.0, &[1.0, 2.0]));
    for format in [ALL[0], ALL[2]] {
        assert_eq!(ids(&import(format, None, &traces).unwrap().0), ["C2", "C4"]);
    }
}

#[test]
fn a_long_label_spills_into_the_sources_of_a_measure_log() {
    for (label, kept) in [("Overshoot_of_the_rise C1", false), ("Cycle mean max C1 C2", true)] {
        let mut original = trace("T1", 0.0, 1.0, &[1.0]);
        original.label = label.to_owned();
        let (file, notes) = import(ALL[1], None, std::slice::from_ref(&original)).unwrap();
        assert_eq!((file.trace("T1").unwrap().label == original.label, notes.is_empty()), (kept, kept), "{notes}");
    }
}
