use labfmt::ByteOrder::{Big, Little};
use labfmt::Spool;
use labfmt::sdd::{self, Builder, FileKind, Layout};

use super::{contents, extents, file_of, holding, line, overwritten, scan};
use crate::support::assert_refused;

fn scattered(builder: Builder) -> sdd::File {
    let tucson = line(2, 100).keyword("TELESCOP", "NRAO 12M").keyword("OPENPAR", "baseline").build().unwrap();
    builder.scan_at(5, scan(1, 4)).hole(2).scan_at(2, tucson).build().unwrap()
}

fn reformatted(file: &sdd::File, layout: Layout, order: labfmt::ByteOrder) -> labfmt::Result<sdd::File> {
    file.reformatted(layout, order, &Spool::default())
}

#[test]
fn reindexing_restores_a_zeroed_index_and_its_counts() {
    for layout in [Layout::New, Layout::Old] {
        let file = scattered(Builder::new().slots(8).layout(layout));
        let mut bytes = overwritten(&file, "bootstrap.data_records", [0; 2]).to_bytes().unwrap();
        bytes[512..1024].fill(0);
        let rebuilt = sdd::File::parse(bytes).unwrap().reindexed(&Spool::default()).unwrap();
        assert_eq!((rebuilt.bootstrap.widened().counter, rebuilt.check()), (0, vec![]));
        assert!(rebuilt.to_bytes().unwrap()[512..] == file.to_bytes().unwrap()[512..]);
    }
}

#[test]
fn a_savenum_that_is_taken_is_rewritten_and_one_that_is_unset_is_not() {
    let file = overwritten(&file_of(3), "slot1.SAVENUM", 2_f64.to_be_bytes());
    let file = overwritten(&file, "slot3.SAVENUM", f64::INFINITY.to_be_bytes()).reindexed(&Spool::default()).unwrap();
    assert_eq!(contents(&file), ["slot1=2", "slot2=1", "slot3=3"]);
    assert_eq!([1, 2, 3].map(|slot| file.scan(slot).unwrap().basic.savenum.unwrap()), [1.0, 2.0, f64::INFINITY]);

    let mut crowded = file_of(8);
    crowded.trailing = file_of(1).to_bytes().unwrap()[1024..].to_vec().into();
    assert_refused(crowded.reindexed(&Spool::default()), "full, at 8 slots");
}

#[test]
fn expanding_gives_the_file_that_more_slots_would_have() {
    for builder in [Builder::new(), Builder::new().layout(Layout::Old).byte_order(Little).sizes(1024, 128)] {
        assert!(scattered(builder.clone().slots(8)).expanded(17).unwrap() == scattered(builder.slots(24)));
    }
    assert_refused(scattered(Builder::new().slots(16)).expanded(8), "cannot shrink");
    assert_refused(scattered(Builder::new().layout(Layout::Old)).expanded(262_100), "too large for the old layout");
}

#[test]
fn merging_takes_the_form_of_the_first_and_renumbers() {
    let other = scattered(Builder::new().layout(Layout::Old).byte_order(Little).sizes(256, 128).slots(6));
    let merged = sdd::File::merged(&[file_of(7), other], &Spool::default()).unwrap();
    assert_eq!((merged.bootstrap.layout(), merged.byte_order, merged.index.slots()), (Layout::New, Big, 16));
    assert_eq!(contents(&merged)[6..], ["slot7=7", "slot8=2", "slot9=1"]);
    assert_eq!((&extents(&merged)[7..], merged.check()), (&[(8, 32, 36), (9, 37, 40)][..], vec![]));
    assert_eq!(merged.scan(9).unwrap().basic.savenum, Some(9.0));

    let with = |other| sdd::File::merged(&[file_of(1), other], &Spool::default());
    assert_refused(
        with(scattered(Builder::new().kind(FileKind::RECORDS))),
        "file 2: whole scans and individual records",
    );
    assert_refused(with(overwritten(&file_of(1), "index[0].first_record", [1])), "file 2: repair it first");
}

#[test]
fn reformatting_gives_the_file_that_the_builder_would() {
    let forms = [(Layout::New, Big), (Layout::New, Little), (Layout::Old, Big), (Layout::Old, Little)];
    let built =
        |(layout, order)| scattered(Builder::new().slots(8).kind(FileKind::RECORDS).layout(layout).byte_order(order));
    for (from, to) in forms.into_iter().flat_map(|from| forms.map(|to| (from, to))) {
        assert!(reformatted(&built(from), to.0, to.1).unwrap() == built(to), "{from:?} to {to:?}");
    }
    let long = Builder::new().slots(8).hole(32762).scan(scan(1, 4)).build().unwrap();
    assert_refused(reformatted(&long, Layout::Old, Big), "too large for the old layout");
}

#[test]
fn words_of_unknown_type_are_not_swapped() {
    let file = holding(line(1, 4));
    let swapped = |path, bytes: &[u8]| reformatted(&overwritten(&file, path, bytes), Layout::New, Little);
    assert_refused(swapped("slot1.class9", &[[0; 8], 8_f64.to_be_bytes()].concat()), "scans[0].telescope: word 2");
    for number in [8.0, 0.1, 1907.5] {
        assert_refused(swapped("slot1.OPENPAR+2", &f64::to_be_bytes(number)), "openpar: word 3");
    }
    assert!(swapped("slot1.class9", b"        ").is_ok());
    assert!(reformatted(&overwritten(&file, "slot1.class9", [1]), Layout::Old, Big).is_ok());
    let junk = overwritten(&scattered(Builder::new().slots(8)), "scans[1]", b"junk");
    assert_refused(reformatted(&junk, Layout::New, Little), "scans[1]: word 1");
}
