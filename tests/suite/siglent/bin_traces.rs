//! Volts and times from laid-out bytes.

use labfmt::siglent::bin;
use labfmt::{Kind, OffsetSign, TraceOptions};

use super::laid_out::{VOLTS, early_xe, later_xe, memory_only, old, v2, v3, v4, v4_channel, year_2018};
use super::{ids, values};
use crate::support::{assert_close, assert_refused, findings};

#[track_caller]
fn assert_values(file: &bin::File, id: &str, expected: &[f64]) {
    assert_close(&values(file, id), expected, 1e-12, id);
}

/// The x of the first two points.
#[track_caller]
fn assert_x(file: &bin::File, id: &str, expected: [f64; 2]) {
    let axis = file.trace(id).unwrap().axis;
    assert_close(&[axis.value(0), axis.value(1)], &expected, (expected[1] - expected[0]) * 1e-9, id);
}

fn options(set: impl FnOnce(&mut TraceOptions)) -> TraceOptions {
    let mut options = TraceOptions::default();
    set(&mut options);
    options
}

#[test]
fn the_vendors_example_holds_with_the_published_sign_and_is_corrected_without() {
    let published = options(|options| options.offset_sign = Some(OffsetSign::Plus));
    for bytes in [early_xe(), later_xe(0x9344), year_2018()] {
        let file = bytes.waveform();
        assert_close(&file.trace_with("C1", &published).unwrap().values().unwrap(), &[5.5, -7.7], 1e-12, "published");
        assert_values(&file, "C1", &[20.9, 7.7]);
        assert_x(&file, "C1", [-14e-6, -13.999e-6]);
        assert_eq!(file.trace("C1").unwrap().unit, "V");
    }
}

#[test]
fn the_vendors_examples_for_the_old_platform_hold() {
    assert_x(&old().waveform(), "C1", [-350e-9, -349e-9]);
    assert_x(&old().word(0x250, 299).waveform(), "C1", [-400e-9, -399e-9]);
    assert_close(&values(&old().word(0xdc, 270).waveform(), "C1")[..1], &[0.05], 1e-12, "offset");
    let file = old().word(0xbc, 5000_f32.to_bits()).word(0xdc, 220 - 77).put(0x1470, [194]).waveform();
    assert_close(&values(&file, "C1")[..1], &[5.5], 1e-12, "voltage");
    let minus = options(|options| options.offset_sign = Some(OffsetSign::Minus));
    assert_close(&file.trace_with("C1", &minus).unwrap().values().unwrap()[..1], &[20.9], 1e-12, "minus");
    assert_x(&old().word(0x248, 32).waveform(), "C1", [-350.0, -349.0]);
}

#[test]
fn old_lines_are_interleaved_and_take_their_bytes_from_the_end() {
    let file = old().word(4, 14).word(0x10, 2).put(0x15, [1, 1]).put(0x1470 + 700, [1, 0, 0, 0x20]).waveform();
    assert_eq!((ids(&file), file.check()), (vec!["C1".into(), "D1".into(), "D8".into()], vec![]));
    assert_eq!((values(&file, "C1").len(), values(&file, "D1")[0], values(&file, "D8")[13]), (700, 1.0, 1.0));
    assert_x(&file, "D8", [-350e-9, -300e-9]);
}

#[test]
fn a_2018_save_has_junk_units_idle_lines_and_a_delay_that_adds() {
    let mut bytes = year_2018();
    bytes.words(0x94, &[3; 16]).quantity(0xd4, 50e-6, 8).word(0xe0, 17).quantity(0xe4, 174e-6, 8).word(0xf0, 17);
    let file = bytes.word(0x104, 0x3139_ec70).word(0x118, 0x3135_ac38).waveform();
    assert_eq!((ids(&file), file.check()), (vec!["C1".into()], vec![]));
    assert_x(&file, "C1", [-176e-6, -175.999e-6]);
}

#[test]
fn the_probe_multiplies_the_offset_too_and_0_counts_as_1() {
    assert_values(&year_2018().double(0x11c, 10.0).waveform(), "C1", &[209.0, 77.0]);
    assert_values(&v4_channel().double(0x244, 10.0).waveform(), "C1", &[7.5, -2.5]);
    assert_values(&v4_channel().double(0x244, 0.0).waveform(), "C1", &[0.75, -0.25]);
    let junk = year_2018().double(0x11c, 1e-300).waveform();
    assert_values(&junk, "C1", &[20.9, 7.7]);
    assert_eq!(findings(junk), ["warning[bad-value] header.probes[0]"]);
}

