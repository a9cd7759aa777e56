//! Keysight's and Rigol's records at their documented offsets, their conventions, and streaming.

use std::io;

use labfmt::keysight::{Builder, Storage, Writer};
use labfmt::{Axis, ByteOrder, Domain, File, Format, Trace};

use super::ids;
use crate::support::{FailingSink, Layout, findings, numbers};

/// A narrow file of one waveform of `points` zeros.
fn save(magic: &str, points: u32, step: f64, origin: f64) -> Layout {
    let mut layout = Layout(vec![0; 164 + 4 * points as usize]);
    layout.put(0, magic).put(4, (164 + 4 * points).to_le_bytes()).put(8, [1]).put(12, [140]).put(20, [1]);
    layout.put(24, points.to_le_bytes()).put(44, step.to_le_bytes()).put(52, origin.to_le_bytes()).put(60, [2]);
    layout.put(152, [12, 0, 0, 0, 1, 0, 4, 0]).put(160, (4 * points).to_le_bytes());
    layout
}

#[test]
fn the_fields_are_at_the_documented_offsets() {
    let shorts = [("waveforms[0].buffers[0].content", 156), ("waveforms[0].buffers[0].bytes_per_point", 158)];
    let longs = [
        ("header.file_size", 4),
        ("header.waveform_count", 8),
        ("waveforms[0].header.acquisition", 16),
        ("waveforms[0].header.points", 24),
        ("waveforms[0].header.averages", 28),
        ("waveforms[0].header.x_unit", 60),
        ("waveforms[0].header.y_unit", 64),
        ("waveforms[0].segment.index", 148),
        ("waveforms[0].buffers[0].size", 160),
    ];
    let singles = [("waveforms[0].header.x_display_range", 32)];
    let doubles = [
        ("waveforms[0].header.x_display_origin", 36),
        ("waveforms[0].header.x_increment", 44),
        ("waveforms[0].header.x_origin", 52),
        ("waveforms[0].segment.time", 140),
    ];
    let texts = [
        ("waveforms[0].header.date", 68, 16),
        ("waveforms[0].header.time", 84, 16),
        ("waveforms[0].header.frame", 100, 24),
        ("waveforms[0].header.label", 124, 16),
    ];
    save("AG10", 2, 1.0, 0.0).marked(
        Format::KeysightBin,
        ByteOrder::Little,
        &[&shorts, &longs, &singles, &doubles],
        &texts,
    );
}

#[test]
fn only_a_rigols_save_of_its_memory_has_its_origin_negated() {
    let single = f64::from(5e-6_f32);
    for (magic, points, step, origin, start) in [
        ("AG10", 10, single, 2.0, 2.0),
        ("RG01", 10, single, 2.0, -2.0),
        ("RG01", 1000, single, 2.0, -2.0),
        ("RG01", 1000, 1e-6, -2.0, -2.0),
        ("RG01", 1000, 0.5, -2.0, -2.0),
    ] {
        assert_eq!(File::parse(save(magic, points, step, origin).0).unwrap().trace("C1").unwrap().x(0), start);
    }
    for (points, start) in [(10, -2.0), (10, 2.0), (1000, -2.0), (1000, 2.0)] {
        let trace = Trace::new("C1", Axis::linear(Domain::Time, start, 0.5), &vec![0.0; points]);
        assert_eq!(Builder::new().variant("rg03").trace(trace).build().unwrap().trace("C1").unwrap().x(0), start);
    }
}

#[test]
fn a_pod_has_a_line_in_each_bit() {
    let mut layout = save("AG10", 1, 1.0, 0.0);
    layout.put(24, [4]).put(124, "POD2").put(156, [6, 0, 1]).put(164, [1, 0x80, 0x81, 0]);
    let file = File::parse(layout.0).unwrap();
    assert_eq!((ids(&file).len(), findings(file.clone())), (8, vec![]));
    assert_eq!(["D8", "D15"].map(|id| numbers(&file.trace(id).unwrap())), [[1.0, 0.0, 1.0, 0.0], [0.0, 1.0, 1.0, 0.0]]);
}

#[test]
fn the_model_and_the_serial_number_are_set_and_scrubbed_apart() {
    let mut file = File::parse(save("AG10", 1, 1.0, 0.0).put(100, "MSO7034A:MY123456").0.clone()).unwrap();
    let frame = |file: &File| file.get("waveforms[0].header.frame").unwrap().value.to_string();
    assert_eq!(file.get("common.serial").unwrap().value.to_string(), "MY123456");
    file.set([("common.instrument", "DSO6034A")]).unwrap();
    assert_eq!(frame(&file), "DSO6034A:MY123456");
    file.scrub(&Default::default()).unwrap();
    assert_eq!(frame(&file), "DSO6034A:");
}

#[test]
fn a_sequence_that_is_cut_between_two_segments_says_so() {
    let whole = Builder::new().trace(super::sequence()).build().unwrap().to_bytes().unwrap();
    let cut = File::parse(whole[..whole.len() - 168].to_vec()).unwrap();
    assert_eq!(cut.shortfalls(&["C2"])[0].to_string(), "C2: only in part, as the file lacks 4 of its points");
}

struct Disk<'a>(&'a mut FailingSink);

impl io::Read for Disk<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes)
    }
}

impl io::Write for Disk<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl io::Seek for Disk<'_> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl Storage for Disk<'_> {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        Storage::truncate(&mut self.0.disk, len)
    }

    fn sync(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_recording_that_fails_at_any_write_keeps_all_that_was_flushed() {
    let values = |channel: usize| Vec::from_iter((0..300).map(|index| (1000 * channel + index) as f64));
    let builder = |points: usize| {
        let trace = |channel| {
            Trace::new(&format!("C{channel}"), Axis::linear(Domain::Time, 0.0, 1e-3), &values(channel)[..points])
        };
        Builder::new().trace(trace(1)).trace(trace(2)).trace(trace(3))
    };
    for budget in 0.. {
        let mut sink = FailingSink::new(Vec::new(), budget, true);
        let Ok(mut writer) = Writer::new(Disk(&mut sink), builder(0)) else { continue };
        let mut flushed = 0;
        let pushed = (0..300).step_by(60).try_for_each(|first| {
            let blocks = [1, 2, 3].map(|channel| values(channel)[first..first + 60].to_vec());
            writer.push(&blocks.each_ref().map(Vec::as_slice)).and_then(|()| writer.flush()).map(|()| flushed += 60)
        });
        if pushed.and_then(|()| writer.finish().map(drop)).is_ok() {
            assert!(*sink.disk.get_ref() == builder(300).build().unwrap().to_bytes().unwrap());
            return assert!(budget > 50);
        }
        let mut file = File::parse(sink.disk.into_inner()).unwrap();
        file.repair().unwrap_or_else(|error| panic!("write {budget}: {error}"));
        assert_eq!((ids(&file).len(), file.check()), (3, vec![]), "write {budget}");
        for (trace, channel) in file.traces().zip(1..) {
            assert!(trace.len() >= flushed && numbers(&trace) == values(channel)[..trace.len()], "write {budget}");
        }
    }
}
