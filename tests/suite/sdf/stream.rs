use std::io::Cursor;

use labfmt::sdf::{Builder, Dataset, File, Revision, Writer};

use crate::support::{FailingSink, Sparse, assert_refused, findings, numbers};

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
        let (mut sink, mut flushed) = (FailingSink::new(Vec::new(), budget, tear), 0);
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
    refused(shape().revision(Revision::Two), "revision 3");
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