#[test]
fn in_amperes_the_probe_is_the_factor_from_volts() {
    let file = v4_channel().words(0x24, &[0, 0, 1, 1, 1, 0, 1]).double(0x244, 0.1).waveform();
    assert_values(&file, "C1", &[0.075, -0.025]);
    assert_eq!((file.trace("C1").unwrap().unit.as_str(), file.check()), ("A", vec![]));
}

#[test]
fn both_encodings_of_units_have_symbols() {
    for (code, symbol) in [(1, "A"), (5, "W"), (8, "V*s"), (13, "Hz"), (17, ""), (23, "dBm"), (24, "")] {
        assert_eq!(year_2018().word(0x1c, code).waveform().trace("C1").unwrap().unit, symbol);
    }
    let minus = |number: i32| -number as u32;
    for (words, symbol) in [
        ([0, 1, 1, 1, 1, 0, 1], "W"),
        ([0, 2, 1, 0, 1, minus(1), 1], "V^2/s"),
        ([0, 1, 2, 0, 1, 1, 1], "V^(1/2)*s"),
        ([0, 0, 1, 0, 1, 1, minus(1)], "Hz"),
        ([0, 0, 1, minus(2), 1, 0, 1], "1/A^2"),
        ([0, 1, 0, 0, 0, 0, 0], ""),
        ([1, 1, 1, 0, 1, 0, 1], "dBV"),
        ([12, 0, 0, 0, 0, 0, 0], "%"),
    ] {
        assert_eq!(v4_channel().words(0x24, &words).waveform().trace("C1").unwrap().unit, symbol);
    }
}

#[test]
fn wide_samples_come_in_either_order() {
    assert_values(&v4_channel().put(0x265, [1]).put(0x1000, [0x9e, 0, 0x80, 0]).waveform(), "C1", &[0.75, 0.25]);
    assert_values(&v2().put(0x260, [1]).codes(0x800, &[32768 + 7680, 32768]).waveform(), "C1", &[12.7, 7.7]);
}

#[test]
fn the_trigger_index_gives_time_0_and_the_centre_serves_without_it() {
    let mut bytes = v4_channel();
    let file = bytes.quantity(0x1c4, 0.002, 8).waveform();
    assert_x(&file, "C1", [-0.048, -0.0479]);
    assert!(file.trace("C1").unwrap().notes[0].contains("centre"));
    let file = bytes.double(0xdc8, 280.5).waveform();
    assert_x(&file, "C1", [-0.02805, -0.02795]);
    assert_eq!(file.trace("C1").unwrap().notes, [""; 0]);
}

#[test]
fn a_zoom_save_starts_at_its_window() {
    let mut bytes = v4_channel();
    bytes.double(0xdc8, 3000.0).quantity(0xaf8, 2000.0, 6).quantity(0xb20, 0.015, 8).quantity(0xb48, 9.0, 8);
    assert_x(&bytes.double(0xdd0, -60.0).waveform(), "C1", [-0.3, -0.2999]);
    assert_x(&bytes.word(0xaf4, 1).waveform(), "C1", [0.006, 0.0061]);
    assert_x(&bytes.double(0xdd0, 0.0).waveform(), "C1", [0.005, 0.0051]);
    assert_values(&bytes.waveform(), "C1", &[0.75, -0.25]);
}

#[test]
fn a_math_save_has_its_own_length_scale_and_index_and_no_probe() {
    let mut bytes = v4();
    bytes.double(0x24c, 10.0).word(0x284, 1).quantity(0x2b8, 5.0, 8).words(0x2c4, &VOLTS).quantity(0x358, -20.0, 8);
    bytes.word(0x3d4, 3).double(0x3e8, 2e-4).word(0x400, 3840).double(0xdc8, 3000.0).codes(0x1000, &[32768, 36608, 0]);
    let file = bytes.waveform();
    assert_eq!((ids(&file), file.check()), (vec!["F2".into()], vec![]));
    assert_values(&file, "F2", &[20.0, 25.0, 20.0 - 32768.0 / 768.0]);
    assert_x(&file, "F2", [-0.3, -0.2998]);
    assert_x(&bytes.double(0xde0, 1000.0).waveform(), "F2", [-0.2, -0.1998]);
    assert_x(&bytes.double(0x3e8, 0.0).waveform(), "F2", [-0.1, -0.0999]);
}

