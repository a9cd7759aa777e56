//! Reducing a file that a reader fails on.

use std::sync::atomic::{AtomicUsize, Ordering};

use labfmt::operations::Destination;
use labfmt::operations::testing::{self, Reader, Reduced};
use labfmt::sdf::{Builder, Channel, Dataset};
use labfmt::{File, Format, Result};

use super::{crash, shown};
use crate::support::{Sandbox, assert_refused};

const TITLE: &str = "Confidential gearbox of Acme Turbines, prototype seven";

/// A megabyte, with secrets in its text, in a record that nobody understands, and after a NUL.
fn waterfall() -> Vec<u8> {
    let values: Vec<f32> = (0..64_000).map(|index| 1.0 + index as f32).collect();
    let mut spectra = Dataset::power_spectrum().axis(0.0, 8.0).scans(80);
    let mut builder = Builder::new().title(TITLE).comment(&"Acme ".repeat(900)).unique(1500, b"Acme's own".to_vec());
    for number in 1..=4 {
        let mut channel = Channel::new(&format!("Acme bearing {number}")).unwrap();
        channel.serial_number.set("US47110815").unwrap();
        channel.module = (*b"A\0Acme Turbi").into();
        builder = builder.channel(channel);
        spectra = spectra.vector(&values);
    }
    builder.date("2019-03-04 05:06".parse().unwrap()).dataset(spectra).build().unwrap().to_bytes().unwrap()
}

fn reduced(bytes: &[u8], reader: &dyn Reader) -> Result<(Reduced, Vec<u8>)> {
    let sandbox = Sandbox::new();
    sandbox.write("big", bytes);
    let small = Destination::new(sandbox.path("small"));
    let outcome = testing::reduce(&sandbox.path("big"), &small, reader, &Default::default(), &());
    assert!(sandbox.read("big") == bytes && sandbox.path("small").exists() == outcome.is_ok());
    Ok((outcome?.value, sandbox.read("small")))
}

fn crashing_if(fails: fn(&File) -> bool) -> impl Reader {
    testing::function(move |path| if fails(&File::open(path)?) { crash() } else { Ok(Vec::new()) })
}

#[track_caller]
fn assert_no_secrets(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for word in TITLE.split([' ', ',']).filter(|word| word.len() > 2).chain(["US47", "bearing", "Turbi"]) {
        assert!(!text.contains(word), "{word}");
    }
}

#[test]
fn a_waterfall_with_a_long_title_becomes_small_and_says_nothing() {
    let big = waterfall();
    // It counts as C does, and the letter that overflows is a blank.
    let reader = crashing_if(|file| matches!(file, File::Sdf(sdf) if sdf.measurement.title.as_bytes()[38] != 0));
    let (report, bytes) = reduced(&big, &reader).unwrap();
    assert!(big.len() > 1_000_000 && bytes.len() < 1200, "{report}");
    assert_no_secrets(&bytes);
    let file = File::parse(bytes).unwrap();
    assert_eq!((file.check(), shown(&file, "measurement.title")), (vec![], vec!["x".repeat(39)]));
    assert_eq!(shown(&file, "common.date"), ["2000-01-01 00:00:00"]);
    let remains =
        ["traces: d0.v0 (1 point, flattened)", "text: signature = \"B\"", "only the length of: measurement.title (39)"];
    assert_eq!(report.remains[1..], remains);
}

#[test]
fn what_the_failure_needs_stays_and_is_listed() {
    let reader = crashing_if(|file| {
        let has_value = |trace: labfmt::Trace| trace.values::<f32>().unwrap().contains(&1700.0);
        file.traces().any(has_value) && shown(file, "channels[*].label").concat().contains("be")
    });
    let (report, _) = reduced(&waterfall(), &reader).unwrap();
    let remains = report.remains.join("\n");
    assert!(remains.contains("(1 point, with the original values)") && remains.contains("label = \"be\""), "{report}");
}

#[test]
fn a_damaged_file_is_reduced_without_being_mended() {
    let big = waterfall();
    let reader = crashing_if(|file| file.traces().any(|trace| trace.missing() > 0));
    let (report, bytes) = reduced(&big[..big.len() - 1000], &reader).unwrap();
    assert!(bytes.len() < 8000, "{report}");
    assert_no_secrets(&bytes);
}

#[test]
fn every_format_is_reduced_to_a_valid_file_of_one_trace() {
    for &format in Format::ALL {
        let specimen = labfmt::generate::Generator::new(format, 4).generate(1).unwrap();
        let (report, bytes) = reduced(&specimen.bytes, &crashing_if(|_| true)).unwrap();
        let file = File::parse(bytes).unwrap();
        assert_eq!((file.format(), file.check(), file.traces().count()), (format, vec![], 1), "{report}");
        assert!(report.size <= report.old_size && report.remains[1].ends_with("flattened)"), "{format}: {report}");
    }
}

#[test]
fn unused_slots_of_an_index_go() {
    let scan = labfmt::sdd::ScanBuilder::line(labfmt::sdd::Mode::PS).values(&[1.0, 2.0]).build().unwrap();
    let big = labfmt::sdd::Builder::new().slots(2000).scan(scan).build().unwrap().to_bytes().unwrap();
    let (report, _) = reduced(&big, &crashing_if(|_| true)).unwrap();
    assert!(report.old_size > 100_000 && report.size < 4000, "{report}");
}

#[test]
fn a_reader_that_does_not_always_fail_is_refused() {
    let bytes = labfmt::generate::Generator::new(Format::Star, 0).generate(0).unwrap().bytes;
    assert_refused(reduced(&bytes, &crashing_if(|_| false)), "does not fail");
    let runs = AtomicUsize::new(0);
    let flaky = testing::function(|_| if runs.fetch_add(1, Ordering::Relaxed) == 2 { Ok(Vec::new()) } else { crash() });
    assert_refused(reduced(&bytes, &flaky), "fails only sometimes");
    assert_eq!(runs.load(Ordering::Relaxed), 3);
}
