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
    (power.kind, power.unit) = (Kind::PowerSpectrum, "V^2 rms".to_owned());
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
