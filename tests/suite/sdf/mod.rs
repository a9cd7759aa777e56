mod build;
mod counts;
mod derived;
mod edit;
mod reading;
mod records;
mod reshape;
mod roles;
mod stream;
mod traces;

use labfmt::{File, Units};

use crate::support::{assert_close, corpus, numbers};

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn corpus_files_give_their_values() {
    crate::corpus::assert_cases("sdf/");
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn a_corpus_spectrum_matches_every_line_that_the_instrument_printed() {
    let printed = |name| -> Vec<f64> {
        std::fs::read_to_string(corpus(name)).unwrap().split_whitespace().filter_map(|word| word.parse().ok()).collect()
    };
    let trace = File::read(corpus("sdf/SDF3KHZ.DAT")).unwrap().trace("d0.v0").unwrap().cropped();
    let found = numbers(&trace.in_units(Units::Rms).unwrap());
    let expected = printed("sdf/ASCII3KH.TXT");
    assert_eq!((found.len(), expected.len()), (1601, 1601));
    for (line, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= expected * 1e-6, "line {line}: {found} is not {expected}");
    }
    assert_close(&(0..1601).map(|line| trace.x(line)).collect::<Vec<_>>(), &printed("sdf/ASCII3KH.X"), 0.0, "x");
    assert_close(&numbers(&trace.in_units(Units::Dbm).unwrap())[375..376], &[-23.894], 1e-3, "dBm");
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn structural_edits_of_corpus_files_keep_their_traces_and_unique_records() {
    for name in
        ["sdf/MEAS_PI4.DAT", "sdf/8VSB.CAP", "sdf/16QAM.DAT", "sdf/made/gaps.dat", "sdf/made/longer_records.dat"]
    {
        let original = labfmt::sdf::File::read(corpus(name)).unwrap();
        let mut edited = original.clone();
        edited.add_comment("checked").unwrap();
        let edited = labfmt::sdf::File::parse(edited.to_bytes().unwrap()).unwrap();
        assert_eq!((&edited.unique, edited.comments.len()), (&original.unique, original.comments.len() + 1), "{name}");
        assert!(
            edited.traces().map(|trace| numbers(&trace)).eq(original.traces().map(|trace| numbers(&trace))),
            "{name}"
        );
    }
    let mut capture = labfmt::sdf::File::read(corpus("sdf/CAPT.DAT")).unwrap();
    let corrections = numbers(&capture.trace("d1.v0").unwrap());
    capture.append_scan(&[0.2], &[labfmt::Complex::new(0.1, -0.1); 512]).unwrap();
    assert_close(&numbers(&capture.trace("d0.v0").unwrap().scan(64).unwrap())[..2], &[0.1, -0.1], 1e-8, "the new scan");
    assert_eq!(numbers(&capture.trace("d1.v0").unwrap()), corrections);
}
