//! The waveform's streaming writer, whole and interrupted.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use labfmt::siglent::Signal;
use labfmt::siglent::bin::{Builder, Layout, Storage, Writer};
use labfmt::{ByteOrder, File};

use crate::support::{FailingSink, assert_refused, findings};

/// What the trace of this rank holds at `points`. The third is a digital line.
fn signal(rank: usize, points: Range<usize>) -> Vec<f64> {
    points.map(|point| (point * (rank + 1) % 101 % if rank == 2 { 2 } else { 101 }) as f64).collect()
}

/// The first `traces` of C1, C3 and D5, at a scale of one code for each volt or finer.
fn waveform(layout: Layout, traces: usize, points: usize) -> Builder {
    let scale = if layout >= Layout::V3 { 30.0 } else { 25.0 };
    (0..traces).fold(Builder::new(layout).axis(-0.5, 0.25), |builder, rank| match signal(rank, 0..points) {
        levels if rank == 2 => builder.digital(5, &levels.iter().map(|&level| level > 0.0).collect::<Vec<_>>()),
        volts => builder.channel(2 * rank + 1, Signal::from_values(&volts).scale(scale)),
    })
}

fn push(writer: &mut Writer<impl Storage>, traces: usize, points: Range<usize>) -> labfmt::Result<()> {
    let all: Vec<Vec<f64>> = (0..traces).map(|rank| signal(rank, points.clone())).collect();
    writer.push(&all.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

fn built(builder: Builder) -> Vec<u8> {
    builder.build().unwrap().to_bytes().unwrap()
}

#[test]
fn the_finished_file_is_what_the_builder_gives() {
    for (layout, traces) in
        [(Layout::V4, 1), (Layout::V4, 3), (Layout::V2, 2), (Layout::Year2018, 3), (Layout::LaterXe, 2)]
    {
        for ends in [&[0, 1][..], &[3, 13, 13, 65_536], &[0, 7, 65_540, 140_001]] {
            let mut sink = Cursor::new(vec![9; 5]);
            sink.set_position(5);
            let mut writer = Writer::new(sink, waveform(layout, traces, ends[0])).unwrap();
            for pair in ends.windows(2) {
                push(&mut writer, traces, pair[0]..pair[1]).and_then(|()| writer.flush()).unwrap();
            }
            let expected = built(waveform(layout, traces, ends[ends.len() - 1]));
            assert!(writer.finish().unwrap().into_inner()[5..] == expected, "{layout} {traces} {ends:?}");
        }
    }
}

/// A failing disk that outlives its writer.
struct Lent<'a>(&'a mut FailingSink);

impl Read for Lent<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Write for Lent<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Lent<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl Storage for Lent<'_> {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.write(&[]).and_then(|_| self.0.disk.truncate(len))
    }

    fn sync(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_failure_at_any_write_keeps_what_was_flushed() {
    for (layout, traces, tear) in [(Layout::V4, 1, true), (Layout::V4, 3, true), (Layout::V2, 2, false)] {
        for budget in 0.. {
            let mut sink = FailingSink::new(Vec::new(), budget, tear);
            let mut flushed = 0;
            let outcome = Writer::new(Lent(&mut sink), waveform(layout, traces, 0)).and_then(|mut writer| {
                for end in [11, 700, 66_001] {
                    push(&mut writer, traces, flushed..end).and_then(|()| writer.flush())?;
                    flushed = end;
                }
                writer.finish().map(drop)
            });
            if flushed > 0 {
                let mut file = File::parse(sink.disk.into_inner()).unwrap();
                let read: Vec<Vec<f64>> = file.traces().map(|trace| trace.values().unwrap()).collect();
                assert!(
                    read == Vec::from_iter((0..traces).map(|rank| signal(rank, 0..flushed))),
                    "{layout} {traces}: write {budget}"
                );
                file.repair().unwrap();
                assert!(
                    file.to_bytes().unwrap() == built(waveform(layout, traces, flushed)),
                    "{layout} {traces}: write {budget}"
                );
            }
            if outcome.is_ok() {
                assert!(budget > 6, "only {budget} writes were tried");
                break;
            }
        }
    }
}

#[test]
fn an_unfinished_recording_says_so_and_a_cut_one_keeps_what_all_traces_have() {
    let mut sink = FailingSink::new(Vec::new(), usize::MAX, false);
    push(&mut Writer::new(Lent(&mut sink), waveform(Layout::V2, 2, 0)).unwrap(), 2, 0..20_000).unwrap();
    let bytes = sink.disk.into_inner();
    assert_eq!(findings(File::parse(bytes.clone()).unwrap()), ["error[bad-sequence] trailing"]);
    let mut cut = File::parse(bytes[..bytes.len() - 20].to_vec()).unwrap();
    assert!(findings(cut.clone()).contains(&"error[truncated] trailing".to_owned()));
    cut.repair().unwrap();
    assert!(cut.to_bytes().unwrap() == built(waveform(Layout::V2, 2, 19_990)));
}

#[test]
fn a_created_writer_that_is_dropped_finishes_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wave.bin");
    let big = |points| waveform(Layout::V4, 3, points).byte_order(ByteOrder::Big);
    Writer::create(&path, big(1)).unwrap().push_codes::<u16>(&[&[32_768 + 256], &[32_768 + 512], &[1]]).unwrap();
    assert!(std::fs::read(&path).unwrap() == built(big(2)));
    assert_refused(Writer::new(std::fs::File::create(&path).unwrap(), big(0)), "open for reading");
}

#[test]
fn mistakes_are_refused_and_add_nothing() {
    let open = |builder| Writer::new(Cursor::new(Vec::new()), builder);
    let mut writer = open(waveform(Layout::V4, 3, 1)).unwrap();
    assert_refused(writer.push(&[&[1.0]]), "expected 3 of one length");
    assert_refused(writer.push(&[&[1.0; 2], &[1.0, 500.0], &[1.0; 2]]), "channels[1]: sample 1");
    assert_refused(writer.push(&[&[1.0], &[1.0], &[0.5]]), "only 0 and 1");
    assert_refused(writer.push_codes(&[&[1], &[65_536], &[0]]), "0.0 to 65535.0");
    assert!(writer.finish().unwrap().into_inner() == built(waveform(Layout::V4, 3, 1)));
    assert_refused(open(waveform(Layout::Old, 1, 0)), "cannot be streamed");
    assert_refused(open(waveform(Layout::V4, 3, 0).digital_step(1.0)), "same step");
    assert_refused(open(waveform(Layout::V4, 1, 0)).unwrap().finish(), "no points");
}
