//! Tektronix's records at their documented offsets, the checksum, and the trailer.

use labfmt::tektronix::{Builder, Entry, EntryValue};
use labfmt::{Axis, ByteOrder, Complex, Domain, Excerpt, File, Format, Trace};

use super::{ids, sequence};
use crate::support::{Layout, Sandbox, assert_refused, findings, numbers};

#[test]
fn each_version_has_its_fields_at_the_documented_offsets() {
    for (version, vertical, horizontal, update, end) in
        [(1, 166, 478, 766, 820), (2, 168, 480, 768, 822), (3, 168, 488, 784, 838)]
    {
        for (order, mark) in [(ByteOrder::Little, 0x0f), (ByteOrder::Big, 0xf0)] {
            let shorts = [("header.header_size", 76), ("curve.checksum", update + 32)];
            let longs = [
                ("header.byte_count", 11),
                ("header.data_offset", 16),
                ("header.set_type", 78),
                ("header.data_type", 122),
                ("header.frames_acquired", 150),
                ("vertical.number_type", vertical + 72),
                ("vertical.arrangement", vertical + 76),
                ("horizontal.size", horizontal + 16),
                ("time_bases[0].sweep", update - 20),
                ("update.seconds", update + 20),
                ("curve.data_start", update + 38),
                ("curve.block_end", update + 50),
            ];
            let singles = [("header.vertical_zoom_position", 36)];
            let doubles = [
                ("vertical.scale", vertical),
                ("vertical.offset", vertical + 8),
                ("vertical_view.scale", vertical + 100),
                ("horizontal.scale", horizontal),
                ("horizontal.offset", horizontal + 8),
                ("update.trigger_fraction", update + 4),
                ("update.second_fraction", update + 12),
            ];
            let texts = [
                ("header.label", 40, 32),
                ("vertical.unit", vertical + 20, 20),
                ("horizontal.unit", horizontal + 20, 20),
            ];
            let mut layout = Layout(vec![0; end]);
            layout.put(0, [mark; 2]).put(2, format!(":WFM#00{version}"));
            layout.marked(Format::TekWfm, order, &[&shorts, &longs, &singles, &doubles], &texts);
        }
    }
}

/// Whether the last eight bytes are the sum of the others.
fn adds_up(bytes: &[u8]) -> bool {
    let (before, checksum) = bytes.split_last_chunk().unwrap();
    before.iter().map(|&byte| u64::from(byte)).sum::<u64>() == u64::from_le_bytes(*checksum)
}

#[test]
fn every_kind_of_edit_keeps_the_checksum_right() {
    let sandbox = Sandbox::new();
    let mut file = Builder::new(sequence()).build().unwrap();
    file.curve.checksum = 77;
    file.curve.state.unused = 0xabcdef;
    file.update_checksum().unwrap();
    file.save(sandbox.path("a.wfm")).unwrap();
    for edit in
        ["set a.wfm header.label=Clock", "set a.wfm --shift-dates=1h1ms", "calibrate a.wfm --scale 3", "scrub a.wfm"]
    {
        let before = sandbox.read("a.wfm");
        sandbox.expect(0, &format!("{edit} --in-place"));
        assert!(sandbox.read("a.wfm") != before && adds_up(&sandbox.read("a.wfm")), "{edit}");
    }
    let edited = labfmt::tektronix::File::read(sandbox.path("a.wfm")).unwrap();
    assert_eq!((edited.curve.checksum, edited.curve.state.unused, edited.curve.state.nulls), (0, 0, 1));
    assert!((edited.trace("data").unwrap().scan_axis.unwrap().value(2) - 7.5).abs() < 1e-12);
}

#[test]
fn a_changed_sample_is_noticed_even_after_an_edit() {
    let mut bytes = Builder::new(sequence()).build().unwrap().to_bytes().unwrap();
    let last_sample = bytes.len() - 9;
    bytes[last_sample] ^= 1;
    let sandbox = Sandbox::new();
    sandbox.write("a.wfm", &bytes);
    for output in ["a.csv", "b.wfm --scan 1"] {
        assert!(sandbox.expect(0, &format!("convert a.wfm -o {output}")).err.contains("checksum"), "{output}");
    }
    let mut file = File::parse(bytes).unwrap();
    file.set([("header.label", "Clock")]).unwrap();
    assert_eq!(findings(file.clone()), ["error[stale-derived] checksum"]);
    file.repair().unwrap();
    assert!(adds_up(&file.to_bytes().unwrap()));
}

#[test]
fn entries_are_fields_and_an_unknown_type_keeps_the_rest() {
    let trace = Trace::new("data", Axis::linear(Domain::Time, 0.0, 0.5), &[Complex::new(1.0_f32, 2.0)]);
    let mut built = Builder::new(trace).build().unwrap();
    assert_eq!(built.horizontal.scale, 0.25);
    let meta = built.meta.as_mut().unwrap();
    meta.entries.push(Entry::new("z", EntryValue::I32(7)).unwrap());
    meta.count += 1;
    let mut file = File::from(built);
    file.set([("meta.IQ_span", "5e6")]).unwrap();
    assert_eq!(file.trace("data").unwrap().fact("IQ_span"), Some(&5e6.into()));
    assert_refused(file.set([("meta.count", "9")]), "entries");

    let mut bytes = file.to_bytes().unwrap();
    assert!(bytes.ends_with(b"\x01\0\0\0z\x02\x07\0\0\0"));
    let value_type = bytes.len() - 5;
    bytes[value_type] = 9;
    let unknown = File::parse(bytes).unwrap();
    assert_eq!(findings(unknown.clone()), ["warning[unknown-code] trailing"]);
    assert_eq!(numbers(&unknown.trace("data").unwrap()), [1.0, 2.0]);
}

#[test]
fn some_of_the_lines_keep_their_numbers_and_bits() {
    let line = |id, levels: &[f32]| Trace::new(id, Axis::linear(Domain::Time, 0.0, 1.0), levels);
    let built = Builder::lines([line("D9", &[1.0, 0.0]), line("D2", &[1.0, 1.0])]).build().unwrap();
    assert_eq!(built.data.to_bytes(), [0b100, 0b10, 0b100, 0].as_slice());
    let mut excerpt = Excerpt::default();
    excerpt.ids = vec!["D9".into()];
    assert_eq!(ids(&File::from(built).excerpt(&excerpt, &Default::default()).unwrap().value), ["D9"]);
}
