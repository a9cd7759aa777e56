//! The common names, the clock, and what scrubbing clears.

use std::collections::BTreeSet;

use labfmt::generate::Generator;
use labfmt::sdf::{self, Builder, Channel, Dataset};
use labfmt::{File, Format, ScrubOptions};

use crate::support::{corpus, numbers};

fn has(file: &File, text: &str) -> bool {
    file.to_bytes().unwrap().windows(text.len()).any(|found| found == text.as_bytes())
}

fn private() -> sdf::File {
    let mut channel = Channel::new("Prototype B").unwrap();
    channel.serial_number = (*b"\0US4711X\0\0\0\0").into();
    let builder = Builder::new().date("1999-12-31 23:30".parse().unwrap()).channel(channel).title("Gearbox");
    let builder = builder.unique(1500, b"US4711X in the lab".to_vec()).comment("Bearing worn");
    let mut file = builder.dataset(Dataset::time().title("Run 7").vector(&[1.0]).vector(&[2.0])).build().unwrap();
    file.data_gap = b"old memory".to_vec().into();
    file.update_layout().unwrap();
    file
}

#[test]
fn scrubbing_clears_hidden_text_and_gaps_and_the_rest_on_request() {
    let texts = ["US4711X", "old memory", "in the lab", "Gearbox", "Run 7", "Prototype", "Bearing", "Chan 2"];
    let left = |file: &File| texts.into_iter().filter(|text| has(file, text)).collect::<Vec<_>>();
    let mut file = File::from(private());
    let mut options = ScrubOptions::default();
    let steps = file.scrub(&options).unwrap();
    assert_eq!(left(&file), texts[2..]);
    assert!(steps.last().unwrap().contains("unique[0].body"), "{steps:?}");
    options.titles = true;
    options.comments = true;
    options.drop_opaque = true;
    file.scrub(&options).unwrap();
    assert_eq!(
        (left(&file), file.check(), numbers(&file.trace("d0.v1").unwrap())),
        (vec!["Chan 2"], vec![], vec![2.0])
    );
}

#[test]
fn a_shift_carries_in_every_logical_file_and_keeps_a_year_that_counts_from_1900() {
    let mut first = private();
    first.header.year = 99;
    first.chained = vec![private()];
    first.update_layout().unwrap();
    let mut file = File::from(first);
    file.shift_dates("1h".parse().unwrap()).unwrap();
    let paths = ["header.year", "header.month_day", "header.hour_minute", "chained[0].header.year"];
    assert_eq!(paths.map(|path| file.get(path).unwrap().value.to_string()), ["100", "101", "30", "2000"]);
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn a_corpus_file_names_its_instrument_and_loses_its_serial_number() {
    let mut file = File::read(corpus("sdf/SDF3KHZ.DAT")).unwrap();
    let shown = ["common.instrument", "common.serial"].map(|path| file.get(path).unwrap().value.to_string());
    file.scrub(&ScrubOptions::default()).unwrap();
    assert_eq!((shown[0].as_str(), shown[1].len(), has(&file, &shown[1])), ("hp35670a", 10, false));
}

#[test]
fn varied_files_have_many_counts_of_channels() {
    let counts = |generator: Generator| -> BTreeSet<String> {
        let count =
            |index| generator.generate(index).unwrap().file.get("header.channel_count").unwrap().value.to_string();
        (0..40).map(count).collect()
    };
    assert_eq!(counts(Generator::new(Format::Sdf, 1)).len(), 1);
    assert!(counts(Generator::new(Format::Sdf, 1).varied()).len() >= 6);
}
