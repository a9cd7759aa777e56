mod build;
mod counts;
mod names;
mod records;
mod reshape;
mod traces;

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn corpus_files_give_their_values() {
    crate::corpus::assert_cases("star/");
}
