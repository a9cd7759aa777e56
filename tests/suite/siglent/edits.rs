//! What an edit moves with it, and what it says when it has no effect.

use std::time::Duration;

use labfmt::siglent::{Signal, bin, mlg, slg};
use labfmt::{File, ScrubOptions};

use super::laid_out::{memory_only, old, v4_channel};
use crate::support::assert_close;

/// C1 from sample 600 before the trigger, as with a reference at 30%, and F1 at half its rate.
fn triggered() -> File {
    let mut bytes = v4_channel();
    bytes.double(0xdc8, 600.0).word(0x280, 1).quantity(0x290, 1.0, 8).word(0x3d0, 1).double(0x3e0, 2e-4);
    bytes.double(0xdd8, 300.0).codes(0x1004, &[0]).waveform().into()
}

fn starts(file: &File) -> Vec<f64> {
    file.traces().map(|trace| trace.x(0)).collect()
}

/// The warnings of one edit.
fn warnings(file: &File, path: &str, value: &str) -> String {
    let edit = file.clone().set([(path, value)]).unwrap();
    edit.warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn a_v4_delay_moves_every_trace_by_as_much() {
    let mut file = triggered();
    for (path, value, start) in
        [("value", "0.05", -0.01), ("value", "0.06", 0.0), ("value", "70", 69.94), ("magnitude", "milli", 0.01)]
    {
        let edit = file.set([(format!("header.timebase.delay.{path}"), value)]).unwrap();
        assert_eq!((edit.changes.len(), edit.warnings), (3, vec![]));
        assert_close(&starts(&file), &[start; 2], start.abs() * 1e-9, value);
    }
}

#[test]
fn a_zoom_save_follows_the_delay_of_its_window() {
    let mut file = File::from(v4_channel().word(0xaf4, 1).quantity(0xb20, 0.015, 8).double(0xdd0, -50.0).waveform());
    file.set([("v4.zoom.delay.value", "0.025")]).unwrap();
    assert_close(&starts(&file), &[0.015], 1e-15, "zoom");
    assert!(warnings(&file, "header.timebase.delay.value", "1").contains("set v4.zoom.delay.value"));
}

#[test]
fn a_setting_without_effect_names_the_one_to_set() {
    let one = || Signal::from_codes(&[1]);
    let samples = File::from(slg::Builder::new(1.0).channel(1, one()).build().unwrap());
    let measures = mlg::Builder::new(Duration::from_secs(1)).trace(2, mlg::Measurement::new("Max").values(&[1.0]));
    let measures = File::from(measures.build().unwrap());
    let v4 = triggered();
    let plain = File::from(bin::Builder::new(bin::Layout::Year2018).channel(2, one()).build().unwrap());
    for (file, path, value, advice) in [
        (&samples, "channels[0].unit", "a", "channels[0].unit_label"),
        (&samples, "channels[0].scale", "5", "channels[0].value_per_code"),
        (&samples, "channels[0].custom_probe", "10", "channels[0].value_per_code"),
        (&samples, "channels[3].offset", "1", "C4 is off"),
        (&samples, "recording.time_per_division", "2", "recording.sample_rate"),
        (&samples, "channels[0].unit_label", "A", ""),
        (&samples, "channels[0].offset", "1", ""),
        (&measures, "header.unit_codes[1]", "3", "header.units[1]"),
        (&measures, "header.units[0]", "V", "T1 is off"),
        (&measures, "header.units[1]", "V", ""),
        (&v4, "header.timebase.per_division.value", "0.5", "header.timebase.sample_rate.value"),
        (&v4, "extension.grid", "14", "header.timebase.delay.value"),
        (&v4, "v4.zoom.scales[0].value", "2", "header.scales[0]"),
        (&v4, "header.scales[1].value", "2", "C2 is not"),
        (&v4, "header.scales[0].value", "2", ""),
        (&v4, "extension.codes_per_division[0]", "100", ""),
        (&v4, "extension.math.intervals[0]", "0.5", ""),
        (&plain, "header.offsets[1].unit", "a", "header.scales[1].unit"),
        (&plain, "header.timebase.delay.unit", "hz", "always in seconds"),
        (&plain, "header.scales[1].unit", "a", ""),
        (&plain, "header.timebase.per_division.value", "0.5", ""),
        (&old().waveform().into(), "header.scale_indexes[0]", "3", "header.scales_mv[0]"),
        (&memory_only().waveform().into(), "header.timebase.delay.value", "1", "v4.memory.delays[1].value"),
    ] {
        let said = warnings(file, path, value);
        assert!(said.contains(advice) && said.is_empty() == advice.is_empty(), "{path}: {said:?}");
    }
}

#[test]
fn scrubbing_clears_gaps_and_spares_samples_that_have_no_block() {
    let mut memory = File::from(memory_only().put(0xf00, "name").waveform());
    memory.scrub(&Default::default()).unwrap();
    assert!(memory == memory_only().waveform().into());

    let mut noted = File::from(old().put(0x30, "name").waveform());
    let mut options = ScrubOptions::default();
    assert!(noted.scrub(&options).unwrap().concat().contains("header.reserved_24"));
    options.drop_opaque = true;
    noted.scrub(&options).unwrap();
    assert!(noted == old().waveform().into());
}

#[test]
fn the_common_fields_reach_both_times_and_the_serial_number_of_a_log() {
    let log = |date: &str, serial: &str| {
        let builder =
            mlg::Builder::new(Duration::from_secs(60)).date(date.parse().unwrap()).instrument("M", serial, "1");
        File::from(builder.trace(1, mlg::Measurement::new("Max").values(&[1.0, 2.0])).build().unwrap())
    };
    let mut file = log("2024-03-09 14:45", "A1");
    file.set([("common.date", "2025-12-31 23:59:00"), ("common.serial", "B2")]).unwrap();
    assert!(file == log("2025-12-31 23:59", "B2"));
}
