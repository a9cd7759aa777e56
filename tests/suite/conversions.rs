//! Wherever a unit meets a format, an option or another unit, the numbers are converted.

use labfmt::convert::{self, DataOptions, Target};
use labfmt::{Axis, Domain, File, Format, Kind, NoteCode, SpectralAxis, Trace, TraceOptions, Units, Value, sdf};

use crate::support::{Sandbox, assert_close, corpus, numbers};

const LIGHT: f64 = 299_792.458;

fn trace(domain: Domain, x_unit: &str, unit: &str) -> Trace {
    let mut axis = Axis::linear(domain, 0.0, 2.0);
    axis.unit = x_unit.into();
    let mut trace = Trace::new("C1", axis, &[100.0, -250.0, 50.0]);
    trace.unit = unit.into();
    trace
}

fn through(target: Target, trace: &Trace) -> Trace {
    let mut bytes = Vec::new();
    convert::write(target, std::slice::from_ref(trace), &Default::default(), &mut bytes, |_| {}).unwrap();
    match target {
        Target::Instrument(_) => File::parse(bytes).unwrap().traces().next().unwrap(),
        _ => convert::read(bytes.into(), &Default::default()).unwrap().value.remove(0),
    }
}

#[test]
fn milliseconds_and_millivolts_mean_the_same_in_every_target() {
    for target in Target::all().filter(|target| !matches!(target, Target::Npy | Target::Vcd)) {
        let back = through(target, &trace(Domain::Time, "ms", "mV"));
        let second = match back.axis.unit.as_str() {
            "s" => 1.0,
            "ms" => 1e3,
            other => panic!("{target}: x is in {other:?}"),
        };
        assert_close(&[(back.x(2) - back.x(0)) / second], &[0.004], 1e-9, &format!("x in {target}"));
        // A target that has no unit at all keeps the numbers, and says that it drops the unit.
        let millivolt = if back.unit == "V" { 1e-3 } else { 1.0 };
        let expected = [100.0, -250.0, 50.0].map(|value| value * millivolt);
        assert_close(&numbers(&back)[..3], &expected, 2.0 * millivolt, &format!("{target} in {}", back.unit));
    }
}

#[test]
fn a_spectrum_in_megahertz_and_millikelvin_is_converted_for_sdd_with_no_loss() {
    let mut spectrum = trace(Domain::Frequency, "MHz", "mK");
    spectrum.id = "slot1".into();
    spectrum.kind = Kind::SpectralLine;
    let built = File::build(Format::Sdd, &[spectrum], &Default::default()).unwrap();
    let stored = built.value.trace("slot1").unwrap();
    assert_eq!((stored.x(1), stored.unit.as_str()), (2e6, "K"));
    assert_close(&numbers(&stored), &[0.1, -0.25, 0.05], 1e-8, "kelvin");
    let lines: Vec<String> = built.notes.iter().map(ToString::to_string).collect();
    assert_eq!(lines[..2], ["slot1: x converted from MHz to Hz", "slot1: values converted from mK to K"]);
    assert!(built.notes.iter().all(|note| note.class() != labfmt::NoteClass::Lost), "{lines:?}");
}

#[test]
fn values_take_the_unit_of_the_file_whose_headers_they_get() {
    let model = File::build(Format::Xmx, &[trace(Domain::Time, "ms", "m/s^2")], &Default::default()).unwrap().value;
    let like = model.build_like(&[trace(Domain::Time, "ms", "mg")], &Default::default()).unwrap();
    let expected = [100.0, -250.0, 50.0].map(|value| value * 9.806_65e-3);
    assert_close(&numbers(&like.value.traces().next().unwrap()), &expected, 1e-6, "m/s^2");
    assert!(like.notes.iter().all(|note| note.class() != labfmt::NoteClass::Lost), "{:?}", like.notes);

    let unknown = model.build_like(&[trace(Domain::Time, "ms", "furlong")], &Default::default()).unwrap();
    assert_eq!(numbers(&unknown.value.traces().next().unwrap()), [100.0, -250.0, 50.0]);
    assert!(unknown.notes.iter().any(|note| note.code == NoteCode::UnitLost));
}

#[test]
fn a_given_unit_converts_a_column_that_has_one() {
    let read = |heading: &str, unit: &str| {
        let mut options = DataOptions::default();
        options.unit = Some(unit.into());
        let read = convert::read(format!("time (s),{heading}\n0,500\n1,250\n").into(), &options).unwrap();
        assert_eq!(read.value[0].unit, unit);
        (numbers(&read.value[0])[0], read.notes.first().map(|note| note.code))
    };
    assert_eq!(read("a (mV)", "V"), (0.5, Some(NoteCode::Converted)));
    assert_eq!(read("a", "V"), (500.0, None));
    assert_eq!(read("a (mV)", "N"), (500.0, Some(NoteCode::UnitLost)));
}

