use labfmt::star::{self, Builder, DataType, Side, Zoom};
use labfmt::{Axis, Complex, Domain, File, Format, Kind, Trace, Units};

use crate::support::{assert_close, assert_refused, dump, findings, numbers, snapshot};

fn frf() -> Builder {
    Builder::frequency_response("55X".parse().unwrap(), "3-Z".parse().unwrap()).axis(10.0, 0.25)
}

fn extremes(file: &star::File) -> [f32; 5] {
    let m = &file.measurement;
    [m.min_real, m.max_real, m.min_imaginary, m.max_imaginary, m.max_magnitude]
}

#[test]
fn a_frequency_response_has_everything_derived() {
    let builder =
        frf().title("Gearbox").response_unit("g").reference_unit("N").date("2024-03-09 14:45".parse().unwrap());
    let file = builder.lines(&[Complex::new(3.0, -4.0), Complex::new(-1.0, 2.0)]).build().unwrap();
    assert_eq!(extremes(&file), [-1.0, 3.0, -4.0, 2.0, 5.0]);
    let trace = file.trace("data").unwrap();
    assert_eq!((trace.unit.as_str(), trace.date.unwrap().minute), ("g/N", 45));
    assert_eq!(trace.response.unwrap().location.to_string(), "3-Z");
    snapshot("star_dump", &dump(file));
}

#[test]
fn flat_ranges_are_widened_by_the_tiny_rule() {
    let of = |lines: &[f32]| extremes(&frf().lines(lines).build().unwrap());
    assert_eq!(of(&[0.0, 0.0]), [-2e-18, 2e-18, -2e-18, 2e-18, 2e-18]);
    assert_eq!(of(&[3.0, 3.0]), [-2e-18, 6.0, -2e-18, 2e-18, 3.0]);
    assert_eq!(of(&[-3.0]), [-6.0, 2e-18, -2e-18, 2e-18, 3.0]);
    assert_eq!(of(&[0.0, 1e-18]), [0.0, 1e-18, -2e-18, 2e-18, 1e-18]);
    assert_eq!(of(&[f32::NAN, 1.0, 2.0]), [1.0, 2.0, -2e-18, 2e-18, 2.0]);
}

#[test]
fn stale_extremes_survive_a_round_trip_until_the_lines_are_replaced() {
    let mut file = frf().lines(&[1.0, 2.0]).build().unwrap();
    file.measurement.max_real = 9.0;
    let mut file = star::File::parse(file.to_bytes().unwrap()).unwrap();
    assert_eq!(findings(file.clone()), ["warning[stale-derived] measurement.max_real"]);
    file.set_lines(&[1.0, 2.0, 7.0]).unwrap();
    assert_eq!((file.measurement.max_real, file.axis.end, file.check()), (7.0, 10.5, vec![]));
}

#[test]
fn calibration_data_is_normalised() {
    let file = Builder::calibration(2).lines(&[Complex::new(3.0, 4.0), Complex::new(0.0, -0.1)]).build().unwrap();
    assert_eq!(file.lines(), [Complex::new(0.6, 0.8), Complex::new(0.0, -1.0)]);
    assert_eq!(file.file_name().unwrap(), "MICPAIR2.CAL");
    assert_refused(Builder::calibration(1).lines(&[0.0]).build(), "normalised");
    assert_refused(Builder::calibration(4).lines(&[1.0]).build(), "1, 2 or 3");
}

#[test]
fn what_star_cannot_hold_is_refused() {
    assert_eq!(frf().lines(&vec![1.0; 32_000]).build().unwrap().measurement.line_count, 32_000);
    assert_refused(frf().lines(&vec![1.0; 32_001]).build(), "32000");
    assert_refused(frf().octaves(Zoom::OCTAVE).lines(&[1.0; 15]).build(), "14");
    assert_refused(frf().build(), "none");
    assert_refused(frf().lines(&[1e39]).build(), "too large");
    assert_refused(frf().axis(0.0, 0.0).lines(&[1.0]).build(), "rising");
    assert_refused(frf().title(&"x".repeat(128)).lines(&[1.0]).build(), "measurement.title: too long");
    assert_refused(Builder::new(DataType::TIME).lines(&[Complex::new(1.0, 1.0)]).build(), "is real");
    assert_refused(Builder::new(DataType::TIME).reference_unit("N").lines(&[1.0]).build(), "one channel");
}

#[test]
fn a_count_that_disagrees_with_the_lines_is_not_written() {
    let mut file = frf().lines(&[1.0, 2.0]).build().unwrap();
    file.measurement.line_count = 1;
    assert_refused(file.to_bytes(), "read back");
}

#[test]
fn repair_restores_a_count_that_the_axis_contradicts_and_drops_other_extras() {
    let sound = frf().lines(&[1.0, 2.0, 3.0]).build().unwrap().to_bytes().unwrap();
    let mut too_few = sound.clone();
    too_few[20] = 2;
    for bytes in [too_few, [&sound[..], &[7; 16]].concat()] {
        let mut file = star::File::parse(bytes).unwrap();
        file.repair().unwrap();
        assert_eq!(file.to_bytes().unwrap(), sound);
    }
}

#[test]
fn octave_limits_crop_by_nominal_centres() {
    let mut file =
        Builder::new(DataType::SOUND_PRESSURE).octaves(Zoom::THIRD_OCTAVE).lines(&[1.0; 43]).build().unwrap();
    file.axis.start = 1000.0;
    file.axis.end = 20_000.0;
    let trace = file.trace("data").unwrap().cropped();
    assert_close(&[trace.x(0), trace.x(trace.len() - 1)], &[1024.0, 20642.546], 1e-3, "bands");
}

