use labfmt::siglent::Signal;
use labfmt::siglent::bin::{Builder, Layout};
use labfmt::{ByteOrder, File, Value};

use super::values;
use crate::support::{assert_close, assert_fields, assert_refused, dump, snapshot};

fn one(layout: Layout, signal: Signal) -> Builder {
    Builder::new(layout).channel(1, signal)
}

fn ones() -> Signal {
    Signal::from_codes(&[1; 14])
}

#[test]
fn values_get_the_finest_scale_that_holds_them() {
    for (volts, scale, offset) in [
        (&[-5.04, 5.04][..], 1.0, 0.0),
        (&[-5.05, 5.05], 2.0, 0.0),
        (&[0.0, 3.3], 0.5, -1.66),
        (&[-0.1, 2.4], 0.5, 0.0),
        (&[-12.001, -11.999], 0.0002, 12.0),
        (&[3.3, 3.3], 1.0, -3.3),
        (&[0.0, 0.0], 1.0, 0.0),
    ] {
        let file = one(Layout::Year2018, Signal::from_values(volts)).build().unwrap();
        let facts = ["scale", "offset"].map(|name| file.trace("C1").unwrap().fact(name).cloned());
        assert_eq!(facts, [scale, offset].map(|number| Some(Value::F64(number))), "{volts:?}");
        assert_close(&values(&file, "C1"), volts, scale / 50.0 * 1.001, "within half a code");
    }
}

#[test]
fn a_given_offset_stands_and_the_scale_follows() {
    let file = File::from(one(Layout::Year2018, Signal::from_values(&[0.0, 1.0]).offset(2.0)).build().unwrap());
    assert_fields(&file, &[("header.scales[0].value", 0x10, 8, "1.0"), ("header.offsets[0].value", 0x50, 8, "2.0")]);
}

#[test]
fn clipping_is_an_error_unless_asked_for() {
    let builder = one(Layout::Year2018, Signal::from_values(&[0.0, 9.0, -9.0]).scale(1.0));
    assert_refused(builder.clone().build(), "C1: sample 1: 9.0 would be clipped");
    assert_eq!(builder.clip(true).build().unwrap().trace("C1").unwrap().codes().unwrap(), [128, 255, 0]);
    assert_refused(one(Layout::Year2018, Signal::from_codes(&[256])).clip(true).build(), "0.0 to 255.0");
    assert_refused(one(Layout::V4, Signal::from_values(&[0.0, f64::NAN])).clip(true).build(), "NaN");
}

#[test]
#[rustfmt::skip]
fn a_v4_header_is_computed() {
    let signal = Signal::from_codes(&[0x1234; 20]).scale(5.0).offset(-2.5).probe(10.0).unit("A");
    let builder = Builder::new(Layout::V4).axis(-1.5, 0.25).byte_order(ByteOrder::Big).zoom(true).channel(6, signal);
    let file = File::from(builder.math(2, ones()).digital(9, &[true; 9]).digital_step(0.5).build().unwrap());
    for (path, value) in [
        ("v4.scales[1].value", "0.5"), ("v4.offsets[1].value", "-0.25"), ("v4.probes[1]", "10.0"),
        ("v4.scales[1].unit.amperes.numerator", "1"), ("v4.codes_per_division[1]", "7680"), ("extension.grid", "10"),
        ("header.timebase.per_division.value", "0.5"), ("header.timebase.delay.value", "1.0"), ("header.timebase.points", "20"),
        ("header.timebase.sample_rate.value", "4.0"), ("header.digital_sample_rate.value", "2.0"), ("v4.trigger_index", "6.0"),
        ("v4.zoom_trigger_index", "6.0"), ("v4.zoom.delay.value", "1.0"), ("v4.math_trigger_indexes[1]", "6.0"),
        ("extension.math.points[1]", "14"), ("extension.math.intervals[1]", "0.25"), ("data[2]", "hex:ff01"),
    ] {
        assert_eq!((path, file.get(path).unwrap().value.to_string().as_str()), (path, value));
    }
    assert_eq!(file.to_bytes().unwrap()[0x1000..0x1002], [0x12, 0x34]);
}

