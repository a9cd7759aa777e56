use labfmt::Units::{Db, Dbm, Peak, Psd, Raw, Rms};
use labfmt::sdf::{Builder, Channel, DataType, Dataset};
use labfmt::{Axis, Complex, Domain, Format, Kind, Sample, Trace, Units, star};

use crate::support::{assert_close, assert_refused, numbers};

/// One line in peak volts, with a noise bandwidth of 4 Hz and an input of 50 ohms.
fn measured<T: Sample>(data_type: DataType, value: T) -> Trace {
    measured_by(data_type, value, |_| {})
}

fn measured_by<T: Sample>(data_type: DataType, value: T, change: fn(&mut Channel)) -> Trace {
    let mut channel = Channel::new("in").unwrap();
    channel.impedance = 50.0;
    channel.window.bandwidth = 2.0;
    change(&mut channel);
    let dataset = Dataset::new(data_type).axis(0.0, 2.0).vector(&[value]);
    Builder::new().channel(channel).dataset(dataset).build().unwrap().trace("d0.v0").unwrap()
}

/// A trace of which only the kind and the unit are known.
fn plain(kind: Kind, unit: &str) -> Trace {
    let mut trace = Trace::new("t", Axis::linear(Domain::Frequency, 0.0, 1.0), &[100.0]);
    trace.kind = kind;
    trace.unit = unit.to_owned();
    trace
}

fn converted(trace: &Trace, chain: &[Units]) -> labfmt::Result<Trace> {
    chain.iter().try_fold(trace.clone(), |trace, &units| trace.in_units(units))
}

#[track_caller]
fn assert_becomes(trace: &Trace, chain: &[Units], values: &[f64], unit: &str, kind: Kind) {
    let found = converted(trace, chain).unwrap();
    assert_close(&numbers(&found), values, 1e-9, &format!("{chain:?}"));
    assert_eq!((found.unit.as_str(), found.kind), (unit, kind), "{chain:?}");
}

#[test]
fn names_parse_in_any_case() {
    for (units, name) in [(Peak, "peak"), (Rms, "rms"), (Psd, "psd"), (Db, "db"), (Dbm, "dbm"), (Raw, "raw")] {
        assert_eq!((units.to_string().as_str(), name.to_uppercase().parse::<Units>().unwrap()), (name, units));
    }
    assert_refused("rsm".parse::<Units>(), "rsm");
}

#[test]
fn a_sine_of_ten_volts_peak_is_one_watt_in_fifty_ohms() {
    let rms = 50_f64.sqrt();
    let linear = Kind::LinearSpectrum;
    let amplitude = measured(DataType::LINEAR_SPECTRUM, 10.0);
    for trace in [&amplitude, &measured(DataType::POWER_SPECTRUM, 100.0)] {
        assert_becomes(trace, &[Rms], &[rms], "V rms", linear);
        assert_becomes(trace, &[Rms, Rms], &[rms], "V rms", linear);
        assert_becomes(trace, &[Rms, Peak], &[10.0], "V", linear);
        assert_becomes(trace, &[Rms, Peak, Db], &[20.0], "dB V", linear);
        assert_becomes(trace, &[Rms, Dbm], &[30.0], "dBm", linear);
        for chain in [&[Psd][..], &[Rms, Psd], &[Psd, Psd], &[Psd, Rms, Psd]] {
            assert_becomes(trace, chain, &[12.5], "V^2/Hz rms", Kind::PowerDensity);
        }
        assert_becomes(trace, &[Psd, Peak], &[25.0], "V^2/Hz", Kind::PowerDensity);
        assert_becomes(trace, &[Psd, Rms, Peak], &[5.0], "V/rtHz", Kind::PowerDensity);
    }
}

#[test]
fn a_complex_amplitude_gives_its_magnitude_to_power_and_decibels() {
    let trace = measured(DataType::LINEAR_SPECTRUM, Complex::new(6.0, -8.0));
    let linear = Kind::LinearSpectrum;
    assert_becomes(&trace, &[Rms], &[18_f64.sqrt(), -32_f64.sqrt()], "V rms", linear);
    assert_becomes(&trace, &[Db], &[20.0], "dB V", linear);
    assert_becomes(&trace, &[Rms, Dbm], &[30.0], "dBm", linear);
    assert_becomes(&trace, &[Psd], &[12.5], "V^2/Hz rms", Kind::PowerDensity);
}

#[test]
fn complex_power_keeps_its_phase_and_has_no_root() {
    let trace = measured(DataType::CROSS_SPECTRUM, Complex::new(60.0, -80.0));
    assert_becomes(&trace, &[Rms], &[30.0, -40.0], "V^2 rms", Kind::CrossSpectrum);
    assert_becomes(&trace, &[Psd], &[7.5, -10.0], "V^2/Hz rms", Kind::CrossDensity);
    assert_becomes(&trace, &[Db], &[20.0], "dB V^2", Kind::CrossSpectrum);
    assert!(trace.in_units(Rms).unwrap().notes[0].contains("stays in rms squared"));
}

#[test]
fn ratios_are_the_same_in_peak_and_rms() {
    assert_becomes(&measured(DataType::COHERENCE, 0.25), &[Rms], &[0.25], "", Kind::Coherence);
    for kind in [Kind::FrequencyResponse, Kind::ImpulseResponse, Kind::Coherence, Kind::MultipleCoherence] {
        assert_becomes(&plain(kind, ""), &[Rms, Peak], &[100.0], "", kind);
    }
}

