//! The two streaming writers, whole and interrupted.

use std::io::{Cursor, Seek, Write};
use std::time::Duration;

use labfmt::File;
use labfmt::siglent::mlg::Measurement;
use labfmt::siglent::{Signal, mlg, slg};

use super::values;
use crate::support::{FailingSink, assert_refused};

/// What trace `channel` holds at `points`. Both formats store it exactly, and it is never code 0.
fn signal(channel: usize, points: std::ops::Range<usize>) -> Vec<f64> {
    points.map(|point| ((point * (channel + 1)) % 101) as f64).collect()
}

fn measure_log(points: usize) -> mlg::Builder {
    let trace = |channel| Measurement::new("Mean").values(&signal(channel, 0..points));
    mlg::Builder::new(Duration::from_millis(10)).trace(1, trace(0)).trace(2, trace(1))
}

fn sample_log(bits: u32, channels: usize, points: usize) -> slg::Builder {
    let add = |builder: slg::Builder, channel| {
        builder.channel(channel + 1, Signal::from_values(&signal(channel, 0..points)).scale(25.0))
    };
    (0..channels).fold(slg::Builder::new(100.0).bits(bits), add)
}

/// Either writer, fed with [`signal`].
enum Logger<W> {
    Measures(Box<mlg::Writer<W>>),
    Samples(Box<slg::Writer<W>>, usize),
}

impl<W: Write + Seek> Logger<W> {
    fn push(&mut self, points: std::ops::Range<usize>) -> labfmt::Result<()> {
        let [first, second] = [0, 1].map(|channel| signal(channel, points.clone()));
        match self {
            Self::Measures(writer) => {
                writer.push(&first.iter().zip(second).flat_map(|(&a, b)| [a, b]).collect::<Vec<_>>())
            }
            Self::Samples(writer, channels) => writer.push(&[&first[..], &second][..*channels]),
        }
    }

    fn flush(&mut self) -> labfmt::Result<()> {
        match self {
            Self::Measures(writer) => writer.flush(),
            Self::Samples(writer, _) => writer.flush(),
        }
    }
}

/// Fails each write in turn. The pushes stay in a sector, fill one, and outgrow the writer's buffer.
fn interrupt(open: impl Fn(&mut FailingSink) -> labfmt::Result<Logger<&mut FailingSink>>, large: usize) {
    let steps = [(700, true), (900, true), (2500, true), (2600, true), (large, false), (large + 10, true)];
    for tear in [false, true] {
        for budget in 0.. {
            let mut sink = FailingSink::new(Vec::new(), budget, tear);
            let mut flushed = 0;
            let mut pushed = 0;
            let Ok(mut logger) = open(&mut sink) else { continue };
            let outcome = steps.iter().try_for_each(|&(end, flush)| {
                logger.push(std::mem::replace(&mut pushed, end)..end)?;
                if flush { logger.flush().map(|()| flushed = end) } else { Ok(()) }
            });
            if outcome.is_err() {
                assert_refused(logger.push(0..1), "earlier write failed");
                assert_refused(logger.flush(), "earlier write failed");
            }
            drop(logger);
            let mut file = File::parse(sink.disk.into_inner()).unwrap();
            assert!(outcome.is_err() || file.check().is_empty());
            assert_holds(&file, flushed..=pushed);
            file.repair().unwrap();
            assert_eq!(file.check(), [], "write {budget}");
            assert_holds(&file, flushed..=pushed);
            if outcome.is_ok() {
                assert!(budget > 10, "only {budget} writes were tried");
                break;
            }
        }
    }
}

#[track_caller]
fn assert_holds(file: &File, points: std::ops::RangeInclusive<usize>) {
    for (channel, trace) in file.traces().enumerate() {
        assert!(points.contains(&trace.len()), "{} points, expected {points:?}", trace.len());
        assert!(trace.values::<f64>().unwrap() == signal(channel, 0..trace.len()), "{} is wrong", trace.id);
    }
}

#[test]
fn an_interrupted_measure_log_keeps_what_was_flushed() {
    interrupt(|sink| Ok(Logger::Measures(mlg::Writer::new(sink, measure_log(0))?.into())), 140_000);
}

#[test]
fn an_interrupted_sample_log_keeps_what_was_flushed() {
    interrupt(|sink| Ok(Logger::Samples(slg::Writer::new(sink, sample_log(8, 1, 0))?.into(), 1)), 6000);
    interrupt(|sink| Ok(Logger::Samples(slg::Writer::new(sink, sample_log(16, 2, 0))?.into(), 2)), 270_000);
}

