mod bin_build;
mod bin_counts;
mod bin_damage;
mod bin_records;
mod bin_stream;
mod bin_traces;
mod codes;
mod edits;
mod import;
mod laid_out;
mod mlg;
mod peers;
mod reshape;
mod slg;
mod streams;

use labfmt::File;

fn values(file: &(impl Clone + Into<File>), id: &str) -> Vec<f64> {
    file.clone().into().trace(id).unwrap().values().unwrap()
}

/// The edits of each explanation in a refusal that has any.
fn offered_edits(refusal: &labfmt::Error) -> Vec<Vec<(String, String)>> {
    refusal.explanations().iter().map(|one| one.edits.clone()).filter(|edits| !edits.is_empty()).collect()
}

fn ids(file: &(impl Clone + Into<File>)) -> Vec<String> {
    file.clone().into().traces().map(|trace| trace.id).collect()
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn corpus_files_give_their_values() {
    crate::corpus::assert_cases("siglent/");
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn corpus_files_have_their_variant_and_no_finding() {
    let expected = ["2018", "v4", "old", "early-xe", "2018", "v2", "v3", "v4", "v1", "8-bit"];
    let variant = |case: &serde_json::Value| {
        let file = File::read(crate::support::corpus(case["file"].as_str().unwrap())).unwrap();
        assert_eq!(file.check(), [], "{}", case["file"]);
        file.variant()
    };
    assert_eq!(crate::corpus::cases("siglent/").iter().map(variant).collect::<Vec<_>>(), expected);
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn no_other_corpus_file_passes_for_a_waveform() {
    for case in crate::corpus::cases("").iter().filter(|case| case["format"] != "siglent-bin") {
        let path = crate::support::corpus(case["file"].as_str().unwrap());
        assert!(labfmt::siglent::bin::File::read(&path).is_err(), "{}", path.display());
    }
}
