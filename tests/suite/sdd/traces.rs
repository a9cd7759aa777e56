use labfmt::sdd::{self, Mode, ScanBuilder};
use labfmt::{Domain, Kind, SpectralAxis, TraceOptions, Units, Value};

use super::{file_of, holding, line, overwritten};
use crate::support::{assert_close, assert_refused, numbers};

fn axis(file: &sdd::File, wanted: SpectralAxis) -> (Domain, f64, f64, usize) {
    let mut options = TraceOptions::default();
    options.spectral_axis = wanted;
    let trace = file.trace_with("slot1", &options).unwrap();
    (trace.axis.domain, trace.x(0), trace.x(1), trace.notes.len())
}

#[test]
fn a_line_has_three_axes_about_its_reference_channel() {
    let scan = line(1, 4).keyword("REFPT", 2.5).keyword("FREQRES", -0.5);
    let file = holding(scan.clone().keyword("X0", 9).keyword("DELTAX", 2));
    assert_eq!(axis(&file, SpectralAxis::Frequency), (Domain::Frequency, 115_000.75e6, 115_000.25e6, 0));
    assert_eq!(axis(&file, SpectralAxis::Velocity), (Domain::Velocity, 6.0, 8.0, 0));
    assert_eq!(axis(&file, SpectralAxis::Channel), (Domain::Index, 1.0, 2.0, 0));
    let without_velocity = holding(scan.clone());
    assert_eq!(axis(&without_velocity, SpectralAxis::Velocity), (Domain::Frequency, 115_000.75e6, 115_000.25e6, 1));
    assert_eq!(axis(&holding(scan.keyword("OBSFREQ", "inf")), SpectralAxis::Frequency), (Domain::Index, 1.0, 2.0, 1));
}

#[test]
fn continuum_runs_in_time_where_the_sample_time_is_known() {
    let scan = ScanBuilder::continuum(Mode::MAP).values(&[1.0, 2.0]);
    let in_degrees = scan.clone().keyword("REFPT", 2).keyword("X0", 80).keyword("DELTAX", 0.25);
    let x = |scan| axis(&holding(scan), SpectralAxis::Frequency);
    assert_eq!(x(scan.clone().axis(-3.0, 0.5)), (Domain::Time, -3.0, -2.5, 0));
    assert_eq!(x(in_degrees.clone().keyword("SAMPRAT", 2)), (Domain::Time, 0.0, 2.0, 0));
    assert_eq!(x(in_degrees), (Domain::Other, 79.75, 80.0, 0));
    assert_eq!(x(scan.clone()), (Domain::Index, 1.0, 2.0, 0));
    assert_eq!(holding(scan).trace("slot1").unwrap().kind, Kind::Continuum);
}

#[test]
fn undefined_and_flagged_channels_are_nan_and_stay_raw() {
    let scan = line(1, 1).values(&[0.0, f32::NAN, f32::NEG_INFINITY, 1e-20, -999.0]);
    let nan = f64::NAN;
    let trace = |bad| holding(scan.clone().keyword("BADCHV", bad)).trace("slot1").unwrap();
    assert_close(&numbers(&trace(0)), &[0.0, nan, nan, nan, -999.0], 0.0, "a BADCHV of 0");
    assert_close(&numbers(&trace(-999)), &[0.0, nan, nan, nan, nan], 0.0, "a BADCHV");
    let raw = trace(-999).in_units(Units::Raw).unwrap().values::<f32>().unwrap();
    assert_eq!(raw, [0.0, f32::INFINITY, f32::NEG_INFINITY, 1e-20, -999.0]);
}

