use labfmt::star::{self, DataType};
use labfmt::{Direction, File, Format, Location};

use crate::support::{Layout, assert_fields, assert_refused, findings};

fn minimal() -> Layout {
    let mut bytes = Layout::default();
    bytes.put(0, [0x10, 0x0b, 0x10, 0]).put(22, 1_f32.to_le_bytes()).put(440, 1_f32.to_le_bytes()).put(651, [0]);
    bytes
}

#[test]
#[rustfmt::skip]
fn every_field_is_at_its_documented_offset() {
    let shorts = [
        ("header.unused[0]", 4), ("header.unused[5]", 14), ("measurement.line_count", 20), ("measurement.averages", 378),
        ("measurement.window", 380), ("measurement.surface", 406), ("measurement.extremes_defined", 428),
        ("axis.zoom", 452), ("axis.analyzer_code", 454), ("channels[0].location_code", 456), ("channels[0].unit", 458),
        ("channels[0].coupling", 552), ("channels[1].location_code", 554), ("channels[1].coupling", 650),
    ];
    let floats = [
        ("measurement.calibration", 22), ("measurement.window_value", 398), ("measurement.microphone_spacing", 402),
        ("measurement.min_real", 408), ("measurement.max_real", 412), ("measurement.min_imaginary", 416),
        ("measurement.max_imaginary", 420), ("measurement.max_magnitude", 424), ("measurement.excitation_amplitude", 432),
        ("axis.start", 436), ("axis.step", 440), ("axis.end", 444), ("axis.offset", 448), ("channels[0].calibration", 492),
        ("channels[0].gain", 520), ("channels[0].correction", 524), ("channels[0].correction_frequency", 528),
        ("channels[0].correction_db", 532), ("channels[0].range", 548),
    ];
    let texts = [
        ("measurement.calibration_file", 26, 16), ("measurement.title", 42, 128), ("measurement.user_label", 170, 120),
        ("measurement.x_label", 290, 16), ("measurement.y_label", 306, 16), ("measurement.date", 322, 16),
        ("measurement.time", 338, 16), ("measurement.analyzer", 354, 24), ("measurement.window_name", 382, 16),
        ("channels[0].unit_label", 460, 8), ("channels[0].transducer", 468, 24), ("channels[0].amplifier", 496, 24),
    ];
    let mut bytes = minimal();
    bytes.put(16, [12, 0]).put(430, [3]).put(652, [0; 8]);
    let file = bytes.marked(Format::Star, labfmt::ByteOrder::Little, &[&shorts, &[], &floats, &[]], &texts);
    assert_fields(&file, &[
        ("measurement.data_type", 16, 2, "auto-spectrum"),
        ("measurement.microphone_pair", 430, 1, "3"),
        ("data", 652, 8, "hex:0000000000000000"),
    ]);
}

#[test]
fn bit_fields_match_shifts_and_masks_for_every_word() {
    let mut bytes = minimal();
    for word in 0..=u16::MAX {
        let byte = word as u8;
        bytes.put(18, word.to_le_bytes()).put(431, [byte]);
        let file = star::File::parse(bytes.0.clone()).unwrap();
        let misc = file.measurement.misc_type;
        let peak = file.measurement.peak_type;
        assert_eq!(
            (misc.domain.0, misc.complex, misc.scaling.0, misc.reserved),
            (byte & 3, byte & 4 != 0, byte >> 3 & 7, word >> 6)
        );
        assert_eq!((peak.peak, peak.side.0, peak.reserved), (byte & 1 != 0, byte >> 1 & 3, byte >> 3));
        if word % 61 == 0 {
            assert_eq!(file.to_bytes().unwrap(), bytes.0);
        }
    }
}

#[test]
fn a_value_too_wide_for_its_bits_is_refused() {
    let mut file = File::parse(minimal().0).unwrap();
    assert_refused(file.set([("measurement.misc_type.domain", "4")]), "bits");
}

#[test]
fn a_reversed_direction_negates_the_whole_code() {
    let mut channel = star::Channel::default();
    for (text, code) in [("10Z", 103), ("100R", 1004), ("33Tx", 337), ("10-X", -101), ("38-Tz", -389), ("3000W", 30009)]
    {
        channel.set_location(text.parse().unwrap()).unwrap();
        assert_eq!((channel.location_code, channel.location()), (code, text.parse().unwrap()));
    }
    assert_refused(channel.set_location(Location { point: 3001, direction: Direction::X }), "3000");
    assert_refused(channel.set_location(Location { point: 1, direction: Direction(10) }), "directions");
}

#[test]
fn a_sign_bit_for_the_direction_is_noticed() {
    let mut bytes = minimal();
    bytes.put(456, (0x8000_u16 | 101).to_le_bytes());
    assert_eq!(findings(File::parse(bytes.0).unwrap()), ["warning[bad-value] channels[0].location_code"]);
}

#[test]
fn real_samples_without_imaginary_parts_are_called_out() {
    let mut bytes = minimal();
    bytes.put(16, [1, 0]).put(20, [4, 0]).put(652, [0; 16]);
    assert!(File::parse(bytes.0).unwrap().check()[0].message.contains("real samples"));
}

#[test]
fn another_star_table_is_not_taken_for_a_measurement() {
    let mut bytes = minimal();
    bytes.put(16, [99, 9]).put(700, [1]);
    assert_refused(File::parse(bytes.0), "not a measurement");
}

#[test]
fn the_variants_are_the_data_types() {
    for (code, name) in Format::Star.variants().iter().enumerate() {
        assert_eq!(DataType(code as i16).to_string(), *name);
    }
}
