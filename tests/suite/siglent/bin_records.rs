//! Every field against its documented offset, and telling the layouts apart.

use labfmt::generate::Generator;
use labfmt::siglent::bin::{self, Layout::*};
use labfmt::{ByteOrder, File, Format};

use super::laid_out::{early_xe, later_xe, old, v2, v3, v4_channel, year_2018};
use crate::support::{Layout, Sandbox, assert_fields, assert_refused, dump};

type Fields<'a> = &'a [(&'a str, usize)];

#[track_caller]
fn marked(mut bytes: Layout, words: Fields, doubles: Fields) -> File {
    bytes.marked(Format::SiglentBin, ByteOrder::Little, &[&[], words, &[], doubles], &[])
}

#[test]
#[rustfmt::skip]
fn old_fields_are_at_their_offsets() {
    let words = [
        ("header.points", 0), ("header.digital_points", 4), ("header.line_count", 0x10), ("header.offset_pixels[0]", 0xdc),
        ("header.offset_pixels[3]", 0xe8), ("header.scale_indexes[0]", 0xf0), ("header.delay_pixels", 0x250),
    ];
    assert_fields(&marked(old(), &words, &[]), &[
        ("header.lines[0]", 0x14, 1, "0"), ("header.scales_mv[3]", 0xc8, 4, "50.0"), ("header.enabled[0]", 0x100, 4, "on"),
        ("header.time_div", 0x248, 4, "5"), ("reserved", 0x254, 0x121c, "<4636 bytes>"),
    ]);
}

#[test]
#[rustfmt::skip]
fn xe_fields_are_at_their_offsets() {
    let early = [
        (early_xe(), [0xc0, 0x10c, 0x214, 0xa84, 0xa94, 0xaa4, 0xaa8]),
        (later_xe(0x9344), [0xe8, 0x158, 0x2b0, 0xdb8, 0xdc8, 0xdd8, 0xddc]),
    ];
    for (bytes, [switch, scale, offset, per_division, delay, points, rate]) in early {
        let words = [
            ("header.channels[1].scale.magnitude", scale + 8), ("header.channels[1].scale.unit", scale + 12),
            ("header.timebase.points", points), ("header.timebase.sample_rate.unit", rate + 12),
        ];
        let doubles = [
            ("header.channels[1].scale.value", scale), ("header.channels[3].offset.value", offset),
            ("header.timebase.per_division.value", per_division), ("header.timebase.delay.value", delay),
            ("header.timebase.sample_rate.value", rate),
        ];
        assert_fields(&marked(bytes, &words, &doubles), &[("header.channels[1].enabled", switch as u64, 4, "off")]);
    }
}

#[test]
#[rustfmt::skip]
fn fields_of_2018_are_at_their_offsets() {
    let words = [
        ("header.digital_enabled", 0x90), ("header.lines[0]", 0x94), ("header.lines[15]", 0xd0), ("header.timebase.points", 0xf4),
        ("header.digital_points", 0x108), ("header.digital_sample_rate.unit", 0x118),
    ];
    let doubles = [
        ("header.scales[3].value", 0x40), ("header.offsets[3].value", 0x80), ("header.timebase.per_division.value", 0xd4),
        ("header.timebase.delay.value", 0xe4), ("header.timebase.sample_rate.value", 0xf8),
        ("header.digital_sample_rate.value", 0x10c), ("header.probes[0]", 0x11c), ("header.probes[3]", 0x134),
    ];
    assert_fields(&marked(year_2018(), &words, &doubles), &[("header.enabled[3]", 0xc, 4, "off"), ("data[0]", 0x800, 2, "hex:c280")]);
}

#[test]
#[rustfmt::skip]
fn versioned_fields_are_at_their_offsets_and_four_bytes_later_in_v4() {
    let words = [
        ("header.scales[1].unit.kind", 0x48), ("header.scales[1].unit.volts.numerator", 0x4c),
        ("header.scales[1].unit.amperes.denominator", 0x58), ("header.scales[1].unit.seconds.numerator", 0x5c),
        ("header.digital_enabled", 0x154), ("header.lines[15]", 0x194), ("header.timebase.points", 0x1e8),
        ("header.digital_points", 0x214), ("header.digital_sample_rate.unit[0]", 0x224), ("extension.codes_per_division[0]", 0x26c),
        ("extension.math.enabled[0]", 0x27c), ("extension.math.points[0]", 0x3cc), ("extension.math.codes_per_division", 0x3fc),
    ];
    let doubles = [
        ("header.scales[3].value", 0x8c), ("header.offsets[3].value", 0x12c), ("header.timebase.per_division.value", 0x198),
        ("header.timebase.delay.value", 0x1c0), ("header.timebase.sample_rate.value", 0x1ec),
        ("header.digital_sample_rate.value", 0x218), ("header.probes[0]", 0x240), ("extension.math.scales[0].value", 0x28c),
        ("extension.math.offsets[0].value", 0x32c), ("extension.math.intervals[0]", 0x3dc),
    ];
    for (bytes, shift, width) in [(v3(), 0, "byte"), (v4_channel(), 4, "word")] {
        let shifted = |fields: &[(&'static str, usize)]| fields.iter().map(|&(path, at)| (path, at + shift)).collect::<Vec<_>>();
        let file = marked(bytes, &shifted(&words), &shifted(&doubles));
        let shift = shift as u64;
        assert_fields(&file, &[
            ("header.sample_width", 0x260 + shift, 1, width), ("extension.sample_order", 0x261 + shift, 1, "little"),
            ("extension.grid", 0x268 + shift, 4, "10"),
        ]);
    }
}

#[test]
#[rustfmt::skip]
fn fields_of_v4_alone_are_at_their_offsets() {
    let words = [
        ("v4.enabled[0]", 0x404), ("v4.codes_per_division[0]", 0x574), ("v4.interpolation[0]", 0x584), ("v4.interpolation[12]", 0x5b4),
        ("v4.first_positions[8]", 0x614), ("v4.memory.enabled[0]", 0x664), ("v4.memory.points[0]", 0xa64),
        ("v4.memory.codes_per_division[0]", 0xa94), ("v4.memory.interpolation[0]", 0xaa4), ("v4.memory.first_positions[0]", 0xab4),
        ("v4.zoom.enabled", 0xaf4),
    ];
    let doubles = [
        ("v4.scales[0].value", 0x414), ("v4.offsets[0].value", 0x4b4), ("v4.probes[0]", 0x554), ("v4.memory.scales[0].value", 0x684),
        ("v4.memory.offsets[0].value", 0x724), ("v4.memory.per_division[0].value", 0x904), ("v4.memory.delays[0].value", 0x9a4),
        ("v4.memory.intervals[0]", 0xa74), ("v4.memory.probes[0]", 0xac4), ("v4.zoom.per_division.value", 0xaf8),
        ("v4.zoom.delay.value", 0xb20), ("v4.zoom.scales[0].value", 0xb48), ("v4.zoom.offsets[0].value", 0xc88),
        ("v4.trigger_index", 0xdc8), ("v4.zoom_trigger_index", 0xdd0), ("v4.math_trigger_indexes[0]", 0xdd8),
        ("v4.segment_minimum", 0xe00), ("v4.segment_maximum", 0xe08),
    ];
    assert_fields(&marked(v4_channel(), &words, &doubles), &[
        ("version", 0, 4, "4"), ("data_offset", 4, 4, "4096"), ("v4.memory.kinds[0]", 0x674, 2, "analog"),
    ]);
}

#[test]
fn each_layout_is_recognised_whole_and_cut_off() {
    let all = [old(), early_xe(), later_xe(0x9344), year_2018(), v2(), v3(), v4_channel()];
    for (bytes, name) in all.iter().zip(Format::SiglentBin.variants()) {
        for cut in [0, 1, 100] {
            let file = File::parse(bytes.0[..bytes.0.len() - cut].to_vec()).unwrap();
            assert_eq!((file.variant().as_str(), file.check().is_empty()), (*name, cut == 0), "{cut} bytes short");
        }
    }
    assert_refused(File::parse(v4_channel().0[..0x400].to_vec()), "cut off in extension");
}

#[test]
fn version_words_2_and_3_leave_the_layout_to_the_extended_fields() {
    assert_eq!([v2().word(0, 3).waveform().layout(), v3().word(0, 3).waveform().layout()], [V2, V3]);
    assert_eq!(v2().word(0x268, 10).waveform().layout(), V2);
    assert_eq!(v3().word(0x268, 0x3139_ec70).waveform().layout(), V2);
}

#[test]
fn the_size_settles_where_later_xe_samples_start() {
    for start in [0x932c, 0x9344] {
        let file = later_xe(start).waveform();
        assert_eq!((file.trace("C1").unwrap().codes().unwrap(), file.check()), (vec![194, 128], vec![]));
    }
}

#[test]
fn v4_samples_start_at_the_data_offset() {
    let file = v4_channel().word(4, 0x1100).codes(0x1100, &[7, 8]).waveform();
    assert_eq!((file.trace("C1").unwrap().codes().unwrap(), file.check()), (vec![7, 8], vec![]));
}

#[test]
fn the_size_breaks_a_tie_or_the_candidates_are_named() {
    let mut both = early_xe();
    both.quantity(0xdb8, 2.0, 6).quantity(0xddc, 1.0, 11).word(0xdd8, 2);
    assert_eq!(both.waveform().layout(), EarlyXe);
    both.0.pop();
    assert_refused(File::parse(both.0.clone()), "early-xe or later-xe");
    assert_eq!(bin::File::parse_as(both.0, LaterXe).unwrap().layout(), LaterXe);
}

#[test]
fn versions_5_and_6_are_refused_by_name() {
    assert_refused(File::parse(v4_channel().word(0, 5).0.clone()), "Siglent V5");
    assert_refused(File::parse(v4_channel().word(0, 6).0.clone()), "Siglent V6");
    let moved_on = [&[5, 0, 0, 0, 0, 0, 0, 0][..], &later_xe(0x9344).0].concat();
    assert_refused(File::parse(moved_on), "Siglent V5");
    assert_refused(File::parse(Layout::default().words(0, &[6, 108]).put(8, "SDS1202X-E").0.clone()), "Siglent V6");
}

#[test]
fn a_first_word_of_5_or_6_alone_names_no_version() {
    for word in [5_u32, 6] {
        let counting = (word..3000).flat_map(u32::to_le_bytes).collect();
        for bytes in [word.to_le_bytes().to_vec(), Layout(vec![0; 9000]).word(0, word).0.clone(), counting] {
            let message = File::parse(bytes).unwrap_err().to_string();
            assert!(!message.contains(&format!("V{word}")), "{message}");
        }
    }
}

#[test]
fn an_old_model_with_two_channels_has_no_scales_for_the_others() {
    assert_eq!(old().words(0xc4, &[0, 0]).waveform().check(), []);
    assert_refused(bin::File::parse(old().word(0xc0, 0).0.clone()), "fits no Siglent layout");
    assert_refused(bin::File::parse(old().word(0xc4, 0).word(0x108, 1).0.clone()), "fits no Siglent layout");
}

#[test]
fn nothing_else_passes_for_a_waveform() {
    let csv = "Record Length,Analog:1400\nSample Interval,CH1:1e-9\nSecond,Volt\n0.0,0.02\n".repeat(600);
    let noise =
        |seed: u64| (seed..seed + 5000).flat_map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15).to_be_bytes()).collect();
    let repeated = |bytes: &[u8]| bytes.repeat(40_000 / bytes.len());
    let mut others =
        vec![vec![0; 40_000], csv.into_bytes(), repeated(&1_f32.to_le_bytes()), repeated(&1_f64.to_le_bytes())];
    others.extend((0..5_u32).map(|word| repeated(&word.to_le_bytes())).chain((0..50).map(|seed| noise(seed << 20))));
    for &format in Format::ALL.iter().filter(|&&format| format != Format::SiglentBin) {
        others.extend((0..20).map(|index| Generator::new(format, 3).generate(index).unwrap().bytes).map(
            |mut bytes| {
                bytes.truncate(1 << 20);
                bytes.shrink_to_fit();
                bytes
            },
        ));
    }
    for (index, bytes) in others.into_iter().enumerate() {
        assert!(bin::File::parse(bytes).is_err(), "input {index}");
    }
}

#[test]
fn a_forced_layout_survives_writing_editing_and_a_dump() {
    let bytes = v4_channel().word(0, 9).0.clone();
    assert_refused(bin::File::parse(bytes.clone()), "fits no Siglent layout");
    let mut file = File::parse_as(bytes.clone(), Format::SiglentBin, Some("v4")).unwrap();
    assert!(File::from_dump(dump(file.clone()).as_bytes()).unwrap().to_bytes().unwrap() == bytes);
    assert_refused(file.set([("forced_layout", "v2")]), "not stored");
    file.set([("version", "4")]).unwrap();
    assert!(file.to_bytes().unwrap() == v4_channel().0);
    assert_eq!(bin::File::parse_as(v4_channel().0, V4).unwrap(), v4_channel().waveform());
}

#[test]
fn the_command_takes_a_layout_and_says_what_it_assumes() {
    let sandbox = Sandbox::new();
    sandbox.write("scope", v3().0);
    assert!(!sandbox.expect(0, "info scope").out.contains("assumed"));
    crate::support::snapshot("siglent_info", &sandbox.expect(0, "info scope --layout v2").out);
    assert!(!sandbox.expect(0, "info scope --layout v2 --grid 10 --codes-per-div 30").out.contains("assumed"));
    assert!(sandbox.expect(2, "info scope --layout v9").err.contains("did you mean"));
}
