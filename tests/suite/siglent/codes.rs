//! A converter's codes, through builders, writers and conversions.

use std::io::Cursor;
use std::time::Duration;

use labfmt::siglent::{Signal, bin, mlg, slg};
use labfmt::{Axis, Calibration, Domain, File, Format, Trace};

use super::values;
use crate::support::{assert_close, assert_refused};

const LINE: Calibration = Calibration { centre: 3.0, gain: 0.001_7, offset: -2.5 };

#[test]
fn a_conversion_keeps_codes_as_they_are_or_shifted() {
    let falling = Calibration { gain: -0.5, ..LINE };
    for (codes, line, stored) in [
        ([0, 7, 65_535], LINE, Some([0, 7, 65_535])),
        ([-32_768, 0, 32_767], LINE, Some([0, 32_768, 65_535])),
        ([100_000, 100_001, 160_000], LINE, Some([0, 1, 60_000])),
        ([0, 7, 65_535], falling, Some([65_535, 65_528, 0])),
        ([-100_000, 0, 100_000], LINE, None),
    ] {
        let mut trace = Trace::from_codes("C1", Axis::linear(Domain::Time, 0.0, 1.0), &codes, line);
        trace.unit = "V".to_owned();
        for format in [Format::SiglentBin, Format::SiglentSlg] {
            let (file, notes) = File::from_traces(format, std::slice::from_ref(&trace), &Default::default()).unwrap();
            assert_eq!(notes.is_empty(), stored.is_some(), "{codes:?}: {notes:?}");
            assert!(stored.is_none_or(|stored| file.trace("C1").unwrap().codes().unwrap() == stored), "{codes:?}");
            assert_close(&values(&file, "C1"), &trace.values().unwrap(), stored.map_or(0.01, |_| 1e-11), "values");
        }
    }
}

#[test]
fn the_logs_writers_take_signed_codes() {
    let expected = [5.0, -2048.0, 2047.0].map(|code| LINE.apply(code));
    let builder = slg::Builder::new(1.0).bits(12).channel(1, Signal::from_converter(&[5_i16], LINE));
    let mut writer = slg::Writer::new(Cursor::new(Vec::new()), builder).unwrap();
    writer.push_integers::<i16>(&[&[-2048, 2047]]).unwrap();
    assert_refused(writer.push_integers::<i16>(&[&[2048]]), "-2048.0 to 2047.0");
    let log = File::parse(writer.finish().unwrap().into_inner()).unwrap();
    assert_eq!(log.trace("C1").unwrap().codes().unwrap(), [2053, 0, 4095]);
    assert_close(&values(&log, "C1"), &expected, 1e-12, "samples");

    let builder =
        mlg::Builder::new(Duration::from_secs(1)).trace(2, mlg::Measurement::new("DCV").codes(&[5_i16], LINE));
    let builder = builder.trace(1, mlg::Measurement::new("Edges").values(&[0.0]));
    let mut writer = mlg::Writer::new(Cursor::new(Vec::new()), builder).unwrap();
    writer.push_codes::<i16>(&[1, -2048, 2, 2047]).unwrap();
    let log = File::parse(writer.finish().unwrap().into_inner()).unwrap();
    assert_eq!(values(&log, "T1"), [0.0, 1.0, 2.0]);
    assert_close(&values(&log, "T2"), &expected, 1e-6, "measures");
}

#[test]
fn codes_with_a_scale_of_their_own_are_stored_by_value() {
    let signal = Signal::from_converter(&[2_u8], Calibration { centre: 0.0, gain: 2.0, offset: 0.0 }).scale(25.0);
    let builder = bin::Builder::new(bin::Layout::Year2018).channel(1, signal);
    let mut writer = bin::Writer::new(Cursor::new(Vec::new()), builder).unwrap();
    writer.push_codes::<u8>(&[&[5]]).unwrap();
    let file = File::parse(writer.finish().unwrap().into_inner()).unwrap();
    assert_eq!(file.trace("C1").unwrap().codes().unwrap(), [132, 138]);
}

#[test]
fn the_old_layout_refuses_an_offset_that_it_would_round() {
    let builder = bin::Builder::new(bin::Layout::Old).axis(0.0, 1.0);
    assert_refused(builder.channel(1, Signal::from_converter(&[0_u8; 14], LINE)).build(), "whole pixels");
}

#[test]
fn another_files_codes_keep_their_distance_from_the_centre() {
    let saved = bin::Builder::new(bin::Layout::Year2018).channel(1, Signal::from_codes(&[0, 128, 255]).offset(0.5));
    let trace = saved.build().unwrap().trace("C1").unwrap();
    let (file, notes) =
        File::from_traces(Format::SiglentSlg, std::slice::from_ref(&trace), &Default::default()).unwrap();
    assert_eq!(file.trace("C1").unwrap().codes().unwrap(), [32_640, 32_768, 32_895]);
    assert!(values(&file, "C1") == trace.values::<f64>().unwrap() && !notes.concat().contains("values"), "{notes:?}");
}
