use labfmt::xmx::DigitalWord;
use labfmt::{ByteOrder, Format};

use crate::support::{Layout, assert_fields};

fn words(words: &[i32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

#[test]
#[rustfmt::skip]
fn every_field_is_at_its_documented_offset() {
    // One channel at 76, an event at 192, a block at 256 and the terminator at 324.
    let mut bytes = Layout::default();
    bytes.put(0, words(&[4040])).put(28, words(&[1, 76, 192])).put(192, words(&[99, 2, 2, 99, 324, 0, 256, 1]));
    bytes.put(256, words(&[99, 11, 11, 99])).put(284, words(&[4])).put(320, [1, 2, 3, 4]);
    bytes.put(324, words(&[99, 1, 1, 99, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 0, 0]));
    let file = bytes.marked(Format::Xmx, ByteOrder::Little, &[
        &[
            ("header.year", 12), ("header.month", 14), ("header.day", 16), ("header.hour", 18), ("header.minute", 20),
            ("header.second", 22), ("header.millisecond", 24), ("channels[0].module_type", 110),
            ("channels[0].module_subtype", 112), ("channels[0].range_index", 124),
        ],
        &[
            ("header.version", 4), ("header.sub_version", 8), ("header.triggered", 40), ("header.history_percent", 44),
            ("header.event_count", 48), ("header.microphone", 52), ("header.bit_mode", 60), ("header.reserved[2]", 72),
            ("channels[0].address.group", 128), ("channels[0].address.module", 132), ("channels[0].address.channel", 136),
            ("channels[0].direction", 168), ("channels[0].position", 172), ("channels[0].reserved_2[3]", 188),
            ("events[0].header.number", 224), ("events[0].header.pre_history_buffers", 228),
            ("events[0].header.last_pre_history_buffer", 232), ("events[0].header.first_data_buffer", 236),
            ("events[0].header.total_buffers", 240), ("events[0].blocks[0].address.group", 272),
            ("events[0].blocks[0].address.channel", 280), ("events[0].blocks[0].sequence", 288),
            ("events[0].blocks[0].start_from_trigger", 292), ("events[0].blocks[0].end_from_trigger", 296),
            ("events[0].blocks[0].trigger_position", 300),
        ],
        &[("header.microphone_rate", 56), ("channels[0].sample_rate", 156), ("channels[0].slope", 160), ("channels[0].offset", 164)],
        &[],
    ], &[("channels[0].title", 76, 33), ("channels[0].unit", 114, 9)]);
    assert_fields(&file, &[
        ("events[0].header.next_offset", 208, 8, "324"), ("events[0].header.data_offset", 216, 8, "4294967552"),
        ("events[0].blocks[0].samples", 320, 4, "hex:01020304"), ("terminator.number", 356, 4, "-1"),
    ]);
}

#[test]
fn a_digital_word_matches_shifts_and_masks() {
    for word in (0..=u32::from(u16::MAX)).map(|lines| lines << 8 | lines.wrapping_mul(0x9e37_79b9) & 0xff00_00ff) {
        let bits = DigitalWord::from_bits(word);
        assert_eq!((bits.high, bits.lines, bits.low), ((word >> 24) as u8, (word >> 8) as u16, word as u8));
        assert_eq!(bits.to_bits(), word);
    }
}
