//! Traces to and from other tools' formats, and between our own.

mod advice;
mod arrays_in;
mod command;
mod corpus;
mod csv_in;
mod csv_out;
mod dialects;
mod exchange;
mod generated;
mod outputs;
mod peers;
mod processing;
mod project;
mod round_trip;
mod specifications;
mod tools;
mod valid_files;

use labfmt::convert::{DataOptions, ExportOptions, Target, export, import};
use labfmt::{Axis, Bytes, Complex, Domain, Kind, Sample, Sensor, Trace, Value};

fn timed<T: Sample>(id: &str, step: f64, values: &[T]) -> Trace {
    let mut trace = Trace::new(id, Axis::linear(Domain::Time, 0.0, step), values);
    trace.unit = "V".to_owned();
    trace
}

fn sensor(location: &str, unit: &str) -> Option<Sensor> {
    let mut sensor = Sensor::default();
    sensor.location = location.parse().unwrap();
    sensor.unit = unit.to_owned();
    Some(sensor)
}

fn frf(id: &str, response: &str, reference: &str) -> Trace {
    let lines = [Complex::new(1.5_f32, -0.25), Complex::new(0.1, 2e-9), Complex::new(-3.0, 4.0)];
    let mut trace = Trace::new(id, Axis::linear(Domain::Frequency, 10.0, 0.25), &lines);
    trace.kind = Kind::FrequencyResponse;
    trace.unit = "g/N".to_owned();
    trace.response = sensor(response, "g");
    trace.reference = sensor(reference, "N");
    trace.label = "Gearbox, run 7".to_owned();
    trace.date = Some("2024-03-09 14:45:07".parse().unwrap());
    trace
}

/// Two scans of three lines.
fn waterfall() -> Trace {
    let axis = Axis::linear(Domain::Frequency, 0.0, 8.0);
    let mut trace = Trace::new("w", axis, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.1]).split(2).unwrap();
    trace.kind = Kind::PowerSpectrum;
    trace.unit = "V^2".to_owned();
    trace.scan_axis = Some(Axis::listed(Domain::Rpm, &[1500.0, 1750.5]));
    trace
}

fn logic(id: &str, step: f64, levels: &[u32]) -> Trace {
    let mut trace = timed(id, step, &levels.iter().copied().map(f64::from).collect::<Vec<_>>());
    trace.kind = Kind::Digital;
    trace
}

/// A radio spectrum, with some of the header words that SDD gives.
fn spectrum(id: &str, values: &[f32]) -> Trace {
    let mut trace = Trace::new(id, Axis::linear(Domain::Frequency, 9.8e10, 1e6), values);
    trace.kind = Kind::SpectralLine;
    trace.unit = "K".to_owned();
    trace.date = "1993-12-22 01:30".parse().ok();
    let numbers = [("SCAN", 812.03), ("REFPT", 1.5), ("RESTFREQ", 97_980.5), ("UT", 1.5), ("XSOURCE", 83.25)];
    let texts = [("OBJECT", "Orion's"), ("VELDEF", "OPTLHELO"), ("COORDCD", "1950RADC")];
    trace.metadata.extend(numbers.map(|(keyword, number)| (keyword.to_owned(), Value::F64(number))));
    trace.metadata.extend(texts.map(|(keyword, text)| (keyword.to_owned(), Value::Text(text.to_owned()))));
    trace
}

fn options(set: impl FnOnce(&mut ExportOptions)) -> ExportOptions {
    let mut options = ExportOptions::default();
    set(&mut options);
    options
}

/// The bytes and the notes. It also asserts that progress adds up.
fn exported_with(target: Target, traces: &[Trace], options: &ExportOptions) -> labfmt::Result<(Vec<u8>, Vec<String>)> {
    let mut bytes = Vec::new();
    let mut done = 0;
    let notes = export(target, traces, options, &mut bytes, |points| done += points)?;
    assert_eq!(done, traces.iter().map(Trace::len).sum::<usize>(), "progress");
    Ok((bytes, notes))
}

fn exported(target: Target, traces: &[Trace]) -> labfmt::Result<(Vec<u8>, Vec<String>)> {
    exported_with(target, traces, &ExportOptions::default())
}

fn csv(traces: &[Trace]) -> String {
    String::from_utf8(exported(Target::Csv, traces).unwrap().0).unwrap()
}

fn read_with(bytes: impl Into<Bytes>, set: impl FnOnce(&mut DataOptions)) -> labfmt::Result<(Vec<Trace>, Vec<String>)> {
    let mut options = DataOptions::default();
    set(&mut options);
    import(bytes.into(), &options)
}

fn read(bytes: impl Into<Bytes>) -> labfmt::Result<(Vec<Trace>, Vec<String>)> {
    read_with(bytes, |_| {})
}

fn xs(trace: &Trace) -> Vec<f64> {
    (0..trace.points()).map(|index| trace.x(index)).collect()
}

#[track_caller]
fn assert_noted(notes: &[String], words: &str) {
    assert!(notes.iter().any(|note| note.contains(words)), "expected {words:?} in {notes:#?}");
}
