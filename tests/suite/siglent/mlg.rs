use std::time::Duration;

use labfmt::siglent::mlg::{self, Builder, Measurement, Origin};
use labfmt::{ByteOrder, File, Format};

use super::{ids, offered_edits, values};
use crate::support::{Layout, assert_fields, assert_refused, dump, findings, snapshot};

/// The vendor's example: traces 2 and 4, here with three rows a quarter of a second apart.
fn example() -> Layout {
    let mut bytes = Layout::default();
    bytes.put(0, "MSLG").words(0x6c, &[2024, 2, 29, 23, 59, 59, 900]).words(0xa4, &[250, 3, 2, 0, 1, 0, 1]);
    bytes.put(0x208, "C1").put(0x248, "C2").put(0x2a0, "Phase").put(0x308, "deg");
    bytes.words(0x7d0, &[20.0, 40.0, 21.0, 41.0, 22.0, 42.0_f32].map(f32::to_bits));
    bytes
}

fn parse(bytes: &Layout) -> mlg::File {
    mlg::File::parse(bytes.0.clone()).unwrap()
}

#[test]
#[rustfmt::skip]
fn every_field_is_at_its_documented_offset() {
    let words = [
        ("product.version", 8), ("header.start_time.year", 0x6c), ("header.start_time.month", 0x70), ("header.start_time.day", 0x74),
        ("header.start_time.hour", 0x78), ("header.start_time.minute", 0x7c), ("header.start_time.second", 0x80),
        ("header.start_time.millisecond", 0x84), ("header.stop_time.year", 0x88), ("header.interval_ms", 0xa4), ("header.points", 0xa8),
        ("header.trace_count", 0xac), ("header.enabled[7]", 0xcc), ("header.origins[0]", 0xd0), ("header.source_codes[0]", 0xf0),
        ("header.second_source_codes[0]", 0x110), ("header.measurement_codes[0]", 0x130), ("header.unit_codes[0]", 0x150),
        ("header.precisions[0]", 0x170), ("header.precision_codes[0]", 0x190),
    ];
    let texts = [
        ("product.model", 0xc, 32), ("product.serial_number", 0x2c, 32), ("product.software_version", 0x4c, 32),
        ("header.origin_names[0]", 0x1b0, 8), ("header.sources[0]", 0x1f0, 8), ("header.second_sources[0]", 0x230, 8),
        ("header.measurements[0]", 0x270, 16), ("header.units[7]", 0x328, 8),
    ];
    let file = example().marked(Format::SiglentMlg, ByteOrder::Little, &[&[], &words, &[], &[]], &texts);
    assert_eq!(file.get("data").unwrap().offset, 0x7d0);
}

#[test]
fn rows_interleave_the_traces_that_are_on() {
    let file = parse(&example());
    assert_eq!((ids(&file).join(" ").as_str(), file.check()), ("T2 T4", vec![]));
    assert_eq!([values(&file, "T2"), values(&file, "T4")], [[20.0, 21.0, 22.0], [40.0, 41.0, 42.0]]);
    let trace = file.trace("T4").unwrap();
    assert_eq!((trace.label.as_str(), trace.unit.as_str(), trace.x(2)), ("Phase C1 C2", "deg", 0.5));
    assert_eq!(trace.date, "2024-02-29 23:59:59.9".parse().ok());
}

#[test]
fn a_cut_row_is_dropped_and_the_stop_time_follows() {
    let mut file = mlg::File::parse(example().0[..0x7d0 + 22].to_vec()).unwrap();
    assert_eq!((findings(file.clone()), values(&file, "T2").len()), (vec!["error[truncated] data".into()], 3));
    file.repair().unwrap();
    assert_eq!(
        (values(&file, "T2"), file.header.stop_time.timestamp()),
        (vec![20.0, 21.0], "2024-03-01 00:00:00.4".parse().ok())
    );
}

