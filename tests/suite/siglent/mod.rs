/// Whether an edit of another field may change this one.
pub fn is_derived(path: &str) -> bool {
    path == "recording.duration"
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn corpus_files_give_their_values() {
    crate::corpus::assert_cases("siglent/");
}