#[test]
fn an_otf_row_is_spectra_and_then_five_arrays() {
    let pointings = [[2000.0, 11.0, 21.0, 31.0, 41.0], [4000.0, 12.0, 22.0, 32.0, 42.0]];
    let file = holding(ScanBuilder::line(Mode::OTF).values(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]).otf_row(&pointings));
    let stored = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 2000.0, 4000.0, 11.0, 12.0, 21.0, 22.0, 31.0, 32.0, 41.0, 42.0];
    let scan = file.scan(1).unwrap();
    assert_eq!((scan.data.to_bytes(), scan.basic.norecord), (stored.map(f32::to_be_bytes).concat().into(), Some(2.0)));
    let trace = file.trace("slot1").unwrap();
    assert_eq!((trace.scans(), numbers(&trace.scan(1).unwrap())), (2, vec![4.0, 5.0, 6.0]));
    assert_eq!(trace.scan_axis.unwrap().value(1), 4.0);
    let arrays = ["time", "ra_offset", "DEC_OFFSET", "azimuth", "elevation"];
    let arrays = arrays.map(|name| numbers(&file.trace(&format!("slot1.{name}")).unwrap()));
    assert_eq!(arrays, [[2.0, 4.0], [11.0, 12.0], [21.0, 22.0], [31.0, 32.0], [41.0, 42.0]]);
    assert_refused(file.trace("slot1.azimut"), "did you mean `slot1.azimuth`");
    // One spectrum that was taken out of a row keeps the mode and has no arrays.
    assert_eq!(holding(ScanBuilder::line(Mode::OTF).values(&[1.0; 7])).trace("slot1").unwrap().len(), 7);
}

#[test]
fn metadata_has_the_defined_words_in_the_headers_units() {
    let scan = line(7, 2).date("1993-12-22 06:02:39.012".parse().unwrap()).keyword("PRESSURE", 605);
    let trace = holding(scan.keyword("VELDEF", "RADILSR")).trace("SLOT1").unwrap();
    assert_eq!((trace.kind, trace.label.as_str(), trace.unit.as_str()), (Kind::SpectralLine, "W7", "K"));
    assert_eq!(trace.date.unwrap().to_string(), "1993-12-22 06:02:39.012");
    let facts =
        ["SCAN", "OBSFREQ", "PRESSURE", "VELDEF", "OBSMODE", "TRX", "OBSERVER"].map(|name| trace.fact(name).cloned());
    let number = |number| Some(Value::F64(number));
    let text = |text: &str| Some(Value::Text(text.to_owned()));
    assert_eq!(facts, [number(7.01), number(115e3), number(605.0), text("RADILSR"), text("LINEPS"), None, None]);
}

#[test]
fn a_slot_that_cannot_be_read_says_why() {
    let file = file_of(2);
    assert_refused(file.trace("slot3"), "slot 3 is empty");
    assert_refused(file.trace("slot9"), "slots 1 to 8");
    assert_refused(file.trace("slt2"), "did you mean `slot2`");
    assert_refused(
        overwritten(&file, "index[1].first_record", 8_i32.to_be_bytes()).trace("slot2"),
        "no whole scan header",
    );
    let cut = |len| sdd::File::parse(file.to_bytes().unwrap()[..len].to_vec()).unwrap();
    assert_refused(cut(3072).trace("slot2"), "past the end of the file");
    assert_refused(cut(600).trace("slot2"), "index that is cut off");
    let partial = cut(3072 + 1776 + 9).trace("slot2").unwrap();
    assert_eq!((partial.len(), partial.missing()), (2, 2));
}

#[test]
fn an_otf_row_has_times_in_seconds_and_angles_in_degrees() {
    let file = holding(ScanBuilder::line(Mode::OTF).values(&[1.0]).otf_row(&[[0.0; 5]]));
    assert_eq!(["slot1.time", "slot1.azimuth"].map(|id| file.trace(id).unwrap().unit), ["s", "deg"]);
}

#[test]
fn values_beyond_the_count_are_left_out_with_a_note() {
    let trace = overwritten(&file_of(1), "slot1.NOINT", 1_f64.to_be_bytes()).trace("slot1").unwrap();
    assert_eq!((trace.len(), trace.notes), (1, vec!["3 values after the NOINT of 1 are left out".to_owned()]));
}

#[test]
fn a_sample_time_of_zero_or_an_overflowing_frequency_is_no_axis() {
    let x = |scan| axis(&holding(scan), SpectralAxis::Frequency);
    assert_eq!(
        x(ScanBuilder::continuum(Mode::MAP).keyword("SAMPRAT", 0).values(&[1.0; 2])),
        (Domain::Index, 1.0, 2.0, 0)
    );
    assert_eq!(x(line(1, 2).keyword("OBSFREQ", "1e305")), (Domain::Index, 1.0, 2.0, 1));
}