#[test]
fn the_kind_alone_decides_between_ten_and_twenty_log() {
    assert_becomes(&plain(Kind::PowerSpectrum, "g^2"), &[Db], &[20.0], "dB g^2", Kind::PowerSpectrum);
    assert_becomes(&plain(Kind::LinearSpectrum, ""), &[Db], &[40.0], "dB", Kind::LinearSpectrum);
}

#[test]
fn a_power_flag_counts_whatever_the_data_type() {
    let mut file = Builder::new().dataset(Dataset::power_spectrum().vector(&[100.0])).build().unwrap();
    file.data[0].data_type = DataType::UNKNOWN;
    assert_becomes(&file.trace("d0.v0").unwrap(), &[Db], &[20.0], "dB V^2", Kind::Other);
}

#[test]
fn a_stored_density_is_not_divided_by_the_bandwidth_again() {
    let density = measured(DataType::POWER_DENSITY, 100.0);
    assert_becomes(&density, &[Psd], &[50.0], "V^2/Hz rms", Kind::PowerDensity);
}

#[test]
fn an_rms_file_converts_to_peak() {
    let file = star::Builder::auto_spectrum("1Z".parse().unwrap(), star::Side::A).response_unit("g").lines(&[8.0]);
    let trace = file.build().unwrap().trace("data").unwrap();
    assert_becomes(&trace, &[Peak], &[16.0], "g^2", Kind::PowerSpectrum);
    assert_becomes(&trace, &[Db, Raw], &[8.0], "", Kind::PowerSpectrum);
}

#[test]
fn raw_counts_keep_the_label_and_the_date_of_their_speeds() {
    let file = Builder::new().dataset(Dataset::tachometer(100.0, 1.0, &[10, 60])).build().unwrap();
    let mut speed = file.trace("d0.v0").unwrap();
    speed.label = "Shaft".to_owned();
    speed.date = Some("2024-03-09 14:45".parse().unwrap());
    let raw = speed.in_units(Raw).unwrap();
    assert_eq!((numbers(&raw), raw.label, raw.date), (vec![10.0, 60.0], speed.label, speed.date));
}

#[test]
fn what_the_file_does_not_say_is_not_guessed() {
    let power = |change| measured_by(DataType::POWER_SPECTRUM, 1.0, change);
    let ratio = measured(DataType::FREQUENCY_RESPONSE, 1.0);
    assert_refused(plain(Kind::PowerSpectrum, "V^2").in_units(Rms), "whether it is peak or rms");
    assert_refused(converted(&power(|_| {}), &[Db, Rms]), "in decibels already");
    assert_refused(power(|channel| channel.impedance = 0.0).in_units(Dbm), "input impedance");
    assert_refused(power(|channel| channel.window.bandwidth = 0.0).in_units(Psd), "noise bandwidth");
    assert_refused(ratio.in_units(Dbm), "not a level");
    assert_refused(measured(DataType::TIME, 1.0).in_units(Psd), "not a spectrum");
}

#[test]
fn a_compound_unit_is_divided_between_the_channels_and_put_together_again() {
    for (kind, unit, response, reference) in [
        (Kind::FrequencyResponse, "g/N", "g", Some("N")),
        (Kind::FrequencyResponse, "(m/s)/(N/m)", "m/s", Some("N/m")),
        (Kind::FrequencyResponse, "g", "g", Some("")),
        (Kind::CrossSpectrum, "(m/s)*N", "m/s", Some("N")),
        (Kind::CrossSpectrum, "g^2", "g", Some("g")),
        (Kind::CrossCorrelation, "g*N", "g", Some("N")),
        (Kind::AutoCorrelation, "g^2", "g", None),
        (Kind::PowerSpectrum, "(m/s)^2", "m/s", None),
        (Kind::PowerSpectrum, "", "", None),
        (Kind::PowerDensity, "g^2/Hz", "g", None),
        (Kind::PowerDensity, "", "", None),
        (Kind::LinearSpectrum, "V/Hz", "V/Hz", None),
    ] {
        let (file, _) = labfmt::File::from_traces(Format::Sdf, &[plain(kind, unit)], &Default::default()).unwrap();
        let trace = file.trace("d0.v0").unwrap();
        let found = (trace.response.unwrap().unit, trace.reference.map(|sensor| sensor.unit));
        assert_eq!((trace.unit.as_str(), found.0.as_str(), found.1.as_deref()), (unit, response, reference), "{kind}");
    }
}

#[test]
fn a_function_of_two_channels_has_a_unit_only_as_far_as_they_do() {
    for (data_type, response, reference, unit) in [
        (star::DataType::FREQUENCY_RESPONSE, "", "N", ""),
        (star::DataType::CROSS_SPECTRUM, "", "N", ""),
        (star::DataType::CROSS_SPECTRUM, "g", "", "g^2"),
        (star::DataType::CROSS_SPECTRUM, "m/s^2", "N", "(m/s^2)*N"),
        (star::DataType::COHERENCE, "g", "N", ""),
    ] {
        let builder = star::Builder::new(data_type).response_unit(response).reference_unit(reference).peak(true);
        assert_eq!(builder.lines(&[1.0]).build().unwrap().trace("data").unwrap().unit, unit, "{data_type}");
    }
}

#[test]
fn a_unit_that_ends_in_rms_marks_the_values_as_rms() {
    for (unit, is_peak) in [("g^2 rms", false), ("g^2", true)] {
        let traces = [plain(Kind::PowerSpectrum, unit)];
        let (file, _) = labfmt::File::from_traces(Format::Star, &traces, &Default::default()).unwrap();
        let file = star::File::parse(file.to_bytes().unwrap()).unwrap();
        assert_eq!((file.measurement.peak_type.peak, file.trace("data").unwrap().unit.as_str()), (is_peak, unit));
    }
}