#[test]
fn uncounted_rows_are_an_error_that_repair_counts_but_junk_and_zeros_are_not() {
    for (extra, rows) in [(vec![1; 8], 4), (vec![1; 511], 3), (vec![1; 513], 67), (vec![0; 800], 3)] {
        let mut file = parse(example().put(0x7d0 + 24, extra));
        let finding = if rows == 3 { "warning[trailing-bytes] trailing" } else { "error[bad-count] header.points" };
        assert_eq!(findings(file.clone()), [finding]);
        assert_eq!(File::from(file.clone()).shortfalls(&["T2"]).len(), usize::from(rows > 3));
        file.repair().unwrap();
        assert_eq!((file.header.points, file.check()), (rows, vec![]));
    }
}

#[test]
fn the_stop_time_or_a_count_of_0_speaks_even_for_rows_of_zeros() {
    let zeros = Builder::new(Duration::from_secs(1)).trace(1, Measurement::new("Min").values(&[0.0; 9]));
    let sound = zeros.build().unwrap().to_bytes().unwrap();
    let [stale, unwritten] = [(0xa8, &[8][..]), (0x88, &[0, 0, 0, 0, 0, 0, 0, 1000, 0])];
    for (offset, words) in [stale, unwritten] {
        let mut file = parse(Layout(sound.clone()).words(offset, words));
        assert_eq!(findings(file.clone()), ["error[bad-count] header.points"]);
        file.repair().unwrap();
        assert!(file.to_bytes().unwrap() == sound);
    }
}

#[test]
fn an_impossible_time_and_a_stop_before_the_start_are_warnings() {
    assert_eq!(findings(parse(example().word(0x6c, 2023))), ["warning[bad-value] header.start_time"]);
    for stop in [[2024, 3, 1, 24, 0, 0, 0], [2024, 2, 29, 23, 59, 59, 899]] {
        assert_eq!(findings(parse(example().words(0x88, &stop))), ["warning[bad-value] header.stop_time"]);
    }
    assert_eq!(parse(example().words(0x88, &[2024, 2, 29, 23, 59, 59, 900])).check(), []);
}

#[test]
fn a_doubtful_width_of_row_is_an_error_that_repair_leaves() {
    assert_eq!(findings(parse(example().word(0xac, 3))), ["warning[stale-derived] header.trace_count"]);
    let mut file = parse(example().word(0xb4, 0));
    assert!(findings(file.clone()).contains(&"error[bad-count] header.trace_count".to_owned()));
    let offered = offered_edits(&file.repair().unwrap_err());
    let mut mended = 0;
    for edits in &offered {
        let mut file = File::from(file.clone());
        file.set(edits.clone()).and_then(|_| file.repair()).unwrap();
        mended += usize::from(file == File::from(parse(&example())));
    }
    assert_eq!((offered.len(), mended), (8, 1));
    assert_eq!(findings(parse(example().word(0xa4, 0))), ["warning[bad-value] header.interval_ms"]);
    assert_refused(mlg::File::parse(example().put(0, "SPLG").0.clone()), "expected MSLG");
}

#[test]
fn the_builder_fills_counts_times_and_texts() {
    let volts = Measurement::new("DCV").origin(Origin::METER).unit("V").source("C3").values(&[1.5, 2.5]);
    let builder = Builder::new(Duration::from_millis(1500)).date("2024-03-09 14:45".parse().unwrap());
    let file = File::from(builder.instrument("Model", "Serial", "1.0").trace(8, volts).build().unwrap());
    assert_fields(&file, &[("header.stop_time.second", 0x9c, 4, "3"), ("data", 0x7d0, 8, "hex:0000c03f00002040")]);
    snapshot("siglent_mlg_dump", &dump(file));
}

#[test]
fn mistakes_are_refused() {
    let one = || Measurement::new("Max").values(&[1.0]);
    let every = |ms| Builder::new(Duration::from_millis(ms));
    for (builder, words) in [
        (every(1), "there is none"),
        (every(1).trace(9, one()), "1 to 8"),
        (every(1).trace(2, one()).trace(2, one()), "given twice"),
        (every(1).trace(1, one()).trace(2, Measurement::new("Min")), "one length"),
        (every(0).trace(1, one()), "whole milliseconds"),
        (Builder::new(Duration::from_micros(1500)).trace(1, one()), "whole milliseconds"),
        (every(1).trace(1, one().unit("furlongs")), "header.units[0]: too long"),
        (every(1).trace(1, one().values(&[1e300])), "too large"),
    ] {
        assert_refused(builder.build(), words);
    }
}