#[test]
fn after_each_flush_the_file_is_what_the_builder_gives() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["log.mlg", "log.slg"].map(|name| folder.path().join(name));
    let [first, second] = paths.each_ref().map(|path| std::io::BufWriter::new(std::fs::File::create(path).unwrap()));
    let mut measures = Logger::Measures(mlg::Writer::new(first, measure_log(2600)).unwrap().into());
    let mut samples = Logger::Samples(slg::Writer::new(second, sample_log(12, 2, 2600)).unwrap().into(), 2);
    for pair in [2600, 2600, 2601, 5000, 12_345].windows(2) {
        for logger in [&mut measures, &mut samples] {
            logger.push(pair[0]..pair[1]).and_then(|()| logger.flush()).unwrap();
        }
        assert!(std::fs::read(&paths[0]).unwrap() == measure_log(pair[1]).build().unwrap().to_bytes().unwrap());
        assert!(std::fs::read(&paths[1]).unwrap() == sample_log(12, 2, pair[1]).build().unwrap().to_bytes().unwrap());
    }
}

#[test]
fn a_full_buffer_is_written_without_a_flush() {
    let mut disks = [Cursor::new(Vec::new()), Cursor::new(Vec::new())];
    let [measures, samples] = &mut disks;
    mlg::Writer::new(measures, measure_log(0)).unwrap().push(&vec![1.0_f32; 1 << 18]).unwrap();
    slg::Writer::new(samples, sample_log(8, 1, 0)).unwrap().push_codes(&[&vec![1; 420 * 2500]]).unwrap();
    assert_eq!(disks.map(|disk| disk.into_inner().len()), [0x7d0 + (1 << 20), 0x100_1000 + 420 * 2560]);
}

#[test]
fn a_refused_push_adds_nothing() {
    let mut writer = mlg::Writer::new(Cursor::new(Vec::new()), measure_log(1)).unwrap();
    assert_refused(writer.push(&[1.0, 2.0, 3.0]), "whole rows of 2");
    assert_refused(writer.push(&[1.0, 1e300]), "too large");
    assert!(writer.finish().unwrap().into_inner() == measure_log(1).build().unwrap().to_bytes().unwrap());

    let mut writer = slg::Writer::new(Cursor::new(Vec::new()), sample_log(10, 2, 1)).unwrap();
    assert_refused(writer.push(&[&[1.0]]), "expected 2 of one length");
    assert_refused(writer.push(&[&[1.0], &[]]), "lengths [1, 0]");
    assert_refused(writer.push(&[&[1.0; 3000], &[&[1.0; 2999][..], &[500.0]].concat()]), "channels[1]: sample 2999");
    assert_refused(writer.push_codes(&[&[1023], &[1024]]), "0.0 to 1023.0");
    assert!(writer.finish().unwrap().into_inner() == sample_log(10, 2, 1).build().unwrap().to_bytes().unwrap());
}

#[test]
fn a_writer_clips_if_its_builder_does_and_stores_wide_codes() {
    let mut writer = slg::Writer::new(Cursor::new(Vec::new()), sample_log(10, 1, 0).clip(true)).unwrap();
    writer.push(&[&[-500.0]]).and_then(|()| writer.push_codes(&[&[516]])).unwrap();
    assert_eq!(values(&File::parse(writer.finish().unwrap().into_inner()).unwrap(), "C1"), [-128.0, 1.0]);
}

#[test]
fn a_created_writer_that_is_dropped_finishes_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let [measures, samples] = ["log.mlg", "log.slg"].map(|name| folder.path().join(name));
    mlg::Writer::create(&measures, measure_log(1)).unwrap().push(&[1.0, 2.0]).unwrap();
    slg::Writer::create(&samples, sample_log(8, 1, 1)).unwrap().push(&[&[1.0]]).unwrap();
    assert!(std::fs::read(measures).unwrap() == measure_log(2).build().unwrap().to_bytes().unwrap());
    assert!(std::fs::read(samples).unwrap() == sample_log(8, 1, 2).build().unwrap().to_bytes().unwrap());
}

#[test]
fn a_plain_writer_that_is_dropped_has_counted_all_but_64_kib() {
    let mut disks = [Cursor::new(Vec::new()), Cursor::new(Vec::new())];
    let [measures, samples] = &mut disks;
    let measures = Logger::Measures(mlg::Writer::new(measures, measure_log(0)).unwrap().into());
    for mut logger in [measures, Logger::Samples(slg::Writer::new(samples, sample_log(16, 2, 0)).unwrap().into(), 2)] {
        (0..40).try_for_each(|push| logger.push(push * 1024..(push + 1) * 1024)).unwrap();
    }
    for (disk, points) in disks.into_iter().zip([40_960, 32_768]) {
        let file = File::parse(disk.into_inner()).unwrap();
        assert_eq!(file.check(), []);
        assert_holds(&file, points..=points);
    }
}
