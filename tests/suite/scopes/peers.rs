//! Independent readers must get the generator's values from our files, as far as each can be trusted.

use std::ffi::OsStr;

use labfmt::generate::{Generator, Specimen};
use labfmt::{File, Format};

use crate::support::{Sandbox, assert_close, numbers, peer};

/// Has `reader` read the files of these `variants` that have none of the features that it is `wrong` about.
fn assert_reads(reader: &str, format: Format, variants: &[&str], wrong: &[&str]) {
    let generate = |index: usize| {
        Generator::new(format, 3).variant(variants[index % variants.len()]).unwrap().generate(index as u64).unwrap()
    };
    let is_trusted = |specimen: &Specimen| {
        // Of a word of lines they read only a byte.
        specimen.traces.len() <= 8 && specimen.features.iter().all(|feature| !wrong.contains(feature))
    };
    let specimens: Vec<Specimen> = (0..600).map(generate).filter(is_trusted).take(24).collect();
    assert_eq!(specimens.len(), 24);

    let sandbox = Sandbox::new();
    let paths = Vec::from_iter(specimens.iter().map(|specimen| sandbox.path(&specimen.name)));
    specimens.iter().for_each(|specimen| sandbox.write(&specimen.name, &specimen.bytes));
    let args = Vec::from_iter([OsStr::new(reader)].into_iter().chain(paths.iter().map(|path| path.as_os_str())));
    for (specimen, read) in specimens.iter().zip(peer("read_scopes.py", &args).as_array().unwrap()) {
        let what = format!("{reader}, {} {:?}", specimen.name, specimen.features);
        assert_eq!(read.as_array().unwrap().len(), specimen.traces.len(), "{what}");
        for (expected, channel) in specimen.traces.iter().zip(read.as_array().unwrap()) {
            let [values, x] =
                ["values", "x"].map(|key| serde_json::from_value::<Vec<f64>>(channel[key].clone()).unwrap());
            assert_close(&values, &expected.values, expected.y_tolerance, &what);
            let moves_x = ["trigger-fraction", "partial-transfer", "interleaved", "screen-save"];
            if !specimen.features.iter().any(|feature| moves_x.contains(feature)) {
                let len = x.len().min(expected.x.len());
                assert_close(&x[..len], &expected.x[..len], expected.x_tolerance.max(1e-15), &format!("{what} x"));
            }
        }
    }
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn lecroy_files_are_read() {
    let wrong = ["complex", "extrema", "peak-detect", "interleaved", "big-endian", "non-ascii-text"];
    for (reader, count) in [("rigolwfm", 3), ("wfm_oxide", 4), ("lecroyscope", 6)] {
        assert_reads(reader, Format::LecroyTrc, &["2_3", "2_2"], &wrong[..count]);
    }
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn keysight_files_are_read() {
    let wrong = ["segments", "peak-detect", "math", "pod", "float-logic", "external-line", "short-header"];
    assert_reads("rigolwfm", Format::KeysightBin, &["ag10", "rg01", "rg03"], &wrong);
    assert_reads("wfm_oxide", Format::KeysightBin, &["ag10"], &wrong);
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn tektronix_files_are_read() {
    let versions = Format::TekWfm.variants();
    assert_reads("rigolwfm", Format::TekWfm, versions, &["fast-frame", "envelope", "digital", "iq"]);
    assert_reads("tm_data_types", Format::TekWfm, versions, &["big-endian", "envelope", "digital", "iq"]);
    assert_reads("tm_data_types", Format::TekWfm, &["wfm3"], &["big-endian", "envelope", "analog", "fast-frame"]);
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn files_of_tm_data_types_are_read() {
    let sandbox = Sandbox::new();
    let written = peer("write_tektronix.py", &[sandbox.path("").as_os_str()]);
    assert_eq!(written.as_object().unwrap().len(), 5);
    for (name, values) in written.as_object().unwrap() {
        let file = File::parse(sandbox.read(name)).unwrap();
        assert!(
            file.to_bytes().unwrap() == sandbox.read(name) && file.check().is_empty(),
            "{name}: {:?}",
            file.check()
        );
        let read: Vec<f64> = file.traces().flat_map(|trace| numbers(&trace)).collect();
        assert_close(&read, &serde_json::from_value::<Vec<f64>>(values.clone()).unwrap(), 1e-9, name);
    }
}
