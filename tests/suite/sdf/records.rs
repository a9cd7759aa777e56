use labfmt::sdf::{self, ScanFlags};
use labfmt::{ByteOrder, Format};

use crate::support::{Layout, assert_fields};

const MEAS: usize = 82;
const DATA: usize = 238;
const VECTOR: usize = 386;
const CHANNEL: usize = 404;
const UNIQUE: usize = 616;
const SCAN: usize = 626;
const BIG: usize = 666;
const VARIABLE: usize = 686;
const COMMENT: usize = 744;
const X: usize = 772;
const Y: usize = 782;

/// One record of each type, in revision 3.
fn skeleton() -> Layout {
    let mut bytes = Layout::default();
    bytes.put(0, "B").put(Y + 9, [0]);
    let starts = [2, MEAS, DATA, VECTOR, CHANNEL, UNIQUE, SCAN, BIG, VARIABLE, COMMENT, X, Y, Y + 10];
    for (ends, record_type) in starts.windows(2).zip([10_i16, 11, 12, 13, 14, 1013, 15, 18, 19, 20, 16, 17]) {
        bytes.put(ends[0], record_type.to_be_bytes()).put(ends[0] + 2, ((ends[1] - ends[0]) as i32).to_be_bytes());
    }
    bytes.put(26, [0, 1].repeat(6)).put(66, [0, 2, 0, 1]).put(78, [0xff; 4]);
    let offsets =
        [(38, DATA), (42, VECTOR), (46, CHANNEL), (50, UNIQUE), (54, SCAN), (58, X), (62, Y), (70, BIG), (74, COMMENT)];
    for (field, offset) in offsets {
        bytes.put(field, (offset as i32).to_be_bytes());
    }
    bytes.put(VARIABLE + 13, [54]).put(COMMENT + 13, [24]).put(COMMENT + 17, [3]).put(COMMENT + 24, "abc!");
    bytes
}

/// Marks the fields of one record, each given by its first byte as the vendor counts, from 1.
#[track_caller]
fn assert_record(record: &str, start: usize, numbers: [&[(&str, usize)]; 4], texts: &[(&str, usize, usize)]) {
    let path = |field: &str| &*format!("{record}.{field}").leak();
    let numbers =
        numbers.map(|fields| fields.iter().map(|&(field, byte)| (path(field), start + byte - 1)).collect::<Vec<_>>());
    let texts: Vec<_> = texts.iter().map(|&(field, byte, size)| (path(field), start + byte - 1, size)).collect();
    skeleton().marked(Format::Sdf, ByteOrder::Big, &numbers.each_ref().map(Vec::as_slice), &texts);
}

#[test]
#[rustfmt::skip]
fn file_and_measurement_fields_are_at_their_documented_offsets() {
    assert_record("header", 2, [
        &[("revision", 7), ("application", 9), ("year", 11), ("month_day", 13), ("hour_minute", 15)], &[], &[], &[],
    ], &[("application_version", 17, 8)]);
    assert_record("measurement", MEAS, [
        &[("zoom", 23), ("start_index_old", 25), ("stop_index_old", 27), ("average", 29), ("kind", 127), ("real_time", 129), ("detection", 131)],
        &[("unique_record", 7), ("block_size", 19), ("average_count", 31), ("start_index", 141), ("stop_index", 145)],
        &[("center_frequency_old", 11), ("span_old", 15), ("overlap", 35), ("video_bandwidth", 99)],
        &[("center_frequency", 103), ("span", 111), ("sweep_frequency", 119), ("sweep_time", 133), ("exponential_average_count", 149)],
    ], &[("title", 39, 60)]);
    assert_fields(&labfmt::File::parse(skeleton().0).unwrap(), &[
        ("header.data_count", 26, 2, "1"), ("header.x_count", 36, 2, "1"), ("header.y_offset", 62, 4, "782"),
        ("header.scan_record_count", 66, 2, "2"), ("header.comment_offset", 74, 4, "744"), ("header.next_file_offset", 78, 4, "-1"),
        ("unique[0].record_type", 616, 2, "1013"), ("unique[0].body", 622, 4, "hex:00000000"), ("scan.values", 662, 4, "hex:00000000"),
        ("scan_records[1].values", 740, 4, "hex:00000000"), ("comments[0].text", 768, 3, "abc"), ("comments[0].spare", 771, 1, "hex:21"),
        ("x.values", 778, 4, "hex:00000000"), ("y.values", 788, 4, "hex:00000000"),
        ("data[0].x_unit.mass", 320, 1, "0"), ("data[0].x_unit.plane_angle", 327, 1, "0"),
    ]);
}

