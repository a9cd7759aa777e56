//! Random and damaged files, for every format.

use std::collections::BTreeSet;

use arbitrary::{Arbitrary, Unstructured};
use labfmt::generate::{Damage, Generator};
use labfmt::{File, Format, Severity};

use crate::support::{assert_close, numbers};

macro_rules! suite {
    ($format:expr) => {
        crate::generated::suite!($format => random_files_are_valid_and_hold_their_values faults_are_reported);
    };
    ($format:expr => $($test:ident)*) => {$(
        #[test]
        fn $test() {
            crate::generated::$test($format);
        }
    )*};
}
pub(crate) use suite;

pub fn random_files_are_valid_and_hold_their_values(format: Format) {
    let generator = Generator::new(format, 2024);
    let mut variants = BTreeSet::new();
    let mut features = BTreeSet::new();
    for index in 0..260 {
        let generator = if index < 200 { generator.clone() } else { generator.clone().varied() };
        let specimen = generator.generate(index).unwrap_or_else(|error| panic!("file {index}: {error}"));
        let file = File::parse(specimen.bytes).unwrap_or_else(|error| panic!("file {index}: {error}"));
        assert_eq!((file.format(), file.check()), (format, vec![]), "file {index}");
        let ids: BTreeSet<String> = file.traces().map(|trace| trace.id).collect();
        assert_eq!(ids, specimen.traces.iter().map(|trace| trace.id.clone()).collect(), "file {index}");
        for expected in &specimen.traces {
            let trace = file.trace(&expected.id).unwrap();
            let what = format!("file {index} {}", expected.id);
            assert_eq!(
                (trace.columns(), trace.scans(), trace.missing()),
                (expected.columns, expected.scans(), 0),
                "{what}"
            );
            let x: Vec<f64> = (0..trace.points()).map(|point| trace.x(point)).collect();
            assert_close(&x, &expected.x, expected.x_tolerance, &format!("{what} x"));
            assert_close(&numbers(&trace), &expected.values, expected.y_tolerance, &what);
        }
        variants.insert(file.variant());
        features.extend(specimen.features);
    }
    assert_eq!(variants, format.variants().iter().map(|&variant| variant.to_owned()).collect());
    assert_eq!(features, generator.features().iter().copied().collect());
}

pub fn faults_are_reported(format: Format) {
    let kinds =
        ["truncated", "bad-offset", "bad-count", "stale-derived", "unknown-code", "junk-padding", "trailing-bytes"];
    let generators = kinds.map(|kind| Generator::new(format, 5).damage(kind.parse::<Damage>().unwrap()).ok());
    assert!(generators.iter().flatten().count() >= 5);
    for (generator, index) in
        generators.iter().flatten().flat_map(|generator| (0..18).map(move |index| (generator, index)))
    {
        let specimen = generator.generate(index).unwrap();
        let fault = specimen.fault.unwrap();
        let sound = specimen.file.to_bytes().unwrap();
        let at = fault.offset as usize;
        assert!(specimen.bytes[..at] == sound[..at] && specimen.bytes[at..] != sound[at..], "{index} {fault:?}");
        let mut file = File::parse(specimen.bytes.clone()).unwrap_or_else(|error| panic!("{index} {fault:?}: {error}"));
        assert_eq!(
            (file.format(), file.check().is_empty()),
            (format, fault.legal),
            "{index} {fault:?}: {:?}",
            file.check()
        );
        assert!(file.to_bytes().unwrap() == specimen.bytes, "{index} {fault:?}");
        if matches!(fault.kind, Damage::Truncated | Damage::StaleDerived | Damage::TrailingBytes) {
            assert_ne!(file.repair().unwrap_or_else(|error| panic!("{index} {fault:?}: {error}")), [""; 0]);
            let left = file.check();
            assert!(
                left.iter().all(|finding| fault.kind == Damage::Truncated && finding.severity == Severity::Warning),
                "{index} {fault:?}: {left:?}"
            );
        }
    }
}

#[test]
fn arbitrary_files_are_valid_and_reach_every_variant() {
    let mut seen = BTreeSet::new();
    for (format, variant) in
        (0..Format::ALL.len() as u8).flat_map(|format| (0..24).map(move |variant| (format, variant)))
    {
        if usize::from(variant) < Format::ALL[usize::from(format)].variants().len() {
            let file = File::arbitrary(&mut Unstructured::new(&[format, variant, 3, 200])).unwrap();
            assert_eq!(file.check(), []);
            seen.insert((file.format().name(), file.variant()));
        }
    }
    assert_eq!(seen.len(), Format::ALL.iter().map(|format| format.variants().len()).sum::<usize>());
}

#[test]
fn an_arbitrary_record_in_a_file_is_written_faithfully_or_refused() {
    let File::Sdf(sound) = Generator::new(Format::Sdf, 1).generate(2).unwrap().file else { unreachable!() };
    let mut outcomes = BTreeSet::new();
    for fill in 0..=u8::MAX {
        // The low bit of each byte decides whether an optional field is present.
        let mut file = sound.clone();
        let mut input = [fill; 300];
        input[..2].copy_from_slice(&14_i16.to_le_bytes());
        input[200] = fill >> 1;
        file.channels[0] = Arbitrary::arbitrary(&mut Unstructured::new(&input)).unwrap();
        file.update_layout().unwrap();
        let written = file.to_bytes().ok();
        outcomes.insert(written.is_some());
        assert!(written.is_none_or(|bytes| labfmt::sdf::File::parse(bytes).unwrap() == file), "{fill}");
    }
    assert_eq!(outcomes.len(), 2);
}
