mod reading;
mod records;
mod writing;

use labfmt::xmx::{Builder, Channel};

fn channels(count: i32) -> Builder {
    (1..=count).fold(Builder::new(), |builder, number| {
        builder.channel(Channel::new(labfmt::xmx::Address::new(1, 1, number), 4.0))
    })
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn corpus_files_give_their_values() {
    crate::corpus::assert_cases("xmx/");
}
