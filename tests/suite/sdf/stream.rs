use std::io::Cursor;

use labfmt::Calibration;
use labfmt::sdf::{Builder, Dataset, File, Revision, Writer};

use crate::support::{FailingSink, Sandbox, Sparse, assert_refused, findings, numbers};

fn shape() -> Builder {
    Builder::new()
        .dataset(Dataset::time().vector(&[5.0]))
        .dataset(Dataset::power_spectrum().scans(1).vector(&[0.0; 8]).vector(&[0.0; 8]))
}

fn scan(index: usize) -> Vec<f32> {
    (0..16).map(|point| (100 * index + point) as f32).collect()
}

fn assert_scans(file: &File, count: usize) {
    let found = file.trace("d1.v1").map(|trace| numbers(&trace)).unwrap_or_default();
    assert!(
        found.iter().copied().take(8 * count).eq((0..count).flat_map(|index| scan(index).split_off(8)).map(f64::from)),
        "{found:?}"
    );
}

#[test]
fn every_flush_leaves_a_valid_file() {
    for count in 0..4 {
        let mut sink = Cursor::new(Vec::new());
        let mut writer = Writer::new(&mut sink, shape()).unwrap();
        (0..count).for_each(|index| writer.push(&scan(index)).unwrap());
        assert_refused(writer.push(&[1.0]), "expected 16 numbers");
        writer.flush().unwrap();
        let file = File::parse(sink.into_inner()).unwrap();
        assert_scans(&file, count);
        assert_eq!((numbers(&file.trace("d0.v0").unwrap()), findings(file)), (vec![5.0], vec![]));
    }
}

#[test]
fn a_failure_at_any_write_loses_nothing_flushed() {
    for (budget, tear) in (1..).flat_map(|budget| [(budget, false), (budget, true)]) {
        let mut sink = FailingSink::new(Vec::new(), budget, tear);
        let mut flushed = 0;
        let mut writer = Writer::new(&mut sink, shape()).unwrap();
        for index in 0..6 {
            if writer.push(&scan(index)).is_ok() && index % 2 == 1 && writer.flush().is_ok() {
                flushed = index + 1;
            }
        }
        assert_eq!(writer.finish().is_ok(), !sink.has_failed);
        let mut file = File::parse(sink.disk.into_inner()).unwrap();
        assert_scans(&file, flushed);
        file.repair().unwrap();
        assert_scans(&file, flushed.max(file.trace("d1.v0").map_or(0, |trace| trace.scans())));
        assert_eq!(file.check(), []);
        if !sink.has_failed {
            return assert!(budget > 9 && flushed == 6);
        }
    }
}

#[test]
#[ignore = "slow without --release: it encodes 2 GiB"]
fn the_scan_that_would_pass_2_gib_is_refused_and_the_file_can_still_be_finished() {
    let values = vec![0.0; 1 << 20];
    let shape = Dataset::time().scans(1).number_type(labfmt::sdf::NumberType::DOUBLE).vector(&values);
    let mut writer = Writer::new(Sparse::default(), Builder::new().dataset(shape)).unwrap();
    (0..255).for_each(|_| writer.push(&values).unwrap());
    assert_refused(writer.push(&values), "2 GiB");
    assert_eq!(writer.finish().unwrap().position >> 23, 255);
}

#[test]
fn what_cannot_be_streamed_is_refused() {
    let refused = |builder, words| assert_refused(Writer::new(Sparse::default(), builder), words);
    refused(shape().revision(Revision::One), "scans every result");
    refused(shape().scan_values("s", &[0.0]), "scan values");
    refused(shape().dataset(Dataset::time().vector(&[1.0])), "unscanned datasets first");
    refused(Builder::new().dataset(Dataset::capture(1.0).vector(&[0.0])), "full scale");
    refused(Builder::new().dataset(Dataset::time().vector(&[0.0])), "no scanned result");
}

#[test]
fn a_capture_streams_at_its_full_scale() {
    let capture = Dataset::capture(1.0).full_scale(4.0).vector(&[0.0; 2]);
    let mut writer = Writer::new(Cursor::new(Vec::new()), Builder::new().dataset(capture)).unwrap();
    writer.push(&[4.0, -1.0]).unwrap();
    let file = File::parse(writer.finish().unwrap().into_inner()).unwrap();
    assert_eq!(file.trace("d0.v0").unwrap().codes().unwrap(), [32_767, -8192]);
}

fn streamed(revision: Revision, scans: usize) -> Writer<Cursor<Vec<u8>>> {
    let shape = Builder::new().revision(revision).dataset(Dataset::time().scans(1).vector(&[0.0]));
    let mut writer = Writer::new(Cursor::new(Vec::new()), shape).unwrap();
    (0..scans).for_each(|scan| writer.push(&[scan as f32]).unwrap());
    writer
}

