//! What a trace keeps on its way into a format.

use labfmt::{Axis, Domain, File, Format, Kind, Trace, Units, sdf, star};

use crate::support::{assert_close, assert_refused, numbers};

fn stored(format: Format, traces: &[Trace]) -> labfmt::Result<File> {
    File::from_traces(format, traces, &Default::default()).map(|(file, _)| file)
}

#[test]
fn a_data_type_that_no_kind_names_survives_within_its_format() {
    let level = star::Builder::new(star::DataType::SOUND_PRESSURE).lines(&[94.0]).build().unwrap();
    assert_eq!(stored(Format::Star, &[level.trace("data").unwrap()]).unwrap().variant(), "sound-pressure");

    let overloads =
        sdf::Dataset::new(sdf::DataType::OVERLOAD).title("Overload").scans(2).vector(&[0.0, 1.0]).vector(&[1.0, 0.0]);
    let traces: Vec<Trace> = sdf::Builder::new().dataset(overloads).build().unwrap().traces().collect();
    let again = stored(Format::Sdf, &traces).unwrap().trace("d0.v1").unwrap();
    assert_eq!(
        (numbers(&again), again.continuous, again.label.as_str(), again.unit.as_str()),
        (vec![1.0, 0.0], true, "Overload", "")
    );
}

#[test]
fn rms_values_are_stored_as_peak_in_sdf() {
    let mut power = Trace::new("p", Axis::linear(Domain::Frequency, 0.0, 1.0), &[4.0]);
    power.kind = Kind::PowerSpectrum;
    power.unit = "V^2 rms".to_owned();
    let peak = stored(Format::Sdf, &[power]).unwrap().trace("d0.v0").unwrap();
    assert_eq!((numbers(&peak), peak.unit.as_str()), (vec![8.0], "V^2"));
    assert_close(&numbers(&peak.in_units(Units::Rms).unwrap()), &[2.0], 1e-12, "rms");
}

#[test]
fn a_round_step_comes_back_round_from_a_single_precision_axis() {
    for step in [0.001, 0.3, 1.0 / 65_536.0] {
        let trace = Trace::new("t", Axis::linear(Domain::Time, 0.1, step), &[0.0; 2]);
        let axis = stored(Format::Star, &[trace]).unwrap().trace("data").unwrap().axis;
        assert_eq!((axis.value(0), axis.step()), (0.1, Some(step)));
    }
}

#[test]
fn a_measure_log_refuses_a_rate_that_it_cannot_come_near() {
    let audio = Trace::new("t", Axis::linear(Domain::Time, 0.0, 1.0 / 48_000.0), &[0.0; 2]);
    assert_refused(stored(Format::SiglentMlg, &[audio]), "counts whole milliseconds");
}

#[test]
fn the_window_its_bandwidth_and_the_averages_go_from_sdf_to_star_and_back() {
    let mut channel = sdf::Channel::new("Probe").unwrap();
    channel.window.kind = sdf::WindowType::FLAT_TOP;
    channel.window.bandwidth = 3.75;
    channel.impedance = 75.0;
    let spectrum = sdf::Dataset::power_spectrum().axis(0.0, 8.0).vector(&[60.0, 120.0]);
    let mut first = sdf::Builder::new().channel(channel).dataset(spectrum).build().unwrap();
    first.measurement.average = sdf::Average::RMS;
    first.measurement.average_count = 25;
    let shown = |file: &File, paths: [&str; 3]| paths.map(|path| file.get(path).unwrap().value.to_string());
    let source = first.trace("d0.v0").unwrap();

    let in_star = stored(Format::Star, std::slice::from_ref(&source)).unwrap();
    let paths = ["measurement.window", "measurement.window_value", "measurement.averages"];
    assert_eq!(shown(&in_star, paths), ["flat-top", "3.75", "25"]);
    let back = stored(Format::Sdf, &[in_star.trace("data").unwrap()]).unwrap();
    let paths = ["channels[0].window.kind", "channels[0].label", "measurement.average_count"];
    assert_eq!(shown(&back, paths), ["flat-top", "Probe", "25"]);
    assert_eq!(numbers(&back.trace("d0.v0").unwrap().in_units(Units::Psd).unwrap()), [1.0, 2.0]);

    let rebuilt = stored(Format::Sdf, &[source]).unwrap();
    assert_eq!(rebuilt.get("channels[0].impedance").unwrap().value.to_string(), "75.0");
}

#[test]
fn an_impact_test_keeps_the_window_of_each_channel() {
    let frf = star::Builder::new(star::DataType::FREQUENCY_RESPONSE).window(star::Window::FORCE_EXPONENTIAL);
    let in_sdf = stored(Format::Sdf, &[frf.lines(&[1.0]).build().unwrap().trace("data").unwrap()]).unwrap();
    let kinds = [0, 1].map(|index| in_sdf.get(&format!("channels[{index}].window.kind")).unwrap().value.to_string());
    let back = stored(Format::Star, &[in_sdf.trace("d0.v0").unwrap()]).unwrap();
    assert_eq!(kinds, ["response", "force"]);
    assert_eq!(back.get("measurement.window").unwrap().value.to_string(), "force-exponential");
}

#[test]
fn a_label_too_long_for_an_sdf_result_is_kept_as_its_channel_name() {
    let mut trace = Trace::new("t", Axis::linear(Domain::Time, 0.0, 1.0), &[0.0]);
    trace.label = "Front bearing 12".to_owned();
    let read = stored(Format::Sdf, &[trace]).unwrap().trace("d0.v0").unwrap();
    assert_eq!((read.label.as_str(), read.response.unwrap().name.as_str()), ("Front bearing 1", "Front bearing 12"));
}

#[test]
fn a_converters_codes_reach_sdf_unchanged() {
    let line = labfmt::Calibration { centre: 32_768.0, gain: 0.5, offset: 0.0 };
    let trace = Trace::from_codes("t", Axis::linear(Domain::Time, 0.0, 1.0), &[0_u16, 65_535], line);
    let read = stored(Format::Sdf, &[trace]).unwrap().trace("d0.v0").unwrap();
    assert_eq!((read.codes().unwrap(), numbers(&read)), (vec![0, 65_535], vec![-16_384.0, 16_383.5]));
}