#[test]
fn blocks_run_analog_then_math_then_lines_of_whole_bytes() {
    let mut bytes = v4_channel();
    bytes.word(0x410, 1).quantity(0x48c, 2.0, 8).quantity(0x52c, 1.0, 8).double(0x56c, 10.0).word(0x580, 100);
    bytes.word(0x280, 1).quantity(0x290, 1.0, 8).word(0x3d0, 1).word(0x400, 10);
    bytes.word(0x158, 1).word(0x160, 1).word(0x198, 1).word(0x218, 9).quantity(0x21c, 5.0, 9).double(0xdc8, 10.0);
    let file = bytes.codes(0x1004, &[32868, 32768, 32778]).put(0x100a, [0b101, 0, 0x80, 1]).waveform();
    assert_eq!((ids(&file).join(" ").as_str(), file.check()), ("C1 C8 F1 D1 D15", vec![]));
    assert_values(&file, "C8", &[10.0, -10.0]);
    assert_values(&file, "F1", &[1.0]);
    assert_values(&file, "D1", &[1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert_values(&file, "D15", &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0]);
    assert_x(&file, "D15", [-0.001, -0.0008]);
    assert_eq!(file.trace("D1").unwrap().kind, Kind::Digital);
}

#[test]
fn a_line_needs_the_digital_switch_too() {
    assert_eq!(ids(&v4_channel().word(0x15c, 1).word(0x218, 8).waveform()), ["C1"]);
}

#[test]
fn a_record_of_ten_divisions_is_taken_for_a_model_with_30_codes() {
    let file = year_2018().quantity(0xd4, 0.2, 5).waveform();
    assert_values(&file, "C1", &[18.7, 7.7]);
    assert_x(&file, "C1", [-1e-9, 0.0]);
    assert!(file.trace("C1").unwrap().notes.iter().all(|note| note.contains("spans 10 divisions")));
    assert_values(&early_xe().quantity(0xa84, 0.2, 5).waveform(), "C1", &[20.9, 7.7]);
}

#[test]
fn options_override_what_is_assumed_and_what_is_stored() {
    let given = options(|options| (options.codes_per_division, options.grid) = (Some(33.0), Some(8)));
    for bytes in [year_2018(), v3()] {
        let trace = bytes.waveform().trace_with("C1", &given).unwrap();
        assert_close(&[trace.values().unwrap()[0], trace.x(0)], &[17.7, -8e-6], 1e-12, "overridden");
        assert_eq!(trace.notes, [""; 0]);
    }
    let file = v3().waveform();
    assert_refused(file.trace_with("C1", &options(|options| options.grid = Some(0))), "grid");
    assert_refused(file.trace_with("C1", &options(|options| options.codes_per_division = Some(f64::NAN))), "positive");
}

#[test]
fn a_v3_channel_without_codes_per_division_has_30_whatever_the_span() {
    let notes = v3().word(0x26c, 0).waveform().trace("C1").unwrap().notes;
    assert_eq!(notes, ["codes per division are not stored: assumed 30"]);
}

#[test]
fn v2_has_30_codes_and_10_divisions_unless_it_spans_exactly_14() {
    for nanoseconds in [0.1, 0.2, 2000.0] {
        let file = v2().quantity(0x198, nanoseconds, 5).waveform();
        assert_values(&file, "C1", &[18.7, 7.7]);
        assert_x(&file, "C1", [-5e-9 * nanoseconds, 1e-9 - 5e-9 * nanoseconds]);
    }
    let file = v2().quantity(0x198, 1.0, 5).word(0x1e8, 14).put(0x802, [128; 12]).waveform();
    assert_close(&values(&file, "C1")[..1], &[20.9], 1e-12, "25 codes");
    assert_x(&file, "C1", [-7e-9, -6e-9]);
    assert!(file.trace("C1").unwrap().notes.iter().all(|note| note.contains("spans 14 divisions")));
}

#[test]
fn a_given_grid_implies_its_models_codes_unless_they_are_stored() {
    let first = |file: bin::File, grid| {
        file.trace_with("C1", &options(|options| options.grid = Some(grid))).unwrap().values::<f64>().unwrap()[0]
    };
    let found = [first(year_2018().waveform(), 10), first(v2().waveform(), 14), first(v3().waveform(), 14)];
    assert_close(&found, &[18.7, 20.9, 18.7], 1e-12, "volts");
}

#[test]
fn a_memory_trace_is_read_only_where_it_is_alone() {
    let mut bytes = memory_only();
    let file = bytes.waveform();
    assert_eq!((ids(&file), file.check(), file.clone().repair().unwrap()), (vec!["M2".into()], vec![], vec![]));
    assert_values(&file, "M2", &[15.0, -5.0]);
    assert_x(&file, "M2", [0.499, 0.5]);
    assert!(file.trace("M2").unwrap().notes[0].contains("inferred"));
    assert_eq!(findings(bin::File::parse(bytes.0[..0x1003].to_vec()).unwrap()), ["error[truncated] trailing"]);
    assert_eq!(ids(&memory_only().word(0x664, 1).waveform()), [""; 0]);
    assert_eq!(ids(&bytes.put(0x676, [2]).waveform()), [""; 0]);
    assert!(v4_channel().word(0x664, 1).waveform().trace("C1").unwrap().notes[0].contains("not read"));
}
