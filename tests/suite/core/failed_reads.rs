//! A read that fails is an error at the call that needed the bytes, and never zeros.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use labfmt::{Axis, Domain, File, Format, Severity, Trace, catch_failed_reads};

use crate::support::assert_refused;

const FAILURE: &str = "the disk is gone";

struct Disk {
    bytes: Cursor<Vec<u8>>,
    is_gone: Arc<AtomicBool>,
}

impl Read for Disk {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_gone.load(Ordering::Relaxed) { Err(io::Error::other(FAILURE)) } else { self.bytes.read(buffer) }
    }
}

impl Seek for Disk {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

/// A file of `traces`, and the switch that makes its reads fail.
fn on_a_disk(format: Format, traces: &[Trace]) -> (File, Arc<AtomicBool>) {
    let bytes = File::build(format, traces, &Default::default()).unwrap().value.to_bytes().unwrap();
    let is_gone = Arc::new(AtomicBool::new(false));
    (File::from_reader(Disk { bytes: Cursor::new(bytes), is_gone: is_gone.clone() }).unwrap(), is_gone)
}

fn ramp(len: u16) -> Vec<f32> {
    (1..=len).map(f32::from).collect()
}

#[test]
fn no_format_gives_values_or_bytes_that_it_could_not_read() {
    for &format in Format::ALL {
        let trace = Trace::new("a", Axis::linear(Domain::Time, 0.0, 0.5), &ramp(30_000));
        let (file, is_gone) = on_a_disk(format, &[trace]);
        let trace = file.traces().next().unwrap();
        is_gone.store(true, Ordering::Relaxed);
        assert_refused(trace.values::<f32>(), FAILURE);
        assert_refused(file.to_bytes(), FAILURE);
        assert_refused(file.dump(io::sink()), FAILURE);
    }
}

#[test]
fn a_listed_x_that_cannot_be_read_is_an_error_or_nan() {
    let x: Vec<f64> = (1..=30_000).map(|index| f64::from(index).powi(2)).collect();
    let (file, is_gone) =
        on_a_disk(Format::Sdf, &[Trace::new("a", Axis::listed(Domain::Frequency, &x), &ramp(30_000))]);
    let trace = file.traces().next().unwrap();
    assert_eq!(trace.x(1), 4.0);
    is_gone.store(true, Ordering::Relaxed);
    assert!(trace.x(15_000).is_nan());
    assert_refused(catch_failed_reads(|| trace.x(15_000)), FAILURE);
    assert_refused(trace.axis.read_into(15_000, &mut [0.0; 2]), FAILURE);
}

#[test]
fn a_list_of_traces_is_never_cut_short_in_silence() {
    let spectrum = Trace::new("", Axis::linear(Domain::Frequency, 1e9, 1.0), &ramp(10_000));
    // More headers than the cache of pages keeps.
    let (file, is_gone) = on_a_disk(Format::Sdd, &vec![spectrum; 300]);
    is_gone.store(true, Ordering::Relaxed);
    assert_refused(file.collect_traces(&Default::default()), FAILURE);
    assert_refused(file.summarize(&Default::default()), FAILURE);
    assert_refused(catch_failed_reads(|| file.traces().count()), FAILURE);
    assert!(
        file.check().iter().any(|finding| finding.severity == Severity::Error && finding.message.contains(FAILURE))
    );
    assert!(file.shortfalls(&[]).iter().any(|shortfall| shortfall.message.contains(FAILURE)));
}