#[test]
fn an_auto_spectrum_finds_its_channel_in_either_block() {
    let location = "3Z".parse().unwrap();
    let mut file = Builder::auto_spectrum(location, Side::B).peak(true).lines(&[8.0]).build().unwrap();
    assert_eq!((file.channels[1].location(), file.file_name().unwrap().as_str()), (location, "003ZB.APS"));
    file.channels.swap(0, 1);
    assert_eq!(file.file_name().unwrap(), "003ZB.APS");
    assert_eq!(numbers(&file.trace("data").unwrap().in_units(Units::Rms).unwrap()), [2.0]);
}

#[test]
fn octave_data_from_elsewhere_lands_on_its_bands() {
    let mut trace = Trace::new("t", Axis::listed(Domain::Frequency, &[125.0, 250.0, 500.0]), &[1.0, 2.0, 3.0]);
    trace.kind = Kind::PowerSpectrum;
    let (file, notes) = File::from_traces(Format::Star, &[trace], &Default::default()).unwrap();
    let stored = file.trace("data").unwrap().cropped();
    assert_eq!((stored.x(0), numbers(&stored), file.variant().as_str()), (128.0, vec![1.0, 2.0, 3.0], "auto-spectrum"));
    assert!(notes.iter().any(|note| note.contains("x starts at 128")), "{notes:?}");
}

#[test]
fn a_calibration_line_off_the_unit_circle_is_reported() {
    let mut file = Builder::calibration(1).lines(&[1.0]).build().unwrap();
    for (real, is_reported) in [(1.000_05_f32, false), (1.001, true), (0.999, true)] {
        file.data = [real.to_le_bytes(), [0; 4]].concat().into();
        assert_eq!(findings(file.clone()).contains(&"warning[bad-value] data".to_owned()), is_reported, "{real}");
    }
}

#[test]
fn a_limit_of_zero_has_no_sign() {
    let file = frf().lines(&[Complex::new(-0.0, -1.0), Complex::new(1.0, -0.0)]).build().unwrap();
    assert_eq!([file.measurement.min_real, file.measurement.max_imaginary].map(f32::to_bits), [0, 0]);
}

#[test]
fn only_a_spectrum_that_starts_above_zero_is_a_zoom() {
    for (data_type, start, zoom, centre) in [
        (DataType::AUTO_SPECTRUM, 100.0, Zoom::ZOOM, 102.0),
        (DataType::AUTO_SPECTRUM, 0.0, Zoom::BASEBAND, 0.0),
        (DataType::TIME, 100.0, Zoom::BASEBAND, 0.0),
    ] {
        let axis = Builder::new(data_type).axis(start, 2.0).lines(&[1.0; 3]).build().unwrap().axis;
        assert_eq!((axis.zoom, axis.offset), (zoom, centre), "{data_type} from {start}");
    }
}

#[test]
fn dates_are_read_in_the_usual_forms_and_impossible_ones_are_reported() {
    let stamped = |date: &str, time: &str| {
        let mut file = frf().lines(&[1.0]).build().unwrap();
        file.measurement.date = date.parse().unwrap();
        file.measurement.time = time.parse().unwrap();
        (file.trace("data").unwrap().date.map(|date| date.to_string()), findings(file))
    };
    for (date, time) in
        [("1996-03-14", "21:26"), ("03/14/96", "9:26:00 PM"), ("14/03/1996", "21:26"), ("14.3.96", "21:26")]
    {
        assert_eq!(stamped(date, time), (Some("1996-03-14 21:26:00".to_owned()), vec![]), "{date}");
    }
    assert_eq!(stamped("spring 96", "noon"), (None, vec![]));
    assert_eq!(stamped("2023-02-29", "").1, ["warning[bad-value] measurement.date"]);
    assert_eq!(stamped("03/14/96", "25:00:00"), (None, vec!["warning[bad-value] measurement.time".to_owned()]));
}

#[test]
fn codes_are_stored_as_their_values() {
    let line = labfmt::Calibration { centre: 128.0, gain: 0.5, offset: 1.0 };
    let file = Builder::new(DataType::TIME).codes(&[0_u8, 130], line).build().unwrap();
    assert_eq!(numbers(&file.trace("data").unwrap()), [-63.0, 2.0]);
}

#[test]
fn a_field_that_no_trace_depends_on_names_what_to_set_instead() {
    let advice = |path: &str, value: &str| {
        let mut file = File::from(frf().response_unit("g").lines(&[1.0, 2.0]).build().unwrap());
        file.set([(path, value)]).unwrap().warnings.iter().map(ToString::to_string).collect::<String>()
    };
    for (path, value, words) in [
        ("channels[1].calibration", "2", "stored calibrated"),
        ("channels[1].gain", "2", "stored calibrated"),
        ("channels[1].unit_label", "um", "`channels[1].unit`"),
        ("measurement.y_label", "um", "unit"),
        ("axis.end", "99", "`axis.step`"),
    ] {
        assert!(advice(path, value).contains(words), "{path}: {:?}", advice(path, value));
    }
    for (path, value) in [("channels[0].unit_label", "um"), ("channels[1].unit", "volts"), ("axis.step", "2")] {
        assert_eq!(advice(path, value), "", "{path}");
    }
}

#[test]
fn a_shifted_date_keeps_its_form_as_long_as_that_reads_back() {
    for (date, shift, shifted) in [("03/01/96", "-1h", "02/29/96"), ("31/03/96", "24h", "1996-04-01")] {
        let mut file = File::from(frf().lines(&[1.0]).build().unwrap());
        file.set([("measurement.date", date), ("measurement.time", "00:30:00")]).unwrap();
        file.shift_dates(shift.parse().unwrap()).unwrap();
        assert_eq!(file.get("measurement.date").unwrap().value.to_string(), shifted);
    }
}