fn spectrum_in(unit: &str, dataset: sdf::Dataset) -> Trace {
    let dataset = dataset.axis(0.0, 1.0).unit(unit).vector(&[4.0, 4.0]);
    sdf::Builder::new().dataset(dataset).build().unwrap().trace("d0.v0").unwrap()
}

#[test]
fn roots_squares_and_dbm_go_by_the_whole_unit() {
    let power = |unit| spectrum_in(unit, sdf::Dataset::power_spectrum());
    assert_eq!(power("(m/s^2)^2").in_units(Units::Rms).unwrap().unit, "m/s^2 rms");
    let velocity = spectrum_in("m/s", sdf::Dataset::new(sdf::DataType::LINEAR_SPECTRUM));
    assert_eq!(velocity.in_units(Units::Psd).unwrap().unit, "(m/s)^2/Hz rms");
    let dbm = |unit| numbers(&power(unit).in_units(Units::Dbm).unwrap())[1];
    assert_close(&[dbm("mV^2")], &[dbm("V^2") - 60.0], 1e-9, "dBm");
}

#[test]
fn a_cropped_table_has_the_x_of_the_whole_one() {
    let whole = Trace::new("a", Axis::linear(Domain::Time, -7e-6, 1e-9), &vec![0.0_f32; 7003]);
    let mut text = Vec::new();
    convert::write(Target::Csv, &[whole.points_in(0.0..).unwrap()], &Default::default(), &mut text, |_| {}).unwrap();
    assert_eq!(String::from_utf8(text).unwrap(), "time (s),a\n0,0\n1e-9,0\n2e-9,0\n");
}

fn velocities(file: &File) -> Trace {
    let mut options = TraceOptions::default();
    options.spectral_axis = SpectralAxis::Velocity;
    file.trace_with("slot1", &options).unwrap()
}

/// Five channels whose middle one is 1% below the rest frequency of 1 GHz.
fn line_with(words: &[(&str, Value)]) -> File {
    let mut line = Trace::new("slot1", Axis::linear(Domain::Frequency, 989.998e6, 1e3), &[1.0_f32; 5]);
    line.kind = Kind::SpectralLine;
    line.metadata = words.iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
    line.metadata.push(("RESTFREQ".into(), Value::F64(1000.0)));
    File::build(Format::Sdd, &[line], &Default::default()).unwrap().value
}

#[test]
fn a_velocity_follows_its_convention_and_frame_or_is_left_undefined() {
    let middle = |definition: &str, frame: Option<f64>| {
        let mut words = vec![("VELDEF", Value::Text(definition.into()))];
        words.extend(frame.map(|frame| ("RVSYS", Value::F64(frame))));
        let trace = velocities(&line_with(&words));
        (trace.axis.domain == Domain::Velocity).then(|| trace.x(2))
    };
    let conventions = [("RADI", 0.01), ("OPTL", 1.0 / 0.99 - 1.0), ("RELV", 0.0199 / 1.9801)];
    for (convention, part_of_light) in conventions {
        let observed = part_of_light * LIGHT;
        assert_close(&[middle(&format!("{convention}OBS"), None).unwrap()], &[observed], 1e-6, convention);
        assert_close(&[middle(&format!("{convention}LSR"), Some(20.0)).unwrap()], &[observed - 20.0], 0.21, convention);
        assert_eq!(middle(&format!("{convention}LSR"), None), None);
    }
    assert_eq!(middle("", Some(0.0)), None);
}

#[test]
fn a_velocity_axis_survives_sdfits_and_cropping() {
    let words = [("OBSFREQ", 990.0), ("FREQRES", 0.001), ("X0", 9.0), ("DELTAX", -0.25)];
    let file = line_with(&words.map(|(name, number)| (name, Value::F64(number))));
    assert_close(&[velocities(&file).x(2), velocities(&file).x(3)], &[9.0, 8.75], 1e-6, "as built");
    let later = file.trace("slot1").unwrap().points_in(990e6..).unwrap();
    let back = File::build(Format::Sdd, &[through(Target::Fits, &later)], &Default::default()).unwrap().value;
    assert_close(&[velocities(&back).x(0), velocities(&back).x(1)], &[9.0, 8.75], 1e-6, "through SDFITS");
}

/// astropy gives 6583.63 km/s for this channel, as an optical velocity in the frame that VFRAME states.
#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn the_corpus_spectrum_from_green_bank_gets_its_barycentric_optical_velocity() {
    let sandbox = Sandbox::new();
    let path = corpus("exchange/AGBT17A_404_01_scan_19_prebaseline.fits");
    assert_eq!(sandbox.run(&["convert", path.to_str().unwrap(), "-o", "out.sdd"]).code, 0);
    let trace = velocities(&File::parse(sandbox.read("out.sdd")).unwrap());
    assert_close(&[trace.x(410)], &[6583.63], 0.01, "velocity");
}
