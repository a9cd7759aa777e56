//! LeCroy's records at their documented offsets, and the records that no real file shows.

use labfmt::{ByteOrder, File, Format};

use super::{ids, xs};
use crate::support::{Layout, findings, numbers};

/// A descriptor of the template 2_3 for so many bytes as samples: gain 0.5, offset 1, x from -1 in steps of 0.25.
fn descriptor(points: i32) -> Layout {
    let mut layout = Layout(vec![0; 346]);
    layout.put(0, "WAVEDESC").put(16, "LECROY_2_3").put(34, [1]).put(36, 346_i32.to_le_bytes()).put(244, "S");
    layout.put(60, points.to_le_bytes()).put(116, points.to_le_bytes()).put(128, (points - 1).to_le_bytes());
    layout.put(156, 0.5_f32.to_le_bytes()).put(160, 1_f32.to_le_bytes());
    layout.put(176, 0.25_f32.to_le_bytes()).put(180, (-1_f64).to_le_bytes());
    layout
}

fn parsed(layout: &Layout) -> File {
    let file = File::parse(layout.0.clone()).unwrap();
    assert_eq!(findings(file.clone()), [""; 0]);
    file
}

fn doubles(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

#[test]
fn the_later_templates_have_their_fields_at_the_documented_offsets() {
    let shorts = [
        ("descriptor.points_per_pair", 152),
        ("descriptor.pair_offset", 154),
        ("descriptor.bits", 172),
        ("descriptor.segments_requested", 174),
        ("descriptor.trigger_time.year", 308),
        ("descriptor.record_type", 316),
        ("descriptor.processing", 318),
        ("descriptor.interleaved_sweeps", 322),
        ("descriptor.timebase", 324),
        ("descriptor.coupling", 326),
        ("descriptor.vertical_scale", 332),
        ("descriptor.bandwidth_limit", 334),
        ("descriptor.source", 344),
    ];
    let longs = [
        ("descriptor.user_text_size", 40),
        ("descriptor.segments_size", 48),
        ("descriptor.sweep_offsets_size", 52),
        ("descriptor.data_size", 60),
        ("descriptor.second_data_size", 64),
        ("descriptor.serial", 92),
        ("descriptor.points", 116),
        ("descriptor.first_valid", 124),
        ("descriptor.last_valid", 128),
        ("descriptor.transfer.first_point", 132),
        ("descriptor.transfer.sparsing", 136),
        ("descriptor.transfer.segment", 140),
        ("descriptor.segments_acquired", 144),
        ("descriptor.sweeps", 148),
    ];
    let singles = [
        ("descriptor.gain", 156),
        ("descriptor.offset", 160),
        ("descriptor.screen_codes[1]", 168),
        ("descriptor.x_step", 176),
        ("descriptor.duration", 312),
        ("descriptor.probe", 328),
        ("descriptor.vernier", 336),
        ("descriptor.acquisition_offset", 340),
    ];
    let doubles =
        [("descriptor.x_start", 180), ("descriptor.screen_start", 188), ("descriptor.trigger_time.second", 296)];
    let texts = [
        ("descriptor.instrument", 76, 16),
        ("descriptor.label", 96, 16),
        ("descriptor.unit", 196, 48),
        ("descriptor.x_unit", 244, 48),
    ];
    descriptor(0).marked(Format::LecroyTrc, ByteOrder::Little, &[&shorts, &longs, &singles, &doubles], &texts);
    let mut big = descriptor(0);
    big.put(34, [0]).put(36, 346_i32.to_be_bytes());
    big.marked(Format::LecroyTrc, ByteOrder::Big, &[&shorts, &longs, &singles, &doubles], &texts);
}

#[test]
fn the_first_template_has_its_fields_at_the_documented_offsets() {
    let shorts = [
        ("descriptor.old_screen_codes[0]", 128),
        ("descriptor.bits", 132),
        ("descriptor.record_type", 270),
        ("descriptor.coupling", 276),
        ("descriptor.plug_in.channel", 296),
        ("descriptor.plug_in.smart_trigger", 304),
    ];
    let longs = [
        ("descriptor.segments_size", 44),
        ("descriptor.data_size", 48),
        ("descriptor.points", 92),
        ("descriptor.old_segments_requested", 112),
        ("descriptor.sweeps", 116),
        ("descriptor.plug_in.sweeps[1]", 314),
    ];
    let singles = [
        ("descriptor.gain", 120),
        ("descriptor.offset", 124),
        ("descriptor.x_step", 134),
        ("descriptor.probe", 278),
        ("descriptor.acquisition_offset", 290),
    ];
    let doubles = [("descriptor.x_start", 138), ("descriptor.trigger_time.second", 250)];
    let mut layout = Layout(vec![0; 320]);
    layout.put(0, "WAVEDESC").put(16, "LECROY_1_0").put(34, [1]).put(36, 320_i32.to_le_bytes());
    layout.marked(
        Format::LecroyTrc,
        ByteOrder::Little,
        &[&shorts, &longs, &singles, &doubles],
        &[("descriptor.unit", 154, 48)],
    );
}

#[test]
fn padding_is_left_out_without_moving_x() {
    let trace =
        parsed(descriptor(4).put(124, [1]).put(128, [2]).put(346, [9, 2, 254, 9])).trace("C1").unwrap().cropped();
    assert_eq!((xs(&trace), numbers(&trace)), (vec![-0.75, -0.5], vec![0.0, -2.0]));
}

#[test]
fn interleaved_sweeps_and_partial_transfers_have_their_own_x() {
    let interleaved = parsed(descriptor(4).put(52, [16]).put(346, doubles(&[-1.0, -0.7])).put(362, [0; 4]));
    assert_eq!(xs(&interleaved.trace("C1").unwrap()), [-1.0, -0.7, -0.5, -0.7 + 0.5]);
    let partial =
        parsed(descriptor(2).put(116, [200]).put(132, [4]).put(136, [3]).put(346, [0; 2])).trace("C1").unwrap();
    assert_eq!((xs(&partial), partial.notes.len()), (vec![0.0, 0.75], 1));
}

#[test]
fn a_sequence_that_was_stopped_early_has_only_its_acquired_segments() {
    for timed in [2_u8, 3] {
        let mut layout = descriptor(6);
        layout
            .put(48, [16 * timed])
            .put(128, [3])
            .put(144, [2])
            .put(174, [3])
            .put(346, doubles(&[0.0, -1.0, 5.0, -0.9]));
        let trace = parsed(layout.put(346 + 16 * usize::from(timed), [2, 4, 6, 8, 0, 0])).trace("C1").unwrap();
        assert_eq!((trace.scans(), numbers(&trace), trace.scan(1).unwrap().x(0)), (2, vec![0.0, 1.0, 2.0, 3.0], -0.9));
    }
}

#[test]
fn the_record_type_says_what_the_second_array_is() {
    let file = |record_type: u8| {
        parsed(descriptor(2).put(64, [2]).put(152, [2]).put(154, [1]).put(316, [record_type]).put(346, [8, 10, 2, 4]))
    };
    assert_eq!(numbers(&file(5).trace("C1").unwrap()), [3.0, 0.0, 4.0, 1.0]);
    assert_eq!(["C1.min", "C1.max"].map(|id| numbers(&file(6).trace(id).unwrap())), [[0.0, 1.0], [3.0, 4.0]]);
    let maxima = file(9).trace("C1.max").unwrap();
    assert_eq!(ids(&file(9)), ["C1", "C1.min", "C1.max"]);
    assert_eq!((numbers(&maxima), maxima.x(0), maxima.axis.step()), (vec![1.0], -0.75, Some(0.5)));
}

#[test]
fn the_replies_of_a_chained_query_are_kept_and_named() {
    let reply = [b"C1:WF ALL,#9000000347", &descriptor(1).0[..], &[4]].concat();
    let bytes = [&reply[..], b";", &reply, b"\n"].concat();
    let mut file = File::parse(bytes.clone()).unwrap();
    assert_eq!(findings(file.clone()), ["warning[trailing-bytes] trailing"]);
    assert!(file.trace("C1").unwrap().notes[0].contains("other traces"));
    assert!(file.repair().unwrap().is_empty() && file.to_bytes().unwrap() == bytes);
}
