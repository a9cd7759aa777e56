use labfmt::siglent::Signal;
use labfmt::siglent::slg::{self, Builder};
use labfmt::{ByteOrder, File, Format};

use super::{ids, values};
use crate::support::{Layout, assert_close, assert_fields, assert_refused, dump, findings, snapshot};

const START: usize = 0x100_1000;

/// The vendor's example: channels 2 and 4 with 3000 points each, in sectors of `size` bytes.
/// Each sector's samples are bytes of 145 plus its position.
fn example(bits: u32, size: usize) -> Layout {
    let mut bytes = Layout(vec![0; START + 4 * size]);
    let at = |sector: usize| (START + sector * size) as u32;
    bytes.put(0, "SPLG").words(0x80, &[2, 2]).double(0x90, 25_000.0).double(0x98, 0.12);
    bytes.words(0xa0, &[3000, 0, at(0), 0, at(3), 0, at(0), 0, at(4), 0, bits]);
    for channel in [0x380, 0x580] {
        bytes.word(channel, 1).double(channel + 0x18, -1.0).double(channel + 0x20, 0.04).word(channel + 0x28, 128);
    }
    for (position, (index, points)) in [(0, 2500), (0, 2500), (1, 500), (1, 500)].into_iter().enumerate() {
        let start = at(position) as usize;
        let channel = position as u32 % 2 * 2 + 1;
        bytes.words(start, &[index, 0, index * 2500, 0, index * 2500 + points - 1, 0, points, 0, channel]);
        bytes.put(start + 60, vec![145 + position as u8; (points * bits.div_ceil(8)) as usize]);
    }
    bytes
}

fn parse(bytes: &Layout) -> slg::File {
    slg::File::parse(bytes.0.clone()).unwrap()
}

#[test]
#[rustfmt::skip]
fn every_field_is_at_its_documented_offset() {
    let words = [
        ("recording.channel_count", 0x80), ("recording.start_time.year", 0xcc), ("channels[0].enabled", 0x280),
        ("channels[0].probe_index", 0x284), ("channels[0].zero_code", 0x2a8), ("channels[3].unit", 0x5ac),
    ];
    let doubles = [
        ("recording.time_per_division", 0x88), ("recording.sample_rate", 0x90), ("recording.duration", 0x98),
        ("channels[0].custom_probe", 0x288), ("channels[0].scale", 0x290), ("channels[0].offset", 0x298),
        ("channels[0].value_per_code", 0x2a0),
    ];
    let texts = [("product.model", 0xc, 32), ("channels[2].unit_label", 0x4b0, 8)];
    let file = example(8, 2560).marked(Format::SiglentSlg, ByteOrder::Little, &[&[], &words, &[], &doubles], &texts);
    assert_fields(&file, &[
        ("recording.sectors_per_channel", 0x84, 4, "2"), ("recording.points", 0xa0, 8, "3000"),
        ("recording.first_sector_offset", 0xa8, 8, "16781312"), ("recording.last_sector_offset", 0xb0, 8, "16788992"),
        ("recording.data_start_offset", 0xb8, 8, "16781312"), ("recording.data_end_offset", 0xc0, 8, "16791552"),
        ("recording.bits", 0xc8, 4, "8"), ("sectors[2].index", 0x100_2400, 8, "1"), ("sectors[2].first_point", 0x100_2408, 8, "2500"),
        ("sectors[2].last_point", 0x100_2410, 8, "2999"), ("sectors[2].points", 0x100_2418, 8, "500"),
        ("sectors[3].channel", 0x100_2e20, 4, "3"), ("sectors[2].data", 0x100_243c, 2500, "<2500 bytes>"),
    ]);
}

#[test]
fn the_vendors_examples_hold() {
    let mut bytes = example(8, 2560);
    let file = parse(&bytes);
    assert_eq!((ids(&file).join(" ").as_str(), file.check()), ("C2 C4", vec![]));
    assert_close(&values(&file, "C2")[2499..2501], &[1.68, 1.76], 1e-12, "C2");
    assert_eq!(file.trace("C4").unwrap().codes().unwrap(), [vec![146; 2500], vec![148; 500]].concat());
    assert_eq!([file.trace("C2").unwrap().unit, parse(bytes.word(0x3ac, 1)).trace("C2").unwrap().unit], ["V", "A"]);
    assert_close(&[parse(bytes.word(START, 10)).trace("C2").unwrap().x(8)], &[1.00032], 1e-12, "sector 10");
}

#[test]
fn the_offsets_give_the_size_of_a_wide_sector() {
    for size in [5060, 5120] {
        let file = parse(&example(12, size));
        assert_eq!((file.trace("C4").unwrap().codes().unwrap()[2999], file.check()), (148 * 257, vec![]));
    }
}

#[test]
fn sectors_may_count_channels_from_1_but_not_change_places() {
    let mut bytes = example(8, 2560);
    for (position, channel) in [2, 4, 2, 4].into_iter().enumerate() {
        bytes.word(START + position * 2560 + 0x20, channel);
    }
    assert_eq!(parse(&bytes).check(), []);
    let mut file = parse(bytes.word(START + 2 * 2560 + 0x20, 4));
    assert_eq!(findings(file.clone()), ["error[bad-sequence] sectors[2].index"]);
    assert_refused(file.repair(), "expected sector 1 of channel 2");
}