#[test]
fn the_old_layout_takes_only_an_axis_of_its_screen() {
    let builder = one(Layout::Old, ones().scale(0.05).offset(-0.05));
    let file = File::from(builder.clone().axis(-400e-9, 50e-9).build().unwrap());
    assert_fields(&file, &[("header.timebase_index", 0x248, 4, "5"), ("header.delay_pixels", 0x250, 4, "299")]);
    assert_fields(&file, &[("header.offset_pixels[0]", 0xdc, 4, "270"), ("header.points", 0, 4, "14")]);
    assert_refused(builder.clone().axis(0.0, 60e-9).build(), "in steps of 5e-8");
    assert_refused(builder.axis(0.4e-9, 50e-9).build(), "cannot hold");
}

#[test]
fn mistakes_are_refused() {
    for (builder, words) in [
        (Builder::new(Layout::V4), "there are none"),
        (one(Layout::V4, Signal::default()), "C1: it has no points"),
        (one(Layout::V4, ones()).channel(1, ones()), "given twice"),
        (one(Layout::V4, ones()).channel(0, ones()), "C0: the layout v4 has no such trace"),
        (one(Layout::V3, ones()).channel(5, ones()), "C5"),
        (one(Layout::V2, ones()).math(1, ones()), "F1"),
        (one(Layout::V4, ones()).math(5, ones()), "F5"),
        (one(Layout::EarlyXe, ones()).digital(0, &[true]), "D0"),
        (one(Layout::V4, ones()).channel(2, Signal::from_codes(&[1])), "one length"),
        (one(Layout::Year2018, ones()).bits(16), "16-bit"),
        (one(Layout::V2, ones()).byte_order(ByteOrder::Big), "big-endian"),
        (one(Layout::V3, ones()).zoom(true), "zoom"),
        (one(Layout::LaterXe, ones().probe(10.0)), "probe"),
        (one(Layout::V4, ones().probe(0.0)), "C1 probe"),
        (one(Layout::V4, ones().unit("g")), "no unit \"g\""),
        (one(Layout::V4, ones().scale(-1.0)), "C1 scale"),
        (one(Layout::Old, ones().scale(1e28)), "cannot hold a scale of 1e28"),
        (one(Layout::V4, ones().offset(f64::NAN)), "C1 offset"),
        (one(Layout::V4, ones()).axis(0.0, 0.0), "step"),
        (one(Layout::V4, ones()).axis(f64::INFINITY, 1.0), "out of range"),
    ] {
        assert_refused(builder.build(), words);
    }
}

#[test]
fn the_dump_shows_fields_by_name() {
    let builder = one(Layout::Year2018, Signal::from_values(&[0.0, 1.0, 2.0, 3.0, 2.0, 1.0, 0.0]).probe(10.0));
    snapshot("siglent_bin_dump", &dump(builder.axis(-2e-6, 2e-6).digital(3, &[true; 7]).build().unwrap()));
}

#[test]
fn round_settings_are_stored_as_round_numbers() {
    // Plain division gives 299.99999999999994 and 0.007000000000000001.
    let file = one(Layout::V4, ones().scale(0.07).probe(10.0)).axis(-3e-7, 1e-9).build().unwrap();
    assert_eq!(file.trace("C1").unwrap().fact("scale"), Some(&Value::F64(0.07)));
    let stored =
        ["v4.trigger_index", "header.scales[0].value"].map(|path| File::from(file.clone()).get(path).unwrap().value);
    assert_eq!(stored, [300.0, 0.007].map(Value::F64));
}

#[test]
fn each_of_eight_channels_keeps_its_own_scale() {
    let add =
        |builder: Builder, number: usize| builder.channel(number, Signal::from_codes(&[40_448]).scale(number as f64));
    let file = (1..=8).fold(Builder::new(Layout::V4), add).build().unwrap();
    // The code is one division, 7680, above the centre.
    let found: Vec<f64> = (1..=8).map(|number| values(&file, &format!("C{number}"))[0]).collect();
    assert_close(&found, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0], 1e-12, "volts");
}

#[test]
fn big_endian_samples_begin_with_v3() {
    let file = one(Layout::V3, Signal::from_codes(&[0x1234])).byte_order(ByteOrder::Big).build().unwrap();
    assert!(file.to_bytes().unwrap().ends_with(&[0x12, 0x34]));
}

#[test]
fn lines_alone_still_fill_the_analog_count() {
    let file = File::from(Builder::new(Layout::V4).digital(0, &[true; 9]).build().unwrap());
    assert_eq!(file.get("header.timebase.points").unwrap().value.to_string(), "9");
}