fn finished(writer: Writer<Cursor<Vec<u8>>>) -> File {
    File::parse(writer.finish().unwrap().into_inner()).unwrap()
}

#[test]
fn every_revision_streams_with_a_scan_structure_that_has_the_true_count() {
    for (revision, name) in [(Revision::One, "rev1"), (Revision::Two, "rev2"), (Revision::Three, "rev3")] {
        let mut file = finished(streamed(revision, 3));
        let scan = file.scan.clone().unwrap();
        assert_eq!((scan.scans, scan.last_valid_index, scan.numbers()), (3, 2, vec![1.0, 2.0, 3.0]));
        assert_eq!((file.check(), labfmt::File::from(file.clone()).variant().as_str()), (vec![], name));
        file.append_scan(&[], &[3.0]).unwrap();
        assert_eq!(file, finished(streamed(revision, 4)));
    }
}

#[test]
fn only_revision_3_streams_past_32767_scans() {
    let mut full = streamed(Revision::Two, 32_767);
    assert_refused(full.push(&[0.0]), "only revision 3");
    assert_eq!(finished(full).check(), []);
    let file = finished(streamed(Revision::Three, 32_769));
    let last = file.trace("d0.v0").unwrap().scan(32_768).unwrap();
    assert_eq!((numbers(&last), last.scan_axis.unwrap().value(0)), (vec![32_768.0], 32_769.0));
    assert_eq!((file.check(), file.scan.unwrap().scans), (vec![], 32_767));
}

#[test]
fn scans_that_were_written_and_not_counted_are_an_error_until_repaired() {
    for revision in [Revision::Two, Revision::Three] {
        let mut bytes = streamed(revision, 2).finish().unwrap().into_inner();
        bytes.extend([2.0_f32.to_be_bytes().as_slice(), &[7]].concat());
        let mut file = File::parse(bytes).unwrap();
        assert!(findings(file.clone()).contains(&"error[bad-count] y.values".to_owned()));
        file.repair().unwrap();
        assert_eq!(file, finished(streamed(revision, 3)));
    }
}

#[test]
fn a_dropped_writer_keeps_all_but_its_last_64_kib_and_a_created_one_keeps_all() {
    let volts = Calibration { centre: 0.0, gain: 0.5, offset: 0.0 };
    let shape = || Builder::new().dataset(Dataset::capture(1.0).codes(&[0_i16; 1024], volts));
    let mut sink = Cursor::new(Vec::new());
    let sandbox = Sandbox::new();
    let mut plain = Writer::new(&mut sink, shape()).unwrap();
    let mut created = Writer::create(sandbox.path("c.dat"), shape()).unwrap();
    for _ in 0..40 {
        plain.push_codes(&[-3_i16; 1024]).unwrap();
        created.push_codes(&[-3_i8; 1024]).unwrap();
    }
    assert_refused(plain.push_codes(&[40_000_u16; 1024]), "40000 does not fit");
    drop((plain, created));
    for (bytes, scans) in [(sink.into_inner(), 32), (sandbox.read("c.dat"), 40)] {
        let file = File::parse(bytes).unwrap();
        assert_eq!((numbers(&file.trace("d0.v0").unwrap()), file.check()), (vec![-1.5; scans * 1024], vec![]));
    }
    assert_refused(streamed(Revision::Three, 0).push_codes(&[1_i16]), "stored as floats");
}

#[test]
fn a_recording_of_any_length_keeps_codes_and_reaches_its_limits() {
    let sandbox = Sandbox::new();
    let volts = Calibration { centre: 0.0, gain: 0.5, offset: 0.0 };
    let channels = [labfmt::Channel::of_values("a", -0.1, 0.1), labfmt::Channel::of_codes::<i16>("b", volts)];
    let create =
        labfmt::Recorder::create(sandbox.path("r.dat"), labfmt::Format::Sdf, 4.0, &channels, &Default::default());
    let mut recorder = create.unwrap();
    recorder.push(&[0.1_f32, 1.5, -0.1, -2.0]).unwrap();
    recorder.push(&[0.0_f32, 3.0]).unwrap();
    drop(recorder);
    let file = File::parse(sandbox.read("r.dat")).unwrap();
    let traces: Vec<_> = file.traces().collect();
    crate::support::assert_close(&numbers(&traces[0]), &[0.1, -0.1, 0.0], 1e-8, "values");
    assert_eq!((traces[1].codes().unwrap(), traces[1].x(2), file.check()), (vec![3, -4, 6], 0.5, vec![]));
}