#[test]
fn each_fault_is_found_and_mended_back_to_the_sound_file() {
    let last = START + 3 * 2560;
    for (offset, word, finding) in [
        (0x80, 1, "warning[stale-derived] recording.channel_count"),
        (0x84, 1, "error[bad-count] recording.sectors_per_channel"),
        (0x9c, 0, "warning[stale-derived] recording.duration"),
        (0xa0, 2999, "error[bad-count] recording.points"),
        (0xa0, 3001, "error[bad-count] sectors[2].points"),
        (0xa8, 0x2000, "warning[bad-offset] recording.first_sector_offset"),
        (0xb0, 0x100_3000 + 3, "warning[bad-offset] recording.last_sector_offset"),
        (last + 0x10, 7, "warning[stale-derived] sectors[3].first_point"),
        (last + 60 + 500, 1, "warning[junk-padding] sectors[3].data"),
        (last + 2560, 1, "warning[trailing-bytes] trailing"),
    ] {
        let mut file = parse(example(8, 2560).word(offset, word));
        assert_eq!(findings(file.clone())[0], finding);
        file.repair().unwrap();
        assert!(file.to_bytes().unwrap() == example(8, 2560).0, "{finding}");
    }
}

#[test]
fn counts_that_are_stale_or_were_never_written_are_an_error_that_repair_puts_right() {
    let round = (START + 2 * 2560) as u32;
    for (rounds, words) in [(1, [2500, 0, START as u32, 0, round - 2560, 0, START as u32, 0, round, 0]), (0, [0; 10])] {
        let mut file = File::from(parse(example(8, 2560).word(0x84, rounds).words(0xa0, &words)));
        assert!(findings(file.clone()).contains(&"error[bad-count] recording.points".to_owned()));
        assert!(file.shortfalls(&["C4"])[0].repairable);
        file.repair().unwrap();
        assert!(file.to_bytes().unwrap() == example(8, 2560).0, "{rounds} rounds");
    }
}

#[test]
fn an_impossible_start_is_a_warning() {
    let file = parse(example(8, 2560).words(0xcc, &[2024, 13, 1]));
    assert_eq!(findings(file), ["warning[bad-value] recording.start_time"]);
}

#[test]
fn a_cut_log_gives_what_it_has_and_is_repaired_to_what_all_channels_have() {
    for (len, readable, kept) in
        [(4 * 2560 - 1, 3000, 3000), (3 * 2560 + 160, 3000, 2600), (2 * 2560 + 70, 2510, 2500), (0, 0, 0)]
    {
        let mut file = slg::File::parse(example(8, 2560).0[..START + len].to_vec()).unwrap();
        assert_eq!(
            (findings(file.clone()), values(&file, "C2").len()),
            (vec!["error[truncated] trailing".into()], readable)
        );
        file.repair().unwrap();
        assert_eq!((values(&file, "C2").len(), file.check()), (kept, vec![]));
    }
}

#[test]
fn the_reserved_area_is_small_in_a_dump_and_kept_when_it_is_not_zero() {
    let bytes = example(8, 2560).put(0x80_0000, "kept").0.clone();
    let json = dump(File::parse(bytes.clone()).unwrap());
    assert!(json.len() < 30_000 && File::from_dump(json.as_bytes()).unwrap().to_bytes().unwrap() == bytes);
}

#[test]
fn the_duration_follows_the_rate() {
    let mut file = File::from(parse(&example(8, 2560)));
    assert_eq!(file.set([("recording.sample_rate", "1000")]).unwrap().changes[1].new.to_string(), "3.0");
    for edit in [
        ("recording.sample_rate", "0"),
        ("recording.bits", "7"),
        ("channels[1].value_per_code", "0"),
        ("recording.points", "2999"),
    ] {
        assert_refused(file.set([edit]), "break the file");
    }
}

#[test]
fn the_builder_lays_sectors_out_as_the_vendors_example_does() {
    let codes = |first: u16| Signal::from_codes(&[vec![first; 2500], vec![first + 2; 500]].concat()).offset(-1.0);
    let file = Builder::new(25_000.0).bits(8).channel(4, codes(146)).channel(2, codes(145)).build().unwrap();
    let built = file.to_bytes().unwrap();
    let expected = example(8, 2560).0;
    assert!(built[START..] == expected[START..] && built[0x90..0xcc] == expected[0x90..0xcc]);
    assert_eq!(built[0x398..0x3b0], expected[0x398..0x3b0]);
}

#[test]
fn an_empty_log_is_valid() {
    let builder = Builder::new(500.0).bits(10).instrument("Model", "Serial", "1.0");
    let file = builder.channel(1, Signal::default().scale(0.5).probe(10.0).unit("A")).build().unwrap();
    snapshot("siglent_slg_dump", &dump(file));
}

#[test]
fn mistakes_are_refused() {
    let one = |signal| Builder::new(1.0).bits(10).channel(1, signal);
    for (builder, words) in [
        (one(Signal::from_codes(&[1024])), "0.0 to 1023.0"),
        (one(Signal::from_values(&[6.0]).scale(1.0)), "would be clipped"),
        (one(Signal::default()), "no scale is given"),
        (one(Signal::from_codes(&[0])).bits(17), "8 to 16"),
        (one(Signal::from_codes(&[0])).channel(5, Signal::default()), "1 to 4"),
        (Builder::new(0.0).channel(1, Signal::from_codes(&[0])), "sample rate"),
    ] {
        assert_refused(builder.build(), words);
    }
}

#[test]
fn a_label_stands_before_the_unit_code() {
    for code in [0, 1] {
        assert_eq!(parse(example(8, 2560).word(0x3ac, code).put(0x3b0, "mA")).trace("C2").unwrap().unit, "mA");
    }
}