#[test]
#[rustfmt::skip]
fn data_vector_and_channel_fields_are_at_their_documented_offsets() {
    assert_record("data[0]", DATA, [
        &[
            ("domain", 27), ("data_type", 29), ("points_old", 31), ("last_valid_index_old", 33), ("x_resolution", 43), ("x_type", 45),
            ("x_per_point", 47), ("y_type", 49), ("y_per_point", 51), ("complex", 53), ("normalized", 55), ("power", 57), ("valid", 59),
            ("rows", 65), ("columns", 67), ("y_unit_valid", 91), ("scanned", 131), ("window_applied", 133), ("oversampling", 143),
            ("multi_pass", 145), ("multi_pass_decimations", 147),
        ],
        &[("first_vector", 61), ("points", 135), ("last_valid_index", 139)],
        &[("x_start_old", 35), ("x_step_old", 39), ("x_unit.factor", 79), ("y_unit.factor", 103)],
        &[("x_start", 115), ("x_step", 123)],
    ], &[("title", 11, 16), ("x_unit.label", 69, 10), ("y_unit.label", 93, 10)]);
    assert_record("vectors[0]", VECTOR, [&[("channels[0]", 11), ("channels[1]", 13), ("powers[0]", 15), ("powers[1]", 17)], &[], &[], &[]], &[]);
    assert_record("channels[0]", CHANNEL, [
        &[
            ("window.kind", 65), ("window.correction", 67), ("weighting", 89), ("direction", 99), ("point", 101), ("coupling", 103),
            ("overloaded", 105), ("attributes", 147), ("alias_protected", 149), ("digital", 151), ("number", 209), ("module_number", 211),
        ],
        &[],
        &[
            ("window.bandwidth", 69), ("window.time_constant", 73), ("window.truncation", 77), ("window.wide_band_factor", 81),
            ("window.narrow_band_factor", 85), ("delay_old", 91), ("range", 95), ("unit.factor", 127), ("sensitivity", 139), ("impedance", 143),
        ],
        &[("scale", 153), ("offset", 161), ("gate_begin", 169), ("gate_end", 177), ("user_delay", 185), ("delay", 193), ("carrier_frequency", 201)],
    ], &[("label", 11, 30), ("module", 41, 12), ("serial_number", 53, 12), ("internal_unit", 107, 10), ("unit.label", 117, 10)]);
}

#[test]
#[rustfmt::skip]
fn scan_and_comment_fields_are_at_their_documented_offsets() {
    assert_record("scan", SCAN, [&[("scans", 7), ("last_valid_index", 9), ("order", 11), ("value_type", 13)], &[], &[], &[]], &[("unit.label", 15, 10)]);
    assert_record("scan_records[0]", BIG, [&[("order", 19)], &[("scans", 11), ("last_valid_index", 15)], &[], &[]], &[]);
    assert_record("scan_records[1]", VARIABLE, [
        &[("base", 15), ("progression", 17), ("data_index", 19), ("value_type", 31)], &[], &[], &[],
    ], &[("name", 21, 10), ("unit.label", 33, 10)]);
    assert_record("comments[0]", COMMENT, [&[("kind", 19), ("scope", 21), ("scope_index", 23)], &[], &[], &[]], &[]);
}

#[test]
fn a_comment_of_unstated_length_ends_at_its_end_mark() {
    let mut bytes = skeleton();
    bytes.put(COMMENT + 14, [0xff; 4]).put(COMMENT + 26, [0x1a]);
    assert_eq!(sdf::File::parse(bytes.0).unwrap().comments[0].text.to_string(), "ab");
}

#[test]
fn information_flags_match_shifts_and_masks() {
    for word in (0..=u32::from(u16::MAX)).flat_map(|half| [half, half << 16]) {
        let flags = ScanFlags::from_bits(word);
        let bit = |index: u32| word >> index & 1 == 1;
        let ScanFlags { row_overload, column_overload, questionable, uncalibrated, real_time, .. } = flags;
        assert_eq!([row_overload, column_overload, questionable, uncalibrated, real_time], [0, 1, 8, 9, 15].map(bit));
        assert_eq!(
            [flags.sync_search, flags.pulse_search, flags.sync_found, flags.pulse_found],
            [16, 17, 24, 25].map(bit)
        );
        assert_eq!(flags.to_bits().unwrap(), word);
    }
}
